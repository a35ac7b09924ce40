//! The advice of `pick`: one strategy, what it saves, why, and what would change the answer.

mod answer;
mod causes;
mod plan;
mod savings;
mod standing;

pub(crate) use answer::{Advice, settings};
pub(crate) use causes::Retained;
pub(crate) use plan::{LEAST_GAIN, Plan};
pub(crate) use savings::{Needs, Saving, Spared, Verdict};
pub(crate) use standing::{Standing, peak};
