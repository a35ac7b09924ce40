//! The replays of a representation, for each setting.

use std::any::Any;
use std::rc::Rc;
use std::time::Duration;

use rustc_hash::FxBuildHasher;

use super::live_envs::Table;
use super::replay::{Allowance, AnyReplay, Bytes, Code, Numbering, TypedReplay, Unfinished, samples};
use super::script::Script;
use super::setting::{Form, Setting, Size, Values};
use super::values::{Large, Medium, POOL, Small};
use crate::env::parts::key::{Interned, Keyed};
use crate::env::parts::naming::{Hasher, Keys, Naming, Sip};
use crate::env::{Env, MutHash, Name, Var, VectorEnv};
use crate::meter::TimeLimit;
use crate::runtime::Value;

/// A form is tried on this many calls, so many times, and for this long at most.
const TRIAL: (usize, usize, Duration) = (100_000, 3, Duration::from_millis(20));

/// The `Vec<V>` of a caller's own values, which is not empty.
pub(crate) type OwnValues = Rc<dyn Any>;

#[derive(Clone, Copy)]
pub(crate) struct Replayer {
    typed: fn(Setting, Option<&dyn Any>) -> Box<dyn AnyReplay>,
    /// Whether it must be told which variables closures capture, even if they do not restrict.
    pub needs_captures: bool,
}

/// One representation in one setting, in the best form for one script.
pub(crate) struct Replay {
    pub(super) typed: Box<dyn AnyReplay>,
    pub form: Form,
}

impl Replayer {
    pub(crate) fn of<R: Keyed>() -> Self {
        Self::new::<R>(|setting, _| {
            let Setting { values, naming } = setting.compiled();
            match values {
                Values::Word => typed::<R, Value>(named::<R, _, false>(naming), naming, samples()),
                Values::Rc => {
                    let samples = (0..POOL).map(|_| Rc::default()).collect();
                    typed::<R, Rc<u64>>(Code::of::<Interned<R, _>, false>(), naming, (samples, None))
                }
                Values::Enum(Size::Small) => {
                    typed::<R, Small>(Code::of::<Interned<R, _>, true>(), naming, samples())
                }
                Values::Enum(Size::Large) => {
                    typed::<R, Large>(Code::of::<Interned<R, _>, true>(), naming, samples())
                }
                Values::Enum(Size::Medium) | Values::Own(_) => {
                    typed::<R, Medium>(named::<R, _, true>(naming), naming, samples())
                }
            }
        })
    }

    /// For [`OwnValues`] of type `V`.
    pub(crate) fn with_values<R: Keyed, V: Clone + 'static>() -> Self {
        Self::new::<R>(|Setting { naming, .. }, own| {
            let samples = own.and_then(<dyn Any>::downcast_ref::<Vec<V>>).expect("the values come with it");
            typed::<R, V>(named::<R, V, true>(naming), naming, (samples.clone(), None))
        })
    }

    fn new<R: Keyed>(typed: fn(Setting, Option<&dyn Any>) -> Box<dyn AnyReplay>) -> Self {
        Self { typed, needs_captures: <R::Env<Value> as Env<Value>>::PACKS }
    }

    /// Where there is a choice of forms, tries each on the start of `script`. String keys need a spelled script.
    pub(crate) fn prepare(self, script: &Script, setting: Setting, own: Option<&OwnValues>) -> Replay {
        let typed = (self.typed)(setting, own.map(|own| &**own));
        let forms = typed.forms(script, setting.compiled().values.enum_bytes());
        let mut replay = Replay { typed, form: forms[0] };
        if forms.len() > 1 {
            let tried = forms.into_iter().map(|form| (trial(&*replay.typed, script, form), form));
            replay.form = tried.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(replay.form, |(_, form)| form);
        }
        replay
    }
}

impl Replay {
    pub(crate) fn time(&self, script: &Script, most: Allowance) -> Result<Duration, Unfinished> {
        let limit = TimeLimit::start(most.time);
        let (time, done) = self.run(script, most.bytes, &|_| limit.is_reached())?;
        if done < script.calls.len() { Err(Unfinished::OverBudget) } else { Ok(time) }
    }

    /// Until the end, or until `stop` says so of the calls made. Returns the time and how many they were.
    pub(crate) fn run(
        &self,
        script: &Script,
        most_bytes: u64,
        stop: &dyn Fn(usize) -> bool,
    ) -> Result<(Duration, usize), Unfinished> {
        self.typed.run(script, self.form, most_bytes, stop)
    }

    /// Untimed: weighs the replay, and checks each lookup unless the values are `Rc` or a caller's own.
    pub(crate) fn check(&self, script: &Script, most: Allowance) -> Result<Bytes, Unfinished> {
        self.typed.check(script, self.form, most)
    }
}

/// The time of a call at the start of `script`.
fn trial(typed: &dyn AnyReplay, script: &Script, form: Form) -> f64 {
    let (calls, tries, time) = TRIAL;
    let pace = |_| {
        let limit = TimeLimit::start(time);
        let (time, done) =
            typed.run(script, form, u64::MAX, &|done| done >= calls || limit.is_reached()).ok()?;
        Some(time.as_secs_f64() / done.max(1) as f64)
    };
    (0..tries).filter_map(pace).fold(f64::INFINITY, f64::min)
}

/// Namings that make no difference to `R` give the same type of environment, which is compiled once.
fn named<R: Keyed, V: Clone + 'static, const INSIDE: bool>(naming: Naming) -> Code<V> {
    match (naming.keys, naming.hasher) {
        (Keys::Interned, Hasher::Fast) => Code::of::<Interned<R, V>, INSIDE>(),
        (Keys::Interned, Hasher::Sip) => Code::of::<R::With<V, Name, Sip>, INSIDE>(),
        (Keys::String, Hasher::Fast) => Code::of::<R::With<V, String, FxBuildHasher>, INSIDE>(),
        (Keys::String, Hasher::Sip) => Code::of::<R::With<V, String, Sip>, INSIDE>(),
    }
}

/// The globals are an array under a resolver, and otherwise a hash table with the interpreter's keys and hasher.
fn typed<R: Keyed, V: Clone + 'static>(
    code: Code<V>,
    naming: Naming,
    (samples, numbering): (Vec<V>, Option<Numbering<V>>),
) -> Box<dyn AnyReplay> {
    type Hashed<V, K, H> = <MutHash as Keyed>::With<V, K, H>;
    let table = match (naming.keys, naming.hasher) {
        _ if R::INFO.slot_indexed => table::<VectorEnv<V>, V>,
        (Keys::Interned, Hasher::Fast) => table::<Interned<MutHash, V>, V>,
        (Keys::Interned, Hasher::Sip) => table::<Hashed<V, Name, Sip>, V>,
        (Keys::String, Hasher::Fast) => table::<Hashed<V, String, FxBuildHasher>, V>,
        (Keys::String, Hasher::Sip) => table::<Hashed<V, String, Sip>, V>,
    };
    Box::new(TypedReplay { code, table, by_name: !R::INFO.slot_indexed, samples, numbering })
}

fn table<E: Env<V> + 'static, V: Clone>(vars: &[Var], values: &[V]) -> Table<V> {
    let mut table = E::empty();
    table.add_frame(vars, values);
    Box::new(move |var| table.lookup(var))
}
