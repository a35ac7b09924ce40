//! Logarithmic axes.

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, GRID, INK, Pixel};
use crate::report::{style, text};

#[derive(Clone, Copy)]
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

    fn tick(self, value: f64) -> String {
        self.show(value)
            .replace(".00", "")
            .replace(".0 ", " ")
            .replace(".0×", "×")
            .replace(".20×", ".2×")
            .replace(".50×", ".5×")
    }

    fn decade(self, power: i32) -> f64 {
        match self {
            Self::Bytes => 1024f64.powi(power / 3) * 10f64.powi(power % 3),
            _ => 10f64.powi(power),
        }
    }

    /// Below this a figure is no different from zero, which a logarithmic axis cannot show.
    fn floor(self) -> f64 {
        match self {
            Self::Count | Self::Bytes => 1.0,
            Self::Nanoseconds | Self::Ratio => 0.1,
        }
    }
}

pub(super) struct Axis {
    unit: Unit,
    low: f64,
    high: f64,
    pixels: (i32, i32),
}

impl Axis {
    /// Covers `values`, with a little room at each end.
    pub(super) fn new(unit: Unit, values: impl Iterator<Item = f64>, pixels: (i32, i32)) -> Self {
        let values = values.filter(|value| value.is_finite()).map(|value| value.clamp(unit.floor(), 1e15));
        let (low, high) =
            values.map(|v| (v, v)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0));
        let room = (high / low).powf(0.03).max(if high < 2.0 * low { 1.3 } else { 1.0 });
        Self { unit, low: low / room, high: high * room, pixels }
    }

    pub(super) fn at(&self, value: f64) -> i32 {
        let value = value.max(self.unit.floor()).clamp(self.low, self.high);
        let part = (value / self.low).ln() / (self.high / self.low).ln();
        self.pixels.0 + (part * f64::from(self.pixels.1 - self.pixels.0)).round() as i32
    }

    /// The finest series of round numbers whose labels stay apart.
    fn ticks(&self, gap: i32) -> Vec<f64> {
        let series: [(&[f64], usize); 5] = [
            (&[1.0, 1.2, 1.5, 2.0, 3.0, 4.0, 5.0, 7.0], 1),
            (&[1.0, 2.0, 5.0], 1),
            (&[1.0, 3.0], 1),
            (&[1.0], 1),
            (&[1.0], 3),
        ];
        let ticks = |(steps, decades): (&[f64], usize)| -> Vec<f64> {
            let powers = (-3..=15).step_by(decades).map(|power| self.unit.decade(power));
            powers
                .flat_map(|power| steps.iter().map(move |step| step * power))
                .filter(|tick| (self.low.max(self.unit.floor())..=self.high).contains(tick))
                .filter(|tick| !matches!(self.unit, Unit::Count) || tick.fract() == 0.0)
                .collect()
        };
        let apart = |ticks: &Vec<f64>| ticks.windows(2).all(|t| (self.at(t[0]) - self.at(t[1])).abs() >= gap);
        series.into_iter().map(ticks).find(apart).unwrap_or_default()
    }

    /// Draws it along the bottom of a plot that reaches from `top` to `bottom`.
    pub(super) fn draw_across(&self, canvas: &mut Canvas, title: &str, (top, bottom): Pixel) {
        for tick in self.ticks(if self.high > 1e5 && matches!(self.unit, Unit::Count) { 64 } else { 48 }) {
            let x = self.at(tick);
            canvas.line(&[(x, top), (x, bottom)], GRID.into());
            canvas.text(&self.unit.tick(tick), (x, bottom + 14), HPos::Center, INK);
        }
        let (left, right) = self.pixels;
        canvas.line(&[(left, bottom), (right, bottom)], INK.into());
        canvas.text(title, ((left + right) / 2, bottom + 36), HPos::Center, INK);
    }

    /// Draws it up the left of a plot that reaches from `left` to `right`.
    pub(super) fn draw_up(&self, canvas: &mut Canvas, title: &str, (left, right): Pixel) {
        for tick in self.ticks(28) {
            let y = self.at(tick);
            canvas.line(&[(left, y), (right, y)], GRID.into());
            canvas.text(&self.unit.tick(tick), (left - 6, y), HPos::Right, INK);
        }
        let (bottom, top) = self.pixels;
        canvas.line(&[(left, top), (left, bottom)], INK.into());
        canvas.turned_text(title, (18, (top + bottom) / 2), HPos::Center, -90);
    }
}
