//! Building, checking and timing the replay of a trace on a host.

use std::ffi::OsString;
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::excerpt::Excerpt;
use super::host::{Host, Runtime, Source, write};
use super::interrupt::Guard;
use super::process::{Failure, Process};
use super::program::Kind;
use super::translate::translate;
use crate::error::{Error, Result};
use crate::trace::Script;

/// A sample is long enough to include the collector's work, and for Java's CPU clock, which ticks every 10 ms.
const SAMPLE: Duration = Duration::from_millis(200);

/// An installed runtime, with a temporary folder for its replayers.
pub(crate) struct ReplayBuilder {
    runtime: Runtime,
    /// Its title and version.
    pub identity: String,
    /// A replayer that takes longer than this over one pass is taken to hang.
    patience: Duration,
    folder: TempDir,
    made: usize,
    /// Last, so that Ctrl-C takes its effect only when the folder is gone.
    _guard: Guard,
}

/// One source and one trace, ready to run.
pub(crate) struct BuiltReplay {
    /// Without the files of sites and steps.
    command: Vec<OsString>,
    sites: OsString,
    /// The same sites, doing nothing.
    idle_sites: OsString,
    steps: OsString,
    title: String,
    warm_up: Duration,
    patience: Duration,
}

impl ReplayBuilder {
    pub(crate) fn open(host: Host, patience: Duration) -> Result<Self> {
        let runtime = host.runtime.ok_or_else(|| Error::usage("Rust needs no replayer"))?;
        let (_guard, identity) = (Guard::new(), runtime.identify()?);
        let unmade = |cause| Error::file("make a folder in", &std::env::temp_dir(), &cause);
        // Compilers run in other folders, so the path must not be relative.
        let folder = std::path::absolute(std::env::temp_dir())
            .and_then(|parent| tempfile::Builder::new().prefix("envbench-").tempdir_in(parent));
        Ok(Self { runtime, identity, patience, folder: folder.map_err(unmade)?, made: 0, _guard })
    }

    /// Compiles `source`, and checks that each of its lookups finds the right binding.
    pub(crate) fn build(
        &mut self,
        source: &Source,
        script: &Script,
        excerpt: &Excerpt,
    ) -> Result<BuiltReplay> {
        self.made += 1;
        let folder = self.folder.path().join(self.made.to_string());
        std::fs::create_dir(&folder).map_err(|cause| Error::file("make", &folder, &cause))?;
        let program = translate(script, &excerpt.calls(script), source.design);
        if program.steps.is_empty() {
            return Err(Error::input("the trace has nothing to replay: it binds and looks up no name"));
        }
        let mut command = (self.runtime.build)(source, &folder)?;
        command
            .extend([source.calls(["names", "frames", "flat"]).into(), program.registers.to_string().into()]);
        let replayer = BuiltReplay {
            command,
            sites: write(folder.join("sites"), program.sites_file(None))?,
            idle_sites: write(folder.join("idle-sites"), program.sites_file(Some(Kind::Nothing)))?,
            steps: write(folder.join("steps"), program.steps_file())?,
            title: format!("{} on {}", source.title(), self.identity),
            warm_up: self.runtime.warm_up,
            patience: self.patience,
        };

        let path = folder.join("answers");
        let ending = Process::run(replayer.command(&replayer.sites).arg(&path), self.patience);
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
            (None, Ok(_)) if answers.is_some() && unanswered.is_none() => return Ok(replayer),
            (None, Ok(said)) => format!("the replay of {title}{place} ended too soon\n{said}"),
        }))
    }
}

impl BuiltReplay {
    fn command(&self, sites: &OsString) -> Command {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).args([sites, &self.steps]);
        command
    }

    pub(crate) fn time(&self) -> Result<Pass> {
        self.time_on(&self.sites)
    }

    /// Goes through the same steps and does nothing for each, which times the replayer's own loop.
    pub(crate) fn time_idle(&self) -> Result<Pass> {
        self.time_on(&self.idle_sites)
    }

    /// In a new process, once that has warmed up.
    fn time_on(&self, sites: &OsString) -> Result<Pass> {
        let failed =
            |cause: &dyn std::fmt::Display| Error::input(format!("the replay of {} {cause}", self.title));
        let mut process = Process::start(&mut self.command(sites)).map_err(|failure| failed(&failure))?;
        let mut ask = |least: Duration| {
            process.ask(&least.as_nanos().to_string(), self.patience).map_err(|failure| failed(&failure))
        };
        ask(self.warm_up)?;
        let reply = ask(SAMPLE)?;
        let mut numbers = reply.split(' ').map(|word| word.parse().ok());
        let ns = numbers.next().flatten().ok_or_else(|| failed(&format!("replied {reply:?}")))?;
        Ok(Pass { ns, allocated_bytes: numbers.next().flatten() })
    }
}

/// The mean of some passes.
pub(crate) struct Pass {
    pub ns: u64,
    pub allocated_bytes: Option<u64>,
}
