//! Prints a machine's transitions, one a line.

use std::io::Write;

use super::abstract_machine::Analysis;
use super::lowering::lower;
use super::machine::{Machine, Mistake};
use super::notation::{abstract_state, essence, fitted};
use super::shown::Shown;
use super::stepper::{End, Stepper, line, operations, with_stepper};
use super::world::{Running, Step};
use crate::cek::Options;
use crate::error::Result;
use crate::syntax::Resolved;
use crate::text;

pub(crate) struct Transcript<'a> {
    pub program: &'a Resolved,
    pub max_steps: u64,
    /// The most characters in a line.
    pub width: Option<usize>,
    pub out: &'a mut dyn Write,
}

impl Transcript<'_> {
    /// Tells whether the machine reached its answer within `max_steps`.
    pub(crate) fn of(mut self, machine: Machine) -> Result<bool> {
        if machine == Machine::Abstract {
            return self.analysis();
        }
        with_stepper((machine, None), self.program, None, |mut stepper| {
            for _ in 0..=self.max_steps {
                writeln!(self.out, "{}", stepper.line(self.width))?;
                stepper.take_printed().map_or(Ok(()), |printed| writeln!(self.out, "{printed}"))?;
                if let Some(end) = stepper.advance() {
                    return self.end(end);
                }
            }
            Ok(false)
        })
    }

    fn end(&mut self, end: End) -> Result<bool> {
        match end {
            End::Stuck { error, .. } => Err(error),
            answer => Ok(writeln!(self.out, "{}", answer.summary()).map(|()| true)?),
        }
    }

    fn analysis(mut self) -> Result<bool> {
        let (program, runtime) = (self.program, &mut Options::default().runtime(self.program));
        let (term, _) = lower(program, false, runtime);
        let (mut analysis, mut rule) = (Analysis::<Shown<_>>::new(&term, runtime), "");
        // Making the first state is no transition.
        operations(program, analysis.store.runtime);
        for _ in 0..=self.max_steps {
            let state = |width| fitted(width, |detail| abstract_state(program, &analysis, detail));
            writeln!(
                self.out,
                "{}",
                line(rule, &operations(program, analysis.store.runtime), self.width, state)
            )?;
            match analysis.step() {
                Ok(Step::Rule(next)) => rule = next,
                Ok(Step::Answer(_)) => return self.end(End::Answer(analysis.store.answer())),
                Err(stuck) => return self.end(End::stuck(program, analysis.runtime(), stuck)),
            }
        }
        Ok(false)
    }

    /// The right CEK machine and a wrong one, line by line. Tells whether both ended within `max_steps`.
    pub(crate) fn beside(self, mistake: Mistake) -> Result<bool> {
        let width = self.width.map(|width| width.saturating_sub("right ".len()));
        writeln!(self.out, "The mistake: {}.", mistake.description())?;
        let outcome = compare(self.program, mistake, self.max_steps, |right, wrong, difference| {
            let mut write = |side: &str, stepper: &Stepper| {
                writeln!(self.out, "{side} {}", line(stepper.rule, "", width, |width| stepper.state(width)))
            };
            right.map_or(Ok(()), |right| write("right", right))?;
            wrong.map_or(Ok(()), |wrong| write("wrong", wrong))?;
            match difference.map(|difference| format!("      ^ {difference}")) {
                Some(mark) => Ok(writeln!(
                    self.out,
                    "{}",
                    text::shorten(&text::clean(&mark), self.width.unwrap_or(usize::MAX))
                )?),
                None => Ok(()),
            }
        })?;
        writeln!(self.out, "\n{}", outcome.lines().join("\n"))?;
        Ok(outcome.ends.iter().all(Option::is_some))
    }
}

/// How the right and the wrong machine fared.
pub(super) struct Comparison {
    /// `None` for one that was stopped.
    ends: [Option<End>; 2],
    pub first_difference: Option<u64>,
}

impl Comparison {
    pub(super) fn lines(&self) -> [String; 3] {
        let [right, wrong] =
            self.ends.each_ref().map(|end| end.as_ref().map_or("no answer yet".into(), End::summary));
        let is_stopped = self.ends.iter().any(Option::is_none);
        let verdict = match self.first_difference {
            Some(step) if is_stopped => {
                format!(
                    "The states first differ after step {step}. The run was stopped, so the answers cannot be compared."
                )
            }
            None if is_stopped => "The run was stopped before any difference, so there is no verdict.".into(),
            Some(step) if right != wrong => {
                format!("The states first differ after step {step}, and so do the answers.")
            }
            Some(step) => format!(
                "The states first differ after step {step}, but this program does not show it in its answer."
            ),
            None if right != wrong => "The states agree, but the answers differ.".into(),
            None => "The mistake makes no difference to this program.".into(),
        };
        [format!("right {right}"), format!("wrong {wrong}"), verdict]
    }
}

/// Shows `each` the right and the wrong machine after every step, those that are still running, with words for their
/// difference the first time that they have one.
pub(super) fn compare(
    program: &Resolved,
    mistake: Mistake,
    max_steps: u64,
    mut each: impl FnMut(Option<&Stepper>, Option<&Stepper>, Option<String>) -> Result<()>,
) -> Result<Comparison> {
    with_stepper((Machine::Cek, None), program, None, |mut right| {
        with_stepper((Machine::Cek, Some(mistake)), program, None, |mut wrong| {
            let mut outcome = Comparison { ends: [None, None], first_difference: None };
            for step in 0..=max_steps {
                let [has_right, has_wrong] = outcome.ends.each_ref().map(Option::is_none);
                let is_open = has_right && has_wrong && outcome.first_difference.is_none();
                let difference = is_open.then(|| difference(&right, &wrong)).flatten();
                outcome.first_difference = outcome.first_difference.or(difference.as_ref().map(|_| step));
                each(has_right.then_some(&right), has_wrong.then_some(&wrong), difference)?;
                outcome.ends[0] = outcome.ends[0].take().or_else(|| right.advance());
                outcome.ends[1] = outcome.ends[1].take().or_else(|| wrong.advance());
                if outcome.ends.iter().all(Option::is_some) {
                    break;
                }
            }
            Ok(outcome)
        })
    })
}

fn difference(right: &Stepper, wrong: &Stepper) -> Option<String> {
    let (right, right_env) = essence(right.program, right.view);
    let (wrong, wrong_env) = essence(wrong.program, wrong.view);
    let only_in =
        |one: &[String], other: &[String]| one.iter().find(|binding| !other.contains(binding)).cloned();
    let what = match (only_in(&wrong_env, &right_env), only_in(&right_env, &wrong_env)) {
        _ if right != wrong => format!("the wrong machine is at {wrong}"),
        (Some(extra), _) => format!("the wrong ρ has {extra}"),
        (None, lacking) => format!("the wrong ρ lacks {}", lacking?),
    };
    Some(format!("first difference: {what}"))
}
