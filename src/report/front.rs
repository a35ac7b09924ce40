//! The report's first page: what to use, why, and how far to trust it.

use super::document::Block;
use super::plot::Kind;
use super::style::percent;
use super::text::Column::{Design, Prose, Text};
use super::text::{
    Table, breakdown_table, cost_figures, cost_tables, crossover_table, growth_table, ladder, ranking_table,
    rough,
};
use super::words::{counted, flat_caveat, needs_resolver, negligible, structure, top_level};
use crate::analysis::{Answer, Counted, Findings, OperationCosts, Situation, doubts, noise};
use crate::env::strategy::StrategyName;
use crate::results::Results;

const RESOLVER: &str = "A resolver is a pass that works out, before the program runs, where each variable will be stored. \
    Without one, the interpreter searches for a variable by its name.";
const ADDING_UP: &str = "If the four costs are right, they should account for the time that each design loses in whole \
    programs. Nothing here is fitted to make them do so.";
const INSTRUCTIONS: &str = "Unlike times, counts of the processor's instructions repeat exactly. But they leave out any \
    waiting, as for memory.";
const ALLOCATOR: &str = "Much of an operation's cost can be that of malloc and free. Those may be cheaper in your \
    interpreter, so their instructions are counted apart.";
const LADDER: &str = "These steps lead from a first interpreter to a fast one, and each changes one thing. A replay repeats \
    only what a program did to its environments and values, without the rest of the interpreter.";
const CROSSOVER: &str = "Most programs have few variables in scope. These loops have more and more, to show when a design \
    that scales well starts to pay.";

pub(super) fn page(findings @ Findings { results, .. }: &Findings) -> Vec<Block> {
    let subject = format!(
        "An interpreter keeps its variables in environments, which it must copy, add to, look up in, and restrict to what a \
         closure uses. This report measures {} for them in one Scheme interpreter, in which nothing else changes.",
        counted(results.representations.len(), "design")
    );
    let sections = Block::sections([
        ("What should I use?", "", advice(findings)),
        (
            if findings.costs().is_some() { "The cost table" } else { "How the costs grow" },
            "",
            operations(findings),
        ),
        ("Do the costs add up?", ADDING_UP, breakdown(findings)),
        ("The costs in instructions", INSTRUCTIONS, instructions(results, Counted::All)),
        ("How much is the allocator?", ALLOCATOR, allocator(results)),
        ("What each step buys", LADDER, steps(findings)),
        ("When size starts to matter", CROSSOVER, crossover(results)),
        ("How far to trust this run", "", trust(results)),
    ]);
    [Block::Paragraph(subject)].into_iter().chain(sections).collect()
}

fn advice(findings @ Findings { results, answers, .. }: &Findings) -> Vec<Block> {
    if answers.is_empty() {
        return negligible(findings).map(Block::Paragraph).into_iter().collect();
    }
    let is_usual =
        |answer: &&Answer| matches!(answer.situation, Situation::WordValues | Situation::NoResolver);
    let (usual, others): (Vec<_>, Vec<_>) = answers.iter().partition(is_usual);
    let mut blocks = vec![Block::Paragraph(RESOLVER.into())];
    blocks.extend(usual.iter().rev().filter_map(|answer| headline(results, answer)));
    blocks.extend(usual.first().map(|answer| {
        Block::Paragraph(format!(
            "This is for values that fit in a machine word, a tracing collector, interned names, and {}. Of the designs \
             that tie for first, the simplest is named.",
            top_level(answer.ranking.globals)
        ))
    }));
    let row = |answer: &&Answer| {
        let (title, choice) = (answer.situation.title(), answer.choice.strategy);
        vec![
            title.into(),
            choice.to_string(),
            if needs_resolver(results, choice) { "yes" } else { "no" }.into(),
        ]
    };
    let header = [Prose("your situation"), Design("use"), Text("needs a resolver")];
    blocks.extend(Block::table(Table::new("", &header, others.iter().map(row))));
    let advised = answers.iter().map(|answer| &**answer.choice.strategy);
    blocks.extend(flat_caveat(results, advised).map(Block::Paragraph));
    let panel = |answer: &Answer| {
        let sentences =
            [answer.advice(results), answer.evidence(results)].into_iter().chain(answer.memory(results));
        let words = Vec::from_iter(sentences.filter(|words| !words.is_empty())).join(" ");
        let ranking = Block::folded("The whole ranking", Block::table(ranking_table(&answer.ranking)));
        (answer.situation.title(), [Block::Paragraph(words)].into_iter().chain(ranking).collect())
    };
    blocks.push(Block::Choice(answers.iter().map(panel).collect()));
    blocks
}

