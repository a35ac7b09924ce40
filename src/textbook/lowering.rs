//! From the core language to terms, for the programs that the textbook machines take.

use std::rc::Rc;

use super::machine::Machine;
use super::term::{Compound, Form, Lambda, Scope, Term};
use crate::env::strategy::Capture;
use crate::error::Result;
use crate::runtime::{LIBRARY, PrimitiveId, Runtime, Tag, Value};
use crate::syntax::core::{self, Clause, Context, Expr, ExprKind, GlobalId, LocalId, Program};
use crate::syntax::lazy::suspend;
use crate::syntax::subset::{self, Strictness, Variant};
use crate::syntax::{self, Resolved, Source, Span, Variable, nested};

/// Expands `sources`, and refuses what `machine` lacks.
pub(crate) fn load(machine: Machine, sources: &[Source]) -> Result<Program> {
    let variant = match machine {
        Machine::Ck | Machine::Cek => Variant::ByValue,
        Machine::Cesk => Variant::WithStore,
        Machine::CeskStar => Variant::WithCallCc,
        Machine::Abstract => Variant::Abstract,
        Machine::LazyCesk => Variant::ByNeed,
    };
    let mut program = subset::load(sources, LIBRARY, variant, &format!("the {machine} machine"))?;
    if variant == Variant::ByNeed {
        program.body.iter_mut().for_each(|form| delay_operands(form, &program.context));
    }
    Ok(program)
}

/// The same on the first machine that has what `sources` need.
pub(crate) fn load_on_simplest(sources: &[Source]) -> Result<(Machine, Program)> {
    let fullest =
        (Machine::CeskStar, subset::load(sources, LIBRARY, Variant::WithCallCc, "a textbook machine")?);
    let simpler =
        [Machine::Cek, Machine::Cesk].into_iter().find_map(|each| Some((each, load(each, sources).ok()?)));
    Ok(simpler.unwrap_or(fullest))
}

/// Wraps each lazy operand in a `lambda`, so that the resolver treats a thunk as it does a closure.
fn delay_operands(expr: &mut Expr<LocalId>, context: &Context) {
    expr.for_each_part_mut(|part| delay_operands(part, context));
    match &mut expr.kind {
        ExprKind::App(operator, _) if is_strict(operator, context) => {}
        ExprKind::App(_, operands) => operands.iter_mut().for_each(suspend),
        ExprKind::Let(bindings, _) => bindings.iter_mut().for_each(|(_, value)| suspend(value)),
        ExprKind::InitLocal(_, value) | ExprKind::Define(_, value) => suspend(value),
        _ => {}
    }
}

fn is_strict<V>(operator: &Expr<V>, context: &Context) -> bool {
    matches!(operator.kind, ExprKind::Primitive(name) if Strictness::of(context.symbols.name(name)) != Strictness::Lazy)
}

/// The term of a program that [`load`] gave, and the values in it, which the collector must keep.
pub(super) fn lower(program: &Resolved, lazy: bool, runtime: &mut Runtime) -> (Term, Vec<Value>) {
    let constants = program.context.globals.iter().map(|_| runtime.heap.new_cell(None)).collect();
    let mut lowering = Lowering { program, lazy, runtime, constants };
    (lowering.sequence(&program.body), lowering.constants)
}

type Core = Expr<Variable>;

struct Lowering<'a> {
    program: &'a Resolved,
    lazy: bool,
    runtime: &'a mut Runtime,
    /// First the cell of each global.
    constants: Vec<Value>,
}

fn compound(form: Form, parts: Vec<Term>, span: Span) -> Term {
    Term::Compound(Rc::new(Compound { form, parts, delayed: Vec::new(), span }))
}

