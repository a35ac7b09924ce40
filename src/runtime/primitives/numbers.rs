//! R7RS 6.2: the arithmetic of `(scheme base)`.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::primitive::{MANY, Primitive, chained, function};
use crate::runtime::arguments::natural;
use crate::runtime::fault::{error, expected};
use crate::runtime::number::{check_size, number_text};
use crate::runtime::{Outcome, Runtime, Value, rational};
use crate::syntax::NotANumber;
use crate::syntax::datum::Number;

pub(super) static TABLE: &[Primitive] =
    &[
        function("number?", 1, 1, |rt, a| is(rt, a, |_| true)),
        function("complex?", 1, 1, |rt, a| is(rt, a, |_| true)),
        function("real?", 1, 1, |rt, a| is(rt, a, |_| true)),
        function("rational?", 1, 1, |rt, a| is(rt, a, |n| n.is_exact() || n.to_f64().is_finite())),
        function("integer?", 1, 1, |rt, a| is(rt, a, Number::is_integer)),
        function("exact-integer?", 1, 1, |rt, a| is(rt, a, |n| n.is_exact() && n.is_integer())),
        function("exact?", 1, 1, |rt, a| Ok(rt.number(a[0])?.is_exact().into())),
        function("inexact?", 1, 1, |rt, a| Ok((!rt.number(a[0])?.is_exact()).into())),
        function("=", 1, MANY, |rt, a| ordered(rt, a, Ordering::is_eq)),
        function("<", 1, MANY, |rt, a| ordered(rt, a, Ordering::is_lt)),
        function(">", 1, MANY, |rt, a| ordered(rt, a, Ordering::is_gt)),
        function("<=", 1, MANY, |rt, a| ordered(rt, a, Ordering::is_le)),
        function(">=", 1, MANY, |rt, a| ordered(rt, a, Ordering::is_ge)),
        function("zero?", 1, 1, |rt, a| Ok((rt.number(a[0])?.sign() == Some(Equal)).into())),
        function("positive?", 1, 1, |rt, a| Ok((rt.number(a[0])?.sign() == Some(Greater)).into())),
        function("negative?", 1, 1, |rt, a| Ok((rt.number(a[0])?.sign() == Some(Less)).into())),
        function("odd?", 1, 1, |rt, a| is_odd(rt, a[0]).map(Value::from)),
        function("even?", 1, 1, |rt, a| is_odd(rt, a[0]).map(|odd| (!odd).into())),
        function("max", 1, MANY, |rt, a| most(rt, a, Greater)),
        function("min", 1, MANY, |rt, a| most(rt, a, Less)),
        function("+", 0, MANY, |rt, a| {
            if a.is_empty() {
                Ok(Value::count(0))
            } else {
                arithmetic(rt, a, Value::fixnum_sum, |x, y| x + y, Number::plus)
            }
        }),
        function("*", 0, MANY, |rt, a| {
            if a.is_empty() {
                Ok(Value::count(1))
            } else {
                arithmetic(rt, a, Value::fixnum_product, |x, y| x * y, Number::times)
            }
        }),
        function("-", 1, MANY, |rt, a| {
            if a.len() == 1 {
                map(rt, a, Number::negated)
            } else {
                arithmetic(rt, a, Value::fixnum_difference, |x, y| x - y, Number::minus)
            }
        }),
        function("/", 1, MANY, |rt, a| match a {
            [_] => map(rt, a, |n| Number::Int(1).over(n)),
            _ => fold(rt, a, Number::over),
        }),
        function("abs", 1, 1, absolute),
        function("magnitude", 1, 1, absolute),
        function("square", 1, 1, |rt, a| map(rt, a, |n| n.clone().times(n))),
        function("quotient", 2, 2, |rt, a| Ok(divide(rt, a, BigInt::div_rem, i64::div_rem)?[0])),
        function("remainder", 2, 2, |rt, a| Ok(divide(rt, a, BigInt::div_rem, i64::div_rem)?[1])),
        function("modulo", 2, 2, |rt, a| Ok(divide(rt, a, BigInt::div_mod_floor, i64::div_mod_floor)?[1])),
        function("truncate-quotient", 2, 2, |rt, a| Ok(divide(rt, a, BigInt::div_rem, i64::div_rem)?[0])),
        function("truncate-remainder", 2, 2, |rt, a| Ok(divide(rt, a, BigInt::div_rem, i64::div_rem)?[1])),
        function("truncate/", 2, 2, |rt, a| {
            divide(rt, a, BigInt::div_rem, i64::div_rem).map(|both| rt.heap.values(&both))
        }),
        function("floor-quotient", 2, 2, |rt, a| {
            Ok(divide(rt, a, BigInt::div_mod_floor, i64::div_mod_floor)?[0])
        }),
        function("floor-remainder", 2, 2, |rt, a| {
            Ok(divide(rt, a, BigInt::div_mod_floor, i64::div_mod_floor)?[1])
        }),
        function("floor/", 2, 2, |rt, a| {
            divide(rt, a, BigInt::div_mod_floor, i64::div_mod_floor).map(|both| rt.heap.values(&both))
        }),
        function("gcd", 0, MANY, |rt, a| {
            match a.iter().map(|n| n.as_fixnum()).try_fold(0, |gcd, n| Some(n?.gcd(&gcd))) {
                Some(gcd) => Ok(rt.number_value(Number::Int(gcd))),
                None => fold_integers(rt, a, 0, rational::gcd),
            }
        }),
        function("lcm", 0, MANY, |rt, a| fold_integers(rt, a, 1, rational::lcm)),
        function("numerator", 1, 1, |rt, a| map(rt, a, |n| as_rational(n, |q| q.numer().clone().into()))),
        function("denominator", 1, 1, |rt, a| map(rt, a, |n| as_rational(n, |q| q.denom().clone().into()))),
        function("floor", 1, 1, |rt, a| rounded(rt, a, BigRational::floor, f64::floor)),
        function("ceiling", 1, 1, |rt, a| rounded(rt, a, BigRational::ceil, f64::ceil)),
        function("truncate", 1, 1, |rt, a| rounded(rt, a, BigRational::trunc, f64::trunc)),
        function("round", 1, 1, |rt, a| rounded(rt, a, rational::round, f64::round_ties_even)),
        function("rationalize", 2, 2, |rt, a| fold(rt, a, rationalize)),
        function("expt", 2, 2, |rt, a| fold(rt, a, power)),
        function("exact-integer-sqrt", 1, 1, exact_integer_sqrt),
        function("exact", 1, 1, exact),
        function("inexact->exact", 1, 1, exact),
        function("inexact", 1, 1, inexact),
        function("exact->inexact", 1, 1, inexact),
        function("real-part", 1, 1, |rt, a| map(rt, a, Ok)),
        function("imag-part", 1, 1, |rt, a| map(rt, a, |_| Ok(Number::Int(0)))),
        function("number->string", 1, 2, |rt, a| Ok(rt.string(&number_text(&rt.number(a[0])?, radix(a)?)))),
        function("string->number", 1, 2, |rt, a| match Number::parse(&rt.text(a[0])?, radix(a)?) {
            Ok(number) => Ok(rt.number_value(number)),
            Err(NotANumber::Malformed | NotANumber::Complex) => Ok(Value::FALSE),
            Err(NotANumber::TooLarge) => Err(error("the number is over the limit on digits", &[])),
        }),
    ];

