impl<N: Clone + Eq + Hash, V: Clone, S: BuildHasher + Clone + Default> Env<N, V, S> {
    /// Tells whether this very scope has the name.
    pub fn has_own<Q: Eq + Hash + ?Sized>(&self, name: &Q) -> bool
    where
        N: Borrow<Q>,
    {
        self.find(name, true).is_some()
    }

    #[inline(always)]
    pub fn get<Q: Eq + Hash + ?Sized>(&self, name: &Q) -> Option<V>
    where
        N: Borrow<Q>,
    {
        self.find(name, false).map(|value| value.clone())
    }

    /// Returns `false` if the name is not bound.
    pub fn assign<Q: Eq + Hash + ?Sized>(&self, name: &Q, value: V) -> bool
    where
        N: Borrow<Q>,
    {
        self.find(name, false).map(|mut old| *old = value).is_some()
    }

    /// Returns what a closure keeps. Each of its calls enters a scope inside that.
    pub fn close(&self) -> Self {
        self.clone()
    }
}

impl<N, V, S> PartialEq for Env<N, V, S> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<N, V, S> std::fmt::Debug for Env<N, V, S> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Env")
    }
}
