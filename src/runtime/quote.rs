//! From the reader's data to values.

use rustc_hash::FxHashMap;

use super::heap::{Fields, Object};
use super::{Runtime, Tag, Value};
use crate::syntax::datum::Datum;
use crate::syntax::nested;

impl Runtime {
    pub(crate) fn quote(&mut self, datum: &Datum) -> Value {
        self.build(datum, &mut Vec::new(), &mut FxHashMap::default())
    }

    /// A container is made first and filled afterwards, so that `unplaced` labels can name it from inside.
    fn build(&mut self, datum: &Datum, unplaced: &mut Vec<u32>, labels: &mut FxHashMap<u32, Value>) -> Value {
        let value = match datum {
            Datum::Labelled(label, inner) => {
                unplaced.push(*label);
                return nested(|| self.build(inner, unplaced, labels));
            }
            Datum::Reference(label) => labels.get(label).copied().unwrap_or_default(),
            Datum::Boolean(truth) => (*truth).into(),
            Datum::Number(number) => self.number_value(number.clone()),
            Datum::Char(c) => (*c).into(),
            Datum::String(text) => self.string(text),
            Datum::Symbol(symbol) => (*symbol).into(),
            Datum::Bytevector(bytes) => self.heap.new_object(Object::Bytevector(bytes.clone())),
            Datum::List(items, _) => {
                items.iter().fold(Value::NIL, |rest, _| self.heap.cons(Value::NIL, rest))
            }
            Datum::Vector(items) => {
                self.heap.new_fields(Tag::Vector, Fields::from_elem(Value::NIL, items.len()))
            }
        };
        labels.extend(unplaced.drain(..).map(|label| (label, value)));
        match datum {
            Datum::List(items, tail) => nested(|| {
                let mut rest = value;
                for (i, item) in items.iter().enumerate() {
                    let car = self.build(item, unplaced, labels);
                    let end = tail
                        .as_ref()
                        .filter(|_| i + 1 == items.len())
                        .map(|tail| self.build(tail, unplaced, labels));
                    if let Some(pair) = self.heap.pair_mut(rest) {
                        *pair = [car, end.unwrap_or(pair[1])];
                        rest = pair[1];
                    }
                }
            }),
            Datum::Vector(items) => nested(|| {
                let items: Vec<Value> = items.iter().map(|item| self.build(item, unplaced, labels)).collect();
                self.heap
                    .fields_mut(Tag::Vector, value)
                    .into_iter()
                    .for_each(|fields| fields.copy_from_slice(&items));
            }),
            _ => {}
        }
        value
    }
}
