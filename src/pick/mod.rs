//! `envbench pick` from Rust code, with your own type of value, and your own representation beside the built-in ones.
//!
//! ```no_run
//! # type Mine = envbench::env::List;
//! #[derive(Clone)]
//! enum Value {
//!     Number(f64),
//!     Text(std::rc::Rc<str>),
//! }
//!
//! let values = [Value::Number(1.0), Value::Text("a".into())];
//! let advice = envbench::pick::Pick::new("run.trace", values).with::<Mine>().current("mine").run()?;
//! println!("{advice}");
//! # Ok::<(), envbench::Error>(())
//! ```

mod advice;
mod bench;
mod decide;
mod field;
pub(crate) mod load;
mod question;
mod rounds;
mod show;
#[cfg(test)]
mod tests;
mod words;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

pub use advice::{Advice, Ranked};
use bench::Loaded;
pub use decide::Verdict;
use load::Own;
pub(crate) use question::{Goal, Question, Words};

use crate::env::Representation;
use crate::env::parts::naming::{Hasher, Keys};
use crate::error::{Error, Result};
use crate::hosts::HOSTS;
use crate::measure::Contender;
use crate::syntax::Globals;
use crate::trace::{self, Input};

/// Ranks the strategies on a trace, with environments that hold values of type `V`. Run it in a release build.
#[must_use]
pub struct Pick<V> {
    trace: PathBuf,
    values: Vec<V>,
    own: Vec<Contender>,
    question: Question,
}

impl<V: Clone + 'static> Pick<V> {
    /// `values` are a sample of what your variables hold, each kind about as often as in a real run. The replay binds
    /// clones of the first 256.
    pub fn new(trace: impl Into<PathBuf>, values: impl IntoIterator<Item = V>) -> Self {
        let (host, value_bytes) = (Some(HOSTS[0]), Some(size_of::<V>()));
        let question = Question { host, value_bytes, ..Question::default() };
        let values = values.into_iter().take(trace::POOL).collect();
        Self { trace: trace.into(), values, own: Vec::new(), question }
    }

    /// Adds a representation, as [`Suite::with`](crate::suite::Suite::with) does.
    pub fn with<R: Representation>(mut self) -> Self {
        self.own.push(Contender::holding::<R, V>());
        self
    }

    /// As `--current`: the strategy that you have now, which may be one that [`with`](Self::with) added.
    pub fn current(mut self, strategy: impl Into<String>) -> Self {
        self.question.current = Some(strategy.into());
        self
    }

    /// As `--run-time`: how long the traced run takes untraced.
    pub fn run_time(mut self, time: Duration) -> Self {
        self.question.run_time = Some(time).filter(|time| !time.is_zero());
        self
    }

    /// As `--by-name`: rules out the strategies that need a resolver.
    pub fn by_name(mut self) -> Self {
        self.question.by_name = true;
        self
    }

    /// As `--no-restrict`: rules out the strategies that need free variables.
    pub fn no_restrict(mut self) -> Self {
        self.question.no_restrict = true;
        self
    }

    /// As `--keys string`, for the built-in representations and the table of globals.
    pub fn string_keys(mut self) -> Self {
        self.question.keys = Some(Keys::String);
        self
    }

    /// As `--hasher sip`, for the same.
    pub fn sip_hash(mut self) -> Self {
        self.question.hasher = Some(Hasher::Sip);
        self
    }

    /// As `--globals env`: the outermost scope is in the environment, and not in a table.
    pub fn globals_in_env(mut self) -> Self {
        self.question.globals = Some(Globals::Env);
        self
    }

    /// As `--optimize memory`: ranks by peak live bytes.
    pub fn optimize_memory(mut self) -> Self {
        self.question.goal = Goal::Memory;
        self
    }

    /// Measures for about 30 s at most.
    ///
    /// # Errors
    ///
    /// If there are no values, the trace is unreadable or refused, a representation breaks the laws, or the current
    /// strategy is unknown or ruled out.
    pub fn run(self) -> std::result::Result<Advice, Error> {
        if self.values.is_empty() {
            return Err(Error::usage("a pick needs at least one value to bind"));
        }
        let own = Own::Values(Rc::new(self.values), Contender::entries_holding::<V>(&self.own)?);
        answer(load::trace(Input::open(&self.trace)?, own, &self.question)?, &self.question)
    }
}

pub(crate) fn answer(loaded: Loaded, question: &Question) -> Result<Advice> {
    let Loaded { field, mut bench, mut subject } = loaded;
    let (start, budget) = (Instant::now(), question.budget(subject.runtime.is_some()));
    let left_of = |share| budget.mul_f64(share).saturating_sub(start.elapsed());
    let rounds = rounds::hold(&field, &mut *bench, question.goal, &left_of)?;
    subject.warnings.extend(bench.warnings());
    Advice::new(question, &field, subject, &rounds).ok_or_else(|| {
        Error::input("no strategy could be measured within the time and memory limits; try a smaller input")
    })
}
