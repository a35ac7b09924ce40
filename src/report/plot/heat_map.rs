//! A grid of programs by designs, darker where a design is slower.

use super::canvas::{Anchor, Canvas, INK, Point, WHITE};
use super::figure::{Body, short};
use super::font::widest;
use crate::report::links::Designs;
use crate::report::style::{Colour, xml};
use crate::report::text::rough;

/// In ems: the least width of a column, whose widest text is a word of four letters.
const COLUMN: f64 = 2.7;

pub(super) enum Heat {
    Ratio(f64),
    /// A run that was stopped, and the word for why.
    Stopped(&'static str),
}

/// With what pointing at it shows.
type Tile = (Heat, String);

pub(super) struct HeatMap {
    /// The name of each, and whether it is no program but the heading of those below it.
    pub rows: Vec<(String, bool)>,
    /// Each has its design, and a place in each row.
    pub columns: Vec<(String, Vec<Option<Tile>>)>,
}

impl HeatMap {
    /// The room for the names of the rows, and for those of the columns.
    fn margins(&self) -> (f64, f64) {
        let programs = self.rows.iter().filter(|(_, is_heading)| !is_heading).map(|(name, _)| short(name));
        (widest(programs) + 0.6, widest(self.names().into_iter().map(short)) + 0.6)
    }
}

impl Body for HeatMap {
    fn names(&self) -> Vec<&str> {
        self.columns.iter().map(|(name, _)| &**name).collect()
    }

    fn show_only(&mut self, is_wanted: &dyn Fn(&str) -> bool) {
        self.columns.retain(|(name, _)| is_wanted(name));
    }

    fn remarks(&self) -> String {
        let mut cells = self.columns.iter().flat_map(|(_, cells)| cells).flatten();
        let is_stopped = cells.any(|(heat, _)| matches!(heat, Heat::Stopped(_)));
        (if is_stopped { " “time” or “mem” is a run that was stopped at that limit." } else { "" }).into()
    }

    fn extent(&self) -> (f64, f64) {
        let ((left, names), columns) = (self.margins(), self.columns.len());
        let (column, above) = if columns > 7 { (COLUMN, names) } else { (names.max(COLUMN) + 0.1, 1.5) };
        (left + column * columns as f64, above + 1.25 * self.rows.len() as f64)
    }

    fn draw(&self, canvas: &mut Canvas, from: Point, to: Point) {
        let (left, names) = self.margins();
        let width = (to.0 - from.0 - left) / self.columns.len() as f64;
        let (left, top) = (from.0 + left, from.1 + if width < names { names } else { 1.5 });
        let height = (to.1 - top) / self.rows.len() as f64;
        let at = |column: f64, row: f64| (left + width * column, top + height * row);
        for ((name, is_heading), row) in self.rows.iter().zip(0..) {
            let (x, anchor) = if *is_heading { (left, Anchor::Start) } else { (left - 0.6, Anchor::End) };
            canvas.text(&short(name), (x, at(0.0, f64::from(row) + 0.5).1), anchor);
        }
        for ((name, cells), column) in self.columns.iter().zip((0..).map(f64::from)) {
            let middle = at(column + 0.5, 0.0).0;
            if width < names {
                canvas.text(&short(name), (middle, top - 0.4), Anchor::Start).is_turned = true;
            } else {
                canvas.text(&short(name), (middle, top - 0.8), Anchor::Middle);
            }
            for (cell, row) in cells.iter().zip((0..).map(f64::from)) {
                let Some((text, shade, ink)) = cell.as_ref().map(|(heat, _)| heat.look()) else { continue };
                let (corner, opposite) = (at(column, row), at(column + 1.0, row + 1.0));
                canvas.rectangle(corner, (opposite.0 - 0.1, opposite.1 - 0.1), shade);
                canvas.text(&text, at(column + 0.5, row + 0.47), Anchor::Middle).colour = ink;
            }
        }
    }

    fn html(&self, designs: &Designs) -> String {
        let head = self.columns.iter().map(|(name, _)| format!("<th><span>{}</span>", designs.html(name)));
        let row = |(place, (name, is_heading)): (usize, &(String, bool))| {
            let cells = self.columns.iter().map(|(_, cells)| match &cells[place] {
                Some((heat, tip)) => {
                    let (text, shade, ink) = heat.look();
                    format!("<td style=\"background:{shade};color:{ink}\" title=\"{tip}\">{text}")
                }
                None => "<td>".into(),
            });
            let class = if *is_heading { " class=\"group\"" } else { "" };
            format!("<tr{class}><th>{}{}\n", xml(&short(name)), String::from_iter(cells))
        };
        format!(
            "<div class=\"heat\" tabindex=\"0\"><table><thead><tr><th>{}<tbody>{}</table></div>",
            String::from_iter(head),
            String::from_iter(self.rows.iter().enumerate().map(row))
        )
    }
}

impl Heat {
    /// Its text, its shade, and an ink that can be read on that.
    fn look(&self) -> (String, Colour, Colour) {
        let (text, depth) = match *self {
            Self::Ratio(ratio) if ratio < 0.995 => (format!("{ratio:.2}"), ratio.log2() / 4.0),
            Self::Ratio(ratio) if ratio < 999.5 => (rough(ratio), ratio.log2() / 4.0),
            Self::Ratio(_) => ("1k+".to_owned(), 1.0),
            Self::Stopped(why) => (why.to_owned(), 1.0),
        };
        (text, shade(depth), if depth.abs() > 0.62 { WHITE } else { INK })
    }
}

/// From dark blue at -1, for sixteen times as fast, through cream at 0 to dark red at 1.
fn shade(depth: f64) -> Colour {
    const STOPS: [u32; 5] = [0x0B3060, 0x6BAED6, 0xFFFCEB, 0xF0823C, 0x640A23];
    let place = 2.0 * (depth.clamp(-1.0, 1.0) + 1.0);
    let stop = (place as usize).min(3);
    let [from, to] = [stop, stop + 1].map(|stop| STOPS[stop].to_be_bytes().map(f64::from));
    let mixed =
        std::array::from_fn(|byte| (from[byte] + (to[byte] - from[byte]) * (place - stop as f64)) as u8);
    Colour::solid(u32::from_be_bytes(mixed))
}
