//! From syntax objects to constants.
//!
//! A datum label leaves no node of its own, so that it may name code: `#0#` is the very syntax object that `#0=`
//! marks. Quoting finds the sharing again. Only a reference from inside, which makes a cycle, stays a reference.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::datum::{Datum, Number};
use super::nested;
use super::tree::{LiteralId, Node, Syntax};

/// What one node of a constant counts for, against the limit on expansion.
const NODE_WORK: usize = 8;

/// What the copies of one syntax object have in common.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Literal(LiteralId),
    Elements { address: usize, len: usize },
}

impl Identity {
    fn of(syntax: &Syntax) -> Option<Self> {
        match syntax.node {
            Node::Literal(id) => Some(Self::Literal(id)),
            Node::List(items @ [_, ..], _) | Node::Vector(items @ [_, ..]) => {
                Some(Self::Elements { address: items.as_ptr().addr(), len: items.len() })
            }
            _ => None,
        }
    }
}

/// Why a syntax object gives no constant.
#[derive(Debug)]
pub(super) enum Unquotable {
    OverBudget,
    PartOfCycle,
}

/// The data that hold no identifiers, and the labels.
#[derive(Default)]
pub(super) struct Literals {
    data: Vec<Rc<Datum>>,
    labels: FxHashMap<Identity, Vec<u32>>,
    label_count: u32,
}

impl Literals {
    pub(super) fn add(&mut self, datum: Datum) -> LiteralId {
        self.data.push(Rc::new(datum));
        LiteralId(self.data.len() as u32 - 1)
    }

    pub(super) fn get(&self, id: LiteralId) -> &Rc<Datum> {
        &self.data[id.0 as usize]
    }

    /// Labels are numbered afresh, since a macro may bring together data that use the same number.
    pub(super) fn new_label(&mut self) -> u32 {
        self.label_count += 1;
        self.label_count
    }

    pub(super) fn attach(&mut self, label: u32, syntax: &Syntax) {
        if let Some(identity) = Identity::of(syntax) {
            self.labels.entry(identity).or_default().push(label);
        }
    }

    pub(super) fn labels(&self, syntax: &Syntax) -> &[u32] {
        Identity::of(syntax).and_then(|identity| self.labels.get(&identity)).map_or(&[], Vec::as_slice)
    }

    /// The label that `syntax` refers to, if it closes a cycle.
    pub(super) fn back_reference(&self, syntax: &Syntax) -> Option<u32> {
        let Node::Literal(id) = syntax.node else { return None };
        if let Datum::Reference(label) = **self.get(id) { Some(label) } else { None }
    }

    /// The datum, without renamings. Its size is taken from `budget`.
    pub(super) fn datum(&self, syntax: &Syntax, budget: &mut usize) -> Result<Datum, Unquotable> {
        Quotation { literals: self, budget, placed: FxHashSet::default() }.shared(syntax)
    }
}

struct Quotation<'q> {
    literals: &'q Literals,
    budget: &'q mut usize,
    /// The labels that the constant has so far.
    placed: FxHashSet<u32>,
}

impl Quotation<'_> {
    fn spend(&mut self, work: usize) -> Result<(), Unquotable> {
        *self.budget = self.budget.checked_sub(work).ok_or(Unquotable::OverBudget)?;
        Ok(())
    }

    fn shared(&mut self, syntax: &Syntax) -> Result<Datum, Unquotable> {
        self.spend(NODE_WORK)?;
        let labels = self.literals.labels(syntax);
        if let Some(label) = labels.first().filter(|label| self.placed.contains(label)) {
            return Ok(Datum::Reference(*label));
        }
        self.placed.extend(labels);
        let datum = nested(|| self.plain(syntax))?;
        Ok(labels.iter().fold(datum, |datum, label| Datum::Labelled(*label, Rc::new(datum))))
    }

    fn all(&mut self, items: &[Syntax]) -> Result<Vec<Datum>, Unquotable> {
        let mut data = Vec::with_capacity(items.len());
        for item in items {
            data.push(self.shared(item)?);
        }
        Ok(data)
    }

    fn plain(&mut self, syntax: &Syntax) -> Result<Datum, Unquotable> {
        Ok(match syntax.node {
            Node::Id(id) => Datum::Symbol(id.symbol),
            Node::Literal(id) => match &**self.literals.get(id) {
                Datum::Reference(label) if !self.placed.contains(label) => {
                    return Err(Unquotable::PartOfCycle);
                }
                atom => self.spend(words(atom)).map(|()| atom.clone())?,
            },
            Node::Vector(items) => Datum::Vector(self.all(items)?),
            Node::List(items, None) => Datum::List(self.all(items)?, None),
            Node::List(items, Some(tail)) => {
                Datum::List(self.all(items)?, Some(Box::new(self.shared(tail)?)))
            }
        })
    }
}

/// About how much memory a copy of `atom` takes.
fn words(atom: &Datum) -> usize {
    match atom {
        Datum::String(text) => text.len() / 2,
        Datum::Bytevector(bytes) => bytes.len() / 8,
        Datum::Number(Number::Big(n)) => n.bits() as usize / 64,
        Datum::Number(Number::Ratio(q)) => (q.numer().bits() + q.denom().bits()) as usize / 64,
        _ => 0,
    }
}
