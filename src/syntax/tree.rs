//! Syntax objects. They live in an arena, so that macros share them freely and no depth can overflow a drop.

use std::rc::Rc;

use super::datum::Datum;
use super::{Span, Symbol, nested};

/// Which renaming by a macro an identifier comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct AliasId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Id {
    pub symbol: Symbol,
    pub alias: Option<AliasId>,
}

impl From<Symbol> for Id {
    fn from(symbol: Symbol) -> Self {
        Self { symbol, alias: None }
    }
}

/// An index into [`Literals`].
#[derive(Clone, Copy, Debug)]
pub(super) struct LiteralId(u32);

/// Data that hold no identifiers, or whose labels make them opaque to macros.
#[derive(Default)]
pub(super) struct Literals(Vec<Rc<Datum>>);

impl Literals {
    pub(super) fn add(&mut self, datum: Datum) -> LiteralId {
        self.0.push(Rc::new(datum));
        LiteralId(self.0.len() as u32 - 1)
    }

    pub(super) fn get(&self, id: LiteralId) -> &Rc<Datum> {
        &self.0[id.0 as usize]
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Syntax<'a> {
    pub node: Node<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node<'a> {
    Id(Id),
    Literal(LiteralId),
    /// What follows the dot is never itself a list, and never follows nothing.
    List(&'a [Syntax<'a>], Option<&'a Syntax<'a>>),
    Vector(&'a [Syntax<'a>]),
}

impl<'a> Syntax<'a> {
    /// The list of `items` and then `tail`, in the normal form.
    pub(super) fn dotted(
        arena: &'a bumpalo::Bump,
        mut items: Vec<Self>,
        tail: Option<Self>,
        span: Span,
    ) -> Self {
        let tail = match tail {
            Some(tail) if items.is_empty() => return tail,
            Some(Self { node: Node::List(more, tail), .. }) => {
                items.extend_from_slice(more);
                tail
            }
            tail => tail.map(|tail| &*arena.alloc(tail)),
        };
        Self { node: Node::List(arena.alloc_slice_copy(&items), tail), span }
    }

    pub(super) fn id(&self) -> Option<Id> {
        match self.node {
            Node::Id(id) => Some(id),
            _ => None,
        }
    }

    /// The elements of a proper list.
    pub(super) fn list(&self) -> Option<&'a [Self]> {
        match self.node {
            Node::List(items, None) => Some(items),
            _ => None,
        }
    }

    /// Sees anything as a list: what is none has no elements, and is its own tail.
    pub(super) fn parts(&self) -> (&'a [Self], Option<Self>) {
        match self.node {
            Node::List(items, tail) => (items, tail.copied()),
            _ => (&[], Some(*self)),
        }
    }

    /// The datum, without renamings. `None` once it has spent the `budget` of nodes.
    pub(super) fn to_datum(self, literals: &Literals, budget: &mut usize) -> Option<Datum> {
        *budget = budget.checked_sub(1)?;
        nested(|| {
            let mut all = |items: &[Self]| {
                items.iter().map(|item| item.to_datum(literals, budget)).collect::<Option<_>>()
            };
            Some(match self.node {
                Node::Id(id) => Datum::Symbol(id.symbol),
                Node::Literal(id) => Datum::clone(literals.get(id)),
                Node::Vector(items) => Datum::Vector(all(items)?),
                Node::List(items, None) => Datum::List(all(items)?, None),
                Node::List(items, Some(tail)) => {
                    Datum::List(all(items)?, Some(Box::new(tail.to_datum(literals, budget)?)))
                }
            })
        })
    }
}
