//! Programs as people bring them: their encodings, their faults and their sizes.

use crate::common::{Ran, command, envbench, finish};

/// Runs the first of `files`, from another folder.
fn run_files(files: &[(&str, &[u8])]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        std::fs::write(folder.path().join(name), bytes).unwrap();
    }
    finish(command().arg("run").arg(folder.path().join(files[0].0)), b"")
}

fn run(program: impl AsRef<[u8]>) -> Ran {
    run_files(&[("main.scm", program.as_ref())])
}

fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[test]
fn error_cases_name_their_cause_and_place() {
    for (name, parts) in [
        ("arity", &["arity.scm:2:1", "(f 1)", "argument"][..]),
        ("endless-macro", &["endless-macro.scm:2:1", "macro expansion", "limit"]),
        ("endless-recursion", &["memory limit"]),
        ("racket", &["racket.scm:1:1", "Racket"]),
        ("unbound", &["unbound.scm:2:8", "unbound variable: y", "(+ x y))"]),
        ("unclosed", &["unclosed.scm:1:1", "unclosed parenthesis", "(define (f x)"]),
    ] {
        let path = format!("{}/tests/cases/errors/{name}.scm", env!("CARGO_MANIFEST_DIR"));
        envbench(&["run", &path, "--max-memory", "16000000"]).fails(1, parts);
    }
}

/// Each program is refused before it runs, at the column and with the words given.
fn refused(cases: &[(&str, usize, &str)]) {
    for (program, column, cause) in cases {
        let ran = run(format!("(display 1)\n{program}"));
        ran.fails(1, &[&format!("main.scm:2:{column}\n"), cause]);
        assert_eq!((ran.stdout.as_str(), ran.stderr.matches("error: ").count()), ("", 1), "{program}");
    }
}

#[test]
fn unreadable_text() {
    refused(&[
        ("(f))", 4, "unexpected `)`"),
        ("(f]", 3, "expected `)`"),
        ("(f \"λ)", 4, "unclosed string"),
        ("'|a", 2, "unclosed |symbol|"),
        ("#| #| |#", 1, "unclosed #| comment"),
        ("'", 1, "the text ends"),
        ("'(. a)", 3, "unexpected `.`"),
        ("'(a . b c)", 9, "only one datum"),
        ("'#(a . b)", 6, "unexpected `.`"),
        ("\"λ\\q\"", 3, "unknown escape"),
        ("\"\\xD800;\"", 2, "unknown escape"),
        ("#\\bell", 1, "unknown character name"),
        ("#u8(256)", 1, "from 0 to 255"),
        ("#b102", 1, "malformed number"),
        ("(+ 1+2i)", 4, "complex numbers are not supported"),
        ("#e1e999999999", 1, "limit on digits"),
        ("(f #:key)", 4, "keywords"),
        ("#'x", 1, "syntax-case"),
        ("'#0#", 2, "no label"),
        ("'#0=#1=#0#", 8, "only itself"),
        ("#0=(f #0#)", 7, "cycle"),
        ("\u{7f}ELF\0", 1, "control character"),
    ]);
}

#[test]
fn malformed_forms() {
    refused(&[
        ("()", 1, "not an expression"),
        ("(f . x)", 1, "`.`"),
        ("(if)", 1, "malformed `if`"),
        ("(let ((x 1) y) x)", 13, "malformed `let`"),
        ("(lambda (x x) x)", 12, "bound twice"),
        ("(lambda (1) 1)", 10, "expected an identifier"),
        ("(lambda (x))", 1, "body is empty"),
        ("(f (define x 1))", 4, "not allowed"),
        ("(f if)", 4, "is syntax"),
        ("(set! if 1)", 7, "cannot be assigned"),
        ("(cond (else 1) (2))", 7, "must be the last"),
        ("`(1 . ,@x)", 7, "`,@` must be"),
        ("(define-record-type t (make b) t? (a a))", 29, "no such field"),
        ("(define-record-type t make t? (a b) (a c))", 38, "twice"),
        ("(f (guard))", 4, "`guard`"),
        ("(guard (e 5) 1)", 11, "malformed `cond`"),
        ("(parameterize ((p 1)))", 1, "body is empty"),
        ("(import (srfi 13))", 9, "unknown library (srfi 13)"),
        ("(import (only (scheme base) nothing))", 29, "no `nothing`"),
        ("(include \"missing.scm\")", 10, "cannot read"),
    ]);
}

#[test]
fn malformed_macros() {
    refused(&[
        ("(define-syntax m (lambda (x) x))", 18, "expected `syntax-rules`"),
        ("(define-syntax m (syntax-rules () ((_ a a) 1)))", 41, "appears twice"),
        ("(define-syntax m (syntax-rules () ((_ a ...) a)))", 46, "too few ellipses"),
        ("(define-syntax m (syntax-rules () ((_ a) (a ...))))", 43, "too many ellipses"),
        ("(define-syntax m (syntax-rules () ((_ a ... b ...) 1)))", 47, "misplaced ellipsis"),
        ("(define-syntax m (syntax-rules () ((_) 1))) (m 1)", 45, "no rule of the macro `m`"),
        ("(define-macro (m x) x)", 1, "`define-macro` is not part of R7RS"),
        ("(syntax-error \"not wanted:\" (a 1 #t))", 1, "not wanted: (a 1 #t)"),
    ]);
}

