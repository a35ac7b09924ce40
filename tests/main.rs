//! The tests that run the `envbench` command. They are one binary, so that they are linked once and share the cores.

mod architecture;
mod bench;
mod common;
mod dialect;
mod diff;
#[cfg(unix)]
mod guide;
mod guile;
#[cfg(unix)]
mod hosts;
mod lazy;
mod machine;
mod measuring;
mod pick;
mod r7rs_procedures;
mod r7rs_syntax;
mod random_programs;
mod recipes;
mod report;
mod slib;
mod snapshots;
mod syntax;
mod textbook;
mod trace;
#[allow(dead_code)]
#[path = "../examples/tree_walker.rs"]
mod tree_walker;
mod workloads;
