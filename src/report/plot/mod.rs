//! The figures, and which of them a report has.

mod bars;
mod curves;
mod export;
mod font;
mod heat_map;
pub(crate) mod kind;
mod of_programs;
mod of_studies;
mod paper;
mod scale;
mod sheet;

use self::paper::{Figure, Size};
use self::sheet::Sheet;
use super::MARK;
use crate::analysis::{Findings, Group};
use crate::env::strategy::StrategyName;
use crate::results::Sweep;
use crate::syntax::Globals;

const MODES: [Globals; 2] = [Globals::Table, Globals::Env];
/// A study's plots are numbered, not named after their programs, and a folder is searched for this many.
const STUDY_PLOTS: usize = 8;

pub(super) struct Plot {
    pub subject: Subject,
    pub file: String,
    pub title: String,
    sheet: Sheet,
}

impl Plot {
    pub(super) fn as_file(&self) -> String {
        format!("{MARK}\n{}", self.sheet.svg())
    }

    pub(super) fn in_page(&self) -> String {
        self.sheet.for_page(&self.title)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subject {
    Scaling(Sweep),
    HeatMap(Globals),
    Ranking(Group, Globals),
    Operations,
    Memory,
    Ladder,
    Growth,
    Allocator,
    Space(usize),
    Crossover(usize),
    Substitution,
}

/// Those that the results have data for.
pub(super) fn all(findings: &Findings) -> Vec<Plot> {
    let plot = |subject: Subject| {
        let figure = subject.figure(findings)?;
        Some(Plot { subject, file: subject.file(), sheet: figure.fit(Size::Natural)?, title: figure.title })
    };
    Subject::all().filter_map(plot).collect()
}

/// Every name that a plot can have.
pub(super) fn file_names() -> impl Iterator<Item = String> {
    Subject::all().map(Subject::file)
}

impl Subject {
    fn all() -> impl Iterator<Item = Self> {
        let by_mode = |globals| {
            let ranking = |group| Self::Ranking(group, globals);
            [Self::HeatMap(globals), ranking(Group::Overall), ranking(Group::Lazy), ranking(Group::Large)]
        };
        (Sweep::ALL.into_iter().map(Self::Scaling))
            .chain(MODES.into_iter().flat_map(by_mode))
            .chain((0..STUDY_PLOTS).flat_map(|index| [Self::Space(index), Self::Crossover(index)]))
            .chain([
                Self::Operations,
                Self::Memory,
                Self::Ladder,
                Self::Growth,
                Self::Allocator,
                Self::Substitution,
            ])
    }

    fn file(self) -> String {
        match self {
            Self::Scaling(sweep) => format!("{}.svg", sweep.name()),
            Self::HeatMap(globals) => format!("heat-map-{globals}.svg"),
            Self::Ranking(Group::Lazy, globals) => format!("ranking-lazy-{globals}.svg"),
            Self::Ranking(Group::Large, globals) => format!("ranking-large-{globals}.svg"),
            Self::Operations => "operations.svg".to_owned(),
            Self::Memory => "memory.svg".to_owned(),
            Self::Crossover(index) => format!("crossover-{}.svg", index + 1),
            Self::Ladder => "ladder.svg".to_owned(),
            Self::Growth => "growth.svg".to_owned(),
            Self::Ranking(_, globals) => format!("ranking-{globals}.svg"),
            Self::Allocator => "allocator.svg".to_owned(),
            Self::Space(index) => format!("space-{}.svg", index + 1),
            Self::Substitution => "substitution.svg".to_owned(),
        }
    }

    fn figure(self, findings @ Findings { results, rankings, .. }: &Findings) -> Option<Figure> {
        let ranked = |group, globals| {
            rankings.iter().find(|ranking| (ranking.group, ranking.globals) == (group, globals))
        };
        let is_table_row = |name: &str| StrategyName::from(name).is_table_row();
        match self {
            Self::Scaling(sweep) => of_studies::sweep(results, sweep),
            Self::HeatMap(globals) => of_programs::heat_map(results, globals, None, &|_| true),
            Self::Ranking(group, globals) => {
                of_programs::ranking(results, ranked(group, globals)?, &|_| true)
            }
            Self::Operations => of_programs::operations(results, rankings.first()?, &is_table_row),
            Self::Memory => of_programs::memory(results, rankings.first()?, &|_| true),
            Self::Ladder => of_programs::ladder(findings),
            Self::Growth => of_studies::against_live_size(results),
            Self::Allocator => of_programs::allocator(results, None, &is_table_row),
            Self::Space(index) => of_studies::space(results, results.space.get(index..=index)?),
            Self::Crossover(index) => of_studies::crossover(results, results.crossover.get(index..=index)?),
            Self::Substitution => of_studies::substitution(results),
        }
    }
}

#[cfg(test)]
mod tests;
