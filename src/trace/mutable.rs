//! The mutable scopes of formats 2 and 3, in terms of environments that are never changed once shared.
//!
//! A scope becomes a copy of its parent and one frame of every name that it will ever have. The frame is added at the
//! scope's first `add`, or sooner if an inner scope or a closure must see it. So it makes no difference how the names
//! were spread over `add` lines. An assignment or a second definition becomes the lookup that finds the variable's cell.

use rustc_hash::FxHashSet;

use super::event::{EnvId, Event, ListId, Trace};
use crate::env::Name;
use crate::syntax::Globals;

/// A scope that can still be added to.
#[derive(Default)]
struct Open {
    /// Where its frame is among the new events.
    frame: Option<usize>,
    names: Vec<Name>,
}

/// An environment made by `new`.
#[derive(Default)]
struct Root {
    frame: Option<usize>,
    has_inner_scopes: bool,
}

#[derive(Default)]
struct State {
    open: Option<Open>,
    /// The index of the root that it comes from.
    root: usize,
    is_root: bool,
}

struct Reserver<'t> {
    trace: &'t mut Trace,
    no_names: ListId,
    envs: Vec<State>,
    roots: Vec<Root>,
    defined: FxHashSet<(EnvId, Name)>,
}

/// Rewrites `trace` to have no `scope`. Under [`Globals::Table`], the outermost scope's names move to a table.
pub(super) fn reserve(trace: &mut Trace, globals: Globals) {
    let capacity = trace.len();
    let events = std::mem::replace(&mut trace.events, Vec::with_capacity(capacity));
    let envs = (0..trace.ids.count).map(|_| State::default()).collect();
    let no_names = trace.lists.intern(&[]);
    let mut reserver = Reserver { trace, no_names, envs, roots: Vec::new(), defined: FxHashSet::default() };
    events.into_iter().for_each(|event| reserver.rewrite(event));
    (0..reserver.trace.ids.count).for_each(|env| reserver.close(EnvId(env)));

    let mut seen = FxHashSet::default();
    for root in reserver.roots.iter().filter(|root| root.has_inner_scopes && globals == Globals::Table) {
        if let Some(Event::Add(_, names)) = root.frame.map(|frame| &mut trace.events[frame]) {
            trace.globals.extend(trace.lists[*names].iter().filter(|name| seen.insert(**name)));
            *names = no_names;
        }
    }
    trace.events.retain(|event| !matches!(event, Event::Add(_, names) if *names == no_names));
    trace.may_miss = true;
}

impl Reserver<'_> {
    fn rewrite(&mut self, mut event: Event) {
        match event {
            Event::New(env) => {
                self.envs[env.index()] =
                    State { open: Some(Open::default()), root: self.roots.len(), is_root: true };
                self.roots.push(Root::default());
            }
            Event::Scope { to, from } => {
                self.envs[from.index()].open.get_or_insert_default();
                self.place_frame(from);
                self.roots[self.envs[from.index()].root].has_inner_scopes = true;
                self.derive(to, from, Some(Open::default()));
                event = Event::Copy { to, from };
            }
            Event::Copy { to, from } => self.derive(to, from, None),
            Event::Capture { to, from, .. } => {
                self.place_frame(from);
                self.derive(to, from, None);
            }
            Event::Add(env, names) => {
                self.place_frame(env);
                if let Some(open) = &mut self.envs[env.index()].open {
                    for name in self.trace.lists[names].iter() {
                        if self.defined.insert((env, *name)) {
                            open.names.push(*name);
                        } else {
                            self.trace.events.push(Event::Lookup(env, *name));
                        }
                    }
                    return;
                }
            }
            Event::Lookup(..) => {}
            Event::Assign(env, name) => event = Event::Lookup(env, name),
            Event::Drop(env) => self.close(env),
        }
        self.trace.events.push(event);
    }

    fn derive(&mut self, to: EnvId, from: EnvId, open: Option<Open>) {
        self.envs[to.index()] = State { open, root: self.envs[from.index()].root, is_root: false };
    }

    /// Puts an open scope's frame here, unless it has one. Its names are known only when it closes.
    fn place_frame(&mut self, env: EnvId) {
        if let Some(Open { frame: frame @ None, .. }) = &mut self.envs[env.index()].open {
            *frame = Some(self.trace.events.len());
            self.trace.events.push(Event::Add(env, self.no_names));
        }
    }

    fn close(&mut self, env: EnvId) {
        let State { open, root, is_root } = std::mem::take(&mut self.envs[env.index()]);
        let Some(Open { frame: Some(frame), names }) = open else { return };
        self.trace.events[frame] = Event::Add(env, self.trace.lists.intern(&names));
        for name in names {
            self.defined.remove(&(env, name));
        }
        if is_root {
            self.roots[root].frame = Some(frame);
        }
    }
}
