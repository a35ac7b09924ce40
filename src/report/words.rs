//! Phrases that the terminal and the pages share. A page makes a link of a design's name in backticks.

use std::fmt;

use super::style::percent;
use super::text::{bytes, rough};
use crate::analysis::{
    Answer, Counted, Doubt, Entry, Findings, Group, Loss, OperationCosts, PEAK_TIE, Part, Ranking, Situation,
    retention,
};
use crate::env::strategy::StrategyName;
use crate::results::{Op, Results, Sweep};
use crate::statistics::Estimate;
use crate::syntax::Globals;

const BOUNDS: &str = "≥ means at least: a run that was stopped for time counts as the time that it had, and one that \
    ran out of memory as the slowest run of that program.";

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Noted(note) => f.write_str(note),
            Self::DebugBuild => {
                f.write_str("This is a debug build, so the times say little. Build with --release.")
            }
            Self::Noisy(noise) => write!(
                f,
                "This run was noisy: on one program, it cannot tell apart designs that differ by under {}.",
                percent(*noise)
            ),
            Self::Skipped(names) => {
                write!(f, "These programs failed, and were skipped: {}.", names.join(", "))
            }
            Self::Unranked(names) => write!(
                f,
                "Not ranked on large heaps, since our collector cannot see what their nodes share: {}.",
                names.join(", ")
            ),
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
        format!(" `vector` runs {with:.2} times as many instructions as `flat`, or {without:.2} times without the allocator's.")
    });
    Some(format!(
        "`flat` leads mostly because its calls do not allocate. Its lead shrinks where allocating is cheap, as in Java, \
         in Go, or under a collector of your own.{}",
        counted.unwrap_or_default()
    ))
}

/// The line that says what a design is.
pub(super) fn structure(results: &Results, strategy: &StrategyName) -> String {
    let info = results.representation_of(strategy);
    let facts = strategy.facts().filter(|_| info.is_some_and(|info| !info.outside));
    let own = facts.map(|facts| facts.structure).or(info.map(|info| info.summary.trim_end_matches('.')));
    let mut letters = own.unwrap_or_default().chars();
    let Some(first) = letters.next() else { return String::new() };
    let restricts =
        if strategy.is_variant() { " A closure keeps only the variables that it uses." } else { "" };
    format!("{}{}.{restricts}", first.to_uppercase(), letters.as_str())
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

impl Sweep {
    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Copy => "Copying an environment",
            Self::CopyLocals => "Copying a call's own variables",
            Self::AddUnshared => "Adding to an environment that nothing else holds",
            Self::AddShared => "Copying, and then adding to the copy",
            Self::LookupNewest => "Looking up the newest variable",
            Self::LookupOldest => "Looking up the oldest variable",
            Self::LookupRandom => "Looking up a random variable",
            Self::LookupHot => "Looking up the same 16 variables",
            Self::LookupChanges => "Looking up in two environments by turns",
            Self::RestrictHot => "Restricting to a few of the same 16 variables",
            Self::RestrictN => "Restricting, as the environment grows",
            Self::RestrictM => "Restricting, as more variables are kept",
        }
    }

    /// The name of the size that it varies, and what that counts.
    pub(super) fn variable(self) -> (&'static str, &'static str) {
        match self {
            Self::RestrictM => ("m", "variables kept"),
            Self::LookupChanges => ("n", "variables in which the two differ"),
            _ => ("n", "variables in the environment"),
        }
    }
}

impl Ranking<'_> {
    /// What was ranked, as a noun phrase.
    pub(crate) fn subject(&self) -> String {
        match self.globals {
            Globals::Table => self.workload_names(),
            Globals::Env => format!("{} with {}", self.workload_names(), top_level(self.globals)),
        }
    }

    /// What was left out, or is `shown` only as a bound.
    pub(super) fn notes<'e>(&self, mut shown: impl Iterator<Item = &'e Entry<'e>>) -> Vec<String> {
        let bounds = shown.any(|entry| !entry.unfinished.is_empty()).then(|| BOUNDS.to_owned());
        let lists = [
            ("Compared only on the programs that all these designs ran. Left out", self.left_out.clone()),
            ("Measured only on programs left out, so not ranked", self.unranked.iter().copied().collect()),
        ];
        let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
        bounds
            .into_iter()
            .chain(lists.map(|(what, names)| format!("{what}: {}.", names.join(", "))))
            .collect()
    }

    pub(super) fn workload_names(&self) -> String {
        let noun = match self.group {
            Group::Overall => "program",
            Group::Stress => "stress test",
            Group::Lazy => "lazy program",
            Group::Large => "large-heap program",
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
            Self::NoResolver => "If you do not resolve variables before running",
            Self::LargeValues => "If your values are large and reference-counted",
            Self::WordValues => "If your values fit in a word",
            Self::Lazy => "If your language is lazy",
            Self::TopLevelInEnvironment => "If top-level definitions live in the environment",
            Self::LongLivedClosures => "If many closures live long",
        }
    }
}

