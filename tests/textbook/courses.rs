//! The programs for which courses draw environments: accounts, counters and queues.

use super::{ALL, CONCRETE, covers, run, value};
use crate::common::envbench;

/// Each file in `tests/cases/textbook`, with what it prints and then its value.
pub const COURSE_FILES: [[&str; 3]; 3] =
    [["account", "Not enough money\n", "75"], ["counter", "#12 ", "13"], ["queue", "(b c)", "#t"]];

pub fn path(name: &str) -> String {
    format!("{}/tests/cases/textbook/{name}.scm", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn course_files_run_on_the_machines_with_a_store() {
    for [name, printed, answer] in COURSE_FILES {
        let path = &path(name);
        for (machine, env, globals) in [("cesk", "contexts", "table"), ("cesk-star", "flat", "env")] {
            let args = ["run", path, "--machine", machine, "--env", env, "--globals", globals];
            let output = envbench(&[&args[..], &["--collect-every", "1"]].concat()).ok();
            assert_eq!(output, format!("{printed}{answer}\n"));
        }
        let answers = envbench(&["run", path, "--machine", "abstract"]).ok();
        assert!(covers(answers.trim_end(), answer), "{name}: {answers}");
        envbench(&["run", path, "--machine", "cek"]).fails(1, &["--machine cesk"]);
    }
}

#[test]
fn step_takes_the_simplest_machine_that_will_do_and_says_so() {
    let ran = envbench(&["step", &path("queue")]);
    assert!(ran.stderr.contains("needs a store, so it runs on the cesk machine"), "{}", ran.stderr);
    assert!(ran.stdout.contains("\nprints: \"(b c)\"\n") && ran.ok().ends_with("answer: #t\n"));
    assert!(envbench(&["step", "-e", "(call/cc (λ (k) 1))"]).stderr.contains("the cesk-star machine"));
    assert_eq!(envbench(&["step", "-e", "(display 1)"]).stderr, "");
    envbench(&["step", "-e", "(let ((x 1)) (set! x (vector)))"]).fails(1, &["without `vector`"]);
}

#[test]
fn every_machine_has_strings_output_and_error() {
    let program = r#"(if false (error "never") (begin (display (list "a" #\b (+ 1 2))) (newline) (list "c" nil true)))"#;
    for machine in CONCRETE {
        assert_eq!(value(machine, program, &[]), "(a b 3)\n(\"c\" () #t)", "{machine}");
        run(machine, r#"(car (error "No such thing:" 'x "y"))"#, &[])
            .fails(1, &[r#"No such thing: x "y""#, "1:6"]);
    }
    assert_eq!(envbench(&["run", "--lazy", "-e", program]).ok(), "(a b 3)\n(\"c\" () #t)\n");
    assert_eq!(value("abstract", r#"(if (= (+ 1 1) 2) "yes" (error "no"))"#, &[]), r#"{"yes"}"#);
    assert_eq!(value("abstract", "(let ((p '(1))) (set-car! p 2) (car p))", &[]), "{1, 2}");
}

#[test]
fn the_library_gives_way_to_the_program() {
    for machine in ALL {
        let own = "(define (assoc a b c) c) (define (map x) (dec x)) (define nil 4) (assoc 1 2 (map nil))";
        assert!(covers(&value(machine, own, &[]), "3"), "{machine}");
        let theirs = "(cdr (assoc '(1) (map (λ (x) (cons (list x) x)) (filter odd? '(2 1)))))";
        assert!(covers(&value(machine, theirs, &[]), "1"), "{machine}");
    }
    assert_eq!(
        value("cek", r#"(string-append "x" (number->string (* 0.5 (sqrt (/ 8 2)))))"#, &[]),
        r#""x1.0""#
    );
}
