//! The sentences that follow the ranking.

use super::build;
use super::lead::list;
use crate::analysis::advice::{Advice, Retained, Standing};
use crate::analysis::{self, Doubt, Entry, Share};
use crate::report::text::{bytes, duration};
use crate::report::words::flat_caveat;
use crate::results::Op;
use crate::results::pick::Goal;
use crate::syntax::Globals;
use crate::trace::{Form, Values};

/// Up to this many bindings, a cost that grows with n explains nothing.
const SMALL: u32 = 8;

pub(super) fn why(advice: &Advice) -> Vec<String> {
    let (main, best, goal) = (&advice.main, advice.main.best(), advice.question.goal);
    let summary = Some(format!("{}: {}.", best.strategy, build::structure(advice, best.strategy)));
    let memory = best.peak_live_bytes.filter(|_| goal == Goal::Memory && main.is_whole_peak(best));
    let memory =
        memory.map(|peak| format!("No strategy is known to keep less alive: {} at the peak.", bytes(peak)));
    let rival = main.ranking.entries.iter().find(|entry| entry.rank > 1);
    let rival = rival
        .filter(|rival| advice.question.current.as_deref() != Some(rival.strategy))
        .map(|rival| format!("The best of the rest is {}.{}", versus(main, rival), deficit(advice, rival)));
    let current = advice.current().filter(|current| current.rank > 1).map(|current| {
        let growth =
            growth(main, current).zip(main.size(current, |shape| shape.n).filter(|(n, _)| *n > SMALL));
        let growth = growth.map(|(growth, (n, _))| format!(" Under it {growth}, and the median n is {n}."));
        format!(
            "You have {}.{}{}",
            versus(main, current),
            deficit(advice, current),
            growth.unwrap_or_default()
        )
    });
    let all = [summary, memory, dominant_operation(main), sizes(main), lookups(main), current, rival];
    all.into_iter().flatten().collect()
}

pub(super) fn alternatives(advice: &Advice) -> Vec<String> {
    let (main, goal) = (&advice.main, advice.question.goal);
    let first = |allowed: &dyn Fn(&Entry) -> bool| main.ranking.entries.iter().find(|entry| allowed(entry));
    let measured = [
        match goal {
            Goal::Time => ("If memory matters most (--optimize memory)", main.leanest()),
            Goal::Memory => ("If time matters most (--optimize time)", main.fastest()),
        },
        ("With no resolver pass (--by-name)", first(&|entry| !main.needs_slots(entry))),
        ("With no analysis of free variables (--no-restrict)", first(&|entry| !main.needs_captures(entry))),
    ];
    let measured = measured.into_iter().filter_map(|(condition, entry)| {
        let entry = entry.filter(|entry| entry.strategy != main.best().strategy)?;
        Some(format!("{condition}: {}.", versus(main, entry)))
    });
    let upsets: Vec<_> = (main.other_winners().iter())
        .map(|(workload, strategy, gap)| format!("{workload} ({strategy}, {gap:.2} times as fast)"))
        .collect();
    let upsets =
        (!upsets.is_empty()).then(|| format!("Programs like these favour another: {}.", upsets.join("; ")));
    let break_even = main.break_even().filter(|_| goal == Goal::Time).map(|(factor, op, rival)| {
        let op = op.name();
        format!("With about {factor:.1} times as many {op} calls, count × cost predicts that {rival} would be as fast.")
    });
    let larger = growth(main, main.best())
        .map(|growth| format!("Larger environments count against {}: {growth}.", main.best().strategy));
    measured.chain([upsets, break_even, larger].into_iter().flatten()).chain(unmeasured(advice)).collect()
}

