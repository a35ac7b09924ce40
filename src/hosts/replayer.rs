//! Building, checking and timing the replay of a trace on a host.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::design::Rule;
use super::host::Host;
use super::installed::Installed;
use super::process::{Failure, Process};
use super::program::{Kind, Program};
use super::scratch::{Backup, written_in};
use super::source::{Source, write};
use super::translate::translate;
use crate::error::{Error, Result};
use crate::interrupt::{self, Guard};
use crate::meter::has_cpu_clock;
use crate::trace::{Nesting, Written};

/// A sample is the best of so many stretches of passes. A stretch is long enough to include the collector's work,
/// and short enough to fall between the moments when a neighbour slows the core.
const STRETCH: Duration = Duration::from_millis(25);
const STRETCHES: u32 = 6;

/// An installed runtime, with a temporary folder for its replayers.
pub(crate) struct ReplayBuilder {
    host: Host,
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
    host: Host,
    patience: Duration,
}

impl ReplayBuilder {
    pub(crate) fn open(host: Host, program: Option<&Path>, patience: Duration) -> Result<Self> {
        let (_guard, installed) = (Guard::new(), Installed::find(&host.wanted, program)?);
        let unmade = |cause| Error::file("make a folder in", &std::env::temp_dir(), &cause);
        // Compilers run in other folders, so the path must not be relative.
        let folder = std::path::absolute(std::env::temp_dir())
            .and_then(|parent| tempfile::Builder::new().prefix("envbench-").tempdir_in(parent));
        Ok(Self { host, installed, backup: None, patience, folder: folder.map_err(unmade)?, made: 0, _guard })
    }

    /// Its title and version.
    pub(crate) fn identity(&self) -> &str {
        &self.installed.identity
    }

    /// Roughly how long so many designs take to get their first samples.
    pub(crate) fn start_up(&self, designs: usize) -> Duration {
        self.host.start_up * designs as u32
    }

    /// To be called before an author's code is run.
    pub(crate) fn protect(&mut self, trace: &Path) -> Result<()> {
        self.backup = Some(Backup::of(trace, self.folder.path().join("backup"))?);
        Ok(())
    }

    /// Compiles `source` for each of `traces`, the first of which must not be empty, and checks it on that. Returns
    /// `None` for a recipe that takes longer than `limit` over one pass.
    pub(crate) fn build(
        &mut self,
        source: &Source,
        traces: &[&Written],
        rule: Rule,
        limit: Duration,
    ) -> Result<Option<Vec<BuiltReplay>>> {
        let scratch = self.new_folder()?;
        let built = self.compile_and_check(source, traces, rule, limit, &scratch);
        let overwritten = self.backup.as_mut().map(Backup::restore).transpose()?.flatten();
        if !source.is_authors() || interrupt::has_come() {
            return built;
        }
        let name = &source.name;
        match (overwritten.or_else(|| written_in(&scratch)), built) {
            (Some(written), _) => Err(Error::input(format!(
                "{name} still has the recorder in it: it wrote {written} when it was tried. Recording would be most of \
                 its time, so take the tracing out of your class, and run this again. Your trace is as it was"
            ))),
            (None, Err(_)) if source.lacks_operations() => self.ask_for_wrapper(source),
            (None, built) => built,
        }
    }

    fn ask_for_wrapper<T>(&self, class: &Source) -> Result<T> {
        // These are the names that Crafting Interpreters gives the methods that a resolver needs.
        let (rule, kind, other) = match ["getAt", "ancestor"].iter().any(|method| class.has(method)) {
            true => (Rule::AsWritten, "is told by a resolver which scope to ask", "chained-hash"),
            false => (Rule::AsItRuns, "tries one scope after another, with no resolver", "resolved-hash"),
        };
        let (file, wrapper) = self.host.wrapper(rule)?;
        Err(Error::input(format!(
            "{} lacks the operations that a replay calls, such as `enter` and `close`. If it is your own class, leave \
             it as it is, and wrap it. The wrapper below is for a class that {kind}. If yours is not like that, use \
             `envbench recipe wrapper --host {} --current {other}`.\n\
             Save it beside the class as {file}, put in your own names, and give that as --current:\n\n{}",
            class.name,
            self.host.name,
            wrapper.trim_end()
        )))
    }

