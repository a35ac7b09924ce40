//! `quasiquote`.

use super::{Expander, Expr};
use crate::error::Result;
use crate::syntax::Span;
use crate::syntax::tree::{Node, Syntax};

impl<'a> Expander<'a> {
    pub(super) fn quasiquote(&mut self, template: &Syntax<'a>) -> Result<Expr> {
        self.template_at(template, 0)?.map_or_else(|| self.quote(template), Ok)
    }

    /// `None` if the template is a constant. `level` counts the inner quasiquotes around it.
    fn template_at(&mut self, template: &Syntax<'a>, level: usize) -> Result<Option<Expr>> {
        let span = template.span;
        self.spend(1, span)?;
        self.deeper(span, |expander| match template.node {
            Node::List([head, operand], None) => match expander.level_inside(head, level)? {
                Some(None) if expander.is_auxiliary(head, "unquote")? => {
                    expander.expression(operand).map(Some)
                }
                Some(None) => Err(expander.error(span, "`,@` must be an element of a list or vector")),
                Some(Some(inner)) => expander.elements(template.parts().0, None, inner, span),
                None => expander.elements(template.parts().0, None, level, span),
            },
            // `(a . ,b)` reads as `(a unquote b)`.
            Node::List([items @ .., head, operand], None)
                if expander.level_inside(head, level)?.is_some() =>
            {
                let tail = expander.list(&[*head, *operand], head.span);
                expander.elements(items, Some(&tail), level, span)
            }
            Node::List(items, tail) => expander.elements(items, tail, level, span),
            Node::Vector(items) => {
                let list = expander.elements(items, None, level, span)?;
                Ok(list.map(|list| expander.primitive_call("list->vector", vec![list], span)))
            }
            Node::Id(_) | Node::Literal(_) => Ok(None),
        })
    }

    /// If `head` changes the level: the new one, or `None` for outside the template.
    fn level_inside(&mut self, head: &Syntax, level: usize) -> Result<Option<Option<usize>>> {
        Ok(if self.is_auxiliary(head, "unquote")? || self.is_auxiliary(head, "unquote-splicing")? {
            Some(level.checked_sub(1))
        } else {
            self.spelled(head, "quasiquote").then_some(Some(level + 1))
        })
    }

    fn elements(
        &mut self,
        items: &'a [Syntax<'a>],
        tail: Option<&Syntax<'a>>,
        level: usize,
        span: Span,
    ) -> Result<Option<Expr>> {
        let mut rest = tail.map(|tail| self.template_at(tail, level)).transpose()?.flatten();
        for (i, item) in items.iter().enumerate().rev() {
            let (join, first) = match item.list() {
                Some([head, operand]) if level == 0 && self.is_auxiliary(head, "unquote-splicing")? => {
                    ("append", Some(self.expression(operand)?))
                }
                _ => ("cons", self.template_at(item, level)?),
            };
            if join == "append" && i + 1 == items.len() && tail.is_none() {
                rest = first;
            } else if first.is_some() || rest.is_some() {
                let first = first.map_or_else(|| self.quote(item), Ok)?;
                let after = || Syntax::dotted(self.arena, items[i + 1..].to_vec(), tail.copied(), span);
                let second = match rest {
                    Some(rest) => rest,
                    None => self.quote(&after())?,
                };
                rest = Some(self.primitive_call(join, vec![first, second], span));
            }
        }
        Ok(rest)
    }
}
