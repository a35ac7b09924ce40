//! Fast paths for the commonest primitives. One that returns `None` has done nothing, and leaves the case to
//! the primitive itself: big numbers, mixed types and every error.

use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;

use super::shared::{Shared, Step};
use super::site::Site;
use crate::runtime::heap::Object;
use crate::runtime::{Heap, Tag, Value, eqv};

pub(super) type UnaryOp = fn(&mut Shared, Value, &Site) -> Step<Value>;
pub(super) type BinaryOp = fn(&mut Shared, Value, Value, &Site) -> Step<Value>;

/// Matches a name against fast paths, and joins the one found to its primitive, which `$general` calls.
macro_rules! operators {
    ($name:expr, $general:path, $($key:literal => |$heap:pat_param, $($operand:ident),+| $fast:expr,)*) => {
        match $name {
            $($key => |shared, $($operand),+, site| {
                #[inline(always)]
                fn fast($heap: &mut Heap, $($operand: Value),+) -> Option<Value> {
                    $fast
                }
                fast(&mut shared.runtime.heap, $($operand),+).map_or_else(|| $general(shared, $($operand),+, site), Ok)
            },)*
            _ => $general,
        }
    };
}

pub(super) fn unary(name: &str) -> UnaryOp {
    operators! { name, Shared::call_unary,
        "caar" => |heap, x| car(heap, car(heap, x)?),
        "cadr" => |heap, x| car(heap, cdr(heap, x)?),
        "cdar" => |heap, x| cdr(heap, car(heap, x)?),
        "cddr" => |heap, x| cdr(heap, cdr(heap, x)?),
        "caddr" => |heap, x| car(heap, cdr(heap, cdr(heap, x)?)?),
        "cdddr" => |heap, x| cdr(heap, cdr(heap, cdr(heap, x)?)?),
        "cadar" => |heap, x| car(heap, cdr(heap, car(heap, x)?)?),
        "caadr" => |heap, x| car(heap, car(heap, cdr(heap, x)?)?),
        "cadddr" => |heap, x| car(heap, cdr(heap, cdr(heap, cdr(heap, x)?)?)?),
        "list" => |heap, x| Some(heap.cons(x, Value::NIL)),
        "%delay" => |heap, x| Some(heap.new_thunk(x)),
        "not" => |_, x| Some((x == Value::FALSE).into()),
        "null?" => |_, x| Some((x == Value::NIL).into()),
        "pair?" => |_, x| Some(x.is(Tag::Pair).into()),
        "symbol?" => |_, x| Some(x.is(Tag::Symbol).into()),
        "vector?" => |_, x| Some(x.is(Tag::Vector).into()),
        "procedure?" => |_, x| Some(x.is_procedure().into()),
        "number?" => |_, x| (!x.is(Tag::Object)).then(|| (x.as_fixnum().is_some() || x.as_flonum().is_some()).into()),
        "integer?" => |_, x| x.as_fixnum().map(|_| Value::TRUE),
        "-" => |heap, x| Value::count(0).fixnum_difference(x).or_else(|| Some(heap.float(-x.as_flonum()?))),
        "abs" => |_, x| x.as_fixnum().map_or_else(|| Value::flonum(x.as_flonum()?.abs()), |n| Value::fixnum(n.abs())),
        "inexact" => |heap, x| Some(heap.float(float(heap, x)?)),
        "exact->inexact" => |heap, x| Some(heap.float(float(heap, x)?)),
        "sin" => |heap, x| Some(heap.float(x.as_flonum()?.sin())),
        "cos" => |heap, x| Some(heap.float(x.as_flonum()?.cos())),
        "char->integer" => |_, x| Some(Value::count(x.index(Tag::Char)? as usize)),
        "string-length" => |heap, x| Some(Value::count(chars(heap, x)?.len())),
        "sqrt" => |_, x| Value::flonum(x.as_flonum().filter(|x| *x >= 0.0)?.sqrt()),
        "zero?" => |_, x| Some((x.as_fixnum()? == 0).into()),
        "even?" => |_, x| Some((x.as_fixnum()? & 1 == 0).into()),
        "odd?" => |_, x| Some((x.as_fixnum()? & 1 == 1).into()),
        "vector-length" => |heap, x| Some(Value::count(heap.fields(Tag::Vector, x)?.len())),
    }
}

