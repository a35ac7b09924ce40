//! What `envbench table` prints, in each format.

use std::io::Write;

use super::document::Block;
use super::text::{breakdown_table, cost_tables, growth_table, sweep_tables, write_warnings};
use super::{csv, latex, markdown};
use crate::analysis::{Counted, Findings, OperationCosts, doubts};
use crate::error::{Error, Result};
use crate::results::{Results, Selection};

#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Markdown,
    /// For a document that uses the booktabs package
    Latex,
    Csv,
}

#[derive(Default)]
pub(crate) struct Request {
    /// The rows, if not the usual ones.
    pub strategies: Vec<String>,
    /// What whole programs are set against, if not the fastest.
    pub against: Option<String>,
    pub format: Format,
    pub in_instructions: bool,
    /// Adds how the costs add up, and the sweeps behind the growth classes.
    pub is_verbose: bool,
}

/// Text has ANSI styles, and ends with its warnings. Any other format is meant for a file, so they are returned.
pub(crate) fn write_table(out: &mut dyn Write, results: &Results, request: &Request) -> Result<Vec<String>> {
    let Request { strategies, against, .. } = request;
    let names = |strategies| Selection { strategies, ..Selection::default() };
    names(strategies.iter().chain(against).cloned().collect()).check(results)?;
    let findings = Findings::of(results);
    let ranking = findings.overall().filter(|_| !request.in_instructions);
    let ranking = ranking.map(|ranking| ranking.based_on(against.as_deref())).transpose()?;
    let counted = |part| OperationCosts::counted(results, part, against.as_deref());
    let costs = match ranking.as_ref().and_then(|ranking| OperationCosts::timed(results, ranking)) {
        Some(timed) => vec![timed],
        None => [Counted::All, Counted::OutsideAllocator].into_iter().filter_map(counted).collect(),
    };
    if request.in_instructions && costs.is_empty() {
        let what = against.as_ref().map(|name| format!(" of {name}")).unwrap_or_default();
        return Err(Error::input(format!(
            "these results have no counts{what}. `bench --instructions` counts instructions"
        )));
    }
    let costs = Vec::from_iter(costs.into_iter().map(|costs| costs.of_rows(strategies)));
    let (chosen, mut tables) = (results.only(&names(strategies.clone())), cost_tables(results, &costs));
    tables.extend(
        costs
            .is_empty()
            .then(|| growth_table(results, chosen.representations.iter().map(|info| &*info.name))),
    );
    if request.is_verbose {
        let is_row = |name: &str| costs.iter().any(|costs| costs.row(name).is_some());
        tables.extend(
            ranking
                .map(|ranking| breakdown_table(&ranking, &is_row))
                .into_iter()
                .chain(sweep_tables(&chosen)),
        );
    }
    tables.retain(|table| !table.rows.is_empty());
    if tables.is_empty() {
        return Err(Error::input(
            "these results have neither the costs of single operations nor their growth",
        ));
    }
    let mut warnings = Vec::from_iter(doubts(results).iter().map(ToString::to_string));
    let text: String = match request.format {
        Format::Text => {
            tables.iter().flat_map(|table| table.styled(usize::MAX)).map(|line| line + "\n").collect()
        }
        Format::Markdown => {
            markdown::all(&Vec::from_iter(tables.into_iter().flat_map(Block::table))).trim_end().to_owned()
                + "\n"
        }
        Format::Latex => {
            let text = Vec::from_iter(tables.iter().map(latex::table)).join("\n");
            warnings.extend(latex::warning(&text));
            text
        }
        Format::Csv if costs.is_empty() => csv::plain(&tables[0])?,
        Format::Csv => csv::costs(results, &costs)?,
    };
    out.write_all(text.as_bytes())?;
    if request.format == Format::Text {
        write_warnings(out, warnings.drain(..))?;
    }
    Ok(warnings)
}
