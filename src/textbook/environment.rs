//! The uses of an environment that a representation may make cheaper if it is told what closures capture.

use super::term::Scope;
use crate::env::{Env, ListEnv};
use crate::runtime::Value;

pub(super) trait Environment: Env<Value> {
    /// A copy, for a closure to keep.
    fn for_closure(&self) -> Self {
        self.copy()
    }

    /// A copy with the parameters of a call added.
    fn for_call(&self, scope: &Scope, values: &[Value]) -> Self {
        self.extended(&scope.vars, values)
    }
}

impl Environment for ListEnv<Value> {}
