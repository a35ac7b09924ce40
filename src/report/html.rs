//! A page as HTML that works offline.

use super::MARK;
use super::document::Block;
use super::links::{Designs, Page, anchor};
use super::style::xml;
use super::text::{Column, Table};

pub(super) fn page(page: Page, present: &[Page], blocks: &[Block], designs: &Designs) -> String {
    let link = |other: &Page| {
        let current = if *other == page { " aria-current=\"page\"" } else { "" };
        format!("<a href=\"{}\"{current}>{}</a> ", other.html(), other.title())
    };
    format!(
        "<!DOCTYPE html>\n{MARK}\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
         <title>{title} · envbench</title>\n<style>\n{}</style></head>\n\
         <body><main><nav>{}<a href=\"results.csv\">CSV</a> <a href=\"results.json\">JSON</a></nav>\n\
         <h1>{title}</h1>\n{}</main>\n<script type=\"module\">\n{}</script></body></html>\n",
        include_str!("page.css"),
        present.iter().map(link).collect::<String>(),
        all(blocks, designs),
        include_str!("page.mjs"),
        title = page.title(),
    )
}

/// A rule of style shows the chosen panel. A script would miss the choice that a browser restores after Back.
fn choice(panels: &[(&str, Vec<Block>)], designs: &Designs) -> String {
    let options = panels.iter().map(|(title, _)| format!("<option>{title}</option>"));
    let sections = panels.iter().map(|(_, blocks)| format!("<section>{}</section>", all(blocks, designs)));
    let chosen = (1..=panels.len())
        .map(|n| format!(".choice:has(option:nth-child({n}):checked) > :nth-child({})", n + 1));
    format!(
        "<style>{} {{ display: block; }}</style>\n\
         <div class=\"choice\"><label>The evidence for your situation: <select>{}</select></label>{}</div>",
        Vec::from_iter(chosen).join(", "),
        String::from_iter(options),
        String::from_iter(sections)
    )
}

fn all(blocks: &[Block], designs: &Designs) -> String {
    blocks.iter().map(|each| block(each, designs) + "\n").collect()
}

fn block(block: &Block, designs: &Designs) -> String {
    let prose = |words: &str| designs.linked(words, xml, |name| designs.html(name));
    match block {
        Block::Contents(titles) => {
            let links =
                titles.iter().map(|title| format!(" <a href=\"#{}\">{}</a>", anchor(title), xml(title)));
            format!("<nav class=\"contents\">On this page:{}</nav>", String::from_iter(links))
        }
        Block::Section(title) => format!("<h2 id=\"{}\">{}</h2>", anchor(title), xml(title)),
        Block::Paragraph(words) => format!("<p>{}</p>", prose(words)),
        Block::Answer(first, rest) => {
            format!("<p class=\"answer\"><strong>{}</strong> {}</p>", prose(first), prose(rest))
        }
        Block::List(items) => {
            format!("<ul>{}</ul>", String::from_iter(items.iter().map(|item| format!("<li>{}", prose(item)))))
        }
        Block::Caption(title) => format!("<h3>{}</h3>", xml(title)),
        Block::Table(rows) => table(rows, designs),
        Block::Plot(plot) => plot.html(designs),
        Block::Sketch(lines) => format!("<pre>{}</pre>", Vec::from_iter(lines.lines().map(xml)).join("\n")),
        Block::Choice(panels) => choice(panels, designs),
        Block::Folded(summary, blocks) => {
            format!("<details><summary>{}</summary>\n{}</details>", xml(summary), all(blocks, designs))
        }
    }
}

/// Leaves out the end tags that HTML lets it, since there are thousands of cells.
fn table(table: &Table, designs: &Designs) -> String {
    let class = |column: &Column| match column {
        Column::Figure(_) => "",
        Column::Prose(_) => " class=prose",
        _ => " class=text",
    };
    let head = table.columns.iter().map(|column| format!("<th{}>{}", class(column), column.heading()));
    let cell = |(column, cell): (&Column, &String)| {
        format!(
            "<td{}>{}",
            class(column),
            if let Column::Design(_) = column { designs.html(cell) } else { xml(cell) }
        )
    };
    let rows = table
        .rows
        .iter()
        .map(|row| format!("<tr>{}\n", String::from_iter(table.columns.iter().zip(row).map(cell))));
    format!(
        "<div class=\"table\"><table><thead><tr>{}\n<tbody>{}</table></div>",
        String::from_iter(head),
        String::from_iter(rows)
    )
}
