//! The advice for scripts.

use serde_json::{Value, json};

use super::{lead, plan, reasons};
use crate::analysis::Entry;
use crate::analysis::advice::{Advice, Saving, Standing, Verdict, peak};
use crate::hosts::HOSTS;
use crate::results::pick::Dropped;
use crate::trace::Values;

pub(crate) fn to_json(advice: &Advice) -> Value {
    let (main, question, decision) = (&advice.main, advice.question, &advice.decision);
    let setting = main.replayed().filter(|_| main.hosted().is_none()).map(|replayed| replayed.setting);
    let first =
        [lead::overrun(advice), lead::large_values(advice)].into_iter().flatten().chain(lead::doubts(advice));
    let notes = lead::runtime(advice).into_iter().chain(reasons::notes(advice));
    let option = |option: &Saving| {
        json!({
            "needs": lead::needs(advice, option.needs),
            "strategy": option.strategy,
            "keys": main.hosted().is_none().then_some(option.naming.keys),
            "hasher": main.hosted().is_none().then_some(option.naming.hasher),
            "rounds": option.rounds,
            "saving_ns": option.exact(),
            "share_of_run": option.share.filter(|_| !option.is_stopped),
            "saving_is_lower_bound": option.is_lower_bound(),
        })
    };
    json!({
        "recommendation": main.best().strategy,
        "recommendation_with_large_values": advice.with_large_values().map(|_| {
            advice.upset_by_large_values().unwrap_or(main).best().strategy
        }),
        "current": question.current,
        "worth_changing": decision.verdict.map(|verdict| verdict == Verdict::Change),
        "verdict": decision.verdict,
        "choice": decision.choice,
        "saving_is_lower_bound": decision.steps.last().copied().or(advice.saving(main, main.best())).is_some_and(|saving| saving.is_lower_bound()),
        "plan": decision.steps.iter().map(option).collect::<Vec<_>>(),
        "host": main.hosted().map_or(HOSTS[0], |hosted| hosted.host).name,
        "runtime": main.hosted().map(|hosted| &hosted.runtime),
        "options": decision.options.iter().map(option).collect::<Vec<_>>(),
        "optimize": question.goal,
        "by_name": question.by_name,
        "no_restrict": question.no_restrict,
        "values": setting.map(|setting| if setting.values == Values::Word { "word" } else { "rc" }),
        "value_bytes": setting.and_then(|setting| setting.values.enum_bytes()),
        "keys": setting.map(|setting| setting.naming.keys),
        "hasher": setting.map(|setting| setting.naming.hasher),
        "globals": question.trace.as_ref().map_or(Some(main.ranking.globals), |trace| trace.globals),
        "partial": main.start().is_some() || main.replayed().is_some_and(|replayed| replayed.is_cut) || main.hosted().is_some_and(|hosted| hosted.share < 1.0),
        "workloads": main.ranking.workloads.iter().map(|workload| &workload.name).collect::<Vec<_>>(),
        "ranking": rows(advice),
        "reasons": plan::headline(advice).into_iter().chain(plan::elsewhere(advice)).chain(reasons::why(advice)).collect::<Vec<_>>(),
        "would_change": reasons::alternatives(advice),
        "warnings": lead::faults(advice).into_iter().chain(first).chain(reasons::warnings(advice)).collect::<Vec<_>>(),
        "notes": notes.chain(reasons::method(advice)).chain(main.ranking.notes(main.ranking.entries.iter())).collect::<Vec<_>>(),
    })
}

/// A strategy that was dropped has every key too, with its ratio in its last short run and no other figure.
fn rows(advice: &Advice) -> Vec<Value> {
    let main = &advice.main;
    let mut rows: Vec<_> = main.ranking.entries.iter().map(|entry| row(advice, main, entry)).collect();
    for Dropped { strategy, ratio, rounds } in &main.particulars.dropped {
        let keys = rows[0].as_object().into_iter().flat_map(|row| row.keys());
        let mut row: Value = keys.map(|key| (key.clone(), Value::Null)).collect();
        (row["strategy"], row["rank"], row["dropped"]) =
            (json!(strategy), json!(rows.len() + 1), json!(true));
        (row["ratio"], row["ratio_low"]) = (json!(ratio.min(f64::MAX)), json!(ratio.min(f64::MAX)));
        (row["tied"], row["finished"], row["peak_is_lower_bound"]) =
            (json!(false), json!(false), json!(true));
        row["rounds"] = json!(rounds);
        rows.push(row);
    }
    rows
}

fn row<'r>(advice: &Advice<'r>, main: &Standing<'r>, entry: &Entry<'r>) -> Value {
    let (ns, finished) = (main.ns(entry), entry.unfinished.is_empty());
    json!({
        "strategy": entry.strategy,
        "rank": entry.rank,
        "tied": main.ranking.is_tied(entry),
        "finished": finished,
        "dropped": false,
        "rounds": entry.rounds,
        "ratio": entry.ratio.value,
        "ratio_low": entry.ratio.low,
        "ratio_high": finished.then_some(entry.ratio.high),
        "ns": ns.map(|ns| ns.value),
        "ns_low": ns.map(|ns| ns.low),
        "ns_high": ns.map(|ns| ns.high),
        "saving_ns": advice.saving(main, entry).and_then(Saving::exact),
        "whole_run_ns": main.start().and_then(|start| start.whole_ns(entry.strategy)),
        "peak_live_bytes": peak(entry),
        "peak_is_lower_bound": !main.is_whole_peak(entry),
        "allocated_bytes": main.allocated_bytes(entry),
        "form": main.replayed().and_then(|replayed| replayed.forms.get(entry.strategy)),
    })
}
