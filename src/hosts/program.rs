//! A trace as the calls of one design, and the files in which a replayer is given it.
//!
//! A replayer's arguments are `REGISTERS SITES STEPS [ANSWERS]`. Before those, Python and Node get the file to load
//! and its convention, `names` or `resolved`. They move to the folder `ENVBENCH_SCRATCH` before they load it.
//!
//! - `REGISTERS` is how many environments are held at once. At the start of a pass all hold one empty environment.
//! - `SITES` is UTF-8 text with a line for each [`Site`]: its kind, its numbers and its names. Tabs separate those
//!   three fields, and spaces the items in a field.
//! - `STEPS` has three little-endian 32-bit integers for each [`Step`].
//!
//! With `ANSWERS`, the replayer makes one pass in which it binds the numbers from 1 up, one for each name of each step
//! that binds. It writes an integer for each step to that file: the number found, or 0 for anything else. If a step
//! fails, the file has the answers before it.
//!
//! Otherwise it reads a number from each line of its input, and makes that many passes. Its reply is a line with
//! `envbench-time`, the nanoseconds of CPU time that they took, with the collector's, and if it can tell, the bytes
//! that they allocated.

use smallvec::SmallVec;

use crate::env::Name;
use crate::env::parts::naming::Spellings;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Get,
    Enter,
    Define,
    Close,
    Assign,
    Extend,
    /// For timing the replayer's own loop.
    Nothing,
    /// No step has it. It makes the next `Scope`, whose names are these. The numbers are its parent, whether it is a
    /// function, and how many of the names are parameters.
    Scope,
}

/// What a syntax tree would hold for an operation. A program has few, however long it runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Site {
    pub kind: Kind,
    /// The `Scope` that it is in, or that it enters or closes over.
    pub numbers: SmallVec<[u32; 4]>,
    pub names: SmallVec<[Name; 4]>,
}

/// A place in the replayer for one environment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Register(pub u32);

/// What a replayer binds in a check: each binding in turn gets the next number from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Answer(pub i32);

impl Answer {
    pub(super) const NOTHING: Self = Self(0);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    /// An index into the sites.
    pub site: u32,
    pub to: Register,
    pub from: Register,
    pub expected: Answer,
}

pub(super) struct Program {
    pub sites: Vec<Site>,
    pub steps: Vec<Step>,
    pub registers: u32,
    pub spellings: Spellings,
}

impl Program {
    /// With `Some`, every site has that kind instead of its own.
    pub(super) fn sites_file(&self, kind: Option<Kind>) -> String {
        let line = |site: &Site| {
            let numbers: Vec<_> = site.numbers.iter().map(u32::to_string).collect();
            let names: Vec<_> = site.names.iter().map(|name| self.spellings.get(*name)).collect();
            format!("{}\t{}\t{}\n", kind.unwrap_or(site.kind) as u8, numbers.join(" "), names.join(" "))
        };
        self.sites.iter().map(line).collect()
    }

    pub(super) fn steps_file(&self) -> Vec<u8> {
        self.steps
            .iter()
            .flat_map(|step| [step.site, step.to.0, step.from.0])
            .flat_map(u32::to_le_bytes)
            .collect()
    }

    /// Describes the first wrong answer in a replayer's file of answers.
    pub(super) fn first_mistake(&self, answers: &[u8]) -> Option<String> {
        let answers = answers.as_chunks().0.iter().map(|bytes| Answer(i32::from_le_bytes(*bytes)));
        let mut pairs = answers.zip(&self.steps).enumerate();
        let (position, (found, step)) = pairs.find(|(_, (found, step))| *found != step.expected)?;
        Some(format!(
            "{} returned {}, but should return {}",
            self.operation(position),
            self.value(found),
            self.value(step.expected)
        ))
    }

    /// Describes the step that has no answer in that file, if there is one.
    pub(super) fn first_unanswered(&self, answers: &[u8]) -> Option<String> {
        let position = answers.len() / size_of::<i32>();
        (position < self.steps.len()).then(|| self.operation(position))
    }

    fn operation(&self, position: usize) -> String {
        let site = &self.sites[self.steps[position].site as usize];
        let verb = match site.kind {
            Kind::Get => "get",
            Kind::Enter => "enter",
            Kind::Close => "close",
            Kind::Assign => "assign",
            Kind::Extend => "extend",
            Kind::Define | Kind::Nothing | Kind::Scope => "define",
        };
        let mut names: Vec<_> =
            site.names.iter().map(|name| format!("{:?}", self.spellings.get(*name))).collect();
        if names.len() > 8 {
            names.splice(8.., ["…".into()]);
        }
        format!("{verb}({}) at operation {}", names.join(", "), position + 1)
    }

    /// Says where the value was bound.
    fn value(&self, answer: Answer) -> String {
        let sites = self.steps.iter().map(|step| &self.sites[step.site as usize]).enumerate();
        let binders = sites.filter(|(_, site)| site.kind != Kind::Get);
        let mut bindings =
            binders.flat_map(|(position, site)| site.names.iter().map(move |name| (position, name)));
        match usize::try_from(answer.0).ok().and_then(|number| bindings.nth(number.checked_sub(1)?)) {
            Some((position, name)) => {
                format!(
                    "the value that {:?} got from {}",
                    self.spellings.get(*name),
                    self.operation(position)
                )
            }
            None => "none of the values that it was given".into(),
        }
    }
}
