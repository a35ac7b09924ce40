//! Tables, plots and pages. Everything here is a pure function of results.

mod csv;
mod document;
mod folder;
mod html;
mod markdown;
pub(crate) mod pick;
mod plot;
mod sections;
mod style;
pub(crate) mod text;
mod workloads;

pub(crate) use folder::Folder;

use crate::error::Result;
use crate::results::Results;

/// Opens every page and plot. [`Folder`] replaces only files that have it, so it must never change.
const MARK: &str = "<!-- Written by envbench, which replaces this file with its next report. -->";

/// The name and contents of each file of the report.
fn render(results: &Results) -> Result<Vec<(String, String)>> {
    let plots = plot::all(results);
    let blocks = sections::all(results, &plots);
    let strategies: Vec<_> = results.strategies.iter().map(|s| style::Look::of(results, &s.name)).collect();
    let pages = [
        (folder::CSV, csv::table(results)?),
        (folder::README, markdown::page(&blocks)),
        (folder::PAGE, html::page(&blocks, &strategies)),
        (folder::JSON, results.to_json()),
    ];
    let plots = plots.into_iter().map(|plot| (plot.file, plot::without_hover(&plot.svg)));
    Ok(plots.chain(pages.map(|(name, text)| (name.to_owned(), text))).collect())
}
