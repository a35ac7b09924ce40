//! What comes before the ranking: what was measured, doubts, and the options.

use crate::analysis::advice::{Advice, Needs, Saving, Standing};
use crate::analysis::{self, Doubt};
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::report::text::Column::{Figure, Name, Text};
use crate::report::text::{Table, duration, figure};
use crate::report::words::counted;
use crate::results::FEWEST_ROUNDS;
use crate::results::pick::{Hosted, Replayed, Start};
use crate::trace::Values;

/// What was measured, and in which setting.
pub(super) fn subject(standing: &Standing) -> String {
    let Some(workload) = standing.workload() else { return standing.ranking.subject() };
    match (standing.replayed(), standing.start()) {
        (Some(Replayed { hosted: Some(hosted), .. }), _) => {
            format!("{}, replayed on {}", workload.name, hosted.runtime)
        }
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

/// Why nothing that follows can be trusted.
pub(super) fn faults(advice: &Advice) -> Vec<String> {
    advice.question.trace.as_ref().map_or(Vec::new(), |trace| trace.faults.clone())
}

/// Why the recommendation may be wrong.
pub(super) fn doubts(advice: &Advice) -> Vec<String> {
    let mut doubts = advice.question.trace.as_ref().map_or(Vec::new(), |trace| trace.warnings.clone());
    let unsteady = analysis::doubts(advice.main.results).into_iter().filter(Doubt::is_unsteady);
    doubts
        .extend(unsteady.map(|doubt| doubt.to_string()).chain(unseen_end(advice)).chain(few_rounds(advice)));
    doubts
}

/// If a time that the advice rests on has too few rounds for an interval.
fn few_rounds(advice: &Advice) -> Option<String> {
    let compared =
        advice.current().into_iter().chain([advice.main.best()]).map(|entry| (entry.rounds, entry.strategy));
    let steps = advice.decision.steps.iter().map(|step| (step.rounds, step.strategy));
    let (rounds, strategy) = compared.chain(steps).min().filter(|(rounds, _)| *rounds < FEWEST_ROUNDS)?;
    Some(format!(
        "The time of {strategy} rests on only {}, so it may be a quarter off, and a real gap may pass for a tie. Give a larger --budget.",
        counted(rounds, "round")
    ))
}

/// If the ranking is for the start of a program, and the rest may be different.
fn unseen_end(advice: &Advice) -> Option<String> {
    let (start, best) = (advice.main.start()?, advice.main.best().strategy);
    let is_confirmed = start.further.len() == 2 && start.further.values().all(|lap| lap.is_whole);
    let doubt = match advice.upset_by_longer_runs() {
        Some((strategy, gap)) => format!(
            "The start of this program is unlike the rest: in a longer run, {strategy} was {gap:.1} times as fast as {best}."
        ),
        None if start.is_changing && !is_confirmed => {
            "The ranking does not reach the end of this program, and the mix of its operations was still changing.".into()
        }
        None => return None,
    };
    Some(format!("{doubt} Give a larger --budget, or the program a smaller input."))
}

pub(super) fn overrun(advice: &Advice) -> Option<String> {
    let (replay, run) = advice.overrun()?;
    let options = if advice.main.hosted().is_some() {
        "--host and --current"
    } else {
        "--host, --current and the options for values and names"
    };
    Some(format!(
        "These figures cannot be right: the replay of {} alone takes {}, and --run-time says that the whole run takes {}. \
         So the description or the machine must differ, and the savings below are too large. Check that this is the time of the traced \
         run on this machine, and that {options} describe your interpreter.",
        advice.current()?.strategy,
        duration(replay),
        duration(run)
    ))
}

/// What the times are of: which runtime, and how much of the run.
pub(super) fn runtime(advice: &Advice) -> Option<String> {
    match advice.main.hosted() {
        Some(Hosted { runtime, share: 1.0, .. }) => Some(format!("Measured on {runtime}.")),
        Some(Hosted { runtime, share, .. }) => Some(format!(
            "Measured on {runtime}. To keep to the budget, a part of the trace was replayed: {}% of it, in stretches \
             spread over the whole run. The figures are scaled up to all of it.",
            figure(100.0 * share)
        )),
        None if advice.question.trace.is_none() => advice.main.start().map(|Start { steps, .. }| format!(
            "The program is too long for the budget, so the ranking is for its first {steps} steps."
        )),
        None => advice.question.trace.as_ref()?.host.is_none().then(|| {
            "These times are those of native code. For an interpreter in another language, measure on its own runtime \
             with --host python, java, go or node."
                .into()
        }),
    }
}

pub(super) fn percent(saving: &Saving) -> Option<String> {
    let share = saving.share.filter(|share| (0.0..1.0).contains(share))?;
    Some(if share < 0.01 { "under 1%".into() } else { format!("{:.0}%", 100.0 * share) })
}

pub(super) fn needs(advice: &Advice, needs: Needs) -> Vec<&'static str> {
    let all = [
        (needs.fast_hasher, "a fast hasher"),
        (needs.interning, "interning"),
        (needs.rebinding, "passing on each new environment"),
        (needs.resolver, if advice.has_resolver() { "a change to your resolver" } else { "a resolver" }),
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
    let options = &advice.decision.options;
    let is_real = |option: &Saving| !option.is_noise && option.ns > 0.0;
    let row = |option: &Saving| {
        let saves = match option {
            Saving { is_noise: true, .. } => "a tie".into(),
            Saving { is_stopped: true, .. } if !is_real(option) => "-".into(),
            _ if !is_real(option) => format!("loses {}", duration(-option.ns)),
            _ => format!("{}{}", if option.is_lower_bound() { "≥" } else { "" }, duration(option.ns)),
        };
        let built = if option.needs == Needs::default() {
            "nothing else".into()
        } else {
            list(&needs(advice, option.needs))
        };
        vec![built, option.strategy.to_string(), saves]
    };
    let title =
        format!("Options against {}, the easiest first", advice.question.current.as_deref().unwrap_or("-"));
    let mut table = Table::new(
        title,
        &[Text("what to build"), Name("strategy"), Figure("saves")],
        options.iter().map(row),
    );
    table
        .push(Figure("of the run"), options.iter().map(|option| percent(option).filter(|_| is_real(option))));
    table.push(Figure("rounds"), options.iter().map(|option| Some(option.rounds.to_string())));
    table
}
