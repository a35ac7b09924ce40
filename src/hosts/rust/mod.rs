//! Rust. The other files here are not part of this crate: `examples/tree_walker.rs` compiles them.

use super::host::{Host, recipes};

pub(super) const HOST: Host = Host {
    name: "rust",
    aliases: &[],
    recipes: recipes!("rs"),
    profiler: "perf or cargo flamegraph",
    runtime: None,
};
