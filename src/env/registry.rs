//! The one list of built-in representations, which the command line, benchmarks, tests and reports read.

use super::{Info, Representation};

/// Generic code to run for a representation.
pub(crate) trait Visitor {
    type Output;

    fn visit<R: Representation>(&mut self) -> Self::Output;
}

/// Visits every representation, in the order of the tables.
pub(crate) fn visit_all<V: Visitor>(visitor: &mut V) -> Vec<V::Output> {
    vec![
        visitor.visit::<super::List>(),
        visitor.visit::<super::RpdsHash>(),
        visitor.visit::<super::ImHash>(),
        visitor.visit::<super::MutHash>(),
        visitor.visit::<super::Vector>(),
        visitor.visit::<super::Flat>(),
        visitor.visit::<super::Frames>(),
        visitor.visit::<super::SkewList>(),
        visitor.visit::<super::ChainedHash>(),
        visitor.visit::<super::ImblHash>(),
        visitor.visit::<super::Rerooting>(),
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
