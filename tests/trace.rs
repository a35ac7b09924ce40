//! `envbench record`, and traces as `envbench pick` takes them.

use crate::tree_walker;

use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use crate::common::{Ran, command, envbench, finish};
use tempfile::TempDir;

const ADDER: &str = "(define (adder n) (lambda (x) (+ x n))) (display ((adder 1) 2))";
const ENDLESS: &str = "(define (spin n) (spin (+ n 1))) (spin 0)";

const EARLIER: &str = "envtrace 1\n# earlier\n";

const DOUBTS: [&str; 5] = ["dynamic scope", "too short", "one name", "repeats a name", "but for a call"];

/// A folder that holds one program, `a.scm`.
struct Folder(TempDir);

impl Folder {
    fn with(program: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::write(folder.0.path().join("a.scm"), program).unwrap();
        folder
    }

    fn record(&self, args: &[&str]) -> Ran {
        finish(command().current_dir(&self.0).args(["record", "a.scm"]).args(args), b"")
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }
}

fn count(trace: &str, verb: &str) -> usize {
    trace.lines().filter(|line| line.split(' ').next() == Some(verb)).count()
}

fn case(name: &str) -> String {
    format!("{}/tests/traces/{name}.trace", env!("CARGO_MANIFEST_DIR"))
}

fn ranking(ran: Ran) -> Vec<String> {
    let pick: serde_json::Value = serde_json::from_str(&ran.ok()).unwrap();
    let ranking = pick["ranking"].as_array().unwrap().iter();
    ranking.map(|entry| entry["strategy"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn a_file_a_gzip_and_standard_output_get_the_same_trace() {
    let folder = Folder::with(ADDER);
    let trace = folder.record(&["--out", "-"]).ok();
    assert!(trace.starts_with("envtrace 1\n"), "{trace}");
    assert!(trace.lines().any(|line| line.starts_with("capture") && line.ends_with(" n")), "{trace}");
    assert_eq!(folder.record(&["--out", "a.trace"]).ok(), "3");
    assert_eq!(folder.read("a.trace"), trace.as_bytes());
    folder.record(&["--out", "a.trace.gz"]).ok();
    let mut unzipped = String::new();
    flate2::read::GzDecoder::new(&folder.read("a.trace.gz")[..]).read_to_string(&mut unzipped).unwrap();
    assert_eq!(unzipped, trace);
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 3);
}

#[test]
fn globals_in_the_environment_are_looked_up() {
    let folder = Folder::with(ADDER);
    let mentions = |globals| folder.record(&["--out", "-", "--globals", globals]).ok().contains(" adder\n");
    assert_eq!([mentions("table"), mentions("env")], [false, true]);
}

#[test]
fn the_lazy_machine_skips_an_unused_argument() {
    let folder = Folder::with("(let ((unused 1)) ((lambda (x y) x) 2 (+ unused 1)))");
    let uses =
        |trace: String| trace.lines().any(|line| line.starts_with("lookup") && line.ends_with("unused"));
    assert!(uses(folder.record(&["--out", "-"]).ok()));
    assert!(!uses(folder.record(&["--out", "-", "--lazy"]).ok()));
}

#[test]
fn an_endless_program_is_stopped_with_a_note() {
    let ran = Folder::with(ENDLESS).record(&["--out", "-", "--max-ops", "500"]);
    assert!(ran.stderr.contains("stopped after 500 operations"), "{}", ran.stderr);
    let trace = ran.ok();
    assert!((500..520).contains(&trace.lines().count()));
    assert_eq!(
        count(&trace, "new") + count(&trace, "copy") + count(&trace, "capture"),
        count(&trace, "drop")
    );
}

#[test]
fn a_failed_run_keeps_the_earlier_trace() {
    for (program, cause) in [("(car 1)", "car"), ("(display", "a.scm:1"), ("(exit 3)", "status 3")] {
        let folder = Folder::with(program);
        fs::write(folder.0.path().join("a.trace"), EARLIER).unwrap();
        folder.record(&["--out", "a.trace"]).fails(1, &[cause]);
        assert_eq!(folder.read("a.trace"), EARLIER.as_bytes());
        assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 2);
    }
}

#[test]
fn a_bad_destination_is_refused_before_the_program_runs() {
    let folder = Folder::with(ADDER);
    for (out, status, cause) in [
        ("missing/a.trace", 1, "cannot write missing/a.trace"),
        ("missing/", 1, "cannot write missing/"),
        (".", 1, "cannot write ."),
        ("./a.scm", 2, "overwrite"),
    ] {
        let ran = folder.record(&["--out", out]);
        ran.fails(status, &[cause]);
        assert_eq!(ran.stdout, "");
    }
    assert_eq!(folder.read("a.scm"), ADDER.as_bytes());
}

#[cfg(unix)]
#[test]
fn a_symbolic_link_is_followed() {
    let folder = Folder::with(ADDER);
    fs::write(folder.0.path().join("a.trace"), EARLIER).unwrap();
    for (target, link) in [("a.scm", "to-program"), ("a.trace", "to-trace")] {
        std::os::unix::fs::symlink(target, folder.0.path().join(link)).unwrap();
    }
    folder.record(&["--out", "to-program"]).fails(2, &["overwrite"]);
    folder.record(&["--out", "to-trace"]).ok();
    assert!(folder.read("a.trace").starts_with(b"envtrace 1\n"));
}

#[test]
fn a_file_that_the_program_reads_in_is_not_overwritten() {
    for program in ["(include \"b.scm\")", "(load \"b\")", "(define (f) (load \"b\"))"] {
        let folder = Folder::with(program);
        fs::write(folder.0.path().join("b.scm"), ADDER).unwrap();
        folder.record(&["--out", "b.scm"]).fails(2, &["overwrite"]);
        assert_eq!(folder.read("b.scm"), ADDER.as_bytes());
    }
}

#[cfg(unix)]
#[test]
fn a_replaced_trace_keeps_its_mode() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::with(ADDER);
    let path = folder.0.path().join("a.trace");
    for mode in [0o600, 0o664] {
        fs::write(&path, EARLIER).unwrap();
        fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
        folder.record(&["--out", "a.trace"]).ok();
        assert!(folder.read("a.trace").starts_with(b"envtrace"));
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, mode);
    }
}

