//! What every figure has: a size, a heading, text that fits, and plotters' axes.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use textwrap::core::Fragment;
use textwrap::wrap_algorithms::wrap_first_fit;

use super::font;
use super::scale::Scale;
use super::sheet::{LINE, Pixel, Role, Sheet};

pub(super) const INK: RGBColor = RGBColor(0x22, 0x22, 0x22);
pub(super) const FAINT: RGBColor = RGBColor(0x55, 0x55, 0x55);
const GRID: RGBColor = RGBColor(0xDD, 0xDD, 0xDD);

/// In ems.
const LONGEST_NAME: f64 = 14.0;

/// In pixels. Smaller text cannot be read.
const SMALLEST_EM: f64 = 5.0;

pub(super) type Area = DrawingArea<Sheet, Shift>;
pub(super) type Chart<'a> = ChartContext<'a, Sheet, Cartesian2d<Scale, Scale>>;

/// The text is too large for the figure.
pub(super) struct NoRoom;

pub(super) type Drawn<T = ()> = Result<T, NoRoom>;

impl<E: std::error::Error + Send + Sync> From<DrawingAreaErrorKind<E>> for NoRoom {
    fn from(_: DrawingAreaErrorKind<E>) -> Self {
        Self
    }
}

#[derive(Clone, Copy)]
pub(super) enum Size {
    /// Of a report's figure, which is as large as its contents need.
    Natural,
    /// In pixels, with text as large as a slide needs.
    Slide(u32, u32),
}

/// What goes under the heading of a figure.
pub(super) trait Body {
    /// The width and height that it would like, in ems.
    fn extent(&self) -> (f64, f64);

    fn draw(&self, pen: &Pen, area: &Area) -> Drawn;
}

pub(super) struct Figure {
    pub title: String,
    /// What the reader must know to read it.
    pub key: String,
    pub body: Box<dyn Body>,
}

pub(super) struct Pen {
    pub sheet: Sheet,
    /// The size of ordinary text, in pixels.
    pub em: f64,
}

/// One side of a chart.
pub(super) struct Axis<'a> {
    pub title: &'a str,
    pub label: &'a dyn Fn(&f64) -> String,
    pub has_grid: bool,
}

impl Figure {
    /// With the largest text that leaves every label whole and apart from the others. `None` if none does.
    pub(super) fn fit(&self, size: Size) -> Option<Sheet> {
        let (width, height) = self.body.extent();
        let (size, em) = match size {
            Size::Natural => ((16.0 * width.max(48.0), 16.0 * (height + 5.5)), 16.0),
            Size::Slide(x, y) => {
                ((x.into(), y.into()), (f64::from(x) / width.max(40.0)).min(f64::from(y) / 30.0))
            }
        };
        let sizes = std::iter::successors(Some(em), |em| Some(0.94 * em)).take_while(|em| *em >= SMALLEST_EM);
        let mut pens = sizes.map(|em| Pen {
            sheet: Sheet::new((size.0 as u32, size.1 as u32)),
            em: (2.0 * em).round() / 2.0,
        });
        pens.find(|pen| self.draw(pen).is_ok() && pen.sheet.is_legible()).map(|pen| pen.sheet)
    }

    fn draw(&self, pen: &Pen) -> Drawn {
        let root = pen.sheet.clone().into_drawing_area();
        root.fill(&WHITE)?;
        let (width, mut down) = (f64::from(pen.sheet.size.0) / pen.em - 1.4, 0.5);
        for (text, size, colour) in [(&self.title, 1.25, INK), (&self.key, 0.8, FAINT)] {
            for line in wrapped(text, width / size) {
                root.draw_text(
                    &line,
                    &pen.font(size, colour, HPos::Left),
                    (pen.px(0.7), pen.px(down + 0.65 * size)),
                )?;
                down += 1.3 * size;
            }
        }
        self.body.draw(pen, &pen.inset(&root, [down + 0.7, 0.4, 0.5, 0.5])?)
    }
}

impl Pen {
    pub(super) fn px(&self, ems: f64) -> i32 {
        (ems * self.em).round() as i32
    }

    /// The width of a line, which is never nothing.
    pub(super) fn stroke(&self, ems: f64) -> u32 {
        self.px(ems).max(1) as u32
    }

