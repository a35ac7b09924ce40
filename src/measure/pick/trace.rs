//! `pick` on a trace, replayed in Rust.

use std::time::Duration;

use super::{Budget, Traced, current, is_allowed, is_close, is_current, is_required, measured};
use crate::cek::Stats;
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::error::{Error, Result};
use crate::measure::contender::Entry;
use crate::measure::contest::{BUDGET, SHORT_TRACE, replay_lap, time_until};
use crate::measure::explain::{self, script_for};
use crate::measure::plans::Choice;
use crate::measure::sampler::Sampler;
use crate::measure::schedule::{Case, Contest};
use crate::results::Time;
use crate::results::pick::{Measured, Question, Replayed, TraceQuestion};
use crate::trace::{Allowance, Replay, Setting, Size, Unfinished, Values};

/// Keeps the replay of a trace, with the trace itself, within a gibibyte.
const MAX_REPLAY_BYTES: u64 = 400 << 20;

/// The first setting is the trace as the question has it. The others change the values or the names, or lift `by_name`.
pub(crate) fn trace(
    mut choice: Choice,
    question: &Question,
    asked: &TraceQuestion,
    traced: Traced,
) -> Result<Vec<Measured>> {
    let current = current(&choice.entries, question)?;
    traced.keep_replayable(&mut choice.entries, question, current)?;
    let (budget, mut sampler) = (Budget::new(question, BUDGET, traced.started), Sampler::new(None));
    let (scripts, most_bytes) = (&traced.scripts, choice.limits.max_memory.min(MAX_REPLAY_BYTES));
    let settings = settings(&choice.entries, question, asked, current);
    let (mut replays, mut contest) = (Vec::<(Entry, Replay)>::new(), Contest::default());
    for (place, (setting, entries)) in settings.iter().enumerate() {
        for entry in entries {
            let own = traced.own_values.as_ref();
            replays
                .push((*entry, entry.contender.replayer.prepare(script_for(scripts, entry), *setting, own)));
            contest.cases.push(Case::of(
                entry,
                place,
                is_current(entry, question) || place == 0 && is_required(entry, question),
            ));
        }
    }
    let contest = contest.hold(&mut sampler, budget.rounds_end, |sampler, case, until| {
        let (entry, replay) = &replays[case];
        sampler.announce(&format!("timing {}", entry.strategy));
        Ok(sampler.undisturbed(|| replay_lap(replay, script_for(scripts, entry), until, most_bytes)))
    })?;

    let [global_lookups, failed_lookups] = scripts[0].1.outer_lookups();
    let mut all = Vec::new();
    for (place, (setting, _)) in settings.iter().enumerate() {
        let own = (0..replays.len()).filter(|case| contest.cases[*case].family.setting == place);
        let (mut found, name) = (measured(&choice.entries), |case: usize| replays[case].0.strategy.name());
        found.particulars.dropped = contest.dropped(own.clone().map(|case| (case, name(case))));
        let is_too_short = traced.is_too_short();
        let mut replayed = Replayed {
            setting: setting.compiled(),
            is_too_short,
            is_cut: traced.share < 1.0,
            global_lookups,
            failed_lookups,
            ..Replayed::default()
        };
        let (mut results, mut entries) = (traced.results(Vec::new()), Vec::new());
        for case in own {
            let (Some(mut cell), (entry, replay)) = (contest.cell(case, 0, &name(case)), &replays[case])
            else {
                continue;
            };
            match &mut cell.time {
                Time::Measured { ns, .. } => ns.0.iter_mut().for_each(|ns| *ns /= traced.share),
                Time::OverBudget { ns } => *ns /= traced.share,
                Time::OverMemory => {}
            }
            replayed.forms.insert(name(case), replay.form);
            // In the other settings the bytes only tell whether a saving spares a collector, which needs word-sized values.
            if cell.samples().is_some() && (place == 0 || setting.values == Values::Word && is_close(&cell)) {
                // What the advice may name is checked even if the time is spent.
                let is_in_last_round = contest
                    .samples
                    .last()
                    .is_some_and(|last| contest.round(last.run.round).any(|sample| sample.run.case == case));
                let time = if is_in_last_round { Duration::MAX } else { time_until(budget.end) };
                let script = script_for(scripts, entry);
                match replay.check(script, Allowance { time, bytes: most_bytes }) {
                    Ok(bytes) => {
                        replayed.allocated_bytes.insert(name(case), bytes.allocated);
                        cell.stats = Some(Stats {
                            counts: script.counts,
                            peak_live_bytes: bytes.peak,
                            ..Stats::default()
                        });
                    }
                    Err(Unfinished::OverBudget) => {}
                    Err(Unfinished::OverMemory) => cell.time = Time::OverMemory,
                    Err(Unfinished::WrongBinding) => {
                        let cause = format!("a lookup under {} returned the wrong binding", entry.strategy);
                        return Err(Error::input(format!("{}: {cause}", traced.name)));
                    }
                }
            }
            results.cells.push(cell);
            entries.push(*entry);
        }
        // Single operations are timed on words and interned names, and only those that find a local variable.
        let is_plain = *setting == Setting::default() && global_lookups + failed_lookups == 0;
        if place == 0 && is_plain && !is_too_short && scripts[0].1.calls.len() <= SHORT_TRACE {
            explain::operations(&mut results, &entries, scripts, is_close, &mut sampler);
        }
        found.results.workloads.push(results);
        found.particulars.replayed = Some(replayed);
        all.push(found);
    }
    Ok(all)
}

/// Each with the strategies that are worth timing in it.
fn settings(
    entries: &[Entry],
    question: &Question,
    asked: &TraceQuestion,
    current: Option<Entry>,
) -> Vec<(Setting, Vec<Entry>)> {
    let (mut all, setting) = (Vec::new(), asked.setting);
    let mut add = |setting, wanted: &dyn Fn(&Entry) -> bool| {
        all.push((setting, entries.iter().copied().filter(wanted).collect::<Vec<_>>()));
    };
    let allowed = |entry: &Entry| is_allowed(entry, question);
    add(setting, &allowed);
    if !asked.knows_values {
        add(Setting { values: Values::Enum(Size::Medium), ..setting }, &allowed);
    }
    if let Some(current) = current {
        let by_slot = |entry: &Entry| entry.strategy.info.slot_indexed;
        if setting.naming == (Naming { keys: Keys::String, hasher: Hasher::Sip }) {
            let like_current =
                |entry: &Entry| !by_slot(entry) && entry.needs_captures() <= current.needs_captures();
            add(
                Setting { naming: Naming { hasher: Hasher::Fast, ..setting.naming }, ..setting },
                &like_current,
            );
            let interned = Naming { keys: Keys::Interned, ..setting.naming };
            add(Setting { naming: interned, ..setting }, &|entry| is_current(entry, question));
        }
        let plainly = Setting { naming: Naming::default(), ..setting };
        add(plainly, &|entry| if by_slot(entry) { question.by_name } else { setting != plainly });
    }
    all
}
