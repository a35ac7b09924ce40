//! Blames the name that is the cause.
//!
//! The use of a macro that we lack is taken for a call, and its operands fail in ways that mislead.

use super::keyword::Keyword;
use super::scope::Binding;
use super::{Expander, Expr, at};
use crate::error::Error;
use crate::syntax::core::{ExprKind, GlobalId, LocalId};
use crate::syntax::hints::{Unbound, foreign};
use crate::syntax::{Dialect, is_delimiter};

/// How many of the variables in scope are kept as candidates for a misspelt name.
const MAX_LOCALS: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Defined {
    Never,
    Later,
    Already,
}

struct Walk {
    /// By [`GlobalId`].
    defined: Vec<Defined>,
    scope: Vec<LocalId>,
    lambdas: usize,
}

impl Expander<'_> {
    /// Adds to an error among a call's operands that its operator is unbound, if so.
    pub(super) fn blame_operator(&mut self, error: Error) -> Error {
        let operators = std::mem::take(&mut self.failed_calls);
        let unbound = operators.into_iter().rev().find_map(|GlobalId(global)| {
            let name = self.context.symbols.name(self.context.globals[global as usize].name);
            let known = &self.global_uses[global as usize];
            let is_bound = known.changed || known.standard.is_some() || self.prelude.entry(name).is_some();
            (!is_bound && !self.seems_defined_later(name)).then_some(name)
        });
        let Some(name) = unbound else { return error };
        let cause = foreign(name).unwrap_or_else(|| format!("`{name}` is not defined"));
        Error::input(format!("{cause}, so its operands are taken for expressions: {error}"))
    }

    /// Expansion has stopped, so only the text can tell.
    fn seems_defined_later(&self, name: &str) -> bool {
        let mut definitions =
            self.context.sources.own().flat_map(|source| source.text.split("(define ").skip(1));
        definitions.any(|rest| rest.trim_start_matches(['(', ' ']).split(is_delimiter).next() == Some(name))
    }

    /// Makes a call of an unbound operator fail before its operands, and leaves hints for the message.
    pub(super) fn prepare_for_unbound(&mut self, body: &mut [Expr]) {
        let initially = |in_prelude| if in_prelude { Defined::Already } else { Defined::Never };
        let mut defined: Vec<_> =
            self.context.globals.iter().map(|global| initially(global.in_prelude)).collect();
        for form in body.iter() {
            form.for_each_definition(&mut |global| defined[global.0 as usize] = Defined::Later);
        }
        let mut walk = Walk { defined, scope: Vec::new(), lambdas: 0 };
        body.iter_mut().for_each(|form| self.find_unbound(form, &mut walk));
        if self.context.sources.hints.unbound.is_empty() {
            return;
        }
        let own =
            self.context.globals.iter().zip(walk.defined).filter(|(_, defined)| *defined != Defined::Never);
        let own = own.map(|(global, _)| global.name).chain(self.scopes.macro_names());
        let built_in = Keyword::NAMES.iter().copied().chain((self.library.primitives)());
        let names = own.map(|name| self.context.symbols.name(name)).chain(built_in);
        let names = names.chain(self.prelude.visible().map(|(name, _)| -> &str { name }));
        self.context.sources.hints.known =
            names.filter(|name| !name.starts_with('%')).map(str::to_owned).collect();
    }

    fn find_unbound(&mut self, expr: &mut Expr, walk: &mut Walk) {
        let (scope, lambdas) = (walk.scope.len(), walk.lambdas);
        match &expr.kind {
            ExprKind::Lambda(lambda) => {
                walk.lambdas += 1;
                walk.scope.extend(lambda.clauses.iter().flat_map(|clause| &clause.params));
            }
            ExprKind::Let(bindings, _) => walk.scope.extend(bindings.iter().map(|(local, _)| local)),
            ExprKind::Letrec(locals, _) => walk.scope.extend(locals),
            ExprKind::Global(global) | ExprKind::SetGlobal(global, _)
                if walk.defined[global.0 as usize] == Defined::Never =>
            {
                self.leave_hint(*global, &walk.scope);
            }
            _ => {}
        }
        expr.for_each_part_mut(|part| self.find_unbound(part, walk));
        walk.scope.truncate(scope);
        walk.lambdas = lambdas;
        match &expr.kind {
            ExprKind::Define(global, _) => walk.defined[global.0 as usize] = Defined::Already,
            // The measured machine fetches a global operator after the operands, and the others before.
            ExprKind::App(operator, _) if self.dialect == Dialect::Scheme => {
                if let ExprKind::Global(global) = operator.kind
                    && let (Defined::Never, _) | (Defined::Later, 0) =
                        (walk.defined[global.0 as usize], lambdas)
                {
                    let check = at(operator.span, ExprKind::Global(global));
                    let call = at(expr.span, std::mem::replace(&mut expr.kind, ExprKind::Unspecified));
                    expr.kind = ExprKind::Begin(vec![check, call]);
                }
            }
            _ => {}
        }
    }

    fn leave_hint(&mut self, GlobalId(global): GlobalId, scope: &[LocalId]) {
        let symbol = self.context.globals[global as usize].name;
        let name = self.context.symbols.name(symbol);
        if self.context.sources.hints.unbound.contains_key(name) {
            return;
        }
        let now = self.scopes.top_level(self.global_uses[global as usize].owner).get(&symbol.into());
        let hint = if matches!(now, Some(Binding::Macro(_))) {
            Unbound::LaterMacro
        } else {
            let locals =
                scope.iter().rev().take(MAX_LOCALS).map(|local| self.context.locals[local.0 as usize].name);
            Unbound::Among(locals.map(|local| self.context.symbols.name(local).to_owned()).collect())
        };
        self.context.sources.hints.unbound.insert(name.to_owned(), hint);
    }
}
