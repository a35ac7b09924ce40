//! Values, the heap and the standard procedures. Nothing here depends on the representation of environments.

mod arguments;
mod console;
mod equal;
mod error_object;
mod fault;
pub(crate) mod heap;
mod need;
mod number;
mod plain;
mod port;
mod primitives;
mod printer;
mod quote;
mod rational;
mod state;
mod style;
mod value;

pub(crate) use console::Console;
pub(crate) use equal::eqv;
pub(crate) use fault::{Fault, FaultKind, error};
pub(crate) use heap::Heap;
pub(crate) use need::Demand;
pub(crate) use primitives::{Arity, Body, Function, Primitive, PrimitiveId};
pub(crate) use state::Runtime;
pub(crate) use style::Style;
pub(crate) use value::{Pattern, Tag, Value};

use self::fault::Outcome;
use crate::syntax::Library;

/// The prelude's `(raise obj)`, which the machine calls with the error object of a primitive's [`Fault`].
pub(crate) const RAISE: &str = "raise";

/// The prelude's `(%rewind winders k value)`, which the machine calls instead of entering a continuation `k` whose
/// winders are not the current ones. It runs the thunks between the two, then calls `(k value)`.
pub(crate) const REWIND: &str = "%rewind";

pub(crate) const LIBRARY: Library = Library {
    is_primitive: |name| PrimitiveId::named(name).is_some(),
    primitives: primitives::names,
    prelude: &[
        ("<control>", include_str!("prelude/control.scm")),
        ("<sequences>", include_str!("prelude/sequences.scm")),
        ("<ports>", include_str!("prelude/ports.scm")),
    ],
    extensions: &[
        ("srfi 1", include_str!("extensions/srfi-1.scm")),
        ("srfi 8", include_str!("extensions/srfi-8.scm")),
        ("srfi 69", include_str!("extensions/srfi-69.scm")),
        ("srfi 151", include_str!("extensions/srfi-151.scm")),
        ("<course>", include_str!("extensions/course.scm")),
        ("<common>", include_str!("extensions/common.scm")),
    ],
    subset: include_str!("prelude/subset.scm"),
    is_plain: primitives::is_plain,
    roots: &[RAISE, REWIND],
};
