//! A trace, replayed on another language's runtime.
//!
//! Each design has a process of its own, since a JIT compiles a call that has seen several classes into slower code.
//! Each round starts new processes, since one can settle in a slow mode.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::{Field, Subject};
use crate::error::Result;
use crate::hosts::{Part, Replayer, Running, Source, Workshop};
use crate::measure::explain::script_under;
use crate::measure::plan::HostCase;
use crate::measure::sampler::Sampler;
use crate::results::pick::{Hosted, Replayed};
use crate::results::{Cell, RepresentationInfo, Results, Samples, Shape, StrategyInfo, WorkloadResults};
use crate::syntax::Globals;
use crate::trace::FEWEST_OPERATIONS;
use crate::workload::Kind;

/// In a round the processes take this many turns, so that a busy moment of the machine slows all alike. Each keeps its
/// best.
const TURNS: usize = 6;

/// A round takes no more turns once it has used one part in this many of the budget.
const ROUND_SHARE: u32 = 8;

/// With a short budget, a slow start of the runtime must still not be mistaken for a hang.
const LEAST_PATIENCE: Duration = Duration::from_secs(10);

pub(super) struct Replays {
    case: HostCase,
    part: Part,
    /// One for each source.
    replayers: Vec<Replayer>,
    allocated_bytes: BTreeMap<String, u64>,
    /// For each source, and last for the idle loop.
    samples: Vec<Samples>,
    workshop: Workshop,
}

impl Replays {
    pub(super) fn new(case: HostCase) -> Result<Self> {
        Ok(Self {
            part: Part::of(&case.scripts[0].1, case.budget),
            replayers: Vec::new(),
            allocated_bytes: BTreeMap::new(),
            samples: vec![Samples::default(); case.sources.len() + 1],
            workshop: Workshop::open(case.host, (case.budget / 2).max(LEAST_PATIENCE))?,
            case,
        })
    }

    /// The ranking of the sources that are `wanted`, from the same rounds as any other.
    fn workload(&self, wanted: impl Fn(&Source) -> bool) -> WorkloadResults {
        let HostCase { name, host, sources, scripts, .. } = &self.case;
        let cells = sources.iter().zip(&self.samples).filter(|(source, _)| wanted(source));
        let cells = cells.map(|(source, samples)| Cell::new(&source.name, samples.clone())).collect();
        let mut workload = WorkloadResults::new(name, "Your trace.", Kind::Program, Globals::Table, cells);
        workload.shapes = scripts.iter().map(Shape::of).collect();
        let hosted = Hosted {
            host: *host,
            runtime: self.workshop.identity.clone(),
            loop_ns: self.samples[sources.len()].least(),
            share: self.part.share,
        };
        workload.particulars.replayed = Some(Replayed {
            is_too_short: scripts[0].1.calls.len() < FEWEST_OPERATIONS,
            allocated_bytes: self.allocated_bytes.clone(),
            hosted: Some(hosted),
            ..Replayed::default()
        });
        workload
    }
}

impl Subject for Replays {
    fn title(&self) -> &str {
        &self.workshop.identity
    }

    fn prepare(&mut self, sampler: &mut Sampler) -> Result<()> {
        for source in &self.case.sources {
            sampler.tell(&format!("checking {} on {}", source.name, self.workshop.identity));
            let script = script_under(&self.case.scripts, source.design.capture());
            self.replayers.push(self.workshop.build(source, script, &self.part)?);
        }
        Ok(())
    }

    fn round(&mut self, sampler: &mut Sampler, _: Field, least: Duration) -> Result<()> {
        sampler.tell(&format!("timing round {}", self.samples[0].0.len() + 1));
        let start = Instant::now();
        let started = self.replayers.iter().map(Replayer::start).chain([self.replayers[0].start_idle()]);
        let mut processes = started.collect::<Result<Vec<Running>>>()?;
        processes.iter_mut().try_for_each(Running::warm_up)?;
        let mut best = vec![f64::INFINITY; processes.len()];
        for _ in (0..TURNS).take_while(|turn| *turn == 0 || start.elapsed() < self.case.budget / ROUND_SHARE)
        {
            for case in sampler.order(processes.len()) {
                let pass = processes[case].time(least)?;
                best[case] = best[case].min(pass.ns as f64 / self.part.share);
                if let Some((source, bytes)) = self.case.sources.get(case).zip(pass.allocated_bytes) {
                    self.allocated_bytes.insert(source.name.clone(), (bytes as f64 / self.part.share) as u64);
                }
            }
        }
        self.samples.iter_mut().zip(best).for_each(|(samples, ns)| samples.0.push(ns));
        Ok(())
    }

    fn finish(self: Box<Self>, _: &mut Sampler, results: &mut Results) -> Result<()> {
        // How envbench itself was built makes no difference to these times.
        results.host.debug_build = false;
        for Source { name, design, .. } in self.case.sources.iter().filter(|source| source.is_authors()) {
            let (name, summary, slot_indexed) =
                (name.clone(), "your own file".into(), design.needs_resolver());
            let capture = design.capture();
            results.strategies.push(StrategyInfo {
                name: name.clone(),
                representation: name.clone(),
                capture,
            });
            results.representations.push(RepresentationInfo {
                name,
                summary,
                slot_indexed,
                outside: true,
                textbook: BTreeMap::new(),
                bytes_per_binding: 0.0,
            });
        }
        let is_allowed = |source: &Source| !(self.case.by_name && source.design.needs_resolver());
        results.workloads.extend([self.workload(is_allowed), self.workload(|source| !is_allowed(source))]);
        Ok(())
    }
}
