//! A representation's compiled code, behind function pointers, so that the rest of the harness is not generic.

use std::marker::PhantomData;

use super::batch::{self, Bench, Snapshot};
use crate::cek::Runner;
use crate::env::parts::key::{AsIs, Interned, Keyed};
use crate::env::parts::naming::{Hasher, Keys, Naming, Sip};
use crate::env::strategy::Strategy;
use crate::env::{ChainedHash, Info, Representation, ResolvedHash, laws, registry};
use crate::error::{Error, Result};
use crate::runtime::Value;
use crate::trace::{Replayer, Script};

#[derive(Clone, Copy)]
pub(crate) struct Contender {
    pub info: Info,
    /// Only one from another crate has this, since the tests check the built-in ones.
    pub(super) check_laws: Option<fn() -> std::result::Result<(), laws::Violation>>,
    pub(super) naming: Naming,
    pub(super) runner: Runner,
    pub(crate) replayer: Replayer,
    /// Replays a script as far as the last snapshot.
    pub(super) bench: fn(&Script, &[Snapshot]) -> Box<dyn Bench>,
    /// The size of the environment itself.
    pub(super) handle_bytes: usize,
}

impl Contender {
    pub(crate) fn of<R: Keyed>() -> Self {
        Self {
            info: R::INFO,
            check_laws: None,
            naming: Naming::default(),
            runner: Runner::of::<R::Env<Value>>(),
            replayer: Replayer::of::<R>(),
            bench: batch::prepare::<Interned<R, Value>>,
            handle_bytes: size_of::<R::Env<Value>>(),
        }
    }

    /// A representation from another crate.
    pub(crate) fn outsider<R: Representation>() -> Self {
        Self { check_laws: Some(laws::check::<R>), ..Self::of::<AsIs<R>>() }
    }

    pub(crate) fn is_outside(&self) -> bool {
        self.check_laws.is_some()
    }

    pub(crate) fn builtin() -> Vec<Self> {
        struct Erase;

        impl registry::Visitor for Erase {
            type Output = Contender;

            fn visit<R: Keyed>(&mut self) -> Contender {
                Contender::of::<R>()
            }
        }

        registry::visit_all(Erase)
    }

    /// `R`, replayed with a caller's own values.
    pub(crate) fn holding<R: Representation, V: Clone + 'static>() -> Self {
        Self { replayer: Replayer::with_values::<AsIs<R>, V>(), ..Self::outsider::<R>() }
    }

    /// The entries of the built-in ones, `resolved-hash` and `own`, all replayed with a caller's own values.
    pub(crate) fn entries_holding<V: Clone + 'static>(own: &[Self]) -> Result<Vec<Entry>> {
        struct Hold<V>(PhantomData<V>);

        impl<V: Clone + 'static> registry::Visitor for Hold<V> {
            type Output = Replayer;

            fn visit<R: Keyed>(&mut self) -> Replayer {
                Replayer::with_values::<R, V>()
            }
        }

        let pairs = Self::builtin().into_iter().zip(registry::visit_all(Hold::<V>(PhantomData)));
        let builtin = pairs.map(|(contender, replayer)| Self { replayer, ..contender }).collect();
        let resolved = Entry::resolved_hash(Replayer::with_values::<ResolvedHash, V>());
        Ok(Self::entries_of(builtin, own)?.into_iter().chain([resolved]).collect())
    }

    /// The entries of `all`, then those of `own`.
    pub(crate) fn entries_of(mut all: Vec<Self>, own: &[Self]) -> Result<Vec<Entry>> {
        for contender in own {
            let name = contender.info.name;
            if name.is_empty() || name.contains('+') || all.iter().any(|other| other.info.name == name) {
                return Err(Error::usage(format!(
                    "the representation `{name}` needs a name of its own, with no `+` in it"
                )));
            }
            all.push(*contender);
        }
        let mut checks = own.iter().filter_map(|contender| contender.check_laws);
        checks.try_for_each(|check| check()).map_err(|violation| Error::input(violation.to_string()))?;
        Ok(all.into_iter().flat_map(Self::entries).collect())
    }

    /// The strategy that does not restrict, if there is one.
    pub(crate) fn first_entry(self) -> Entry {
        self.entries().next().expect("every representation has a strategy")
    }

    /// `chained-hash` as a first interpreter has it.
    pub(super) fn with_string_keys() -> Self {
        let runner = Runner::of::<<ChainedHash as Keyed>::With<Value, String, Sip>>();
        Self {
            runner,
            naming: Naming { keys: Keys::String, hasher: Hasher::Sip },
            ..Self::of::<ChainedHash>()
        }
    }

    pub(super) fn entries(self) -> impl Iterator<Item = Entry> {
        Strategy::of(self.info).map(move |strategy| Entry { strategy, contender: self })
    }
}

/// A strategy with its code.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub strategy: Strategy,
    pub contender: Contender,
}

impl Entry {
    /// It is only ever a starting point, and can only be replayed.
    pub(crate) fn resolved_hash(replayer: Replayer) -> Self {
        Contender { info: ResolvedHash::INFO, replayer, ..Contender::of::<ChainedHash>() }.first_entry()
    }

    pub(crate) fn builtin() -> Vec<Self> {
        Contender::builtin().into_iter().flat_map(Contender::entries).collect()
    }

    /// Each once, since the entries of a representation are neighbours.
    pub(super) fn contenders(entries: &[Self]) -> impl Iterator<Item = Contender> {
        entries.chunk_by(|a, b| a.contender.info.name == b.contender.info.name).map(|same| same[0].contender)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outsider_needs_a_name_of_its_own() {
        let list = Contender::outsider::<crate::env::List>();
        let beside = |names: &[&'static str]| {
            let named = |name: &&'static str| Contender { info: Info { name, ..list.info }, ..list };
            Contender::entries_of(Contender::builtin(), &Vec::from_iter(names.iter().map(named))).is_ok()
        };
        assert!(beside(&["mine"]) && !beside(&["mine", "mine"]) && !beside(&["a+b"]));
        assert!(registry::infos().iter().all(|info| !beside(&[info.name])));
    }
}
