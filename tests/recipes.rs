//! `envbench recipe`, and programs that run on what it prints.

use crate::tree_walker;

use std::fs;
use std::process::Command;

use crate::common::{DESIGNS, envbench, finish, recipe};
use tempfile::TempDir;

/// Programs of the example tree-walkers, with their values.
const PROGRAMS: [(&str, i64); 8] = [
    // An inner variable hides an outer one.
    ("((fn (x) (+ ((fn (x) x) 1) x)) 10)", 11),
    // Each call has variables of its own, which outlive it.
    ("(def adder (fn (n) (fn (x) (+ x n)))) (def a (adder 1)) (def b (adder 20)) (+ (a 300) (b 0))", 321),
    // A capture passes through a function that does not use it.
    ("((((fn (a) (fn (b) (fn (c) (+ a c)))) 1) 20) 300)", 301),
    // Two closures and their maker share an assigned parameter.
    ("((fn (n) (def up (fn () (set n (+ n 1)))) (def read (fn () n)) (up) (up) (+ n (read))) 5)", 14),
    (
        "(def counter (fn () (def n 0) (fn () (set n (+ n 1)) n))) (def a (counter)) (a) (+ (a) ((counter)))",
        3,
    ),
    ("((fn (n) (def sum (fn (k) (if k (+ k (sum (+ k -1))) 0))) (sum n)) 10)", 55),
    // A closure uses a local variable that is defined after it, and so does a global function.
    ("((fn () (def early (fn () (+ late 1))) (def late 6) (early)))", 7),
    ("(def bump (fn () (set g (+ g 2)))) (def g 1) (bump) (bump) g", 5),
];

#[test]
fn each_recipe_is_short_and_says_what_it_is() {
    for host in ["rust", "python", "java", "go", "node"] {
        for design in DESIGNS {
            let text = recipe(design, host);
            assert!(text.lines().next().unwrap().contains(&format!("Design: {design}.")), "{host} {design}");
            assert!(text.lines().count() <= 80 && !text.contains("unsafe"), "{host} {design}");
            for operation in ["enter", "define", "get", "assign", "close"] {
                assert!(
                    text.to_lowercase().contains(&format!(" {operation}")),
                    "{host} {design} {operation}"
                );
            }
        }
    }
    assert_eq!(envbench(&["recipe", "list"]).ok(), recipe("list", "rust"));
}

#[test]
fn a_strategy_with_no_recipe_is_given_the_nearest() {
    for (strategy, nearest) in
        [("skew-list", "frames"), ("im-hash", "chained-hash"), ("list+restrict", "flat")]
    {
        let ran = envbench(&["recipe", strategy, "--host", "go"]);
        ran.fails(2, &[&format!("envbench recipe {nearest} --host go")]);
        assert_eq!(ran.stdout, "");
    }
    envbench(&["recipe", "frame"]).fails(2, &["frames"]);
    envbench(&["recipe", "list", "--host", "ruby"]).fails(2, &["python"]);
}

#[test]
fn the_rust_tree_walker_runs_on_every_recipe() {
    for (program, expected) in PROGRAMS {
        for (design, value) in tree_walker::on_every_recipe(program) {
            assert_eq!(value, Some(expected), "{design}: {program}");
        }
    }
}

#[test]
#[ignore = "needs python3"]
fn the_python_tree_walker_runs_on_every_recipe() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/tree_walker.py");
    for design in DESIGNS {
        let command = [&["python3", example, "env.py"][..], &PROGRAMS.map(|(program, _)| program)].concat();
        let printed = run(&[("env.py", recipe(design, "python"))], &[&command]);
        assert_eq!(printed, PROGRAMS.map(|(_, value)| format!("{value}\n")).concat(), "{design}");
    }
}

/// Writes the files to a new folder, runs the commands there, and returns what the last one printed.
fn run(files: &[(&str, String)], commands: &[&[&str]]) -> String {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let run =
        |words: &&[&str]| finish(Command::new(words[0]).args(&words[1..]).current_dir(&folder), b"").ok();
    commands.iter().map(run).collect::<Vec<_>>().pop().unwrap()
}

// A replay checks the other operations, so the rest is about assignment and late definitions. In each script a scope
// binds x to 1 and makes a closure, and only then gives y the value 2. A call of the closure binds z to 4 and assigns
// 3 to x. The script then prints y and z as the call sees them, and x as the scope does.
const PRINTED: &str = "2 4 3\n";

/// In the order of `DESIGNS`.
fn scripts([chained, list, frames, flat]: [&str; 4]) -> impl Iterator<Item = (&'static str, &str)> {
    DESIGNS.into_iter().zip([chained, list, chained, frames, flat])
}

