//! What a primitive is, and what the files of primitives write theirs with.

use crate::runtime::{Outcome, Runtime, Value};

/// The `max` of a primitive that takes any number of arguments.
pub(super) const MANY: usize = usize::MAX;

#[derive(Debug)]
pub(crate) struct Primitive {
    pub name: &'static str,
    /// The machine checks it before it runs `body`.
    pub arity: Arity,
    pub body: Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Arity {
    pub min: usize,
    /// `usize::MAX` if there is no limit.
    pub max: usize,
}

impl Arity {
    #[inline(always)]
    pub(crate) fn admits(self, count: usize) -> bool {
        (self.min..=self.max).contains(&count)
    }
}

pub(crate) type Function = fn(&mut Runtime, &[Value]) -> Outcome;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Body {
    Function(Function),
    /// `(apply f arg … list)`, which the machine carries out, as it does the others below.
    Apply,
    /// `(%apply-values f values)` calls `f` on what a producer returned.
    ApplyValues,
    CallCc,
    Map,
    ForEach,
    /// Gives the value of a thunk of a lazy program.
    Force,
}

pub(super) const fn function(name: &'static str, min: usize, max: usize, function: Function) -> Primitive {
    Primitive { name, arity: Arity { min, max }, body: Body::Function(function) }
}

/// Whether `holds` for each argument and the next. Checks them all, even after one has failed.
#[inline]
pub(super) fn chained<T>(
    args: &[Value],
    get: impl Fn(Value) -> Outcome<T>,
    holds: impl Fn(&T, &T) -> bool,
) -> Outcome {
    let (mut previous, mut all) = (get(args[0])?, true);
    for arg in &args[1..] {
        let next = get(*arg)?;
        all &= holds(&previous, &next);
        previous = next;
    }
    Ok(all.into())
}
