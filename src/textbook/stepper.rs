//! Prints a machine's transitions, one a line.

use std::io::Write;

use super::abstract_machine::Analysis;
use super::machine::Machine;
use super::notation::{Notation, Spelling};
use super::shown::{Shown, take_operations};
use super::world::{Control, Run, Running, Step};
use super::{cek, cesk, cesk_star, ck, lazy_cesk, lowering};
use crate::cek::Options;
use crate::env::Env;
use crate::error::Result;
use crate::runtime::Style;
use crate::syntax::Resolved;

struct Stepper<'a> {
    program: &'a Resolved,
    max_steps: u64,
    out: &'a mut dyn Write,
}

/// Tells whether the machine reached its answer within `max_steps`.
pub(crate) fn step(
    machine: Machine,
    program: &Resolved,
    max_steps: u64,
    out: &mut dyn Write,
) -> Result<bool> {
    let runtime = &mut Options::default().runtime(program);
    let (term, constants) = &lowering::lower(program, machine == Machine::LazyCesk, runtime);
    let (start, mut stepper) = (Control::of(term, Shown::empty()), Stepper { program, max_steps, out });
    match machine {
        Machine::Ck => stepper.concrete(Run::<ck::Ck>::new(term.clone(), runtime, constants)),
        Machine::Cek => stepper.concrete(Run::<cek::Cek<_>>::new(start, runtime, constants)),
        Machine::Cesk => stepper.concrete(Run::<cesk::Cesk<_>>::new(start, runtime, constants)),
        Machine::LazyCesk => stepper.concrete(Run::<lazy_cesk::LazyCesk<_>>::new(start, runtime, constants)),
        Machine::CeskStar => stepper.concrete(Run::<cesk_star::CeskStar<_>>::new(
            cesk_star::Focus(start, None),
            runtime,
            constants,
        )),
        Machine::Abstract => {
            stepper.print(Analysis::<Shown<_>>::new(term, runtime), |analysis, _| analysis.store.answer())
        }
    }
}

impl Stepper<'_> {
    fn concrete(&mut self, machine: impl Running + Notation) -> Result<bool> {
        self.print(machine, |machine, value| machine.runtime().excerpt(value, Style::Write))
    }

    fn print<M: Running + Notation>(
        &mut self,
        mut machine: M,
        answer: fn(&mut M, crate::runtime::Value) -> String,
    ) -> Result<bool> {
        let names = self.program.spellings();
        let spelling = Spelling { names: &names, is_term: self.program.context.is_term };
        writeln!(self.out, "{:14}{}", "", machine.show(&spelling))?;
        for count in 1.. {
            let rule = match machine.step() {
                Ok(Step::Rule(_)) if count > self.max_steps => break,
                Ok(Step::Rule(rule)) => rule,
                Ok(Step::Answer(value)) => {
                    return Ok(writeln!(self.out, "answer: {}", answer(&mut machine, value)).map(|()| true)?);
                }
                Err((fault, span)) => {
                    return Err(self
                        .program
                        .context
                        .sources
                        .error(span, &machine.runtime().describe_fault(fault)));
                }
            };
            let operations = take_operations(&names);
            let operations = if operations.is_empty() { operations } else { format!("   [{operations}]") };
            writeln!(self.out, "{:<12}→ {}{operations}", format!("({rule})"), machine.show(&spelling))?;
        }
        Ok(false)
    }
}
