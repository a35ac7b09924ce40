//! `envbench pick --host`: on stand-ins for a runtime that goes wrong, and on the real runtimes.

mod projects;
mod recorders;
mod traces;

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::common::{DESIGNS, Ran, command, finish, recipe};
use serde_json::Value;
use tempfile::TempDir;

const SHADOWING: &str = "envtrace 2\nnew 0\nscope 1 0\nadd 1 x\nscope 2 1\nadd 2 x\nlookup 2 x\n";

/// A folder with an awkward name, which holds `run.trace` and the temporary folder of the commands that run there.
struct Folder(TempDir);

impl Folder {
    fn with(trace: &str) -> Self {
        let folder = Self(TempDir::with_prefix("it's a \"folder\" $HOME ").unwrap());
        fs::create_dir(folder.path("tmp")).unwrap();
        folder.write("run.trace", trace);
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn script(&self, name: &str, text: &str) {
        self.write(name, &format!("#!/bin/sh\n{text}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    #[track_caller]
    fn shell(&self, line: &str) -> String {
        finish(Command::new("sh").args(["-c", line]).current_dir(&self.0), b"").ok()
    }

    fn command(&self, host: &str, options: &[&str]) -> Command {
        let mut command = command();
        command.current_dir(&self.0).env("TMPDIR", self.path("tmp"));
        command.args(["pick", "run.trace", "--budget", "1s", "--host", host]).args(options);
        command
    }

    #[track_caller]
    fn pick(&self, host: &str, options: &[&str]) -> Ran {
        self.finish(self.command(host, options))
    }

    #[track_caller]
    fn json(&self, host: &str, current: &str) -> Value {
        serde_json::from_str(&self.pick(host, &["--json", "--current", current]).ok()).unwrap()
    }

    #[track_caller]
    fn finish(&self, mut command: Command) -> Ran {
        let ran = finish(&mut command, b"");
        self.assert_clean();
        ran
    }

    #[track_caller]
    fn assert_clean(&self) {
        assert_eq!(fs::read_dir(self.path("tmp")).unwrap().count(), 0);
    }

    /// `pick` with a `python3` that prints `version` when asked, and otherwise runs the shell's `script`.
    fn mock(&self, version: &str, script: &str) -> Command {
        self.script(
            "python3",
            &format!("if [ \"$1\" = --version ]; then echo '{version}'; exit; fi\n{script}"),
        );
        self.command("python", &["--runtime", "./python3"])
    }

    /// Of the process that `HANG` starts.
    fn wait_for_pid(&self) -> String {
        let read = || fs::read_to_string(self.path("pid")).ok().filter(|pid| pid.ends_with('\n'));
        eventually(read).expect("the stand-in never started").trim().into()
    }
}

/// It starts a process of its own, which must be stopped too.
const HANG: &str = "echo still thinking; sleep 100 & echo $! > pid; wait";

fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    (0..1500).find_map(|_| attempt().or_else(|| (std::thread::sleep(Duration::from_millis(20)), None).1))
}

#[track_caller]
fn assert_ends(pid: &str) {
    let state = || finish(Command::new("ps").args(["-o", "stat=", "-p", pid]), b"").stdout;
    let has_ended = || Some(state()).filter(|state| state.trim().is_empty() || state.contains('Z'));
    assert!(eventually(has_ended).is_some(), "{pid} still runs");
}

fn strategies(advice: &Value) -> Vec<&str> {
    let mut names: Vec<_> =
        advice["ranking"].as_array().unwrap().iter().map(|row| row["strategy"].as_str().unwrap()).collect();
    names.sort_by_key(|name| (DESIGNS.iter().position(|design| design == name), !name.contains('.'), *name));
    names
}

/// The strategies that are ranked on the folder's trace. Counting bytes needs no runtime, and is quick.
fn loads(folder: &Folder) -> Vec<String> {
    let advice = folder.pick("rust", &["--json", "--optimize", "memory"]).ok();
    strategies(&serde_json::from_str(&advice).unwrap()).into_iter().map(String::from).collect()
}

/// A process inherits the signals that its parent ignores, as the tests do in the background or under `nohup`.
#[allow(unsafe_code)]
fn heeding_signals(command: &mut Command) -> &mut Command {
    // SAFETY: `signal` may be called between a fork and an exec, and the default action runs no code of ours.
    unsafe {
        command.pre_exec(|| {
            for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
                libc::signal(signal, libc::SIG_DFL);
            }
            Ok(())
        })
    }
}

#[test]
fn options_for_rust_are_refused() {
    let folder = Folder::with(SHADOWING);
    for option in [["--values", "rc"], ["--value-bytes", "40"], ["--keys", "string"], ["--hasher", "sip"]] {
        folder.pick("java", &option).fails(2, &[option[0], "--host java"]);
    }
    folder.pick("go", &["--current", "skew-list"]).fails(2, &["--current frames"]);
    folder.pick("python", &["--current", "env.py"]).fails(1, &["cannot read env.py"]);
}

#[test]
fn a_missing_runtime_is_named_with_its_floor() {
    let folder = Folder::with(SHADOWING);
    for (host, floor) in [
        ("rust", "Rust 1.76"),
        ("python", "Python 3.11"),
        ("java", "Java 17"),
        ("go", "Go 1.19"),
        ("node", "Node 18"),
    ] {
        let mut command = folder.command(host, &[]);
        command.env("PATH", folder.path("tmp"));
        folder.finish(command).fails(1, &[floor, "could not be started"]);
    }
}

#[test]
fn a_runtime_that_goes_wrong_is_quoted() {
    let folder = Folder::with(SHADOWING);
    for (version, script, parts) in [
        ("Python 3.9.2", "", ["too old", "Python 3.9.2"]),
        ("No such command", "", ["names no version", "No such command"]),
        ("Python 3.11.2", "echo out of memory >&2; kill -KILL $$", ["SIGKILL", "out of memory"]),
        ("Python 3.11.2", "seq 100000; exit 3", ["more lines", "100000"]),
        ("Python 3.11.2", "echo goodbye", ["ended too soon", "goodbye"]),
    ] {
        let ran = folder.finish(folder.mock(version, script));
        ran.fails(1, &parts);
        assert!(ran.stderr.lines().count() < 60);
    }
}

#[test]
fn a_replayer_that_hangs_is_stopped() {
    let folder = Folder::with(SHADOWING);
    folder.finish(folder.mock("Python 3.11.2", HANG)).fails(1, &["gave no answer", "still thinking"]);
    assert_ends(&folder.wait_for_pid());
}

#[test]
fn a_signal_leaves_nothing_behind() {
    for (name, number) in [("-INT", 2), ("-TERM", 15), ("-HUP", 1)] {
        let folder = Folder::with(SHADOWING);
        let mut child =
            heeding_signals(&mut folder.mock("Python 3.11.2", HANG)).stderr(Stdio::null()).spawn().unwrap();
        let pid = folder.wait_for_pid();
        finish(Command::new("sh").args(["-c", &format!("kill {name} {}", child.id())]), b"").ok();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        folder.assert_clean();
        assert_ends(&pid);
    }
}

/// `pick` checks every lookup of each recipe before it times it.
fn replays_any_trace(host: &str, title: &str) {
    for (format, has_captures, has_drops) in [(1, true, true), (3, true, false), (2, false, true)] {
        let folder = Folder::with(&traces::random(format, 4000, has_captures, has_drops));
        let advice = folder.json(host, "chained-hash");
        assert_eq!(strategies(&advice), DESIGNS[..4 + usize::from(has_captures)], "format {format}");
        assert_eq!((&advice["host"], &advice["partial"]), (&host.into(), &false.into()));
        assert!(advice["runtime"].as_str().unwrap().starts_with(title), "{advice}");
        assert!(advice["ranking"].as_array().unwrap().iter().all(|row| row["ns"].as_f64().unwrap() > 0.0));
    }
    // Under the other rule, a chain that is searched by name is no advice.
    let advice = Folder::with(&traces::random(3, 4000, true, true)).json(host, "resolved-hash");
    assert_eq!(strategies(&advice), ["depth-in-node", "resolved-hash", "list", "frames", "flat"]);
}

/// The author's file is the books' recipe: as it is, with `right` replaced by `wrong`, and with a stray bracket.
fn checks_the_authors_file(host: &str, file: &str, (right, wrong): (&str, &str), compilers_words: &str) {
    let (folder, text) = (Folder::with(SHADOWING), recipe("chained-hash", host));
    folder.write(file, &text);
    let advice = folder.json(host, file);
    assert_eq!((strategies(&advice)[0], &advice["current"]), (file, &file.into()));

    assert!(text.contains(right));
    folder.write(file, &text.replace(right, wrong));
    folder.pick(host, &["--current", file]).fails(1, &["wrong answer", "get(\"x\") at operation 3"]);
    folder.write(file, &format!("{text}\n)"));
    folder.pick(host, &["--current", file]).fails(1, &[file, compilers_words]);
}

/// Runs a program that uses the printed recorder, and then `pick` on what it wrote.
fn records(host: &str, file: &str, main: (&str, &str), commands: &[&[&str]]) {
    let folder = Folder::with("");
    folder.write(file, &recipe("recorder", host));
    folder.write(main.0, main.1);
    commands.iter().for_each(|words| {
        drop(finish(Command::new(words[0]).args(&words[1..]).current_dir(&folder.0), b"").ok())
    });
    let trace = fs::read_to_string(folder.path("run.trace")).unwrap();
    let lines: Vec<Vec<_>> = trace.lines().map(|line| line.split(' ').collect()).collect();
    let name = lines[3][2];
    let expected: [&[&str]; 8] = [
        &["envtrace", "3"],
        &["new", "0"],
        &["scope", "1", "0"],
        &["add", "1", name, lines[3][3]],
        &["capture", "2", "1", name],
        &["scope", "3", "2"],
        &["lookup", "3", name],
        &["assign", "1", name],
    ];
    assert_eq!(lines, expected);
    assert!(loads(&folder).contains(&"flat".into()));
}

#[test]
#[ignore = "needs python3"]
fn python() {
    replays_any_trace("python", "Python 3");
    checks_the_authors_file("python", "my env.py", ("scope.define(name, value)", "pass"), "SyntaxError");
    let main = "from recorder import Traced\ncall = Traced(Traced())\ncall.add('a b\\n', '')\n\
                Traced(Traced(call, ['a b\\n'])).lookup('a b\\n')\ncall.assign('a b\\n')";
    records("python", "recorder.py", ("main.py", main), &[&["python3", "main.py"]]);
}

#[test]
#[ignore = "needs python3"]
fn a_long_trace_is_replayed_in_part() {
    for format in [1, 3] {
        let folder = Folder::with(&traces::random(format, 200_000, true, format == 1));
        let text = folder.pick("python", &["--save", "advice.json"]).ok();
        let advice: Value = serde_json::from_slice(&fs::read(folder.path("advice.json")).unwrap()).unwrap();
        assert!(text.contains("part of the trace") && advice["partial"] == true, "{text}");
        assert_eq!(strategies(&advice), DESIGNS);
    }
}

#[test]
#[ignore = "needs java"]
fn java() {
    replays_any_trace("java", "Java");
    checks_the_authors_file("java", "My Env.java", ("scope.define(names[i], values[i]);", ""), "error:");
    let main = r#"class Main { public static void main(String[] args) {
        var call = new Traced(new Traced(null)); call.add("a b\n", "");
        new Traced(new Traced(call, new String[] {"a b\n"})).lookup("a b\n"); call.assign("a b\n"); } }"#;
    records("java", "Traced.java", ("Main.java", main), &[&["javac", "Main.java"], &["java", "Main"]]);
}

