//! Expressions in operand position.

use std::rc::Rc;

use super::link::{self, Step, Use};
use super::operand::Operand;
use super::{Compiler, Core, Operands};
use crate::cek::code::{Atom, Clause, Procedure};
use crate::cek::operators;
use crate::cek::site::{Mention, Site};
use crate::env::strategy::Capture;
use crate::runtime::{Body, Function, PrimitiveId, Tag, Value};
use crate::syntax::core::{ExprKind, GlobalId, Lambda};
use crate::syntax::{Span, Storage, Symbol, Variable, nested};

/// The machine evaluates an atom by recursion, so a deeper one is cut into steps.
const MAX_HEIGHT: u8 = 32;

impl<'c> Compiler<'_, 'c> {
    /// Emits whatever steps `expr` needs, and returns the atom that finishes it.
    pub(super) fn operand(&mut self, expr: &Core) -> Operand<'c> {
        let operand = nested(|| self.any_height(expr));
        self.within_height(operand)
    }

    fn within_height(&mut self, operand: Operand<'c>) -> Operand<'c> {
        if operand.height < MAX_HEIGHT {
            return operand;
        }
        self.emit(Step::Value(operand, Use::Hold));
        Operand::leaf(Atom::Held)
    }

    fn any_height(&mut self, expr: &Core) -> Operand<'c> {
        let arena = self.arena;
        match &expr.kind {
            ExprKind::Quote(datum) => {
                let constant = self.constants.entry(Rc::as_ptr(datum));
                Operand::constant(*constant.or_insert_with(|| self.runtime.quote(datum)))
            }
            ExprKind::Unspecified => Operand::constant(Value::UNSPECIFIED),
            ExprKind::Primitive(name) => {
                Operand::constant(Value::tagged(Tag::Primitive, self.primitive_id(*name).0))
            }
            ExprKind::Local(variable) => Operand::leaf(match variable.storage {
                Storage::Direct => Atom::Local(variable.var),
                Storage::Cell => {
                    Atom::Cell(variable.var, arena.alloc(Mention { name: variable.symbol, span: expr.span }))
                }
            }),
            ExprKind::Global(id) => {
                let context = &self.program.context;
                let enters_prelude =
                    context.globals[id.0 as usize].in_prelude && !context.sources.is_prelude(expr.span);
                let atom = if enters_prelude { Atom::Prelude } else { Atom::Global };
                Operand::leaf(atom(&self.globals[id.0 as usize], self.mention(*id, expr.span)))
            }
            ExprKind::SetLocal(variable, value) | ExprKind::InitLocal(variable, value) => {
                self.assignment(value, |value| Atom::SetCell(variable.var, value))
            }
            ExprKind::SetGlobal(id, value) => {
                let (global, mention) = (&self.globals[id.0 as usize], self.mention(*id, expr.span));
                self.assignment(value, |value| Atom::SetGlobal(global, value, mention))
            }
            ExprKind::Define(id, value) => {
                let global = &self.globals[id.0 as usize];
                self.assignment(value, |value| Atom::Define(global, value))
            }
            ExprKind::Lambda(lambda) => Operand::leaf(Atom::Lambda(self.procedure(lambda))),
            ExprKind::If(test, yes, no) => self.conditional(test, yes, no),
            ExprKind::Or(first, second) => self.disjunction(first, second),
            ExprKind::App(operator, operands) => match self.primitive(operator, operands.len()) {
                Some((name, function)) => {
                    self.primitive_call(name, operands, arena.alloc(Site { name, function, span: expr.span }))
                }
                None => self.held(expr),
            },
            ExprKind::Let(..) | ExprKind::Letrec(..) | ExprKind::Begin(_) => self.held(expr),
        }
    }

    fn held(&mut self, expr: &Core) -> Operand<'c> {
        self.lower(expr, Use::Hold);
        Operand::leaf(Atom::Held)
    }

    fn mention(&self, id: GlobalId, span: Span) -> &'c Mention {
        self.arena.alloc(Mention { name: self.program.context.globals[id.0 as usize].name, span })
    }

    fn assignment(&mut self, value: &Core, atom: impl FnOnce(&'c Atom<'c>) -> Atom<'c>) -> Operand<'c> {
        let value = self.operand(value);
        Operand::over(atom(self.arena.alloc(value.atom)), &[value])
    }

    fn procedure(&mut self, lambda: &Lambda<Variable>) -> &'c Procedure<'c> {
        let arena = self.arena;
        let clauses = arena.alloc_slice_fill_iter(lambda.clauses.iter().map(|clause| {
            let body = self.activation(|compiler| compiler.lower(&clause.body, Use::Return));
            let scope = link::scope(arena, &clause.params, self.cells(&clause.params), body);
            Clause { scope, variadic: clause.variadic }
        }));
        let captures =
            (self.program.capture == Capture::Restrict).then(|| link::vars(arena, &lambda.captures));
        let first =
            clauses.first().map_or_else(|| link::scope(arena, &[], &[], Vec::new()), |first| first.scope);
        let is_plain = clauses.first().is_some_and(|clause| !clause.variadic && first.cells.is_empty());
        let plain_count = if is_plain { first.vars.len() } else { usize::MAX };
        arena.alloc(Procedure { name: lambda.name, captures, clauses, first, plain_count })
    }

    fn conditional(&mut self, test: &Core, yes: &Core, no: &Core) -> Operand<'c> {
        let (test, yes, no) = self.condition(test, yes, no);
        let [(yes_steps, yes), (no_steps, no)] =
            [yes, no].map(|arm| self.branch(|compiler| compiler.operand(arm)));
        if yes_steps.is_empty() && no_steps.is_empty() {
            return Operand::over(
                Atom::If(self.arena.alloc([test.atom, yes.atom, no.atom])),
                &[test, yes, no],
            );
        }
        self.emit(Step::If(test, holding(yes_steps, yes), holding(no_steps, no)));
        Operand::leaf(Atom::Held)
    }

    fn disjunction(&mut self, first: &Core, second: &Core) -> Operand<'c> {
        let first = self.operand(first);
        let (steps, second) = self.branch(|compiler| compiler.operand(second));
        if steps.is_empty() {
            return Operand::over(Atom::Or(self.arena.alloc([first.atom, second.atom])), &[first, second]);
        }
        self.or_else(first, holding(steps, second), Use::Hold);
        Operand::leaf(Atom::Held)
    }

    fn primitive_id(&self, name: Symbol) -> PrimitiveId {
        PrimitiveId::named(self.program.context.symbols.name(name))
            .expect("the expander asked the same table")
    }

    /// The primitive that `operator` names, if calling it on `count` arguments needs no continuation.
    pub(super) fn primitive(&self, operator: &Core, count: usize) -> Option<(&'static str, Function)> {
        let ExprKind::Primitive(name) = operator.kind else { return None };
        let primitive = self.primitive_id(name).get();
        let Body::Function(function) = primitive.body else { return None };
        primitive.arity.admits(count).then_some((primitive.name, function))
    }

    fn primitive_call(&mut self, name: &str, operands: &[Core], site: &'c Site) -> Operand<'c> {
        let arena = self.arena;
        let Operands { held, rest } = self.operands(operands);
        let atom = match (held, rest.as_slice()) {
            (0, [operand]) => match (name, operand.atom) {
                ("car", Atom::Local(var)) => Atom::Car(var, site),
                ("cdr", Atom::Local(var)) => Atom::Cdr(var, site),
                ("car" | "cdr", atom) => Atom::Field(name == "cdr", arena.alloc(atom), site),
                (_, Atom::Local(var)) => Atom::UnaryLocal(operators::unary(name), var, site),
                (_, atom) => Atom::Unary(operators::unary(name), arena.alloc(atom), site),
            },
            (0, [left, right]) => return self.binary(*left, *right, site),
            (1, [right]) => Atom::BinaryHeld(operators::binary(name), arena.alloc(right.atom), site),
            (0, [first, others @ ..]) if operators::folds_left(name) => {
                return others.iter().fold(*first, |left, right| {
                    let left = self.within_height(left);
                    self.binary(left, *right, site)
                });
            }
            (0, [a, b, c]) => Atom::Ternary(arena.alloc([a.atom, b.atom, c.atom]), site),
            (0, [a, b, c, d]) => Atom::Quaternary(arena.alloc([a.atom, b.atom, c.atom, d.atom]), site),
            _ => Atom::Primitive(self.atoms(&rest), operands.len(), site),
        };
        Operand::over(atom, &rest)
    }

    fn binary(&self, left: Operand<'c>, right: Operand<'c>, site: &'c Site) -> Operand<'c> {
        let (op, both) = (operators::binary(site.name), || &*self.arena.alloc([left.atom, right.atom]));
        let atom = match (site.name, left.atom, right.atom) {
            ("+", Atom::Local(var), Atom::Constant(value)) => Atom::PlusConstant(var, value, site),
            ("-", Atom::Local(var), Atom::Constant(value)) => Atom::MinusConstant(var, value, site),
            ("+", ..) => Atom::Plus(both(), site),
            ("-", ..) => Atom::Minus(both(), site),
            ("*", ..) => Atom::Times(both(), site),
            ("cons", ..) => Atom::Cons(both(), site),
            ("vector-ref", ..) => Atom::VectorRef(both(), site),
            (_, Atom::Local(var), Atom::Constant(value)) => Atom::BinaryLocalConstant(op, var, value, site),
            (_, Atom::Local(left), Atom::Local(right)) => Atom::BinaryLocalLocal(op, left, right, site),
            _ => Atom::Binary(op, both(), site),
        };
        Operand::over(atom, &[left, right])
    }
}

fn holding<'c>(mut steps: Vec<Step<'c>>, operand: Operand<'c>) -> Vec<Step<'c>> {
    steps.push(Step::Value(operand, Use::Hold));
    steps
}
