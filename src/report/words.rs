//! Phrases that the terminal and the pages share.

use std::fmt;

use super::text::bytes;
use crate::analysis::{Answer, Doubt, Entry, Estimate, Group, Ranking, Situation, retention};
use crate::env::strategy::Capture;
use crate::results::Results;
use crate::syntax::Globals;

/// The six rows of the blackboard's table.
pub(super) const CLASSIC: [&str; 6] = ["list", "rpds-hash", "im-hash", "mut-hash", "vector", "flat"];

/// What each built-in representation saves. The measurements say where that is enough to win.
const CAUSES: [(&str, &str); 15] = [
    ("list", "it hashes nothing, and a closure is one pointer"),
    ("rpds-hash", "a lookup stays short however many names there are, and a closure is one pointer"),
    ("im-hash", "a lookup stays short however many names there are, and a closure is one pointer"),
    ("imbl-hash", "a lookup stays short however many names there are, and a closure is one pointer"),
    ("tree", "a lookup stays short however many names there are, and a closure is one pointer"),
    ("mut-hash", "a lookup is one probe"),
    ("rerooting", "a lookup is one probe, and a closure is one pointer"),
    ("vector", "a lookup is one index, and a call one allocation"),
    ("cow-vector", "a lookup is one index, and a closure is one pointer"),
    ("flat", "calls and small closures hold their variables inline, so they allocate nothing"),
    ("contexts", "locals that no closure captures stay off the heap, and making a closure clones no value"),
    ("frames", "a call is one exact allocation, and making a closure clones no value"),
    ("skew-list", "a lookup jumps over old bindings, and making a closure clones no value"),
    ("chained-hash", "a lookup is one probe for each scope, and a closure is one pointer"),
    ("chained-vector", "a call is one small allocation, and scanning it beats hashing"),
];

const BOUNDS: &str = "≥ marks a lower bound: a run over its time budget counts as that budget, and one over the memory \
    limit as the workload's slowest.";

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Noted(note) => f.write_str(note),
            Self::DebugBuild => {
                f.write_str("This is a debug build, so the times say little. Build with --release.")
            }
            Self::Noisy(scatter) => write!(
                f,
                "This run was noisy: rounds typically differ by {:.0}%. Measure again on an idle machine.",
                100.0 * scatter
            ),
            Self::FewRounds => f.write_str(
                "Most times come from fewer than three rounds, so their intervals are assumed, not measured.",
            ),
        }
    }
}

pub(super) fn top_level(globals: Globals) -> &'static str {
    match globals {
        Globals::Table => "top-level definitions in a table",
        Globals::Env => "top-level definitions in the environment",
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn some_of(names: &[&str]) -> String {
    match names {
        [a, b, rest @ ..] if rest.len() > 1 => format!("{a}, {b} and {} more", rest.len()),
        _ => names.join(", "),
    }
}

pub(super) fn with_interval(Estimate { value, low, high }: Estimate) -> String {
    format!("{value:.2} ({low:.2}..{high:.2})")
}

impl Ranking<'_> {
    /// What was ranked, as a noun phrase.
    pub(crate) fn subject(&self) -> String {
        format!("{} with {}", self.workload_names(), top_level(self.globals))
    }

    /// What was left out, or is known only as a bound.
    pub(super) fn notes(&self) -> Vec<String> {
        let bounds = self.entries.iter().any(|entry| !entry.unfinished.is_empty()).then(|| BOUNDS.to_owned());
        let lists = [
            ("Compared only on the workloads that these strategies share. Left out", self.left_out.clone()),
            ("Measured only on workloads left out, so not ranked", self.unranked.iter().copied().collect()),
        ];
        let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
        bounds
            .into_iter()
            .chain(lists.map(|(what, names)| format!("{what}: {}.", names.join(", "))))
            .collect()
    }

    pub(super) fn workload_names(&self) -> String {
        let noun = match self.group {
            Group::Overall => "workload",
            Group::Stress => "stress shape",
            Group::Lazy => "lazy workload",
            Group::Large => "large-heap workload",
        };
        match self.workloads[..] {
            [only] => only.name.clone(),
            _ => counted(self.workloads.len(), noun),
        }
    }
}

