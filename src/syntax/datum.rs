//! Data as the reader gives them.

use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Symbol, nested};

/// A number in its smallest exact form: `Big` does not fit `i64`, and `Ratio` is no integer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Int(i64),
    Big(BigInt),
    Ratio(Box<BigRational>),
    Float(f64),
}

#[derive(Clone, Debug)]
pub(crate) enum Datum {
    Boolean(bool),
    Number(Number),
    Char(char),
    String(Rc<str>),
    Symbol(Symbol),
    /// The elements, and what follows the dot. The empty list has neither.
    List(Vec<Datum>, Option<Box<Datum>>),
    Vector(Vec<Datum>),
    Bytevector(Vec<u8>),
    /// `#0=datum`
    Labelled(u32, Rc<Datum>),
    /// `#0#`, after its label or inside it.
    Reference(u32),
}

impl Datum {
    /// Equality for the literals in a macro's pattern.
    pub(super) fn same_atom(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Boolean(a), Self::Boolean(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Char(a), Self::Char(b)) => a == b,
            (Self::String(a), Self::String(b)) => a == b,
            (Self::Bytevector(a), Self::Bytevector(b)) => a == b,
            _ => false,
        }
    }
}

impl Drop for Datum {
    fn drop(&mut self) {
        match self {
            Self::List(items, tail) => nested(|| drop((std::mem::take(items), tail.take()))),
            Self::Vector(items) => nested(|| items.clear()),
            Self::Labelled(_, inner) => nested(|| *inner = Rc::new(Self::Boolean(false))),
            _ => {}
        }
    }
}
