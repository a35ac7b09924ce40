//! The hasher of interned names, in every table and trie.

use std::hash::{BuildHasherDefault, Hasher};

/// 2⁶⁴ over the golden ratio.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;

pub(crate) type NameHash = BuildHasherDefault<NameHasher>;

/// One multiplication, by an odd number. Tries branch on the low bits, where consecutive names then never
/// collide, and hashbrown tags entries with the high bits, which are well mixed. FxHash's final rotation would
/// crowd 32 consecutive names into 17 of a node's 32 children.
#[derive(Clone, Copy, Default)]
pub(crate) struct NameHasher(u64);

impl Hasher for NameHasher {
    #[inline(always)]
    fn write_u32(&mut self, name: u32) {
        self.0 = (self.0 ^ u64::from(name)).wrapping_mul(MULTIPLIER);
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.write_u32(u32::from(*byte)));
    }

    #[inline(always)]
    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::hash::BuildHasher;

    use super::*;
    use crate::env::Name;

    #[test]
    fn consecutive_names_fill_a_node_and_differ_in_their_tags() {
        for first in [0, 7, 1000] {
            let hashes = || (first..first + 32).map(|name| NameHash::default().hash_one(Name(name)));
            assert_eq!(hashes().map(|hash| hash % 32).collect::<HashSet<_>>().len(), 32);
            assert_eq!(hashes().map(|hash| hash >> 57).collect::<HashSet<_>>().len(), 32);
        }
    }
}
