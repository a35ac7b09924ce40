//! How strategies and numbers look, in every plot and table.

use std::fmt;

pub(super) use super::text::figure;
use crate::env::registry;
use crate::results::Results;
use crate::text::clean;
pub(super) use crate::text::count;

#[derive(Clone, Copy, Debug)]
pub(super) struct Colour {
    /// As `0xRRGGBB`.
    pub rgb: u32,
    pub opacity: f64,
}

impl Colour {
    pub(super) const fn solid(rgb: u32) -> Self {
        Self { rgb, opacity: 1.0 }
    }

    pub(super) fn faded(self, opacity: f64) -> Self {
        Self { opacity, ..self }
    }
}

/// As CSS has it.
impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:06x}", self.rgb)?;
        if self.opacity < 1.0 { write!(f, "{:02x}", (255.0 * self.opacity) as u8) } else { Ok(()) }
    }
}

/// A strategy or a representation, as it is drawn. No scheme of colours separates this many, so every line and
/// bar is labelled as well.
#[derive(Clone, Debug)]
pub(super) struct Look {
    pub name: String,
    pub colour: Colour,
    /// Dashed or hollow: the `+restrict` variant of a representation.
    pub variant: bool,
}

impl Look {
    /// A representation from another crate is black.
    pub(super) fn of(results: &Results, name: &str) -> Self {
        let strategy = results.strategy(name);
        let representation = strategy.map_or(name, |strategy| &strategy.representation);
        let outside = results.representations.iter().any(|info| info.name == representation && info.outside);
        let facts = registry::facts(representation).filter(|_| !outside);
        Self {
            name: name.to_owned(),
            colour: Colour::solid(facts.map_or(0, |facts| facts.colour)),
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
