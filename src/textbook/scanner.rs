//! Reads the picture of a state off the memory that its environments really occupy.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::holders::{Holder, holders};
use super::picture::{Entry, HolderId, Node, NodeId, Picture, Status, Totals};
use super::printer::{Closures, Printer};
use super::twin::{BindingId, Stored};
use super::view::View;
use crate::env::{Env, Tracer};
use crate::meter::blocks::{Block, BlockId, Blocks};
use crate::runtime::{Tag, Value};
use crate::syntax::Resolved;

/// A picture has at most this many frames, closures and blocks, and a box this many values.
const FRAMES: usize = 4;
const CLOSURES: usize = 6;
const BLOCKS: usize = 14;
const ENTRIES: usize = 8;

/// So many holders are searched for values, besides those that are drawn. Searching all would make a large state slow.
const SEARCHED: usize = 16;

/// The address of each value that some environments keep, in order, with its binding.
#[derive(Default)]
struct Places {
    found: Vec<(usize, BindingId)>,
    shared_parts: FxHashSet<*const ()>,
}

impl Tracer<Stored> for Places {
    fn visit(&mut self, stored: &Stored) {
        self.found.push((std::ptr::from_ref(stored).addr(), stored.binding()));
    }

    fn first_visit(&mut self, part: *const ()) -> bool {
        self.shared_parts.insert(part)
    }
}

impl Places {
    fn of(holders: &[&Holder]) -> Self {
        let mut places = Self::default();
        holders.iter().filter_map(|holder| holder.env?.real.as_ref()).for_each(|env| env.trace(&mut places));
        places.found.sort_unstable();
        places.found.dedup();
        places
    }

    fn within(&self, block: &Block) -> &[(usize, BindingId)] {
        let index = |address| self.found.partition_point(|(place, _)| *place < address);
        &self.found[index(block.addresses().start)..index(block.addresses().end)]
    }
}

/// A block that some of the drawn holders reach.
struct Reached {
    block: Block,
    targets: Vec<BlockId>,
    holders: usize,
}

