//! A figure as a PNG, which tiny-skia paints.

use tiny_skia::{Color, FillRule, LineJoin, PathBuilder, Pixmap, Stroke, StrokeDash, Transform};

use super::canvas::{Canvas, DASHES, Label, Paint};
use super::font::{FONT, advance};
use crate::error::{Error, Result};
use crate::report::style::Colour;

pub(super) fn png(canvas: &Canvas) -> Result<Vec<u8>> {
    let mut pixmap = Pixmap::new(canvas.pixels.0, canvas.pixels.1).expect("a figure is never empty");
    pixmap.fill(Color::WHITE);
    let ems = Transform::from_scale(canvas.em as f32, canvas.em as f32);
    for (points, colour, paint) in &canvas.paths {
        let mut path = PathBuilder::new();
        for (x, y) in points {
            let step = if path.is_empty() { PathBuilder::move_to } else { PathBuilder::line_to };
            step(&mut path, *x as f32, *y as f32);
        }
        let Some(path) = path.finish() else { continue };
        let (width, dash) = match *paint {
            Paint::Fill => {
                pixmap.fill_path(&path, &ink(*colour), FillRule::Winding, ems, None);
                continue;
            }
            Paint::Line(width) => (width, None),
            Paint::Dashed(width) => (width, StrokeDash::new(DASHES.map(|length| length as f32).into(), 0.0)),
        };
        let stroke = Stroke { width: width as f32, dash, line_join: LineJoin::Round, ..Stroke::default() };
        pixmap.stroke_path(&path, &ink(*colour), &stroke, ems, None);
    }
    canvas.labels.iter().try_for_each(|label| write(&mut pixmap, label, ems))?;
    pixmap.encode_png().map_err(|cause| Error::input(format!("cannot draw the PNG: {cause}")))
}

fn ink(colour: Colour) -> tiny_skia::Paint<'static> {
    let ([_, red, green, blue], mut paint) = (colour.rgb.to_be_bytes(), tiny_skia::Paint::default());
    paint.set_color_rgba8(red, green, blue, (255.0 * colour.opacity) as u8);
    paint
}

fn write(pixmap: &mut Pixmap, label: &Label, ems: Transform) -> Result<()> {
    let turn = if label.is_turned { -90.0 } else { 0.0 };
    let line = ems.pre_translate(label.at.0 as f32, label.at.1 as f32).pre_rotate(turn);
    let (mut across, unit) = (label.span()[0], label.size as f32 / f32::from(FONT.units_per_em()));
    for character in label.text.chars() {
        let glyph = FONT.glyph_index(character).ok_or_else(|| {
            let text = &label.text;
            Error::usage(format!(
                "the font of a PNG has no {character}, as in `{text}`. An SVG can show it: end --out in .svg"
            ))
        })?;
        let mut outline = Outline(PathBuilder::new());
        FONT.outline_glyph(glyph, &mut outline);
        if let Some(path) = outline.0.finish() {
            let place = line.pre_translate(across as f32, (Label::BASELINE * label.size) as f32);
            pixmap.fill_path(
                &path,
                &ink(label.colour),
                FillRule::Winding,
                place.pre_scale(unit, -unit),
                None,
            );
        }
        across += advance(character) * label.size;
    }
    Ok(())
}

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
