//! What later layers rely on, and a program cannot see.

use super::core::{Expr, ExprKind, Program};
use super::datum::Number;
use super::*;
use crate::env::strategy::Capture;

/// Small, so that the time goes to the programs.
pub(super) const LIBRARY: Library = Library {
    is_primitive: |name| PRIMITIVES.contains(&name),
    primitives: || PRIMITIVES.to_vec(),
    prelude: &[(
        "<prelude>",
        "(define (list . items) items)\n\
         (define (length items) (if (null? items) 0 (+ 1 (length (cdr items)))))\n\
         (define-syntax delay (syntax-rules () ((_ value) (%record (lambda () value)))))\n\
         (define-syntax check (syntax-rules () ((_ expected form) (list 'expected form))))",
    )],
    extensions: &[("srfi 1", "(define (first items) (car items))")],
    subset: "",
    is_plain: |_| true,
    roots: &["list"],
};

const PRIMITIVES: [&str; 6] = ["+", "car", "cdr", "cons", "null?", "%record"];

fn program(text: &str) -> Program {
    expand(&[Source::new("test.scm", text)], LIBRARY, Dialect::Scheme).unwrap()
}

/// Each capture list and use of a variable, in order. A variable is `spelling@slot`, with `*` for a cell.
fn variables(text: &str, capture: Capture, globals: Globals) -> String {
    fn walk(expr: &Expr<Variable>, show: &dyn Fn(&Variable) -> String, out: &mut Vec<String>) {
        match &expr.kind {
            ExprKind::Local(variable) => out.push(show(variable)),
            ExprKind::Lambda(lambda) => {
                out.push(format!("[{}]", lambda.captures.iter().map(show).collect::<Vec<_>>().join(" ")));
            }
            _ => {}
        }
        expr.for_each_part(|part| walk(part, show, out));
    }
    let resolved = resolve(&program(text), capture, globals);
    let show = |Variable { var, symbol, storage, .. }: &Variable| {
        let cell = if *storage == Storage::Cell { "*" } else { "" };
        format!("{}@{}{cell}", resolved.context.symbols.name(*symbol), var.slot.0)
    };
    let mut out = Vec::new();
    resolved.body.iter().for_each(|form| walk(form, &show, &mut out));
    out.join(" ")
}

#[test]
fn slots_follow_the_capture_policy_and_the_globals_mode() {
    let text = "(define g 0) (lambda (a b c) (set! c 1) (lambda (d) (+ d c a g)))";
    assert_eq!(variables(text, Capture::Linked, Globals::Table), "[] [] d@3 c@2* a@0");
    assert_eq!(variables(text, Capture::Linked, Globals::Env), "[] [] d@4 c@3* a@1 g@0*");
    assert_eq!(variables(text, Capture::Restrict, Globals::Table), "[] [a@0 c@2*] d@2 c@1* a@0");
    assert_eq!(variables(text, Capture::Restrict, Globals::Env), "[g@0*] [g@0* a@1 c@3*] d@3 c@2* a@1 g@0*");
}

#[test]
fn conditionals_add_no_bindings() {
    let text = "(lambda (x) (or (car x) (cond ((cdr x)) (else (case x ((1) (let ((y 0)) y)))))))";
    assert_eq!(variables(text, Capture::Linked, Globals::Table), "[] x@0 x@0 x@0 y@1");
}

#[test]
fn only_what_is_reached_of_the_prelude_is_expanded() {
    assert_eq!(program("").prelude.len(), LIBRARY.roots.len());
    assert_eq!(program("(length '())").prelude.len(), LIBRARY.roots.len() + 1);
    assert_eq!(program("(first '(1))").prelude.len(), LIBRARY.roots.len() + 1);
    assert_eq!(program("(define (f) (first 1)) (define (first x) x) (f)").prelude.len(), LIBRARY.roots.len());
}

#[test]
fn deep_programs_need_no_large_stack() {
    let nest = |open: &str| format!("{}0{}", open.repeat(9000), ")".repeat(9000));
    let text = format!("{} '{} `{}", nest("(lambda (x) "), nest("#(a "), nest("(,a "));
    let forms = move || resolve(&program(&text), Capture::Restrict, Globals::Env).body.len();
    assert_eq!(std::thread::Builder::new().stack_size(512 << 10).spawn(forms).unwrap().join().unwrap(), 3);
}

#[test]
fn reading_tells_an_incomplete_datum_from_a_malformed_one() {
    let read = |text| {
        let result = read_datum(text, false, &mut Symbols::default(), &mut false);
        result.map(|(datum, taken)| (datum.is_some(), taken)).map_err(|fault| fault.incomplete)
    };
    assert_eq!(read(" (λ) b"), Ok((true, 5)));
    assert_eq!(read("#;a ; b"), Ok((false, 7)));
    for text in ["(a", "\"a", "\"a\\", "'", "#|", "(a .", "#\\", "#0="] {
        assert_eq!(read(text), Err(true), "{text}");
    }
    for text in [")", "(a . b c", "#\\what", "#0#", "#z"] {
        assert_eq!(read(text), Err(false), "{text}");
    }
}

#[test]
fn numbers_take_their_smallest_form() {
    assert_eq!(Number::parse("-9223372036854775808", 10), Ok(Number::Int(i64::MIN)));
    assert!(matches!(Number::parse("9223372036854775808", 10), Ok(Number::Big(_))));
    assert_eq!(Number::parse("-6/3", 10), Ok(Number::Int(-2)));
    assert_eq!(Number::parse("1e2", 16), Ok(Number::Int(0x1e2)));
    assert_eq!(Number::parse("#d1e2", 16), Ok(Number::Float(100.0)));
    for text in ["", "+", ".", "1/0", "1/-2", "1e", "--1", "1_000", "inf", "#e+inf.0", "#x#x1"] {
        assert_eq!(Number::parse(text, 10), Err(NotANumber::Malformed), "{text}");
    }
    for text in ["+i", "1-2.5i", "1e+2+3e-1i", "1@2"] {
        assert_eq!(Number::parse(text, 10), Err(NotANumber::Complex), "{text}");
    }
}
