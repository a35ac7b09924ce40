//! Benchmarks from Rust code, with representations of your own beside the built-in ones.
//!
//! ```no_run
//! # type Mine = envbench::env::List;
//! envbench::suite::Suite::quick().with::<Mine>().run()?;
//! # Ok::<(), envbench::Error>(())
//! ```

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::env::parts::key::AsIs;
use crate::env::{Representation, laws};
use crate::error::{Error, Result};
#[doc(hidden)]
pub use crate::measure::Routine;
use crate::measure::plan::{Evaluation, Plan, Stage};
use crate::measure::plans::{self, Choice, Program};
use crate::measure::{Contender, Entry};
use crate::report::Folder;
use crate::report::text::{self, Detail};
use crate::results::Results;
use crate::syntax::Source;
use crate::workload;

type LawCheck = fn() -> std::result::Result<(), laws::Violation>;

/// What `envbench bench` does: it measures, prints the answer, and writes the report.
#[must_use]
pub struct Suite {
    name: &'static str,
    build: fn(Choice) -> Plan,
    own: Vec<(Contender, LawCheck)>,
    strategies: Vec<String>,
    workloads: Vec<String>,
    out: PathBuf,
    pub(crate) detail: Detail,
}

/// What criterion's flags ask of the sampler. For `cargo bench` alone: no part of the library's interface.
#[doc(hidden)]
#[derive(Default)]
#[non_exhaustive]
pub struct Pace {
    pub rounds: Option<usize>,
    pub warm_up: Duration,
    /// Of all the samples of one case together.
    pub time: Duration,
}

impl Suite {
    /// Every workload in both globals modes, which takes up to a quarter of an hour.
    pub fn full() -> Self {
        Self {
            name: "full",
            build: plans::full,
            own: Vec::new(),
            strategies: Vec::new(),
            workloads: Vec::new(),
            out: "envbench-report".into(),
            detail: Detail::Screen,
        }
    }

    /// A few workloads, in under a minute.
    pub fn quick() -> Self {
        Self { name: "quick", build: plans::quick, ..Self::full() }
    }

    /// Adds a representation. It must pass [`laws::check`], and have a name of its own: only a built-in one newer
    /// than the first release gives way to it.
    pub fn with<R: Representation>(mut self) -> Self {
        self.own.push((Contender::of::<AsIs<R>>(), laws::check::<R>));
        self
    }

