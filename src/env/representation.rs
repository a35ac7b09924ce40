//! What the harness needs to know about an [`Env`] beyond its operations.

use super::facts::Facts;
use super::interface::Env;

/// A family of environments, one for each type of value, with its description.
pub trait Representation: 'static {
    /// The environment for values of type `V`.
    type Env<V: Clone + 'static>: Env<V> + 'static;

    /// How reports name and treat it.
    const INFO: Info;
}

/// The description of a [`Representation`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Info {
    /// Its name on the command line and in reports.
    pub name: &'static str,
    /// What it is, in a few words.
    pub summary: &'static str,
    /// The costs that it claims. Measurements are printed beside them, and never depend on them.
    pub costs: Costs,
    /// Whether it finds a variable by slot, which needs a resolver pass.
    pub slot_indexed: bool,
    /// Whether closures always restrict it, so that it makes one strategy instead of two.
    pub always_restricts: bool,
    pub(crate) facts: Option<Facts>,
}

impl Info {
    /// A name-keyed representation that runs with and without `+restrict`.
    pub const fn new(name: &'static str, summary: &'static str, costs: Costs) -> Self {
        Self { name, summary, costs, slot_indexed: false, always_restricts: false, facts: None }
    }

    pub(crate) const fn with_facts(mut self, facts: Facts) -> Self {
        self.facts = Some(facts);
        self
    }

    /// Marks it as finding variables by slot.
    #[must_use]
    pub const fn slot_indexed(mut self) -> Self {
        self.slot_indexed = true;
        self
    }

    /// Marks it as always restricted by closures.
    #[must_use]
    pub const fn always_restricts(mut self) -> Self {
        self.always_restricts = true;
        self
    }
}

/// A row of the textbook table.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Costs {
    /// The cost of a copy.
    pub copy: Growth,
    /// The cost of an add.
    pub add: Growth,
    /// The cost of a lookup.
    pub lookup: Growth,
    /// The cost of a restrict, for each of the m variables that it keeps.
    pub restrict: Growth,
}

impl Costs {
    /// The costs in the order of the table's columns.
    pub const fn new(copy: Growth, add: Growth, lookup: Growth, restrict: Growth) -> Self {
        Self { copy, add, lookup, restrict }
    }
}

/// How a cost grows with n, the number of bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "harness",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Growth {
    /// 1
    Constant,
    /// log n
    Logarithmic,
    /// n
    Linear,
}
