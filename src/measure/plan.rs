//! What to measure, and the order in which that is done.

use std::time::{Duration, Instant};

use super::contender::{Contender, Entry};
use super::job::{Job, Program, Work};
use super::results::{
    Driver, FORMAT, FORMAT_VERSION, Host, Op, RepresentationInfo, Results, Run, StrategyInfo,
};
use super::sampler::{External, Sampler, rounded};
use super::scaling::{self, Sweeps};
use super::{SEED, prefix, studies};
use crate::env::Flat;
use crate::env::strategy::Strategy;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::runtime::Console;
use crate::syntax::{Globals, Source};
use crate::trace::{Loaded, Values};
use crate::workload::{self, Kind, Workload};

/// Varied in style, and few enough to leave time for many rounds.
const QUICK_WORKLOADS: [&str; 6] =
    ["tak", "cpstak", "type-inference", "parser-combinators", "chart-parser", "ray-tracer"];

/// For one run of a bundled workload under one strategy. A user's program also gets [`SLOWDOWN_BUDGET`].
const RUN_BUDGET: Duration = Duration::from_secs(if cfg!(debug_assertions) { 60 } else { 2 });

/// A run is given up at this many times the time of `flat`.
const SLOWDOWN_BUDGET: u32 = 30;

/// Fewer give no interval worth the name.
const MIN_ROUNDS: usize = 3;

/// Of single operations on a workload, and of the substitution study.
const SMALL_ROUNDS: usize = 5;

/// On the progress bar, one sample of a sweep counts 1, and one run of a program this much.
const RUN_WORK: u64 = 60;

/// Counting or explaining one cell takes about as long as this many runs.
const EXTRA_RUNS: u64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    Pick,
    Quick,
    Full,
}

impl Effort {
    /// Of whole programs, with the time by which all but the first [`MIN_ROUNDS`] must end.
    fn rounds(self) -> (usize, Duration) {
        match self {
            Self::Pick => (11, Duration::from_secs(20)),
            Self::Quick => (23, Duration::from_secs(51)),
            Self::Full => (17, Duration::from_secs(480)),
        }
    }

    fn sweep_rounds(self) -> usize {
        if self == Self::Full { 23 } else { 11 }
    }

    fn replay_rounds(self) -> usize {
        if self == Self::Pick { 0 } else { MIN_ROUNDS }
    }
}

/// What `pick` is asked about.
pub(crate) enum Subject {
    Bundled { lazy: bool },
    Program { sources: Vec<Source>, lazy: bool },
    Trace { name: String, loaded: Loaded, values: Values },
}

enum Item {
    Bundled(Workload),
    Own { sources: Vec<Source>, lazy: bool },
    Trace { name: String, loaded: Loaded, values: Values },
}

pub(crate) struct Plan {
    effort: Effort,
    entries: Vec<Entry>,
    items: Vec<Item>,
    pub globals: Vec<Globals>,
    pub limits: Limits,
    pub sweeps: bool,
    pub studies: bool,
    /// Recorded in the results.
    pub command: String,
}

impl Plan {
    /// The sweeps of every strategy of `contenders`, and no workload yet.
    pub(crate) fn new(effort: Effort, contenders: &[Contender]) -> Self {
        Self {
            effort,
            entries: contenders.iter().flat_map(|contender| contender.entries()).collect(),
            items: Vec::new(),
            globals: if effort == Effort::Full {
                vec![Globals::Table, Globals::Env]
            } else {
                vec![Globals::Table]
            },
            limits: Limits::default(),
            sweeps: true,
            studies: false,
            command: String::new(),
        }
    }

    pub(crate) fn for_pick(
        subject: Subject,
        strategies: &[Strategy],
        globals: Globals,
        limits: Limits,
    ) -> Self {
        let mut plan = Self {
            globals: vec![globals],
            limits,
            sweeps: false,
            ..Self::new(Effort::Pick, &Contender::builtin())
        };
        plan.entries.retain(|entry| {
            strategies.iter().any(|strategy| strategy.to_string() == entry.strategy.to_string())
        });
        match subject {
            Subject::Bundled { lazy: false } => plan.add_bundled(),
            Subject::Bundled { lazy: true } => plan
                .items
                .extend(workload::all().into_iter().filter(|w| w.kind == Kind::Lazy).map(Item::Bundled)),
            Subject::Program { sources, lazy } => plan.items.push(Item::Own { sources, lazy }),
            Subject::Trace { name, loaded, values } => plan.items.push(Item::Trace { name, loaded, values }),
        }
        plan
    }

