//! The blocks of memory that this thread's counted environments hold, and the pointers between them.
//!
//! No library map shows its nodes, so the pointers are found as a conservative collector finds them: any word that
//! holds an address inside a live block is taken for one.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::ops::Range;

use super::allocator::{Event, observe};

/// Blocks are numbered in the order in which they were allocated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct BlockId(u32);

#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub id: BlockId,
    start: *const u8,
    pub bytes: usize,
}

impl Block {
    pub(crate) fn addresses(&self) -> Range<usize> {
        self.start.addr()..self.start.addr() + self.bytes
    }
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
                    let start = std::ptr::with_exposed_provenance(address);
                    live.by_address.insert(address, Block { id: live.next, start, bytes });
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

    /// The live block that `address` lies in.
    pub(crate) fn at(&self, address: usize) -> Option<Block> {
        let before =
            LIVE.with_borrow(|live| live.by_address.range(..=address).next_back().map(|(_, block)| *block));
        before.filter(|block| block.addresses().contains(&address))
    }

    pub(crate) fn is_live(&self, block: &Block) -> bool {
        self.at(block.start.addr()).is_some_and(|found| found.id == block.id)
    }

    /// The other blocks that `block` seems to point to, each once. A place that its owner is not using may still hold
    /// an old pointer.
    pub(crate) fn targets(&self, block: &Block) -> Vec<Block> {
        let words = if self.is_live(block) && block.start.cast::<usize>().is_aligned() {
            block.bytes / size_of::<usize>()
        } else {
            0
        };
        let mut found: Vec<Block> = Vec::new();
        for index in 0..words {
            // SAFETY: the block is live and aligned, the word lies inside it, and only this thread uses it. The allocator
            // zeroed it. Its owner may since have copied padding into it, so the read is volatile: the compiler then
            // assumes nothing of the word, which is only ever compared with addresses.
            let word = unsafe { block.start.cast::<usize>().add(index).read_volatile() };
            let target = self.at(word).filter(|target| target.id != block.id);
            found.extend(target.filter(|target| found.iter().all(|other| other.id != target.id)));
        }
        found
    }
}

impl Drop for Blocks {
    fn drop(&mut self) {
        observe(None);
        LIVE.take();
    }
}
