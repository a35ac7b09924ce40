//! One run, from compiling to the last drop.

use bumpalo::Bump;

use super::captured::{Captured, Frame};
use super::closures::{Closure, Closures};
use super::compile::compile;
use super::ending::{Ending, Outcome, finish};
use super::envs::Envs;
use super::machine::Machine;
use super::options::Options;
use super::pacing::Pacing;
use super::packing::{COUNTED_SIZES, FewValues, Packed, Packing, Whole};
use super::shared::{Shared, Trap};
use super::stack::Stack;
use super::store::Store;
use crate::env::Env;
use crate::env::erased::Kind;
use crate::error::Result;
use crate::meter::{Counted, Sizes, Stopwatch};
use crate::runtime::Value;
use crate::syntax::{Resolved, Sources, Span};

/// A timed run, on a machine that is compiled for `E`.
pub(crate) fn run<E: Env<Value>>(program: &Resolved, options: &Options) -> Result<Outcome> {
    if E::PACKS {
        session::<Packed<E, false>>(program, options)
    } else {
        session::<Whole<E, false>>(program, options)
    }
}

/// A counted run, on one of the two machines that all representations share.
pub(super) fn count<E: Env<Value> + 'static>(program: &Resolved, options: &Options) -> Result<Outcome> {
    let closure = size_of::<Closure<E, 0>>();
    let frame = size_of::<Frame<Option<E>, FewValues>>();
    COUNTED_SIZES.set((size_of::<E>(), Sizes { closure, frame }));
    Counted::choose(Kind::of::<E>());
    count_chosen(program, options)
}

/// Not generic, so that a crate with a representation of its own does not compile these machines again.
#[inline(never)]
fn count_chosen(program: &Resolved, options: &Options) -> Result<Outcome> {
    if Counted::<Value>::kind().packs {
        session::<Packed<Counted<Value>, true>>(program, options)
    } else {
        session::<Whole<Counted<Value>, true>>(program, options)
    }
}

fn session<P: Packing>(program: &Resolved, options: &Options) -> Result<Outcome> {
    let (arena, mut runtime, sources) = (Bump::new(), options.runtime(program), &program.context.sources);
    let code = compile(program, &mut runtime, &arena);
    let shared =
        Shared { runtime, held: Stack::with_capacity(256), fault: None, entered_prelude: Span::default() };
    let start = Stopwatch::start();
    options.marks.inspect(|[begin, _]| begin());
    let mut machine = Machine {
        pacing: Pacing::new(options, P::COUNTED),
        envs: Envs::<P>::new(),
        frames: Stack::with_capacity(256),
        captured: Captured::new(),
        waiting: Vec::new(),
        store: Store { shared, closures: Closures::new() },
        code,
    };
    let ending = machine.run_to_end(sources);
    if P::COUNTED
        && let Ok(value) = ending
    {
        machine.store.shared.held.push(value);
        machine.collect();
    }
    let Machine {
        envs, captured, store: Store { shared: Shared { mut runtime, .. }, closures }, pacing, ..
    } = machine;
    drop((envs, captured, closures));
    options.marks.inspect(|[_, end]| end());
    let elapsed = start.elapsed();
    let written = ending.and_then(|value| match options.write_value {
        true => runtime.write_result(value).map_err(|fault| Some((fault, Span::default()))),
        false => Ok(()),
    });
    finish(written, runtime, &pacing, sources, elapsed)
}

impl<P: Packing> Machine<'_, P> {
    fn run_to_end(&mut self, sources: &Sources) -> Ending<Value> {
        let mut next = Ok(self.code.entry);
        loop {
            match next.and_then(|control| self.run(control)) {
                Ok(value) => return Ok(value),
                Err(Trap) => {
                    let (error, span) = self.store.shared.catchable(sources)?;
                    // `raise` never returns, so the continuation is of no further use.
                    self.abandon();
                    self.store.shared.held.push(error);
                    next = self.apply(self.code.raise.get().unwrap_or_default(), 1, None, &span);
                }
            }
        }
    }
}

impl Shared {
    /// The error object for the last trap, if the program has a handler to take it.
    fn catchable(&mut self, sources: &Sources) -> Ending<(Value, Span)> {
        let (fault, span) = self.fault.take().ok_or(None)?;
        if !sources.is_prelude(span) {
            self.entered_prelude = span;
        }
        let span = self.entered_prelude;
        if self.runtime.handlers == Value::NIL {
            return Err(Some((fault, span)));
        }
        self.runtime.error_object(fault).map(|error| (error, span)).map_err(|fault| Some((fault, span)))
    }
}
