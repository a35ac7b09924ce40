//! The lambda calculus as people write it: `λx.M`, application by juxtaposition, infix arithmetic, `let` and `if`.
//!
//! This file tells such a term from Scheme. The reader turns it into the Scheme that means the same.

mod reader;
mod token;

use bumpalo::Bump;

pub(super) use self::reader::{STANDARD_NAMES, TermReader};
use self::token::{Kind, Token, after_variables, tokens};
use super::literals::Literals;
use super::reader::Reader;
use super::tree::{Node, Syntax};
use super::{Symbols, is_delimiter};

/// Ends every error in reading a term.
pub(super) const ACCEPTED: &str = "\
A term is written like (λx.λy.x + y) 1 2, with \\ or lambda for λ if you wish, and spaces between variables.
It may have integers, + - * < <= = >= >, `if M then N else P`, `let x = M in N` and `let rec f x = M in N`.
Or write all of it in Scheme, like ((λ (x) (+ x 1)) 2).";

/// The words that start a λ, unless they are bound as variables.
const LAMBDA_WORDS: [&str; 4] = ["lambda", "fun", "fn", "function"];

/// Whether `text` is a term: it has a λ that Scheme lacks, or Scheme would throw a part of it away or could not run it.
/// `known` has the names in the Scheme that came before it.
pub(super) fn is_term(text: &str, known: &Symbols) -> bool {
    let tokens = tokens(text);
    let only_scheme_has =
        |token: &Token| ["(define", "#|", "#;"].iter().any(|start| text[token.at.start..].starts_with(start));
    !tokens.iter().any(only_scheme_has)
        && (has_lambda_of_a_term(text, &tokens, known) || is_misread_as_scheme(text, &tokens, known))
}

fn has_lambda_of_a_term(text: &str, tokens: &[Token], known: &Symbols) -> bool {
    let first = tokens.iter().position(|token| token.kind != Kind::Open);
    tokens.iter().enumerate().any(|(at, token)| {
        // What Scheme would read here.
        let word = || text[token.at.start..].split(is_delimiter).next().unwrap_or_default();
        let is_dotted = || after_variables(&tokens[at + 1..]).is_some();
        match &token.kind {
            Kind::Lambda if word() != "λ" && known.contains(word()) => false,
            Kind::Lambda => is_dotted() || Some(at) == first && word() != "λ",
            Kind::Word(name) if LAMBDA_WORDS.contains(&name.as_str()) => is_dotted(),
            // As in `(x => x + 1) 2`, but not in `(list->vector x)`.
            Kind::Word(_) if Some(at) == first => {
                !word().contains("->") && tokens.get(at + 1).is_some_and(Token::is_arrow)
            }
            _ => false,
        }
    })
}

fn is_misread_as_scheme(text: &str, tokens: &[Token], known: &Symbols) -> bool {
    let (arena, mut symbols, mut literals) = (Bump::new(), Symbols::default(), Literals::default());
    let mut reader = Reader::new(text, 0, false, &arena, &mut symbols, &mut literals);
    let read: Result<Vec<_>, _> = std::iter::from_fn(|| reader.next().transpose()).collect();
    let Ok(forms) = read else { return false };
    let name = |form: &Syntax| form.id().map(|id| symbols.name(id.symbol));
    let is_lambda = |form: &Syntax| {
        form.parts().0.first().and_then(name).is_some_and(|name| ["λ", "lambda"].contains(&name))
    };
    // Scheme gives `1 + 2` and `(λ (x) x) 5` the value of their last form, and drops the rest without a word.
    let drops_a_form = forms.windows(2).any(|pair| {
        let shares_a_line = !text[pair[0].span.end as usize..pair[1].span.start as usize].contains('\n');
        let is_call_of_a_lambda = pair[0].parts().0.first().is_some_and(is_lambda);
        pair[0].list().is_none() || is_lambda(&pair[0]) || shares_a_line && is_call_of_a_lambda
    });
    // It cannot call a number, as in `(3 + 4)`, and has no name such as `3+4` or `×`.
    let mut pending = forms.clone();
    let is_stuck =
        std::iter::from_fn(|| pending.pop().inspect(|form| pending.extend(form.parts().0))).any(|form| {
            let is_known =
                |name: &str| known.contains(name) || "+ - * < <= = >= >".split(' ').any(|sign| sign == name);
            matches!(form.parts().0.first(), Some(Syntax { node: Node::Literal(_), .. }))
                || name(&form).is_some_and(|name| !is_known(name))
        });
    let is_arithmetic = tokens.iter().all(|token| {
        matches!(token.kind, Kind::Digits | Kind::Operator(_) | Kind::RaisedDot | Kind::Open | Kind::Close)
    });
    drops_a_form || is_arithmetic && is_stuck
}