pub(super) fn binary(name: &str) -> BinaryOp {
    match name {
        "+" => plus,
        "-" => minus,
        "*" => times,
        "cons" => cons,
        "vector-ref" => vector_ref,
        _ => other_binary(name),
    }
}

fn other_binary(name: &str) -> BinaryOp {
    operators! { name, Shared::call_binary,
        "/" => |heap, x, y| floats(heap, x, y).map(|(x, y)| heap.float(x / y)),
        "=" => |_, x, y| comparison(x, y, i64::eq, f64::eq),
        "<" => |_, x, y| comparison(x, y, i64::lt, f64::lt),
        ">" => |_, x, y| comparison(x, y, i64::gt, f64::gt),
        "<=" => |_, x, y| comparison(x, y, i64::le, f64::le),
        ">=" => |_, x, y| comparison(x, y, i64::ge, f64::ge),
        "max" => |_, x, y| x.fixnum_words(y).map(|(a, b)| if a > b { x } else { y }),
        "min" => |_, x, y| x.fixnum_words(y).map(|(a, b)| if a < b { x } else { y }),
        "quotient" => |heap, x, y| division(heap, x, y, i64::checked_div, |x, y| x / y),
        "remainder" => |heap, x, y| division(heap, x, y, i64::checked_rem, |x, y| x % y),
        "modulo" => |_, x, y| Value::fixnum(x.as_fixnum()?.rem_euclid(y.as_fixnum().filter(|y| *y > 0)?)),
        "eq?" => |_, x, y| Some((x == y).into()),
        "eqv?" => |heap, x, y| Some((x == y || x.is(Tag::Object) && eqv(heap, x, y)).into()),
        "equal?" => |_, x, y| (x == y || !x.is_pointer()).then_some((x == y).into()),
        "char=?" => |_, x, y| Some((x.index(Tag::Char)? == y.index(Tag::Char)?).into()),
        "list" => |heap, x, y| Some(heap.list(&[x, y])),
        "set-car!" => |heap, x, y| set_field(heap, x, 0, y),
        "set-cdr!" => |heap, x, y| set_field(heap, x, 1, y),
        "string-ref" => |heap, x, y| Some((*chars(heap, x)?.get(index(y)?)?).into()),
        "%record?" => |heap, x, y| Some((heap.fields(Tag::Record, x).and_then(<[Value]>::first) == Some(&y)).into()),
    }
}

/// Defines an arithmetic operator whose fixnum case is compiled into its caller.
macro_rules! arithmetic {
    ($name:ident, $exact:path, $inexact:path) => {
        #[inline(always)]
        pub(super) fn $name(shared: &mut Shared, x: Value, y: Value, site: &Site) -> Step<Value> {
            #[inline(never)]
            fn inexact(shared: &mut Shared, x: Value, y: Value, site: &Site) -> Step<Value> {
                match x.as_flonum().zip(y.as_flonum()).and_then(|(x, y)| Value::flonum($inexact(x, y))) {
                    Some(value) => Ok(value),
                    None => mixed(shared, x, y, site, $inexact),
                }
            }
            $exact(x, y).map_or_else(|| inexact(shared, x, y, site), Ok)
        }
    };
}

arithmetic!(plus, Value::fixnum_sum, f64::add);
arithmetic!(minus, Value::fixnum_difference, f64::sub);
arithmetic!(times, Value::fixnum_product, f64::mul);

#[inline(never)]
fn mixed(shared: &mut Shared, x: Value, y: Value, site: &Site, op: impl Fn(f64, f64) -> f64) -> Step<Value> {
    match floats(&shared.runtime.heap, x, y) {
        Some((x, y)) => Ok(shared.runtime.heap.float(op(x, y))),
        None => shared.call_binary(x, y, site),
    }
}

