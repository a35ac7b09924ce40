//! The persistent hash trie of imbl, the maintained fork of im-rc.
//!
//! Copy 1, add log n, lookup log n, restrict m·log n.

use super::hasher::NameHash;
use super::representation::Growth::{Constant, Logarithmic};
use super::representation::{Costs, Info, Representation};
use super::trie::trie_env;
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

type Map<V> = imbl::GenericHashMap<Name, V, NameHash, imbl::shared_ptr::RcK>;

/// An `imbl::GenericHashMap` on `Rc`.
#[derive(Clone)]
pub struct ImblHashEnv<V: Clone>(Option<Map<V>>);

trie_env!(ImblHashEnv, new: Map::default, empty_like: |_| Map::default(), insert: insert);
