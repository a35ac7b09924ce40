//! Each operation on the environments and variables that a real workload gave it.
//!
//! The calls are those of short windows, spread over the workload's script, so the environments are as large and as
//! shared as they were in the run. A batch goes through all the windows in turn. A window that is repeated runs faster than
//! it does in a program, probably because the processor learns its branches.

use std::collections::BTreeMap;

use rand::RngExt;
use rustc_hash::FxHashMap;

use super::batch::{Batch, Frame, Growth, Snapshot, SnapshotId, Vars};
use super::contender::Contender;
use super::sampler::{hundredths, rng, rounded};
use crate::env::Var;
use crate::error::Result;
use crate::meter::callgrind::Counter;
use crate::results::{Cost, Op, Samples};
use crate::trace::{Call, EnvId, Script};

/// With more windows, their environments would no longer fit in the cache, as a running program's do.
const WINDOWS: usize = 24;
const WINDOW_CALLS: usize = 160;

/// Of each batch, so that starting and stopping is a small part of what is measured.
const PASSES: u64 = 3;

/// The batches of one script, for any representation.
pub(super) struct Windows {
    snapshots: Vec<Snapshot>,
    batches: Vec<(Op, Batch)>,
    /// The adds' batch without its frames. An add is timed with the copy before it, and this is taken off.
    bare: Batch,
}

#[derive(Default)]
struct Calls {
    snapshots: Vec<Snapshot>,
    lookups: Vec<(SnapshotId, Var)>,
    copies: Vec<(SnapshotId, bool)>,
    restricts: Vec<(SnapshotId, Vars)>,
    growths: Vec<Growth>,
}

/// What one window has seen of the environments so far.
#[derive(Default)]
struct Window {
    /// Of each environment, while it has not changed.
    snapshots: FxHashMap<EnvId, SnapshotId>,
    /// The growth that each environment is the end of, while nothing shares it.
    growing: FxHashMap<EnvId, usize>,
    /// All the growths whose frames each environment has.
    made_by: FxHashMap<EnvId, Vec<usize>>,
}

impl Windows {
    pub(super) fn of(script: &Script) -> Self {
        let (mut calls, mut rng, len) = (Calls::default(), rng(), script.calls.len());
        let stride = len.div_ceil(WINDOWS).max(WINDOW_CALLS);
        for stratum in (0..len).step_by(stride) {
            let start =
                stratum + rng.random_range(0..=stride.min(len - stratum).saturating_sub(WINDOW_CALLS));
            let mut window = Window::default();
            for position in start..len.min(start + WINDOW_CALLS) {
                window.add(position, script, &mut calls);
            }
        }
        let Calls { snapshots, lookups, copies, restricts, growths } = calls;
        let bare =
            Batch::Growths(growths.iter().map(|growth| Growth { frames: Vec::new(), ..*growth }).collect());
        let all = [
            Batch::Copies(copies),
            Batch::Growths(growths),
            Batch::Lookups(lookups),
            Batch::Restricts(restricts),
        ];
        Self {
            snapshots,
            batches: Op::ALL.into_iter().zip(all).filter(|(_, batch)| batch.calls() > 0).collect(),
            bare,
        }
    }

    /// Only the restricts.
    pub(super) fn of_restricts(script: &Script) -> Self {
        let mut windows = Self::of(script);
        windows.batches.retain(|(op, _)| *op == Op::Restrict);
        windows
    }

    /// The cost of each operation, with one sample of its time.
    pub(super) fn sample(&self, contender: &Contender, script: &Script) -> Result<BTreeMap<Op, Cost>> {
        let mut bench = (contender.bench)(script, &self.snapshots);
        let figures = self.per_call(|batch| {
            let [allocations, bytes] = bench.allocations(batch);
            Ok([bench.sample(batch, 1, PASSES).as_nanos() as f64 / PASSES as f64, allocations, bytes])
        })?;
        let cost = |[ns, allocations, bytes]: [f64; 3]| Cost {
            ns: Samples(vec![rounded(ns)]),
            allocations: hundredths(allocations),
            bytes: hundredths(bytes),
        };
        Ok(figures.into_iter().map(|(op, figures)| (op, cost(figures))).collect())
    }

    /// The instructions of each operation: all, and those in the allocator.
    pub(super) fn instructions(
        &self,
        contender: &Contender,
        script: &Script,
        counter: &mut Counter,
    ) -> Result<BTreeMap<Op, [f64; 2]>> {
        let mut bench = (contender.bench)(script, &self.snapshots);
        self.per_call(|batch| {
            bench.run(batch, 1);
            let count = counter.count(&mut || bench.run(batch, PASSES))?;
            Ok([count.all, count.in_allocator].map(|count| count as f64 / PASSES as f64))
        })
    }

    /// The mean of one call of each operation. `measure` gives the figures of one pass over a batch.
    fn per_call<const N: usize>(
        &self,
        mut measure: impl FnMut(&Batch) -> Result<[f64; N]>,
    ) -> Result<BTreeMap<Op, [f64; N]>> {
        let mean = |(op, batch): &(Op, Batch)| {
            let (whole, bare) =
                (measure(batch)?, if *op == Op::Add { measure(&self.bare)? } else { [0.0; N] });
            Ok((*op, std::array::from_fn(|i| (whole[i] - bare[i]).max(0.0) / batch.calls() as f64)))
        };
        self.batches.iter().map(mean).collect()
    }
}

impl Window {
    fn add(&mut self, position: usize, script: &Script, calls: &mut Calls) {
        let mut snapshot = |env: EnvId| {
            *self.snapshots.entry(env).or_insert_with(|| {
                calls.snapshots.push(Snapshot { position, env });
                SnapshotId(calls.snapshots.len() - 1)
            })
        };
        let frame_of = |list| Frame(script.lists[list].clone(), script.captured(list).map(Box::from));
        let (changed, growth) = match script.calls[position] {
            Call::Lookup(env, var) => return calls.lookups.push((snapshot(env), var)),
            Call::Outer(..) => return,
            Call::New(env) | Call::Open(env) | Call::Drop(env) => (env, None),
            Call::Restrict { to, from, keep } => {
                calls.restricts.push((snapshot(from), script.lists[keep].clone()));
                (to, None)
            }
            Call::Copy { to, from, for_closure } => {
                calls.copies.push((snapshot(from), for_closure));
                self.growing.remove(&from);
                (to, None)
            }
            Call::Extended { to, from, frame } => {
                calls.copies.push((snapshot(from), false));
                calls.growths.push(Growth::new(snapshot(from), vec![frame_of(frame)]));
                self.growing.remove(&from);
                (to, Some(calls.growths.len() - 1))
            }
            Call::Add(env, frame) => {
                let growth = self.growing.get(&env).copied().unwrap_or_else(|| {
                    calls.growths.push(Growth::new(snapshot(env), Vec::new()));
                    calls.growths.len() - 1
                });
                calls.growths[growth].frames.push(frame_of(frame));
                (env, Some(growth))
            }
        };
        let call = script.calls[position];
        let inherited = call.envs().1.filter(|_| !matches!(call, Call::Restrict { .. }));
        let mut made_by = inherited.and_then(|env| self.made_by.get(&env).cloned()).unwrap_or_default();
        made_by.extend(growth);
        if matches!(call, Call::Copy { for_closure: true, .. }) {
            made_by.iter().for_each(|growth| calls.growths[*growth].is_captured = true);
        }
        self.made_by.insert(changed, made_by);
        self.snapshots.remove(&changed);
        self.growing.remove(&changed);
        self.growing.extend(growth.map(|growth| (changed, growth)));
    }
}
