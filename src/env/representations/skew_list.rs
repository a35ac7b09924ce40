//! A skew-binary random-access list: a linked list in which some nodes also have a pointer that jumps ahead.
//!
//! A resolver has given each variable its place, so a lookup knows how far to go, and takes each jump that does
//! not go too far.
//!
//! ```text
//!           ┌──────── jump ────────┐
//!           │                      ▼
//! call ──▶ [6] ──▶ [5] ──▶ [4] ──▶ [3] ──▶ [2] ──▶ [1]
//! ```
//!
//! Copy 1, add 1, lookup log n, restrict m·log n. This is Myers's layout: each binding is the root of a tree of
//! the bindings just before it, and can jump past them. An add takes one allocation. Plutus has Okasaki's layout
//! of the same idea, in which it takes two.

use crate::env::Growth::{Constant, Logarithmic};
use crate::env::facts::{Design, Difficulty, Facts};
use crate::env::parts::chain::Chain;
use crate::env::{BOUND, Costs, Env, Info, Representation, Slot, Tracer, Var, point};

/// A list with jumps.
#[derive(Clone)]
pub struct SkewListEnv<V>(Chain<Root<V>>);

impl<V: Clone> Env<V> for SkewListEnv<V> {
    #[inline(always)]
    fn empty() -> Self {
        Self(Chain::EMPTY)
    }

    #[inline(always)]
    fn copy(&self) -> Self {
        self.clone()
    }

    #[inline(always)]
    fn add(&mut self, var: Var, value: V) {
        let (size, after) = match split(&self.0).and_then(|(first, rest)| Some((first, split(rest)?))) {
            Some((first, (second, after))) if first == second => (2 * first + 1, after.clone()),
            _ => (1, Chain::EMPTY),
        };
        self.0.push(Root { value, slot: var.slot, size, after });
    }

    #[inline(always)]
    fn lookup(&self, var: Var) -> Option<V> {
        let mut link = self.0.first()?;
        let mut distance = link.item.slot.0.checked_sub(var.slot.0)?;
        // The smallest jump passes three.
        while distance >= 3 {
            let Root { size, after, .. } = &link.item;
            let (passed, rest) =
                if 1 < *size && *size <= distance { (*size, after) } else { (1, &link.next) };
            (distance, link) = (distance - passed, rest.first()?);
        }
        for _ in 0..distance {
            link = link.next.first()?;
        }
        Some(link.item.value.clone())
    }

    #[inline(always)]
    fn restrict(&self, keep: &[Var]) -> Self {
        let mut kept = Self::empty();
        for (slot, var) in (0..).map(Slot).zip(keep) {
            kept.add(Var::new(var.name, slot), self.lookup(*var).expect(BOUND));
        }
        kept
    }

    // For speed, and for a garbage collector.

    fn for_each_value(&self, f: impl FnMut(&V)) {
        self.0.iter().map(|root| &root.value).for_each(f);
    }

    fn trace(&self, tracer: &mut impl Tracer<V>) {
        self.0.trace(tracer, |root, tracer| {
            tracer.visit(&root.value);
            point(tracer, root, root.after.first());
        });
    }
}

struct Root<V> {
    value: V,
    slot: Slot,
    /// Of its tree: one less than a power of two.
    size: u32,
    /// What follows its tree. Left empty in a tree of one, where that is simply the next link.
    after: Chain<Root<V>>,
}

/// The size of the first tree, and the trees after it.
#[inline(always)]
fn split<V>(trees: &Chain<Root<V>>) -> Option<(u32, &Chain<Root<V>>)> {
    trees
        .first()
        .map(|link| (link.item.size, if link.item.size == 1 { &link.next } else { &link.item.after }))
}

/// The representation whose environment is [`SkewListEnv`].
#[derive(Debug)]
#[non_exhaustive]
pub struct SkewList;

impl Representation for SkewList {
    type Env<V: Clone + 'static> = SkewListEnv<V>;

    const INFO: Info = Info::new(
        "skew-list",
        "skew-binary random-access list, indexed by slot",
        Costs::new(Constant, Constant, Logarithmic, Logarithmic),
    )
    .slot_indexed()
    .with_facts(Facts {
        structure: "a linked list of small trees, in which an index reaches any variable in a few steps",
        difficulty: Difficulty::Subtle,
        type_name: "SkewListEnv",
        nearest_recipe: Design::Frames,
        colour: 0x999933,
    });
}
