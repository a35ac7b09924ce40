//! From a trace's text to its events.

use std::collections::hash_map::Entry;
use std::io::{self, BufRead, Read};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::event::{EnvId, Event, HEADER, ListId, SIGNATURE, Trace};
use crate::env::Name;
use crate::text;

const MAX_LINE_BYTES: u64 = 16 << 20;

/// Keeps the memory for a trace of any length bounded.
pub(crate) const MAX_OPERATIONS: usize = 20_000_000;

const USAGE: [&str; 8] = [
    "new ID",
    "copy ID FROM",
    "add ID NAME…",
    "lookup ID NAME",
    "capture ID FROM NAME…",
    "drop ID",
    "scope ID PARENT",
    "assign ID NAME",
];

pub(super) const NO_HEADER: &str = "expected the header `envtrace 1`, `envtrace 2` or `envtrace 3`";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    One,
    /// Has mutable scopes, and lookups that fail.
    Two,
    /// Has assignments too.
    Three,
}

#[derive(Default)]
pub(super) struct Parser {
    pub trace: Trace,
    /// For each event, the line that it is on.
    pub lines: Vec<u32>,
    pub live: FxHashMap<Box<[u8]>, EnvId>,
    names: FxHashMap<Box<[u8]>, Name>,
    /// Known once the header is read.
    pub format: Option<Format>,
    /// The last line, if it has no line end, and so may be cut off.
    pub unterminated: Option<u32>,
    pub is_recording: bool,
    pub repeats_a_capture: bool,
    pub notes: Vec<String>,
    /// Whether to read on past the limit, to count the operations there. An endless stream would never end.
    pub counts_the_rest: bool,
    /// If the limit was reached, how many operations were seen beyond it.
    pub unread: Option<u64>,
}

/// The cause of a fault in one line.
type Parsed<T> = Result<T, String>;

pub(super) fn shown(token: &[u8]) -> String {
    text::shorten(&text::clean(&String::from_utf8_lossy(&token[..token.len().min(1024)])), 60)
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

fn is_operation(line: &[u8]) -> bool {
    line.trim_ascii_start().first().is_some_and(|first| *first != b'#')
}

/// Up to the end, or to where the text is cut off.
fn operations_in(mut reader: impl BufRead) -> u64 {
    let (mut line, mut count) = (Vec::new(), 0);
    while read_line(&mut reader, &mut line).unwrap_or(false) {
        count += u64::from(is_operation(&line));
    }
    count
}

impl Parser {
    pub(super) fn read(&mut self, mut reader: impl BufRead) -> Result<(), (u32, String)> {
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
                self.unread = Some(
                    u64::from(is_operation(&line))
                        + if self.counts_the_rest { operations_in(reader) } else { 0 },
                );
                break;
            }
            if !complete && self.format.is_some() {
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

    pub(super) fn note_cut(&mut self, line: u32) {
        self.notes.push(format!("Line {line} is cut off, and is left out."));
    }

    fn line(&mut self, line: &[u8], number: u32) -> Parsed<()> {
        let words: smallvec::SmallVec<[&[u8]; 8]> =
            line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).collect();
        let event = match words[..] {
            [] | [[b'#', ..], ..] => {
                self.is_recording |= line == SIGNATURE.as_bytes();
                return Ok(());
            }
            _ if self.format.is_none() => return self.header(&words),
            [b"scope", ..] if self.format == Some(Format::One) => {
                return Err(format!(
                    "unknown operation `scope` in format 1: start the trace with `{HEADER} 2`"
                ));
            }
            [b"assign", ..] if self.format != Some(Format::Three) => {
                return Err(format!(
                    "`assign` is an operation of format 3: start the trace with `{HEADER} 3`"
                ));
            }
            [b"assign", env, name] => Event::Assign(self.env(env)?, self.name(name)),
            [b"scope", to, from] => Event::Scope { from: self.env(from)?, to: self.create(to)? },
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
        self.format = Some(match words {
            [header, version] if *header == HEADER.as_bytes() => match *version {
                b"1" => Format::One,
                b"2" => Format::Two,
                b"3" => Format::Three,
                _ => {
                    return Err(format!(
                        "trace format {} is unknown: this envbench reads formats 1 to 3",
                        shown(version)
                    ));
                }
            },
            _ if words.concat().contains(&0) => return Err(format!("{NO_HEADER}: save the file as UTF-8")),
            _ => return Err(NO_HEADER.into()),
        });
        Ok(())
    }

    /// By [`Name`].
    pub(super) fn spellings(&self) -> Rc<[Box<str>]> {
        let mut spellings = vec![Box::<str>::default(); self.names.len()];
        for (bytes, name) in &self.names {
            // Two names that are not UTF-8 must stay apart.
            let odd = |_| format!("{}\u{1}{}", String::from_utf8_lossy(bytes), name.0).into();
            spellings[name.0 as usize] = str::from_utf8(bytes).map_or_else(odd, Box::from);
        }
        spellings.into()
    }

    fn env(&self, id: &[u8]) -> Parsed<EnvId> {
        self.live
            .get(id)
            .copied()
            .ok_or_else(|| format!("environment `{}` was never made, or has been dropped: print its `drop` only after its last use", shown(id)))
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
            self.repeats_a_capture |= list.len() < names.len();
        }
        self.trace.lists.intern(&list)
    }
}
