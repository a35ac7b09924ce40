//! The persistent hash trie of im-rc, with 32 children a node.
//!
//! Copy 1, add log n, lookup log n, restrict m·log n.

use super::hasher::NameHash;
use super::key::{Hashing, Key, Keyed, forward_env};
use super::persistent::{Persistent, PersistentMap, map_methods};
use super::representation::Growth::{Constant, Logarithmic};
use super::representation::{Costs, Info, Representation};
use super::var::Name;

/// The representation whose environment is [`ImHashEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct ImHash;

impl Representation for ImHash {
    type Env<V: Clone + 'static> = ImHashEnv<V>;

    const INFO: Info = Info::new(
        "im-hash",
        "persistent hash trie from im-rc",
        Costs::new(Constant, Logarithmic, Logarithmic, Logarithmic),
    );
}

impl Keyed for ImHash {
    type With<V: Clone + 'static, K: Key, H: Hashing> = Persistent<Map<V, K, H>>;
}

/// An `im_rc::HashMap`.
#[derive(Clone)]
pub struct ImHashEnv<V: Clone>(Persistent<Map<V, Name, NameHash>>);

forward_env!(ImHashEnv);

type Map<V, K, H> = im_rc::HashMap<K, V, H>;

impl<V: Clone, K: Key, H: Hashing> PersistentMap for Map<V, K, H> {
    map_methods!(insert);

    /// Shares the hasher, which im-rc would allocate.
    #[inline(always)]
    fn empty_like(&self) -> Self {
        self.new_from()
    }
}