    /// `size` is in ems.
    pub(super) fn font(&self, size: f64, colour: RGBColor, anchor: HPos) -> TextStyle<'static> {
        ("sans-serif", size * self.em * LINE).into_font().color(&colour).pos(Pos::new(anchor, VPos::Center))
    }

    /// The width and height of `area`, in ems.
    pub(super) fn extent(&self, area: &Area) -> (f64, f64) {
        let (width, height) = area.dim_in_pixel();
        (f64::from(width) / self.em, f64::from(height) / self.em)
    }

    /// Without margins at the top, bottom, left and right, in ems.
    pub(super) fn inset(&self, area: &Area, [top, bottom, left, right]: [f64; 4]) -> Drawn<Area> {
        let (width, height) = self.extent(area);
        if width < left + right + 1.0 || height < top + bottom + 1.0 {
            return Err(NoRoom);
        }
        Ok(area.margin(self.px(top), self.px(bottom), self.px(left), self.px(right)))
    }

    /// For what may lie outside a chart's own area, and is placed by its pixels.
    pub(super) fn whole(&self) -> Area {
        self.sheet.clone().into_drawing_area()
    }

    pub(super) fn text(&self, text: &str, at: Pixel, style: &TextStyle) -> Drawn {
        Ok(self.whole().draw_text(text, style, at)?)
    }

    /// With so many ems for the labels on its left, and below it.
    pub(super) fn chart<'a>(
        &self,
        area: &'a Area,
        [x, y]: [Scale; 2],
        [left, below]: [f64; 2],
    ) -> Drawn<Chart<'a>> {
        self.inset(area, [0.0, below, left + 3.0, 0.0])?;
        let mut builder = ChartBuilder::on(area);
        Ok(builder
            .y_label_area_size(self.px(left))
            .x_label_area_size(self.px(below))
            .build_cartesian_2d(x, y)?)
    }

    /// Draws the axes. The ticks up the side are a layer of their own, since a page may move them.
    pub(super) fn axes(&self, chart: &mut Chart, x: Axis, y: Axis) -> Drawn {
        self.sheet.begin(Role::Fixed, &[]);
        self.mesh(chart, Some(&x), None, [x.title, y.title])?;
        self.ticks(chart, &y, Role::Ticks)
    }

    pub(super) fn ticks(&self, chart: &mut Chart, y: &Axis, role: Role) -> Drawn {
        self.sheet.begin(role, &[]);
        self.mesh(chart, None, Some(y), ["", ""])?;
        self.sheet.begin(Role::Fixed, &[]);
        Ok(())
    }

    fn mesh(
        &self,
        chart: &mut Chart,
        x: Option<&Axis>,
        y: Option<&Axis>,
        [x_title, y_title]: [&str; 2],
    ) -> Drawn {
        let mut mesh = chart.configure_mesh();
        let label =
            |axis: Option<&Axis>, value: &f64| axis.map(|axis| (axis.label)(value)).unwrap_or_default();
        let (x_label, y_label) = (|value: &f64| label(x, value), |value: &f64| label(y, value));
        mesh.x_labels(x.iter().len())
            .y_labels(y.iter().len())
            .x_label_formatter(&x_label)
            .y_label_formatter(&y_label)
            .x_desc(x_title)
            .y_desc(y_title)
            .label_style(self.font(1.0, INK, HPos::Left))
            .set_all_tick_mark_size(self.px(0.25))
            .axis_style(FAINT.mix(if x.is_some() { 1.0 } else { 0.0 }).stroke_width(self.stroke(0.05)))
            .bold_line_style(GRID.mix(if x.or(y).is_some_and(|axis| axis.has_grid) { 1.0 } else { 0.0 }));
        Ok(mesh.draw()?)
    }
}

/// A word, measured in ems.
#[derive(Debug)]
struct Word<'t>(&'t str);

impl Fragment for Word<'_> {
    fn width(&self) -> f64 {
        font::width(self.0)
    }

    fn whitespace_width(&self) -> f64 {
        font::width(" ")
    }

    fn penalty_width(&self) -> f64 {
        0.0
    }
}

/// In lines of at most `width` ems.
fn wrapped(text: &str, width: f64) -> Vec<String> {
    let words = Vec::from_iter(text.split_whitespace().map(Word));
    let lines = wrap_first_fit(&words, &[width]).into_iter().filter(|line| !line.is_empty());
    lines.map(|line| Vec::from_iter(line.iter().map(|word| word.0)).join(" ")).collect()
}

/// A name that fits a margin. The middle goes, since file names tend to differ at their ends.
pub(super) fn label(name: &str) -> String {
    let mut shorter = (1..=49).rev().map(|columns| crate::text::shorten(name, columns));
    shorter.find(|text| font::width(text) <= LONGEST_NAME).unwrap_or_default()
}

/// The width of the widest, in ems.
pub(super) fn widest(texts: impl IntoIterator<Item = String>) -> f64 {
    texts.into_iter().map(|text| font::width(&text)).fold(0.0, f64::max)
}
