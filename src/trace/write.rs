//! A trace as text.

use std::io::{self, Write};

use super::{EnvId, Event, FORMAT_VERSION, HEADER, Trace};
use crate::env::Name;

/// `spellings` has the variables' names in the program, by [`Name`]. They need not be distinct.
pub(super) fn write(trace: &Trace, spellings: &[&str], out: &mut impl Write) -> io::Result<()> {
    let tokens = tokens(spellings);
    writeln!(out, "{HEADER} {FORMAT_VERSION}")?;
    for event in &trace.events {
        let (verb, names): (&str, &[Name]) = match event {
            Event::New(_) => ("new", &[]),
            Event::Copy { .. } => ("copy", &[]),
            Event::Add(_, names) => ("add", &trace.lists[*names]),
            Event::Lookup(_, name) => ("lookup", std::slice::from_ref(name)),
            Event::Capture { free, .. } => ("capture", &trace.lists[*free]),
            Event::Drop(_) => ("drop", &[]),
        };
        out.write_all(verb.as_bytes())?;
        let (made, used) = event.envs();
        made.into_iter().chain(used).try_for_each(|EnvId(id)| write!(out, " {id}"))?;
        names.iter().try_for_each(|name| out.write_all(tokens[name.0 as usize].as_bytes()))?;
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// A distinct word for each name, after a space.
fn tokens(spellings: &[&str]) -> Vec<String> {
    let mut taken = rustc_hash::FxHashSet::default();
    let token = |(i, spelling): (usize, &&str)| {
        let word = spelling.replace(|c: char| c.is_whitespace() || c.is_control() || c == '#', "_");
        if word.is_empty() || !taken.insert(word.clone()) {
            format!(" {word}#{i}")
        } else {
            format!(" {word}")
        }
    };
    spellings.iter().enumerate().map(token).collect()
}
