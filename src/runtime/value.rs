//! A Scheme value in one word.
//!
//! | low bits | value |
//! |---|---|
//! | `1` | a 63-bit integer |
//! | `10` | a float, rotated so that two exponent bits are the tag (self-tagging) |
//! | `00` | a [`Tag`] in the low byte and an index or payload in the high half |
//!
//! No value is zero, so `Option<Value>` is one word too.

use std::num::NonZeroU64;

use crate::syntax::{Span, Symbol};

/// `==` is Scheme's `eq?`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value(NonZeroU64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Tag {
    /// The booleans, the empty list and the like.
    Constant = 1 << 2,
    Char = 2 << 2,
    Symbol = 3 << 2,
    /// An index into the table of primitives.
    Primitive = 4 << 2,
    Pair = 5 << 2,
    /// The store cell of an assigned or `letrec`-bound variable. Programs never see one.
    Cell = 6 << 2,
    Vector = 7 << 2,
    /// Stored as a vector is.
    Record = 8 << 2,
    /// Several values, or none, on their way to a continuation. Stored as a vector is.
    Values = 9 << 2,
    /// An [`Object`](super::heap::Object).
    Object = 10 << 2,
    /// An index into the machine's table of closures.
    Closure = 11 << 2,
    /// An index into the machine's table of captured frames.
    Continuation = 12 << 2,
}

/// Makes the tag bits `10` for zero, the infinities and every float from about 1e-19 to 1e19.
const FLOAT_BIAS: u64 = (1 << 58) + (2 << 59);
const FLOAT_ROTATION: u32 = 5;

/// A bit between the tag and the index, which the collector does not look at.
const SUSPENDED: u64 = 1 << 8;

/// Where a closure's size class lies, above that bit.
const SIZE_CLASS_SHIFT: u32 = 9;

/// A set of values that one comparison tells from the rest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pattern {
    mask: u64,
    bits: u64,
}

impl Pattern {
    pub(crate) fn exactly(value: Value) -> Self {
        Self { mask: u64::MAX, bits: value.0.get() }
    }

    pub(crate) fn tagged(tag: Tag) -> Self {
        Self { mask: u8::MAX.into(), bits: tag as u64 }
    }

    #[inline(always)]
    pub(crate) fn matches(&self, value: Value) -> bool {
        value.0.get() & self.mask == self.bits
    }
}

impl Value {
    pub(crate) const FALSE: Self = Self::tagged(Tag::Constant, 0);
    pub(crate) const TRUE: Self = Self::tagged(Tag::Constant, 1);
    pub(crate) const NIL: Self = Self::tagged(Tag::Constant, 2);
    pub(crate) const UNSPECIFIED: Self = Self::tagged(Tag::Constant, 3);
    pub(crate) const EOF: Self = Self::tagged(Tag::Constant, 4);

    #[inline(always)]
    const fn from_bits(bits: u64) -> Self {
        Self(NonZeroU64::new(bits).expect("every tag has a bit set"))
    }

    #[inline(always)]
    pub(crate) const fn tagged(tag: Tag, index: u32) -> Self {
        Self::from_bits((index as u64) << 32 | tag as u64)
    }

    #[inline(always)]
    pub(crate) const fn is(self, tag: Tag) -> bool {
        self.0.get() as u8 == tag as u8
    }

    /// The index or payload, if the tag is `tag`.
    #[inline(always)]
    pub(crate) const fn index(self, tag: Tag) -> Option<u32> {
        if self.is(tag) { Some((self.0.get() >> 32) as u32) } else { None }
    }

    /// The closure at `index` among those of a size class, which is below 128.
    #[inline(always)]
    pub(crate) const fn closure(size_class: u8, index: u32) -> Self {
        Self::from_bits(Self::tagged(Tag::Closure, index).0.get() | (size_class as u64) << SIZE_CLASS_SHIFT)
    }

    #[inline(always)]
    pub(crate) fn closure_index(self, size_class: u8) -> Option<u32> {
        (self.0.get() as u16 == Self::closure(size_class, 0).0.get() as u16)
            .then_some((self.0.get() >> 32) as u32)
    }

    #[inline(always)]
    pub(crate) fn size_class(self) -> usize {
        (self.0.get() as u16 >> SIZE_CLASS_SHIFT).into()
    }

    /// The place that `Value::from` was given.
    #[inline(always)]
    pub(crate) fn as_span(self) -> Span {
        let start = (self.0.get() >> 32) as u32;
        Span { start, end: start + (self.0.get() as u32 >> 1) }
    }

    /// `None` if it takes more than 63 bits.
    #[inline(always)]
    pub(crate) fn fixnum(n: i64) -> Option<Self> {
        n.checked_mul(2).map(|doubled| Self::from_bits(doubled as u64 | 1))
    }

    /// A length, index or count, all of which fit.
    #[inline(always)]
    pub(crate) fn count(n: usize) -> Self {
        Self::from_bits((n as u64) << 1 | 1)
    }

