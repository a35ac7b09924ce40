//! The replays of a representation, for each setting.

use std::any::Any;
use std::rc::Rc;
use std::time::Duration;

use rustc_hash::FxBuildHasher;

use super::replay::{Allowance, Bytes, Cast, Code, Numbering, Perform, Unfinished, samples};
use super::script::Script;
use super::setting::{Form, Setting, Size, Values};
use super::stage::Table;
use super::values::{Large, Medium, POOL, Small};
use crate::env::parts::key::{Interned, Keyed};
use crate::env::parts::naming::{Hasher, Keys, Naming, Sip};
use crate::env::{Env, MutHash, Name, Var, VectorEnv};
use crate::runtime::Value;

/// A trial replays this many calls, and so many times. It is given up at this time.
const TRIAL: (usize, usize, Duration) = (100_000, 3, Duration::from_millis(20));

/// The `Vec<V>` of a caller's own values, which is not empty.
pub(crate) type OwnValues = Rc<dyn Any>;

#[derive(Clone, Copy)]
pub(crate) struct Replayer {
    cast: fn(Setting, Option<&dyn Any>) -> Box<dyn Perform>,
    /// Whether it must be told which variables closures capture, even if they do not restrict.
    pub needs_captures: bool,
}

/// One representation in one setting, in the best form for one script.
pub(crate) struct Replay {
    pub(super) cast: Box<dyn Perform>,
    pub form: Form,
}

impl Replayer {
    pub(crate) fn of<R: Keyed>() -> Self {
        Self::new::<R>(|setting, _| {
            let Setting { values, naming } = setting.compiled();
            match values {
                Values::Word => cast::<R, Value>(named::<R, _, false>(naming), naming, samples()),
                Values::Rc => {
                    let samples = (0..POOL).map(|_| Rc::default()).collect();
                    cast::<R, Rc<u64>>(Code::of::<Interned<R, _>, false>(), naming, (samples, None))
                }
                Values::Enum(Size::Small) => {
                    cast::<R, Small>(Code::of::<Interned<R, _>, true>(), naming, samples())
                }
                Values::Enum(Size::Large) => {
                    cast::<R, Large>(Code::of::<Interned<R, _>, true>(), naming, samples())
                }
                Values::Enum(Size::Medium) | Values::Own(_) => {
                    cast::<R, Medium>(named::<R, _, true>(naming), naming, samples())
                }
            }
        })
    }

    /// For [`OwnValues`] of type `V`.
    pub(crate) fn with_values<R: Keyed, V: Clone + 'static>() -> Self {
        Self::new::<R>(|Setting { naming, .. }, own| {
            let samples = own.and_then(<dyn Any>::downcast_ref::<Vec<V>>).expect("the values come with it");
            cast::<R, V>(named::<R, V, true>(naming), naming, (samples.clone(), None))
        })
    }

    fn new<R: Keyed>(cast: fn(Setting, Option<&dyn Any>) -> Box<dyn Perform>) -> Self {
        Self { cast, needs_captures: <R::Env<Value> as Env<Value>>::PACKS }
    }

    /// Where there is a choice of forms, tries each on the start of `script`. String keys need a spelled script.
    pub(crate) fn prepare(self, script: &Script, setting: Setting, own: Option<&OwnValues>) -> Replay {
        let cast = (self.cast)(setting, own.map(|own| &**own));
        let forms = cast.forms(script, setting.compiled().values.enum_bytes());
        let mut replay = Replay { cast, form: forms[0] };
        if forms.len() > 1 {
            let tried = forms.into_iter().map(|form| (trial(&*replay.cast, script, form), form));
            replay.form = tried.min_by_key(|(time, _)| *time).map_or(replay.form, |(_, form)| form);
        }
        replay
    }
}

impl Replay {
    pub(crate) fn time(&self, script: &Script, most: Allowance) -> Result<Duration, Unfinished> {
        self.cast.time(script, &script.calls, self.form, most)
    }

    /// Untimed: weighs the replay, and checks each lookup unless the values are `Rc` or a caller's own.
    pub(crate) fn check(&self, script: &Script, most: Allowance) -> Result<Bytes, Unfinished> {
        self.cast.check(script, self.form, most)
    }

    /// A quick time for the start of `script`, to compare with others.
    pub(crate) fn trial(&self, script: &Script) -> Duration {
        trial(&*self.cast, script, self.form)
    }
}

fn trial(cast: &dyn Perform, script: &Script, form: Form) -> Duration {
    let (calls, tries, time) = TRIAL;
    let (calls, most) =
        (&script.calls[..script.calls.len().min(calls)], Allowance { time, ..Allowance::ANY });
    (0..tries).filter_map(|_| cast.time(script, calls, form, most).ok()).min().unwrap_or(time)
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
fn cast<R: Keyed, V: Clone + 'static>(
    code: Code<V>,
    naming: Naming,
    (samples, numbering): (Vec<V>, Option<Numbering<V>>),
) -> Box<dyn Perform> {
    type Hashed<V, K, H> = <MutHash as Keyed>::With<V, K, H>;
    let table = match (naming.keys, naming.hasher) {
        _ if R::INFO.slot_indexed => table::<VectorEnv<V>, V>,
        (Keys::Interned, Hasher::Fast) => table::<Interned<MutHash, V>, V>,
        (Keys::Interned, Hasher::Sip) => table::<Hashed<V, Name, Sip>, V>,
        (Keys::String, Hasher::Fast) => table::<Hashed<V, String, FxBuildHasher>, V>,
        (Keys::String, Hasher::Sip) => table::<Hashed<V, String, Sip>, V>,
    };
    Box::new(Cast { code, table, by_name: !R::INFO.slot_indexed, samples, numbering })
}

fn table<E: Env<V> + 'static, V: Clone>(vars: &[Var], values: &[V]) -> Table<V> {
    let mut table = E::empty();
    table.add_frame(vars, values);
    Box::new(move |var| table.lookup(var))
}
