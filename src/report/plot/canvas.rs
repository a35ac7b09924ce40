//! An SVG drawing whose parts can be grouped by strategy and given a value to show on hovering.
//!
//! plotters draws the shapes, but has no groups or attributes. So each part is drawn by itself and the pieces are joined.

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

/// What plotters writes on every shape, although the root element says it or SVG assumes it.
const IMPLIED: [&str; 9] = [
    "\n",
    " opacity=\"1\"",
    " stroke=\"none\"",
    " stroke-width=\"1\"",
    " dy=\"0.5ex\"",
    " text-anchor=\"middle\"",
    " font-family=\"sans-serif\"",
    " font-size=\"12\"",
    " fill=\"#222222\"",
];
const HOVER: &str = " data-t=\"";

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
        self.body += &IMPLIED.iter().fold(inner.to_owned(), |text, implied| text.replace(implied, ""));
    }

    pub(super) fn rectangle(&mut self, [from, to]: [Pixel; 2], style: ShapeStyle) {
        self.draw(|svg| svg.draw_rect(from, to, &style, style.filled).is_ok());
    }

    pub(super) fn line(&mut self, path: &[Pixel], style: ShapeStyle) {
        self.draw(|svg| svg.draw_path(path.iter().copied(), &style).is_ok());
    }

    pub(super) fn whiskers(&mut self, (low, high): (i32, i32), y: i32, colour: RGBColor) {
        self.line(
            &[(low, y - 6), (low, y + 6), (low, y), (high, y), (high, y - 6), (high, y + 6)],
            colour.into(),
        );
    }

    pub(super) fn curve(&mut self, path: &[Pixel], look: &Look) {
        self.body += if look.variant { "<g stroke-dasharray=\"6 4\">" } else { "<g>" };
        self.line(path, look.colour.stroke_width(2));
        self.body += "</g>";
    }

    pub(super) fn marker(&mut self, at: Pixel, radius: u32, look: &Look) {
        self.draw(|svg| svg.draw_circle(at, radius, &look.colour, !look.variant).is_ok());
    }

    /// Many small markers, each with its value. Their colour is written once, which keeps the file small.
    pub(super) fn markers<'a>(&mut self, look: &Look, points: impl Iterator<Item = (Pixel, &'a str)>) {
        let RGBColor(r, g, b) = look.colour;
        let paint = if look.variant { "fill=\"none\" stroke" } else { "fill" };
        self.body += &format!("<g {paint}=\"rgb({r},{g},{b})\">");
        for (at, value) in points {
            // The implied colour, so that the group's shows.
            self.hover(value, |canvas| canvas.draw(|svg| svg.draw_circle(at, 3, &INK, true).is_ok()));
        }
        self.body += "</g>";
    }

    pub(super) fn text(&mut self, text: &str, at: Pixel, anchor: HPos, colour: RGBColor) {
        self.write(text, at, &("sans-serif", 14.88).into_font().color(&colour), anchor);
    }

    pub(super) fn turned_text(&mut self, text: &str, (x, y): Pixel, anchor: HPos, degrees: i32) {
        self.body += &format!("<g transform=\"rotate({degrees} {x} {y})\">");
        self.text(text, (x, y), anchor, INK);
        self.body += "</g>";
    }

    fn write(&mut self, text: &str, (x, y): Pixel, style: &TextStyle, anchor: HPos) {
        let style = style.pos(Pos::new(anchor, VPos::Center));
        self.draw(|svg| svg.draw_text(&printable(text), &style, (x, y + 4)).is_ok());
    }

    /// Parts that belong to one name.
    pub(super) fn series(&mut self, name: &str, parts: impl FnOnce(&mut Self)) {
        self.group(name, "", parts);
    }

    /// The same, for the page's legend to highlight or hide together.
    pub(super) fn legend_series(&mut self, look: &Look, parts: impl FnOnce(&mut Self)) {
        let (RGBColor(r, g, b), line) = (look.colour, if look.variant { "dotted" } else { "solid" });
        let featured = if look.featured { " data-featured=\"\"" } else { "" };
        self.group(&look.name, &format!(" data-line=\"{line} rgb({r},{g},{b})\"{featured}"), parts);
    }

    fn group(&mut self, name: &str, attributes: &str, parts: impl FnOnce(&mut Self)) {
        self.body += &format!("<g data-s=\"{}\"{attributes}>", xml(name));
        parts(self);
        self.body += "</g>\n";
    }

    /// Gives the first of `parts` a value, which the page shows after the name of its series.
    pub(super) fn hover(&mut self, value: &str, parts: impl FnOnce(&mut Self)) {
        let start = self.body.len();
        parts(self);
        if let Some(tag) = self.body[start..].find(' ') {
            self.body.insert_str(start + tag, &format!("{HOVER}{}\"", xml(value)));
        }
    }

    pub(super) fn finish(self) -> String {
        let Self { size: (width, height), title, body } = self;
        format!(
            "{MARK}\n<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica,Arial,sans-serif\" role=\"img\" \
             font-size=\"12\" text-anchor=\"middle\" fill=\"#222\" \
             aria-label=\"{}\">\n{body}\n</svg>\n",
            xml(&title)
        )
    }
}

/// For a file of its own, where no script shows the values.
pub(in crate::report) fn without_hover(svg: &str) -> String {
    let mut pieces = svg.split(HOVER);
    let first = pieces.next();
    first.into_iter().chain(pieces.filter_map(|piece| Some(piece.split_once('"')?.1))).collect()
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
