//! The one list of built-in representations, which the command line, benchmarks, tests and reports read.

use super::key::{Key, Keyed, Rekeyed};
use super::naming::{Hasher, Keys, Naming, Search, Sip};
use super::representation::{Info, Representation};
use super::var::Name;

/// Generic code to run for a representation.
pub(crate) trait Visitor {
    type Output;

    fn visit<R: Representation>(&mut self) -> Self::Output;
}

/// What to do with a representation, by how it finds a variable.
trait Roll {
    type Output;

    fn by_slot<R: Representation>(&mut self) -> Self::Output;
    fn comparing<R: Keyed>(&mut self) -> Self::Output;
    fn hashing<R: Keyed>(&mut self) -> Self::Output;
}

/// Every representation, in the order of the tables.
fn call<C: Roll>(mut roll: C) -> Vec<C::Output> {
    vec![
        roll.comparing::<super::list::List>(),
        roll.hashing::<super::rpds_hash::RpdsHash>(),
        roll.hashing::<super::im_hash::ImHash>(),
        roll.hashing::<super::mut_hash::MutHash>(),
        roll.by_slot::<super::vector::Vector>(),
        roll.by_slot::<super::flat::Flat>(),
        roll.by_slot::<super::frames::Frames>(),
        roll.by_slot::<super::skew_list::SkewList>(),
        roll.hashing::<super::chained_hash::ChainedHash>(),
        roll.hashing::<super::imbl_hash::ImblHash>(),
        roll.hashing::<super::rerooting::Rerooting>(),
        roll.by_slot::<super::cow_vector::CowVector>(),
        roll.comparing::<super::chained_vector::ChainedVector>(),
        roll.comparing::<super::tree::Tree>(),
        roll.by_slot::<super::contexts::Contexts>(),
    ]
}

/// Visits the public types, and tells how each searches.
struct Plain<'a, V>(&'a mut V);

impl<V: Visitor> Roll for Plain<'_, V> {
    type Output = (Search, V::Output);

    fn by_slot<R: Representation>(&mut self) -> Self::Output {
        (Search::BySlot, self.0.visit::<R>())
    }

    fn comparing<R: Keyed>(&mut self) -> Self::Output {
        (Search::Comparing, self.0.visit::<R>())
    }

    fn hashing<R: Keyed>(&mut self) -> Self::Output {
        (Search::Hashing, self.0.visit::<R>())
    }
}

/// Compiles the visitor only for the namings that make a difference.
struct Under<'a, V>(Naming, &'a mut V);

impl<V: Visitor> Roll for Under<'_, V> {
    type Output = V::Output;

    fn by_slot<R: Representation>(&mut self) -> V::Output {
        self.1.visit::<R>()
    }

    fn comparing<R: Keyed>(&mut self) -> V::Output {
        match self.0.keys {
            Keys::Interned => self.1.visit::<R>(),
            Keys::String => self.1.visit::<Rekeyed<R, String, <String as Key>::Fast>>(),
        }
    }

    fn hashing<R: Keyed>(&mut self) -> V::Output {
        match (self.0.keys, self.0.hasher) {
            (_, Hasher::Fast) => self.comparing::<R>(),
            (Keys::Interned, Hasher::Sip) => self.1.visit::<Rekeyed<R, Name, Sip>>(),
            (Keys::String, Hasher::Sip) => self.1.visit::<Rekeyed<R, String, Sip>>(),
        }
    }
}

/// Passes on only the representation of this name.
struct Named<'a, V>(&'a str, &'a mut V);

impl<V: Visitor> Visitor for Named<'_, V> {
    type Output = Option<V::Output>;

    fn visit<R: Representation>(&mut self) -> Self::Output {
        (R::INFO.name == self.0).then(|| self.1.visit::<R>())
    }
}

struct Describe;

impl Visitor for Describe {
    type Output = Info;

    fn visit<R: Representation>(&mut self) -> Info {
        R::INFO
    }
}

/// Visits every representation, in the order of the tables.
pub(crate) fn visit_all<V: Visitor>(visitor: &mut V) -> Vec<V::Output> {
    call(Plain(visitor)).into_iter().map(|(_, output)| output).collect()
}

/// Visits only the representation called `name`.
pub(crate) fn visit_named<V: Visitor>(name: &str, visitor: &mut V) -> Option<V::Output> {
    visit_all(&mut Named(name, visitor)).into_iter().flatten().next()
}

/// Visits every representation as it is under `naming`. String keys need their spellings installed.
pub(crate) fn visit_all_under<V: Visitor>(naming: Naming, visitor: &mut V) -> Vec<V::Output> {
    call(Under(naming, visitor))
}

/// Visits only the representation called `name`, as it is under `naming`.
pub(crate) fn visit_named_under<V: Visitor>(
    name: &str,
    naming: Naming,
    visitor: &mut V,
) -> Option<V::Output> {
    visit_all_under(naming, &mut Named(name, visitor)).into_iter().flatten().next()
}

pub(crate) fn infos() -> Vec<Info> {
    visit_all(&mut Describe)
}

/// How the built-in representation called `name` finds a variable.
#[cfg_attr(not(test), allow(dead_code))]
pub(crate) fn search(name: &str) -> Option<Search> {
    call(Plain(&mut Describe)).into_iter().find(|(_, info)| info.name == name).map(|(search, _)| search)
}