impl Situation {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::NoResolver => "No resolver",
            Self::LargeValues => "Large reference-counted values",
            Self::WordValues => "Word values",
            Self::Lazy => "A lazy language",
            Self::TopLevelInEnvironment => "Top-level names in the environment",
            Self::LongLivedClosures => "Long-lived closures",
        }
    }

    fn condition(self) -> &'static str {
        match self {
            Self::NoResolver => "With no resolver",
            Self::LargeValues => "With 40-byte reference-counted values",
            Self::WordValues => "With word-sized values",
            Self::Lazy => "In a lazy language with word-sized values",
            Self::TopLevelInEnvironment => "With top-level definitions in the environment, word-sized values",
            Self::LongLivedClosures => "With many long-lived closures, word-sized values",
        }
    }
}

impl Answer<'_> {
    /// Opens a sentence.
    pub(super) fn condition(&self, results: &Results) -> String {
        let by_slot = results.representation_of(self.choice.strategy).is_some_and(|info| info.slot_indexed);
        format!("{}{}", self.situation.condition(), if by_slot { " and a resolver" } else { "" })
    }

    /// A clause that can follow a colon.
    pub(super) fn cause(&self, results: &Results) -> String {
        let Some(info) = results.representation_of(self.choice.strategy) else {
            return "it was the fastest".into();
        };
        let known = CAUSES.iter().find(|(name, _)| *name == info.name && !info.outside);
        let restricts = self.choice.strategy != info.name;
        match known.map(|(_, cause)| *cause) {
            Some(_) if restricts && info.name == "contexts" => {
                "a call's locals stay off the heap, and closures keep only their free variables".into()
            }
            // What the storage saves for a linked closure does not hold here.
            Some(_) if restricts => {
                "closures keep only their free variables, so environments stay small".into()
            }
            Some(cause) => cause.into(),
            None => format!("it was the fastest as measured ({})", info.summary.trim_end_matches('.')),
        }
    }

    /// The cause, and then the figures that bear it out.
    pub(super) fn evidence(&self, results: &Results) -> String {
        let mut cause = self.cause(results);
        cause[..1].make_ascii_uppercase();
        let ties = self
            .ranking
            .entries
            .iter()
            .filter(|e| e.rank == self.choice.rank && e.strategy != self.choice.strategy);
        let ties: Vec<&str> = ties.map(|entry| entry.strategy).collect();
        let tie = if ties.is_empty() {
            String::new()
        } else {
            format!(" The noise leaves it tied with {}.", some_of(&ties))
        };
        format!("{cause}.{}{tie}", self.lead().unwrap_or_default())
    }

    fn lead(&self) -> Option<String> {
        let Entry { strategy, unfinished, .. } = self.rival.as_ref()?;
        let (ratio, on) =
            (self.ranking.versus(strategy, self.choice.strategy)?.value, self.ranking.workload_names());
        let on = if self.situation == Situation::LargeValues { format!("replays of {on}") } else { on };
        let bound = if unfinished.is_empty() { "" } else { "at least " };
        let allocations =
            self.allocations.filter(|(own, other)| *other > 1.2 * own + 0.05).map(|(own, other)| {
                format!(", and makes {other:.2} allocations for each call or let against {own:.2}")
            });
        Some(format!(
            " On {on}, {strategy} takes {bound}{ratio:.2} times as long{}.",
            allocations.unwrap_or_default()
        ))
    }

    pub(super) fn memory(&self, results: &Results) -> String {
        let (name, Some(peak)) = (self.choice.strategy, self.choice.peak_live_bytes) else {
            return "Not counted.".into();
        };
        let leanest =
            self.leanest.as_ref().and_then(|entry| Some((entry.strategy, peak / entry.peak_live_bytes?)));
        let mut text = match leanest {
            Some((other, ratio)) if ratio > 1.05 => {
                format!("A peak of {}, {ratio:.1} times that of {other}.", bytes(peak))
            }
            _ => format!("A peak of {}, as little as any.", bytes(peak)),
        };
        let restricts = results.strategy(name).is_some_and(|strategy| strategy.capture == Capture::Restrict);
        let is_asked = self.situation == Situation::LongLivedClosures;
        if restricts
            && is_asked
            && let Some(leak) = retention(results, "list", name)
        {
            let (own, other) = (bytes(leak.other_bytes as f64), bytes(leak.bytes as f64));
            text += &format!(" Safe for space: on {} it keeps {own} where list keeps {other}.", leak.program);
        } else if !restricts
            && is_asked
            && let Some(leak) = retention(results, name, "flat")
        {
            let (own, other) = (bytes(leak.bytes as f64), bytes(leak.other_bytes as f64));
            text +=
                &format!(" Not safe for space: on {} it keeps {own} where flat keeps {other}.", leak.program);
        }
        text
    }
}
