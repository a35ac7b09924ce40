//! A grid of workloads by strategies, darker where a strategy is slower.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::paper::{Area, Axis, Body, Drawn, INK, Pen, label, widest};
use super::scale::Scale;
use super::sheet::Role;
use crate::report::style::Look;

/// In ems: the least width of a column, whose widest text is a word of four letters.
const COLUMN: f64 = 2.7;

pub(super) enum Heat {
    Ratio(f64),
    /// A run that was stopped, and the word for why.
    Stopped(&'static str),
}

pub(super) struct Row {
    pub workload: String,
    /// One for each column, with what hovering shows.
    pub cells: Vec<Option<(Heat, String)>>,
}

pub(super) struct HeatMap {
    pub columns: Vec<Look>,
    /// A row with no cells is the heading of those below it.
    pub rows: Vec<Row>,
}

impl HeatMap {
    /// The widths of the names of the rows, and of the columns.
    fn margins(&self) -> (f64, f64) {
        (
            widest(self.rows.iter().map(|row| label(&row.workload))) + 0.8,
            widest(self.columns.iter().map(|look| label(&look.name))),
        )
    }
}

impl Body for HeatMap {
    fn extent(&self) -> (f64, f64) {
        let (left, names) = self.margins();
        let below = if self.columns.len() > 7 { names } else { 2.0 };
        (left + COLUMN * self.columns.len() as f64 + 1.0, 1.35 * self.rows.len() as f64 + below + 1.0)
    }

    fn draw(&self, pen: &Pen, area: &Area) -> Drawn {
        let ((left, names), (columns, rows)) = (self.margins(), (self.columns.len(), self.rows.len()));
        let is_upright = (pen.extent(area).0 - left) / columns as f64 > names + 0.4;
        let scales = [Scale::of_places(columns), Scale::of_places(rows)];
        let mut chart = pen.chart(area, scales, [left, if is_upright { 1.7 } else { names + 0.7 }])?;
        let column = |x: &f64| {
            self.columns
                .get(*x as usize)
                .filter(|_| is_upright)
                .map(|look| label(&look.name))
                .unwrap_or_default()
        };
        let is_data = |row: &&Row| !row.cells.is_empty();
        let row = |y: &f64| {
            self.rows
                .iter()
                .rev()
                .nth(*y as usize)
                .filter(is_data)
                .map(|row| label(&row.workload))
                .unwrap_or_default()
        };
        pen.axes(
            &mut chart,
            Axis { title: "", label: &column, has_grid: false },
            Axis { title: "", label: &row, has_grid: false },
        )?;
        let at = |x: f64, y: f64| chart.backend_coord(&(x, rows as f64 - y));
        for (y, heading) in self.rows.iter().enumerate().filter(|(_, row)| !is_data(row)) {
            let (x, y) = at(0.0, y as f64 + 0.5);
            pen.text(&heading.workload, (x + pen.px(0.4), y), &pen.font(1.0, INK, HPos::Left))?;
        }
        for (x, look) in self.columns.iter().enumerate() {
            pen.sheet.begin(Role::Fixed, &[look]);
            // plotters would centre a turned label on its tick, half of it inside the chart.
            if !is_upright {
                let (x, y) = at(x as f64 + 0.5, rows as f64);
                let turned = pen.font(1.0, INK, HPos::Right).transform(FontTransform::Rotate270);
                pen.text(&label(&look.name), (x, y + pen.px(0.5)), &turned)?;
            }
            for (y, row) in self.rows.iter().enumerate() {
                let Some(Some((heat, tip))) = row.cells.get(x) else { continue };
                let (x, y, (text, depth)) = (x as f64, y as f64, heat.text_and_depth());
                let (from, to) = (at(x, y), at(x + 1.0, y + 1.0));
                let corners = [(from.0 + 1, from.1 + 1), (to.0 - 1, to.1 - 1)];
                pen.whole().draw(&Rectangle::new(corners, shade(depth).filled()))?;
                pen.sheet.tip(corners, format!("{}: {tip}", label(&row.workload)));
                pen.text(
                    &text,
                    at(x + 0.5, y + 0.5),
                    &pen.font(0.95, if depth > 0.62 { WHITE } else { INK }, HPos::Center),
                )?;
            }
        }
        Ok(())
    }
}

impl Heat {
    /// The depth of its shade goes from 0 for the fastest to 1 for sixteen times as slow.
    fn text_and_depth(&self) -> (String, f64) {
        match *self {
            Self::Ratio(ratio) if ratio < 999.5 => (crate::report::text::rough(ratio), ratio.log2() / 4.0),
            Self::Ratio(_) => ("1k+".to_owned(), 1.0),
            Self::Stopped(why) => (why.to_owned(), 1.0),
        }
    }
}

/// From cream at 0 through orange to dark red at 1, darker all the way.
fn shade(depth: f64) -> RGBColor {
    const STOPS: [[f64; 3]; 3] = [[255.0, 252.0, 235.0], [240.0, 130.0, 60.0], [100.0, 10.0, 35.0]];
    let place = depth.clamp(0.0, 1.0) * 2.0;
    let stop = usize::from(place > 1.0);
    let mix =
        |i: usize| (STOPS[stop][i] + (STOPS[stop + 1][i] - STOPS[stop][i]) * (place - stop as f64)) as u8;
    RGBColor(mix(0), mix(1), mix(2))
}
