//! The three wrong machines.

use super::{OMEGA, run, value};
use crate::common::envbench;

const MISTAKES: [&str; 3] = ["frame", "closure", "shared-table"];
const LEAKS: &str = "(((λ (x) (λ (y) y)) 8) x)";
const FORGETS: &str = "(((λ (x) (λ (y) x)) 7) ((λ (x) 8) 9))";

#[test]
fn each_witness_gives_its_wrong_answer_beside_the_right_one() {
    for (mistake, witness, right, wrong, difference) in [
        ("frame", LEAKS, "stuck: unbound variable: x", "8", "has x↦8"),
        ("closure", FORGETS, "answer: 7", "9", "has x↦9"),
        ("shared-table", FORGETS, "answer: 7", "9", "has x↦7"),
    ] {
        assert_eq!(value("cek", witness, &["--mistake", mistake]), wrong);
        let trace = envbench(&["step", "--mistake", mistake, "-e", witness]).ok();
        assert!(trace.contains(&format!("right {right}\nwrong answer: {wrong}\n")), "{trace}");
        let marks: Vec<_> = trace.lines().filter(|line| line.contains("^ first difference")).collect();
        assert!(marks.len() == 1 && marks[0].ends_with(difference), "{trace}");
        let figure = envbench(&["step", "--mistake", mistake, "-e", witness, "--svg", "-"]).ok();
        assert!(figure.contains(right) && figure.contains(&format!("wrong answer: {wrong}")), "{figure}");
    }
}

#[test]
fn each_machine_makes_only_its_own_mistake() {
    assert_eq!(value("cek", FORGETS, &["--mistake", "frame"]), "7");
    run("cek", LEAKS, &["--mistake", "closure"]).fails(1, &["unbound variable: x"]);
    // Only the shared table loses n when the recursive call returns.
    let sum = "(letrec ((sum (λ (n) (if (= n 0) 0 (+ (sum (- n 1)) n))))) (sum 3))";
    let answers = MISTAKES.map(|mistake| value("cek", sum, &["--mistake", mistake, "--collect-every", "1"]));
    assert_eq!(answers, ["6", "6", "0"]);
}

#[test]
fn a_program_that_hides_the_mistake_is_said_to() {
    for mistake in MISTAKES {
        let trace = envbench(&["step", "--mistake", mistake, "-e", "(λx.3+x) 7"]).ok();
        assert!(trace.contains("makes no difference") && !trace.contains('^'), "{trace}");
        run("cek", OMEGA, &["--mistake", mistake, "--max-steps", "100"]).fails(1, &["100 steps"]);
        run("cesk", "1", &["--mistake", mistake]).fails(2, &["--mistake", "cek"]);
    }
}

#[test]
fn a_stopped_run_has_no_verdict() {
    for (steps, words) in [("5", "no verdict"), ("12", "cannot be compared")] {
        for more in [&[][..], &["--svg", "-"]] {
            let args = ["step", "--mistake", "closure", "--max-steps", steps, "-e", FORGETS];
            let text = envbench(&[&args, more].concat()).ok();
            assert!(!text.contains("makes no difference") && !text.contains("and so do"), "{text}");
            assert!(!more.is_empty() || text.contains(words), "{text}");
        }
    }
}
