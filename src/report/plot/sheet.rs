//! A backend for plotters that keeps what is drawn, in layers.
//!
//! The charts are drawn once, on this. It is then played back to plotters' own backends for SVG and PNG. That lets a
//! figure check that its text fits, and lets a page move and hide its layers, which plotters has no notion of.

use std::cell::RefCell;
use std::convert::Infallible;
use std::rc::Rc;

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters_backend::{BackendColor, BackendStyle, BackendTextStyle, DrawingErrorKind};

use super::font;
use crate::report::style::Look;
use crate::text::clean;

pub(super) type Pixel = (i32, i32);

/// plotters gives the size of a font as the height of a line, which is this many ems.
pub(super) const LINE: f64 = 1.24;

pub(super) enum Shape {
    Path(Vec<Pixel>, ShapeStyle),
    Polygon(Vec<Pixel>, ShapeStyle),
    Rectangle([Pixel; 2], ShapeStyle),
    Circle(Pixel, u32, ShapeStyle),
    Text(Label),
}

pub(super) struct Label {
    pub text: String,
    pub at: Pixel,
    pub anchor: Pos,
    pub em: f64,
    pub colour: RGBAColor,
    /// It reads upwards.
    pub is_turned: bool,
}

/// What a page does with a layer when it rescales a plot.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    /// Leaves it.
    #[default]
    Fixed,
    Ticks,
    /// Shows them if there is room. Only a page has them.
    FineTicks,
    /// A line or its band, which it stretches.
    Curve,
    /// Markers, which it moves one by one.
    Marks,
    /// The name at a line's end, and the stroke that leads to it.
    Name,
}

#[derive(Default)]
pub(super) struct Layer {
    pub role: Role,
    /// It is shown while all of these are.
    pub owners: Vec<Look>,
    pub shapes: Vec<Shape>,
    /// What a page shows when the pointer is in a rectangle.
    pub tips: Vec<([Pixel; 2], String)>,
}

#[derive(Clone)]
pub(super) struct Sheet {
    pub size: (u32, u32),
    pub layers: Rc<RefCell<Vec<Layer>>>,
}

impl Label {
    /// Before it is turned, the start of its baseline against `at`.
    pub(super) fn origin(&self) -> (f64, f64) {
        let across = match self.anchor.h_pos {
            HPos::Left => 0.0,
            HPos::Center => -0.5,
            HPos::Right => -1.0,
        };
        // These are where plotters' SVG puts the baseline.
        let down = match self.anchor.v_pos {
            VPos::Top => 0.76,
            VPos::Center => 0.27,
            VPos::Bottom => -0.27,
        };
        (across * font::width(&self.text) * self.em, down * self.em)
    }

    /// From the top left to the bottom right.
    pub(super) fn bounds(&self) -> [(f64, f64); 2] {
        let ((left, baseline), (x, y)) = (self.origin(), (f64::from(self.at.0), f64::from(self.at.1)));
        let right = left + font::width(&self.text) * self.em;
        let (top, bottom) = (baseline - 0.76 * self.em, baseline + 0.24 * self.em);
        if self.is_turned {
            [(x + top, y - right), (x + bottom, y - left)]
        } else {
            [(x + left, y + top), (x + right, y + bottom)]
        }
    }

    /// Two texts side by side also need a space between them, or they read as one.
    pub(super) fn meets(&self, other: &Self) -> bool {
        let ([from, to], [other_from, other_to]) = (self.bounds(), other.bounds());
        let space = if self.is_turned { 0.0 } else { 0.3 * self.em };
        from.0 < other_to.0 + space
            && other_from.0 < to.0 + space
            && from.1 < other_to.1
            && other_from.1 < to.1
    }
}

impl Sheet {
    pub(super) fn new(size: (u32, u32)) -> Self {
        Self { size, layers: Rc::new(RefCell::new(vec![Layer::default()])) }
    }

    /// What is drawn from now on is a new layer.
    pub(super) fn begin(&self, role: Role, owners: &[&Look]) {
        let owners = owners.iter().copied().cloned().collect();
        self.layers.borrow_mut().push(Layer { role, owners, ..Layer::default() });
    }

