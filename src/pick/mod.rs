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
mod load;
mod question;
mod rounds;
mod show;
#[cfg(test)]
mod tests;
mod words;

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

pub use advice::{Advice, Ranked};
use bench::Loaded;
pub use decide::Verdict;
pub(crate) use load::Own;
pub(crate) use question::{Goal, Question, Words};

use crate::env::Representation;
use crate::env::parts::naming::{Hasher, Keys};
use crate::error::{Error, Result};
use crate::hosts::HOSTS;
use crate::measure::Contender;
use crate::measure::plans::Program;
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
        Self {
            trace: trace.into(),
            values: values.into_iter().take(trace::POOL).collect(),
            own: Vec::new(),
            question: Question {
                host: Some(HOSTS[0]),
                value_bytes: Some(size_of::<V>()),
                ..Question::default()
            },
        }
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
        let (values, entries) = (Rc::new(self.values), Contender::entries_holding::<V>(&self.own)?);
        on_trace(Input::open(&self.trace)?, Own::Values(values, entries), &self.question)
    }
}

/// With no `programs`, on a few bundled ones.
pub(crate) fn on_programs(
    programs: Vec<Program>,
    arguments: Vec<String>,
    question: &Question,
) -> Result<Advice> {
    answer(load::programs(programs, arguments, question)?, question)
}

pub(crate) fn on_trace(input: Input, own: Own, question: &Question) -> Result<Advice> {
    answer(load::trace(input, own, question)?, question)
}

fn answer(Loaded { field, mut bench, mut subject, budget }: Loaded, question: &Question) -> Result<Advice> {
    let rounds = rounds::hold(&field, &mut *bench, question.goal, &|share| budget.left_of(share))?;
    subject.warnings.extend(bench.warnings());
    Advice::new(question, &field, subject, &rounds).ok_or_else(|| {
        Error::input("no strategy could be measured within the time and memory limits; try a smaller input")
    })
}
