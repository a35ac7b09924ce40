//! Chains steps together, last first, which shows which frames must save their environment.

use bumpalo::Bump;

use super::branch::{branch, predicate};
use super::operand::Operand;
use crate::cek::code::{Arms, Atom, Call, Direct, Expr, Let, Mapping, Resume, Scope};
use crate::env::{Slot, Var};
use crate::runtime::{Body, Pattern, PrimitiveId, Tag, Value};
use crate::syntax::{Span, Variable, nested};

/// What becomes of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Return,
    Hold,
    Discard,
}

/// An [`Expr`] that does not yet know its successor.
pub(super) enum Step<'c> {
    Value(Operand<'c>, Use),
    If(Operand<'c>, Vec<Step<'c>>, Vec<Step<'c>>),
    Or(Operand<'c>, Use, Vec<Step<'c>>),
    Let {
        operands: &'c [Atom<'c>],
        scope: Scope<'c>,
        usage: Use,
        held: usize,
    },
    Call {
        operator: Option<Atom<'c>>,
        operands: &'c [Atom<'c>],
        uses_env: bool,
        argument_count: usize,
        usage: Use,
        held: usize,
        span: Span,
    },
}

/// The rest of a body.
#[derive(Clone, Copy)]
struct Next<'c> {
    expr: &'c Expr<'c>,
    uses_env: bool,
}

pub(super) fn vars<'c>(arena: &'c Bump, variables: &[Variable]) -> &'c [Var] {
    arena.alloc_slice_fill_iter(variables.iter().map(|variable| variable.var))
}

pub(super) fn scope<'c>(
    arena: &'c Bump,
    variables: &[Variable],
    cells: &'c [usize],
    steps: Vec<Step<'c>>,
) -> Scope<'c> {
    let captured: Vec<Slot> = variables.iter().filter(|v| v.shared).map(|v| v.var.slot).collect();
    Scope {
        vars: vars(arena, variables),
        cells,
        captured: arena.alloc_slice_copy(&captured),
        body: body(arena, steps),
    }
}

/// Every path through `steps` returns or makes a tail call, so nothing follows them.
pub(super) fn body<'c>(arena: &'c Bump, steps: Vec<Step<'c>>) -> &'c Expr<'c> {
    chain(arena, steps, Next { expr: &Expr::Halt, uses_env: false }).expr
}

fn chain<'c>(arena: &'c Bump, steps: Vec<Step<'c>>, next: Next<'c>) -> Next<'c> {
    nested(|| steps.into_iter().rfold(next, |next, step| link(arena, step, next)))
}

fn link<'c>(arena: &'c Bump, step: Step<'c>, next: Next<'c>) -> Next<'c> {
    let resume = |usage: Use, held: usize| {
        let resume =
            Resume { next: next.expr, saves_env: next.uses_env, holds_value: usage == Use::Hold, held };
        (usage != Use::Return).then(|| &*arena.alloc(resume))
    };
    let (expr, uses_env) = match step {
        Step::Value(Operand { atom: Atom::Held, .. }, Use::Hold)
        | Step::Value(Operand { atom: Atom::Constant(_), .. }, Use::Discard) => return next,
        Step::Value(value, Use::Return) => (returning(value.atom), value.uses_env),
        Step::Value(value, Use::Hold) => match *next.expr {
            // The value need not be held for a step that only takes it.
            Expr::Return(Atom::Held) => (returning(value.atom), value.uses_env),
            Expr::If(Atom::Held, pattern, Arms { yes, no }) if pattern == Pattern::exactly(Value::FALSE) => {
                (*branch(arena, value.atom, no, yes), value.uses_env)
            }
            _ => (Expr::Hold(value.atom, next.expr), value.uses_env),
        },
        Step::Value(value, Use::Discard) => (Expr::Effect(value.atom, next.expr), value.uses_env),
        Step::If(test, yes, no) => {
            let (yes, no) = (chain(arena, yes, next), chain(arena, no, next));
            (*branch(arena, test.atom, yes.expr, no.expr), test.uses_env || yes.uses_env || no.uses_env)
        }
        Step::Or(first, usage, second) => {
            let found = |atom| link(arena, Step::Value(Operand::leaf(atom), usage), next).expr;
            let second = chain(arena, second, next);
            let arms = Arms { yes: found(Atom::Constant(Value::TRUE)), no: second.expr };
            let expr = predicate(first.atom, arms)
                .unwrap_or_else(|| Expr::Or(first.atom, found(Atom::Held), second.expr));
            (expr, first.uses_env || second.uses_env)
        }
        Step::Let { operands: [operand], scope: scope @ Scope { vars: [_], cells: [], .. }, usage, held } => {
            (Expr::Let1(*operand, arena.alloc(scope), resume(usage, held)), true)
        }
        Step::Let { operands, scope, usage, held } => {
            (Expr::Let(Let { operands: in_place(operands), scope, resume: resume(usage, held) }), true)
        }
        Step::Call { operator, operands, uses_env, argument_count, usage, held, span } => {
            (call(Call { operator, operands, argument_count, resume: resume(usage, held), span }), uses_env)
        }
    };
    Next { expr: arena.alloc(expr), uses_env: uses_env || next.uses_env }
}

/// Leaves out a first operand that would be taken only to be held again.
fn in_place<'c>(operands: &'c [Atom<'c>]) -> &'c [Atom<'c>] {
    if let [Atom::Held, others @ ..] = operands { others } else { operands }
}

fn returning(atom: Atom) -> Expr {
    match atom {
        Atom::BinaryHeld(op, Atom::Held, site) => Expr::Combine(op, site),
        Atom::Lambda(procedure) => Expr::Close(procedure),
        _ => Expr::Return(atom),
    }
}

fn call(call: Call) -> Expr {
    fn direct<const N: usize>(call: Call) -> Option<Direct<N>> {
        let Call { operator, operands, argument_count, resume, span } = call;
        Some(Direct {
            operator: operator?,
            operands: operands.try_into().ok().filter(|_| argument_count == N)?,
            resume,
            span,
        })
    }

    let body = match call.operator {
        Some(Atom::Constant(operator)) => operator.index(Tag::Primitive).map(|id| PrimitiveId(id).get().body),
        _ => None,
    };
    let shifted = Call {
        operator: call.operands.first().copied(),
        operands: call.operands.get(1..).unwrap_or_default(),
        argument_count: call.argument_count.saturating_sub(1),
        ..call
    };
    let special = match (body, call.operands) {
        (Some(Body::Force), [operand]) => Some(Expr::Force(*operand, call.resume, call.span)),
        (Some(Body::CallCc), _) => direct(shifted).map(Expr::CallCc),
        (Some(Body::Apply), _) => direct(shifted).map(Expr::Apply),
        (Some(body @ (Body::Map | Body::ForEach)), _) => {
            let mapping = Mapping::new(body, shifted.argument_count);
            direct(shifted)
                .map(|call| Expr::Map1(mapping, call))
                .or(direct(shifted).map(|call| Expr::Map2(mapping, call)))
        }
        _ => None,
    };
    special
        .or(direct(call).map(Expr::Call0))
        .or(direct(call).map(Expr::Call1))
        .or(direct(call).map(Expr::Call2))
        .or(direct(call).map(Expr::Call3))
        .or(direct(call).map(Expr::Call4))
        .unwrap_or(Expr::Call(Call { operands: in_place(call.operands), ..call }))
}
