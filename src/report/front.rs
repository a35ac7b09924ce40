//! The report's first page: what to use, why, and how far to trust it.

use super::document::{Block, plotted};
use super::plot::{Plot, Subject};
use super::style::percent;
use super::text::{Table, classes_side_by_side, figure, ladder, ranking_table};
use super::words::top_level;
use crate::analysis::{
    Agreement, Answer, Control, Findings, Group, Ranking, contradiction, cost_table, doubts, model_check,
    pick_accuracy, restricting_tally, scatter,
};
use crate::results::{Driver, Results};

const CONDITIONS: &str = "Unless a row says otherwise, values are words under a tracing collector, names are interned and \
    resolved, and top-level definitions are in a table. With +restrict, a closure keeps only its free variables. \
    Of the strategies that tie within 5% of the best, a row names the simplest.";
const LADDER: &str = "An author's decisions, in the order of their cost to build. Each step changes one thing. Times are \
    against the fastest rung, with 95% intervals. A replay has the environment operations and the cloning of values, \
    and none of the rest of an interpreter.";

pub(super) fn page<'a>(findings @ Findings { results, .. }: &Findings, plots: &'a [Plot]) -> Vec<Block<'a>> {
    Block::sections([
        ("What should I use?", "", advice(findings)),
        ("The ladder", LADDER, steps(findings, plots)),
        ("The cost table", "", costs(results)),
        ("Where real programs contradict the table", "", contradictions(findings)),
        ("How far to trust this run", "", trust(results)),
    ])
}

fn advice<'a>(Findings { results, answers, .. }: &Findings) -> Vec<Block<'a>> {
    if answers.is_empty() {
        return vec![Block::Paragraph(
            "This run measured too little to compare strategies on whole programs.".into(),
        )];
    }
    let row = |answer: &Answer| {
        vec![
            answer.situation.title().into(),
            answer.choice.strategy.into(),
            answer.evidence(results),
            answer.memory(results),
        ]
    };
    let panel = |answer: &Answer| {
        let (condition, choice) = (answer.condition(results), answer.choice.strategy);
        let advice = Block::Paragraph(format!("{condition}, use {choice}: {}.", answer.cause(results)));
        (
            answer.situation.title(),
            [advice].into_iter().chain(Block::table(ranking_table(&answer.ranking))).collect(),
        )
    };
    vec![
        Block::Table(Table::new("", &["your situation", "use", "why", "memory"], answers.iter().map(row))),
        Block::Paragraph(CONDITIONS.into()),
        Block::Choice(answers.iter().map(panel).collect()),
    ]
}

fn steps<'a>(Findings { results, ladder, .. }: &Findings, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let Some(ladder) = ladder else { return Vec::new() };
    let mut blocks = plotted(plots, |subject| subject == Subject::Ladder);
    blocks.extend(
        ladder
            .climbs()
            .flat_map(|(values, method, climb)| Block::table(ladder::steps(values, method, climb))),
    );
    blocks.extend(ladder::restricting(results, ladder).map(Block::Paragraph));
    blocks
}

fn costs<'a>(results: &Results) -> Vec<Block<'a>> {
    let table = cost_table(results);
    let count = |agreement| table.iter().filter(|cell| cell.agreement == agreement).count();
    let (fitted, agreeing) = (table.len() - count(Agreement::Unknown), count(Agreement::Agrees));
    let sentence =
        format!("The fit never sees the textbook's class, and finds it in {agreeing} of {fitted} cells.");
    let mut blocks = Block::table(classes_side_by_side(results));
    blocks.extend((fitted > 0).then_some(Block::Paragraph(sentence)));
    blocks
}

fn contradictions<'a>(Findings { results, rankings, .. }: &Findings) -> Vec<Block<'a>> {
    let overall = rankings.iter().filter(|ranking| ranking.group == Group::Overall);
    let sentences = overall.flat_map(|ranking| [upset(results, ranking), restricting(ranking)]);
    Block::list(sentences.flatten()).into_iter().collect()
}

fn upset(results: &Results, ranking: &Ranking) -> Option<String> {
    let found = contradiction(results, ranking)?;
    let (slow, fast, globals) = (found.slow, found.fast, top_level(ranking.globals));
    let causes = [
        found.median_n.map(|n| format!(" The median n is only {n:.0}, so constants decide.")),
        found.dearest.map(|op| format!(" Most of its time in environments goes to {}.", op.name())),
        found.allocations.map(|(own, other)| {
            format!(" It makes {} allocations for each call or let, against {}.", figure(own), figure(other))
        }),
    ];
    Some(format!(
        "The table favours {slow} over {fast}, yet with {globals} it takes {:.1} times as long.{}",
        found.gap,
        causes.into_iter().flatten().collect::<String>()
    ))
}

fn restricting(ranking: &Ranking) -> Option<String> {
    let tally = restricting_tally(ranking)?;
    Some(format!(
        "Restricting costs m or more for each closure, and keeps n small. With {}, it speeds up {} of {} representations \
         and slows down {}.",
        top_level(ranking.globals),
        tally.faster,
        tally.total,
        tally.slower
    ))
}

fn trust<'a>(results: &Results) -> Vec<Block<'a>> {
    let noise = scatter(results)
        .map(|scatter| format!("The noise: rounds of one case typically differ by {}.", percent(scatter)));
    let model = model_check(results).map(|check| {
        format!(
            "The model check: count × cost of the four operations, plus the machine's own share, predicts whole-program \
             time with a median error of {} over {} cells.",
            percent(check.median_error),
            check.predictions.len()
        )
    });
    let replays = pick_accuracy(results).map(|found| {
        format!(
            "The replays: the fastest replay is within 10% of the fastest whole program in {} of {} cases.",
            found.hits, found.total
        )
    });
    let warnings = doubts(results).into_iter().map(|warning| format!("Warning: {warning}"));
    let items = [control(results), noise, model, replays].into_iter().flatten().chain(warnings);
    Block::list(items).into_iter().chain(run(results)).collect()
}

fn control(results: &Results) -> Option<String> {
    results.workloads.first()?;
    let Some(control) = Control::of(&results.workloads) else {
        return Some(
            "The control: this run has none, so the intervals assume what code layout can do.".into(),
        );
    };
    let gaps =
        control.gaps.iter().map(|(strategy, gap)| format!("{:+.1}% for {strategy}", 100.0 * (gap - 1.0)));
    Some(format!(
        "The control: the same code, compiled a second time, differs from itself by {}. Each interval and tie allows for \
         twice the gap on its own workloads.",
        gaps.collect::<Vec<_>>().join(" and ")
    ))
}

fn run<'a>(results: &Results) -> Vec<Block<'a>> {
    let Results { host, run, .. } = results;
    let crates: Vec<_> = host.crates.iter().map(|(name, version)| format!("{name} {version}")).collect();
    let driver = match run.driver {
        Driver::Sampler => "the sampler, in interleaved rounds",
        Driver::Criterion => "criterion, one case after another",
    };
    let facts = [
        ("processor", format!("{}, {} cores", host.cpu, host.cores)),
        ("system", host.os.clone()),
        (
            "compiler",
            format!("{}, {} build", host.compiler, if host.debug_build { "debug" } else { "release" }),
        ),
        ("allocator", host.allocator.clone()),
        ("timed by", driver.to_owned()),
        ("seed", run.seed.to_string()),
        ("took", format!("{:.0} s", run.seconds)),
    ];
    let rows = facts.map(|(fact, value)| vec![fact.to_owned(), value]);
    let mut blocks = vec![Block::Table(Table::new("", &["setting", "value"], rows))];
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
