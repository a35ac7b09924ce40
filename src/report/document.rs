//! A page as blocks of plain text, so that Markdown and HTML say the same and each is escaped in one place.

use super::plot::Plot;
use super::text::Table;

pub(super) enum Block<'a> {
    Section(&'static str),
    Paragraph(String),
    List(Vec<String>),
    Caption(String),
    Table(Table),
    Plot(&'a Plot),
    Command(String),
    /// Closed until the reader opens it.
    Folded(String, Vec<Block<'a>>),
}

impl Block<'_> {
    /// The table with its title and notes, or nothing if it has no rows.
    pub(super) fn table(mut table: Table) -> Vec<Self> {
        if table.rows.is_empty() {
            return Vec::new();
        }
        let title = Self::Caption(std::mem::take(&mut table.title));
        let notes = std::mem::take(&mut table.notes).into_iter().map(Self::Paragraph);
        [title, Self::Table(table)].into_iter().chain(notes).collect()
    }

    /// `None` if there is nothing to fold.
    pub(super) fn folded(summary: impl Into<String>, blocks: impl IntoIterator<Item = Self>) -> Option<Self> {
        let blocks: Vec<_> = blocks.into_iter().collect();
        (!blocks.is_empty()).then(|| Self::Folded(summary.into(), blocks))
    }
}
