//! A trace in memory.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::env::Name;

/// The first word of a trace, before the number of its format.
pub(super) const HEADER: &str = "envtrace";

/// The comment by which `envbench record` signs a trace.
pub(super) const SIGNATURE: &str = "# recorded by envbench";

/// A small number for an environment, reused after its drop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct EnvId(pub u32);

impl EnvId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An index into a [`Lists`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ListId(pub(super) u32);

/// One line of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    New(EnvId),
    /// Only until [`reserve`](super::mutable::reserve) has made it a copy.
    Scope {
        to: EnvId,
        from: EnvId,
    },
    Copy {
        to: EnvId,
        from: EnvId,
    },
    Add(EnvId, ListId),
    Lookup(EnvId, Name),
    /// Only until `reserve` has made it a lookup.
    Assign(EnvId, Name),
    Capture {
        to: EnvId,
        from: EnvId,
        free: ListId,
    },
    Drop(EnvId),
}

impl Event {
    /// The environment that it makes, and the one that it uses.
    pub(super) fn envs(mut self) -> (Option<EnvId>, Option<EnvId>) {
        let (made, used) = self.envs_mut();
        (made.copied(), used.copied())
    }

    pub(super) fn envs_mut(&mut self) -> (Option<&mut EnvId>, Option<&mut EnvId>) {
        match self {
            Self::New(to) => (Some(to), None),
            Self::Scope { to, from } | Self::Copy { to, from } | Self::Capture { to, from, .. } => {
                (Some(to), Some(from))
            }
            Self::Add(env, _) | Self::Lookup(env, _) | Self::Assign(env, _) | Self::Drop(env) => {
                (None, Some(env))
            }
        }
    }
}

/// What an interpreter did, under no particular strategy. Every event uses a live environment.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub(super) events: Vec<Event>,
    pub(super) lists: Lists<Name>,
    pub(super) ids: Ids,
    /// Distinct, by [`Name`].
    pub(super) spellings: Rc<[Box<str>]>,
    /// Whether a lookup may find nothing in its environment.
    pub(super) may_miss: bool,
    /// The names in the table beside the environments.
    pub(super) globals: Vec<Name>,
}

impl Trace {
    pub(crate) fn len(&self) -> usize {
        self.events.len()
    }

    /// Gives a recording the names that its variables have in the program, by [`Name`]. They need not be distinct.
    pub(crate) fn spell(&mut self, spellings: &[&str]) {
        let mut taken = FxHashSet::default();
        let token = |(i, spelling): (usize, &&str)| {
            let word = spelling.replace(|c: char| c.is_whitespace() || c.is_control() || c == '#', "_");
            if word.is_empty() || !taken.insert(word.clone()) { format!("{word}#{i}") } else { word }.into()
        };
        self.spellings = spellings.iter().enumerate().map(token).collect();
    }

    /// Without a `capture`, a restricting strategy would be given nothing to restrict.
    pub(crate) fn has_captures(&self) -> bool {
        self.events.iter().any(|event| matches!(event, Event::Capture { .. }))
    }
}

/// Interned lists: a program has few distinct frames, however long it runs.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    pub(super) all: Vec<Rc<[T]>>,
    ids: FxHashMap<Rc<[T]>, ListId>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { all: Vec::new(), ids: FxHashMap::default() }
    }
}

impl<T: Copy + Eq + Hash> Lists<T> {
    pub(super) fn intern(&mut self, list: &[T]) -> ListId {
        self.ids.get(list).copied().unwrap_or_else(|| {
            let (id, list) = (ListId(self.all.len() as u32), Rc::from(list));
            self.ids.insert(Rc::clone(&list), id);
            self.all.push(list);
            id
        })
    }
}

impl<T> std::ops::Index<ListId> for Lists<T> {
    type Output = Rc<[T]>;

    #[inline]
    fn index(&self, id: ListId) -> &Rc<[T]> {
        &self.all[id.0 as usize]
    }
}

/// Hands out the most recently freed id first, which keeps a replay's memory as warm as a stack.
#[derive(Clone, Debug, Default)]
pub(super) struct Ids {
    free: Vec<EnvId>,
    pub count: u32,
}

impl Ids {
    pub(super) fn take(&mut self) -> EnvId {
        self.free.pop().unwrap_or_else(|| {
            self.count += 1;
            EnvId(self.count - 1)
        })
    }

    pub(super) fn release(&mut self, id: EnvId) {
        self.free.push(id);
    }
}
