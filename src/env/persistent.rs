//! The environment that the persistent hash tries and the search tree share, so that only the map differs.

use std::ptr;

use super::interface::{BOUND, Env, Tracer};
use super::key::Key;
use super::var::{Name, Var};

/// A crate's persistent map.
pub(crate) trait PersistentMap: Clone + Default {
    type Key: Key;
    type Value: Clone;

    /// An empty map, which may share more than entries with this one.
    #[inline(always)]
    fn empty_like(&self) -> Self {
        Self::default()
    }

    /// Copies the shared nodes on the path to `key`, and updates the others in place.
    fn bind(&mut self, key: Self::Key, value: Self::Value);

    fn find(&self, probe: &<Self::Key as Key>::Probe) -> Option<&Self::Value>;

    fn bound_values(&self) -> impl Iterator<Item = &Self::Value>;
}

/// A map, and the name that was bound last. `None` spares an empty environment the map's root.
#[derive(Clone)]
pub(crate) struct Persistent<M>(Option<(M, Name)>);

impl<M: PersistentMap> Persistent<M> {
    #[inline(always)]
    fn get(&self, name: Name) -> Option<&M::Value> {
        let (map, _) = self.0.as_ref()?;
        M::Key::find(name, |probe| map.find(probe))
    }
}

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

    #[inline(always)]
    fn for_each_value(&self, f: impl FnMut(&M::Value)) {
        if let Some((map, _)) = &self.0 {
            map.bound_values().for_each(f);
        }
    }

    /// Visits the copies of one version once. The crates can tell whether two roots are one (`ptr_eq`), but give
    /// no address to remember. The newest value's serves as well: its add put it where no other version reaches,
    /// and any version made from this one has a newest value of its own.
    #[inline(never)]
    fn trace(&self, tracer: &mut impl Tracer<M::Value>) {
        let newest = self.0.as_ref().and_then(|(_, newest)| self.get(*newest));
        if newest.is_some_and(|value| tracer.first_visit(ptr::from_ref(value).cast())) {
            self.for_each_value(|value| tracer.visit(value));
        }
    }
}

/// Implements [`PersistentMap`]'s required items for a map of `K` to `V` whose update in place is `$insert`.
macro_rules! map_methods {
    ($insert:ident) => {
        type Key = K;
        type Value = V;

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
    };
}

pub(super) use map_methods;
