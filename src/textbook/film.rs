//! A run in words, with a picture of memory after every step for each of several strategies.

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
use crate::env::facts::Difficulty;
use crate::env::strategy::Strategy;
use crate::error::Result;
use crate::meter::blocks::Blocks;
use crate::syntax::{Resolved, Span};

/// The most characters in a state.
const STATE_WIDTH: Option<usize> = Some(240);

/// One state, and how the machine got there.
pub(crate) struct Moment {
    /// Empty at the start and at the end, and so is the state at the end.
    pub rule: &'static str,
    pub state: String,
    /// The expression in the source that is to be evaluated, or whose value has just been found.
    pub marked: Option<Range<usize>>,
    /// What to say about a wrong machine that runs beside this one.
    pub aside: Vec<String>,
    /// How many bytes the program has printed.
    pub printed: usize,
}

pub(crate) struct Reel {
    pub strategy: Strategy,
    /// Whether the representation has packed forms.
    pub packs: bool,
    /// Whether it is another crate's map, whose arrows lead through nodes that are not drawn.
    pub is_opaque: bool,
    /// One for each moment.
    pub pictures: Vec<Picture>,
}

pub(crate) struct Film {
    pub machine: Machine,
    pub source: String,
    /// If the run ends, the last is for that.
    pub moments: Vec<Moment>,
    pub output: Vec<u8>,
    /// `None` if the run was stopped.
    pub end: Option<End>,
    /// Where a wrong machine first differs.
    pub first_difference: Option<u64>,
    pub reels: Vec<Reel>,
    max_steps: u64,
}

impl Film {
    /// Runs `program` for its words.
    pub(crate) fn new(machine: Machine, program: &Resolved, max_steps: u64) -> Result<Self> {
        let sources = &program.context.sources;
        with_stepper((machine, None), program, None, |mut stepper| {
            let (mut moments, mut evaluated, mut end) = (Vec::new(), Span::default(), None);
            let moment = |rule, state, span, view: &dyn View| {
                let printed = view.memory().stdout.so_far().len();
                Moment { rule, state, marked: sources.own_range(span), aside: Vec::new(), printed }
            };
            while end.is_none() && moments.len() as u64 <= max_steps {
                let span =
                    if let (Focus::Term(term), _) = stepper.view.control() { term.span() } else { evaluated };
                moments.push(moment(stepper.rule, stepper.state(STATE_WIDTH), span, stepper.view));
                evaluated = next_evaluated(stepper.view, span);
                end = stepper.advance();
            }
            if let Some(end) = &end {
                let span = if let End::Stuck { span, .. } = end { *span } else { Span::default() };
                moments.push(moment("", String::new(), span, stepper.view));
            }
            let output = stepper.view.memory().stdout.so_far().to_vec();
            let (source, reels) = (sources.own_text(), Vec::new());
            Ok(Self { machine, source, moments, output, end, first_difference: None, reels, max_steps })
        })
    }

    /// Runs `program` on `strategy`, whose representation is `kind`, and adds its reel.
    pub(crate) fn shoot(&mut self, program: &Resolved, strategy: Strategy, kind: Kind<Stored>) -> Result<()> {
        let (blocks, packs) = (Blocks::watch(), kind.packs);
        let is_opaque = strategy.info.facts.is_some_and(|facts| facts.difficulty == Difficulty::Library);
        with_stepper((self.machine, None), program, Some(kind), |mut stepper| {
            let (mut scanner, mut pictures) = (Scanner::new(program, &blocks, is_opaque), Vec::new());
            while pictures.len() < self.moments.len() {
                stepper.view.collect();
                pictures.push(scanner.picture(stepper.view, stepper.operations.clone()));
                if stepper.advance().is_some() {
                    pictures.push(pictures[pictures.len() - 1].at_the_end(stepper.operations.clone()));
                }
            }
            self.reels.push(Reel { strategy, packs, is_opaque, pictures });
            Ok(())
        })
    }

    /// Says at each moment where a machine with `mistake` is. `program` must not restrict.
    pub(crate) fn add_mistake(&mut self, program: &Resolved, mistake: Mistake) -> Result<()> {
        let mut moments = self.moments.iter_mut();
        let outcome = compare(program, mistake, self.max_steps, |right, wrong, difference| {
            let state = wrong.map(|wrong| format!("wrong machine: {}", wrong.state(STATE_WIDTH)));
            if let Some(moment) = moments.next().filter(|_| right.is_some()) {
                moment.aside = difference.into_iter().chain(state).collect();
            }
            Ok(())
        })?;
        self.first_difference = outcome.first_difference;
        self.moments[0].aside.insert(0, format!("The mistake: {}.", mistake.description()));
        self.moments
            .last_mut()
            .into_iter()
            .for_each(|last| last.aside.extend_from_slice(&outcome.lines()[1..]));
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
