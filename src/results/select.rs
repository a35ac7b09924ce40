//! A part of stored results, as if only that had been measured.

use super::{Op, Results, WorkloadResults};
use crate::env::strategy::StrategyName;
use crate::error::{Error, Result};

/// An empty list leaves nothing out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    pub strategies: Vec<String>,
    pub workloads: Vec<String>,
}

fn has(list: &[String], name: &str) -> bool {
    list.is_empty() || list.iter().any(|wanted| wanted == name)
}

impl Selection {
    /// Refuses a name that `results` lack, and says which they have.
    pub(crate) fn check(&self, results: &Results) -> Result<()> {
        let strategies = results.strategies.iter().map(|strategy| &*strategy.name).collect();
        for (what, wanted, known) in [
            ("strategy", &self.strategies, strategies),
            ("workload", &self.workloads, results.workload_names()),
        ] {
            if let Some(name) = wanted.iter().find(|name| !known.contains(&name.as_str())) {
                let known = if known.is_empty() { "none".into() } else { known.join(", ") };
                let message = format!("these results have no {what} `{name}`. They have: {known}");
                return Err(Error::usage(crate::text::clean(&message)));
            }
        }
        Ok(())
    }

    fn keep_cells(&self, workload: &mut WorkloadResults) {
        let (kept, dropped): (Vec<_>, Vec<_>) =
            workload.cells.drain(..).partition(|cell| has(&self.strategies, &cell.strategy));
        workload.cells = kept;
        for cell in &mut workload.cells {
            let variant = StrategyName::restricting(&cell.strategy);
            if let Some(variant) = dropped.iter().find(|other| other.strategy == variant) {
                cell.restrict_cost = variant.operations.get(&Op::Restrict).cloned();
            }
        }
        workload.other_times.retain(|other| has(&self.strategies, &other.strategy));
        workload.string_keys.take_if(|cell| !has(&self.strategies, &cell.strategy));
    }
}

impl Results {
    /// Each once: the programs, and then those of the studies.
    pub(crate) fn workload_names(&self) -> Vec<&str> {
        let counted = self.instructions.iter().flat_map(|counts| &counts.workloads);
        let mut names: Vec<&str> = (self.workloads.iter().map(|workload| &*workload.name))
            .chain(counted.map(|workload| &*workload.name))
            .chain(self.space.iter().map(|study| &*study.name))
            .chain(self.crossover.iter().map(|study| study.shape.name()))
            .collect();
        let mut seen = std::collections::HashSet::new();
        names.retain(|name| seen.insert(*name));
        names
    }

    pub(crate) fn only(&self, selection: &Selection) -> Self {
        let (mut part, Selection { strategies, workloads }) = (self.clone(), selection);
        part.strategies.retain(|strategy| has(strategies, &strategy.name));
        let is_used = |name: &str| part.strategies.iter().any(|strategy| strategy.representation == name);
        part.representations.retain(|info| is_used(&info.name));
        part.scaling.retain(|curve| is_used(&curve.representation));
        part.workloads.retain(|workload| has(workloads, &workload.name));
        part.growth.retain(|size| has(workloads, size.name.split(' ').next().unwrap_or_default()));
        for list in [&mut part.workloads, &mut part.growth] {
            list.iter_mut().for_each(|workload| selection.keep_cells(workload));
            list.retain(|workload| !workload.cells.is_empty());
        }
        part.space.retain_mut(|study| {
            study.peak_live_bytes.retain(|name, _| has(strategies, name));
            has(workloads, &study.name) && !study.peak_live_bytes.is_empty()
        });
        part.crossover.retain_mut(|study| {
            study.ns.retain(|name, _| has(strategies, name));
            has(workloads, study.shape.name()) && !study.ns.is_empty()
        });
        if let Some(counts) = &mut part.instructions {
            counts.scaling.retain(|curve| is_used(&curve.representation));
            counts.workloads.retain_mut(|workload| {
                workload.cells.retain(|cell| has(strategies, &cell.strategy));
                has(workloads, &workload.name) && !workload.cells.is_empty()
            });
        }
        part
    }
}
