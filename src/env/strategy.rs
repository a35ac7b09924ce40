//! A representation together with what a closure captures.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::facts::{Difficulty, Facts};
use super::registry;
use super::representation::Info;

/// After the name of a representation, it names the strategy whose closures restrict.
const RESTRICT: &str = "+restrict";

/// The six rows of the blackboard's table.
pub(crate) const CLASSIC: [&str; 6] = ["list", "rpds-hash", "im-hash", "mut-hash", "vector", "flat"];

/// The blackboard's flat closure: a new array of the free variables.
pub(crate) const BLACKBOARD_FLAT: &str = "vector+restrict";

/// The capture policy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Capture {
    /// A closure copies the whole environment.
    Linked,
    /// A closure keeps only its free variables.
    Restrict,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Strategy {
    pub info: Info,
    pub capture: Capture,
}

impl Strategy {
    /// The one or two strategies of a representation.
    pub(crate) fn of(info: Info) -> impl Iterator<Item = Self> {
        [Capture::Linked, Capture::Restrict]
            .into_iter()
            .filter(move |capture| *capture == Capture::Restrict || !info.always_restricts)
            .map(move |capture| Self { info, capture })
    }

    pub(crate) fn builtin() -> Vec<Self> {
        registry::infos().into_iter().flat_map(Self::of).collect()
    }

    pub(crate) fn name(&self) -> StrategyName {
        match self.capture {
            Capture::Restrict if !self.info.always_restricts => StrategyName::restricting(self.info.name),
            _ => self.info.name.into(),
        }
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name().fmt(f)
    }
}

/// A strategy as users and stored results name it: `list`, or its variant `list+restrict`. It may be one that this
/// build does not have.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct StrategyName(Box<str>);

impl StrategyName {
    /// The variant of `representation` whose closures keep only their free variables.
    pub(crate) fn restricting(representation: &str) -> Self {
        Self([representation, RESTRICT].concat().into())
    }

    pub(crate) fn representation(&self) -> &str {
        self.0.strip_suffix(RESTRICT).unwrap_or(&self.0)
    }

    /// Whether it is the [`restricting`](Self::restricting) one of two. `flat` restricts too, but is no variant.
    pub(crate) fn is_variant(&self) -> bool {
        self.0.ends_with(RESTRICT)
    }

    /// Whether the cost table has it without being asked.
    pub(crate) fn is_table_row(&self) -> bool {
        !self.is_variant() || *self == BLACKBOARD_FLAT
    }

    /// `None` unless a built-in representation has its name.
    pub(crate) fn facts(&self) -> Option<Facts> {
        registry::facts(self.representation())
    }

    /// Whether its figures hold only with this crate's type, and not with one that an author would write.
    pub(crate) fn needs_this_crate(&self) -> bool {
        self.facts().is_some_and(|facts| facts.difficulty == Difficulty::ThisCrate)
    }

    /// Orders strategies, the simplest to build first, and those from outside last. Restricting is the hardest step,
    /// since it needs free variables and cells for the assigned ones.
    pub(crate) fn simplicity(&self) -> impl Ord + Copy + use<> {
        let mut infos = registry::infos().into_iter().enumerate();
        let found = infos.find(|(_, info)| info.name == self.representation());
        let restricts = self.is_variant() || found.is_some_and(|(_, info)| info.always_restricts);
        let rank = |(place, info): (usize, Info)| {
            (self.needs_this_crate(), info.slot_indexed, info.facts.map(|facts| facts.difficulty), place)
        };
        (found.is_none(), restricts, found.map(rank))
    }
}

impl From<&str> for StrategyName {
    fn from(name: &str) -> Self {
        Self(name.into())
    }
}

impl Deref for StrategyName {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl Borrow<str> for StrategyName {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq<str> for StrategyName {
    fn eq(&self, other: &str) -> bool {
        **self == *other
    }
}

impl PartialEq<&str> for StrategyName {
    fn eq(&self, other: &&str) -> bool {
        **self == **other
    }
}

impl fmt::Display for StrategyName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn simplicity_follows_the_ladder_and_puts_outsiders_last() {
        let order =
            "list tree vector chained-vector frames list+restrict vector+restrict flat mine mine+restrict";
        let ranks: Vec<_> = order.split(' ').map(|name| StrategyName::from(name).simplicity()).collect();
        assert!(ranks.is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn every_built_in_strategy_states_its_facts() {
        for strategy in Strategy::builtin() {
            assert!(strategy.name().facts().is_some(), "{strategy}");
            assert_eq!(strategy.name().representation(), strategy.info.name);
        }
    }
}
