//! Each operation on the environments and variables that a real workload gave it.
//!
//! The samples are short windows of consecutive calls, spread over the workload's script. Within a window the
//! environments are as shared, and as warm in the cache, as they were in the run.

use std::collections::BTreeMap;
use std::time::Duration;

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::batch::{Batch, Bench, Frame, Growth, Snapshot, SnapshotId, Vars};
use super::contender::Contender;
use super::sampler::{calibrate, hundredths, rng, rounded};
use crate::error::Result;
use crate::results::{Cost, Op, Samples};
use crate::trace::{Call, EnvId, Script};

const WINDOWS: usize = 24;
const WINDOW_CALLS: usize = 160;

/// Reaching a window means replaying all before it, so only this much of a script is sampled.
const MAX_CALLS: usize = 1_000_000;

const BATCH_TIME: Duration = Duration::from_micros(12);

/// So that starting a batch is a small part of its count.
const COUNTED_REPEATS: u64 = 4;

/// The batches of one script, for any representation.
#[derive(Default)]
pub(super) struct Windows {
    snapshots: Vec<Snapshot>,
    /// Each with whether it counts against its operation: the same `Growths` with no frames are taken off the adds.
    batches: Vec<(Op, Batch, Sign)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Plus,
    Minus,
}

#[derive(Default)]
struct Window {
    lookups: Vec<(SnapshotId, crate::env::Var)>,
    copies: Vec<(SnapshotId, bool)>,
    restricts: Vec<(SnapshotId, Vars)>,
    growths: Vec<Growth>,
    /// Of each environment, while it has not changed.
    snapshots: FxHashMap<EnvId, SnapshotId>,
    /// The growth that each environment is the end of, while nothing shares it.
    growing: FxHashMap<EnvId, usize>,
    /// All the growths whose frames each environment has.
    made_by: FxHashMap<EnvId, Vec<usize>>,
}

impl Windows {
    pub(super) fn of(script: &Script) -> Self {
        let (mut windows, mut rng, len) = (Self::default(), rng(), script.calls.len().min(MAX_CALLS));
        let stride = len.div_ceil(WINDOWS).max(WINDOW_CALLS);
        for stratum in (0..len).step_by(stride) {
            let start =
                stratum + rng.random_range(0..=stride.min(len - stratum).saturating_sub(WINDOW_CALLS));
            let mut window = Window::default();
            for position in start..len.min(start + WINDOW_CALLS) {
                window.add(position, script, &mut windows.snapshots);
            }
            let Window { lookups, copies, restricts, growths, .. } = window;
            let bare = growths.iter().map(|growth| Growth { frames: Vec::new(), ..*growth }).collect();
            let batches = [
                (Op::Add, Batch::Growths(bare), Sign::Minus),
                (Op::Add, Batch::Growths(growths), Sign::Plus),
                (Op::Copy, Batch::Copies(copies), Sign::Plus),
                (Op::Lookup, Batch::Lookups(lookups), Sign::Plus),
                (Op::Restrict, Batch::Restricts(restricts), Sign::Plus),
            ];
            windows.batches.extend(batches.into_iter().filter(|(_, batch, _)| !batch.is_empty()));
        }
        windows
    }

    /// Only the restricts.
    pub(super) fn of_restricts(script: &Script) -> Self {
        let mut windows = Self::of(script);
        windows.batches.retain(|(op, ..)| *op == Op::Restrict);
        windows
    }

    /// The mean instructions of each operation. `count` gives those of the work that it is handed.
    pub(super) fn instructions(
        &self,
        contender: &Contender,
        script: &Script,
        mut count: impl FnMut(&mut dyn FnMut()) -> Result<u64>,
    ) -> Result<BTreeMap<Op, f64>> {
        let mut bench = (contender.bench)(script, &self.snapshots);
        // Each count takes valgrind a while, so all the batches of a kind are counted together, and the first stands for them.
        let mut figures = vec![0.0; self.batches.len()];
        for kind in Op::ALL.into_iter().flat_map(|op| [(op, Sign::Plus), (op, Sign::Minus)]) {
            let is_of_kind = |(op, _, sign): &(Op, Batch, Sign)| (*op, *sign) == kind;
            let Some(first) = self.batches.iter().position(is_of_kind) else { continue };
            let batches = Vec::from_iter(self.batches.iter().filter(|batch| is_of_kind(batch)));
            let mut run = |repeats| batches.iter().for_each(|(_, batch, _)| bench.run(batch, repeats));
            run(1);
            figures[first] = count(&mut || run(COUNTED_REPEATS))? as f64 / COUNTED_REPEATS as f64;
        }
        Ok(self.per_call(figures.into_iter()).into_iter().map(|(op, mean)| (op, hundredths(mean))).collect())
    }

