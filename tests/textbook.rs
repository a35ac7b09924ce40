//! The textbook machines and their stepper.

pub mod courses;
pub mod generator;
mod grammar;
mod mistakes;
mod pictures;
mod random;
mod stepper;
mod terms;

use crate::common::{GLOBALS, Ran, envbench};

const STRICT: [&str; 4] = ["ck", "cek", "cesk", "cesk-star"];
const CONCRETE: [&str; 5] = ["ck", "cek", "cesk", "cesk-star", "lazy-cesk"];
const ALL: [&str; 6] = ["ck", "cek", "cesk", "cesk-star", "lazy-cesk", "abstract"];

/// A shared, a restricted and two mutable environments. The random terms run under every strategy.
const SAMPLE: [&str; 4] = ["list", "flat", "mut-hash", "rerooting"];

const OMEGA: &str = "((lambda (f) (f f)) (lambda (f) (f f)))";
const FROM: &str = "(define (from n) (cons n (from (+ n 1))))";

fn run(machine: &str, program: &str, more: &[&str]) -> Ran {
    envbench(&[&["run", "--machine", machine, "-e", program], more].concat())
}

#[track_caller]
fn value(machine: &str, program: &str, more: &[&str]) -> String {
    run(machine, program, more).ok().trim_end().to_owned()
}

#[track_caller]
fn figure(machine: &str, program: &str, env: &str, name: &str) -> u64 {
    let ran = run(machine, program, &["--env", env, "--stats=json"]);
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    serde_json::from_str::<serde_json::Value>(&ran.stderr).unwrap()[name].as_u64().unwrap()
}

/// Whether the abstract machine's set of answers has `concrete`, or something that stands for it.
fn covers(answers: &str, concrete: &str) -> bool {
    let kind = match concrete {
        _ if concrete.starts_with('(') && concrete != "()" => "#<pair>",
        _ if concrete.trim_start_matches('-').starts_with(|c: char| c.is_ascii_digit()) => "#<integer>",
        _ => concrete,
    };
    answers.trim_matches(['{', '}']).split(", ").any(|answer| answer == concrete || answer == kind)
}

#[test]
fn the_witnesses_hold_on_every_machine() {
    let (unbound, seven) = ("(((λ (x) (λ (y) y)) 8) x)", "(((λ (x) (λ (y) x)) 7) ((λ (x) 8) 9))");
    for env in SAMPLE {
        for machine in ALL {
            run(machine, unbound, &["--env", env]).fails(1, &["unbound variable", "x", "1:24"]);
            let expected = if machine == "abstract" { "{7}" } else { "7" };
            assert_eq!(value(machine, seven, &["--env", env]), expected, "{machine} {env}");
        }
    }
}

#[test]
fn the_subset_gives_what_the_measured_machine_gives() {
    let programs = [
        "(define (odd? n) (if (= n 0) #f (even? (- n 1)))) (define (even? n) (or (= n 0) (odd? (- n 1)))) (odd? 7)",
        "(define (f n) (define a (* n 2)) (define (g) (+ a n)) (g)) (f 5)",
        "(let loop ((n 25) (product 1)) (if (zero? n) product (loop (- n 1) (* n product))))",
        "(do ((i 0 (+ i 1)) (seen '() (cons i seen))) ((= i 3) seen))",
        "(let* ((x 1) (x (+ x 1))) (case x ((1) 'one) ((2 3) 'few) (else 'many)))",
        "(cond ((assq 'b '((a 1) (b 2))) => cadr) (else 0))",
        "(let ((x 1) (xs (list 2 3))) `(,x ,@xs . end))",
        "((lambda (f g) (f (g 1 2) (g))) cons +)",
        "(let ((car cdr) (+ *)) (car (cons 1 (+ 3 4))))",
        "(define (for-each f) (f 2)) (for-each -)",
        "(list (equal? (list 1 (list 2)) '(1 (2))) (eq? 'a 'b) (null? '()) (procedure? car) (and) (or))",
        "(list (length (append '(1) (list 2 3) '())) (reverse (list 1 2)) (list-ref (list 4 5) 1) (list-tail '(1 2) 2))",
        "(list (quotient -7 2) (modulo -7 2) (- (* 4294967296 4294967296) 1) '|two words|)",
        "(define-syntax first (syntax-rules () ((_ a b) (let ((x b)) a)))) (let ((x 1)) (first x 2))",
        "((lambda () (lambda (x) x)))",
    ];
    for program in programs {
        let expected = envbench(&["run", "-e", program]).ok();
        for (env, globals) in [("list", "env"), ("flat", "table")] {
            let options = ["--env", env, "--globals", globals, "--collect-every", "1"];
            for machine in CONCRETE {
                assert_eq!(run(machine, program, &options).ok(), expected, "{machine} {env}: {program}");
            }
            let answers = value("abstract", program, &options);
            assert!(covers(&answers, expected.trim_end()), "{answers} lacks {expected}: {program}");
        }
    }
}

