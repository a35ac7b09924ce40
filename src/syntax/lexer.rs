//! R7RS's tokens.

use super::datum::{Datum, Number};
use super::decode::NOT_UTF8;
use super::number::NotANumber;

pub(crate) const CHAR_NAMES: [(&str, char); 15] = [
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
    // Older spellings, which are read but never written.
    ("altmode", '\x1b'),
    ("esc", '\x1b'),
    ("linefeed", '\n'),
    ("nul", '\0'),
    ("page", '\x0c'),
    ("rubout", '\x7f'),
];

const OTHER_LANGUAGE: &str =
    "this starts a Racket module, but envbench runs only `#lang sicp`, `#lang r5rs` and `#lang r7rs`";

pub(super) enum Token {
    /// With the bracket that must close it.
    Open(char),
    Close(char),
    OpenVector,
    OpenBytevector,
    Dot,
    /// With the keyword that it stands for.
    Abbreviation(&'static str),
    DatumComment,
    Label(u32),
    Symbol(String),
    Literal(Datum),
}

#[derive(Debug)]
pub(crate) struct ReadError {
    pub message: String,
    pub at: std::ops::Range<usize>,
    /// Whether more text could mend it.
    pub incomplete: bool,
}

pub(super) type Read<T> = Result<T, ReadError>;

pub(super) struct Lexer<'t> {
    text: &'t str,
    pub position: usize,
    /// Where the last token began.
    pub start: usize,
    pub fold_case: bool,
}

pub(crate) fn is_delimiter(c: char) -> bool {
    is_blank(c) || matches!(c, '(' | ')' | '[' | ']' | '"' | ';' | '|')
}

/// Joining files leaves byte-order marks in the middle.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// Unicode's full case folding, as far as upper and lower case can give it.
pub(crate) fn fold_case(text: &str) -> String {
    text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
}

impl<'t> Lexer<'t> {
    pub(super) fn new(text: &'t str, fold_case: bool) -> Self {
        Self { text, position: 0, start: 0, fold_case }
    }

