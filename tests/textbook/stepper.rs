//! `envbench step`

use super::{ALL, OMEGA};
use crate::common::{Ran, command, envbench, finish};

fn step(program: &str, more: &[&str]) -> Ran {
    envbench(&[&["step", "-e", program], more].concat())
}

const FIRST_TRACE: &str = "              ⟨((λ (x) (+ 3 x)) 7), ∅, mt⟩
(2 push)    → ⟨(λ (x) (+ 3 x)), ∅, fun(7, ∅, mt)⟩   [copy]
(1 lambda)  → ⟨clo((λ (x) (+ 3 x)), ∅), ∅, fun(7, ∅, mt)⟩   [copy]
(3 next)    → ⟨7, ∅, arg(clo((λ (x) (+ 3 x)), ∅), mt)⟩
(4 apply)   → ⟨(+ 3 x), {x↦7}, mt⟩   [copy, add x]
(2 push)    → ⟨3, {x↦7}, prim(+, [], [x], {x↦7}, mt)⟩   [copy]
(3 next)    → ⟨x, {x↦7}, prim(+, [3], [], mt)⟩
(0 var)     → ⟨7, ∅, prim(+, [3], [], mt)⟩   [lookup x]
(delta)     → ⟨10, ∅, mt⟩
answer: 10
";

#[test]
fn the_first_trace_on_cek() {
    assert_eq!(step("((λ (x) (+ 3 x)) 7)", &[]).ok(), FIRST_TRACE);
    assert!(include_str!("../../docs/textbook-machines.md").contains(FIRST_TRACE));
}

#[test]
fn a_restricted_closure_shrinks() {
    let program = "(let ((kept 1) (unused 2)) (λ (y) kept))";
    assert!(step(program, &[]).ok().contains("clo((λ (y) kept), {kept↦1, unused↦2})"));
    for env in ["flat", "list+restrict"] {
        let trace = step(program, &["--env", env]).ok();
        assert!(
            trace.contains("clo((λ (y) kept), {kept↦1})") && trace.contains("[restrict {kept}]"),
            "{trace}"
        );
    }
}

#[test]
fn a_hidden_binding_is_not_shown() {
    let trace = step("(let ((x 1)) (let ((x 2)) x))", &[]).ok();
    assert!(trace.contains("⟨x, {x↦2}, mt⟩"), "{trace}");
}

#[test]
fn every_machine_steps_to_its_answer() {
    let program = "(define (last xs) (if (null? (cdr xs)) (car xs) (last (cdr xs)))) (last (cons 'a '(b)))";
    for machine in ALL {
        for (env, globals) in [("list", "env"), ("flat", "table")] {
            let trace = step(program, &["--machine", machine, "--env", env, "--globals", globals]).ok();
            let answer = if machine == "abstract" { "answer: {a, b}\n" } else { "answer: b\n" };
            assert!(trace.ends_with(answer) && trace.contains("(cdr xs)"), "{trace}");
        }
    }
}

#[test]
fn a_long_run_stops_at_a_stated_number_of_steps() {
    for (options, steps) in [(&[][..], 1000), (&["--max-steps", "5"][..], 5)] {
        let ran = step(OMEGA, options);
        assert!(ran.stderr.contains(&format!("stopped after {steps} steps")), "{}", ran.stderr);
        assert_eq!(ran.ok().lines().count(), steps + 1);
    }
}

#[test]
fn a_line_fits_the_terminal_unless_the_whole_is_asked_for() {
    let wide = (0..3).fold("x".to_owned(), |term, _| format!("(+ {})", [term.as_str(); 7].join(" ")));
    let program = format!("((λ (x) {wide}) 1)");
    for (machine, columns) in ALL.into_iter().zip([80, 60, 100].into_iter().cycle()) {
        let args = ["step", "-e", &program, "--machine", machine, "--max-steps", "20"];
        let trace = finish(command().env("COLUMNS", columns.to_string()).args(args), b"").ok();
        let longest = trace.lines().map(|line| line.chars().count()).max().unwrap();
        assert!(trace.contains('…') && longest <= columns, "{trace}");
        let whole = envbench(&[&args[..], &["--whole"]].concat()).ok();
        assert!(whole.contains(&program) && !whole.contains('…'), "{whole}");
    }
}

#[test]
fn a_cycle_is_written_once() {
    let trace = step("(let ((p (list 1 2))) (set-car! p p) (set-cdr! (cdr p) p) p)", &["--whole"]).ok();
    assert!(trace.contains("a1↦(#<cycle> 2 . #<cycle>)") && trace.len() < 10_000, "{trace}");
}

#[test]
fn a_constant_is_shown_with_its_environment() {
    assert!(step("(λx.8) 9", &[]).ok().contains("(4 apply)   → ⟨8, {x↦9}, mt⟩"));
}

#[test]
fn substitution_renames_a_binder_that_would_capture() {
    for (term, state) in [
        ("(λx.λy.x) (λz.y)", "⟨λy'.λz.y, mt⟩"),
        ("(λx.λy.λy'.x y y') (λz.y)", "⟨λy''.λy'.(λz.y) y'' y', mt⟩"),
        ("(λx.(λy.y) x) (λz.y)", "⟨(λy.y) (λz.y), mt⟩"),
        ("((λ (x) (let ((car 1)) (x car))) car)", "⟨(let ((car′ 1)) (car car′)), mt⟩"),
    ] {
        let trace = step(term, &["--machine", "ck"]).stdout;
        assert!(trace.contains(state), "{trace}");
    }
}

#[test]
fn the_transitions_before_a_fault_are_printed() {
    let ran = step("((λ (x) y) 1)", &[]);
    ran.fails(1, &["unbound variable", "y"]);
    assert!(ran.stdout.contains("⟨y, {x↦1}, mt⟩"), "{}", ran.stdout);
}
