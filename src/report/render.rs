//! The files of a report.

use super::document::Page;
use super::{csv, details, front, html, markdown, plot};
use crate::analysis::Findings;
use crate::error::Result;
use crate::results::Results;

pub(super) const CSV: &str = "results.csv";

/// Every name that a file drawn from the results can have.
pub(super) fn file_names() -> impl Iterator<Item = String> {
    let pages = Page::ALL.into_iter().flat_map(|page| [page.markdown(), page.html()]);
    [CSV].into_iter().chain(pages).map(String::from).chain(plot::file_names())
}

/// The name and contents of each file.
pub(super) fn files(results: &Results) -> Result<Vec<(String, String)>> {
    let findings = Findings::of(results);
    let plots = plot::all(&findings);
    let writers = [front::page, details::rankings_page, details::workloads_page, details::sweeps_page];
    let written = Page::ALL.into_iter().zip(writers).map(|(page, blocks)| (page, blocks(&findings, &plots)));
    let pages: Vec<_> = written.filter(|(_, blocks)| !blocks.is_empty()).collect();
    let present: Vec<Page> = pages.iter().map(|(page, _)| *page).collect();
    let texts = pages.iter().rev().flat_map(|(page, blocks)| {
        [
            (page.markdown(), markdown::page(*page, &present, blocks)),
            (page.html(), html::page(*page, &present, blocks)),
        ]
    });
    let texts = [(CSV, csv::table(results)?)].into_iter().chain(texts);
    let pictures = plots.iter().map(|plot| (plot.file.clone(), plot.as_file()));
    Ok(pictures.chain(texts.map(|(name, text)| (name.to_owned(), text))).collect())
}
