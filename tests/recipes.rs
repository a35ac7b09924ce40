//! `envbench recipe`, and programs that run on what it prints.

mod lox;
mod programs;
mod reference;

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::common::{DESIGNS, envbench, finish, recipe};
use crate::tree_walker::designs::{chained_hash, chained_vector, flat, frames, list, resolved_hash};
use crate::tree_walker::on_every_recipe;
use crate::tree_walker::syntax::Rule;

const WITH_DEPTHS: [&str; 2] = ["resolved-hash", "depth-in-node"];

#[test]
fn each_recipe_says_what_it_is_and_what_it_cannot_do() {
    for host in ["rust", "python", "java", "go", "node"] {
        for design in DESIGNS.into_iter().chain(WITH_DEPTHS) {
            let text = recipe(design, host);
            assert!(text.lines().next().unwrap().contains(&format!("Design: {design}.")), "{host} {design}");
            assert!(
                !text.contains("unsafe") && text.contains("Globals:") && text.contains("cannot do"),
                "{host} {design}"
            );
            assert!(text.lines().count() <= 260, "{host} {design}");
            for operation in ["enter", "define", "get", "assign", "close"] {
                assert!(
                    text.to_lowercase().contains(&format!(" {operation}")),
                    "{host} {design} {operation}"
                );
            }
        }
    }
    for host in ["rust", "python", "java", "go", "node"] {
        assert_eq!(WITH_DEPTHS.map(|design| recipe(design, host).contains("table of depths")), [true, false]);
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
fn rust_recipes_keep_the_meaning() {
    for rule in [Rule::AsItRuns, Rule::AsWritten] {
        for (program, expected) in programs::all(rule) {
            for (design, output) in on_every_recipe(&program, rule) {
                assert_eq!(output, expected, "{design}, {rule:?}: {program}");
            }
        }
    }
    for (design, output) in on_every_recipe(&programs::missing_argument("flat").0, Rule::AsItRuns) {
        assert_eq!(output, programs::missing_argument(design).1, "{design}");
    }
}

/// A test's stack is far too small to drop any of these by recursion.
#[test]
fn a_long_chain_is_searched_and_freed_in_rust() {
    const LENGTH: usize = 1_000_000;
    macro_rules! by_name {
        ($env:ty) => {
            let env = (0..LENGTH).fold(<$env>::empty(), |env, name| env.enter(&[name], [name]));
            assert_eq!(env.get(&0), Some(0));
            let names = Vec::from_iter(0..LENGTH);
            assert_eq!(<$env>::empty().enter(&names, 0..).get(&0), Some(0));
        };
    }
    by_name!(chained_hash::Env<usize, usize>);
    by_name!(chained_vector::Env<usize, usize>);
    by_name!(list::Env<usize, usize>);
    macro_rules! resolved {
        ($($env:ty, $scope:ty;)*) => {$(
            let scope = <$scope>::top().function(&["x".into()]);
            let env = (0..LENGTH).fold(<$env>::empty(), |env, value| env.close(&scope).enter(&scope, [value]));
            assert_eq!(env.get(&scope.resolve("x")), Some(LENGTH - 1));
        )*};
    }
    resolved! {
        resolved_hash::Env<String, usize>, resolved_hash::Scope;
        frames::Env<usize>, frames::Scope;
        flat::Env<usize>, flat::Scope;
    }
}

/// Runs every program on each recipe of `host`, under each rule that it can follow. `build` puts a tree-walker for a
/// recipe in a folder, and returns the command that starts it there.
fn keeps_the_meaning(host: &str, build: impl Fn(&Folder, &str, String) -> Vec<String>) {
    let rules = [("runs", Rule::AsItRuns), ("written", Rule::AsWritten)]
        .map(|(word, rule)| (word, programs::all(rule)));
    for design in DESIGNS.into_iter().chain(WITH_DEPTHS) {
        let folder = Folder(TempDir::new().unwrap());
        let start = build(&folder, design, recipe(design, host));
        let follows = |rule: &str| {
            if rule == "runs" { !WITH_DEPTHS.contains(&design) } else { !design.starts_with("chained") }
        };
        for (rule, programs) in rules.iter().filter(|(rule, _)| follows(rule)) {
            let mut programs = programs.clone();
            programs.extend((*rule == "runs").then(|| programs::missing_argument(design)));
            // The Lox makes two runs in Python and in Rust.
            programs.extend((host != "python").then(programs::two_runs));
            let input: String = programs.iter().map(|(program, _)| format!("{program}\n")).collect();
            let words: Vec<_> = start.iter().map(String::as_str).chain([*rule]).collect();
            let printed = folder.run(&words, &input);
            let mut lines = printed.lines();
            for (program, expected) in programs {
                assert_eq!(
                    Vec::from_iter(lines.by_ref().take(expected.len())),
                    expected,
                    "{design}, {rule}: {program}"
                );
            }
        }
    }
}

/// Without the lines that are marked for another design.
fn only_for(design: &str, code: &str) -> String {
    let applies =
        |line: &&str| line.split_once("// Only for ").is_none_or(|(_, only)| only.starts_with(design));
    code.split_inclusive('\n').filter(applies).collect()
}

struct Folder(TempDir);

impl Folder {
    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn run(&self, words: &[&str], input: &str) -> String {
        finish(Command::new(words[0]).args(&words[1..]).current_dir(&self.0), input.as_bytes()).ok()
    }

    /// For a compiled language. The tree-walker calls a recipe that searches by name through `shim`.
    fn write_recipe(&self, [env, renamed]: [&str; 2], design: &str, recipe: &str, shim: &str) {
        if !["list", "chained-hash", "chained-vector"].contains(&design) {
            return self.write(env, recipe);
        }
        self.write(env, &only_for(design, shim));
        self.write(renamed, &recipe.replace("Env", "Recipe"));
    }
}

#[test]
#[ignore = "needs python3"]
fn python_recipes_keep_the_meaning() {
    keeps_the_meaning("python", |folder, _, recipe| {
        folder.write("env.py", &recipe);
        ["python3", concat!(env!("CARGO_MANIFEST_DIR"), "/examples/tree_walker.py"), "env.py"]
            .map(String::from)
            .into()
    });
}

/// Python frees by counting references, as Rust does. The other languages trace, and have no such danger.
#[test]
#[ignore = "needs python3"]
fn a_long_chain_is_searched_and_freed_in_python() {
    let script = "import env as recipe
call = recipe if hasattr(recipe, 'enter') else recipe.Env
env = getattr(recipe, 'empty', recipe.Env)()
scope = recipe.Scope().function(['x']) if hasattr(recipe, 'Scope') else None
for value in range(1_000_000):
    env = call.enter(call.close(env, scope), scope, [value]) if scope else call.enter(env, [f'x{value}'], [value])
print(call.get(env, scope.resolve('x')) + 1 if scope else 1_000_000 - call.get(env, 'x0'))
del env";
    for design in DESIGNS.into_iter().chain(WITH_DEPTHS) {
        let folder = Folder(TempDir::new().unwrap());
        folder.write("env.py", &recipe(design, "python"));
        assert_eq!(folder.run(&["python3", "-c", script], ""), "1000000\n", "{design}");
    }
}

#[test]
#[ignore = "needs java"]
fn java_recipes_keep_the_meaning() {
    keeps_the_meaning("java", |folder, design, recipe| {
        folder.write_recipe(
            ["Env.java", "Recipe.java"],
            design,
            &recipe,
            include_str!("recipes/by_name.java"),
        );
        folder.write("Walker.java", &only_for(design, include_str!("recipes/Walker.java")));
        folder.run(&["javac", "Walker.java"], "");
        ["java", "Walker"].map(String::from).into()
    });
}

#[test]
#[ignore = "needs go"]
fn go_recipes_keep_the_meaning() {
    keeps_the_meaning("go", |folder, design, recipe| {
        folder.write_recipe(["env.go", "recipe.go"], design, &recipe, include_str!("recipes/by_name.go"));
        folder.write("walker.go", &only_for(design, include_str!("recipes/walker.go")));
        folder.write("go.mod", "module walker\n\ngo 1.17\n");
        folder.run(&["go", "build", "-trimpath", "-buildvcs=false"], "");
        vec![folder.0.path().join("walker").display().to_string()]
    });
}

#[test]
#[ignore = "needs node"]
fn javascript_recipes_keep_the_meaning() {
    keeps_the_meaning("node", |folder, _, recipe| {
        folder.write("env.mjs", &recipe);
        folder.write("walker.mjs", include_str!("recipes/walker.mjs"));
        ["node", "walker.mjs"].map(String::from).into()
    });
}
