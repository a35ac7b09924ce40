//! A page as Markdown, for reading on a git host.

use super::MARK;
use super::document::{Block, Page};
use super::style::xml;
use super::text::Table;
use crate::text::clean;

pub(super) fn page(page: Page, present: &[Page], blocks: &[Block]) -> String {
    let others = present.iter().filter(|other| **other != page);
    let links: String = others.map(|other| format!("[{}]({}) · ", other.title(), other.markdown())).collect();
    format!(
        "{MARK}\n\n# {}\n\n{links}[This page, interactive]({}) · [CSV](results.csv) · [JSON](results.json)\n\n{}\n",
        page.title(),
        page.html(),
        all(blocks).trim_end()
    )
}

pub(super) fn all(blocks: &[Block]) -> String {
    blocks.iter().map(block).filter(|text| !text.is_empty()).map(|text| text + "\n\n").collect()
}

fn block(block: &Block) -> String {
    match block {
        Block::Section(title) => format!("## {title}"),
        Block::Paragraph(words) => line(words),
        Block::List(items) => {
            items.iter().map(|item| format!("- {}", line(item))).collect::<Vec<_>>().join("\n")
        }
        Block::Caption(title) => format!("**{}**", text(title.trim())),
        Block::Table(rows) => table(rows),
        Block::Plot(plot) => format!("![{}]({})", text(&plot.title), plot.file),
        Block::Command(command) => {
            let longest = command.split(|c| c != '`').map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest.max(2) + 1);
            format!("{fence}sh\n{}\n{fence}", clean(command))
        }
        Block::Choice(_) => String::new(),
        Block::Folded(summary, blocks) => {
            format!("<details><summary>{}</summary>\n\n{}</details>", xml(summary), all(blocks))
        }
    }
}

fn table(table: &Table) -> String {
    let row = |cells: &Vec<String>| {
        cells.iter().map(|cell| format!("|{}", text(cell.trim()))).collect::<String>() + "|"
    };
    let rule = table.columns.iter().map(|column| if column.is_figure() { "|--:" } else { "|---" });
    let head = [row(&table.header()), rule.collect::<String>() + "|"];
    head.into_iter().chain(table.rows.iter().map(row)).collect::<Vec<_>>().join("\n")
}

/// Text that starts a line, where more things are markup.
fn line(words: &str) -> String {
    let mut line = text(words.trim_start());
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    if line.starts_with(['#', '-', '+', '=']) || (digits > 0 && line[digits..].starts_with(['.', ')'])) {
        line.insert(digits, '\\');
    }
    line
}

fn text(words: &str) -> String {
    let mut escaped = String::new();
    for c in clean(words).chars() {
        match c {
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '&' => escaped += "&amp;",
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '@' => escaped.extend(['\\', c]),
            _ => escaped.push(c),
        }
    }
    // Git hosts make links of bare addresses.
    escaped.replace("://", "\\://").replace("www.", "www\\.")
}
