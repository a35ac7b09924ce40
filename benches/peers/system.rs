//! The systems under comparison, and how to run a program on each.

use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Instant;

struct Peer {
    name: &'static str,
    arguments: &'static [&'static str],
    version_flag: &'static str,
    debian_package: &'static str,
}

const PEERS: [Peer; 4] = [
    Peer {
        name: "petite",
        arguments: &["--script"],
        version_flag: "--version",
        debian_package: "chezscheme",
    },
    Peer { name: "gsi", arguments: &[], version_flag: "-v", debian_package: "gambc" },
    Peer { name: "csi", arguments: &["-s"], version_flag: "-release", debian_package: "chicken-bin" },
    Peer {
        name: "guile",
        arguments: &["--no-auto-compile"],
        version_flag: "--version",
        debian_package: "guile-3.0",
    },
];

pub struct System {
    pub name: &'static str,
    pub version: String,
    executable: &'static str,
    /// What comes before the program's path.
    arguments: &'static [&'static str],
}

/// envbench and then the installed peers, and a sentence on each peer that is missing. Petite is the only
/// one unless `all` are wanted.
pub fn find(all: bool) -> (Vec<System>, Vec<String>) {
    let mut systems = vec![System {
        name: "envbench",
        version: env!("CARGO_PKG_VERSION").into(),
        executable: env!("CARGO_BIN_EXE_envbench"),
        arguments: &["run"],
    }];
    let mut missing = Vec::new();
    for Peer { name, arguments, version_flag, debian_package } in
        PEERS.into_iter().take(if all { PEERS.len() } else { 1 })
    {
        match Command::new(name).arg(version_flag).stdin(Stdio::null()).output() {
            Ok(output) => {
                systems.push(System { name, version: version_in(&output), executable: name, arguments })
            }
            Err(error) => {
                missing.push(format!("Skipped `{name}` (Debian package `{debian_package}`): {error}."))
            }
        }
    }
    (systems, missing)
}

/// The first word that looks like a version. Petite prints its own to standard error.
fn version_in(output: &Output) -> String {
    let text = String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned();
    let mut words = text.split_whitespace().map(|word| word.trim_start_matches('v'));
    words.find(|word| word.starts_with(|c: char| c.is_ascii_digit())).unwrap_or("unknown").to_owned()
}

impl System {
    pub fn command_line(&self) -> String {
        [&[self.name], self.arguments, &["FILE"]].concat().join(" ")
    }

    /// The seconds from starting the process to its exit, if it printed what was expected.
    pub fn time(&self, program: &Path, expected: &str) -> Result<f64, String> {
        let mut command = Command::new(self.executable);
        command.args(self.arguments).arg(program).stdin(Stdio::null());
        // Even told not to compile, Guile would load a compiled file from its cache. This folder has none.
        command.env("XDG_CACHE_HOME", program.with_file_name("no-cache"));

        let start = Instant::now();
        let output = command.output().map_err(|error| error.to_string())?;
        let seconds = start.elapsed().as_secs_f64();
        if !output.status.success() {
            let message = String::from_utf8_lossy(&output.stderr);
            let cause = message.lines().find(|line| !line.trim().is_empty()).unwrap_or("no message");
            return Err(format!("{} ({cause})", output.status));
        }
        if String::from_utf8_lossy(&output.stdout).lines().ne(expected.lines()) {
            return Err("wrong output".into());
        }
        Ok(seconds)
    }
}
