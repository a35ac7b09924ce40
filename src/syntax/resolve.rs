//! Free-variable analysis and slot resolution, done once for each capture policy and globals mode.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::Symbol;
use super::core::{Context, Expr, Program};
use crate::env::Var;
use crate::env::strategy::Capture;

/// Where top-level definitions live.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Globals {
    /// Outside the environment, as in Scheme systems
    Table,
    /// In the environment, as in Nix, Nickel and Plutus
    Env,
}

impl std::fmt::Display for Globals {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(match self {
            Self::Table => "table",
            Self::Env => "env",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// The environment holds the value.
    Direct,
    /// It is assigned or `letrec`-bound, so the environment holds a store cell.
    Cell,
}

/// An occurrence of a local variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    /// Variables spelled alike share a name, and so hide one another, unless hygiene needs the hidden one.
    pub var: Var,
    /// Its spelling.
    pub symbol: Symbol,
    pub storage: Storage,
}

/// A program whose every form starts in an empty environment.
#[derive(Debug)]
pub(crate) struct Resolved {
    pub context: Rc<Context>,
    pub capture: Capture,
    pub prelude: Vec<Expr<Variable>>,
    /// With [`Globals::Env`], one `Letrec` of all that the program defines, in which `SetLocal` replaces `Define`.
    pub body: Vec<Expr<Variable>>,
}

pub(crate) fn resolve(_program: &Program, _capture: Capture, _globals: Globals) -> Resolved {
    todo!()
}
