//! The pages of the rankings and of the sweeps.

use super::document::Block;
use super::plot::{Kind, Scope};
use super::text::{ranking_table, sweep_table};
use crate::analysis::{Findings, Group};
use crate::results::{Op, Results, Sweep};

const RANKINGS: &str = "Each figure is the geometric mean over whole programs, with values that fit in a machine word. Two \
    designs tie if a rerun could find them equally fast.";
const LARGE_VALUES: &str = "Here a value takes 40 bytes and is reference-counted, as is usual in Rust and C++. These are \
    replays, which repeat only what the programs did to their environments and values.";
const LAZY: &str = "A lazy language wraps each argument in a thunk, which keeps its environment as a closure does, until its \
    value is first needed.";
const LARGE_HEAPS: &str =
    "These programs keep tens of megabytes alive, so the caches and the collector matter.";
const STRESS: &str = "Each of these programs is an extreme case that has hurt real interpreters. A mean over them says \
    little, so see the page “Each program” too.";
const SPACE: &str = "A closure that keeps its whole environment also keeps alive values that it will never use. These \
    programs show how much memory that can cost.";
const SUBSTITUTION: &str = "An interpreter can do without environments, if each call substitutes its argument all through \
    the function's body. With an environment, it adds one variable.";

pub(super) fn rankings_page(Findings { results, rankings, large_rankings, .. }: &Findings) -> Vec<Block> {
    let group = |group: Group| {
        let mut blocks = Vec::new();
        for ranking in rankings.iter().filter(|ranking| ranking.group == group) {
            let table = Block::table(ranking_table(ranking));
            match Kind::Ranking.plot(results, Scope::Group(group, ranking.globals)) {
                Some(plot) => blocks.extend([
                    Block::Plot(plot),
                    Block::Folded("The same as a table, with memory".into(), table),
                ]),
                None => blocks.extend(table),
            }
        }
        blocks
    };
    let large_values = large_rankings.iter().flat_map(|ranking| Block::table(ranking_table(ranking)));
    let large_heaps = group(Group::Large).into_iter().chain(Block::plots(results, Kind::Growth));
    Block::sections([
        ("Ordinary programs", RANKINGS, group(Group::Overall)),
        ("Memory", "", Block::plots(results, Kind::Memory)),
        ("Large values", LARGE_VALUES, large_values.collect()),
        ("Lazy programs", LAZY, group(Group::Lazy)),
        ("Large heaps", LARGE_HEAPS, large_heaps.collect()),
        ("Stress tests", STRESS, group(Group::Stress)),
        ("What closures keep alive", SPACE, Block::plots(results, Kind::Space)),
    ])
}

pub(super) fn sweeps_page(results: &Results) -> Vec<Block> {
    let shown = |sweep: Sweep| {
        let table =
            Block::folded("Its ends as a table, with allocations", Block::table(sweep_table(results, sweep)));
        Block::plots(results, Kind::Sweep(sweep)).into_iter().chain(table)
    };
    let of = |op: Op| Sweep::ALL.into_iter().filter(|sweep| sweep.op() == op).flat_map(shown).collect();
    Block::sections([
        (
            "Copy",
            "A call copies its closure's environment. If a design shares, that copies only a pointer.",
            of(Op::Copy),
        ),
        ("Add", "A call or a let adds each of its variables.", of(Op::Add)),
        ("Lookup", "Each use of a local variable looks it up.", of(Op::Lookup)),
        (
            "Restrict",
            "This makes a new environment, of only the variables that a closure uses.",
            of(Op::Restrict),
        ),
        ("Substitution", SUBSTITUTION, Block::plots(results, Kind::Substitution)),
    ])
}
