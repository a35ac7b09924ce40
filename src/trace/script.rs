//! A trace under one capture policy: the exact calls, with their slots worked out.

use serde::{Deserialize, Serialize};

use super::event::{EnvId, ListId, Lists};
use crate::env::parts::naming::Spellings;
use crate::env::{Slot, Var};
use crate::meter::Counts;

pub(super) const UNBOUND: Slot = Slot(u32::MAX);

#[derive(Clone, Copy, Debug)]
pub(crate) enum Call {
    New(EnvId),
    Copy {
        to: EnvId,
        from: EnvId,
        for_closure: bool,
    },
    /// A copy that is added to at once.
    Extended {
        to: EnvId,
        from: EnvId,
        frame: ListId,
    },
    Add(EnvId, ListId),
    Lookup(EnvId, Var),
    /// A lookup that finds nothing in the environment. The slot is that among the globals, or [`UNBOUND`].
    Outer(EnvId, Var),
    /// Comes before a closure's environment is used for anything but a call.
    Open(EnvId),
    Restrict {
        to: EnvId,
        from: EnvId,
        keep: ListId,
    },
    Drop(EnvId),
}

impl Call {
    /// The environment that it makes or changes, and the one whose bindings it uses.
    pub(crate) fn envs(self) -> (Option<EnvId>, Option<EnvId>) {
        match self {
            Self::New(to) => (Some(to), None),
            Self::Copy { to, from, .. }
            | Self::Extended { to, from, .. }
            | Self::Restrict { to, from, .. } => (Some(to), Some(from)),
            Self::Add(env, _) => (Some(env), Some(env)),
            Self::Lookup(env, _) | Self::Outer(env, _) => (None, Some(env)),
            Self::Open(_) | Self::Drop(_) => (None, None),
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Script {
    pub calls: Vec<Call>,
    pub lists: Lists<Var>,
    /// One more than the highest id.
    pub envs: usize,
    /// Of the bindings that the lookups must find, numbered in the order in which they are made.
    pub(super) checksum: Checksum,
    /// The table beside the environments.
    pub globals: Vec<Var>,
    /// For each of `lists`, the slots that closures reach through linked frames. Unknown in a script made by hand.
    pub(super) captured: Vec<Box<[Slot]>>,
    pub spellings: Spellings,
    pub(super) makes_closures: bool,
    pub counts: Counts,
    pub profile: Profile,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Checksum(u64);

impl Checksum {
    pub(super) fn add(&mut self, binding: u64) {
        self.0 = (self.0.rotate_left(5) ^ binding.wrapping_add(1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}

/// What a program asks of its environments.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Profile {
    /// Over all operations.
    pub n: Spread,
    /// Over the closures made.
    pub m: Spread,
    /// Over the lookups: how many newer bindings lie before the one found.
    pub depth: Spread,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Spread {
    pub median: u32,
    pub p99: u32,
    pub max: u32,
}

impl Script {
    /// The most values that one call adds.
    pub(crate) fn widest_frame(&self) -> usize {
        self.lists.all.iter().map(|list| list.len()).max().unwrap_or(0)
    }

    /// Which of a frame's slots closures reach through linked frames, if that is known.
    #[inline(always)]
    pub(crate) fn captured(&self, frame: ListId) -> Option<&[Slot]> {
        self.captured.get(frame.0 as usize).map(|slots| &**slots)
    }

    /// Builds an environment of `frames` with id 0, and then restricts it to `captures` if there are any.
    pub(crate) fn building<'v>(frames: impl Iterator<Item = &'v [Var]>, captures: Option<&[Var]>) -> Self {
        let (mut script, env) = (Self { envs: 2, ..Self::default() }, EnvId(captures.is_some().into()));
        script.calls.push(Call::New(env));
        script.calls.extend(frames.map(|frame| Call::Add(env, script.lists.intern(frame))));
        if let Some(vars) = captures {
            script.calls.push(Call::Restrict { to: EnvId(0), from: env, keep: script.lists.intern(vars) });
        }
        script
    }
}
