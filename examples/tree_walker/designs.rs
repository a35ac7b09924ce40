//! How the interpreter uses each recipe. `envbench recipe` prints these same files.

#[path = "../../src/hosts/rust/chained_hash.rs"]
pub(crate) mod chained_hash;
#[path = "../../src/hosts/rust/chained_vector.rs"]
pub(crate) mod chained_vector;
#[path = "../../src/hosts/rust/flat.rs"]
pub(crate) mod flat;
#[path = "../../src/hosts/rust/frames.rs"]
pub(crate) mod frames;
#[path = "../../src/hosts/rust/list.rs"]
pub(crate) mod list;

use super::evaluator::{Design, Value};
use super::syntax::{Function, Variable};

/// The designs with a scope that can grow differ only in where the globals are.
macro_rules! with_growing_scopes {
    ($design:ident, $recipe:ident, holds_globals: $holds_globals:literal) => {
        pub(crate) struct $design($recipe::Env<String, Value<Self>>);

        impl $design {
            pub(crate) fn empty() -> Self {
                Self($recipe::Env::empty())
            }
        }

        impl Design for $design {
            const HOLDS_GLOBALS: bool = $holds_globals;

            fn enter(&self, function: &Function, arguments: Vec<Value<Self>>) -> Self {
                Self(self.0.enter(&function.parameters, arguments))
            }

            fn define(&mut self, variable: &Variable, value: Value<Self>) {
                self.0.define(&variable.name, value);
            }

            fn get(&self, variable: &Variable) -> Option<Value<Self>> {
                self.0.get(&variable.name)
            }

            fn assign(&mut self, variable: &Variable, value: Value<Self>) -> bool {
                self.0.assign(&variable.name, value)
            }

            fn close(&self, _: &Function) -> Self {
                Self(self.0.close())
            }
        }
    };
}

with_growing_scopes!(ChainedHash, chained_hash, holds_globals: true);
with_growing_scopes!(ChainedVector, chained_vector, holds_globals: false);

pub(crate) struct List(list::Env<String, Value<Self>>);

impl List {
    pub(crate) fn empty() -> Self {
        Self(list::Env::empty())
    }
}

impl Design for List {
    /// A closure would not see a later node, so every variable gets its node now, and its value later.
    fn enter(&self, function: &Function, arguments: Vec<Value<Self>>) -> Self {
        let mut env = self.0.enter(&function.parameters, arguments);
        for variable in &function.variables[function.parameters.len()..] {
            env.define(&variable.name, Value::Nil);
        }
        Self(env)
    }

    fn define(&mut self, variable: &Variable, value: Value<Self>) {
        self.assign(variable, value);
    }

    fn get(&self, variable: &Variable) -> Option<Value<Self>> {
        self.0.get(&variable.name)
    }

    fn assign(&mut self, variable: &Variable, value: Value<Self>) -> bool {
        self.0.assign(&variable.name, value)
    }

    fn close(&self, _: &Function) -> Self {
        Self(self.0.close())
    }
}

pub(crate) struct Frames(frames::Env<Value<Self>>);

impl Frames {
    pub(crate) fn empty() -> Self {
        Self(frames::Env::empty())
    }

    fn address(variable: &Variable) -> Option<frames::Address> {
        variable.place.map(|place| frames::Address { depth: place.depth, index: place.index })
    }
}

impl Design for Frames {
    fn enter(&self, function: &Function, arguments: Vec<Value<Self>>) -> Self {
        Self(self.0.enter(function.variables.len(), arguments))
    }

    fn define(&mut self, variable: &Variable, value: Value<Self>) {
        self.0.define(Self::address(variable).expect("a global is defined in the table"), value);
    }

    fn get(&self, variable: &Variable) -> Option<Value<Self>> {
        Self::address(variable).map(|address| self.0.get(address))
    }

    fn assign(&mut self, variable: &Variable, value: Value<Self>) -> bool {
        Self::address(variable).map(|address| self.0.assign(address, value)).is_some()
    }

    fn close(&self, _: &Function) -> Self {
        Self(self.0.close())
    }
}

pub(crate) struct Flat(flat::Env<Value<Self>>);

impl Flat {
    pub(crate) fn empty() -> Self {
        Self(flat::Env::empty())
    }

    fn address(variable: &Variable) -> Option<flat::Address> {
        variable.place.map(|place| flat::Address { index: place.flat_index, in_cell: place.in_cell })
    }
}

impl Design for Flat {
    /// A cell must be there before any closure copies it, so all are made now.
    fn enter(&self, function: &Function, arguments: Vec<Value<Self>>) -> Self {
        let mut env = self.0.enter(function.captures.len() + function.variables.len(), arguments);
        for address in function.variables.iter().filter_map(Self::address).filter(|address| address.in_cell) {
            env.define(address, env.get(address));
        }
        Self(env)
    }

    fn define(&mut self, variable: &Variable, value: Value<Self>) {
        self.assign(variable, value);
    }

    fn get(&self, variable: &Variable) -> Option<Value<Self>> {
        Self::address(variable).map(|address| self.0.get(address))
    }

    fn assign(&mut self, variable: &Variable, value: Value<Self>) -> bool {
        Self::address(variable).map(|address| self.0.assign(address, value)).is_some()
    }

    fn close(&self, function: &Function) -> Self {
        Self(self.0.close(&function.captures))
    }
}
