//! R7RS 6.7 to 6.9: what strings, vectors and bytevectors have in common.

use super::primitive::{MANY, Primitive, function};
use crate::runtime::arguments::{byte, character, index, natural, range, utf8};
use crate::runtime::fault::{error, expected};
use crate::runtime::heap::{Fields, Object, inline_copy};
use crate::runtime::state::chars_of;
use crate::runtime::{Heap, Outcome, Runtime, Tag, Value};

pub(super) static TABLE: &[Primitive] = &[
    function("vector?", 1, 1, is::<Value>),
    function("vector", 0, MANY, |rt, a| Ok(rt.heap.new_fields(Tag::Vector, inline_copy(a)))),
    function("make-vector", 1, 2, make::<Value>),
    function("vector-length", 1, 1, length::<Value>),
    function("vector-ref", 2, 2, get::<Value>),
    function("vector-set!", 3, 3, set::<Value>),
    function("vector-copy", 1, 3, copy::<Value>),
    function("vector-copy!", 3, 5, copy_into::<Value>),
    function("vector-append", 0, MANY, append::<Value>),
    function("vector-fill!", 2, 4, fill::<Value>),
    function("vector->list", 1, 3, to_list::<Value>),
    function("list->vector", 1, 1, |rt, a| of::<Value>(rt, &rt.list_items(a[0])?)),
    function("vector->string", 1, 3, convert::<Value, char>),
    function("string->vector", 1, 3, convert::<char, Value>),
    function("string?", 1, 1, is::<char>),
    function("string", 0, MANY, of::<char>),
    function("make-string", 1, 2, make::<char>),
    function("string-length", 1, 1, length::<char>),
    function("string-ref", 2, 2, get::<char>),
    function("string-set!", 3, 3, set::<char>),
    function("substring", 2, 3, copy::<char>),
    function("string-copy", 1, 3, copy::<char>),
    function("string-copy!", 3, 5, copy_into::<char>),
    function("string-append", 0, MANY, append::<char>),
    function("string-fill!", 2, 4, fill::<char>),
    function("string->list", 1, 3, to_list::<char>),
    function("list->string", 1, 1, |rt, a| of::<char>(rt, &rt.list_items(a[0])?)),
    function("bytevector?", 1, 1, is::<u8>),
    function("bytevector", 0, MANY, of::<u8>),
    function("make-bytevector", 1, 2, make::<u8>),
    function("bytevector-length", 1, 1, length::<u8>),
    function("bytevector-u8-ref", 2, 2, get::<u8>),
    function("bytevector-u8-set!", 3, 3, set::<u8>),
    function("bytevector-copy", 1, 3, copy::<u8>),
    function("bytevector-copy!", 3, 5, copy_into::<u8>),
    function("bytevector-append", 0, MANY, append::<u8>),
    function("utf8->string", 1, 3, |rt, a| {
        let text = str::from_utf8(part::<u8>(rt, a[0], &a[1..])?).map_err(|_| expected("UTF-8", a[0]))?;
        let chars = chars_of(text);
        Ok(char::sequence(&mut rt.heap, chars))
    }),
    function("string->utf8", 1, 3, |rt, a| {
        let text = utf8(part(rt, a[0], &a[1..])?);
        Ok(u8::sequence(&mut rt.heap, text.into_bytes()))
    }),
];

/// What one kind of sequence holds.
pub(super) trait Element: Copy {
    const SEQUENCE: &str;
    /// What a new sequence holds if the program does not say.
    const BLANK: Self;

    fn from_value(value: Value) -> Outcome<Self>;
    fn value(self) -> Value;
    fn sequence(heap: &mut Heap, items: Vec<Self>) -> Value;
    fn items(heap: &Heap, sequence: Value) -> Option<&[Self]>;
    fn items_mut(heap: &mut Heap, sequence: Value) -> Option<&mut [Self]>;
}

impl Element for Value {
    const SEQUENCE: &str = "a vector";
    const BLANK: Self = Self::UNSPECIFIED;

    fn from_value(value: Value) -> Outcome {
        Ok(value)
    }

    fn value(self) -> Value {
        self
    }

    fn sequence(heap: &mut Heap, items: Vec<Self>) -> Value {
        heap.new_fields(Tag::Vector, Fields::from_vec(items))
    }

    fn items(heap: &Heap, sequence: Value) -> Option<&[Self]> {
        heap.fields(Tag::Vector, sequence)
    }

    fn items_mut(heap: &mut Heap, sequence: Value) -> Option<&mut [Self]> {
        heap.fields_mut(Tag::Vector, sequence)
    }
}

