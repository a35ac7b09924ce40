//! The catalogue of figures, from which a report and `envbench plot` both draw.

use super::figure::Figure;
use super::png::png;
use super::{of_programs, of_studies};
use crate::analysis::{Group, RUNGS, Ranking, Values};
use crate::env::strategy::{CLASSIC, StrategyName};
use crate::error::{Error, Result};
use crate::report::MARK;
use crate::report::links::Designs;
use crate::report::style::xml;
use crate::results::{Results, Selection, Sweep, WorkloadResults};
use crate::syntax::Globals;
use crate::text::clean;

/// A study's plots are numbered, not named after their programs, and a report has at most this many.
const STUDY_PLOTS: usize = 8;
/// Of more designs than this, a plot of lines shows only the classic ones unless it is asked.
const FEW_DESIGNS: usize = 7;
/// In pixels. Smaller text cannot be read.
const SMALLEST_EM: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Ranking,
    Operations,
    Workloads,
    Crossover,
    Memory,
    Allocator,
    Ladder,
    Space,
    Growth,
    Substitution,
    Sweep(Sweep),
}

/// The part of the results that a figure is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// The workloads of the first ranking, and every program of a study.
    Main,
    Group(Group, Globals),
    /// Workloads of all groups.
    Globals(Globals),
    /// One program of a study.
    Study(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Picture {
    Svg,
    Png,
}

/// A figure of a report.
pub(crate) struct Plot {
    pub file: String,
    figure: Figure,
}

impl Plot {
    pub(crate) fn title(&self) -> &str {
        &self.figure.title
    }

    pub(crate) fn as_file(&self) -> String {
        format!("{MARK}\n{}", self.figure.draw(None).svg())
    }

    pub(crate) fn html(&self, designs: &Designs) -> String {
        let (title, key, body) =
            (xml(self.title()), xml(&self.figure.whole_key()), self.figure.body.html(designs));
        format!(
            "<figure><figcaption><h3>{title}</h3>{key} <a href=\"{}\">SVG</a></figcaption>\n{body}</figure>",
            self.file
        )
    }
}

impl Kind {
    const NAMED: [(Self, &str); 10] = [
        (Self::Ranking, "ranking"),
        (Self::Operations, "operations"),
        (Self::Workloads, "workloads"),
        (Self::Crossover, "crossover"),
        (Self::Memory, "memory"),
        (Self::Allocator, "allocator"),
        (Self::Ladder, "ladder"),
        (Self::Space, "space"),
        (Self::Growth, "growth"),
        (Self::Substitution, "substitution"),
    ];

    /// Each with its name.
    pub(crate) fn all() -> impl Iterator<Item = (Self, &'static str)> {
        Self::NAMED.into_iter().chain(Sweep::ALL.map(|sweep| (Self::Sweep(sweep), sweep.name())))
    }

    pub(super) fn name(self) -> &'static str {
        Self::all().find(|(kind, _)| *kind == self).map_or("", |(_, name)| name)
    }

    /// Those of this kind that a report can have, each with its file.
    pub(crate) fn files(self) -> Vec<(Scope, String)> {
        let (name, modes) = (self.name(), [Globals::Table, Globals::Env]);
        let ranking = |(group, infix)| {
            modes.map(|mode| (Scope::Group(group, mode), format!("{name}{infix}-{mode}.svg")))
        };
        let study = |index| (Scope::Study(index), format!("{name}-{}.svg", index + 1));
        match self {
            Self::Ranking => {
                [(Group::Overall, ""), (Group::Lazy, "-lazy"), (Group::Large, "-large")].map(ranking).concat()
            }
            Self::Workloads => {
                modes.map(|mode| (Scope::Globals(mode), format!("heat-map-{mode}.svg"))).into()
            }
            Self::Crossover | Self::Space => (0..STUDY_PLOTS).map(study).collect(),
            _ => vec![(Scope::Main, format!("{name}.svg"))],
        }
    }

    /// `None` if a report has no such figure, or the results have nothing for it.
    pub(crate) fn plot(self, results: &Results, scope: Scope) -> Option<Plot> {
        let (_, file) = self.files().into_iter().find(|(own, _)| *own == scope)?;
        let mut figure = self.figure(results, scope, None).ok()??;
        match self {
            Self::Ranking | Self::Workloads | Self::Memory | Self::Ladder => {}
            Self::Operations | Self::Allocator => {
                show_if_any(&mut figure, &|name| StrategyName::from(name).is_table_row())
            }
            _ if figure.body.names().len() <= FEW_DESIGNS => {}
            _ => show_if_any(&mut figure, &|name| self.is_usual(results, name)),
        }
        Some(Plot { file, figure })
    }

    fn is_usual(self, results: &Results, name: &str) -> bool {
        CLASSIC.contains(&name)
            || results.representation_of(name).is_some_and(|info| info.outside)
            || (self == Self::Growth && RUNGS.contains(&name))
    }

    /// With every design, so that its ratios and ties are the same whichever are then shown.
    fn figure(self, results: &Results, scope: Scope, against: Option<&str>) -> Result<Option<Figure>> {
        let workloads = scope.workloads(results);
        let ranking =
            || Ranking::of(workloads.clone(), Values::Words).map(|own| own.based_on(against)).transpose();
        Ok(match self {
            Self::Ranking => ranking()?.map(|ranking| of_programs::ranking(results, &ranking)),
            Self::Operations => ranking()?.map(|ranking| of_programs::operations(results, &ranking)),
            Self::Workloads => of_programs::heat_map(results, &workloads, against),
            Self::Allocator => of_programs::allocator(results, against),
            _ if against.is_some() => {
                return Err(Error::usage(format!("`{}` does not take --against", self.name())));
            }
            Self::Memory => ranking()?.map(|ranking| of_programs::memory(results, &ranking)),
            Self::Ladder => of_programs::ladder(results),
            Self::Crossover => Some(of_studies::crossover(results, scope.studies(&results.crossover))),
            Self::Space => Some(of_studies::space(results, scope.studies(&results.space))),
            Self::Growth => of_studies::against_live_size(results),
            Self::Substitution => Some(of_studies::substitution(results)),
            Self::Sweep(sweep) => Some(of_studies::sweep(results, sweep)),
        }
        .filter(|figure| !figure.body.names().is_empty()))
    }

    /// Workloads that are chosen go together, whatever their groups.
    fn of_workloads(self, all: &Results, chosen: &[String], against: Option<&str>) -> Result<Option<Figure>> {
        if chosen.is_empty() {
            return self.figure(all, Scope::Main, against);
        }
        let results = all.only(&Selection { strategies: Vec::new(), workloads: chosen.into() });
        match (self, Scope::Main.workloads(&results).first()) {
            (Self::Sweep(_) | Self::Substitution, _) => Ok(None),
            (_, first) => {
                self.figure(&results, first.map_or(Scope::Main, |own| Scope::Globals(own.globals)), against)
            }
        }
    }

    /// The figure that a user asked for, or what the results have instead.
    pub(super) fn chosen(
        self,
        results: &Results,
        selection: &Selection,
        against: Option<&str>,
    ) -> Result<Figure> {
        let name = self.name();
        let lacks = |what: &str, wanted: &str, known: Vec<&str>| {
            let known = if known.is_empty() { "none".into() } else { known.join(", ") };
            Error::usage(clean(&format!(
                "`{name}` has no {what} `{wanted}` in these results. It has: {known}"
            )))
        };
        let has = |kind: Self, workloads: &[String]| {
            matches!(kind.of_workloads(results, workloads, None), Ok(Some(_)))
        };
        let has_workload = |workload: &&str| has(self, &[workload.to_string()]);
        if let Some(lacking) = selection.workloads.iter().find(|workload| !has_workload(&workload.as_str())) {
            return Err(lacks(
                "workload",
                lacking,
                results.workload_names().into_iter().filter(has_workload).collect(),
            ));
        }
        let Some(mut figure) = self.of_workloads(results, &selection.workloads, None)? else {
            let others =
                Vec::from_iter(Self::all().filter(|(kind, _)| has(*kind, &[])).map(|(_, name)| name));
            let others = if others.is_empty() { "none".into() } else { others.join(", ") };
            return Err(Error::input(format!(
                "these results have nothing for `{name}`. They have: {others}"
            )));
        };
        // A sweep has one line for both strategies of a representation.
        let row = |strategy: &str| match self {
            Self::Sweep(_) => StrategyName::from(strategy).representation().to_owned(),
            _ => strategy.to_owned(),
        };
        let (rows, known) =
            (Vec::from_iter(selection.strategies.iter().map(|name| row(name))), figure.body.names());
        if let Some(lacking) = rows.iter().map(String::as_str).chain(against).find(|row| !known.contains(row))
        {
            return Err(lacks("strategy", lacking, known));
        }
        if against.is_some() {
            figure = self.of_workloads(results, &selection.workloads, against)?.unwrap_or(figure);
        }
        match &rows[..] {
            [] => show_if_any(&mut figure, &|name| self.is_usual(results, name) || against == Some(name)),
            _ => figure.body.show_only(&|name| rows.iter().any(|row| row == name)),
        }
        Ok(figure)
    }

    /// The bytes of its file.
    pub(crate) fn draw(
        self,
        results: &Results,
        selection: &Selection,
        against: Option<&str>,
        (width, height): (u32, u32),
        picture: Picture,
    ) -> Result<Vec<u8>> {
        let canvas = self.chosen(results, selection, against)?.draw(Some((width, height)));
        if canvas.em < SMALLEST_EM {
            return Err(Error::usage(format!(
                "so many rows do not fit in {width}x{height} pixels: give a larger --size, or fewer rows"
            )));
        }
        if picture == Picture::Png { png(&canvas) } else { Ok(canvas.svg().into_bytes()) }
    }
}

/// Shows only the wanted designs, unless it has none of them.
fn show_if_any(figure: &mut Figure, is_wanted: &dyn Fn(&str) -> bool) {
    if figure.body.names().into_iter().any(is_wanted) {
        figure.body.show_only(is_wanted);
    }
}

impl Scope {
    fn workloads(self, results: &Results) -> Vec<&WorkloadResults> {
        let measured = || results.workloads.iter().filter(|workload| !workload.cells.is_empty());
        let place = |own: &WorkloadResults| {
            (Group::ALL.iter().position(|group| *group == Group::of(own.kind)), own.globals)
        };
        let first = measured().map(place).min();
        let is_in = |own: &&WorkloadResults| match self {
            Self::Main | Self::Study(_) => Some(place(own)) == first,
            Self::Group(group, globals) => (Group::of(own.kind), own.globals) == (group, globals),
            Self::Globals(globals) => own.globals == globals,
        };
        measured().filter(is_in).collect()
    }

    fn studies<T>(self, all: &[T]) -> &[T] {
        if let Self::Study(index) = self { all.get(index..=index).unwrap_or_default() } else { all }
    }
}
