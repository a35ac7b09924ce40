//! Whole programs with more and more variables in scope, to see where a cost that grows with them starts to matter.

use std::time::Duration;

use super::Subject;
use crate::cek;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::measure::contender::Entry;
use crate::measure::program::Program;
use crate::measure::sampler::{Sampler, nanoseconds};
use crate::results::{CrossoverCurves, LoopShape, Results, Samples};
use crate::syntax::{Globals, Source};

const SIZES: [u32; 10] = [2, 4, 8, 16, 32, 64, 128, 256, 512, 1024];

/// Enough that binding the variables, which happens once, is a small part of the time.
const TURNS: u32 = 4000;

/// One `let` binds the n variables, all to 1, and the loop runs inside it.
fn source(shape: LoopShape, n: u32) -> Source {
    // The variables that are read lie evenly over the scope, since a list finds a new one sooner than an old one.
    // This is the one at so many 32nds of it.
    let var = |place: u32| format!("v{}", (2 * place + 1) * n / 64);
    let (helpers, turn) = match shape {
        LoopShape::Lookups => {
            (String::new(), (0..32).fold("0".into(), |sum, place| format!("(+ {} {sum})", var(place))))
        }
        LoopShape::Calls => {
            let helpers = format!("(f (lambda (x) (+ x {}))) (g (lambda (x) (+ x {})))", var(8), var(24));
            (helpers, "(f (g (f (g 0))))".into())
        }
        LoopShape::Closures => {
            let closures = [16, 4, 12, 28].map(|place| format!("(lambda () {})", var(place)));
            (String::new(), format!("((car (list {})))", closures.join(" ")))
        }
    };
    let bindings: String = (0..n).map(|i| format!("(v{i} 1)")).collect();
    let text = format!(
        "(let ({bindings})
           (let ({helpers})
             (let loop ((i 0) (total 0))
               (if (< i {TURNS}) (loop (+ i 1) (+ total {turn})) (display total)))))"
    );
    Source::new(format!("<{} with {n} variables>", shape.name()), text)
}

pub(super) struct Crossover {
    entries: Vec<Entry>,
    /// By shape and then by size, each with the samples of every entry.
    programs: Vec<(Program, Vec<Samples>)>,
}

impl Crossover {
    pub(super) fn new(entries: Vec<Entry>) -> Result<Self> {
        let program = |source: Source| {
            let program = cek::load(std::slice::from_ref(&source))?;
            let samples = vec![Samples::default(); entries.len()];
            Ok((Program::new(&source.name, &program, Globals::Table, Limits::default()), samples))
        };
        let sources = LoopShape::ALL.into_iter().flat_map(|shape| SIZES.map(|n| source(shape, n)));
        Ok(Self { programs: sources.map(program).collect::<Result<_>>()?, entries })
    }
}

impl Subject for Crossover {
    fn title(&self) -> &str {
        "whole programs against n"
    }

    fn round(&mut self, sampler: &mut Sampler, _: Duration) -> Result<()> {
        for (program, samples) in &mut self.programs {
            for place in sampler.order(self.entries.len()) {
                let entry = &self.entries[place];
                let run = program.run(entry, false, Duration::MAX)?.map_err(|_| {
                    Error::input(format!("the crossover study ran out of memory under {}", entry.strategy))
                })?;
                samples[place].0.push(nanoseconds(run.elapsed, TURNS.into()));
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>, _: &mut Sampler, results: &mut Results) -> Result<()> {
        let curves = |(shape, programs): (LoopShape, &[(Program, Vec<Samples>)])| {
            let curve = |(place, entry): (usize, &Entry)| {
                (entry.strategy.name(), programs.iter().map(|(_, samples)| samples[place].clone()).collect())
            };
            CrossoverCurves {
                shape,
                sizes: SIZES.into(),
                ns: self.entries.iter().enumerate().map(curve).collect(),
            }
        };
        results.crossover =
            LoopShape::ALL.into_iter().zip(self.programs.chunks(SIZES.len())).map(curves).collect();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::measure::contender::Contender;

    #[test]
    fn each_shape_does_the_same_operations_at_every_size_and_mostly_its_own() {
        let list = Contender::of::<crate::env::List>().first_entry();
        let mut study = Crossover::new(vec![list]).unwrap();
        let each_turn = |(program, _): &mut (Program, _)| {
            let run = program.run(&list, true, Duration::MAX).unwrap().unwrap();
            let counts = run.stats.unwrap().counts;
            let total: u64 = String::from_utf8(run.output).unwrap().parse().unwrap();
            [total, counts.add, counts.copy].map(|count| count / u64::from(TURNS))
        };
        for (programs, expected) in
            study.programs.chunks_mut(SIZES.len()).zip([[32, 1, 1], [4, 5, 5], [1, 1, 6]])
        {
            assert_eq!(Vec::from_iter(programs.iter_mut().step_by(3).map(each_turn)), [expected; 4]);
        }
    }
}
