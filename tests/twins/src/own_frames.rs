//! `frames` uses private methods of the shared frames, so it gets a copy of those too.
#![allow(dead_code)]

#[path = "../../../src/env/frames.rs"]
pub mod frames;
#[path = "../../../src/env/shared_frames.rs"]
mod shared_frames;

use crate::env::{interface, interface as tracer, representation, var};
