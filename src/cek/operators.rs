//! Fast paths for the commonest primitives. One that returns `None` has done nothing, and leaves the case to
//! the primitive itself: big numbers, mixed types and every error.

use std::ops::{Add, Mul, Sub};

use crate::runtime::heap::Object;
use crate::runtime::{Heap, Tag, Value, eqv};

pub(super) type UnaryOp = fn(&mut Heap, Value) -> Option<Value>;
pub(super) type BinaryOp = fn(&mut Heap, Value, Value) -> Option<Value>;

pub(super) fn unary(name: &str) -> Option<UnaryOp> {
    Some(match name {
        "car" => |heap, x| car(heap, x),
        "cdr" => |heap, x| cdr(heap, x),
        "caar" => |heap, x| car(heap, car(heap, x)?),
        "cadr" => |heap, x| car(heap, cdr(heap, x)?),
        "cdar" => |heap, x| cdr(heap, car(heap, x)?),
        "cddr" => |heap, x| cdr(heap, cdr(heap, x)?),
        "caddr" => |heap, x| car(heap, cdr(heap, cdr(heap, x)?)?),
        "list" => |heap, x| Some(heap.cons(x, Value::NIL)),
        "not" => |_, x| Some((x == Value::FALSE).into()),
        "null?" => |_, x| Some((x == Value::NIL).into()),
        "pair?" => |_, x| Some(x.is(Tag::Pair).into()),
        "symbol?" => |_, x| Some(x.is(Tag::Symbol).into()),
        "vector?" => |_, x| Some(x.is(Tag::Vector).into()),
        "procedure?" => |_, x| Some(x.is_procedure().into()),
        "zero?" => |_, x| Some((x.as_fixnum()? == 0).into()),
        "even?" => |_, x| Some((x.as_fixnum()? & 1 == 0).into()),
        "odd?" => |_, x| Some((x.as_fixnum()? & 1 == 1).into()),
        "vector-length" => |heap, x| Some(Value::count(heap.fields(Tag::Vector, x)?.len())),
        _ => return None,
    })
}

pub(super) fn binary(name: &str) -> Option<BinaryOp> {
    Some(match name {
        "+" => |_, x, y| arithmetic(x, y, i64::checked_add, f64::add),
        "-" => |_, x, y| arithmetic(x, y, i64::checked_sub, f64::sub),
        "*" => |_, x, y| arithmetic(x, y, i64::checked_mul, f64::mul),
        "/" => |_, x, y| Value::flonum(x.as_flonum()? / y.as_flonum()?),
        "=" => |_, x, y| comparison(x, y, i64::eq, f64::eq),
        "<" => |_, x, y| comparison(x, y, i64::lt, f64::lt),
        ">" => |_, x, y| comparison(x, y, i64::gt, f64::gt),
        "<=" => |_, x, y| comparison(x, y, i64::le, f64::le),
        ">=" => |_, x, y| comparison(x, y, i64::ge, f64::ge),
        "quotient" => |_, x, y| Value::fixnum(x.as_fixnum()?.checked_div(y.as_fixnum()?)?),
        "remainder" => |_, x, y| Value::fixnum(x.as_fixnum()?.checked_rem(y.as_fixnum()?)?),
        "modulo" => |_, x, y| Value::fixnum(x.as_fixnum()?.rem_euclid(y.as_fixnum().filter(|y| *y > 0)?)),
        "eq?" => |_, x, y| Some((x == y).into()),
        "eqv?" => |heap, x, y| Some((x == y || x.is(Tag::Object) && eqv(heap, x, y)).into()),
        "equal?" => |_, x, y| (x == y || !x.is_pointer()).then_some((x == y).into()),
        "char=?" => |_, x, y| Some((x.index(Tag::Char)? == y.index(Tag::Char)?).into()),
        "cons" => |heap, x, y| Some(heap.cons(x, y)),
        "set-car!" => |heap, x, y| set_field(heap, x, 0, y),
        "set-cdr!" => |heap, x, y| set_field(heap, x, 1, y),
        "vector-ref" => |heap, x, y| heap.fields(Tag::Vector, x)?.get(index(y)?).copied(),
        "string-ref" => |heap, x, y| match heap.object(x)? {
            Object::String(chars) => chars.get(index(y)?).map(|c| (*c).into()),
            _ => None,
        },
        _ => return None,
    })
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

#[inline(always)]
fn arithmetic(
    x: Value,
    y: Value,
    exact: impl Fn(i64, i64) -> Option<i64>,
    inexact: impl Fn(f64, f64) -> f64,
) -> Option<Value> {
    match (x.as_fixnum(), y.as_fixnum()) {
        (Some(x), Some(y)) => Value::fixnum(exact(x, y)?),
        _ => Value::flonum(inexact(x.as_flonum()?, y.as_flonum()?)),
    }
}

#[inline(always)]
fn comparison(
    x: Value,
    y: Value,
    exact: impl Fn(&i64, &i64) -> bool,
    inexact: impl Fn(&f64, &f64) -> bool,
) -> Option<Value> {
    Some(match (x.as_fixnum(), y.as_fixnum()) {
        (Some(x), Some(y)) => exact(&x, &y).into(),
        _ => inexact(&x.as_flonum()?, &y.as_flonum()?).into(),
    })
}
