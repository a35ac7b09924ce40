//! The blocks that some environments occupy, and the pointers between them, as the representation tells a [`Tracer`].

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::twin::{BindingId, Stored};
use crate::env::{Env, Tracer};
use crate::meter::Counted;
use crate::meter::blocks::{Block, BlockId, Blocks};

pub(super) struct Part {
    pub block: Block,
    /// Those whose values lie in it, oldest first, each with its address.
    pub bindings: BTreeSet<(BindingId, usize)>,
    pub targets: BTreeSet<BlockId>,
    /// How many of the environments reach it.
    pub owners: usize,
}

pub(super) struct Graph<'a> {
    blocks: &'a Blocks,
    pub parts: FxHashMap<BlockId, Part>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(blocks: &'a Blocks) -> Self {
        Self { blocks, parts: FxHashMap::default() }
    }

    /// Adds what `env` reaches, but for the shared parts in `visited`. Gives the block of its own struct.
    pub(super) fn add(
        &mut self,
        env: &Counted<Stored>,
        visited: &mut FxHashSet<*const ()>,
    ) -> Option<BlockId> {
        let own = self.blocks.at(env.address())?;
        let mut walk = Walk { graph: self, visited, reached: FxHashSet::default(), current: own };
        walk.reach(own);
        env.trace(&mut walk);
        Some(own.id)
    }
}

/// The trace of one environment.
struct Walk<'w, 'a> {
    graph: &'w mut Graph<'a>,
    visited: &'w mut FxHashSet<*const ()>,
    reached: FxHashSet<BlockId>,
    /// Where the last pointer led.
    current: Block,
}

impl Walk<'_, '_> {
    fn reach(&mut self, block: Block) -> &mut Part {
        let empty = || Part { block, bindings: BTreeSet::new(), targets: BTreeSet::new(), owners: 0 };
        let part = self.graph.parts.entry(block.id).or_insert_with(empty);
        part.owners += usize::from(self.reached.insert(block.id));
        part
    }
}

impl Tracer<Stored> for Walk<'_, '_> {
    fn visit(&mut self, stored: &Stored) {
        let address = std::ptr::from_ref(stored).addr();
        let Some(block) = self.graph.blocks.at(address) else { return };
        if !self.reached.contains(&block.id) {
            self.reach(self.current).targets.insert(block.id);
        }
        self.reach(block).bindings.insert((stored.binding(), address));
    }

    fn first_visit(&mut self, part: *const ()) -> bool {
        self.visited.insert(part)
    }

    fn pointer(&mut self, from: *const (), to: *const ()) {
        let [Some(from), Some(to)] = [from, to].map(|place| self.graph.blocks.at(place.addr())) else {
            return;
        };
        self.reach(from).targets.extend((from.id != to.id).then_some(to.id));
        self.current = self.reach(to).block;
    }
}
