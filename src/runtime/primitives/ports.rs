//! R7RS 6.13.1: opening and closing ports.

use std::fs::File;
use std::io::{self, BufWriter, Cursor, Read, Write};

use super::primitive::{Primitive, function};
use super::sequences::{Element, part};
use crate::runtime::arguments::natural;
use crate::runtime::fault::{Class, expected};
use crate::runtime::heap::Object;
use crate::runtime::port::{Port, Stream, TextInput};
use crate::runtime::{Fault, Heap, Outcome, Runtime, Value};

/// What a file descriptor counts towards the next collection, which closes those of unreachable ports.
const DESCRIPTOR_BYTES: usize = 256 << 10;

pub(super) static TABLE: &[Primitive] = &[
    function("port?", 1, 1, |rt, a| is(rt, a, |_| true)),
    function("input-port?", 1, 1, |rt, a| is(rt, a, Port::is_input)),
    function("output-port?", 1, 1, |rt, a| is(rt, a, |port| !port.is_input())),
    function("textual-port?", 1, 1, |rt, a| is(rt, a, |port| port.textual)),
    function("binary-port?", 1, 1, |rt, a| is(rt, a, |port| !port.textual)),
    function("input-port-open?", 1, 1, |rt, a| {
        port(&mut rt.heap, a[0]).map(|port| (port.open && port.is_input()).into())
    }),
    function("output-port-open?", 1, 1, |rt, a| {
        port(&mut rt.heap, a[0]).map(|port| (port.open && !port.is_input()).into())
    }),
    function("%current-port", 1, 1, |rt, a| Ok(rt.current_ports[natural(a[0])?])),
    function("%set-current-port!", 2, 2, |rt, a| {
        Ok(std::mem::replace(&mut rt.current_ports[natural(a[0])?], a[1]))
    }),
    function("open-input-string", 1, 1, |rt, a| new(rt, Stream::Text(TextInput::of(rt.text(a[0])?)), true)),
    function("open-input-bytevector", 1, 1, |rt, a| {
        new(rt, Stream::Bytes(Cursor::new(part(rt, a[0], &[])?.to_vec())), false)
    }),
    function("open-output-string", 0, 0, |rt, _| new(rt, Stream::Buffer(Vec::new()), true)),
    function("open-output-bytevector", 0, 0, |rt, _| new(rt, Stream::Buffer(Vec::new()), false)),
    function("open-input-file", 1, 1, |rt, a| {
        new(rt, Stream::Text(TextInput::decoded(&contents(rt, a[0])?)), true)
    }),
    function("open-binary-input-file", 1, 1, |rt, a| {
        new(rt, Stream::Bytes(Cursor::new(contents(rt, a[0])?)), false)
    }),
    function("open-output-file", 1, 1, |rt, a| create(rt, a[0], true)),
    function("open-binary-output-file", 1, 1, |rt, a| create(rt, a[0], false)),
    function("get-output-string", 1, 1, |rt, a| {
        written(rt, a[0]).map(|bytes| rt.string(&String::from_utf8_lossy(&bytes)))
    }),
    function("get-output-bytevector", 1, 1, |rt, a| {
        written(rt, a[0]).map(|bytes| u8::sequence(&mut rt.heap, bytes))
    }),
    function("close-port", 1, 1, |rt, a| close(rt, a[0], None)),
    function("close-input-port", 1, 1, |rt, a| close(rt, a[0], Some(true))),
    function("close-output-port", 1, 1, |rt, a| close(rt, a[0], Some(false))),
    function("file-exists?", 1, 1, |rt, a| Ok(std::path::Path::new(&rt.text(a[0])?).exists().into())),
    function("delete-file", 1, 1, |rt, a| {
        std::fs::remove_file(rt.text(a[0])?).map(|()| Value::UNSPECIFIED).map_err(file_error(a[0]))
    }),
];

pub(super) fn file_error(subject: Value) -> impl Fn(io::Error) -> Fault {
    move |cause| Class::File.error(format!("{cause}:"), &[subject])
}

pub(super) fn port(heap: &mut Heap, value: Value) -> Outcome<&mut Port> {
    match heap.object_mut(value) {
        Some(Object::Port(port)) => Ok(port),
        _ => Err(expected("a port", value)),
    }
}

pub(super) fn open_stream(heap: &mut Heap, value: Value) -> Outcome<&mut Stream> {
    let port = port(heap, value)?;
    if port.open { Ok(&mut port.stream) } else { Err(expected("an open port", value)) }
}

fn is(rt: &Runtime, args: &[Value], test: fn(&Port) -> bool) -> Outcome {
    Ok(matches!(rt.heap.object(args[0]), Some(Object::Port(port)) if test(port)).into())
}

fn new(rt: &mut Runtime, stream: Stream, textual: bool) -> Outcome {
    Ok(rt.heap.new_object(Object::Port(Box::new(Port::new(stream, textual)))))
}

/// An input file is read whole, so that its port holds no file descriptor.
fn contents(rt: &Runtime, name: Value) -> Outcome<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), rt.limits.max_memory / 2);
    File::open(rt.text(name)?)
        .and_then(|file| file.take(most).read_to_end(&mut bytes))
        .map_err(file_error(name))?;
    if bytes.len() as u64 == most { Err(rt.out_of_memory()) } else { Ok(bytes) }
}

fn create(rt: &mut Runtime, name: Value, textual: bool) -> Outcome {
    let file = File::create(rt.text(name)?).map_err(file_error(name))?;
    rt.heap.charge(DESCRIPTOR_BYTES);
    new(rt, Stream::File(BufWriter::new(file)), textual)
}

fn written(rt: &mut Runtime, value: Value) -> Outcome<Vec<u8>> {
    match &port(&mut rt.heap, value)?.stream {
        Stream::Buffer(bytes) => Ok(bytes.clone()),
        _ => Err(expected("a string or bytevector output port", value)),
    }
}

/// `input` is the direction that the port must have, if any.
fn close(rt: &mut Runtime, value: Value, input: Option<bool>) -> Outcome {
    let port = port(&mut rt.heap, value)?;
    if input == Some(!port.is_input()) {
        return Err(expected(if port.is_input() { "an output port" } else { "an input port" }, value));
    }
    port.open = false;
    if let Stream::File(file) = &mut port.stream {
        let flushed = file.flush();
        port.stream = Stream::Buffer(Vec::new());
        flushed.map_err(file_error(value))?;
    }
    Ok(Value::UNSPECIFIED)
}
