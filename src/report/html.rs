//! A page as HTML that works offline.

use super::MARK;
use super::document::{Block, Page};
use super::plot::Subject;
use super::style::xml;
use super::text::{Column, Table};

pub(super) fn page(page: Page, present: &[Page], blocks: &[Block]) -> String {
    let link = |other: &Page| match *other == page {
        true => String::new(),
        false => format!("<a href=\"{}\">{}</a> ", other.html(), other.title()),
    };
    format!(
        "<!DOCTYPE html>\n{MARK}\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
         <title>{title}</title>\n<style>\n{}</style></head>\n\
         <body><main><h1>{title}</h1>\n<nav>{}<a href=\"results.csv\">CSV</a> <a href=\"results.json\">JSON</a></nav>\n{}</main>\n\
         <div id=\"tip\" hidden></div>\n<script>\n{}</script></body></html>\n",
        include_str!("page.css"),
        present.iter().map(link).collect::<String>(),
        all(blocks),
        include_str!("page.js"),
        title = page.title(),
    )
}

fn anchor(title: &str) -> String {
    title.to_lowercase().replace(' ', "-").replace('?', "")
}

fn choice(panels: &[(&str, Vec<Block>)]) -> String {
    let options: String = panels.iter().map(|(title, _)| format!("<option>{title}</option>")).collect();
    let sections: String =
        panels.iter().map(|(_, blocks)| format!("<section>{}</section>", all(blocks))).collect();
    format!(
        "<div class=\"choice\"><label>See the ranking for your situation: <select>{options}</select></label>{sections}</div>"
    )
}

fn all(blocks: &[Block]) -> String {
    blocks.iter().map(|each| block(each) + "\n").collect()
}

fn block(block: &Block) -> String {
    match block {
        Block::Section(title) => format!("<h2 id=\"{}\">{title}</h2>", anchor(title)),
        Block::Paragraph(words) => format!("<p>{}</p>", xml(words)),
        Block::List(items) => {
            format!("<ul>{}</ul>", items.iter().map(|item| format!("<li>{}", xml(item))).collect::<String>())
        }
        Block::Caption(title) => format!("<h3>{}</h3>", xml(title)),
        Block::Table(rows) => table(rows),
        Block::Plot(plot) if matches!(plot.subject, Subject::HeatMap(_)) => {
            format!("<figure class=\"grid\">{}</figure>", plot.in_page())
        }
        Block::Plot(plot) => format!("<figure>{}</figure>", plot.in_page()),
        Block::Choice(panels) => choice(panels),
        Block::Command(command) => format!("<pre>{}</pre>", xml(command)),
        Block::Folded(summary, blocks) => {
            format!("<details><summary>{}</summary>\n{}</details>", xml(summary), all(blocks))
        }
    }
}

/// Leaves out the end tags that HTML lets it, since there are thousands of cells.
fn table(table: &Table) -> String {
    let row = |tag: &str, cells: &[String]| -> String {
        let class =
            |column: usize| if column == 0 || table.columns[column].is_figure() { "" } else { " class=t" };
        let cells =
            cells.iter().enumerate().map(|(column, cell)| format!("<{tag}{}>{}", class(column), xml(cell)));
        format!("<tr>{}\n", cells.collect::<String>())
    };
    let body: String = table.rows.iter().map(|cells| row("td", cells)).collect();
    let is_prose = table.columns.iter().any(|column| matches!(column, Column::Prose(_)));
    let kind = if is_prose { "prose" } else { "wide" };
    format!("<div class=\"{kind}\"><table><thead>{}<tbody>{body}</table></div>", row("th", &table.header()))
}
