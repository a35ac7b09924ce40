//! The persistent hash trie of rpds, with 64 children a node.
//!
//! Copy 1, add log n, lookup log n, restrict m·log n.

use super::hasher::NameHash;
use super::representation::Growth::{Constant, Logarithmic};
use super::representation::{Costs, Info, Representation};
use super::trie::trie_env;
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

type Map<V> = rpds::HashTrieMap<Name, V, archery::RcK, NameHash>;

/// An `rpds::HashTrieMap`.
#[derive(Clone)]
pub struct RpdsHashEnv<V: Clone>(Option<Map<V>>);

trie_env!(RpdsHashEnv, new: Map::default, empty_like: |_| Map::default(), insert: insert_mut);
