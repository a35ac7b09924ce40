//! The Scheme that people have: `load`, the names beyond R7RS, re-entry, and whom an error blames.

use std::fs;

use crate::common::{GLOBALS, Ran, command, envbench, finish, listed};

fn eval(program: &str) -> Ran {
    envbench(&["run", "-e", program])
}

/// Runs the first of `files`, in the folder that holds them all.
fn run_files(files: &[(&str, &str)], flags: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    finish(command().current_dir(&folder).args(["run", files[0].0]).args(flags), b"")
}

#[track_caller]
fn files_print(files: &[(&str, &str)], expected: &str) {
    for strategy in ["list", "flat"] {
        for globals in GLOBALS {
            let output = run_files(files, &["--env", strategy, "--globals", globals]).ok();
            assert_eq!(output, expected, "{strategy} {globals} {files:?}");
        }
    }
}

#[track_caller]
fn prints(program: &str, expected: &str) {
    files_print(&[("main.scm", program)], expected);
}

/// What the program prints, and its operations.
fn counted(program: &str, flags: &[&str]) -> (String, [u64; 4]) {
    let ran = envbench(&[&["run", "--stats=json", "-e", program], flags].concat());
    let stats: serde_json::Value = serde_json::from_str(&ran.stderr).expect(&ran.stderr);
    (ran.ok(), ["copy", "add", "lookup", "restrict"].map(|name| stats[name].as_u64().unwrap()))
}

#[test]
fn programs_print_their_output_under_every_strategy() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/programs")).unwrap();
    let paths = files.map(|file| file.unwrap().path());
    let programs: Vec<_> = paths.filter(|path| path.extension().is_some_and(|end| end == "scm")).collect();
    assert!(programs.len() >= 8);
    for strategy in listed("strategy") {
        for (path, globals) in programs.iter().flat_map(|path| GLOBALS.map(|globals| (path, globals))) {
            let ran = envbench(&["run", path.to_str().unwrap(), "--env", &strategy, "--globals", globals]);
            assert_eq!(
                ran.ok(),
                fs::read_to_string(path.with_extension("out")).unwrap(),
                "{path:?} {strategy}"
            );
        }
    }
}

