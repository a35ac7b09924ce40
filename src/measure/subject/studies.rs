//! Two small experiments: space safety, and substitution against environments.

use std::collections::BTreeMap;
use std::time::Duration;

use super::Subject;
use crate::cek::{self, Options};
use crate::env::strategy::Capture;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::measure::contender::Entry;
use crate::measure::program::Program;
use crate::measure::sampler::{Sampler, nanoseconds};
use crate::results::{Results, Samples, SpaceCurves, SubstitutionPoint};
use crate::runtime::Console;
use crate::syntax::{self, Globals, Resolved, Source};
use crate::textbook::{self, Machine};
use crate::workload;

const BODY_SIZES: [u32; 7] = [1, 4, 16, 64, 256, 1024, 4096];
const CALLS: u32 = 200;
const ROUNDS: usize = 5;

/// They take no part in the rounds.
pub(super) struct Studies(pub Vec<Entry>);

impl Subject for Studies {
    fn title(&self) -> &str {
        "space and substitution"
    }

    fn finish(self: Box<Self>, sampler: &mut Sampler, results: &mut Results) -> Result<()> {
        (results.space, results.substitution) = (space(&self.0)?, substitution(sampler)?);
        Ok(())
    }
}

fn space(entries: &[Entry]) -> Result<Vec<SpaceCurves>> {
    let curves = |study: workload::SpaceProgram| {
        let mut peak_live_bytes: BTreeMap<_, Vec<u64>> = BTreeMap::new();
        for (_, source) in &study.sizes {
            let mut program = Program::new(
                study.name,
                &cek::load(std::slice::from_ref(source))?,
                Globals::Table,
                Limits::default(),
            );
            for entry in entries {
                let stats = program.run(entry, true, Duration::MAX)?.ok().and_then(|run| run.stats);
                let stats = stats.ok_or_else(|| {
                    Error::input(format!("{} ran out of memory under {}", study.name, entry.strategy))
                })?;
                peak_live_bytes.entry(entry.strategy.name()).or_default().push(stats.peak_live_bytes);
            }
        }
        let sizes = study.sizes.iter().map(|(size, _)| *size).collect();
        Ok(SpaceCurves { name: study.name.into(), summary: study.summary.into(), sizes, peak_live_bytes })
    };
    workload::space_programs().into_iter().map(curves).collect()
}

/// A loop whose body has a branch of `size` variables that never runs.
fn idle_branch(size: u32) -> Result<Resolved> {
    let operands = "i ".repeat(size as usize);
    let text = format!(
        "(define (count i) (if (= i 0) 'done (if (< i 0) (+ {operands}) (count (- i 1))))) (count {CALLS})"
    );
    let program = textbook::load(Machine::Ck, &[Source::new("<substitution>", text)])?;
    Ok(syntax::resolve(&program, Capture::Linked, Globals::Table))
}

fn substitution(sampler: &mut Sampler) -> Result<Vec<SubstitutionPoint>> {
    let programs = BODY_SIZES.into_iter().map(idle_branch).collect::<Result<Vec<_>>>()?;
    let options = Options { console: Console::without_input(), ..Options::default() };
    let mut samples = vec![Samples::default(); 2 * programs.len()];
    for case in (0..ROUNDS).flat_map(|_| sampler.order(2 * programs.len())) {
        let run = [textbook::time_ck, textbook::time_cek][case % 2];
        // The first run is the warm-up.
        let outcome = run(&programs[case / 2], &options).and_then(|_| run(&programs[case / 2], &options))?;
        if outcome.output != b"done\n" {
            return Err(Error::input("the substitution study gave the wrong answer"));
        }
        samples[case].0.push(nanoseconds(outcome.elapsed, CALLS.into()));
    }
    let points = BODY_SIZES.into_iter().zip(samples.chunks(2));
    Ok(points
        .map(|(body_size, both)| SubstitutionPoint {
            body_size,
            ck_ns: both[0].clone(),
            cek_ns: both[1].clone(),
        })
        .collect())
}
