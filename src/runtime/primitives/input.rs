//! R7RS 6.13.2: input.

use std::io::{BufRead, Cursor, ErrorKind, IsTerminal, stdin};

use super::ports::{file_error, open_stream};
use super::primitive::{Primitive, function};
use super::sequences::{Element, part_mut};
use crate::runtime::arguments::natural;
use crate::runtime::fault::{Class, expected};
use crate::runtime::port::{Stream, TextInput};
use crate::runtime::{Fault, FaultKind, Heap, Outcome, Runtime, Value};
use crate::syntax::{NOT_UTF8, read_datum};

pub(super) static TABLE: &[Primitive] = &[
    function("eof-object", 0, 0, |_, _| Ok(Value::EOF)),
    function("eof-object?", 1, 1, |_, a| Ok((a[0] == Value::EOF).into())),
    function("read", 0, 1, read),
    function("read-char", 0, 1, |rt, a| {
        Ok(next_char(rt, source(rt, a, 0), true)?.map_or(Value::EOF, Value::from))
    }),
    function("peek-char", 0, 1, |rt, a| {
        Ok(next_char(rt, source(rt, a, 0), false)?.map_or(Value::EOF, Value::from))
    }),
    function("read-line", 0, 1, read_line),
    function("read-string", 1, 2, |rt, a| {
        let (count, port) = (natural(a[0])?, source(rt, a, 1));
        let chars: Vec<char> = std::iter::from_fn(|| next_char(rt, port, true).transpose())
            .take(count)
            .collect::<Outcome<_>>()?;
        Ok(if chars.is_empty() && count > 0 { Value::EOF } else { char::sequence(&mut rt.heap, chars) })
    }),
    function("char-ready?", 0, 1, |rt, a| {
        let port = source(rt, a, 0);
        let input = text(&mut rt.heap, port)?;
        // A pipe or a file counts as ready, or a program that polls one would never get to read it.
        Ok((!input.rest().is_empty() || !input.may_block() || !stdin().is_terminal()).into())
    }),
    function("u8-ready?", 0, 1, |rt, a| binary(rt, source(rt, a, 0)).map(|_| Value::TRUE)),
    function("read-u8", 0, 1, |rt, a| {
        Ok(take_bytes(rt, source(rt, a, 0), 1)?.first().map_or(Value::EOF, |byte| byte.value()))
    }),
    function("peek-u8", 0, 1, |rt, a| {
        let input = binary(rt, source(rt, a, 0))?;
        Ok(input.get_ref().get(input.position() as usize).map_or(Value::EOF, |byte| byte.value()))
    }),
    function("read-bytevector", 1, 2, |rt, a| {
        let count = natural(a[0])?;
        let bytes = take_bytes(rt, source(rt, a, 1), count)?.to_vec();
        Ok(if bytes.is_empty() && count > 0 { Value::EOF } else { u8::sequence(&mut rt.heap, bytes) })
    }),
    function("read-bytevector!", 1, 4, |rt, a| {
        let bounds = a.get(2..).unwrap_or_default();
        let count = part_mut::<u8>(rt, a[0], bounds)?.len();
        let bytes = take_bytes(rt, source(rt, a, 1), count)?.to_vec();
        part_mut(rt, a[0], bounds)?[..bytes.len()].copy_from_slice(&bytes);
        Ok(if bytes.is_empty() && count > 0 { Value::EOF } else { Value::count(bytes.len()) })
    }),
];

/// The optional port argument at `position`.
fn source(rt: &Runtime, args: &[Value], position: usize) -> Value {
    args.get(position).copied().unwrap_or(rt.current_ports[0])
}

fn text(heap: &mut Heap, port: Value) -> Outcome<&mut TextInput> {
    match open_stream(heap, port)? {
        Stream::Text(input) => Ok(input),
        _ => Err(expected("a textual input port", port)),
    }
}

fn binary(rt: &mut Runtime, port: Value) -> Outcome<&mut Cursor<Vec<u8>>> {
    match open_stream(&mut rt.heap, port)? {
        Stream::Bytes(input) => Ok(input),
        _ => Err(expected("a binary input port", port)),
    }
}

