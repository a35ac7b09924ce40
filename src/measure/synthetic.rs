//! Seeded synthetic environments, and the calls that each sweep makes on them.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::batch::{Batch, Bench, Frame, Growth, Snapshot, SnapshotId, Vars};
use super::contender::Contender;
use super::sampler::{hundredths, rng};
use crate::env::{Name, Slot, Var};
use crate::meter::Meter;
use crate::results::Sweep;
use crate::trace::{EnvId, Script};

/// n is each power of two up to this, and each power of four beyond.
pub(super) const SMALL_N: u32 = 4096;

/// The m at which n is swept.
const FIXED_M: u32 = 4;

/// m is swept up to this, at an n of [`SMALL_N`]. It stays well below n because all the names together are consecutive
/// numbers, which fill a hash trie without a collision. Keeping them all would be cheaper for each name than keeping some.
const LARGEST_M: u32 = SMALL_N / 4;

/// An outside representation may drop a long chain by recursion. Pages that it does not touch cost nothing.
pub(super) const DROP_STACK: usize = 512 << 20;

/// The n at which bytes per binding are counted.
const FIXED_N: u32 = 1024;

/// The names that the hot sweeps use. Their paths fit the first cache, and their pages its address translation.
const HOT_NAMES: u32 = 16;

/// The bindings of one scope, for the representations that keep scopes apart.
const FRAME_SIZE: usize = 4;

/// The different calls in a batch: enough to meet both the lucky and the unlucky names.
const VARIETY: usize = 64;

/// Each sweep with each of its sizes. Those that must show a trie's levels go on to 2 to the `power`.
pub(super) fn points(contender: Contender, power: u32) -> impl Iterator<Item = (Sweep, u32)> {
    let sweeps = Sweep::ALL
        .into_iter()
        .filter(move |sweep| *sweep != Sweep::CopyLocals || contender.info.always_restricts);
    sweeps.flat_map(move |sweep| {
        let range = match sweep {
            Sweep::RestrictM => 1..=LARGEST_M,
            Sweep::Copy | Sweep::AddShared | Sweep::LookupOldest => 1..=1 << power,
            Sweep::LookupHot | Sweep::RestrictHot => HOT_NAMES..=1 << power,
            // A trie of 64 children gains its third level just after `SMALL_N`, and one step alone is not growth.
            Sweep::LookupRandom | Sweep::RestrictN => 1..=4 * SMALL_N,
            _ => 1..=SMALL_N,
        };
        (0..=power)
            .map(|power| 1_u32 << power)
            .filter(move |n| range.contains(n) && (*n <= SMALL_N || n.ilog2() % 2 == 0))
            .map(move |size| (sweep, size))
    })
}

pub(super) fn n_and_m(sweep: Sweep, size: u32) -> (u32, Option<u32>) {
    match sweep {
        Sweep::RestrictM => (SMALL_N, Some(size)),
        Sweep::RestrictN | Sweep::RestrictHot => (size, Some(size.min(FIXED_M))),
        _ => (size, None),
    }
}

/// `n` variables whose names are in random order, as an interner's would be.
pub(super) fn variables(n: u32) -> Vec<Var> {
    let mut names: Vec<Name> = (0..n).map(Name).collect();
    names.shuffle(&mut rng());
    names.into_iter().zip((0..).map(Slot)).map(|(name, slot)| Var::new(name, slot)).collect()
}

/// The environments that a sweep starts from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Start {
    Empty,
    /// One of n variables. Where closures always restrict, a large environment is one of many captures.
    Full,
    /// One of a single variable, and the same after n more were added.
    Versions,
}

/// How to build them.
pub(super) struct Blueprint {
    script: Script,
    snapshots: Vec<Snapshot>,
}

/// The single variable of the earlier version, with a name that `vars` lack.
fn first_variable(vars: &[Var]) -> Var {
    Var::new(Name(vars.len() as u32), Slot(0))
}

fn after_first(var: &Var) -> Var {
    Var::new(var.name, Slot(var.slot.0 + 1))
}

impl Start {
    pub(super) fn of(sweep: Sweep) -> Self {
        match sweep {
            Sweep::AddUnshared => Self::Empty,
            Sweep::CopyLocals | Sweep::LookupChanges => Self::Versions,
            _ => Self::Full,
        }
    }