    /// Measures only these strategies.
    pub fn strategies(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { strategies: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Measures only these workloads. Each is the name of a bundled one, or the path of a Scheme file.
    pub fn workloads(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { workloads: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Where the report goes, instead of `envbench-report`.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: folder.into(), ..self }
    }

    /// Does it all.
    ///
    /// # Errors
    ///
    /// If a name is unknown, a representation breaks the laws, a workload prints the wrong output, or the report
    /// cannot be written. An earlier report is then left as it was.
    pub fn run(self) -> std::result::Result<(), Error> {
        self.execute(self.plan(Choice::default())?, |_| ())
    }

    /// Offers `time` the sweeps and whole programs, and then measures those that it called `samples` times or more.
    #[doc(hidden)]
    pub fn run_with(
        self,
        samples: usize,
        time: &mut dyn FnMut(&str, &mut Routine),
    ) -> std::result::Result<(), Error> {
        let mut plan = self.plan(Choice::default())?;
        plan.offer(samples, time);
        self.execute(Plan { command: cargo_bench_command(), ..plan }, |_| ())
    }

    /// [`Suite::full`] without the large heaps.
    #[doc(hidden)]
    pub fn for_cargo_bench() -> Self {
        Self { build: plans::cargo_bench, ..Self::full() }
    }

    /// Measures the cases that are `wanted`, and shows `receive` the nanoseconds of each before it prints.
    #[doc(hidden)]
    pub fn run_paced(
        self,
        pace: &Pace,
        wanted: &dyn Fn(&str) -> bool,
        receive: &mut dyn FnMut(&str, &[f64]),
    ) -> std::result::Result<(), Error> {
        let mut plan = Plan { command: cargo_bench_command(), ..self.plan(Choice::default())? };
        plan.retain(|name, _, _| wanted(name));
        for Stage { rounds, .. } in &mut plan.stages {
            (rounds.least, rounds.most) =
                pace.rounds.map_or((rounds.least, rounds.most), |exactly| (exactly, exactly));
            (rounds.warm_up, rounds.sample_time) =
                (pace.warm_up, pace.time.div_f64(rounds.most.max(1) as f64));
        }
        self.execute(plan, |results| results.cases().for_each(|(name, ns)| receive(&name, &ns.0)))
    }

    /// Adds the strategies and workloads to `choice`.
    pub(crate) fn plan(&self, choice: Choice) -> Result<Plan> {
        let bundled = workload::all();
        let names =
            self.workloads.iter().enumerate().filter(|(i, name)| !self.workloads[..*i].contains(name));
        let program =
            |(_, name): (usize, &String)| match bundled.iter().find(|workload| workload.name == name) {
                Some(workload) => Ok(Program::Bundled(workload.clone())),
                None => Ok(Program::Own(own_program(name, &bundled)?, Evaluation::ByValue)),
            };
        let choice = Choice {
            entries: self.entries()?,
            programs: names.map(program).collect::<Result<_>>()?,
            ..choice
        };
        Ok(Plan { command: format!("envbench::suite::Suite::{}()", self.name), ..(self.build)(choice) })
    }

    fn entries(&self) -> Result<Vec<Entry>> {
        let contenders = Contender::beside_builtin(self.own.iter().map(|(contender, _)| *contender))?;
        self.own
            .iter()
            .try_for_each(|(_, check)| check())
            .map_err(|violation| Error::input(violation.to_string()))?;
        let mut entries: Vec<Entry> = contenders.into_iter().flat_map(Contender::entries).collect();
        let known: Vec<String> = entries.iter().map(|entry| entry.strategy.to_string()).collect();
        if let Some(unknown) = self.strategies.iter().find(|name| !known.contains(name)) {
            return Err(Error::unknown("strategy", unknown, known));
        }
        entries.retain(|entry| {
            self.strategies.is_empty() || self.strategies.contains(&entry.strategy.to_string())
        });
        Ok(entries)
    }

    /// `inspect` comes after the report is written, and before the summary.
    pub(crate) fn execute(&self, plan: Plan, inspect: impl FnOnce(&Results)) -> Result<()> {
        let folder = Folder::open(&self.out)?;
        let results = plan.measure()?;
        if results.scaling.is_empty() && results.workloads.is_empty() {
            return Ok(());
        }
        // Neither may be lost because the other fails.
        let written = folder.write(&results);
        inspect(&results);
        let printed = text::write_summary(&mut anstream::stdout().lock(), &results, self.detail);
        written?;
        let _ = io::Write::write_fmt(
            &mut io::stderr(),
            format_args!("The report is in {}\n", self.out.join("index.html").display()),
        );
        Ok(printed?)
    }
}

fn cargo_bench_command() -> String {
    command_line("cargo bench --", |arg| arg != "--bench").trim_end_matches(" --").into()
}

/// One file, or several joined by `+` that make one program.
fn own_program(name: &str, bundled: &[workload::Workload]) -> Result<Vec<Source>> {
    let paths: Vec<&Path> =
        if Path::new(name).exists() { vec![name.as_ref()] } else { name.split('+').map(Path::new).collect() };
    if !name.contains(['/', '\\', '.']) && !paths[0].exists() {
        return Err(Error::unknown("workload", name, bundled.iter().map(|workload| workload.name)));
    }
    paths.into_iter().map(Source::read).collect()
}

/// `program` with those of this process's arguments that are `wanted`, quoted for a shell.
pub(crate) fn command_line(program: &str, wanted: impl Fn(&str) -> bool) -> String {
    let args =
        std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned()).filter(|arg| wanted(arg));
    args.fold(program.to_owned(), |line, arg| {
        match arg.contains(|c: char| !c.is_alphanumeric() && !"-_./,+=:".contains(c)) {
            true => format!("{line} '{}'", arg.replace('\'', "'\\''")),
            false => format!("{line} {arg}"),
        }
    })
}
