//! Timing, weighing and checking the replay of a script.

use std::time::Duration;

use super::event::EnvId;
use super::live_envs::{Closed, LiveEnvs, Operands, Play, Table, first_value};
use super::script::{Call, Checksum, Script, UNBOUND};
use super::setting::Form;
use super::values::{POOL, Sample};
use crate::env::{Env, Slot, Var};
use crate::meter::{Gauge, Meter, Stopwatch, TimeLimit};
use crate::runtime::Value;

/// Calls between two looks at the clock.
const STRIDE: usize = 1024;

/// Why a replay did not finish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unfinished {
    OverBudget,
    OverMemory,
    WrongBinding,
}

/// The memory that a replay used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bytes {
    /// The most that were alive at once.
    pub peak: u64,
    pub allocated: u64,
}

/// What a replay may take.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    pub time: Duration,
    pub bytes: u64,
}

#[cfg(test)]
impl Allowance {
    pub(crate) const ANY: Self = Self { time: Duration::MAX, bytes: u64::MAX };
}

/// The code for one type of environment.
pub(super) struct Code<V> {
    envs: fn(&Script, Form) -> Box<dyn Play<V>>,
    packs: bool,
    may_count: bool,
    handle_bytes: usize,
}

impl<V: Clone + 'static> Code<V> {
    pub(super) fn of<E: Env<V> + 'static, const INSIDE: bool>() -> Self {
        Self {
            envs: |script, form| Box::new(LiveEnvs::<V, E, INSIDE>::new(script, form)),
            packs: E::PACKS,
            may_count: LiveEnvs::<V, E, INSIDE>::MAY_COUNT,
            handle_bytes: size_of::<E>(),
        }
    }
}

/// Values that stand for numbers, by which a check knows each binding.
pub(super) type Numbering<V> = (fn(u32) -> V, fn(&V) -> Option<u32>);

/// One type of environment, with its values and its table of globals.
pub(super) struct TypedReplay<V> {
    pub code: Code<V>,
    pub table: fn(&[Var], &[V]) -> Table<V>,
    pub by_name: bool,
    /// Not empty.
    pub samples: Vec<V>,
    pub numbering: Option<Numbering<V>>,
}

pub(super) fn samples<V: Sample>() -> (Vec<V>, Option<Numbering<V>>) {
    ((0..POOL).map(V::sample).collect(), Some((V::numbered, V::number)))
}

/// A [`TypedReplay`] of any type of value.
pub(super) trait AnyReplay {
    /// The forms that an interpreter could have, if its values are enums of `enum_bytes` or else words.
    fn forms(&self, script: &Script, enum_bytes: Option<usize>) -> Vec<Form>;

    /// Replays until the end, or until `stop` says so of the calls made. Returns the time, with that of dropping what
    /// they leave, and how many they were.
    fn run(
        &self,
        script: &Script,
        form: Form,
        most_bytes: u64,
        stop: &dyn Fn(usize) -> bool,
    ) -> Result<(Duration, usize), Unfinished>;

    fn check(&self, script: &Script, form: Form, most: Allowance) -> Result<Bytes, Unfinished>;
}

impl<V: Clone> TypedReplay<V> {
    fn values(&self, count: usize) -> Vec<V> {
        self.samples.iter().cycle().take(count).cloned().collect()
    }

    fn operands(&self, script: &Script, values: Vec<V>, globals: &[V]) -> Operands<V> {
        Operands::new(values, (self.table)(&script.globals, globals), self.by_name)
    }

    fn plain_operands(&self, script: &Script) -> Operands<V> {
        self.operands(script, self.values(POOL + script.widest_frame()), &self.values(script.globals.len()))
    }

    /// If so, cloning a closure that held the environment itself would copy its bindings.
    fn allocates_to_copy(&self, script: &Script) -> bool {
        let Some(name) = script.lists.all.iter().find_map(|vars| vars.first()).map(|var| var.name) else {
            return false;
        };
        let probe = Script::building([&[Var::new(name, Slot(0))][..]].into_iter(), None);
        let (mut envs, mut operands) = ((self.code.envs)(&probe, Form::Direct), self.plain_operands(&probe));
        envs.play(&probe, &probe.calls, &mut operands);
        let gauge = Gauge::start();
        envs.play(&probe, &[Call::Copy { to: EnvId(1), from: EnvId(0), for_closure: false }], &mut operands);
        gauge.net_bytes() > 0
    }
}

