//! Batches of one operation. A single call takes less time than reading the clock.
//!
//! A batch makes the calls that the machine makes. For a representation with packed forms, that is `close` to make a
//! closure, and `open` and `add_scope` to call one.

use std::hint::black_box;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::env::{Env, Slot, Var};
use crate::meter::{Meter, Stopwatch};
use crate::runtime::Value;
use crate::trace::{self, Closed, EnvId, Room, Script};

/// Closures die in bursts, at collections, which costs the allocator more than a drop straight after the
/// allocation does. So their environments are dropped this many at a time.
const BURST: usize = 256;

const SHORT: Duration = Duration::from_millis(1);

/// An environment as it is just before the script's call at `position`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Snapshot {
    pub position: usize,
    pub env: EnvId,
}

/// An index into a bench's snapshots.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SnapshotId(pub usize);

pub(super) type Vars = Rc<[Var]>;

/// The variables of one add, and those of them that closures capture, if that is known.
#[derive(Clone, Debug)]
pub(super) struct Frame(pub Vars, pub Option<Box<[Slot]>>);

#[derive(Clone, Debug)]
pub(super) enum Batch {
    Lookups(Vec<(SnapshotId, Var)>),
    /// With whether each is a closure's.
    Copies(Vec<(SnapshotId, bool)>),
    Restricts(Vec<(SnapshotId, Vars)>),
    Growths(Vec<Growth>),
}

/// Copies an environment and adds frames to the copy, which so is shared at first and then unshared.
#[derive(Clone, Debug)]
pub(super) struct Growth {
    pub env: SnapshotId,
    pub frames: Vec<Frame>,
    /// Whether a closure then copies it. What the two share is freed with the closure, and so costs more to free.
    pub is_captured: bool,
}

impl Growth {
    pub(super) fn new(env: SnapshotId, frames: Vec<Frame>) -> Self {
        Self { env, frames, is_captured: false }
    }
}

impl Batch {
    /// How many calls of its operation it makes.
    pub(super) fn calls(&self) -> usize {
        match self {
            Self::Lookups(calls) => calls.len(),
            Self::Copies(calls) => calls.len(),
            Self::Restricts(calls) => calls.len(),
            Self::Growths(growths) => growths.iter().map(|growth| growth.frames.len()).sum(),
        }
    }
}

/// Environments of one representation, ready for batches.
pub(super) trait Bench {
    /// Runs `batch` so many times, and drops all that it made.
    fn run(&mut self, batch: &Batch, repeats: u64);
}

impl dyn Bench {
    /// The time of a [`run`](Bench::run) after a `warm_up` of so many repeats, without the turns of other processes.
    ///
    /// A short sample that was preempted is taken again, since refilling the caches would be much of its time.
    pub(super) fn sample(&mut self, batch: &Batch, warm_up: u64, repeats: u64) -> Duration {
        let mut take = || {
            let watch = Stopwatch::start();
            self.run(batch, warm_up);
            let start = Instant::now();
            self.run(batch, repeats);
            let wall = start.elapsed();
            let (both, was_preempted) = watch.read();
            if was_preempted {
                Err(both.mul_f64(repeats as f64 / (warm_up + repeats).max(1) as f64))
            } else {
                Ok(wall)
            }
        };
        // Having just had its core back, the thread will seldom lose it again at once.
        take().or_else(|time| if time < SHORT { take() } else { Err(time) }).unwrap_or_else(|time| time)
    }

    /// The allocations and bytes of one run of `batch`.
    pub(super) fn allocations(&mut self, batch: &Batch) -> [f64; 2] {
        // The first run may have to reroot.
        self.run(batch, 1);
        let meter = Meter::start();
        self.run(batch, 1);
        let usage = meter.read();
        [usage.allocations as f64, usage.allocated_bytes as f64]
    }
}

struct Snapshots<E> {
    envs: Vec<E>,
    /// For each of `envs`, its packed form if a closure held it in that.
    packed: Vec<Option<Closed<Value>>>,
    values: Vec<Value>,
    closures: Closures<E>,
}