macro_rules! object_element {
    ($element:ty, $variant:ident, $sequence:literal, $blank:literal, $from_value:ident, $value:expr) => {
        impl Element for $element {
            const SEQUENCE: &str = $sequence;
            const BLANK: Self = $blank;

            fn from_value(value: Value) -> Outcome<Self> {
                $from_value(value)
            }

            fn value(self) -> Value {
                $value(self.into())
            }

            fn sequence(heap: &mut Heap, items: Vec<Self>) -> Value {
                heap.new_object(Object::$variant(items))
            }

            fn items(heap: &Heap, sequence: Value) -> Option<&[Self]> {
                if let Object::$variant(items) = heap.object(sequence)? { Some(items) } else { None }
            }

            fn items_mut(heap: &mut Heap, sequence: Value) -> Option<&mut [Self]> {
                if let Object::$variant(items) = heap.object_mut(sequence)? { Some(items) } else { None }
            }
        }
    };
}

object_element!(char, String, "a string", ' ', character, std::convert::identity);
object_element!(u8, Bytevector, "a bytevector", 0, byte, Value::count);

#[inline]
fn items<T: Element>(rt: &Runtime, sequence: Value) -> Outcome<&[T]> {
    T::items(&rt.heap, sequence).ok_or_else(|| expected(T::SEQUENCE, sequence))
}

#[inline]
fn items_mut<T: Element>(rt: &mut Runtime, sequence: Value) -> Outcome<&mut [T]> {
    T::items_mut(&mut rt.heap, sequence).ok_or_else(|| expected(T::SEQUENCE, sequence))
}

/// The items between the optional `bounds`.
pub(super) fn part<'r, T: Element>(rt: &'r Runtime, sequence: Value, bounds: &[Value]) -> Outcome<&'r [T]> {
    items(rt, sequence).and_then(|items| Ok(&items[range(bounds, items.len())?]))
}

pub(super) fn part_mut<'r, T: Element>(
    rt: &'r mut Runtime,
    sequence: Value,
    bounds: &[Value],
) -> Outcome<&'r mut [T]> {
    let items = items_mut(rt, sequence)?;
    range(bounds, items.len()).map(|range| &mut items[range])
}

fn is<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    Ok(T::items(&rt.heap, args[0]).is_some().into())
}

fn converted<From: Element, To: Element>(items: &[From]) -> Outcome<Vec<To>> {
    let mut result = Vec::with_capacity(items.len());
    for item in items {
        result.push(To::from_value(item.value())?);
    }
    Ok(result)
}

fn of<T: Element>(rt: &mut Runtime, values: &[Value]) -> Outcome {
    Ok(T::sequence(&mut rt.heap, converted(values)?))
}

fn make<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let (count, item) = (natural(args[0])?, args.get(1).map_or(Ok(T::BLANK), |fill| T::from_value(*fill))?);
    rt.reserve::<T>(count)?;
    Ok(T::sequence(&mut rt.heap, vec![item; count]))
}

fn length<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    Ok(Value::count(items::<T>(rt, args[0])?.len()))
}

fn get<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    items::<T>(rt, args[0]).and_then(|items| Ok(items[index(args[1], items.len())?].value()))
}

fn set<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let items = items_mut::<T>(rt, args[0])?;
    items[index(args[1], items.len())?] = T::from_value(args[2])?;
    Ok(Value::UNSPECIFIED)
}

fn convert<From: Element, To: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let items = part::<From>(rt, args[0], &args[1..])?;
    rt.reserve::<To>(items.len())?;
    converted(items).map(|items| To::sequence(&mut rt.heap, items))
}

fn copy<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let items = part::<T>(rt, args[0], &args[1..])?;
    rt.reserve::<T>(items.len())?;
    let items = items.to_vec();
    Ok(T::sequence(&mut rt.heap, items))
}

fn copy_into<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    // A copy first, since the two may overlap.
    let source = part::<T>(rt, args[2], &args[3..])?.to_vec();
    let target = part_mut::<T>(rt, args[0], &args[1..2])?.get_mut(..source.len());
    target
        .ok_or_else(|| error(format!("no room for {} elements at index", source.len()), &args[1..2]))?
        .copy_from_slice(&source);
    Ok(Value::UNSPECIFIED)
}

fn append<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let parts = args.iter().map(|arg| items(rt, *arg)).collect::<Outcome<smallvec::SmallVec<[&[T]; 8]>>>()?;
    rt.reserve::<T>(parts.iter().map(|part| part.len()).sum())?;
    let joined = parts.concat();
    drop(parts);
    Ok(T::sequence(&mut rt.heap, joined))
}

fn fill<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    part_mut(rt, args[0], &args[2..])?.fill(T::from_value(args[1])?);
    Ok(Value::UNSPECIFIED)
}

fn to_list<T: Element>(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let items = part::<T>(rt, args[0], &args[1..])?;
    rt.reserve::<[Value; 2]>(items.len())?;
    converted(items).map(|items| rt.heap.list(&items))
}
