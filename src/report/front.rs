//! The report's first page: what to use, why, and how far to trust it.

use std::mem::discriminant;

use super::document::{Block, plotted};
use super::plot::{Plot, Subject};
use super::style::percent;
use super::text::Column::{Name, Prose, Text};
use super::text::{
    Intervals, Table, classes_side_by_side, crossover_table, figure, ladder, operations_table, ranking_table,
};
use super::words::{flat_caveat, top_level};
use crate::analysis::{
    Agreement, Answer, Control, Findings, Group, Meter, OperationCosts, Ranking, contradiction, cost_table,
    doubts, model_check, restricting_tally, scatter,
};
use crate::results::{Driver, Results};

const CONDITIONS: &str = "Unless a row says otherwise, values are words under a tracing collector, names are interned and \
    resolved, and top-level definitions are in a table. With +restrict, a closure keeps only its free variables. \
    Of the strategies that tie within 5% of the best, a row names the simplest.";
const INSTRUCTIONS: &str =
    "Valgrind counted these, so one build gives the same digits on every run, however busy the machine.";
const LADDER: &str = "An author's decisions, in the order of their cost to build. Each step changes one thing. Times are \
    against the fastest step, with 95% intervals. A replay has the environment operations and the cloning of values, \
    and none of the rest of an interpreter.";

pub(super) fn page<'a>(findings @ Findings { results, .. }: &Findings, plots: &'a [Plot]) -> Vec<Block<'a>> {
    Block::sections([
        ("The four costs in real programs", "", operations(findings, plots)),
        ("What should I use?", "", advice(findings)),
        ("What each step buys", LADDER, steps(findings, plots)),
        ("The same costs in instructions", INSTRUCTIONS, instructions(findings)),
        ("Growth against the textbook", "", costs(results)),
        ("When n starts to matter", "", crossover(results, plots)),
        ("Where real programs contradict the table", "", contradictions(findings)),
        ("How far to trust this run", "", trust(results)),
    ])
}

fn operations<'a>(Findings { results, rankings, .. }: &Findings, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let table = OperationCosts::timed(results, rankings)
        .map(|costs| operations_table(&costs.of_rows(&[]), Intervals::Shown));
    let mut blocks = Block::table(table.unwrap_or_default());
    blocks.extend(plotted(plots, |subject| subject == Subject::Operations));
    blocks
}

fn instructions<'a>(Findings { results, rankings, .. }: &Findings) -> Vec<Block<'a>> {
    let Some(counted) = OperationCosts::counted(results).map(|costs| costs.of_rows(&[])) else {
        return Vec::new();
    };
    let mut blocks = Block::table(operations_table(&counted, Intervals::Hidden));
    if let Some(timed) =
        OperationCosts::timed(results, rankings).filter(|timed| timed.workloads == counted.workloads)
    {
        blocks.extend(Block::list(
            [other_classes(&timed, &counted)].into_iter().chain(other_ratios(&timed, &counted)),
        ));
    }
    blocks
}

fn other_classes(timed: &OperationCosts, counted: &OperationCosts) -> String {
    let rows = counted.rows.iter().filter(|row| !row.strategy.is_variant());
    let pairs =
        rows.filter_map(|row| Some(timed.row(row.strategy)?.classes.iter().zip(&row.classes))).flatten();
    let differences = pairs.filter_map(|(timed, counted)| {
        let (timed, counted) = timed.as_ref().zip(counted.as_ref()).filter(|(a, b)| a.fitted != b.fitted)?;
        let (name, op) = (timed.representation, timed.sweep.op().name());
        Some(format!("the {op} of {name} is {} in time and {} in instructions", timed.fitted, counted.fitted))
    });
    match Vec::from_iter(differences).join("; ") {
        none if none.is_empty() => "Every class is the same as in time.".into(),
        some => format!(
            "Some classes differ: {some}. Time also rises when a cache overflows, and noise can hide a trie's few levels."
        ),
    }
}

