//! Making a script's calls on a representation.

use std::hint::black_box;
use std::rc::Rc;
use std::time::{Duration, Instant};

use serde::Serialize;

use super::EnvId;
use super::script::{Call, Checksum, Script};
use crate::env::{Env, Representation};
use crate::meter::Gauge;
use crate::runtime::Value;
use crate::runtime::heap::{fill, vacate};

/// Calls between two looks at the clock or the memory gauge.
const STRIDE: usize = 1024;

/// What the replayed environments hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Values {
    /// Words that are simply copied, as under a tracing collector
    #[default]
    Word,
    /// Reference-counted pointers
    Rc,
}

/// Why a replay did not finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfinished {
    OverBudget,
    OverMemory,
    WrongBinding,
}

/// The replays of one representation.
#[derive(Clone, Copy)]
pub(crate) struct Replayer {
    word: fn(&Script, Value, Duration) -> Result<Duration, Unfinished>,
    rc: fn(&Script, Rc<u64>, Duration) -> Result<Duration, Unfinished>,
    /// Untimed, within a time and a number of bytes: checks every lookup, and returns the peak of live bytes.
    pub check: fn(&Script, Duration, u64) -> Result<u64, Unfinished>,
}

impl Replayer {
    pub(crate) fn of<R: Representation>() -> Self {
        Self {
            word: time::<Value, R::Env<Value>>,
            rc: time::<Rc<u64>, R::Env<Rc<u64>>>,
            check: check::<R::Env<Value>>,
        }
    }

    pub(crate) fn time(
        &self,
        script: &Script,
        values: Values,
        budget: Duration,
    ) -> Result<Duration, Unfinished> {
        match values {
            Values::Word => (self.word)(script, Value::NIL, budget),
            Values::Rc => (self.rc)(script, Rc::new(0), budget),
        }
    }
}

/// Makes one call, building its result in place as the machine does. A frame takes the first of `values`.
#[inline(always)]
pub(crate) fn step<V: Clone, E: Env<V>>(
    call: Call,
    script: &Script,
    envs: &mut [Option<E>],
    values: &[V],
) -> Option<V> {
    match call {
        Call::Lookup(env, var) => return envs[env.index()].as_ref()?.lookup(var),
        Call::New(env) => fill(&mut envs[env.index()], E::empty()),
        Call::Drop(env) => vacate(&mut envs[env.index()]),
        Call::Copy { to, from, .. } => {
            let (to, from) = slots(envs, to, from)?;
            fill(to, from.copy());
        }
        Call::Extended { to, from, frame } => {
            let ((to, from), vars) = (slots(envs, to, from)?, &script.lists[frame]);
            fill(to, from.extended(vars, &values[..vars.len()]));
        }
        Call::Add(env, frame) => {
            let vars = &script.lists[frame];
            envs[env.index()].as_mut()?.add_frame(vars, &values[..vars.len()]);
        }
        Call::Restrict { to, from, keep } => {
            let (to, from) = slots(envs, to, from)?;
            fill(to, from.restrict(&script.lists[keep]));
        }
    }
    None
}

#[inline(always)]
fn slots<E>(envs: &mut [Option<E>], to: EnvId, from: EnvId) -> Option<(&mut Option<E>, &E)> {
    let [to, from] = envs.get_disjoint_mut([to.index(), from.index()]).ok()?;
    Some((to, from.as_ref()?))
}

fn time<V: Clone, E: Env<V>>(script: &Script, value: V, budget: Duration) -> Result<Duration, Unfinished> {
    let values = vec![value; script.widest_frame()];
    let mut envs = script.vacant_envs::<E>();
    let start = Instant::now();
    for calls in script.calls.chunks(STRIDE) {
        for call in calls {
            black_box(step(*call, script, &mut envs, &values));
        }
        if start.elapsed() > budget {
            return Err(Unfinished::OverBudget);
        }
    }
    envs.clear();
    Ok(start.elapsed())
}

fn check<E: Env<Value>>(script: &Script, budget: Duration, max_memory: u64) -> Result<u64, Unfinished> {
    let mut values = vec![Value::NIL; script.widest_frame()];
    let mut envs = script.vacant_envs::<E>();
    let (mut checksum, mut bindings, mut live, mut peak) = (Checksum::default(), 0.., 0, 0);
    let (start, gauge) = (Instant::now(), Gauge::start());
    for (position, call) in script.calls.iter().enumerate() {
        match *call {
            Call::Add(_, frame) | Call::Extended { frame, .. } => {
                values[..script.lists[frame].len()]
                    .iter_mut()
                    .zip(&mut bindings)
                    .for_each(|(value, n)| *value = Value::count(n));
                live += i64::from(matches!(call, Call::Extended { .. }));
            }
            Call::New(_) | Call::Copy { .. } | Call::Restrict { .. } => live += 1,
            Call::Drop(_) => live -= 1,
            Call::Lookup(..) => {}
        }
        if let Some(found) = step(*call, script, &mut envs, &values).and_then(Value::as_fixnum) {
            checksum.add(found as u64);
        }
        peak = peak.max((gauge.net_bytes() + live * size_of::<E>() as i64).max(0) as u64);
        if peak > max_memory {
            return Err(Unfinished::OverMemory);
        } else if position % STRIDE == 0 && start.elapsed() > budget {
            return Err(Unfinished::OverBudget);
        }
    }
    if checksum == script.checksum { Ok(peak) } else { Err(Unfinished::WrongBinding) }
}
