//! The plan of each command.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::contender::Entry;
use super::plan::{Case, Evaluation, Extent, Extras, Plan, ProgramCase, Rounds, Stage, SweepCase};
use super::{stdin, synthetic};
use crate::env::strategy::CLASSIC;
use crate::limits::Limits;
use crate::runtime::Console;
use crate::statistics::FEWEST_ROUNDS;
use crate::syntax::{Globals, Source};
use crate::workload::{self, Kind};

/// Varied in style, and few enough to leave time for many rounds.
const QUICK_WORKLOADS: [&str; 6] =
    ["tak", "cpstak", "type-inference", "parser-combinators", "chart-parser", "ray-tracer"];

/// One for each situation that those leave out. They are only timed.
const QUICK_SAMPLES: [(&str, Globals); 2] = [("packages", Globals::Table), ("type-inference", Globals::Env)];

/// What one run of every strategy may take on all of a user's programs, and the least for each of them.
const QUICK_ROUND: Duration = Duration::from_secs(3);
const LEAST_QUICK_ROUND: Duration = Duration::from_millis(250);

/// The built-in strategies whose time is plotted against live bytes.
const GROWTH_STRATEGIES: [&str; 8] =
    ["list", "vector", "vector+restrict", "flat", "frames", "frames+restrict", "chained-vector", "contexts"];

/// Large heaps take seconds a run. Unless they are asked for by name, they have only these beside those.
const LARGE_HEAP_STRATEGIES: [&str; 2] = ["mut-hash", "chained-hash"];

/// In a full run, so many first operations of each workload are recorded.
const RECORDED: usize = 200_000;

/// Enough for a time of its own, and not only for a ratio.
const FEW_ROUNDS: usize = FEWEST_ROUNDS + 1;

/// A run of a bundled workload is stopped after this long.
const RUN_BUDGET: Duration = Duration::from_secs(2);

/// What a user chose. An empty list leaves the choice to the plan.
#[derive(Default)]
pub(crate) struct Choice {
    pub entries: Vec<Entry>,
    pub programs: Vec<Program>,
    pub globals: Vec<Globals>,
    pub limits: Limits,
    /// For the command line of each of a user's programs.
    pub arguments: Vec<String>,
    /// Also counts instructions.
    pub instructions: bool,
}

pub(crate) enum Program {
    Bundled(workload::Workload),
    /// Without `input`, it reads this process's standard input.
    Own {
        sources: Vec<Source>,
        evaluation: Evaluation,
        input: Option<Vec<u8>>,
    },
}

pub(crate) fn full(choice: Choice) -> Plan {
    let programs = Stage { cases: choice.every_small_heap(), rounds: rounds(7..=17, 540) };
    let (sweeps, crossover) = (choice.sweeps(20, rounds(11..=23, 575)), choice.crossover(&|_| true, 7));
    choice.plan(
        ordinary_programs(),
        [programs, choice.studies(), sweeps, crossover, choice.growth(), choice.large_heaps()],
    )
}

/// Without the large heaps, and with fewer rounds, since criterion takes its share of the time.
pub(crate) fn cargo_bench(choice: Choice) -> Plan {
    let programs = Stage { cases: choice.every_small_heap(), rounds: rounds(FEW_ROUNDS..=17, 330) };
    let sweeps = choice.sweeps(20, rounds(11..=23, 360));
    let crossover = choice.crossover(&|name| CLASSIC.contains(&name), 5);
    choice.plan(ordinary_programs(), [programs, choice.studies(), sweeps, crossover])
}

pub(crate) fn quick(choice: Choice) -> Plan {
    // The time is shared among a user's programs.
    let count = choice.programs.len().max(1);
    let own = Extent::Start((QUICK_ROUND / count as u32).max(LEAST_QUICK_ROUND));
    let recorded = 80_000 * QUICK_WORKLOADS.len() / count.max(QUICK_WORKLOADS.len());
    let mut cases = choice.small_heaps(quick_programs(), &[Globals::Table], own, recorded);
    let samples =
        QUICK_SAMPLES.into_iter().filter(|_| choice.programs.is_empty() && choice.globals.is_empty());
    let samples = samples.flat_map(|(name, globals)| {
        choice.cases(bundled(|workload| workload.name == name), &[globals], Extent::Whole, Extras::default())
    });
    cases.extend(samples.map(Case::Program));
    let programs = Stage { cases, rounds: rounds(FEW_ROUNDS..=23, 42) };
    let stages = [programs, choice.studies(), choice.sweeps(18, rounds(5..=19, 52))];
    choice.plan(
        quick_programs(),
        stages.into_iter().chain((!choice.programs.is_empty()).then(|| choice.large_heaps())),
    )
}

