//! Signs that a trace cannot support advice, or was wrongly made.

use rustc_hash::{FxHashMap, FxHashSet};

use super::event::Event;
use super::parse::Parser;
use crate::env::Name;

/// A replay of fewer takes some microseconds, and cold caches and the clock decide its order.
pub(crate) const FEWEST_OPERATIONS: usize = 10_000;

/// Fewer bindings or calls than this may all look alike by chance.
const PATTERN: usize = 50;

/// Each with its remedy.
pub(super) fn doubts(parser: &Parser) -> Vec<String> {
    let trace = &parser.trace;
    let mut doubts = Vec::new();
    if trace.len() < FEWEST_OPERATIONS {
        doubts.push(format!(
            "The trace is too short to time: it has {} operations, so the order of the strategies is mostly chance. \
             Trace a run of at least {FEWEST_OPERATIONS}.",
            trace.len()
        ));
    }
    if parser.is_recording {
        return doubts;
    }
    let count = |wanted: fn(&Event) -> bool| trace.events.iter().filter(|event| wanted(event)).count();
    let mut binders = (trace.events.iter())
        .flat_map(|event| if let Event::Add(_, names) = event { &trace.lists[*names][..] } else { &[] });
    if binders
        .next()
        .is_some_and(|first| binders.clone().count() >= PATTERN && binders.all(|name| name == first))
    {
        doubts.push(
            "Every binder has one name, so each lookup seems to find the newest binding. With de Bruijn indices, name \
             a binder by its level: the number of binders outside it."
                .into(),
        );
    }
    if parser.repeats_a_capture {
        doubts.push(
            "A `capture` repeats a name, which counts once. If those are different variables, give each a name of its \
             own, such as its level."
                .into(),
        );
    }
    let is_call = |pair: &&[Event]| matches!(pair, [Event::Copy { to, .. }, Event::Add(env, _)] if to == env);
    let calls = trace.events.windows(2).filter(is_call).count();
    if calls >= PATTERN && calls == count(|event| matches!(event, Event::Copy { .. } | Event::Scope { .. })) {
        doubts.push(
            "Nothing is ever copied but for a call. If your machine saves the environment in a continuation frame, or \
             clones it to force a thunk, print a `copy` there: without those, strategies whose copies are dear look \
             too good."
                .into(),
        );
    }
    doubts
}

/// Mistakes in the tracing that make any advice wrong, each with its likely cause.
pub(super) fn faults(Parser { trace, is_recording, .. }: &Parser) -> Vec<String> {
    // Each environment comes from one `new`, its root. A name that is bound under no root is a real failure, as when an
    // interpreter probes for a flag, and so is no sign of a mistake.
    let (mut root_of, mut roots) = (vec![0; trace.ids.count as usize], 0);
    let (mut bound, mut anywhere, mut sought) =
        (FxHashSet::default(), FxHashSet::default(), FxHashMap::default());
    for event in &trace.events {
        let (made, used) = event.envs();
        roots += usize::from(used.is_none());
        let root = used.map_or(roots, |env| root_of[env.index()]);
        made.into_iter().for_each(|env| root_of[env.index()] = root);
        match *event {
            Event::Add(_, names) => {
                bound.extend(trace.lists[names].iter().map(|name| (root, *name)));
                anywhere.extend(trace.lists[names].iter().copied());
            }
            Event::Lookup(_, name) | Event::Assign(_, name) => *sought.entry((root, name)).or_insert(0) += 1,
            _ => {}
        }
    }
    let is_astray = |key: &(usize, Name)| !bound.contains(key) && anywhere.contains(&key.1);
    let astray: usize = sought.iter().filter(|(key, _)| is_astray(key)).map(|(_, count)| count).sum();
    let no_lookups = (sought.is_empty() && !is_recording).then(|| {
        "The trace has no `lookup` lines, so the advice below leaves out all the cost of finding variables. Trace each \
         read where the variable is evaluated."
            .to_owned()
    });
    // In a short trace, half of the environments are pattern enough.
    let many = PATTERN.min(root_of.len() / 2).max(3);
    let orphans = (roots >= many && astray >= many).then(|| {
        format!(
            "The trace has {roots} outermost scopes, and {astray} lookups fail for a name that only another of them binds. \
             So most scopes have probably lost their parent, and the advice below is not to be trusted. Trace a scope \
             only once its parent is set, and test for the parent with `is None` or `== null`: an empty scope may count \
             as false."
        )
    });
    no_lookups.into_iter().chain(orphans).collect()
}
