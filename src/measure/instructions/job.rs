//! What one process under valgrind is asked to count, and how it does so.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::env::strategy::{Capture, StrategyName};
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::measure::contender::{Contender, Entry};
use crate::measure::operation::Windows;
use crate::measure::plan::Evaluation;
use crate::measure::program::Program;
use crate::measure::sampler::hundredths;
use crate::measure::synthetic::{self, Start};
use crate::meter::callgrind::Counter;
use crate::results::Sweep;
use crate::results::instructions::{CountedCell, CountedCurve, CountedPoint, CountedWorkload, Executed};
use crate::runtime::Console;
use crate::syntax::{Globals, Source};
use crate::workload::Kind;

/// Set only in a process under valgrind. It names a folder with these two files.
pub(super) const FOLDER_VARIABLE: &str = "ENVBENCH_COUNTING";
pub(super) const QUESTION: &str = "job.json";
pub(super) const ANSWER: &str = "answer.json";

/// Single operations are counted on the environments of so many first operations.
const RECORDED: usize = 40_000;

/// The sweeps go on to 2 to this power. A count shows a trie's next level at once, so they need not go as far as times.
const LARGEST_POWER: u32 = 14;

#[derive(Serialize, Deserialize)]
pub(super) enum Job {
    Program(ProgramJob),
    /// Of the representation with this name.
    Sweeps(String),
}

#[derive(Serialize, Deserialize)]
pub(super) struct ProgramJob {
    pub name: String,
    pub kind: Kind,
    pub globals: Globals,
    pub strategies: Vec<StrategyName>,
    /// The name and the text of each file.
    pub sources: Vec<(String, String)>,
    pub input: Vec<u8>,
    pub command_line: Vec<String>,
    /// Of steps and of memory.
    pub limits: (Option<u64>, u64),
    pub steps: Option<u64>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Answer {
    Program(CountedWorkload),
    Sweeps(Vec<CountedCurve>),
}

/// Whether this process was started to count, and must do nothing else.
pub(crate) fn is_counting() -> bool {
    std::env::var_os(FOLDER_VARIABLE).is_some()
}

/// Does the job of a process that [`is_counting`], and ends it. `own` are the representations from another crate.
///
/// It returns if the job needs one that is not among them, since the caller's `main` may have a later suite that has it.
pub(crate) fn serve(own: &[Contender]) -> Result<()> {
    let folder = std::env::var_os(FOLDER_VARIABLE).unwrap_or_default();
    let (question, answer) = (Path::new(&folder).join(QUESTION), Path::new(&folder).join(ANSWER));
    let bytes = fs::read(&question).map_err(|cause| Error::file("read", &question, &cause))?;
    let job: Job =
        serde_json::from_slice(&bytes).map_err(|cause| Error::file("read", &question, &cause.into()))?;
    let entries: Vec<Entry> =
        Contender::builtin().into_iter().chain(own.iter().copied()).flat_map(Contender::entries).collect();
    let find = |name: &str| entries.iter().find(|entry| entry.strategy.name() == name).copied();
    let mut counter = Counter::new(folder.as_ref());
    let counted = match &job {
        Job::Program(job) => {
            let Some(entries) = job.strategies.iter().map(|name| find(name)).collect::<Option<Vec<_>>>()
            else {
                return Ok(());
            };
            job.count(&entries, &mut counter).map(Answer::Program)
        }
        Job::Sweeps(name) => {
            let Some(entry) = find(name) else { return Ok(()) };
            stacker::grow(synthetic::DROP_STACK, || sweeps(entry.contender, &mut counter)).map(Answer::Sweeps)
        }
    };
    let text = serde_json::json!(counted.map_err(|error| error.to_string())).to_string();
    fs::write(&answer, text).map_err(|cause| Error::file("write", &answer, &cause))?;
    std::process::exit(0)
}

impl Job {
    pub(super) fn title(&self) -> String {
        match self {
            Self::Program(job) => job.name.clone(),
            Self::Sweeps(name) => format!("the sweeps of {name}"),
        }
    }
}

impl ProgramJob {
    fn count(&self, entries: &[Entry], counter: &mut Counter) -> Result<CountedWorkload> {
        let sources = Vec::from_iter(self.sources.iter().map(|(name, text)| Source::new(name, text)));
        let limits = Limits { max_steps: self.limits.0, max_memory: self.limits.1 };
        let mut program =
            Program::new(&self.name, &Evaluation::of(self.kind).load(&sources)?, self.globals, limits);
        (program.console, program.command_line) =
            (Console::with_input(self.input.clone()), self.command_line.clone());
        program.prefix = self.steps;
        let [(_, linked), (_, restricting)] = &program.record(RECORDED)?;
        let windows = [Windows::of(linked), Windows::of(restricting), Windows::of_restricts(restricting)];
        let mut cells = Vec::new();
        for entry in entries {
            program.run_between_marks(entry)?;
            let whole = counter.read()?;
            let parts: &[_] = match entry.strategy.capture {
                Capture::Linked => &[(linked, &windows[0]), (restricting, &windows[2])],
                Capture::Restrict => &[(restricting, &windows[1])],
            };
            let [mut all, mut inside] =
                [whole.all, whole.in_allocator].map(|program| Executed { program, operations: [].into() });
            for (script, windows) in parts {
                for (op, [each, each_inside]) in windows.instructions(&entry.contender, script, counter)? {
                    all.operations.insert(op, hundredths(each));
                    inside.operations.insert(op, hundredths(each_inside));
                }
            }
            cells.push(CountedCell { strategy: entry.strategy.name(), all, in_allocator: Some(inside) });
        }
        Ok(CountedWorkload {
            name: self.name.clone(),
            kind: self.kind,
            globals: self.globals,
            steps: self.steps,
            cells,
        })
    }
}

fn sweeps(contender: Contender, counter: &mut Counter) -> Result<Vec<CountedCurve>> {
    let points = Vec::from_iter(synthetic::points(contender, LARGEST_POWER));
    let curve = |points: &[(Sweep, u32)]| {
        let sweep = points[0].0;
        let point = |&(_, size): &(_, u32)| {
            let (n, m) = synthetic::n_and_m(sweep, size);
            let vars = synthetic::variables(n);
            let mut bench = Start::of(sweep).blueprint(&contender, &vars).build(&contender);
            let batch = synthetic::batch(sweep, &vars, m.unwrap_or(0));
            bench.run(&batch, 1);
            let count = counter.count(&mut || bench.run(&batch, 1))?.all;
            Ok(CountedPoint { size, instructions: hundredths(count as f64 / batch.calls() as f64) })
        };
        let points = points.iter().map(point).collect::<Result<_>>()?;
        Ok(CountedCurve { representation: contender.info.name.into(), sweep, points })
    };
    points.chunk_by(|a, b| a.0 == b.0).map(curve).collect()
}
