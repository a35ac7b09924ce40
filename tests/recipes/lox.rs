//! A Lox with classes, which follows the guide from its trace to the end of its plan.

use tempfile::TempDir;

use super::Folder;
use crate::common::{envbench_in, recipe};

const DESIGNS: [&str; 5] = ["resolved-hash", "depth-in-node", "list", "frames", "flat"];

/// Each with its output. An error ends only its statement of the top level.
const CASES: [(&str, &str); 19] = [
    ("fun a(x) { fun b() { var x = x + 1; return x; } return b(); } print a(1);", "2"),
    ("var x = 100; fun a(x) { fun b() { var x = x + 1; return x; } return b(); } print a(1);", "2"),
    ("fun a() { fun f() { return y; } var y = 5; return f(); } print a();", "y is unbound"),
    ("var y = 1; { fun f() { return y; } var a = f(); var y = 5; print a * 10 + f(); }", "11"),
    ("{ fun even(n) { return odd(n); } fun odd(n) { return true; } print even(4); }", "odd is unbound"),
    ("{ fun down(n) { if (n == 0) return 7; return down(n - 1); } print down(3); }", "7"),
    ("fun a(x) { fun b() { x = 7; var x = 0; } b(); return x; } print a(1);", "7"),
    ("{ var a = 1; fun f() { return a; } var a = 2; }", "a is already in this scope"),
    (
        "fun a(n) { var s = 0; for (var i = 0; i < 8000; i = i + 1) { var t = n; s = t; } return s; } print a(3);",
        "3",
    ),
    ("var x = 1; { var x = 2; } print x;", "1"),
    ("var x = 1; { var x = nil; print x; }", "nil"),
    ("fun f(a, a) { return a; } print f(1, 2);", "2"),
    ("{ var g = nil; { var k = 0; fun f() { return y; } g = f; } var y = 5; print g(); }", "y is unbound"),
    // Each program runs twice, so this would find the first run's global.
    ("print u; var u = 1;", "u is unbound"),
    ("fun a() { for (var i = 0; i < 3; i = i + 1) { var j = i; defer print j; } } a();", "0 1 2"),
    (
        "fun make(tag) { class A { m() { return tag + this.n; } } return A; }
         var A = make(10); var a = A(); var b = A(); a.n = 1; b.n = 2; var m = a.m; print b.m(); print m();",
        "12 11",
    ),
    (
        "{ class A { f() { return 1; } } class B < A { f() { return super.f() + 1; } new() { return B(); } }
           class C < B { f() { return super.f() * 10; } } print C().f(); print C().new().f(); }",
        "20 2",
    ),
    ("var B = 5; class B < 1 {} print B;", "a superclass must be a class 5"),
    (
        "fun c() { var n = 0; fun f() { n = n + 1; return n; } return f; } var f = c(); f(); print f() + c()();",
        "3",
    ),
];

/// A parameter and a definition that hide a variable. Only `flat` lets go of that.
const HIDING: &str = "class Big {}
    fun outer(rows) { fun inner(rows) { return rows; } return inner; }
    fun other(rows) { fun inner() { var rows = 1; return rows; } return inner; }
    var f = outer(Big()); var g = other(Big()); print instances(Big);";

/// `build` returns the command for the recipe in the folder, given the words that printed it,
/// which may have to write a trace.
fn takes_its_plan(host: &str, file: &str, build: impl Fn(&Folder, &str, bool) -> Vec<String>) {
    let folder = Folder(TempDir::new().unwrap());
    let run = |start: &[String], program: &str, arguments: &[&str]| {
        folder.write("program.lox", program);
        let words = start.iter().map(String::as_str).chain(["program.lox"]).chain(arguments.iter().copied());
        folder.run(&Vec::from_iter(words), "").replace('\n', " ").trim_end().to_owned()
    };
    let work = include_str!("../lox/work.lox")
        .replace("(19)", "(10)")
        .replace("(80)", "(9)")
        .replace("(1500)", "(9)");
    folder.write(&file.replace("env", "recorder"), &recipe("recorder", host));
    folder.write(file, &recipe("resolved-hash", host));
    let answers = run(&build(&folder, "resolved-hash", true), &work, &["1", "trace"]);
    assert!(answers.starts_with("55 ") && answers.ends_with(" 1440"), "{answers}");

    let pick =
        ["pick", "run.trace", "--json", "--budget", "1s", "--current", "resolved-hash", "--host", host];
    let advice: serde_json::Value = serde_json::from_str(&envbench_in(folder.0.path(), &pick).ok()).unwrap();
    // Which steps it has depends on the clock, so all that it may have are taken.
    let steps = advice["plan"].as_array().unwrap();
    assert!(steps.iter().all(|step| DESIGNS.iter().any(|design| step["strategy"] == *design)), "{advice}");
    let typed = (host == "rust").then_some("list --keys interned --hasher fast");
    for command in DESIGNS.into_iter().chain(typed) {
        let words = Vec::from_iter(["recipe", "--host", host].into_iter().chain(command.split(' ')));
        let design = words[3];
        folder.write(file, &envbench_in(folder.0.path(), &words).ok());
        let start = build(&folder, command, false);
        assert_eq!(run(&start, &work, &[]), answers, "{design}");
        for (program, output) in CASES {
            let expected =
                if output.contains("already") { output.into() } else { format!("{output} {output}") };
            assert_eq!(run(&start, program, &["2"]), expected, "{design}: {program}");
        }
        assert_eq!(run(&start, HIDING, &[]), if design == "flat" { "0" } else { "2" }, "{design}");
    }
}

#[test]
#[ignore = "needs python3"]
fn in_python() {
    takes_its_plan("python", "env.py", |folder, _, _| {
        folder.write("lox.py", include_str!("../lox/lox.py"));
        // Asking for the program itself leaves out any version manager, which is slow to start.
        let python = folder.run(&["python3", "-c", "import sys; print(sys.executable)"], "");
        [python.trim(), "-B", "lox.py"].map(String::from).into()
    });
}

#[test]
#[ignore = "compiles a dozen programs"]
fn in_rust() {
    takes_its_plan("rust", "env.rs", |folder, command, is_traced| {
        folder.write("lox.rs", include_str!("../lox/lox.rs"));
        let (design, types) = command.split_once(' ').unwrap_or((command, ""));
        let design = format!("design={design:?}");
        let options = [is_traced.then_some("--cfg=traced"), (!types.is_empty()).then_some("--cfg=typed")];
        let words = ["rustc", "--edition=2021", "-Awarnings", "lox.rs", "--cfg", &design];
        folder.run(&Vec::from_iter(words.into_iter().chain(options.into_iter().flatten())), "");
        vec![folder.0.path().join("lox").display().to_string()]
    });
}
