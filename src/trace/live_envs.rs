//! Making a script's calls on a representation. This is all that is compiled for each, so it is kept small.

use std::hint::black_box;
use std::mem;
use std::rc::Rc;

use super::event::{EnvId, ListId};
use super::room::Room;
use super::script::{Call, Script, UNBOUND};
use super::setting::Form;
use super::values::POOL;
use crate::env::{Env, SharedFrames, Var};

/// Finds a global.
pub(super) type Table<V> = Box<dyn Fn(Var) -> Option<V>>;

/// What the calls need beside the environments.
pub(super) struct Operands<V> {
    /// The [`POOL`], and enough after it for the widest frame.
    pub values: Vec<V>,
    pub globals: Table<V>,
    /// Whether a lookup must search the environment before it turns to the globals.
    pub by_name: bool,
    /// Whether to keep in `found` what each lookup finds. Moving a large value there would stall a timed replay.
    pub keeps: bool,
    pub found: Option<V>,
    /// Lookups that found something in an environment that lacks the name.
    pub strays: u64,
}

impl<V: Clone> Operands<V> {
    pub(super) fn new(values: Vec<V>, globals: Table<V>, by_name: bool) -> Self {
        Self { values, globals, by_name, keeps: false, found: None, strays: 0 }
    }

    #[inline(always)]
    fn see(&mut self, found: &Option<V>) {
        if self.keeps {
            self.keep(found);
        }
        black_box(found);
    }

    #[cold]
    #[inline(never)]
    fn keep(&mut self, found: &Option<V>) {
        self.found.clone_from(found);
    }
}

/// Where in [`Operands::values`] the values of a frame start.
#[inline(always)]
pub(super) fn first_value(frame: &[Var]) -> usize {
    frame.first().map_or(0, |var| var.name.0 as usize % POOL)
}

/// The live environments of a replay.
pub(super) trait Play<V> {
    fn play(&mut self, script: &Script, calls: &[Call], operands: &mut Operands<V>);

    /// What an environment takes outside the allocator.
    fn handle_bytes(&self, env: EnvId) -> usize;

    /// Drops them all.
    fn clear(&mut self);
}

enum Held<V, E> {
    Vacant,
    Direct(E),
    Counted(Rc<E>),
    /// A closure's. The rest of it is in its room.
    Packed(SharedFrames<V>),
}

/// The packed form of a closure's environment.
pub(crate) type Closed<V> = (SharedFrames<V>, Room<V>);

const OPEN: &str = "a script uses only live environments, and opens a closure's first";

/// `INSIDE` says that closures lie inside values.
pub(super) struct LiveEnvs<V, E, const INSIDE: bool> {
    envs: Vec<Held<V, E>>,
    /// One for each of `envs`, or none. They are kept apart, so that they make no other representation's larger.
    rooms: Vec<Room<V>>,
    form: Form,
}

/// Builds in place, as the machine does. An assignment would first park the value, to drop what is not there.
#[inline(always)]
fn fill<V, E>(place: &mut Held<V, E>, held: Held<V, E>) {
    mem::forget(mem::replace(place, held));
}

/// Out of line, so that the common drops are plain tests and not a jump through a table.
#[inline(never)]
fn release<V, E>(place: &mut Held<V, E>) {
    *place = const { Held::Vacant };
}

#[inline(never)]
fn counted<V, E>(place: &mut Held<V, E>) {
    if let Held::Direct(env) = mem::replace(place, Held::Vacant) {
        fill(place, Held::Counted(Rc::new(env)));
    }
}

impl<V: Clone, E: Env<V>, const INSIDE: bool> LiveEnvs<V, E, INSIDE> {
    const HAS_ROOMS: bool = !INSIDE && E::PACKS && E::ROOM > 0;

    /// A handle of one word fits any value, so it is spared the code of the counted forms.
    pub(super) const MAY_COUNT: bool = INSIDE && (E::PACKS || size_of::<E>() > size_of::<usize>());

    pub(super) fn new(script: &Script, form: Form) -> Self {
        let envs = (0..script.envs).map(|_| Held::Vacant).collect();
        Self { envs, rooms: vec![Room::VACANT; if Self::HAS_ROOMS { script.envs } else { 0 }], form }
    }

