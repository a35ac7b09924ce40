//! A short cut for `read`, from ordinary ASCII text straight to values.
//!
//! It declines whatever is unusual, wrong or cut short, and the reader of programs then starts again.

use super::heap::Fields;
use super::{Runtime, Tag, Value};
use crate::syntax::NotANumber;
use crate::syntax::datum::Number;

const MAX_DEPTH: usize = 200;

struct Plain<'a> {
    runtime: &'a mut Runtime,
    text: &'a str,
    position: usize,
    /// The elements so far of each open list.
    items: Vec<Value>,
}

fn is_delimiter(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | b'(' | b')' | b'"' | b';')
}

fn is_constituent(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'<'..=b'Z' | b'-'..=b':' | b'!' | b'$'..=b'&' | b'*' | b'+' | b'^' | b'_' | b'~')
}

impl Runtime {
    /// The first datum of `text`, and the bytes that it took.
    pub(super) fn read_plain(&mut self, text: &str) -> Option<(Value, usize)> {
        let mut plain = Plain { runtime: self, text, position: 0, items: Vec::new() };
        plain.datum(0).map(|value| (value, plain.position))
    }
}

impl<'a> Plain<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.position..]
    }

    /// Skips white space and line comments.
    fn peek(&mut self) -> Option<u8> {
        loop {
            self.position += match *self.rest().first()? {
                b' ' | b'\t' | b'\n' | b'\r' => 1,
                b';' => self.rest().iter().position(|byte| matches!(byte, b'\n' | b'\r'))?,
                byte => return Some(byte),
            };
        }
    }

    /// Takes a token of `prefix` bytes and then constituents.
    fn word(&mut self, prefix: usize) -> Option<&'a str> {
        let (start, rest) = (self.position, self.rest());
        let len = prefix + rest[prefix..].iter().take_while(|byte| is_constituent(**byte)).count();
        self.position += len;
        self.text
            .get(start..self.position)
            .filter(|_| len > 0 && rest.get(len).is_none_or(|next| is_delimiter(*next)))
    }

    fn datum(&mut self, depth: usize) -> Option<Value> {
        self.peek().filter(|_| depth < MAX_DEPTH)?;
        match *self.rest() {
            [b'(', ..] => {
                let (first, tail) = self.elements(1, depth)?;
                let list = self.runtime.heap.dotted_list(&self.items[first..], tail.unwrap_or(Value::NIL));
                self.items.truncate(first);
                Some(list)
            }
            [b'#', b'(', ..] => {
                let (first, None) = self.elements(2, depth)? else { return None };
                let fields = Fields::from_slice(&self.items[first..]);
                self.items.truncate(first);
                Some(self.runtime.heap.new_fields(Tag::Vector, fields))
            }
            [b'\'', ..] => self.abbreviation(1, "quote", depth),
            [b'`', ..] => self.abbreviation(1, "quasiquote", depth),
            [b',', b'@', ..] => self.abbreviation(2, "unquote-splicing", depth),
            [b',', ..] => self.abbreviation(1, "unquote", depth),
            [b'"', ref rest @ ..] => {
                let len =
                    rest.iter().position(|byte| matches!(byte, b'"' | b'\\')).filter(|i| rest[*i] == b'"')?;
                self.position += len + 2;
                Some(self.runtime.string(&self.text[self.position - len - 1..self.position - 1]))
            }
            [b'#', b'\\', b'!'..=b'~', ..] => match self.word(3)?.as_bytes()[2..] {
                [byte] => Some(char::from(byte).into()),
                _ => None,
            },
            [b'#', ..] => match self.word(1)? {
                "#t" => Some(Value::TRUE),
                "#f" => Some(Value::FALSE),
                _ => None,
            },
            _ => self.number_or_symbol(),
        }
    }

    fn number_or_symbol(&mut self) -> Option<Value> {
        let word = self.word(0).filter(|word| *word != ".")?;
        if matches!(word.as_bytes(), [b'0'..=b'9', ..] | [b'+' | b'-' | b'.', _, ..]) {
            match word.parse().map(Number::Int).or_else(|_| Number::parse(word, 10)) {
                Ok(number) => return Some(self.runtime.number_value(number)),
                Err(NotANumber::Malformed) => {}
                Err(_) => return None,
            }
        }
        Some(self.runtime.symbols.intern(word).into())
    }

    fn abbreviation(&mut self, len: usize, keyword: &str, depth: usize) -> Option<Value> {
        self.position += len;
        let items = [self.runtime.symbols.intern(keyword).into(), self.datum(depth + 1)?];
        Some(self.runtime.heap.list(&items))
    }

    /// Reads from an opening of `len` bytes to its `)`. Gives where its items start, and what follows a dot.
    fn elements(&mut self, len: usize, depth: usize) -> Option<(usize, Option<Value>)> {
        self.position += len;
        let (first, mut tail) = (self.items.len(), None);
        while self.peek()? != b')' {
            if tail.is_some() {
                return None;
            } else if self.rest().starts_with(b". ") && self.items.len() > first {
                self.position += 1;
                tail = Some(self.datum(depth + 1)?);
            } else {
                let item = self.datum(depth + 1)?;
                self.items.push(item);
            }
        }
        self.position += 1;
        Some((first, tail))
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::Xoshiro256PlusPlus;
    use rand::seq::IndexedRandom;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::limits::Limits;
    use crate::runtime::Console;
    use crate::runtime::equal::equal;
    use crate::syntax::{Symbols, read_datum};

    #[test]
    fn whatever_it_takes_the_full_reader_reads_alike() {
        let pieces = [
            "(",
            "(",
            "(",
            ")",
            ")",
            ")",
            " ",
            " ",
            " ",
            "\n",
            ". ",
            ".",
            "#(",
            "'",
            "`",
            ",",
            "@",
            "a",
            "B",
            "+",
            "-",
            "i",
            "1",
            "0",
            "/",
            "e",
            "#t",
            "#f",
            "#\\",
            "#",
            "\"",
            "\"é\"",
            "\\",
            ";",
            "|",
            "[",
            "é",
            "+inf.0",
            "9999999999",
        ];
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut runtime =
            Runtime::new(Symbols::default(), Limits::default(), &Console::without_input(), Vec::new());
        let mut lists = 0;
        for _ in 0..100_000 {
            let text: String =
                (0..rng.random_range(1..12)).map(|_| *pieces.choose(&mut rng).unwrap()).collect();
            let Some((value, taken)) = runtime.read_plain(&text) else { continue };
            let (datum, expected_len) =
                read_datum(&text, false, &mut runtime.symbols, &mut false).expect(&text);
            let expected = runtime.quote(&datum.expect(&text));
            assert!(taken == expected_len && equal(&runtime.heap, value, expected), "{text}");
            lists += usize::from(value.is(Tag::Pair));
        }
        assert!(lists > 1000);
    }
}
