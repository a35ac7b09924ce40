//! The report's first page: what to use, why, and how far to trust it.

use super::document::{Block, plotted};
use super::plot::{Plot, Subject};
use super::style::percent;
use super::text::Column::{Name, Prose, Text};
use super::text::{
    Table, breakdown_table, cost_tables, crossover_table, growth_table, ladder, ranking_table, rough,
};
use super::words::{flat_caveat, negligible};
use crate::analysis::{Answer, Counted, Findings, OperationCosts, doubts, noise};
use crate::env::strategy::StrategyName;
use crate::results::Results;

const CONDITIONS: &str = "Unless a row says otherwise, values are words under a tracing collector, names are interned and \
    resolved, and top-level definitions are in a table. With +restrict, a closure keeps only its free variables. \
    Of the designs that tie for first, a row names the simplest.";
const INSTRUCTIONS: &str = "Valgrind counted these, so one build gives the same digits on every run. A count is blind to \
    waiting, for memory or after a mispredicted branch.";
const LADDER: &str = "An author's decisions, in the order of their cost to build. Each step changes one thing. A replay \
    has the environment operations and the cloning of values, and none of the rest of an interpreter.";

pub(super) fn page<'a>(findings @ Findings { results, .. }: &Findings, plots: &'a [Plot]) -> Vec<Block<'a>> {
    Block::sections([
        ("What should I use?", "", advice(findings)),
        ("The four costs in real programs", "", operations(findings)),
        ("Do the costs add up?", "", breakdown(findings, plots)),
        ("How much of it is the allocator?", INSTRUCTIONS, instructions(results, plots)),
        ("What each step buys", LADDER, steps(findings, plots)),
        ("When n starts to matter", "", crossover(results, plots)),
        ("How far to trust this run", "", trust(results)),
    ])
}

fn operations<'a>(findings @ Findings { results, .. }: &Findings) -> Vec<Block<'a>> {
    let tables = match findings.costs() {
        Some(costs) => cost_tables(results, &[costs.of_rows(&[])]),
        None => vec![growth_table(results, results.representations.iter().map(|info| &*info.name))],
    };
    tables.into_iter().flat_map(Block::table).collect()
}

fn breakdown<'a>(findings: &Findings, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let table = findings
        .overall()
        .map(|ranking| breakdown_table(ranking, &|name| StrategyName::from(name).is_table_row()));
    let mut blocks = plotted(plots, |subject| subject == Subject::Operations);
    blocks.extend(Block::table(table.unwrap_or_default()));
    blocks
}

fn instructions<'a>(results: &Results, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let counted = |part| Some(OperationCosts::counted(results, part, None)?.of_rows(&[]));
    let costs = Vec::from_iter([Counted::All, Counted::OutsideAllocator].into_iter().filter_map(counted));
    let mut blocks = plotted(plots, |subject| subject == Subject::Allocator);
    // Their growth and their notes stand further up.
    blocks.extend(cost_tables(results, &costs).into_iter().take(costs.len()).flat_map(Block::table));
    blocks
}

fn advice<'a>(findings @ Findings { results, answers, .. }: &Findings) -> Vec<Block<'a>> {
    if answers.is_empty() {
        return negligible(findings).map(Block::Paragraph).into_iter().collect();
    }
    let row = |answer: &Answer| {
        let (title, choice) = (answer.situation.title(), answer.choice.strategy);
        vec![
            title.into(),
            choice.to_string(),
            answer.evidence(results),
            answer.memory(results).unwrap_or_default(),
        ]
    };
    let panel = |answer: &Answer| {
        let advice = Block::Paragraph(answer.advice(results));
        (
            answer.situation.title(),
            [advice].into_iter().chain(Block::table(ranking_table(&answer.ranking))).collect(),
        )
    };
    let table = Table::new(
        "",
        &[Text("your situation"), Name("use"), Prose("why"), Prose("peak memory")],
        answers.iter().map(row),
    );
    let caveat = flat_caveat(results, answers.iter().map(|answer| &**answer.choice.strategy));
    let notes = caveat.into_iter().chain([CONDITIONS.into()]).map(Block::Paragraph);
    [Block::Table(table)]
        .into_iter()
        .chain(notes)
        .chain([Block::Choice(answers.iter().map(panel).collect())])
        .collect()
}

fn steps<'a>(Findings { results, ladder, .. }: &Findings, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let Some(ladder) = ladder else { return Vec::new() };
    let mut blocks = plotted(plots, |subject| subject == Subject::Ladder);
    blocks.extend(Block::table(ladder::steps_table(ladder)));
    blocks.extend(ladder::restricting(results, ladder).map(Block::Paragraph));
    blocks
}

fn crossover<'a>(results: &Results, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let mut blocks = Block::table(crossover_table(results));
    blocks.extend(plotted(plots, |subject| matches!(subject, Subject::Crossover(_))));
    blocks
}

fn trust<'a>(results: &Results) -> Vec<Block<'a>> {
    let noise = noise(results).map(|noise| {
        format!("A rerun should find a typical ratio on one workload within {}.", percent(noise))
    });
    let warnings = doubts(results).into_iter().map(|warning| format!("Warning: {warning}"));
    Block::list(noise.into_iter().chain(warnings)).into_iter().chain(run(results)).collect()
}

fn run<'a>(results: &Results) -> Vec<Block<'a>> {
    let Results { host, run, .. } = results;
    let crates: Vec<_> = host.crates.iter().map(|(name, version)| format!("{name} {version}")).collect();
    let allocation = match results.allocation.0.is_empty() {
        true => String::new(),
        false => format!(", {} ns to allocate and free a small block", rough(results.allocation.time())),
    };
    let facts = [
        ("processor", format!("{}, {} cores", host.cpu, host.cores)),
        ("system", host.os.clone()),
        (
            "compiler",
            format!("{}, {} build", host.compiler, if host.debug_build { "debug" } else { "release" }),
        ),
        ("allocator", format!("{}{allocation}", host.allocator)),
        ("seed", run.seed.to_string()),
        ("took", format!("{:.0} s", run.seconds)),
    ];
    let rows = facts.map(|(fact, value)| vec![fact.to_owned(), value]);
    let mut blocks = vec![Block::Table(Table::new("", &[Text("setting"), Prose("value")], rows))];
    blocks
        .extend((!crates.is_empty()).then(|| Block::Paragraph(format!("Versions: {}.", crates.join(", ")))));
    blocks.extend([
        Block::Paragraph("To measure the same again:".into()),
        Block::Command(run.command.clone()),
        Block::Paragraph("To draw this report again, from inside its folder:".into()),
        Block::Command("envbench report results.json --out .".to_owned()),
    ]);
    blocks
}