#[test]
fn the_textbook_spellings_are_taken() {
    for machine in CONCRETE {
        assert_eq!(value(machine, "(let (x (prim + 1 2)) (prim cons x x))", &[]), "(3 . 3)");
    }
}

#[test]
fn what_is_outside_the_subset_is_named_with_the_machine() {
    let programs = [
        ("(let ((x 1)) (set! x 2))", "`set!`"),
        ("(read)", "`read`"),
        ("(fold + 0 '())", "`fold`"),
        ("(delay 1)", "`delay`"),
        ("(guard (e (#t 1)) 2)", "`guard`"),
        ("(parameterize () 1)", "`parameterize`"),
        ("(let-values (((a b) 1)) a)", "`let-values`"),
        ("(define-values (a b) 1)", "`define-values`"),
        ("(define-record-type point (make-point x) point? (x point-x))", "`define-record-type`"),
        ("(case-lambda ((a) 1) ((a b) 2))", "`case-lambda`"),
        ("(lambda rest 1)", "rest parameters"),
        ("'(1 #(2))", "vectors"),
    ];
    for ((program, form), machine) in programs.into_iter().zip(ALL.into_iter().cycle()) {
        run(machine, program, &[]).fails(1, &[form, &format!("the {machine} machine"), "<expression>:1:"]);
    }
    for machine in ["lazy-cesk", "abstract"] {
        run(machine, "'(1 2.5)", &[]).fails(1, &["numbers other than integers", machine]);
    }
    for machine in ["ck", "cek", "cesk", "lazy-cesk"] {
        run(machine, "(call/cc (lambda (k) 1))", &[]).fails(1, &["`call/cc`", machine]);
    }
}

#[test]
fn faults_are_errors_only_when_they_are_reached() {
    for machine in CONCRETE {
        assert_eq!(value(machine, "(if #t 1 nowhere)", &[]), "1");
        run(machine, "(if #f 1 nowhere)", &[]).fails(1, &["unbound variable", "nowhere", "1:10"]);
        run(machine, "(1 2)", &[]).fails(1, &["not a procedure"]);
        run(machine, "((lambda (x) x))", &[]).fails(1, &["wrong number of arguments"]);
        run(machine, "(car 1)", &[]).fails(1, &["car", "pair"]);
        run(machine, "(list-ref (list 1) 1)", &[]).fails(1, &["list-ref"]);
        run(machine, "(list-ref (list 1) -1)", &[]).fails(1, &["list-ref"]);
        run(machine, "(letrec ((x (+ x 1))) x)", &[]).fails(1, &["x"]);
    }
    run("cesk-star", "(call/cc (lambda (k) (k 1 2)))", &[]).fails(1, &["a continuation expects 1"]);
    assert_eq!(value("abstract", "(if #t 1 nowhere)", &[]), "{1}");
}

