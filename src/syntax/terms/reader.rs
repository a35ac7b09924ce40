//! Turns a term into the Scheme that means the same, with the places that it has in its own text.
//!
//! docs/textbook-machines.md has the grammar.

use bumpalo::Bump;

use super::token::{Kind, Token, tokens};
use crate::syntax::datum::{Datum, Number};
use crate::syntax::lexer::{Read, ReadError};
use crate::syntax::literals::Literals;
use crate::syntax::reader::MAX_NESTING;
use crate::syntax::tree::{Node, Syntax};
use crate::syntax::{NOT_UTF8, Span, Symbols, nested};
use crate::text;

/// The forms of Scheme that a term becomes.
pub(in crate::syntax) const STANDARD_NAMES: [&str; 4] = ["lambda", "if", "let", "letrec"];

/// The infix operators, from those that hold least tightly.
const LEVELS: [&[&str]; 3] = [&["<", "<=", "=", ">=", ">"], &["+", "-"], &["*"]];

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
        if let Some(place) = tokens.iter().position(|token| token.kind == Kind::Unknown) {
            parser.rest = &tokens[place..];
            return parser.error(match parser.spelling() {
                "\u{fffd}" => NOT_UTF8.into(),
                found => format!("`{}` is not in the grammar of terms", text::clean(found)),
            });
        }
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
    bound: Vec<&'r str>,
}

