//! `index.html`: one page that needs no other file.

use plotters::style::RGBColor;

use super::MARK;
use super::document::Block;
use super::plot::Subject;
use super::style::{Look, xml};
use super::text::Table;

pub(super) fn page(blocks: &[Block], strategies: &[Look]) -> String {
    format!(
        "<!DOCTYPE html>\n{MARK}\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\
         <title>envbench report</title>\n<style>\n{}</style></head>\n\
         <body><main><h1>envbench report</h1>\n<nav>{}</nav>\n{}</main>\n{}\
         <div id=\"tip\" hidden></div>\n<script>\n{}</script></body></html>\n",
        include_str!("page.css"),
        contents(blocks),
        all(blocks),
        legend(strategies),
        include_str!("page.js"),
    )
}

fn anchor(title: &str) -> String {
    title.to_lowercase().replace(' ', "-")
}

fn contents(blocks: &[Block]) -> String {
    let link = |block: &Block| match block {
        Block::Section(title) => Some(format!("<a href=\"#{}\">{title}</a> ", anchor(title))),
        _ => None,
    };
    blocks.iter().filter_map(link).collect()
}

fn legend(strategies: &[Look]) -> String {
    if strategies.is_empty() {
        return String::new();
    }
    let button = |Look { name, colour: RGBColor(r, g, b), variant }: &Look| {
        format!(
            "<button data-key=\"{name}\" aria-pressed=\"true\"><i style=\"border-top:3px {} rgb({r},{g},{b})\"></i>{name}</button>",
            if *variant { "dotted" } else { "solid" },
            name = xml(name),
        )
    };
    format!(
        "<aside id=\"legend\"><p>Point to highlight, click to hide</p><button id=\"all\">show all</button>{}</aside>\n",
        strategies.iter().map(button).collect::<String>()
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
        Block::Plot(plot) => {
            let kind = if matches!(plot.subject, Subject::Scaling(_)) { " data-representations" } else { "" };
            format!("<figure{kind}>{}</figure>", plot.svg.trim_start_matches(MARK))
        }
        Block::Command(command) => format!("<pre>{}</pre>", xml(command)),
        Block::Folded(summary, blocks) => {
            format!("<details><summary>{}</summary>\n{}</details>", xml(summary), all(blocks))
        }
    }
}

/// Leaves out the end tags that HTML lets it, since there are thousands of cells.
fn table(table: &Table) -> String {
    let numeric: Vec<_> = (0..table.header.len()).map(|column| table.is_numeric(column)).collect();
    let row = |tag: &str, cells: &[String]| -> String {
        let class = |column: usize| if column == 0 || numeric[column] { "" } else { " class=t" };
        let cells =
            cells.iter().enumerate().map(|(column, cell)| format!("<{tag}{}>{}", class(column), xml(cell)));
        format!("<tr>{}\n", cells.collect::<String>())
    };
    let body: String = table.rows.iter().map(|cells| row("td", cells)).collect();
    format!("<div class=\"wide\"><table><thead>{}<tbody>{body}</table></div>", row("th", &table.header))
}
