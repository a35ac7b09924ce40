//! What `envbench table` prints, in each format.

use std::io::Write;

use super::document::Block;
use super::text::{Intervals, Table, cost_tables, detail_table, operations_table, write_warnings};
use super::{csv, latex, markdown};
use crate::analysis::{Findings, OperationCosts, doubts};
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
    pub format: Format,
    pub in_instructions: bool,
    /// Adds the sweeps behind the growth classes.
    pub is_verbose: bool,
}

/// Text has ANSI styles. Any other format leaves the warnings to the caller, since it is meant for a file.
pub(crate) fn write_table(out: &mut dyn Write, results: &Results, request: &Request) -> Result<()> {
    let selection = Selection { strategies: request.strategies.clone(), ..Selection::default() };
    selection.check(results)?;
    let (no_replays, chosen) = (Results::default(), results.only(&selection));
    let timed = OperationCosts::timed(results, &Findings::of(results, &no_replays).rankings);
    let costs = timed.filter(|_| !request.in_instructions).or_else(|| OperationCosts::counted(results));
    let costs = costs.map(|costs| costs.of_rows(&request.strategies));
    if request.in_instructions && costs.is_none() {
        return Err(Error::input(
            "these results have times alone. `bench --instructions` also counts instructions",
        ));
    }
    let [classes, figures] = cost_tables(&chosen, &|_| true);
    let mut tables: Vec<Table> =
        costs.iter().map(|costs| operations_table(costs, Intervals::Shown)).collect();
    tables.extend((costs.is_none() || request.is_verbose).then_some(classes));
    tables.extend([figures, detail_table(&chosen)].into_iter().filter(|_| request.is_verbose));
    tables.retain(|table| !table.rows.is_empty());
    if tables.is_empty() {
        return Err(Error::input(
            "these results have neither the costs of single operations nor their growth",
        ));
    }
    let text: String = match request.format {
        Format::Text => {
            tables.iter().flat_map(|table| table.styled(usize::MAX)).map(|line| line + "\n").collect()
        }
        Format::Markdown => {
            markdown::all(&Vec::from_iter(tables.into_iter().flat_map(Block::table))).trim_end().to_owned()
                + "\n"
        }
        Format::Latex => Vec::from_iter(tables.iter().map(latex::table)).join("\n"),
        Format::Csv => costs.as_ref().map_or_else(|| csv::plain(&tables[0]), csv::costs)?,
    };
    out.write_all(text.as_bytes())?;
    Ok(write_warnings(out, doubts(results).into_iter().filter(|_| request.format == Format::Text))?)
}
