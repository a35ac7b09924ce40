//! `and`, `or`, `cond` and `case`. They bind a temporary only where a value is needed twice.

use std::rc::Rc;

use super::keyword::{Form, Keyword};
use super::{Expander, Expr, at, branch, call};
use crate::error::Result;
use crate::syntax::Span;
use crate::syntax::core::{ExprKind, LocalId};
use crate::syntax::datum::Datum;
use crate::syntax::tree::Syntax;

/// A longer list of `case` labels is searched by `memv`.
const MAX_CASE_COMPARISONS: usize = 3;

/// A clause of `cond` or `case`.
enum Arm {
    Else(Expr),
    If(Expr, Expr),
    /// A test whose value is the result.
    Or(Expr),
    /// `(test => receiver)`
    Pass(LocalId, Expr, Expr),
}

fn boolean(span: Span, truth: bool) -> Expr {
    at(span, ExprKind::Quote(Rc::new(Datum::Boolean(truth))))
}

fn or(span: Span, first: Expr, second: Expr) -> Expr {
    at(span, ExprKind::Or(Box::new(first), Box::new(second)))
}

fn chain(arms: Vec<Arm>, span: Span) -> Expr {
    let local = |id| at(span, ExprKind::Local(id));
    arms.into_iter().rfold(at(span, ExprKind::Unspecified), |rest, arm| match arm {
        Arm::Else(body) => body,
        Arm::If(test, body) => branch(span, test, body, rest),
        Arm::Or(test) => or(span, test, rest),
        Arm::Pass(value, test, receiver) => {
            let body = branch(span, local(value), call(receiver.span, receiver, vec![local(value)]), rest);
            at(span, ExprKind::Let(vec![(value, test)], Box::new(body)))
        }
    })
}

impl<'a> Expander<'a> {
    pub(super) fn connective(&mut self, Form { keyword, operands, span }: Form<'a>) -> Result<Expr> {
        let joined = self.expressions(operands)?.into_iter().rev().reduce(|rest, test| match keyword {
            Keyword::And => branch(span, test, rest, boolean(span, false)),
            _ => or(span, test, rest),
        });
        Ok(joined.unwrap_or_else(|| boolean(span, keyword == Keyword::And)))
    }

    /// The forms of one arm. As in Guile, they may include definitions.
    pub(super) fn arm(&mut self, forms: &[Syntax<'a>], span: Span) -> Result<Expr> {
        if forms.is_empty() { self.sequence(forms, span) } else { self.body(forms, span) }
    }

    /// A clause's test, or `None` for `else`, and the rest of it.
    fn split_clause(
        &mut self,
        keyword: Keyword,
        clause: &Syntax<'a>,
        last: bool,
    ) -> Result<(Option<&'a Syntax<'a>>, &'a [Syntax<'a>])> {
        let Some([test, rest @ ..]) = clause.list() else { return Err(self.malformed(keyword, clause.span)) };
        match self.is_auxiliary(test, "else")? {
            true if last => Ok((None, rest)),
            true => Err(self.error(clause.span, "the `else` clause must be the last")),
            false => Ok((Some(test), rest)),
        }
    }

    fn receiver(&mut self, rest: &[Syntax<'a>]) -> Result<Option<Expr>> {
        match rest {
            [arrow, receiver] if self.is_auxiliary(arrow, "=>")? => self.expression(receiver).map(Some),
            _ => Ok(None),
        }
    }

    pub(super) fn cond(&mut self, clauses: &[Syntax<'a>], span: Span) -> Result<Expr> {
        let mut arms = Vec::new();
        for clause in clauses {
            let (test, rest) = self.split_clause(Keyword::Cond, clause, arms.len() + 1 == clauses.len())?;
            arms.push(match test.map(|test| self.expression(test)).transpose()? {
                None => Arm::Else(self.arm(rest, clause.span)?),
                Some(test) if rest.is_empty() => Arm::Or(test),
                Some(test) => match self.receiver(rest)? {
                    Some(receiver) => Arm::Pass(self.temporary("value"), test, receiver),
                    None => Arm::If(test, self.arm(rest, clause.span)?),
                },
            });
        }
        Ok(chain(arms, span))
    }

    pub(super) fn case(&mut self, key: &Syntax<'a>, clauses: &[Syntax<'a>], span: Span) -> Result<Expr> {
        let key = self.expression(key)?;
        let (variable, key) = match key.kind {
            ExprKind::Local(variable) => (variable, None),
            _ => (self.temporary("key"), Some(key)),
        };
        let mut arms = Vec::new();
        for clause in clauses {
            let (labels, rest) = self.split_clause(Keyword::Case, clause, arms.len() + 1 == clauses.len())?;
            let body = match self.receiver(rest)? {
                Some(receiver) => call(clause.span, receiver, vec![at(span, ExprKind::Local(variable))]),
                None => self.arm(rest, clause.span)?,
            };
            arms.push(match labels {
                Some(labels) => Arm::If(self.membership(variable, labels)?, body),
                None => Arm::Else(body),
            });
        }
        let body = chain(arms, span);
        Ok(match key {
            Some(key) => at(span, ExprKind::Let(vec![(variable, key)], Box::new(body))),
            None => body,
        })
    }

    fn membership(&mut self, key: LocalId, labels: &Syntax<'a>) -> Result<Expr> {
        let span = labels.span;
        let items = labels.list().ok_or_else(|| self.malformed(Keyword::Case, span))?;
        let mut test = |name: &str, datum: &Syntax| {
            let operands = vec![at(span, ExprKind::Local(key)), self.quote(datum)?];
            Ok(self.primitive_call(name, operands, span))
        };
        if items.len() > MAX_CASE_COMPARISONS {
            return test("memv", labels);
        }
        let tests = items.iter().map(|item| test("eqv?", item)).collect::<Result<Vec<_>>>()?;
        Ok(tests
            .into_iter()
            .rev()
            .reduce(|rest, test| or(span, test, rest))
            .unwrap_or_else(|| boolean(span, false)))
    }
}
