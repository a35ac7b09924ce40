//! The ladder: a bar for each rung, and a panel for each kind of value.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, GRID, INK, WIDTH};
use crate::analysis::{Climb, Estimate, Findings, RUNGS};
use crate::env::strategy::StrategyName;
use crate::report::style::Look;
use crate::report::text::bytes;
use crate::report::text::ladder::{STEPS, rung_strategy};
use crate::report::words::with_interval;

const LEFT: i32 = 264;
const TOP: i32 = 92;
const ROW: i32 = 44;

/// Beside the longest bar, for its figures.
const NOTE: i32 = 120;
const FAINT: RGBColor = RGBColor(0x66, 0x66, 0x66);

/// A rung, or with `None` the strategy that only restricts.
fn figures(climb: &Climb, row: Option<usize>) -> Option<(Estimate, Option<f64>)> {
    let rung = row.map_or(climb.restricting.map(|found| found.rungs[1]), |rung| climb.rungs[rung])?;
    Some((rung.time, rung.peak_live_bytes))
}

pub(super) fn draw(Findings { results, ladder, .. }: &Findings, title: &str) -> Option<String> {
    let ladder = ladder.as_ref()?;
    let climbs: Vec<_> = ladder.climbs().collect();
    let all = (0..RUNGS.len()).map(Some).chain([None]);
    let rows: Vec<_> =
        all.filter(|row| climbs.iter().any(|(.., climb)| figures(climb, *row).is_some())).collect();
    let subtitle =
        "Time against the fastest step, with 95% intervals, and peak live bytes. Shorter is better.";
    let mut canvas = Canvas::new((WIDTH, TOP + ROW * rows.len() as i32 + 12), title, subtitle);
    let width = (WIDTH - LEFT) / climbs.len() as i32;
    let panels = || climbs.iter().zip((LEFT..).step_by(width as usize));
    panels().for_each(|((values, method, _), x)| {
        canvas.text(&format!("{values} values ({method})"), (x, TOP - 16), HPos::Left, INK)
    });
    for (row, y) in rows.iter().zip((TOP + ROW / 2..).step_by(ROW as usize)) {
        let (strategy, decision, needs) = match *row {
            Some(rung) => {
                (rung_strategy(rung).to_owned(), format!("{rung}. {}", STEPS[rung].0), STEPS[rung].1)
            }
            None => {
                let found = climbs.iter().find_map(|(.., climb)| climb.restricting)?;
                (
                    StrategyName::restricting(found.representation).to_string(),
                    "aside: restricting alone".into(),
                    "free variables",
                )
            }
        };
        let look = Look::of(results, &strategy);
        canvas.line(
            &[(16, y - ROW / 2), (WIDTH - 16, y - ROW / 2)],
            if row.is_some() { GRID } else { FAINT }.into(),
        );
        canvas.text(&decision, (16, y - 8), HPos::Left, INK);
        let detail = if needs == "-" { strategy.clone() } else { format!("{strategy}; needs {needs}") };
        canvas.text(&detail, (16, y + 8), HPos::Left, FAINT);
        for ((.., climb), x) in panels() {
            let Some((time, peak)) = figures(climb, *row) else { continue };
            let longest = rows
                .iter()
                .filter_map(|row| figures(climb, *row))
                .map(|(time, _)| time.high)
                .fold(1.0, f64::max);
            let at = |ratio: f64| x + (ratio / longest * f64::from(width - NOTE)).round() as i32;
            let style =
                if look.variant { look.colour.stroke_width(2) } else { look.colour.mix(0.8).filled() };
            canvas.series(&strategy, |canvas| {
                canvas.hover(&with_interval(time), |canvas| {
                    canvas.rectangle([(x, y - 10), (at(time.value), y + 10)], style)
                });
                canvas.whiskers((at(time.low), at(time.high)), y, INK);
                let memory = peak.map(|peak| format!(", {}", bytes(peak))).unwrap_or_default();
                canvas.text(&format!("{:.2}×{memory}", time.value), (at(time.high) + 6, y), HPos::Left, INK);
            });
        }
    }
    Some(canvas.finish())
}
