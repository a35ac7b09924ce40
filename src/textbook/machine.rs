//! The names of the machines.

use clap::ValueEnum;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Machine {
    /// Substitution, with no environment
    Ck,
    /// Environments and closures
    Cek,
    /// Variables name addresses in a store
    Cesk,
    /// Call by need
    LazyCesk,
    /// Continuations in the store, and call/cc
    CeskStar,
    /// The rules of cesk-star with finitely many addresses (0CFA)
    Abstract,
}

impl std::fmt::Display for Machine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
    }
}

/// A tempting way to get the CEK machine wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Mistake {
    /// The `fun` frame does not save ρ
    Frame,
    /// A λ is a value without its ρ
    Closure,
    /// One mutable table is shared, and never copied
    SharedTable,
}

impl Mistake {
    pub(crate) fn description(self) -> String {
        self.to_possible_value()
            .and_then(|value| value.get_help().map(ToString::to_string))
            .unwrap_or_default()
    }
}
