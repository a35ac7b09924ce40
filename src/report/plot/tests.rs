//! The figures of the published run.

use super::kind::Kind;
use super::sheet::{Shape, Sheet};
use super::*;
use crate::results::{PUBLISHED, Results, Selection};

fn published() -> Results {
    Results::read(PUBLISHED.as_ref()).unwrap()
}

fn rows(names: &str) -> Selection {
    Selection { strategies: names.split_terminator(',').map(String::from).collect(), workloads: Vec::new() }
}

/// The least size of its text, after checking every pair of labels.
#[track_caller]
fn check_labels(sheet: &Sheet, what: &str) -> f64 {
    sheet.with_labels(|labels| {
        let boxes = Vec::from_iter(labels.iter().map(|label| (&label.text, label.bounds())));
        for (place, (text, [from, to])) in boxes.iter().enumerate() {
            assert!(
                from.0 >= 0.0 && to.0 <= sheet.size.0.into() && to.1 <= sheet.size.1.into(),
                "{what}: {text}"
            );
            for (other, [start, end]) in &boxes[..place] {
                assert!(
                    to.0 <= start.0 || end.0 <= from.0 || to.1 <= start.1 || end.1 <= from.1,
                    "{what}: {text}, {other}"
                );
            }
        }
        labels.iter().map(|label| label.em).fold(f64::INFINITY, f64::min)
    })
}

#[test]
fn every_kind_has_large_labels_that_stay_apart() {
    let results = published();
    for kind in Kind::all() {
        let three = if kind == Kind::Sweep(Sweep::CopyLocals) { "flat" } else { "list,im-hash,flat" };
        for (names, size, least) in
            [("", (1600, 900), 16.0), (three, (1600, 900), 16.0), ("", (600, 800), 5.0)]
        {
            let sheet = kind.sheet(&results, &rows(names), None, size).unwrap();
            let em = check_labels(&sheet, kind.name());
            assert!(em >= least, "{} has text of {em} pixels", kind.name());
        }
    }
}

#[test]
fn a_report_has_every_plot_however_many_lines_it_needs() {
    let results = published();
    let findings = Findings::of(&results);
    let plots = all(&findings);
    assert_eq!(plots.len(), Subject::all().filter(|subject| subject.figure(&findings).is_some()).count());
    for plot in &plots {
        assert!(check_labels(&plot.sheet, &plot.file) >= 11.0, "{}", plot.file);
    }
}

#[test]
fn the_scale_fits_the_chosen_rows() {
    let has_microseconds = |names| {
        let sheet =
            Kind::Sweep(Sweep::LookupHot).sheet(&published(), &rows(names), None, (1600, 900)).unwrap();
        sheet.with_labels(|labels| labels.iter().any(|label| label.text.ends_with("µs")))
    };
    assert!(has_microseconds("list,vector") && !has_microseconds("im-hash,vector"));
}

#[test]
fn the_bars_of_the_ladder_have_one_scale() {
    let results = published();
    let findings = Findings::of(&results);
    let sheet = Subject::Ladder.figure(&findings).unwrap().fit(Size::Natural).unwrap();
    let layers = sheet.layers.borrow();
    let bars = layers.iter().filter(|layer| !layer.owners.is_empty()).map(|layer| match &layer.shapes[0] {
        Shape::Rectangle([from, to], _) => f64::from(to.0 - from.0),
        _ => panic!("a bar comes first"),
    });
    // Each panel is drawn from its last row up.
    let times = findings.ladder.as_ref().unwrap().climbs().flat_map(|(.., climb)| {
        climb
            .rungs
            .into_iter()
            .chain([climb.restricting.map(|found| found.rungs[1])])
            .rev()
            .map(|rung| rung.unwrap().time.value)
    });
    let scales = Vec::from_iter(bars.zip(times).map(|(pixels, time)| pixels / time));
    assert!(
        scales.len() == 16 && scales.iter().all(|scale| (scale / scales[0] - 1.0).abs() < 0.1),
        "{scales:?}"
    );
}
