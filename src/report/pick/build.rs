//! What an author must build for a strategy, and where the code for it is.

use crate::analysis::advice::{Advice, Needs};
use crate::env::strategy::needs_this_crate;
use crate::hosts::{Design, HOSTS};

const FAST_HASHER: &str = "Give your tables a fast hasher, such as FxHash from the crate rustc-hash.";
const INTERNING: &str =
    "Intern names: let the parser give each distinct name a number, and use that instead.";
const FREE_VARIABLES: &str = "Before the program runs, list the outer variables that each function uses.";

/// In words for someone who has to write it. The maps from libraries are plain enough in their summaries.
const STRUCTURES: [(&str, &str); 11] = [
    ("chained-hash", "a hash table for each scope, with a pointer to the scope around it"),
    ("list", "a node for each variable, which points to the variable defined before it"),
    (
        "chained-vector",
        "a short array of names and values for each scope, with a pointer to the scope around it",
    ),
    ("frames", "an array of values for each scope, with a pointer to the scope around it"),
    ("flat", "one array for each call, and closures that copy only the variables they use"),
    ("skew-list", "a linked list of small trees, in which an index reaches any variable in a few steps"),
    ("vector", "one array of all the values in scope, which each closure and each call copies"),
    ("cow-vector", "one array of all the values in scope, which closures share and each call copies"),
    ("mut-hash", "one hash table of all the variables in scope, which each closure and each call copies"),
    (
        "rerooting",
        "one table of the running code's variables, with a log of changes that leads to the others",
    ),
    ("contexts", "a call's own variables on the stack, and only the captured ones in linked arrays"),
];

/// The sentences for what `needs` has and `built` lacks, and for the strategy unless it is the one `before`.
pub(super) fn what(
    advice: &Advice,
    (strategy, needs): (&str, Needs),
    (before, built): (&str, Needs),
) -> String {
    let place = if strategy == Design::Frames.name() { "depth and index" } else { "index" };
    let resolver = format!(
        "Write a resolver: a pass that stores each variable's {place} in its syntax node, not in a side table."
    );
    let parts = [
        (needs.fast_hasher && !built.fast_hasher, FAST_HASHER.into()),
        (needs.interning && !built.interning, INTERNING.into()),
        (needs.resolver && !built.resolver, resolver),
        (needs.free_variables && !built.free_variables, FREE_VARIABLES.into()),
        (strategy != before, format!("Change to {strategy}: {}.", structure(advice, strategy))),
    ];
    parts.into_iter().filter(|(is_new, _)| *is_new).map(|(_, part)| part).collect::<Vec<String>>().join(" ")
}

pub(super) fn structure(advice: &Advice, strategy: &str) -> String {
    let Some(info) = advice.main.results.representation_of(strategy) else { return strategy.into() };
    let plain = STRUCTURES.iter().find(|(name, _)| *name == info.name && !info.outside);
    let structure = plain.map_or(info.summary.trim_end_matches('.'), |(_, structure)| structure);
    let closures =
        if info.name == strategy { "" } else { ", and closures that keep only the variables they use" };
    format!("{structure}{closures}")
}

/// Where to get the code. A command has a line to itself, so that it can be copied.
pub(super) fn code(advice: &Advice, strategy: &str) -> Vec<String> {
    let Some(info) = advice.main.results.representation_of(strategy).filter(|info| !info.outside) else {
        return Vec::new();
    };
    let host = advice.main.hosted().map_or(HOSTS[0], |hosted| hosted.host);
    let (nearest, own) = (Design::nearest(strategy), type_name(&info.name));
    let command = host.recipe_command(nearest);
    if nearest.name() != strategy {
        let figure = if needs_this_crate(strategy) { "Its figure needs" } else { "It is" };
        return vec![
            format!("{figure} this crate's type {own} (docs/own-env.md)."),
            format!("Nearest recipe: {command}"),
        ];
    }
    let caveat = (host.is_native() && needs_this_crate(strategy)).then(|| {
        format!("Its figure needs this crate's type {own} (docs/own-env.md); the recipe is slower.")
    });
    caveat.into_iter().chain([format!("Code: {command}")]).collect()
}

/// The public type to ship for a built-in representation.
fn type_name(representation: &str) -> String {
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..];
    match representation {
        "frames" => "SharedFrames".into(),
        _ => representation.split('-').map(capitalised).chain(["Env".into()]).collect(),
    }
}
