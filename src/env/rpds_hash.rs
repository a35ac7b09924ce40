//! The persistent hash trie of rpds, with 64 children a node.
//!
//! Copy 1, add log n, lookup log n, restrict m·log n.

use super::hasher::NameHash;
use super::key::{Hashing, Key, Keyed, forward_env};
use super::persistent::{Persistent, PersistentMap, map_methods};
use super::representation::Growth::{Constant, Logarithmic};
use super::representation::{Costs, Info, Representation};
use super::var::Name;

/// The representation whose environment is [`RpdsHashEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct RpdsHash;

impl Representation for RpdsHash {
    type Env<V: Clone + 'static> = RpdsHashEnv<V>;

    const INFO: Info = Info::new(
        "rpds-hash",
        "persistent hash trie from rpds",
        Costs::new(Constant, Logarithmic, Logarithmic, Logarithmic),
    );
}

impl Keyed for RpdsHash {
    type With<V: Clone + 'static, K: Key, H: Hashing> = Persistent<Map<V, K, H>>;
}

/// An `rpds::HashTrieMap`.
#[derive(Clone)]
pub struct RpdsHashEnv<V: Clone>(Persistent<Map<V, Name, NameHash>>);

forward_env!(RpdsHashEnv);

type Map<V, K, H> = rpds::HashTrieMap<K, V, archery::RcK, H>;

impl<V: Clone, K: Key, H: Hashing> PersistentMap for Map<V, K, H> {
    map_methods!(insert_mut);
}
