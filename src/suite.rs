//! Benchmarks from Rust code, with representations of your own beside the built-in ones.
//!
//! ```no_run
//! # type Mine = envbench::env::List;
//! envbench::suite::Suite::quick().with::<Mine>().run()?;
//! # Ok::<(), envbench::Error>(())
//! ```

use std::io;
use std::path::{Path, PathBuf};

use crate::env::{Representation, laws};
use crate::error::{Error, Result};
#[doc(hidden)]
pub use crate::measure::Routine;
use crate::measure::{Contender, Effort, External, Plan};
use crate::report::{Folder, text};
use crate::syntax::Source;
use crate::workload;

type LawCheck = fn() -> std::result::Result<(), laws::Violation>;

/// What `envbench bench` does: it measures, prints the cost table and the ranking, and writes the report.
#[must_use]
pub struct Suite {
    effort: Effort,
    own: Vec<(Contender, LawCheck)>,
    strategies: Vec<String>,
    workloads: Vec<String>,
    out: PathBuf,
}

impl Suite {
    /// Every workload in both globals modes, which takes several minutes.
    pub fn full() -> Self {
        Self {
            effort: Effort::Full,
            own: Vec::new(),
            strategies: Vec::new(),
            workloads: Vec::new(),
            out: "envbench-report".into(),
        }
    }

    /// A few workloads, in under a minute.
    pub fn quick() -> Self {
        Self { effort: Effort::Quick, ..Self::full() }
    }

    /// Adds a representation. It must pass [`laws::check`], and have a name of its own.
    pub fn with<R: Representation>(mut self) -> Self {
        self.own.push((Contender::of::<R>(), laws::check::<R>));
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
        self.execute(self.plan()?, None)
    }

    /// Lets `time` drive the sweeps and whole programs, as `cargo bench` has criterion do. Its last `samples` calls
    /// of a routine are kept.
    #[doc(hidden)]
    pub fn run_with(
        self,
        samples: usize,
        time: &mut dyn FnMut(&str, &mut Routine),
    ) -> std::result::Result<(), Error> {
        let mut plan = self.plan()?;
        plan.command = command_line("cargo bench --", |arg| arg != "--bench").trim_end_matches(" --").into();
        self.execute(plan, Some(&mut External { time, samples }))
    }

    pub(crate) fn plan(&self) -> Result<Plan> {
        let mut plan = Plan::new(self.effort, &self.contenders()?);
        plan.command = format!(
            "envbench::suite::Suite::{}()",
            if self.effort == Effort::Full { "full" } else { "quick" }
        );
        if !self.strategies.is_empty() {
            plan.select(&self.strategies)?;
        }
        if self.workloads.is_empty() {
            plan.add_bundled();
            plan.studies = true;
        }
        let bundled = workload::all();
        for (_, name) in
            self.workloads.iter().enumerate().filter(|(i, name)| !self.workloads[..*i].contains(name))
        {
            match bundled.iter().find(|workload| workload.name == name) {
                Some(workload) => plan.add_workload(workload.clone()),
                None => plan.add_program(own_program(name, &bundled)?),
            }
        }
        Ok(plan)
    }

    fn contenders(&self) -> Result<Vec<Contender>> {
        let mut all = Contender::builtin();
        for (contender, check) in &self.own {
            let name = contender.info.name;
            if name.is_empty() || name.contains('+') || all.iter().any(|other| other.info.name == name) {
                return Err(Error::usage(format!(
                    "the representation `{name}` needs a name of its own, with no `+` in it"
                )));
            }
            check().map_err(|violation| Error::input(violation.to_string()))?;
            all.push(*contender);
        }
        Ok(all)
    }

    pub(crate) fn execute(&self, plan: Plan, driver: Option<&mut External>) -> Result<()> {
        let folder = Folder::open(&self.out)?;
        let results = plan.measure_with(driver)?;
        if results.scaling.is_empty() && results.workloads.is_empty() {
            return Ok(());
        }
        // Neither may be lost because the other fails.
        let (printed, written) =
            (text::write_summary(&mut io::stdout().lock(), &results), folder.write(&results));
        written?;
        let _ = io::Write::write_fmt(
            &mut io::stderr(),
            format_args!("The report is in {}\n", self.out.join("index.html").display()),
        );
        Ok(printed?)
    }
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
