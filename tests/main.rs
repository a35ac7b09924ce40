//! The tests that run the `envbench` command. They are one binary, so that they are linked once and share the cores.

mod agreement;
mod architecture;
mod bench;
mod browser;
mod common;
mod dialect;
mod diff;
mod formats;
#[cfg(unix)]
mod guide;
mod guile;
#[cfg(unix)]
mod hosts;
mod instructions;
mod lazy;
mod machine;
mod measuring;
mod outputs;
mod pick;
mod published;
mod r7rs_procedures;
mod r7rs_syntax;
mod random_programs;
mod recipes;
mod report;
mod reproduce;
mod slib;
mod snapshots;
mod syntax;
mod table;
mod textbook;
mod trace;
#[allow(dead_code)]
#[path = "../examples/tree_walker.rs"]
mod tree_walker;
mod workloads;
