//! envbench's own files, among modules that lead their imports to its public items.
#![allow(dead_code, unused_imports)]

#[path = "../../../src/env/chain.rs"]
mod chain;
#[path = "../../../src/env/flat.rs"]
pub mod flat;
#[path = "../../../src/env/hasher.rs"]
mod hasher;
#[path = "../../../src/env/key.rs"]
mod key;
#[path = "../../../src/env/list.rs"]
pub mod list;
#[path = "../../../src/env/mut_hash.rs"]
pub mod mut_hash;
#[path = "../../../src/env/table.rs"]
mod table;

pub use envbench::env as representation;
pub use envbench::env as shared_frames;
pub use envbench::env as var;

pub mod interface {
    pub use envbench::env::{Env, Tracer};

    pub const BOUND: &str = "restrict keeps only bound variables";
}
