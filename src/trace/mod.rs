//! Traces of environment operations: their format, recording and replay.
