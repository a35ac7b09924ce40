//! Slot resolution, done once for each capture policy and globals mode.

use std::rc::Rc;

use super::analysis::{Analysis, Binder};
use super::core::{Clause, Context, Expr, ExprKind, GlobalId, Lambda, LocalId, Program};
use super::storage::{Globals, Storage};
use super::{Span, Symbol, nested};
use crate::env::strategy::Capture;
use crate::env::{Slot, Var};

/// An occurrence of a local variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    /// Variables spelled alike share a name, and so hide one another, unless hygiene needs the hidden one.
    pub var: Var,
    /// Its spelling.
    pub symbol: Symbol,
    pub storage: Storage,
    /// Whether a closure reaches it by sharing the environment. One that restricts shares nothing.
    pub shared: bool,
}

/// A program whose every form starts in an empty environment.
#[derive(Debug)]
pub(crate) struct Resolved {
    pub context: Rc<Context>,
    pub capture: Capture,
    /// The spelling of each name.
    pub names: Vec<Symbol>,
    pub prelude: Vec<Expr<Variable>>,
    /// With [`Globals::Env`], one `Letrec` of all that the program defines, in which `InitLocal` replaces `Define`.
    pub body: Vec<Expr<Variable>>,
}

pub(crate) fn resolve(program: &Program, capture: Capture, globals: Globals) -> Resolved {
    let analysis = Analysis::of(program, globals);
    let slots = vec![Slot(0); analysis.binders.len()];
    let mut resolver = Resolver { analysis: &analysis, capture, slots, bindings: 0 };
    let prelude = resolver.all(&program.prelude);
    let frame = resolver.frame(&analysis.top_level);
    let mut body = resolver.all(&program.body);
    if !frame.is_empty() {
        let span = Span::default();
        body = vec![Expr {
            kind: ExprKind::Letrec(frame, Box::new(Expr { kind: ExprKind::Begin(body), span })),
            span,
        }];
    }
    Resolved { context: program.context.clone(), capture, names: analysis.spellings(), prelude, body }
}

impl Resolved {
    /// By [`Name`](crate::env::Name). Renaming makes some of them alike.
    pub(crate) fn spellings(&self) -> Vec<&str> {
        self.names.iter().map(|symbol| self.context.symbols.name(*symbol)).collect()
    }
}

struct Resolver<'a> {
    analysis: &'a Analysis,
    capture: Capture,
    /// For each variable in scope, its slot in the current environment.
    slots: Vec<Slot>,
    /// The size of the current environment.
    bindings: u32,
}

impl Resolver<'_> {
    fn variable(&self, local: LocalId) -> Variable {
        let Binder { name, symbol, storage, captured, .. } = self.analysis.binders[local.0 as usize];
        let shared = captured && self.capture == Capture::Linked;
        Variable { var: Var::new(name, self.slots[local.0 as usize]), symbol, storage, shared }
    }

    fn in_env(&self, global: GlobalId) -> Option<Variable> {
        self.analysis.local_for[global.0 as usize].map(|local| self.variable(local))
    }

    /// Gives `locals` the next slots.
    fn frame(&mut self, locals: &[LocalId]) -> Vec<Variable> {
        for local in locals {
            self.slots[local.0 as usize] = Slot(self.bindings);
            self.bindings += 1;
        }
        locals.iter().map(|local| self.variable(*local)).collect()
    }

    fn scope(&mut self, locals: &[LocalId], body: &Expr<LocalId>) -> (Vec<Variable>, Box<Expr<Variable>>) {
        let resolved = (self.frame(locals), self.part(body));
        self.bindings -= locals.len() as u32;
        resolved
    }

    fn all(&mut self, exprs: &[Expr<LocalId>]) -> Vec<Expr<Variable>> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn part(&mut self, expr: &Expr<LocalId>) -> Box<Expr<Variable>> {
        Box::new(self.expr(expr))
    }

    fn expr(&mut self, expr: &Expr<LocalId>) -> Expr<Variable> {
        use ExprKind::*;
        let kind = nested(|| match &expr.kind {
            Quote(datum) => Quote(datum.clone()),
            Unspecified => Unspecified,
            Primitive(name) => Primitive(*name),
            Local(local) => Local(self.variable(*local)),
            SetLocal(local, value) => SetLocal(self.variable(*local), self.part(value)),
            InitLocal(local, value) => InitLocal(self.variable(*local), self.part(value)),
            Global(global) => self.in_env(*global).map_or(Global(*global), Local),
            SetGlobal(global, value) => match self.in_env(*global) {
                Some(variable) => SetLocal(variable, self.part(value)),
                None => SetGlobal(*global, self.part(value)),
            },
            Define(global, value) => match self.in_env(*global) {
                Some(variable) => InitLocal(variable, self.part(value)),
                None => Define(*global, self.part(value)),
            },
            If(test, yes, no) => If(self.part(test), self.part(yes), self.part(no)),
            Or(first, second) => Or(self.part(first), self.part(second)),
            Lambda(lambda) => Lambda(Box::new(self.lambda(lambda))),
            Let(bindings, body) => {
                let (locals, values): (Vec<_>, Vec<_>) =
                    bindings.iter().map(|(local, value)| (*local, self.expr(value))).unzip();
                let (frame, body) = self.scope(&locals, body);
                Let(frame.into_iter().zip(values).collect(), body)
            }
            Letrec(locals, body) => {
                let (frame, body) = self.scope(locals, body);
                Letrec(frame, body)
            }
            Begin(exprs) => Begin(self.all(exprs)),
            App(operator, operands) => App(self.part(operator), self.all(operands)),
        });
        Expr { kind, span: expr.span }
    }

    fn lambda(&mut self, lambda: &Lambda<LocalId>) -> Lambda<Variable> {
        let restricts = self.capture == Capture::Restrict;
        let mut free = if restricts { self.analysis.free_variables(lambda).to_vec() } else { Vec::new() };
        free.sort_by_key(|local| self.slots[local.0 as usize]);
        let captures: Vec<Variable> = free.iter().map(|local| self.variable(*local)).collect();
        let outer = self.bindings;
        if restricts {
            self.bindings = 0;
            self.frame(&free);
        }
        let clauses = lambda.clauses.iter().map(|clause| {
            let (params, body) = self.scope(&clause.params, &clause.body);
            Clause { params, variadic: clause.variadic, body: *body }
        });
        let clauses = clauses.collect();
        self.bindings = outer;
        for (local, outside) in free.iter().zip(&captures) {
            self.slots[local.0 as usize] = outside.var.slot;
        }
        Lambda { name: lambda.name, captures, clauses }
    }
}
