//! What can be concluded from results. Everything here is a pure function of them.
