//! The blocks of memory that this thread's counted environments hold. Their contents are never read.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::marker::PhantomData;

use super::allocator::{Event, observe};

/// Blocks are numbered in the order in which they were allocated, which is the same on any allocator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockId(u32);

#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub id: BlockId,
    start: usize,
    pub bytes: usize,
}

#[derive(Default)]
struct Live {
    by_address: BTreeMap<usize, Block>,
    next: BlockId,
}

thread_local!(static LIVE: RefCell<Live> = RefCell::default());

/// For as long as it lives, it lists what this thread allocates while that holds a [`Meter`](super::Meter). Such a block
/// must be freed under a meter too, as those of a [`Counted`](super::Counted) environment are.
pub(crate) struct Blocks(PhantomData<*const ()>);

impl Blocks {
    pub(crate) fn watch() -> Self {
        LIVE.take();
        observe(Some(|event| {
            LIVE.with_borrow_mut(|live| match event {
                Event::Allocated { address, bytes } => {
                    live.by_address.insert(address, Block { id: live.next, start: address, bytes });
                    live.next.0 += 1;
                }
                Event::Freed { address } => drop(live.by_address.remove(&address)),
            })
        }));
        Self(PhantomData)
    }

    /// The number that the next block will get.
    pub(crate) fn next_id(&self) -> BlockId {
        LIVE.with_borrow(|live| live.next)
    }

    pub(crate) fn count(&self) -> usize {
        LIVE.with_borrow(|live| live.by_address.len())
    }

    pub(crate) fn all(&self) -> Vec<Block> {
        LIVE.with_borrow(|live| live.by_address.values().copied().collect())
    }

    /// The live block that `address` lies in.
    pub(crate) fn at(&self, address: usize) -> Option<Block> {
        let before =
            LIVE.with_borrow(|live| live.by_address.range(..=address).next_back().map(|(_, block)| *block));
        before.filter(|block| address < block.start + block.bytes)
    }

    pub(crate) fn is_live(&self, block: &Block) -> bool {
        self.at(block.start).is_some_and(|found| found.id == block.id)
    }
}

impl Drop for Blocks {
    fn drop(&mut self) {
        observe(None);
        LIVE.take();
    }
}
