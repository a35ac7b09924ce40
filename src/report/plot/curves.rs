//! Log-log plots, whose curves are named at their ends.

use std::f64::consts::TAU;

use serde_json::json;

use super::canvas::{Anchor, Canvas, GRID, INK, Paint, Point, WHITE};
use super::figure::{Body, short};
use super::font::widest;
use super::scale::{Scale, Unit};
use crate::analysis::stretches;
use crate::report::links::Designs;
use crate::report::style::{Look, xml};
use crate::report::words::about;
use crate::results::Samples;
use crate::statistics::Estimate;

/// In ems: from one name to the next, from a line's end to its name, and the height of the axis with its title.
const PITCH: f64 = 1.2;
const LEADER: f64 = 1.5;
const BELOW: f64 = 2.8;

/// With more lines, only their crossings with the first are marked.
const FEW_LINES: usize = 3;

pub(super) struct Line {
    pub look: Look,
    /// Never empty.
    pub points: Vec<Datum>,
    /// A sentence for the key, or nothing.
    pub remark: String,
    /// A page has a button for such a line.
    pub is_hidden: bool,
}

pub(super) struct Datum {
    pub x: f64,
    pub y: Estimate,
    /// What `y` comes from, if it is a time. Only then are crossings marked.
    pub samples: Option<Samples>,
}

pub(super) struct Curves {
    pub x: (String, Unit),
    pub y: (&'static str, Unit),
    /// Side by side on one scale, each with its caption.
    pub panels: Vec<(String, Vec<Line>)>,
}

/// Where the lines at two places meet.
type Crossing = ([usize; 2], Point);

impl Line {
    fn timed(&self) -> Vec<(f64, &Samples)> {
        self.points.iter().filter_map(|datum| Some((datum.x, datum.samples.as_ref()?))).collect()
    }
}

fn shown(lines: &[Line]) -> impl Iterator<Item = (usize, &Line)> {
    lines.iter().enumerate().filter(|(_, line)| !line.is_hidden)
}

/// Those that are marked while both their lines are shown.
fn crossings(lines: &[Line]) -> Vec<Crossing> {
    let count = shown(lines).count();
    let (firsts, mut found) = (shown(lines).take(if count <= FEW_LINES { count } else { 1 }), Vec::new());
    for (first, line) in firsts {
        for (second, other) in
            lines.iter().enumerate().filter(|(place, other)| *place > first || other.is_hidden)
        {
            let stretches = stretches(&other.timed(), &line.timed());
            found.extend(stretches.iter().filter_map(|stretch| Some(([first, second], stretch.crossing?))));
        }
    }
    found
}

fn shown_crossings(lines: &[Line]) -> impl Iterator<Item = Point> {
    crossings(lines).into_iter().filter(|([_, second], _)| !lines[*second].is_hidden).map(|(_, at)| at)
}

impl Curves {
    fn shown(&self) -> impl Iterator<Item = &Line> {
        self.panels.iter().flat_map(|(_, lines)| shown(lines)).map(|(_, line)| line)
    }

    fn scales<'l>(&self, lines: impl Iterator<Item = &'l Line>) -> [Scale; 2] {
        let data = Vec::from_iter(lines.flat_map(|line| &line.points));
        [
            Scale::covering(self.x.1, data.iter().map(|datum| datum.x)),
            Scale::covering(self.y.1, data.iter().map(|datum| datum.y.value)),
        ]
    }

    /// The room for the axis on the left, and for the names on the right of each panel.
    fn margins(&self) -> (f64, f64) {
        let [_, y] = self.scales(self.shown());
        let names = widest(self.shown().map(|line| short(&line.look.name)));
        (widest(y.series[0].iter().map(|tick| self.y.1.tick(*tick))) + 2.2, LEADER + names + 1.0)
    }
}

impl Body for Curves {
    fn names(&self) -> Vec<&str> {
        self.panels.iter().take(1).flat_map(|(_, lines)| lines).map(|line| &*line.look.name).collect()
    }

    fn show_only(&mut self, is_wanted: &dyn Fn(&str) -> bool) {
        let lines = self.panels.iter_mut().flat_map(|(_, lines)| lines);
        lines.for_each(|line| line.is_hidden = !is_wanted(&line.look.name));
    }

