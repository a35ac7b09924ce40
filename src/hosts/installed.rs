//! Finding a language's runtime on this machine.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::process::Process;
use crate::error::{Error, Result};

const LONGEST_VERSION_CHECK: Duration = Duration::from_secs(15);

/// What to look for.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wanted {
    /// As people call it.
    pub title: &'static str,
    /// The names that its program may have, the likeliest first.
    pub programs: &'static [&'static str],
    /// The argument that makes it print its version, and the text that comes just before the number.
    pub version: (&'static str, &'static str),
    /// The oldest major and minor version that the recipes are tested on.
    pub oldest: [u32; 2],
    /// Sets the environment of each of its processes.
    pub prepare: fn(&mut Command),
}

#[derive(Clone, Debug)]
pub(super) struct Installed {
    /// Absolute, unless it was not found on the `PATH`. Some of its processes run in other folders.
    pub program: PathBuf,
    pub major_version: u32,
    /// Its title and version.
    pub identity: String,
    prepare: fn(&mut Command),
}

impl Installed {
    /// The `given` program, or else the first of the usual ones that is new enough.
    pub(super) fn find(wanted: &Wanted, given: Option<&Path>) -> Result<Self> {
        let programs = given.map_or(wanted.programs.iter().map(Path::new).collect(), |given| vec![given]);
        let mut causes = Vec::new();
        for program in programs {
            match Self::identify(wanted, program) {
                Ok(installed) => return Ok(installed),
                Err(cause) => causes.push(cause),
            }
        }
        let ([major, minor], title) = (wanted.oldest, wanted.title);
        let floor = if minor == 0 { major.to_string() } else { format!("{major}.{minor}") };
        let place = if given.is_some() { "" } else { ", on the PATH or named with --runtime" };
        Err(Error::input(format!(
            "this host needs {title} {floor} or later{place}, but {}",
            causes.join("\nand ")
        )))
    }

    fn identify(wanted: &Wanted, name: &Path) -> std::result::Result<Self, String> {
        let (Wanted { title, version: (argument, before), prepare, .. }, shown) = (*wanted, name.display());
        // Symbolic links are kept, since a Python in a virtual environment knows that by its path.
        let program = which::which(name).ok().and_then(|path| std::path::absolute(path).ok());
        let mut installed = Self {
            program: program.unwrap_or(name.into()),
            major_version: 0,
            identity: String::new(),
            prepare,
        };
        let said = Process::run(installed.command().arg(argument), LONGEST_VERSION_CHECK)
            .map_err(|failure| format!("`{shown} {argument}` {failure}"))?;
        match version_in(&said, before) {
            Some((version, numbers)) if numbers >= wanted.oldest => {
                (installed.major_version, installed.identity) = (numbers[0], format!("{title} {version}"));
                Ok(installed)
            }
            Some(_) => Err(format!("`{shown}` is too old:\n{said}")),
            None => Err(format!("`{shown} {argument}` names no version:\n{said}")),
        }
    }

    pub(super) fn command(&self) -> Command {
        self.tool(&self.program)
    }

    /// Another program of the same language, such as its compiler.
    pub(super) fn tool(&self, program: &Path) -> Command {
        let mut command = Command::new(program);
        (self.prepare)(&mut command);
        command
    }
}

/// The first number that follows `before`, with its major and minor parts.
fn version_in<'t>(text: &'t str, before: &str) -> Option<(&'t str, [u32; 2])> {
    text.split(before).skip(1).find_map(|rest| {
        let version = rest.split(|c: char| !c.is_ascii_digit() && c != '.').next()?;
        let mut numbers = version.split('.').map(|part| part.parse().ok());
        Some((version, [numbers.next()??, numbers.next().flatten().unwrap_or(0)]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_as_the_runtimes_print_them() {
        for (said, before, numbers) in [
            ("Python 3.13.0rc1", "Python ", [3, 13]),
            ("Picked up _JAVA_OPTIONS: -Xmx2g\nopenjdk version \"21\" 2023-09-19", "version \"", [21, 0]),
            ("java version \"1.8.0_292\"", "version \"", [1, 8]),
            ("go version go1.22rc2 linux/amd64", " go", [1, 22]),
            ("nvm: using v18.19.0", "v", [18, 19]),
        ] {
            assert_eq!(version_in(said, before).unwrap().1, numbers);
        }
        assert_eq!(version_in("Python was not found", "Python "), None);
    }
}
