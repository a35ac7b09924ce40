//! The persistent hash trie of im-rc, with 32 children a node.
//!
//! Copy 1, add log n, lookup log n, restrict m·log n.

use super::hasher::NameHash;
use super::representation::Growth::{Constant, Logarithmic};
use super::representation::{Costs, Info, Representation};
use super::trie::trie_env;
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

type Map<V> = im_rc::HashMap<Name, V, NameHash>;

/// An `im_rc::HashMap`.
#[derive(Clone)]
pub struct ImHashEnv<V: Clone>(Option<Map<V>>);

trie_env!(ImHashEnv, new: Map::default, empty_like: Map::new_from, insert: insert);
