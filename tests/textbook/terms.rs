//! Terms as lecture notes write them, and assignment.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{ALL, CONCRETE, covers, run, value};
use crate::common::envbench;

fn case(name: &str, machine: &str) -> String {
    let path = format!("{}/tests/cases/textbook/{name}.scm", env!("CARGO_MANIFEST_DIR"));
    envbench(&["run", "--machine", machine, &path]).ok().trim_end().into()
}

#[test]
fn terms_are_read_as_people_write_them() {
    assert!(ALL.iter().all(|machine| covers(&case("dot-lambda", machine), "1")));
    for (term, expected) in [
        ("((λx.3+x) 7)", "10"),
        ("(\\x. \\y. x - y) 5 3", "2"),
        ("(λ f x . f (f x)) (λn.n*n) 3 + 1 ; twice", "82"),
        ("; a comment\n(λx.λx'.x'−x×2) 1 (-5)", "-7"),
        ("(λf.f λx.x) (λg.g 4)", "4"),
        ("10-2-3*2", "2"),
        ("(3 + 4)", "7"),
        ("1 + 2 * 3", "7"),
        ("(1+2) × -3", "-9"),
        ("add1 4", "5"),
        ("(λ(n).n+1) 1", "2"),
        (r"(\lambda n. n – 1)(3)", "2"),
        ("(fun n -> n * -n) 3", "-9"),
        (r"(\a b -> b) 1 2", "2"),
        ("(𝜆n. n) 4", "4"),
        ("(λ(f: int -> int) (n: int). f n) add1 1", "2"),
        ("(λf:(a->b)->c.λn:int.n) 1 2", "2"),
        ("(λn.(* n -1)) 3", "-3"),
        ("(λn.(+ n (max n 7))) 1", "8"),
        ("let rec f n = if n ≤ 1 then 1 else n * f (n-1) in f 5", "120"),
        ("let a = 1 in let a = a + 1 in if a = 2 then true else false", "#t"),
        ("(λx.x*x) 4294967296", "18446744073709551616"),
    ] {
        CONCRETE
            .iter()
            .for_each(|machine| assert_eq!(value(machine, term, &[]), expected, "{machine}: {term}"));
    }
}

#[test]
fn a_function_that_a_term_gives_is_printed_as_a_term() {
    for (term, expected) in [
        ("(λb.b (λt.λf.f) (λt.λf.t)) (λt.λf.t)", "λt.λf.f"),
        ("(λa.λb.λc.a + c) 7 8", "λc.7+c"),
        ("(λn.λf.λx.f (n f x)) (λf.λx.x)", "λf.λx.f ((λf.λx.x) f x)"),
        ("(λx.λy.x) (λz.y)", "λy'.λz.y"),
        ("let rec f n = f n in f", "λn.f n"),
    ] {
        for (machine, env) in CONCRETE.into_iter().flat_map(|machine| [(machine, "list"), (machine, "flat")])
        {
            let printed = value(machine, term, &["--env", env]);
            assert_eq!(printed, expected, "{machine} {env}");
        }
        assert!(envbench(&["step", "-e", term]).ok().ends_with(&format!("answer: {expected}\n")));
    }
    assert_eq!(value("cek", "(λ (x) x)", &[]), "#<procedure>");
}

#[test]
fn what_is_refused_gets_the_accepted_form() {
    for (term, hint) in [
        ("(λpq.p) 1 2", "write `λp q`"),
        ("(λf.ff) (λx.x)", "write `f f`"),
        ("ID := λx.x", "write `let ID = … in …`"),
        ("let x = 1; x", "`;` is not in the grammar"),
        ("(λx.max x -1) 5", "write `max x - 1` or `max x (-1)`"),
        ("(λx.(1- x)) 5", "write `1 - x` or `sub1 x`"),
        ("(λx.x+1) ~3", "`~` is not in the grammar"),
        ("(λx.x) 5 -- 6", "`--` is not in the grammar"),
        ("(λx.if x => 1 then 1 else 0) 0", "`=>` is not in the grammar"),
        ("(λx.1 < x < 3) 2", "do not chain"),
        ("(λf.f 2x) add1", "`2x` is not in the grammar"),
        ("(fun x:int -> x) 5", "a dot after the type"),
        (r"(\lambda x.\ x \cdot x)\ 3", "a dot after the variables"),
        ("(λf.f 1 2) (+)", "takes two"),
    ] {
        run("cek", term, &[]).fails(1, &[hint, "A term is written like (λx."]);
    }
}

#[test]
fn a_value_that_would_be_thrown_away_is_refused_but_not_on_the_measured_machine() {
    for (text, place, measured) in [
        ("((lambda (n) n * n) 4)", "1:14", "4\n"),
        ("(let ((a 1)) (λ (b) (+ a b)))\n4", "1:1", "4\n"),
        ("((λ (a) (λ (b) a)) 1) 2", "1:1", "2\n"),
        ("(define a 1) a + 2", "1:14", "2\n"),
    ] {
        run("cek", text, &[]).fails(1, &["would be thrown away", &format!("<expression>:{place}")]);
        assert_eq!(envbench(&["run", "-e", text]).ok(), measured);
    }
}

