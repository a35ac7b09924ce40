//! Traces of environment operations: their format, recording and replay.

mod doubts;
mod event;
mod excerpt;
mod input;
mod live_envs;
mod load;
mod mutable;
mod nesting;
mod parse;
mod recorder;
mod replay;
mod replayer;
mod resolve;
mod room;
mod scope;
mod script;
mod setting;
#[cfg(test)]
mod tests;
mod undropped;
mod values;
mod write;

pub(crate) use event::EnvId;
pub(crate) use excerpt::{Excerpt, Written};
pub(crate) use input::Input;
pub(crate) use live_envs::Closed;
pub(crate) use load::{Loaded, load};
pub(crate) use nesting::{Nesting, Node, NodeId, Operation, TOP};
pub(crate) use parse::MAX_OPERATIONS;
pub(crate) use recorder::{Recorder, record};
pub(crate) use replay::{Allowance, Unfinished, snapshots};
pub(crate) use replayer::{OwnValues, Replay, Replayer};
pub(crate) use room::Room;
pub(crate) use script::{Call, Script, Spread};
pub(crate) use setting::{Form, Setting, Size, Values};
pub(crate) use values::POOL;
pub(crate) use write::write;
