//! How a name-keyed representation holds and hashes its names.
//!
//! Each is written once, for any [`Key`] and [`Hashing`]. Its public type fixes interned names and the fast
//! hasher, and has no parameter for them, since a default parameter takes no part in type inference.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;

use super::hasher::NameHash;
use super::interface::Env;
use super::representation::{Info, Representation};
use super::var::Name;

/// What a binding stores of its name.
pub(crate) trait Key: Clone + Ord + Hash + Borrow<Self::Probe> + 'static {
    /// What a lookup searches for.
    type Probe: ?Sized + Ord + Hash;

    /// The fast hasher for this kind of key.
    #[cfg_attr(not(feature = "harness"), allow(dead_code))]
    type Fast: Hashing;

    fn of(name: Name) -> Self;

    /// Calls `search` with the probe for `name`, and allocates nothing.
    fn find<T>(name: Name, search: impl FnOnce(&Self::Probe) -> T) -> T;

    #[inline(always)]
    fn probe(&self) -> &Self::Probe {
        self.borrow()
    }
}

impl Key for Name {
    type Probe = Self;
    type Fast = NameHash;

    #[inline(always)]
    fn of(name: Name) -> Self {
        name
    }

    #[inline(always)]
    fn find<T>(name: Name, search: impl FnOnce(&Self) -> T) -> T {
        search(&name)
    }
}

/// A hash function with no state.
pub(crate) trait Hashing: BuildHasher + Clone + Default + 'static {}

impl<H: BuildHasher + Clone + Default + 'static> Hashing for H {}

/// A representation that finds variables by name.
#[cfg_attr(not(feature = "harness"), allow(dead_code))]
pub(crate) trait Keyed: Representation {
    /// Its environment with other keys, and another hasher if it has one.
    type With<V: Clone + 'static, K: Key, H: Hashing>: Env<V> + 'static;
}

/// `R` with keys `K`, hashed by `H`.
#[cfg_attr(not(feature = "harness"), allow(dead_code))]
pub(crate) struct Rekeyed<R, K, H>(PhantomData<(R, K, H)>);

impl<R: Keyed, K: Key, H: Hashing> Representation for Rekeyed<R, K, H> {
    type Env<V: Clone + 'static> = R::With<V, K, H>;

    const INFO: Info = R::INFO;
}

/// Implements `Env` for a public newtype over an environment with interned names.
macro_rules! forward_env {
    ($env:ident) => {
        const _: () = {
            use $crate::env::interface::{Env, Tracer};
            use $crate::env::var::Var;

            impl<V: Clone> Env<V> for $env<V> {
                #[inline(always)]
                fn empty() -> Self {
                    Self(Env::empty())
                }

                #[inline(always)]
                fn copy(&self) -> Self {
                    Self(self.0.copy())
                }

                #[inline(always)]
                fn add(&mut self, var: Var, value: V) {
                    self.0.add(var, value);
                }

                #[inline(always)]
                fn add_frame(&mut self, vars: &[Var], values: &[V]) {
                    self.0.add_frame(vars, values);
                }

                #[inline(always)]
                fn extended(&self, vars: &[Var], values: &[V]) -> Self {
                    Self(self.0.extended(vars, values))
                }

                #[inline(always)]
                fn lookup(&self, var: Var) -> Option<V> {
                    self.0.lookup(var)
                }

                #[inline(always)]
                fn restrict(&self, keep: &[Var]) -> Self {
                    Self(self.0.restrict(keep))
                }

                #[inline(always)]
                fn for_each_value(&self, f: impl FnMut(&V)) {
                    self.0.for_each_value(f);
                }

                #[inline(always)]
                fn trace(&self, tracer: &mut impl Tracer<V>) {
                    self.0.trace(tracer);
                }
            }
        };
    };
}

pub(super) use forward_env;
