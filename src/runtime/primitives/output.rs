//! R7RS 6.13.3: output.

use std::io::{self, Write};

use super::ports::{file_error, open_stream};
use super::primitive::{Primitive, function};
use super::sequences::part;
use crate::runtime::arguments::{byte, character};
use crate::runtime::fault::expected;
use crate::runtime::port::Stream;
use crate::runtime::style::Style;
use crate::runtime::{FaultKind, Outcome, Runtime, Value};

pub(super) static TABLE: &[Primitive] = &[
    function("display", 1, 2, |rt, a| print(rt, a, Style::Display)),
    function("write", 1, 2, |rt, a| print(rt, a, Style::Write)),
    function("write-simple", 1, 2, |rt, a| print(rt, a, Style::Write)),
    function("write-shared", 1, 2, |rt, a| print(rt, a, Style::WriteShared)),
    function("newline", 0, 1, |rt, a| emit(rt, a.first(), b"\n")),
    function("write-char", 1, 2, |rt, a| {
        emit(rt, a.get(1), character(a[0])?.encode_utf8(&mut [0; 4]).as_bytes())
    }),
    function("write-u8", 1, 2, |rt, a| emit(rt, a.get(1), &[byte(a[0])?])),
    function("write-string", 1, 4, |rt, a| {
        let text: String = part::<char>(rt, a[0], a.get(2..).unwrap_or_default())?.iter().collect();
        emit(rt, a.get(1), text.as_bytes())
    }),
    function("write-bytevector", 1, 4, |rt, a| {
        let bytes = part(rt, a[0], a.get(2..).unwrap_or_default())?.to_vec();
        emit(rt, a.get(1), &bytes)
    }),
    function("flush-output-port", 0, 1, |rt, a| {
        let port = a.first().copied().unwrap_or(rt.current_ports[1]);
        match open_stream(&mut rt.heap, port)? {
            Stream::Stdout => rt.stdout.flush().map_err(FaultKind::Output)?,
            Stream::File(file) => file.flush().map_err(file_error(port))?,
            _ => {}
        }
        emit(rt, Some(&port), b"")
    }),
];

fn print(rt: &mut Runtime, args: &[Value], style: Style) -> Outcome {
    let text = rt.print(args[0], style)?;
    emit(rt, args.get(1), text.as_bytes())
}

fn emit(rt: &mut Runtime, port: Option<&Value>, bytes: &[u8]) -> Outcome {
    let port = port.copied().unwrap_or(rt.current_ports[1]);
    rt.reserve::<u8>(bytes.len())?;
    // A string port or captured output grows by this much, and only a collection checks the memory limit.
    rt.heap.charge(bytes.len());
    match open_stream(&mut rt.heap, port)? {
        Stream::Stdout => rt.stdout.write(bytes).map_err(FaultKind::Output)?,
        Stream::Stderr if rt.stdout.captured => {}
        Stream::Stderr => {
            rt.stdout.flush().map_err(FaultKind::Output)?;
            // Nobody could be told of a failure.
            let _ = io::stderr().write_all(bytes);
        }
        Stream::Buffer(buffer) => buffer.extend_from_slice(bytes),
        Stream::File(file) => file.write_all(bytes).map_err(file_error(port))?,
        Stream::Text(_) | Stream::Bytes(_) => return Err(expected("an output port", port)),
    }
    Ok(Value::UNSPECIFIED)
}