    fn remarks(&self) -> String {
        let crossed =
            self.panels.iter().map(|(_, lines)| lines).find(|lines| shown_crossings(lines).next().is_some());
        let rings = crossed.map(|lines| match &Vec::from_iter(shown(lines))[..] {
            all if all.len() <= FEW_LINES => {
                " A ring with a number marks the size at which two lines cross.".into()
            }
            all => format!(
                " A ring with a number marks the size at which a line crosses {}.",
                short(&all[0].1.look.name)
            ),
        });
        self.shown().map(|line| line.remark.clone()).chain(rings).collect()
    }

    fn extent(&self) -> (f64, f64) {
        let lines = self.panels.iter().map(|(_, lines)| shown(lines).count()).max().unwrap_or(0);
        let ((left, names), width) = (self.margins(), widest([&self.x.0]).max(14.0));
        (left + (width + names) * self.panels.len() as f64, (PITCH * lines as f64).max(19.0) + BELOW + 2.0)
    }

    fn draw(&self, canvas: &mut Canvas, from: Point, to: Point) {
        let ([x, y], (left, names)) = (self.scales(self.shown()), self.margins());
        let (top, bottom) = (from.1 + if self.panels.len() > 1 { 2.0 } else { 0.5 }, to.1 - BELOW);
        let each = (to.0 - from.0 - left) / self.panels.len() as f64;
        let y_ticks = y.ticks((bottom - top) / 2.5);
        canvas.text(self.y.0, (from.0 + 0.5, (top + bottom) / 2.0), Anchor::Middle).is_turned = true;
        for tick in y_ticks {
            canvas.text(
                &self.y.1.tick(*tick),
                (from.0 + left - 0.6, y.place(*tick, bottom, top)),
                Anchor::End,
            );
        }
        let x_ticks = x.ticks(1.0 + (each - names) / (widest([self.x.1.tick(x.high)]) + 1.0));
        for ((caption, lines), panel) in self.panels.iter().zip(0..) {
            let start = from.0 + left + each * f64::from(panel);
            let end = start + each - names;
            let at = |(size, cost): Point| (x.place(size, start, end), y.place(cost, bottom, top));
            y_ticks.iter().for_each(|tick| canvas.rule(at((x.low, *tick)), at((x.high, *tick)), GRID));
            for tick in x_ticks {
                canvas.rule(at((*tick, y.low)), at((*tick, y.high)), GRID);
                canvas.text(&self.x.1.tick(*tick), (at((*tick, y.low)).0, bottom + 1.05), Anchor::Middle);
            }
            canvas.text(&self.x.0, ((start + end) / 2.0, bottom + 2.3), Anchor::Middle);
            if self.panels.len() > 1 {
                canvas.text(caption, (start, from.1 + 0.5), Anchor::Start).size = 1.1;
            }
            draw_lines(canvas, lines, &at, [top, bottom]);
            shown_crossings(lines).for_each(|crossing| ring(canvas, at(crossing), &about(crossing.0)));
        }
    }

    /// The page's script draws it, to fit the screen and the lines that the reader chooses.
    fn html(&self, _: &Designs) -> String {
        let axis = |title: &str, unit: Unit, scale: Scale| {
            let series = scale
                .series
                .iter()
                .map(|ticks| Vec::from_iter(ticks.iter().map(|tick| (*tick, unit.tick(*tick)))));
            json!({ "title": title, "series": Vec::from_iter(series) })
        };
        // Fewer digits keep the page small.
        let round = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
        let line = |Line { look, points, is_hidden, .. }: &Line| {
            let point = |Datum { x, y, .. }: &Datum| {
                json!([
                    round(*x),
                    round(y.value),
                    round(y.low),
                    round(y.high),
                    self.x.1.show(*x),
                    self.y.1.show(y.value)
                ])
            };
            json!({
                "name": short(&look.name), "colour": look.colour.to_string(), "isDashed": look.variant,
                "isHidden": is_hidden, "points": Vec::from_iter(points.iter().map(point)),
            })
        };
        let panel = |(_, lines): &(String, Vec<Line>)| {
            let [x, y] = self.scales(lines.iter());
            let crossings =
                crossings(lines).into_iter().map(|(pair, (x, y))| (pair, round(x), round(y), about(x)));
            let data = json!({
                "x": axis(&self.x.0, self.x.1, x), "y": axis(self.y.0, self.y.1, y),
                "lines": Vec::from_iter(lines.iter().map(line)), "crossings": Vec::from_iter(crossings),
            });
            format!("<div class=\"curves\" data-curves=\"{}\"></div>", xml(&data.to_string()))
        };
        self.panels.iter().map(panel).collect()
    }
}