#[test]
fn pick_refuses_a_bad_trace_at_its_last_line() {
    envbench(&["pick", &case("bad-dropped-env")]).fails(1, &["bad-dropped-env.trace:5", "dropped"]);
    envbench(&["pick", &case("bad-not-captured")]).fails(1, &["bad-not-captured.trace:5", "`y`", "captured"]);
}

#[test]
fn pick_reads_a_recording_from_standard_input() {
    let folder = Folder::with(ADDER);
    folder.record(&["--out", "a.gz"]).ok();
    let ran = finish(command().args(["pick", "--json", "-"]), &folder.read("a.gz"));
    assert_eq!(ranking(ran).len(), crate::common::listed("strategy").len());
}

/// `pick` checks every lookup of a replay before it times it.
#[test]
fn every_strategy_replays_every_format_in_every_setting() {
    let sizes = ["--values word", "--values rc", "--value-bytes 16", "--value-bytes 40", "--value-bytes 64"];
    let namings = ["--hasher sip", "--keys string", "--keys string --hasher sip"];
    let named = namings.iter().flat_map(|naming| [sizes[0], sizes[3]].map(|size| format!("{size} {naming}")));
    for options in sizes.map(String::from).into_iter().chain(named) {
        for trace in ["format-1", "format-2", "format-3"] {
            let arguments = ["pick", &case(trace), "--json", "--optimize", "memory", "--budget", "1s"];
            let ran = finish(command().args(arguments).args(options.split(' ')), b"");
            let last = if trace == "format-1" { "rerooting" } else { "frames" };
            assert!(ranking(ran).contains(&last.to_owned()), "{trace} {options}");
        }
    }
}

#[test]
fn the_tree_walker_leads_to_a_saving_with_its_options() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let recorder = envbench::recorder::Recorder::with_assignments(file.reopen().unwrap());
    assert_eq!(tree_walker::run(&recorder).unwrap(), "41");
    recorder.finish().unwrap();
    let described =
        "--json --value-bytes 24 --current chained-hash --keys string --hasher sip --host rust --budget 1s";
    let text = finish(command().arg("pick").arg(file.path()).args(described.split(' ')), b"").ok();
    assert!(!DOUBTS.iter().any(|doubt| text.contains(doubt)), "{text}");
    let advice: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!((&advice["value_bytes"], &advice["globals"]), (&24.into(), &"table".into()));
    assert!(advice["runtime"].as_str().unwrap().to_lowercase().contains("rust"), "{text}");
    let mut needs: Vec<_> =
        advice["options"].as_array().unwrap().iter().map(|row| row["needs"].to_string()).collect();
    needs.sort();
    needs.dedup();
    assert_eq!(
        needs,
        [r#"["a fast hasher","interning"]"#, r#"["a fast hasher"]"#, r#"["a resolver"]"#, "[]"]
    );
}

#[test]
#[ignore = "needs python3"]
fn the_python_example_leads_to_a_pick() {
    let example = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/tiny_interpreter.py");
    let python = finish(Command::new("python3").arg(example), b"");
    assert_eq!(python.stderr.trim(), "46");
    let trace = python.ok();
    assert_eq!(
        count(&trace, "new") + count(&trace, "copy") + count(&trace, "capture"),
        count(&trace, "drop")
    );
    let ran = finish(command().args(["pick", "--json", "-", "--value-bytes", "40"]), trace.as_bytes());
    assert!(!DOUBTS.iter().any(|doubt| ran.stdout.contains(doubt)), "{}", ran.stdout);
    assert_eq!(ranking(ran).len(), crate::common::listed("strategy").len());
}

#[test]
fn a_trace_that_was_wrongly_made_is_doubted_before_any_advice() {
    let first_line = |count: usize, call: &str| {
        let calls = (0..count).map(|id| call.replace("ID", &id.to_string()));
        let trace = format!("envtrace 3\nnew g\nadd g f\n{}", calls.collect::<String>());
        finish(command().args(["pick", "-", "--optimize", "memory"]), trace.as_bytes())
            .ok()
            .lines()
            .next()
            .unwrap()
            .to_owned()
    };
    assert!(first_line(200, "scope ID g\nadd ID n\n").contains("no `lookup` lines"));
    for count in [10, 200] {
        let line = first_line(count, "new ID\nadd ID n\nlookup ID n\nlookup ID f\n");
        assert!(line.contains(&format!("{} outermost scopes", count + 1)), "{line}");
    }
    // Some interpreters look for a flag on every call, and some start each call from nothing.
    for call in [
        "scope ID g\nadd ID n\nlookup ID debug\nlookup g n\n",
        "new ID\nadd ID n\nlookup ID n\nlookup ID debug\n",
    ] {
        let line = first_line(200, call);
        assert!(!line.contains("The trace has"), "{line}");
    }
}
