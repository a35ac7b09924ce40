//! What each environment of a trace binds.
//!
//! A trace may keep millions of environments alive, but they have few shapes. So names are kept once for each shape,
//! and an environment holds only the numbers of its bindings.

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{ListId, Lists};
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

/// The shape that each frame of names has made of each shape.
#[derive(Default)]
pub(super) struct Shapes {
    after: FxHashMap<(u64, ListId), Rc<Shape>>,
    remembered_names: usize,
    made: u64,
}

impl Shapes {
    /// Binds the names of `frame` to `bindings`, and returns them with their slots.
    pub(super) fn bind(
        &mut self,
        scope: &mut Scope,
        names: &Lists<Name>,
        frame: ListId,
        bindings: impl IntoIterator<Item = u64>,
    ) -> Vec<Var> {
        let slots = (scope.len()..).map(Slot);
        let vars: Vec<Var> =
            names[frame].iter().zip(slots).map(|(name, slot)| Var::new(*name, slot)).collect();
        vars.iter().zip(bindings).for_each(|(var, binding)| scope.bindings.add(*var, binding));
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
