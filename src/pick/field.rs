//! The candidates: all that an author could build, and what each would take.

use super::question::Question;
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::env::strategy::{Capture, StrategyName};
use crate::error::{Error, Result};
use crate::hosts::{Design, Rule, RustTypes, RustValues};

/// One strategy, with one way of holding names.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    pub name: StrategyName,
    /// That of the recipe which it is, or which it is like.
    pub design: Option<Design>,
    /// `None` where names are a runtime's own business.
    pub naming: Option<Naming>,
    pub kind: Kind,
    pub code: Code,
    /// What it is, in words for someone who has to write it.
    pub structure: &'static str,
}

/// How variables are found and closures are made. Strategies of one kind gain and lose on the same programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kind {
    pub by_slot: bool,
    pub capture: Capture,
    /// Whether a closure holds captured variables in a form of its own.
    pub packs: bool,
}

impl Kind {
    pub(super) fn needs_free_variables(self) -> bool {
        self.packs || self.capture == Capture::Restrict
    }

    /// Only how closures are made: they keep everything, or the captured part of each scope, or what they use.
    pub(super) fn of_closure(self) -> Self {
        Self { by_slot: false, packs: self.packs && self.capture == Capture::Linked, ..self }
    }
}

/// The code that is timed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Code {
    Recipe,
    /// A public type of this crate.
    Type(&'static str),
    /// The author's own, or our stand-in for it.
    Authors,
}

impl Candidate {
    /// Whether it has the resolver of Crafting Interpreters, which finds depths and no indices.
    pub(super) fn has_depths(&self) -> bool {
        matches!(self.design, Some(Design::ResolvedHash | Design::DepthInNode))
    }

    /// Its recipe's, in Rust.
    pub(super) fn types(&self, values: RustValues) -> RustTypes {
        let Naming { keys, hasher } = self.naming.unwrap_or_default();
        RustTypes { string_keys: keys == Keys::String, siphash: hasher == Hasher::Sip, values }
    }

    /// That of an interpreter which has it now. A representation from another crate may follow either.
    pub(super) fn rule(&self) -> Option<Rule> {
        match self.design {
            Some(design) => Some(Rule::of(&design.name().into())),
            None => (self.code != Code::Authors).then(|| Rule::of(&self.name)),
        }
    }
}

/// What a change costs to build. The dearest part comes first, so that they order by cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Effort {
    pub free_variables: bool,
    pub resolver: bool,
    pub interning: bool,
    pub rework: Rework,
    pub fast_hasher: bool,
}

/// What becomes of the data structure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rework {
    #[default]
    Nothing,
    /// The author's class gives way to our version of the same design.
    Trim,
    /// A resolver's side table gives way to a field of the syntax node.
    DepthInNode,
    NewStructure,
}

impl Effort {
    /// Whether it goes on from `earlier`. A resolver does away with names, and so with all that was done for them.
    pub(super) fn follows(self, earlier: Self) -> bool {
        let keeps_parts = self.interning >= earlier.interning
            && self.rework >= earlier.rework
            && self.fast_hasher >= earlier.fast_hasher;
        self > earlier && (self.resolver || keeps_parts)
    }
}

/// A candidate is known by its place here.
#[derive(Clone, Debug)]
pub(super) struct Field {
    pub candidates: Vec<Candidate>,
    pub current: Option<usize>,
    /// So many first ones have the interpreter's names as they are. The others have quicker ones.
    pub as_described: usize,
}

impl Field {
    /// Of those that the question allows.
    pub(super) fn new(mut candidates: Vec<Candidate>, question: &Question) -> Result<Self> {
        let objection = |Candidate { kind, .. }: &Candidate| {
            (question.by_name && kind.by_slot)
                .then_some("finds variables by slot, which --by-name rules out")
                .or((question.no_restrict && kind.needs_free_variables())
                    .then_some("needs free variables, which --no-restrict rules out"))
        };
        let is_current = |candidate: &Candidate| question.current.as_deref() == Some(&*candidate.name);
        if let Some(name) = &question.current {
            let unknown =
                || Error::unknown("strategy", name, candidates.iter().map(|candidate| &candidate.name));
            let current = candidates.iter().find(|candidate| is_current(candidate)).ok_or_else(unknown)?;
            if let Some(objection) = objection(current) {
                return Err(Error::usage(format!("--current {name} {objection}: leave out one of them")));
            }
        }
        candidates.retain(|candidate| objection(candidate).is_none());
        let (current, as_described) = (candidates.iter().position(is_current), candidates.len());
        Ok(Self { candidates, current, as_described })
    }

    /// Adds those that find variables by name again, first with a fast hasher and then with interned names too.
    pub(super) fn add_quicker_names(&mut self) {
        let Some(now) = self.current().and_then(|current| current.naming) else { return };
        let mut namings = vec![now, Naming { hasher: Hasher::Fast, ..now }, Naming::default()];
        namings.dedup();
        let named = self.candidates.iter().filter(|Candidate { kind, code, design, .. }| {
            // Whoever has a side table is told to drop it first, so it is not tried with other names.
            let has_names = !kind.by_slot && !kind.needs_free_variables();
            has_names && *code != Code::Authors && *design != Some(Design::ResolvedHash)
        });
        let renamed = |candidate: &Candidate, naming| Candidate { naming: Some(naming), ..candidate.clone() };
        let added = named.flat_map(|candidate| namings[1..].iter().map(|naming| renamed(candidate, *naming)));
        self.candidates.extend(Vec::from_iter(added));
    }

    pub(super) fn all(&self) -> std::ops::Range<usize> {
        0..self.candidates.len()
    }

    pub(super) fn current(&self) -> Option<&Candidate> {
        Some(&self.candidates[self.current?])
    }

    /// From the current strategy, or else from nothing.
    pub(super) fn effort(&self, case: usize) -> Effort {
        let (new, old) = (&self.candidates[case], self.current());
        let [before, after] = [old.and_then(|old| old.naming), new.naming].map(Option::unwrap_or_default);
        let rework = match old {
            Some(old) if old.name == new.name => Rework::Nothing,
            Some(old) if old.design.is_some() && old.design == new.design => Rework::Trim,
            Some(_) if new.design == Some(Design::DepthInNode) => Rework::DepthInNode,
            _ => Rework::NewStructure,
        };
        Effort {
            free_variables: new.kind.needs_free_variables()
                && !old.is_some_and(|old| old.kind.needs_free_variables()),
            resolver: new.kind.by_slot && !old.is_some_and(|old| old.kind.by_slot),
            interning: (before.keys, after.keys) == (Keys::String, Keys::Interned),
            rework,
            fast_hasher: (before.hasher, after.hasher) == (Hasher::Sip, Hasher::Fast),
        }
    }

    /// Whether the current strategy is our stand-in for an interpreter that keeps depths in a side table.
    pub(super) fn has_our_side_table(&self) -> bool {
        self.current().is_some_and(|current| current.name == Design::ResolvedHash.name())
    }

    /// The candidate that takes this and nothing else.
    pub(super) fn with_only(&self, rework: Rework) -> Option<usize> {
        self.all().find(|case| self.effort(*case) == Effort { rework, ..Effort::default() })
    }
}