/// What the cost table rests on, in times or else in instructions.
pub(crate) fn table(choice: Choice) -> Plan {
    let extras = Extras { recorded: RECORDED, rounds: usize::MAX, ..Extras::default() };
    let cases = choice.cases(ordinary_programs(), &[Globals::Table], Extent::Whole, extras);
    let cases = cases.into_iter().map(Case::Program).collect();
    let timed = [Stage { cases, rounds: rounds(FEW_ROUNDS..=11, 55) }, choice.sweeps(20, rounds(7..=23, 80))];
    choice.plan(ordinary_programs(), timed.into_iter().filter(|_| !choice.instructions))
}

/// What the cost table and the advice rest on.
pub(crate) fn reproduce(choice: Choice) -> Plan {
    let extras = Extras { recorded: RECORDED, rounds: FEW_ROUNDS, large_values: true, string_keys: false };
    let cases = choice.cases(Vec::new(), &[Globals::Table], Extent::Whole, extras);
    let cases = cases.into_iter().filter(|_| !choice.programs.is_empty()).map(Case::Program).collect();
    choice.plan(
        Vec::new(),
        [Stage { cases, rounds: rounds(5..=13, 65) }, choice.sweeps(20, rounds(7..=23, 80))],
    )
}

pub(crate) fn bundled(wanted: impl Fn(&workload::Workload) -> bool) -> Vec<Program> {
    workload::all().into_iter().filter(wanted).map(Program::Bundled).collect()
}

/// Those of the cost table and the main ranking.
fn ordinary_programs() -> Vec<Program> {
    bundled(|workload| matches!(workload.kind, Kind::Classic | Kind::Program))
}

pub(crate) fn quick_programs() -> Vec<Program> {
    bundled(|workload| QUICK_WORKLOADS.contains(&workload.name))
}

/// As many as end within so many `seconds` of the plan's start. A slow machine takes longer, and has the fewest.
fn rounds(range: RangeInclusive<usize>, seconds: u64) -> Rounds {
    let (least, most) = range.into_inner();
    Rounds { least, most, deadline: Duration::from_secs(seconds), sample_time: Duration::ZERO }
}

fn exactly(count: usize) -> Rounds {
    rounds(count..=count, 0)
}

impl Choice {
    /// `counted` are the programs whose instructions are counted, if that is asked for and none were chosen.
    fn plan(&self, counted: Vec<Program>, stages: impl IntoIterator<Item = Stage>) -> Plan {
        let available_strategies = self.entries.len();
        Plan {
            command: String::new(),
            entries: self.entries.clone(),
            available_strategies,
            stages: stages.into_iter().collect(),
            counted: self
                .instructions
                .then(|| self.cases(counted, &[Globals::Table], Extent::Whole, Extras::default())),
        }
    }

    /// `programs` and `globals` apply where none were chosen, and `own` to a user's program.
    pub(crate) fn cases(
        &self,
        programs: Vec<Program>,
        globals: &[Globals],
        own: Extent,
        extras: Extras,
    ) -> Vec<ProgramCase> {
        let programs = if self.programs.is_empty() { &programs } else { &self.programs };
        let globals = if self.globals.is_empty() { globals } else { &self.globals };
        let case = |program: &Program| match program {
            Program::Bundled(workload::Workload { name, summary, kind, source, expected }) => ProgramCase {
                extent: Extent::Known(expected),
                ..self.case(name, summary, *kind, std::slice::from_ref(source))
            },
            Program::Own { sources, evaluation, input } => {
                let name = sources.iter().map(|source| source.name.as_str()).collect::<Vec<_>>().join(" ");
                let kind = if *evaluation == Evaluation::ByNeed { Kind::Lazy } else { Kind::Program };
                let mut case = self.case(&name, "Your program.", kind, sources);
                case.command_line.extend(self.arguments.clone());
                case.is_optional = programs.len() > 1;
                let stdin = || stdin::console(name, case.patience(), case.lacks_input.clone());
                ProgramCase {
                    console: input.clone().map_or_else(stdin, Console::with_input),
                    input: input.clone(),
                    extent: own,
                    ..case
                }
            }
        };
        let in_each_mode =
            |program| globals.iter().map(move |mode| ProgramCase { globals: *mode, extras, ..case(program) });
        programs.iter().flat_map(in_each_mode).collect()
    }

    fn case(&self, name: &str, summary: &str, kind: Kind, sources: &[Source]) -> ProgramCase {
        ProgramCase {
            name: name.into(),
            summary: summary.into(),
            kind,
            globals: Globals::Table,
            entries: self.entries.clone(),
            budget: RUN_BUDGET,
            extras: Extras::default(),
            is_optional: false,
            sources: sources.into(),
            evaluation: Evaluation::of(kind),
            console: Console::without_input(),
            input: Some(Vec::new()),
            lacks_input: Default::default(),
            command_line: sources.last().map(|source| source.name.clone()).into_iter().collect(),
            limits: self.limits,
            extent: Extent::Whole,
        }
    }

