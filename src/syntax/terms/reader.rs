//! Turns a term into the Scheme that means the same, with the places that it has in its own text.

use bumpalo::Bump;

use super::LAMBDA_WORDS;
use super::token::{Kind, Token, after_variables, tokens};
use crate::syntax::datum::{Datum, Number};
use crate::syntax::lexer::{Read, ReadError};
use crate::syntax::literals::Literals;
use crate::syntax::reader::MAX_NESTING;
use crate::syntax::tree::{Node, Syntax};
use crate::syntax::{Span, Symbols, nested};

/// The forms of Scheme that a term becomes.
pub(in crate::syntax) const STANDARD_NAMES: [&str; 4] = ["lambda", "if", "let", "letrec"];

/// The infix operators, from those that hold least tightly.
const LEVELS: [&[&str]; 3] = [&["<", "<=", "=", ">=", ">"], &["+", "-"], &["*"]];

/// The words that end the term before them.
const CLOSING_WORDS: [&str; 3] = ["in", "then", "else"];

pub(in crate::syntax) struct TermReader<'r, 'a> {
    pub text: &'r str,
    /// The offset of the text among the program's files.
    pub base: u32,
    pub arena: &'a Bump,
    pub symbols: &'r mut Symbols,
    pub literals: &'r mut Literals,
    /// [`STANDARD_NAMES`], in a form that no variable of the term can hide.
    pub standard: [Node<'a>; 4],
    pub is_primitive: fn(&str) -> bool,
}

impl<'a> TermReader<'_, 'a> {
    pub(in crate::syntax) fn whole(self) -> Read<Syntax<'a>> {
        let tokens = tokens(self.text);
        let known = self.symbols.clone();
        let mut parser = Parser { reader: self, known, rest: &tokens, end: 0, bound: Vec::new() };
        parser.refuse_definition()?;
        let term = parser.infix(0, 0)?;
        if parser.rest.is_empty() { Ok(term) } else { parser.expected("the end of the term") }
    }
}

struct Parser<'r, 'a, 't> {
    reader: TermReader<'r, 'a>,
    /// The names in the Scheme that came before the term.
    known: Symbols,
    rest: &'t [Token],
    /// Where the last token ended.
    end: usize,
    /// The variables in scope.
    bound: Vec<&'t str>,
}

