//! One figure to order, for `envbench plot`.

use super::paper::{Figure, Size};
use super::sheet::Sheet;
use super::{of_programs, of_studies};
use crate::analysis::{Group, Ranking, Values};
use crate::env::strategy::CLASSIC;
use crate::error::{Error, Result};
use crate::results::{Results, Selection, Sweep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Ranking,
    Operations,
    Workloads,
    Crossover,
    Memory,
    Allocator,
    Sweep(Sweep),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Picture {
    Svg,
    Png,
}

impl Kind {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let of_programs = [
            Self::Ranking,
            Self::Operations,
            Self::Workloads,
            Self::Crossover,
            Self::Memory,
            Self::Allocator,
        ];
        of_programs.into_iter().chain(Sweep::ALL.map(Self::Sweep))
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Ranking => "ranking",
            Self::Operations => "operations",
            Self::Workloads => "workloads",
            Self::Crossover => "crossover",
            Self::Memory => "memory",
            Self::Allocator => "allocator",
            Self::Sweep(sweep) => sweep.name(),
        }
    }

    /// The bytes of its file.
    pub(crate) fn draw(
        self,
        results: &Results,
        selection: &Selection,
        against: Option<&str>,
        size: (u32, u32),
        picture: Picture,
    ) -> Result<Vec<u8>> {
        let sheet = self.sheet(results, selection, against, size)?;
        if picture == Picture::Png { sheet.png() } else { Ok(sheet.svg().into_bytes()) }
    }

    pub(super) fn sheet(
        self,
        results: &Results,
        selection: &Selection,
        against: Option<&str>,
        (width, height): (u32, u32),
    ) -> Result<Sheet> {
        let (name, rows) = (self.name(), self.rows(results, &selection.workloads));
        if rows.is_empty() && self.rows(results, &[]).is_empty() {
            let others = Vec::from_iter(
                Self::all().filter(|kind| !kind.rows(results, &[]).is_empty()).map(Self::name),
            );
            let others = if others.is_empty() { "none".into() } else { others.join(", ") };
            return Err(Error::input(format!(
                "these results have nothing for `{name}`, which a full `bench` measures. They have: {others}"
            )));
        }
        for (what, wanted, known) in [
            ("workload", &selection.workloads, self.workloads(results)),
            ("strategy", &selection.strategies, rows.clone()),
            ("strategy", &Vec::from_iter(against.map(String::from)), rows.clone()),
        ] {
            if let Some(lacking) = wanted.iter().find(|wanted| !known.contains(&wanted.as_str())) {
                let known = if known.is_empty() { "none".into() } else { known.join(", ") };
                let message = format!("`{name}` has no {what} `{lacking}` in these results. It has: {known}");
                return Err(Error::usage(crate::text::clean(&message)));
            }
        }
        let is_usual = |name: &&str| {
            CLASSIC.contains(name) || results.representation_of(name).is_some_and(|info| info.outside)
        };
        let strategies = match &selection.strategies[..] {
            [] if rows.iter().any(is_usual) => rows.into_iter().filter(is_usual).map(String::from).collect(),
            chosen => chosen.to_vec(),
        };
        let figure = self.figure(results, &Selection { strategies, ..selection.clone() }, against)?;
        let figure = figure.ok_or_else(|| {
            Error::input(format!(
                "these results have nothing for `{name}` with those strategies and workloads"
            ))
        })?;
        figure.fit(Size::Slide(width, height)).ok_or_else(|| {
            Error::usage(format!(
                "so many rows do not fit in {width}x{height} pixels: give a larger --size, or fewer rows"
            ))
        })
    }

    /// The strategies that it can show, on all of these workloads or else on any.
    fn rows<'r>(self, results: &'r Results, workloads: &[String]) -> Vec<&'r str> {
        let has = |strategy: &str, workload: &str| {
            let cells = || {
                results
                    .workloads
                    .iter()
                    .filter(|own| own.name == workload)
                    .filter_map(|own| own.cell(strategy))
            };
            let in_space = || {
                results
                    .space
                    .iter()
                    .any(|own| own.name == workload && own.peak_live_bytes.contains_key(strategy))
            };
            match self {
                Self::Ranking | Self::Workloads => cells().next().is_some(),
                Self::Operations => cells().any(|cell| !cell.operations.is_empty()),
                Self::Memory => cells().any(|cell| cell.stats.is_some()) || in_space(),
                Self::Crossover => results
                    .crossover
                    .iter()
                    .any(|own| own.shape.name() == workload && own.ns.contains_key(strategy)),
                Self::Allocator => {
                    (results.instructions.iter().flat_map(|counts| &counts.workloads)).any(|own| {
                        own.name == workload
                            && own.cell(strategy).is_some_and(|cell| cell.in_allocator.is_some())
                    })
                }
                Self::Sweep(_) => false,
            }
        };
        let names = results.workload_names();
        let shown = results.strategies.iter().filter(|strategy| match self {
            Self::Sweep(sweep) => results.curve(&strategy.representation, sweep).is_some(),
            _ if workloads.is_empty() => names.iter().any(|workload| has(&strategy.name, workload)),
            _ => workloads.iter().all(|workload| has(&strategy.name, workload)),
        });
        shown.map(|strategy| &*strategy.name).collect()
    }

    fn workloads(self, results: &Results) -> Vec<&str> {
        let is_shown = |name: &&str| {
            !matches!(self, Self::Sweep(_)) && !self.rows(results, &[name.to_string()]).is_empty()
        };
        results.workload_names().into_iter().filter(is_shown).collect()
    }

    /// Workloads that are chosen go together, whatever their kinds. Otherwise it is of those of the main ranking.
    fn figure(self, all: &Results, selection: &Selection, against: Option<&str>) -> Result<Option<Figure>> {
        if against.is_some() && matches!(self, Self::Sweep(_) | Self::Crossover | Self::Memory) {
            return Err(Error::usage(format!("`{}` has no ratios for --against", self.name())));
        }
        let wanted = |name: &str| {
            selection.strategies.is_empty() || selection.strategies.iter().any(|own| own == name)
        };
        let (rows, mut results) =
            (all.only(selection), all.only(&Selection { strategies: Vec::new(), ..selection.clone() }));
        match self {
            Self::Sweep(sweep) => return Ok(of_studies::sweep(&rows, sweep)),
            Self::Crossover => return Ok(of_studies::crossover(&rows, &rows.crossover)),
            Self::Memory if rows.workloads.is_empty() => return Ok(of_studies::space(&rows, &rows.space)),
            Self::Allocator => return Ok(of_programs::allocator(&results, against, &wanted)),
            _ => {}
        }
        let Some(first) = Ranking::all(&results, Values::Words).into_iter().next() else { return Ok(None) };
        let (group, globals) = (first.group, first.globals);
        results.workloads.retain(|own| {
            own.globals == globals && (Group::of(own.kind) == group || !selection.workloads.is_empty())
        });
        let Some(ranking) = Ranking::of(&results.workloads, Values::Words) else { return Ok(None) };
        let ranking = ranking.based_on(against)?;
        Ok(match self {
            Self::Operations => of_programs::operations(&results, &ranking, &wanted),
            Self::Workloads => of_programs::heat_map(&results, globals, against, &wanted),
            Self::Memory => of_programs::memory(&results, &ranking, &wanted),
            _ => of_programs::ranking(&results, &ranking, &wanted),
        })
    }
}