#[test]
fn load_looks_beside_the_file_and_then_in_the_current_folder() {
    files_print(
        &[
            ("src/main.scm", r#"(load "lib/a.scm") (load "c") (load "d.scm" user-initial-environment)"#),
            ("src/lib/a.scm", r#"(load "b.scm") (load "lib/b")"#),
            ("src/lib/b.scm", "#lang sicp\n(display 'b)"),
            ("src/c.scm", "(display 'c)"),
            ("src/c/a-folder-of-that-name", ""),
            ("b.scm", "(display 'wrong)"),
            ("d.scm", "(display 'd)"),
        ],
        "bbcd",
    );
}

#[test]
fn a_loaded_file_shares_the_top_level() {
    let library =
        "(define-syntax twice (syntax-rules () ((_ e) (begin e e)))) (define (filter x) (set! n (+ n x)))";
    let main = r#"(define n 0) (define (early) (filter 2)) (begin (load "lib") (twice (early))) (display n)"#;
    files_print(&[("main.scm", main), ("lib.scm", library)], "4");
}

#[test]
fn a_load_in_an_expression_runs_when_that_does() {
    let main = r#"(define x 1)
                  (define (reload) (load "main.scm"))
                  (define (setup x) (load "lib.scm") x)
                  (if #f (load "missing.scm"))
                  (when #f (load "broken.scm"))
                  (display (setup 5)) (setup 6) (display (get))"#;
    let library = "(set! x (* x 2)) (define (get) x)";
    files_print(&[("main.scm", main), ("lib.scm", library), ("broken.scm", "(if)")], "54");
}

#[test]
fn a_bad_load_names_its_cause_and_place() {
    for (form, parts) in [
        (r#"(load "missing")"#, &["main.scm:2:7", "cannot load missing"][..]),
        (r#"(if #t (load "missing"))"#, &["main.scm:2:14", "cannot load missing"]),
        (r#"(load "a")"#, &["a.scm:1:7", "cycle", "main.scm → a.scm → main.scm"]),
        (r#"(load (string-append "a" ".scm"))"#, &["main.scm:2:1", "computed path"]),
        (r#"(for-each load '("a"))"#, &["main.scm:2:", "computed path"]),
        (r#"(load "broken.scm")"#, &["broken.scm:1:1", "malformed `if`"]),
        (r#"(let () (load "broken.scm"))"#, &["broken.scm:1:1", "main.scm:2:15"]),
        (r#"(load "failing.scm")"#, &["failing.scm:1:1", "car"]),
    ] {
        let main = format!("1\n{form}");
        let others =
            [("a.scm", r#"(load "./main.scm")"#), ("broken.scm", "(if)"), ("failing.scm", "(car 1)")];
        run_files(&[&[("main.scm", main.as_str())], &others[..]].concat(), &[]).fails(1, parts);
    }
    let doubling: Vec<_> =
        (0..30).map(|i| (format!("{i}.scm"), format!("(load \"{}\")", i + 1).repeat(2))).collect();
    let files = doubling.iter().map(|(name, text)| (name.as_str(), text.as_str())).chain([("30.scm", "")]);
    run_files(&files.collect::<Vec<_>>(), &[]).fails(1, &["limit of 10000 loads"]);
}

#[test]
fn plain_scheme_may_have_a_lang_line() {
    for line in ["sicp", "r7rs ; note", "planet neil/sicp", "planet neil/sicp:1:17"] {
        prints(&format!("; first\n#lang {line}\n(display 'Ab)"), "Ab");
    }
    prints("#lang r5rs\n(DISPLAY 'Ab)", "ab");
    for text in
        ["#lang racket/base", "#lang planet other/sicp", "#lang\nsicp", "(#%require racket)", "#reader(lib)"]
    {
        eval(text).fails(1, &["Racket"]);
    }
}

#[test]
fn a_programs_own_definition_is_counted_as_any_other() {
    for program in [
        "(define (use) (NAME 1 2)) (display 0) (define (NAME a b) (+ a b)) (use)",
        "(define (NAME a b) (+ a b)) (NAME 1 2)",
        "(define use (let ((n 1)) (lambda () (NAME \"a\" n n)))) (define (NAME . xs) xs) (use)",
        "(define (use) (NAME \"a\")) (define NAME list) (use)",
        "(define (use) (list NAME)) (define-values (NAME) 1) (use)",
        "(define-library (own) (export NAME) (begin (define (NAME x) x)))
         (define (use) (NAME \"a\")) (import (own)) (use)",
    ] {
        for flags in [["--env", "list", "--globals", "env"], ["--env", "flat", "--globals", "table"]] {
            let expected = counted(&program.replace("NAME", "mine"), &flags);
            for name in
                ["filter", "nil", "random", "assert", "stream-car", "cons-stream", "receive", "fluid-let"]
            {
                assert_eq!(counted(&program.replace("NAME", name), &flags), expected, "{name} in {program}");
            }
        }
    }
    prints("(define (f) (load \"x\")) (define (load x) (display x)) (f)", "x");
}

#[test]
fn a_name_is_ours_until_the_program_defines_it() {
    prints("(define (f) (inc 1)) (display (f)) (define (inc n) 'own) (display (f))", "2own");
    prints("(define old random) (define (random n) (old 1)) (display (random 9))", "0");
    prints(
        "(define (f) (receive 1)) (define s (cons-stream 2 3)) (define (receive x) (+ x (car s))) (display (f))",
        "3",
    );
    prints(
        "(define-syntax cons-stream (syntax-rules () ((_ a b) (cons a (lambda () b)))))
         (display ((cdr (cons-stream 1 2))))",
        "2",
    );
}

#[test]
fn library_code_ignores_what_a_program_redefines() {
    prints(
        "(define (filter . x) 0) (define (fold . x) 0) (define (force x) 0) (define (stream-cdr s) 0) (set! reverse 0)
         (display (list (remove odd? '(1 2)) (reduce + 0 '(1 2)) (stream-ref (stream 1 2) 1) (sort '(2 1) <)))",
        "((2) 3 2 (1 2))",
    );
}

#[test]
fn r6rs_imports_and_time_change_nothing() {
    for import in ["(rnrs)", "(chezscheme)", "(rnrs base (6)) (only (rnrs lists (6)) filter)"] {
        prints(&format!("#!r6rs\n(import {import}) (display (time (filter odd? '(1 2 3))))"), "(1 3)");
    }
    prints("(define (f) (time 2)) (define (time x) (* x x)) (display (f))", "4");
}

#[test]
fn a_srfi_is_imported_like_any_library() {
    prints(
        "(import (prefix (srfi 1) s:) (rename (srfi 8) (receive take-in)) (only (srfi 69) hash))
         (define (fold) 0)
         (take-in (a) (s:fold + 0 '(1 2)) (display (cond-expand ((library (srfi 69)) a) (else 0))))",
        "3",
    );
    let own = "(define-library (srfi 1) (export first) (begin (define first 'own)))";
    files_print(&[("main.scm", "(import (srfi 1)) (display first)"), ("srfi/1.sld", own)], "own");
}

#[test]
fn tables_and_random_numbers_do_not_depend_on_the_collector() {
    let program = "(define t (make-strong-eqv-hash-table))
                   (do ((i 0 (+ i 1))) ((= i 60)) (hash-table-set! t (cons i (iota (random 9))) (hash (lambda () i))))
                   (hash-table->alist t)";
    assert_eq!(
        counted(program, &["--env", "list"]),
        counted(program, &["--env", "frames", "--collect-every", "3"])
    );
}

#[test]
fn a_measured_program_reads_the_simulated_clock() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(
        folder.path().join("lib.scm"),
        "(define (gap clock) (let ((start (clock))) (- (clock) start)))",
    )
    .unwrap();
    let main = r#"(load "lib") (assert (equal? (map gap (list runtime real-time-clock)) '(1000 1)))
        (do ((i 0 (+ i 1))) ((= i 400)) (display (random 999)))"#;
    fs::write(folder.path().join("main.scm"), main).unwrap();
    envbench(&["pick", folder.path().join("main.scm").to_str().unwrap()]).ok();
}

#[test]
fn a_continuation_goes_on_with_the_first_form_not_begun() {
    let start = "(define k #f) (define n 0) (define (mark) (call/cc (lambda (c) (set! k c) 0)))";
    let again = "(set! n (+ n 1)) (if (< n 3) (k n))";
    prints(&format!("{start} (display (mark)) {again} (display 'end)"), "01end");
    prints(&format!("{start} (begin (display (mark)) {again}) (display 'end)"), "012end");
    prints(
        &format!("{start} (define-values (a b) (values (mark) 7)) (define c a) (k 5) (display (list a b c))"),
        "(5 7 0)",
    );
    let main = format!("{start} (display (mark)) (load \"lib\") (display 'end)");
    files_print(&[("main.scm", &main), ("lib.scm", "(k 1) (display 'skipped)")], "01end");
    files_print(&[("main.scm", &main), ("lib.scm", "(display (mark)) (k 1) (display 'rest)")], "001restend");
}

#[test]
fn letrec_assigns_all_its_variables_again() {
    let two = "(let ((ka #f) (kb #f) (turn 0))
                 (letrec ((a (call/cc (lambda (k) (set! ka k) 1))) (b (call/cc (lambda (k) (or kb (set! kb k)) 2))))
                   (display (list a b))
                   (set! turn (+ turn 1))
                   (case turn ((1) (ka 3)) ((2) (kb 4)))))";
    prints(two, "(1 2)(3 2)(1 4)");
    prints(&two.replace("letrec", "letrec*"), "(1 2)(3 2)(3 4)");
    prints("(letrec ((a (list 1)) (b (call/cc (lambda (k) a)))) (display b))", "(1)");
}

#[test]
fn a_library_is_one_scope() {
    let library = |body: &str| format!("(define-library (l) (export f) {body}) (import (l)) (display (f))");
    let constant = |n: u8| format!("(define-syntax m (syntax-rules () ((_) {n})))");
    prints(&library(&format!("(begin (define (f) (m)) (m)) (begin {})", constant(1))), "1");
    prints(&library(&format!("(begin {} (define (f) (m)) {})", constant(1), constant(2))), "1");
    prints(&library(&format!("(begin {} (define (f) (m)) (define (m) 2))", constant(1))), "1");
}

#[test]
fn an_unbound_operator_is_blamed_before_its_operands() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/errors/unknown-macro.scm");
    for globals in GLOBALS {
        envbench(&["run", path, "--globals", globals]).fails(1, &["unbound variable: while-let", ":2:24"]);
    }
    eval("(later (car 1)) (define (later x) x)").fails(1, &["unbound variable: later"]);
    eval("(group (list (define x 1)))").fails(1, &["error: `group` is not defined", "not allowed"]);
    eval("(match 1 ((a . b) a))").fails(1, &["error: `match` belongs to Racket"]);
    eval("(define (f) (g (if))) (define (g x) x)").fails(1, &["error: malformed `if`"]);
}

#[test]
fn an_unbound_name_gets_a_hint() {
    for (program, hint) in [
        ("(dispaly 1)", "did you mean `display`?"),
        ("(defne x 1)", "did you mean `define`?"),
        ("(FILTER odd? '())", "did you mean `filter`?"),
        ("(define (make-counter) 1) (make_counter)", "did you mean `make-counter`?"),
        ("((lambda (items) (car item)) '(1))", "did you mean `items`?"),
        ("(displayln 1)", "`displayln` belongs to Racket"),
        ("(require racket/list)", "`require` belongs to Racket"),
        ("(eval 1 user-initial-environment)", "belongs to MIT Scheme"),
        ("(define (f) (m)) (define-syntax m (syntax-rules () ((_) 1))) (f)", "defined further down"),
    ] {
        eval(program).fails(1, &["unbound variable", hint]);
    }
    for program in ["(define x 1) y", "(for ((i 3)) i)"] {
        assert!(!eval(program).stderr.contains("did you mean"), "{program}");
    }
}

#[test]
fn bitwise_procedures_work_on_integers_of_any_size() {
    let program = "(import (prefix (scheme bitwise) b:))
        (define big (expt 2 70))
        (list (b:bitwise-and 12 10) (bitwise-and) (bitwise-ior 1 2 4) (bitwise-xor 5 -1) (bitwise-not 0)
              (logand (- big 1) -256 4095) (= (logior big 1) (+ big 1)) (= (ash 1 70) big) (ash big -68) (ash -7 -1)
              (ash -7 -100) (ash 3 61) (ash 0 1000000000000) (bit-count -13) (integer-length 255) (first-set-bit 40)
              (first-set-bit 0) (bit-set? 70 big) (bit-field 182 2 6) (copy-bit 0 6 #t) (bitwise-if 3 1 8))";
    let expected = "(8 -1 7 -6 -1 3840 #t #t 4 -4 -1 6917529027641081856 0 2 8 3 -1 #t 13 7 9)\n";
    assert_eq!(eval(program).ok(), expected);
    eval("(bitwise-xor 1 2.0)").fails(1, &["bitwise-xor", "an exact integer"]);
    eval("(arithmetic-shift 1 1000000000000)").fails(1, &["over the memory limit"]);
}

#[test]
fn a_let_star_past_the_limit_is_blamed_on_its_size() {
    for (keyword, binding) in [("let*", "(x 1)"), ("let*-values", "((x) 1)")] {
        let ran = run_files(&[("big.scm", &format!("({keyword} ({}) x)", binding.repeat(50_001)))], &[]);
        ran.fails(1, &["too large", "50001 bindings", "big.scm:1:1"]);
    }
}
