//! The pages behind the first. A section with nothing to show is left out.

use super::document::{Block, plotted};
use super::plot::{Plot, Subject};
use super::text::{ranking_table, sweep_tables};
use super::words::top_level;
use super::workloads;
use crate::analysis::{Findings, Group, Ranking};
use crate::results::{Results, Sweep, WorkloadResults};
use crate::syntax::Globals;

const RANKINGS: &str = "Geometric means of whole-program time, with word-sized values. A strategy is tied with the first of \
    its group if a rerun could find it as fast.";
const LARGE_VALUES: &str = "Replays of the same workloads, where a value is a reference-counted enum of 40 bytes and a \
    closure is a value that holds its environment.";
const LAZY: &str = "A thunk is a closure, so it copies or restricts as the strategy says. It lets go of its environment \
    once it is forced.";
const LARGE_HEAPS: &str = "These keep tens of megabytes alive, so the caches and the collector matter.";
const STRESS: &str =
    "Shapes that have hurt real interpreters. A mean over them says little: see the heat maps.";
const SPACE: &str = "Peak live bytes include environments, and count shared nodes once.";
const SUBSTITUTION: &str =
    "ck substitutes the argument through the whole body at every call. cek adds one binding.";

pub(super) fn rankings_page<'a>(
    Findings { results, rankings, large_rankings, .. }: &Findings,
    plots: &'a [Plot],
) -> Vec<Block<'a>> {
    let group = |group: Group| {
        let ranked = |ranking: &Ranking| {
            let mut blocks = plotted(plots, |subject| subject == Subject::Ranking(group, ranking.globals));
            let table = Block::table(ranking_table(ranking));
            // Memory is half of the answer there, and only the table has it.
            if blocks.is_empty() || group == Group::Large {
                blocks.extend(table);
            } else {
                blocks.extend(Block::folded(
                    format!("Ranks, intervals and memory on {}", ranking.subject()),
                    table,
                ));
            }
            blocks
        };
        rankings.iter().filter(|ranking| ranking.group == group).flat_map(ranked).collect::<Vec<_>>()
    };
    let large_values =
        large_rankings.iter().flat_map(|ranking| Block::table(ranking_table(ranking))).collect();
    let mut large_heaps = group(Group::Large);
    large_heaps.extend(results.workloads.iter().filter(|w| Group::of(w.kind) == Group::Large).flat_map(
        |w| Block::folded(format!("Time and peak memory on {}", w.name), Block::table(workloads::costs(w))),
    ));
    large_heaps.extend(plotted(plots, |subject| subject == Subject::Growth));
    Block::sections([
        (
            "Rankings",
            RANKINGS,
            group(Group::Overall)
                .into_iter()
                .chain(plotted(plots, |subject| subject == Subject::Memory))
                .collect(),
        ),
        ("Large values", LARGE_VALUES, large_values),
        ("Call by need", LAZY, group(Group::Lazy)),
        ("Large heaps", LARGE_HEAPS, large_heaps),
        ("Stress shapes", STRESS, group(Group::Stress)),
        ("Space safety", SPACE, space(results, plots)),
    ])
}

fn space<'a>(results: &Results, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let programs = results.space.iter().enumerate().flat_map(|(index, program)| {
        let plots = plotted(plots, |subject| subject == Subject::Space(index));
        let summary =
            (!plots.is_empty()).then(|| Block::Paragraph(format!("{}: {}", program.name, program.summary)));
        summary.into_iter().chain(plots)
    });
    programs.collect()
}

pub(super) fn workloads_page<'a>(Findings { results, .. }: &Findings, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let whole = plotted(plots, |subject| matches!(subject, Subject::HeatMap(_)));
    let each = [Globals::Table, Globals::Env].into_iter().flat_map(|globals| each_workload(results, globals));
    Block::sections([("Whole programs", "", whole), ("One by one", "", each.collect())])
}

fn each_workload<'a>(results: &Results, globals: Globals) -> Vec<Block<'a>> {
    let fold = |workload: &WorkloadResults| {
        let summary = (!workload.summary.is_empty()).then(|| Block::Paragraph(workload.summary.clone()));
        Block::Folded(
            workload.name.clone(),
            summary.into_iter().chain(Block::table(workloads::costs(workload))).collect(),
        )
    };
    let mix =
        Block::folded("The operation mix of every workload", Block::table(workloads::mix(results, globals)));
    let folds: Vec<_> = mix.into_iter().chain(results.in_order(globals).into_iter().map(fold)).collect();
    let caption = (!folds.is_empty()).then(|| Block::Caption(format!("With {}", top_level(globals))));
    caption.into_iter().chain(folds).collect()
}

pub(super) fn sweeps_page<'a>(Findings { results, .. }: &Findings, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let extremes = [Sweep::LookupNewest, Sweep::LookupOldest].map(Subject::Scaling);
    let mut curves =
        plotted(plots, |subject| matches!(subject, Subject::Scaling(_)) && !extremes.contains(&subject));
    curves.extend(Block::folded(
        "Lookups of the newest and the oldest binding",
        plotted(plots, |s| extremes.contains(&s)),
    ));
    let mut tables = Vec::from_iter(sweep_tables(results).flat_map(Block::table));
    let summaries = results.representations.iter().map(|info| format!("{}: {}", info.name, info.summary));
    tables.extend(
        Block::folded("What each representation is", Block::list(summaries))
            .filter(|_| !results.scaling.is_empty()),
    );
    Block::sections([
        ("Each operation against size", "", curves),
        ("The figures behind the cost table", "", tables),
        ("Substitution", SUBSTITUTION, plotted(plots, |subject| subject == Subject::Substitution)),
    ])
}
