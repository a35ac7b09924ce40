//! Fast paths for the commonest primitives. One that returns `None` has done nothing, and leaves the case to
//! the primitive itself: big numbers, mixed types and every error.

use std::ops::{Add, Mul, Sub};

use super::code::Site;
use super::store::{Shared, Step};
use crate::runtime::heap::Object;
use crate::runtime::{Heap, Tag, Value, eqv};

pub(super) type UnaryOp = fn(&mut Shared, Value, &Site) -> Step<Value>;
pub(super) type BinaryOp = fn(&mut Shared, Value, Value, &Site) -> Step<Value>;

/// Matches a name against fast paths, and joins the one found to its primitive.
macro_rules! operators {
    ($name:expr, $($key:literal => |$heap:pat_param, $($operand:ident),+| $fast:expr,)*) => {
        Some(match $name {
            $($key => |shared, $($operand),+, site| {
                #[inline(always)]
                fn fast($heap: &mut Heap, $($operand: Value),+) -> Option<Value> {
                    $fast
                }
                fast(&mut shared.runtime.heap, $($operand),+).map_or_else(|| shared.declined([$($operand),+], site), Ok)
            },)*
            _ => return None,
        })
    };
}

pub(super) fn unary(name: &str) -> Option<UnaryOp> {
    operators! { name,
        "car" => |heap, x| car(heap, x),
        "cdr" => |heap, x| cdr(heap, x),
        "caar" => |heap, x| car(heap, car(heap, x)?),
        "cadr" => |heap, x| car(heap, cdr(heap, x)?),
        "cdar" => |heap, x| cdr(heap, car(heap, x)?),
        "cddr" => |heap, x| cdr(heap, cdr(heap, x)?),
        "caddr" => |heap, x| car(heap, cdr(heap, cdr(heap, x)?)?),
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
        "sqrt" => |_, x| Value::flonum(x.as_flonum().filter(|x| *x >= 0.0)?.sqrt()),
        "zero?" => |_, x| Some((x.as_fixnum()? == 0).into()),
        "even?" => |_, x| Some((x.as_fixnum()? & 1 == 0).into()),
        "odd?" => |_, x| Some((x.as_fixnum()? & 1 == 1).into()),
        "vector-length" => |heap, x| Some(Value::count(heap.fields(Tag::Vector, x)?.len())),
    }
}

pub(super) fn binary(name: &str) -> Option<BinaryOp> {
    operators! { name,
        "+" => |_, x, y| arithmetic(x, y, Value::fixnum_sum, f64::add),
        "-" => |_, x, y| arithmetic(x, y, Value::fixnum_difference, f64::sub),
        "*" => |_, x, y| arithmetic(x, y, Value::fixnum_product, f64::mul),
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
        "list" => |heap, x, y| Some(heap.list(&[x, y])),
        "set-car!" => |heap, x, y| set_field(heap, x, 0, y),
        "set-cdr!" => |heap, x, y| set_field(heap, x, 1, y),
        "vector-ref" => |heap, x, y| heap.fields(Tag::Vector, x)?.get(index(y)?).copied(),
        "string-ref" => |heap, x, y| match heap.object(x)? {
            Object::String(chars) => chars.get(index(y)?).map(|c| (*c).into()),
            _ => None,
        },
    }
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
    exact: impl Fn(Value, Value) -> Option<Value>,
    inexact: impl Fn(f64, f64) -> f64,
) -> Option<Value> {
    exact(x, y).or_else(|| Value::flonum(inexact(x.as_flonum()?, y.as_flonum()?)))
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
        None => inexact(&x.as_flonum()?, &y.as_flonum()?).into(),
    })
}
