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
    /// All the blocks of another crate's map that hold no value.
    InnerNodes,
    Globals,
    Cell(usize),
    Pair(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Plain,
    /// Allocated in this step.
    New,
    /// A cell or a pair that this step assigned.
    Changed,
    /// Reached in more than one way in the picture.
    Shared,
    /// Freed in this step.
    Freed,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Entry {
    pub name: String,
    pub value: String,
    /// Whether this step copied or assigned it.
    pub is_new: bool,
    /// The cells and pairs that it points to.
    pub targets: Vec<NodeId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub id: NodeId,
    /// Empty for a cell or a pair.
    pub title: String,
    /// Of a closure or a frame.
    pub code: String,
    /// The values that lie in it.
    pub entries: Vec<Entry>,
    /// How many others are left out.
    pub more: usize,
    /// Some may be left out of the picture.
    pub targets: Vec<BlockId>,
    pub status: Status,
}

impl Node {
    pub(super) fn new(id: NodeId, title: String) -> Self {
        let (code, entries, more, targets) = Default::default();
        Self { id, title, code, entries, more, targets, status: Status::Plain }
    }

    /// As it is a step later.
    fn settled(&self) -> Self {
        let entries = self.entries.iter().map(|entry| Entry { is_new: false, ..entry.clone() }).collect();
        let status = if self.status == Status::New { Status::Plain } else { self.status };
        Self { entries, status, ..self.clone() }
    }

    pub(super) fn freed(&self) -> Self {
        let mut node = Self { targets: Vec::new(), status: Status::Freed, ..self.settled() };
        node.entries.iter_mut().for_each(|entry| entry.targets.clear());
        node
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
    /// What the step asked of environments.
    pub operations: String,
    /// The title of a closure or a thunk that it made.
    pub closed: Option<String>,
    pub hidden_holders: usize,
    pub hidden_blocks: usize,
    pub totals: Totals,
}

impl Picture {
    /// For the end of a run. The machine has then taken its state apart, so this shows what it last had.
    pub(super) fn at_the_end(&self, operations: String) -> Self {
        let nodes =
            self.nodes.iter().filter(|node| node.status != Status::Freed).map(Node::settled).collect();
        let totals = Totals { live_bytes: self.totals.live_bytes, ..Totals::now() };
        Self { nodes, operations, closed: None, totals, ..*self }
    }
}
