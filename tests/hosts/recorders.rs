//! What `envbench recipe recorder` prints, in programs that have threads, overflow their stack and change folder.

use std::fs;

use super::{Folder, loads};
use crate::common::recipe;

/// Runs a program that binds and reads `name` in many scopes, at least `lookups` times.
fn writes_whole_lines(
    [host, file]: [&str; 2],
    sources: &[(&str, &str)],
    run: &str,
    lookups: usize,
) -> Vec<String> {
    let folder = Folder::with("");
    folder.write(file, &recipe("recorder", host));
    sources.iter().for_each(|(name, text)| folder.write(name, text));
    folder.shell(run);
    let lines: Vec<_> =
        fs::read_to_string(folder.path("run.trace")).unwrap().lines().map(String::from).collect();
    for line in &lines[1..] {
        let words: Vec<_> = line.split(' ').collect();
        let is_whole = match words[..] {
            ["new" | "drop", _] | ["scope", _, _] => true,
            ["add" | "lookup" | "assign", _, name] => name.trim_matches('"') == "name" || name == r"a\32;b",
            _ => false,
        };
        assert!(is_whole && words[1].parse::<u64>().is_ok(), "{line:?}");
    }
    assert!(lines.iter().filter(|line| line.starts_with("lookup")).count() >= lookups);
    assert!(loads(&folder).contains(&"list".into()));
    lines
}

#[test]
#[ignore = "needs python3"]
fn python() {
    let main = "import os, sys, threading
from recorder import Traced
os.chdir('tmp'); sys.setswitchinterval(1e-6); top = Traced()
def down(parent):
    scope = Traced(parent); scope.add('name'); scope.lookup('name'); down(scope)
def work():
    for _ in range(3):
        try: down(top)
        except RecursionError: pass
threads = [threading.Thread(target=work) for _ in range(4)]
[thread.start() for thread in threads]";
    writes_whole_lines(["python", "recorder.py"], &[("main.py", main)], "python3 main.py", 4 * 3 * 900);
}

#[test]
#[ignore = "needs java"]
fn java() {
    let main = r#"class Main {
        static void down(Traced parent) { var s = new Traced(parent); s.add("name"); s.lookup("name"); down(s); }
        public static void main(String[] args) {
            var top = new Traced(null);
            Runnable work = () -> { for (int i = 0; i < 3; i++) try { down(top); } catch (StackOverflowError e) {} };
            for (int i = 0; i < 4; i++) new Thread(null, work, "", 150_000).start();
        } }"#;
    writes_whole_lines(
        ["java", "Traced.java"],
        &[("Main.java", main)],
        "javac Main.java && java Main",
        4 * 3 * 100,
    );
}

#[test]
#[ignore = "needs go"]
fn go() {
    let main = r#"package main; import ("os"; "sync")
        func main() {
            file, _ := os.Create("run.trace"); top, finish := StartTrace(file); defer finish(); os.Chdir("tmp")
            var all sync.WaitGroup; defer all.Wait()
            for i := 0; i < 4; i++ { all.Add(1); go func() { defer all.Done()
                for i := 0; i < 2000; i++ { s := top.Scope(); s.Add("name"); s.Lookup("name") } }() } }"#;
    writes_whole_lines(["go", "recorder.go"], &[("main.go", main)], "go run main.go recorder.go", 4 * 2000);
}

#[test]
#[ignore = "needs node"]
fn node() {
    let main = r#"import { Traced } from "./recorder.mjs"; process.chdir("tmp"); const top = new Traced();
        function down(parent) { const s = new Traced(parent); s.add("name"); s.lookup("name"); down(s); }
        for (let i = 0; i < 12; i++) try { down(top); } catch {}"#;
    writes_whole_lines(
        ["node", "recorder.mjs"],
        &[("main.mjs", main)],
        "node --stack-size=100 main.mjs",
        12 * 400,
    );
}

/// The recorder is in a static, the scopes are never dropped, and the program exits from the middle.
#[test]
fn rust() {
    let main = r#"mod recorder; use recorder::Traced;
        fn main() {
            let top = Traced::new(None); std::env::set_current_dir("tmp").unwrap();
            let work = || for _ in 0..500 { let s = Traced::new(Some(&top)); s.add(["name"]); s.lookup("name"); std::mem::forget(s) };
            std::thread::scope(|threads| { threads.spawn(work); threads.spawn(work); });
            std::process::exit(0) }"#;
    writes_whole_lines(
        ["rust", "recorder.rs"],
        &[("main.rs", main)],
        "rustc --edition=2021 -Dwarnings main.rs && ./main",
        2 * 500,
    );
}

#[test]
#[ignore = "needs g++"]
fn c_and_cpp() {
    let in_c = r#"#include "recorder.h"
        void in_c(void) { envtrace_id s = envtrace_scope(1); envtrace_add(s, "a b"); envtrace_assign(s, "a b"); envtrace_drop(s); }"#;
    let main = r#"#include <thread>
        #include <unistd.h>
        #include "recorder.h"
        extern "C" void in_c();
        int main() {
            Traced top; if (chdir("tmp")) return 1;
            auto work = [&] { for (int i = 0; i < 2000; i++) { Traced s(&top), copy = s; s.add("name"); copy.lookup("name"); } };
            std::thread a(work), b(work); in_c(); a.join(); b.join(); }"#;
    let run = "gcc -std=c99 -c in_c.c && g++ -std=c++11 -pthread main.cpp in_c.o && ./a.out";
    let lines =
        writes_whole_lines(["c++", "recorder.h"], &[("in_c.c", in_c), ("main.cpp", main)], run, 2 * 2000);
    let count = |verb| lines.iter().filter(|line| line.starts_with(verb)).count();
    assert_eq!([count("new"), count("scope"), count("drop"), count("assign")], [1, 4001, 4002, 1]);
}

#[test]
#[ignore = "needs java"]
fn the_java_recipes_can_be_called_from_another_package() {
    let folder = Folder::with("");
    let designs =
        ["chained-hash", "resolved-hash", "depth-in-node", "list", "chained-vector", "frames", "flat"];
    for design in designs {
        let package = design.replace('-', "_");
        folder.write(
            &format!("{package}/Env.java"),
            &format!("package {package};\n{}", recipe(design, "java")),
        );
    }
    let members = folder.shell("javac */Env.java && javap */*.class");
    let is_hidden = |line: &&str| line.starts_with("  ") && line.contains('(') && !line.contains("public ");
    let mut is_public = false;
    for line in members.lines() {
        is_public = if line.ends_with('{') { line.starts_with("public ") } else { is_public };
        assert!(!(is_public && is_hidden(&line)) && (is_public || !line.ends_with(".Env {")), "{line}");
    }
}
