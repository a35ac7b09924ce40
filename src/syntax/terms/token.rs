//! The words and signs of a term.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Lambda,
    /// A dot or an arrow, which ends the variables of a λ.
    Dot,
    Colon,
    Open,
    Close,
    /// By its name in Scheme.
    Operator(&'static str),
    Keyword(&'static str),
    Name,
    Digits,
    Boolean(bool),
    /// Whatever is outside the grammar.
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub at: Range<usize>,
}

/// Each meaning with its spellings. A spelling comes before those that it starts with.
const SIGNS: [(Kind, &str); 16] = [
    (Kind::Unknown, "=> =< == <> <- := --"),
    (Kind::Lambda, "λ 𝜆 \\"),
    (Kind::Dot, ". -> →"),
    (Kind::Colon, ":"),
    (Kind::Open, "("),
    (Kind::Close, ")"),
    (Kind::Operator("+"), "+"),
    (Kind::Operator("-"), "- − –"),
    (Kind::Operator("*"), "* ×"),
    (Kind::Operator("<="), "<= ≤"),
    (Kind::Operator(">="), ">= ≥"),
    (Kind::Operator("<"), "<"),
    (Kind::Operator(">"), ">"),
    (Kind::Operator("="), "="),
    (Kind::Boolean(true), "#t"),
    (Kind::Boolean(false), "#f"),
];

const KEYWORDS: [&str; 6] = ["let", "rec", "in", "if", "then", "else"];

pub(super) fn tokens(text: &str) -> Vec<Token> {
    let (mut found, mut start) = (Vec::new(), 0);
    while let Some(c) = text[start..].chars().next() {
        let (rest, follows_space) =
            (&text[start..], start == 0 || text[..start].ends_with(char::is_whitespace));
        if c.is_whitespace() {
            start += c.len_utf8();
        } else if c == ';' && follows_space {
            start += rest.find('\n').unwrap_or(rest.len());
        } else {
            let (kind, length) = first(rest, follows_space);
            found.push(Token { kind, at: start..start + length });
            start += length;
        }
    }
    found
}

/// Latin and Greek ones only. Unicode has many more that look like these and are not.
fn is_letter(c: char) -> bool {
    c == '_' || c.is_alphabetic() && matches!(c, 'A'..='z' | 'À'..='ɏ' | 'Α'..='ω') && c != 'λ'
}

/// The letters, digits and marks that `text` starts with.
fn word(text: &str) -> &str {
    text.split(|c: char| !is_letter(c) && !c.is_ascii_digit() && c != '\'' && c != '?').next().unwrap_or(text)
}

/// The token that `text` starts with, and its length.
fn first(text: &str, follows_space: bool) -> (Kind, usize) {
    let c = text.chars().next().unwrap_or_default();
    let (own, next) = (word(text), word(&text[c.len_utf8()..]));
    let sign = SIGNS.iter().find_map(|(kind, spellings)| {
        Some((*kind, spellings.split(' ').find(|spelling| text.starts_with(spelling))?.len()))
    });
    match own {
        "lambda" | "fun" => (Kind::Lambda, own.len()),
        _ if is_letter(c) => (
            KEYWORDS.into_iter().find(|keyword| *keyword == own).map_or(Kind::Name, Kind::Keyword),
            own.len(),
        ),
        // `2x` and `1e3` are no numbers, and are not two tokens either.
        _ if c.is_ascii_digit() => (
            if own.bytes().all(|byte| byte.is_ascii_digit()) { Kind::Digits } else { Kind::Unknown },
            own.len(),
        ),
        _ if c == '\\' && next == "lambda" => (Kind::Lambda, 1 + next.len()),
        // Nor are `#top` and the fraction `.5`.
        _ if c == '#' && next.len() > 1
            || c == '.' && follows_space && next.starts_with(char::is_numeric) =>
        {
            (Kind::Unknown, 1 + next.len())
        }
        _ => sign.unwrap_or((Kind::Unknown, c.len_utf8())),
    }
}
