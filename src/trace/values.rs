//! The values that a replay binds.

use std::rc::Rc;

use crate::env::{SharedFrames, Slot};
use crate::runtime::Value;

/// How many different values a replay binds. A binder's name chooses among them, so that, as in a program, a
/// variable always holds the same kind of value and neighbours seldom share a reference count.
pub(crate) const POOL: usize = 256;

pub(super) trait Sample: Clone + 'static {
    /// The value at this place of the pool.
    fn sample(place: usize) -> Self;

    /// A value by which a check knows a binding.
    fn numbered(number: u32) -> Self;

    fn number(&self) -> Option<u32>;
}

impl Sample for Value {
    fn sample(_: usize) -> Self {
        Self::NIL
    }

    fn numbered(number: u32) -> Self {
        Self::count(number as usize)
    }

    fn number(&self) -> Option<u32> {
        self.as_fixnum()?.try_into().ok()
    }
}

/// A value as an interpreter with no collector has it. `Code` is what a closure has beside its environment, and
/// sets the size.
pub(super) enum Enum<Code> {
    Number(u32),
    Object(Rc<u64>),
    /// Every strategy is measured in a form whose closures hold one counted pointer, so one type stands for all. The
    /// trace's own closures live as long as the trace says.
    Closure(SharedFrames<Self>, Code),
}

/// A pointer to code, and so many plain words.
pub(super) type Code<const WORDS: usize> = (Rc<u64>, [u64; WORDS]);

pub(super) type Small = Enum<()>;
pub(super) type Medium = Enum<Code<2>>;
pub(super) type Large = Enum<Code<5>>;

impl<Code: Clone> Clone for Enum<Code> {
    /// A real value has too many variants for its clone to be inlined.
    #[inline(never)]
    fn clone(&self) -> Self {
        match self {
            Self::Number(number) => Self::Number(*number),
            Self::Object(object) => Self::Object(object.clone()),
            Self::Closure(env, code) => Self::Closure(env.clone(), code.clone()),
        }
    }
}

impl<Code: Clone + Default + 'static> Sample for Enum<Code> {
    /// A trace does not say what its values are, so each kind is as likely, in no regular order.
    fn sample(place: usize) -> Self {
        match ((place as u64).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) % 3 {
            0 => Self::Number(0),
            1 => Self::Object(Rc::default()),
            _ => {
                let mut env = SharedFrames::EMPTY;
                env.push(Slot(0), 1, |_| Self::Number(0));
                Self::Closure(env, Code::default())
            }
        }
    }

    fn numbered(number: u32) -> Self {
        Self::Number(number)
    }

    fn number(&self) -> Option<u32> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }
}

#[cfg(all(test, target_pointer_width = "64"))]
mod tests {
    use super::*;
    use crate::trace::Size;

    #[test]
    fn enums_have_the_sizes_that_are_reported() {
        assert_eq!(
            [size_of::<Small>(), size_of::<Medium>(), size_of::<Large>()],
            [Size::Small, Size::Medium, Size::Large].map(|size| size as usize)
        );
    }
}