fn other_ratios(timed: &OperationCosts, counted: &OperationCosts) -> Option<String> {
    let base = timed.row(counted.fastest)?.programs.value;
    let gaps = counted.rows.iter().filter_map(|row| {
        let own = timed.row(row.strategy).filter(|own| !own.is_bound && row.strategy != counted.fastest)?;
        Some((row.strategy, own.programs.value / base / row.programs.value))
    });
    let mut gaps: Vec<_> = gaps.collect();
    gaps.sort_by(|a, b| a.1.total_cmp(&b.1));
    let ((least, low), (most, high)) = (gaps.first()?, gaps.last()?);
    Some(format!(
        "In whole programs, an instruction takes from {low:.2} ({least}) to {high:.2} ({most}) times as long as under {}. \
         A count is blind to waiting, for memory or after a mispredicted branch.",
        counted.fastest
    ))
}

fn advice<'a>(Findings { results, answers, .. }: &Findings) -> Vec<Block<'a>> {
    if answers.is_empty() {
        return vec![Block::Paragraph(
            "This run measured too little to compare strategies on whole programs.".into(),
        )];
    }
    let row = |(place, answer): (usize, &Answer)| {
        // A cause is given once for each strategy.
        let reason =
            |answer: &Answer| (answer.choice.strategy.to_owned(), answer.cause.as_ref().map(discriminant));
        let is_new = answers[..place].iter().all(|earlier| reason(earlier) != reason(answer));
        let (title, choice) = (answer.situation.title(), answer.choice.strategy);
        vec![title.into(), choice.to_string(), answer.evidence(results, is_new), answer.memory(results)]
    };
    let panel = |answer: &Answer| {
        let advice =
            Block::Paragraph(format!("{}, use {}.", answer.condition(results), answer.choice.strategy));
        (
            answer.situation.title(),
            [advice].into_iter().chain(Block::table(ranking_table(&answer.ranking))).collect(),
        )
    };
    let table = Table::new(
        "",
        &[Text("your situation"), Name("use"), Prose("why"), Prose("peak memory")],
        answers.iter().enumerate().map(row),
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
    blocks.extend(
        ladder
            .climbs()
            .flat_map(|(values, method, climb)| Block::table(ladder::steps(values, method, climb))),
    );
    blocks.extend(ladder::restricting(results, ladder).map(Block::Paragraph));
    blocks
}

fn costs<'a>(results: &Results) -> Vec<Block<'a>> {
    let table = cost_table(results, Meter::Time);
    let count = |agreement| table.iter().filter(|cell| cell.agreement == agreement).count();
    let (fitted, agreeing) = (table.len() - count(Agreement::Unknown), count(Agreement::Agrees));
    let inferred = match count(Agreement::Inferred) {
        0 => String::new(),
        count => format!(" In {count} more it is inferred."),
    };
    let sentence = format!(
        "The fit never sees the textbook's class, and finds it in {agreeing} of {fitted} cells.{inferred}"
    );
    let mut blocks = Block::table(classes_side_by_side(results));
    blocks.extend((fitted > 0).then_some(Block::Paragraph(sentence)));
    blocks
}

fn crossover<'a>(results: &Results, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let mut blocks = Block::table(crossover_table(results));
    blocks.extend(plotted(plots, |subject| matches!(subject, Subject::Crossover(_))));
    blocks
}

fn contradictions<'a>(Findings { results, rankings, .. }: &Findings) -> Vec<Block<'a>> {
    let overall = || rankings.iter().filter(|ranking| ranking.group == Group::Overall);
    let tallies: String = overall().filter_map(restricting).collect();
    let restricting = (!tallies.is_empty())
        .then(|| format!("Restricting costs m or more for each closure, and keeps n small.{tallies}"));
    Block::list(overall().find_map(|ranking| upset(results, ranking)).into_iter().chain(restricting))
        .into_iter()
        .collect()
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
        " With {}, it speeds up {} of {} representations and slows down {}.",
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
    let warnings = doubts(results).into_iter().map(|warning| format!("Warning: {warning}"));
    let items = [control(results), noise, model].into_iter().flatten().chain(warnings);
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
