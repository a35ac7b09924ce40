//! The memory of one state, as boxes and arrows.

use super::twin::values_copied;
use crate::meter::Tally;
use crate::meter::blocks::BlockId;

/// What holds an environment. It keeps this for as long as it lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum HolderId {
    Control,
    /// Counted from the oldest.
    Frame(usize),
    Closure(usize),
    /// A frame in the store, which a continuation value keeps alive.
    Continuation(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NodeId {
    Holder(HolderId),
    /// What the representation has allocated.
    Block(BlockId),
    Globals,
    Store,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Plain,
    /// Allocated in this step.
    New,
    /// Reached by more than one of the holders in the picture.
    Shared,
    /// Freed in this step.
    Freed,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub name: String,
    pub value: String,
    /// Whether this step copied it here.
    pub is_copy: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub id: NodeId,
    pub title: String,
    /// Of a closure or a frame.
    pub code: String,
    /// The values that lie in it.
    pub entries: Vec<Entry>,
    /// How many older ones are left out.
    pub more: usize,
    /// Some may be left out of the picture.
    pub targets: Vec<BlockId>,
    pub status: Status,
}

impl Node {
    /// As it is a step later.
    fn settled(&self) -> Self {
        let entries = self.entries.iter().map(|entry| Entry { is_copy: false, ..entry.clone() }).collect();
        let status = if self.status == Status::New { Status::Plain } else { self.status };
        Self { entries, status, ..self.clone() }
    }

    pub(super) fn freed(&self) -> Self {
        Self { targets: Vec::new(), status: Status::Freed, ..self.settled() }
    }
}

/// What environments have done since the start.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub allocations: u64,
    pub allocated_bytes: u64,
    pub values_copied: u64,
    /// Allocated and not yet freed.
    pub live_bytes: i64,
}

impl Totals {
    pub(super) fn now() -> Self {
        let Tally { allocations, allocated_bytes, live_bytes, .. } = Tally::read();
        Self { allocations, allocated_bytes, values_copied: values_copied(), live_bytes }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub nodes: Vec<Node>,
    pub hidden_holders: usize,
    pub hidden_blocks: usize,
    pub totals: Totals,
}

impl Picture {
    /// For the end of a run. The machine has then taken its state apart, so this shows what it last had.
    pub(super) fn at_the_end(&self) -> Self {
        let nodes =
            self.nodes.iter().filter(|node| node.status != Status::Freed).map(Node::settled).collect();
        Self { nodes, totals: Totals { live_bytes: self.totals.live_bytes, ..Totals::now() }, ..*self }
    }
}