    fn rest(&self) -> &'t str {
        &self.text[self.position..]
    }

    fn bump(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.position += c.len_utf8();
        Some(c)
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let len = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.position += len;
        &rest[..len]
    }

    /// Reads on to a delimiter, and returns the whole token.
    fn word(&mut self) -> &'t str {
        self.take_while(|c| !is_delimiter(c));
        &self.text[self.start..self.position]
    }

    pub(super) fn error<T>(&self, message: impl Into<String>) -> Read<T> {
        Err(ReadError { message: message.into(), at: self.start..self.position, incomplete: false })
    }

    /// Refuses a U+FFFD in the last token.
    pub(super) fn refuse_bad_byte(&self) -> Read<()> {
        let Some(offset) = self.text[self.start..self.position].find('\u{fffd}') else { return Ok(()) };
        let at = self.start + offset..self.start + offset + '\u{fffd}'.len_utf8();
        Err(ReadError { message: NOT_UTF8.into(), at, incomplete: false })
    }

    fn unclosed<T>(&self, what: &str) -> Read<T> {
        Err(ReadError {
            message: format!("unclosed {what}"),
            at: self.start..self.start + 1,
            incomplete: true,
        })
    }

    pub(super) fn next(&mut self) -> Read<Option<Token>> {
        while self.skip_atmosphere()? {}
        let Some(first) = self.bump() else { return Ok(None) };
        Ok(Some(match first {
            '(' => Token::Open(')'),
            '[' => Token::Open(']'),
            ')' | ']' => Token::Close(first),
            '\'' => Token::Abbreviation("quote"),
            '`' => Token::Abbreviation("quasiquote"),
            ',' => Token::Abbreviation(if self.eat("@") { "unquote-splicing" } else { "unquote" }),
            '"' => Token::Literal(Datum::String(self.quoted('"', "string")?.into())),
            '|' => Token::Symbol(self.quoted('|', "|symbol|")?),
            '#' => self.hash()?,
            _ => self.number_or_symbol()?,
        }))
    }

    /// Skips white space and then one comment or directive, if there is one.
    fn skip_atmosphere(&mut self) -> Read<bool> {
        self.take_while(is_blank);
        self.start = self.position;
        if !self.rest().starts_with([';', '#']) {
            return Ok(false);
        }
        if self.eat("#|") {
            self.block_comment()?;
        } else if self.eat("#!fold-case") {
            self.fold_case = true;
        } else if self.eat("#!no-fold-case") {
            self.fold_case = false;
        } else if self.eat(";") {
            self.take_while(|c| c != '\n' && c != '\r');
        } else if self.eat("#!/") || self.eat("#! ") {
            self.script_header();
        } else if self.eat("#lang ") || self.eat("#lang\t") {
            self.language()?;
        } else {
            return Ok(self.eat("#!r7rs") || self.eat("#!r6rs"));
        }
        Ok(true)
    }

    /// What follows `#lang`. Racket's names for plain Scheme are taken.
    fn language(&mut self) -> Read<()> {
        let mut next_word = || {
            self.take_while(|c| c == ' ' || c == '\t');
            self.take_while(|c| !is_delimiter(c))
        };
        let language = match next_word() {
            "planet" => next_word().split(':').next().unwrap_or_default(),
            word => word,
        };
        match language {
            "sicp" | "neil/sicp" | "r7rs" => {}
            "r5rs" => self.fold_case = true,
            _ => return self.error(OTHER_LANGUAGE),
        }
        Ok(())
    }

    /// One line, or as far as a `!#` line nearby, which is how Guile's scripts end it.
    fn script_header(&mut self) {
        let lines = self.rest().split_inclusive('\n');
        let count = lines.clone().take(5).position(|line| line.trim() == "!#").unwrap_or(0) + 1;
        self.position += lines.take(count).map(str::len).sum::<usize>();
    }

    fn block_comment(&mut self) -> Read<()> {
        let mut depth = 1usize;
        while depth > 0 {
            if self.eat("|#") {
                depth -= 1;
            } else if self.eat("#|") {
                depth += 1;
            } else if self.bump().is_none() {
                return self.unclosed("#| comment");
            }
        }
        Ok(())
    }

    fn number_or_symbol(&mut self) -> Read<Token> {
        let word = self.word();
        if word.contains(char::is_control) {
            return self
                .error("unexpected control character: if this is Scheme text, save the file as UTF-8");
        }
        let numeric = word.starts_with(|c: char| c.is_ascii_digit() || "+-.#".contains(c));
        match if numeric { Number::parse(word, 10) } else { Err(NotANumber::Malformed) } {
            Ok(number) => Ok(Token::Literal(Datum::Number(number))),
            Err(NotANumber::Complex) => self.error("complex numbers are not supported"),
            Err(NotANumber::TooLarge) => self.error("this number is over the limit on digits"),
            Err(NotANumber::Malformed) if word == "." => Ok(Token::Dot),
            Err(NotANumber::Malformed) if word.starts_with('#') => {
                self.error("unknown `#` syntax, or a malformed number")
            }
            Err(NotANumber::Malformed) => self.name(word).map(Token::Symbol),
        }
    }

    /// The name that starts with `word`. As in R6RS it may hold `\x41;`, whose `;` has ended the word.
    fn name(&mut self, mut word: &'t str) -> Read<String> {
        let mut name = String::new();
        loop {
            let escape = word.rsplit_once("\\x").filter(|(_, digits)| {
                self.rest().starts_with(';')
                    && !digits.is_empty()
                    && digits.chars().all(|c| c.is_ascii_hexdigit())
            });
            let plain = escape.map_or(word, |(before, _)| before);
            if self.fold_case {
                name += &fold_case(plain)
            } else {
                name += plain
            }
            let Some((_, digits)) = escape else { return Ok(name) };
            self.bump();
            name.push(hex_char(digits).map_or_else(|| self.error("no character has this code"), Ok)?);
            word = self.take_while(|c| !is_delimiter(c));
        }
    }

    fn hash(&mut self) -> Read<Token> {
        if self.eat("(") {
            return Ok(Token::OpenVector);
        } else if self.eat("u8(") {
            return Ok(Token::OpenBytevector);
        } else if self.eat(";") {
            return Ok(Token::DatumComment);
        } else if self.eat("\\") {
            return self.character().map(|c| Token::Literal(Datum::Char(c)));
        } else if let Ok(label) = self.take_while(|c| c.is_ascii_digit()).parse() {
            if self.eat("=") {
                return Ok(Token::Label(label));
            } else if self.eat("#") {
                return Ok(Token::Literal(Datum::Reference(label)));
            }
        }
        match self.word().to_ascii_lowercase().as_str() {
            "#t" | "#true" => Ok(Token::Literal(Datum::Boolean(true))),
            "#f" | "#false" => Ok(Token::Literal(Datum::Boolean(false))),
            "#lang" | "#reader" | "#!racket" => self.error(OTHER_LANGUAGE),
            word if word.starts_with("#%") => {
                self.error(format!("`{word}` belongs to Racket's modules, which envbench does not run"))
            }
            word @ ("#!optional" | "#!rest" | "#!default" | "#!key" | "#!eof" | "#!unspecific") => {
                self.error(format!("`{word}` belongs to MIT Scheme and others, and is not part of R7RS"))
            }
            word if word.starts_with("#:") => self.error("`#:` keywords are not part of R7RS"),
            word if word.starts_with("#'") || word.starts_with("#`") => {
                self.error("`syntax-case` is not part of R7RS, whose macros use `syntax-rules`")
            }
            _ => self.number_or_symbol(),
        }
    }

    fn character(&mut self) -> Read<char> {
        let Some(first) = self.bump() else { return self.unclosed("character") };
        let name = if first.is_alphanumeric() { &self.word()[2..] } else { "" };
        if name.len() <= first.len_utf8() {
            return Ok(first);
        }
        let named = CHAR_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, c)| *c);
        named
            .or_else(|| hex_char(name.strip_prefix(['x', 'X'])?))
            .map_or_else(|| self.error("unknown character name"), Ok)
    }

    fn quoted(&mut self, quote: char, what: &str) -> Read<String> {
        let mut text = String::new();
        loop {
            text.push_str(self.take_while(|c| c != quote && c != '\\'));
            match self.bump() {
                Some('\\') if !self.rest().is_empty() => text.extend(self.escape()?),
                Some(c) if c == quote => return Ok(text),
                _ => return self.unclosed(what),
            }
        }
    }

    /// What follows a backslash. A line continuation stands for nothing.
    fn escape(&mut self) -> Read<Option<char>> {
        let backslash = self.position - 1;
        let indent = |c| c == ' ' || c == '\t';
        let spaced = !self.take_while(indent).is_empty();
        let escaped = match self.bump() {
            Some(end @ ('\n' | '\r')) => {
                let _ = end == '\r' && self.eat("\n");
                self.take_while(indent);
                return Ok(None);
            }
            _ if spaced => None,
            Some('a') => Some('\x07'),
            Some('b') => Some('\x08'),
            Some('f') => Some('\x0c'),
            Some('n') => Some('\n'),
            Some('r') => Some('\r'),
            Some('t') => Some('\t'),
            Some('x' | 'X') => hex_char(self.take_while(|c| c.is_ascii_hexdigit())).filter(|_| self.eat(";")),
            other => other.filter(|c| "\\\"|'".contains(*c)),
        };
        if escaped.is_none() {
            self.start = backslash;
            return self.error("unknown escape (a character code is written \\x41;)");
        }
        Ok(escaped)
    }
}

fn hex_char(digits: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}
