//! How strategies and numbers look, in every plot and table.

use plotters::style::RGBColor;

pub(super) use super::text::figure;
use crate::env::registry;
use crate::env::strategy::CLASSIC;
use crate::results::Results;
use crate::text::clean;
pub(super) use crate::text::count;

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

/// Text for HTML or SVG, safe in a quoted attribute too.
pub(super) fn xml(text: &str) -> String {
    clean(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
