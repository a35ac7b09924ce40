//! The part of a trace that a host has time to replay.
//!
//! It is a sample of stretches, spread over the run, and the set-up that they need: the scopes that outlive a stretch,
//! with their definitions. The set-up is all there, and the sample stands for the rest, so only the sample is scaled up.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::event::{Event, Trace};
use crate::syntax::Globals;

/// For each second of the budget: a million calls in a minute, which Python, the slowest host, can do.
const CALLS_A_SECOND: f64 = 1e6 / 60.0;

/// However short the budget, this many calls take little time beside starting a runtime.
const FEWEST_CALLS: f64 = 100_000.0;

const STRETCHES: usize = 50;

/// A trace as its lines have it, with its mutable scopes.
#[derive(Clone)]
pub(crate) struct Written {
    pub(super) trace: Trace,
    pub(super) globals: Globals,
    pub(super) has_mutable_scopes: bool,
}

impl Written {
    fn keeping(&self, roles: &[Role], wanted: impl Fn(Role) -> bool) -> Self {
        let kept = self.trace.events.iter().zip(roles).filter(|(_, role)| wanted(**role));
        Self {
            trace: Trace { events: kept.map(|(event, _)| *event).collect(), ..self.trace.clone() },
            ..*self
        }
    }
}

pub(crate) struct Excerpt {
    /// The set-up and the sample, in their order.
    pub replayed: Written,
    /// The set-up alone, unless the whole trace is replayed.
    pub set_up: Option<Written>,
    /// How much the sample is of the operations that are not set-up.
    pub share: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    SetUp,
    Sample,
    LeftOut,
}

impl Excerpt {
    pub(crate) fn of(whole: Written, budget: Duration) -> Self {
        let is_work = |event: &Event| !matches!(event, Event::Drop(_));
        let calls = whole.trace.events.iter().filter(|event| is_work(event)).count() as f64;
        let most = (CALLS_A_SECOND * budget.as_secs_f64()).max(FEWEST_CALLS);
        let wanted = most / calls;
        let roles = if wanted < 1.0 { roles(&whole, wanted) } else { Vec::new() };
        let count = |wanted| {
            whole
                .trace
                .events
                .iter()
                .zip(&roles)
                .filter(|(event, role)| **role == wanted && is_work(event))
                .count() as f64
        };
        let (sampled, left_out) = (count(Role::Sample), count(Role::LeftOut));
        if sampled == 0.0 || left_out == 0.0 {
            return Self { replayed: whole, set_up: None, share: 1.0 };
        }
        Self {
            replayed: whole.keeping(&roles, |role| role != Role::LeftOut),
            set_up: Some(whole.keeping(&roles, |role| role == Role::SetUp)),
            share: sampled / (sampled + left_out),
        }
    }

    /// A time or a count for the whole trace, from those of what was `replayed` and of its set-up.
    pub(crate) fn scaled(&self, replayed: f64, set_up: f64) -> f64 {
        replayed + (replayed - set_up).max(0.0) * (self.share.recip() - 1.0)
    }
}

/// One for each event, where the sample is the `wanted` share of each stretch's period, from its start.
fn roles(Written { trace, has_mutable_scopes, .. }: &Written, wanted: f64) -> Vec<Role> {
    let period = trace.len().div_ceil(STRETCHES);
    let length = (period as f64 * wanted).ceil() as usize;
    // Ids are reused, so each environment gets a number of its own. Each has its parent, and the last stretch that needs it.
    let (mut current, mut envs) = (vec![0; trace.ids.count as usize], Vec::<(Option<usize>, usize)>::new());
    // Without its first inner scope, the outermost one would not be known to hold the globals.
    let first_scope = trace.events.iter().position(|event| matches!(event, Event::Scope { .. }));
    let mut subject = |(position, event): (usize, &Event)| {
        let (made, used) = event.envs();
        let mut env = used.map(|env| current[env.index()]);
        if let Some(made) = made {
            envs.push((env, 0));
            (current[made.index()], env) = (envs.len() - 1, Some(envs.len() - 1));
        }
        let env = env.expect("an event makes or uses an environment");
        if Some(position) == first_scope {
            envs[env].1 = STRETCHES;
        } else if position % period < length && !matches!(event, Event::Drop(_)) {
            envs[env].1 = envs[env].1.max(position / period);
        }
        env
    };
    let subjects: Vec<usize> = trace.events.iter().enumerate().map(&mut subject).collect();
    for env in (0..envs.len()).rev() {
        if let (Some(parent), needed) = envs[env] {
            envs[parent].1 = needed.max(envs[parent].1);
        }
    }

    let (mut makers, mut defined) = (vec![Role::LeftOut; envs.len()], FxHashSet::default());
    let role = |(position, (event, env)): (usize, (&Event, usize))| {
        let is_needed_later = envs[env].1 > position / period;
        let builds = match *event {
            Event::Drop(_) => return makers[env],
            Event::Add(_, names) if is_needed_later && *has_mutable_scopes => {
                trace.lists[names].iter().filter(|name| defined.insert((env, **name))).count() > 0
            }
            Event::Lookup(..) | Event::Assign(..) => false,
            _ => true,
        };
        let role = match (builds && is_needed_later, position % period < length) {
            (true, _) => Role::SetUp,
            (false, true) => Role::Sample,
            (false, false) => Role::LeftOut,
        };
        if event.envs().0.is_some() {
            makers[env] = role;
        }
        role
    };
    trace.events.iter().zip(subjects).enumerate().map(role).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::{Input, load};

    /// Takes each definition to cost as much as 50 lookups, as one in a large scope does.
    fn cost(written: &Written) -> f64 {
        written.trace.events.iter().map(|event| if let Event::Add(..) = event { 50.0 } else { 1.0 }).sum()
    }

    #[test]
    fn set_up_is_counted_once_and_the_rest_is_scaled() {
        let wide: String = (0..4000).map(|i| format!("add s0 v{i}\n")).collect();
        let deep: String =
            (0..4000).map(|i| format!("scope s{} s{i}\nadd s{} v{i}\n", i + 1, i + 1)).collect();
        for (set_up, last) in [(wide, "s0"), (deep, "s4000")] {
            let uses = format!("lookup {last} v0\nadd {last} again\n").repeat(100_000);
            let text = format!("envtrace 3\nnew g\nscope s0 g\n{set_up}{uses}");
            let input = Input::new("t".into(), Box::new(std::io::Cursor::new(text)));
            let loaded = load(input, Globals::Table).unwrap();
            let whole = loaded.written;
            let excerpt = Excerpt::of(whole.clone(), Duration::ZERO);
            let estimate = excerpt.scaled(cost(&excerpt.replayed), cost(excerpt.set_up.as_ref().unwrap()));
            assert!(
                excerpt.share < 0.6 && (estimate / cost(&whole) - 1.0).abs() < 0.1,
                "{estimate} for {}",
                cost(&whole)
            );
        }
    }
}
