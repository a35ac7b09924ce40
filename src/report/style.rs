//! How strategies and numbers look, in every plot and table.

use plotters::style::RGBColor;

use super::text::clean;
pub(super) use super::text::figure;
use crate::env::registry;
use crate::env::strategy::CLASSIC;
use crate::results::Results;

/// A strategy or a representation, as it is drawn. No scheme of colours separates this many, so every line and
/// bar is labelled as well.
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
        let facts = registry::facts(representation).filter(|_| !outside);
        let [_, red, green, blue] = facts.map_or(0, |facts| facts.colour).to_be_bytes();
        Self {
            name: name.to_owned(),
            featured: outside || CLASSIC.contains(&name),
            colour: RGBColor(red, green, blue),
            variant: strategy.is_some_and(|strategy| strategy.name.is_variant()),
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
