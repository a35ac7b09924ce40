//! plotters' logarithmic and linear scales as one type, so that its charts are compiled once.

use std::ops::Range;

use plotters::coord::ranged1d::{DefaultFormatting, KeyPointHint};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::report::{style, text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Count,
    Nanoseconds,
    Bytes,
    Ratio,
}

impl Unit {
    pub(super) fn show(self, value: f64) -> String {
        match self {
            Self::Count => style::count(value.round() as u64),
            Self::Nanoseconds => text::duration(value),
            Self::Bytes => text::bytes(value),
            Self::Ratio => format!("{}×", style::figure(value)),
        }
    }

    /// A round number, without the zeros after its point.
    pub(super) fn tick(self, value: f64) -> String {
        let shown = self.show(value);
        let (number, unit) = shown.split_at(shown.find([' ', '×', '%']).unwrap_or(shown.len()));
        let number =
            if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number };
        format!("{number}{unit}")
    }

    /// Below this a figure is no different from zero, which a logarithmic scale cannot show.
    pub(super) fn floor(self) -> f64 {
        if matches!(self, Self::Count | Self::Bytes) { 1.0 } else { 0.1 }
    }

    /// Its round numbers in `range`, as series from the finest to the coarsest. plotters' own logarithmic ticks are the
    /// powers of ten alone, of which a narrow range has none.
    fn round_numbers(self, range: &Range<f64>) -> impl Iterator<Item = Vec<f64>> {
        let (base, series): (f64, &[(&[f64], usize)]) = match self {
            Self::Count | Self::Bytes => {
                (2.0, &[(&[1.0], 1), (&[1.0], 2), (&[1.0], 4), (&[1.0], 5), (&[1.0], 10)])
            }
            _ => (
                10.0,
                &[(&[1.0, 1.5, 2.0, 3.0, 5.0, 7.0], 1), (&[1.0, 2.0, 5.0], 1), (&[1.0], 1), (&[1.0], 3)],
            ),
        };
        series.iter().map(move |(steps, stride)| {
            let powers = (-60..=60).step_by(*stride).map(|power| base.powi(power));
            let numbers = powers.flat_map(|power| steps.iter().map(move |step| step * power));
            numbers.filter(|number| range.contains(number) && *number >= 0.99 * self.floor()).collect()
        })
    }
}

pub(super) struct Scale {
    coordinate: Coordinate,
    pub ticks: Vec<f64>,
}

enum Coordinate {
    Linear(RangedCoordf64),
    Logarithmic(LogCoord<f64>),
}

impl Scale {
    /// With plotters' choice of at most so many ticks up to `last`, and room as far as `end`.
    pub(super) fn from_zero(last: f64, end: f64, most_ticks: usize) -> Self {
        let ticks = RangedCoordf64::from(0.0..last).key_points(most_ticks);
        Self { coordinate: Coordinate::Linear((0.0..end).into()), ticks }
    }

    /// One unit for each of so many things, with a tick in the middle of each.
    pub(super) fn of_places(count: usize) -> Self {
        let ticks = (0..count).map(|place| place as f64 + 0.5).collect();
        Self { coordinate: Coordinate::Linear((0.0..count as f64).into()), ticks }
    }

    /// Covers `values`, with a little room at each end.
    pub(super) fn logarithmic(unit: Unit, values: impl Iterator<Item = f64>, most_ticks: usize) -> Self {
        let values = values.filter(|value| value.is_finite()).map(|value| value.clamp(unit.floor(), 1e15));
        let (low, high) =
            values.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0));
        let room = (high / low).powf(0.03).max(if high < 2.0 * low { 1.5 } else { 1.0 });
        let range = low / room..high * room;
        let ticks = unit.round_numbers(&range).find(|ticks| ticks.len() <= most_ticks).unwrap_or_default();
        Self { coordinate: Coordinate::Logarithmic(range.log_scale().into()), ticks }
    }

    /// The same logarithmic scale, with ticks only between those that it has.
    pub(super) fn finer(&self, unit: Unit) -> Self {
        let range = self.range();
        let series =
            unit.round_numbers(&range).filter(|ticks| self.ticks.iter().all(|tick| ticks.contains(tick)));
        let mut ticks = series.filter(|ticks| ticks.len() > self.ticks.len()).last().unwrap_or_default();
        ticks.retain(|tick| !self.ticks.contains(tick));
        Self { coordinate: Coordinate::Logarithmic(range.log_scale().into()), ticks }
    }
}

impl Ranged for Scale {
    type FormatOption = DefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, pixels: (i32, i32)) -> i32 {
        let Range { start, end } = self.range();
        match &self.coordinate {
            Coordinate::Linear(scale) => scale.map(&value.max(start).min(end), pixels),
            Coordinate::Logarithmic(scale) => scale.map(&value.max(start).min(end), pixels),
        }
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let is_wanted = hint.max_num_points() > 0 && !hint.weight().allow_light_points();
        if is_wanted { self.ticks.clone() } else { Vec::new() }
    }

    fn range(&self) -> Range<f64> {
        match &self.coordinate {
            Coordinate::Linear(scale) => scale.range(),
            Coordinate::Logarithmic(scale) => scale.range(),
        }
    }
}