impl<V: Clone> AnyReplay for TypedReplay<V> {
    fn forms(&self, script: &Script, enum_bytes: Option<usize>) -> Vec<Form> {
        let _spellings = script.spellings.install();
        let Code { packs, may_count, handle_bytes, .. } = self.code;
        let own = if packs { Form::Packed } else { Form::Direct };
        // Beside it, a closure needs a tag and a pointer to its code.
        let fits = enum_bytes.is_some_and(|bytes| handle_bytes + 2 * size_of::<usize>() <= bytes);
        if !may_count || enum_bytes.is_none() || !packs && fits && !self.allocates_to_copy(script) {
            vec![own]
        } else if !script.makes_closures {
            // Nothing says which environments closures hold, so any may be one.
            vec![Form::Counted]
        } else {
            vec![if packs { own } else { Form::ClosuresCounted }, Form::Counted]
        }
    }

    fn run(
        &self,
        script: &Script,
        form: Form,
        most_bytes: u64,
        stop: &dyn Fn(usize) -> bool,
    ) -> Result<(Duration, usize), Unfinished> {
        let _spellings = script.spellings.install();
        let (mut envs, mut operands) = ((self.code.envs)(script, form), self.plain_operands(script));
        let (mut done, gauge, start) = (0, Gauge::start(), Stopwatch::start());
        for calls in script.calls.chunks(STRIDE) {
            envs.play(script, calls, &mut operands);
            done += calls.len();
            if gauge.net_bytes().max(0) as u64 > most_bytes {
                return Err(Unfinished::OverMemory);
            } else if stop(done) {
                break;
            }
        }
        envs.clear();
        Ok((start.elapsed(), done))
    }

    fn check(&self, script: &Script, form: Form, most: Allowance) -> Result<Bytes, Unfinished> {
        let _spellings = script.spellings.install();
        let mut envs = (self.code.envs)(script, form);
        let [values, globals] = [POOL + script.widest_frame(), script.globals.len()].map(|count| {
            self.numbering
                .map_or_else(|| self.values(count), |(numbered, _)| (0..count as u32).map(numbered).collect())
        });
        let (limit, gauge, meter) = (TimeLimit::start(most.time), Gauge::start(), Meter::start());
        let mut operands =
            Operands { keeps: self.numbering.is_some(), ..self.operands(script, values, &globals) };
        let (mut checksum, mut bindings, mut handles) = (Checksum::default(), 0.., 0);
        let mut peak = gauge.net_bytes().max(0) as u64;
        for (position, call) in script.calls.iter().enumerate() {
            if let (Call::Add(_, frame) | Call::Extended { frame, .. }, Some((numbered, _))) =
                (*call, self.numbering)
            {
                let vars = &script.lists[frame];
                let values = operands.values[first_value(vars)..][..vars.len()].iter_mut();
                values.zip(&mut bindings).for_each(|(value, number)| *value = numbered(number));
            }
            if let Call::Drop(env) | Call::Open(env) = *call {
                handles -= envs.handle_bytes(env);
            }
            envs.play(script, std::slice::from_ref(call), &mut operands);
            let found = || Some(operands.found.as_ref().and_then(self.numbering?.1));
            match *call {
                Call::Lookup(..) => {
                    found().flatten().into_iter().for_each(|number| checksum.add(number.into()))
                }
                Call::Outer(_, Var { slot, .. }) => {
                    if found().is_some_and(|found| found != (slot != UNBOUND).then_some(slot.0)) {
                        return Err(Unfinished::WrongBinding);
                    }
                }
                Call::New(to) | Call::Open(to) => handles += envs.handle_bytes(to),
                Call::Copy { to, .. } | Call::Extended { to, .. } | Call::Restrict { to, .. } => {
                    handles += envs.handle_bytes(to);
                }
                Call::Add(..) | Call::Drop(_) => {}
            }
            peak = peak.max((gauge.net_bytes() + handles as i64).max(0) as u64);
            if peak > most.bytes {
                return Err(Unfinished::OverMemory);
            } else if position % STRIDE == 0 && limit.is_reached() {
                return Err(Unfinished::OverBudget);
            }
        }
        if operands.strays > 0 || operands.keeps && checksum != script.checksum {
            Err(Unfinished::WrongBinding)
        } else {
            Ok(Bytes { peak, allocated: meter.read().allocated_bytes })
        }
    }
}

/// Copies of environments, each as it is just before the call at a position, and the packed forms of
/// those that closures hold. The positions ascend.
pub(crate) fn snapshots<E: Env<Value>>(
    script: &Script,
    at: impl Iterator<Item = (usize, EnvId)>,
) -> (Vec<E>, Vec<Option<Closed<Value>>>) {
    let mut envs =
        LiveEnvs::<Value, E, false>::new(script, if E::PACKS { Form::Packed } else { Form::Direct });
    let values = vec![Value::NIL; POOL + script.widest_frame()];
    let mut operands = Operands::new(values, Box::new(|_| None), false);
    let mut done = 0;
    let take = |(position, env)| {
        envs.play(script, &script.calls[std::mem::replace(&mut done, position)..position], &mut operands);
        envs.snapshot(env)
    };
    at.map(take).unzip()
}