#[test]
fn scheme_keeps_its_meaning() {
    for (text, expected) in [
        ("(- 3 4)", "-1"),
        ("(+ (* 2 -3) +1)", "-5"),
        ("(+ 1 2)\n((λ (x) x) 1)\n((λ (x) x) 2)", "2"),
        ("(let ((a->b 1)) ((lambda (x) a->b) 2))", "1"),
        ("#| λx.x |# (cond (2 => (λ (x) x)))", "2"),
        ("((λ (x) x) 1)", "1"),
        ("((λ ; a.b\n [x] x) 1)", "1"),
        ("(define λx.x 5) λx.x", "5"),
        ("(define (f x) \"Gives λx.x\" x)\nf ; at a prompt\n(f 1)", "1"),
        ("((lambda (x) .5) 1)", "0.5"),
    ] {
        assert_eq!(value("cek", text, &[]), expected, "{text}");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "(define (λ-twice n) (* 2 n))").unwrap();
    assert_eq!(value("cek", "(λ-twice 4)", &[file.path().to_str().unwrap()]), "8");
}

#[test]
fn an_error_in_a_term_has_its_place() {
    let deep = format!("λx.{}x", "(".repeat(20_000));
    for (term, message, place) in [
        ("(λx.y) 1", "unbound variable: y", "1:5"),
        ("(λx.) 1", "expected a term", "1:5"),
        ("λy.(λx 3) 1", "a dot", "1:8"),
        ("\n (λx.x", "unclosed parenthesis", "2:2"),
        ("λx.x)", "the end of the term", "1:5"),
        ("(λx.x/2) 4", "`/` is not", "1:6"),
        ("λx.x+", "the text ends", "1:6"),
        ("(λx.1 + x 2) 3", "not a procedure", "1:9"),
        (&deep, "over the limit", "1:"),
    ] {
        run("cek", term, &[]).fails(1, &[message, &format!("<expression>:{place}")]);
    }
}

/// A term whose value is an integer, in both notations, and how tightly the first holds together.
fn random_term(rng: &mut Xoshiro256PlusPlus, depth: u32, bound: u32) -> (String, String, u8) {
    let (choice, name) = (rng.random_range(0..if depth == 0 { 2 } else { 7 }), rng.random_range(0..=bound));
    let number = rng.random_range(0..9).to_string();
    let mut part = |bound, least| {
        let (term, scheme, tightness) = random_term(rng, depth - 1, bound);
        (if tightness < least { format!("({term})") } else { term }, scheme)
    };
    match choice {
        0 if name < bound => (format!("x{name}"), format!("x{name}"), 3),
        0 | 1 => (number.clone(), number, 3),
        2..5 => {
            let (sign, own) = [("+", 0), ("-", 0), ("*", 1)][choice - 2];
            let (left, right) = (part(bound, own), part(bound, own + 1));
            (format!("{}{sign}{}", left.0, right.0), format!("({sign} {} {})", left.1, right.1), own)
        }
        _ => {
            let (body, operand) = (part(bound.max(name + 1), 0), part(bound, 3));
            let scheme = format!("((lambda (x{name}) {}) {})", body.1, operand.1);
            (format!("(λx{name}.{}) {}", body.0, operand.0), scheme, 2)
        }
    }
}

#[test]
fn random_terms_have_one_value_in_both_notations_and_step_prints_them_back() {
    for (seed, machine) in (0..60).zip(CONCRETE.into_iter().cycle()) {
        let (term, scheme, _) =
            random_term(&mut Xoshiro256PlusPlus::seed_from_u64(seed), 2 + seed as u32 % 4, 0);
        let term = format!("(λz.z) ({term})");
        let expected = value(machine, &scheme, &[]);
        assert_eq!(value(machine, &term, &[]), expected, "{machine}: {term}");
        let first = envbench(&["step", "--max-steps", "0", "-e", &term]).ok();
        let printed = first.trim().trim_start_matches('⟨').split(',').next().unwrap();
        assert!(printed.contains('…') || value(machine, printed, &[]) == expected, "{term} became {printed}");
    }
}

#[test]
fn machines_with_a_store_have_assignment() {
    let counter =
        "(define (counter n) (λ () (set! n (+ n 1)) n)) (define a (counter 0)) (define b (counter 10))
                   (define last 0) (a) (set! last (b)) (list (a) last)";
    for machine in ["cesk", "cesk-star"] {
        assert_eq!(case("assignment", machine), "2");
        for (env, globals) in [("list", "table"), ("flat", "env")] {
            assert_eq!(
                value(machine, counter, &["--env", env, "--globals", globals, "--collect-every", "1"]),
                "(2 11)"
            );
        }
        let steps = envbench(&["step", "--machine", machine, "-e", "(let ((x 1)) (set! x 2) x)"]).ok();
        assert!(steps.lines().any(|line| line.starts_with("(set)") && line.contains("↦2]")), "{steps}");
    }
    assert_eq!(case("assignment", "abstract"), "{1, 2}");
    for machine in ["cesk", "cesk-star", "abstract"] {
        run(machine, "(set! nowhere 1)", &[]).fails(1, &["unbound variable", "nowhere"]);
    }
    for machine in ["ck", "cek", "lazy-cesk"] {
        run(machine, "(let ((x 1)) (set! x 2))", &[]).fails(1, &["`set!`", "--machine cesk"]);
    }
}
