//! A page as blocks of plain text, so that Markdown and HTML say the same and each is escaped in one place.

use super::plot::{Kind, Plot};
use super::text::Table;
use crate::results::Results;

pub(super) enum Block {
    /// The titles of the sections.
    Contents(Vec<String>),
    Section(String),
    Paragraph(String),
    /// A sentence that must catch the eye, and those that follow it.
    Answer(String, String),
    List(Vec<String>),
    Caption(String),
    Table(Table),
    Plot(Plot),
    /// A picture made of characters.
    Sketch(String),
    /// Closed until the reader opens it.
    Folded(String, Vec<Block>),
    /// One at a time, as the reader chooses.
    Choice(Vec<(&'static str, Vec<Block>)>),
}

impl Block {
    /// The contents, and then the sections that have anything to show, each with its title and its introduction.
    pub(super) fn sections<'a>(
        sections: impl IntoIterator<Item = (impl Into<String>, &'a str, Vec<Self>)>,
    ) -> Vec<Self> {
        let (mut titles, mut all) = (Vec::new(), Vec::new());
        for (title, introduction, blocks) in sections.into_iter().filter(|(.., blocks)| !blocks.is_empty()) {
            let title: String = title.into();
            titles.push(title.clone());
            all.push(Self::Section(title));
            all.extend((!introduction.is_empty()).then(|| Self::Paragraph(introduction.into())));
            all.extend(blocks);
        }
        (!titles.is_empty()).then_some(Self::Contents(titles)).into_iter().chain(all).collect()
    }

    /// `None` if there are no items.
    pub(super) fn list(items: impl IntoIterator<Item = String>) -> Option<Self> {
        Some(Vec::from_iter(items)).filter(|items| !items.is_empty()).map(Self::List)
    }

    /// The table with its title and notes, or nothing if it has no rows.
    pub(super) fn table(mut table: Table) -> Vec<Self> {
        if table.rows.is_empty() {
            return Vec::new();
        }
        let title =
            Some(std::mem::take(&mut table.title)).filter(|title| !title.is_empty()).map(Self::Caption);
        let notes = std::mem::take(&mut table.notes).into_iter().map(Self::Paragraph);
        title.into_iter().chain([Self::Table(table)]).chain(notes).collect()
    }

    /// All of this kind that the results have data for.
    pub(super) fn plots(results: &Results, kind: Kind) -> Vec<Self> {
        kind.files().into_iter().filter_map(|(scope, _)| kind.plot(results, scope)).map(Self::Plot).collect()
    }

    /// `None` if there is nothing to fold.
    pub(super) fn folded(summary: impl Into<String>, blocks: Vec<Self>) -> Option<Self> {
        (!blocks.is_empty()).then(|| Self::Folded(summary.into(), blocks))
    }
}