    #[inline(always)]
    pub(crate) fn as_fixnum(self) -> Option<i64> {
        (self.0.get() & 1 == 1).then_some(self.0.get() as i64 >> 1)
    }

    /// The tagged words of two fixnums, which are in the same order as the integers.
    #[inline(always)]
    pub(crate) fn fixnum_words(self, other: Self) -> Option<(i64, i64)> {
        (self.0.get() & other.0.get() & 1 == 1).then_some((self.0.get() as i64, other.0.get() as i64))
    }

    /// `None` unless both operands and the result are fixnums, and so for the next two.
    #[inline(always)]
    pub(crate) fn fixnum_sum(self, other: Self) -> Option<Self> {
        self.fixnum_words(other)
            .and_then(|(a, b)| (a - 1).checked_add(b))
            .map(|word| Self::from_bits(word as u64 | 1))
    }

    #[inline(always)]
    pub(crate) fn fixnum_difference(self, other: Self) -> Option<Self> {
        self.fixnum_words(other)
            .and_then(|(a, b)| a.checked_sub(b))
            .map(|word| Self::from_bits(word as u64 | 1))
    }

    #[inline(always)]
    pub(crate) fn fixnum_product(self, other: Self) -> Option<Self> {
        self.fixnum_words(other)
            .and_then(|(a, b)| (a - 1).checked_mul(b >> 1))
            .map(|word| Self::from_bits(word as u64 | 1))
    }

    /// `None` if it must be boxed. See `Heap::float`.
    #[inline(always)]
    pub(crate) fn flonum(x: f64) -> Option<Self> {
        let bits = x.to_bits().wrapping_add(FLOAT_BIAS).rotate_left(FLOAT_ROTATION);
        (bits & 3 == 2).then(|| Self::from_bits(bits))
    }

    /// `None` also for a boxed float. See `Heap::as_float`.
    #[inline(always)]
    pub(crate) fn as_flonum(self) -> Option<f64> {
        let bits = self.0.get();
        (bits & 3 == 2).then(|| f64::from_bits(bits.rotate_right(FLOAT_ROTATION).wrapping_sub(FLOAT_BIAS)))
    }

    #[inline(always)]
    pub(crate) fn as_char(self) -> Option<char> {
        self.index(Tag::Char).and_then(char::from_u32)
    }

    #[inline(always)]
    pub(crate) fn as_symbol(self) -> Option<Symbol> {
        self.index(Tag::Symbol).map(Symbol)
    }

    #[inline(always)]
    pub(crate) fn is_true(self) -> bool {
        self != Self::FALSE
    }

    /// Whether the collector must follow it.
    #[inline(always)]
    pub(crate) fn is_pointer(self) -> bool {
        let low = self.0.get() as u8;
        low & 3 == 0 && low >= Tag::Pair as u8
    }

    /// Marks a closure as the code of a thunk, to tell it from a thunk's value.
    #[inline(always)]
    pub(crate) fn suspended(self) -> Self {
        Self(self.0 | SUSPENDED)
    }

    #[inline(always)]
    pub(crate) fn is_suspended(self) -> bool {
        self.0.get() & (SUSPENDED | 0xff) == SUSPENDED | Tag::Closure as u64
    }

    #[inline(always)]
    pub(crate) fn is_procedure(self) -> bool {
        self.is(Tag::Closure) || self.is(Tag::Primitive) || self.is(Tag::Continuation)
    }
}

impl Default for Value {
    #[inline(always)]
    fn default() -> Self {
        Self::UNSPECIFIED
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Self {
        Self::tagged(Tag::Constant, truth.into())
    }
}

impl From<char> for Value {
    #[inline(always)]
    fn from(c: char) -> Self {
        Self::tagged(Tag::Char, c.into())
    }
}

impl From<Symbol> for Value {
    #[inline(always)]
    fn from(symbol: Symbol) -> Self {
        Self::tagged(Tag::Symbol, symbol.0)
    }
}

/// As a fixnum, for a continuation to hold.
impl From<Span> for Value {
    #[inline(always)]
    fn from(span: Span) -> Self {
        Self::from_bits(u64::from(span.start) << 32 | u64::from(span.end.saturating_sub(span.start) << 1 | 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixnums_take_63_bits() {
        for n in [0, -1, (1 << 62) - 1, -(1 << 62)] {
            assert_eq!(Value::fixnum(n).unwrap().as_fixnum(), Some(n));
        }
        assert_eq!(Value::fixnum(1 << 62), None);
        assert_eq!(Value::fixnum(-(1 << 62) - 1), None);
    }

    #[test]
    fn common_floats_are_immediate() {
        for x in [0.0, -0.0, 1.5, -1e-18, 1e19, f64::INFINITY, f64::NAN] {
            let value = Value::flonum(x).unwrap();
            assert_eq!(value.as_flonum().unwrap().to_bits(), x.to_bits());
            assert_eq!(value.as_fixnum(), None);
        }
        assert_eq!(Value::flonum(1e30), None);
    }
}
