//! The opening of the advice: what a change saves, the steps to it, and the recommendation.

use std::io::{self, Write};

use super::build;
use super::lead::{list, needs, percent};
use crate::analysis::advice::{Advice, LEAST_GAIN, Needs, Plan, Saving, Spared, Verdict};
use crate::report::text::{bytes, duration, write_wrapped};
use crate::results::pick::Goal;

/// `None` without a current strategy.
pub(super) fn headline(advice: &Advice) -> Option<String> {
    let (current, best) = (advice.current()?, advice.main.best());
    let (from, to, saving) = (current.strategy, best.strategy, advice.saving(&advice.main, best));
    if let Some(plan) = advice.plan() {
        return Some(of_plan(advice, &plan, from));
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
    Some(match advice.verdict()? {
        Verdict::Keep => format!("Keep {from}: no other strategy is clearly better."),
        Verdict::NotWorthIt if saving.is_some_and(|saving| saving.is_noise || saving.ns <= 0.0) => {
            format!("Changing from {from} to {to} is not worth it: the difference is within the noise.")
        }
        Verdict::NotWorthIt => {
            format!("Changing from {from} to {to} is not worth it: that saves only {gain}.")
        }
        Verdict::Change => format!("Changing from {from} to {to} saves {gain}."),
    })
}

fn of_plan(advice: &Advice, plan: &Plan, from: &str) -> String {
    let last = plan.last();
    let change = match last.strategy {
        to if to == from => format!("Keeping {from}{}", with(last)),
        to => format!("Changing from {from} to {to}{}", with(last)),
    };
    let mut sentences = vec![match last.is_noise {
        true => format!("{change} saves no time that a replay can show."),
        false => format!("{change} saves {}.", amount(last, place(advice))),
    }];
    sentences.extend(plan.left_out.map(|most| {
        let (strategy, least) = (most.strategy, 100.0 * LEAST_GAIN);
        format!(
            "Going on to {strategy}{} would save {}, which adds under {least:.0}%.",
            with(&most),
            amount(&most, "")
        )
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
    if plan.is_open {
        sentences.push(
            "So the verdict is open: try it if your profile shows much allocating or collecting.".into(),
        );
    } else if advice.question.trace.is_some() && advice.question.run_time.is_none() {
        sentences.push("Give --run-time to see the saving as a share of the run.".into());
    }
    sentences.join(" ")
}

fn with(saving: &Saving) -> String {
    if saving.needs == Needs::default() {
        String::new()
    } else {
        format!(", with {},", list(&needs(saving.needs)))
    }
}

fn place(advice: &Advice) -> &'static str {
    match (&advice.question.trace, advice.main.part()) {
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
    let (plan, best) = (advice.plan(), advice.main.best().strategy);
    let steps = plan.as_ref().map_or(&[][..], |plan| &plan.steps);
    let current = advice.question.current.as_deref().unwrap_or_default();
    if steps.len() > 1 {
        writeln!(out, "The plan, the easiest step first. Stop after any step, or go straight to the last.")?;
    }
    let mut before = (current, Needs::default());
    for (step, number) in steps.iter().zip(1..) {
        let after = (step.strategy, step.needs);
        let prefix = if plan.as_ref().is_some_and(|plan| plan.is_open) {
            "To try: ".into()
        } else {
            format!("{number}. ")
        };
        write_wrapped(out, &prefix, &build::what(advice, after, std::mem::replace(&mut before, after)))?;
        let saved = (steps.len() > 1).then(|| format!("Saved so far: {}.", amount(step, "")));
        write_indented(out, prefix.len(), saved.into_iter().chain(build::code(advice, step.strategy)))?;
    }
    if !steps.is_empty() {
        writeln!(out)?;
    }

    let ties = advice.main.ties();
    let tie = if ties.is_empty() { String::new() } else { format!(" (tied with {})", ties.join(", ")) };
    let keeps = advice.verdict().is_some_and(|verdict| verdict != Verdict::Change);
    let choice = if keeps { format!("keep {current}") } else { format!("{best}{tie}") };
    match plan.as_ref().map(|plan| (plan.is_open, plan.last())) {
        Some((true, _)) => write_wrapped(out, "Fastest in the replay: ", &format!("{best}{tie}")),
        Some((_, last)) if !last.is_as_asked => {
            let without = if last.needs.resolver { "with no resolver" } else { "with names as they are" };
            write_wrapped(
                out,
                "Recommendation: ",
                &format!("{} as above, or {without}, {choice}", last.strategy),
            )
        }
        Some((_, last)) if last.strategy != best => {
            write_wrapped(out, "Recommendation: ", &format!("{}, or {best} for a little more", last.strategy))
        }
        Some(_) => write_wrapped(out, "Recommendation: ", &format!("{best}{tie}")),
        None => {
            write_wrapped(out, "Recommendation: ", &choice)?;
            write_indented(out, 2, build::code(advice, best).into_iter().filter(|_| !keeps))
        }
    }
}

fn write_indented(
    out: &mut dyn Write,
    indent: usize,
    mut lines: impl Iterator<Item = String>,
) -> io::Result<()> {
    lines.try_for_each(|line| write_wrapped(out, &" ".repeat(indent), &line))
}
