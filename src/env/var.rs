//! Variables, and the two keys by which they are found.

/// An interned variable name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Name(pub u32);

/// A binding's position in the order of addition, from 0. A hidden binding keeps its slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Slot(pub u32);

impl Slot {
    /// The slot as an array index.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable, by both of the keys that a representation may choose from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    /// The key of name-keyed representations.
    pub name: Name,
    /// The key of slot-indexed representations.
    pub slot: Slot,
}

impl Var {
    /// The variable `name`, bound in `slot`.
    #[inline]
    pub const fn new(name: Name, slot: Slot) -> Self {
        Self { name, slot }
    }
}
