//! The lambda calculus as people write it: `λx.M`, application by juxtaposition, infix arithmetic, `let` and `if`.
//!
//! This file tells such a term from Scheme. A wrong choice ends in an error, and not in a wrong value: the reader of terms
//! skips nothing, and the [subset](super::subset) of Scheme throws no value away.

mod reader;
mod token;

use bumpalo::Bump;

pub(super) use self::reader::{STANDARD_NAMES, TermReader};
use self::token::{Kind, Token, tokens};
use super::Symbols;
use super::literals::Literals;
use super::reader::Reader;

/// Ends every error in reading a term.
pub(super) const ACCEPTED: &str = "\
A term is written like (λx.λy.x + y) 1 2, with \\ or lambda for λ if you wish, and spaces between variables.
It may have integers, + - * < <= = >= >, `if M then N else P`, `let x = M in N` and `let rec f x = M in N`.
Or write all of it in Scheme, like ((λ (x) (+ x 1)) 2).";

/// What no term has.
const ONLY_IN_SCHEME: [&str; 6] = ["(define", "\"", "#|", "#;", "#\\", "#lang"];

pub(super) fn is_term(text: &str) -> bool {
    let tokens = tokens(text);
    let is_scheme =
        |token: &Token| ONLY_IN_SCHEME.iter().any(|start| text[token.at.start..].starts_with(start));
    let kinds: Vec<_> = tokens.iter().map(|token| token.kind).collect();
    !tokens.iter().any(is_scheme)
        && (has_lambda(&kinds) || is_infix_arithmetic(&kinds) || has_loose_word(text))
}

/// As in `λx y.`, `λx:` or `λ(x).`, none of which is Scheme's `lambda`.
fn has_lambda(kinds: &[Kind]) -> bool {
    use Kind::{Close, Colon, Dot, Name, Open};
    kinds.split(|kind| *kind == Kind::Lambda).skip(1).any(|rest| match rest {
        [Name, ..] => matches!(rest.iter().find(|kind| **kind != Name), Some(Dot | Colon)),
        _ => matches!(rest, [Open, Name, Colon, ..] | [Open, Name, Close, Dot, ..]),
    })
}

/// As in `(3+4)*5`, and not `(+ 3 -4)`.
fn is_infix_arithmetic(kinds: &[Kind]) -> bool {
    use Kind::{Close, Digits, Open, Operator};
    kinds.iter().all(|kind| matches!(kind, Digits | Operator(_) | Open | Close))
        && kinds.iter().any(|kind| matches!(kind, Operator(_)))
        && !kinds.windows(2).any(|pair| matches!(pair, [Open, Operator(_)]))
}

/// Whether a word outside all parentheses comes before the end, as in `add1 4` or `let x = 1 in x`.
fn has_loose_word(text: &str) -> bool {
    let (arena, mut symbols, mut literals) = (Bump::new(), Symbols::default(), Literals::default());
    let mut reader = Reader::new(text, 0, false, &arena, &mut symbols, &mut literals);
    let forms: Vec<_> = std::iter::from_fn(|| reader.next().ok().flatten()).collect();
    forms.iter().rev().skip(1).any(|form| form.list().is_none())
}
