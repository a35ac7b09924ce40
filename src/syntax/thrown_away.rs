//! Refuses a value that Scheme would throw away, as it does `x` and `*` in `(lambda (x) x * x)`.
//!
//! Such a program is nearly always a term with Scheme's parentheses, and would give a wrong answer without a word.

use super::core::{Context, Expr, ExprKind, LocalId};
use super::datum::Datum;
use super::{Span, nested};
use crate::error::Result;

type Core = Expr<LocalId>;

const MESSAGE: &str = "the value of this would be thrown away. In Scheme a call is in parentheses, with its operator \
    first, as in (* x x) or ((λ (x) x) 5). A term has no Scheme in it: (λx.x * x) 5";

pub(super) fn refuse_thrown_away(forms: &[Core], context: &Context) -> Result<()> {
    // Course files have what was typed at a prompt, such as a variable alone on its line.
    let is_mistake = |form: &&Core| match context.sources.is_followed(form.span) {
        true => is_idle(form) || !may_have_effect(form, context),
        false => matches!(result(form).kind, ExprKind::Lambda(_) | ExprKind::Primitive(_)),
    };
    let own = |form: &&Core| !context.sources.is_prelude(form.span);
    let at_top = forms[..forms.len().saturating_sub(1)].iter().filter(own).find(is_mistake);
    let found = at_top.map(|form| form.span).or_else(|| forms.iter().find_map(in_a_body));
    found.map_or(Ok(()), |span| Err(context.sources.error(span, MESSAGE)))
}

fn in_a_body(expr: &Core) -> Option<Span> {
    let mut found = match &expr.kind {
        ExprKind::Begin(parts) => {
            parts[..parts.len() - 1].iter().find(|part| is_idle(part)).map(|part| part.span)
        }
        _ => None,
    };
    expr.for_each_part(|part| found = found.or_else(|| in_a_body(part)));
    found
}

/// A variable, a constant or a λ. A string is left alone, since no term has one and people write comments so.
fn is_idle(expr: &Core) -> bool {
    match &expr.kind {
        ExprKind::Quote(datum) => !matches!(**datum, Datum::String(_)),
        kind => matches!(
            kind,
            ExprKind::Primitive(_) | ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Lambda(_)
        ),
    }
}

/// The expression that gives `expr` its value, inside any `let`s.
fn result(expr: &Core) -> &Core {
    match &expr.kind {
        ExprKind::Let(_, body) | ExprKind::Letrec(_, body) => nested(|| result(body)),
        _ => expr,
    }
}

/// Of a top-level form. Any global may be a procedure that has one.
fn may_have_effect(expr: &Core, context: &Context) -> bool {
    match &expr.kind {
        ExprKind::Global(_) | ExprKind::SetGlobal(..) | ExprKind::Define(..) | ExprKind::Unspecified => true,
        ExprKind::Quote(datum) => matches!(**datum, Datum::String(_)),
        ExprKind::Primitive(name) => {
            let name = context.symbols.name(*name);
            matches!(name, "display" | "newline" | "%error") || name.starts_with("write")
        }
        _ => expr.any_part(|part| may_have_effect(part, context)),
    }
}
