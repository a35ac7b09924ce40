//! Criterion's flags, which it checks but does not show.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use envbench::suite::Pace;

pub struct Flags(Vec<String>);

impl Flags {
    pub fn of_this_process() -> Self {
        Self(env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned()).collect())
    }

    pub fn has(&self, flag: &str) -> bool {
        self.0.iter().any(|arg| arg.split('=').next() == Some(flag))
    }

    fn value(&self, flag: &str) -> Option<&str> {
        let place = self.0.iter().position(|arg| arg.split('=').next() == Some(flag))?;
        self.0[place]
            .split_once('=')
            .map(|(_, value)| value)
            .or_else(|| self.0.get(place + 1).map(String::as_str))
    }

    /// Then the earlier report stays as it is.
    pub fn measures_nothing(&self) -> bool {
        ["--list", "--test", "--profile-time", "--load-baseline"].iter().any(|flag| self.has(flag))
    }

    pub fn pace(&self) -> Pace {
        let seconds = |flag| {
            self.value(flag)
                .and_then(|text| text.parse().ok())
                .map_or(Duration::ZERO, Duration::from_secs_f64)
        };
        let mut pace = Pace::default();
        pace.rounds = self.value("--sample-size").and_then(|text| text.parse().ok());
        (pace.warm_up, pace.time) = (seconds("--warm-up-time"), seconds("--measurement-time"));
        pace
    }

    /// The cases that pass the filter, by criterion's own account in a second process.
    pub fn selected(&self) -> io::Result<HashSet<String>> {
        let listed = Command::new(env::current_exe()?)
            .arg("--list")
            .args(&self.0)
            .env_remove("CARGO_CRITERION_PORT")
            .output()?;
        if !listed.status.success() {
            return Err(io::Error::other(String::from_utf8_lossy(&listed.stderr)));
        }
        let text = String::from_utf8_lossy(&listed.stdout);
        Ok(text.lines().filter_map(|line| line.strip_suffix(": benchmark")).map(String::from).collect())
    }

    /// Criterion would find a baseline missing only after minutes of measuring.
    pub fn check_baseline(&self, target: &Path) -> Result<(), String> {
        let Some(name) = self.value("--baseline").or_else(|| self.value("-b")) else { return Ok(()) };
        let home = env::var_os("CRITERION_HOME").map_or_else(|| target.join("criterion"), PathBuf::from);
        let inside =
            |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        if inside(home.clone()).flat_map(inside).any(|case| case.join(name).is_dir()) {
            return Ok(());
        }
        Err(format!("{} has no baseline `{name}`; save one with --save-baseline {name}", home.display()))
    }
}