    /// Keeps only the strategies called `names`.
    pub(crate) fn select(&mut self, names: &[String]) -> Result<()> {
        let known: Vec<String> = self.entries.iter().map(|entry| entry.strategy.to_string()).collect();
        if let Some(unknown) = names.iter().find(|name| !known.contains(name)) {
            return Err(Error::unknown("strategy", unknown, known));
        }
        self.entries.retain(|entry| names.contains(&entry.strategy.to_string()));
        Ok(())
    }

    /// Adds the bundled workloads that suit the effort.
    pub(crate) fn add_bundled(&mut self) {
        let wanted =
            |workload: &Workload| self.effort == Effort::Full || QUICK_WORKLOADS.contains(&workload.name);
        self.items.extend(workload::all().into_iter().filter(wanted).map(Item::Bundled));
    }

    pub(crate) fn add_workload(&mut self, workload: Workload) {
        self.items.push(Item::Bundled(workload));
    }

    /// Adds a user's program.
    pub(crate) fn add_program(&mut self, sources: Vec<Source>) {
        self.items.push(Item::Own { sources, lazy: false });
    }

    pub(crate) fn measure(self) -> Result<Results> {
        self.measure_with(None)
    }

    /// `external` times the sweeps and the whole programs. Whatever it skips is left out altogether.
    pub(crate) fn measure_with(mut self, mut external: Option<&mut External>) -> Result<Results> {
        let (effort, mut contenders) =
            (self.effort, self.entries.iter().map(|entry| entry.contender).collect::<Vec<_>>());
        contenders.dedup_by_key(|contender| contender.info.name);
        let sweeps = Sweeps::new(if self.sweeps { &contenders } else { &[] });
        let cells = (self.items.len() * self.globals.len() * self.entries.len()) as u64;
        let work = (sweeps.len() * effort.sweep_rounds()) as u64
            + cells * RUN_WORK * (effort.rounds().0 as u64 + 2 * EXTRA_RUNS);
        let mut sampler = Sampler::new();
        if external.is_none() {
            sampler.show_progress(work);
        }
        let mut results = self.blank_results(&contenders);
        let (mut jobs, whole) = self.jobs(&mut results.run.notes, &sampler)?;

        sampler.announce("operations against n");
        results.scaling = match &mut external {
            Some(driver) => sweeps.hand_to(driver),
            None => sweeps.sample(&mut sampler, effort.sweep_rounds()),
        };
        if let Some(driver) = &mut external {
            jobs.iter_mut().for_each(|job| job.hand_to(driver));
            results.run.driver = Driver::Criterion;
            // The studies belong to a run of everything.
            self.studies &= jobs.iter().all(|job| job.entries.len() == self.entries.len());
        }
        jobs.retain(|job| !job.entries.is_empty());
        if external.is_some() {
            sampler.show_progress(
                jobs.iter().map(|job| job.entries.len() as u64 * RUN_WORK * 2 * EXTRA_RUNS).sum(),
            );
        }
        each_job(&mut jobs, &mut sampler, "counting", EXTRA_RUNS, |job, _| job.count())?;
        // This shows which cells are over their budget. The other rounds take the time that is left at the end.
        let first_round =
            external.is_none().then(|| one_round(&mut jobs, &mut sampler, 0, false)).transpose()?;
        each_job(&mut jobs, &mut sampler, "operations of", EXTRA_RUNS, |job, sampler| {
            job.explain(sampler, SMALL_ROUNDS, effort.replay_rounds())
        })?;
        if self.studies {
            sampler.announce("space and substitution");
            results.space = studies::space(&self.entries)?;
            results.substitution = studies::substitution(&mut sampler, SMALL_ROUNDS)?;
        }
        if let Some(first_round) = first_round {
            self.later_rounds(&mut jobs, &mut sampler, first_round)?;
        }
        if let (Effort::Pick, [job]) = (effort, &mut jobs[..]) {
            results.run.notes.extend(prefix::confirm(job, whole)?);
        }
        results.workloads = jobs.into_iter().map(|job| job.results).collect();
        results.run.seconds = rounded(sampler.started.elapsed().as_secs_f64());
        Ok(results)
    }

    /// Each round goes through all the jobs, so that a noisy spell costs each cell one sample at most.
    fn later_rounds(&self, jobs: &mut [Job], sampler: &mut Sampler, mut last: Duration) -> Result<()> {
        let ((rounds, deadline), mut leaders_only) = (self.effort.rounds(), false);
        for round in 1..rounds {
            let would_end = sampler.started.elapsed() + last;
            if round >= MIN_ROUNDS && would_end > deadline {
                break;
            }
            leaders_only |= self.effort == Effort::Pick && would_end > deadline * 3 / 4;
            last = one_round(jobs, sampler, round, leaders_only)?;
        }
        Ok(())
    }

