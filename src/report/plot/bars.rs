//! Plots with a bar for each row, from zero.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::paper::{Area, Axis, Body, Chart, Drawn, INK, NoRoom, Pen, label, widest};
use super::scale::{Scale, Unit};
use super::sheet::Role;
use crate::report::style::{Look, percent};
use crate::statistics::Estimate;

/// For the parts of a bar, in their order. No representation has these, and neighbours differ in grey too. Each has its ink.
const SHADES: [(RGBColor, RGBColor); 7] = [
    (RGBColor(0xC8, 0xC8, 0xC8), INK),
    (RGBColor(0x1B, 0x2A, 0x49), WHITE),
    (RGBColor(0x46, 0x6B, 0x9E), WHITE),
    (RGBColor(0x8D, 0xAE, 0xCE), INK),
    (RGBColor(0xF2, 0xCD, 0x7A), INK),
    (RGBColor(0x8C, 0x5A, 0x2B), WHITE),
    (RGBColor(0xF6, 0xD9, 0xD9), INK),
];

/// In ems.
const LEGEND: f64 = 9.0;
const THICKEST: f64 = 2.2;

pub(super) struct Bar {
    pub look: Look,
    pub length: Estimate,
    /// Written at its end.
    pub note: String,
    /// The name and length of each part, if it is divided. A negative one is not drawn, so the others pass the bar's end.
    pub parts: Vec<(&'static str, f64)>,
}

pub(super) struct Bars {
    pub x: (String, Unit),
    pub rows: Vec<String>,
    /// Side by side on one scale, each with its caption and a place for each row.
    pub panels: Vec<(String, Vec<Option<Bar>>)>,
}

impl Bars {
    fn bars(&self) -> impl Iterator<Item = &Bar> {
        self.panels.iter().flat_map(|(_, bars)| bars).flatten()
    }

    /// Bytes are drawn in the unit in which they are written, so that plotters' ticks are round numbers of it.
    fn step(&self, longest: f64) -> f64 {
        if self.x.1 == Unit::Bytes { 1024_f64.powf(longest.max(1.0).log(1024.0).floor()) } else { 1.0 }
    }
}

impl Body for Bars {
    fn extent(&self) -> (f64, f64) {
        (if self.panels.len() > 1 { 56.0 } else { 48.0 }, (1.5 * self.rows.len() as f64).max(7.0) + 4.5)
    }

    fn draw(&self, pen: &Pen, area: &Area) -> Drawn {
        let (width, count) = (pen.extent(area).0, self.rows.len());
        let left = widest(self.rows.iter().map(|row| label(row))) + 0.8;
        let parts = self.bars().map(|bar| &bar.parts[..]).next().unwrap_or_default();
        let after = widest(self.bars().map(|bar| bar.note.clone()))
            + 0.8
            + if parts.is_empty() { 0.0 } else { LEGEND };
        let each = (width - left) / self.panels.len() as f64;
        let longest = self.bars().map(|bar| bar.end().min(1.5 * bar.length.value)).fold(1e-9, f64::max);
        let (room, step) = (each - after - 0.4, self.step(longest));
        if room < each / 3.0 {
            return Err(NoRoom);
        }
        for ((caption, bars), place) in self.panels.iter().zip(0..) {
            let (own_left, end) = (if place == 0 { left } else { 0.4 }, left + each * f64::from(place + 1));
            let top = if caption.is_empty() { 0.0 } else { 1.7 };
            let panel = pen.inset(area, [top, 0.0, end - each - own_left, width - end + 0.4])?;
            let x = Scale::from_zero(
                1.001 * longest / step,
                longest / step * (room + after) / room,
                (room / 4.5).max(2.0) as usize + 1,
            );
            let mut chart = pen.chart(&panel, [x, Scale::of_places(count)], [own_left, 3.1])?;
            let name = |y: &f64| {
                self.rows
                    .iter()
                    .rev()
                    .nth(*y as usize)
                    .filter(|_| place == 0)
                    .map(|row| label(row))
                    .unwrap_or_default()
            };
            let x = Axis { title: &self.x.0, label: &|x| self.x.1.tick(x * step), has_grid: true };
            pen.axes(&mut chart, x, Axis { title: "", label: &name, has_grid: false })?;
            let (across, down) = chart.plotting_area().get_pixel_range();
            pen.text(caption, (across.start, down.start - pen.px(0.9)), &pen.font(1.0, INK, HPos::Left))?;
            let half =
                (0.36 * f64::from(down.end - down.start) / count as f64).min(THICKEST * pen.em / 2.0) as i32;
            for (row, bar) in bars.iter().rev().enumerate() {
                let at = |length: f64| chart.backend_coord(&(length.min(longest) / step, row as f64 + 0.5));
                bar.iter().try_for_each(|bar| bar.draw(pen, &at, half, self.x.1))?;
            }
            if !parts.is_empty() {
                legend(pen, &mut chart, parts)?;
            }
        }
        Ok(())
    }
}

impl Bar {
    fn end(&self) -> f64 {
        self.length.high.max(self.parts.iter().map(|part| part.1.max(0.0)).sum())
    }

