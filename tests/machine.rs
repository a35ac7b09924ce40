//! The measured machine: scope, control, memory and limits.

use std::io::Read;
use std::process::Stdio;

use crate::common::{GLOBALS, Ran, command, envbench, listed};

fn eval(flags: &[&str], program: &str) -> Ran {
    envbench(&[&["run", "-e", program], flags].concat())
}

fn stat(flags: &[&str], program: &str, name: &str) -> u64 {
    let ran = eval(&[flags, &["--stats=json"]].concat(), program);
    let stats: serde_json::Value = serde_json::from_str(&ran.stderr).expect(&ran.stderr);
    stats[name].as_u64().unwrap()
}

/// Calls `check` with the flags of every strategy and globals mode.
fn everywhere(check: impl Fn(&[&str])) {
    for strategy in listed("strategy") {
        for globals in GLOBALS {
            check(&["--env", &strategy, "--globals", globals]);
        }
    }
}

/// `collectors` gives the collector's flags to try with those of a strategy.
fn scope_case(name: &str, collectors: fn(&[&str]) -> &'static [&'static [&'static str]]) {
    let path = format!("{}/tests/cases/scope/{name}", env!("CARGO_MANIFEST_DIR"));
    let expected = std::fs::read_to_string(format!("{path}.out")).unwrap();
    everywhere(|flags| {
        for collector in collectors(flags) {
            let output = envbench(&[&["run", &format!("{path}.scm")], flags, collector].concat()).ok();
            assert_eq!(output, expected, "{name} {flags:?} {collector:?}");
        }
    });
}

#[test]
fn a_brief_peak_is_found_however_often_it_comes() {
    let bindings = |count: usize| (0..count).map(|i| format!("(v{i} k)")).collect::<String>();
    let bodies = |count| {
        ["(+ v0 1)", "(id v0)", "(lambda () v0)"].map(|last| format!("(let ({}) {last})", bindings(count)))
    };
    let vector = |count| format!("(let ((v (make-vector {} k))) (vector-ref v 0))", 5 * count);
    for (count, turns) in [(20, 1), (20, 100), (300, 100), (2000, 1), (2000, 7)] {
        for body in bodies(count).into_iter().chain([vector(count)]) {
            let program = format!(
                "(define (id x) x) (define (f k) {body}) \
                 (define (loop i) (if (< i {turns}) (begin (f i) (loop (+ i 1))))) (loop 0)"
            );
            let [found, exact] = [&[][..], &["--collect-every", "1"]]
                .map(|flags| stat(&[&["--env", "list"], flags].concat(), &program, "peak_live_bytes"));
            // A node of the list is 40 bytes, and so are five fields of a vector.
            assert!(exact >= 40 * count as u64 && found * 11 >= exact * 10, "{found} {exact} {body:.60}");
        }
    }
}

#[test]
fn the_peak_of_a_workload_is_within_a_tenth_of_what_collecting_at_every_step_finds() {
    for (workload, env) in [("ctak", "flat"), ("deriv", "im-hash"), ("objects", "frames")] {
        let path = format!("{}/workloads/{workload}.scm", env!("CARGO_MANIFEST_DIR"));
        let [found, exact] = [&[][..], &["--collect-every", "1"]]
            .map(|flags| stat(&[&[&path, "--env", env], flags].concat(), "0", "peak_live_bytes"));
        assert!(found <= exact && found * 11 >= exact * 10, "{found} {exact} {workload}");
    }
}

#[test]
fn scope_cases() {
    for name in ["frame-keeps-its-env", "redefined-primitive", "reentry", "shared-assignment"] {
        scope_case(name, |_| &[&[], &["--collect-every", "1"]]);
    }
}

#[test]
fn a_million_nested_calls() {
    // Each collection walks the whole stack, so extra ones are tried in only one of the globals modes.
    scope_case("deep-recursion", |flags| {
        if flags.contains(&"table") { &[&["--collect-every", "400000"]] } else { &[&[]] }
    });
}

#[test]
fn held_values_survive_capture_and_collection() {
    let program = "
        (define again #f)
        (define turns 0)
        (define (mark x) (call/cc (lambda (k) (set! again k) x)))
        (define (pick) vector)
        (define (go a)
          (let ((b (list a)) (c (or (not a) (mark 1))) (d (+ a 1)))
            (set! b (cons c b))
            ((pick) b (+ 1 (let ((e d)) (* e 2)) (if (odd? c) (apply max 0 b) 0)) a)))
        (let ((result (list 'turn turns (go 10))))
          (write result)
          (set! turns (+ turns 1))
          (if (< turns 2) (again 2)))";
    everywhere(|flags| {
        let output = eval(&[flags, &["--collect-every", "1"]].concat(), program).ok();
        assert_eq!(output, "(turn 0 #((1 10) 33 10))(turn 0 #((2 10) 23 10))", "{flags:?}");
    });
}

#[test]
fn a_map_that_is_entered_again_leaves_its_first_result_alone() {
    let program = "
        (define (twice mapper)
          (let* ((again #f) (first #f)
                 (result (mapper (lambda (x . more) (call/cc (lambda (k) (if (= x 2) (set! again k)) x))))))
            (if first (list first result) (begin (set! first result) (again 9)))))
        (map twice (list (lambda (f) (map f '(1 2 3)))
                         (lambda (f) (map (lambda (x) (f x)) '(1 2 3)))
                         (lambda (f) (map (lambda (x y) (f x)) '(1 2 3) '(1 2 3 4)))
                         (lambda (f) (map f '(1 2 3 4) '(1 2 3) '(5 6 7)))))";
    everywhere(|flags| {
        let output = eval(&[flags, &["--collect-every", "1"]].concat(), program).ok();
        assert_eq!(output, format!("({})\n", ["((1 2 3) (1 9 3))"; 4].join(" ")), "{flags:?}");
    });
}

#[test]
fn map_takes_any_procedure_and_blames_its_own_call() {
    let program = "(let ((a 1))
        (list (map map (list car cdr) '(((1 2)) ((3 4)))) (apply map list '((1 2) (3 4) (5 6))) (map + '(1) '())
              (map apply (list +) '((1 2))) (map call/cc (list (lambda (k) (k 2))))
              (call/cc (lambda (k) (for-each k '(7)))) a))";
    assert_eq!(eval(&[], program).ok(), "(((1) ((4))) ((1 3 5) (2 4 6)) () (3) (2) 7 1)\n");
    eval(&[], "1\n(map (lambda (x) (force x)) '(1 . 2))").fails(1, &["map: expected a list", "2", ":2:1"]);
    eval(&[], "1\n(for-each + '(1 2) '(1 . 5))").fails(1, &["for-each: expected a list", "5", ":2:1"]);
    eval(&["--max-steps", "99"], "(for-each - '#0=(1 . #0#))").fails(1, &["limit of 99 steps"]);
}

#[test]
fn tests_that_become_jumps_agree_with_their_primitives() {
    let numbers =
        "'(-1 0 1 0. -0. 1. 1.5 1/2 +nan.0 9007199254740993 9007199254740992. 1e30 99999999999999999999)";
    let calls = (["<", ">", "<=", ">=", "=", "eqv?", "equal?"].iter())
        .flat_map(|test| [format!("{test} x y"), format!("{test} x 1"), format!("{test} 1. y")])
        .chain(["zero?", "positive?", "negative?"].map(|test| format!("{test} x")));
    let check = |call: String| {
        format!("(if (not (eq? (if ({call}) #t #f) (apply {call} '()))) (error \"{call}\" x y))")
    };
    let checks: String = calls.map(check).collect();
    let program =
        format!("(for-each (lambda (x) (for-each (lambda (y) {checks}) {numbers})) {numbers}) 'agree");
    assert_eq!(eval(&[], &program).ok(), "agree\n");
}

#[test]
fn a_closure_costs_its_captures_and_a_saved_frame_what_it_holds() {
    let closures = "(do ((i 0 (+ i 1)) (kept '() (cons (lambda () i) kept))) ((= i 100000) kept))";
    let frames = "(define (sum n) (if (= n 0) 0 (+ (sum (- n 1)) n))) (sum 100000)";
    for (program, bytes_each) in [(closures, 50), (frames, 36)] {
        let peak = stat(&["--env", "flat"], program, "peak_live_bytes");
        assert!((100_000 * 24..100_000 * bytes_each).contains(&peak), "{peak}: {program}");
    }
}

#[test]
fn contexts_allocate_only_for_captured_variables() {
    let allocations = |body: &str| {
        let program = format!(
            "(define (f a b c d e g h i) (if (> a 0) (begin {body} (f (- a 1) b c d e g h i)))) (f 1000 2 3 4 5 6 7 8)"
        );
        stat(&["--env", "contexts"], &program, "env_allocations")
    };
    assert_eq!([allocations("(lambda (x) x)"), allocations("(lambda () (+ b h))")], [0, 1001]);
}

#[test]
fn operands_run_from_left_to_right() {
    let program = "(define x 1) (define (bump!) (set! x (* x 2)) x) (list x (bump!) x (bump!) x)";
    assert_eq!(eval(&[], program).ok(), "(1 2 2 4 4)\n");
}

#[test]
fn fast_paths_leave_the_edges_to_the_primitives() {
    let program = "(define most 4611686018427387903) (define least (- -1 most))
        (list (+ most 1) (- least 1) (* most 4) (quotient least -1) (modulo 7 -2) (modulo -7 2) (remainder -7 2)
              (* 1e19 1e19) (+ 1 .5) (< 1 1.5) (/ 1. 0.) (eqv? 1e30 1e30) (eqv? 0. -0.) (= +nan.0 +nan.0))";
    let expected = "(4611686018427387904 -4611686018427387905 18446744073709551612 4611686018427387904 \
                    -1 1 -1 1.0e38 1.5 #t +inf.0 #t #f #f)\n";
    assert_eq!(eval(&[], program).ok(), expected);
}

#[test]
fn deep_expressions_are_cut_into_steps() {
    let nested = format!("(define (f x) {}x{}) (f 0)", "(+ 1 ".repeat(5000), ")".repeat(5000));
    assert_eq!(eval(&[], &nested).ok(), "5000\n");
    let wide = format!("(define (f x) (+ {})) (f 2)", "x ".repeat(5000));
    assert_eq!(eval(&[], &wide).ok(), "10000\n");
}

#[test]
fn counts_follow_the_rules() {
    let program = "(let ((unused 0) (n 1)) ((lambda (x) (+ x n)) 2))";
    let counts = |env| ["copy", "add", "lookup", "restrict"].map(|op| stat(&["--env", env], program, op));
    let prelude = |env| ["copy", "add", "lookup", "restrict"].map(|op| stat(&["--env", env], "0", op));
    let own = |env| [0, 1, 2, 3].map(|i| counts(env)[i] - prelude(env)[i]);
    assert_eq!(own("list"), [2, 2, 2, 0]);
    assert_eq!(own("flat"), [1, 2, 2, 1]);
}

#[test]
fn loops_run_in_constant_memory() {
    let tail_calls = "(let loop ((i 0)) (cond ((< i 300000) (apply loop (list (+ i 1)))) (else i)))";
    let cyclic_garbage = "(do ((i 0 (+ i 1))) ((= i 300000) i)
                            (letrec ((f (lambda () p)) (p (list f))) (set-cdr! p p)))";
    let continuations = "(let loop ((i 0)) (if (< i 300000) (call/cc (lambda (k) (loop (+ i 1)))) i))";
    for program in [tail_calls, cyclic_garbage, continuations] {
        for env in ["flat", "list", "mut-hash"] {
            assert_eq!(eval(&["--env", env, "--max-memory", "2M"], program).ok(), "300000\n");
        }
    }
}

#[test]
fn capture_does_not_copy_the_stack() {
    let program = |depth| {
        format!(
            "(define (captures i) (if (> i 0) (begin (call/cc (lambda (k) (k i))) (captures (- i 1))) 0))
             (define (deep n) (if (= n 0) (captures 1000) (+ (deep (- n 1)) n)))
             (deep {depth})"
        )
    };
    // Each level is one call and one frame brought back.
    assert_eq!(stat(&[], &program(5000), "copy") - stat(&[], &program(0), "copy"), 2 * 5000);
}

#[test]
fn only_restricting_closures_let_go_of_their_neighbours() {
    let program = "(define (make i) (let ((big (make-vector 1000 i))) (lambda () i)))
                   (do ((i 0 (+ i 1)) (kept '() (cons (make i) kept))) ((= i 500) kept))";
    let peak = |env| stat(&["--env", env], program, "peak_live_bytes");
    assert!(peak("list") > 500 * 8000);
    assert!(peak("flat") < 500 * 400);
    assert_eq!(peak("im-hash"), peak("im-hash"));
}

#[test]
fn limits_end_a_run_and_cannot_be_caught() {
    let endless = "(define (f n) (+ 1 (f n))) (guard (e (#t 'caught)) (f 0))";
    eval(&["--max-memory", "16M"], endless).fails(1, &["memory limit of 16 MiB", "<expression>:1:"]);
    eval(&["--max-steps", "1000"], endless).fails(1, &["limit of 1000 steps"]);
    let three_calls = "(define (f) 1) (f) (f) (f)";
    assert_eq!(eval(&["--max-steps", "3"], three_calls).ok(), "1\n");
    eval(&["--max-steps", "2"], three_calls).fails(1, &["limit of 2 steps"]);
}

#[test]
fn errors_point_at_the_users_code() {
    eval(&[], "(define (f a b) a)\n(f 1)").fails(1, &["f expects 2, but got 1", ":2:1"]);
    eval(&[], "1\n(5 6)").fails(1, &["not a procedure: 5", ":2:1"]);
    eval(&[], "1\n(map car '(7))").fails(1, &["car", "7", "<expression>:2:"]);
    eval(&[], "1\n\n(error \"boom\" 1 2)").fails(1, &["boom 1 2", "<expression>:3:"]);
    eval(&[], "(letrec ((a b) (b 1)) a)").fails(1, &["before its definition: b"]);
    eval(&[], "(set! nowhere 1)").fails(1, &["unbound variable: nowhere"]);
}

#[test]
fn exit_gives_its_status_after_the_output() {
    let ran = eval(&[], "(display 'bye) (exit 7)");
    assert_eq!((ran.status, ran.stdout.as_str()), (Some(7), "bye"));
}

#[test]
fn wrong_calls_name_the_choices() {
    eval(&["--env", "treap"], "1").fails(2, &["treap", "list+restrict", "flat"]);
    envbench(&["run"]).fails(2, &["FILE"]);
    envbench(&["run", "absent.scm"]).fails(1, &["absent.scm"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let endless = ["run", "-e", "(let loop () (display \"y\\n\") (loop))"];
    let mut child = command().args(endless).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
