//! From a trace's text to its scripts.

use super::doubts::{doubts, faults, has_dynamic_scope};
use super::event::{Event, Trace};
use super::excerpt::Written;
use super::input::Input;
use super::mutable::reserve;
use super::parse::{Format, NO_HEADER, Parser, shown};
use super::resolve::Unbound;
use super::script::{Call, Script};
use crate::env::Name;
use crate::env::strategy::Capture;
use crate::error::{Error, Result};
use crate::syntax::Globals;

pub(crate) struct Loaded {
    /// For each capture policy that the trace can speak of.
    pub scripts: Vec<(Capture, Script)>,
    /// For the recipes, which have mutable scopes of their own.
    pub written: Written,
    /// How much of the trace those are, if it is over the limit and the rest was counted. Otherwise 1.
    pub share: f64,
    /// Where its globals are replayed, if it has an outermost scope.
    pub globals: Option<Globals>,
    pub has_dynamic_scope: bool,
    /// What was left out, of the trace or of the strategies.
    pub notes: Vec<String>,
    /// How the environments that it never drops are replayed.
    pub undropped: Option<String>,
    /// Signs that it was wrongly made.
    pub faults: Vec<String>,
    /// Why the advice may be wrong.
    pub warnings: Vec<String>,
}

/// `globals` applies to a trace with `scope` lines.
pub(crate) fn load(input: Input, globals: Globals) -> Result<Loaded> {
    let path = input.path.clone();
    let fault = |line: u32, cause: String| Error::input(format!("{}:{line}: {cause}", path.display()));
    let (mut parser, counts_the_rest) = (Parser::default(), input.is_finite);
    parser.counts_the_rest = counts_the_rest;
    let parsed = parser.read(input.into_text());
    parser.trace.spellings = parser.spellings();
    let read = parser.trace.len() as f64;
    let (faults, warnings) = (faults(&parser), doubts(&parser));
    let undropped = parser.release_undropped();
    // An unbound name lies before the line at which parsing stopped, so it comes first.
    let strict = (parser.format == Some(Format::One)).then(|| strict_script(&mut parser)).transpose();
    let strict = strict.map_err(|Unbound(position, name)| {
        let cause = format!(
            "`{}` is not bound in that environment: it was never added, or was not captured. If it is a global, is \
             defined later, or the lookup may fail, start the trace with `envtrace 2`",
            spelling(&parser.trace, name)
        );
        fault(parser.lines[position], cause)
    })?;
    parsed.map_err(|(line, cause)| fault(line, cause))?;
    let Parser { mut trace, mut notes, format, unterminated, lines, unread, .. } = parser;
    drop(lines);
    notes.extend(
        unterminated.map(|line| format!("Line {line} has no line end, so the trace may be cut off there.")),
    );
    let share = unread.filter(|_| counts_the_rest).map_or(1.0, |unread| read / (read + unread as f64));
    notes.extend(unread.map(|unread| match counts_the_rest {
        true => format!(
            "The first {read} operations are replayed, and the times are scaled up to all {}.",
            read + unread as f64
        ),
        false => format!("Only the first {read} operations are used."),
    }));
    let has_scopes = trace.events.iter().any(|event| matches!(event, Event::Scope { .. }));
    let has_dynamic_scope = has_dynamic_scope(&trace);
    let has_mutable_scopes = format.ok_or_else(|| fault(1, NO_HEADER.into()))? != Format::One;
    let as_written = has_mutable_scopes.then(|| trace.clone());
    if has_mutable_scopes {
        reserve(&mut trace, globals);
    }
    if trace.events.iter().all(|event| matches!(event, Event::New(_) | Event::Drop(_))) {
        return Err(Error::input(format!(
            "{} has no operations to measure: print an `add` for each binding and a `lookup` for each use",
            path.display()
        )));
    }
    let scripts = scripts(&trace, strict, &mut notes);
    Ok(Loaded {
        scripts,
        written: Written { trace: as_written.unwrap_or(trace), globals, has_mutable_scopes },
        share,
        globals: has_scopes.then_some(globals),
        has_dynamic_scope,
        notes,
        undropped,
        faults,
        warnings,
    })
}

fn spelling(trace: &Trace, name: Name) -> String {
    shown(trace.spellings[name.0 as usize].as_bytes())
}

/// The script for restricting closures, which is the strictest about what is bound.
fn strict_script(parser: &mut Parser) -> std::result::Result<Script, Unbound> {
    match (parser.trace.try_script(Capture::Restrict), parser.unterminated) {
        (Err(Unbound(position, _)), Some(line)) if line == parser.lines[position] => {
            parser.note_cut(line);
            parser.unterminated = None;
            parser.trace.events.truncate(position);
            parser.trace.try_script(Capture::Restrict)
        }
        (result, _) => result,
    }
}

fn scripts(trace: &Trace, restricting: Option<Script>, notes: &mut Vec<String>) -> Vec<(Capture, Script)> {
    let restricting = restricting.unwrap_or_else(|| trace.script(Capture::Restrict));
    if !trace.has_captures() {
        notes.push(
            "The trace has no `capture` lines, so designs that need free variables are not ranked.".into(),
        );
        return vec![(Capture::Linked, restricting)];
    }
    let linked = trace.script(Capture::Linked);
    let lost = linked.calls.iter().zip(&restricting.calls).find_map(|calls| match calls {
        (Call::Lookup(_, var), Call::Outer(..)) => Some(var.name),
        _ => None,
    });
    if let Some(name) = lost {
        notes.push(format!(
            "A closure finds `{}`, which its `capture` line does not name, so a restricted closure would fail. The \
             strategies that need free variables are not ranked.",
            spelling(trace, name)
        ));
        return vec![(Capture::Linked, linked)];
    }
    vec![(Capture::Linked, linked), (Capture::Restrict, restricting)]
}
