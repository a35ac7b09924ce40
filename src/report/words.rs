//! Phrases that the terminal and the pages share.

use std::fmt;

use super::style::percent;
use super::text::{bytes, rough};
use crate::analysis::{
    Answer, Counted, Doubt, Entry, Findings, Group, OperationCosts, PEAK_TIE, Part, Ranking, Situation,
    retention,
};
use crate::results::Results;
use crate::statistics::Estimate;
use crate::syntax::Globals;

const BOUNDS: &str = "≥ marks a lower bound: a run over its time budget counts as that budget, and one over the memory \
    limit as the workload's slowest.";

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Noted(note) => f.write_str(note),
            Self::DebugBuild => {
                f.write_str("This is a debug build, so the times say little. Build with --release.")
            }
            Self::Noisy(noise) => write!(
                f,
                "This run was noisy: on one workload, it cannot tell apart designs that differ by under {}.",
                percent(*noise)
            ),
            Self::Skipped(names) => {
                write!(f, "These programs failed, and were skipped: {}.", names.join(", "))
            }
            Self::Partial(programs) => {
                let each = programs.iter().map(|(name, steps)| format!("the first {steps} steps of {name}"));
                let each = each.collect::<Vec<_>>().join(", ");
                write!(
                    f,
                    "To keep to the minute, only a start was timed: {each}. Without --quick, all of it is."
                )
            }
            Self::Unsteady(name, [early, late]) => write!(
                f,
                "The later runs of {name} do other work than its first: {late} steps against {early}. Only the later \
                 ones were timed. Does it keep a result in a file?"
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

/// If `flat` is among the `advised`.
pub(super) fn flat_caveat<'a>(
    results: &Results,
    advised: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    advised.into_iter().find(|strategy| *strategy == "flat")?;
    results.representation_of("flat").filter(|info| !info.outside)?;
    let ratio =
        |part| Some(OperationCosts::counted(results, part, Some("flat"))?.row("vector")?.programs.value);
    let counted = ratio(Counted::All).zip(ratio(Counted::OutsideAllocator)).map(|(with, without)| {
        format!(" With the allocator's instructions vector takes {with:.2} times those of flat, and without them {without:.2}.")
    });
    Some(format!(
        "flat leads mostly because its calls do not allocate. Its lead shrinks where allocating is cheap, as in Java, \
         in Go, or under a collector of your own.{}",
        counted.unwrap_or_default()
    ))
}

pub(super) fn negligible(findings: &Findings) -> Option<String> {
    Some(format!(
        "Environments take next to none of the time here: under {:.0}% with every design. No choice of one can matter.",
        (100.0 * findings.negligible?).floor() + 1.0
    ))
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A size that was found between two measured ones, and so has two digits at most.
pub(super) fn about(size: f64) -> String {
    let step = 10_f64.powf((size.log10().floor() - 1.0).max(0.0));
    super::style::count(((size / step).round() * step) as u64)
}

pub(super) fn some_of(names: &[&str]) -> String {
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

    /// What was left out, or is `shown` only as a bound.
    pub(super) fn notes<'e>(&self, mut shown: impl Iterator<Item = &'e Entry<'e>>) -> Vec<String> {
        let bounds = shown.any(|entry| !entry.unfinished.is_empty()).then(|| BOUNDS.to_owned());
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
            Self::WordValues => "Word-sized values",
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
    /// Opens a sentence, and says if the choice was not among all strategies.
    pub(super) fn condition(&self, results: &Results) -> String {
        let resolver = if results.needs_slots(self.choice.strategy) { " and a resolver" } else { "" };
        format!(
            "{}{resolver}{}",
            self.situation.condition(),
            self.among(results).map_or(String::new(), |text| format!(", {text}"))
        )
    }

    fn among(&self, results: &Results) -> Option<String> {
        let measured = self.ranking.workloads.iter().map(|workload| workload.cells.len()).min()?;
        let among = format!("of the {measured} strategies measured");
        match results.run.available_strategies {
            Some(all) => (measured < all).then(|| format!("{among} ({} were left out)", all - measured)),
            None => Some(among),
        }
    }

    /// How far behind the next design is, and where it loses that time.
    pub(super) fn lead(&self) -> Option<String> {
        let Entry { strategy: rival, unfinished, .. } = self.rival.as_ref()?;
        let (choice, on) = (self.choice.strategy, self.ranking.workload_names());
        let on = if self.situation == Situation::LargeValues { format!("replays of {on}") } else { on };
        let bound = if unfinished.is_empty() { "" } else { "at least " };
        let why = self.cause.map(|part| match part {
            Part::Op(op) => format!(", mostly in {}", op.name()),
            _ => ", mostly in the collector".into(),
        });
        let ratio = self.ranking.versus(rival, choice)?.value;
        Some(format!("On {on}, {rival} takes {bound}{ratio:.2} times as long{}.", why.unwrap_or_default()))
    }

    /// Where the choice does badly.
    pub(super) fn warning(&self) -> Option<String> {
        let (loss, choice) = (self.loss.as_ref()?, self.choice.strategy);
        Some(format!(
            "But on {}, {choice} takes {} times as long as {}.",
            loss.workload,
            rough(loss.ratio),
            loss.winner
        ))
    }

    /// The lead, the ties, and whether any strategies were left out.
    pub(super) fn evidence(&self, results: &Results) -> String {
        let ties = self.ranking.entries.iter().filter(|entry| entry.rank == self.choice.rank);
        let ties: Vec<&str> =
            ties.map(|entry| &**entry.strategy).filter(|name| self.choice.strategy != name).collect();
        let tie = (!ties.is_empty()).then(|| format!("It ties with {}.", some_of(&ties)));
        let among = self.among(results).map(|text| format!("It is the best {text}."));
        [among, self.lead(), self.warning(), tie].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    pub(super) fn memory(&self, results: &Results) -> String {
        let (name, Some(peak)) = (self.choice.strategy, self.choice.peak_live_bytes) else {
            return "Not counted.".into();
        };
        let leanest =
            self.leanest.as_ref().and_then(|entry| Some((entry.strategy, peak / entry.peak_live_bytes?)));
        let is_close = |other: &Entry| {
            other.strategy != name && other.peak_live_bytes.is_some_and(|bytes| bytes <= PEAK_TIE * peak)
        };
        let mut text = match leanest {
            Some((other, ratio)) if ratio > PEAK_TIE => {
                format!("{}, {ratio:.1} times that of {other}.", bytes(peak))
            }
            _ if self.ranking.entries.iter().any(is_close) => format!("{}, tied for the least.", bytes(peak)),
            _ => format!("{}, the least.", bytes(peak)),
        };
        let restricts = results.restricts(name);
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
