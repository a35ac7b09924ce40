//! Values, the heap and the standard procedures. Nothing here depends on the representation of environments.

mod arguments;
mod console;
mod equal;
mod fault;
pub(crate) mod heap;
mod need;
mod number;
mod plain;
mod port;
mod primitives;
mod printer;
mod quote;
mod rational;
mod value;

use std::time::Instant;

pub(crate) use console::{Console, Stdout};
pub(crate) use equal::eqv;
pub(crate) use fault::{Fault, FaultKind, error};
pub(crate) use heap::Heap;
pub(crate) use need::Demand;
pub(crate) use primitives::{Arity, Body, Function, Primitive, PrimitiveId};
pub(crate) use printer::Style;
pub(crate) use value::{Pattern, Tag, Value};

use self::heap::Object;
use self::port::Port;
use crate::limits::Limits;
use crate::meter::Gauge;
use crate::syntax::{Library, Symbols};

/// The prelude's `(raise obj)`, which the machine calls with the error object of a primitive's [`Fault`].
pub(crate) const RAISE: &str = "raise";

/// The prelude's `(%rewind winders k value)`, which the machine calls instead of entering a continuation `k` whose
/// winders are not the current ones. It runs the thunks between the two, then calls `(k value)`.
pub(crate) const REWIND: &str = "%rewind";

pub(crate) const LIBRARY: Library = Library {
    is_primitive: |name| PrimitiveId::named(name).is_some(),
    primitives: primitives::names,
    prelude: &[
        ("<control>", include_str!("prelude/control.scm")),
        ("<sequences>", include_str!("prelude/sequences.scm")),
        ("<ports>", include_str!("prelude/ports.scm")),
    ],
    extensions: &[
        ("srfi 1", include_str!("extensions/srfi-1.scm")),
        ("srfi 8", include_str!("extensions/srfi-8.scm")),
        ("srfi 69", include_str!("extensions/srfi-69.scm")),
        ("<course>", include_str!("extensions/course.scm")),
        ("<common>", include_str!("extensions/common.scm")),
    ],
    roots: &[RAISE, REWIND],
};

type Outcome<T = Value> = Result<T, Fault>;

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
    current_ports: [Value; 3],
    command_line: Vec<String>,
    started: Instant,
    /// How often the program has read the clock.
    clock_readings: u64,
    limits: Limits,
    gauge: Gauge,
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
    fn reserve<T>(&self, count: usize) -> Outcome<()> {
        // Some of what is held is garbage. The machine makes the exact check, after a collection.
        let total = (count as u64)
            .saturating_mul(size_of::<T>() as u64)
            .saturating_add(self.gauge.net_bytes().max(0) as u64 / 2);
        if total > self.limits.max_memory { Err(self.out_of_memory()) } else { Ok(()) }
    }

    fn out_of_memory(&self) -> Fault {
        Box::new(FaultKind::OutOfMemory(self.limits.memory_message()))
    }

    fn string(&mut self, text: &str) -> Value {
        self.heap.new_object(Object::String(arguments::chars_of(text)))
    }
}