impl<'a, 't> Parser<'_, 'a, 't> {
    fn start(&self) -> usize {
        self.rest.first().map_or(self.end, |token| token.at.start)
    }

    fn next_is(&self, kind: &Kind) -> bool {
        self.rest.first().is_some_and(|token| token.kind == *kind)
    }

    fn skip(&mut self, count: usize) {
        self.end = self.rest[count - 1].at.end;
        self.rest = &self.rest[count..];
    }

    fn take(&mut self, kind: &Kind) -> bool {
        let is_there = self.next_is(kind);
        if is_there {
            self.skip(1);
        }
        is_there
    }

    /// The next word, unless it is a variable in scope.
    fn keyword(&self) -> Option<&'t str> {
        self.rest.first()?.word().filter(|word| !self.bound.contains(word))
    }

    fn take_keyword(&mut self, keyword: &str) -> bool {
        self.keyword() == Some(keyword) && self.take(&Kind::Word(keyword.into()))
    }

    fn require(&mut self, keyword: &str) -> Read<()> {
        if self.take_keyword(keyword) { Ok(()) } else { self.expected(&format!("`{keyword}`")) }
    }

    fn error<T>(&self, message: String) -> Read<T> {
        let at = self.rest.first().map_or(self.end..self.end, |token| token.at.clone());
        Err(ReadError { message, at, incomplete: false })
    }

    fn expected<T>(&self, what: &str) -> Read<T> {
        self.error(match self.rest.first().map(|token| &self.reader.text[token.at.clone()]) {
            Some("\u{fffd}") => crate::syntax::NOT_UTF8.into(),
            Some(found) if found.starts_with(char::is_control) => {
                format!("expected {what}, but found {found:?}")
            }
            Some(found) => format!("expected {what}, but found `{found}`"),
            None => format!("expected {what}, but the text ends"),
        })
    }

    fn since(&self, start: usize, node: Node<'a>) -> Syntax<'a> {
        let base = self.reader.base;
        Syntax { node, span: Span { start: base + start as u32, end: base + self.end as u32 } }
    }

    fn list(&self, start: usize, items: &[Syntax<'a>]) -> Syntax<'a> {
        self.since(start, Node::List(self.reader.arena.alloc_slice_copy(items), None))
    }

    fn name(&mut self, start: usize, name: &str) -> Syntax<'a> {
        let id = self.reader.symbols.intern(name).into();
        self.since(start, Node::Id(id))
    }

    fn literal(&mut self, start: usize, datum: Datum) -> Syntax<'a> {
        let literal = self.reader.literals.add(datum);
        self.since(start, Node::Literal(literal))
    }

    fn form(&self, start: usize, keyword: &str, parts: &[Syntax<'a>]) -> Syntax<'a> {
        let place = STANDARD_NAMES.iter().position(|name| *name == keyword).expect("it is a standard name");
        self.list(start, &[&[self.since(start, self.reader.standard[place])], parts].concat())
    }

    /// Lecture notes name their terms, as in `TRUE = λx.λy.x`. Read as a comparison, that would only fail later.
    fn refuse_definition(&self) -> Read<()> {
        let words = self.rest.iter().take_while(|token| token.word().is_some()).count();
        let defines = |token: &Token| matches!(token.kind, Kind::Defines | Kind::Operator("="));
        match self.keyword().filter(|name| !self.is_defined(name) && !["let", "letrec", "if"].contains(name))
        {
            Some(name) if self.rest.get(words).is_some_and(defines) => {
                self.error(format!("a term has no definitions: write `let {name} = … in …`"))
            }
            _ => Ok(()),
        }
    }

    fn is_defined(&self, name: &str) -> bool {
        (self.reader.is_primitive)(name) || self.known.contains(name)
    }

    fn operator(&self) -> Option<&'static str> {
        match self.rest.first()?.kind {
            Kind::Operator(name) => Some(name),
            Kind::RaisedDot => Some("*"),
            _ => None,
        }
    }

    /// The operators of `level` and those that hold more tightly. They group to the left.
    fn infix(&mut self, level: usize, mut depth: usize) -> Read<Syntax<'a>> {
        let Some(operators) = LEVELS.get(level) else { return self.application(depth) };
        let start = self.start();
        let mut term = self.infix(level + 1, depth)?;
        while let Some(name) = self.operator().filter(|name| operators.contains(name)) {
            let at = self.start();
            self.skip(1);
            depth += 1;
            let items = [self.name(at, name), term, self.infix(level + 1, depth)?];
            term = self.list(start, &items);
        }
        Ok(term)
    }

    fn starts_atom(&self) -> bool {
        self.rest.first().is_some_and(|token| {
            matches!(token.kind, Kind::Lambda | Kind::Open | Kind::Word(_) | Kind::Digits | Kind::Boolean(_))
        }) && !self.keyword().is_some_and(|word| CLOSING_WORDS.contains(&word))
    }

    /// Whether a minus comes next with no space after it, as in `-1`.
    fn starts_negation(&self) -> bool {
        matches!(self.rest, [sign, next, ..] if sign.kind == Kind::Operator("-") && sign.at.end == next.at.start)
    }

    fn application(&mut self, mut depth: usize) -> Read<Syntax<'a>> {
        let start = self.start();
        if let Some(name) = self.operator() {
            return self.prefix(name, depth);
        }
        // A primitive takes all its operands at once. A λ takes one at a time.
        let is_primitive = self.keyword().is_some_and(self.reader.is_primitive);
        let mut items = vec![self.atom(depth)?];
        while self.starts_atom() {
            depth += 1;
            items.push(self.atom(depth)?);
            if !is_primitive {
                items = vec![self.list(start, &items)];
            }
        }
        Ok(if items.len() == 1 { items[0] } else { self.list(start, &items) })
    }

    /// An operator before its operands, as in `+ x 1`, or a negation.
    fn prefix(&mut self, name: &str, depth: usize) -> Read<Syntax<'a>> {
        let (start, is_negation) = (self.start(), self.starts_negation());
        self.check_depth(depth)?;
        self.skip(1);
        if is_negation && self.next_is(&Kind::Digits) {
            return self.number(start, "-");
        }
        let mut items = vec![self.name(start, name)];
        if is_negation {
            items.push(nested(|| self.application(depth + 1))?);
            return Ok(self.list(start, &items));
        }
        loop {
            if self.starts_atom() {
                items.push(self.atom(depth + 1)?);
            } else if self.starts_negation() && self.end < self.start() {
                items.push(nested(|| self.prefix("-", depth + 1))?);
            } else if items.len() > 2 || items.len() == 2 && name == "-" {
                return Ok(self.list(start, &items));
            } else {
                return self.expected(&format!("a term: `{name}` takes two"));
            }
        }
    }

    fn check_depth(&self, depth: usize) -> Read<()> {
        match depth > MAX_NESTING {
            true => self.error(format!("nesting is over the limit of {MAX_NESTING} levels")),
            false => Ok(()),
        }
    }

    fn number(&mut self, start: usize, sign: &str) -> Read<Syntax<'a>> {
        let digits = &self.reader.text[self.rest[0].at.clone()];
        let Ok(number) = Number::parse(&format!("{sign}{digits}"), 10) else {
            return self.expected("a number");
        };
        self.skip(1);
        Ok(self.literal(start, Datum::Number(number)))
    }

    fn atom(&mut self, depth: usize) -> Read<Syntax<'a>> {
        self.check_depth(depth)?;
        let (start, depth) = (self.start(), depth + 1);
        let Some(token) = self.rest.first().filter(|_| self.starts_atom()) else {
            return self.expected("a term");
        };
        nested(|| match (&token.kind, self.keyword()) {
            (Kind::Open, _) => self.parenthesised(depth),
            (Kind::Digits, _) => self.number(start, ""),
            (Kind::Boolean(truth), _) => self.boolean(*truth),
            (_, Some(word @ ("true" | "false"))) => self.boolean(word == "true"),
            (_, Some("if")) => self.conditional(depth),
            (_, Some("let" | "letrec")) => self.binding(depth),
            (Kind::Word(_), _) if self.rest.get(1).is_some_and(Token::is_arrow) => {
                self.abstraction(start, depth)
            }
            (Kind::Word(name), word) if !word.is_some_and(|word| LAMBDA_WORDS.contains(&word)) => {
                self.refuse_run_together(name)?;
                self.skip(1);
                Ok(self.name(start, name))
            }
            _ => {
                self.skip(1);
                self.abstraction(start, depth)
            }
        })
    }

    fn boolean(&mut self, truth: bool) -> Read<Syntax<'a>> {
        let start = self.start();
        self.skip(1);
        Ok(self.literal(start, Datum::Boolean(truth)))
    }

    fn parenthesised(&mut self, depth: usize) -> Read<Syntax<'a>> {
        let at = self.rest[0].at.clone();
        self.skip(1);
        let term = self.infix(0, depth)?;
        if self.take(&Kind::Close) {
            Ok(term)
        } else if self.rest.is_empty() {
            Err(ReadError { message: "unclosed parenthesis".into(), at, incomplete: false })
        } else {
            self.expected("`)`")
        }
    }

    /// Books with one-letter variables leave out the spaces, as in `λab.a` and `λx.xx`. Here `ab` is one name.
    fn refuse_run_together(&self, name: &str) -> Read<()> {
        if self.bound.contains(&name) || (self.reader.is_primitive)(name) {
            return Ok(());
        }
        let letters = |name: &str| name.chars().map(String::from).collect::<Vec<_>>();
        let is_bound = |letter: &String| self.bound.contains(&letter.as_str());
        let holds_it = |bound: &&&str| {
            (2..=3).contains(&letters(bound).len())
                && letters(name).iter().all(|letter| bound.contains(letter))
        };
        let (joined, before) = match self.bound.iter().rfind(holds_it) {
            _ if letters(name).iter().all(is_bound) => (name, ""),
            Some(bound) if !self.is_defined(name) || name.len() == 1 => (*bound, "λ"),
            _ => return Ok(()),
        };
        let spaced = letters(joined).join(" ");
        self.error(format!("`{name}` is unbound, since `{joined}` is one name: write `{before}{spaced}`"))
    }

    /// What follows a λ. The body reaches as far right as it can.
    fn abstraction(&mut self, start: usize, depth: usize) -> Read<Syntax<'a>> {
        let words = |tokens: &'t [Token]| -> Vec<&'t Token> {
            tokens.iter().take_while(|token| token.word().is_some()).collect()
        };
        // As in Scheme: `λ (x y) M`.
        let listed = || {
            let variables = words(self.rest.get(1..)?);
            let is_closed = self.rest.get(variables.len() + 1)?.kind == Kind::Close;
            let length = variables.len() + 2;
            (self.next_is(&Kind::Open) && is_closed && !variables.is_empty()).then_some((variables, length))
        };
        let Some((variables, length)) = after_variables(self.rest).or_else(listed) else {
            self.rest = &self.rest[words(self.rest).len()..];
            return self.expected("a variable to bind, or a dot after one");
        };
        self.skip(length);
        self.curried(start, &variables, depth)
    }

    /// Reads the body of a λ of these variables. `λx y.M` is `λx.λy.M`.
    fn curried(&mut self, start: usize, variables: &[&'t Token], depth: usize) -> Read<Syntax<'a>> {
        let outer = self.bound.len();
        self.bound.extend(variables.iter().filter_map(|token| token.word()));
        let mut term = self.infix(0, depth + variables.len().saturating_sub(1))?;
        for variable in self.bound.split_off(outer).into_iter().rev() {
            let variable = self.name(start, variable);
            term = self.form(start, "lambda", &[self.list(start, &[variable]), term]);
        }
        Ok(term)
    }

    /// `if M then N else P`, or `if M N P` as in Scheme.
    fn conditional(&mut self, depth: usize) -> Read<Syntax<'a>> {
        let start = self.start();
        self.skip(1);
        let mut open = 0;
        let mut own_level = self.rest.iter().map_while(|token| {
            open += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
            (open >= 0).then_some(token.word().filter(|_| open == 0))
        });
        let parts = if own_level.any(|word| word == Some("then")) {
            let test = self.infix(0, depth)?;
            let yes = self.require("then").and_then(|()| self.infix(0, depth))?;
            [test, yes, self.require("else").and_then(|()| self.infix(0, depth))?]
        } else {
            [self.atom(depth)?, self.atom(depth)?, self.atom(depth)?]
        };
        Ok(self.form(start, "if", &parts))
    }

    /// `let x = M in N`, where `let f x = M` stands for `let f = λx.M`, and `let rec` lets M use f.
    fn binding(&mut self, depth: usize) -> Read<Syntax<'a>> {
        let start = self.start();
        let is_recursive =
            self.take_keyword("letrec") || self.take_keyword("let") && self.take_keyword("rec");
        let Some(name) = self.rest.first().and_then(Token::word) else {
            return self.expected("a variable to bind");
        };
        let parameters: Vec<_> = self.rest[1..].iter().take_while(|token| token.word().is_some()).collect();
        let (value_start, outer) = (self.start(), self.bound.len());
        self.skip(1 + parameters.len());
        if !self.take(&Kind::Operator("=")) && !self.take(&Kind::Defines) {
            return self.expected("`=`");
        }
        self.bound.extend(is_recursive.then_some(name));
        let binding = [self.name(value_start, name), self.curried(value_start, &parameters, depth)?];
        let bindings = self.list(start, &[self.list(start, &binding)]);
        self.require("in")?;
        self.bound.push(name);
        let body = self.infix(0, depth)?;
        self.bound.truncate(outer);
        Ok(self.form(start, if is_recursive { "letrec" } else { "let" }, &[bindings, body]))
    }
}