/// An exact number may be out of a float's range, though its logarithm is not.
pub(super) fn ln(number: &Number) -> f64 {
    let of_integer = |n: &BigInt| {
        let shift = n.bits().saturating_sub(1000);
        Number::from(n >> shift).to_f64().ln() + shift as f64 * std::f64::consts::LN_2
    };
    match (number, number.to_f64()) {
        (Number::Big(n), _) => of_integer(n),
        (Number::Ratio(q), x) if !x.is_normal() => of_integer(q.numer()) - of_integer(q.denom()),
        (_, x) => x.ln(),
    }
}

pub(super) const NO_COMPLEX: &str = "complex numbers are not supported";

fn is(rt: &Runtime, args: &[Value], test: impl Fn(&Number) -> bool) -> Outcome {
    Ok(rt.as_number(args[0]).is_some_and(|number| test(&number)).into())
}

fn ordered(rt: &Runtime, args: &[Value], holds: impl Fn(Ordering) -> bool) -> Outcome {
    chained(args, |arg| rt.number(arg), |a, b| a.compare(b).is_some_and(&holds))
}

pub(super) fn map(rt: &mut Runtime, args: &[Value], f: impl FnOnce(Number) -> Outcome<Number>) -> Outcome {
    let result = f(rt.number(args[0])?)?;
    Ok(rt.number_value(result))
}

