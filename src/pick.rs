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

use std::fmt;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::analysis::advice;
pub use crate::analysis::advice::Verdict;
use crate::env::Representation;
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::error::{Error, Result};
use crate::hosts::{Design, HOSTS, Rule, Source};
use crate::measure::pick::{self as measure, Traced};
use crate::measure::plans::Choice;
use crate::measure::{Contender, Entry};
use crate::report;
use crate::results::pick::{Goal, Measured, Question, TraceQuestion};
use crate::syntax::Globals;
use crate::trace::{self, EmptyScopes, Input, Loaded, OwnValues, Setting, Values};

/// Ranks the strategies on a trace, with environments that hold values of type `V`. Run it in a release build.
#[must_use]
pub struct Pick<V> {
    trace: PathBuf,
    values: Vec<V>,
    own: Vec<Contender>,
    question: Question,
    naming: Naming,
    globals: Option<Globals>,
}

impl<V: Clone + 'static> Pick<V> {
    /// `values` are a sample of what your variables hold, each kind about as often as in a real run. The replay binds
    /// clones of the first 256.
    pub fn new(trace: impl Into<PathBuf>, values: impl IntoIterator<Item = V>) -> Self {
        Self {
            trace: trace.into(),
            values: values.into_iter().take(trace::POOL).collect(),
            own: Vec::new(),
            question: Question::default(),
            naming: Naming::default(),
            globals: None,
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
        self.naming.keys = Keys::String;
        self
    }

    /// As `--hasher sip`, for the same.
    pub fn sip_hash(mut self) -> Self {
        self.naming.hasher = Hasher::Sip;
        self
    }

    /// As `--globals env`: the outermost scope is in the environment, and not in a table.
    pub fn globals_in_env(mut self) -> Self {
        self.globals = Some(Globals::Env);
        self
    }

    /// As `--optimize memory`: ranks by peak live bytes.
    pub fn optimize_memory(mut self) -> Self {
        self.question.goal = Goal::Memory;
        self
    }

    /// Measures until the advice is settled, and for about 30 s at most.
    ///
    /// # Errors
    ///
    /// If there are no values, the trace is unreadable or refused, a representation breaks the laws, or the current
    /// strategy is unknown or ruled out.
    pub fn run(self) -> std::result::Result<Advice, Error> {
        if self.values.is_empty() {
            return Err(Error::usage("a pick needs at least one value to bind"));
        }
        let mut notes = Vec::new();
        if !self.own.is_empty() && self.naming != Naming::default() {
            notes.push(
                "Your own representation is given interned names, whatever the others have.".to_owned(),
            );
        }
        let choice = Choice {
            entries: Contender::entries_of(Contender::builtin_holding::<V>(), &self.own)?,
            globals: self.globals.into_iter().collect(),
            ..Choice::default()
        };
        let setting = Setting { values: Values::Own(size_of::<V>()), naming: self.naming };
        let asked = TraceQuestion {
            setting,
            knows_values: true,
            host: Some(HOSTS[0]),
            notes,
            ..TraceQuestion::default()
        };
        on_trace(
            Input::open(&self.trace)?,
            choice,
            self.question,
            asked,
            Own::Values(Rc::new(self.values), Entry::resolved_hash_holding::<V>),
        )
    }
}

/// The answer of a [`Pick`]. It displays as `envbench pick` prints it.
#[derive(Clone, Debug)]
pub struct Advice {
    ranking: Vec<Ranked>,
    verdict: Option<Verdict>,
    choice: String,
    text: String,
    json: String,
}

/// One strategy in a ranking.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ranked {
    /// Its name.
    pub strategy: String,
    /// The time of one replay, unless it was stopped.
    pub ns: Option<f64>,
    /// The current strategy's time less this one's, if both are known.
    pub saving_ns: Option<f64>,
}

impl Advice {
    /// The first of the [`ranking`](Self::ranking), even if it gains too little to be worth building. To know what
    /// to do, see [`verdict`](Self::verdict) and [`choice`](Self::choice).
    pub fn recommendation(&self) -> &str {
        &self.ranking[0].strategy
    }

    /// Whether to leave the [current](Pick::current) strategy. `None` if none was named.
    pub fn verdict(&self) -> Option<Verdict> {
        self.verdict
    }

