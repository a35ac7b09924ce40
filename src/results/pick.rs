//! What `pick` is asked, and what only it measures. None of it is saved.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::time::Duration;

use serde::Serialize;

use super::Results;
use crate::env::strategy::StrategyName;
use crate::hosts::{Design, Host, Rule};
use crate::syntax::Globals;
use crate::trace::{Form, Setting};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Goal {
    /// The shortest time
    #[default]
    Time,
    /// The fewest bytes alive at once
    Memory,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Question {
    pub goal: Goal,
    /// Rules out what needs a resolver.
    pub by_name: bool,
    /// Rules out what needs the free variables of closures.
    pub no_restrict: bool,
    /// The strategy that the interpreter has now.
    pub current: Option<String>,
    /// Of the traced run, untraced.
    pub run_time: Option<Duration>,
    /// How long measuring may take.
    pub budget: Option<Duration>,
    /// The program that runs the host's language, if it is not the one on the `PATH`.
    pub runtime: Option<PathBuf>,
    /// Whether the text also says how the replay was made.
    pub verbose: bool,
    /// Present if it is about a trace.
    pub trace: Option<TraceQuestion>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct TraceQuestion {
    pub setting: Setting,
    /// If not, the values of `setting` are a guess.
    pub knows_values: bool,
    /// Present if the trace has an outermost scope.
    pub globals: Option<Globals>,
    /// What the current strategy says of the interpreter's scoping, if it is one that we know.
    pub rule: Option<Rule>,
    /// That of the current strategy or file, if it has a recipe.
    pub current_design: Option<Design>,
    /// The language of the interpreter, if the question says.
    pub host: Option<Host>,
    /// How it was replayed.
    pub method: Vec<String>,
    /// What was left out.
    pub notes: Vec<String>,
    /// Signs that it was wrongly made, so that no advice from it can be trusted.
    pub faults: Vec<String>,
    /// Why it may mislead.
    pub warnings: Vec<String>,
}

/// The strategies in one setting, which are ranked together.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measured {
    pub results: Results,
    pub particulars: Particulars,
}

/// What `pick` knows of its measurements beyond what [`Results`] hold.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Particulars {
    /// The strategies that need to know which variables closures capture.
    pub need_captures: BTreeSet<StrategyName>,
    pub replayed: Option<Replayed>,
    pub start: Option<Start>,
    pub dropped: Vec<Dropped>,
    /// The strategies whose peak is a lower bound, since there was no time to count a whole run.
    pub partial_peaks: BTreeSet<StrategyName>,
}

/// A strategy that fell behind in a short run, and so was not timed on the steps that are ranked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dropped {
    pub strategy: StrategyName,
    /// Its time in its last run, against the fastest in that round.
    pub ratio: f64,
    pub rounds: usize,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Replayed {
    pub setting: Setting,
    /// By strategy.
    pub forms: BTreeMap<StrategyName, Form>,
    /// So few operations that the order of the strategies is chance.
    pub is_too_short: bool,
    /// The trace is over the limit, and the times of its start are scaled up.
    pub is_cut: bool,
    pub global_lookups: u64,
    pub failed_lookups: u64,
    /// In one replay, by strategy, where that is known.
    pub allocated_bytes: BTreeMap<StrategyName, u64>,
    pub hosted: Option<Hosted>,
}

/// Of a replay on another language's runtime.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Hosted {
    pub host: Host,
    /// Its title and version.
    pub runtime: String,
    /// What a replay takes with nothing to do for any operation. Every time includes it.
    pub loop_ns: f64,
    /// How much of the trace was replayed, beside its set-up. Times and bytes are scaled up to all of it.
    pub share: f64,
}

/// Only the start of a program was timed in rounds.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Start {
    pub steps: u64,
    /// A longer run of each of the two leaders, in the same time.
    pub further: BTreeMap<StrategyName, Lap>,
    /// Whether the mix of operations was still changing where it was last seen.
    pub is_changing: bool,
}

impl Start {
    pub(crate) fn whole_ns(&self, strategy: &str) -> Option<f64> {
        self.further.get(strategy).filter(|lap| lap.is_whole).map(|lap| lap.ns)
    }
}

/// One timed run from the first step, and how far it got.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Lap {
    pub ns: f64,
    pub steps: u64,
    pub is_whole: bool,
}

impl Lap {
    /// The nanoseconds of a step.
    pub(crate) fn pace(self) -> f64 {
        self.ns.max(1.0) / self.steps.max(1) as f64
    }
}
