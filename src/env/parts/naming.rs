//! Names as a first interpreter has them: strings, and the standard library's hasher.

use std::cell::RefCell;
use std::hash::{BuildHasherDefault, DefaultHasher};
use std::mem::ManuallyDrop;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::key::Key;
use crate::env::Name;

/// SipHash-1-3, as in `std::collections::HashMap`, but with fixed keys so that runs repeat.
pub(crate) type Sip = BuildHasherDefault<DefaultHasher>;

/// How names are held.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Keys {
    /// Small integers from a symbol table
    #[default]
    Interned,
    /// Owned strings, cloned at each binding and compared by content
    String,
}

/// How names are hashed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Hasher {
    /// A multiplicative hash, such as FxHash or FNV
    #[default]
    Fast,
    /// SipHash, the default of Rust's HashMap
    Sip,
}

/// A choice of keys and hasher. The default is that of the public types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Naming {
    pub keys: Keys,
    pub hasher: Hasher,
}

/// The text of each [`Name`], which stands for the strings in an interpreter's syntax tree.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spellings(Rc<[Box<str>]>);

thread_local! {
    /// `ManuallyDrop`, because a thread-local with a destructor is slower to reach, and every lookup of a string
    /// reaches this one. [`Installed`] empties it instead.
    static INSTALLED: RefCell<ManuallyDrop<Option<Spellings>>> = const { RefCell::new(ManuallyDrop::new(None)) };
}

impl Spellings {
    /// From distinct texts, in the order of their names.
    pub(crate) fn new(texts: impl IntoIterator<Item = impl Into<Box<str>>>) -> Self {
        Self(texts.into_iter().map(Into::into).collect())
    }

    pub(crate) fn get(&self, name: Name) -> &str {
        &self.0[name.0 as usize]
    }

    /// Makes them the spellings of this thread's string keys, until the result is dropped.
    #[must_use]
    pub(crate) fn install(&self) -> Installed {
        Installed(INSTALLED.with_borrow_mut(|installed| installed.replace(self.clone())))
    }
}

/// Puts back the earlier spellings when it is dropped.
pub(crate) struct Installed(Option<Spellings>);

impl Drop for Installed {
    fn drop(&mut self) {
        INSTALLED.with_borrow_mut(|installed| **installed = self.0.take());
    }
}

impl Key for String {
    type Probe = str;

    #[inline(always)]
    fn of(name: Name) -> Self {
        Self::find(name, str::to_owned)
    }

    #[inline(always)]
    fn find<T>(name: Name, search: impl FnOnce(&str) -> T) -> T {
        INSTALLED.with_borrow(|installed| {
            let text = installed.as_ref().and_then(|spellings| spellings.0.get(name.0 as usize));
            search(text.expect("the spelling of each name is installed"))
        })
    }
}
