//! Runs a machine one transition at a time, and puts each into words.

use super::lowering;
use super::machine::{Machine, Mistake};
use super::notation::{self, fitted};
use super::printer::{Closures, Printer};
use super::shown::take_operations;
use super::start::with_machine;
use super::twin::{Stored, Twin};
use super::view::{Values, View};
use super::world::{Step, Stuck};
use crate::cek::Options;
use crate::env::erased::Kind;
use crate::error::{Error, Result};
use crate::runtime::{Console, Runtime, Style};
use crate::syntax::{Resolved, Span};
use crate::text;

/// The most variables that are named in one operation.
const NAMED_VARIABLES: usize = 4;

/// How a run ended.
pub(crate) enum End {
    Answer(String),
    /// Why no rule applies, in a few words and with its place in the program.
    Stuck {
        why: String,
        span: Span,
        error: Error,
    },
}

impl End {
    pub(super) fn stuck(program: &Resolved, runtime: &mut Runtime, (fault, span): Stuck) -> Self {
        let why = runtime.describe_fault(fault);
        Self::Stuck { error: program.context.sources.error(span, &why), why, span }
    }

    pub(crate) fn summary(&self) -> String {
        match self {
            Self::Answer(text) => format!("answer: {text}"),
            Self::Stuck { why, .. } => format!("stuck: {why}"),
        }
    }
}

pub(super) struct Stepper<'a> {
    pub program: &'a Resolved,
    pub view: &'a mut dyn View,
    /// The one that led to this state, and empty at the start.
    pub rule: &'static str,
    /// What that rule asked of environments.
    pub operations: String,
    /// How many bytes of output have been taken.
    reported: usize,
}

/// Gives `work` a concrete machine at the start of `program`. Its environments have a real half if there is a `kind`.
pub(super) fn with_stepper<T>(
    (machine, mistake): (Machine, Option<Mistake>),
    program: &Resolved,
    kind: Option<Kind<Stored>>,
    work: impl FnOnce(Stepper) -> Result<T>,
) -> Result<T> {
    let runtime = &mut Options { console: Console::without_input(), ..Options::default() }.runtime(program);
    let (term, constants) = &lowering::lower(program, machine == Machine::LazyCesk, runtime);
    // A wrong machine makes its own environments, and may be running beside a right one.
    if mistake.is_none() {
        Twin::choose(true, kind);
    }
    with_machine((machine, mistake), program, term, constants, runtime, None, |view| {
        work(Stepper { program, view, rule: "", operations: String::new(), reported: 0 })
    })
}

impl Stepper<'_> {
    /// Takes one transition, unless the run ends here.
    pub(super) fn advance(&mut self) -> Option<End> {
        let step = self.view.step();
        self.operations = operations(self.program, self.view);
        match step {
            Ok(Step::Rule(rule)) => {
                self.rule = rule;
                None
            }
            Ok(Step::Answer(value)) => Some(End::Answer(
                notation::function(self.program, self.view, value)
                    .unwrap_or_else(|| self.view.memory().excerpt(value, Style::Write)),
            )),
            Err(stuck) => Some(End::stuck(self.program, self.view.runtime(), stuck)),
        }
    }

    pub(super) fn state(&self, width: Option<usize>) -> String {
        fitted(width, |detail| notation::state(self.program, self.view, detail))
    }

    /// What the program has printed since the last call, as a line of its own.
    pub(super) fn take_printed(&mut self) -> Option<String> {
        let output = self.view.memory().stdout.so_far();
        let new = String::from_utf8_lossy(&output[std::mem::replace(&mut self.reported, output.len())..]);
        (!new.is_empty()).then(|| format!("prints: {new:?}"))
    }

    /// The rule, the state and the operations.
    pub(super) fn line(&self, width: Option<usize>) -> String {
        line(self.rule, &self.operations, width, |width| self.state(width))
    }
}

pub(super) fn line(
    rule: &str,
    operations: &str,
    width: Option<usize>,
    state: impl FnOnce(Option<usize>) -> String,
) -> String {
    let before = if rule.is_empty() { " ".repeat(14) } else { format!("{:<12}→ ", format!("({rule})")) };
    let operations = width.map_or(operations.to_owned(), |width| text::shorten(operations, width / 3));
    let after = if operations.is_empty() { operations } else { format!("   [{operations}]") };
    let taken = text::width(&before) + text::width(&after);
    text::clean(&format!("{before}{}{after}", state(width.map(|width| width.saturating_sub(taken)))))
}

/// The environment operations since the last call.
pub(super) fn operations(program: &Resolved, values: &dyn Values) -> String {
    let mut printer = Printer::new(program, values, Closures::Bare, NAMED_VARIABLES);
    let write = |(operation, names): (&str, Vec<_>)| {
        let names = printer.join(names, " ", |printer, name| printer.name(name).into());
        match operation {
            "restrict" => format!("restrict {{{names}}}"),
            _ => format!("{operation} {names}").trim_end().to_owned(),
        }
    };
    take_operations().into_iter().map(write).collect::<Vec<_>>().join(", ")
}
