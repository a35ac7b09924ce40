//! The `let` family and `do`.

use super::expression::{named, procedure};
use super::keyword::{Form, Keyword};
use super::{Expander, Expr, MAX_DEPTH, at, branch, call, sequence};
use crate::error::Result;
use crate::syntax::core::{Clause, ExprKind, LocalId};
use crate::syntax::tree::Syntax;
use crate::syntax::{Dialect, Span};

/// A name, or a list of them, and its initial value.
type Pair<'a> = (&'a Syntax<'a>, &'a Syntax<'a>);

fn let_frame(span: Span, bindings: Vec<(LocalId, Expr)>, body: Expr) -> Expr {
    if bindings.is_empty() { body } else { at(span, ExprKind::Let(bindings, Box::new(body))) }
}

pub(super) fn letrec_frame(span: Span, variables: Vec<LocalId>, forms: Vec<Expr>) -> Expr {
    let body = sequence(span, forms);
    if variables.is_empty() { body } else { at(span, ExprKind::Letrec(variables, Box::new(body))) }
}

impl<'a> Expander<'a> {
    pub(super) fn pairs(&self, keyword: Keyword, bindings: &'a Syntax<'a>) -> Result<Vec<Pair<'a>>> {
        let items = bindings.list().ok_or_else(|| self.malformed(keyword, bindings.span))?;
        if let ([name, value], Keyword::Let, Dialect::Textbook) = (items, keyword, self.dialect)
            && name.id().is_some()
        {
            return Ok(vec![(name, value)]);
        }
        let pair = |item: &Syntax<'a>| match item.list() {
            Some([name, value]) => Ok((name, value)),
            _ => Err(self.malformed(keyword, item.span)),
        };
        items.iter().map(pair).collect()
    }

    fn initial(&mut self, (name, value): Pair<'a>) -> Result<Expr> {
        Ok(named(self.expression(value)?, self.identifier(name)?.symbol))
    }

    fn initials(&mut self, pairs: &[Pair<'a>]) -> Result<Vec<Expr>> {
        pairs.iter().map(|pair| self.initial(*pair)).collect()
    }

    fn declare_all(&mut self, pairs: &[Pair<'a>]) -> Result<Vec<LocalId>> {
        pairs.iter().map(|(name, _)| self.declare(name)).collect()
    }

    pub(super) fn plain_let(
        &mut self,
        bindings: &'a Syntax<'a>,
        body: &[Syntax<'a>],
        span: Span,
    ) -> Result<Expr> {
        let pairs = self.pairs(Keyword::Let, bindings)?;
        self.let_then(&pairs, span, |expander| expander.body(body, span))
    }

    fn let_then(
        &mut self,
        pairs: &[Pair<'a>],
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let values = self.initials(pairs)?;
        self.scoped(|expander| {
            let bindings = expander.declare_all(pairs)?.into_iter().zip(values).collect();
            Ok(let_frame(span, bindings, body(expander)?))
        })
    }

    pub(super) fn let_star(
        &mut self,
        bindings: &'a Syntax<'a>,
        body: &[Syntax<'a>],
        span: Span,
    ) -> Result<Expr> {
        let pairs = self.pairs(Keyword::LetStar, bindings)?;
        self.check_room(pairs.len(), span)?;
        self.nested_lets(&pairs, body, span)
    }

    /// Each of its `bindings` nests one level. A form with few is at the limit only if a macro put it there.
    fn check_room(&self, bindings: usize, span: Span) -> Result<()> {
        if bindings < MAX_DEPTH / 100 || self.depth + bindings < MAX_DEPTH {
            return Ok(());
        }
        let message = format!(
            "this form is too large: each of its {bindings} bindings nests one level, and the limit is about \
             {MAX_DEPTH} levels in all"
        );
        Err(self.error(span, message))
    }

    fn nested_lets(&mut self, pairs: &[Pair<'a>], body: &[Syntax<'a>], span: Span) -> Result<Expr> {
        let Some((first, rest)) = pairs.split_first() else { return self.body(body, span) };
        self.deeper(span, |expander| {
            expander.let_then(&[*first], span, |inner| inner.nested_lets(rest, body, span))
        })
    }

    pub(super) fn letrec(
        &mut self,
        form: Form,
        bindings: &'a Syntax<'a>,
        body: &[Syntax<'a>],
    ) -> Result<Expr> {
        let pairs = self.pairs(form.keyword, bindings)?;
        self.scoped(|expander| {
            let variables = expander.declare_all(&pairs)?;
            expander.letrecs.firsts.extend(variables.first().filter(|_| form.keyword == Keyword::Letrec));
            let values = variables.iter().zip(expander.initials(&pairs)?);
            let mut forms: Vec<Expr> = values
                .map(|(variable, value)| at(value.span, ExprKind::InitLocal(*variable, Box::new(value))))
                .collect();
            forms.push(expander.body(body, form.span)?);
            Ok(letrec_frame(form.span, variables, forms))
        })
    }

    pub(super) fn named_let(
        &mut self,
        name: &Syntax<'a>,
        bindings: &'a Syntax<'a>,
        body: &[Syntax<'a>],
        span: Span,
    ) -> Result<Expr> {
        let pairs = self.pairs(Keyword::Let, bindings)?;
        let values = self.initials(&pairs)?;
        self.scoped(|expander| {
            let recur = expander.declare(name)?;
            expander.iteration(recur, &pairs, values, span, |expander| expander.body(body, span))
        })
    }

    /// Binds `recur` to a procedure of the names in `pairs`, and calls it on `values`.
    fn iteration(
        &mut self,
        recur: LocalId,
        pairs: &[Pair<'a>],
        values: Vec<Expr>,
        span: Span,
        body: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let clause = self.scoped(|expander| {
            Ok(Clause { params: expander.declare_all(pairs)?, variadic: false, body: body(expander)? })
        })?;
        let lambda = named(procedure(span, vec![clause]), self.context.locals[recur.0 as usize].name);
        let start = call(span, at(span, ExprKind::Local(recur)), values);
        Ok(letrec_frame(
            span,
            vec![recur],
            vec![at(span, ExprKind::InitLocal(recur, Box::new(lambda))), start],
        ))
    }

    pub(super) fn do_loop(
        &mut self,
        variables: &Syntax<'a>,
        exit: &Syntax<'a>,
        commands: &[Syntax<'a>],
        span: Span,
    ) -> Result<Expr> {
        let (Some(variables), Some([test, results @ ..])) = (variables.list(), exit.list()) else {
            return Err(self.malformed(Keyword::Do, span));
        };
        let parts = variables.iter().map(|variable| match variable.list() {
            Some([name, init]) => Ok(((name, init), *name)),
            Some([name, init, step]) => Ok(((name, init), *step)),
            _ => Err(self.malformed(Keyword::Do, variable.span)),
        });
        let (pairs, steps): (Vec<Pair>, Vec<Syntax>) = parts.collect::<Result<_>>()?;
        let (recur, values) = (self.temporary("do-loop"), self.initials(&pairs)?);
        self.iteration(recur, &pairs, values, span, |expander| {
            let (test, result) = (expander.expression(test)?, expander.sequence(results, span)?);
            let commands = (!commands.is_empty()).then(|| expander.body(commands, span)).transpose()?;
            let again = call(span, at(span, ExprKind::Local(recur)), expander.expressions(&steps)?);
            Ok(branch(span, test, result, sequence(span, commands.into_iter().chain([again]).collect())))
        })
    }

    pub(super) fn let_values(
        &mut self,
        form: Form,
        bindings: &'a Syntax<'a>,
        body: &[Syntax<'a>],
    ) -> Result<Expr> {
        let pairs = self.pairs(form.keyword, bindings)?;
        self.check_room(pairs.len(), form.span)?;
        let early = |(_, value): &Pair<'a>| {
            (form.keyword == Keyword::LetValues).then(|| self.expression(value)).transpose()
        };
        let values = pairs.iter().map(early).collect::<Result<Vec<_>>>()?;
        self.receive(&mut pairs.into_iter().zip(values), body, form.span)
    }

    /// Each value is already expanded, unless it is to see the bindings before it.
    fn receive(
        &mut self,
        bindings: &mut impl Iterator<Item = (Pair<'a>, Option<Expr>)>,
        body: &[Syntax<'a>],
        span: Span,
    ) -> Result<Expr> {
        let Some(((names, syntax), value)) = bindings.next() else { return self.body(body, span) };
        let value = value.map_or_else(|| self.expression(syntax), Ok)?;
        let clause = self.scoped(|expander| {
            let (params, variadic) = expander.parameters(names)?;
            Ok(Clause {
                params,
                variadic,
                body: expander.deeper(span, |inner| inner.receive(bindings, body, span))?,
            })
        })?;
        Ok(self.primitive_call("%apply-values", vec![procedure(span, vec![clause]), value], span))
    }
}
