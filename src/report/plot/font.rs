//! The font of the figures. It is part of the build, so a figure needs none on the system.
//!
//! A viewer shows an SVG in a font of its own. DejaVu Sans is wider than most, so text that fits in it fits in those.

use std::sync::LazyLock;

use ttf_parser::Face;

pub(super) static FONT: LazyLock<Face> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the crate holds a sound font"));

/// In ems. A character that the font lacks may be as wide as any in the viewer's.
pub(super) fn advance(character: char) -> f64 {
    let units = FONT.glyph_index(character).and_then(|glyph| FONT.glyph_hor_advance(glyph));
    units.map_or(1.0, |units| f64::from(units) / f64::from(FONT.units_per_em()))
}

/// The width of the widest, in ems.
pub(super) fn widest(texts: impl IntoIterator<Item: AsRef<str>>) -> f64 {
    texts.into_iter().map(|text| text.as_ref().chars().map(advance).sum()).fold(0.0, f64::max)
}
