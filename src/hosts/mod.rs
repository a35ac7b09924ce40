//! The code that an author writes for each design, in each language, and the means to time it on that language's own
//! runtime.
//!
//! A language has a folder with its recipes and a replayer. The same text is what `envbench recipe`
//! prints and what `pick` times.

mod about;
mod design;
mod go;
mod host;
mod installed;
mod java;
mod node;
mod process;
mod program;
mod python;
mod replayer;
mod rust;
mod scratch;
mod source;
mod translate;

pub(crate) use design::{Design, Rule};
pub(crate) use host::Host;
pub(crate) use replayer::{BuiltReplay, Pass, ReplayBuilder};
pub(crate) use source::{RustTypes, RustValues, Source};

/// Rust, the default, comes first.
pub(crate) const HOSTS: [Host; 5] = [rust::HOST, python::HOST, java::HOST, go::HOST, node::HOST];

impl clap::ValueEnum for Host {
    fn value_variants<'a>() -> &'a [Self] {
        &HOSTS
    }

    fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
        Some(clap::builder::PossibleValue::new(self.name).aliases(self.aliases))
    }
}
