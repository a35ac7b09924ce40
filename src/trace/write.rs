//! A trace as text.

use std::io::{self, Write};

use super::event::{EnvId, Event, HEADER, SIGNATURE, Trace};
use crate::env::Name;

/// Writes a recording that has been [spelled](Trace::spell), in format 1.
pub(crate) fn write(trace: &Trace, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{HEADER} 1\n{SIGNATURE}")?;
    for event in &trace.events {
        let (verb, names): (&str, &[Name]) = match event {
            Event::New(_) => ("new", &[]),
            Event::Scope { .. } | Event::Copy { .. } => ("copy", &[]),
            Event::Add(_, names) => ("add", &trace.lists[*names]),
            Event::Lookup(_, name) | Event::Assign(_, name) => ("lookup", std::slice::from_ref(name)),
            Event::Capture { free, .. } => ("capture", &trace.lists[*free]),
            Event::Drop(_) => ("drop", &[]),
        };
        out.write_all(verb.as_bytes())?;
        let (made, used) = event.envs();
        made.into_iter().chain(used).try_for_each(|EnvId(id)| write!(out, " {id}"))?;
        names.iter().try_for_each(|name| write!(out, " {}", trace.spellings[name.0 as usize]))?;
        out.write_all(b"\n")?;
    }
    Ok(())
}
