//! What every primitive is given.

use std::time::Instant;

use super::console::{Console, Stdout};
use super::fault::{Fault, FaultKind, Outcome};
use super::heap::{Heap, Object};
use super::port::Port;
use super::style::Style;
use super::value::Value;
use crate::limits::Limits;
use crate::meter::Gauge;
use crate::syntax::Symbols;

/// The state of a running program, less its environments and continuation.
pub(crate) struct Runtime {
    pub heap: Heap,
    pub symbols: Symbols,
    /// The list of active `dynamic-wind`s. A continuation remembers it.
    pub winders: Value,
    /// The list of exception handlers, innermost first. A continuation remembers it.
    pub handlers: Value,
    pub stdout: Stdout,
    /// The current input, output and error ports.
    pub(super) current_ports: [Value; 3],
    pub(super) command_line: Vec<String>,
    pub(super) started: Instant,
    /// How often the program has read the clock.
    pub(super) clock_readings: u64,
    pub(super) limits: Limits,
    pub(super) gauge: Gauge,
}

impl Runtime {
    /// `command_line` is what the procedure of that name returns.
    pub(crate) fn new(
        symbols: Symbols,
        limits: Limits,
        console: &Console,
        command_line: Vec<String>,
    ) -> Self {
        let mut heap = Heap::default();
        let current_ports = Port::standard(console).map(|port| heap.new_object(Object::Port(Box::new(port))));
        Self {
            heap,
            symbols,
            winders: Value::NIL,
            handlers: Value::NIL,
            stdout: Stdout::new(console),
            current_ports,
            command_line,
            started: Instant::now(),
            clock_readings: 0,
            limits,
            gauge: Gauge::start(),
        }
    }

    /// The values that the runtime itself keeps alive.
    pub(crate) fn roots(&self) -> Vec<Value> {
        [&[self.winders, self.handlers], &self.current_ports[..]].concat()
    }

    /// Writes `value` and a newline to standard output, as `run -e` does. Nothing for an unspecified value.
    pub(crate) fn write_result(&mut self, value: Value) -> Outcome<()> {
        if value != Value::UNSPECIFIED {
            let text = self.print(value, Style::Write)? + "\n";
            self.stdout.write(text.as_bytes()).map_err(FaultKind::Output)?;
        }
        Ok(())
    }

    /// Refuses an allocation that cannot fit, before it is tried.
    pub(super) fn reserve<T>(&self, count: usize) -> Outcome<()> {
        // Some of what is held is garbage. The machine makes the exact check, after a collection.
        let total = (count as u64)
            .saturating_mul(size_of::<T>() as u64)
            .saturating_add(self.gauge.net_bytes().max(0) as u64 / 2);
        if total > self.limits.max_memory { Err(self.out_of_memory()) } else { Ok(()) }
    }

    pub(super) fn out_of_memory(&self) -> Fault {
        Box::new(FaultKind::OutOfMemory(self.limits.memory_message()))
    }

    pub(super) fn string(&mut self, text: &str) -> Value {
        self.heap.new_object(Object::String(chars_of(text)))
    }
}

pub(super) fn chars_of(text: &str) -> Vec<char> {
    if text.is_ascii() { text.bytes().map(char::from).collect() } else { text.chars().collect() }
}
