//! From the input to the candidates, and to the code that is timed for each.
//!
//! A tree-walker's trace, and any trace from another language, times the [recipes]. A Scheme program and a CEK machine's
//! trace time this crate's types.

mod programs;
pub(super) mod recipes;
mod types;

use std::time::Instant;

pub(super) use programs::programs;

use super::bench::{Loaded, Subject};
use super::field::{Candidate, Code, Field, Kind};
use super::question::{Question, Words};
use crate::env::ResolvedHash;
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::env::strategy::Capture;
use crate::error::{Error, Result};
use crate::hosts::{Design, HOSTS, Rule, Source};
use crate::measure::Entry;
use crate::syntax::Globals;
use crate::trace::{self, EmptyScopes, Input, OwnValues, Replayer};

/// What the variables of an interpreter in Rust hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Held {
    Word,
    Rc,
    /// Of so many bytes.
    Enum(usize),
}

/// The values of a usual interpreter in Rust.
const USUAL_VALUES: Held = Held::Enum(40);

/// What of an author's own takes part in a replay.
pub(crate) enum Own {
    Nothing,
    /// With every strategy as it is compiled for them.
    Values(OwnValues, Vec<Entry>),
    /// An environment in a host's language.
    File(Source),
}

pub(super) fn trace(mut input: Input, own: Own, question: &Question) -> Result<Loaded> {
    let (path, start) = (input.path.clone(), Instant::now());
    // A run that has a time has an end.
    input.is_finite |= question.run_time.is_some();
    let empty_scopes =
        if question.foreign_host().is_some() { EmptyScopes::Entered } else { EmptyScopes::Copied };
    let trace = trace::load(input, question.globals.unwrap_or(Globals::Table), empty_scopes)?;
    let (name, is_tree_walker) = (path.display().to_string(), trace.globals.is_some());
    if question.globals.is_some() && !is_tree_walker {
        return Err(Error::usage(format!(
            "--globals applies to a program or an outermost scope, and {name} is a trace with no `scope` lines"
        )));
    }
    let mut subject = Subject {
        workloads: vec![name],
        globals: trace.globals,
        partial: trace.share < 1.0,
        host: Some(question.host.unwrap_or(HOSTS[0])),
        faults: trace.faults.len(),
        warnings: [&trace.faults[..], &trace.warnings].concat(),
        notes: trace.notes.clone(),
        method: trace.undropped.iter().cloned().collect(),
        ..Subject::default()
    };
    let (values, naming) = description(question, is_tree_walker);
    let budget = question.budget(start, question.foreign_host().is_some());
    let (field, bench) = if let Some(host) = question.foreign_host() {
        let file = if let Own::File(file) = own { Some(file) } else { None };
        let field = allowed(recipes::candidates(file.as_ref(), None), question, &trace, &mut subject)?;
        let bench = recipes::bench(&field, (host, file), (trace, &path), question, budget, &mut subject)?;
        (field, bench)
    } else {
        let (own_values, entries) = match own {
            Own::Values(values, entries) => (Some(values), entries),
            _ => (
                None,
                [Entry::builtin(), vec![Entry::resolved_hash(Replayer::of::<ResolvedHash>())]].concat(),
            ),
        };
        let candidates = entries.iter().map(|entry| candidate(entry, naming)).collect();
        let field = allowed(candidates, question, &trace, &mut subject)?;
        let bench = types::bench(&field, &entries, trace, (values, own_values), question, &mut subject);
        (field, bench)
    };
    if question.foreign_host().is_none() {
        (subject.keys, subject.hasher) = (Some(naming.keys), Some(naming.hasher));
        subject.values = Some(if values == Held::Word { "word" } else { "rc" });
        subject.measured.extend(assumption(question, naming));
    }
    Ok(Loaded { field, bench, subject, budget })
}

/// The values and names of an interpreter in Rust. One that is not described at all is taken for a usual first one.
fn description(question: &Question, is_tree_walker: bool) -> (Held, Naming) {
    let Question { values, value_bytes, keys, hasher, .. } = *question;
    let words = values.map(|words| if words == Words::Rc { Held::Rc } else { Held::Word });
    let values = value_bytes.map(Held::Enum).or(words);
    let current = Entry::builtin()
        .into_iter()
        .find(|entry| question.current.as_deref() == Some(&*entry.strategy.name()));
    let has_strings = (values, keys, hasher) == (None, None, None)
        && current.map_or(is_tree_walker, |entry| !entry.strategy.info.slot_indexed);
    let usual =
        if has_strings { Naming { keys: Keys::String, hasher: Hasher::Sip } } else { Naming::default() };
    let naming = Naming { keys: keys.unwrap_or(usual.keys), hasher: hasher.unwrap_or(usual.hasher) };
    (values.unwrap_or(USUAL_VALUES), naming)
}

