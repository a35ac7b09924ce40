//! What the procedures beyond R7RS build on: counting by one, hashing, bits, random numbers and fresh symbols.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, BitXor};

use num_bigint::BigInt;
use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};

use super::numbers::map;
use super::primitive::{MANY, Primitive, function};
use crate::runtime::fault::expected;
use crate::runtime::heap::Object;
use crate::runtime::number::check_size;
use crate::runtime::{Heap, Outcome, Runtime, Tag, Value};
use crate::syntax::datum::Number;

/// How many parts of a key are hashed. The limit also ends a walk round a cycle.
const MAX_HASHED_PARTS: usize = 1000;

pub(super) static TABLE: &[Primitive] = &[
    function("add1", 1, 1, |rt, a| map(rt, a, |n| n.plus(Number::Int(1)))),
    function("sub1", 1, 1, |rt, a| map(rt, a, |n| n.plus(Number::Int(-1)))),
    function("%eqv-hash", 1, 1, |rt, a| Ok(hash(&rt.heap, a[0], Sameness::Eqv, Places::Used))),
    function("%equal-hash", 1, 1, |rt, a| Ok(hash(&rt.heap, a[0], Sameness::Equal, Places::Used))),
    function("%stable-hash", 2, 2, |rt, a| {
        let sameness = if a[1].is_true() { Sameness::Equal } else { Sameness::Eqv };
        Ok(hash(&rt.heap, a[0], sameness, Places::Ignored))
    }),
    function("%random", 2, 2, |rt, a| random(rt, a[0], a[1]).map_err(|fault| fault.blame("random"))),
    function("%and", 0, MANY, |rt, a| fold_bits(rt, a, -1, ("bitwise-and", BitAnd::bitand, BitAnd::bitand))),
    function("%ior", 0, MANY, |rt, a| fold_bits(rt, a, 0, ("bitwise-ior", BitOr::bitor, BitOr::bitor))),
    function("%xor", 0, MANY, |rt, a| fold_bits(rt, a, 0, ("bitwise-xor", BitXor::bitxor, BitXor::bitxor))),
    function("%shift", 2, 2, |rt, a| shift(rt, a[0], a[1]).map_err(|fault| fault.blame("arithmetic-shift"))),
    function("%uninterned", 1, 1, |rt, a| {
        let name = rt.text(a[0])?;
        rt.heap.charge(name.len());
        Ok(rt.symbols.uninterned(&name).into())
    }),
];

fn exact_integer(rt: &Runtime, value: Value) -> Outcome<BigInt> {
    match rt.as_number(value) {
        Some(Number::Int(n)) => Ok(n.into()),
        Some(Number::Big(n)) => Ok(n),
        _ => Err(expected("an exact integer", value)),
    }
}

/// A name, and the operation on small integers and on any.
type BitOperation = (&'static str, fn(i64, i64) -> i64, fn(BigInt, BigInt) -> BigInt);

fn fold_bits(rt: &mut Runtime, values: &[Value], start: i64, (name, small, big): BitOperation) -> Outcome {
    let result = match values.iter().try_fold(start, |bits, value| Some(small(bits, value.as_fixnum()?))) {
        Some(bits) => Number::Int(bits),
        None => (values
            .iter()
            .try_fold(BigInt::from(start), |bits, value| Ok(big(bits, exact_integer(rt, *value)?))))
        .map_err(|fault: crate::runtime::Fault| fault.blame(name))?
        .into(),
    };
    Ok(rt.number_value(result))
}

fn shift(rt: &mut Runtime, value: Value, places: Value) -> Outcome {
    let places = places.as_fixnum().ok_or_else(|| expected("a small exact integer", places))?;
    let result = match (value.as_fixnum(), places) {
        (Some(n), ..=0) | (Some(n @ 0), _) => Number::Int(n >> places.unsigned_abs().min(63)),
        (Some(n), ..63) if n << places >> places == n => Number::Int(n << places),
        (_, ..=0) => (exact_integer(rt, value)? >> places.unsigned_abs()).into(),
        _ => {
            let n = exact_integer(rt, value)?;
            check_size(n.bits() + places as u64)?;
            (n << places).into()
        }
    };
    Ok(rt.number_value(result))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sameness {
    Eqv,
    Equal,
}

/// Whether an object's place in the heap, which differs between strategies, may stand for it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Places {
    Used,
    Ignored,
}

fn hash(heap: &Heap, key: Value, sameness: Sameness, places: Places) -> Value {
    let (mut hasher, by_content) = (FxHasher::default(), sameness == Sameness::Equal);
    let mut parts: SmallVec<[Value; 16]> = smallvec![key];
    let mut next = 0;
    while let Some(&part) = parts.get(next) {
        next += 1;
        let pair = heap.pair(part);
        let inner = pair.as_ref().map(|pair| &pair[..]).or_else(|| heap.fields(Tag::Vector, part));
        match (inner, heap.object(part)) {
            (Some(inner), _) if by_content => {
                inner.len().hash(&mut hasher);
                parts.extend(inner.iter().copied().take(MAX_HASHED_PARTS - parts.len()));
            }
            (_, Some(Object::String(chars))) if by_content => chars.hash(&mut hasher),
            (_, Some(Object::Bytevector(bytes))) if by_content => bytes.hash(&mut hasher),
            (_, Some(Object::Big(n))) => n.hash(&mut hasher),
            (_, Some(Object::Ratio(q))) => (q.numer(), q.denom()).hash(&mut hasher),
            (_, Some(Object::Float(x))) => x.to_bits().hash(&mut hasher),
            _ if part.is_pointer() && places == Places::Ignored => {}
            _ => part.hash(&mut hasher),
        }
    }
    Value::count(mix(hasher.finish()) as u32 as usize)
}

/// The output function of SplitMix64 (Steele, Lea and Flood).
fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// `state` is a list of how many words were drawn. The sequence is the same in every run and every build.
fn random(rt: &mut Runtime, limit: Value, state: Value) -> Outcome {
    let number = rt.as_number(limit).filter(|n| n.sign() == Some(Ordering::Greater));
    let number = number.ok_or_else(|| expected("a positive number", limit))?;
    let [drawn, _] = rt.heap.pair_mut(state).ok_or_else(|| expected("a pair", state))?;
    let mut draw = || {
        let count = drawn.as_fixnum().unwrap_or_default() + 1;
        *drawn = Value::fixnum(count).unwrap_or_default();
        mix((count as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    };
    let result = match number {
        Number::Int(n) => Number::Int(((u128::from(draw()) * n as u128) >> 64) as i64),
        Number::Big(n) => {
            let bytes: Vec<u8> = (0..n.bits() / 64 + 2).flat_map(|_| draw().to_le_bytes()).collect();
            (BigInt::from_bytes_le(num_bigint::Sign::Plus, &bytes) % n).into()
        }
        _ => Number::Float((draw() >> 11) as f64 / (1u64 << 53) as f64 * number.to_f64()),
    };
    Ok(rt.number_value(result))
}
