//! From a trace's text to its scripts.

use std::collections::hash_map::Entry;
use std::io::{self, BufRead, Read};

use rustc_hash::{FxHashMap, FxHashSet};

use super::script::Unbound;
use super::{EnvId, Event, FORMAT_VERSION, HEADER, Ids, Input, ListId, Script, Trace};
use crate::env::Name;
use crate::env::strategy::Capture;
use crate::error::{Error, Result};

const MAX_LINE_BYTES: u64 = 16 << 20;

/// Keeps the memory for a trace of any length bounded.
pub(crate) const MAX_OPERATIONS: usize = 20_000_000;

const USAGE: [&str; 6] =
    ["new ID", "copy ID FROM", "add ID NAME…", "lookup ID NAME", "capture ID FROM NAME…", "drop ID"];

pub(crate) struct Loaded {
    /// For each capture policy that the trace can speak of.
    pub scripts: Vec<(Capture, Script)>,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
}

#[derive(Default)]
struct Parser {
    trace: Trace,
    /// For each event, the line that it is on.
    lines: Vec<u32>,
    live: FxHashMap<Box<[u8]>, EnvId>,
    names: FxHashMap<Box<[u8]>, Name>,
    has_header: bool,
    /// The last line, if it has no line end, and so may be cut off.
    unterminated: Option<u32>,
    notes: Vec<String>,
}

/// The cause of a fault in one line.
type Parsed<T> = std::result::Result<T, String>;

pub(crate) fn load(input: Input) -> Result<Loaded> {
    let path = input.path.clone();
    let fault = |line: u32, cause: String| Error::input(format!("{}:{line}: {cause}", path.display()));
    let mut parser = Parser::default();
    let parsed = parser.read(input.into_text());
    parser.release_undropped();
    // An unbound name lies before the line at which parsing stopped, so it comes first.
    let restricting = parser.restricting().map_err(|unbound| {
        let Unbound(position, name) = unbound;
        let spelling =
            parser.names.iter().find(|(_, known)| **known == name).map_or(&[][..], |(spelling, _)| spelling);
        let cause = format!(
            "`{}` is not bound in that environment: it was never added, or was not captured",
            shown(spelling)
        );
        fault(parser.lines[position], cause)
    })?;
    parsed.map_err(|(line, cause)| fault(line, cause))?;
    if !parser.has_header {
        return Err(fault(1, format!("expected the header `{HEADER} {FORMAT_VERSION}`")));
    } else if parser.trace.events.iter().all(|event| matches!(event, Event::New(_) | Event::Drop(_))) {
        return Err(Error::input(format!("{} has no operations to measure", path.display())));
    }
    let Parser { trace, mut notes, .. } = parser;
    if !trace.has_captures() {
        notes.push("The trace has no `capture` lines, so it does not say what closures could leave out. Only the strategies that do not restrict are ranked.".into());
        return Ok(Loaded { scripts: vec![(Capture::Linked, restricting)], notes });
    }
    Ok(Loaded {
        scripts: vec![(Capture::Linked, trace.script(Capture::Linked)), (Capture::Restrict, restricting)],
        notes,
    })
}

fn shown(token: &[u8]) -> String {
    String::from_utf8_lossy(token).chars().take(60).map(|c| if c.is_control() { '?' } else { c }).collect()
}