    /// `at` gives the middle of the bar at a length, and `half` is half its thickness.
    fn draw(&self, pen: &Pen, at: &dyn Fn(f64) -> (i32, i32), half: i32, unit: Unit) -> Drawn {
        let (Estimate { value, low, high }, y) = (self.length, at(0.0).1);
        let part = |from: f64, to: f64, colour: RGBAColor, tip: String| {
            let corners = [(at(from).0, y - half), (at(to).0, y + half)];
            pen.sheet.tip(corners, tip);
            pen.whole().draw(&Rectangle::new(corners, colour.filled()))
        };
        pen.sheet.begin(Role::Fixed, &[&self.look]);
        let mut from = 0.0;
        for ((name, length), (colour, ink)) in
            self.parts.iter().zip(SHADES).filter(|((_, length), _)| *length > 0.0)
        {
            let (to, share) = (from + length, percent(length / value));
            part(from, to, colour.into(), format!("{name}: {share}"))?;
            if at(to).0 - at(from).0 >= pen.px(2.7) {
                pen.text(&share, at((from + to) / 2.0), &pen.font(0.85, ink, HPos::Center))?;
            }
            from = to;
        }
        if self.parts.is_empty() {
            let tip = format!("{} ({} to {})", unit.show(value), unit.show(low), unit.show(high));
            part(0.0, value, self.look.colour.mix(if self.look.variant { 0.35 } else { 0.8 }), tip)?;
        }
        if low < high || !self.parts.is_empty() {
            let (from, to, reach) = (at(low).0, at(high).0, if low < high { half / 2 } else { half + 2 });
            let whisker = vec![(from, y - reach), (from, y + reach)];
            for path in [whisker, vec![(from, y), (to, y)], vec![(to, y - reach), (to, y + reach)]] {
                pen.whole().draw(&PathElement::new(path, INK.stroke_width(pen.stroke(0.07))))?;
            }
        }
        pen.text(&self.note, (at(self.end()).0 + pen.px(0.4), y), &pen.font(1.0, INK, HPos::Left))
    }
}

fn legend<'a>(pen: &Pen, chart: &mut Chart<'a>, parts: &[(&str, f64)]) -> Drawn {
    pen.sheet.begin(Role::Fixed, &[]);
    let (side, line) = (pen.px(0.4), ("sans-serif", pen.em * super::sheet::LINE).into_font().color(&INK));
    for ((name, _), (colour, _)) in parts.iter().zip(SHADES) {
        let swatch = move |(x, y)| Rectangle::new([(x, y - side), (x + 2 * side, y + side)], colour.filled());
        chart.draw_series(std::iter::empty::<Rectangle<(f64, f64)>>())?.label(*name).legend(swatch);
    }
    let mut labels = chart.configure_series_labels();
    labels
        .position(SeriesLabelPosition::UpperRight)
        .legend_area_size(pen.px(1.3))
        .margin(pen.px(0.2))
        .label_font(line);
    Ok(labels.draw()?)
}
