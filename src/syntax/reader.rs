//! From tokens to syntax objects, for programs and for `read`.

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use super::datum::{Datum, Number};
use super::lexer::{Lexer, Read, ReadError, Token};
use super::literals::Literals;
use super::tree::{Node, Syntax};
use super::{Span, Symbols, nested};

pub(super) const MAX_NESTING: usize = 10_000;

pub(super) struct Reader<'r, 'a> {
    lexer: Lexer<'r>,
    /// The offset of the text among the program's files.
    base: u32,
    arena: &'a Bump,
    symbols: &'r mut Symbols,
    literals: &'r mut Literals,
    /// What each label of the outermost datum stands for.
    labels: FxHashMap<u32, Node<'a>>,
    depth: usize,
    /// Whether a U+FFFD in a token is an error.
    pub has_bad_bytes: bool,
}

/// The first datum of `text` if it has one, and the bytes that it took.
pub(crate) fn read_datum(
    text: &str,
    has_bad_bytes: bool,
    symbols: &mut Symbols,
    fold_case: &mut bool,
) -> Read<(Option<Datum>, usize)> {
    let (arena, mut literals) = (Bump::new(), Literals::default());
    let mut reader = Reader::new(text, 0, *fold_case, &arena, symbols, &mut literals);
    reader.has_bad_bytes = has_bad_bytes;
    let syntax = reader.next()?;
    let taken = reader.lexer.position;
    *fold_case = reader.lexer.fold_case;
    let datum = syntax.map(|syntax| literals.datum(&syntax, &mut { usize::MAX })).transpose();
    let fault =
        |_| ReadError { message: "a label is inside a comment".into(), at: 0..taken, incomplete: false };
    Ok((datum.map_err(fault)?, taken))
}

impl<'r, 'a> Reader<'r, 'a> {
    pub(super) fn new(
        text: &'r str,
        base: u32,
        fold_case: bool,
        arena: &'a Bump,
        symbols: &'r mut Symbols,
        literals: &'r mut Literals,
    ) -> Self {
        Self {
            lexer: Lexer::new(text, fold_case),
            base,
            arena,
            symbols,
            literals,
            labels: FxHashMap::default(),
            depth: 0,
            has_bad_bytes: false,
        }
    }

