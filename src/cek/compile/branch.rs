//! Turns a test into jumps, so that a common one makes no boolean and calls no primitive.

use bumpalo::Bump;

use crate::cek::code::{Arms, Atom, Comparison, Expr};
use crate::cek::operators::{self, BinaryOp};
use crate::cek::site::Site;
use crate::runtime::{Pattern, Tag, Value};

/// The code that goes to `yes` if `test` is true.
pub(super) fn branch<'c>(
    arena: &'c Bump,
    test: Atom<'c>,
    yes: &'c Expr<'c>,
    no: &'c Expr<'c>,
) -> &'c Expr<'c> {
    match test {
        Atom::Constant(value) if value.is_true() => yes,
        Atom::Constant(_) => no,
        Atom::If([test, first, second]) => {
            branch(arena, *test, branch(arena, *first, yes, no), branch(arena, *second, yes, no))
        }
        Atom::Or([first, second]) => branch(arena, *first, yes, branch(arena, *second, yes, no)),
        Atom::Unary(_, operand, Site { name: "not", .. }) => branch(arena, *operand, no, yes),
        _ => arena.alloc(predicate(test, Arms { yes, no }).unwrap_or(Expr::If(
            test,
            Pattern::exactly(Value::FALSE),
            Arms { yes: no, no: yes },
        ))),
    }
}

/// The step for a call of a predicate that has one.
pub(super) fn predicate<'c>(test: Atom<'c>, arms: Arms<'c>) -> Option<Expr<'c>> {
    match test {
        Atom::Unary(_, operand, site) => unary(*operand, site, arms),
        Atom::UnaryLocal(_, var, site) => unary(Atom::Local(var), site, arms),
        Atom::Binary(op, [left, right], site) => binary(op, *left, *right, site, arms),
        Atom::BinaryLocalConstant(op, var, value, site) => {
            binary(op, Atom::Local(var), Atom::Constant(value), site, arms)
        }
        Atom::BinaryLocalLocal(op, left, right, site) => {
            binary(op, Atom::Local(left), Atom::Local(right), site, arms)
        }
        _ => None,
    }
}

fn unary<'c>(operand: Atom<'c>, site: &'c Site, arms: Arms<'c>) -> Option<Expr<'c>> {
    let right = Atom::Constant(Value::count(0));
    let sign = Comparison { left: operand, right, op: operators::on_left, site, negated: false };
    let pattern = match site.name {
        "zero?" => return Some(Expr::IfEqual(sign, arms)),
        "positive?" => return Some(Expr::IfGreater(sign, arms)),
        "negative?" => return Some(Expr::IfLess(sign, arms)),
        "not" => Pattern::exactly(Value::FALSE),
        "null?" => Pattern::exactly(Value::NIL),
        "eof-object?" => Pattern::exactly(Value::EOF),
        "pair?" => Pattern::tagged(Tag::Pair),
        "symbol?" => Pattern::tagged(Tag::Symbol),
        "char?" => Pattern::tagged(Tag::Char),
        "vector?" => Pattern::tagged(Tag::Vector),
        _ => return None,
    };
    Some(Expr::If(operand, pattern, arms))
}

fn binary<'c>(
    op: BinaryOp,
    left: Atom<'c>,
    right: Atom<'c>,
    site: &'c Site,
    arms: Arms<'c>,
) -> Option<Expr<'c>> {
    let (test, swapped) =
        (Comparison { left, right, op, site, negated: false }, Arms { yes: arms.no, no: arms.yes });
    Some(match (site.name, left, right) {
        ("eq?" | "eqv?" | "equal?", operand, Atom::Constant(value))
        | ("eq?" | "eqv?" | "equal?", Atom::Constant(value), operand)
            if !value.is_pointer() =>
        {
            Expr::If(operand, Pattern::exactly(value), arms)
        }
        ("eq?", ..) => Expr::IfSame(left, right, arms),
        ("<", ..) => Expr::IfLess(test, arms),
        ("=" | "eqv?" | "equal?", ..) => Expr::IfEqual(test, arms),
        (">", ..) => Expr::IfGreater(test, arms),
        (">=", ..) => Expr::IfLess(Comparison { negated: true, ..test }, swapped),
        ("<=", ..) => Expr::IfGreater(Comparison { negated: true, ..test }, swapped),
        _ => return None,
    })
}