#[inline(always)]
pub(super) fn cons(shared: &mut Shared, x: Value, y: Value, _: &Site) -> Step<Value> {
    Ok(shared.runtime.heap.cons(x, y))
}

#[inline(always)]
pub(super) fn vector_ref(shared: &mut Shared, x: Value, y: Value, site: &Site) -> Step<Value> {
    let element = shared.runtime.heap.fields(Tag::Vector, x).zip(index(y)).and_then(|(all, i)| all.get(i));
    element.copied().map_or_else(|| shared.call_binary(x, y, site), Ok)
}

/// A test of one operand's sign, standing in for a comparison with zero.
pub(super) fn on_left(shared: &mut Shared, x: Value, _: Value, site: &Site) -> Step<Value> {
    shared.call_unary(x, site)
}

/// Whether `(op a b c)` is `(op (op a b) c)`.
pub(super) fn folds_left(name: &str) -> bool {
    matches!(name, "+" | "-" | "*")
}

#[inline(always)]
fn car(heap: &Heap, pair: Value) -> Option<Value> {
    Some(heap.pair(pair)?[0])
}

#[inline(always)]
fn cdr(heap: &Heap, pair: Value) -> Option<Value> {
    Some(heap.pair(pair)?[1])
}

#[inline(always)]
fn set_field(heap: &mut Heap, pair: Value, field: usize, value: Value) -> Option<Value> {
    heap.pair_mut(pair)?[field] = value;
    Some(Value::UNSPECIFIED)
}

#[inline(always)]
fn index(value: Value) -> Option<usize> {
    value.as_fixnum()?.try_into().ok()
}

/// A division by a fixnum.
#[inline(always)]
fn division(
    heap: &mut Heap,
    x: Value,
    y: Value,
    small: impl Fn(i64, i64) -> Option<i64>,
    big: fn(&BigInt, i64) -> BigInt,
) -> Option<Value> {
    #[inline(never)]
    fn of_big(heap: &mut Heap, x: Value, y: i64, big: fn(&BigInt, i64) -> BigInt) -> Option<Value> {
        let Object::Big(x) = heap.object(x).filter(|_| y != 0)? else { return None };
        let n = big(x, y);
        Some(
            i64::try_from(&n).ok().and_then(Value::fixnum).unwrap_or_else(|| heap.new_object(Object::Big(n))),
        )
    }
    let y = y.as_fixnum()?;
    x.as_fixnum().map_or_else(|| of_big(heap, x, y, big), |x| Value::fixnum(small(x, y)?))
}

#[inline(always)]
fn chars(heap: &Heap, string: Value) -> Option<&[char]> {
    if let Object::String(chars) = heap.object(string)? { Some(chars) } else { None }
}

#[inline(always)]
fn float(heap: &Heap, x: Value) -> Option<f64> {
    heap.as_float(x).or_else(|| Some(x.as_fixnum()? as f64))
}

/// Two operands of which one is a float. An exact zero has rules of its own.
#[inline(always)]
fn floats(heap: &Heap, x: Value, y: Value) -> Option<(f64, f64)> {
    let inexact = x.fixnum_words(y).is_none() && x != Value::count(0) && y != Value::count(0);
    inexact.then(|| float(heap, x).zip(float(heap, y)))?
}

#[inline(always)]
fn comparison(
    x: Value,
    y: Value,
    exact: impl Fn(&i64, &i64) -> bool,
    inexact: impl Fn(&f64, &f64) -> bool,
) -> Option<Value> {
    Some(match x.fixnum_words(y) {
        Some((x, y)) => exact(&x, &y).into(),
        None => inexact(&exact_float(x)?, &exact_float(y)?).into(),
    })
}

/// A flonum, or a fixnum that is small enough to become one without rounding.
#[inline(always)]
fn exact_float(x: Value) -> Option<f64> {
    x.as_flonum().or_else(|| Some(i32::try_from(x.as_fixnum()?).ok()?.into()))
}
