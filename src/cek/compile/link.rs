//! Chains steps together, last first, which shows which frames must save their environment.

use bumpalo::Bump;

use super::atoms::Operand;
use crate::cek::code::{Atom, Call, Direct, Expr, Let, Resume, Scope};
use crate::env::Var;
use crate::runtime::{Body, PrimitiveId, Tag};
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
    Scope { vars: vars(arena, variables), cells, body: body(arena, steps) }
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
        Step::Value(value, Use::Return) => (Expr::Return(value.atom), value.uses_env),
        Step::Value(value, Use::Hold) => (Expr::Hold(value.atom, next.expr), value.uses_env),
        Step::Value(value, Use::Discard) => (Expr::Effect(value.atom, next.expr), value.uses_env),
        Step::If(test, yes, no) => {
            let (yes, no) = (chain(arena, yes, next), chain(arena, no, next));
            (Expr::If(test.atom, yes.expr, no.expr), test.uses_env || yes.uses_env || no.uses_env)
        }
        Step::Or(first, usage, second) => {
            let found = link(arena, Step::Value(Operand::leaf(Atom::Held), usage), next);
            let second = chain(arena, second, next);
            (Expr::Or(first.atom, found.expr, second.expr), first.uses_env || second.uses_env)
        }
        Step::Let { operands: [operand], scope: scope @ Scope { vars: [_], cells: [], .. }, usage, held } => {
            (Expr::Let1(*operand, arena.alloc(scope), resume(usage, held)), true)
        }
        Step::Let { operands, scope, usage, held } => {
            (Expr::Let(Let { operands, scope, resume: resume(usage, held) }), true)
        }
        Step::Call { operator, operands, uses_env, argument_count, usage, held, span } => {
            (call(Call { operator, operands, argument_count, resume: resume(usage, held), span }), uses_env)
        }
    };
    Next { expr: arena.alloc(expr), uses_env: uses_env || next.uses_env }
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

    if let (Some(Atom::Constant(operator)), [operand]) = (call.operator, call.operands)
        && operator.index(Tag::Primitive).is_some_and(|id| matches!(PrimitiveId(id).get().body, Body::Force))
    {
        return Expr::Force(*operand, call.resume, call.span);
    }
    (direct(call).map(Expr::Call1))
        .or(direct(call).map(Expr::Call2))
        .or(direct(call).map(Expr::Call3))
        .or(direct(call).map(Expr::Call4))
        .unwrap_or(Expr::Call(call))
}