/// The closures that a batch has made. A representation uses one of the two lists.
struct Closures<E> {
    whole: Vec<E>,
    packed: Vec<Closed<Value>>,
}

/// `snapshots` are in the order of their positions.
pub(super) fn prepare<E: Env<Value> + 'static>(script: &Script, snapshots: &[Snapshot]) -> Box<dyn Bench> {
    let values = vec![Value::NIL; script.widest_frame().max(1)];
    let (envs, packed) = trace::snapshots::<E>(script, snapshots.iter().map(|at| (at.position, at.env)));
    let closures = Closures { whole: Vec::with_capacity(BURST), packed: Vec::with_capacity(BURST) };
    Box::new(Snapshots { envs, packed, values, closures })
}

impl<E: Env<Value>> Closures<E> {
    /// Makes one, by a restrict to `keep` or else a copy.
    #[inline(always)]
    fn close(&mut self, env: &E, keep: Option<&[Var]>) {
        if (if E::PACKS { self.packed.len() } else { self.whole.len() }) == BURST {
            self.clear();
        }
        if E::PACKS {
            let mut room = Room::VACANT;
            self.packed.push((room.close(env, keep), room));
        } else {
            self.whole.push(if let Some(keep) = keep { env.restrict(keep) } else { env.copy() });
        }
    }

    /// Adds `frames` to `env`, and makes a closure of it if it `is_captured`.
    #[inline(always)]
    fn grow(&mut self, env: &mut E, frames: &[Frame], values: &[Value], is_captured: bool) {
        for Frame(vars, captured) in frames {
            let (env, values) = (black_box(&mut *env), &values[..vars.len()]);
            match captured {
                Some(captured) if E::PACKS => env.add_scope(vars, values, captured),
                _ => env.add_frame(vars, values),
            }
        }
        if is_captured {
            self.close(env, None);
        }
        black_box(env);
    }

    #[inline(never)]
    fn clear(&mut self) {
        black_box(&mut self.whole).clear();
        black_box(&mut self.packed).clear();
    }
}

impl<E: Env<Value>> Snapshots<E> {
    /// Makes a copy for a call or a `let`, and adds `frames` to it.
    #[inline(always)]
    fn enter(&mut self, SnapshotId(id): SnapshotId, frames: &[Frame], is_captured: bool) {
        let Self { envs, packed, values, closures } = self;
        match frames {
            _ if E::PACKS => match &packed[id] {
                Some((shared, room)) => room.with::<E>(
                    #[inline(always)]
                    |room| closures.grow(&mut E::open(room, shared), frames, values, is_captured),
                ),
                None => closures.grow(&mut envs[id].copy(), frames, values, is_captured),
            },
            [Frame(vars, _), rest @ ..] => {
                closures.grow(&mut envs[id].extended(vars, &values[..vars.len()]), rest, values, is_captured)
            }
            [] => closures.grow(&mut envs[id].copy(), &[], values, is_captured),
        }
    }
}

impl<E: Env<Value>> Bench for Snapshots<E> {
    fn run(&mut self, batch: &Batch, repeats: u64) {
        for _ in 0..repeats {
            // Hiding the batch keeps the compiler from doing any of it once for all repeats.
            match black_box(batch) {
                Batch::Lookups(calls) => {
                    let envs = &self.envs[..];
                    for (env, var) in calls {
                        black_box(envs[env.0].lookup(*var));
                    }
                }
                Batch::Copies(calls) => {
                    for (env, for_closure) in calls {
                        match for_closure {
                            true => self.closures.close(&self.envs[env.0], None),
                            false => self.enter(*env, &[], false),
                        }
                    }
                }
                Batch::Restricts(calls) => {
                    calls.iter().for_each(|(env, vars)| self.closures.close(&self.envs[env.0], Some(vars)));
                }
                Batch::Growths(growths) => {
                    growths
                        .iter()
                        .for_each(|growth| self.enter(growth.env, &growth.frames, growth.is_captured));
                }
            }
        }
        self.closures.clear();
    }
}
