//! Checked access to the arguments of primitives.

use std::ops::Range;

use super::fault::{error, expected};
use super::heap::Object;
use super::{Heap, Outcome, Runtime, Value};

/// A count or an index.
#[inline]
pub(super) fn natural(value: Value) -> Outcome<usize> {
    value.as_fixnum().and_then(|n| n.try_into().ok()).ok_or_else(|| expected("a non-negative integer", value))
}

#[inline]
pub(super) fn index(value: Value, len: usize) -> Outcome<usize> {
    natural(value).and_then(|i| {
        if i < len { Ok(i) } else { Err(error(format!("index out of range for length {len}:"), &[value])) }
    })
}

/// The part of a sequence that an optional start and end name.
pub(super) fn range(bounds: &[Value], len: usize) -> Outcome<Range<usize>> {
    let bound = |i: usize, default: usize| bounds.get(i).map_or(Ok(default), |value| natural(*value));
    match bound(0, 0)?..bound(1, len)? {
        range if range.start <= range.end && range.end <= len => Ok(range),
        _ => Err(error(format!("bounds out of range for length {len}:"), bounds)),
    }
}

#[inline]
pub(super) fn character(value: Value) -> Outcome<char> {
    value.as_char().ok_or_else(|| expected("a character", value))
}

pub(super) fn byte(value: Value) -> Outcome<u8> {
    value.as_fixnum().and_then(|n| n.try_into().ok()).ok_or_else(|| expected("a byte", value))
}

/// The two conversions of text look first for ASCII, which converts many characters at a time.
pub(super) fn utf8(chars: &[char]) -> String {
    let is_ascii = chars.iter().fold(0, |bits, c| bits | u32::from(*c)) < 0x80;
    let ascii = is_ascii.then(|| String::from_utf8(chars.iter().map(|c| *c as u8).collect()).ok());
    ascii.flatten().unwrap_or_else(|| chars.iter().collect())
}

/// The pairs of a list, each with its car. Stops at anything but a pair, and on finding a cycle.
pub(super) struct Pairs<'h> {
    heap: &'h Heap,
    /// What is left.
    pub rest: Value,
    /// Brent's algorithm: a pair that is moved up at each power of two.
    landmark: Value,
    count: usize,
}

impl Iterator for Pairs<'_> {
    type Item = (Value, Value);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let pair = self.rest;
        if pair == self.landmark {
            return None;
        }
        let [car, cdr] = self.heap.pair(pair)?;
        self.count += 1;
        if self.count & (self.count - 1) == 0 {
            self.landmark = pair;
        }
        self.rest = cdr;
        Some((pair, car))
    }
}

impl Pairs<'_> {
    /// After the last pair: checks that `list`, which they came from, was proper.
    #[inline]
    pub(super) fn finish(&self, list: Value) -> Outcome<()> {
        if self.rest == Value::NIL { Ok(()) } else { Err(expected("a list", list)) }
    }
}

impl Runtime {
    #[inline]
    pub(super) fn pairs(&self, list: Value) -> Pairs<'_> {
        Pairs { heap: &self.heap, rest: list, landmark: Value::NIL, count: 0 }
    }

    #[inline]
    pub(crate) fn list_items(&self, list: Value) -> Outcome<smallvec::SmallVec<[Value; 16]>> {
        let mut items = smallvec::SmallVec::new();
        self.for_each_item(list, |item| items.push(item)).map(|()| items)
    }

    #[inline(always)]
    pub(crate) fn for_each_item(&self, list: Value, mut f: impl FnMut(Value)) -> Outcome<()> {
        let mut pairs = self.pairs(list);
        for (_, item) in &mut pairs {
            f(item);
        }
        pairs.finish(list)
    }

    #[inline]
    pub(super) fn pair(&self, value: Value) -> Outcome<[Value; 2]> {
        self.heap.pair(value).ok_or_else(|| expected("a pair", value))
    }

    #[inline]
    pub(super) fn chars(&self, value: Value) -> Outcome<&[char]> {
        match self.heap.object(value) {
            Some(Object::String(chars)) => Ok(chars),
            _ => Err(expected("a string", value)),
        }
    }

    pub(super) fn text(&self, value: Value) -> Outcome<String> {
        self.chars(value).map(utf8)
    }

    pub(super) fn symbol_name(&self, value: Value) -> Outcome<&str> {
        value.as_symbol().map(|symbol| self.symbols.name(symbol)).ok_or_else(|| expected("a symbol", value))
    }
}
