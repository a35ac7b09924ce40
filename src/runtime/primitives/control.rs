//! R7RS 5.5, 6.10 and 6.11: records, and what the prelude builds control and exceptions on.

use super::primitive::{Arity, Body, MANY, Primitive, function};
use crate::runtime::fault::{Class, expected};
use crate::runtime::heap::{Fields, inline_copy};
use crate::runtime::{Fault, FaultKind, Outcome, Runtime, Tag, Value};
use crate::syntax::{lazy, subset};

const fn special(name: &'static str, min: usize, max: usize, body: Body) -> Primitive {
    Primitive { name, arity: Arity { min, max }, body }
}

pub(super) static TABLE: &[Primitive] = &[
    special("apply", 2, MANY, Body::Apply),
    special("%apply-values", 2, 2, Body::ApplyValues),
    special("map", 2, MANY, Body::Map),
    special("for-each", 2, MANY, Body::ForEach),
    special("call/cc", 1, 1, Body::CallCc),
    special("call-with-current-continuation", 1, 1, Body::CallCc),
    special(lazy::FORCE, 1, 1, Body::Force),
    function(lazy::DELAY, 1, 1, |rt, a| Ok(rt.heap.new_thunk(a[0]))),
    function(subset::ANSWER, 1, 1, |rt, a| rt.write_result(a[0]).map(|()| Value::UNSPECIFIED)),
    function("procedure?", 1, 1, |_, a| Ok(a[0].is_procedure().into())),
    function("values", 0, MANY, |rt, a| Ok(rt.heap.values(a))),
    function("%winders", 0, 0, |rt, _| Ok(rt.winders)),
    function("%set-winders!", 1, 1, |rt, a| Ok(std::mem::replace(&mut rt.winders, a[0]))),
    function("%handlers", 0, 0, |rt, _| Ok(rt.handlers)),
    function("%set-handlers!", 1, 1, |rt, a| Ok(std::mem::replace(&mut rt.handlers, a[0]))),
    function("%uncaught", 1, 1, |rt, a| Err(Box::new(FaultKind::Fatal(rt.describe_exception(a[0]))))),
    function("%make-error", 2, 2, |rt, a| Ok(rt.new_error(Class::General, a[0], a[1]))),
    function("%error", 1, MANY, |rt, a| {
        let irritants = rt.heap.list(&a[1..]);
        let error = rt.new_error(Class::General, a[0], irritants);
        Err(Box::new(FaultKind::Fatal(rt.describe_exception(error))))
    }),
    function("error-object?", 1, 1, |rt, a| Ok(rt.error_parts(a[0]).is_some().into())),
    function("error-object-message", 1, 1, |rt, a| Ok(error_parts(rt, a[0])?[1])),
    function("error-object-irritants", 1, 1, |rt, a| Ok(error_parts(rt, a[0])?[2])),
    function("read-error?", 1, 1, |rt, a| is_error_of(rt, a[0], Class::Read)),
    function("file-error?", 1, 1, |rt, a| is_error_of(rt, a[0], Class::File)),
    // A record's first field is its type. A type is a record of `#f` and its name.
    function("%make-record-type", 1, 1, |rt, a| {
        Ok(rt.heap.new_fields(Tag::Record, Fields::from_slice(&[Value::FALSE, a[0]])))
    }),
    function("%record", 1, MANY, |rt, a| Ok(rt.heap.new_fields(Tag::Record, inline_copy(a)))),
    function("%record?", 2, 2, |rt, a| {
        Ok(rt.heap.fields(Tag::Record, a[0]).is_some_and(|fields| fields[0] == a[1]).into())
    }),
    function("%record-ref", 4, 4, |rt, a| field(rt, a).copied().ok_or_else(|| wrong_record(rt, a))),
    function("%record-set!", 5, 5, |rt, a| {
        field(rt, a)
            .map(|field| *field = a[4])
            .map(|()| Value::UNSPECIFIED)
            .ok_or_else(|| wrong_record(rt, a))
    }),
];

fn error_parts(rt: &Runtime, value: Value) -> Outcome<[Value; 3]> {
    rt.error_parts(value).ok_or_else(|| expected("an error object", value))
}

fn is_error_of(rt: &Runtime, value: Value, class: Class) -> Outcome {
    Ok(rt.error_parts(value).is_some_and(|parts| parts[0] == class.value()).into())
}

/// The arguments start with the record, its type, the field's index and the procedure's name.
#[inline]
fn field<'r>(rt: &'r mut Runtime, args: &[Value]) -> Option<&'r mut Value> {
    let (kind, fields) = rt.heap.fields_mut(Tag::Record, args[0])?.split_first_mut()?;
    fields.get_mut(args[2].as_fixnum().filter(|_| *kind == args[1])? as usize)
}

#[cold]
fn wrong_record(rt: &Runtime, args: &[Value]) -> Fault {
    let kind = rt.heap.fields(Tag::Record, args[1]).and_then(|kind| rt.symbol_name(kind[1]).ok());
    expected(&format!("a record of type {}", kind.unwrap_or_default()), args[0])
        .blame(rt.symbol_name(args[3]).unwrap_or_default())
}
