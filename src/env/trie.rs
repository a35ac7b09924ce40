//! The environment that the three persistent hash tries share, so that only the trie differs.

/// Implements `Env` for a newtype over an optional map. `None` spares an empty environment the map's root.
macro_rules! trie_env {
    ($env:ident, new: $new:expr, empty_like: $empty_like:expr, insert: $insert:ident) => {
        impl<V: Clone> $crate::env::Env<V> for $env<V> {
            #[inline]
            fn empty() -> Self {
                Self(None)
            }

            #[inline]
            fn copy(&self) -> Self {
                self.clone()
            }

            /// The trie copies only the nodes that are shared.
            #[inline]
            fn add(&mut self, var: $crate::env::Var, value: V) {
                self.0.get_or_insert_with($new).$insert(var.name, value);
            }

            #[inline]
            fn lookup(&self, var: $crate::env::Var) -> Option<V> {
                self.0.as_ref()?.get(&var.name).cloned()
            }

            #[inline]
            fn restrict(&self, keep: &[$crate::env::Var]) -> Self {
                Self(self.0.as_ref().filter(|_| !keep.is_empty()).map(|map| {
                    let mut kept: Map<V> = $empty_like(map);
                    for var in keep {
                        kept.$insert(
                            var.name,
                            map.get(&var.name).expect($crate::env::interface::BOUND).clone(),
                        );
                    }
                    kept
                }))
            }

            fn for_each_value(&self, f: impl FnMut(&V)) {
                if let Some(map) = &self.0 {
                    map.values().for_each(f);
                }
            }
        }
    };
}

pub(super) use trie_env;
