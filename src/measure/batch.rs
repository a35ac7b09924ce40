//! Batches of one operation. A single call takes less time than reading the clock.

use std::hint::black_box;
use std::rc::Rc;
use std::time::{Duration, Instant};

use crate::env::{Env, Var};
use crate::meter::Meter;
use crate::runtime::Value;
use crate::trace::{self, EnvId, Script};

/// Closures die in bursts, at collections, which costs the allocator more than a drop straight after the
/// allocation does. So their environments are dropped this many at a time.
const BURST: usize = 256;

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

#[derive(Clone, Debug)]
pub(super) enum Batch {
    Lookups(Vec<(SnapshotId, Var)>),
    /// With whether each is a closure's.
    Copies(Vec<(SnapshotId, bool)>),
    Restricts(Vec<(SnapshotId, Vars)>),
    /// Each copies an environment and adds frames to the copy, which so is shared at first and then unshared.
    Growths(Vec<(SnapshotId, Vec<Vars>)>),
}

impl Batch {
    /// How many calls of its operation it makes.
    pub(super) fn calls(&self) -> usize {
        match self {
            Self::Lookups(calls) => calls.len(),
            Self::Copies(calls) => calls.len(),
            Self::Restricts(calls) => calls.len(),
            Self::Growths(growths) => growths.iter().map(|(_, frames)| frames.len()).sum(),
        }
    }
}

/// Environments of one representation, ready for batches.
pub(super) trait Bench {
    /// The time to run `batch` so many times, and to drop all that it made.
    fn time(&mut self, batch: &Batch, repeats: u64) -> Duration;
}

impl dyn Bench {
    /// The allocations and bytes of one run of `batch`.
    pub(super) fn allocations(&mut self, batch: &Batch) -> [f64; 2] {
        // The first run may have to reroot.
        self.time(batch, 1);
        let meter = Meter::start();
        self.time(batch, 1);
        let usage = meter.read();
        [usage.allocations as f64, usage.allocated_bytes as f64]
    }
}

struct Snapshots<E> {
    envs: Vec<E>,
    values: Vec<Value>,
    closures: Vec<E>,
}

/// `snapshots` are in the order of their positions.
pub(super) fn prepare<E: Env<Value> + 'static>(script: &Script, snapshots: &[Snapshot]) -> Box<dyn Bench> {
    let values = vec![Value::NIL; script.widest_frame().max(1)];
    let envs = trace::snapshots::<E>(script, snapshots.iter().map(|at| (at.position, at.env)));
    Box::new(Snapshots { envs, values, closures: Vec::with_capacity(BURST) })
}

impl<E: Env<Value>> Bench for Snapshots<E> {
    fn time(&mut self, batch: &Batch, repeats: u64) -> Duration {
        let Self { envs, values, closures } = self;
        let mut keep = |env: E| {
            if closures.len() == BURST {
                closures.clear();
            }
            closures.push(env);
        };
        let start = Instant::now();
        for _ in 0..repeats {
            // Hiding the batch keeps the compiler from doing any of it once for all repeats.
            match black_box(batch) {
                Batch::Lookups(calls) => calls.iter().for_each(|(env, var)| {
                    black_box(envs[env.0].lookup(*var));
                }),
                Batch::Copies(calls) => calls.iter().for_each(|(env, for_closure)| match for_closure {
                    true => keep(envs[env.0].copy()),
                    false => {
                        black_box(&mut envs[env.0].copy());
                    }
                }),
                Batch::Restricts(calls) => {
                    calls.iter().for_each(|(env, vars)| keep(envs[env.0].restrict(vars)))
                }
                Batch::Growths(growths) => growths.iter().for_each(|(env, frames)| {
                    let mut env = envs[env.0].extended(&frames[0], &values[..frames[0].len()]);
                    frames[1..]
                        .iter()
                        .for_each(|vars| black_box(&mut env).add_frame(vars, &values[..vars.len()]));
                    black_box(&mut env);
                }),
            }
        }
        black_box(&mut *closures).clear();
        start.elapsed()
    }
}
