//! Runs a machine to its answer, within the limits.

use super::lowering::lower;
use super::machine::Machine;
use super::term::Term;
use super::world::{Running, Step};
use crate::cek::{Ending, Options, Outcome, Pacing, finish};
use crate::error::Result;
use crate::meter::Stopwatch;
use crate::runtime::{Runtime, Value};
use crate::syntax::{Resolved, Span};

/// The most steps in a film. For that many, a counted run collects after each step as a film does, so their totals agree.
pub(crate) const LONGEST_FILM: u64 = 5000;

/// Makes a machine for a term and its constants, and runs it.
type Start<'a> = &'a dyn Fn(&Term, &[Value], &mut Runtime, &mut Pacing) -> Ending<Value>;

pub(super) fn run_on(
    program: &Resolved,
    options: &Options,
    machine: Machine,
    census: bool,
    start: Start,
) -> Result<Outcome> {
    let mut runtime = options.runtime(program);
    let (term, constants) = lower(program, machine == Machine::LazyCesk, &mut runtime);
    let (mut pacing, started) = (Pacing::new(options, census), Stopwatch::start());
    let answer = start(&term, &constants, &mut runtime, &mut pacing);
    let elapsed = started.elapsed();
    let written =
        answer.and_then(|value| runtime.write_result(value).map_err(|fault| Some((fault, Span::default()))));
    finish(written, runtime, &pacing, &program.context.sources, elapsed)
}

pub(super) fn drive(machine: &mut dyn Running, pacing: &mut Pacing) -> Ending<Value> {
    let nowhere = |fault| (fault, Span::default());
    loop {
        if let Step::Answer(value) = machine.step().map_err(Some)? {
            return Ok(value);
        }
        pacing.fuel -= 1;
        if pacing.fuel == 0 {
            let is_as_in_a_film = pacing.peak_live_bytes.is_some() && pacing.steps() <= LONGEST_FILM;
            if is_as_in_a_film
                || pacing.collection_due(machine.runtime().heap.allowance, machine.stack_bytes())
            {
                let start = Stopwatch::start();
                machine.runtime().heap.allowance = pacing.collected(machine.collect(), machine.stack_bytes());
                pacing.collecting += start.elapsed();
                pacing.check_memory().map_err(nowhere)?;
            }
            pacing.refuel().map_err(|fault| fault.map(nowhere))?;
        }
    }
}
