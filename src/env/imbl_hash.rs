//! The persistent hash trie of imbl, the maintained fork of im-rc.
//!
//! Copy 1, add log n, lookup log n, restrict m·log n.

use super::hasher::NameHash;
use super::key::{Hashing, Key, Keyed, forward_env};
use super::persistent::{Persistent, PersistentMap, map_methods};
use super::representation::Growth::{Constant, Logarithmic};
use super::representation::{Costs, Info, Representation};
use super::var::Name;

/// The representation whose environment is [`ImblHashEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct ImblHash;

impl Representation for ImblHash {
    type Env<V: Clone + 'static> = ImblHashEnv<V>;

    const INFO: Info = Info::new(
        "imbl-hash",
        "persistent hash trie from imbl, the maintained fork of im-rc",
        Costs::new(Constant, Logarithmic, Logarithmic, Logarithmic),
    );
}

impl Keyed for ImblHash {
    type With<V: Clone + 'static, K: Key, H: Hashing> = Persistent<Map<V, K, H>>;
}

/// An `imbl::GenericHashMap` on `Rc`.
#[derive(Clone)]
pub struct ImblHashEnv<V: Clone>(Persistent<Map<V, Name, NameHash>>);

forward_env!(ImblHashEnv);

type Map<V, K, H> = imbl::GenericHashMap<K, V, H, imbl::shared_ptr::RcK>;

impl<V: Clone, K: Key, H: Hashing> PersistentMap for Map<V, K, H> {
    map_methods!(insert);
}
