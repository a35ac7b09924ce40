//! R7RS 6.1, 6.3 and 6.4: equivalence, booleans, pairs and lists.

use super::primitive::{MANY, Primitive, chained, function};
use crate::runtime::arguments::natural;
use crate::runtime::equal::{equal, eqv};
use crate::runtime::fault::{error, expected};
use crate::runtime::{Heap, Outcome, Runtime, Tag, Value};

pub(super) static TABLE: &[Primitive] = &[
    function("eq?", 2, 2, |_, a| Ok((a[0] == a[1]).into())),
    function("eqv?", 2, 2, |rt, a| Ok(eqv(&rt.heap, a[0], a[1]).into())),
    function("equal?", 2, 2, |rt, a| Ok(equal(&rt.heap, a[0], a[1]).into())),
    function("not", 1, 1, |_, a| Ok((a[0] == Value::FALSE).into())),
    function("boolean?", 1, 1, |_, a| Ok(matches!(a[0], Value::TRUE | Value::FALSE).into())),
    function("boolean=?", 1, MANY, |_, a| chained(a, boolean, bool::eq)),
    function("pair?", 1, 1, |_, a| Ok(a[0].is(Tag::Pair).into())),
    function("null?", 1, 1, |_, a| Ok((a[0] == Value::NIL).into())),
    function("list?", 1, 1, |rt, a| Ok(length(rt, a[0]).is_some().into())),
    function("cons", 2, 2, |rt, a| Ok(rt.heap.cons(a[0], a[1]))),
    function("set-car!", 2, 2, |rt, a| set_field(rt, a[0], 0, a[1])),
    function("set-cdr!", 2, 2, |rt, a| set_field(rt, a[0], 1, a[1])),
    function("list", 0, MANY, |rt, a| Ok(rt.heap.list(a))),
    function("make-list", 1, 2, |rt, a| {
        let count = natural(a[0])?;
        rt.reserve::<[Value; 2]>(count)?;
        Ok((0..count).fold(Value::NIL, |rest, _| rt.heap.cons(a.get(1).copied().unwrap_or_default(), rest)))
    }),
    function("length", 1, 1, |rt, a| {
        length(rt, a[0]).map(Value::count).ok_or_else(|| expected("a list", a[0]))
    }),
    function("append", 0, MANY, append),
    function("reverse", 1, 1, reverse),
    function("list-tail", 2, 2, |rt, a| tail(rt, a)),
    function("list-ref", 2, 2, |rt, a| Ok(rt.heap.pair(tail(rt, a)?).ok_or_else(|| too_short(a))?[0])),
    function("list-set!", 3, 3, |rt, a| set_field(rt, tail(rt, a)?, 0, a[2])),
    function("list-copy", 1, 1, |rt, a| {
        let mut pairs = rt.pairs(a[0]);
        let items: Vec<Value> = pairs.by_ref().map(|(_, item)| item).collect();
        let end = pairs.rest;
        if end.is(Tag::Pair) {
            Err(expected("a finite list", a[0]))
        } else {
            Ok(rt.heap.dotted_list(&items, end))
        }
    }),
    function("memq", 2, 2, |rt, a| member(rt, a, |_, x, y| x == y)),
    function("memv", 2, 2, |rt, a| member(rt, a, eqv)),
    function("%member", 2, 2, |rt, a| member(rt, a, equal).map_err(|fault| fault.blame("member"))),
    function("assq", 2, 2, |rt, a| association(rt, a, |_, x, y| x == y)),
    function("assv", 2, 2, |rt, a| association(rt, a, eqv)),
    function("%assoc", 2, 2, |rt, a| association(rt, a, equal).map_err(|fault| fault.blame("assoc"))),
    function("car", 1, 1, |rt, a| follow(rt, a[0], b"a")),
    function("cdr", 1, 1, |rt, a| follow(rt, a[0], b"d")),
    function("caar", 1, 1, |rt, a| follow(rt, a[0], b"aa")),
    function("cadr", 1, 1, |rt, a| follow(rt, a[0], b"ad")),
    function("cdar", 1, 1, |rt, a| follow(rt, a[0], b"da")),
    function("cddr", 1, 1, |rt, a| follow(rt, a[0], b"dd")),
    function("caaar", 1, 1, |rt, a| follow(rt, a[0], b"aaa")),
    function("caadr", 1, 1, |rt, a| follow(rt, a[0], b"aad")),
    function("cadar", 1, 1, |rt, a| follow(rt, a[0], b"ada")),
    function("caddr", 1, 1, |rt, a| follow(rt, a[0], b"add")),
    function("cdaar", 1, 1, |rt, a| follow(rt, a[0], b"daa")),
    function("cdadr", 1, 1, |rt, a| follow(rt, a[0], b"dad")),
    function("cddar", 1, 1, |rt, a| follow(rt, a[0], b"dda")),
    function("cdddr", 1, 1, |rt, a| follow(rt, a[0], b"ddd")),
    function("caaaar", 1, 1, |rt, a| follow(rt, a[0], b"aaaa")),
    function("caaadr", 1, 1, |rt, a| follow(rt, a[0], b"aaad")),
    function("caadar", 1, 1, |rt, a| follow(rt, a[0], b"aada")),
    function("caaddr", 1, 1, |rt, a| follow(rt, a[0], b"aadd")),
    function("cadaar", 1, 1, |rt, a| follow(rt, a[0], b"adaa")),
    function("cadadr", 1, 1, |rt, a| follow(rt, a[0], b"adad")),
    function("caddar", 1, 1, |rt, a| follow(rt, a[0], b"adda")),
    function("cadddr", 1, 1, |rt, a| follow(rt, a[0], b"addd")),
    function("cdaaar", 1, 1, |rt, a| follow(rt, a[0], b"daaa")),
    function("cdaadr", 1, 1, |rt, a| follow(rt, a[0], b"daad")),
    function("cdadar", 1, 1, |rt, a| follow(rt, a[0], b"dada")),
    function("cdaddr", 1, 1, |rt, a| follow(rt, a[0], b"dadd")),
    function("cddaar", 1, 1, |rt, a| follow(rt, a[0], b"ddaa")),
    function("cddadr", 1, 1, |rt, a| follow(rt, a[0], b"ddad")),
    function("cdddar", 1, 1, |rt, a| follow(rt, a[0], b"ddda")),
    function("cddddr", 1, 1, |rt, a| follow(rt, a[0], b"dddd")),
];

