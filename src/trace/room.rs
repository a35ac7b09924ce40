//! The captured values that a packed closure holds in itself, kept as the measured machine keeps them.

use crate::cek::{LARGE, SMALL, room_needed};
use crate::env::{Env, SharedFrames, Var};

#[derive(Clone)]
pub(crate) struct Room<V> {
    places: [Option<V>; LARGE],
    pub(super) used: usize,
}

impl<V: Clone> Room<V> {
    pub(crate) const VACANT: Self = Self { places: [const { None }; LARGE], used: 0 };

    /// Packs `env` into this room, and returns the rest of it.
    #[inline(always)]
    pub(crate) fn close<E: Env<V>>(&mut self, env: &E, keep: Option<&[Var]>) -> SharedFrames<V> {
        self.used = room_needed(E::ROOM, keep.map_or(0, <[Var]>::len));
        if E::ROOM < SMALL || self.used == 0 {
            env.close(keep, &mut [])
        } else if self.used <= SMALL {
            self.places[..SMALL].fill(None);
            env.close(keep, &mut self.places[..SMALL])
        } else {
            self.places.fill(None);
            env.close(keep, &mut self.places)
        }
    }

    /// Gives `f` the places. Each size gets its own copy of `f`, as in the machine, because code that knows the length
    /// builds an environment in its final place, and other code builds it aside and copies it.
    #[inline(always)]
    pub(crate) fn with<E: Env<V>>(&self, f: impl FnOnce(&[Option<V>])) {
        if E::ROOM < SMALL || self.used == 0 {
            f(&[]);
        } else if self.used <= SMALL {
            f(&self.places[..SMALL]);
        } else {
            f(&self.places);
        }
    }
}