    fn every_small_heap(&self) -> Vec<Case> {
        self.small_heaps(bundled(|_| true), &[Globals::Table, Globals::Env], Extent::Whole, RECORDED)
    }

    /// The ordinary programs, in the first globals mode, give the cost table and the steps. Only they have string keys,
    /// large values, and their operations in every round.
    fn small_heaps(
        &self,
        programs: Vec<Program>,
        globals: &[Globals],
        own: Extent,
        recorded: usize,
    ) -> Vec<Case> {
        let extras = Extras { recorded, rounds: FEW_ROUNDS, ..Extras::default() };
        let first = self.globals.first().or(globals.first());
        let mut cases = self.cases(programs, globals, own, extras);
        cases.retain(|case| case.kind != Kind::Large);
        for ProgramCase { kind, globals, extras, .. } in &mut cases {
            if matches!(kind, Kind::Classic | Kind::Program) && Some(&*globals) == first {
                *extras = Extras { recorded, rounds: usize::MAX, large_values: true, string_keys: true };
            }
        }
        cases.into_iter().map(Case::Program).collect()
    }

    /// In a stage of their own and last, since they leave the allocator's free lists scattered.
    fn large_heaps(&self) -> Stage {
        let mut cases = self.cases(bundled(|_| true), &[Globals::Table], Extent::Whole, Extras::default());
        cases.retain(|case| case.kind == Kind::Large);
        let usual = [&GROWTH_STRATEGIES[..], &LARGE_HEAP_STRATEGIES].concat();
        for ProgramCase { budget, entries, .. } in &mut cases {
            *budget *= 2;
            if self.programs.is_empty() && entries.len() > usual.len() {
                *entries = self.among(&usual);
            }
        }
        let count = if self.programs.is_empty() { FEWEST_ROUNDS } else { FEW_ROUNDS };
        Stage { cases: cases.into_iter().map(Case::Program).collect(), rounds: exactly(count) }
    }

    /// The entries with these names, and those from outside.
    fn among(&self, names: &[&str]) -> Vec<Entry> {
        let is_wanted =
            |entry: &&Entry| entry.contender.is_outside() || names.contains(&&*entry.strategy.to_string());
        self.entries.iter().filter(is_wanted).copied().collect()
    }

    fn growth(&self) -> Stage {
        let program = workload::growth_program();
        let is_chosen =
            |chosen: &Program| matches!(chosen, Program::Bundled(workload) if workload.name == program.name);
        let entries = self.among(&GROWTH_STRATEGIES);
        let case = |(size, source): &(u64, Source)| {
            let name = format!("{} at size {size}", program.name);
            let case = self.case(&name, program.summary, Kind::Large, std::slice::from_ref(source));
            Case::Growth(ProgramCase { entries: entries.clone(), ..case })
        };
        let is_wanted =
            !entries.is_empty() && (self.programs.is_empty() || self.programs.iter().any(is_chosen));
        let cases = program.sizes.iter().filter(|_| is_wanted).map(case).collect();
        Stage { cases, rounds: Rounds { sample_time: Duration::from_millis(10), ..exactly(FEWEST_ROUNDS) } }
    }

    /// They belong to a run of the bundled workloads.
    fn studies(&self) -> Stage {
        let studies = self.programs.is_empty().then(|| Case::Studies(self.entries.clone()));
        Stage { cases: studies.into_iter().collect(), rounds: exactly(0) }
    }

    /// It belongs to a run of the bundled workloads, and has the `wanted` representations and those from outside.
    fn crossover(&self, wanted: &dyn Fn(&str) -> bool, rounds: usize) -> Stage {
        let is_wanted = |entry: &&Entry| {
            let name = entry.strategy.name();
            name.is_table_row() && (entry.contender.is_outside() || wanted(&name))
        };
        let entries: Vec<Entry> = self.entries.iter().filter(is_wanted).copied().collect();
        let study = (self.programs.is_empty() && !entries.is_empty()).then_some(Case::Crossover(entries));
        Stage { cases: study.into_iter().collect(), rounds: exactly(rounds) }
    }

    /// Up to 2 to the `power` bindings.
    fn sweeps(&self, power: u32, rounds: Rounds) -> Stage {
        let points = Entry::contenders(&self.entries).flat_map(|contender| {
            synthetic::points(contender, power).map(move |(sweep, size)| SweepCase { contender, sweep, size })
        });
        Stage { cases: vec![Case::Sweeps(points.collect())], rounds }
    }
}
