//! The files of a report.

use super::document::Block;
use super::links::{Designs, Page};
use super::plot::Kind;
use super::{csv, designs, details, front, html, markdown, workloads};
use crate::analysis::Findings;
use crate::error::Result;
use crate::results::Results;

pub(super) const CSV: &str = "results.csv";

/// Every name that a file drawn from the results can have.
pub(super) fn file_names() -> impl Iterator<Item = String> {
    let pages = Page::ALL.into_iter().flat_map(|page| [page.markdown(), page.html()]);
    let plots = Kind::all().flat_map(|(kind, _)| kind.files()).map(|(_, file)| file);
    [CSV].into_iter().chain(pages).map(String::from).chain(plots)
}

/// The name and contents of each file. None comes before a plot that it shows.
pub(super) fn files(results: &Results) -> Result<Vec<(String, String)>> {
    let (findings, designs) = (Findings::of(results), Designs::of(results));
    let blocks = |page| match page {
        Page::Front => front::page(&findings),
        Page::Designs => designs::page(results),
        Page::Rankings => details::rankings_page(&findings),
        Page::Workloads => workloads::page(results),
        Page::Sweeps => details::sweeps_page(results),
    };
    let pages = Page::ALL.into_iter().map(|page| (page, blocks(page)));
    let pages = Vec::from_iter(pages.filter(|(_, blocks)| !blocks.is_empty()));
    let present = Vec::from_iter(pages.iter().map(|(page, _)| *page));
    let mut files = vec![(CSV.to_owned(), csv::table(results)?)];
    for (page, blocks) in pages.iter().rev() {
        let plots =
            blocks.iter().filter_map(|block| if let Block::Plot(plot) = block { Some(plot) } else { None });
        files.extend(plots.map(|plot| (plot.file.clone(), plot.as_file())));
        files.push((page.markdown().into(), markdown::page(*page, &present, blocks, &designs)));
        files.push((page.html().into(), html::page(*page, &present, blocks, &designs)));
    }
    Ok(files)
}
