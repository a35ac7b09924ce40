//! `(scheme inexact)`

use num_rational::BigRational;

use super::numbers::{NO_COMPLEX, fold, ln, map};
use super::primitive::{Primitive, function};
use crate::runtime::fault::error;
use crate::runtime::{Outcome, Runtime, Value};
use crate::syntax::datum::Number;

pub(super) static TABLE: &[Primitive] = &[
    function("finite?", 1, 1, |rt, a| is_float(rt, a, |x| !x.is_finite()).map(|not| (!not).into())),
    function("infinite?", 1, 1, |rt, a| is_float(rt, a, f64::is_infinite).map(Value::from)),
    function("nan?", 1, 1, |rt, a| is_float(rt, a, f64::is_nan).map(Value::from)),
    function("exp", 1, 1, |rt, a| map(rt, a, |n| Ok(exact_at(0, 1, &n, f64::exp)))),
    function("sin", 1, 1, |rt, a| map(rt, a, |n| Ok(exact_at(0, 0, &n, f64::sin)))),
    function("cos", 1, 1, |rt, a| map(rt, a, |n| Ok(exact_at(0, 1, &n, f64::cos)))),
    function("tan", 1, 1, |rt, a| map(rt, a, |n| Ok(exact_at(0, 0, &n, f64::tan)))),
    function("asin", 1, 1, |rt, a| map(rt, a, |n| real(&n, exact_at(0, 0, &n, f64::asin)))),
    function("acos", 1, 1, |rt, a| map(rt, a, |n| real(&n, exact_at(1, 0, &n, f64::acos)))),
    function("atan", 1, 2, |rt, a| match a {
        [_] => map(rt, a, |n| Ok(exact_at(0, 0, &n, f64::atan))),
        _ => fold(rt, a, |y, x| Ok(Number::Float(y.to_f64().atan2(x.to_f64())))),
    }),
    function("log", 1, 2, |rt, a| match a {
        [_] => map(rt, a, logarithm),
        _ => fold(rt, a, |n, base| Ok(Number::Float(logarithm(n)?.to_f64() / logarithm(base)?.to_f64()))),
    }),
    function("sqrt", 1, 1, |rt, a| map(rt, a, square_root)),
];

fn is_float(rt: &Runtime, args: &[Value], test: fn(f64) -> bool) -> Outcome<bool> {
    Ok(matches!(rt.number(args[0])?, Number::Float(x) if test(x)))
}

/// `f` of `number`, which is exactly `result` at exactly `point`.
fn exact_at(point: i64, result: i64, number: &Number, f: fn(f64) -> f64) -> Number {
    if *number == Number::Int(point) { Number::Int(result) } else { Number::Float(f(number.to_f64())) }
}

/// A NaN that did not come from a NaN stands for a complex result.
fn real(argument: &Number, result: Number) -> Outcome<Number> {
    if result.sign().is_none() && argument.sign().is_some() {
        Err(error(NO_COMPLEX, &[]))
    } else {
        Ok(result)
    }
}

fn logarithm(number: Number) -> Outcome<Number> {
    real(&number, Number::Float(ln(&number)))
}

fn square_root(number: Number) -> Outcome<Number> {
    let approximate = real(&number, Number::Float(number.to_f64().sqrt()))?;
    match number {
        Number::Float(_) => Ok(approximate),
        Number::Int(n) => Ok(if n.isqrt().pow(2) == n { Number::Int(n.isqrt()) } else { approximate }),
        _ if number.sign().is_some_and(std::cmp::Ordering::is_lt) => Err(error(NO_COMPLEX, &[])),
        _ => {
            let in_range = number.to_f64().is_normal();
            let q = number.into_rational()?;
            let (above, below) = (q.numer().sqrt(), q.denom().sqrt());
            Ok(if above.pow(2) == *q.numer() && below.pow(2) == *q.denom() {
                BigRational::new_raw(above, below).into()
            } else if in_range {
                approximate
            } else {
                // The product is so large that its integer root has all the digits of a float.
                let root = BigRational::new_raw((q.numer() * q.denom()).sqrt(), q.denom().clone());
                Number::from(root).with_exactness(false)
            })
        }
    }
}