    pub(super) fn blueprint(self, contender: &Contender, vars: &[Var]) -> Blueprint {
        let script = if self == Self::Versions {
            let (first, rest) = ([first_variable(vars)], Vec::from_iter(vars.iter().map(after_first)));
            Script::building([&first[..]].into_iter().chain(rest.chunks(FRAME_SIZE)), None)
        } else {
            let vars = if self == Self::Empty { &[] } else { vars };
            Script::building(vars.chunks(FRAME_SIZE), contender.info.always_restricts.then_some(vars))
        };
        // The first two calls make an empty environment and add its first frame.
        let positions = (self == Self::Versions).then_some(2).into_iter().chain([script.calls.len()]);
        Blueprint {
            snapshots: positions.map(|position| Snapshot { position, env: EnvId(0) }).collect(),
            script,
        }
    }
}

impl Blueprint {
    pub(super) fn build(&self, contender: &Contender) -> Box<dyn Bench> {
        (contender.bench)(&self.script, &self.snapshots)
    }
}

pub(super) fn batch(sweep: Sweep, vars: &[Var], m: u32) -> Batch {
    let (env, n, mut rng) = (SnapshotId(0), vars.len() as u32, rng());
    let fresh = |i: u32| Frame(Vars::from([Var::new(Name(n + i), Slot(n))]), None);
    let hot: Vec<Var> = vars.iter().filter(|var| var.name.0 < HOT_NAMES).copied().collect();
    match sweep {
        Sweep::Copy => Batch::Copies(vec![(env, false); VARIETY]),
        Sweep::CopyLocals => Batch::Copies(vec![(SnapshotId(1), false); VARIETY]),
        Sweep::LookupChanges => {
            let newest = [(env, first_variable(vars)), (SnapshotId(1), after_first(&vars[vars.len() - 1]))];
            Batch::Lookups(newest.repeat(VARIETY / 8))
        }
        Sweep::AddUnshared => Batch::Growths(vec![
            Growth::new(
                env,
                vars.iter().map(|var| Frame(Vars::from([*var]), None)).collect()
            );
            VARIETY.div_ceil(vars.len())
        ]),
        Sweep::AddShared => {
            Batch::Growths((0..VARIETY as u32).map(|i| Growth::new(env, vec![fresh(i)])).collect())
        }
        Sweep::LookupNewest => Batch::Lookups(vec![(env, vars[vars.len() - 1]); VARIETY]),
        Sweep::LookupOldest => Batch::Lookups(vec![(env, vars[0]); VARIETY]),
        Sweep::LookupRandom => {
            Batch::Lookups((0..4 * VARIETY).map(|_| (env, vars[rng.random_range(0..vars.len())])).collect())
        }
        Sweep::LookupHot => Batch::Lookups(hot.iter().cycle().take(VARIETY).map(|var| (env, *var)).collect()),
        Sweep::RestrictN | Sweep::RestrictM | Sweep::RestrictHot => {
            let vars = if sweep == Sweep::RestrictHot { &hot } else { vars };
            let keep = |_| {
                let mut slots = rand::seq::index::sample(&mut rng, vars.len(), m as usize).into_vec();
                slots.sort_by(Ord::cmp);
                (env, slots.into_iter().map(|slot| vars[slot]).collect())
            };
            Batch::Restricts((0..(4 * VARIETY).div_ceil(m as usize)).map(keep).collect())
        }
    }
}

pub(super) fn bytes_per_binding(contender: &Contender) -> f64 {
    let held = |vars: &[Var]| {
        let blueprint = Start::Full.blueprint(contender, vars);
        let meter = Meter::start();
        let _bench = blueprint.build(contender);
        // The bench also has a value for each variable of the widest frame.
        meter.read().net_bytes() - 8 * blueprint.script.widest_frame().max(1) as i64
    };
    let bytes = held(&variables(FIXED_N)) - held(&[]) + contender.handle_bytes as i64;
    hundredths(bytes as f64 / f64::from(FIXED_N))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_per_binding_are_what_the_layouts_give() {
        let bytes = |contender: Contender| bytes_per_binding(&contender).round();
        // Two reference counts, a name, a value and a link.
        assert_eq!(bytes(Contender::of::<crate::env::List>()), 40.0);
        assert_eq!(bytes(Contender::of::<crate::env::parts::key::AsIs<crate::env::Flat>>()), 8.0);
    }
}
