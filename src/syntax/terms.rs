//! The lambda calculus as people write it: `λx.M` or `\x.M`, application by juxtaposition, and infix arithmetic.
//!
//! A term becomes the Scheme that means the same, with the places that it has in its own text.

use bumpalo::Bump;

use super::datum::{Datum, Number};
use super::lexer::{Read, ReadError};
use super::literals::Literals;
use super::reader::MAX_NESTING;
use super::tree::{Node, Syntax};
use super::{Span, Symbols, is_delimiter, nested};

const LAMBDAS: [char; 2] = ['λ', '\\'];

/// `text` without the white space and comments at its start.
fn skip_blanks(mut text: &str) -> &str {
    while let Some(comment) = text.trim_start().strip_prefix(';') {
        text = comment.split_once('\n').map_or("", |(_, rest)| rest);
    }
    text.trim_start()
}

/// Whether `text` is a term. It is one only if it cannot run as Scheme, so Scheme keeps its meaning. `known` has the
/// names in the Scheme that came before it.
pub(super) fn is_term(text: &str, known: &Symbols) -> bool {
    let is_arithmetic = |c: char| c.is_ascii_digit() || "()+-*−×".contains(c);
    let (mut rest, mut before) = (skip_blanks(text), String::new());
    while let Some(next) = rest.chars().next().filter(|c| is_arithmetic(*c)) {
        let after = &rest[next.len_utf8()..];
        rest = skip_blanks(after);
        before.extend([next].into_iter().chain((rest.len() < after.len()).then_some(' ')));
    }
    if let Some(after) = rest.strip_prefix(LAMBDAS) {
        // Scheme would find `λx.x` unbound, unless the program defines that name. Its own λ is followed by a list.
        let word = rest.split(is_delimiter).next().unwrap_or_default();
        if word != "λ" && (known.contains(word) || text.contains("(define")) {
            return false;
        }
        return !skip_blanks(after).starts_with(['(', '['])
            && (after.contains('.') || !after.starts_with(' '));
    }
    // Scheme cannot call a number, as in `(3 + 4)`, and has no name such as `3+4`.
    let is_number = |word: &str| Number::parse(word, 10).is_ok();
    let words = || before.split([' ', '(', ')']).filter(|word| !word.is_empty());
    let operators =
        before.split('(').skip(1).filter_map(|form| form.split([' ', ')']).find(|word| !word.is_empty()));
    let is_stuck = operators.into_iter().any(is_number)
        || words().any(|word| word.len() > 1 && !is_number(word) && !known.contains(word));
    rest.is_empty() && is_stuck
}

pub(super) struct TermReader<'r, 'a> {
    pub text: &'r str,
    /// The offset of the text among the program's files.
    pub base: u32,
    pub arena: &'a Bump,
    pub symbols: &'r mut Symbols,
    pub literals: &'r mut Literals,
    /// Scheme's `lambda`, which no variable of the term can hide.
    pub lambda: Node<'a>,
    /// Where the last token ended.
    pub position: usize,
}

