//! An SVG drawing whose parts can be grouped by strategy and given a value to show on hovering.
//!
//! plotters draws the shapes, but has no groups or titles. So each part is drawn by itself and the pieces are joined.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::report::MARK;
use crate::report::style::{Look, printable, xml};

pub(super) type Pixel = (i32, i32);

pub(super) const WIDTH: i32 = 900;
pub(super) const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub(super) const GRID: RGBColor = RGBColor(0xE4, 0xE4, 0xE4);

/// Without font features text cannot be measured. This is a generous width for an average character.
const CHARACTER: i32 = 7;
const LONGEST_LABEL: i32 = 26 * CHARACTER;

pub(super) struct Canvas {
    size: Pixel,
    title: String,
    body: String,
}

impl Canvas {
    /// The title and subtitle take the top 56 pixels.
    pub(super) fn new(size: Pixel, title: &str, subtitle: &str) -> Self {
        let mut canvas = Self { size, title: title.to_owned(), body: String::new() };
        canvas.rectangle([(0, 0), size], WHITE.filled());
        canvas.write(title, (16, 22), &("sans-serif", 21).into_font().color(&INK), HPos::Left);
        canvas.text(subtitle, (16, 44), HPos::Left, INK);
        canvas
    }

    fn draw(&mut self, shape: impl FnOnce(&mut SVGBackend) -> bool) {
        let mut svg = String::new();
        let drawn = shape(&mut SVGBackend::with_string(&mut svg, (1, 1)));
        debug_assert!(drawn, "drawing to a string cannot fail");
        let inner = svg.split_once('>').map_or("", |(_, rest)| rest).trim().trim_end_matches("</svg>");
        // What the root element already says, or SVG assumes.
        let defaults = ["\n", " opacity=\"1\"", " stroke=\"none\"", " font-family=\"sans-serif\""];
        self.body += &defaults.iter().fold(inner.to_owned(), |text, default| text.replace(default, ""));
    }

    pub(super) fn rectangle(&mut self, [from, to]: [Pixel; 2], style: ShapeStyle) {
        self.draw(|svg| svg.draw_rect(from, to, &style, style.filled).is_ok());
    }

    pub(super) fn line(&mut self, path: &[Pixel], style: ShapeStyle) {
        self.draw(|svg| svg.draw_path(path.iter().copied(), &style).is_ok());
    }

    pub(super) fn curve(&mut self, path: &[Pixel], look: &Look) {
        self.body += if look.variant { "<g stroke-dasharray=\"6 4\">" } else { "<g>" };
        self.line(path, look.colour.stroke_width(2));
        self.body += "</g>";
    }

    pub(super) fn marker(&mut self, at: Pixel, radius: u32, look: &Look) {
        self.draw(|svg| svg.draw_circle(at, radius, &look.colour, !look.variant).is_ok());
    }

    pub(super) fn text(&mut self, text: &str, at: Pixel, anchor: HPos, colour: RGBColor) {
        self.write(text, at, &("sans-serif", 14.88).into_font().color(&colour), anchor);
    }

    pub(super) fn turned_text(&mut self, text: &str, (x, y): Pixel, anchor: HPos, degrees: i32) {
        self.body += &format!("<g transform=\"rotate({degrees} {x} {y})\">");
        self.text(text, (x, y), anchor, INK);
        self.body += "</g>";
    }

    fn write(&mut self, text: &str, at: Pixel, style: &TextStyle, anchor: HPos) {
        let style = style.pos(Pos::new(anchor, VPos::Center));
        self.draw(|svg| svg.draw_text(&printable(text), &style, at).is_ok());
    }

    /// Parts that the page's legend highlights or hides together.
    pub(super) fn series(&mut self, name: &str, parts: impl FnOnce(&mut Self)) {
        self.body += &format!("<g data-s=\"{}\">", xml(name));
        parts(self);
        self.body += "</g>\n";
    }

    pub(super) fn hover(&mut self, value: &str, parts: impl FnOnce(&mut Self)) {
        self.body += &format!("<g><title>{}</title>", xml(value));
        parts(self);
        self.body += "</g>";
    }

    pub(super) fn finish(self) -> String {
        let Self { size: (width, height), title, body } = self;
        format!(
            "{MARK}\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica,Arial,sans-serif\" role=\"img\" \
             aria-label=\"{}\">\n{body}\n</svg>\n",
            xml(&title)
        )
    }
}

fn width(text: &str) -> i32 {
    let of = |c| match c {
        'm' | 'w' | '%' | '@' | '&' | 'A'..='Z' | '\u{80}'.. => 12,
        _ => CHARACTER,
    };
    text.chars().map(of).sum()
}

/// A name that fits a margin. The middle goes, since file names tend to differ at their ends.
pub(super) fn label(name: &str) -> String {
    if width(name) <= LONGEST_LABEL {
        return name.to_owned();
    }
    let characters: Vec<char> = name.chars().collect();
    let keeping = |each: usize| -> String {
        characters[..each].iter().chain(&['…']).chain(&characters[characters.len() - each..]).collect()
    };
    (1..=12.min(characters.len() / 2))
        .rev()
        .map(keeping)
        .find(|s| width(s) <= LONGEST_LABEL)
        .unwrap_or_default()
}

/// The room that the longest of these names needs as a label.
pub(super) fn margin<'a>(names: impl Iterator<Item = &'a str>) -> i32 {
    names.map(|name| width(&label(name))).max().unwrap_or(0) + 24
}
