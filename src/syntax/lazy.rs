//! Call by need, as a translation of the core language.
//!
//! A variable or a pair's field holds a value or a thunk. An operand becomes `(%delay (lambda () e))`, so a thunk
//! captures just as a closure does, and a use becomes `(%force x)`. The translation binds no variable of its own.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::core::{Clause, Context, ExprKind, GlobalId, Lambda, LocalId, Program};
use super::subset::{self, ANSWER, Strictness, Variant};
use super::{Library, Source, Span, Symbols, nested};
use crate::error::Result;

type Expr = super::core::Expr<LocalId>;

/// The hidden primitive that makes a thunk of a closure.
pub(crate) const DELAY: &str = "%delay";

/// The hidden primitive that gives a thunk's value, and anything else as it is.
pub(crate) const FORCE: &str = "%force";

/// Expands `sources` into a strict program that evaluates them by need, and writes their value.
pub(crate) fn load(sources: &[Source], library: Library) -> Result<Program> {
    let mut program = subset::load(sources, library, Variant::ByNeed, "call by need")?;
    let Context { symbols, by_need, .. } = Rc::get_mut(&mut program.context).expect("the program is new");
    *by_need = true;
    let mut translation =
        Translation { symbols, defined: FxHashSet::default(), values: FxHashSet::default() };
    translation.sequence(&mut program.body);
    if let Some(last) = program.body.last_mut()
        && definition(last).is_none()
    {
        let mut writer = translation.primitive(ANSWER, last.span);
        translation.wrap(FORCE, &mut writer);
        apply(writer, last);
    }
    Ok(program)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Binding {
    Local(LocalId),
    Global(GlobalId),
}

struct Translation<'a> {
    symbols: &'a mut Symbols,
    /// The variables that are sure to be bound when the code in hand runs.
    defined: FxHashSet<Binding>,
    /// Those that are bound to a constant or a `lambda`, and so need no forcing.
    values: FxHashSet<Binding>,
}

impl Translation<'_> {
    /// Makes `expr` give a value, never a thunk.
    fn strict(&mut self, expr: &mut Expr) {
        if let Some(variable) = variable(expr) {
            if !self.values.contains(&variable) {
                self.wrap(FORCE, expr);
            }
            return;
        }
        nested(|| match &mut expr.kind {
            ExprKind::Lambda(lambda) => {
                for Clause { params, body, .. } in &mut lambda.clauses {
                    self.defined.extend(params.iter().copied().map(Binding::Local));
                    self.strict(body);
                }
            }
            ExprKind::Let(bindings, body) => {
                for (local, value) in bindings {
                    self.bind(Binding::Local(*local), value);
                    self.lazy(value);
                }
                self.strict(body);
            }
            ExprKind::Begin(exprs) => self.sequence(exprs),
            ExprKind::InitLocal(..) | ExprKind::Define(..) => self.definitions(std::slice::from_mut(expr)),
            ExprKind::App(..) => self.application(expr),
            _ => expr.for_each_part_mut(|part| self.strict(part)),
        });
    }

    /// Makes `expr` give a value or a thunk, with no step that could fail or loop.
    fn lazy(&mut self, expr: &mut Expr) {
        if is_value(expr) {
            self.strict(expr);
        } else if !variable(expr).is_some_and(|variable| self.defined.contains(&variable)) {
            self.delay(expr);
        }
    }

    fn delay(&mut self, expr: &mut Expr) {
        self.strict(expr);
        suspend(expr);
        self.wrap(DELAY, expr);
    }

    fn bind(&mut self, variable: Binding, value: &Expr) {
        self.defined.insert(variable);
        self.values.extend(is_value(value).then_some(variable));
    }

    fn sequence(&mut self, exprs: &mut [Expr]) {
        let mut rest = exprs;
        while !rest.is_empty() {
            let count = rest.iter_mut().map_while(definition).count();
            let (definitions, others) = rest.split_at_mut(count);
            self.definitions(definitions);
            let Some((expr, others)) = others.split_first_mut() else { break };
            self.strict(expr);
            rest = others;
        }
    }

    /// Nothing is forced between adjacent definitions, so all of them have run before any of their bodies does.
    fn definitions(&mut self, forms: &mut [Expr]) {
        let mut later = FxHashSet::default();
        for (defined, value) in forms.iter_mut().filter_map(definition) {
            self.bind(defined, value);
            later.insert(defined);
        }
        for (defined, value) in forms.iter_mut().filter_map(definition) {
            if variable(value).is_some_and(|variable| later.contains(&variable)) {
                self.delay(value);
            } else {
                self.lazy(value);
            }
            later.remove(&defined);
        }
    }

    fn application(&mut self, call: &mut Expr) {
        let ExprKind::App(operator, operands) = &mut call.kind else { return };
        let ExprKind::Primitive(name) = operator.kind else {
            self.strict(operator);
            return operands.iter_mut().for_each(|operand| self.lazy(operand));
        };
        let name = self.symbols.name(name).to_owned();
        let strictness = Strictness::of(&name);
        for operand in operands.iter_mut() {
            if strictness == Strictness::Lazy { self.lazy(operand) } else { self.strict(operand) }
        }
        match (strictness, operands.as_mut_slice()) {
            (Strictness::Path(path), [pair]) => {
                let span = call.span;
                *call = take(pair);
                for letter in path.chars().rev() {
                    self.wrap(if letter == 'a' { "car" } else { "cdr" }, call);
                    call.span = span;
                    self.wrap(FORCE, call);
                }
            }
            // Called as a value, a primitive has the machine force the fields that it needs.
            (Strictness::Index | Strictness::Deep, _) => self.wrap(FORCE, operator),
            _ => {}
        }
    }

    fn primitive(&mut self, name: &str, span: Span) -> Expr {
        Expr { kind: ExprKind::Primitive(self.symbols.intern(name)), span }
    }

    fn wrap(&mut self, primitive: &str, expr: &mut Expr) {
        apply(self.primitive(primitive, expr.span), expr);
    }
}

fn is_value(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Quote(_) | ExprKind::Unspecified | ExprKind::Primitive(_) | ExprKind::Lambda(_)
    )
}

fn variable(expr: &Expr) -> Option<Binding> {
    match expr.kind {
        ExprKind::Local(local) => Some(Binding::Local(local)),
        ExprKind::Global(global) => Some(Binding::Global(global)),
        _ => None,
    }
}

fn definition(expr: &mut Expr) -> Option<(Binding, &mut Expr)> {
    match &mut expr.kind {
        ExprKind::InitLocal(local, value) => Some((Binding::Local(*local), value)),
        ExprKind::Define(global, value) => Some((Binding::Global(*global), value)),
        _ => None,
    }
}

fn take(expr: &mut Expr) -> Expr {
    Expr { kind: std::mem::replace(&mut expr.kind, ExprKind::Unspecified), span: expr.span }
}

/// Turns `expr` into `(operator expr)`.
fn apply(operator: Expr, expr: &mut Expr) {
    expr.kind = ExprKind::App(Box::new(operator), vec![take(expr)]);
}

/// Turns `expr` into `(lambda () expr)`.
pub(crate) fn suspend(expr: &mut Expr) {
    let clauses = vec![Clause { params: Vec::new(), variadic: false, body: take(expr) }];
    expr.kind = ExprKind::Lambda(Box::new(Lambda { name: None, captures: Vec::new(), clauses }));
}