#[test]
#[ignore = "needs java"]
fn java_closures_see_assignments_and_late_definitions() {
    let by_name = r#"var call = closure.enter(new String[] {"z"}, new Object[] {4}); call.assign("x", 3);
        print(call.get("y"), call.get("z"), scope.get("x"));"#;
    let scope = r#"var scope = new Env().enter(new String[] {"x"}, new Object[] {1});"#;
    for (design, script) in scripts([
        &format!(r#"{scope} var closure = scope.close(); scope.define("y", 2); {by_name}"#),
        &format!(r#"{scope} scope = scope.define("y", 0); var closure = scope.close(); scope.assign("y", 2); {by_name}"#),
        "var scope = new Env().enter(2, new Object[] {1}); var closure = scope.close();
         scope.define(new Env.Address(0, 1), 2);
         var call = closure.enter(1, new Object[] {4}); call.assign(new Env.Address(1, 0), 3);
         print(call.get(new Env.Address(1, 1)), call.get(new Env.Address(0, 0)), scope.get(new Env.Address(0, 0)));",
        "Env.Address x = new Env.Address(0, true), y = new Env.Address(1, true), z = new Env.Address(2, false);
         var scope = Env.enter(Env.empty(), 2, new Object[] {1}); Env.define(scope, x, scope[0]); Env.define(scope, y, 0);
         var closure = Env.close(scope, new int[] {0, 1}); Env.assign(scope, y, 2);
         var call = Env.enter(closure, 3, new Object[] {0}); Env.assign(call, z, 4); Env.assign(call, x, 3);
         print(Env.get(call, y), Env.get(call, z), Env.get(scope, x));",
    ]) {
        let print = r#"static void print(Object... all) { System.out.printf("%s %s %s\n", all); }"#;
        let main = format!("class Main {{ {print} public static void main(String[] args) {{ {script} }} }}");
        let files = [("Env.java", recipe(design, "java")), ("Main.java", main)];
        assert_eq!(run(&files, &[&["javac", "Main.java"], &["java", "Main"]]), PRINTED, "{design}");
    }
}

#[test]
#[ignore = "needs go"]
fn go_closures_see_assignments_and_late_definitions() {
    let by_name = r#"call := closure.Enter([]string{"z"}, []Value{4}); call.Assign("x", 3)
        fmt.Println(call.Get("y"), call.Get("z"), scope.Get("x"))"#;
    let scope = r#"scope := NewEnv().Enter([]string{"x"}, []Value{1});"#;
    for (design, script) in scripts([
        &format!(r#"{scope} closure := scope.Close(); scope.Define("y", 2); {by_name}"#),
        &format!(
            r#"{scope} scope = scope.Define("y", 0); closure := scope.Close(); scope.Assign("y", 2); {by_name}"#
        ),
        "scope := NewEnv().Enter(2, []Value{1}); closure := scope.Close(); scope.Define(Address{0, 1}, 2)
         call := closure.Enter(1, []Value{4}); call.Assign(Address{1, 0}, 3)
         fmt.Println(call.Get(Address{1, 1}), call.Get(Address{0, 0}), scope.Get(Address{0, 0}))",
        "x, y, z := Address{0, true}, Address{1, true}, Address{2, false}
         scope := NewEnv().Enter(2, []Value{1}); scope.Define(x, scope[0]); scope.Define(y, 0)
         closure := scope.Close([]int{0, 1}); scope.Assign(y, 2)
         call := closure.Enter(3, []Value{0}); call.Assign(z, 4); call.Assign(x, 3)
         fmt.Println(call.Get(y), call.Get(z), scope.Get(x))",
    ]) {
        let main = format!("package main\nimport \"fmt\"\nfunc main() {{ {script} }}");
        let files = [("env.go", recipe(design, "go")), ("main.go", main)];
        assert_eq!(run(&files, &[&["go", "run", "env.go", "main.go"]]), PRINTED, "{design}");
    }
}

#[test]
#[ignore = "needs node"]
fn javascript_closures_see_assignments_and_late_definitions() {
    let by_name = r#"const call = enter(closure, ["z"], [4]); assign(call, "x", 3);
        console.log(get(call, "y"), get(call, "z"), get(scope, "x"));"#;
    let scope = r#"let scope = enter(empty(), ["x"], [1]);"#;
    for (design, script) in scripts([
        &format!(r#"{scope} const closure = close(scope); define(scope, "y", 2); {by_name}"#),
        &format!(
            r#"{scope} scope = define(scope, "y", 0); const closure = close(scope); assign(scope, "y", 2); {by_name}"#
        ),
        "const at = (depth, index) => ({ depth, index });
         const scope = enter(empty(), 2, [1]), closure = close(scope); define(scope, at(0, 1), 2);
         const call = enter(closure, 1, [4]); assign(call, at(1, 0), 3);
         console.log(get(call, at(1, 1)), get(call, at(0, 0)), get(scope, at(0, 0)));",
        "const [x, y, z] = [true, true, false].map((inCell, index) => ({ index, inCell }));
         const scope = enter(empty(), 2, [1]); define(scope, x, scope[0]); define(scope, y, 0);
         const closure = close(scope, [0, 1]); assign(scope, y, 2);
         const call = enter(closure, 3, [0]); assign(call, z, 4); assign(call, x, 3);
         console.log(get(call, y), get(call, z), get(scope, x));",
    ]) {
        // The books' design is a class, and the others are functions.
        let main = format!(
            r#"import * as recipe from "./env.mjs";
            const [enter, define, get, assign, close] = ["enter", "define", "get", "assign", "close"]
              .map((name) => recipe[name] ?? ((env, ...rest) => env[name](...rest)));
            const empty = recipe.empty ?? (() => new recipe.Env());
            {script}"#
        );
        let files = [("env.mjs", recipe(design, "node")), ("main.mjs", main)];
        assert_eq!(run(&files, &[&["node", "main.mjs"]]), PRINTED, "{design}");
    }
}
