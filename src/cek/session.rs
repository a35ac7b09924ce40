//! One run, from compiling to the last drop.

use std::time::{Duration, Instant};

use bumpalo::Bump;

use super::code::Expr;
use super::compile::compile;
use super::continuation::Captured;
use super::machine::{Envs, Machine};
use super::pacing::{Pacing, Roots};
use super::store::{Shared, Store, Trap};
use super::{End, Options, Outcome};
use crate::env::Env;
use crate::error::{Error, Result};
use crate::meter::Gauge;
use crate::runtime::heap::Arena;
use crate::runtime::{Fault, FaultKind, Runtime, Value};
use crate::syntax::{Resolved, Span};

/// The program's value, a fault with its place, or `Err(None)` for an interrupt.
type Ending = std::result::Result<Value, Option<(Fault, Span)>>;

/// With `census`, `E` must be [`Metered`](crate::meter::Metered), and the peak of live bytes is returned too.
pub(super) fn run<E: Env<Value>>(
    program: &Resolved,
    options: &Options,
    census: bool,
) -> Result<(Outcome, usize)> {
    let arena = Bump::new();
    let (shared, pacing, entry) = prepare(program, options, census, &arena);
    let start = Instant::now();
    let mut machine = Machine {
        envs: Envs(vec![E::empty()]),
        frames: Vec::new(),
        captured: Captured::default(),
        store: Store { shared, closures: Arena::default() },
        pacing,
    };
    let ending = machine.run_to_end(entry, program);
    if census && let Ok(value) = ending {
        machine.store.shared.held.push(value);
        machine.collect();
    }
    let Machine { envs, captured, store: Store { shared, closures }, pacing, .. } = machine;
    drop((envs, captured, closures));
    finish(program, options, shared, &pacing, ending, start.elapsed())
}

fn prepare<'c>(
    program: &Resolved,
    options: &'c Options,
    census: bool,
    arena: &'c Bump,
) -> (Shared, Pacing<'c>, &'c Expr<'c>) {
    let symbols = program.context.symbols.clone();
    let mut runtime = Runtime::new(symbols, options.limits, &options.console, options.command_line.clone());
    let code = compile(program, &mut runtime, arena);
    let entry = code.entry;
    let pacing = Pacing::new(Roots::new(code, &program.context), options, Gauge::start(), census);
    let entered_prelude = Span::default();
    (Shared { runtime, held: Vec::new(), fault: None, entered_prelude }, pacing, entry)
}

impl<'c, E: Env<Value>> Machine<'c, E> {
    fn run_to_end(&mut self, entry: &'c Expr<'c>, program: &Resolved) -> Ending {
        let mut next = Ok(entry);
        loop {
            match next.and_then(|control| self.run(control)) {
                Ok(value) => return Ok(value),
                Err(Trap) => {
                    let (error, span) = self.store.shared.catchable(program)?;
                    // `raise` never returns, so the continuation is of no further use.
                    self.abandon();
                    self.store.shared.held.push(error);
                    next = self.apply(self.pacing.roots.raise(), 1, None, span);
                }
            }
        }
    }
}

impl Shared {
    /// The error object for the last trap, if the program has a handler to take it.
    fn catchable(&mut self, program: &Resolved) -> std::result::Result<(Value, Span), Option<(Fault, Span)>> {
        let (fault, span) = self.fault.take().ok_or(None)?;
        if !program.context.sources.is_prelude(span) {
            self.entered_prelude = span;
        }
        let span = self.entered_prelude;
        if self.runtime.handlers == Value::NIL {
            return Err(Some((fault, span)));
        }
        self.runtime.error_object(fault).map(|error| (error, span)).map_err(|fault| Some((fault, span)))
    }
}

fn finish(
    program: &Resolved,
    options: &Options,
    Shared { mut runtime, entered_prelude, .. }: Shared,
    pacing: &Pacing,
    ending: Ending,
    elapsed: Duration,
) -> Result<(Outcome, usize)> {
    let written = ending.and_then(|value| match options.write_value {
        true => runtime.write_result(value).map_err(|fault| Some((fault, entered_prelude))),
        false => Ok(()),
    });
    // What the program wrote comes out before any message about it.
    let output = runtime.stdout.finish();
    let end = match written {
        Ok(()) => End::Exited(0),
        Err(None) => End::Interrupted,
        Err(Some((fault, span))) => match explain(&mut runtime, fault) {
            Stop::Exit(status) => End::Exited(status),
            Stop::Output(error) => return Err(error),
            Stop::Message(message) => return Err(program.context.sources.error(span, &message)),
        },
    };
    let outcome =
        Outcome { end, output: output?, elapsed, collecting: pacing.collecting, steps: pacing.steps() };
    Ok((outcome, pacing.peak_live_bytes.unwrap_or(0)))
}

enum Stop {
    Exit(u8),
    Output(Error),
    Message(String),
}

fn explain(runtime: &mut Runtime, fault: Fault) -> Stop {
    match runtime.error_object(fault).map_err(|fault| *fault) {
        Ok(error) => Stop::Message(runtime.describe_exception(error)),
        Err(FaultKind::Fatal(message) | FaultKind::Error { message, .. }) => Stop::Message(message),
        Err(FaultKind::Output(cause)) => Stop::Output(cause.into()),
        Err(FaultKind::Exit(status)) => Stop::Exit(status),
    }
}