/// Whether a pass over the program must first find each variable's place, or each closure's free variables.
pub(super) fn needs_resolver(results: &Results, strategy: &str) -> bool {
    results.needs_slots(strategy) || results.restricts(strategy)
}

impl Answer<'_> {
    /// The sentence that says when to use what.
    pub(super) fn advice(&self, results: &Results) -> String {
        let choice = self.choice.strategy;
        let resolver =
            if needs_resolver(results, choice) { " and you resolve variables before running" } else { "" };
        format!("{}{resolver}, use `{choice}`.", self.situation.condition())
    }

    /// Whether any designs were left out, the ties, the lead, and where the choice does badly.
    pub(super) fn evidence(&self, results: &Results) -> String {
        let choice = self.choice.strategy;
        let ties = self.ranking.entries.iter().filter(|entry| entry.rank == self.choice.rank);
        let ties = ties.filter(|entry| entry.strategy != choice).map(|entry| format!("`{}`", entry.strategy));
        let ties = Vec::from_iter(ties);
        let tie = (!ties.is_empty())
            .then(|| format!("It ties with {}.", some_of(&Vec::from_iter(ties.iter().map(String::as_str)))));
        let loss = self.loss.as_ref().map(|Loss { workload, winner, ratio }| {
            format!("But on {workload}, `{choice}` takes {} times as long as `{winner}`.", rough(*ratio))
        });
        [self.among(results), tie, self.lead(), loss].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    fn among(&self, results: &Results) -> Option<String> {
        let measured = self.ranking.workloads.iter().map(|workload| workload.cells.len()).min()?;
        match results.run.available_strategies {
            Some(all) => (measured < all)
                .then(|| format!("Only {measured} of the {all} designs and variants were compared.")),
            None => Some(format!("{measured} designs were compared.")),
        }
    }

    /// How far behind the next design is, and where it loses that time.
    fn lead(&self) -> Option<String> {
        let Entry { strategy: rival, unfinished, .. } = self.rival.as_ref()?;
        let on = self.ranking.workload_names();
        let on = if self.situation == Situation::LargeValues { format!("replays of {on}") } else { on };
        let bound = if unfinished.is_empty() { "" } else { "at least " };
        let why = self.cause.map(|part| match part {
            Part::Op(Op::Copy) => ", mostly in copying environments",
            Part::Op(Op::Add) => ", mostly in adding variables",
            Part::Op(Op::Lookup) => ", mostly in looking up variables",
            Part::Op(Op::Restrict) => ", mostly in making closures",
            _ => ", mostly in the collector",
        });
        let ratio = self.ranking.versus(rival, self.choice.strategy)?.value;
        let ratio = if ratio < 1.2 { format!("{ratio:.2}") } else { rough(ratio) };
        Some(format!(
            "The next best, `{rival}`, takes {bound}{ratio} times as long on {on}{}.",
            why.unwrap_or_default()
        ))
    }

    /// `None` if it was not counted.
    pub(super) fn memory(&self, results: &Results) -> Option<String> {
        let (name, peak) = (self.choice.strategy, self.choice.peak_live_bytes?);
        let leanest =
            self.leanest.as_ref().and_then(|entry| Some((entry.strategy, peak / entry.peak_live_bytes?)));
        let against = match leanest {
            Some((other, ratio)) if ratio > PEAK_TIE => format!("{ratio:.1} times that of `{other}`"),
            _ => "and no design here needs clearly less".into(),
        };
        let (more, less) = if results.restricts(name) { ("list", &**name) } else { (&**name, "flat") };
        let leak = retention(results, more, less).filter(|_| self.situation == Situation::LongLivedClosures);
        let leak = leak.map(|leak| {
            format!(
                " Closures can keep dead values alive: on {}, `{more}` keeps {} where `{less}` keeps {}.",
                leak.program,
                bytes(leak.bytes as f64),
                bytes(leak.other_bytes as f64)
            )
        });
        Some(format!("Its peak memory is {}, {against}.{}", bytes(peak), leak.unwrap_or_default()))
    }
}
