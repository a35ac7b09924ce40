//! The one list of built-in representations, which the command line, benchmarks, tests and reports read.

use super::representation::{Info, Representation};

/// Generic code to run for a representation.
pub(crate) trait Visitor {
    type Output;

    fn visit<R: Representation>(&mut self) -> Self::Output;
}

/// Visits every representation, in the order of the tables.
pub(crate) fn visit_all<V: Visitor>(visitor: &mut V) -> Vec<V::Output> {
    vec![
        visitor.visit::<super::list::List>(),
        visitor.visit::<super::rpds_hash::RpdsHash>(),
        visitor.visit::<super::im_hash::ImHash>(),
        visitor.visit::<super::mut_hash::MutHash>(),
        visitor.visit::<super::vector::Vector>(),
        visitor.visit::<super::flat::Flat>(),
        visitor.visit::<super::frames::Frames>(),
        visitor.visit::<super::skew_list::SkewList>(),
        visitor.visit::<super::chained_hash::ChainedHash>(),
        visitor.visit::<super::imbl_hash::ImblHash>(),
        visitor.visit::<super::rerooting::Rerooting>(),
    ]
}

/// Visits only the representation called `name`.
pub(crate) fn visit_named<V: Visitor>(name: &str, visitor: &mut V) -> Option<V::Output> {
    struct Named<'a, V>(&'a str, &'a mut V);

    impl<V: Visitor> Visitor for Named<'_, V> {
        type Output = Option<V::Output>;

        fn visit<R: Representation>(&mut self) -> Self::Output {
            (R::INFO.name == self.0).then(|| self.1.visit::<R>())
        }
    }

    visit_all(&mut Named(name, visitor)).into_iter().flatten().next()
}

pub(crate) fn infos() -> Vec<Info> {
    struct Describe;

    impl Visitor for Describe {
        type Output = Info;

        fn visit<R: Representation>(&mut self) -> Info {
            R::INFO
        }
    }

    visit_all(&mut Describe)
}