    fn compile_and_check(
        &mut self,
        source: &Source,
        traces: &[&Written],
        rule: Rule,
        limit: Duration,
        scratch: &Path,
    ) -> Result<Option<Vec<BuiltReplay>>> {
        let folder = self.new_folder()?;
        let has_assign = source.has("assign");
        let programs =
            traces.iter().map(|trace| translate(&Nesting::of(trace), source.design, rule, has_assign));
        let programs: Vec<_> = programs.filter(|program| !program.steps.is_empty()).collect();
        if programs.is_empty() {
            return Err(Error::input("the trace has nothing to replay: it binds and looks up no name"));
        }
        let command = (self.host.build)(source, &self.installed, &folder)?;
        let replay = |program: &Program| {
            let folder = self.new_folder()?;
            Ok(BuiltReplay {
                command: [&command[..], &[program.registers.to_string().into()]].concat(),
                sites: write(folder.join("sites"), program.sites_file(None))?,
                idle_sites: write(folder.join("idle-sites"), program.sites_file(Some(Kind::Nothing)))?,
                steps: write(folder.join("steps"), program.steps_file())?,
                title: format!("{} on {}", source.title(), self.identity()),
                scratch: scratch.into(),
                is_authors: source.is_authors(),
                installed: self.installed.clone(),
                host: self.host,
                patience: self.patience,
            })
        };
        let replays = programs.iter().map(replay).collect::<Result<Vec<_>>>()?;
        if !source.is_authors() && replays[0].outlasts(limit + self.host.start_up)? {
            return Ok(None);
        }
        self.check(&replays[0], &programs[0], &folder).map(|()| Some(replays))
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
        match self.host.changes_folder {
            true => command.env("ENVBENCH_SCRATCH", &self.scratch),
            false => command.current_dir(&self.scratch),
        };
        command.args(&self.command[1..]).args([&self.sites, &self.steps]);
        command
    }

    /// Whether one pass does, once the process has started.
    fn outlasts(&self, limit: Duration) -> Result<bool> {
        let mut process = Process::start(&mut self.command()).map_err(|failure| self.failed(failure))?;
        process.ask("0", self.patience).map_err(|failure| self.failed(failure))?;
        Ok(matches!(process.ask("1", limit), Err(Failure::Hung(..))))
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
        let warm_up = |(replay, process): (&&Self, &mut Process)| replay.warm_up(process);
        let passes = replays.iter().zip(&mut processes).map(warm_up).collect::<Result<Vec<_>>>()?;
        let mut stretches = vec![Vec::<Stretch>::new(); replays.len()];
        for turn in 0..STRETCHES {
            for (place, taken) in stretches.iter_mut().enumerate() {
                // A long pass stands for several stretches.
                if taken.iter().map(|stretch| stretch.pass.ns).sum::<f64>()
                    <= (STRETCH * turn).as_nanos() as f64
                {
                    taken.push(replays[place].ask(&mut processes[place], passes[place])?);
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
        let best = |taken: &Vec<Stretch>| {
            taken.iter().map(|stretch| stretch.pass).min_by(|a, b| a.ns.total_cmp(&b.ns))
        };
        Ok(stretches.iter().filter_map(best).collect())
    }

    /// Returns how many passes fill a stretch.
    fn warm_up(&self, process: &mut Process) -> Result<u64> {
        // This pass also waits for the process to start, so its time may say little.
        let mut ns = self.ask(process, 1)?.pass.ns;
        let (start, stretch, mut passes) = (Instant::now(), STRETCH.as_nanos() as f64, 1);
        while start.elapsed() < self.host.warm_up || ns * (passes as f64) < stretch / 2.0 {
            passes = ((stretch / ns).ceil() as u64).clamp(1, 10 * passes);
            ns = self.ask(process, passes)?.pass.ns;
        }
        Ok((stretch / ns).ceil() as u64)
    }

    fn ask(&self, process: &mut Process, passes: u64) -> Result<Stretch> {
        let ((printed, _), start) = (process.printed(), Instant::now());
        let reply =
            process.ask(&passes.to_string(), self.patience).map_err(|failure| self.failed(failure))?;
        let wall = (!has_cpu_clock()).then(|| start.elapsed());
        let pass = Pass::of(&reply, passes, wall).ok_or_else(|| self.failed(format!("replied {reply:?}")))?;
        Ok(Stretch { pass, has_printed: process.printed().0 > printed })
    }

    fn failed(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("the replay of {} {cause}", self.title))
    }
}

#[derive(Clone, Copy)]
struct Stretch {
    pass: Pass,
    has_printed: bool,
}

/// The mean of some passes.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pass {
    pub ns: f64,
    pub allocated_bytes: Option<f64>,
}

impl Pass {
    /// Where the CPU clock moves in ticks, the time by our own `wall` clock takes the place of the replayer's.
    fn of(reply: &str, passes: u64, wall: Option<Duration>) -> Option<Self> {
        let mut numbers = reply.split(' ').map(|word| word.parse::<u64>().ok());
        let cpu = numbers.next()??;
        let ns = wall.map_or(cpu, |wall| wall.as_nanos() as u64).max(1);
        let each = |total: u64| total as f64 / passes as f64;
        Some(Self { ns: each(ns), allocated_bytes: numbers.next().flatten().map(each) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coarse_cpu_clock_gives_way_to_the_wall_clock() {
        let ns = |reply, wall| Pass::of(reply, 4, wall).map(|pass| pass.ns);
        assert_eq!([ns("800 64", None), ns("0", Some(Duration::from_micros(2)))], [Some(200.0), Some(500.0)]);
    }
}