/// `None` for the case with a resolver, if no design that has a use for one was measured.
fn headline(results: &Results, answer: &Answer) -> Option<Block> {
    let (choice, mut entries) = (answer.choice.strategy, answer.ranking.entries.iter());
    let with = match answer.situation {
        Situation::NoResolver => "Without",
        _ => entries.any(|entry| needs_resolver(results, entry.strategy)).then_some("With")?,
    };
    let rest = format!("{} {}", structure(results, choice), answer.evidence(results));
    Some(Block::Answer(format!("{with} a resolver, use `{choice}`."), rest.trim_end().into()))
}

fn operations(findings @ Findings { results, .. }: &Findings) -> Vec<Block> {
    let tables = match findings.costs() {
        Some(costs) => cost_tables(results, &[costs.of_rows(&[])]),
        None => vec![growth_table(results, results.representations.iter().map(|info| &*info.name))],
    };
    tables.into_iter().flat_map(Block::table).collect()
}

fn breakdown(findings: &Findings) -> Vec<Block> {
    let Some(ranking) = findings.overall().filter(|ranking| ranking.entries.len() > 1) else {
        return Vec::new();
    };
    let table = breakdown_table(ranking, &|name| StrategyName::from(name).is_table_row());
    let mut blocks = Block::plots(findings.results, Kind::Operations);
    blocks.extend(Block::folded("The same as a table", Block::table(table)));
    blocks
}

fn instructions(results: &Results, part: Counted) -> Vec<Block> {
    let costs = OperationCosts::counted(results, part, None);
    costs.map(|costs| Block::table(cost_figures(&costs.of_rows(&[])))).unwrap_or_default()
}

fn allocator(results: &Results) -> Vec<Block> {
    Block::plots(results, Kind::Allocator)
        .into_iter()
        .chain(instructions(results, Counted::OutsideAllocator))
        .collect()
}

fn steps(Findings { results, ladder, .. }: &Findings) -> Vec<Block> {
    let Some(ladder) = ladder else { return Vec::new() };
    let mut blocks = Block::plots(results, Kind::Ladder);
    blocks.extend(Block::table(ladder::steps_table(ladder)));
    blocks.extend(ladder::restricting(results, ladder).map(Block::Paragraph));
    blocks
}

fn crossover(results: &Results) -> Vec<Block> {
    let table =
        Block::folded("When each design is faster than a list", Block::table(crossover_table(results)));
    Block::plots(results, Kind::Crossover).into_iter().chain(table).collect()
}

fn trust(results @ Results { host, run, .. }: &Results) -> Vec<Block> {
    let noise = noise(results).map(|noise| {
        format!("A rerun should find a typical ratio on one program within {}.", percent(noise))
    });
    let warnings = doubts(results).into_iter().map(|warning| format!("Warning: {warning}"));
    let crates = Vec::from_iter(host.crates.iter().map(|(name, version)| format!("{name} {version}")));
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
        ("libraries", crates.join(", ")),
        ("measured by", run.command.clone()),
        ("seed", run.seed.to_string()),
        ("took", format!("{:.0} s", run.seconds)),
    ];
    let rows = facts
        .into_iter()
        .filter(|(_, value)| !value.is_empty())
        .map(|(fact, value)| vec![fact.to_owned(), value]);
    let settings = Block::Table(Table::new("", &[Text("setting"), Prose("value")], rows));
    Block::list(noise.into_iter().chain(warnings)).into_iter().chain([settings]).collect()
}
