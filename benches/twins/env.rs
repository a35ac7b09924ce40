//! The source of four built-in representations, in modules that lead their imports to the library's public items.
#![allow(dead_code, unused_imports, reason = "each file has more than these four need")]

pub use envbench::env::*;

const BOUND: &str = "restrict keeps only bound variables";

#[path = "../../src/env/representations"]
pub mod representations {
    pub mod flat;
    pub mod frames;
    pub mod list;
    pub mod mut_hash;
}

#[path = "../../src/env/parts"]
mod parts {
    pub mod chain;
    pub mod hasher;
    pub mod key;
    pub mod locals;
    pub mod shared_frames;
    pub mod table;
}
