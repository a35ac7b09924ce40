//! What comes before the ranking: doubts, the saving, and the options.

use crate::analysis::advice::{Advice, Needs, Saving, Standing, Verdict};
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::report::text::{Table, bytes, duration};
use crate::results::pick::Goal;
use crate::trace::Values;

/// What was measured, and in which setting.
pub(super) fn subject(standing: &Standing) -> String {
    let Some(workload) = standing.workload() else { return standing.ranking.subject() };
    match (standing.replayed(), standing.part()) {
        (Some(replayed), _) => {
            let names = match replayed.setting.naming {
                Naming { keys: Keys::Interned, hasher: Hasher::Fast } => "",
                Naming { keys: Keys::Interned, hasher: Hasher::Sip } => " and SipHash",
                Naming { keys: Keys::String, hasher: Hasher::Fast } => " and string keys",
                Naming { keys: Keys::String, hasher: Hasher::Sip } => ", string keys and SipHash",
            };
            format!("{}, replayed with {}{names}", workload.name, values(replayed.setting.values))
        }
        (None, Some(_)) => format!("the start of {}", standing.ranking.subject()),
        (None, None) => standing.ranking.subject(),
    }
}

fn values(values: Values) -> String {
    match values {
        Values::Word => "word-sized values".into(),
        Values::Rc => "reference-counted values".into(),
        Values::Enum(size) => format!("{}-byte values", size as usize),
        Values::Own(size) => format!("your {size}-byte values"),
    }
}

pub(super) fn large_values(advice: &Advice) -> Option<String> {
    let (large, best) = (advice.upset_by_large_values()?, advice.main.best().strategy);
    let loss = large.entry(best).filter(|entry| entry.unfinished.is_empty()).map(|entry| {
        format!(", and {best} takes {:.1} times as long", entry.ratio.value / large.best().ratio.value)
    });
    Some(format!(
        "The answer depends on your values. With word-sized ones under a tracing collector, as below, it is {best}. \
         With reference-counted {} it is {}{}. Say which you have: --value-bytes N or --values word.",
        values(large.replayed()?.setting.values),
        large.best().strategy,
        loss.unwrap_or_default()
    ))
}

/// Why the recommendation may be wrong.
pub(super) fn doubts(advice: &Advice) -> Vec<String> {
    let mut doubts = advice.question.trace.as_ref().map_or(Vec::new(), |trace| trace.warnings.clone());
    doubts.extend(advice.upset_by_whole_runs().map(|(strategy, ns, own)| {
        format!(
            "The start of this program is unlike the rest. One whole run took {} under {strategy}, against {} under \
             {}. `envbench bench --workload FILE` ranks whole runs.",
            duration(ns),
            duration(own),
            advice.main.best().strategy
        )
    }));
    if advice.options().iter().any(|option| option.share.is_some_and(|share| share >= 1.0)) {
        doubts.push(
            "A saving is larger than --run-time. Check that this is the time of the traced run on this machine, and \
             that --current and the options for values and names describe your interpreter."
                .into(),
        );
    }
    doubts
}

/// A share of 1 or more is impossible, and [`doubts`] says so.
fn percent(saving: &Saving) -> Option<String> {
    let share = saving.share.filter(|share| (0.0..1.0).contains(share))?;
    Some(if share < 0.01 { "under 1%".into() } else { format!("{:.0}%", 100.0 * share) })
}

fn amount(advice: &Advice, saving: &Saving) -> String {
    let bound = if saving.at_least { "at least " } else { "" };
    let place = match (&advice.question.trace, advice.main.part()) {
        (Some(_), _) => "this trace",
        (None, Some(_)) => "the start of this program",
        (None, None) => "this program",
    };
    let share = percent(saving).map(|percent| format!(", {percent} of the run")).unwrap_or_default();
    format!("{bound}{} on {place}{share}", duration(saving.ns))
}

pub(super) fn saving(advice: &Advice) -> Option<String> {
    let (current, best, verdict) = (advice.current()?, advice.main.best(), advice.verdict()?);
    let (from, to, saving) = (current.strategy, best.strategy, advice.saving(&advice.main, best));
    let gain = match (advice.question.goal, &saving, current.peak_live_bytes.zip(best.peak_live_bytes)) {
        (Goal::Memory, _, Some((before, after))) if before > after => {
            format!("{} at the peak", bytes(before - after))
        }
        (Goal::Memory, ..) => "an unknown amount of memory".into(),
        (Goal::Time, Some(saving), _) => amount(advice, saving),
        (Goal::Time, None, _) => {
            format!("{:.0}% of the time", 100.0 * (1.0 - best.ratio.value / current.ratio.value))
        }
    };
    let mut text = match verdict {
        Verdict::Keep => {
            format!("Keep {from}: another strategy is not worth the change, since none is clearly better.")
        }
        Verdict::NotWorthIt if saving.is_some_and(|saving| saving.is_noise || saving.ns <= 0.0) => {
            format!("Changing from {from} to {to} is not worth it: the difference is within the noise.")
        }
        Verdict::NotWorthIt => {
            format!("Changing from {from} to {to} is not worth it: that saves only {gain}.")
        }
        Verdict::Change => format!("Changing from {from} to {to} saves {gain}."),
    };
    if let Some(saving) =
        saving.filter(|saving| verdict == Verdict::Change && saving.needs != Needs::default())
    {
        text += &format!(" It needs {}.", list(&needs(saving.needs)));
    }
    let options = advice.options();
    let is_better = |option: &&Saving| {
        option.is_worthwhile() && option.strategy == from && saving.is_none_or(|saving| option.ns > saving.ns)
    };
    if let Some(option) = options.iter().find(is_better) {
        text += &format!(
            " Keeping {from}, with {}, saves {}.",
            list(&needs(option.needs)),
            amount(advice, option)
        );
    }
    if verdict == Verdict::Change && advice.question.trace.is_some() && advice.question.run_time.is_none() {
        text += " Give --run-time to see whether that is worth the change.";
    }
    Some(text)
}

pub(super) fn needs(needs: Needs) -> Vec<&'static str> {
    let all = [
        (needs.fast_hasher, "a fast hasher"),
        (needs.interning, "interning"),
        (needs.resolver, "a resolver"),
        (needs.free_variables, "free variables"),
    ];
    all.into_iter().filter(|(needed, _)| *needed).map(|(_, name)| name).collect()
}

pub(super) fn list(items: &[&str]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

pub(super) fn options(advice: &Advice) -> Table {
    let options = advice.options();
    let has_shares = options.iter().any(|option| percent(option).is_some());
    let row = |option: &Saving| {
        let is_real = !option.is_noise && option.ns > 0.0;
        let saves = match option {
            Saving { is_noise: true, .. } => "a tie".into(),
            Saving { at_least: true, .. } if !is_real => "-".into(),
            _ if !is_real => format!("loses {}", duration(-option.ns)),
            _ => format!("{}{}", if option.at_least { "≥" } else { "" }, duration(option.ns)),
        };
        let built =
            if option.needs == Needs::default() { "nothing else".into() } else { list(&needs(option.needs)) };
        let share = has_shares.then(|| percent(option).filter(|_| is_real).unwrap_or("-".into()));
        [built, option.strategy.into(), saves].into_iter().chain(share).collect()
    };
    let title =
        format!("Options against {}, the cheapest first", advice.question.current.as_deref().unwrap_or("-"));
    let header = ["what to build", "strategy", "saves", "of the run"];
    Table::new(title, &header[..3 + usize::from(has_shares)], options.iter().map(row))
}
