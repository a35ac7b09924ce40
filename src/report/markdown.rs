//! A page as Markdown, for reading on a git host.

use super::MARK;
use super::document::Block;
use super::links::{Designs, Page, anchor};
use super::style::xml;
use super::text::{Column, Table};
use crate::text::clean;

pub(super) fn page(page: Page, present: &[Page], blocks: &[Block], designs: &Designs) -> String {
    let others = present.iter().filter(|other| **other != page);
    let links: String = others.map(|other| format!("[{}]({}) · ", other.title(), other.markdown())).collect();
    let body = with_links(blocks, designs);
    let used = designs.0.iter().filter(|(name, _)| body.contains(&link(name)));
    let targets = used.map(|(name, place)| format!("{}: {}#{place}\n", link(name), Page::Designs.markdown()));
    let text = format!(
        "{MARK}\n\n# {}\n\n{links}[This page, interactive]({}) · [CSV](results.csv) · [JSON](results.json)\n\n{body}{}",
        page.title(),
        page.html(),
        String::from_iter(targets)
    );
    text.trim_end().to_owned() + "\n"
}

/// For a document that is no part of a report, and so has no links to its designs.
pub(super) fn all(blocks: &[Block]) -> String {
    with_links(blocks, &Designs::default())
}

fn with_links(blocks: &[Block], designs: &Designs) -> String {
    blocks.iter().map(|each| block(each, designs) + "\n\n").collect()
}

/// The foot of the page says where it leads.
fn link(design: &str) -> String {
    format!("[{}]", text(design))
}

fn block(block: &Block, designs: &Designs) -> String {
    let fold = |summary: &str, blocks: &[Block]| {
        format!("<details><summary>{}</summary>\n\n{}</details>", xml(summary), with_links(blocks, designs))
    };
    match block {
        Block::Contents(titles) => {
            let links = titles.iter().map(|title| format!("[{}](#{})", text(title), anchor(title)));
            format!("On this page: {}", Vec::from_iter(links).join(" · "))
        }
        Block::Section(title) => format!("## {}", text(title)),
        Block::Paragraph(words) => line(words, designs),
        Block::Answer(first, rest) => format!("**{}** {}", line(first, designs), line(rest, designs)),
        Block::List(items) => {
            Vec::from_iter(items.iter().map(|item| format!("- {}", line(item, designs)))).join("\n")
        }
        Block::Caption(title) => format!("**{}**", text(title.trim())),
        Block::Table(rows) => table(rows, designs),
        Block::Plot(plot) => format!("![{}]({})", text(plot.title()), plot.file),
        Block::Sketch(lines) => format!("```text\n{lines}\n```"),
        Block::Choice(panels) => {
            Vec::from_iter(panels.iter().map(|(title, blocks)| fold(title, blocks))).join("\n\n")
        }
        Block::Folded(summary, blocks) => fold(summary, blocks),
    }
}

fn table(table: &Table, designs: &Designs) -> String {
    let cell = |(column, cell): (&Column, &String)| match column {
        Column::Design(_) if designs.place(cell).is_some() => format!("|{}", link(cell)),
        _ => format!("|{}", text(cell.trim())),
    };
    let row = |cells: &Vec<String>| table.columns.iter().zip(cells).map(cell).collect::<String>() + "|";
    let rule = table.columns.iter().map(|column| if column.is_figure() { "|--:" } else { "|---" });
    let head = [row(&table.header()), rule.collect::<String>() + "|"];
    head.into_iter().chain(table.rows.iter().map(row)).collect::<Vec<_>>().join("\n")
}

/// Text that starts a line, where more things are markup.
fn line(words: &str, designs: &Designs) -> String {
    let mut line = designs.linked(words.trim_start(), text, link);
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
