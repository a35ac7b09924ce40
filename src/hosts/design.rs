//! The designs that have a recipe, and the scoping rules that they can follow.

pub(crate) use crate::env::facts::Design;
use crate::env::strategy::{Capture, StrategyName};

/// Which definition a use of a name finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The nearest that has run by then, even one that ran after the closure was made.
    AsItRuns,
    /// The one that the text puts in scope there.
    AsWritten,
}

impl Rule {
    /// That of an interpreter which has this strategy now. Only a chain that is searched by name follows the first by
    /// nature, and it can follow no other.
    pub(crate) fn of(strategy: &StrategyName) -> Self {
        match Design::named(strategy.representation()) {
            Some(Design::ChainedHash | Design::ChainedVector) => Self::AsItRuns,
            _ => Self::AsWritten,
        }
    }
}

impl Design {
    pub(crate) const ALL: [Self; 7] = [
        Self::ChainedHash,
        Self::List,
        Self::ChainedVector,
        Self::Frames,
        Self::Flat,
        Self::ResolvedHash,
        Self::DepthInNode,
    ];

    /// That of the strategy that it stands for.
    pub(crate) fn name(self) -> &'static str {
        ["chained-hash", "list", "chained-vector", "frames", "flat", "resolved-hash", "depth-in-node"]
            [self as usize]
    }

    pub(crate) fn named(strategy: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|design| design.name() == strategy)
    }

    /// The one that is most like a built-in strategy, and asks the same of an interpreter.
    pub(crate) fn nearest(strategy: &StrategyName) -> Self {
        let own = strategy.facts().map_or(Self::ChainedHash, |facts| facts.nearest_recipe);
        if strategy.is_variant() { Self::Flat } else { own }
    }

    /// What a recipe's opening comment calls it. An author's file that says nothing is taken for the books' design.
    pub(super) fn declared_in(text: &str) -> Self {
        let name = text.split_once("Design: ").map_or("", |(_, rest)| rest);
        let name = name.split(|c: char| !c.is_alphanumeric() && c != '-').next();
        name.and_then(Self::named).unwrap_or(Self::ChainedHash)
    }

    /// Whether each variable needs an index, which a table for each scope does without.
    pub(crate) fn needs_resolver(self) -> bool {
        matches!(self, Self::Frames | Self::Flat)
    }

    /// Whether its recipe finds a variable by what its own `Scope` worked out, and not by the name alone.
    pub(super) fn has_scope(self) -> bool {
        !matches!(self, Self::ChainedHash | Self::ChainedVector | Self::List)
    }

    pub(crate) fn capture(self) -> Capture {
        if self == Self::Flat { Capture::Restrict } else { Capture::Linked }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::env::strategy::Strategy;

    #[test]
    fn the_nearest_recipe_needs_a_resolver_only_if_the_strategy_does() {
        for strategy in Strategy::builtin().iter().filter(|strategy| strategy.capture == Capture::Linked) {
            let nearest = Design::nearest(&strategy.name());
            assert_eq!(nearest.needs_resolver(), strategy.info.slot_indexed, "{strategy}");
        }
    }
}