/// Reads to a LF, a CRLF or a CR, and tells whether one came.
fn read_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> io::Result<bool> {
    line.clear();
    let mut reader = reader.take(MAX_LINE_BYTES);
    loop {
        let buffer = reader.fill_buf()?;
        let (end, available) = (buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r')), buffer.len());
        line.extend_from_slice(&buffer[..end.unwrap_or(available)]);
        let after_return = end.is_some_and(|end| buffer[end] == b'\r');
        reader.consume(end.map_or(available, |end| end + 1));
        if after_return && reader.fill_buf()?.first() == Some(&b'\n') {
            reader.consume(1);
        }
        if end.is_some() || available == 0 {
            return Ok(end.is_some());
        }
    }
}

impl Parser {
    fn read(&mut self, mut reader: impl BufRead) -> std::result::Result<(), (u32, String)> {
        let mut line = Vec::new();
        for number in 1..u32::MAX {
            let complete = match read_line(&mut reader, &mut line) {
                Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                    self.notes.push(format!(
                        "The compressed trace is cut off in line {number}. What comes before is used."
                    ));
                    break;
                }
                result => result.map_err(|cause| (number, format!("cannot read it: {cause}")))?,
            };
            if line.len() as u64 >= MAX_LINE_BYTES {
                return Err((number, "the line is over the limit of 16 MiB".into()));
            } else if self.trace.len() == MAX_OPERATIONS {
                self.notes.push(format!("Only the first {MAX_OPERATIONS} operations are used."));
                break;
            }
            if !complete && self.has_header {
                self.last_line(&line, number);
                break;
            }
            self.line(&line, number).map_err(|cause| (number, cause))?;
            if !complete {
                break;
            }
        }
        Ok(())
    }

    /// A line with no end may be any part of what was meant, so a fault in it is no fault of the trace.
    fn last_line(&mut self, line: &[u8], number: u32) {
        if self.line(line, number).is_err() {
            self.note_cut(number);
        } else if !line.trim_ascii().is_empty() && !self.live.is_empty() {
            self.unterminated = Some(number);
        }
    }

    fn note_cut(&mut self, line: u32) {
        self.notes.push(format!("Line {line} is cut off, and is left out."));
    }

    /// The script for restricting closures, which is the strictest about what is bound.
    fn restricting(&mut self) -> std::result::Result<Script, Unbound> {
        match (self.trace.try_script(Capture::Restrict), self.unterminated) {
            (Err(Unbound(position, _)), Some(line)) if line == self.lines[position] => {
                self.note_cut(line);
                self.trace.events.truncate(position);
                self.trace.try_script(Capture::Restrict)
            }
            (result, Some(line)) => {
                self.notes.push(format!("Line {line} has no line end, so the trace may be cut off there."));
                result
            }
            (result, None) => result,
        }
    }

    fn line(&mut self, line: &[u8], number: u32) -> Parsed<()> {
        let words: smallvec::SmallVec<[&[u8]; 8]> =
            line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
        let event = match words[..] {
            [] | [[b'#', ..], ..] => return Ok(()),
            _ if !self.has_header => return self.header(&words),
            [b"new", to] => Event::New(self.create(to)?),
            [b"copy", to, from] => Event::Copy { from: self.env(from)?, to: self.create(to)? },
            [b"add", env] => return self.env(env).map(drop),
            [b"add", env, ref names @ ..] => Event::Add(self.env(env)?, self.list(names, false)),
            [b"lookup", env, name] => Event::Lookup(self.env(env)?, self.name(name)),
            [b"capture", to, from, ref names @ ..] => {
                Event::Capture { from: self.env(from)?, to: self.create(to)?, free: self.list(names, true) }
            }
            [b"drop", env] => {
                let id = self.env(env)?;
                self.live.remove(env);
                self.trace.ids.release(id);
                Event::Drop(id)
            }
            [verb, ..] => {
                return Err(
                    match USAGE.iter().find(|usage| usage.split(' ').next() == str::from_utf8(verb).ok()) {
                        Some(usage) => format!("wrong number of fields: expected `{usage}`"),
                        None => format!(
                            "unknown operation `{}`: expected one of {}",
                            shown(verb),
                            USAGE.join(", ")
                        ),
                    },
                );
            }
        };
        self.trace.events.push(event);
        self.lines.push(number);
        Ok(())
    }

    fn header(&mut self, words: &[&[u8]]) -> Parsed<()> {
        match words {
            [header, version] if *header == HEADER.as_bytes() => {
                self.has_header = *version == FORMAT_VERSION.to_string().as_bytes();
                let cause = || {
                    format!(
                        "trace format {} is unknown: this envbench reads format {FORMAT_VERSION}",
                        shown(version)
                    )
                };
                self.has_header.then_some(()).ok_or_else(cause)
            }
            _ => Err(format!("expected the header `{HEADER} {FORMAT_VERSION}`")),
        }
    }

    fn env(&self, id: &[u8]) -> Parsed<EnvId> {
        self.live
            .get(id)
            .copied()
            .ok_or_else(|| format!("environment `{}` was never made, or has been dropped", shown(id)))
    }

    fn create(&mut self, id: &[u8]) -> Parsed<EnvId> {
        match self.live.entry(id.into()) {
            Entry::Vacant(entry) => Ok(*entry.insert(self.trace.ids.take())),
            Entry::Occupied(_) => {
                Err(format!("environment `{}` is still in use: drop it before its id is reused", shown(id)))
            }
        }
    }

    fn name(&mut self, name: &[u8]) -> Name {
        let next = Name(self.names.len() as u32);
        self.names.get(name).copied().unwrap_or_else(|| *self.names.entry(name.into()).or_insert(next))
    }

    fn list(&mut self, names: &[&[u8]], distinct: bool) -> ListId {
        let mut list: Vec<Name> = names.iter().map(|name| self.name(name)).collect();
        if distinct && list.len() > 1 {
            let mut seen = FxHashSet::default();
            list.retain(|name| seen.insert(*name));
        }
        self.trace.lists.intern(&list)
    }

    /// A few environments that are never dropped stay to the end. If most are, the interpreter does not report
    /// drops, and keeping them all would measure a leak that it does not have.
    fn release_undropped(&mut self) {
        let undropped: Vec<EnvId> = std::mem::take(&mut self.live).into_values().collect();
        let made = self.trace.events.iter().filter(|event| event.envs().0.is_some()).count();
        let early = undropped.len() * 2 > made;
        if !undropped.is_empty() {
            let treatment =
                if early { "each is dropped after its last use" } else { "they are kept to the end" };
            self.notes.push(format!(
                "{} of the trace's {made} environments are never dropped: {treatment}.",
                undropped.len()
            ));
        }
        if early {
            self.drop_after_last_use(&undropped);
        }
    }

    fn drop_after_last_use(&mut self, undropped: &[EnvId]) {
        let mut waiting = vec![false; self.trace.ids.count as usize];
        undropped.iter().for_each(|env| waiting[env.index()] = true);
        let (mut events, mut lines) = (Vec::with_capacity(self.trace.len() + undropped.len()), Vec::new());
        for (event, line) in std::mem::take(&mut self.trace.events).into_iter().zip(&self.lines).rev() {
            let (made, used) = event.envs();
            events.extend(
                made.into_iter()
                    .chain(used)
                    .filter(|env| std::mem::take(&mut waiting[env.index()]))
                    .map(Event::Drop),
            );
            events.push(event);
            lines.resize(events.len(), *line);
        }
        events.reverse();
        lines.reverse();
        // Ids can be reused now.
        let (mut ids, mut renamed) = (Ids::default(), vec![EnvId(0); waiting.len()]);
        for event in &mut events {
            let (made, used) = event.envs_mut();
            used.into_iter().for_each(|env| *env = renamed[env.index()]);
            if let Some(env) = made {
                renamed[env.index()] = ids.take();
                *env = renamed[env.index()];
            }
            if let Event::Drop(env) = event {
                ids.release(*env);
            }
        }
        (self.trace.events, self.trace.ids, self.lines) = (events, ids, lines);
    }
}
