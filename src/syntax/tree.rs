//! Syntax objects. They live in an arena, so that macros share them freely and no depth can overflow a drop.

use super::{Span, Symbol};

/// An index into [`Literals`](super::literals::Literals).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct LiteralId(pub u32);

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

#[derive(Clone, Copy, Debug)]
pub(super) struct Syntax<'a> {
    pub node: Node<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Node<'a> {
    Id(Id),
    Literal(LiteralId),
    /// What follows the dot is never itself a list, unless it has a label, and never follows nothing.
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
}
