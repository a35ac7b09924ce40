//! Signs that a trace cannot support advice, or was wrongly made.

use rustc_hash::{FxHashMap, FxHashSet};

use super::event::{Event, Trace};
use super::parse::Parser;
use crate::env::Name;
use crate::text::count;

/// A replay of fewer takes some microseconds, and cold caches and the clock decide its order.
const FEWEST_OPERATIONS: usize = 10_000;

/// Fewer bindings or calls than this may all look alike by chance.
const PATTERN: usize = 50;

/// A program's text hardly nests so many scopes that bind the same names, while a recursion under dynamic scope soon does.
const LIKE_SCOPES: usize = 8;

/// Like scopes are looked for among so many enclosing ones, which keeps a long chain from taking quadratic time.
const NEAREST_SCOPES: usize = 64;

/// Whether a call's scope lies inside its caller's, which shows as like scope inside like scope.
pub(super) fn has_dynamic_scope(trace: &Trace) -> bool {
    // Ids are reused, so each scope has a number of its own, with its parent and the names of its first `add`.
    let (mut scope_of, mut scopes) = (vec![None; trace.ids.count as usize], Vec::new());
    for event in &trace.events {
        let (made, used) = event.envs();
        let mut scope: Option<usize> = used.and_then(|env| scope_of[env.index()]);
        match (*event, scope) {
            (Event::Scope { .. }, _) => {
                scopes.push((scope, None));
                scope = Some(scopes.len() - 1);
            }
            (Event::Add(_, names), Some(own))
                if scopes[own].1.is_none() && !trace.lists[names].is_empty() =>
            {
                scopes[own].1 = Some(names);
                let chain = std::iter::successors(scope, |inner| scopes[*inner].0).take(NEAREST_SCOPES);
                if chain.filter(|outer| scopes[*outer].1 == Some(names)).count() >= LIKE_SCOPES {
                    return true;
                }
            }
            _ => {}
        }
        made.into_iter().for_each(|env| scope_of[env.index()] = scope);
    }
    false
}

/// If the interpreter reports its drops, and yet more inner scopes outlive the run than a few closures would hold.
fn leak(trace: &Trace) -> Option<String> {
    let (mut is_live, mut made, mut freed) = (vec![false; trace.ids.count as usize], 0_u64, 0);
    for event in &trace.events {
        match event {
            Event::Scope { to, .. } => (is_live[to.index()], made) = (true, made + 1),
            Event::Drop(env) => freed += u64::from(std::mem::take(&mut is_live[env.index()])),
            _ => {}
        }
    }
    (freed > 0 && made - freed >= (made / 100).max(PATTERN as u64)).then(|| {
        format!(
            "{} of the trace's {} inner scopes are never freed. Under counted references, a scope that holds its own \
             closure leaks, whatever the design: see docs/hosts.md#scopes-that-are-never-freed.",
            count(made - freed),
            count(made)
        )
    })
}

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
    doubts.extend(leak(trace));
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
