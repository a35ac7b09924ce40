//! The font of the figures. It is part of the build, so a figure needs none on the system.
//!
//! A viewer shows an SVG in a font of its own. DejaVu Sans is wider than most, so text that fits in it fits in those.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, PxScale, point};

static FONT: LazyLock<FontRef> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).expect("the crate holds a sound font"));

/// In ems. A character that the font lacks may be as wide as any in the viewer's.
fn advance(character: char) -> f64 {
    match (FONT.glyph_id(character), FONT.units_per_em()) {
        (id, Some(units)) if id.0 != 0 => f64::from(FONT.h_advance_unscaled(id) / units),
        _ => 1.0,
    }
}

/// In ems, that is, as a multiple of the size of the font.
pub(super) fn width(text: &str) -> f64 {
    text.chars().map(advance).sum()
}

/// Gives `pixel` the place of each pixel of `text` from the start of its baseline, and how much of it is covered.
pub(super) fn rasterise(text: &str, em: f64, mut pixel: impl FnMut((i32, i32), f32)) {
    let scale = PxScale::from(em as f32 * FONT.height_unscaled() / FONT.units_per_em().unwrap_or(1.0));
    let mut pen = 0.0;
    for character in text.chars() {
        let glyph = FONT.glyph_id(character).with_scale_and_position(scale, point(pen as f32, 0.0));
        if let Some(outline) = FONT.outline_glyph(glyph) {
            let corner = outline.px_bounds().min;
            outline
                .draw(|x, y, share| pixel((corner.x as i32 + x as i32, corner.y as i32 + y as i32), share));
        }
        pen += advance(character) * em;
    }
}