fn boolean(value: Value) -> Outcome<bool> {
    if matches!(value, Value::TRUE | Value::FALSE) {
        Ok(value.is_true())
    } else {
        Err(expected("a boolean", value))
    }
}

/// `path` is the letters of the procedure's name, which apply from right to left.
#[inline]
fn follow(rt: &Runtime, value: Value, path: &[u8]) -> Outcome {
    path.iter().try_rfold(value, |pair, letter| Ok(rt.pair(pair)?[usize::from(*letter == b'd')]))
}

fn set_field(rt: &mut Runtime, pair: Value, field: usize, value: Value) -> Outcome {
    rt.heap.pair_mut(pair).ok_or_else(|| expected("a pair", pair))?[field] = value;
    Ok(Value::UNSPECIFIED)
}

fn length(rt: &Runtime, list: Value) -> Option<usize> {
    let mut pairs = rt.pairs(list);
    let count = pairs.by_ref().count();
    (pairs.rest == Value::NIL).then_some(count)
}

/// Checks that `list` is one, and that a copy of it would fit.
fn check_room(rt: &Runtime, list: Value) -> Outcome<()> {
    rt.reserve::<[Value; 2]>(length(rt, list).ok_or_else(|| expected("a list", list))?)
}

/// The first pairs of a list are copied as they are met. Only a longer one is checked for a cycle and for room.
const UNCHECKED: usize = 1000;

fn reverse(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let (mut rest, mut reversed, mut count) = (args[0], Value::NIL, 0);
    while let Some([item, others]) = rt.heap.pair(rest) {
        (rest, reversed, count) = (others, rt.heap.cons(item, reversed), count + 1);
        if count == UNCHECKED {
            check_room(rt, args[0])?;
        }
    }
    if rest == Value::NIL { Ok(reversed) } else { Err(expected("a list", args[0])) }
}

fn append(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let Some((last, lists)) = args.split_last() else { return Ok(Value::NIL) };
    lists.iter().try_rfold(*last, |tail, list| {
        let (mut rest, mut copy, mut newest, mut count) = (*list, tail, Value::NIL, 0);
        while let Some([item, others]) = rt.heap.pair(rest) {
            let pair = rt.heap.cons(item, tail);
            *rt.heap.pair_mut(newest).map_or(&mut copy, |[_, cdr]| cdr) = pair;
            (rest, newest, count) = (others, pair, count + 1);
            if count == UNCHECKED {
                check_room(rt, *list)?;
            }
        }
        if rest == Value::NIL { Ok(copy) } else { Err(expected("a list", *list)) }
    })
}

fn too_short(args: &[Value]) -> crate::runtime::Fault {
    error("index out of range for the list:", &[args[1], args[0]])
}

fn tail(rt: &Runtime, args: &[Value]) -> Outcome {
    let (mut pairs, count) = (rt.pairs(args[0]), natural(args[1])?);
    let left = count - pairs.by_ref().take(count).count();
    match pairs.rest {
        rest if left == 0 => Ok(rest),
        rest if rest.is(Tag::Pair) => {
            // The list is circular, so whole turns can be skipped.
            let turn = std::iter::successors(Some(rest), |pair| {
                Some(rt.heap.pair(*pair)?[1]).filter(|next| *next != rest)
            });
            Ok(turn.clone().nth(left % turn.count()).unwrap_or(rest))
        }
        _ => Err(too_short(args)),
    }
}

#[inline]
fn member(rt: &Runtime, args: &[Value], same: impl Fn(&Heap, Value, Value) -> bool) -> Outcome {
    let (key, mut pairs) = (args[0], rt.pairs(args[1]));
    match pairs.find(|(_, item)| key == *item || key.is_pointer() && same(&rt.heap, key, *item)) {
        Some((pair, _)) => Ok(pair),
        None => pairs.finish(args[1]).map(|()| Value::FALSE),
    }
}

#[inline]
fn association(rt: &Runtime, args: &[Value], same: impl Fn(&Heap, Value, Value) -> bool) -> Outcome {
    let (key, mut pairs) = (args[0], rt.pairs(args[1]));
    for (_, entry) in &mut pairs {
        let [candidate, _] = rt.pair(entry)?;
        if key == candidate || key.is_pointer() && same(&rt.heap, key, candidate) {
            return Ok(entry);
        }
    }
    pairs.finish(args[1]).map(|()| Value::FALSE)
}
