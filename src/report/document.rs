//! A page as blocks of plain text, so that Markdown and HTML say the same and each is escaped in one place.

use super::plot::{Plot, Subject};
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
    /// One at a time, as the reader chooses. Only where a script can run.
    Choice(Vec<(&'static str, Vec<Block<'a>>)>),
}

/// Each is written as Markdown and as HTML.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Page {
    Front,
    Rankings,
    Workloads,
    Sweeps,
}

impl Page {
    pub(super) const ALL: [Self; 4] = [Self::Front, Self::Rankings, Self::Workloads, Self::Sweeps];

    pub(super) fn title(self) -> &'static str {
        ["envbench report", "Rankings and memory", "Each workload", "Each operation"][self as usize]
    }

    pub(super) fn markdown(self) -> &'static str {
        ["README.md", "rankings.md", "workloads.md", "sweeps.md"][self as usize]
    }

    pub(super) fn html(self) -> &'static str {
        ["index.html", "rankings.html", "workloads.html", "sweeps.html"][self as usize]
    }
}

impl Block<'_> {
    /// The sections that have anything to show, each with its title and its introduction.
    pub(super) fn sections<const N: usize>(sections: [(&'static str, &str, Vec<Self>); N]) -> Vec<Self> {
        let shown = sections.into_iter().filter(|(_, _, blocks)| !blocks.is_empty());
        let section = |(title, introduction, blocks): (_, &str, Vec<Self>)| {
            let introduction = (!introduction.is_empty()).then(|| Self::Paragraph(introduction.into()));
            [Self::Section(title)].into_iter().chain(introduction).chain(blocks)
        };
        shown.flat_map(section).collect()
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

pub(super) fn plotted(plots: &[Plot], wanted: impl Fn(Subject) -> bool) -> Vec<Block<'_>> {
    plots.iter().filter(|plot| wanted(plot.subject)).map(Block::Plot).collect()
}
