//! Timing, weighing and checking the replay of a script.

use std::time::{Duration, Instant};

use super::event::EnvId;
use super::script::{Call, Checksum, Script, UNBOUND};
use super::setting::Form;
use super::stage::{Closed, Play, Props, Stage, Table, first_value};
use super::values::{POOL, Sample};
use crate::env::{Env, Slot, Var};
use crate::meter::{Gauge, Meter};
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

impl Allowance {
    pub(crate) const ANY: Self = Self { time: Duration::MAX, bytes: u64::MAX };
}

/// The code for one type of environment.
pub(super) struct Code<V> {
    stage: fn(&Script, Form) -> Box<dyn Play<V>>,
    packs: bool,
    may_count: bool,
    handle_bytes: usize,
}

impl<V: Clone + 'static> Code<V> {
    pub(super) fn of<E: Env<V> + 'static, const INSIDE: bool>() -> Self {
        Self {
            stage: |script, form| Box::new(Stage::<V, E, INSIDE>::new(script, form)),
            packs: E::PACKS,
            may_count: Stage::<V, E, INSIDE>::MAY_COUNT,
            handle_bytes: size_of::<E>(),
        }
    }
}

/// Values that stand for numbers, by which a check knows each binding.
pub(super) type Numbering<V> = (fn(u32) -> V, fn(&V) -> Option<u32>);

/// One type of environment, with its values and its table of globals.
pub(super) struct Cast<V> {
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

/// A [`Cast`] of any type of value.
pub(super) trait Perform {
    /// The forms that an interpreter could have, if its values are enums of `enum_bytes` or else words.
    fn forms(&self, script: &Script, enum_bytes: Option<usize>) -> Vec<Form>;

    /// The time of `calls`, which are the first of `script`, and of dropping what they leave.
    fn time(
        &self,
        script: &Script,
        calls: &[Call],
        form: Form,
        most: Allowance,
    ) -> Result<Duration, Unfinished>;

    fn check(&self, script: &Script, form: Form, most: Allowance) -> Result<Bytes, Unfinished>;
}

impl<V: Clone> Cast<V> {
    fn values(&self, count: usize) -> Vec<V> {
        self.samples.iter().cycle().take(count).cloned().collect()
    }

    fn props(&self, script: &Script, values: Vec<V>, globals: &[V]) -> Props<V> {
        Props::new(values, (self.table)(&script.globals, globals), self.by_name)
    }

    fn plain_props(&self, script: &Script) -> Props<V> {
        self.props(script, self.values(POOL + script.widest_frame()), &self.values(script.globals.len()))
    }

    /// If so, cloning a closure that held the environment itself would copy its bindings.
    fn allocates_to_copy(&self, script: &Script) -> bool {
        let Some(name) = script.lists.all.iter().find_map(|vars| vars.first()).map(|var| var.name) else {
            return false;
        };
        let probe = Script::building(&[Var::new(name, Slot(0))], 1, false);
        let (mut stage, mut props) = ((self.code.stage)(&probe, Form::Direct), self.plain_props(&probe));
        stage.play(&probe, &probe.calls, &mut props);
        let gauge = Gauge::start();
        stage.play(&probe, &[Call::Copy { to: EnvId(1), from: EnvId(0), for_closure: false }], &mut props);
        gauge.net_bytes() > 0
    }
}

impl<V: Clone> Perform for Cast<V> {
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

    fn time(
        &self,
        script: &Script,
        calls: &[Call],
        form: Form,
        most: Allowance,
    ) -> Result<Duration, Unfinished> {
        let _spellings = script.spellings.install();
        let (mut stage, mut props) = ((self.code.stage)(script, form), self.plain_props(script));
        let (gauge, start) = (Gauge::start(), Instant::now());
        for calls in calls.chunks(STRIDE) {
            stage.play(script, calls, &mut props);
            if gauge.net_bytes().max(0) as u64 > most.bytes {
                return Err(Unfinished::OverMemory);
            } else if start.elapsed() > most.time {
                return Err(Unfinished::OverBudget);
            }
        }
        stage.clear();
        Ok(start.elapsed())
    }

    fn check(&self, script: &Script, form: Form, most: Allowance) -> Result<Bytes, Unfinished> {
        let _spellings = script.spellings.install();
        let mut stage = (self.code.stage)(script, form);
        let [values, globals] = [POOL + script.widest_frame(), script.globals.len()].map(|count| {
            self.numbering
                .map_or_else(|| self.values(count), |(numbered, _)| (0..count as u32).map(numbered).collect())
        });
        let (start, gauge, meter) = (Instant::now(), Gauge::start(), Meter::start());
        let mut props = Props { keeps: self.numbering.is_some(), ..self.props(script, values, &globals) };
        let (mut checksum, mut bindings, mut handles) = (Checksum::default(), 0.., 0);
        let mut peak = gauge.net_bytes().max(0) as u64;
        for (position, call) in script.calls.iter().enumerate() {
            if let (Call::Add(_, frame) | Call::Extended { frame, .. }, Some((numbered, _))) =
                (*call, self.numbering)
            {
                let vars = &script.lists[frame];
                let values = props.values[first_value(vars)..][..vars.len()].iter_mut();
                values.zip(&mut bindings).for_each(|(value, number)| *value = numbered(number));
            }
            if let Call::Drop(env) | Call::Open(env) = *call {
                handles -= stage.handle_bytes(env);
            }
            stage.play(script, std::slice::from_ref(call), &mut props);
            let found = || Some(props.found.as_ref().and_then(self.numbering?.1));
            match *call {
                Call::Lookup(..) => {
                    found().flatten().into_iter().for_each(|number| checksum.add(number.into()))
                }
                Call::Outer(_, Var { slot, .. }) => {
                    if found().is_some_and(|found| found != (slot != UNBOUND).then_some(slot.0)) {
                        return Err(Unfinished::WrongBinding);
                    }
                }
                Call::New(to) | Call::Open(to) => handles += stage.handle_bytes(to),
                Call::Copy { to, .. } | Call::Extended { to, .. } | Call::Restrict { to, .. } => {
                    handles += stage.handle_bytes(to);
                }
                Call::Add(..) | Call::Drop(_) => {}
            }
            peak = peak.max((gauge.net_bytes() + handles as i64).max(0) as u64);
            if peak > most.bytes {
                return Err(Unfinished::OverMemory);
            } else if position % STRIDE == 0 && start.elapsed() > most.time {
                return Err(Unfinished::OverBudget);
            }
        }
        if props.strays > 0 || props.keeps && checksum != script.checksum {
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
    let mut stage = Stage::<Value, E, false>::new(script, if E::PACKS { Form::Packed } else { Form::Direct });
    let values = vec![Value::NIL; POOL + script.widest_frame()];
    let mut props = Props::new(values, Box::new(|_| None), false);
    let mut done = 0;
    let take = |(position, env)| {
        stage.play(script, &script.calls[std::mem::replace(&mut done, position)..position], &mut props);
        stage.snapshot(env)
    };
    at.map(take).unzip()
}
