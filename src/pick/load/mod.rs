//! From the input to the candidates, and to the code that is timed for each.
//!
//! A tree-walker's trace, and any trace from another language, times the [recipes]. All else times this crate's types.

mod programs;
pub(super) mod recipes;
mod types;

use std::time::Duration;

pub(crate) use programs::programs;

use super::bench::{Loaded, Subject};
use super::field::{Candidate, Code, Field, Kind};
use super::question::{Goal, Question, Words};
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::env::strategy::Capture;
use crate::env::{ResolvedHash, registry};
use crate::error::{Error, Result};
use crate::hosts::{Design, HOSTS, Rule, RustValues, Source};
use crate::measure::Entry;
use crate::syntax::Globals;
use crate::trace::{self, Input, OwnValues, Replayer};

/// The values of a usual interpreter in Rust.
const USUAL_VALUES: RustValues = RustValues::Enum(40);

/// Rustc takes a second for each of four designs or more. A shorter budget is kept to, unless it comes with `--host`.
const LEAST_COMPILING: Duration = Duration::from_secs(4);

/// What of an author's own takes part in a replay.
pub(crate) enum Own {
    Nothing,
    /// With every strategy as it is compiled for them.
    Values(OwnValues, Vec<Entry>),
    /// An environment in a host's language.
    File(Source),
}

pub(crate) fn trace(mut input: Input, own: Own, question: &Question) -> Result<Loaded> {
    let path = input.path.clone();
    // A run that has a time has an end.
    input.is_finite |= question.run_time.is_some();
    let trace = trace::load(input, question.globals.unwrap_or(Globals::Table))?;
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
    let has_recipe = question.current.as_deref().is_none_or(|name| Design::named(name).is_some());
    let may_compile = question.host.is_some() || question.budget(true) >= LEAST_COMPILING;
    // Only a replay in this process can count live bytes, or hold a caller's own values.
    let suits_rustc = is_tree_walker && has_recipe && may_compile && question.goal == Goal::Time;
    let times_recipes = match own {
        Own::Nothing => question.foreign_host().is_some() || suits_rustc,
        _ => matches!(own, Own::File(_)),
    };
    let (values, naming) = describe(question, is_tree_walker, &mut subject);
    let (field, bench) = if times_recipes {
        let file = if let Own::File(file) = own { Some(file) } else { None };
        let field = allowed(recipes::candidates(file.as_ref(), naming), question, &trace, &mut subject)?;
        let bench = recipes::bench(&field, (values, file), (trace, &path), question, &mut subject)?;
        (field, bench)
    } else {
        let resolved = Entry::resolved_hash(Replayer::of::<ResolvedHash>());
        let (own_values, entries) = match own {
            Own::Values(values, entries) => (Some(values), entries),
            _ => (None, [Entry::builtin(), vec![resolved]].concat()),
        };
        let candidates = entries.iter().map(|entry| candidate(entry, naming)).collect();
        let field = allowed(candidates, question, &trace, &mut subject)?;
        let bench = types::bench(&field, &entries, trace, (values, own_values), question, &mut subject);
        (field, bench)
    };
    Ok(Loaded { field, bench, subject })
}

/// The values and names of an interpreter in Rust. One that is not described at all is taken for a usual first one.
fn describe(
    question: &Question,
    is_tree_walker: bool,
    subject: &mut Subject,
) -> (RustValues, Option<Naming>) {
    if question.foreign_host().is_some() {
        return (USUAL_VALUES, None);
    }
    let Question { values, value_bytes, keys, hasher, .. } = *question;
    let words = values.map(|words| if words == Words::Rc { RustValues::Rc } else { RustValues::Word });
    let given = value_bytes.map(RustValues::Enum).or(words);
    let current = registry::infos().into_iter().find(|info| question.current.as_deref() == Some(info.name));
    let is_usual = (given, keys, hasher) == (None, None, None)
        && current.map_or(is_tree_walker, |info| !info.slot_indexed);
    let (values, keys, hasher) = match is_usual {
        true => (USUAL_VALUES, Keys::String, Hasher::Sip),
        false => (given.unwrap_or(USUAL_VALUES), keys.unwrap_or_default(), hasher.unwrap_or_default()),
    };
    let held = match values {
        RustValues::Word => "word-sized values".into(),
        RustValues::Rc => "reference-counted pointers".into(),
        RustValues::Enum(bytes) => format!("{bytes}-byte enum values"),
    };
    let names = if keys == Keys::String { "string keys" } else { "interned names" };
    let hashing = if hasher == Hasher::Sip { "SipHash" } else { "a fast hasher" };
    subject.measured.push(match given {
        Some(_) => format!("For {held}, {names} and {hashing}."),
        None => format!(
            "Assuming Rust, with {held}, {names} and {hashing}: describe yours with --value-bytes, --keys and --hasher, \
             or with --host."
        ),
    });
    subject.values = Some(if values == RustValues::Word { "word" } else { "rc" });
    subject.value_bytes = if let RustValues::Enum(bytes) = values { Some(bytes) } else { None };
    (subject.keys, subject.hasher) = (Some(keys), Some(hasher));
    (values, Some(Naming { keys, hasher }))
}

/// One of this crate's types, or of its caller's.
pub(super) fn candidate(entry: &Entry, naming: Option<Naming>) -> Candidate {
    let (name, info) = (entry.strategy.name(), entry.strategy.info);
    let (design, packs) = (Design::named(&name), entry.contender.replayer.needs_captures);
    let facts = info.facts.filter(|_| !entry.contender.is_outside());
    Candidate {
        name,
        design,
        naming,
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
    let is_replayable = |candidate: &Candidate| knows_captures || !candidate.kind.needs_free_variables();
    if let Some(Candidate { name, .. }) = current.as_ref().filter(|current| !is_replayable(current)) {
        let remedy = "print a `capture` line for each closure, with all its free variables";
        return Err(Error::input(format!("{name} cannot be replayed on this trace: {remedy}")));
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
    let keeps_meaning = |candidate: &Candidate| match (candidate.design, &current) {
        (_, Some(current)) if current.name == candidate.name => true,
        (Some(Design::ResolvedHash), _) => current.as_ref().is_some_and(|own| own.design == candidate.design),
        (Some(Design::DepthInNode), _) => has_depths,
        (Some(Design::ChainedHash | Design::ChainedVector), _) => rule != Some(Rule::AsWritten),
        (Some(_), _) => true,
        // Where scopes change after they are shared, these would need a cell for each variable, which is not timed.
        (None, _) => trace.globals.is_none() || candidate.code == Code::Authors,
    };
    let is_allowed =
        |new: &Candidate| is_replayable(new) && keeps_meaning(new) && !(is_dynamic && new.kind.by_slot);
    let mut field = Field::new(all.into_iter().filter(is_allowed).collect(), question)?;
    field.add_quicker_names();
    Ok(field)
}
