//! Benchmarks from Rust code, with representations of your own beside the built-in ones.
//!
//! ```no_run
//! # type Mine = envbench::env::List;
//! envbench::suite::Suite::quick().with::<Mine>().run()?;
//! # Ok::<(), envbench::Error>(())
//! ```

use std::io;
use std::path::PathBuf;

use crate::env::Representation;
use crate::error::{Error, Result};
#[doc(hidden)]
pub use crate::measure::Routine;
use crate::measure::plan::Plan;
use crate::measure::plans::{self, Choice, Program};
use crate::measure::{Contender, Entry, choose, instructions};
use crate::report::Folder;
use crate::report::text::{self, Detail};

/// What `envbench bench` does: it measures, prints the answer, and writes the report.
#[must_use]
pub struct Suite {
    name: &'static str,
    build: fn(Choice) -> Plan,
    own: Vec<Contender>,
    strategies: Vec<String>,
    workloads: Vec<String>,
    out: PathBuf,
    instructions: bool,
    pub(crate) detail: Detail,
}

impl Suite {
    /// Every workload in both globals modes, which takes from a quarter to half an hour.
    pub fn full() -> Self {
        Self {
            name: "full",
            build: plans::full,
            own: Vec::new(),
            strategies: Vec::new(),
            workloads: Vec::new(),
            out: "envbench-report".into(),
            instructions: false,
            detail: Detail::Screen,
        }
    }

    /// A few workloads, in under a minute.
    pub fn quick() -> Self {
        Self { name: "quick", build: plans::quick, ..Self::full() }
    }

    /// Adds a representation. It must pass [`laws::check`](crate::env::laws::check), and have a name of its own.
    pub fn with<R: Representation>(mut self) -> Self {
        self.own.push(Contender::outsider::<R>());
        self
    }

    /// Measures only these strategies.
    pub fn strategies(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { strategies: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Measures only these workloads. Each is the name of a bundled one, the path of a Scheme file, or a
    /// folder of them. `NAME.input` beside a file is its standard input. If one of several fails, it is skipped.
    pub fn workloads(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { workloads: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Where the report goes, instead of `envbench-report`.
    pub fn out(self, folder: impl Into<PathBuf>) -> Self {
        Self { out: folder.into(), ..self }
    }

    /// Also counts instructions, which repeat exactly. This needs valgrind, and takes some minutes.
    ///
    /// Valgrind starts your program again several times, with the same arguments. Each time it runs as far as
    /// [`run`](Self::run), and ends there. So call that from `main`, with nothing slow or lasting before it.
    pub fn instructions(self) -> Self {
        Self { instructions: true, ..self }
    }

    /// Does it all.
    ///
    /// # Errors
    ///
    /// If a name is unknown, a representation breaks the laws, a workload prints the wrong output, or the report
    /// cannot be written. An earlier report is then left as it was.
    pub fn run(self) -> std::result::Result<(), Error> {
        if instructions::is_counting() {
            return instructions::serve(&self.own);
        }
        self.execute(self.plan(Choice::default())?)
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
        self.execute(Plan { command: cargo_bench_command(), ..plan })
    }

    /// [`Suite::full`] without the large heaps.
    #[doc(hidden)]
    pub fn for_cargo_bench() -> Self {
        Self { build: plans::cargo_bench, ..Self::full() }
    }

    /// Adds the strategies and workloads to `choice`.
    pub(crate) fn plan(&self, choice: Choice) -> Result<Plan> {
        let all = Contender::entries_of(Contender::builtin(), &self.own)?;
        let available_strategies = all.len();
        let choice = Choice {
            entries: self.chosen(all)?,
            programs: choose::programs(&self.workloads)?,
            instructions: self.instructions,
            ..choice
        };
        let is_own = |program: &Program| matches!(program, Program::Own { .. });
        if !choice.arguments.is_empty() && !choice.programs.iter().any(is_own) {
            return Err(Error::usage(
                "what follows `--` is for your own program: name it with --workload FILE",
            ));
        }
        Ok(Plan {
            command: format!("envbench::suite::Suite::{}()", self.name),
            available_strategies,
            ..(self.build)(choice)
        })
    }

    fn chosen(&self, mut entries: Vec<Entry>) -> Result<Vec<Entry>> {
        let known: Vec<String> = entries.iter().map(|entry| entry.strategy.to_string()).collect();
        if let Some(unknown) = self.strategies.iter().find(|name| !known.contains(name)) {
            return Err(Error::unknown("strategy", unknown, known));
        }
        entries.retain(|entry| {
            self.strategies.is_empty() || self.strategies.contains(&entry.strategy.to_string())
        });
        Ok(entries)
    }

    pub(crate) fn execute(&self, plan: Plan) -> Result<()> {
        let folder = Folder::open(&self.out)?;
        let results = plan.measure()?;
        if results.scaling.is_empty() && results.workloads.is_empty() {
            return Ok(());
        }
        // Neither may be lost because the other fails.
        let written = folder.write(&results);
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

/// `program` with those of this process's arguments that are `wanted`, quoted for a shell.
pub(crate) fn command_line(program: &str, wanted: impl Fn(&str) -> bool) -> String {
    let args =
        std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned()).filter(|arg| wanted(arg));
    args.fold(program.to_owned(), |line, arg| {
        format!("{line} {}", shlex::try_quote(&arg).unwrap_or_default())
    })
}
