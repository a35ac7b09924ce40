//! Tables, paragraphs and numbers for a terminal.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use crate::text::{self, clean, shorten, wrap};

/// Of paragraphs, and of tables that must fit one screen.
pub(super) const SCREEN: usize = 100;
const WIDEST_TABLE: usize = 120;

pub(super) const HEADING: Style = Style::new().bold();
pub(super) const STRONG: Style = AnsiColor::Green.on_default().bold();
const HEADER: Style = AnsiColor::Cyan.on_default();

const GAP: &str = "  ";

/// A name is not cut to less than this, even if its row is then too wide.
const SHORTEST_CUT: usize = 24;

/// What a column holds, with its heading.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Column {
    /// Names that a user may have chosen. Only these and the next are cut to make a row fit.
    Name(&'static str),
    /// The names of designs, which a page makes links of.
    Design(&'static str),
    /// A few words of our own, or a formula.
    Text(&'static str),
    /// Sentences, which a page wraps.
    Prose(&'static str),
    /// Numbers, which align to the right.
    Figure(&'static str),
}

impl Column {
    pub(crate) fn heading(self) -> &'static str {
        let (Self::Name(heading)
        | Self::Design(heading)
        | Self::Text(heading)
        | Self::Prose(heading)
        | Self::Figure(heading)) = self;
        heading
    }

    pub(crate) fn is_figure(self) -> bool {
        matches!(self, Self::Figure(_))
    }
}

/// Plain text throughout: whoever renders it escapes it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub title: String,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<String>>,
    pub notes: Vec<String>,
}

impl Table {
    pub(crate) fn new(
        title: impl Into<String>,
        columns: &[Column],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> Self {
        Self {
            title: title.into(),
            columns: columns.into(),
            rows: rows.into_iter().collect(),
            notes: Vec::new(),
        }
    }

    /// Adds a column, with a cell for each row. If every cell is `None`, there is no column.
    pub(crate) fn push(&mut self, column: Column, cells: impl IntoIterator<Item = Option<String>>) {
        let cells = Vec::from_iter(cells);
        if cells.iter().any(Option::is_some) {
            self.columns.push(column);
            self.rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell.unwrap_or("-".into())));
        }
    }

    pub(crate) fn header(&self) -> Vec<String> {
        self.columns.iter().map(|column| column.heading().into()).collect()
    }

    /// Writes nothing if it has no rows.
    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.rows.is_empty() {
            return Ok(());
        }
        let mut grid = self.grid(WIDEST_TABLE);
        let rule: Vec<_> = self.widths(WIDEST_TABLE).iter().map(|width| "-".repeat(*width)).collect();
        grid.insert(1, rule.join(GAP));
        let notes = self.notes.iter().flat_map(|note| wrapped("", note));
        wrapped("", &self.title)
            .into_iter()
            .chain(grid)
            .chain(notes)
            .try_for_each(|line| writeln!(out, "{line}"))?;
        writeln!(out)
    }

    /// Its lines with ANSI styles, and a blank one. None if it has no rows.
    pub(crate) fn styled(&self, width: usize) -> Vec<String> {
        if self.rows.is_empty() {
            return Vec::new();
        }
        let mut grid = self.grid(width.min(WIDEST_TABLE));
        grid[0] = format!("{HEADER}{}{HEADER:#}", grid[0]);
        let title = wrapped("", &self.title).into_iter().map(|line| format!("{HEADING}{line}{HEADING:#}"));
        title
            .chain(grid)
            .chain(self.notes.iter().flat_map(|note| wrapped("", note)))
            .chain([String::new()])
            .collect()
    }

    /// The header and the rows.
    fn grid(&self, most: usize) -> Vec<String> {
        let widths = self.widths(most);
        let line = |row: &Vec<String>| {
            let cells = row.iter().zip(&widths).zip(&self.columns).map(|((cell, &width), column)| {
                let cell = shorten(&clean(cell), width);
                let gap = " ".repeat(width.saturating_sub(text::width(&cell)));
                if column.is_figure() { gap + &cell } else { cell + &gap }
            });
            cells.collect::<Vec<_>>().join(GAP).trim_end().to_owned()
        };
        [&self.header()].into_iter().chain(&self.rows).map(line).collect()
    }

    /// The widest column of names gives way until a row fits.
    fn widths(&self, most: usize) -> Vec<usize> {
        let header = self.header();
        let width = |column: usize| {
            self.rows.iter().chain([&header]).map(|row| text::width(&clean(&row[column]))).max()
        };
        let mut widths: Vec<_> = (0..header.len()).filter_map(width).map(|width| width.min(most)).collect();
        let total = widths.iter().map(|width| width + GAP.len()).sum::<usize>();
        for _ in most + GAP.len()..total {
            let names = widths
                .iter_mut()
                .zip(&self.columns)
                .filter(|(_, column)| matches!(column, Column::Name(_) | Column::Design(_)));
            if let Some(widest) = names.map(|(width, _)| width).max().filter(|width| **width > SHORTEST_CUT) {
                *widest -= 1;
            }
        }
        widths
    }
}

pub(crate) fn write_wrapped(out: &mut dyn Write, prefix: &str, text: &str) -> io::Result<()> {
    wrapped(prefix, text).iter().try_for_each(|line| writeln!(out, "{line}"))
}

/// A paragraph, with later lines indented to the end of `prefix`.
pub(crate) fn wrapped(prefix: &str, text: &str) -> Vec<String> {
    wrap(prefix, text, SCREEN)
}

/// Three significant digits, or all those before the point.
pub(crate) fn figure(value: f64) -> String {
    let decimals = match value.abs() {
        size if size >= 99.95 || size == 0.0 => 0,
        size if size >= 9.995 => 1,
        _ => 2,
    };
    format!("{value:.decimals$}")
}

/// Two significant digits, or all those before the point: for what is known to a few percent at best.
pub(crate) fn rough(value: f64) -> String {
    format!("{value:.*}", usize::from(value < 9.95))
}

pub(crate) fn duration(ns: f64) -> String {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (scale, unit) = units.into_iter().find(|(scale, _)| ns >= *scale).unwrap_or((1.0, "ns"));
    format!("{} {unit}", figure(ns / scale))
}

pub(crate) fn bytes(bytes: f64) -> String {
    let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
    let unit = units.into_iter().find(|(scale, _)| bytes >= f64::from(*scale));
    unit.map_or(format!("{bytes:.0} B"), |(scale, unit)| {
        format!("{} {unit}", rough(bytes / f64::from(scale)))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_name_is_cut_and_only_a_figure_aligns_to_the_right() {
        let columns = [Column::Name("name"), Column::Text("class"), Column::Figure("time")];
        let rows = [["x".repeat(30), "O(m or m·log n) and then some more".into(), "n/a".into()].into()];
        assert_eq!(
            Table::new("", &columns, rows).grid(40)[1],
            format!("{}…{}  O(m or m·log n) and then some more   n/a", "x".repeat(11), "x".repeat(12))
        );
    }

    #[test]
    fn wide_characters_keep_the_columns_in_line() {
        let rows = [["環境.scm", "1"], ["list.scm", "2"]].map(|row| row.map(String::from).into());
        let table = Table::new("", &[Column::Name("name"), Column::Figure("n")], rows);
        assert_eq!(table.grid(40), ["name      n", "環境.scm  1", "list.scm  2"]);
    }
}