pub(super) fn notes(advice: &Advice) -> Vec<String> {
    let read = advice.question.trace.iter().flat_map(|trace| &trace.notes);
    let dropped: Vec<_> = advice.main.particulars.dropped.iter().map(|dropped| &*dropped.strategy).collect();
    let part = (!dropped.is_empty()).then(|| {
        format!(
            "To leave time for the others, these were dropped after short runs, in which one that is as easy to build beat each: {}.",
            dropped.join(", ")
        )
    });
    let is_bound = |entry: &Entry| entry.peak_live_bytes.is_some() && !advice.main.is_whole_peak(entry);
    let peaks = (advice.main.ranking.entries.iter().any(is_bound))
        .then(|| "A peak with ≥ is a lower bound, since there was no time to count the whole run.".into());
    let (best, is_hosted) = (&**advice.main.best().strategy, advice.main.hosted().is_some());
    let lead = flat_caveat(advice.main.results, [best]).filter(|_| !is_hosted);
    let unsafe_best = (advice.current().is_some() && !advice.keeps_meaning(best)).then(|| {
        format!(
            "{best} is no step of the plan. Your scopes change after closures hold them, and only the recipes are known \
             to keep what that means."
        )
    });
    read.cloned().chain([part, peaks, lead, unsafe_best].into_iter().flatten()).collect()
}

/// How the replay was made, which seldom changes the answer.
pub(super) fn method(advice: &Advice) -> Vec<String> {
    let read = advice.question.trace.iter().flat_map(|trace| &trace.method);
    read.cloned().chain(forms(&advice.main)).collect()
}

pub(super) fn warnings(advice: &Advice) -> Vec<String> {
    let results = advice.main.results;
    let doubts = analysis::doubts(results)
        .into_iter()
        .filter(|doubt| !doubt.is_unsteady() && *doubt != Doubt::FewRounds);
    let doubts = doubts.map(|doubt| doubt.to_string());
    retention(&advice.main).into_iter().chain(doubts).collect()
}

/// How the strategies that cannot sit inside a value were measured.
fn forms(main: &Standing) -> Option<String> {
    let replayed = main.replayed().filter(|replayed| replayed.setting.values.enum_bytes().is_some())?;
    let describe = |(form, how): (Form, &str)| {
        let strategies = main.ranking.entries.iter().map(|entry| &**entry.strategy);
        let names: Vec<_> = strategies.filter(|name| replayed.forms.get(*name) == Some(&form)).collect();
        (!names.is_empty()).then(|| format!(" {how}: {}.", names.join(", ")))
    };
    let all = [
        (Form::Packed, "With closures that hold one pointer to their captures, as from `Env::close`"),
        (Form::ClosuresCounted, "With each closure's environment behind an Rc"),
        (Form::Counted, "With every environment behind an Rc"),
    ];
    let forms: String = all.into_iter().filter_map(describe).collect();
    (!forms.is_empty()).then(|| {
        format!(
            "An environment that cannot sit inside a value was measured in the fastest form that can.{forms}"
        )
    })
}

fn retention(main: &Standing) -> Option<String> {
    let retention = main.retention()?;
    let ((fastest, own), (leanest, least)) = (retention.fastest, retention.leanest);
    let cause = match retention.cause {
        Some(Retained::UnusedBindings(control, peak)) => format!(
            " Its closures keep bindings alive that they never use: {control} needs {}.",
            bytes(peak as f64)
        ),
        Some(Retained::Copies) => {
            format!(" Each of its closures has a copy of its captures, which {leanest} shares.")
        }
        Some(Retained::Storage) => {
            " The cause is the room that its environments take, not unused bindings.".into()
        }
        None => String::new(),
    };
    Some(format!(
        "The fastest strategy, {fastest}, retains far more memory on {} than {leanest}: {} against {}.{cause}",
        retention.workload,
        bytes(own as f64),
        bytes(least as f64)
    ))
}

/// Names a strategy with its time and memory against the recommended one's.
fn versus(main: &Standing, entry: &Entry) -> String {
    let best = main.best();
    let bound = if entry.unfinished.is_empty() { "" } else { "at least " };
    let peak =
        |entry: &Entry| entry.peak_live_bytes.filter(|bytes| *bytes >= 1.0 && main.is_whole_peak(entry));
    let memory = peak(entry).zip(peak(best)).map(|(own, other)| match own / other {
        ..0.01 => " and under a hundredth of the memory".to_owned(),
        ratio => format!(" and {ratio:.2} times the memory"),
    });
    let time = entry.ratio.value / best.ratio.value;
    format!("{}, at {bound}{time:.2} times the time{}", entry.strategy, memory.unwrap_or_default())
}

