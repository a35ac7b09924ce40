//! The ways in which a value can be printed.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Display,
    /// Labels only cycles.
    Write,
    WriteShared,
}
