//! Call by need on the measured machine, against `lazy-cesk`.

use crate::textbook::generator;
use crate::workloads::matrix;

use crate::common::{GLOBALS, Ran, envbench};
use generator::Generator;

const FROM: &str = "(define (from n) (cons n (from (+ n 1))))";

fn lazy(program: &str, more: &[&str]) -> Ran {
    envbench(&[&["run", "--lazy", "-e", program], more].concat())
}

fn oracle(program: &str) -> Ran {
    envbench(&["run", "--machine", "lazy-cesk", "-e", program])
}

/// The status, the output, and the line and column of the error.
fn verdict(ran: Ran) -> (Option<i32>, String, Option<String>) {
    let place = ran.stderr.split_whitespace().find(|word| word.starts_with("<expression>:"));
    (ran.status, ran.stdout, place.map(str::to_owned))
}

#[track_caller]
fn assert_agrees(program: &str, status: i32) {
    let expected = verdict(oracle(program));
    assert_eq!(expected.0, Some(status), "{program}");
    for (env, globals) in ["list", "flat"].into_iter().zip(GLOBALS) {
        let ran = lazy(program, &["--env", env, "--globals", globals, "--collect-every", "1"]);
        assert_eq!(verdict(ran), expected, "{env}: {program}");
    }
}

#[track_caller]
fn figures<const N: usize>(program: &str, env: &str, names: [&str; N]) -> [u64; N] {
    let ran = lazy(program, &["--env", env, "--stats=json"]);
    let stats: serde_json::Value = serde_json::from_str(&ran.stderr).expect(&ran.stderr);
    names.map(|name| stats[name].as_u64().unwrap())
}

#[test]
fn values_agree() {
    for term in [
        "(define unused (car 0))",
        "(if #f #f)",
        "((lambda (x y z) x) 1 (car 0) nowhere)",
        "(list (caddr (from 0)) (list-ref (from 0) 50) (car (list-tail (from 0) 3)))",
        "(list-ref (list (car 0) (+ 1 1)) 1)",
        "(define (call f a b) (f a b)) (list (call list-ref (from 0) (+ 1 1)) (car (call cons 1 (car 0))))",
        "(define (call f a) (+ (f a) (f a))) (list (call cadr (from 4)) (call - (+ 1 2)) (call length (list (- 1))))",
        "(let ((f list) (g +)) (cadr (f (car 0) (g (g) (g 1 2) (g 3)))))",
        "(list (eq? car car) car (lambda (x) x) (procedure? (car (list (if #t from 0)))) from)",
        "(letrec ((ones (cons 1 ones))) (list ones (list? ones) (equal? ones (cdr ones)) (list-ref ones 9)))",
        "(let ((xs (list (+ 1 2) (list (- 4))))) (list (equal? xs '(3 (-4))) (append xs xs) (reverse xs) (memv 3 xs)))",
        "(cond ((assq (car '(b)) (list (cons 'a (- 1)) (cons 'b (- 2)))) => cdr) (else 0))",
        "(list (length (list (length (list (length (list (- 1))))) 2)) (case (+ 1 1) ((1) 'one) ((2 3) 'few)))",
        "(let ((x (- 1)) (xs (list (- 2) 3))) `(,x ,@xs . end))",
        "(define a b) (define b (+ c 1)) (define c 2) (define d a) (list a b c d)",
        "(define (keep x) (lambda () x)) (define (f) (keep late)) (define k (f)) (procedure? k) (define late 7) (k)",
        "(define (f) (define a b) (define p (cons c 1)) (pair? p) (define b 1) (define c 2) (list a p)) (f)",
        "(define (length x) 'mine) (define car cdr) (list (length (cdr 0)) (car (cons 1 2)))",
        "(do ((i 0 (+ i 1)) (seen '() (cons i seen))) ((= i 3) seen))",
        "(let (x (prim + 1 2)) (prim cons x x))",
        "(let ((no (not 1))) (list (or no no) (and no 1) (if no 1 2) (* 4294967296 4294967296)))",
    ] {
        assert_agrees(&format!("{FROM} {term}"), 0);
    }
}

