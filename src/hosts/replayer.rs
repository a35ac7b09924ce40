//! Building, checking and timing the replay of a trace on a host.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::design::{Convention, Design, Rule};
use super::host::{Host, Runtime, Source, write};
use super::installed::Installed;
use super::interface_1;
use super::process::{Failure, Process};
use super::program::{Kind, Program};
use super::scratch::{Backup, written_in};
use super::translate::translate;
use crate::error::{Error, Result};
use crate::interrupt::{self, Guard};
use crate::trace::{Nesting, Written};

/// A sample is the best of so many stretches of passes. A stretch is long enough to include the collector's work,
/// and short enough to fall between the moments when a neighbour slows the core.
const STRETCH: Duration = Duration::from_millis(25);
const STRETCHES: u32 = 6;

/// An installed runtime, with a temporary folder for its replayers.
pub(crate) struct ReplayBuilder {
    runtime: Runtime,
    installed: Installed,
    backup: Option<Backup>,
    /// A replayer that takes longer than this over one pass is taken to hang.
    patience: Duration,
    folder: TempDir,
    made: usize,
    /// Last, so that Ctrl-C takes its effect only when the folder is gone.
    _guard: Guard,
}

/// One source and one trace, ready to run.
#[derive(Clone)]
pub(crate) struct BuiltReplay {
    /// Without the files of sites and steps.
    command: Vec<OsString>,
    sites: OsString,
    /// The same sites, doing nothing.
    idle_sites: OsString,
    steps: OsString,
    /// The empty folder in which it runs, so that a recorder that was left in cannot replace the trace.
    scratch: PathBuf,
    title: String,
    is_authors: bool,
    installed: Installed,
    runtime: Runtime,
    patience: Duration,
}

impl ReplayBuilder {
    pub(crate) fn open(host: Host, program: Option<&Path>, patience: Duration) -> Result<Self> {
        let runtime = host.runtime.ok_or_else(|| Error::usage("Rust needs no replayer"))?;
        let (_guard, installed) = (Guard::new(), Installed::find(&runtime.wanted, program)?);
        let unmade = |cause| Error::file("make a folder in", &std::env::temp_dir(), &cause);
        // Compilers run in other folders, so the path must not be relative.
        let folder = std::path::absolute(std::env::temp_dir())
            .and_then(|parent| tempfile::Builder::new().prefix("envbench-").tempdir_in(parent));
        Ok(Self {
            runtime,
            installed,
            backup: None,
            patience,
            folder: folder.map_err(unmade)?,
            made: 0,
            _guard,
        })
    }

    /// Its title and version.
    pub(crate) fn identity(&self) -> &str {
        &self.installed.identity
    }

    /// Roughly how long so many designs take to get their first samples.
    pub(crate) fn start_up(&self, designs: usize) -> Duration {
        self.runtime.start_up * designs as u32
    }

    /// To be called before an author's code is run.
    pub(crate) fn protect(&mut self, trace: &Path) -> Result<()> {
        self.backup = Some(Backup::of(trace, self.folder.path().join("backup"))?);
        Ok(())
    }

    /// Compiles `source` for each of `traces`, the first of which must not be empty, and checks it on that.
    pub(crate) fn build(
        &mut self,
        source: &Source,
        traces: &[&Written],
        rule: Rule,
    ) -> Result<Vec<BuiltReplay>> {
        let scratch = self.new_folder()?;
        let built = self.compile_and_check(source, traces, rule, &scratch);
        let overwritten = self.backup.as_mut().map(Backup::restore).transpose()?.flatten();
        if !source.is_authors() || interrupt::has_come() {
            return built;
        }
        let (name, (file, wrapper)) = (&source.name, self.runtime.wrapper);
        match (overwritten.or_else(|| written_in(&scratch)), built) {
            (Some(written), _) => Err(Error::input(format!(
                "{name} still has the recorder in it: it wrote {written} when it was tried. Recording would be most of \
                 its time, so take the tracing out of your class, and run this again. Your trace is as it was"
            ))),
            (None, Err(_)) if source.lacks_operations() => Err(Error::input(format!(
                "{name} lacks the operations that a replay calls, such as `enter` and `close`. If it is your own class, \
                 leave it as it is. Save this beside it as {file}, put in your own names, and give that as --current:\n\n{}",
                wrapper.trim_end()
            ))),
            (None, built) => built,
        }
    }

    fn compile_and_check(
        &mut self,
        source: &Source,
        traces: &[&Written],
        rule: Rule,
        scratch: &Path,
    ) -> Result<Vec<BuiltReplay>> {
        let folder = self.new_folder()?;
        let programs = traces.iter().map(|trace| match source.convention() {
            Convention::Names1 | Convention::Frames1 | Convention::Flat1
                if source.design != Design::ChainedHash =>
            {
                interface_1::translate(&trace.script(source.design.capture()), source.design)
            }
            convention => translate(&Nesting::of(trace), source.design, convention, rule),
        });
        let programs: Vec<_> = programs.filter(|program| !program.steps.is_empty()).collect();
        if programs.is_empty() {
            return Err(Error::input("the trace has nothing to replay: it binds and looks up no name"));
        }
        let command = (self.runtime.build)(source, &self.installed, &folder)?;
        let replay = |program: &Program| {
            let (folder, arguments) = (
                self.new_folder()?,
                [source.convention().name().into(), program.registers.to_string().into()],
            );
            Ok(BuiltReplay {
                command: [&command[..], &arguments].concat(),
                sites: write(folder.join("sites"), program.sites_file(None))?,
                idle_sites: write(folder.join("idle-sites"), program.sites_file(Some(Kind::Nothing)))?,
                steps: write(folder.join("steps"), program.steps_file())?,
                title: format!("{} on {}", source.title(), self.identity()),
                scratch: scratch.into(),
                is_authors: source.is_authors(),
                installed: self.installed.clone(),
                runtime: self.runtime,
                patience: self.patience,
            })
        };
        let replays = programs.iter().map(replay).collect::<Result<Vec<_>>>()?;
        self.check(&replays[0], &programs[0], &folder)?;
        Ok(replays)
    }

