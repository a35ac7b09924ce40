//! Signs that a trace cannot support advice, or was wrongly made.

use super::event::Event;
use super::parse::Parser;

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
