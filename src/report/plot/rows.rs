//! Plots with a labelled row for each strategy or workload: intervals, stacked bars and heat maps.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, Unit};
use super::canvas::{Canvas, GRID, INK, WIDTH, label, margin};
use crate::report::style::{Look, figure, percent};

const ROW: i32 = 22;

pub(super) struct Interval {
    pub look: Look,
    pub low: f64,
    pub value: f64,
    pub high: f64,
    pub note: String,
}

pub(super) fn intervals(title: &str, subtitle: &str, rows: &[Interval]) -> Option<String> {
    rows.first()?;
    let (left, right) = (margin(rows.iter().map(|row| row.look.name.as_str())), WIDTH - 250);
    let (top, bottom) = (64, 64 + ROW * rows.len() as i32);
    let mut canvas = Canvas::new((WIDTH, bottom + 54), title, subtitle);
    let values = rows.iter().flat_map(|row| [row.low, row.value, row.high, 1.0]);
    let axis = Axis::new(Unit::Ratio, values, (left, right));
    axis.draw_across(&mut canvas, "time relative to the fastest (log scale, lower is better)", (top, bottom));
    for (row, y) in rows.iter().zip((top + ROW / 2..).step_by(ROW as usize)) {
        let (low, high, colour) = (axis.at(row.low), axis.at(row.high), row.look.colour);
        let value = format!("{:.2}× ({:.2} to {:.2})", row.value, row.low, row.high);
        canvas.series(&row.look.name, |canvas| {
            canvas.text(&label(&row.look.name), (left - 8, y), HPos::Right, INK);
            canvas.line(&[(left, y), (right, y)], GRID.into());
            canvas.whiskers((low, high), y, colour);
            canvas.hover(&value, |canvas| canvas.marker((axis.at(row.value), y), 4, &row.look));
            canvas.text(&row.note, (right + 12, y), HPos::Left, INK);
        });
    }
    Some(canvas.finish())
}

/// Shades that no representation has, in order of lightness so that they differ in grey too.
const PARTS: [(&str, RGBColor, RGBColor); 5] = [
    ("copy", RGBColor(0x1B, 0x2A, 0x49), WHITE),
    ("add", RGBColor(0x46, 0x6B, 0x9E), WHITE),
    ("lookup", RGBColor(0x9D, 0xBA, 0xD5), INK),
    ("restrict", RGBColor(0xF2, 0xD4, 0x8F), INK),
    ("the rest of the machine", RGBColor(0xEE, 0xEE, 0xEE), INK),
];

pub(super) struct Bar {
    pub name: String,
    /// Of the four operations. What they leave is the machine's.
    pub shares: [f64; 4],
    /// Against the fastest, which sets its length. Without it, a bar is as long as the plot is wide.
    pub time: Option<f64>,
}

pub(super) fn stacked(title: &str, subtitle: &str, rows: &[Bar]) -> Option<String> {
    rows.first()?;
    let (left, right) = (margin(rows.iter().map(|bar| bar.name.as_str())), WIDTH - 70);
    let (top, bottom) = (88, 88 + ROW * rows.len() as i32);
    let mut canvas = Canvas::new((WIDTH, bottom + 54), title, subtitle);
    let at = |share: f64| left + (share.clamp(0.0, 1.0) * f64::from(right - left)).round() as i32;
    for ((name, colour, _), x) in PARTS.iter().zip((left..).step_by(90)) {
        canvas.rectangle([(x, 64), (x + 12, 76)], colour.filled());
        canvas.text(name, (x + 17, 70), HPos::Left, INK);
    }
    let longest = rows.iter().filter_map(|bar| bar.time).reduce(f64::max);
    for (Bar { name, shares, time }, y) in rows.iter().zip((top + ROW / 2..).step_by(ROW as usize)) {
        let at = |share: f64| at(share * time.zip(longest).map_or(1.0, |(time, longest)| time / longest));
        canvas.series(name, |canvas| {
            canvas.text(&label(name), (left - 8, y), HPos::Right, INK);
            if let Some(time) = time {
                canvas.text(&format!("{time:.1}×"), (at(1.0) + 6, y), HPos::Left, INK);
            }
            let rest = (1.0 - shares.iter().sum::<f64>()).max(0.0);
            let mut start = 0.0;
            for (share, (part, colour, ink)) in shares.iter().chain([&rest]).zip(PARTS) {
                let (from, to) = (at(start), at(start + share));
                start += share;
                canvas.hover(&format!("{part}: {}", percent(*share)), |canvas| {
                    canvas.rectangle([(from, y - 9), (to, y + 9)], colour.filled());
                    if to - from >= 34 {
                        canvas.text(&percent(*share), ((from + to) / 2, y), HPos::Center, ink);
                    }
                });
            }
        });
    }
    for share in [0.0, 0.25, 0.5, 0.75, 1.0].into_iter().filter(|_| longest.is_none()) {
        canvas.text(&percent(share), (at(share), bottom + 14), HPos::Center, INK);
    }
    let axis = if longest.is_some() { "time against the fastest strategy" } else { "share of the time" };
    canvas.text(axis, (at(0.5), bottom + 36), HPos::Center, INK);
    Some(canvas.finish())
}

