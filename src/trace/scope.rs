//! What each environment of a trace binds.
//!
//! A trace may keep millions of environments alive, but they have few shapes. So names are kept once for each shape,
//! and an environment holds only the numbers of its bindings.

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::event::ListId;
use crate::env::{Env, Name, SkewListEnv, Slot, Var};

/// The remembered shapes are forgotten once their frames hold this many names, as when every call has new ones.
const MAX_REMEMBERED_NAMES: usize = 1 << 16;

struct Shape {
    id: u64,
    slots: rpds::HashTrieMap<Name, Slot, archery::RcK, FxBuildHasher>,
    len: u32,
}

#[derive(Clone)]
pub(super) struct Scope {
    shape: Rc<Shape>,
    bindings: SkewListEnv<u64>,
}

impl Scope {
    pub(super) fn empty() -> Self {
        let slots = rpds::HashTrieMap::new_with_hasher_and_degree_and_ptr_kind(FxBuildHasher, 8);
        Self { shape: Rc::new(Shape { id: 0, slots, len: 0 }), bindings: Env::empty() }
    }

    /// Hidden bindings count too.
    pub(super) fn len(&self) -> u32 {
        self.shape.len
    }

    /// The variable called `name` and the number of its binding, or else the name.
    pub(super) fn find(&self, name: Name) -> Result<(Var, u64), Name> {
        let var = Var::new(name, *self.shape.slots.get(&name).ok_or(name)?);
        Ok((var, self.bindings.lookup(var).ok_or(name)?))
    }
}

/// Stands for a list of names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Frame {
    /// In the trace's lists.
    Added(ListId),
    /// In the script's.
    Kept(ListId),
}

/// The shape that each frame of names has made of each shape.
#[derive(Default)]
pub(super) struct Shapes {
    after: FxHashMap<(u64, Frame), Rc<Shape>>,
    remembered_names: usize,
    made: u64,
}

impl Shapes {
    /// Binds the names of `frame`, each to the number beside it, and returns them with their slots.
    pub(super) fn bind(
        &mut self,
        scope: &mut Scope,
        frame: Frame,
        bindings: impl Iterator<Item = (Name, u64)>,
    ) -> SmallVec<[Var; 8]> {
        let mut vars = SmallVec::<[Var; 8]>::new();
        for ((name, binding), slot) in bindings.zip(scope.len()..) {
            let var = Var::new(name, Slot(slot));
            scope.bindings.add(var, binding);
            vars.push(var);
        }
        if self.remembered_names > MAX_REMEMBERED_NAMES {
            self.after.clear();
            self.remembered_names = 0;
        }
        let shape = self.after.entry((scope.shape.id, frame)).or_insert_with(|| {
            let mut slots = scope.shape.slots.clone();
            vars.iter().for_each(|var| slots.insert_mut(var.name, var.slot));
            self.remembered_names += vars.len() + 1;
            self.made += 1;
            Rc::new(Shape { id: self.made, slots, len: scope.len() + vars.len() as u32 })
        });
        scope.shape = Rc::clone(shape);
        vars
    }
}
