//! The recommendation of a strategy.