    /// A copy of an environment as it is now, and its packed form if it is held in that.
    pub(super) fn snapshot(&self, env: EnvId) -> (E, Option<Closed<V>>) {
        let held = &self.envs[env.index()];
        let Held::Packed(shared) = held else { return (Self::env(held).copy(), None) };
        let (mut place, room) = (Held::Vacant, self.rooms.get(env.index()).cloned().unwrap_or(Room::VACANT));
        Self::unpack(&mut place, &self.rooms, env, shared);
        (Self::env(&place).copy(), Some((shared.clone(), room)))
    }

    /// Builds a running environment in `place`, from the packed one of `closure`.
    #[inline(always)]
    fn unpack(place: &mut Held<V, E>, rooms: &[Room<V>], closure: EnvId, shared: &SharedFrames<V>) {
        if Self::HAS_ROOMS {
            rooms[closure.index()].with::<E>(
                #[inline(always)]
                |room| fill(place, Held::Direct(E::open(room, shared))),
            );
        } else {
            fill(place, Held::Direct(E::open(&[], shared)));
        }
    }

    #[inline(always)]
    fn env(held: &Held<V, E>) -> &E {
        match held {
            Held::Direct(env) => env,
            Held::Counted(env) if Self::MAY_COUNT => env,
            _ => panic!("{OPEN}"),
        }
    }

    #[inline(always)]
    fn pair(envs: &mut [Held<V, E>], to: EnvId, from: EnvId) -> (&mut Held<V, E>, &Held<V, E>) {
        let Ok([to, from]) = envs.get_disjoint_mut([to.index(), from.index()]) else { panic!("{OPEN}") };
        (to, from)
    }

    #[inline(always)]
    fn packs(&self) -> bool {
        E::PACKS && self.form == Form::Packed
    }

    /// Puts a new environment behind an `Rc`, if the form says so.
    #[inline(always)]
    fn settle(&mut self, env: EnvId, for_closure: bool) {
        if Self::MAY_COUNT
            && (self.form == Form::Counted || for_closure && self.form == Form::ClosuresCounted)
        {
            counted(&mut self.envs[env.index()]);
        }
    }

    #[inline(always)]
    fn copy(&mut self, to: EnvId, from: EnvId, for_closure: bool) {
        match Self::pair(&mut self.envs, to, from) {
            (place, Held::Packed(shared)) if E::PACKS => Self::unpack(place, &self.rooms, from, shared),
            (place, Held::Counted(env)) if Self::MAY_COUNT && self.form == Form::Counted => {
                fill(place, Held::Counted(env.clone()));
            }
            (place, held) => {
                fill(place, Held::Direct(Self::env(held).copy()));
                self.settle(to, for_closure);
            }
        }
    }

    #[inline(always)]
    fn close(&mut self, to: EnvId, from: EnvId, keep: Option<&[Var]>) {
        let (place, held) = Self::pair(&mut self.envs, to, from);
        let env = Self::env(held);
        let shared =
            if Self::HAS_ROOMS { self.rooms[to.index()].close(env, keep) } else { env.close(keep, &mut []) };
        fill(place, Held::Packed(shared));
    }

    #[inline(always)]
    fn vacate(&mut self, env: EnvId) {
        let held = &mut self.envs[env.index()];
        if let Held::Direct(_) = held {
            // A plain `Vacant` would be built on the stack and copied whole, which stalls the processor.
            *held = const { Held::Vacant };
        } else if E::PACKS
            && let Held::Packed(shared) = held
        {
            *shared = SharedFrames::EMPTY;
            fill(held, const { Held::Vacant });
            self.vacate_room(env);
        } else {
            release(held);
        }
    }

    /// Words need no dropping, so the machine leaves them in a dead closure too.
    #[inline(always)]
    fn vacate_room(&mut self, env: EnvId) {
        if Self::HAS_ROOMS && mem::needs_drop::<V>() {
            self.rooms[env.index()] = Room::VACANT;
        }
    }

    /// Makes a closure's environment a running one.
    #[inline(always)]
    fn open(&mut self, env: EnvId) {
        let place = &mut self.envs[env.index()];
        let Held::Packed(shared) = place else { return };
        let shared = mem::take(shared);
        Self::unpack(place, &self.rooms, env, &shared);
        self.vacate_room(env);
    }

