//! The advice of `pick`: one strategy, what it saves, why, and what would change the answer.

mod answer;
mod causes;
mod decision;
mod savings;
mod standing;

pub(crate) use answer::Advice;
pub(crate) use causes::Retained;
pub(crate) use decision::Decision;
pub use decision::Verdict;
pub(crate) use savings::{Needs, Saving, Spared};
pub(crate) use standing::{Standing, peak};
