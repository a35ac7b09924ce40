//! What an author must build for a strategy, and where the code for it is.

use crate::analysis::advice::{Advice, Needs};
use crate::env::facts::Facts;
use crate::env::strategy::StrategyName;
use crate::hosts::{Design, HOSTS, Rule};

const FAST_HASHER: &str = "Give your tables a fast hasher, such as FxHash from the crate rustc-hash.";
const INTERNING: &str =
    "Intern names: let the parser give each distinct name a number, and use that instead.";
const REBINDING: &str = "Bind each local with extend, not define, and run the rest of its scope in the environment that \
    returns. Bind a function or a class to nil first, and assign it once it is made.";
const FREE_VARIABLES: &str = "Before the program runs, list the outer variables that each function uses.";

/// The sentences for what `needs` has and `built` lacks, and for the strategy unless it is the one `before`.
pub(super) fn what(
    advice: &Advice,
    (strategy, needs): (&StrategyName, Needs),
    (before, built): (&str, Needs),
) -> String {
    let resolver = match (advice.has_resolver(), advice.rule()) {
        (true, _) => {
            "Change your resolver to store an address in each variable's syntax node, in place of the side table."
        }
        (false, Some(Rule::AsItRuns)) => {
            "Write a resolver: a pass that stores an address in each variable's syntax node. To keep what programs mean, \
             it must first list all the names that each scope may define."
        }
        (false, _) => "Write a resolver: a pass that stores an address in each variable's syntax node.",
    };
    let parts = [
        (needs.fast_hasher && !built.fast_hasher, FAST_HASHER.into()),
        (needs.interning && !built.interning, INTERNING.into()),
        (needs.resolver && !built.resolver, resolver.into()),
        (needs.free_variables && !built.free_variables, FREE_VARIABLES.into()),
        (strategy != before, format!("Change to {strategy}: {}.", structure(advice, strategy))),
        (needs.rebinding && !built.rebinding, REBINDING.into()),
    ];
    parts.into_iter().filter(|(is_new, _)| *is_new).map(|(_, part)| part).collect::<Vec<String>>().join(" ")
}

/// `None` for an author's own, even if a built-in one has its name.
fn facts(advice: &Advice, strategy: &StrategyName) -> Option<Facts> {
    advice.main.results.representation_of(strategy).filter(|info| !info.outside).and(strategy.facts())
}

pub(super) fn structure(advice: &Advice, strategy: &StrategyName) -> String {
    let summary =
        advice.main.results.representation_of(strategy).map(|info| info.summary.trim_end_matches('.'));
    let structure = facts(advice, strategy).map(|facts| facts.structure).or(summary).unwrap_or(strategy);
    let closures =
        if strategy.is_variant() { ", and closures that keep only the variables they use" } else { "" };
    format!("{structure}{closures}")
}

/// Where to get the code. A command has a line to itself, so that it can be copied.
pub(super) fn code(advice: &Advice, strategy: &StrategyName) -> Vec<String> {
    let Some(facts) = facts(advice, strategy) else { return Vec::new() };
    let host = advice.main.hosted().map_or(HOSTS[0], |hosted| hosted.host);
    let (nearest, own) = (Design::nearest(strategy), facts.type_name);
    let command = host.recipe_command(nearest);
    if strategy != nearest.name() {
        let figure = if strategy.needs_this_crate() { "Its figure needs" } else { "It is" };
        return vec![
            format!("{figure} this crate's type {own} (docs/own-env.md)."),
            format!("Nearest recipe: {command}"),
        ];
    }
    let caveat = (host.is_native() && strategy.needs_this_crate()).then(|| {
        format!("Its figure needs this crate's type {own} (docs/own-env.md); the recipe is slower.")
    });
    caveat.into_iter().chain([format!("Code: {command}")]).collect()
}
