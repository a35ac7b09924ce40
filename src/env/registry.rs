//! The one list of built-in representations, which the command line, benchmarks, tests and reports read.

use super::facts::Facts;
use super::parts::key::{AsIs, Keyed};
use super::*;

/// Shows `visitor` every representation, in the order of the tables.
///
/// [`AsIs`] marks those that find a variable by its slot. They store no names, so they have no version with string keys.
pub(crate) fn visit_all<V: Visitor>(mut visitor: V) -> Vec<V::Output> {
    vec![
        visitor.visit::<List>(),
        visitor.visit::<RpdsHash>(),
        visitor.visit::<ImHash>(),
        visitor.visit::<MutHash>(),
        visitor.visit::<AsIs<Vector>>(),
        visitor.visit::<AsIs<Flat>>(),
        visitor.visit::<AsIs<Frames>>(),
        visitor.visit::<AsIs<SkewList>>(),
        visitor.visit::<ChainedHash>(),
        visitor.visit::<ImblHash>(),
        visitor.visit::<Rerooting>(),
        visitor.visit::<AsIs<CowVector>>(),
        visitor.visit::<ChainedVector>(),
        visitor.visit::<Tree>(),
        visitor.visit::<AsIs<Contexts>>(),
    ]
}

/// Something to do with each representation. It is a trait because a closure cannot be generic over a type.
pub(crate) trait Visitor {
    type Output;

    fn visit<R: Keyed>(&mut self) -> Self::Output;
}

/// Of the built-in representation with this name.
pub(crate) fn facts(representation: &str) -> Option<Facts> {
    infos().into_iter().find(|info| info.name == representation)?.facts
}

pub(crate) fn infos() -> Vec<Info> {
    struct Describe;

    impl Visitor for Describe {
        type Output = Info;

        fn visit<R: Keyed>(&mut self) -> Info {
            R::INFO
        }
    }

    visit_all(Describe)
}