#[test]
fn files_that_need_one_another() {
    run_files(&[("a.scm", b"(include \"b.scm\")"), ("b.scm", b"(include \"a.scm\")")]).fails(1, &["cycle"]);
    let library = b"(define-library (b) (import (b)))";
    run_files(&[("a.scm", b"(import (b))"), ("b.sld", library)]).fails(1, &["b.sld:1:29", "imports itself"]);
    run_files(&[("a.scm", b"(import (b))"), ("b.sld", b"")]).fails(1, &["a.scm:1:9", "does not define"]);
}

#[test]
fn a_long_line_is_clipped() {
    let ran = run(format!("{0}(if){0}", "\"é\" ".repeat(5000)));
    ran.fails(1, &["main.scm:1:20001", "(if)"]);
    assert!(ran.stderr.len() < 1000, "{}", ran.stderr);
}

/// The ways in which editors save `text`, none of which moves a line or a column.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, dos) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        [b"#|\xe9|#", text.strip_prefix("; first").unwrap().as_bytes(), b"#;\"\xff\" ; \xe9"].concat(),
        text.into(),
        marked.into(),
        format!("{dos}\x1a").into(),
        dos.into(),
        text.replace('\n', "\r").into(),
        text.replace("; first", "\x0c").into(),
        text.replace("; first", "#!/usr/bin/env scheme-script").into(),
    ]
}

#[test]
fn a_bad_byte_is_an_error_except_in_a_comment() {
    assert_eq!(run([b"; caf\xe9\n", "(display (string-length \"λλ\"))".as_bytes()].concat()).ok(), "2");
    assert_eq!(run("(display (char->integer #\\\u{fffd}))").ok(), "65533");
    for code in [&b"(display \"one\ncaf\xe9\")"[..], b"\n'caf\xe9", b"\n#\\\xe9", b"\n#\xe9", b"#;1\n|\xe9|"]
    {
        run(code).fails(1, &["main.scm:2:", "save the file as UTF-8"]);
        for form in [&b"(load \"b.scm\")"[..], b"(include \"b.scm\")"] {
            run_files(&[("a.scm", form), ("b.scm", code)]).fails(1, &["b.scm:2:", "save the file as UTF-8"]);
        }
    }
    let unmarked: Vec<u8> = "(display 1)".encode_utf16().flat_map(u16::to_le_bytes).collect();
    run(unmarked).fails(1, &["main.scm:1:", "save the file as UTF-8"]);
}

#[test]
fn every_encoding_gives_the_same_result() {
    for bytes in savings("; first\n(define größe \"5 €\nnet\") ; note\n(display größe)\n") {
        assert_eq!(run(&bytes).ok(), "5 €\nnet", "{bytes:?}");
        assert_eq!(run_files(&[("a.scm", b"(include \"b.scm\")"), ("b.scm", &bytes)]).ok(), "5 €\nnet");
    }
    for bytes in savings("; first\n\n\"é€\" (if)\n") {
        run(bytes).fails(1, &["main.scm:3:6", "\"é€\" (if)"]);
    }
}

#[test]
fn headers_hide_no_code() {
    for header in ["#!r7rs ", "#!r6rs\n", "#!/bin/sh\nexec guile -s \"$0\"\n!#\n", "#! /bin/scheme\n"] {
        assert_eq!(run(format!("{header}(display 1)")).ok(), "1", "{header}");
    }
}

#[test]
fn nesting_has_a_limit() {
    let nest = |open: &str, count| format!("(display {}0{})", open.repeat(count), ")".repeat(count));
    assert_eq!(run(nest("(+ 1 ", 9990)).ok(), "9990");
    assert_eq!(run(nest("(let ((x 1)) ", 9990)).ok(), "0");
    for opener in ["(", "#(", "'", "#;", "#0="] {
        run(opener.repeat(100_000)).fails(1, &["main.scm:1:", "limit of 10000 levels"]);
    }
}

#[test]
fn expansion_has_limits() {
    let defining =
        |rules: &str, form: &str| run(format!("(define-syntax m (syntax-rules () {rules})) {form}"));
    defining("((_) (begin 1 (m)))", "(m)").fails(1, &["limit of 50000 levels"]);
    let doubling = "((_ () x) 'x) ((_ (_ . more) x) (m more (x x)))";
    for leaf in ["1".to_owned(), format!("#u8({})", "0 ".repeat(10_000))] {
        defining(doubling, &format!("(m ({}) {leaf})", "1 ".repeat(60)))
            .fails(1, &["limit of 20000000 steps"]);
    }
    let deep = format!("((_) {}{})", "(".repeat(600), ")".repeat(600));
    defining(&deep, "").fails(1, &["limit of 500 levels"]);
}

#[test]
fn labels_share_what_they_name() {
    let doublings = repeat(60, |i| format!("#{}=(#{i}# #{i}#) ", i + 1));
    assert_eq!(run(format!("(display (length '(#0=(a) {doublings})))")).ok(), "61");
}

#[test]
fn large_programs_load() {
    let definitions = repeat(5000, |i| format!("(define (f{}) (+ 1 (f{i})))\n", i + 1));
    let clauses = repeat(12_000, |i| format!("((= x {i}) {i})"));
    let counter = "(define-syntax count (syntax-rules () ((_) 0) ((_ a . more) (+ 1 (count . more)))))";
    for (expression, value) in [
        (format!("(let () (define (f0) 0) {definitions} (f5000))"), "5000"),
        (format!("(length '({}))", "a ".repeat(100_000)), "100000"),
        (format!("(let ((x 11999)) (cond {clauses}))"), "11999"),
        (format!("(let () {counter} (count {}))", "a ".repeat(2000)), "2000"),
    ] {
        assert_eq!(run(format!("(display {expression})")).ok(), value);
    }
}
