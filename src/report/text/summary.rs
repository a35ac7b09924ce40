//! What `envbench bench` prints: the answer, on one screen.

use std::io::{self, Write};

use super::ladder;
use super::operations::{Intervals, operations_table};
use super::table::{HEADING, SCREEN, STRONG, Table, wrapped};
use super::tables::{cost_tables, detail_table, ranking_of, ranking_table};
use crate::analysis::{self, Answer, Findings, OperationCosts, Ranking, Situation, with_large_values};
use crate::env::strategy::CLASSIC;
use crate::report::words::flat_caveat;
use crate::results::Results;

/// One more line says where the report is.
const MOST_LINES: usize = 49;

const SENTENCES: usize = 3;
const LEADERS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detail {
    Screen,
    Everything,
}

/// With ANSI styles, which `out` strips unless it wants them.
pub(crate) fn write_summary(out: &mut dyn Write, results: &Results, detail: Detail) -> io::Result<()> {
    let large = with_large_values(results);
    let findings = Findings::of(results, &large);
    let lines = if detail == Detail::Screen { screen(&findings) } else { everything(&findings) };
    lines.iter().try_for_each(|line| writeln!(out, "{line}"))
}

fn screen(findings @ Findings { results, rankings, .. }: &Findings) -> Vec<String> {
    let is_outside = |name: &str| results.representation_of(name).is_some_and(|info| info.outside);
    let mut rankings = rankings.iter().map(|ranking| leaders(ranking, is_outside).styled(SCREEN));
    let (advice, ranked) = (advice(findings, SENTENCES), rankings.next().unwrap_or_default());
    let (mut steps, mut doubts) = (steps(findings), doubts(results));
    let left = |parts: &[&Vec<String>]| MOST_LINES.checked_sub(parts.iter().map(|part| part.len()).sum());
    // What does not fit gives way in this order. The report has it all.
    let mut table = costs(findings, &|_| true);
    if left(&[&table, &advice, &steps, &ranked, &doubts]).is_none() {
        table = costs(findings, &|name| CLASSIC.contains(&name) || is_outside(name));
    }
    if left(&[&table, &advice, &steps, &ranked, &doubts]).is_none() {
        steps.clear();
    }
    let mut lines = [table, advice, steps, ranked].concat();
    for ranking in rankings {
        if left(&[&lines, &ranking, &doubts]).is_some() {
            lines.extend(ranking);
        }
    }
    doubts.truncate(left(&[&lines]).unwrap_or(0).max(2));
    [lines, doubts].concat()
}

/// On real programs if those were measured, or else the growth classes alone.
fn costs(Findings { results, rankings, .. }: &Findings, wanted: &dyn Fn(&str) -> bool) -> Vec<String> {
    let Some(mut costs) = OperationCosts::timed(results, rankings).map(|costs| costs.of_rows(&[])) else {
        return cost_tables(results, wanted)[0].styled(SCREEN);
    };
    costs.rows.retain(|row| wanted(row.strategy.representation()));
    operations_table(&costs, Intervals::Hidden).styled(SCREEN)
}

fn steps(findings: &Findings) -> Vec<String> {
    findings.ladder.iter().flat_map(|ladder| ladder::brief(ladder).styled(SCREEN)).collect()
}

fn everything(findings @ Findings { results, rankings, .. }: &Findings) -> Vec<String> {
    let costs = cost_tables(results, &|_| true).into_iter().chain([detail_table(results)]);
    let tables = costs.chain(rankings.iter().map(ranking_table)).flat_map(|table| table.styled(usize::MAX));
    let both = OperationCosts::timed(results, rankings).into_iter().chain(OperationCosts::counted(results));
    let operations = both
        .flat_map(|costs| operations_table(&costs.of_rows(&[]), Intervals::Shown).styled(usize::MAX))
        .collect();
    [operations, advice(findings, usize::MAX), steps(findings), tables.collect(), doubts(results)].concat()
}

/// For so many situations.
fn advice(Findings { results, answers, .. }: &Findings, situations: usize) -> Vec<String> {
    let mut answers: Vec<&Answer> = answers.iter().collect();
    answers.sort_by_key(|answer| {
        (answer.situation != Situation::WordValues, answer.situation != Situation::LargeValues)
    });
    answers.truncate(situations);
    let mut lines: Vec<String> = answers.iter().flat_map(|answer| sentence(results, answer)).collect();
    let caveat = flat_caveat(results, answers.iter().map(|answer| &**answer.choice.strategy));
    lines.extend(caveat.iter().flat_map(|caveat| wrapped("", caveat)));
    lines.extend((!lines.is_empty()).then(String::new));
    lines
}

fn sentence(results: &Results, answer: &Answer) -> Vec<String> {
    let advice = format!("use {}.", answer.choice.strategy);
    let lines = wrapped(
        "",
        &format!(
            "{}, {advice} {}",
            answer.condition(results),
            Vec::from_iter(answer.lead(true).into_iter().chain(answer.warning())).join(" ")
        ),
    );
    lines.into_iter().map(|line| line.replacen(&advice, &format!("{STRONG}{advice}{STRONG:#}"), 1)).collect()
}

fn leaders(ranking: &Ranking, is_kept: impl Fn(&str) -> bool) -> Table {
    let entries = ranking.entries.iter().enumerate();
    let kept = entries.filter(|(place, entry)| *place < LEADERS || is_kept(entry.strategy));
    let title = format!("Ranking on {} (= is a tie)", ranking.subject());
    Table { title, ..ranking_of(ranking, &Vec::from_iter(kept.map(|(_, entry)| entry))) }
}

fn doubts(results: &Results) -> Vec<String> {
    let lines =
        analysis::doubts(results).into_iter().flat_map(|doubt| wrapped("warning: ", &doubt.to_string()));
    lines.map(|line| line.replacen("warning:", &format!("{HEADING}warning:{HEADING:#}"), 1)).collect()
}