    fn jobs(
        &mut self,
        notes: &mut Vec<String>,
        sampler: &Sampler,
    ) -> Result<(Vec<Job>, Option<prefix::Whole>)> {
        let (mut jobs, mut whole, stdin) = (Vec::new(), None, Console::replaying_stdin());
        let reference = Contender::of::<Flat>().entries().next().expect("flat is a strategy");
        sampler.announce("loading");
        for item in std::mem::take(&mut self.items) {
            match item {
                Item::Bundled(Workload { name, summary, kind, source, expected }) => {
                    for globals in &self.globals {
                        let mut program = Program::load(
                            std::slice::from_ref(&source),
                            kind == Kind::Lazy,
                            *globals,
                            self.limits,
                        )?;
                        program.expected = Some(expected.into());
                        jobs.push(Job::new(
                            name,
                            summary,
                            kind,
                            *globals,
                            Work::Program(Box::new(program)),
                            &self.entries,
                            RUN_BUDGET,
                        ));
                    }
                }
                Item::Own { sources, lazy } => {
                    let name =
                        sources.iter().map(|source| source.name.as_str()).collect::<Vec<_>>().join(" ");
                    for globals in &self.globals {
                        let mut program = Program::load(&sources, lazy, *globals, self.limits)?;
                        program.console = stdin.clone();
                        let mut budget = RUN_BUDGET;
                        if self.effort == Effort::Pick {
                            whole = prefix::shorten(&mut program, &reference, &self.entries)?;
                        } else if let Ok(first) = program.run(&reference, false, Duration::MAX)? {
                            budget = budget.max(first.elapsed * SLOWDOWN_BUDGET);
                        }
                        let kind = if lazy { Kind::Lazy } else { Kind::Program };
                        jobs.push(Job::new(
                            &name,
                            "Your program.",
                            kind,
                            *globals,
                            Work::Program(Box::new(program)),
                            &self.entries,
                            budget,
                        ));
                    }
                }
                Item::Trace { name, loaded, values } => {
                    notes.extend(loaded.notes);
                    let work = Work::Trace(loaded.scripts, values);
                    jobs.push(Job::new(
                        &name,
                        "Your trace.",
                        Kind::Program,
                        self.globals[0],
                        work,
                        &self.entries,
                        RUN_BUDGET / 2,
                    ));
                }
            }
        }
        Ok((jobs, whole))
    }

    fn blank_results(&self, contenders: &[Contender]) -> Results {
        let representation = |contender: &Contender| {
            let (info, costs) = (contender.info, contender.info.costs);
            RepresentationInfo {
                name: info.name.into(),
                summary: info.summary.into(),
                slot_indexed: info.slot_indexed,
                textbook: Op::ALL
                    .into_iter()
                    .zip([costs.copy, costs.add, costs.lookup, costs.restrict])
                    .collect(),
                bytes_per_binding: scaling::bytes_per_binding(contender),
            }
        };
        let strategy = |Entry { strategy, .. }: &Entry| StrategyInfo {
            name: strategy.to_string(),
            representation: strategy.info.name.into(),
            capture: strategy.capture,
        };
        Results {
            format: FORMAT.into(),
            version: FORMAT_VERSION,
            host: Host::current(),
            run: Run { command: self.command.clone(), seed: SEED, ..Run::default() },
            representations: contenders.iter().map(representation).collect(),
            strategies: self.entries.iter().map(strategy).collect(),
            ..Results::default()
        }
    }
}

/// Returns the time that it took.
fn one_round(jobs: &mut [Job], sampler: &mut Sampler, round: usize, leaders_only: bool) -> Result<Duration> {
    let start = Instant::now();
    each_job(jobs, sampler, &format!("round {} of", round + 1), 1, |job, sampler| {
        job.round(sampler, leaders_only)
    })?;
    Ok(start.elapsed())
}

/// Does `work`, which takes about as long as `runs` runs of each cell, on every job.
fn each_job(
    jobs: &mut [Job],
    sampler: &mut Sampler,
    stage: &str,
    runs: u64,
    mut work: impl FnMut(&mut Job, &mut Sampler) -> Result<()>,
) -> Result<()> {
    for job in jobs {
        sampler.announce(&format!("{stage} {}", job.results.name));
        work(job, sampler)?;
        sampler.progress().inc(job.entries.len() as u64 * runs * RUN_WORK);
    }
    Ok(())
}
