//! Four persistent maps from other crates: three hash tries and a search tree.
//!
//! A persistent map is a tree that is never changed once it is shared. An add copies the nodes on the path to
//! its name, and shares all the others with the map that it came from.
//!
//! ```text
//! closure ──▶ ( • • )      ( • • • ) ◀── call
//!               │ └─▶ x: 1 ◀─┼─┘ └─▶ y: 2
//!               └───▶ f: … ◀─┘
//! ```
//!
//! Copy 1, add log n, lookup log n, restrict m·log n. One environment serves all four, so only the map differs.

use std::ptr;

use archery::RcK;

use crate::env::Growth::{Constant, Logarithmic};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::hasher::NameHash;
use crate::env::parts::key::{Hashing, Key, Keyed, forward_env};
use crate::env::{BOUND, Costs, Env, Info, Name, Representation, Tracer, Var};

/// A map, and the name that was bound last. An empty environment is `None`, which saves allocating a root.
#[derive(Clone)]
pub(crate) struct Persistent<M>(Option<(M, Name)>);

impl<M: PersistentMap> Env<M::Value> for Persistent<M> {
    #[inline(always)]
    fn empty() -> Self {
        Self(None)
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: M::Value) {
        let (map, newest) = self.0.get_or_insert_with(|| (M::default(), var.name));
        *newest = var.name;
        map.bind(Key::of(var.name), value);
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<M::Value> {
        self.get(var.name).cloned()
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        Self(self.0.as_ref().zip(keep.last()).map(|((map, _), newest)| {
            let mut kept = map.empty_like();
            for var in keep {
                kept.bind(Key::of(var.name), self.get(var.name).expect(BOUND).clone());
            }
            (kept, newest.name)
        }))
    }

    // For a garbage collector.

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&M::Value)) {
        if let Some((map, _)) = &self.0 {
            map.bound_values().for_each(f);
        }
    }

    /// Visits the copies of one map only once. That takes an address to remember the map by, and the crates do
    /// not give that of the root. The address of the newest value does as well: copies share it, and any map
    /// that is made from this one has a newest value of its own.
    #[inline(never)]
    fn trace(&self, tracer: &mut impl Tracer<M::Value>) {
        let newest = self.0.as_ref().and_then(|(_, newest)| self.get(*newest));
        if newest.is_some_and(|value| tracer.first_visit(ptr::from_ref(value).cast())) {
            self.for_each_value(|value| tracer.visit(value));
        }
    }
}

impl<M: PersistentMap> Persistent<M> {
    #[inline(always)]
    fn get(&self, name: Name) -> Option<&M::Value> {
        let (map, _) = self.0.as_ref()?;
        M::Key::find(name, |probe| map.find(probe))
    }
}

/// What the environment needs of a crate's map.
pub(crate) trait PersistentMap: Clone + Default {
    type Key: Key;
    type Value: Clone;

    /// An empty map, which may share this one's hasher.
    fn empty_like(&self) -> Self;

    /// Copies the shared nodes on the path to `key`, and updates the others in place.
    fn bind(&mut self, key: Self::Key, value: Self::Value);

    fn find(&self, probe: &<Self::Key as Key>::Probe) -> Option<&Self::Value>;

    fn bound_values(&self) -> impl Iterator<Item = &Self::Value>;
}

/// Defines a representation and its public environment, from a crate's map of `K` to `V`.
macro_rules! representation {
    (
        $representation:ident, $env:ident<V $(: $bound:ident)?>, $name:literal, $summary:literal,
        map: $map:ident<V, K $(, $hasher:ident)?>, insert: $insert:ident, empty: $empty:expr,
        nearest_recipe: $recipe:ident, colour: $colour:literal
    ) => {
        #[doc = concat!("A ", $summary, ".")]
        #[derive(Clone)]
        pub struct $env<V $(: $bound)?>(Persistent<$map<V, Name>>);

        forward_env!($env);

        #[doc = concat!("The representation whose environment is [`", stringify!($env), "`].")]
        #[derive(Debug)]
        #[non_exhaustive]
        pub struct $representation;

        impl Representation for $representation {
            type Env<V: Clone + 'static> = $env<V>;

            const INFO: Info =
                Info::new($name, $summary, Costs::new(Constant, Logarithmic, Logarithmic, Logarithmic))
                    .with_facts(Facts {
                        structure: $summary,
                        difficulty: Difficulty::Library,
                        type_name: stringify!($env),
                        nearest_recipe: Design::$recipe,
                        colour: $colour,
                    });
        }

        impl<V: Clone, K: Key $(, $hasher: Hashing)?> PersistentMap for $map<V, K $(, $hasher)?> {
            type Key = K;
            type Value = V;

            #[inline(always)]
            fn empty_like(&self) -> Self {
                $empty(self)
            }

            #[inline(always)]
            fn bind(&mut self, key: K, value: V) {
                self.$insert(key, value);
            }

            #[inline(always)]
            fn find(&self, probe: &K::Probe) -> Option<&V> {
                self.get(probe)
            }

            #[inline(always)]
            fn bound_values(&self) -> impl Iterator<Item = &V> {
                self.values()
            }
        }

        impl Keyed for $representation {
            type With<V: Clone + 'static, K: Key, H: Hashing> = Persistent<$map<V, K $(, $hasher)?>>;
        }
    };
}

type RpdsTrie<V, K, H = NameHash> = rpds::HashTrieMap<K, V, RcK, H>;
type ImTrie<V, K, H = NameHash> = im_rc::HashMap<K, V, H>;
type ImblTrie<V, K, H = NameHash> = imbl::GenericHashMap<K, V, H, imbl::shared_ptr::RcK>;
type RedBlackTree<V, K> = rpds::RedBlackTreeMap<K, V, RcK>;

representation! {
    RpdsHash, RpdsHashEnv<V: Clone>, "rpds-hash", "persistent hash trie from rpds",
    map: RpdsTrie<V, K, H>, insert: insert_mut, empty: fresh,
    nearest_recipe: ChainedHash, colour: 0x56B4E9
}

// `new_from` shares the hasher, which im-rc would otherwise allocate for each map.
representation! {
    ImHash, ImHashEnv<V: Clone>, "im-hash", "persistent hash trie from im-rc",
    map: ImTrie<V, K, H>, insert: insert, empty: Self::new_from,
    nearest_recipe: ChainedHash, colour: 0x0072B2
}

representation! {
    ImblHash, ImblHashEnv<V: Clone>, "imbl-hash",
    "persistent hash trie from imbl, the maintained fork of im-rc",
    map: ImblTrie<V, K, H>, insert: insert, empty: fresh,
    nearest_recipe: ChainedHash, colour: 0x888888
}

// It stands for the `Map` of Haskell and of OCaml.
representation! {
    Tree, TreeEnv<V>, "tree", "persistent red-black tree from rpds, ordered by name",
    map: RedBlackTree<V, K>, insert: insert_mut, empty: fresh,
    nearest_recipe: List, colour: 0x44AA99
}

#[inline(always)]
fn fresh<M: Default>(_: &M) -> M {
    M::default()
}
