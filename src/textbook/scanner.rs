//! Makes the picture of a state from the memory that its environments really occupy.

use rustc_hash::FxHashSet;

use super::graph::{Graph, Part};
use super::holders::{Holder, holders};
use super::picture::{Entry, HolderId, Node, NodeId, Picture, Status, Totals};
use super::store_picture::{PairNumbers, StorePicture};
use super::twin::BindingId;
use super::view::View;
use crate::meter::blocks::{Block, BlockId, Blocks};
use crate::syntax::Resolved;

/// A picture has at most this many frames, closures and blocks, and a box this many values.
const FRAMES: usize = 4;
const CLOSURES: usize = 8;
const BLOCKS: usize = 14;
const ENTRIES: usize = 8;

pub(super) struct Scanner<'a> {
    program: &'a Resolved,
    blocks: &'a Blocks,
    /// Whether it is another crate's map, which shows its values and not its nodes.
    is_opaque: bool,
    /// What the next block and the next binding were to be numbered before this step.
    first_new: (BlockId, BindingId),
    newest_closure: usize,
    pair_numbers: PairNumbers,
    totals: Totals,
    /// The last picture's blocks, each with its box.
    earlier: Vec<(Node, Block)>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(program: &'a Resolved, blocks: &'a Blocks, is_opaque: bool) -> Self {
        let (first_new, newest_closure, pair_numbers, totals, earlier) = Default::default();
        Self { program, blocks, is_opaque, first_new, newest_closure, pair_numbers, totals, earlier }
    }

    pub(super) fn picture(&mut self, view: &dyn View, operations: String) -> Picture {
        let (all, reachable) = holders(view);
        let (mut graph, totals) = (Graph::new(self.blocks), Totals::now());
        let roots: Vec<_> = (to_draw(&all).into_iter())
            .filter_map(|holder| {
                Some((holder, graph.add(holder.env?.real.as_ref()?, &mut FxHashSet::default())?))
            })
            .collect();
        let blocks = nearest(&graph, roots.iter().map(|(_, own)| *own).collect()).split_off(roots.len());

        self.pair_numbers.keep_only(&reachable);
        let mut store = StorePicture::new(self.program, view, &mut self.pair_numbers);
        let (first_new, has_copied) = (self.first_new, totals.values_copied > self.totals.values_copied);
        let mut node = |id, title, Part { block, bindings, targets, .. }: &Part| {
            // The newest bindings matter most.
            let more = bindings.len().saturating_sub(ENTRIES);
            let entry = |(binding, _): &(BindingId, usize)| {
                let (name, value) = binding.get();
                let name = self.program.context.symbols.name(self.program.names[name.0 as usize]);
                let is_new = has_copied && block.id >= first_new.0 && *binding < first_new.1;
                Entry { is_new, ..store.entry(name, value) }
            };
            let entries = bindings.iter().skip(more).map(entry).collect();
            Node { entries, more, targets: targets.iter().copied().collect(), ..Node::new(id, title) }
        };
        let mut nodes = Vec::new();
        for (holder, own) in &roots {
            let (title, code) = holder.caption(self.program, view);
            nodes.push(Node { code, ..node(NodeId::Holder(holder.id), title, &graph.parts[own]) });
        }
        let boxed = |part: &Part| {
            let status = match part.owners {
                _ if part.block.id >= first_new.0 => Status::New,
                2.. => Status::Shared,
                _ => Status::Plain,
            };
            (
                Node {
                    status,
                    ..node(NodeId::Block(part.block.id), format!("{} bytes", part.block.bytes), part)
                },
                part.block,
            )
        };
        let now: Vec<_> = blocks.iter().map(|id| &graph.parts[id]).map(boxed).collect();
        nodes.extend(now.iter().map(|(node, _)| node.clone()));
        let freed = self.earlier.iter().filter(|(_, block)| !self.blocks.is_live(block));
        nodes.extend(freed.map(|(node, _)| node.freed()).chain(store.finish()));
        let inner = if self.is_opaque { self.inner_nodes(&all) } else { Vec::new() };
        nodes.extend(self.summary(&inner));

        let newest = all.iter().filter_map(|holder| Some((holder.closure_number()?, holder)));
        let closed =
            newest.filter(|(number, _)| *number > self.newest_closure).max_by_key(|(number, _)| *number);
        self.newest_closure = closed.map_or(self.newest_closure, |(number, _)| number);
        (self.first_new, self.totals, self.earlier) =
            ((self.blocks.next_id(), BindingId::next()), totals, now);
        Picture {
            nodes,
            operations,
            closed: closed.map(|(_, holder)| holder.caption(self.program, view).0),
            hidden_holders: all.len() - roots.len(),
            // Each holder's own struct is in a block of ours, which is no part of the representation.
            hidden_blocks: self.blocks.count().saturating_sub(all.len() + blocks.len() + inner.len()),
            totals,
        }
    }

    /// The live blocks that no environment shows.
    fn inner_nodes(&self, all: &[Holder]) -> Vec<Block> {
        let (mut graph, mut visited) = (Graph::new(self.blocks), FxHashSet::default());
        for env in all.iter().filter_map(|holder| holder.env?.real.as_ref()) {
            graph.add(env, &mut visited);
        }
        self.blocks.all().into_iter().filter(|block| !graph.parts.contains_key(&block.id)).collect()
    }

    fn summary(&self, inner: &[Block]) -> Option<Node> {
        let bytes: usize = inner.iter().map(|block| block.bytes).sum();
        let new = inner.iter().filter(|block| block.id >= self.first_new.0).count();
        (!inner.is_empty()).then(|| Node {
            code: format!("inner blocks: {}", inner.len()),
            entries: Vec::from_iter((new > 0).then(|| Entry {
                name: "new".into(),
                value: new.to_string(),
                ..Entry::default()
            })),
            ..Node::new(NodeId::InnerNodes, format!("{bytes} bytes"))
        })
    }
}

fn to_draw<'h>(all: &'h [Holder<'h>]) -> Vec<&'h Holder<'h>> {
    let (mut stored, active): (Vec<_>, Vec<_>) =
        all.iter().partition(|holder| matches!(holder.id, HolderId::Closure(_) | HolderId::Continuation(_)));
    // A procedure of the top level keeps nothing, so it is the first to be left out.
    stored.sort_by_key(|holder| holder.env.is_none_or(|env| env.visible().next().is_none()));
    let has_control = active.first().is_some_and(|holder| holder.id == HolderId::Control);
    active
        .into_iter()
        .take(FRAMES + usize::from(has_control))
        .chain(stored.into_iter().take(CLOSURES))
        .collect()
}

/// `roots`, and then the blocks nearest to them.
fn nearest(graph: &Graph, roots: Vec<BlockId>) -> Vec<BlockId> {
    let (most, mut found, mut next) = (roots.len() + BLOCKS, roots, 0);
    while let Some(from) = found.get(next) {
        for target in graph.parts[from].targets.iter().rev() {
            if found.len() < most && !found.contains(target) {
                found.push(*target);
            }
        }
        next += 1;
    }
    found
}
