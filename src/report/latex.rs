//! A table as LaTeX, for a document that has `\usepackage{booktabs}`.
//!
//! Without more packages a `tabular` can neither shrink nor break. So a wide or long table is set as several, each of
//! which fits one column of a paper.

use std::collections::BTreeSet;

use super::text::Table;
use crate::text::{clean, shorten, width};

/// What fits the 229 pt of a column in a two-column article, in `\footnotesize`.
const MOST_CHARACTERS: usize = 58;
const MOST_ROWS: usize = 20;
const LONGEST_CELL: usize = 24;

/// The Latin letters that pdflatex cannot compose in its default encoding.
const LACKING: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";

pub(super) fn table(table: &Table) -> String {
    let cells = |row: &Vec<String>| Vec::from_iter(row.iter().map(|cell| shorten(cell.trim(), LONGEST_CELL)));
    let lines = Vec::from_iter([&table.header()].into_iter().chain(&table.rows).map(cells));
    let (header, rows) = (&lines[0], &lines[1..]);
    let tabular = |columns: &[usize], rows: &[Vec<String>]| {
        let line = |row: &Vec<String>| {
            Vec::from_iter(columns.iter().map(|column| text(&row[*column]))).join(" & ") + " \\\\\n"
        };
        let alignment =
            columns.iter().map(|column| if table.columns[*column].is_figure() { 'r' } else { 'l' });
        format!(
            "\\begin{{tabular*}}{{\\linewidth}}{{@{{\\extracolsep{{\\fill}}}}{}@{{}}}}\n\
             \\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular*}}\\par\n",
            String::from_iter(alignment),
            line(header),
            String::from_iter(rows.iter().map(line))
        )
    };
    let parts = column_groups(&lines);
    let parts = parts.iter().flat_map(|columns| rows.chunks(MOST_ROWS).map(|rows| tabular(columns, rows)));
    format!(
        "% Needs \\usepackage{{booktabs}}.\n\
         \\par\\begingroup\\footnotesize\\raggedright\\setlength{{\\tabcolsep}}{{1.5pt}}\\interlinepenalty=10000\n\
         \\textbf{{{}}}\\par\\nopagebreak\\smallskip\n{}\\nopagebreak\\smallskip\n{}\\endgroup\\medskip\n",
        text(&table.title),
        Vec::from_iter(parts).join("\\smallskip\n"),
        String::from_iter(table.notes.iter().map(|note| text(note) + "\\par\n"))
    )
}

/// The columns that go side by side. The first names the rows, so every group has it.
fn column_groups(lines: &[Vec<String>]) -> Vec<Vec<usize>> {
    let widest = |column: &usize| lines.iter().map(|line| width(&line[*column]) + 1).max().unwrap_or(0);
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for column in 1..lines[0].len() {
        match groups.last_mut() {
            Some(last) if last.iter().chain([&column]).map(widest).sum::<usize>() <= MOST_CHARACTERS => {
                last.push(column)
            }
            _ => groups.push(vec![0, column]),
        }
    }
    groups
}

/// If `latex` has characters at which pdflatex would stop.
pub(super) fn warning(latex: &str) -> Option<String> {
    let is_known = |c: &char| c.is_ascii() || (('À'..='ž').contains(c) && !LACKING.contains(*c));
    let lacking = String::from_iter(BTreeSet::from_iter(latex.chars().filter(|c| !is_known(c))));
    (!lacking.is_empty()).then(|| {
        format!("pdflatex cannot set {lacking}. Use xelatex with a font that has them, or --format markdown.")
    })
}

fn text(words: &str) -> String {
    let (mut escaped, mut is_quoted) = (String::new(), false);
    for c in clean(words).replace("--", "-\0-").chars() {
        match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            // At the start of a row, these would be an argument of the `\\` before them.
            '[' | ']' | '*' => escaped.extend(['{', c, '}']),
            // Keeps two hyphens from becoming a dash.
            '\0' => escaped += "{}",
            '"' => {
                is_quoted = !is_quoted;
                escaped += if is_quoted { "``" } else { "''" };
            }
            '\\' => escaped += "\\textbackslash{}",
            '~' => escaped += "\\textasciitilde{}",
            '^' => escaped += "\\textasciicircum{}",
            '<' | '>' | '|' => escaped.extend(['$', c, '$']),
            '·' => escaped += "${\\cdot}$",
            '±' => escaped += "${\\pm}$",
            '≥' => escaped += "${\\geq}$",
            '≤' => escaped += "${\\leq}$",
            '→' => escaped += "${\\to}$",
            'λ' => escaped += "$\\lambda$",
            '…' => escaped += "\\dots{}",
            '\u{fffd}' => escaped.push('?'),
            _ => escaped.push(c),
        }
    }
    escaped
}
