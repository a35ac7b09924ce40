//! Criterion's flags, which it checks but does not show.

use std::path::Path;
use std::process::Command;
use std::{env, io};

/// The flags that are followed by a value, which is therefore no filter.
const WITH_VALUE: &str = "-c --color --colour -s --save-baseline -b --baseline --baseline-lenient --format \
    --profile-time --load-baseline --sample-size --warm-up-time --measurement-time --nresamples --noise-threshold \
    --confidence-level --significance-level --plotting-backend --output-format";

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

    pub fn has_filter(&self) -> bool {
        let is_value =
            |place: usize| place > 0 && WITH_VALUE.split(' ').any(|flag| flag == self.0[place - 1]);
        self.0.iter().enumerate().any(|(place, arg)| !arg.starts_with('-') && !is_value(place))
    }

    /// Then the earlier report stays as it is.
    pub fn measures_nothing(&self) -> bool {
        ["--list", "--test", "--profile-time", "--load-baseline"].iter().any(|flag| self.has(flag))
    }

    /// The cases that pass the filter, by criterion's own account in a second process.
    pub fn selected(&self) -> io::Result<Vec<String>> {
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

    /// Criterion panics when it comes to a case that the baseline lacks.
    pub fn check_baseline(&self, home: &Path, cases: &[String]) -> Result<(), String> {
        let Some(name) = self.value("--baseline").or_else(|| self.value("-b")) else { return Ok(()) };
        let is_missing = |case: &&String| {
            let (group, last) = case.rsplit_once('/').unwrap_or_default();
            !home.join(group.replace('/', "_")).join(last).join(name).is_dir()
        };
        let Some(case) = cases.iter().find(is_missing) else { return Ok(()) };
        Err(format!(
            "{} has no baseline `{name}` for {case}; save one with --save-baseline {name}, or use --baseline-lenient",
            home.display()
        ))
    }
}