    /// Adds a frame to `to`, which is a copy of `from` if there is one.
    #[inline(always)]
    fn add(&mut self, to: EnvId, from: Option<EnvId>, frame: ListId, script: &Script, values: &[V]) {
        let vars = &*script.lists[frame];
        let values = &values[first_value(vars)..][..vars.len()];
        if self.packs() {
            if let Some(from) = from {
                self.copy(to, from, false);
            }
            let Held::Direct(env) = &mut self.envs[to.index()] else { panic!("{OPEN}") };
            match script.captured(frame) {
                Some(captured) => env.add_scope(vars, values, captured),
                None => add_frame(env, vars, values),
            }
        } else if E::PACKS && !Self::MAY_COUNT {
            unreachable!("it has no other form");
        } else if let Some(from) = from {
            let (place, held) = Self::pair(&mut self.envs, to, from);
            fill(place, Held::Direct(Self::env(held).extended(vars, values)));
            self.settle(to, false);
        } else {
            match &mut self.envs[to.index()] {
                Held::Direct(env) => env.add_frame(vars, values),
                Held::Counted(env) if Self::MAY_COUNT => add_counted(env, vars, values),
                _ => panic!("{OPEN}"),
            }
        }
    }
}

#[inline(never)]
fn add_frame<V: Clone, E: Env<V>>(env: &mut E, vars: &[Var], values: &[V]) {
    env.add_frame(vars, values);
}

#[inline(never)]
fn add_counted<V: Clone, E: Env<V>>(env: &mut Rc<E>, vars: &[Var], values: &[V]) {
    match Rc::get_mut(env) {
        Some(env) => env.add_frame(vars, values),
        None => *env = Rc::new(env.extended(vars, values)),
    }
}

impl<V: Clone, E: Env<V>, const INSIDE: bool> Play<V> for LiveEnvs<V, E, INSIDE> {
    fn play(&mut self, script: &Script, calls: &[Call], operands: &mut Operands<V>) {
        for call in calls {
            match *call {
                Call::Lookup(env, var) => operands.see(&Self::env(&self.envs[env.index()]).lookup(var)),
                // A resolver would have settled where the variable is, or that it is nowhere.
                Call::Outer(_, Var { slot: UNBOUND, .. }) if !operands.by_name => operands.see(&None),
                Call::Outer(env, var) => {
                    let local = || Self::env(&self.envs[env.index()]).lookup(Var::new(var.name, UNBOUND));
                    if operands.by_name && local().is_some() {
                        operands.strays += 1;
                    }
                    operands.see(&(operands.globals)(var));
                }
                Call::New(env) => {
                    fill(&mut self.envs[env.index()], Held::Direct(E::empty()));
                    self.settle(env, false);
                }
                Call::Copy { to, from, for_closure: true } if self.packs() => self.close(to, from, None),
                Call::Copy { to, from, for_closure } => self.copy(to, from, for_closure),
                Call::Extended { to, from, frame } => {
                    self.add(to, Some(from), frame, script, &operands.values)
                }
                Call::Add(env, frame) => self.add(env, None, frame, script, &operands.values),
                Call::Restrict { to, from, keep } if self.packs() => {
                    self.close(to, from, Some(&script.lists[keep]));
                }
                Call::Restrict { to, from, keep } => {
                    let (place, held) = Self::pair(&mut self.envs, to, from);
                    fill(place, Held::Direct(Self::env(held).restrict(&script.lists[keep])));
                    self.settle(to, true);
                }
                Call::Open(env) if self.packs() => self.open(env),
                Call::Open(_) => {}
                Call::Drop(env) => self.vacate(env),
            }
        }
    }

    fn handle_bytes(&self, env: EnvId) -> usize {
        match self.envs[env.index()] {
            Held::Vacant => 0,
            Held::Direct(_) => size_of::<E>(),
            Held::Counted(_) => size_of::<Rc<E>>(),
            Held::Packed(_) => {
                let used = self.rooms.get(env.index()).map_or(0, |room| room.used);
                size_of::<SharedFrames<V>>() + used * size_of::<V>()
            }
        }
    }

    fn clear(&mut self) {
        self.envs.clear();
        self.rooms.clear();
    }
}
