//! What a continuation finds when it is entered a second time. A program that captures none is left as it is.

use std::iter::Peekable;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::scope::Namespace;
use super::{Expander, Expr, at, branch, sequence};
use crate::error::Result;
use crate::syntax::core::{ExprKind, GlobalId, LocalId};
use crate::syntax::datum::{Datum, Number};
use crate::syntax::tree::Syntax;
use crate::syntax::{Span, nested};

#[derive(Default)]
pub(super) struct Letrecs {
    /// The first variable of each `letrec`, as opposed to a `letrec*` or a body.
    pub firsts: FxHashSet<LocalId>,
    /// The variables that `set!` assigns.
    pub assigned: FxHashSet<LocalId>,
}

impl<'a> Expander<'a> {
    /// Expands a form as the reader gave it, and notes which part of the body it became.
    pub(super) fn whole_form(&mut self, form: Syntax<'a>) -> Result<()> {
        let index = self.extents.len();
        self.extents.push(self.body.len()..self.body.len());
        self.top_level(form)?;
        self.extents[index].end = self.body.len();
        Ok(())
    }

    pub(super) fn captures_continuations(&mut self) -> bool {
        ["call/cc", "call-with-current-continuation"].into_iter().any(|name| {
            let name = self.context.symbols.intern(name);
            self.scopes.top_level(Namespace::PRELUDE).contains_key(&name.into())
        })
    }

    /// Returns a definition that the prelude must gain.
    pub(super) fn allow_reentry(&mut self) -> Expr {
        let mut body = std::mem::take(&mut self.body);
        body.iter_mut().for_each(|form| self.reassign_letrecs(form));
        let name = self.context.symbols.intern("%forms-begun");
        // The prelude's variables stay out of the environment, so this one changes no count.
        let begun = self.new_global(name, Namespace::PRELUDE, None);
        let extents = std::mem::take(&mut self.extents).into_iter().filter(|extent| !extent.is_empty());
        let end = body.len();
        self.body = self.once_each(
            &mut body.into_iter().enumerate().peekable(),
            &mut (1..).zip(extents).peekable(),
            end,
            begun,
        );
        at(Span::default(), ExprKind::Define(begun, Box::new(integer(0))))
    }

    /// A system that reads a form at a time goes on with the first that it has not begun. So each form, up to
    /// `end`, becomes `(when (< begun N) (set! begun N) form)`.
    fn once_each(
        &mut self,
        body: &mut Peekable<impl Iterator<Item = (usize, Expr)>>,
        extents: &mut Peekable<impl Iterator<Item = (i64, Range<usize>)>>,
        end: usize,
        begun: GlobalId,
    ) -> Vec<Expr> {
        let (mut forms, span) = (Vec::new(), Span::default());
        while let Some(position) =
            body.peek().map(|(position, _)| *position).filter(|position| *position < end)
        {
            let Some((number, extent)) = extents.next_if(|(_, extent)| extent.start == position) else {
                forms.extend(body.next().map(|(_, form)| form));
                continue;
            };
            let is_new =
                self.primitive_call("<", vec![at(span, ExprKind::Global(begun)), integer(number)], span);
            let mut steps = vec![at(span, ExprKind::SetGlobal(begun, Box::new(integer(number))))];
            steps.extend(nested(|| self.once_each(body, extents, extent.end, begun)));
            forms.push(branch(span, is_new, sequence(span, steps), at(span, ExprKind::Unspecified)));
        }
        forms
    }

    /// `letrec` assigns its variables after the last init, and so again if an init returns again. Programs also
    /// count on `letrec*`'s order, so the variables before a call are assigned both times. Their values wait in the
    /// continuation, which takes no new binding.
    fn reassign_letrecs(&mut self, expr: &mut Expr) {
        expr.for_each_part_mut(|part| self.reassign_letrecs(part));
        let ExprKind::Letrec(variables, body) = &mut expr.kind else { return };
        let ExprKind::Begin(steps) = &mut body.kind else { return };
        if !self.letrecs.firsts.contains(&variables[0]) {
            return;
        }
        let Some(last_call) = steps[..variables.len()].iter().rposition(calls) else { return };
        let may_differ = |i: &usize| self.letrecs.assigned.contains(&variables[*i]) || calls(&steps[*i]);
        let Some(first) = (0..last_call).find(may_differ) else { return };
        let inits = steps.drain(first..=last_call).zip(&variables[first..=last_call]).rev();
        let joined = inits.reduce(|(later, _), (init, variable)| {
            let span = init.span;
            let value = sequence(span, vec![init, at(span, ExprKind::Local(*variable))]);
            let pair = self.primitive_call("cons", vec![value, later], span);
            let held = self.primitive_call("car", vec![pair], span);
            (at(span, ExprKind::SetLocal(*variable, Box::new(held))), variable)
        });
        steps.splice(first..first, joined.map(|(step, _)| step));
    }
}

fn integer(n: i64) -> Expr {
    at(Span::default(), ExprKind::Quote(Rc::new(Datum::Number(Number::Int(n)))))
}

/// Whether evaluating it may capture its continuation.
fn calls(expr: &Expr) -> bool {
    match expr.kind {
        ExprKind::Lambda(_) => false,
        ExprKind::App(..) => true,
        _ => expr.any_part(calls),
    }
}
