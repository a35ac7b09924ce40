//! Authors' projects, laid out as their languages have them, and the machines that they are on.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::{Folder, HANG, SHADOWING, assert_ends, strategies, traces};
use crate::common::{Ran, command, envbench, finish, recipe};

const ASSIGNING: &str = "envtrace 3\nnew 0\nadd 0 g\nscope 1 0\nadd 1 x\nscope 2 1\nlookup 2 x\nadd 2 y\nassign 2 x\n\
                         assign 2 g\nlookup 2 g\nlookup 1 x\nlookup 2 y\n";

/// The text of every file under `folder`, by its path from there.
fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().flatten() {
        let (name, path) = (PathBuf::from(entry.file_name()), entry.path());
        match path.is_dir() {
            true => found.extend(files(&path).into_iter().map(|(inner, bytes)| (name.join(inner), bytes))),
            false => drop(found.insert(name, fs::read(path).unwrap())),
        }
    }
    found
}

struct Project {
    host: &'static str,
    /// Where it goes, and the package line that it gets there.
    recorder: (&'static str, &'static str),
    /// For the shell.
    run: &'static str,
    class: &'static str,
    wrapper: &'static str,
    /// What an author changes in the wrapper that `pick` prints.
    filled_in: &'static [(&'static str, &'static str)],
}

impl Project {
    /// Its files have lines that are only for `trace` or for `resolver`, and those of the other parts are left out.
    fn copy_to(&self, folder: &Folder, part: &str) {
        for (path, bytes) in
            files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/projects").join(self.host))
        {
            let text = String::from_utf8(bytes).unwrap();
            let text = text.replace(&format!("# {part}: "), "").replace(&format!("// {part}: "), "");
            let kept = text
                .split_inclusive('\n')
                .filter(|line| !line.contains(" trace: ") && !line.contains(" resolver: "));
            folder.write(path.to_str().unwrap(), &kept.collect::<String>());
        }
    }

    fn write_wrapper(&self, folder: &Folder, text: &str) {
        let filled_in =
            self.filled_in.iter().fold(text.to_owned(), |text, (ours, own)| text.replace(ours, own));
        folder.write(self.wrapper, &filled_in);
    }

    /// The wrapper that `pick` asks for when it is given the class.
    fn wrap(&self, folder: &Folder, ran: &Ran, design: &str) {
        ran.fails(1, &[self.class, self.wrapper.rsplit('/').next().unwrap()]);
        let wrapper = ran.stderr.split_once("--current:\n\n").unwrap().1;
        assert_eq!(wrapper, envbench(&["recipe", "wrapper", "--host", self.host, "--current", design]).ok());
        self.write_wrapper(folder, wrapper);
    }

    /// A class with a resolver gets a wrapper of that rule, and so no advice that would change what programs mean.
    fn gets_advice_with_a_resolver(&self) {
        let folder = Folder::with(ASSIGNING);
        self.copy_to(&folder, "resolver");
        self.wrap(&folder, &folder.pick(self.host, &["--current", self.class]), "resolved-hash");
        let advice = folder.json(self.host, self.wrapper);
        assert_eq!(strategies(&advice), [self.wrapper, "depth-in-node", "resolved-hash", "list", "frames"]);
    }

    /// An earlier release printed a wrapper with no `assign`, whose `get` gives nil for a name that is not bound.
    fn takes_an_earlier_wrapper(&self) {
        let (folder, root) = (Folder::with(ASSIGNING), Path::new(env!("CARGO_MANIFEST_DIR")));
        self.copy_to(&folder, "nothing");
        // In Java that wrapper extends the class, which could therefore have no `get` of its own.
        let class = fs::read_to_string(folder.path(self.class)).unwrap();
        if self.host == "java" {
            folder.write(
                self.class,
                &class.replace(" get(", " lookUp(").replace("parent.get(", "parent.lookUp("),
            );
        }
        let wrapper = fs::read_to_string(root.join(format!("tests/fixtures/wrappers/{}.txt", self.host)));
        self.write_wrapper(&folder, &wrapper.unwrap());
        assert_eq!(strategies(&folder.json(self.host, self.wrapper))[0], self.wrapper);
    }

