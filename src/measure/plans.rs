//! The plan of each command.

use std::time::Duration;

use super::contender::Entry;
use super::plan::{Case, Evaluation, Extent, Extras, Plan, ProgramCase, Rounds, Stage, SweepCase, Workload};
use super::subject::sweeps;
use crate::limits::Limits;
use crate::results::Sweep;
use crate::runtime::Console;
use crate::syntax::{Globals, Source};
use crate::workload::{self, Kind};

/// Varied in style, and few enough to leave time for many rounds.
const QUICK_WORKLOADS: [&str; 6] =
    ["tak", "cpstak", "type-inference", "parser-combinators", "chart-parser", "ray-tracer"];

pub(super) const RUN_BUDGET: Duration = Duration::from_secs(if cfg!(debug_assertions) { 60 } else { 2 });

/// What a user chose. An empty list leaves the choice to the plan.
#[derive(Default)]
pub(crate) struct Choice {
    pub entries: Vec<Entry>,
    pub programs: Vec<Program>,
    pub globals: Vec<Globals>,
    pub limits: Limits,
}

pub(crate) enum Program {
    Bundled(workload::Workload),
    Own(Vec<Source>, Evaluation),
}

const EXPLAINED: Extras =
    Extras { operation_rounds: 5, replay_rounds: 5, large_value_rounds: 5, control: true, string_keys: true };

pub(crate) fn full(choice: Choice) -> Plan {
    let programs = choice.cases(
        bundled(|workload| workload.kind != Kind::Large),
        &[Globals::Table, Globals::Env],
        Extent::Whole,
        EXPLAINED,
    );
    choice.plan([Stage { cases: programs, rounds: until(17, 480) }, choice.studies(), choice.sweeps(23, 20)])
}

pub(crate) fn quick(choice: Choice) -> Plan {
    let programs = choice.cases(quick_programs(), &[Globals::Table], Extent::Whole, EXPLAINED);
    choice.plan([Stage { cases: programs, rounds: until(23, 42) }, choice.studies(), choice.sweeps(11, 18)])
}

pub(crate) fn table(choice: Choice) -> Plan {
    choice.plan([choice.sweeps(31, 20)])
}

pub(crate) fn bundled(wanted: impl Fn(&workload::Workload) -> bool) -> Vec<Program> {
    workload::all().into_iter().filter(wanted).map(Program::Bundled).collect()
}

pub(super) fn quick_programs() -> Vec<Program> {
    bundled(|workload| QUICK_WORKLOADS.contains(&workload.name))
}

/// Fewer than three rounds give no interval worth the name.
pub(super) fn until(most: usize, seconds: u64) -> Rounds {
    Rounds {
        least: 3,
        most,
        deadline: Duration::from_secs(seconds),
        leaders_from: Duration::MAX,
        warm_up: Duration::ZERO,
        sample_time: Duration::ZERO,
    }
}

fn exactly(rounds: usize) -> Rounds {
    Rounds { least: rounds, ..until(rounds, 0) }
}

impl Choice {
    pub(super) fn plan(&self, stages: impl IntoIterator<Item = Stage>) -> Plan {
        Plan { command: String::new(), entries: self.entries.clone(), stages: stages.into_iter().collect() }
    }

    pub(super) fn workload<T>(&self, name: String, summary: &str, kind: Kind, work: T) -> Workload<T> {
        let (summary, entries, globals) = (summary.into(), self.entries.clone(), Globals::Table);
        Workload {
            name,
            summary,
            kind,
            globals,
            entries,
            budget: RUN_BUDGET,
            extras: Extras { operation_rounds: 5, ..Extras::default() },
            work,
        }
    }

    /// `programs` and `globals` apply where none were chosen, and `own` to a user's program.
    pub(super) fn cases(
        &self,
        programs: Vec<Program>,
        globals: &[Globals],
        own: Extent,
        extras: Extras,
    ) -> Vec<Case> {
        let programs = if self.programs.is_empty() { &programs } else { &self.programs };
        let globals = if self.globals.is_empty() { globals } else { &self.globals };
        let (stdin, limits) = (Console::replaying_stdin(), self.limits);
        let case = |program: &Program| match program {
            Program::Bundled(workload::Workload { name, summary, kind, source, expected }) => {
                let evaluation = if *kind == Kind::Lazy { Evaluation::ByNeed } else { Evaluation::ByValue };
                let (sources, console) = (vec![source.clone()], Console::without_input());
                let work =
                    ProgramCase { sources, evaluation, console, limits, extent: Extent::Known(expected) };
                self.workload((*name).into(), summary, *kind, work)
            }
            Program::Own(sources, evaluation) => {
                let name = sources.iter().map(|source| source.name.as_str()).collect::<Vec<_>>().join(" ");
                let kind = if *evaluation == Evaluation::ByNeed { Kind::Lazy } else { Kind::Program };
                let (sources, evaluation, console) = (sources.clone(), *evaluation, stdin.clone());
                let work = ProgramCase { sources, evaluation, console, limits, extent: own };
                self.workload(name, "Your program.", kind, work)
            }
        };
        programs
            .iter()
            .flat_map(|program| {
                globals.iter().map(|mode| Case::Program(Workload { globals: *mode, extras, ..case(program) }))
            })
            .collect()
    }

    /// They belong to a run of the bundled workloads.
    fn studies(&self) -> Stage {
        let studies = self.programs.is_empty().then(|| Case::Studies(self.entries.clone()));
        Stage { cases: studies.into_iter().collect(), rounds: exactly(0) }
    }

    /// Up to 2 to the `power` bindings.
    fn sweeps(&self, rounds: usize, power: u32) -> Stage {
        let curves =
            Entry::contenders(&self.entries).flat_map(|contender| Sweep::ALL.map(|sweep| (contender, sweep)));
        let points = curves.flat_map(|(contender, sweep)| {
            sweeps::sizes(sweep, power).map(move |size| SweepCase { contender, sweep, size })
        });
        Stage { cases: vec![Case::Sweeps(points.collect())], rounds: exactly(rounds) }
    }
}
