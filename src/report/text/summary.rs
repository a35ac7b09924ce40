//! What `envbench bench` prints: the answer, on one screen.

use std::io::{self, Write};

use super::ladder::steps_table;
use super::operations::{breakdown_table, cost_tables};
use super::table::{HEADING, STRONG, Table, wrapped};
use super::tables::{growth_table, ranking_of, ranking_table, sweep_tables};
use crate::analysis::{self, Answer, Counted, Findings, OperationCosts, Situation};
use crate::env::strategy::CLASSIC;
use crate::report::words::{flat_caveat, negligible};
use crate::results::Results;

/// What one screen has of the situations, the rows of the cost table and the ranking.
const SENTENCES: usize = 3;
const ROWS: usize = 8;
const LEADERS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Screen,
    Everything,
}

/// With ANSI styles, which `out` strips unless it wants them.
pub(crate) fn write_summary(out: &mut dyn Write, results: &Results, detail: Detail) -> io::Result<()> {
    let findings = Findings::of(results);
    let (advice, tables) = match detail {
        Detail::Screen => (advice(&findings, SENTENCES), screen(&findings)),
        Detail::Everything => (advice(&findings, usize::MAX), everything(&findings)),
    };
    let doubts =
        analysis::doubts(results).into_iter().flat_map(|doubt| wrapped("warning: ", &doubt.to_string()));
    let doubts = doubts.map(|line| line.replacen("warning:", &format!("{HEADING}warning:{HEADING:#}"), 1));
    let mut lines =
        advice.into_iter().chain(tables.iter().flat_map(|table| table.styled(usize::MAX))).chain(doubts);
    lines.try_for_each(|line| writeln!(out, "{line}"))
}

fn screen(findings @ Findings { results, rankings, .. }: &Findings) -> Vec<Table> {
    let is_outside = |name: &str| results.representation_of(name).is_some_and(|info| info.outside);
    let is_shown = |name: &str, rows: usize| rows <= ROWS || CLASSIC.contains(&name) || is_outside(name);
    let mut tables = match findings.costs().map(|costs| costs.of_rows(&[])) {
        Some(mut costs) => {
            let rows = costs.rows.len();
            costs.rows.retain(|row| is_shown(row.strategy, rows));
            cost_tables(results, &[costs])
        }
        None => vec![growth_table(results, results.representations.iter().map(|info| &*info.name))],
    };
    tables.extend(rankings.first().map(|ranking| {
        let entries = ranking.entries.iter().enumerate();
        let kept = entries.filter(|(place, entry)| *place < LEADERS || is_outside(entry.strategy));
        ranking_of(ranking, &Vec::from_iter(kept.map(|(_, entry)| entry)))
    }));
    tables
}

fn everything(findings @ Findings { results, rankings, ladder, .. }: &Findings) -> Vec<Table> {
    let counted =
        [Counted::All, Counted::OutsideAllocator].map(|part| OperationCosts::counted(results, part, None));
    let costs = findings.costs().into_iter().chain(counted.into_iter().flatten());
    let mut tables = cost_tables(results, &Vec::from_iter(costs.map(|costs| costs.of_rows(&[]))));
    tables.extend(findings.overall().map(|ranking| breakdown_table(ranking, &|_| true)));
    tables.extend(ladder.iter().map(steps_table));
    tables.extend(sweep_tables(results).chain(rankings.iter().map(ranking_table)));
    tables
}

/// For so many situations.
fn advice(findings @ Findings { results, answers, .. }: &Findings, situations: usize) -> Vec<String> {
    let mut answers: Vec<&Answer> = answers.iter().collect();
    answers.sort_by_key(|answer| {
        (answer.situation != Situation::WordValues, answer.situation != Situation::LargeValues)
    });
    answers.truncate(situations);
    let mut lines: Vec<String> = answers.iter().flat_map(|answer| sentence(results, answer)).collect();
    let caveat = flat_caveat(results, answers.iter().map(|answer| &**answer.choice.strategy));
    lines.extend(caveat.or(negligible(findings)).iter().flat_map(|caveat| wrapped("", caveat)));
    lines.extend((!lines.is_empty()).then(String::new));
    lines
}

fn sentence(results: &Results, answer: &Answer) -> Vec<String> {
    let advice = format!("use `{}`.", answer.choice.strategy);
    let lines = wrapped("", &format!("{} {}", answer.advice(results), answer.evidence(results)));
    lines.into_iter().map(|line| line.replacen(&advice, &format!("{STRONG}{advice}{STRONG:#}"), 1)).collect()
}
