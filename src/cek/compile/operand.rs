//! An atom, with what the compiler must know of it.

use crate::cek::code::Atom;
use crate::runtime::Value;

/// An atom that must be evaluated before any further step, since it may take the newest held value.
#[derive(Clone, Copy)]
pub(super) struct Operand<'c> {
    pub atom: Atom<'c>,
    pub uses_env: bool,
    pub height: u8,
}

impl<'c> Operand<'c> {
    pub(super) fn leaf(atom: Atom<'c>) -> Self {
        Self::over(atom, &[])
    }

    pub(super) fn constant(value: Value) -> Self {
        Self::leaf(Atom::Constant(value))
    }

    pub(super) fn over(atom: Atom<'c>, parts: &[Self]) -> Self {
        let own_use = matches!(atom, Atom::Local(_) | Atom::Cell(..) | Atom::SetCell(..) | Atom::Lambda(_));
        Self {
            atom,
            uses_env: own_use || parts.iter().any(|part| part.uses_env),
            height: parts.iter().map(|part| part.height + 1).max().unwrap_or(0),
        }
    }
}
