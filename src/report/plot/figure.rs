//! What every figure has: a title, a key, and a body under them.

use super::canvas::{Anchor, Canvas, FAINT, INK, Point};
use crate::report::links::Designs;
use crate::text::{shorten, wrap};

/// In ems, as all lengths here are.
const MARGIN: f64 = 0.8;
const NARROWEST: f64 = 48.0;
/// More than the mean width of the letters of a sentence.
const LETTER: f64 = 0.58;

pub(super) trait Body {
    /// The designs that it has a row, a column or a line for.
    fn names(&self) -> Vec<&str>;

    fn show_only(&mut self, is_wanted: &dyn Fn(&str) -> bool);

    /// Sentences for the key, on what is shown.
    fn remarks(&self) -> String {
        String::new()
    }

    /// The least width and height in which its text stays apart.
    fn extent(&self) -> (f64, f64);

    /// Between a top left and a bottom right.
    fn draw(&self, canvas: &mut Canvas, from: Point, to: Point);

    fn html(&self, designs: &Designs) -> String;
}

pub(super) struct Figure {
    pub title: String,
    /// What the reader must know to read it.
    pub key: String,
    pub body: Box<dyn Body>,
}

impl Figure {
    pub(super) fn whole_key(&self) -> String {
        self.key.clone() + &self.body.remarks()
    }

    /// With text as large as fits `pixels`. Without them, it is as large as its contents need.
    pub(super) fn draw(&self, pixels: Option<(u32, u32)>) -> Canvas {
        let heading = |width: f64| {
            let parts = [(self.title.clone(), 1.25, INK), (self.whole_key(), 0.85, FAINT)];
            Vec::from_iter(parts.into_iter().flat_map(|(text, size, colour)| {
                let columns = (width - 2.0 * MARGIN) / (LETTER * size);
                wrap("", &text, columns as usize).into_iter().map(move |line| (line, size, colour))
            }))
        };
        let (width, height) = self.body.extent();
        let width = NARROWEST.max(width + 2.0 * MARGIN);
        let height = height + 3.0 * MARGIN + heading(width).iter().map(|line| 1.3 * line.1).sum::<f64>();
        let pixels = pixels.unwrap_or(((16.0 * width).ceil() as u32, (16.0 * height).ceil() as u32));
        let em = (f64::from(pixels.0) / width).min(f64::from(pixels.1) / height);
        let (width, height) = (f64::from(pixels.0) / em, f64::from(pixels.1) / em);
        let (mut canvas, mut down) = (Canvas { pixels, em, paths: Vec::new(), labels: Vec::new() }, MARGIN);
        for (line, size, colour) in heading(width) {
            let label = canvas.text(&line, (MARGIN, down + size / 2.0), Anchor::Start);
            (label.size, label.colour) = (size, colour);
            down += 1.3 * size;
        }
        self.body.draw(&mut canvas, (MARGIN, down + MARGIN), (width - MARGIN, height - MARGIN));
        canvas
    }
}

/// A name that fits a margin.
pub(super) fn short(name: &str) -> String {
    shorten(name, 28)
}