#[test]
fn errors_and_refusals_agree_with_their_places() {
    for program in [
        "(let ((x nowhere)) (+ 1 x))",
        "(let ((x (car 0))) x 1)",
        "(cadr (list 1))",
        "(car 1 2)",
        "(cons 1)",
        "((car (list 1)) 2)",
        "((lambda (x) x))",
        "(list 1 (list (car 0)) (cdr 0))",
        "(length (list (car 0)))",
        "(list-ref (list 1) 1)",
        "((lambda (f) (f 1)) cddr)",
        "(define (f) late) (f) (define late 1)",
        "(letrec ((x (+ x 1))) x)",
        "(define a (- b)) (define b (- a)) a",
        "(define a a) a",
        "(letrec ((p (cons (car p) 1))) (car p))",
        "(letrec ((p (list (length p)))) (car p))",
        "(let ((x 1)) (set! x 2))",
        "(read)",
        "(error \"no:\" (list (+ 1 2)))",
        "(call/cc (lambda (k) 1))",
        "(lambda rest 1)",
        "(define x 1) (define x 2)",
        "(%force 1)",
    ] {
        assert_agrees(program, 1);
    }
    lazy("(letrec ((x (+ x 1))) x)", &[]).fails(1, &["needs its own value", "1:16"]);
    lazy("(define a b) (define b a) a", &[]).fails(1, &["needs its own value", "1:11"]);
}

#[test]
fn random_programs_agree_under_every_strategy() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..4 {
        let (definitions, terms) = Generator::new(seed, false).program(40);
        // Only call by need gets past the fields and operands that nothing uses.
        let terms =
            terms.iter().map(|term| format!("((lambda (p x) (car p)) (cons {term} (car 0)) nowhere)"));
        let program = format!("{definitions}(list {})", terms.collect::<Vec<_>>().join("\n"));
        let path = folder.path().join(format!("seed-{seed}.scm"));
        std::fs::write(&path, &program).unwrap();
        let flags = ["--lazy", "--stats=json", "--collect-every", "13"];
        matrix::assert_all_agree(&path, &flags, &oracle(&program).ok());
    }
}

#[test]
fn a_shared_operand_is_evaluated_once() {
    // By name, this would take 2⁴⁰ steps.
    let doubling = "(define (twice x) (+ x x)) (define (f n) (if (zero? n) 1 (twice (f (- n 1))))) (f 40)";
    assert_eq!(lazy(doubling, &["--max-steps", "500"]).ok(), format!("{}\n", 1u64 << 40));
}

#[test]
fn the_environment_sees_only_the_programs_own_bindings() {
    let counts = |program| figures(program, "flat", ["copy", "add", "lookup", "restrict"]);
    assert_eq!(counts("(list (length (list 1 2)) (list-ref '(1 2) 1))")[..3], [0, 0, 0]);
    // One closure, and no thunk for a constant, a variable or a lambda.
    assert_eq!(counts("(let ((x 1) (f (lambda () 2))) (let ((y x)) y))"), [0, 2, 2, 1]);
    // Forcing copies and adds nothing.
    assert_eq!(counts("(let ((x (+ 1 2))) (+ x x))"), [0, 1, 2, 1]);
}

#[test]
fn a_forced_thunk_lets_go_of_its_environment() {
    let peak = |use_it: &str| {
        let program = format!(
            "(define (range n) (if (zero? n) '() (cons n (range (- n 1)))))
             (define (small) (let ((big (range 100))) (length big) (list (+ 1 2))))
             (define (keep n kept)
               (if (zero? n) (length kept) (let ((p (small))) ({use_it} p) (keep (- n 1) (cons p kept)))))
             (keep 100 '())"
        );
        figures(&program, "list", ["peak_live_bytes"])[0]
    };
    assert!(peak("pair?") > 4 * peak("car"), "{} {}", peak("pair?"), peak("car"));
}

#[test]
fn the_limits_apply_and_walks_keep_no_garbage() {
    let endless = format!("{FROM} (from 0)");
    lazy(&endless, &["--max-steps", "1000"]).fails(1, &["1000 steps"]);
    lazy(&endless, &["--max-memory", "1M"]).fails(1, &["memory limit"]);
    let circular = "(letrec ((ones (cons 1 ones))) (list-ref ones 1000000000000))";
    lazy(circular, &["--max-steps", "1000"]).fails(1, &["1000 steps"]);
    let far = "(define (from n) (if (< n 0) '() (cons n (from (+ n 1))))) (list-ref (from 0) 50000)";
    assert_eq!(lazy(far, &["--max-memory", "512K"]).ok(), "50000\n");
}

#[test]
fn depth_does_not_overflow_the_stack() {
    let chain = "(define (sum n total) (if (zero? n) total (sum (- n 1) (+ total n)))) (sum 50000 0)";
    assert_eq!(lazy(chain, &[]).ok(), "1250025000\n");
    let source = format!("(define (id x) x) {}1{}", "(id ".repeat(9000), ")".repeat(9000));
    assert_eq!(lazy(&source, &[]).ok(), "1\n");
}
