//! The part of a trace that there is time to replay.

use std::borrow::Cow;
use std::time::Duration;

use crate::trace::{Call, Script};

/// For each second of the budget: a million calls in a minute, which Python, the slowest host, can do.
const CALLS_A_SECOND: f64 = 1e6 / 60.0;

/// A call may also pass or copy this many bindings, on average, before fewer calls are replayed.
const BINDINGS_A_CALL: f64 = 10.0;

/// However short the budget, this many calls take little time beside starting a runtime.
const FEWEST_CALLS: f64 = 100_000.0;

/// A part is this many stretches, spread evenly, so that it has every phase of the run.
const STRETCHES: usize = 50;

/// Which of a script's calls to replay. It suits both scripts of a trace, whose calls correspond.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    /// By position. `None` keeps all.
    kept: Option<Vec<bool>>,
    /// Of the calls, drops aside.
    pub share: f64,
}

impl Excerpt {
    pub(crate) fn of(script: &Script, budget: Duration) -> Self {
        let is_work = |call: &&Call| !matches!(call, Call::Drop(_) | Call::Open(_));
        let calls = script.calls.iter().filter(is_work).count() as f64;
        let most = (CALLS_A_SECOND * budget.as_secs_f64()).max(FEWEST_CALLS);
        let wanted = most / calls.max(bindings_touched(script) / BINDINGS_A_CALL);
        if wanted >= 1.0 {
            return Self { kept: None, share: 1.0 };
        }
        let period = script.calls.len().div_ceil(STRETCHES);
        let length = (period as f64 * wanted).ceil() as usize;
        let kept = with_what_they_need(script, |position| position % period < length);
        let replayed = script.calls.iter().zip(&kept).filter(|(call, kept)| **kept && is_work(call)).count();
        Self { kept: Some(kept), share: replayed as f64 / calls }
    }

    pub(super) fn calls<'s>(&self, script: &'s Script) -> Cow<'s, [Call]> {
        let Some(kept) = &self.kept else { return Cow::Borrowed(&script.calls) };
        script.calls.iter().zip(kept).filter(|(_, kept)| **kept).map(|(call, _)| *call).collect()
    }
}

/// How many bindings a list would make, and pass in its searches.
fn bindings_touched(script: &Script) -> f64 {
    let (mut lengths, mut touched) = (vec![0_usize; script.envs], 0);
    for call in &script.calls {
        let (made, used) = call.envs();
        let length = used.map_or(0, |env| lengths[env.index()]);
        let (added, passed) = match *call {
            Call::Add(_, frame) | Call::Extended { frame, .. } => (script.lists[frame].len(), 0),
            Call::Lookup(_, var) => (0, length.saturating_sub(var.slot.0 as usize)),
            Call::Outer(..) => (0, length),
            _ => (0, 0),
        };
        touched += added + passed;
        made.into_iter().for_each(|env| lengths[env.index()] = length + added);
    }
    touched as f64
}

/// The chosen calls, the earlier ones that make the environments which they use, and the drops of those.
fn with_what_they_need(script: &Script, is_chosen: impl Fn(usize) -> bool) -> Vec<bool> {
    let (mut kept, mut is_needed) = (vec![false; script.calls.len()], vec![false; script.envs]);
    for (position, call) in script.calls.iter().enumerate().rev() {
        let (made, used) = call.envs();
        if made.is_some_and(|env| std::mem::take(&mut is_needed[env.index()])) || is_chosen(position) {
            kept[position] = true;
            used.into_iter().for_each(|env| is_needed[env.index()] = true);
        }
    }
    let mut is_made = is_needed;
    for (call, kept) in script.calls.iter().zip(&mut kept) {
        match (call, call.envs().0) {
            (Call::Drop(env), _) => *kept = std::mem::take(&mut is_made[env.index()]),
            (_, Some(env)) => is_made[env.index()] |= *kept,
            _ => {}
        }
    }
    kept
}