fn take_bytes(rt: &mut Runtime, port: Value, most: usize) -> Outcome<&[u8]> {
    let input = binary(rt, port)?;
    let start = input.position() as usize;
    let count = most.min(input.get_ref().len() - start);
    input.consume(count);
    Ok(&input.get_ref()[start..start + count])
}

/// Waits for more text, and tells whether any came.
fn refill(rt: &mut Runtime, port: Value) -> Outcome<bool> {
    rt.reserve::<char>(0)?;
    let input = text(&mut rt.heap, port)?;
    if input.may_block() {
        // The program may have written a prompt.
        rt.stdout.flush().map_err(FaultKind::Output)?;
    }
    input.refill(rt.limits.max_memory / 4).map_err(|cause| match cause.kind() {
        ErrorKind::OutOfMemory => rt.out_of_memory(),
        _ => file_error(port)(cause),
    })
}

fn bad_byte(line: usize) -> Fault {
    Class::Read.error(format!("line {line} of the input: {NOT_UTF8}"), &[])
}

/// Refuses a bad byte in the next `bytes` of the current line.
fn check(input: &TextInput, bytes: usize) -> Outcome<()> {
    let is_bad = input.has_bad_bytes && input.rest()[..bytes].contains('\u{fffd}');
    if is_bad { Err(bad_byte(input.line(0))) } else { Ok(()) }
}

fn next_char(rt: &mut Runtime, port: Value, consume: bool) -> Outcome<Option<char>> {
    loop {
        let input = text(&mut rt.heap, port)?;
        if let Some(c) = input.rest().chars().next() {
            check(input, c.len_utf8())?;
            input.consume(if consume { c.len_utf8() } else { 0 });
            return Ok(Some(c));
        }
        if !refill(rt, port)? {
            return Ok(None);
        }
    }
}

fn read_line(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let port = source(rt, args, 0);
    if next_char(rt, port, false)?.is_none() {
        return Ok(Value::EOF);
    }
    let input = text(&mut rt.heap, port)?;
    let (line, rest) = input.rest().split_at(input.rest().find(['\n', '\r']).unwrap_or(input.rest().len()));
    let (chars, taken) =
        (line.chars().collect(), line.len() + if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) });
    check(input, taken)?;
    input.consume(taken);
    Ok(char::sequence(&mut rt.heap, chars))
}

fn read(rt: &mut Runtime, args: &[Value]) -> Outcome {
    let port = source(rt, args, 0);
    // Out of its port for the moment, so that the heap can grow while it is read.
    let mut input = std::mem::take(text(&mut rt.heap, port)?);
    let plain = if input.fold_case || input.has_bad_bytes { None } else { rt.read_plain(input.rest()) };
    input.consume(plain.map_or(0, |(_, taken)| taken));
    *text(&mut rt.heap, port)? = input;
    if let Some((value, _)) = plain {
        return Ok(value);
    }
    loop {
        let input = text(&mut rt.heap, port)?;
        let mut fold_case = input.fold_case;
        let result = read_datum(input.rest(), input.has_bad_bytes, &mut rt.symbols, &mut fold_case);
        if result.as_ref().map_or_else(|fault| fault.incomplete, |(datum, _)| datum.is_none())
            && refill(rt, port)?
        {
            continue;
        }
        let input = text(&mut rt.heap, port)?;
        input.fold_case = fold_case;
        input.consume(match &result {
            Ok((_, taken)) => *taken,
            Err(fault) if fault.incomplete => input.rest().len(),
            Err(fault) => fault.at.end,
        });
        return match result {
            Ok((datum, _)) => Ok(datum.map_or(Value::EOF, |datum| rt.quote(&datum))),
            Err(fault) if fault.message == NOT_UTF8 => Err(bad_byte(input.line(0))),
            Err(fault) => Err(Class::Read.error(fault.message, &[])),
        };
    }
}
