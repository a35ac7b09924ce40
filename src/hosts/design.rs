//! The five designs that have a recipe.

pub(crate) use crate::env::facts::Design;
use crate::env::strategy::{Capture, StrategyName};

/// How a design finds a variable, which decides the arguments of its operations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Addressing {
    /// A variable is found by its name.
    Names,
    /// By a depth and an index.
    Frames,
    /// By an index.
    Flat,
}

impl Design {
    pub(crate) const ALL: [Self; 5] =
        [Self::ChainedHash, Self::List, Self::ChainedVector, Self::Frames, Self::Flat];

    /// That of the strategy that it stands for.
    pub(crate) fn name(self) -> &'static str {
        ["chained-hash", "list", "chained-vector", "frames", "flat"][self as usize]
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

    pub(crate) fn needs_resolver(self) -> bool {
        self.addressing() != Addressing::Names
    }

    pub(crate) fn capture(self) -> Capture {
        if self == Self::Flat { Capture::Restrict } else { Capture::Linked }
    }

    pub(super) fn addressing(self) -> Addressing {
        match self {
            Self::ChainedHash | Self::List | Self::ChainedVector => Addressing::Names,
            Self::Frames => Addressing::Frames,
            Self::Flat => Addressing::Flat,
        }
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