    /// As an author would: with the class itself, then with the tracing left in, and then as it should be.
    fn gets_advice(&self) -> Folder {
        let (folder, (place, package)) = (Folder::with(""), self.recorder);
        self.copy_to(&folder, "trace");
        folder.write(
            place,
            &format!("{package}\n{}", recipe("recorder", self.host).replace("package main", "")),
        );
        assert_eq!(folder.shell(self.run).trim(), "987");
        let pick = |current| {
            let before = files(folder.0.path());
            let ran = folder.pick(self.host, &["--json", "--current", current]);
            assert!(files(folder.0.path()) == before, "a file was changed");
            ran
        };

        self.wrap(&folder, &pick(self.class), "chained-hash");
        pick(self.wrapper).fails(1, &["still has the recorder", "run.trace"]);

        self.copy_to(&folder, "nothing");
        let advice: serde_json::Value = serde_json::from_str(&pick(self.wrapper).ok()).unwrap();
        assert_eq!(strategies(&advice), [self.wrapper, "chained-hash", "list", "chained-vector", "frames"]);
        assert!(!advice["warnings"].to_string().contains("trace has"), "{advice}");
        self.gets_advice_with_a_resolver();
        self.takes_an_earlier_wrapper();
        folder
    }
}

#[test]
#[ignore = "needs python3"]
fn a_python_package() {
    Project {
        host: "python",
        recorder: ("src/calc/recorder.py", ""),
        run: "PYTHONPATH=src python3 -B -m calc",
        class: "src/calc/environment.py",
        wrapper: "src/calc/baseline.py",
        filled_in: &[
            ("from environment", "from .token import Unbound\nfrom .environment"),
            ("NameError", "Unbound"),
        ],
    }
    .gets_advice();
}

#[test]
#[ignore = "needs java"]
fn a_maven_tree() {
    Project {
        host: "java",
        recorder: ("src/main/java/org/example/trace/Traced.java", "package org.example.trace;"),
        run: "javac -d target src/main/java/org/example/*/*.java && java -cp target org.example.calc.Main",
        class: "src/main/java/org/example/calc/Environment.java",
        wrapper: "src/test/java/org/example/calc/Env.java",
        filled_in: &[("package lox", "package org.example.calc")],
    }
    .gets_advice();
}

#[test]
#[ignore = "needs go"]
fn a_go_module() {
    let folder = Project {
        host: "go",
        recorder: ("internal/object/recorder.go", "package object"),
        run: "go run -buildvcs=false ./cmd/calc",
        class: "internal/object/environment.go",
        wrapper: "internal/object/baseline.go",
        filled_in: &[],
    }
    .gets_advice();
    let imports = "package baseline\nimport _ \"example.org/calc/internal/symbol\"";
    let text = recipe("chained-hash", "go").replace("package main", imports);
    folder.write("tools/baseline/env.go", &text);
    assert_eq!(strategies(&folder.json("go", "tools/baseline/env.go"))[0], "tools/baseline/env.go");
}

#[test]
#[ignore = "needs node"]
fn an_npm_package() {
    Project {
        host: "node",
        recorder: ("src/recorder.mjs", ""),
        run: "node src/main.js",
        class: "src/environment.js",
        wrapper: "src/baseline.mjs",
        filled_in: &[],
    }
    .gets_advice();
}

#[test]
#[ignore = "needs python3"]
fn a_baseline_that_records_or_prints_is_refused() {
    let trace = traces::random(3, 500, false, false);
    let (folder, text) = (Folder::with(&trace), recipe("chained-hash", "python"));
    folder.write("env.py", &format!("{text}\nopen({:?}, 'w').close()", folder.path("run.trace")));
    folder.pick("python", &["--current", "env.py"]).fails(1, &["still has the recorder"]);
    assert_eq!(fs::read_to_string(folder.path("run.trace")).unwrap(), trace);

    for stream in ["stdout", "stderr"] {
        let noisy = format!(
            "import sys\nquiet = Env.get\nEnv.get = lambda *a: print('here', file=sys.{stream}) or quiet(*a)"
        );
        folder.write("env.py", &format!("{text}\n{noisy}"));
        folder.pick("python", &["--current", "env.py"]).fails(1, &["prints while it is timed", "here"]);
    }
    folder.write("env.py", &format!("{text}\nprint('loaded')"));
    folder.json("python", "env.py");
}

#[test]
#[ignore = "needs python3"]
fn a_python_folder_may_hide_standard_modules() {
    let folder = Folder::with(SHADOWING);
    for module in ["ast", "token", "types", "struct"] {
        folder.write(&format!("{module}.py"), "OWN = True");
    }
    folder.write(
        "env.py",
        &format!("{}\nfrom ast import OWN\nfrom token import OWN", recipe("chained-hash", "python")),
    );
    assert_eq!(strategies(&folder.json("python", "env.py")).len(), 5);
}

#[test]
#[ignore = "needs node"]
fn typescript_is_run_or_is_to_be_bundled() {
    let folder = Folder::with(SHADOWING);
    folder.write("env.mts", &format!("{}\nexport const typed: number = 1;", recipe("chained-hash", "js")));
    folder.write("wrapper.mjs", "export { Env } from './env.mts';");
    for file in ["env.mts", "wrapper.mjs"] {
        let ran = folder.pick("typescript", &["--current", file]);
        match finish(Command::new("node").args(["--experimental-strip-types", "-e", "0"]), b"").status {
            Some(0) => assert!(ran.ok().contains(file)),
            _ => ran.fails(1, &["Bundle it", "esbuild", file]),
        }
    }
    // No version of Node runs a decorator, whatever imports it.
    folder.write("env.mts", "const logged = (f: any) => f; export class Env { @logged get() {} }");
    folder.pick("typescript", &["--current", "wrapper.mjs"]).fails(1, &["Bundle it", "wrapper.mjs"]);
}

