//! A sheet as an SVG file, a PNG file, or a part of a page.

use plotters::prelude::*;
use plotters_backend::{BackendColor, DrawingErrorKind};

use super::font;
use super::sheet::{LINE, Label, Layer, Pixel, Role, Shape, Sheet};
use crate::error::{Error, Result};
use crate::report::style::{Look, xml};

type Drawn<Backend> = std::result::Result<(), DrawingErrorKind<<Backend as DrawingBackend>::ErrorType>>;

impl Shape {
    /// `text` draws a label, which the two backends must do differently.
    fn play<B: DrawingBackend>(
        &self,
        backend: &mut B,
        scale: u32,
        text: impl Fn(&mut B, &Label) -> Drawn<B>,
    ) -> Drawn<B> {
        let at = |(x, y): &Pixel| (x * scale as i32, y * scale as i32);
        let pen = |style: &ShapeStyle| style.stroke_width(style.stroke_width * scale);
        match self {
            Self::Path(points, style) => {
                backend.draw_path(Vec::from_iter(points.iter().map(at)), &pen(style))
            }
            Self::Polygon(corners, style) => {
                backend.fill_polygon(Vec::from_iter(corners.iter().map(at)), style)
            }
            Self::Rectangle([from, to], style) => {
                backend.draw_rect(at(from), at(to), &pen(style), style.filled)
            }
            Self::Circle(centre, radius, style) => {
                backend.draw_circle(at(centre), radius * scale, &pen(style), style.filled)
            }
            Self::Text(label) => text(backend, label),
        }
    }
}

fn svg<'s>(size: (u32, u32), shapes: impl Iterator<Item = &'s Shape>) -> String {
    let mut svg = String::new();
    let mut backend = SVGBackend::with_string(&mut svg, size);
    for shape in shapes {
        let drawn = shape.play(&mut backend, 1, |backend, label| {
            let turn = if label.is_turned { FontTransform::Rotate270 } else { FontTransform::None };
            let font = ("sans-serif", label.em * LINE).into_font().transform(turn);
            backend.draw_text(&label.text, &font.color(&label.colour).pos(label.anchor), label.at)
        });
        debug_assert!(drawn.is_ok(), "drawing to a string cannot fail");
    }
    drop(backend);
    svg
}

fn still(layers: &[Layer]) -> impl Iterator<Item = &Shape> {
    layers.iter().filter(|layer| layer.role != Role::FineTicks).flat_map(|layer| &layer.shapes)
}

impl Sheet {
    pub(super) fn svg(&self) -> String {
        svg(self.size, still(&self.layers.borrow()))
    }

    /// Each layer is a drawing of its own, in a group that tells the page's script what it is.
    pub(super) fn for_page(&self, title: &str) -> String {
        let layers = self.layers.borrow();
        let groups: String =
            layers.iter().filter(|layer| !layer.shapes.is_empty()).map(|layer| self.group(layer)).collect();
        let (width, height) = self.size;
        format!(
            "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\">\n{groups}</svg>",
            xml(title)
        )
    }

    fn group(&self, Layer { role, owners, shapes, tips }: &Layer) -> String {
        let class = match role {
            Role::Fixed => "fixed",
            Role::Ticks => "ticks",
            Role::FineTicks => "ticks fine off",
            Role::Curve => "curve",
            Role::Marks => "marks",
            Role::Name => "name",
        };
        let mut attributes = format!("class=\"{class}\"");
        for (key, look) in ["data-s", "data-with"].into_iter().zip(owners) {
            attributes += &format!(" {key}=\"{}\"", xml(&look.name));
        }
        if let (Role::Name, [Look { colour: RGBColor(red, green, blue), variant, featured, .. }]) =
            (role, &owners[..])
        {
            let (line, featured) =
                (if *variant { "dotted" } else { "solid" }, if *featured { " data-featured" } else { "" });
            attributes += &format!(" data-line=\"{line} rgb({red},{green},{blue})\"{featured}");
        }
        let tip = |([(x, y), (right, bottom)], text): &([Pixel; 2], String)| {
            format!(
                "<rect x=\"{x}\" y=\"{y}\" width=\"{}\" height=\"{}\" data-t=\"{}\"/>",
                right - x,
                bottom - y,
                xml(text)
            )
        };
        format!(
            "<g {attributes}>{}{}</g>\n",
            svg(self.size, shapes.iter()),
            tips.iter().map(tip).collect::<String>()
        )
    }

    /// plotters does not smooth wide lines, so the picture is drawn larger and then shrunk.
    pub(super) fn png(&self) -> Result<Vec<u8>> {
        let failed = |cause: &dyn std::fmt::Display| Error::input(format!("cannot draw the PNG: {cause}"));
        let (width, height) = self.size;
        let scale = if width * height > 1920 * 1200 { 2 } else { 3 };
        let mut large = vec![0; (3 * width * scale * height * scale) as usize];
        let mut backend = BitMapBackend::with_buffer(&mut large, (width * scale, height * scale));
        for shape in still(&self.layers.borrow()) {
            shape
                .play(&mut backend, scale, |backend, label| letter(backend, label, scale))
                .map_err(|cause| failed(&cause))?;
        }
        drop(backend);
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, height);
        encoder.set_color(png::ColorType::Rgb);
        let pixels = shrunk(&large, width as usize, scale as usize);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(&pixels))
            .map_err(|cause| failed(&cause))?;
        Ok(file)
    }
}

/// plotters' own lettering from an embedded font spaces the letters unevenly.
fn letter<B: DrawingBackend>(backend: &mut B, label: &Label, scale: u32) -> Drawn<B> {
    let (RGBAColor(red, green, blue, _), (left, baseline)) = (label.colour, label.origin());
    let (factor, mut drawn) = (f64::from(scale), Ok(()));
    font::rasterise(&label.text, label.em * factor, |(x, y), share| {
        let (x, y) = (x + (left * factor) as i32, y + (baseline * factor) as i32);
        let (x, y) = if label.is_turned { (y, -x) } else { (x, y) };
        if share > 0.0 && drawn.is_ok() {
            let paint = BackendColor { alpha: share.min(1.0).into(), rgb: (red, green, blue) };
            drawn = backend.draw_pixel((label.at.0 * scale as i32 + x, label.at.1 * scale as i32 + y), paint);
        }
    });
    drawn
}

/// The mean of each square of `scale` pixels a side. A pixel is three bytes.
fn shrunk(large: &[u8], width: usize, scale: usize) -> Vec<u8> {
    let mut small = Vec::with_capacity(large.len() / (scale * scale));
    for rows in large.chunks(3 * width * scale * scale) {
        let mut sums = vec![0; 3 * width];
        for row in rows.chunks(3 * width * scale) {
            for (sum, pixels) in sums.chunks_mut(3).zip(row.chunks(3 * scale)) {
                pixels.iter().enumerate().for_each(|(place, byte)| sum[place % 3] += usize::from(*byte));
            }
        }
        small.extend(sums.into_iter().map(|sum| (sum / (scale * scale)) as u8));
    }
    small
}
