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

/// The n at which bytes per binding are counted.
const FIXED_N: u32 = 1024;

/// The names that the hot sweeps use. Their paths fit the first cache, and their pages its address translation.
pub(super) const HOT_NAMES: u32 = 16;

/// The bindings of one scope, for the representations that keep scopes apart.
const FRAME_SIZE: usize = 4;

/// The different calls in a batch: enough to meet both the lucky and the unlucky names.
const VARIETY: usize = 64;

/// `n` variables whose names are in random order, as an interner's would be.
pub(super) fn variables(n: u32) -> Vec<Var> {
    let mut names: Vec<Name> = (0..n).map(Name).collect();
    names.shuffle(&mut rng());
    names.into_iter().zip((0..).map(Slot)).map(|(name, slot)| Var::new(name, slot)).collect()
}

pub(super) fn script(contender: &Contender, vars: &[Var]) -> Script {
    // Where closures always restrict, a large environment is one of many captures.
    Script::building(vars, FRAME_SIZE, contender.info.always_restricts)
}

/// What a [`script`] builds.
pub(super) fn environment(contender: &Contender, script: &Script) -> Box<dyn Bench> {
    (contender.bench)(script, &[Snapshot { position: script.calls.len(), env: EnvId(0) }])
}

pub(super) fn batch(sweep: Sweep, vars: &[Var], m: u32) -> Batch {
    let (env, n, mut rng) = (SnapshotId(0), vars.len() as u32, rng());
    let fresh = |i: u32| Frame(Vars::from([Var::new(Name(n + i), Slot(n))]), None);
    let hot: Vec<Var> = vars.iter().filter(|var| var.name.0 < HOT_NAMES).copied().collect();
    match sweep {
        Sweep::Copy => Batch::Copies(vec![(env, false); VARIETY]),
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
        let script = script(contender, vars);
        let meter = Meter::start();
        let _bench = environment(contender, &script);
        // The bench also has a value for each variable of the widest frame.
        meter.read().net_bytes() - 8 * script.widest_frame().max(1) as i64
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
