//! The measured machine: a CEK loop, compiled once for each representation.

mod apply;
mod captured;
mod closures;
mod code;
mod collect;
mod compile;
mod continuation;
mod ending;
mod envs;
mod hints;
mod machine;
mod mapping;
mod need;
mod operators;
mod options;
mod pacing;
mod packing;
mod session;
mod shared;
mod site;
mod stack;
mod store;

pub(crate) use self::ending::{End, Ending, Outcome, Stats, finish};
pub(crate) use self::options::Options;
pub(crate) use self::pacing::{Pacing, Survivors};
pub(crate) use self::session::run;
use crate::env::Env;
use crate::error::Result;
use crate::runtime::{LIBRARY, Value};
use crate::syntax::core::Program;
use crate::syntax::{self, Dialect, Resolved, Source};
pub(crate) use closures::{LARGE, SMALL, room_needed};

/// Expands `sources` as one program over the standard library.
pub(crate) fn load(sources: &[Source]) -> Result<Program> {
    syntax::expand(sources, LIBRARY, Dialect::Scheme)
}

/// The same under call by need, for the pure subset. The program writes its own value.
pub(crate) fn load_lazy(sources: &[Source]) -> Result<Program> {
    syntax::lazy::load(sources, LIBRARY)
}

/// The machine for one representation.
#[derive(Clone, Copy)]
pub(crate) struct Runner {
    pub run: fn(&Resolved, &Options) -> Result<Outcome>,
    /// Counts as it runs, so its times mean nothing.
    pub profile: fn(&Resolved, &Options) -> Result<Outcome>,
}

impl Runner {
    pub(crate) fn of<E: Env<Value> + 'static>() -> Self {
        Self { run: run::<E>, profile: session::count::<E> }
    }
}
