//! Thunks, and the fields that a primitive needs forced under call by need.
//!
//! A thunk is a store cell. It holds a suspended closure, then nothing while that runs, and then the value.

use rustc_hash::FxHashSet;

use super::{Heap, Tag, Value};
use crate::syntax::subset::Strictness;

impl Heap {
    #[inline(always)]
    pub(crate) fn new_thunk(&mut self, closure: Value) -> Value {
        self.new_cell(Some(closure.suspended()))
    }

    /// `None` for a thunk that has no value yet.
    #[inline(always)]
    pub(crate) fn forced(&mut self, value: Value) -> Option<Value> {
        if value.is(Tag::Cell) {
            self.cell(value).filter(|contents| !contents.is_suspended())
        } else {
            Some(value)
        }
    }

    /// Replaces a forced thunk in a field of `pair` by its value. The error is a thunk that has none yet.
    fn settle(&mut self, pair: Value, field: usize) -> Result<Value, Value> {
        let contents = self.pair(pair).unwrap_or_default()[field];
        let value = self.forced(contents).ok_or(contents)?;
        self.pair_mut(pair).into_iter().for_each(|fields| fields[field] = value);
        Ok(value)
    }
}

/// A call of a primitive that waits for its arguments.
pub(crate) struct Demand {
    strictness: Strictness<'static>,
    /// How many arguments are values by now.
    evaluated: usize,
    /// The pairs whose fields may still be thunks. The arguments keep them alive.
    pending: Vec<Value>,
    /// Makes the walk end on cyclic data.
    seen: FxHashSet<Value>,
}

impl Demand {
    pub(crate) fn new(primitive: &'static str) -> Self {
        Self {
            strictness: Strictness::of(primitive),
            evaluated: 0,
            pending: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    /// Replaces thunks by their values, until the primitive will meet none. The error is what to force first.
    pub(crate) fn meet(&mut self, heap: &mut Heap, arguments: &mut [Value]) -> Result<(), Value> {
        while self.strictness != Strictness::Lazy {
            if let Some(&pair) = self.pending.last() {
                let [car, cdr] = [heap.settle(pair, 0)?, heap.settle(pair, 1)?];
                self.pending.pop();
                self.reach(cdr);
                self.reach(car);
            } else if let Some(argument) = arguments.get_mut(self.evaluated) {
                *argument = heap.forced(*argument).ok_or(*argument)?;
                self.evaluated += 1;
                self.reach(*argument);
            } else {
                break;
            }
        }
        match (self.strictness, arguments) {
            (Strictness::Path(path), &mut [mut value]) => {
                for letter in path.chars().rev() {
                    if value.is(Tag::Pair) {
                        value = heap.settle(value, usize::from(letter == 'd'))?;
                    }
                }
            }
            // One pair at a time, letting go of each, since the list may be infinite.
            (Strictness::Index, [list, index]) => {
                if let (Some([_, rest]), Some(count @ 1..)) = (heap.pair(*list), index.as_fixnum()) {
                    (*list, *index, self.evaluated) = (rest, Value::count(count as usize - 1), 0);
                    return Err(rest);
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn reach(&mut self, value: Value) {
        if self.strictness == Strictness::Deep && value.is(Tag::Pair) && self.seen.insert(value) {
            self.pending.push(value);
        }
    }
}
