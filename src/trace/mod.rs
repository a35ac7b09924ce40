//! Traces of environment operations: their format, recording and replay.

mod input;
mod load;
mod output;
mod recorder;
mod replay;
mod scope;
mod script;
#[cfg(test)]
mod tests;
mod write;

use std::hash::Hash;
use std::rc::Rc;

pub(crate) use input::Input;
pub(crate) use load::{Loaded, MAX_OPERATIONS, load};
pub(crate) use output::Output;
pub(crate) use recorder::{Recorder, record};
pub(crate) use replay::{Replayer, Unfinished, Values, step};
use rustc_hash::FxHashMap;
pub(crate) use script::{Call, Script, Spread};

use crate::env::Name;

const HEADER: &str = "envtrace";
const FORMAT_VERSION: u32 = 1;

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
pub(crate) struct ListId(u32);

/// One line of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Event {
    New(EnvId),
    Copy { to: EnvId, from: EnvId },
    Add(EnvId, ListId),
    Lookup(EnvId, Name),
    Capture { to: EnvId, from: EnvId, free: ListId },
    Drop(EnvId),
}

impl Event {
    /// The environment that it makes, and the one that it uses.
    fn envs(mut self) -> (Option<EnvId>, Option<EnvId>) {
        let (made, used) = self.envs_mut();
        (made.copied(), used.copied())
    }

    fn envs_mut(&mut self) -> (Option<&mut EnvId>, Option<&mut EnvId>) {
        match self {
            Self::New(to) => (Some(to), None),
            Self::Copy { to, from } | Self::Capture { to, from, .. } => (Some(to), Some(from)),
            Self::Add(env, _) | Self::Lookup(env, _) | Self::Drop(env) => (None, Some(env)),
        }
    }
}

/// What an interpreter did, under no particular strategy. Every event uses a live environment.
#[derive(Debug, Default)]
pub(crate) struct Trace {
    events: Vec<Event>,
    lists: Lists<Name>,
    ids: Ids,
}

impl Trace {
    pub(crate) fn len(&self) -> usize {
        self.events.len()
    }

    /// Without a `capture`, a restricting strategy would be given nothing to restrict.
    pub(crate) fn has_captures(&self) -> bool {
        self.events.iter().any(|event| matches!(event, Event::Capture { .. }))
    }
}

/// Interned lists: a program has few distinct frames, however long it runs.
#[derive(Debug)]
pub(crate) struct Lists<T> {
    all: Vec<Rc<[T]>>,
    ids: FxHashMap<Rc<[T]>, ListId>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { all: Vec::new(), ids: FxHashMap::default() }
    }
}

impl<T: Copy + Eq + Hash> Lists<T> {
    fn intern(&mut self, list: &[T]) -> ListId {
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
#[derive(Debug, Default)]
struct Ids {
    free: Vec<EnvId>,
    count: u32,
}

impl Ids {
    fn take(&mut self) -> EnvId {
        self.free.pop().unwrap_or_else(|| {
            self.count += 1;
            EnvId(self.count - 1)
        })
    }

    fn release(&mut self, id: EnvId) {
        self.free.push(id);
    }
}
