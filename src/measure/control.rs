//! The control: two representations compiled a second time, as a copy in another crate would be.
//!
//! One binary is one sample of code layout, however many rounds it runs. The gap between twins shows what that is worth.

use super::contender::{Contender, Entry};
use crate::cek::{self, Runner};
use crate::env::parts::key::{AsIs, Keyed};
use crate::env::{Flat, List, Representation, twins};
use crate::runtime::Value;

/// Each original with its twin. One seldom allocates, and the other does little else.
pub(super) fn twins() -> [[Entry; 2]; 2] {
    [pair::<AsIs<Flat>, twins::flat::Flat>(), pair::<List, twins::list::List>()]
}

/// Of a twin only the timed machine is compiled.
fn pair<R: Keyed, Twin: Representation>() -> [Entry; 2] {
    let original = Contender::of::<R>();
    let runner = Runner { run: cek::run::<Twin::Env<Value>>, ..original.runner };
    [original, Contender { runner, ..original }].map(Contender::first_entry)
}
