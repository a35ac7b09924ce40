//! What `envbench bench` prints: the answer, on one screen.

use std::io::{self, Write};

use super::ladder;
use super::table::{HEADING, SCREEN, STRONG, Table, wrapped};
use super::tables::{cost_tables, detail_table, ranking_table};
use crate::analysis::{self, Answer, Findings, Ranking, Situation, with_large_values};
use crate::report::words::CLASSIC;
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
    let is_kept = |name: &str| {
        let representation = name.trim_end_matches("+restrict");
        CLASSIC.contains(&name)
            || results.representations.iter().any(|info| info.name == representation && info.outside)
    };
    let [mut costs, _] = cost_tables(results);
    let mut tables = rankings.iter().map(|ranking| leaders(ranking, is_kept).styled(SCREEN));
    let (head, mut ranked) = (head(findings, SENTENCES), tables.next().unwrap_or_default());
    let mut doubts = doubts(results);
    let left = |parts: &[&Vec<String>]| MOST_LINES.checked_sub(parts.iter().map(|part| part.len()).sum());
    if left(&[&head, &costs.styled(SCREEN), &ranked, &doubts]).is_none() {
        costs.rows.retain(|row| is_kept(&row[0]));
        costs.notes.push("`envbench table` has the other representations.".into());
    }
    let costs = costs.styled(SCREEN);
    for table in tables {
        if left(&[&head, &costs, &ranked, &table, &doubts]).is_some() {
            ranked.extend(table);
        }
    }
    // The report has them all.
    doubts.truncate(left(&[&head, &costs, &ranked]).unwrap_or(0).max(2));
    [head, costs, ranked, doubts].concat()
}

fn everything(findings @ Findings { results, rankings, .. }: &Findings) -> Vec<String> {
    let costs = cost_tables(results).into_iter().chain([detail_table(results)]);
    let tables = costs.chain(rankings.iter().map(ranking_table));
    [head(findings, usize::MAX), tables.flat_map(|table| table.styled(usize::MAX)).collect(), doubts(results)]
        .concat()
}

/// So many sentences of advice, and the ladder.
fn head(Findings { results, answers, ladder, .. }: &Findings, sentences: usize) -> Vec<String> {
    let mut answers: Vec<&Answer> = answers.iter().collect();
    answers.sort_by_key(|answer| {
        [Situation::WordValues, Situation::LargeValues]
            .iter()
            .position(|first| *first == answer.situation)
            .unwrap_or(2)
    });
    let mut lines: Vec<String> =
        answers.iter().take(sentences).flat_map(|answer| sentence(results, answer)).collect();
    lines.extend((!lines.is_empty()).then(String::new));
    lines.extend(ladder.iter().flat_map(|ladder| ladder::brief(ladder).styled(SCREEN)));
    lines
}

fn sentence(results: &Results, answer: &Answer) -> Vec<String> {
    let advice = format!("use {}:", answer.choice.strategy);
    let lines = wrapped("", &format!("{}, {advice} {}.", answer.condition(results), answer.cause(results)));
    lines.into_iter().map(|line| line.replacen(&advice, &format!("{STRONG}{advice}{STRONG:#}"), 1)).collect()
}

fn leaders(ranking: &Ranking, is_kept: impl Fn(&str) -> bool) -> Table {
    let mut table = ranking_table(ranking);
    let mut kept =
        ranking.entries.iter().enumerate().map(|(place, entry)| place < LEADERS || is_kept(entry.strategy));
    table.rows.retain(|_| kept.next() == Some(true));
    table.title = format!("Ranking on {} (= is a tie)", ranking.subject());
    if !table.rows.iter().any(|row| row[2].starts_with('≥')) {
        table.notes.retain(|note| !note.starts_with('≥'));
    }
    table
}

fn doubts(results: &Results) -> Vec<String> {
    let lines =
        analysis::doubts(results).into_iter().flat_map(|doubt| wrapped("warning: ", &doubt.to_string()));
    lines.map(|line| line.replacen("warning:", &format!("{HEADING}warning:{HEADING:#}"), 1)).collect()
}
