//! From the input to the candidates, and to the code that is timed for each.
//!
//! A tree-walker's trace, and any trace from another language, times the [recipes]. A Scheme program and a CEK machine's
//! trace time this crate's types.

mod programs;
mod recipes;
mod types;

use std::time::Instant;

pub(super) use programs::programs;

use super::bench::{Loaded, Setting, Subject};
use super::field::{Candidate, Code, Field, Kind};
use super::question::{Held, Question};
use crate::env::ResolvedHash;
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::env::strategy::{Capture, StrategyName};
use crate::error::{Error, Result};
use crate::hosts::{Design, HOSTS, Rule, Source};
use crate::measure::Entry;
use crate::syntax::Globals;
use crate::trace::{self, EmptyScopes, Input, OwnValues, Replayer};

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

pub(super) fn trace(mut input: Input, own: Own, question: &Question, start: Instant) -> Result<Loaded> {
    let path = input.path.clone();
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
        setting: Setting {
            workloads: vec![name],
            globals: trace.globals,
            partial: trace.share < 1.0,
            ..Setting::default()
        },
        host: Some(question.host.unwrap_or(HOSTS[0])),
        has_mutable_scopes: is_tree_walker,
        faults: trace.faults.clone(),
        warnings: trace.warnings.clone(),
        notes: trace.notes.clone(),
        method: trace.undropped.iter().cloned().collect(),
        ..Subject::default()
    };
    let (values, naming) = description(question, is_tree_walker);
    let budget = question.budget(start, question.foreign_host().is_some());
    let (field, bench) = if let Some(host) = question.foreign_host() {
        let file = if let Own::File(file) = own { Some(file) } else { None };
        let field = allowed(recipes::candidates(file.as_ref()), question, &trace, &mut subject)?;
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
        let candidates = entries.iter().map(|entry| candidate(entry, naming, is_tree_walker)).collect();
        let field = allowed(candidates, question, &trace, &mut subject)?;
        let bench = types::bench(&field, &entries, trace, (values, own_values), question, &mut subject);
        (field, bench)
    };
    if question.foreign_host().is_none() {
        (subject.setting.keys, subject.setting.hasher) = (Some(naming.keys), Some(naming.hasher));
        subject.setting.values = Some(if values == Held::Word { "word" } else { "rc" });
        subject.measured.extend(assumption(question, naming));
    }
    Ok(Loaded { field, bench, subject })
}

/// The values and names of an interpreter in Rust. One that is not described at all is taken for a usual first one.
fn description(question: &Question, is_tree_walker: bool) -> (Held, Naming) {
    let Question { values, keys, hasher, .. } = *question;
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
    (question.values.is_none()).then(|| format!("{what} assumed: describe yours with {options}{host}."))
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
fn candidate(entry: &Entry, naming: Naming, has_mutable_scopes: bool) -> Candidate {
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
        // Where scopes change after they are shared, the others would need a cell for each variable, which is not timed.
        keeps_meaning: !has_mutable_scopes || design.is_some() || facts.is_none(),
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
            current.name, subject.setting.workloads[0]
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
    subject.has_mutable_scopes |= rule == Some(Rule::AsItRuns);
    let is_allowed = |candidate: &Candidate| {
        (knows_captures || !candidate.kind.needs_free_variables())
            && !(is_dynamic && candidate.kind.by_slot)
            && (has_depths || !candidate.has_depths())
            && (rule, candidate.rule()) != (Some(Rule::AsWritten), Some(Rule::AsItRuns))
            // Ours is what an interpreter with a side table is set against, and is never a step for any other.
            && (candidate.name != StrategyName::from(Design::ResolvedHash.name())
                || current.as_ref().is_some_and(|current| current.design == candidate.design))
    };
    let mut field = Field::new(all.into_iter().filter(is_allowed).collect(), question)?;
    field.add_quicker_names();
    Ok(field)
}