    fn last_layer(&self, change: impl FnOnce(&mut Layer)) {
        self.layers.borrow_mut().last_mut().map(change);
    }

    pub(super) fn tip(&self, corners: [Pixel; 2], text: String) {
        self.last_layer(|layer| layer.tips.push((corners, text)));
    }

    fn keep(&self, style: ShapeStyle, shape: Shape) -> Drawn {
        if style.color.3 > 0.0 {
            self.last_layer(|layer| layer.shapes.push(shape));
        }
        Ok(())
    }

    pub(super) fn with_labels<T>(&self, look: impl FnOnce(&[&Label]) -> T) -> T {
        let layers = self.layers.borrow();
        let shapes =
            layers.iter().filter(|layer| layer.role != Role::FineTicks).flat_map(|layer| &layer.shapes);
        look(&Vec::from_iter(
            shapes.filter_map(|shape| if let Shape::Text(label) = shape { Some(label) } else { None }),
        ))
    }

    /// Whether all its text is on it, and none overlaps.
    pub(super) fn is_legible(&self) -> bool {
        let (width, height) = (f64::from(self.size.0), f64::from(self.size.1));
        self.with_labels(|labels| {
            labels.iter().enumerate().all(|(place, label)| {
                let [from, to] = label.bounds();
                let is_inside = from.0 >= 0.0 && from.1 >= 0.0 && to.0 <= width && to.1 <= height;
                // Measuring a text takes a while, so only those that start near it are measured.
                let is_near = |other: &Label| {
                    label.is_turned
                        || other.is_turned
                        || f64::from(label.at.1.abs_diff(other.at.1)) < label.em + other.em
                };
                is_inside && !labels[..place].iter().any(|other| is_near(other) && label.meets(other))
            })
        })
    }
}

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

fn colour(BackendColor { alpha, rgb: (red, green, blue) }: BackendColor) -> RGBAColor {
    RGBAColor(red, green, blue, alpha)
}

fn style(given: &impl BackendStyle, filled: bool) -> ShapeStyle {
    ShapeStyle { color: colour(given.color()), filled, stroke_width: given.stroke_width() }
}

impl DrawingBackend for Sheet {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): Pixel, paint: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &paint, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: Pixel, to: Pixel, given: &S) -> Drawn {
        self.draw_path([from, to], given)
    }

    fn draw_rect<S: BackendStyle>(&mut self, from: Pixel, to: Pixel, given: &S, filled: bool) -> Drawn {
        self.keep(style(given, filled), Shape::Rectangle([from, to], style(given, filled)))
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = Pixel>>(&mut self, path: I, given: &S) -> Drawn {
        self.keep(style(given, false), Shape::Path(path.into_iter().collect(), style(given, false)))
    }

    fn draw_circle<S: BackendStyle>(&mut self, centre: Pixel, radius: u32, given: &S, filled: bool) -> Drawn {
        self.keep(style(given, filled), Shape::Circle(centre, radius, style(given, filled)))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = Pixel>>(
        &mut self,
        corners: I,
        given: &S,
    ) -> Drawn {
        self.keep(style(given, true), Shape::Polygon(corners.into_iter().collect(), style(given, true)))
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, given: &S, at: Pixel) -> Drawn {
        let is_turned = matches!(given.transform(), FontTransform::Rotate270);
        let (em, colour) = (given.size() / LINE, colour(given.color()));
        let label = Label { text: clean(text), at, anchor: given.anchor(), em, colour, is_turned };
        if text.is_empty() { Ok(()) } else { self.keep(colour.into(), Shape::Text(label)) }
    }

    fn estimate_text_size<S: BackendTextStyle>(
        &self,
        text: &str,
        given: &S,
    ) -> Result<(u32, u32), DrawingErrorKind<Infallible>> {
        let em = given.size() / LINE;
        Ok(((font::width(text) * em) as u32, em as u32))
    }
}