    /// The strategy that the advice ends in: the current one if the verdict is to keep it, and otherwise the one to build.
    pub fn choice(&self) -> &str {
        &self.choice
    }

    /// The best first.
    pub fn ranking(&self) -> &[Ranked] {
        &self.ranking
    }

    /// All of it, as `envbench pick --json` prints it.
    pub fn json(&self) -> &str {
        &self.json
    }

    fn of(settings: &[Measured], question: &Question) -> Result<Self> {
        let advice = advice::Advice::new(settings, question).ok_or_else(|| {
            Error::input(
                "no strategy could be measured within the time and memory limits; try a smaller input",
            )
        })?;
        let ranking = advice.main.ranking.entries.iter().map(|entry| Ranked {
            strategy: entry.strategy.to_string(),
            ns: advice.main.ns(entry).map(|ns| ns.value),
            saving_ns: advice.saving(&advice.main, entry).and_then(advice::Saving::exact),
        });
        let mut text = Vec::new();
        report::pick::write(&mut text, &advice)?;
        let (text, json) =
            (String::from_utf8_lossy(&text).into(), format!("{:#}", report::pick::to_json(&advice)));
        let (verdict, choice) = (advice.decision.verdict, advice.decision.choice.to_string());
        Ok(Self { ranking: ranking.collect(), verdict, choice, text, json })
    }
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub(crate) fn on_programs(choice: Choice, question: &Question) -> Result<Advice> {
    Advice::of(&[measure::programs(choice, question)?], question)
}

/// What of an author's own takes part in a replay.
pub(crate) enum Own {
    Nothing,
    /// With `resolved-hash` as it is compiled for them.
    Values(OwnValues, fn() -> Entry),
    /// An environment in a host's language.
    File(Source),
}

pub(crate) fn on_trace(
    mut input: Input,
    mut choice: Choice,
    mut question: Question,
    mut asked: TraceQuestion,
    own: Own,
) -> Result<Advice> {
    let (name, started, globals) =
        (input.path.display().to_string(), Instant::now(), choice.globals.first().copied());
    let file = Some(input.path.clone()).filter(|path| path.is_file());
    // A run that has a time has an end.
    input.is_finite |= question.run_time.is_some();
    let host = asked.host.filter(|host| !host.is_native());
    let empty_scopes = if host.is_some() { EmptyScopes::Entered } else { EmptyScopes::Copied };
    let loaded = trace::load(input, globals.unwrap_or(Globals::Table), empty_scopes)?;
    if globals.is_some() && loaded.globals.is_none() {
        return Err(Error::usage(format!(
            "--globals applies to a program or an outermost scope, and {name} is a trace with no `scope` lines"
        )));
    }
    question.by_name |= asked.setting.naming.keys == Keys::String;
    asked.setting = asked.setting.compiled();
    asked.notes.extend(loaded.notes);
    asked.method.extend(loaded.undropped);
    (asked.globals, asked.faults, asked.warnings) = (loaded.globals, loaded.faults, loaded.warnings);
    let (own_values, own_file, resolved_hash) = match own {
        Own::Nothing => (None, None, Entry::resolved_hash as fn() -> Entry),
        Own::Values(values, resolved_hash) => (Some(values), None, resolved_hash),
        Own::File(source) => (None, Some(source), Entry::resolved_hash as _),
    };
    if let Some(current) = own_file.as_ref().map(|file| file.design.name()).or(question.current.as_deref()) {
        let known = choice.entries.iter().find(|entry| entry.strategy.name() == current);
        asked.rule =
            known.is_none_or(|entry| !entry.contender.is_outside()).then(|| Rule::of(&current.into()));
        asked.current_design = Design::named(current);
        choice
            .entries
            .extend((known.is_none() && current == Design::ResolvedHash.name()).then(resolved_hash));
    }
    let Loaded { scripts, written, share, .. } = loaded;
    let traced = Traced { name, file, scripts, written, share, rule: asked.rule, own_values, started };
    let settings = match host {
        Some(host) => measure::hosted(choice, &question, (host, own_file), traced),
        None => measure::trace(choice, &question, &asked, traced),
    };
    Advice::of(&settings?, &Question { trace: Some(asked), ..question })
}
