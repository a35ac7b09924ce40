//! The advice of `envbench pick`: a ranking, with its reasons and its limits.

mod reasons;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use serde::Serialize;

use super::text::{duration, ranking_table, write_warnings, write_wrapped};
use crate::analysis::{Entry, Estimate, Ranking, rankings, warnings};
use crate::results::Results;
use crate::trace::Values;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Goal {
    /// The shortest time
    #[default]
    Time,
    /// The fewest bytes alive at once
    Memory,
}

/// What the user asked.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Question {
    pub goal: Goal,
    /// Whether slot-indexed representations were ruled out.
    pub by_name: bool,
    /// Present if a trace was replayed.
    pub values: Option<Values>,
}

pub(crate) struct Pick<'r> {
    results: &'r Results,
    question: Question,
    /// In the order of the goal.
    ranking: Ranking<'r>,
}

impl<'r> Pick<'r> {
    /// `None` if no strategy has the measurements that the goal needs.
    pub(crate) fn new(results: &'r Results, question: Question) -> Option<Self> {
        let mut ranking = rankings(results).into_iter().next()?;
        match question.goal {
            // A lower bound is no ground for advice.
            Goal::Time => reorder(&mut ranking.entries, |entry| (!entry.unfinished.is_empty(), entry.rank)),
            Goal::Memory => reorder(&mut ranking.entries, |entry| peak(entry).unwrap_or(u64::MAX)),
        }
        let best = &ranking.entries[0];
        let is_measured = match question.goal {
            Goal::Time => best.unfinished.len() < ranking.workloads.len(),
            Goal::Memory => best.peak_live_bytes.is_some(),
        };
        is_measured.then_some(Self { results, question, ranking })
    }

    fn best(&self) -> &Entry<'r> {
        &self.ranking.entries[0]
    }

    fn ties(&self) -> Vec<&'r str> {
        self.ranking.entries[1..].iter().filter(|entry| entry.rank == 1).map(|entry| entry.strategy).collect()
    }

    fn subject(&self) -> String {
        match self.question.values {
            Some(Values::Word) => {
                format!("{}, replayed with word-sized values", self.ranking.workloads[0].name)
            }
            Some(_) => {
                format!("{}, replayed with reference-counted values", self.ranking.workloads[0].name)
            }
            None => self.ranking.subject(),
        }
    }

    /// A time means something only for a single workload. It is scaled from the ratio, in which drift cancels.
    fn ns(&self, entry: &Entry) -> Option<Estimate> {
        let [workload] = self.ranking.workloads[..] else { return None };
        let fastest = self.fastest().filter(|_| entry.unfinished.is_empty())?;
        let ns = Estimate::of(workload.cell(fastest.strategy)?.samples()?).value;
        Some(entry.ratio.over(fastest.ratio.value).times(ns))
    }

    fn warnings(&self) -> Vec<String> {
        let doubts = warnings(self.results).into_iter().filter(|text| !self.results.run.notes.contains(text));
        self.retention().into_iter().chain(doubts).collect()
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let ties = self.ties();
        let tie = if ties.is_empty() { String::new() } else { format!(" (tied with {})", ties.join(", ")) };
        write_wrapped(out, "Recommendation: ", &format!("{}{tie}", self.best().strategy))?;
        writeln!(out)?;
        self.write_ranking(out)?;
        for (title, sentences) in
            [("Why", self.reasons()), ("What would change the answer", self.alternatives())]
        {
            writeln!(out, "{title}")?;
            sentences.iter().try_for_each(|sentence| write_wrapped(out, "- ", sentence))?;
            writeln!(out)?;
        }
        self.results.run.notes.iter().try_for_each(|note| write_wrapped(out, "note: ", note))?;
        write_warnings(out, &self.warnings())
    }

    fn write_ranking(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut table = ranking_table(&self.ranking);
        let goal = if self.question.goal == Goal::Time { "time" } else { "peak live bytes" };
        table.title = format!("Ranking by {goal} on {} (= is a tie)", self.subject());
        if self.ranking.workloads.len() == 1 {
            table.header.insert(2, "time".to_owned());
            for (row, entry) in table.rows.iter_mut().zip(&self.ranking.entries) {
                row.insert(2, self.ns(entry).map_or("-".to_owned(), |ns| duration(ns.value)));
            }
        }
        table.write(out)
    }

    pub(crate) fn to_json(&self) -> serde_json::Value {
        let entry = |entry: &Entry| {
            let (ns, finished) = (self.ns(entry), entry.unfinished.is_empty());
            serde_json::json!({
                "strategy": entry.strategy,
                "rank": entry.rank,
                "tied": self.ranking.is_tied(entry),
                "finished": finished,
                "ratio": entry.ratio.value,
                "ratio_low": entry.ratio.low,
                "ratio_high": finished.then_some(entry.ratio.high),
                "ns": ns.map(|ns| ns.value),
                "ns_low": ns.map(|ns| ns.low),
                "ns_high": ns.map(|ns| ns.high),
                "peak_live_bytes": peak(entry),
            })
        };
        serde_json::json!({
            "recommendation": self.best().strategy,
            "optimize": self.question.goal,
            "by_name": self.question.by_name,
            "values": self.question.values.map(|values| if values == Values::Word { "word" } else { "rc" }),
            "globals": self.question.values.is_none().then_some(self.ranking.globals),
            "workloads": self.ranking.workloads.iter().map(|workload| &workload.name).collect::<Vec<_>>(),
            "ranking": self.ranking.entries.iter().map(entry).collect::<Vec<_>>(),
            "reasons": self.reasons(),
            "would_change": self.alternatives(),
            "warnings": self.warnings(),
            "notes": self.results.run.notes.iter().chain(&self.ranking.notes).collect::<Vec<_>>(),
        })
    }
}

fn peak(entry: &Entry) -> Option<u64> {
    entry.peak_live_bytes.map(|bytes| bytes.round() as u64)
}

/// Ranks again by `key`. Entries with equal keys are tied, and keep the faster first.
fn reorder<K: Ord>(entries: &mut [Entry], key: impl Fn(&Entry) -> K) {
    entries.sort_by_key(&key);
    let keys: Vec<K> = entries.iter().map(&key).collect();
    for (entry, own) in entries.iter_mut().zip(&keys) {
        entry.rank = 1 + keys.partition_point(|other| other < own);
    }
}
