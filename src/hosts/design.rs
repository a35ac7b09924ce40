//! The five designs that have a recipe.

use crate::env::strategy::Capture;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Design {
    ChainedHash,
    List,
    ChainedVector,
    Frames,
    Flat,
}

/// Designs whose operations take the same arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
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
    pub(crate) fn nearest(strategy: &str) -> Self {
        Self::named(strategy).unwrap_or(match strategy {
            _ if strategy.ends_with("+restrict") => Self::Flat,
            "vector" | "cow-vector" | "skew-list" | "contexts" => Self::Frames,
            "tree" | "rerooting" => Self::List,
            _ => Self::ChainedHash,
        })
    }

    /// What a recipe's opening comment calls it. An author's file that says nothing is taken for the books' design.
    pub(super) fn declared_in(text: &str) -> Self {
        let name = text.split_once("Design: ").map_or("", |(_, rest)| rest);
        let name = name.split(|c: char| !c.is_alphanumeric() && c != '-').next();
        name.and_then(Self::named).unwrap_or(Self::ChainedHash)
    }

    pub(crate) fn needs_resolver(self) -> bool {
        self.family() != Family::Names
    }

    pub(crate) fn capture(self) -> Capture {
        if self == Self::Flat { Capture::Restrict } else { Capture::Linked }
    }

    pub(super) fn family(self) -> Family {
        match self {
            Self::ChainedHash | Self::List | Self::ChainedVector => Family::Names,
            Self::Frames => Family::Frames,
            Self::Flat => Family::Flat,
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
            let nearest = Design::nearest(&strategy.to_string());
            assert_eq!(nearest.needs_resolver(), strategy.info.slot_indexed, "{strategy}");
        }
    }
}
