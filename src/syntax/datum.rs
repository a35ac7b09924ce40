//! Data as the reader gives them.

use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::Symbol;

/// A number in its smallest exact form: `Big` does not fit `i64`, and `Ratio` is no integer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Int(i64),
    Big(BigInt),
    Ratio(Box<BigRational>),
    Float(f64),
}

#[derive(Clone, Debug, PartialEq)]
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
    Labelled(u32, Box<Datum>),
    /// `#0#`, after its label or inside it.
    Reference(u32),
}
