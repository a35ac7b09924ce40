//! The library's own Scheme code. A definition is read only when a program reaches it.

use std::collections::BTreeMap;

use super::Expander;
use super::body::Definition;
use super::keyword::{Form, Keyword};
use crate::error::Result;
use crate::syntax::core::{Context, GlobalId};
use crate::syntax::reader::Reader;
use crate::syntax::{Dialect, Source, Span, is_delimiter};

const SUBSET: &str = "<subset>";

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub keyword: Keyword,
    /// The file's name, if the definition goes beyond R7RS.
    pub extension: Option<&'static str>,
    start: u32,
}

#[derive(Default)]
pub(super) struct Prelude<'a> {
    entries: BTreeMap<&'static str, Entry>,
    /// Reached, and not yet expanded.
    pub pending: Vec<(GlobalId, Definition<'a>)>,
}

impl Prelude<'_> {
    pub(super) fn entry(&self, name: &str) -> Option<Entry> {
        self.entries.get(name).copied()
    }

    /// The names that programs may use.
    pub(super) fn visible(&self) -> impl Iterator<Item = (&'static str, Entry)> {
        self.entries.iter().filter(|(name, _)| !name.starts_with('%')).map(|(name, entry)| (*name, *entry))
    }

    /// Whether `name` goes beyond R7RS, and `keyword` defines it.
    pub(super) fn is_extension(&self, name: &str, keyword: Keyword) -> bool {
        !name.starts_with('%')
            && self.entry(name).is_some_and(|entry| entry.extension.is_some() && entry.keyword == keyword)
    }
}

impl<'a> Expander<'a> {
    pub(super) fn index_prelude(&mut self) -> Result<()> {
        let standard = self.library.prelude.iter().map(|file| (file, None));
        let extensions = self.library.extensions.iter().map(|file| (file, Some(file.0)));
        let subset = (SUBSET, self.library.subset);
        let subset = (self.dialect == Dialect::Textbook).then_some((&subset, None));
        for ((file, text), extension) in standard.chain(extensions).chain(subset) {
            let mut start = self.context.sources.add(Source::new(*file, *text))?;
            for line in text.split_inclusive('\n') {
                if let Some((keyword, rest)) = line.strip_prefix('(').and_then(|form| form.split_once(' '))
                    && let Some(keyword) = Keyword::named(keyword)
                    && let Some(name) = rest.trim_start_matches('(').split(is_delimiter).next()
                {
                    let earlier = self.prelude.entries.insert(name, Entry { keyword, extension, start });
                    debug_assert!(earlier.is_none() || *file == SUBSET, "the prelude defines {name} twice");
                }
                start += line.len() as u32;
            }
        }
        self.context.sources.end_prelude();
        Ok(())
    }

    pub(super) fn prelude_form(&mut self, Entry { keyword, start, .. }: Entry) -> Form<'a> {
        let Context { sources, symbols, .. } = &mut self.context;
        let (source, offset) = sources.locate(Span { start, end: start });
        let form =
            Reader::new(&source.text[offset..], start, false, self.arena, symbols, &mut self.literals).next();
        let form = form.ok().flatten().expect("the prelude is well formed");
        Form { keyword, operands: &form.parts().0[1..], span: form.span }
    }
}
