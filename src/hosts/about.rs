//! The comment that opens a recipe. It is the same in every language.

use super::design::Design;

const CHAINED_HASH: &str = "A hash table for each scope, with a pointer to the scope around it.

This is what most books teach. Its price is a new table for each call, and a search of one table after another \
for each variable.";

const CHAINED_VECTOR: &str = "The names and values of each scope side by side, and the scope around it.

Most scopes are so small that a short array is cheaper than a hash table. It is a drop-in for a chain of tables.";

const AS_IT_RUNS: &str = "A use of a name finds the nearest definition that has run by then, even one that ran \
after the closure was made. So it cannot replace a resolver, as Lox has, under which a closure never sees that.";

const LIST: &str = "A node for each variable, which points to the next one to try.

There are two ways to bind a name. They give programs different meanings, so follow what you have now.
- If you search a chain of tables as the program runs, as Monkey, mal and lis.py do, call define. The list is \
then a drop-in: a closure sees a definition that runs after it was made.
- If you have a resolver, as Lox has, call extend, and run the rest of the scope in the extended environment. A \
closure then never sees a later definition. So for a function or a class that may refer to itself, extend with \
nil, then make it, then assign it. Do whatever may fail, such as checking a superclass, before all three.";

const RESOLVED_HASH: &str = "A hash table for each scope, and a side table that says which one to ask.

This is the design of Crafting Interpreters. It is here to measure your interpreter against.";

const DEPTH_IN_NODE: &str = "A hash table for each scope. A variable's syntax node says which one to ask.

This is the design of Crafting Interpreters without its side table. If you have that, you need not paste this: \
give your nodes for reads and assignments a field for the depth, and let your resolver set it.";

const FRAMES: &str = "An array of values for each scope, with a pointer to the scope around it.";

const FLAT: &str = "One array for each call. A closure copies only the variables that it uses.

A block lives in the array of its call, and its next run overwrites it. So whatever keeps an environment for later \
must be a function here: a thunk, a defer, and the scope that binds a method's `this`. Keep what close returns for \
it, and enter that when the time comes. A continuation may not resume one call twice.

A closure does not keep the outer variable that its parameter hides, so the parameter hides it even if the argument \
is missing. If you have a resolver already, use the hiding form of declare, which does the same for a definition.";

const RESOLVER: &str = "A resolver is one walk over the syntax tree before it runs, which you write with Scope below.
- Start from the Scope of the top level, and keep that for the whole session. Wherever your interpreter makes an \
environment, take scope.function(parameters) or scope.block(names), and store that in the node.
- Store scope.declare(name) in each definition, and scope.resolve(name) in each read and each assignment. To add \
a built-in, define it in the top level at top.declare(name).";

const WHEN_TO_DECLARE: &str = "When you declare a name decides what programs mean, so follow what you have now.
- If you search a chain of tables as the program runs, as Monkey, mal and lis.py do: on making a Scope, first \
declare every name that its body may bind. Look inside ifs and loops, but not inside inner scopes. A name is unset \
until its definition has run, and until then the search goes on outwards, so `let x = x + 1` reads the outer x.
- If you have a resolver already, as Lox has: declare a name where that does, on reaching its definition. Store \
the addresses in the nodes themselves, since a side table loses most of the saving.";

const GLOBALS: &str = "Globals: an empty environment is the top level, which holds them, so each run can have its \
own. Every call and every block must enter a scope, even a block at the top level, or what it defines is global.

A spare argument is dropped, a missing one leaves its name unset, and of two parameters with one name the last counts.";

const LIMITS_BY_NAME: &str = "What it cannot do: it allows eval, but has no way to delete a variable, no `with`, and no locks for threads.";

const SLOW_SEARCH: &str = "A scope with dozens of names is slow to search.";

const LIMITS_RESOLVED: &str = "What it cannot do: show a function its caller's variables, as dynamic scope does, or \
bind a local name that the resolver did not see, as eval, run-time macros and JavaScript's `with` can. With those, \
use list or chained-vector. It has no way to delete a variable, and no locks for threads.";

/// Each line starts with `marker`. `notes` are what is particular to the language.
pub(super) fn comment(design: Design, marker: &str, notes: &str) -> String {
    let paragraphs: &[&str] = match design {
        Design::ChainedHash => &[CHAINED_HASH, AS_IT_RUNS, GLOBALS, notes, LIMITS_BY_NAME],
        Design::ChainedVector => &[CHAINED_VECTOR, AS_IT_RUNS, GLOBALS, notes, LIMITS_BY_NAME, SLOW_SEARCH],
        Design::List => &[LIST, GLOBALS, notes, LIMITS_BY_NAME, SLOW_SEARCH],
        Design::ResolvedHash => &[RESOLVED_HASH, RESOLVER, GLOBALS, notes, LIMITS_RESOLVED],
        Design::DepthInNode => &[DEPTH_IN_NODE, RESOLVER, GLOBALS, notes, LIMITS_RESOLVED],
        Design::Frames => &[FRAMES, RESOLVER, WHEN_TO_DECLARE, GLOBALS, notes, LIMITS_RESOLVED],
        Design::Flat => &[FLAT, RESOLVER, WHEN_TO_DECLARE, GLOBALS, notes, LIMITS_RESOLVED],
    };
    let text = format!("Design: {}. {}", design.name(), paragraphs.join("\n\n"));
    let wrap = |line: &str| match line.strip_prefix("- ") {
        Some(item) => crate::text::wrap("  - ", item, 104),
        None => crate::text::wrap("", line, 104),
    };
    text.lines().flat_map(wrap).map(|line| format!("{marker} {line}").trim_end().to_owned() + "\n").collect()
}
