//! `eqv?` and `equal?`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::heap::Object;
use super::{Heap, Tag, Value};

/// Containers compared before `equal?` starts to look out for cycles, which is slower.
const TRUSTING_STEPS: usize = 50_000;

#[inline]
pub(crate) fn eqv(heap: &Heap, a: Value, b: Value) -> bool {
    a == b
        || match (heap.object(a), heap.object(b)) {
            (Some(Object::Big(a)), Some(Object::Big(b))) => a == b,
            (Some(Object::Ratio(a)), Some(Object::Ratio(b))) => {
                a.numer() == b.numer() && a.denom() == b.denom()
            }
            (Some(Object::Float(a)), Some(Object::Float(b))) => a.to_bits() == b.to_bits(),
            _ => false,
        }
}

/// Terminates on cycles, by assuming that containers already being compared are equal (Hopcroft and Karp).
pub(super) fn equal(heap: &Heap, mut a: Value, mut b: Value) -> bool {
    let mut pending: SmallVec<[(Value, Value); 16]> = SmallVec::new();
    let mut assumed = Classes::default();
    loop {
        if a == b {
            // Nothing to compare.
        } else if let (Some([a_car, a_cdr]), Some([b_car, b_cdr])) = (heap.pair(a), heap.pair(b)) {
            if assumed.merge(a, b) {
                if a_cdr != b_cdr {
                    pending.push((a_cdr, b_cdr));
                }
                (a, b) = (a_car, b_car);
                continue;
            }
        } else if let (Some(a_items), Some(b_items)) =
            (heap.fields(Tag::Vector, a), heap.fields(Tag::Vector, b))
        {
            if a_items.len() != b_items.len() {
                return false;
            }
            assumed.steps += a_items.len();
            if assumed.merge(a, b) {
                pending.extend(a_items.iter().copied().zip(b_items.iter().copied()).filter(|(a, b)| a != b));
            }
        } else if !same_leaf(heap, a, b) {
            return false;
        }
        let Some(next) = pending.pop() else { return true };
        (a, b) = next;
    }
}

fn same_leaf(heap: &Heap, a: Value, b: Value) -> bool {
    match (heap.object(a), heap.object(b)) {
        (Some(Object::String(a)), Some(Object::String(b))) => a == b,
        (Some(Object::Bytevector(a)), Some(Object::Bytevector(b))) => a == b,
        _ => eqv(heap, a, b),
    }
}

/// Union-find.
#[derive(Default)]
struct Classes {
    parents: FxHashMap<Value, Value>,
    steps: usize,
}

impl Classes {
    /// Whether the two were apart.
    #[inline]
    fn merge(&mut self, a: Value, b: Value) -> bool {
        self.steps += 1;
        self.steps < TRUSTING_STEPS || {
            let (a, b) = (self.root(a), self.root(b));
            a != b && self.parents.insert(a, b).is_none()
        }
    }

    fn root(&mut self, mut value: Value) -> Value {
        while let Some(&parent) = self.parents.get(&value) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(value, grandparent);
            value = grandparent;
        }
        value
    }
}
