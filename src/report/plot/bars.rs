//! Figures with a bar for each row, from zero.

use super::canvas::{Anchor, Canvas, FAINT, GRID, INK, Point, WHITE};
use super::figure::{Body, short};
use super::font::widest;
use super::scale::Unit;
use crate::report::links::Designs;
use crate::report::style::{Colour, Look, percent, xml};
use crate::statistics::Estimate;

/// For the parts of a bar, in their order. No design has these, and neighbours differ in grey too. Each has its ink.
const SHADES: [(Colour, Colour); 7] = [
    (Colour::solid(0xC8C8C8), INK),
    (Colour::solid(0x1B2A49), WHITE),
    (Colour::solid(0x466B9E), WHITE),
    (Colour::solid(0x8DAECE), INK),
    (Colour::solid(0xF2CD7A), INK),
    (Colour::solid(0x8C5A2B), WHITE),
    (Colour::solid(0xF6D9D9), INK),
];

/// In ems: the height of a caption or a legend, and that of the axis with its title.
const ABOVE: f64 = 1.8;
const BELOW: f64 = 2.8;

pub(super) struct Bar {
    pub look: Look,
    pub length: Estimate,
    /// Written at its end.
    pub note: String,
    /// The name and length of each part, if it is divided. A negative one is not drawn, so the others pass the bar's end.
    pub parts: Vec<(&'static str, f64)>,
}

/// Where a piece of a bar starts and ends, its colour and ink, and its name if it is a part.
type Piece = ([f64; 2], (Colour, Colour), Option<&'static str>);

pub(super) struct Bars {
    pub x: (String, Unit),
    /// Of panels that stand side by side on one scale. A lone panel has an empty one.
    pub captions: Vec<String>,
    /// Each has its name, and a place in each panel.
    pub rows: Vec<(String, Vec<Option<Bar>>)>,
}

impl Bars {
    fn bars(&self) -> impl Iterator<Item = &Bar> {
        self.rows.iter().flat_map(|(_, bars)| bars).flatten()
    }

    /// One wild interval must not squash the bars.
    fn longest(&self) -> f64 {
        self.bars().map(|bar| bar.end().min(1.5 * bar.length.value)).fold(1e-9, f64::max)
    }

    fn legend(&self) -> impl Iterator<Item = (&str, Colour)> {
        self.bars()
            .take(1)
            .flat_map(|bar| bar.parts.iter().zip(SHADES))
            .map(|(part, shade)| (part.0, shade.0))
    }

    /// The room for the names, and for the notes.
    fn margins(&self) -> (f64, f64) {
        let names = widest(self.rows.iter().map(|(name, _)| short(name)));
        (names + 0.6, widest(self.bars().map(|bar| &bar.note)) + 1.5)
    }
}

impl Body for Bars {
    fn names(&self) -> Vec<&str> {
        self.rows.iter().map(|(name, _)| &**name).collect()
    }

    fn show_only(&mut self, is_wanted: &dyn Fn(&str) -> bool) {
        self.rows.retain(|(name, _)| is_wanted(name));
    }

    fn extent(&self) -> (f64, f64) {
        let (names, notes) = self.margins();
        let panel = (notes + 14.0).max(widest(self.captions.iter().chain([&self.x.0])) + notes);
        (names + panel * self.captions.len() as f64, ABOVE + 1.4 * self.rows.len() as f64 + BELOW)
    }

    fn draw(&self, canvas: &mut Canvas, from: Point, to: Point) {
        let has_heading = self.captions.len() > 1 || self.legend().next().is_some();
        let (top, bottom) = (from.1 + if has_heading { ABOVE } else { 0.0 }, to.1 - BELOW);
        let ((names, notes), pitch) = (self.margins(), (bottom - top) / self.rows.len() as f64);
        let (each, longest) = ((to.0 - from.0 - names) / self.captions.len() as f64, self.longest());
        let middle = |row: usize| top + pitch * (row as f64 + 0.5);
        let mut across = from.0;
        for (name, colour) in self.legend() {
            canvas.rectangle((across, from.1), (across + 0.9, from.1 + 0.9), colour);
            across = canvas.text(name, (across + 1.2, from.1 + 0.45), Anchor::Start).bounds()[1].0 + 1.0;
        }
        for (row, (name, _)) in self.rows.iter().enumerate() {
            canvas.text(&short(name), (from.0 + names - 0.6, middle(row)), Anchor::End);
        }
        for (panel, caption) in self.captions.iter().enumerate() {
            let left = from.0 + names + each * panel as f64;
            let x = |length: f64| left + (each - notes) * (length / longest).min(1.0);
            for tick in self.x.1.even_ticks(longest, (each - notes) / 4.5) {
                canvas.rule((x(tick), top), (x(tick), bottom), if tick == 0.0 { FAINT } else { GRID });
                canvas.text(&self.x.1.tick(tick), (x(tick), bottom + 0.8), Anchor::Middle);
            }
            canvas.text(&self.x.0, (x(longest / 2.0), bottom + 2.2), Anchor::Middle);
            canvas.text(caption, (left, from.1 + 0.5), Anchor::Start);
            for (row, (_, bars)) in self.rows.iter().enumerate() {
                bars[panel].iter().for_each(|bar| bar.draw(canvas, &x, middle(row), (0.36 * pitch).min(1.1)));
            }
        }
    }

    fn html(&self, designs: &Designs) -> String {
        let legend = self
            .legend()
            .map(|(name, colour)| format!("<span><i style=\"background:{colour}\"></i>{name}</span> "));
        let captions = String::from_iter(self.captions.iter().map(|caption| format!("<th>{}", xml(caption))));
        let (longest, notes) = (self.longest(), self.margins().1 - 1.0);
        let row = |(name, bars): &(String, Vec<Option<Bar>>)| {
            let cell =
                |bar: &Option<Bar>| bar.as_ref().map_or("<td>".into(), |bar| bar.html(longest, self.x.1));
            format!("<tr><td>{}{}\n", designs.html(name), String::from_iter(bars.iter().map(cell)))
        };
        format!(
            "<div class=\"legend\">{}</div>\
             <table class=\"bars\" style=\"--notes:{notes:.1}em;--panels:{}\"><tr><th>{captions}\n{}</table>",
            String::from_iter(legend),
            self.captions.len(),
            String::from_iter(self.rows.iter().map(row))
        )
    }
}

impl Bar {
    fn end(&self) -> f64 {
        self.length.high.max(self.parts.iter().map(|part| part.1.max(0.0)).sum())
    }

    fn pieces(&self) -> Vec<Piece> {
        if self.parts.is_empty() {
            let colour = self.look.colour.faded(if self.look.variant { 0.35 } else { 0.8 });
            return vec![([0.0, self.length.value], (colour, INK), None)];
        }
        let parts = self.parts.iter().zip(SHADES).filter(|((_, length), _)| *length > 0.0);
        let pieces = parts.scan(0.0, |end, ((name, length), shade)| {
            *end += length;
            Some(([*end - length, *end], shade, Some(*name)))
        });
        pieces.collect()
    }

    /// Whether it has an interval to show, or a length that its parts may not end at.
    fn has_whisker(&self) -> bool {
        self.length.low < self.length.high || !self.parts.is_empty()
    }

    /// `x` gives the place of a length, and `half` is half the bar's thickness.
    fn draw(&self, canvas: &mut Canvas, x: &dyn Fn(f64) -> f64, y: f64, half: f64) {
        let Estimate { value, low, high } = self.length;
        for ([from, to], (colour, ink), part) in self.pieces() {
            canvas.rectangle((x(from), y - half), (x(to), y + half), colour);
            if part.is_some() && x(to) - x(from) >= 2.6 {
                let label =
                    canvas.text(&percent((to - from) / value), (x((from + to) / 2.0), y), Anchor::Middle);
                (label.size, label.colour) = (0.85, ink);
            }
        }
        if self.has_whisker() {
            let reach = if low < high { half / 2.0 } else { half + 0.15 };
            canvas.rule((x(low), y), (x(high), y), INK);
            [low, high]
                .into_iter()
                .for_each(|end| canvas.rule((x(end), y - reach), (x(end), y + reach), INK));
        }
        canvas.text(&self.note, (x(self.end()) + 0.4, y), Anchor::Start);
    }

    fn html(&self, longest: f64, unit: Unit) -> String {
        let Estimate { value, low, high } = self.length;
        let share = |length: f64| 100.0 * (length / longest).min(1.0);
        let span =
            |from: f64, to: f64| format!("left:{:.1}%;width:{:.1}%", share(from), share(to) - share(from));
        let pieces = self.pieces().into_iter().map(|([from, to], (colour, _), part)| {
            let tip = match part {
                Some(name) => format!("{name}: {}", percent((to - from) / value)),
                None => format!("{} ({} to {})", unit.show(value), unit.show(low), unit.show(high)),
            };
            format!("<i style=\"{};background:{colour}\" title=\"{tip}\"></i>", span(from, to))
        });
        let whisker =
            if self.has_whisker() { format!("<u style=\"{}\"></u>", span(low, high)) } else { String::new() };
        let (pieces, end) = (String::from_iter(pieces), share(self.end()));
        format!("<td><div>{pieces}{whisker}<span style=\"--end:{end:.1}%\">{}</span></div>", xml(&self.note))
    }
}