impl<'r, 'a> Parser<'r, 'a, '_> {
    fn start(&self) -> usize {
        self.rest.first().map_or(self.end, |token| token.at.start)
    }

    fn next(&self) -> Option<Kind> {
        self.rest.first().map(|token| token.kind)
    }

    fn spelling(&self) -> &'r str {
        self.rest.first().map_or("", |token| &self.reader.text[token.at.clone()])
    }

    /// Goes past the next token, and gives its spelling.
    fn skip(&mut self) -> &'r str {
        let spelling = self.spelling();
        (self.end, self.rest) = (self.rest[0].at.end, &self.rest[1..]);
        spelling
    }

    fn take(&mut self, kind: Kind) -> Option<&'r str> {
        (self.next() == Some(kind)).then(|| self.skip())
    }

    fn require(&mut self, kind: Kind, what: &str) -> Read<&'r str> {
        self.take(kind).map_or_else(|| self.expected(what), Ok)
    }

    fn error<T>(&self, message: String) -> Read<T> {
        let at = self.rest.first().map_or(self.end..self.end, |token| token.at.clone());
        Err(ReadError { message, at, incomplete: false })
    }

    fn expected<T>(&self, what: &str) -> Read<T> {
        self.error(match self.spelling() {
            "" => format!("expected {what}, but the text ends"),
            found => format!("expected {what}, but found `{found}`"),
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
        let (name, sign) = (self.spelling(), self.rest.iter().find(|token| token.kind != Kind::Name));
        let defines = |token: &Token| ["=", ":="].contains(&&self.reader.text[token.at.clone()]);
        if self.next() == Some(Kind::Name) && !self.is_defined(name) && sign.is_some_and(defines) {
            return self.error(format!("a term has no definitions: write `let {name} = … in …`"));
        }
        Ok(())
    }

    fn is_defined(&self, name: &str) -> bool {
        (self.reader.is_primitive)(name) || self.known.contains(name) || ["true", "false"].contains(&name)
    }

    /// The operators of `level` and those that hold more tightly. They group to the left, but a comparison stands alone.
    fn infix(&mut self, level: usize, mut depth: usize) -> Read<Syntax<'a>> {
        let Some(operators) = LEVELS.get(level) else { return self.application(depth) };
        let start = self.start();
        let (mut term, mut is_first) = (self.infix(level + 1, depth)?, true);
        while let Some(Kind::Operator(name)) = self.next()
            && operators.contains(&name)
        {
            if name == "-" {
                self.refuse_two_readings(start)?;
            } else if level == 0 && !is_first {
                return self.error("comparisons do not chain".into());
            }
            let at = self.start();
            self.skip();
            (depth, is_first) = (depth + 1, false);
            let items = [self.name(at, name), term, self.infix(level + 1, depth)?];
            term = self.list(start, &items);
        }
        Ok(term)
    }

    /// Whether there is a space before the next token, and whether there is one after it.
    fn spaces(&self) -> (bool, bool) {
        (self.end < self.start(), self.rest.get(1).is_none_or(|next| self.rest[0].at.end < next.at.start))
    }

    /// A minus with a space on one side only may not be meant as a subtraction. What it follows begins at `start`.
    fn refuse_two_readings(&self, start: usize) -> Read<()> {
        let text = self.reader.text;
        let left = text::shorten(&text::clean(&text[start..self.end].replace('\n', " ")), 40);
        let right = self.rest.get(1).filter(|next| matches!(next.kind, Kind::Digits | Kind::Name));
        let right = right.map_or("…", |next| &text[next.at.clone()]);
        let other = match self.spaces() {
            (true, false) => format!("{left} (-{right})"),
            (false, true) if left == "1" => format!("sub1 {right}"),
            _ => return Ok(()),
        };
        self.error(format!("this can be read in two ways: write `{left} - {right}` or `{other}`"))
    }

    fn starts_atom(&self) -> bool {
        use Kind::{Boolean, Digits, Keyword, Lambda, Name, Open};
        matches!(self.next(), Some(Lambda | Open | Name | Digits | Boolean(_) | Keyword("if" | "let")))
    }

    /// Whether a minus comes next that is the sign of what follows, as in `-1`.
    fn starts_negation(&self) -> bool {
        self.next() == Some(Kind::Operator("-")) && !self.spaces().1
    }

    fn application(&mut self, mut depth: usize) -> Read<Syntax<'a>> {
        if self.starts_negation() {
            return self.negation(depth);
        }
        // A primitive takes all its operands at once. A λ takes one at a time.
        let (start, name) = (self.start(), self.spelling());
        let is_primitive = (self.reader.is_primitive)(name) && !self.bound.contains(&name);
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

    fn negation(&mut self, depth: usize) -> Read<Syntax<'a>> {
        let start = self.start();
        self.skip();
        if self.next() == Some(Kind::Digits) {
            return self.number(start, "-");
        }
        let items = [self.name(start, "-"), self.atom(depth + 1)?];
        Ok(self.list(start, &items))
    }

    fn number(&mut self, start: usize, sign: &str) -> Read<Syntax<'a>> {
        let Ok(number) = Number::parse(&format!("{sign}{}", self.spelling()), 10) else {
            return self.error("the number is too long".into());
        };
        self.skip();
        Ok(self.literal(start, Datum::Number(number)))
    }

    fn atom(&mut self, depth: usize) -> Read<Syntax<'a>> {
        if depth > MAX_NESTING {
            return self.error(format!("nesting is over the limit of {MAX_NESTING} levels"));
        }
        let (start, depth) = (self.start(), depth + 1);
        nested(|| match self.next() {
            Some(Kind::Open) => self.parenthesised(depth),
            Some(Kind::Digits) => self.number(start, ""),
            Some(Kind::Keyword("if")) => self.conditional(depth),
            Some(Kind::Keyword("let")) => self.binding(depth),
            Some(Kind::Lambda) => self.abstraction(depth),
            Some(Kind::Boolean(truth)) => {
                self.skip();
                Ok(self.literal(start, Datum::Boolean(truth)))
            }
            Some(Kind::Name) => {
                self.refuse_run_together(self.spelling())?;
                let name = self.skip();
                Ok(self.name(start, name))
            }
            _ => self.expected("a term"),
        })
    }

    fn parenthesised(&mut self, depth: usize) -> Read<Syntax<'a>> {
        let at = self.rest[0].at.clone();
        self.skip();
        let term = match self.next() {
            Some(Kind::Operator(name)) if !self.starts_negation() => self.prefix(name, depth)?,
            _ => self.infix(0, depth)?,
        };
        if self.rest.is_empty() {
            return Err(ReadError { message: "unclosed parenthesis".into(), at, incomplete: false });
        }
        self.require(Kind::Close, "`)`").map(|_| term)
    }

    /// An operator before its operands, as in `(+ x -1)`.
    fn prefix(&mut self, name: &str, depth: usize) -> Read<Syntax<'a>> {
        let start = self.start();
        self.skip();
        let mut items = vec![self.name(start, name)];
        loop {
            if self.starts_atom() {
                items.push(self.atom(depth)?);
            } else if self.starts_negation() && self.spaces().0 {
                items.push(self.negation(depth)?);
            } else if items.len() > 2 || items.len() == 2 && name == "-" {
                return Ok(self.list(start, &items));
            } else {
                return self.expected(&format!("a term: `{name}` takes two"));
            }
        }
    }

    /// Books with one-letter variables leave out the spaces, as in `λab.a` and `λx.xx`. Here `ab` is one name.
    fn refuse_run_together(&self, name: &str) -> Read<()> {
        if self.bound.contains(&name) || self.is_defined(name) {
            return Ok(());
        }
        let letters = |name: &str| name.chars().map(String::from).collect::<Vec<_>>();
        let is_bound = |letter: &String| self.bound.contains(&letter.as_str());
        let holds_it = |bound: &&&str| {
            (2..=3).contains(&letters(bound).len()) && name.chars().all(|letter| bound.contains(letter))
        };
        let (joined, before) = match self.bound.iter().rfind(holds_it) {
            _ if letters(name).iter().all(is_bound) => (name, ""),
            Some(bound) => (*bound, "λ"),
            None => return Ok(()),
        };
        let spaced = letters(joined).join(" ");
        self.error(format!("`{name}` is unbound, since `{joined}` is one name: write `{before}{spaced}`"))
    }

    /// The variables of a λ or of a `let`'s function. Each may be in parentheses, and may have a type.
    fn variables(&mut self) -> Read<Vec<&'r str>> {
        let mut variables = Vec::new();
        while matches!(self.next(), Some(Kind::Name | Kind::Open)) {
            let is_enclosed = self.take(Kind::Open).is_some();
            variables.push(self.require(Kind::Name, "a variable to bind")?);
            if self.take(Kind::Colon).is_some() {
                self.skip_type()?;
                if !is_enclosed {
                    break;
                }
            }
            if is_enclosed {
                self.require(Kind::Close, "`)`")?;
            }
        }
        Ok(variables)
    }

    /// Names joined by arrows, with parentheses. A type says nothing about the value.
    fn skip_type(&mut self) -> Read<()> {
        let mut open = 0;
        loop {
            open += std::iter::from_fn(|| self.take(Kind::Open)).count();
            self.require(Kind::Name, "a type")?;
            while open > 0 && self.take(Kind::Close).is_some() {
                open -= 1;
            }
            if self.spelling() == "." || self.take(Kind::Dot).is_none() {
                return if open == 0 { Ok(()) } else { self.expected("`)`") };
            }
        }
    }

    /// The body reaches as far right as it can.
    fn abstraction(&mut self, depth: usize) -> Read<Syntax<'a>> {
        let start = self.start();
        self.skip();
        let variables = self.variables()?;
        if variables.is_empty() {
            return self.expected("a variable to bind");
        }
        let is_typed = self.reader.text[start..self.end].contains(':');
        self.require(Kind::Dot, if is_typed { "a dot after the type" } else { "a dot after the variables" })?;
        self.curried(start, &variables, depth)
    }

    /// Reads the body of a λ of these variables. `λx y.M` is `λx.λy.M`.
    fn curried(&mut self, start: usize, variables: &[&'r str], depth: usize) -> Read<Syntax<'a>> {
        let outer = self.bound.len();
        self.bound.extend(variables);
        let mut term = self.infix(0, depth + variables.len().saturating_sub(1))?;
        for variable in self.bound.split_off(outer).into_iter().rev() {
            let variable = self.name(start, variable);
            term = self.form(start, "lambda", &[self.list(start, &[variable]), term]);
        }
        Ok(term)
    }

    fn conditional(&mut self, depth: usize) -> Read<Syntax<'a>> {
        let (start, mut parts) = (self.start(), Vec::new());
        for keyword in ["if", "then", "else"] {
            self.require(Kind::Keyword(keyword), &format!("`{keyword}`"))?;
            parts.push(self.infix(0, depth)?);
        }
        Ok(self.form(start, "if", &parts))
    }

    /// `let x = M in N`, where `let f x = M` stands for `let f = λx.M`, and `let rec` lets M use f.
    fn binding(&mut self, depth: usize) -> Read<Syntax<'a>> {
        let start = self.start();
        self.skip();
        let is_recursive = self.take(Kind::Keyword("rec")).is_some();
        let (value_start, outer) = (self.start(), self.bound.len());
        let (name, parameters) = (self.require(Kind::Name, "a variable to bind")?, self.variables()?);
        self.require(Kind::Operator("="), "`=`")?;
        self.bound.extend(is_recursive.then_some(name));
        let binding = [self.name(value_start, name), self.curried(value_start, &parameters, depth)?];
        let bindings = self.list(start, &[self.list(start, &binding)]);
        self.require(Kind::Keyword("in"), "`in`")?;
        self.bound.push(name);
        let body = self.infix(0, depth)?;
        self.bound.truncate(outer);
        Ok(self.form(start, if is_recursive { "letrec" } else { "let" }, &[bindings, body]))
    }
}
