//! How strategies and numbers look, in every plot and table.

use plotters::style::RGBColor;

use super::text::clean;
pub(super) use super::text::figure;
use super::words::CLASSIC;
use crate::results::Results;

/// Hues from the colour-blind-safe schemes of Okabe and Ito and of Tol. No scheme separates this many,
/// so every line and bar is labelled as well.
const COLOURS: [(&str, RGBColor); 15] = [
    ("list", RGBColor(0xE6, 0x9F, 0x00)),
    ("rpds-hash", RGBColor(0x56, 0xB4, 0xE9)),
    ("im-hash", RGBColor(0x00, 0x72, 0xB2)),
    ("mut-hash", RGBColor(0xD5, 0x5E, 0x00)),
    ("vector", RGBColor(0xCC, 0x79, 0xA7)),
    ("flat", RGBColor(0x00, 0x9E, 0x73)),
    ("frames", RGBColor(0x33, 0x22, 0x88)),
    ("skew-list", RGBColor(0x99, 0x99, 0x33)),
    ("chained-hash", RGBColor(0x88, 0x22, 0x55)),
    ("imbl-hash", RGBColor(0x88, 0x88, 0x88)),
    ("rerooting", RGBColor(0x66, 0x33, 0x00)),
    ("cow-vector", RGBColor(0xEE, 0x33, 0x77)),
    ("chained-vector", RGBColor(0xAA, 0x44, 0x99)),
    ("tree", RGBColor(0x44, 0xAA, 0x99)),
    ("contexts", RGBColor(0x11, 0x66, 0x22)),
];

/// A strategy or a representation, as it is drawn.
#[derive(Clone, Debug)]
pub(super) struct Look {
    pub name: String,
    pub colour: RGBColor,
    /// Dashed or hollow: the `+restrict` variant of a representation.
    pub variant: bool,
    /// Shown from the start in a plot of many lines.
    pub featured: bool,
}

impl Look {
    /// A representation from another crate is black.
    pub(super) fn of(results: &Results, name: &str) -> Self {
        let strategy = results.strategy(name);
        let representation = strategy.map_or(name, |strategy| &strategy.representation);
        let outside = results.representations.iter().any(|info| info.name == representation && info.outside);
        let colour = COLOURS.iter().find(|(known, _)| *known == representation && !outside);
        Self {
            name: name.to_owned(),
            featured: outside || CLASSIC.contains(&name),
            colour: colour.map_or(RGBColor(0, 0, 0), |(_, colour)| *colour),
            variant: name != representation && results.restricts(name),
        }
    }
}

pub(super) fn percent(fraction: f64) -> String {
    format!("{:.0}%", fraction * 100.0)
}

/// With commas between the thousands.
pub(super) fn count(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", self::count(count / 1000), count % 1000),
    }
}

/// Without the characters that would break a line, reorder its text or make XML ill-formed.
pub(super) fn printable(text: &str) -> String {
    clean(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}

/// Text for HTML or SVG, safe in a quoted attribute too.
pub(super) fn xml(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
