//! The numeric tower: integers of any size, rationals and floats.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::FromPrimitive;

use super::fault::{FaultKind, error, expected};
use super::heap::Object;
use super::{Outcome, Runtime, Value, rational};
use crate::syntax::datum::Number;

/// About five million digits. Beyond that, a single operation would take minutes.
const MAX_BITS: u64 = 1 << 24;

impl Runtime {
    #[inline]
    pub(super) fn as_number(&self, value: Value) -> Option<Number> {
        if let Some(n) = value.as_fixnum() {
            return Some(Number::Int(n));
        }
        match self.heap.object(value) {
            Some(Object::Big(n)) => Some(n.clone().into()),
            Some(Object::Ratio(q)) => Some(Number::Ratio(q.clone())),
            _ => self.heap.as_float(value).map(Number::Float),
        }
    }

    #[inline]
    pub(super) fn number(&self, value: Value) -> Outcome<Number> {
        self.as_number(value).ok_or_else(|| expected("a number", value))
    }

    #[inline]
    pub(super) fn number_value(&mut self, number: Number) -> Value {
        match number {
            Number::Int(n) => Value::fixnum(n).unwrap_or_else(|| self.heap.new_object(Object::Big(n.into()))),
            Number::Big(n) => self.heap.new_object(Object::Big(n)),
            Number::Ratio(q) => self.heap.new_object(Object::Ratio(q)),
            Number::Float(x) => self.heap.float(x),
        }
    }
}

/// Refuses an exact result of about `bits` bits, if that is too many.
pub(super) fn check_size(bits: u64) -> Outcome<()> {
    if bits > MAX_BITS {
        return Err(Box::new(FaultKind::Fatal(format!(
            "the result is over the memory limit of {MAX_BITS} bits for an exact number"
        ))));
    }
    Ok(())
}

impl Number {
    pub(super) fn is_exact(&self) -> bool {
        !matches!(self, Self::Float(_))
    }

    pub(super) fn is_integer(&self) -> bool {
        match self {
            Self::Int(_) | Self::Big(_) => true,
            Self::Ratio(_) => false,
            Self::Float(x) => x.fract() == 0.0,
        }
    }

    /// `None` for NaN.
    pub(super) fn sign(&self) -> Option<Ordering> {
        match self {
            Self::Int(n) => Some(n.cmp(&0)),
            Self::Big(n) => Some(n.cmp(&BigInt::ZERO)),
            Self::Ratio(q) => Some(q.numer().cmp(&BigInt::ZERO)),
            Self::Float(x) => x.partial_cmp(&0.0),
        }
    }

    pub(super) fn bits(&self) -> u64 {
        match self {
            Self::Int(n) => (i64::BITS - n.unsigned_abs().leading_zeros()).into(),
            Self::Big(n) => n.bits(),
            Self::Ratio(q) => q.numer().bits().max(q.denom().bits()),
            Self::Float(_) => 0,
        }
    }

    /// `None` if it is no integer.
    pub(super) fn into_integer(self) -> Option<BigInt> {
        match self {
            Self::Int(n) => Some(n.into()),
            Self::Big(n) => Some(n),
            Self::Float(x) if self.is_integer() => BigInt::from_f64(x),
            _ => None,
        }
    }

    pub(super) fn into_rational(self) -> Outcome<BigRational> {
        match self {
            Self::Int(n) => Ok(BigInt::from(n).into()),
            Self::Big(n) => Ok(n.into()),
            Self::Ratio(q) => Ok(*q),
            Self::Float(x) => {
                BigRational::from_float(x).ok_or_else(|| error("an infinity or NaN has no exact value", &[]))
            }
        }
    }

    /// The same number, made inexact unless `exact`.
    pub(super) fn with_exactness(self, exact: bool) -> Self {
        if exact { self } else { Self::Float(self.to_f64()) }
    }