/// With their names at heights `within` these.
fn draw_lines(canvas: &mut Canvas, lines: &[Line], at: &dyn Fn(Point) -> Point, within: [f64; 2]) {
    let lines = Vec::from_iter(shown(lines).map(|(_, line)| line));
    let along = |line: &Line, y: fn(&Estimate) -> f64| {
        Vec::from_iter(line.points.iter().map(|point| at((point.x, y(&point.y)))))
    };
    let paths = Vec::from_iter(lines.iter().map(|line| along(line, |y| y.value)));
    let ends = Vec::from_iter(paths.iter().map(|path| path[path.len() - 1]));
    let heights = spread(&Vec::from_iter(ends.iter().map(|end| end.1)), within);
    for (place, (line @ Line { look, .. }, path)) in lines.into_iter().zip(paths).enumerate() {
        let band = along(line, |y| y.high).into_iter().chain(along(line, |y| y.low).into_iter().rev());
        canvas.path(band, look.colour.faded(0.18), Paint::Fill);
        let paint = if look.variant { Paint::Line(0.07) } else { Paint::Fill };
        path.iter().for_each(|point| canvas.path(marker(place, *point, 0.3), look.colour, paint));
        canvas.path(path, look.colour, if look.variant { Paint::Dashed(0.12) } else { Paint::Line(0.12) });
        let (x, y) = ends[place];
        canvas.rule((x + 0.5, y), (x + LEADER - 0.2, heights[place]), look.colour);
        canvas.text(&short(&look.name), (x + LEADER, heights[place]), Anchor::Start);
    }
}

/// Its number goes in the nearest place above or below it where that meets no other text.
fn ring(canvas: &mut Canvas, (x, y): Point, number: &str) {
    canvas.path(marker(0, (x, y), 0.5), INK, Paint::Line(0.09));
    for step in 1.. {
        let down = f64::from((step + 1) / 2) * if step % 2 == 1 { -1.25 } else { 1.25 };
        let [from, to] = canvas.text(number, (x, y + down), Anchor::Middle).bounds();
        let (label, others) = canvas.labels.split_last().expect("one was just added");
        if !others.iter().any(|other| other.meets(label)) {
            canvas.rule((x, y + 0.5 * down.signum()), (x, y + down - 0.5 * down.signum()), INK);
            return canvas.rectangle(from, to, WHITE.faded(0.8));
        }
        canvas.labels.pop();
    }
}

/// The outline of the marker of the line at `place`. Their shapes differ, so that lines can be told apart in grey.
fn marker(place: usize, (x, y): Point, radius: f64) -> impl Iterator<Item = Point> {
    // So many corners, turned by so much of a whole turn, and so far out. Every second corner is drawn in by the last
    // factor, which makes a star.
    const SHAPES: [(u32, f64, f64, f64); 8] = [
        (20, 0.0, 1.0, 1.0),
        (4, 0.125, 1.15, 1.0),
        (3, 0.0, 1.35, 1.0),
        (4, 0.0, 1.25, 1.0),
        (3, 0.5, 1.35, 1.0),
        (10, 0.0, 1.45, 0.45),
        (8, 0.125, 1.45, 0.4),
        (3, 0.25, 1.35, 1.0),
    ];
    let (corners, turn, size, inner) = SHAPES[place % SHAPES.len()];
    (0..=corners).map(move |corner| {
        let (across, up) = (TAU * (turn + f64::from(corner) / f64::from(corners))).sin_cos();
        let reach = radius * size * if corner % 2 == 1 { inner } else { 1.0 };
        (x + reach * across, y - reach * up)
    })
}

/// Moves names from the heights that they want until they are apart, and between a top and a bottom.
fn spread(wanted: &[f64], [top, bottom]: [f64; 2]) -> Vec<f64> {
    let mut order = Vec::from_iter(0..wanted.len());
    order.sort_by(|a, b| wanted[*a].total_cmp(&wanted[*b]));
    let (mut heights, mut free) = (wanted.to_vec(), top);
    for &i in &order {
        heights[i] = heights[i].max(free);
        free = heights[i] + PITCH;
    }
    free = bottom;
    for &i in order.iter().rev() {
        heights[i] = heights[i].min(free);
        free = heights[i] - PITCH;
    }
    heights
}
