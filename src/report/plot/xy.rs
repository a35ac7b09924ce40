//! Log-log plots: curves labelled at their ends, and points around the diagonal.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, Unit};
use super::canvas::{Canvas, INK, WIDTH, label, margin};
use crate::report::style::Look;

const LEFT: i32 = 88;
const TOP: i32 = 64;
const LABEL_HEIGHT: i32 = 16;

pub(super) struct Series {
    pub look: Look,
    pub points: Vec<Datum>,
}

pub(super) struct Datum {
    pub x: f64,
    pub y: f64,
    /// Shown on hovering, after the name of the series.
    pub value: String,
}

pub(super) struct Chart<'a> {
    pub title: &'a str,
    pub subtitle: &'a str,
    pub x: (&'a str, Unit),
    pub y: (&'a str, Unit),
    pub series: Vec<Series>,
}

impl Chart<'_> {
    /// `None` if there is nothing to draw.
    pub(super) fn curves(mut self) -> Option<String> {
        self.series.retain(|series| !series.points.is_empty());
        self.series.first()?;
        let (right, bottom) = self.corner();
        let x = Axis::new(self.x.1, self.data().map(|datum| datum.x), (LEFT, right));
        let y = Axis::new(self.y.1, self.data().map(|datum| datum.y), (bottom, TOP));
        let mut canvas = self.frame(&x, &y);
        let ends: Vec<_> = self.series.iter().filter_map(|s| s.points.last()).map(|d| y.at(d.y)).collect();
        for (series, row) in self.series.iter().zip(spread(&ends, bottom)) {
            let path: Vec<_> = series.points.iter().map(|datum| (x.at(datum.x), y.at(datum.y))).collect();
            canvas.legend_series(&series.look, |canvas| {
                canvas.curve(&path, &series.look);
                // From a curve that ends early, the line to its label would look like a plateau.
                if let Some(end) = path.last().filter(|end| end.0 > right - 60) {
                    canvas.line(&[*end, (right + 20, row)], series.look.colour.mix(0.4).into());
                }
                series.draw_points(canvas, &x, &y);
                series.draw_label(canvas, (right + 24, row));
            });
        }
        Some(canvas.finish())
    }

    /// Both axes have one scale, so that equal figures lie on the diagonal.
    pub(super) fn scatter(mut self) -> Option<String> {
        self.series.retain(|series| !series.points.is_empty());
        self.series.first()?;
        let (right, bottom) = self.corner();
        let values = || self.data().flat_map(|datum| [datum.x, datum.y]);
        let x = Axis::new(self.x.1, values(), (LEFT, right));
        let y = Axis::new(self.y.1, values(), (bottom, TOP));
        let mut canvas = self.frame(&x, &y);
        canvas.line(&[(LEFT, bottom), (right, TOP)], INK.into());
        for (series, row) in self.series.iter().zip(0..) {
            canvas.legend_series(&series.look, |canvas| {
                series.draw_points(canvas, &x, &y);
                series.draw_label(canvas, (right + 24, TOP + 8 + row * LABEL_HEIGHT));
            });
        }
        Some(canvas.finish())
    }

    fn data(&self) -> impl Iterator<Item = &Datum> {
        self.series.iter().flat_map(|series| &series.points)
    }

    /// The bottom right of the plotting area.
    fn corner(&self) -> (i32, i32) {
        let labels = margin(self.series.iter().map(|series| series.look.name.as_str()));
        (WIDTH - labels - 24, TOP + (self.series.len() as i32 * LABEL_HEIGHT + 60).max(360))
    }

    fn frame(&self, x: &Axis, y: &Axis) -> Canvas {
        let (right, bottom) = self.corner();
        let mut canvas = Canvas::new((WIDTH, bottom + 54), self.title, self.subtitle);
        x.draw_across(&mut canvas, self.x.0, (TOP, bottom));
        y.draw_up(&mut canvas, self.y.0, (LEFT, right));
        canvas
    }
}

impl Series {
    fn draw_points(&self, canvas: &mut Canvas, x: &Axis, y: &Axis) {
        canvas.markers(
            &self.look,
            self.points.iter().map(|datum| ((x.at(datum.x), y.at(datum.y)), &*datum.value)),
        );
    }

    fn draw_label(&self, canvas: &mut Canvas, (x, y): (i32, i32)) {
        canvas.marker((x, y), 4, &self.look);
        canvas.text(&label(&self.look.name), (x + 9, y), HPos::Left, INK);
    }
}

/// Moves labels from the heights they want until none overlap and none lies below `bottom`.
fn spread(wanted: &[i32], bottom: i32) -> Vec<i32> {
    let mut order: Vec<_> = (0..wanted.len()).collect();
    order.sort_by_key(|&i| wanted[i]);
    let mut rows = wanted.to_vec();
    let mut free = TOP;
    for &i in &order {
        rows[i] = rows[i].max(free);
        free = rows[i] + LABEL_HEIGHT;
    }
    free = bottom;
    for &i in order.iter().rev() {
        rows[i] = rows[i].min(free);
        free = rows[i] - LABEL_HEIGHT;
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_keep_their_order_and_stay_apart() {
        assert_eq!(spread(&[400, 100, 399, 100], 400), [400, 100, 384, 116]);
    }
}