#[test]
#[ignore = "needs go"]
fn go() {
    replays_any_trace("go", "Go 1");
    checks_the_authors_file("go", "my env.go", ("return scope\n", "return scope.parent\n"), "syntax error");
    let main = r#"package main; import "os"
        func main() {
            file, _ := os.Create("run.trace"); outermost, finish := StartTrace(file); defer finish()
            call := outermost.Scope(); call.Add("a b\n", ""); call.Capture("a b\n").Scope().Lookup("a b\n")
            call.Assign("a b\n") }"#;
    records("go", "recorder.go", ("main.go", main), &[&["go", "run", "main.go", "recorder.go"]]);

    // The file imports a package of the author's module, which was written for an older Go.
    let (folder, text) = (Folder::with(SHADOWING), recipe("chained-hash", "go"));
    folder.write("go.mod", "module monkey\n\ngo 1.14\n");
    folder.write("object/object.go", "package object\n\ntype Object interface{}\n");
    let text = text.replace("package main", "package baseline\nimport \"monkey/object\"");
    folder.write("baseline/env.go", &format!("{text}\nvar _ object.Object\n"));
    assert_eq!(strategies(&folder.json("go", "baseline/env.go"))[0], "baseline/env.go");
}

#[test]
#[ignore = "needs node"]
fn node() {
    replays_any_trace("node", "Node");
    checks_the_authors_file(
        "node",
        "my env.mjs",
        ("return scope;\n  }\n\n", "return this;\n  }\n\n"),
        "SyntaxError",
    );
    let main = r#"import { Traced } from "./recorder.mjs"; const call = new Traced(new Traced());
        call.add("a b\n", ""); new Traced(new Traced(call, ["a b\n"])).lookup("a b\n"); call.assign("a b\n");"#;
    records("node", "recorder.mjs", ("main.mjs", main), &[&["node", "main.mjs"]]);
}

#[test]
#[ignore = "compiles thirty programs"]
fn rust() {
    for (current, types) in [("chained-hash", "--values=word"), ("resolved-hash", "--value-bytes=40")] {
        let folder = Folder::with(&traces::random(3, 4000, true, true));
        let ran = folder.pick("rust", &["--json", "--current", current, types]);
        let advice: Value = serde_json::from_str(&ran.ok()).unwrap();
        assert!(advice["runtime"].as_str().unwrap().starts_with("Rust 1."), "{advice}");
        assert!(strategies(&advice).ends_with(&["frames", "flat"]), "{advice}");
    }
}
