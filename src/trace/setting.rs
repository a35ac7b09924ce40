//! What a trace leaves unsaid about its interpreter, and a replay must be told.

use serde::{Deserialize, Serialize};

use crate::env::parts::naming::Naming;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Setting {
    pub values: Values,
    pub naming: Naming,
}

/// What the replayed environments hold.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Values {
    /// Words that are simply copied, as under a tracing collector.
    #[default]
    Word,
    /// Reference-counted pointers.
    Rc,
    /// Enums of numbers, reference-counted objects, and closures that hold their environments.
    Enum(Size),
    /// Those of a caller of the library, with their size in bytes.
    Own(usize),
}

/// There are few, since each compiles every replay again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Small = 16,
    Medium = 40,
    Large = 64,
}

impl Size {
    pub(crate) fn nearest(bytes: usize) -> Self {
        match bytes {
            ..28 => Self::Small,
            28..52 => Self::Medium,
            _ => Self::Large,
        }
    }
}

impl Values {
    /// The size of a value, if closures lie inside values.
    pub(crate) fn enum_bytes(self) -> Option<usize> {
        match self {
            Self::Word | Self::Rc => None,
            Self::Enum(size) => Some(size as usize),
            Self::Own(bytes) => (bytes > size_of::<usize>()).then_some(bytes),
        }
    }
}

impl Setting {
    /// The nearest that is compiled. With strings or SipHash, all reference-counted values are of one size.
    pub(crate) fn compiled(self) -> Self {
        match self.values {
            Values::Rc | Values::Enum(_) if self.naming != Naming::default() => {
                Self { values: Values::Enum(Size::Medium), ..self }
            }
            _ => self,
        }
    }
}

/// How an interpreter holds its environments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Form {
    /// As they are, in closures too.
    #[default]
    Direct,
    /// The running one as it is, and a closure's in the form that [`Env::close`](crate::Env::close) gives.
    Packed,
    /// The running one as it is, and a closure's behind an `Rc`.
    ClosuresCounted,
    /// Each behind an `Rc`.
    Counted,
}
