//! The opening of the advice: what a change saves, the steps to it, and the recommendation.

use std::io::{self, Write};

use super::build;
use super::lead::{list, needs, overrun, percent};
use crate::analysis::advice::{Advice, Decision, Needs, Saving, Spared, Verdict};
use crate::hosts::HOSTS;
use crate::report::text::{bytes, duration, write_wrapped};
use crate::results::pick::Goal;

/// `None` without a current strategy.
pub(super) fn headline(advice: &Advice) -> Option<String> {
    let best = advice.main.ranking.entries.iter().find(|entry| advice.keeps_meaning(entry.strategy));
    let (current, best) = advice.current().zip(best)?;
    let (from, to, saving) = (current.strategy, best.strategy, advice.saving(&advice.main, best));
    if let Some(overrun) = overrun(advice) {
        return Some(overrun);
    } else if let Some(last) = advice.decision.steps.last() {
        return Some(of_plan(advice, last, from));
    }
    let gain = match (advice.question.goal, &saving, current.peak_live_bytes.zip(best.peak_live_bytes)) {
        (Goal::Memory, _, Some((before, after))) if before > after => {
            format!("{} at the peak", bytes(before - after))
        }
        (Goal::Memory, ..) => "an unknown amount of memory".into(),
        (Goal::Time, Some(saving), _) => amount(saving, place(advice)),
        (Goal::Time, None, _) => {
            format!("{:.0}% of the time", 100.0 * (1.0 - best.ratio.value / current.ratio.value))
        }
    };
    Some(match advice.decision.verdict? {
        _ if from == to => format!("Keep {from}: no other strategy is clearly better."),
        Verdict::Keep if saving.is_some_and(|saving| saving.is_noise || saving.ns <= 0.0) => {
            format!("Changing from {from} to {to} is not worth it: the difference is within the noise.")
        }
        Verdict::Keep => {
            format!("Changing from {from} to {to} is not worth it: that saves only {gain}.")
        }
        Verdict::Change | Verdict::Open => format!("Changing from {from} to {to} saves {gain}."),
    })
}

/// If the advice is to keep what a traced interpreter has: where to look instead.
pub(super) fn elsewhere(advice: &Advice) -> Option<String> {
    let is_about_time = advice.question.goal == Goal::Time && advice.overrun().is_none();
    let trace = advice
        .question
        .trace
        .as_ref()
        .filter(|_| is_about_time && advice.decision.verdict == Some(Verdict::Keep))?;
    let (ns, profiler) = (advice.main.ns(advice.current()?)?.value, trace.host.unwrap_or(HOSTS[0]).profiler);
    Some(match advice.run_ns().map(|run| (100.0 * ns / run).ceil()) {
        Some(percent @ ..50.0) => format!(
            "By the replay, environments take at most {percent}% of the run, so the time is elsewhere. A profiler shows where: try {profiler}."
        ),
        Some(percent) => format!(
            "By the replay, environments take at most {:.0}% of the run. What can be saved is elsewhere, and a profiler shows where: try {profiler}.",
            percent.min(100.0)
        ),
        None => format!(
            "By the replay, environments take at most {} of the run. The rest of the time is elsewhere, and a profiler shows where: try {profiler}.",
            duration(ns)
        ),
    })
}

fn of_plan(advice: &Advice, last: &Saving, from: &str) -> String {
    let change = match last.strategy {
        to if to == from => format!("Keeping {from}{}", with(advice, last)),
        to => format!("Changing from {from} to {to}{}", with(advice, last)),
    };
    let mut sentences = vec![match last.is_noise {
        true => format!("{change} saves no time that a replay can show."),
        false => format!("{change} saves {}.", amount(last, place(advice))),
    }];
    sentences.extend(advice.decision.left_out.map(|most| {
        let (strategy, with, amount) = (most.strategy, with(advice, &most), amount(&most, ""));
        format!("Going on to {strategy}{with} would save {amount}, which is not clearly more.")
    }));
    sentences.extend(last.spared.map(|spared| {
        let (what, before, after) = match spared {
            Spared::KeptAlive(before, after) => ("keeps alive", before, after),
            Spared::Allocated(before, after) => ("allocates", before, after),
        };
        format!(
            "The change also {what} {} instead of {}, and a replay leaves out what that costs a collector.",
            bytes(after as f64),
            bytes(before as f64)
        )
    }));
    if advice.decision.verdict == Some(Verdict::Open) {
        sentences.push(
            "So the verdict is open: try it if your profile shows much allocating or collecting.".into(),
        );
    } else if advice.question.trace.is_some() && advice.question.run_time.is_none() {
        sentences.push("Give --run-time to see the saving as a share of the run.".into());
    }
    sentences.join(" ")
}

fn with(advice: &Advice, saving: &Saving) -> String {
    if saving.needs == Needs::default() {
        String::new()
    } else {
        format!(", with {},", list(&needs(advice, saving.needs)))
    }
}

fn place(advice: &Advice) -> &'static str {
    match (&advice.question.trace, advice.main.start()) {
        (Some(_), _) => " on this trace",
        (None, Some(_)) => " on the start of this program",
        (None, None) => " on this program",
    }
}

fn amount(saving: &Saving, place: &str) -> String {
    let bound = if saving.is_lower_bound() { "at least " } else { "" };
    let share = percent(saving).map(|percent| format!(", {percent} of the run")).unwrap_or_default();
    format!("{bound}{}{place}{share}", duration(saving.ns))
}

/// The steps, if there are any, and then the recommendation.
pub(super) fn write(out: &mut dyn Write, advice: &Advice) -> io::Result<()> {
    let Decision { verdict, choice, steps, .. } = &advice.decision;
    if steps.len() > 1 {
        writeln!(out, "The plan, the easiest step first. Stop after any step, or go straight to the last.")?;
    }
    let mut before = (advice.question.current.as_deref().unwrap_or_default(), Needs::default());
    for (step, number) in steps.iter().zip(1..) {
        let prefix = if *verdict == Some(Verdict::Open) { "To try: ".into() } else { format!("{number}. ") };
        write_wrapped(out, &prefix, &build::what(advice, (step.strategy, step.needs), before))?;
        before = (step.strategy, step.needs);
        let saved = (steps.len() > 1).then(|| format!("Saved so far: {}.", amount(step, "")));
        write_indented(out, prefix.len(), saved.into_iter().chain(build::code(advice, step.strategy)))?;
    }
    if !steps.is_empty() {
        writeln!(out)?;
    }

    let ties = advice.main.ties();
    let is_first = *choice == advice.main.best().strategy && steps.last().is_none_or(|last| last.is_as_asked);
    let tie = if is_first && !ties.is_empty() {
        format!(" (tied with {})", ties.join(", "))
    } else {
        String::new()
    };
    let verb = match verdict {
        Some(Verdict::Keep) => return write_wrapped(out, "Recommendation: ", &format!("keep {choice}")),
        Some(Verdict::Open) => "try ",
        Some(Verdict::Change) | None => "",
    };
    write_wrapped(out, "Recommendation: ", &format!("{verb}{choice}{tie}"))?;
    write_indented(out, 2, build::code(advice, choice).into_iter().filter(|_| steps.is_empty()))
}

fn write_indented(
    out: &mut dyn Write,
    indent: usize,
    mut lines: impl Iterator<Item = String>,
) -> io::Result<()> {
    lines.try_for_each(|line| write_wrapped(out, &" ".repeat(indent), &line))
}
