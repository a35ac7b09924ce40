//! The replays of a representation, for each setting.

use std::any::{Any, TypeId};
use std::marker::PhantomData;
use std::rc::Rc;
use std::time::Duration;

use super::replay::{Allowance, Cast, Code, Numbering, Perform, Unfinished, samples};
use super::script::Script;
use super::setting::{Form, Setting, Size, Values};
use super::stage::Table;
use super::values::{Large, Medium, POOL, Sample, Small};
use crate::env::key::{Key, Rekeyed};
use crate::env::naming::{Hasher, Keys, Naming, Sip};
use crate::env::registry::{self, Visitor};
use crate::env::{Env, MutHash, Name, Representation, Var, Vector};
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
    cast: Box<dyn Perform>,
    pub form: Form,
}

impl Replayer {
    pub(crate) fn of<R: Representation>() -> Self {
        Self::new::<R>(|setting, _| {
            let Setting { values, naming } = setting.compiled();
            let (name, by_slot) = (builtin_name::<R>(), R::INFO.slot_indexed);
            match values {
                Values::Word => words(name, naming, by_slot, Code::of::<R::Env<_>, false>()),
                Values::Rc => pointers(by_slot, Code::of::<R::Env<_>, false>()),
                Values::Enum(Size::Small) => plain::<Small>(by_slot, Code::of::<R::Env<_>, true>()),
                Values::Enum(Size::Large) => plain::<Large>(by_slot, Code::of::<R::Env<_>, true>()),
                Values::Enum(Size::Medium) | Values::Own(_) => {
                    mediums(name, naming, by_slot, Code::of::<R::Env<_>, true>())
                }
            }
        })
    }

    /// For [`OwnValues`] of type `V`.
    pub(crate) fn with_values<R: Representation, V: Clone + 'static>() -> Self {
        Self::new::<R>(|Setting { naming, .. }, own| {
            let samples = own.and_then(<dyn Any>::downcast_ref::<Vec<V>>).expect("the values come with it");
            let (pool, code) = ((samples.clone(), None), Code::of::<R::Env<V>, true>());
            named::<V, true>(builtin_name::<R>(), naming, R::INFO.slot_indexed, code, pool)
        })
    }

    fn new<R: Representation>(cast: fn(Setting, Option<&dyn Any>) -> Box<dyn Perform>) -> Self {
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
    #[cfg(test)]
    pub(super) fn forms(&self, script: &Script, values: Values) -> Vec<Form> {
        self.cast.forms(script, values.enum_bytes())
    }

    pub(crate) fn time(&self, script: &Script, most: Allowance) -> Result<Duration, Unfinished> {
        self.cast.time(script, &script.calls, self.form, most)
    }

    /// Untimed: returns the peak of live bytes, and checks each lookup unless the values are `Rc` or a caller's own.
    pub(crate) fn check(&self, script: &Script, most: Allowance) -> Result<u64, Unfinished> {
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

// The next two are not generic, so that a crate with a representation of its own does not compile ours again.
#[inline(never)]
fn words(name: Option<&str>, naming: Naming, by_slot: bool, code: Code<Value>) -> Box<dyn Perform> {
    named::<Value, false>(name, naming, by_slot, code, samples())
}

#[inline(never)]
fn mediums(name: Option<&str>, naming: Naming, by_slot: bool, code: Code<Medium>) -> Box<dyn Perform> {
    named::<Medium, true>(name, naming, by_slot, code, samples())
}

fn pointers(by_slot: bool, code: Code<Rc<u64>>) -> Box<dyn Perform> {
    let table = if by_slot { table::<Vector, _> } else { table::<MutHash, _> };
    let samples = (0..POOL).map(|_| Rc::default()).collect();
    Box::new(Cast { code, table, by_name: !by_slot, samples, numbering: None })
}

/// With interned names and the fast hasher.
fn plain<V: Sample>(by_slot: bool, code: Code<V>) -> Box<dyn Perform> {
    let table = if by_slot { table::<Vector, V> } else { table::<MutHash, V> };
    let (samples, numbering) = samples();
    Box::new(Cast { code, table, by_name: !by_slot, samples, numbering })
}

/// The built-in representation called `name` under `naming`. One from outside has no such name, and keeps its `code`.
fn named<V: Clone + 'static, const INSIDE: bool>(
    name: Option<&str>,
    naming: Naming,
    by_slot: bool,
    code: Code<V>,
    (samples, numbering): (Vec<V>, Option<Numbering<V>>),
) -> Box<dyn Perform> {
    struct Compile<V, const INSIDE: bool>(PhantomData<V>);

    impl<V: Clone + 'static, const INSIDE: bool> Visitor for Compile<V, INSIDE> {
        type Output = Code<V>;

        fn visit<R: Representation>(&mut self) -> Code<V> {
            Code::of::<R::Env<V>, INSIDE>()
        }
    }

    let rekeyed = |name| registry::visit_named_under(name, naming, &mut Compile::<V, INSIDE>(PhantomData));
    let code = name.and_then(rekeyed).unwrap_or(code);
    Box::new(Cast { code, table: table_for(by_slot, naming), by_name: !by_slot, samples, numbering })
}

fn builtin_name<R: Representation>() -> Option<&'static str> {
    struct Identify;

    impl Visitor for Identify {
        type Output = TypeId;

        fn visit<R: Representation>(&mut self) -> TypeId {
            TypeId::of::<R>()
        }
    }

    Some(R::INFO.name).filter(|name| registry::visit_named(name, &mut Identify) == Some(TypeId::of::<R>()))
}

/// An array for a resolver's slots, and otherwise a hash table with the interpreter's keys and hasher.
fn table_for<V: Clone + 'static>(by_slot: bool, naming: Naming) -> fn(&[Var], &[V]) -> Table<V> {
    match (naming.keys, naming.hasher) {
        _ if by_slot => table::<Vector, V>,
        (Keys::Interned, Hasher::Fast) => table::<MutHash, V>,
        (Keys::Interned, Hasher::Sip) => table::<Rekeyed<MutHash, Name, Sip>, V>,
        (Keys::String, Hasher::Fast) => table::<Rekeyed<MutHash, String, <String as Key>::Fast>, V>,
        (Keys::String, Hasher::Sip) => table::<Rekeyed<MutHash, String, Sip>, V>,
    }
}

fn table<R: Representation, V: Clone + 'static>(vars: &[Var], values: &[V]) -> Table<V> {
    let mut table = R::Env::<V>::empty();
    table.add_frame(vars, values);
    Box::new(move |var| table.lookup(var))
}
