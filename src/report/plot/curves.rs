//! Log-log plots, whose curves are named at their ends.

use std::f64::consts::TAU;

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::paper::{Area, Axis, Body, Chart, Drawn, FAINT, INK, NoRoom, Pen, label, widest};
use super::scale::{Scale, Unit};
use super::sheet::{Label, Pixel, Role};
use crate::analysis::stretches;
use crate::report::style::Look;
use crate::report::words::about;
use crate::results::Samples;
use crate::statistics::Estimate;

/// In ems: from one name to the next, and from a line's end to its name.
const PITCH: f64 = 1.2;
const LEADER: f64 = 1.3;

/// With more lines, only their crossings with the first are marked.
const FEW_LINES: usize = 7;

pub(super) struct Line {
    pub look: Look,
    pub points: Vec<Datum>,
}

pub(super) struct Datum {
    pub x: f64,
    pub y: Estimate,
    /// What `y` comes from, if it is a time.
    pub samples: Samples,
    /// Shown on hovering, after the name of the line.
    pub tip: String,
}

pub(super) struct Curves {
    pub x: (&'static str, Unit),
    pub y: (&'static str, Unit),
    /// Side by side on one scale, each with its caption. No line is empty.
    pub panels: Vec<(String, Vec<Line>)>,
    pub style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Lines,
    /// With a ring where two lines cross, and the place in figures if one of them is the first.
    Crossings,
}

impl Body for Curves {
    fn extent(&self) -> (f64, f64) {
        let lines = self.panels.iter().map(|(_, lines)| lines.len()).max().unwrap_or(0);
        (24.0 * self.panels.len().max(2) as f64, (PITCH * lines as f64 + 6.0).max(25.0))
    }

    fn draw(&self, pen: &Pen, area: &Area) -> Drawn {
        let lines = || self.panels.iter().flat_map(|(_, lines)| lines);
        let (width, height) = pen.extent(area);
        let (x_values, y_values) = self.values();
        let y_scale =
            || Scale::logarithmic(self.y.1, y_values.iter().copied(), ((height - 3.0) / 2.0) as usize);
        let y_labels = widest(
            y_scale().ticks.iter().chain(&y_scale().finer(self.y.1).ticks).map(|tick| self.y.1.tick(*tick)),
        );
        let (left, names) =
            (y_labels + 2.2, widest(lines().map(|line| label(&line.look.name))) + LEADER + 0.6);
        let each = (width - left) / self.panels.len() as f64;
        let x_label = widest(x_values.iter().map(|x| self.x.1.tick(*x)));
        for ((caption, lines), place) in self.panels.iter().zip(0..) {
            let (own_left, end) = (if place == 0 { left } else { 0.4 }, left + each * f64::from(place + 1));
            let top = if caption.is_empty() { 0.3 } else { 1.7 };
            let panel = pen.inset(area, [top, 0.0, end - each - own_left, width - end + names])?;
            let x_scale = || {
                Scale::logarithmic(
                    self.x.1,
                    x_values.iter().copied(),
                    ((each - names) / (x_label + 0.4)).max(2.0) as usize,
                )
            };
            let y = || Axis {
                title: if place == 0 { self.y.0 } else { "" },
                label: &|_| String::new(),
                has_grid: true,
            };
            let y_label = |y: &f64| if place == 0 { self.y.1.tick(*y) } else { String::new() };
            let mut finer = pen.chart(&panel, [x_scale(), y_scale().finer(self.y.1)], [own_left, 3.1])?;
            pen.ticks(&mut finer, &Axis { label: &y_label, ..y() }, Role::FineTicks)?;
            let mut chart = pen.chart(&panel, [x_scale(), y_scale()], [own_left, 3.1])?;
            let x = Axis { title: self.x.0, label: &|x| self.x.1.tick(*x), has_grid: true };
            pen.axes(&mut chart, x, Axis { label: &y_label, ..y() })?;
            let (across, down) = chart.plotting_area().get_pixel_range();
            pen.text(caption, (across.start, down.start - pen.px(0.9)), &pen.font(1.1, INK, HPos::Left))?;
            self.draw_lines(pen, &mut chart, lines)?;
        }
        Ok(())
    }
}

impl Curves {
    /// What each axis must cover.
    fn values(&self) -> (Vec<f64>, Vec<f64>) {
        let data = || self.panels.iter().flat_map(|(_, lines)| lines).flat_map(|line| &line.points);
        // One wild interval must not squash the lines.
        let y = data().flat_map(|Datum { y, .. }| [y.low.max(y.value / 1.5), y.high.min(y.value * 1.5)]);
        (data().map(|datum| datum.x).collect(), y.collect())
    }

    fn draw_lines(&self, pen: &Pen, chart: &mut Chart, lines: &[Line]) -> Drawn {
        let (_, down) = chart.plotting_area().get_pixel_range();
        for Line { look, points } in lines {
            pen.sheet.begin(Role::Curve, &[look]);
            let (highs, lows) =
                (points.iter().map(|p| (p.x, p.y.high)), points.iter().map(|p| (p.x, p.y.low)));
            chart.draw_series([Polygon::new(
                Vec::from_iter(highs.chain(lows.rev())),
                look.colour.mix(0.18),
            )])?;
            let (path, style) = (
                Vec::from_iter(points.iter().map(|p| (p.x, p.y.value))),
                look.colour.stroke_width(pen.stroke(0.12)),
            );
            if look.variant {
                chart.draw_series(DashedLineSeries::new(path, pen.px(0.6), pen.px(0.4), style))?;
            } else {
                chart.draw_series(LineSeries::new(path, style))?;
            }
        }
        let at = |datum: &Datum| chart.backend_coord(&(datum.x, datum.y.value));
        let ends: Vec<Pixel> = lines.iter().filter_map(|line| line.points.last().map(at)).collect();
        let rows = spread(
            &Vec::from_iter(ends.iter().map(|end| end.1)),
            pen.px(PITCH),
            down.start..down.end - pen.px(0.5),
        )?;
        for (place, Line { look, points }) in lines.iter().enumerate() {
            pen.sheet.begin(Role::Marks, &[look]);
            let radius = pen.px(0.3);
            for datum in points {
                let (x, y) = at(datum);
                marker(pen, place, look, (x, y), radius)?;
                pen.sheet.tip(
                    [(x - radius - 1, y - radius - 1), (x + radius + 1, y + radius + 1)],
                    datum.tip.clone(),
                );
            }
            let (end, name) = (ends[place], (ends[place].0 + pen.px(LEADER + 0.2), rows[place]));
            pen.sheet.begin(Role::Name, &[look]);
            let leader = vec![(end.0 + pen.px(0.4), end.1), (end.0 + pen.px(LEADER), name.1)];
            pen.whole().draw(&PathElement::new(leader, look.colour.stroke_width(pen.stroke(0.05))))?;
            pen.text(&label(&look.name), name, &pen.font(1.0, INK, HPos::Left))?;
        }
        if self.style == Style::Crossings { mark_crossings(pen, chart, lines) } else { Ok(()) }
    }
}

fn mark_crossings(pen: &Pen, chart: &Chart, lines: &[Line]) -> Drawn {
    fn series(line: &Line) -> Vec<(f64, &Samples)> {
        line.points.iter().map(|datum| (datum.x, &datum.samples)).collect()
    }
    for (place, first) in lines.iter().enumerate().take(if lines.len() <= FEW_LINES { FEW_LINES } else { 1 })
    {
        for second in &lines[place + 1..] {
            pen.sheet.begin(Role::Marks, &[&second.look, &first.look]);
            for (size, time) in
                stretches(&series(second), &series(first)).iter().filter_map(|stretch| stretch.crossing)
            {
                let ((x, y), radius) = (chart.backend_coord(&(size, time)), pen.px(0.55));
                let ink = if place == 0 { INK } else { FAINT };
                pen.whole().draw(&Circle::new(
                    (x, y),
                    radius,
                    ink.stroke_width(pen.stroke(if place == 0 { 0.1 } else { 0.06 })),
                ))?;
                let tip = format!("crosses {} at about {}", first.look.name, about(size));
                pen.sheet.tip([(x - radius, y - radius), (x + radius, y + radius)], tip);
                if place == 0 && lines.len() <= FEW_LINES {
                    beside(pen, &about(size), (x, y))?;
                }
            }
        }
    }
    Ok(())
}

/// Writes `text` by a ring, on the first side where it meets no other text, if there is one.
fn beside(pen: &Pen, text: &str, (x, y): Pixel) -> Drawn {
    let places = [
        (-0.5, -1.1, HPos::Right),
        (0.5, 1.1, HPos::Left),
        (0.0, -1.3, HPos::Center),
        (0.0, 1.3, HPos::Center),
    ];
    for (right, down, anchor) in places {
        let (at, style) = ((x + pen.px(right), y + pen.px(down)), pen.font(0.9, INK, anchor));
        let label = Label {
            text: text.into(),
            at,
            anchor: style.pos,
            em: 0.9 * pen.em,
            colour: INK.into(),
            is_turned: false,
        };
        if pen
            .sheet
            .with_labels(|others| !others.iter().any(|other| label.meets(other) || other.meets(&label)))
        {
            let corners = label.bounds().map(|(x, y)| (x as i32, y as i32));
            pen.whole().draw(&Rectangle::new(corners, WHITE.mix(0.8).filled()))?;
            return pen.text(text, at, &style);
        }
    }
    Ok(())
}

/// The marker of the line at `place`. Their shapes differ, so that lines can be told apart in grey.
fn marker(pen: &Pen, place: usize, look: &Look, (x, y): Pixel, radius: i32) -> Drawn {
    // So many corners (none for a circle), turned by so much of a whole turn, and so far out. Every second corner is
    // drawn in by the last factor, which makes a star.
    const SHAPES: [(u32, f64, f64, f64); 8] = [
        (0, 0.0, 1.0, 1.0),
        (4, 0.125, 1.15, 1.0),
        (3, 0.0, 1.35, 1.0),
        (4, 0.0, 1.25, 1.0),
        (3, 0.5, 1.35, 1.0),
        (10, 0.0, 1.45, 0.45),
        (8, 0.125, 1.45, 0.4),
        (3, 0.25, 1.35, 1.0),
    ];
    let (corners, turn, size, inner) = SHAPES[place % SHAPES.len()];
    let corner = |corner: u32| {
        let (across, up) = (TAU * (turn + f64::from(corner) / f64::from(corners))).sin_cos();
        let reach = f64::from(radius) * size * if corner % 2 == 1 { inner } else { 1.0 };
        (x + (reach * across).round() as i32, y - (reach * up).round() as i32)
    };
    if corners == 0 {
        let style = ShapeStyle { filled: !look.variant, ..look.colour.stroke_width(pen.stroke(0.07)) };
        pen.whole().draw(&Circle::new((x, y), radius, style))?;
    } else if look.variant {
        pen.whole().draw(&PathElement::new(
            Vec::from_iter((0..=corners).map(corner)),
            look.colour.stroke_width(pen.stroke(0.07)),
        ))?;
    } else {
        pen.whole().draw(&Polygon::new(Vec::from_iter((0..corners).map(corner)), look.colour))?;
    }
    Ok(())
}

/// Moves names from the heights that they want until they are `pitch` apart and all `within`.
fn spread(wanted: &[i32], pitch: i32, within: std::ops::Range<i32>) -> Drawn<Vec<i32>> {
    let mut order: Vec<_> = (0..wanted.len()).collect();
    order.sort_by_key(|&i| wanted[i]);
    let (mut rows, mut free) = (wanted.to_vec(), within.start);
    for &i in &order {
        rows[i] = rows[i].max(free);
        free = rows[i] + pitch;
    }
    free = within.end;
    for &i in order.iter().rev() {
        rows[i] = rows[i].min(free);
        free = rows[i] - pitch;
    }
    if free + pitch < within.start { Err(NoRoom) } else { Ok(rows) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crowded_labels_keep_their_order_and_stay_apart() {
        assert_eq!(spread(&[400, 100, 399, 100], 16, 0..400).ok(), Some(vec![400, 100, 384, 116]));
        assert!(spread(&[0; 4], 16, 0..40).is_err());
    }
}
