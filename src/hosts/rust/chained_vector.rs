use std::borrow::Borrow;
use std::cell::{RefCell, RefMut};
use std::collections::HashMap;
use std::hash::{BuildHasher, Hash, RandomState};
use std::iter;
use std::rc::Rc;

/// A call allocates once: a head, and then an entry for each parameter.
#[derive(Clone)]
pub struct Env<N, V, S = RandomState>(Rc<[Entry<N, V, S>]>);

enum Entry<N, V, S> {
    /// The scope around this one, and the names that `define` has added.
    Head(Option<Rc<[Self]>>, RefCell<Vec<(N, V)>>),
    Parameter(N, RefCell<V>),
    MissingArgument,
    /// The only entry of the top level.
    Globals(Box<RefCell<HashMap<N, V, S>>>),
}

impl<N: Clone + Eq + Hash, V: Clone, S: BuildHasher + Clone + Default> Env<N, V, S> {
    pub fn empty() -> Self {
        Self(Rc::new([Entry::Globals(Box::default())]))
    }

    /// Starts the scope of a call or a block, with its parameters bound.
    pub fn enter(&self, names: &[N], values: impl IntoIterator<Item = V>) -> Self {
        let mut values = values.into_iter().fuse();
        let mut parameter = |name: &N| match values.next() {
            Some(value) => Entry::Parameter(name.clone(), value.into()),
            None => Entry::MissingArgument,
        };
        let head = Entry::Head(Some(self.0.clone()), RefCell::default());
        // An array of known length is much quicker to make, and most scopes are small.
        Self(match names {
            [] => Rc::new([head]),
            [name] => Rc::new([head, parameter(name)]),
            [first, second] => Rc::new([head, parameter(first), parameter(second)]),
            _ => iter::once(head).chain(names.iter().map(parameter)).collect(),
        })
    }

    pub fn define(&self, name: impl Into<N>, value: V) {
        let name = name.into();
        if let Some(mut old) = self.find(&name, true) {
            *old = value;
        } else if let Entry::Head(_, defined) = &self.0[0] {
            defined.borrow_mut().push((name, value));
        } else if let Entry::Globals(globals) = &self.0[0] {
            globals.borrow_mut().insert(name, value);
        }
    }

    /// Lists the variables of this very scope.
    pub fn variables(&self) -> HashMap<N, V> {
        let names = self.0.iter().flat_map(|entry| match entry {
            Entry::Head(_, defined) => defined.borrow().iter().map(|(name, _)| name.clone()).collect(),
            Entry::Parameter(name, _) => vec![name.clone()],
            Entry::MissingArgument => Vec::new(),
            Entry::Globals(globals) => RefCell::borrow(globals).keys().cloned().collect(),
        });
        names.filter_map(|name| self.get(&name).map(|value| (name, value))).collect()
    }

    fn find<Q: Eq + Hash + ?Sized>(&self, name: &Q, only_own: bool) -> Option<RefMut<'_, V>>
    where
        N: Borrow<Q>,
    {
        // Backwards, so that the search meets the last of two parameters with one name, and then the head.
        let mut entries = self.0.iter().rev();
        loop {
            match entries.next()? {
                Entry::Parameter(bound, value) if bound.borrow() == name => return Some(value.borrow_mut()),
                Entry::Parameter(..) | Entry::MissingArgument => {}
                Entry::Head(parent, defined) => {
                    let place = defined.borrow().iter().position(|(bound, _)| bound.borrow() == name);
                    if let Some(place) = place {
                        return Some(RefMut::map(defined.borrow_mut(), |defined| &mut defined[place].1));
                    }
                    entries = parent.as_ref().filter(|_| !only_own)?.iter().rev();
                }
                Entry::Globals(globals) => {
                    return RefMut::filter_map(globals.borrow_mut(), |globals| globals.get_mut(name)).ok();
                }
            }
        }
    }
}

/// A loop, since the usual drop would call itself for each scope of a long chain, and overflow the stack.
impl<N, V, S> Drop for Entry<N, V, S> {
    fn drop(&mut self) {
        let Self::Head(parent, _) = self else { return };
        while let Some([Self::Head(next, _), ..]) = parent.as_mut().and_then(Rc::get_mut) {
            *parent = next.take();
        }
    }
}