    /// The mean for each operation, given a figure for each batch.
    fn per_call(&self, figures: impl Iterator<Item = f64>) -> BTreeMap<Op, f64> {
        let mut sums: BTreeMap<Op, (f64, usize)> = BTreeMap::new();
        for ((op, batch, sign), figure) in self.batches.iter().zip(figures) {
            let (total, calls) = sums.entry(*op).or_default();
            match sign {
                Sign::Plus => (*total, *calls) = (*total + figure, *calls + batch.calls()),
                Sign::Minus => *total -= figure,
            }
        }
        sums.into_iter().map(|(op, (total, calls))| (op, total.max(0.0) / calls as f64)).collect()
    }
}

impl Window {
    fn add(&mut self, position: usize, script: &Script, all: &mut Vec<Snapshot>) {
        let mut snapshot = |env: EnvId| {
            *self.snapshots.entry(env).or_insert_with(|| {
                all.push(Snapshot { position, env });
                SnapshotId(all.len() - 1)
            })
        };
        let frame_of = |list| Frame(script.lists[list].clone(), script.captured(list).map(Box::from));
        let (changed, growth) = match script.calls[position] {
            Call::Lookup(env, var) => return self.lookups.push((snapshot(env), var)),
            Call::Outer(..) => return,
            Call::New(env) | Call::Open(env) | Call::Drop(env) => (env, None),
            Call::Restrict { to, from, keep } => {
                self.restricts.push((snapshot(from), script.lists[keep].clone()));
                (to, None)
            }
            Call::Copy { to, from, for_closure } => {
                self.copies.push((snapshot(from), for_closure));
                self.growing.remove(&from);
                (to, None)
            }
            Call::Extended { to, from, frame } => {
                self.copies.push((snapshot(from), false));
                self.growths.push(Growth::new(snapshot(from), vec![frame_of(frame)]));
                self.growing.remove(&from);
                (to, Some(self.growths.len() - 1))
            }
            Call::Add(env, frame) => {
                let growth = self.growing.get(&env).copied().unwrap_or_else(|| {
                    self.growths.push(Growth::new(snapshot(env), Vec::new()));
                    self.growths.len() - 1
                });
                self.growths[growth].frames.push(frame_of(frame));
                (env, Some(growth))
            }
        };
        let call = script.calls[position];
        let inherited = call.envs().1.filter(|_| !matches!(call, Call::Restrict { .. }));
        let mut made_by = inherited.and_then(|env| self.made_by.get(&env).cloned()).unwrap_or_default();
        made_by.extend(growth);
        if matches!(call, Call::Copy { for_closure: true, .. }) {
            made_by.iter().for_each(|growth| self.growths[*growth].is_captured = true);
        }
        self.made_by.insert(changed, made_by);
        self.snapshots.remove(&changed);
        self.growing.remove(&changed);
        self.growing.extend(growth.map(|growth| (changed, growth)));
    }
}

/// The windows of one script on one representation.
pub(super) struct Case<'w> {
    windows: &'w Windows,
    bench: Box<dyn Bench>,
    repeats: Vec<u64>,
    samples: BTreeMap<Op, Samples>,
}

impl<'w> Case<'w> {
    pub(super) fn new(contender: &Contender, script: &Script, windows: &'w Windows) -> Self {
        let mut bench = (contender.bench)(script, &windows.snapshots);
        let repeats = windows
            .batches
            .iter()
            .map(|(_, batch, _)| calibrate(BATCH_TIME, |repeats| bench.sample(batch, 0, repeats)))
            .collect();
        Self { windows, bench, repeats, samples: BTreeMap::new() }
    }

    pub(super) fn sample(&mut self) -> BTreeMap<Op, f64> {
        let times = self.windows.batches.iter().zip(&self.repeats).map(|((_, batch, _), repeats)| {
            self.bench.sample(batch, 1, *repeats).as_nanos() as f64 / *repeats as f64
        });
        self.windows.per_call(times)
    }

    pub(super) fn keep(&mut self, sample: BTreeMap<Op, f64>) {
        for (op, ns) in sample {
            self.samples.entry(op).or_default().0.push(rounded(ns));
        }
    }

    pub(super) fn costs(mut self) -> BTreeMap<Op, Cost> {
        let counted: Vec<[f64; 2]> =
            self.windows.batches.iter().map(|(_, batch, _)| self.bench.allocations(batch)).collect();
        let [allocations, bytes] =
            [0, 1].map(|i| self.windows.per_call(counted.iter().map(|counts| counts[i])));
        self.samples
            .into_iter()
            .map(|(op, ns)| {
                (op, Cost { ns, allocations: hundredths(allocations[&op]), bytes: hundredths(bytes[&op]) })
            })
            .collect()
    }
}
