//! The heap of everything but closures and continuations, which hold environments and so belong to the machine.
//!
//! Objects never move, and only the machine starts a collection, between two steps. A primitive may therefore
//! hold values in Rust variables while it allocates.

mod arena;
mod mark;
mod slot;

use num_bigint::BigInt;
use num_rational::BigRational;
use smallvec::SmallVec;

pub(crate) use arena::Arena;
pub(crate) use mark::Marker;
pub(crate) use slot::fill;

use super::port::Port;
use super::{Tag, Value};

/// The elements of a vector, a record or a set of multiple values.
pub(crate) type Fields = SmallVec<[Value; 5]>;

/// `SmallVec::from_slice` calls `memcpy`, which costs more than a few values do.
#[inline(always)]
pub(crate) fn inline_copy<const N: usize>(values: &[Value]) -> SmallVec<[Value; N]> {
    if values.len() > N {
        return SmallVec::from_slice(values);
    }
    SmallVec::from_buf_and_len(
        std::array::from_fn(|i| values.get(i).copied().unwrap_or_default()),
        values.len(),
    )
}

/// An object that holds no values.
#[derive(Debug)]
pub(crate) enum Object {
    String(Vec<char>),
    Bytevector(Vec<u8>),
    /// Never one that fits a fixnum.
    Big(BigInt),
    /// Never an integer.
    Ratio(Box<BigRational>),
    /// Never one that fits a flonum.
    Float(f64),
    Port(Box<Port>),
}

impl Default for Object {
    fn default() -> Self {
        Self::Float(0.0)
    }
}

impl Object {
    fn bytes(&self) -> usize {
        let digits = |n: &BigInt| n.bits().div_ceil(8) as usize;
        size_of::<Self>()
            + match self {
                Self::String(chars) => size_of_val(chars.as_slice()),
                Self::Bytevector(bytes) => bytes.len(),
                Self::Big(n) => digits(n),
                Self::Ratio(q) => size_of::<BigRational>() + digits(q.numer()) + digits(q.denom()),
                Self::Float(_) => 0,
                Self::Port(port) => port.bytes(),
            }
    }
}

#[inline(always)]
fn fields_bytes(fields: &Fields) -> usize {
    size_of::<Fields>() + if fields.spilled() { size_of_val(fields.as_slice()) } else { 0 }
}

#[derive(Debug, Default)]
pub(crate) struct Heap {
    pairs: Arena<[Value; 2]>,
    /// `None` until the variable's definition has run.
    cells: Arena<Option<Value>>,
    vectors: Arena<Fields>,
    objects: Arena<Object>,
    /// The bytes that may be allocated before the next collection is due.
    pub allowance: i64,
}

impl Heap {
    /// Counts `bytes` towards the next collection.
    #[inline(always)]
    pub(crate) fn charge(&mut self, bytes: usize) {
        self.allowance -= bytes as i64;
    }

    #[inline(always)]
    pub(crate) fn cons(&mut self, car: Value, cdr: Value) -> Value {
        self.charge(size_of::<[Value; 2]>());
        Value::tagged(Tag::Pair, self.pairs.insert([car, cdr]))
    }

    /// The car and the cdr.
    #[inline(always)]
    pub(crate) fn pair(&self, value: Value) -> Option<[Value; 2]> {
        value.index(Tag::Pair).map(|index| self.pairs[index])
    }

    #[inline(always)]
    pub(crate) fn pair_mut(&mut self, value: Value) -> Option<&mut [Value; 2]> {
        value.index(Tag::Pair).map(|index| &mut self.pairs[index])
    }

    #[inline(always)]
    pub(crate) fn list(&mut self, items: &[Value]) -> Value {
        self.dotted_list(items, Value::NIL)
    }

    #[inline(always)]
    pub(crate) fn dotted_list(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rfold(tail, |rest, item| self.cons(*item, rest))
    }

    #[inline(always)]
    pub(crate) fn new_cell(&mut self, contents: Option<Value>) -> Value {
        self.charge(size_of::<Value>());
        Value::tagged(Tag::Cell, self.cells.insert(contents))
    }

    #[inline(always)]
    pub(crate) fn cell(&mut self, cell: Value) -> &mut Option<Value> {
        &mut self.cells[cell.index(Tag::Cell).expect("the resolver knows which variables are cells")]
    }

    /// `None` also if `cell` is none.
    pub(crate) fn contents(&self, cell: Value) -> Option<Value> {
        self.cells[cell.index(Tag::Cell)?]
    }

    /// `tag` is `Vector`, `Record` or `Values`.
    #[inline(always)]
    pub(crate) fn new_fields(&mut self, tag: Tag, fields: Fields) -> Value {
        self.charge(fields_bytes(&fields));
        Value::tagged(tag, self.vectors.insert(fields))
    }

    #[inline(always)]
    pub(crate) fn fields(&self, tag: Tag, value: Value) -> Option<&[Value]> {
        value.index(tag).map(|index| self.vectors[index].as_slice())
    }

    #[inline(always)]
    pub(crate) fn fields_mut(&mut self, tag: Tag, value: Value) -> Option<&mut [Value]> {
        value.index(tag).map(|index| self.vectors[index].as_mut_slice())
    }

    /// What `values` returns: a single value stands for itself.
    #[inline(always)]
    pub(crate) fn values(&mut self, values: &[Value]) -> Value {
        match values {
            [value] => *value,
            _ => self.new_fields(Tag::Values, inline_copy(values)),
        }
    }

    #[inline(never)]
    pub(crate) fn new_object(&mut self, object: Object) -> Value {
        self.charge(object.bytes());
        Value::tagged(Tag::Object, self.objects.insert(object))
    }

    #[inline(always)]
    pub(crate) fn object(&self, value: Value) -> Option<&Object> {
        value.index(Tag::Object).map(|index| &self.objects[index])
    }

    #[inline(always)]
    pub(crate) fn object_mut(&mut self, value: Value) -> Option<&mut Object> {
        value.index(Tag::Object).map(|index| &mut self.objects[index])
    }

    #[inline(always)]
    pub(crate) fn float(&mut self, x: f64) -> Value {
        Value::flonum(x).unwrap_or_else(|| self.new_object(Object::Float(x)))
    }

    #[inline(always)]
    pub(crate) fn as_float(&self, value: Value) -> Option<f64> {
        value.as_flonum().or_else(|| match self.object(value)? {
            Object::Float(x) => Some(*x),
            _ => None,
        })
    }
}