#[test]
fn the_limits_apply() {
    for machine in CONCRETE {
        run(machine, OMEGA, &["--max-steps", "1000"]).fails(1, &["1000 steps"]);
        run(machine, "(define (f) (+ 1 (f))) (f)", &["--max-memory", "1M"]).fails(1, &["memory limit"]);
    }
    run("abstract", OMEGA, &["--max-steps", "2"]).fails(1, &["2 steps"]);
    let endless = format!("{FROM} (from 0)");
    run("lazy-cesk", &endless, &["--max-steps", "1000"]).fails(1, &["1000 steps"]);
    run("lazy-cesk", &endless, &["--max-memory", "1M"]).fails(1, &["memory limit"]);
}

#[test]
fn a_loop_runs_in_constant_space() {
    let program = "(let loop ((n 20000)) (if (zero? n) 'done (loop (car (cons (- n 1) n)))))";
    for machine in CONCRETE {
        assert_eq!(value(machine, program, &["--max-memory", "512K"]), "done", "{machine}");
    }
}

#[test]
fn depth_does_not_overflow_the_stack() {
    let nested = "(define (nest n) (if (zero? n) '() (list (nest (- n 1))))) (nest 20000)";
    let chain =
        "(define (wrap n f) (if (zero? n) f (wrap (- n 1) (lambda () (f))))) ((wrap 20000 (lambda () 1)))";
    let source = format!("((lambda (x) {}x{}) 1)", "(- ".repeat(9000), ")".repeat(9000));
    for machine in CONCRETE {
        assert_eq!(value(machine, nested, &[]).len(), 2 * 20_001, "{machine}");
        assert_eq!(value(machine, chain, &["--env", "list"]), "1", "{machine}");
        assert_eq!(value(machine, &source, &[]), "1", "{machine}");
    }
    assert_eq!(value("abstract", &source, &[]), "{#<integer>}");
}

#[test]
fn every_representation_gets_the_same_calls() {
    let program = "(define (adder n) (lambda (x) (+ x n))) (let ((f (adder 1)) (y 2)) (f (f y)))";
    for machine in ["cek", "cesk", "cesk-star", "lazy-cesk"] {
        let counts =
            |env| ["copy", "add", "lookup", "restrict"].map(|name| figure(machine, program, env, name));
        assert_eq!(counts("list"), counts("vector"), "{machine}");
        assert_eq!(counts("flat"), counts("mut-hash+restrict"), "{machine}");
        assert!(counts("list")[3] == 0 && counts("flat")[3] > 0, "{machine}");
    }
    assert_eq!(figure("ck", program, "list", "lookup"), 0);
}

#[test]
fn lazy_ignores_an_unused_diverging_argument() {
    let program = format!("((lambda (x y) x) 1 {OMEGA})");
    assert_eq!(value("lazy-cesk", &program, &["--max-steps", "100"]), "1");
    for machine in STRICT {
        run(machine, &program, &["--max-steps", "100"]).fails(1, &["100 steps"]);
    }
}

#[test]
fn lazy_evaluates_a_shared_argument_once() {
    let trace = envbench(&["step", "--machine", "lazy-cesk", "-e", "((λ (x) (+ x x)) (* 3 4))"]).ok();
    assert_eq!(trace.lines().filter(|line| line.starts_with("(force)")).count(), 1, "{trace}");
    // By name, this would take 2⁴⁰ steps.
    let doubling = "(define (twice x) (+ x x)) (define (f n) (if (zero? n) 1 (twice (f (- n 1))))) (f 40)";
    assert_eq!(value("lazy-cesk", doubling, &["--max-steps", "5000"]), (1u64 << 40).to_string());
}

#[test]
fn lazy_lists_may_be_infinite() {
    for (term, expected) in [
        ("(caddr (from 0))", "2"),
        ("(list-ref (from 0) 50)", "50"),
        ("(car (list-tail (from 0) 3))", "3"),
        ("((lambda (f) (f (from 0) (+ 1 1))) list-ref)", "2"),
        ("(list-ref (list (car 0) 1) 1)", "1"),
        ("(letrec ((ones (cons 1 ones))) ones)", "#0=(1 . #0#)"),
    ] {
        assert_eq!(value("lazy-cesk", &format!("{FROM} {term}"), &["--max-steps", "5000"]), expected);
    }
}