pub(super) enum Heat {
    Ratio(f64),
    /// A run that was stopped, and the word for why.
    Stopped(&'static str),
}

pub(super) struct HeatRow<'a> {
    pub workload: &'a str,
    /// Set for the first of a run of rows that are ranked apart.
    pub starts: Option<&'static str>,
    /// One for each column, with what hovering shows.
    pub cells: Vec<Option<(Heat, String)>>,
}

pub(super) fn heat_map(title: &str, subtitle: &str, columns: &[Look], rows: &[HeatRow]) -> Option<String> {
    rows.first().and(columns.first())?;
    let left = margin(rows.iter().map(|row| row.workload));
    let slant = margin(columns.iter().map(|look| look.name.as_str())) * 3 / 4;
    let step = ((WIDTH - left - slant) / columns.len() as i32).clamp(34, 72);
    let top = 64 + slant;
    let mut bottom = top;
    let mut place = |row: &HeatRow| {
        bottom += if row.starts.is_some() { 2 * ROW } else { ROW };
        bottom - ROW
    };
    let ys: Vec<_> = rows.iter().map(&mut place).collect();
    let size = (WIDTH.max(left + step * columns.len() as i32 + slant - 20), bottom + 44);
    let mut canvas = Canvas::new(size, title, subtitle);
    for (row, &y) in rows.iter().zip(&ys) {
        canvas.text(&label(row.workload), (left - 8, y + ROW / 2), HPos::Right, INK);
        if let Some(heading) = row.starts {
            canvas.text(heading, (left, y - 9), HPos::Left, INK);
        }
    }
    for ((column, look), x) in columns.iter().enumerate().zip((left..).step_by(step as usize)) {
        canvas.series(&look.name, |canvas| {
            canvas.marker((x + step / 2, top - 8), 4, look);
            canvas.turned_text(&label(&look.name), (x + step / 2 + 3, top - 17), HPos::Left, -50);
            for (row, &y) in rows.iter().zip(&ys) {
                let Some((heat, value)) = &row.cells[column] else { continue };
                let value = format!("{}: {value}", label(row.workload));
                canvas.hover(&value, |canvas| heat.draw(canvas, (x, y), step));
            }
        });
    }
    for (ratio, x) in [1.0, 1.5, 2.0, 4.0, 8.0, 16.0].into_iter().zip((left..).step_by(40)) {
        Heat::Ratio(ratio).draw(&mut canvas, (x, size.1 - 32), 40);
    }
    let key = "times the fastest; “time” or “mem”: stopped at that limit";
    canvas.text(key, (left + 250, size.1 - 21), HPos::Left, INK);
    Some(canvas.finish())
}

impl Heat {
    fn draw(&self, canvas: &mut Canvas, (x, y): (i32, i32), width: i32) {
        let (text, depth) = match *self {
            Self::Ratio(ratio) if ratio < 9.95 => (format!("{ratio:.1}"), ratio.log2() / 4.0),
            Self::Ratio(ratio) if ratio < 999.5 => {
                (figure(ratio.round()).replace(".0", ""), ratio.log2() / 4.0)
            }
            Self::Ratio(_) => ("1k+".to_owned(), 1.0),
            Self::Stopped(why) => (why.to_owned(), 1.0),
        };
        canvas.rectangle([(x, y), (x + width - 1, y + ROW - 1)], shade(depth).filled());
        canvas.text(
            &text,
            (x + width / 2, y + ROW / 2),
            HPos::Center,
            if depth > 0.62 { WHITE } else { INK },
        );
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