#[test]
#[ignore = "needs python3"]
fn a_baseline_may_be_above_the_folder_and_python_may_lack_gc_freeze() {
    let folder = Folder::with("");
    folder.write("__init__.py", "");
    folder.write("design.py", &recipe("chained-hash", "python"));
    folder.write("baseline.py", "import gc\ndel gc.freeze\nfrom .design import Env");
    folder.write("work/run.trace", SHADOWING);
    let mut command = folder.command("python", &["--current", "../baseline.py"]);
    command.current_dir(folder.path("work"));
    assert!(folder.finish(command).ok().contains("../baseline.py"));
}

#[test]
fn the_runtime_may_have_another_name_or_place() {
    let folder = Folder::with(SHADOWING);
    folder.script("bin/python3", "echo Python 3.8.1");
    folder.script("bin/py", "echo Python 3.12.5");
    folder.script("venv/own python", "echo Python 3.13.7");
    for (options, found) in [(&[][..], "Python 3.12.5"), (&["--runtime", "venv/own python"], "Python 3.13.7")]
    {
        let mut command = folder.command("python", options);
        command.env("PATH", folder.path("bin"));
        folder.finish(command).fails(1, &[&format!("on {found}"), "however short the budget"]);
    }
    folder.pick("python", &["--runtime", "bin/python3"]).fails(1, &["too old"]);
    for alias in ["javascript", "js", "typescript"] {
        assert_eq!(recipe("list", alias), recipe("list", "node"));
    }
}

#[test]
#[ignore = "needs go"]
fn go_needs_no_home_and_downloads_nothing() {
    let folder = Folder::with(SHADOWING);
    folder.script("go", "[ \"$GOTOOLCHAIN\" = local ] && exec go \"$@\"");
    let mut command = folder.command("go", &["--runtime", "./go"]);
    // Nobody can make a folder inside a file.
    command.env("HOME", folder.path("run.trace")).env_remove("XDG_CACHE_HOME").env_remove("GOCACHE");
    command.env("GOFLAGS", "-mod=vendor").env("GOTOOLCHAIN", "auto");
    folder.finish(command).ok();
}

#[test]
#[ignore = "needs java"]
fn java_may_have_a_small_heap_and_a_newer_compiler() {
    let folder = Folder::with(SHADOWING);
    let javac = folder.shell("command -v javac");
    folder.script("jre/java", "exec java \"$@\"");
    // Like a newer one, it makes nothing that this Java can run unless it is told the release.
    folder.script("bin/javac", &format!("[ \"$1\" = --release ] && exec {} \"$@\"", javac.trim()));
    let mut command = folder.command("java", &["--runtime", "jre/java"]);
    command.env("PATH", format!("{}:{}", folder.path("bin").display(), std::env::var("PATH").unwrap()));
    command.env("JAVA_TOOL_OPTIONS", "-Xmx128m -Dfile.encoding=UTF-8");
    folder.finish(command).ok();
}

#[test]
fn a_hang_up_under_nohup_is_ignored() {
    use std::os::unix::process::ExitStatusExt;
    let folder = Folder::with(SHADOWING);
    let pick = folder.mock("Python 3.11.2", HANG);
    let mut nohup = Command::new("nohup");
    nohup.arg(pick.get_program()).args(pick.get_args()).current_dir(&folder.0);
    nohup.envs(pick.get_envs().filter_map(|(name, value)| Some((name, value?))));
    let mut child = nohup.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let pid = folder.wait_for_pid();
    folder.shell(&format!("kill -HUP {0}; sleep 0.5; kill -TERM {0}", child.id()));
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_ends(&pid);
}

#[test]
fn the_advice_is_not_saved_over_a_trace_that_is_piped_in() {
    let folder = Folder::with(SHADOWING);
    let pick = || {
        let mut pick = command();
        pick.current_dir(&folder.0).args(["pick", "-", "--save", "run.trace"]);
        pick
    };
    finish(&mut pick(), SHADOWING.as_bytes()).fails(2, &["replace run.trace"]);
    let redirected = pick().stdin(fs::File::open(folder.path("run.trace")).unwrap()).output().unwrap();
    assert_eq!(redirected.status.code(), Some(2));
    assert_eq!(fs::read_to_string(folder.path("run.trace")).unwrap(), SHADOWING);
}
