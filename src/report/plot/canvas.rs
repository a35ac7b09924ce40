//! The shapes of a figure, and their SVG. Every length is in ems, so a figure is laid out once for any size.

use super::font::widest;
use crate::report::style::{Colour, xml};
use crate::text::clean;

pub(super) const INK: Colour = Colour::solid(0x222222);
pub(super) const FAINT: Colour = Colour::solid(0x555555);
pub(super) const GRID: Colour = Colour::solid(0xDDDDDD);
pub(super) const WHITE: Colour = Colour::solid(0xFFFFFF);

/// The length of a dash, and of the gap after it.
pub(super) const DASHES: [f64; 2] = [0.6, 0.4];

/// To the right, and down.
pub(super) type Point = (f64, f64);

#[derive(Clone, Copy)]
pub(super) enum Paint {
    Fill,
    /// Of this width.
    Line(f64),
    Dashed(f64),
}

/// Which part of a text lies at its point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

pub(super) struct Label {
    pub text: String,
    /// Halfway up its letters.
    pub at: Point,
    pub anchor: Anchor,
    pub size: f64,
    pub colour: Colour,
    /// It reads upwards.
    pub is_turned: bool,
}

pub(super) struct Canvas {
    pub pixels: (u32, u32),
    /// In pixels.
    pub em: f64,
    pub paths: Vec<(Vec<Point>, Colour, Paint)>,
    /// They lie over the paths.
    pub labels: Vec<Label>,
}

impl Label {
    /// From its point down to its baseline, in its own ems.
    pub(super) const BASELINE: f64 = 0.35;

    /// Where it starts and ends along its line, from its point.
    pub(super) fn span(&self) -> [f64; 2] {
        let width = widest([&self.text]) * self.size;
        let start = -width * f64::from(self.anchor as u8) / 2.0;
        [start, start + width]
    }

    /// Its top left and its bottom right.
    pub(super) fn bounds(&self) -> [Point; 2] {
        let ([start, end], (x, y), half) = (self.span(), self.at, self.size / 2.0);
        match self.is_turned {
            true => [(x - half, y - end), (x + half, y - start)],
            false => [(x + start, y - half), (x + end, y + half)],
        }
    }

    pub(super) fn meets(&self, other: &Self) -> bool {
        let ([from, to], [start, end]) = (self.bounds(), other.bounds());
        from.0 < end.0 && start.0 < to.0 && from.1 < end.1 && start.1 < to.1
    }
}

impl Canvas {
    pub(super) fn path(&mut self, points: impl IntoIterator<Item = Point>, colour: Colour, paint: Paint) {
        self.paths.push((Vec::from_iter(points), colour, paint));
    }

    /// A thin line.
    pub(super) fn rule(&mut self, from: Point, to: Point, colour: Colour) {
        self.path([from, to], colour, Paint::Line(0.06));
    }

    pub(super) fn rectangle(&mut self, from: Point, to: Point, colour: Colour) {
        self.path([from, (to.0, from.1), to, (from.0, to.1)], colour, Paint::Fill);
    }

    /// Returns it, for a change of its size, colour or direction.
    pub(super) fn text(&mut self, text: &str, at: Point, anchor: Anchor) -> &mut Label {
        self.labels.push(Label { text: clean(text), at, anchor, size: 1.0, colour: INK, is_turned: false });
        self.labels.last_mut().expect("one was just added")
    }

    pub(super) fn svg(&self) -> String {
        let px = |ems: f64| (10.0 * ems * self.em).round() / 10.0;
        let path = |(points, colour, paint): &(Vec<Point>, Colour, Paint)| {
            let points =
                Vec::from_iter(points.iter().map(|(x, y)| format!("{},{}", px(*x), px(*y)))).join(" ");
            let (rgb, opacity) = (colour.rgb, colour.opacity);
            let line = |width: f64| format!("fill='none' stroke='#{rgb:06x}' stroke-width='{}'", px(width));
            let paint = match *paint {
                Paint::Fill => format!("fill='#{rgb:06x}' fill-opacity='{opacity}'"),
                Paint::Line(width) => line(width),
                Paint::Dashed(width) => {
                    format!("{} stroke-dasharray='{} {}'", line(width), px(DASHES[0]), px(DASHES[1]))
                }
            };
            format!("<polyline points='{points}' {paint}/>\n")
        };
        let label = |Label { text, at, anchor, size, colour, is_turned }: &Label| {
            let (x, y, anchor) = (px(at.0), px(at.1), ["start", "middle", "end"][*anchor as usize]);
            let turn = if *is_turned { format!(" transform='rotate(-90 {x} {y})'") } else { String::new() };
            format!(
                "<text x='{x}' y='{}' font-size='{}' text-anchor='{anchor}' fill='{colour}'{turn}>{}</text>\n",
                px(at.1 + Label::BASELINE * size),
                px(*size),
                xml(text)
            )
        };
        let (width, height) = self.pixels;
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             font-family='sans-serif' stroke-linejoin='round'>\n<rect width='100%' height='100%' fill='#fff'/>\n{}{}</svg>\n",
            String::from_iter(self.paths.iter().map(path)),
            String::from_iter(self.labels.iter().map(label))
        )
    }
}