#[test]
fn lazy_definitions_are_one_recursive_scope() {
    for globals in GLOBALS {
        assert_eq!(value("lazy-cesk", "(define a (+ b 1)) (define b 2) a", &["--globals", globals]), "3");
    }
    let redefined = "(define x 1) (define y x) (define x 2) y";
    assert_eq!(value("cek", redefined, &[]), "1");
    run("lazy-cesk", redefined, &[]).fails(1, &["second `define`", "lazy-cesk", "1:27"]);
}

#[test]
fn forcing_a_thunk_copies_no_environment() {
    let copies = |body| figure("lazy-cesk", &format!("(let ((x 1)) {body})"), "vector", "copy");
    assert_eq!(copies("x"), copies("0"));
}

#[test]
fn a_linked_thunk_retains_its_whole_scope() {
    let program = "(define (range n) (if (zero? n) '() (cons n (range (- n 1)))))
        (define (keep n kept)
          (if (zero? n) 'done
              (let ((big (range 100)))
                (if (and (= (length big) 100) (pair? kept)) (keep (- n 1) (cons n kept)) 'wrong))))
        (keep 40 (list 0))";
    let peak = |env| figure("lazy-cesk", program, env, "peak_live_bytes");
    assert!(peak("list") > 3 * peak("list+restrict"), "{} {}", peak("list"), peak("list+restrict"));
}

#[test]
fn cesk_star_reenters_a_continuation() {
    let counting = "(let ((state (call/cc (lambda (k) (cons 0 k)))))
        (if (< (car state) 5) ((cdr state) (cons (+ (car state) 1) (cdr state))) (car state)))";
    // The frame's environment must be as it was, although the first entry added to it.
    let shadowing =
        "(let ((x 1)) (let ((k (call/cc call/cc))) (let ((y x) (x 2)) (if (procedure? k) (k 0) y))))";
    for (program, expected) in [
        (counting, "5"),
        (shadowing, "1"),
        ("(+ 1 (call/cc (lambda (k) (* 10 (k 2)))))", "3"),
        ("(call/cc procedure?)", "#t"),
    ] {
        for env in SAMPLE {
            assert_eq!(value("cesk-star", program, &["--env", env, "--collect-every", "1"]), expected);
        }
        assert!(covers(&value("abstract", program, &[]), expected), "{program}");
    }
}

#[test]
fn abstract_terminates_on_diverging_programs() {
    for program in [OMEGA, "(define (f n) (f (+ n 1))) (f 0)", &format!("{FROM} (from 0)")] {
        assert_eq!(value("abstract", program, &["--max-steps", "1000"]), "{}");
    }
}

#[test]
fn abstract_merges_the_bindings_of_a_variable() {
    assert_eq!(value("abstract", "(let ((id (lambda (x) x))) (id 1) (id 2))", &[]), "{1, 2}");
    assert_eq!(value("abstract", "(+ 1 2)", &[]), "{#<integer>}");
    assert!(!covers("{1, #<pair>}", "2") && !covers("{#<integer>}", "#t"));
}

#[test]
fn the_counts_of_the_measured_machine_can_be_made_by_hand() {
    let counts = |program| {
        let stats = envbench(&["run", "--env", "list", "--stats=json", "-e", program]).stderr;
        let stats: serde_json::Value = serde_json::from_str(&stats).unwrap();
        ["copy", "add", "lookup", "env_allocations"].map(|name| stats[name].as_u64().unwrap())
    };
    assert_eq!(counts("1"), [0, 0, 0, 0]);
    assert_eq!(counts("(define (f x) (+ x x)) (f 1)"), [2, 1, 2, 1]);
}
