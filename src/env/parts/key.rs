//! How a name-keyed representation holds and hashes its names.
//!
//! Each representation is written once, for any [`Key`] and [`Hashing`], so that `pick` can also time it with
//! strings and SipHash. Its public type is a wrapper that fixes interned names and the fast hasher. Default type
//! parameters would not do, since users would then have to spell out the type in `ListEnv::empty()`.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;

use crate::env::{Env, Info, Name, Representation};

/// What a binding stores of its name.
pub(crate) trait Key: Clone + Ord + Hash + Borrow<Self::Probe> + 'static {
    /// What a lookup searches for.
    type Probe: ?Sized + Ord + Hash;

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

/// A representation that can be given other keys than interned names.
#[cfg_attr(not(feature = "harness"), allow(dead_code))]
pub(crate) trait Keyed: Representation {
    /// Its environment with other keys, and another hasher if it has one.
    type With<V: Clone + 'static, K: Key, H: Hashing>: Env<V> + 'static;
}

/// With interned names and the fast hasher: what the public type wraps.
#[cfg(feature = "harness")]
pub(crate) type Interned<R, V> = <R as Keyed>::With<V, Name, super::hasher::NameHash>;

/// `R` with whatever keys it has, which cannot be changed: it finds variables by slot, or is from another crate.
#[cfg_attr(not(feature = "harness"), allow(dead_code))]
pub(crate) struct AsIs<R>(PhantomData<R>);

impl<R: Representation> Representation for AsIs<R> {
    type Env<V: Clone + 'static> = R::Env<V>;

    const INFO: Info = R::INFO;
}

impl<R: Representation> Keyed for AsIs<R> {
    type With<V: Clone + 'static, K: Key, H: Hashing> = R::Env<V>;
}

/// Implements `Env` for a public newtype over an environment with interned names.
macro_rules! forward_env {
    ($env:ident) => {
        const _: () = {
            use $crate::env::{Env, Tracer, Var};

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

pub(crate) use forward_env;