pub(super) fn fold(
    rt: &mut Runtime,
    args: &[Value],
    f: impl Fn(Number, Number) -> Outcome<Number>,
) -> Outcome {
    let result = args[1..].iter().try_fold(rt.number(args[0])?, |sum, arg| f(sum, rt.number(*arg)?))?;
    Ok(rt.number_value(result))
}

/// [`fold`], which is quicker if the numbers are all fixnums or all flonums.
#[inline(always)]
fn arithmetic(
    rt: &mut Runtime,
    args: &[Value],
    fixnums: impl Fn(Value, Value) -> Option<Value>,
    flonums: impl Fn(f64, f64) -> f64,
    any: fn(Number, Number) -> Outcome<Number>,
) -> Outcome {
    let step = |a: Value, b: &Value| {
        fixnums(a, *b).or_else(|| Value::flonum(flonums(a.as_flonum()?, b.as_flonum()?)))
    };
    args[1..]
        .iter()
        .try_fold(args[0], step)
        .filter(|_| args.len() > 1)
        .map_or_else(|| fold(rt, args, any), Ok)
}

#[inline(always)]
fn most(rt: &mut Runtime, args: &[Value], wanted: Ordering) -> Outcome {
    let better =
        |a: Value, b: &Value| a.fixnum_words(*b).map(|(x, y)| if x.cmp(&y) == wanted { a } else { *b });
    args.iter().try_fold(args[0], better).map_or_else(|| fold(rt, args, |x, y| Ok(extreme(x, y, wanted))), Ok)
}

fn extreme(a: Number, b: Number, wanted: Ordering) -> Number {
    let exact = a.is_exact() && b.is_exact();
    match a.compare(&b) {
        Some(order) => if order == wanted { a } else { b }.with_exactness(exact),
        None => Number::Float(f64::NAN),
    }
}

fn absolute(rt: &mut Runtime, args: &[Value]) -> Outcome {
    map(rt, args, |n| match n {
        Number::Float(x) => Ok(Number::Float(x.abs())),
        _ if n.sign() == Some(Less) => n.negated(),
        _ => Ok(n),
    })
}

/// The integer, and whether it is exact.
fn integer(rt: &Runtime, value: Value) -> Outcome<(BigInt, bool)> {
    let found = rt.as_number(value).and_then(|number| Some((number.is_exact(), number.into_integer()?)));
    found.map(|(exact, n)| (n, exact)).ok_or_else(|| expected("an integer", value))
}

fn is_odd(rt: &Runtime, value: Value) -> Outcome<bool> {
    value.as_fixnum().map_or_else(|| Ok(integer(rt, value)?.0.is_odd()), |n| Ok(n.is_odd()))
}

/// The quotient and the remainder.
fn divide(
    rt: &mut Runtime,
    args: &[Value],
    big: fn(&BigInt, &BigInt) -> (BigInt, BigInt),
    small: fn(&i64, &i64) -> (i64, i64),
) -> Outcome<[Value; 2]> {
    if let (Some(a), Some(b @ (..=-1 | 1..))) = (args[0].as_fixnum(), args[1].as_fixnum()) {
        return Ok(<[i64; 2]>::from(small(&a, &b)).map(|n| rt.number_value(Number::Int(n))));
    }
    let ((a, a_exact), (b, b_exact)) = (integer(rt, args[0])?, integer(rt, args[1])?);
    if b.is_zero() {
        return Err(error("division by zero", &[]));
    }
    Ok(<[BigInt; 2]>::from(big(&a, &b))
        .map(|n| rt.number_value(Number::from(n).with_exactness(a_exact && b_exact))))
}

fn fold_integers(
    rt: &mut Runtime,
    args: &[Value],
    unit: u8,
    f: fn(&BigInt, &BigInt) -> Outcome<BigInt>,
) -> Outcome {
    let (mut result, mut all_exact) = (BigInt::from(unit), true);
    for arg in args {
        let (n, exact) = integer(rt, *arg)?;
        (result, all_exact) = (f(&result, &n)?, all_exact && exact);
        check_size(result.bits())?;
    }
    Ok(rt.number_value(Number::from(result).with_exactness(all_exact)))
}