impl<'r, 'a> TermReader<'r, 'a> {
    pub(super) fn whole(&mut self) -> Read<Syntax<'a>> {
        let term = self.infix(0, 0)?;
        if self.rest().is_empty() { Ok(term) } else { self.expected("the end of the term") }
    }

    fn rest(&self) -> &'r str {
        skip_blanks(&self.text[self.position..])
    }

    fn start(&self) -> usize {
        self.text.len() - self.rest().len()
    }

    fn take(&mut self, bytes: usize) -> &'r str {
        let start = self.start();
        self.position = start + bytes;
        &self.text[start..self.position]
    }

    fn take_one_of(&mut self, signs: &[char]) -> Option<&'r str> {
        self.rest().chars().next().filter(|c| signs.contains(c)).map(|c| self.take(c.len_utf8()))
    }

    fn error<T>(&self, at: usize, message: String) -> Read<T> {
        let end = at + self.text[at..].chars().next().map_or(0, char::len_utf8);
        Err(ReadError { message, at: at..end, incomplete: false })
    }

    fn expected<T>(&self, what: &str) -> Read<T> {
        match self.rest().chars().next() {
            Some(found) => {
                self.error(self.start(), format!("expected {what}, but found `{}`", found.escape_debug()))
            }
            None => self.error(self.position, format!("expected {what}, but the text ends")),
        }
    }

    fn since(&self, start: usize, node: Node<'a>) -> Syntax<'a> {
        Syntax { node, span: Span { start: self.base + start as u32, end: self.base + self.position as u32 } }
    }

    fn list(&self, start: usize, items: &[Syntax<'a>]) -> Syntax<'a> {
        self.since(start, Node::List(self.arena.alloc_slice_copy(items), None))
    }

    /// Sums (level 0), products (1) and applications (2), each of which groups to the left.
    fn infix(&mut self, level: usize, mut depth: usize) -> Read<Syntax<'a>> {
        let start = self.start();
        let operand = |reader: &mut Self, depth| {
            if level < 2 { reader.infix(level + 1, depth) } else { reader.atom(depth) }
        };
        let mut term = operand(self, depth)?;
        loop {
            depth += 1;
            let signs: &[char] = [&['+', '-', '−'][..], &['*', '×'], &[]][level];
            term = if let Some(sign) = self.take_one_of(signs) {
                let name = sign.replace('−', "-").replace('×', "*");
                let name = Node::Id(self.symbols.intern(&name).into());
                let items = [self.since(self.position - sign.len(), name), term, operand(self, depth)?];
                self.list(start, &items)
            } else if level == 2
                && self.rest().starts_with(|c: char| c.is_alphanumeric() || "(\\_".contains(c))
            {
                let items = [term, operand(self, depth)?];
                self.list(start, &items)
            } else {
                return Ok(term);
            };
        }
    }

    fn atom(&mut self, depth: usize) -> Read<Syntax<'a>> {
        let start = self.start();
        if depth > MAX_NESTING {
            return self.error(start, format!("nesting is over the limit of {MAX_NESTING} levels"));
        } else if self.take_one_of(&LAMBDAS).is_some() {
            return self.abstraction(start, depth);
        } else if self.take_one_of(&['(']).is_some() {
            let term = nested(|| self.infix(0, depth + 1))?;
            return match self.take_one_of(&[')']) {
                Some(_) => Ok(term),
                None if self.rest().is_empty() => self.error(start, "unclosed parenthesis".into()),
                None => self.expected("`)`"),
            };
        } else if let Some(variable) = self.variable() {
            return Ok(variable);
        }
        let sign = if self.take_one_of(&['-', '−']).is_some() { "-" } else { "" };
        let digits = self.rest().bytes().take_while(u8::is_ascii_digit).count();
        let Ok(number) = Number::parse(&format!("{sign}{}", &self.rest()[..digits]), 10) else {
            return self.expected(if sign.is_empty() { "a term" } else { "digits after the sign" });
        };
        self.take(digits);
        let literal = Node::Literal(self.literals.add(Datum::Number(number)));
        Ok(self.since(start, literal))
    }

    fn variable(&mut self) -> Option<Syntax<'a>> {
        let (start, rest) = (self.start(), self.rest());
        let is_inner = |c: char| c != 'λ' && (c.is_alphanumeric() || "_'′?".contains(c));
        let length = rest.len() - rest.trim_start_matches(is_inner).len();
        if !rest[..length].starts_with(|c: char| c.is_alphabetic() || c == '_') {
            return None;
        }
        let name = self.take(length);
        let id = Node::Id(self.symbols.intern(name).into());
        Some(self.since(start, id))
    }

    /// What follows a λ. The body reaches as far right as it can, and `λx y.M` is `λx.λy.M`.
    fn abstraction(&mut self, start: usize, depth: usize) -> Read<Syntax<'a>> {
        let Some(variable) = self.variable().filter(|_| depth <= MAX_NESTING) else {
            return self.expected("a variable to bind, or a dot after one");
        };
        let (keyword, parameters) = (self.since(start, self.lambda), self.list(start, &[variable]));
        let body = nested(|| match self.take_one_of(&['.']) {
            Some(_) => self.infix(0, depth + 1),
            None => self.abstraction(start, depth + 1),
        })?;
        Ok(self.list(start, &[keyword, parameters, body]))
    }
}