fn assumption(question: &Question, naming: Naming) -> Option<String> {
    let (what, options) = match question.keys.is_none() && naming.keys == Keys::String {
        true => ("Those values and names are", "--value-bytes, --keys and --hasher"),
        false => ("Those values are", "--value-bytes or --values"),
    };
    let host = if question.host.is_none() { ", or name another language with --host" } else { "" };
    (question.values.is_none() && question.value_bytes.is_none())
        .then(|| format!("{what} assumed: describe yours with {options}{host}."))
}

/// Such as "40-byte values, string keys and SipHash".
fn described(values: Held, Naming { keys, hasher }: Naming) -> String {
    let values = match values {
        Held::Word => "word-sized values".into(),
        Held::Rc => "reference-counted pointers".into(),
        Held::Enum(bytes) => format!("{bytes}-byte enum values"),
    };
    let keys = if keys == Keys::String { "string keys" } else { "interned names" };
    format!("{values}, {keys} and {}", if hasher == Hasher::Sip { "SipHash" } else { "a fast hasher" })
}

/// One of this crate's types, or of its caller's.
pub(super) fn candidate(entry: &Entry, naming: Naming) -> Candidate {
    let (name, info) = (entry.strategy.name(), entry.strategy.info);
    let (design, packs) = (Design::named(&name), entry.contender.replayer.needs_captures);
    let facts = info.facts.filter(|_| !entry.contender.is_outside());
    Candidate {
        name,
        design,
        naming: Some(naming),
        kind: Kind { by_slot: info.slot_indexed, capture: entry.strategy.capture, packs },
        code: facts.map_or(Code::Authors, |facts| Code::Type(facts.type_name)),
        structure: facts.map_or(info.summary.trim_end_matches('.'), |facts| facts.structure),
    }
}

/// Leaves out what the question rules out, what the trace cannot speak of, and what cannot follow the scoping rule.
fn allowed(
    all: Vec<Candidate>,
    question: &Question,
    trace: &trace::Loaded,
    subject: &mut Subject,
) -> Result<Field> {
    let current = all.iter().find(|candidate| question.current.as_deref() == Some(&*candidate.name)).cloned();
    let knows_captures = trace.scripts.iter().any(|(capture, _)| *capture == Capture::Restrict);
    if let Some(current) =
        current.as_ref().filter(|current| current.kind.needs_free_variables() && !knows_captures)
    {
        return Err(Error::input(format!(
            "{} cannot be replayed on {}: print a `capture` line for each closure, with all its free variables",
            current.name, subject.workloads[0]
        )));
    }
    let has_depths = current.as_ref().is_some_and(Candidate::has_depths);
    let has_resolver = has_depths || current.as_ref().is_some_and(|current| current.kind.by_slot);
    let is_dynamic = trace.has_dynamic_scope && !has_resolver;
    if is_dynamic && !question.by_name {
        subject.notes.push(
            "A resolver is left out, since the trace shows dynamic scope: the scopes of a recursion lie inside one \
             another, so no pass over the text can know which definition a name finds."
                .into(),
        );
    }
    let rule = current.as_ref().and_then(Candidate::rule);
    let keeps_meaning = |candidate: &Candidate| match candidate.design {
        // This one is only ever what an author's class of that design is set against.
        Some(Design::ResolvedHash) => false,
        Some(_) => {
            (has_depths || !candidate.has_depths())
                && (rule, candidate.rule()) != (Some(Rule::AsWritten), Some(Rule::AsItRuns))
        }
        // Where scopes change after they are shared, these would need a cell for each variable, which is not timed.
        None => trace.globals.is_none() || candidate.code == Code::Authors,
    };
    let is_like_current = |candidate: &Candidate| {
        current.as_ref().is_some_and(|own| {
            own.name == candidate.name || own.design.is_some() && own.design == candidate.design
        })
    };
    let is_allowed = |candidate: &Candidate| {
        (knows_captures || !candidate.kind.needs_free_variables())
            && !(is_dynamic && candidate.kind.by_slot)
            && (keeps_meaning(candidate) || is_like_current(candidate))
    };
    let mut field = Field::new(all.into_iter().filter(is_allowed).collect(), question)?;
    field.add_quicker_names();
    Ok(field)
}
