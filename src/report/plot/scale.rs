//! Units, and the round numbers that mark an axis.

use crate::report::{style, text};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Count,
    Nanoseconds,
    Bytes,
    Ratio,
}

/// A logarithmic axis.
pub(super) struct Scale {
    pub low: f64,
    pub high: f64,
    /// The round numbers on it, as series from the finest to the coarsest.
    pub series: Vec<Vec<f64>>,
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
        let (number, unit) = shown.split_at(shown.find([' ', '×']).unwrap_or(shown.len()));
        let number =
            if number.contains('.') { number.trim_end_matches('0').trim_end_matches('.') } else { number };
        format!("{number}{unit}")
    }

    /// At most `most` steps of one round size, from zero to `last`.
    pub(super) fn even_ticks(self, last: f64, most: f64) -> impl Iterator<Item = f64> {
        let series = &Scale::covering(self, [last / 100.0, last]).series[usize::from(!self.is_binary())];
        let step = series.iter().copied().find(|step| last / step <= most).unwrap_or(last);
        (0..=(last / step) as u32).map(move |steps| f64::from(steps) * step)
    }

    fn is_binary(self) -> bool {
        matches!(self, Self::Count | Self::Bytes)
    }
}

impl Scale {
    /// From a round number to a greater one, so that there are always two to read it by.
    pub(super) fn covering(unit: Unit, values: impl IntoIterator<Item = f64>) -> Self {
        // Each series has these multiples of every so many powers of the base.
        let (base, powers, series): (f64, _, &[(&[f64], usize)]) = match unit.is_binary() {
            true => (2.0, 0..50, &[(&[1.0], 1), (&[1.0], 2), (&[1.0], 4), (&[1.0], 10)]),
            false => (
                10.0,
                -1..15,
                &[(&[1.0, 1.5, 2.0, 3.0, 5.0, 7.0], 1), (&[1.0, 2.0, 5.0], 1), (&[1.0], 1), (&[1.0], 3)],
            ),
        };
        let mut series = Vec::from_iter(series.iter().map(|(multiples, stride)| {
            let powers = powers.clone().step_by(*stride).map(|power| base.powi(power));
            Vec::from_iter(powers.flat_map(|power| multiples.iter().map(move |multiple| multiple * power)))
        }));
        let (least, most) = values
            .into_iter()
            .fold((f64::MAX, 0.0), |(least, most), value| (value.min(least), value.max(most)));
        let finest = &series[0];
        let first = finest.partition_point(|tick| *tick <= least).clamp(1, finest.len() - 1) - 1;
        let last = finest.partition_point(|tick| *tick < most).clamp(first + 1, finest.len() - 1);
        let (low, high) = (finest[first], finest[last]);
        series.iter_mut().for_each(|ticks| ticks.retain(|tick| (low..=high).contains(tick)));
        Self { low, high, series }
    }

    /// The finest series that has no more than `most`.
    pub(super) fn ticks(&self, most: f64) -> &[f64] {
        self.series.iter().find(|ticks| ticks.len() as f64 <= most).map_or(&[], |ticks| ticks)
    }

    /// Where `value` lies, if the axis goes from one place to another.
    pub(super) fn place(&self, value: f64, from: f64, to: f64) -> f64 {
        from + (to - from) * (value.clamp(self.low, self.high) / self.low).log(self.high / self.low)
    }
}