fn as_rational(number: Number, f: impl FnOnce(BigRational) -> Number) -> Outcome<Number> {
    let exact = number.is_exact();
    Ok(f(number.into_rational()?).with_exactness(exact))
}

fn rounded(
    rt: &mut Runtime,
    args: &[Value],
    ratio: fn(&BigRational) -> BigRational,
    float: fn(f64) -> f64,
) -> Outcome {
    map(rt, args, |number| {
        Ok(match number {
            Number::Ratio(q) => ratio(&q).into(),
            Number::Float(x) => Number::Float(float(x)),
            integer => integer,
        })
    })
}

fn rationalize(x: Number, tolerance: Number) -> Outcome<Number> {
    let exact = x.is_exact() && tolerance.is_exact();
    let (a, b) = (x.to_f64(), tolerance.to_f64());
    let (Ok(x), Ok(tolerance)) = (x.into_rational(), tolerance.into_rational()) else {
        return Ok(Number::Float(if b.is_finite() { a } else { a / b }));
    };
    let (low, high) = (rational::sum(x.abs(), -tolerance.abs())?, rational::sum(x.abs(), tolerance.abs())?);
    let simplest =
        if low.is_positive() { rational::simplest_between(low, high) } else { BigRational::zero() };
    Ok(Number::from(if x.is_negative() { -simplest } else { simplest }).with_exactness(exact))
}

fn power(base: Number, exponent: Number) -> Outcome<Number> {
    if exponent == Number::Int(0) {
        return Ok(Number::Int(1));
    }
    if !(base.is_exact() && exponent.is_exact() && exponent.is_integer()) {
        if base.sign() == Some(Less) && !exponent.is_integer() && exponent.to_f64().is_finite() {
            return Err(error(NO_COMPLEX, &[]));
        }
        return Ok(Number::Float(float_power(&base, &exponent)));
    }
    let exponent = exponent.into_integer().unwrap_or_default();
    let times = match base {
        Number::Int(-1..=1) => 2 - u32::from(exponent.is_odd()),
        _ => u32::try_from(exponent.magnitude()).unwrap_or(u32::MAX),
    };
    let bits = if let Number::Int(n) = base { (n as f64).abs().log2() } else { base.bits() as f64 };
    check_size((bits * f64::from(times)) as u64)?;
    let result = match base {
        Number::Int(n) => n.checked_pow(times).map_or_else(|| BigInt::from(n).pow(times).into(), Number::Int),
        _ => base.into_rational()?.pow(times as i32).into(),
    };
    if exponent.is_negative() { Number::Int(1).over(result) } else { Ok(result) }
}

fn float_power(base: &Number, exponent: &Number) -> f64 {
    let (x, y) = (base.to_f64(), exponent.to_f64());
    let odd = match exponent {
        Number::Int(n) => n.is_odd(),
        Number::Big(n) => n.is_odd(),
        _ if base.is_exact() && base.sign() == Some(Greater) && !x.is_normal() => {
            return (ln(base) * y).exp();
        }
        _ => return x.powf(y),
    };
    // As a float, a large exponent has lost its last bit.
    x.powf(y).copysign(if odd { x } else { 1.0 })
}

fn exact_integer_sqrt(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let n = integer(rt, args[0]).ok().filter(|(n, exact)| *exact && !n.is_negative());
    let (n, _) = n.ok_or_else(|| expected("an exact non-negative integer", args[0]))?;
    let root = n.sqrt();
    let both = [root.clone(), n - &root * &root].map(|part| rt.number_value(part.into()));
    Ok(rt.heap.values(&both))
}

fn exact(rt: &mut Runtime, args: &[Value]) -> Outcome {
    map(rt, args, |number| match number {
        Number::Float(x) if x.fract() == 0.0 && x.abs() < 1e18 => Ok(Number::Int(x as i64)),
        Number::Float(_) => number.into_rational().map(Number::from),
        _ => Ok(number),
    })
}

fn inexact(rt: &mut Runtime, args: &[Value]) -> Outcome {
    map(rt, args, |number| Ok(number.with_exactness(false)))
}

fn radix(args: &[Value]) -> Outcome<u32> {
    match args.get(1).map(|radix| natural(*radix)).transpose()? {
        None => Ok(10),
        Some(radix @ 2..=36) => Ok(radix as u32),
        Some(_) => Err(expected("a radix from 2 to 36", args[1])),
    }
}