    /// Does the operation in the lowest type that holds both operands.
    #[inline(always)]
    fn combine(
        self,
        other: Self,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: impl Fn(BigInt, BigInt) -> BigInt,
        ratio: impl Fn(BigRational, BigRational) -> Outcome<BigRational>,
        float: impl Fn(f64, f64) -> f64,
    ) -> Outcome<Self> {
        Ok(match (self, other) {
            (Self::Int(a), Self::Int(b)) => {
                small(a, b).map_or_else(|| big(a.into(), b.into()).into(), Self::Int)
            }
            (a @ Self::Float(_), b) | (a, b @ Self::Float(_)) => Self::Float(float(a.to_f64(), b.to_f64())),
            (Self::Big(a), Self::Big(b)) => big(a, b).into(),
            (Self::Big(a), Self::Int(b)) => big(a, b.into()).into(),
            (Self::Int(a), Self::Big(b)) => big(a.into(), b).into(),
            (a, b) => {
                check_size(a.bits() + b.bits())?;
                ratio(a.into_rational()?, b.into_rational()?)?.into()
            }
        })
    }

    pub(super) fn plus(self, other: Self) -> Outcome<Self> {
        self.combine(other, i64::checked_add, Add::add, rational::sum, Add::add)
    }

    pub(super) fn minus(self, other: Self) -> Outcome<Self> {
        self.combine(other, i64::checked_sub, Sub::sub, |a, b| rational::sum(a, -b), Sub::sub)
    }

    pub(super) fn times(self, other: Self) -> Outcome<Self> {
        check_size(self.bits() + other.bits())?;
        self.combine(other, i64::checked_mul, Mul::mul, rational::product, Mul::mul)
    }

    pub(super) fn over(self, other: Self) -> Outcome<Self> {
        match (self, other) {
            (_, Self::Int(0)) => Err(error("division by zero", &[])),
            (a @ Self::Float(_), b) | (a, b @ Self::Float(_)) => Ok(Self::Float(a.to_f64() / b.to_f64())),
            (Self::Int(a), Self::Int(b)) if a.checked_rem(b) == Some(0) => Ok(Self::Int(a / b)),
            (a, b) => {
                let quotient = Self::from(rational::product(a.into_rational()?, b.into_rational()?.recip())?);
                check_size(quotient.bits()).map(|()| quotient)
            }
        }
    }

    pub(super) fn negated(self) -> Outcome<Self> {
        if let Self::Float(x) = self { Ok(Self::Float(-x)) } else { Self::Int(0).minus(self) }
    }

    /// Exact, so that it is transitive across types.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Big(a), Self::Big(b)) => Some(a.cmp(b)),
            (Self::Big(_), Self::Int(_)) => self.sign(),
            (Self::Int(_), Self::Big(_)) => other.sign().map(Ordering::reverse),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (Self::Int(a), Self::Float(b)) if a.unsigned_abs() < 1 << f64::MANTISSA_DIGITS => {
                (*a as f64).partial_cmp(b)
            }
            (_, Self::Float(b)) if !b.is_finite() => 0f64.partial_cmp(b),
            (a, b) => {
                Some(rational::compare(&a.clone().into_rational().ok()?, &b.clone().into_rational().ok()?))
            }
        }
    }
}

/// Outside radix 10, a float is written as `#i` and the fraction that it equals.
pub(super) fn number_text(number: &Number, radix: u32) -> String {
    match number {
        Number::Int(n) if radix == 10 => n.to_string(),
        Number::Int(n) => BigInt::from(*n).to_str_radix(radix),
        Number::Big(n) => n.to_str_radix(radix),
        Number::Ratio(q) => format!("{}/{}", q.numer().to_str_radix(radix), q.denom().to_str_radix(radix)),
        Number::Float(x) if radix != 10 && x.is_finite() => {
            let exact = BigRational::from_float(*x).unwrap_or_default();
            format!("#i{}", number_text(&exact.into(), radix))
        }
        Number::Float(x) => float_text(*x),
    }
}

/// The shortest digits that read back as `x`, laid out as Guile does.
fn float_text(x: f64) -> String {
    if !x.is_finite() {
        return if x.is_nan() {
            "+nan.0"
        } else if x > 0.0 {
            "+inf.0"
        } else {
            "-inf.0"
        }
        .to_owned();
    }
    let text = if x == 0.0 || (1e-3..1e21).contains(&x.abs()) { format!("{x}") } else { format!("{x:e}") };
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    if mantissa.contains('.') { text } else { format!("{mantissa}.0{exponent}") }
}
