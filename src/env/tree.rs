//! A persistent balanced search tree, the red-black tree of rpds, in the place of Haskell's or OCaml's `Map`.
//!
//! Copy 1, add log n, lookup log n, restrict m·log n.

use super::key::{Hashing, Key, Keyed, forward_env};
use super::persistent::{Persistent, PersistentMap, map_methods};
use super::representation::Growth::{Constant, Logarithmic};
use super::representation::{Costs, Info, Representation};
use super::var::Name;

/// The representation whose environment is [`TreeEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct Tree;

impl Representation for Tree {
    type Env<V: Clone + 'static> = TreeEnv<V>;

    const INFO: Info = Info::new(
        "tree",
        "persistent red-black tree from rpds, ordered by name",
        Costs::new(Constant, Logarithmic, Logarithmic, Logarithmic),
    );
}

impl Keyed for Tree {
    type With<V: Clone + 'static, K: Key, H: Hashing> = Persistent<Map<V, K>>;
}

/// An `rpds::RedBlackTreeMap`.
#[derive(Clone)]
pub struct TreeEnv<V>(Persistent<Map<V, Name>>);

forward_env!(TreeEnv);

type Map<V, K> = rpds::RedBlackTreeMap<K, V, archery::RcK>;

impl<V: Clone, K: Key> PersistentMap for Map<V, K> {
    map_methods!(insert_mut);
}
