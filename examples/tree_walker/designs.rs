//! How the interpreter uses each recipe. `envbench recipe` prints these same files.

pub(crate) mod chained_hash {
    include!("../../src/hosts/rust/chained_hash.rs");
    include!("../../src/hosts/rust/by_name.rs");
}
pub(crate) mod chained_vector {
    include!("../../src/hosts/rust/chained_vector.rs");
    include!("../../src/hosts/rust/by_name.rs");
}
#[path = "../../src/hosts/rust/flat.rs"]
pub(crate) mod flat;
#[path = "../../src/hosts/rust/frames.rs"]
pub(crate) mod frames;
pub(crate) mod list {
    include!("../../src/hosts/rust/list.rs");
    include!("../../src/hosts/rust/by_name.rs");
}
#[path = "../../src/hosts/rust/resolved_hash.rs"]
pub(crate) mod resolved_hash;

use std::rc::Rc;

use super::evaluator::{Design, Value};

/// These need no resolver. A scope is only its parameters, and a name is its own address.
macro_rules! by_name {
    ($design:ident, $recipe:ident, $define:expr) => {
        pub(crate) struct $design(pub $recipe::Env<String, Value<Self>>);

        impl Design for $design {
            type Scope = Rc<[String]>;
            type Address = String;

            fn top() -> Self::Scope {
                Rc::default()
            }
            fn function(_: &Self::Scope, parameters: &[String]) -> Self::Scope {
                parameters.into()
            }
            fn declare(_: &Self::Scope, name: &str) -> String {
                name.into()
            }

            fn enter(&self, parameters: &Self::Scope, values: Vec<Value<Self>>) -> Self {
                Self(self.0.enter(parameters, values))
            }
            fn define(&mut self, name: &String, value: Value<Self>) {
                let define: fn(&mut Self, &String, Value<Self>) = $define;
                define(self, name, value);
            }
            fn has_own(&self, _: &Self::Scope, name: &str) -> bool {
                self.0.has_own(name)
            }
            fn values(&self, _: &Self::Scope) -> Vec<Value<Self>> {
                self.0.variables().into_values().collect()
            }
            fn get(&self, name: &String) -> Option<Value<Self>> {
                self.0.get(name)
            }
            fn assign(&self, name: &String, value: Value<Self>) -> bool {
                self.0.assign(name, value)
            }
            fn close(&self, _: &Self::Scope) -> Self {
                Self(self.0.close())
            }
        }
    };
}

by_name!(ChainedHash, chained_hash, |env, name, value| env.0.define(name, value));
by_name!(ChainedVector, chained_vector, |env, name, value| env.0.define(name, value));
by_name!(ListAsItRuns, list, |env, name, value| env.0.define(name, value));
by_name!(ListAsWritten, list, |env, name, value| env.0.extend(name, value));

/// These have the same operations, and differ only in their types.
macro_rules! resolved {
    ($design:ident, $env:ty, $scope:ty, $address:ty, $hiding:ident) => {
        pub(crate) struct $design(pub $env);

        impl Design for $design {
            type Scope = Rc<$scope>;
            type Address = $address;

            fn top() -> Self::Scope {
                <$scope>::top()
            }
            fn function(scope: &Self::Scope, parameters: &[String]) -> Self::Scope {
                scope.function(parameters)
            }
            fn block(scope: &Self::Scope) -> Self::Scope {
                scope.block(&[])
            }
            fn declare(scope: &Self::Scope, name: &str) -> $address {
                scope.declare(name)
            }
            fn declare_hiding(scope: &Self::Scope, name: &str) -> $address {
                scope.$hiding(name)
            }
            fn resolve(scope: &Self::Scope, name: &str) -> $address {
                scope.resolve(name)
            }

            fn enter(&self, scope: &Self::Scope, values: Vec<Value<Self>>) -> Self {
                Self(self.0.enter(scope, values))
            }
            fn define(&mut self, address: &$address, value: Value<Self>) {
                self.0.define(address, value);
            }
            fn has_own(&self, scope: &Self::Scope, name: &str) -> bool {
                self.0.has_own(scope, name)
            }
            fn values(&self, scope: &Self::Scope) -> Vec<Value<Self>> {
                self.0.variables(scope).into_values().collect()
            }
            fn get(&self, address: &$address) -> Option<Value<Self>> {
                self.0.get(address)
            }
            fn assign(&self, address: &$address, value: Value<Self>) -> bool {
                self.0.assign(address, value)
            }
            fn close(&self, function: &Self::Scope) -> Self {
                Self(self.0.close(function))
            }
        }
    };
}

resolved!(ResolvedHash, resolved_hash::Env<String, Value<Self>>, resolved_hash::Scope, resolved_hash::Use<String>, declare);
resolved!(Frames, frames::Env<Value<Self>>, frames::Scope, frames::Address, declare);
resolved!(Flat, flat::Env<Value<Self>>, flat::Scope, flat::Address, declare_hiding);