impl Lowering<'_> {
    fn global(&self, id: GlobalId, span: Span) -> Term {
        Term::Defined(self.constants[id.0 as usize], self.program.context.globals[id.0 as usize].name, span)
    }

    fn primitive(&self, name: syntax::Symbol) -> PrimitiveId {
        PrimitiveId::named(self.program.context.symbols.name(name))
            .expect("the expander asked the same table")
    }

    fn sequence(&mut self, exprs: &[Core]) -> Term {
        exprs
            .iter()
            .rfold(None, |rest, expr| Some(self.followed_by(expr, rest)))
            .unwrap_or(Term::of(Value::UNSPECIFIED))
    }

    fn followed_by(&mut self, expr: &Core, rest: Option<Term>) -> Term {
        let (target, value) = match &expr.kind {
            ExprKind::InitLocal(variable, value) => (Term::Var(*variable, expr.span), value),
            ExprKind::Define(global, value) => (self.global(*global, expr.span), value),
            _ => {
                let term = self.term(expr);
                return rest
                    .into_iter()
                    .fold(term, |term, rest| compound(Form::Then(rest), vec![term], expr.span));
            }
        };
        let form = Form::Define(target, rest.unwrap_or(Term::of(Value::UNSPECIFIED)));
        self.with_operands(form, Vec::new(), [&**value], expr.span)
    }

    /// The operands are thunks if the program is lazy.
    fn with_operands<'e>(
        &mut self,
        form: Form,
        mut parts: Vec<Term>,
        operands: impl IntoIterator<Item = &'e Core>,
        span: Span,
    ) -> Term {
        let mut delayed = Vec::new();
        for operand in operands {
            match &operand.kind {
                ExprKind::Lambda(thunk) if self.lazy => delayed.push(self.lambda(thunk, true, operand.span)),
                _ => parts.push(self.term(operand)),
            }
        }
        Term::Compound(Rc::new(Compound { form, parts, delayed, span }))
    }

    fn lambda(&mut self, lambda: &core::Lambda<Variable>, is_thunk: bool, span: Span) -> Rc<Lambda> {
        let captures = (self.program.capture == Capture::Restrict)
            .then(|| lambda.captures.iter().map(|v| v.var).collect());
        let Clause { params, body, .. } = &lambda.clauses[0];
        Rc::new(Lambda { scope: Scope::new(params.clone(), self.term(body)), captures, is_thunk, span })
    }

    fn term(&mut self, expr: &Core) -> Term {
        let span = expr.span;
        nested(|| match &expr.kind {
            ExprKind::Quote(datum) => {
                let value = self.runtime.quote(datum);
                self.constants.push(value);
                Term::Value(value, span)
            }
            ExprKind::Unspecified => Term::of(Value::UNSPECIFIED),
            ExprKind::Primitive(name) => {
                Term::Value(Value::tagged(Tag::Primitive, self.primitive(*name).0), span)
            }
            ExprKind::Local(variable) => Term::Var(*variable, span),
            ExprKind::Global(global) => self.global(*global, span),
            ExprKind::Lambda(lambda) => Term::Lambda(self.lambda(lambda, false, span)),
            ExprKind::If(test, yes, no) => {
                compound(Form::If(self.term(yes), self.term(no)), vec![self.term(test)], span)
            }
            ExprKind::Or(first, second) => {
                compound(Form::Or(self.term(second)), vec![self.term(first)], span)
            }
            ExprKind::Let(bindings, body) => {
                let scope =
                    Scope::new(bindings.iter().map(|(variable, _)| *variable).collect(), self.term(body));
                self.with_operands(
                    Form::Let(scope),
                    Vec::new(),
                    bindings.iter().map(|(_, value)| value),
                    span,
                )
            }
            ExprKind::Letrec(variables, body) => {
                Term::Letrec(Rc::new(Scope::new(variables.clone(), self.term(body))))
            }
            ExprKind::Begin(exprs) => self.sequence(exprs),
            ExprKind::InitLocal(..) | ExprKind::Define(..) => self.followed_by(expr, None),
            ExprKind::App(operator, operands) => match operator.kind {
                ExprKind::Primitive(name) if is_strict(operator, &self.program.context) => compound(
                    Form::Prim(self.primitive(name)),
                    operands.iter().map(|operand| self.term(operand)).collect(),
                    span,
                ),
                ExprKind::Primitive(name) => {
                    self.with_operands(Form::Prim(self.primitive(name)), Vec::new(), operands, span)
                }
                _ => {
                    let operator = self.term(operator);
                    self.with_operands(Form::Call, vec![operator], operands, span)
                }
            },
            ExprKind::SetLocal(variable, value) => {
                compound(Form::Assign(Term::Var(*variable, span)), vec![self.term(value)], span)
            }
            ExprKind::SetGlobal(global, value) => {
                compound(Form::Assign(self.global(*global, span)), vec![self.term(value)], span)
            }
        })
    }
}
