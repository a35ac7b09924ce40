//! A run with a picture of memory after every step, for each of several strategies.

use std::ops::Range;

use super::machine::{Machine, Mistake};
use super::picture::Picture;
use super::scanner::Scanner;
use super::stepper::{End, with_stepper};
use super::term::Term;
use super::transcript::compare;
use super::twin::Stored;
use super::view::{Focus, View, Waiting};
use crate::env::erased::Kind;
use crate::env::strategy::Strategy;
use crate::error::{Error, Result};
use crate::meter::blocks::Blocks;
use crate::syntax::{Resolved, Span};

/// The most characters in a state.
const STATE_WIDTH: Option<usize> = Some(240);

/// One state, and how the machine got there.
pub(crate) struct Moment {
    /// Empty at the start and at the end.
    pub rule: &'static str,
    pub operations: String,
    pub state: String,
    /// The expression in the source that is to be evaluated, or whose value has just been found.
    pub marked: Option<Range<usize>>,
    /// What to say about a wrong machine that runs beside this one.
    pub aside: Vec<String>,
}

pub(crate) struct Reel {
    pub strategy: Strategy,
    /// One for each moment.
    pub pictures: Vec<Picture>,
}

pub(crate) struct Film {
    pub machine: Machine,
    pub source: String,
    /// As the first strategy has them. If the run ends, the last says how.
    pub moments: Vec<Moment>,
    pub reels: Vec<Reel>,
    pub has_ended: bool,
    /// Why the machine got stuck, if it did.
    pub error: Option<Error>,
}

impl Film {
    pub(crate) fn new(machine: Machine) -> Self {
        Self {
            machine,
            source: String::new(),
            moments: Vec::new(),
            reels: Vec::new(),
            has_ended: false,
            error: None,
        }
    }

    /// Runs `program` on `strategy`, whose representation is `kind`, and adds its reel.
    pub(crate) fn shoot(
        &mut self,
        program: &Resolved,
        strategy: Strategy,
        kind: Kind<Stored>,
        max_steps: u64,
    ) -> Result<()> {
        let (blocks, is_first, sources) = (Blocks::watch(), self.reels.is_empty(), &program.context.sources);
        self.source = sources.own_text();
        with_stepper((self.machine, None), program, Some(kind), |mut stepper| {
            let (mut scanner, mut pictures, mut evaluated) =
                (Scanner::new(program, &blocks), Vec::new(), Span::default());
            for _ in 0..=max_steps {
                stepper.view.collect();
                pictures.push(scanner.picture(stepper.view));
                if is_first {
                    let span = if let (Focus::Term(term), _) = stepper.view.control() {
                        term.span()
                    } else {
                        evaluated
                    };
                    let (rule, operations) = (stepper.rule, stepper.operations.clone());
                    let (state, marked) = (stepper.state(STATE_WIDTH), sources.own_range(span));
                    self.moments.push(Moment { rule, operations, state, marked, aside: Vec::new() });
                    evaluated = next_evaluated(stepper.view, span);
                }
                let Some(end) = stepper.advance() else { continue };
                pictures.push(pictures[pictures.len() - 1].at_the_end());
                if is_first {
                    self.end(end, stepper.operations);
                }
                break;
            }
            self.reels.push(Reel { strategy, pictures });
            Ok(())
        })
    }

    fn end(&mut self, end: End, operations: String) {
        let state = end.summary();
        self.error = if let End::Stuck(_, error) = end { Some(error) } else { None };
        let marked =
            self.moments.last().filter(|_| self.error.is_some()).and_then(|last| last.marked.clone());
        self.moments.push(Moment { rule: "", operations, state, marked, aside: Vec::new() });
        self.has_ended = true;
    }

    /// Says at each moment where a machine with `mistake` is. `program` must not restrict.
    pub(crate) fn add_mistake(&mut self, program: &Resolved, mistake: Mistake, max_steps: u64) -> Result<()> {
        let mut moments = self.moments.iter_mut();
        let outcome = compare(program, mistake, max_steps, |_, wrong, difference| {
            let state = wrong.map(|wrong| format!("wrong machine: {}", wrong.state(STATE_WIDTH)));
            moments
                .next()
                .into_iter()
                .for_each(|moment| moment.aside = state.iter().chain(&difference).cloned().collect());
            Ok(())
        })?;
        self.moments[0].aside.insert(0, format!("The mistake: {}.", mistake.description()));
        self.moments.last_mut().into_iter().for_each(|last| last.aside = outcome.lines()[1..].to_vec());
        Ok(())
    }
}

/// The expression whose value the machine will hold, if its next step gives a value. `span` is that of the control.
fn next_evaluated(view: &dyn View, span: Span) -> Span {
    let is_value = match view.control().0 {
        Focus::Term(term) => matches!(term, Term::Value(..)) || view.address().is_some(),
        Focus::Value(_) => true,
    };
    match view.frames().next() {
        Some(Waiting::Parts(term, ..)) if is_value => term.span,
        _ => span,
    }
}