fn dominant_operation(main: &Standing) -> Option<String> {
    let (Share { op, count, ns_per_call, share }, wins) = main.dominant_operation()?;
    let detail = match main.ranking.workloads.len() {
        1 if share < 0.01 => return None,
        1 => format!(": {count} calls at {} each, {:.0}% of the time", duration(ns_per_call), 100.0 * share),
        total => format!(" on {wins} of {total} workloads"),
    };
    Some(format!("Among its environment operations, {} dominates{detail}.", op.name()))
}

fn sizes(main: &Standing) -> Option<String> {
    let (n, most) = main.size(main.best(), |shape| shape.n)?;
    let m = main.size(main.best(), |shape| shape.m);
    let m = m.map(|(m, most)| format!(", and in its closures the median m = {m} (at most {most})"));
    Some(format!("In its environments the median n = {n} (at most {most}){}.", m.unwrap_or_default()))
}

fn lookups(main: &Standing) -> Option<String> {
    let (replayed, stats) = (main.replayed()?, main.workload()?.cell(main.best().strategy)?.stats?);
    let kinds =
        [(replayed.failed_lookups, "find nothing"), (replayed.global_lookups, "find a global in the table")];
    let kinds: Vec<_> =
        kinds.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}")).collect();
    (!kinds.is_empty()).then(|| {
        format!(
            "Of {} lookups, {}. By name, each of those searches the whole environment first; a resolver spares that.",
            stats.counts.lookup,
            kinds.join(" and ")
        )
    })
}

fn deficit(advice: &Advice, rival: &Entry) -> String {
    let deficit = advice.main.deficit(rival).filter(|_| advice.question.goal == Goal::Time);
    let sentence =
        |(op, ns): (Op, f64)| format!(" It loses most on {}: {} more in all.", op.name(), duration(ns));
    deficit.filter(|(_, ns)| *ns >= 1.0).map(sentence).unwrap_or_default()
}

fn growth(main: &Standing, entry: &Entry) -> Option<String> {
    let names: Vec<_> = main.linear_operations(entry).iter().map(|op| op.name()).collect();
    (!names.is_empty()).then(|| format!("the cost of {} grows with n", list(&names)))
}

/// Settings that this run did not try.
fn unmeasured(advice: &Advice) -> impl Iterator<Item = String> {
    let (question, main) = (advice.question, &advice.main);
    let values = main.replayed().filter(|replayed| replayed.hosted.is_none()).and_then(|replayed| {
        match replayed.setting.values {
            Values::Word | Values::Rc if advice.with_large_values().is_none() => Some(
                "Values that are enums, with closures inside them, make copying dearer: try --value-bytes N.",
            ),
            _ => None,
        }
    });
    let globals = question.trace.as_ref().map_or(Some(main.ranking.globals), |trace| trace.globals);
    let globals = globals.filter(|_| main.hosted().is_none()).map(|globals| match globals {
        Globals::Table => "Top-level definitions in the environment make n larger: try --globals env.",
        Globals::Env => "Top-level definitions in a table of their own keep n small: try --globals table.",
    });
    let resolver = (question.by_name && (question.current.is_none() || question.trace.is_none()))
        .then_some("A resolver pass allows the slot-indexed representations: try without --by-name.");
    let current = match (&question.trace, question.current.as_deref(), main.hosted()) {
        (Some(_), None, None) => Some(
            "To see what a change would save, say what you have: --current STRATEGY, with --keys string and --hasher \
             sip if your names are strings in a standard HashMap.",
        ),
        (_, None, Some(_)) => Some(
            "To see what a change would save, say what you have: --current chained-hash for a table in each scope, \
             resolved-hash if it has a resolver too, or --current FILE for your own code.",
        ),
        (_, Some("chained-hash" | "resolved-hash"), Some(_)) => {
            Some("Your own environment may be faster or slower than the recipe: time it with --current FILE.")
        }
        _ => None,
    };
    let own = main
        .workload()
        .is_none()
        .then_some("Your own program or trace is better evidence: envbench pick FILE.");
    [resolver, values, globals, current, own].into_iter().flatten().map(str::to_owned)
}