pub(super) struct Scanner<'a> {
    program: &'a Resolved,
    blocks: &'a Blocks,
    /// What the next block and the next binding were to be numbered before this step.
    first_new: (BlockId, BindingId),
    totals: Totals,
    /// The last picture's boxes, each with its block.
    earlier: Vec<(Node, Block)>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(program: &'a Resolved, blocks: &'a Blocks) -> Self {
        Self {
            program,
            blocks,
            first_new: Default::default(),
            totals: Totals::default(),
            earlier: Vec::new(),
        }
    }

    pub(super) fn picture(&mut self, view: &dyn View) -> Picture {
        let all = holders(view);
        let first = |wanted: fn(HolderId) -> bool, most| {
            all.iter().filter(move |holder| wanted(holder.id)).take(most)
        };
        let drawn: Vec<_> = first(|id| id == HolderId::Control, 1)
            .chain(first(|id| matches!(id, HolderId::Frame(_)), FRAMES))
            .chain(first(|id| matches!(id, HolderId::Closure(_) | HolderId::Continuation(_)), CLOSURES))
            .collect();
        let nearest = drawn.iter().copied().chain(all.iter().take(SEARCHED));
        let places = Places::of(&nearest.collect::<Vec<_>>());
        let roots: Vec<_> = (drawn.iter())
            .filter_map(|holder| Some((*holder, self.blocks.at(holder.env?.real.as_ref()?.address())?)))
            .collect();
        let reached = self.reach(&roots, &places);

        let totals = Totals::now();
        let has_copied = totals.values_copied > self.totals.values_copied;
        let node = |(index, Reached { block, targets, holders }): (usize, &Reached)| {
            let holder = roots.get(index).map(|(holder, _)| holder);
            let (is_new, mut bindings) = (block.id >= self.first_new.0, places.within(block).to_vec());
            // The order in a hash table means nothing, and the newest bindings matter most.
            bindings.sort_by_key(|(_, binding)| *binding);
            let more = bindings.len().saturating_sub(ENTRIES);
            let entry = |(_, binding): &(usize, BindingId)| {
                let (name, value) = binding.get();
                let name = self.program.context.symbols.name(self.program.names[name.0 as usize]).into();
                let is_copy = is_new && has_copied && *binding < self.first_new.1;
                Entry { name, value: self.value(view, value), is_copy }
            };
            let (title, code) = holder.map_or_else(
                || (format!("{} bytes", block.bytes), String::new()),
                |holder| holder.caption(self.program, view),
            );
            let status = match () {
                () if holder.is_none() && is_new => Status::New,
                () if *holders > 1 => Status::Shared,
                () => Status::Plain,
            };
            let id = holder.map_or(NodeId::Block(block.id), |holder| NodeId::Holder(holder.id));
            let (entries, targets) = (bindings[more..].iter().map(entry).collect(), targets.clone());
            (Node { id, title, code, entries, more, targets, status }, *block)
        };
        let now: Vec<_> = reached.iter().enumerate().map(node).collect();

        let is_freed = |(node, block): &(Node, Block)| {
            matches!(node.id, NodeId::Block(_)) && !self.blocks.is_live(block)
        };
        let freed = self.earlier.iter().filter(|box_| is_freed(box_)).map(|(node, _)| node.freed());
        let mut nodes: Vec<_> = now.iter().map(|(node, _)| node.clone()).chain(freed).collect();
        nodes.extend(self.globals(view).into_iter().chain(self.store(view, &reached, &places)));
        let picture = Picture {
            nodes,
            hidden_holders: all.len() - drawn.len(),
            // Each holder's own struct is in a block of ours, which is no part of the representation.
            hidden_blocks: self.blocks.count().saturating_sub(all.len() + reached.len() - roots.len()),
            totals,
        };
        (self.first_new, self.totals, self.earlier) =
            ((self.blocks.next_id(), BindingId::next()), totals, now);
        picture
    }

    /// The blocks of `roots`, and then those nearest to them.
    fn reach(&self, roots: &[(&Holder, Block)], all_places: &Places) -> Vec<Reached> {
        let reached = |block: Block| Reached { block, targets: Vec::new(), holders: 0 };
        let mut found: Vec<_> = roots.iter().map(|(_, block)| reached(*block)).collect();
        let own_places: Vec<_> = roots.iter().map(|(holder, _)| Places::of(&[holder])).collect();
        let (mut pointers, mut visited) = (FxHashMap::default(), FxHashSet::default());
        // Each is a holder's number, and the number of a block that it reaches.
        let mut pending: VecDeque<_> = (0..roots.len()).map(|root| (root, root)).collect();
        while let Some((root, from)) = pending.pop_front() {
            let block = found[from].block;
            found[from].holders += 1;
            for target in pointers.entry(block.id).or_insert_with(|| self.blocks.targets(&block)) {
                let known = found.iter().position(|other| other.block.id == target.id);
                // An old pointer in an unused place would lead to values that this environment does not keep.
                let is_foreign =
                    own_places[root].within(target).is_empty() && !all_places.within(target).is_empty();
                if is_foreign || known.is_some_and(|place| place < roots.len()) {
                    continue;
                }
                if !found[from].targets.contains(&target.id) {
                    found[from].targets.push(target.id);
                }
                let place = known.unwrap_or(found.len());
                found.extend((known.is_none() && place < roots.len() + BLOCKS).then(|| reached(*target)));
                pending
                    .extend((place < found.len() && visited.insert((root, place))).then_some((root, place)));
            }
        }
        found
    }

    /// Where there is no store, a cell only ties the knot of a `letrec`, so its contents stand for it.
    fn value(&self, view: &dyn View, value: Value) -> String {
        const ITEMS: usize = 4;
        let is_knot = value.is(Tag::Cell) && !view.shape().has_store;
        let Some(value) = (if is_knot { view.memory().heap.contents(value) } else { Some(value) }) else {
            return "not yet set".into();
        };
        Printer::new(self.program, view, Closures::Numbered, ITEMS)
            .part(ITEMS, |printer| printer.value(value))
    }

    fn table(
        &self,
        view: &dyn View,
        id: NodeId,
        title: &str,
        cells: &[(String, Option<Value>)],
    ) -> Option<Node> {
        let more = cells.len().saturating_sub(ENTRIES);
        let entry = |(name, value): &(String, Option<Value>)| {
            let value = value.map_or("empty".into(), |value| self.value(view, value));
            Entry { name: name.clone(), value, is_copy: false }
        };
        let (entries, title) = (cells[more..].iter().map(entry).collect(), title.into());
        let node = Node {
            id,
            title,
            code: String::new(),
            entries,
            more,
            targets: Vec::new(),
            status: Status::Plain,
        };
        (!cells.is_empty()).then_some(node)
    }

    fn globals(&self, view: &dyn View) -> Option<Node> {
        let context = &self.program.context;
        let defined = context.globals.iter().zip(view.constants()).filter_map(|(global, cell)| {
            Some((context.symbols.name(global.name).into(), Some(view.memory().heap.contents(*cell)?)))
        });
        self.table(view, NodeId::Globals, "globals", &defined.collect::<Vec<_>>())
    }

    /// The store, at the addresses in the picture.
    fn store(&self, view: &dyn View, reached: &[Reached], places: &Places) -> Option<Node> {
        let bindings =
            reached.iter().filter(|_| view.shape().has_store).flat_map(|each| places.within(&each.block));
        let addresses =
            bindings.map(|(_, binding)| binding.get().1).map(|address| (view.number(address), address));
        let cell = |(number, address)| (format!("a{number}"), view.memory().heap.contents(address));
        let cells: Vec<_> = addresses.collect::<BTreeMap<_, _>>().into_iter().map(cell).collect();
        self.table(view, NodeId::Store, "store σ", &cells)
    }
}
