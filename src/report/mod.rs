//! Tables, plots and pages. Everything here is a pure function of results.

pub(crate) mod pick;
pub(crate) mod text;