    pub(super) fn next(&mut self) -> Read<Option<Syntax<'a>>> {
        self.labels.clear();
        self.token()?.map(|token| self.datum(token)).transpose()
    }

    /// The next token that no `#;` hides.
    fn token(&mut self) -> Read<Option<Token>> {
        loop {
            let token = self.lexer.next();
            // An unclosed comment is the one fault that covers a comment's text.
            if self.has_bad_bytes && !token.as_ref().is_err_and(|fault| fault.incomplete) {
                self.lexer.refuse_bad_byte()?;
            }
            let Ok(Some(Token::DatumComment)) = token else { return token };
            let has_bad_bytes = std::mem::take(&mut self.has_bad_bytes);
            self.deeper(|reader| reader.datum_after("`#;`"))?;
            self.has_bad_bytes = has_bad_bytes;
        }
    }

    fn deeper<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth > MAX_NESTING {
            return self.lexer.error(format!("nesting is over the limit of {MAX_NESTING} levels"));
        }
        self.depth += 1;
        let result = nested(|| read(self));
        self.depth -= 1;
        result
    }

    fn datum_after(&mut self, what: &str) -> Read<Syntax<'a>> {
        let at = self.lexer.start..self.lexer.position;
        match self.token()? {
            Some(token) => self.datum(token),
            None => Err(ReadError { message: format!("the text ends after {what}"), at, incomplete: true }),
        }
    }

    fn span(&self, start: usize) -> Span {
        Span {
            start: self.base.wrapping_add(start as u32),
            end: self.base.wrapping_add(self.lexer.position as u32),
        }
    }

    fn datum(&mut self, token: Token) -> Read<Syntax<'a>> {
        let start = self.lexer.start;
        let node = self.deeper(|reader| reader.node(token))?;
        Ok(Syntax { node, span: self.span(start) })
    }

    fn node(&mut self, token: Token) -> Read<Node<'a>> {
        let span = self.span(self.lexer.start);
        let literal = match token {
            Token::Symbol(name) => return Ok(Node::Id(self.symbols.intern(&name).into())),
            Token::Open(close) => {
                let (items, tail) = self.items(close, true)?;
                return Ok(match tail {
                    Some(tail) if !self.literals.labels(&tail).is_empty() => {
                        Node::List(self.arena.alloc_slice_copy(&items), Some(self.arena.alloc(tail)))
                    }
                    _ => Syntax::dotted(self.arena, items, tail, span).node,
                });
            }
            Token::OpenVector => {
                return Ok(Node::Vector(self.arena.alloc_slice_copy(&self.items(')', false)?.0)));
            }
            Token::Abbreviation(keyword) => {
                let head = Syntax { node: Node::Id(self.symbols.intern(keyword).into()), span };
                return Ok(Node::List(self.arena.alloc([head, self.datum_after("a quotation mark")?]), None));
            }
            Token::Close(bracket) => return self.lexer.error(format!("unexpected `{bracket}`")),
            Token::Dot | Token::DatumComment => return self.lexer.error("unexpected `.`"),
            Token::OpenBytevector => self.bytevector()?,
            Token::Label(number) => return self.labelled(number),
            Token::Literal(Datum::Reference(number)) => {
                let unknown = || self.lexer.error(format!("no label #{number}= comes before this"));
                return self.labels.get(&number).copied().map_or_else(unknown, Ok);
            }
            Token::Literal(datum) => datum,
        };
        Ok(Node::Literal(self.literals.add(literal)))
    }

    fn items(&mut self, close: char, dot_allowed: bool) -> Read<(Vec<Syntax<'a>>, Option<Syntax<'a>>)> {
        let at = self.lexer.start..self.lexer.position;
        let (mut items, mut tail) = (Vec::new(), None);
        loop {
            match self.token()? {
                None => {
                    let message = format!("unclosed parenthesis: the text ends before its `{close}`");
                    return Err(ReadError { message, at, incomplete: true });
                }
                Some(Token::Close(found)) if found == close => return Ok((items, tail)),
                Some(Token::Close(found)) => {
                    return self.lexer.error(format!("expected `{close}`, but found `{found}`"));
                }
                Some(_) if tail.is_some() => return self.lexer.error("only one datum may follow a `.`"),
                Some(Token::Dot) if dot_allowed && !items.is_empty() => tail = Some(self.datum_after("`.`")?),
                Some(token) => items.push(self.datum(token)?),
            }
        }
    }

    fn bytevector(&mut self) -> Read<Datum> {
        let start = self.lexer.start;
        let (items, _) = self.items(')', false)?;
        self.lexer.start = start;
        let byte = |item: &Syntax| match item.node {
            Node::Literal(id) => match **self.literals.get(id) {
                Datum::Number(Number::Int(n)) => u8::try_from(n).ok(),
                _ => None,
            },
            _ => None,
        };
        match items.iter().map(byte).collect() {
            Some(bytes) => Ok(Datum::Bytevector(bytes)),
            None => self.lexer.error("a bytevector holds only integers from 0 to 255"),
        }
    }

    fn labelled(&mut self, number: u32) -> Read<Node<'a>> {
        let label = self.literals.new_label();
        self.labels.insert(number, Node::Literal(self.literals.add(Datum::Reference(label))));
        let syntax = self.datum_after("a label")?;
        match self.literals.back_reference(&syntax) {
            Some(inner) if inner == label => return self.lexer.error("a label cannot name only itself"),
            Some(_) => {}
            None => self.literals.attach(label, &syntax),
        }
        self.labels.insert(number, syntax.node);
        Ok(syntax.node)
    }
}
