//! Benchmarks representations from Rust code.
