//! What a report says, in order. A section with nothing to show is left out.

use super::document::Block;
use super::plot::{Plot, Subject};
use super::text::{Table, cost_tables, detail_table, ranking_table};
use super::workloads;
use crate::analysis::{Group, findings, rankings, warnings};
use crate::results::{Driver, Results, Sweep};
use crate::syntax::Globals;

const STRATEGIES: &str = "A strategy is a representation plus what a closure captures: the whole environment, or with \
    +restrict only its free variables. flat always restricts. Globals are kept in a table, as in Scheme systems, or in \
    the env, as in Nix, Nickel and Plutus.";
const RANKINGS: &str =
    "Stress shapes and call-by-need workloads are ranked apart. Strategies whose intervals overlap are tied.";
const LAZY: &str = "These run on lazy-cesk, where every thunk captures an environment. Thunks live in the store, \
    which a tracing collector frees. A forced thunk is replaced by its value, and so lets go of its environment.";
const MODEL: &str = "Each operation is timed on the environments and variables that the workload gave it. Count × cost, \
    plus the machine's own share, should then predict the whole time. That share is estimated once for each workload, \
    capture policy and globals mode.";
const MEMORY: &str = "Peak live bytes include environments and count shared nodes once. The tables of each workload \
    give its peak and its collector time.";
const SUBSTITUTION: &str =
    "ck substitutes the argument through the whole body at every call. cek adds one binding.";

pub(super) fn all<'a>(results: &Results, plots: &'a [Plot]) -> Vec<Block<'a>> {
    let report = Report { results, plots };
    let sections = [
        ("Findings", None, report.findings()),
        ("The cost table", None, report.cost_table()),
        ("Whole programs", Some(STRATEGIES), report.whole_programs()),
        (
            "Rankings",
            Some(RANKINGS),
            [Group::Overall, Group::Stress].into_iter().flat_map(|g| report.rankings(g)).collect(),
        ),
        ("Call by need", Some(LAZY), report.rankings(Group::Lazy)),
        ("Each workload", None, report.each_workload()),
        (
            "The four costs in real programs",
            Some(MODEL),
            report.plots(|s| matches!(s, Subject::Shares(_) | Subject::Model)),
        ),
        ("Each operation against size", None, report.scaling()),
        ("Memory", Some(MEMORY), report.memory()),
        ("Substitution", Some(SUBSTITUTION), report.plots(|subject| subject == Subject::Substitution)),
        ("This run", None, report.run()),
    ];
    (sections.into_iter().filter(|(_, _, blocks)| !blocks.is_empty()))
        .flat_map(|(title, intro, blocks)| {
            [Block::Section(title)].into_iter().chain(intro.map(paragraph)).chain(blocks)
        })
        .collect()
}

fn paragraph<'a>(text: &str) -> Block<'a> {
    Block::Paragraph(text.to_owned())
}

fn list<'a>(items: Vec<String>) -> Option<Block<'a>> {
    (!items.is_empty()).then_some(Block::List(items))
}

struct Report<'r, 'a> {
    results: &'r Results,
    plots: &'a [Plot],
}

impl<'a> Report<'_, 'a> {
    fn plots(&self, wanted: impl Fn(Subject) -> bool) -> Vec<Block<'a>> {
        self.plots.iter().filter(|plot| wanted(plot.subject)).map(Block::Plot).collect()
    }

    fn findings(&self) -> Vec<Block<'a>> {
        let warnings =
            warnings(self.results).into_iter().map(|warning| Block::Paragraph(format!("Warning: {warning}")));
        let none = || paragraph("This run measured too little to compare anything.");
        [list(findings(self.results)).unwrap_or_else(none)].into_iter().chain(warnings).collect()
    }

    fn cost_table(&self) -> Vec<Block<'a>> {
        let [classes, figures] = cost_tables(self.results);
        let mut blocks = Block::table(classes);
        blocks.extend(Block::folded("Times, allocations and bytes behind the table", Block::table(figures)));
        blocks.extend(Block::folded(
            "The other ways to add, look up and restrict",
            Block::table(detail_table(self.results)),
        ));
        if !blocks.is_empty() {
            let summaries =
                self.results.representations.iter().map(|info| format!("{}: {}", info.name, info.summary));
            blocks.extend(Block::folded("What each representation is", list(summaries.collect())));
        }
        blocks
    }

    fn whole_programs(&self) -> Vec<Block<'a>> {
        let mut blocks = self.plots(|subject| matches!(subject, Subject::HeatMap(_)));
        blocks.extend(Block::table(workloads::where_flat_loses(self.results)));
        blocks
    }

    fn rankings(&self, group: Group) -> Vec<Block<'a>> {
        let mut blocks = Vec::new();
        for ranking in rankings(self.results).iter().filter(|ranking| ranking.group == group) {
            blocks.extend(self.plots(|subject| subject == Subject::Ranking(group, ranking.globals)));
            let summary = format!("Ranks, intervals and memory on {}", ranking.subject());
            blocks.extend(Block::folded(summary, Block::table(ranking_table(ranking))));
        }
        blocks
    }

    fn each_workload(&self) -> Vec<Block<'a>> {
        let mut blocks = Vec::new();
        for globals in [Globals::Table, Globals::Env] {
            let mix = Block::table(workloads::mix(self.results, globals));
            let details =
                self.results.workloads.iter().filter(|w| w.globals == globals && !w.cells.is_empty()).map(
                    |workload| {
                        let summary =
                            Some(&*workload.summary).filter(|summary| !summary.is_empty()).map(paragraph);
                        let blocks = summary.into_iter().chain(Block::table(workloads::costs(workload)));
                        Block::Folded(workload.name.clone(), blocks.collect())
                    },
                );
            let folds: Vec<_> = Block::folded("The operation mix of every workload", mix)
                .into_iter()
                .chain(details)
                .collect();
            if !folds.is_empty() {
                blocks.push(Block::Caption(format!("With globals in the {globals}")));
                blocks.extend(folds);
            }
        }
        blocks
    }

    fn scaling(&self) -> Vec<Block<'a>> {
        let extremes = [Sweep::LookupNewest, Sweep::LookupOldest].map(Subject::Scaling);
        let mut blocks =
            self.plots(|subject| matches!(subject, Subject::Scaling(_)) && !extremes.contains(&subject));
        blocks.extend(Block::folded(
            "Lookups of the newest and the oldest binding",
            self.plots(|s| extremes.contains(&s)),
        ));
        blocks
    }

    fn memory(&self) -> Vec<Block<'a>> {
        let programs = self.results.space.iter().enumerate().flat_map(|(index, program)| {
            let plots = self.plots(|subject| subject == Subject::Space(index));
            let summary = (!plots.is_empty())
                .then(|| Block::Paragraph(format!("{}: {}", program.name, program.summary)));
            summary.into_iter().chain(plots)
        });
        programs.collect()
    }

    fn run(&self) -> Vec<Block<'a>> {
        let Results { host, run, .. } = self.results;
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
        blocks.extend(
            (!crates.is_empty()).then(|| Block::Paragraph(format!("Versions: {}.", crates.join(", ")))),
        );
        blocks.extend(list(run.notes.clone()));
        blocks.extend([
            paragraph("To measure the same again:"),
            Block::Command(run.command.clone()),
            paragraph("To draw this report again, from inside its folder:"),
            Block::Command("envbench report results.json --out .".to_owned()),
        ]);
        blocks
    }
}