    fn new_folder(&mut self) -> Result<PathBuf> {
        self.made += 1;
        let folder = self.folder.path().join(self.made.to_string());
        std::fs::create_dir(&folder).map_err(|cause| Error::file("make", &folder, &cause)).map(|()| folder)
    }

    /// That each lookup finds the right binding.
    fn check(&self, replayer: &BuiltReplay, program: &Program, folder: &Path) -> Result<()> {
        let path = folder.join("answers");
        let ending = Process::run(replayer.command().arg(&path), self.patience);
        // There is no file if the source could not even be loaded.
        let answers = std::fs::read(path).ok();
        let mistake = answers.as_ref().and_then(|answers| program.first_mistake(answers));
        let unanswered = answers.as_ref().and_then(|answers| program.first_unanswered(answers));
        let place = unanswered.as_ref().map_or(String::new(), |operation| format!(", in {operation},"));
        let title = &replayer.title;
        Err(Error::input(match (mistake, ending) {
            (Some(mistake), _) => format!("{title} gives a wrong answer: {mistake}"),
            (None, Err(failure @ Failure::Ended(..))) => format!("the replay of {title}{place} {failure}"),
            (None, Err(failure)) => format!("the replay of {title} {failure}"),
            (None, Ok(_)) if answers.is_some() && unanswered.is_none() => return Ok(()),
            (None, Ok(said)) => format!("the replay of {title}{place} ended too soon\n{said}"),
        }))
    }
}

impl BuiltReplay {
    fn command(&self) -> Command {
        let mut command = self.installed.tool(self.command[0].as_ref());
        match self.runtime.changes_folder {
            true => command.env("ENVBENCH_SCRATCH", &self.scratch),
            false => command.current_dir(&self.scratch),
        };
        command.args(&self.command[1..]).args([&self.sites, &self.steps]);
        command
    }

    /// The same steps, doing nothing for each, which times the replayer's own loop.
    pub(crate) fn idle(&self) -> Self {
        Self { sites: self.idle_sites.clone(), ..self.clone() }
    }

    /// One sample of each, in new processes. They run one at a time, a stretch each, so that all meet the same moments.
    pub(crate) fn time_together(replays: &[&Self]) -> Result<Vec<Pass>> {
        let start =
            |replay: &&Self| Process::start(&mut replay.command()).map_err(|failure| replay.failed(failure));
        let mut processes = replays.iter().map(start).collect::<Result<Vec<_>>>()?;
        for (replay, process) in replays.iter().zip(&mut processes) {
            replay.ask(process, replay.runtime.warm_up)?;
        }
        let mut stretches = vec![Vec::<Stretch>::new(); replays.len()];
        for turn in 0..STRETCHES {
            for ((replay, process), taken) in replays.iter().zip(&mut processes).zip(&mut stretches) {
                // A long pass stands for several stretches.
                if taken.iter().map(|stretch| stretch.pass.ns).sum::<f64>()
                    <= (STRETCH * turn).as_nanos() as f64
                {
                    taken.push(replay.ask(process, STRETCH)?);
                }
            }
        }
        for ((replay, process), taken) in replays.iter().zip(&processes).zip(&stretches) {
            // A runtime may warn of something once, but only the code that is timed prints in every stretch.
            if replay.is_authors && taken.iter().all(|stretch| stretch.has_printed) {
                let (_, line) = process.printed();
                return Err(replay.failed(format!("prints while it is timed, which would be most of its time. Take out what prints this:\n  {line}")));
            }
        }
        let sample = |taken: &Vec<Stretch>| {
            let best = taken.iter().map(|stretch| stretch.pass.ns).fold(f64::INFINITY, f64::min);
            let others =
                taken.iter().map(|stretch| stretch.other_threads_ns).sum::<f64>() / taken.len() as f64;
            Pass { ns: best + others.max(0.0), ..taken[0].pass }
        };
        Ok(stretches.iter().map(sample).collect())
    }

    fn ask(&self, process: &mut Process, least: Duration) -> Result<Stretch> {
        let (printed, _) = process.printed();
        let reply = process
            .ask(&least.as_nanos().to_string(), self.patience)
            .map_err(|failure| self.failed(failure))?;
        let mut numbers = reply.split(' ').map(|word| word.parse::<i64>().ok().map(|number| number as f64));
        let ns = numbers.next().flatten().ok_or_else(|| self.failed(format!("replied {reply:?}")))?;
        let pass = Pass { ns, allocated_bytes: numbers.next().flatten() };
        Ok(Stretch {
            pass,
            other_threads_ns: numbers.next().flatten().unwrap_or(0.0),
            has_printed: process.printed().0 > printed,
        })
    }

    fn failed(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("the replay of {} {cause}", self.title))
    }
}

#[derive(Clone, Copy)]
struct Stretch {
    pass: Pass,
    /// What `pass` leaves out. One reading is too coarse to mean much, and may even be negative.
    other_threads_ns: f64,
    has_printed: bool,
}

/// The mean of some passes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pass {
    pub ns: f64,
    pub allocated_bytes: Option<f64>,
}
