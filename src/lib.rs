//! How should an interpreter represent its environments?
//!
//! [`mod@env`] holds the [`Env`] trait and the representations, and [`recorder`] prints traces. They are all there is with
//! `default-features = false`. The `persistent` feature adds the representations that are maps from other crates, and
//! `laws` the law suite. The default `harness` feature adds both, and the machines and the measurements, which compare a representation of your own with the built-in ones.

pub mod env;
pub mod recorder;

pub use env::{Env, Name, Representation, Slot, Var};

#[cfg(feature = "harness")]
pub use error::Error;

#[cfg(feature = "harness")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "harness")]
pub mod pick;
#[cfg(feature = "harness")]
pub mod suite;

#[cfg(feature = "harness")]
mod analysis;
#[cfg(feature = "harness")]
mod cek;
#[cfg(feature = "harness")]
mod error;
#[cfg(feature = "harness")]
mod hosts;
#[cfg(feature = "harness")]
mod interrupt;
#[cfg(feature = "harness")]
mod limits;
#[cfg(feature = "harness")]
mod measure;
#[cfg(feature = "harness")]
mod meter;
#[cfg(feature = "harness")]
mod output;
#[cfg(feature = "harness")]
mod report;
#[cfg(feature = "harness")]
mod results;
#[cfg(feature = "harness")]
mod runtime;
#[cfg(feature = "harness")]
mod statistics;
#[cfg(feature = "harness")]
mod syntax;
#[cfg(feature = "harness")]
mod text;
#[cfg(feature = "harness")]
mod textbook;
#[cfg(feature = "harness")]
mod trace;
#[cfg(feature = "harness")]
mod workload;

#[cfg(all(doctest, feature = "harness"))]
#[doc = include_str!("../docs/own-env.md")]
struct OwnEnvManual;
