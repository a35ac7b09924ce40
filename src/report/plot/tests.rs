//! The figures of the published run.

use super::canvas::Canvas;
use super::*;
use crate::analysis::Findings;
use crate::results::{PUBLISHED, Results, Selection, Sweep};

fn published() -> Results {
    Results::read(PUBLISHED.as_ref()).unwrap()
}

fn drawn(results: &Results, kind: Kind, names: &str, pixels: (u32, u32)) -> Canvas {
    let rows = Selection {
        strategies: names.split_terminator(',').map(String::from).collect(),
        workloads: Vec::new(),
    };
    kind.chosen(results, &rows, None).unwrap().draw(Some(pixels))
}

#[test]
fn every_kind_has_large_labels_that_stay_apart() {
    let results = published();
    for (kind, name) in
        Kind::all().filter(|(kind, _)| kind.chosen(&results, &Selection::default(), None).is_ok())
    {
        for (pixels, least) in [((1600, 900), 16.0), ((600, 800), 5.0)] {
            let Canvas { em, labels, .. } = drawn(&results, kind, "", pixels);
            assert!(em >= least, "{name} has text of {em} pixels");
            for (place, label) in labels.iter().enumerate() {
                let [from, to] = label.bounds();
                let is_inside =
                    from.0.min(from.1) >= 0.0 && to.0 * em <= pixels.0.into() && to.1 * em <= pixels.1.into();
                let met = labels[..place].iter().find(|other| other.meets(label)).map(|other| &other.text);
                assert!(is_inside && met.is_none(), "{name}: {}, {met:?}", label.text);
            }
        }
    }
}

#[test]
fn the_scale_fits_the_chosen_rows() {
    let has_microseconds = |names| {
        let canvas = drawn(&published(), Kind::Sweep(Sweep::LookupHot), names, (1600, 900));
        canvas.labels.iter().any(|label| label.text.ends_with("µs"))
    };
    assert!(has_microseconds("list,vector") && !has_microseconds("im-hash,vector"));
}

#[test]
fn the_bars_of_the_ladder_have_one_scale() {
    let results = published();
    let canvas = drawn(&results, Kind::Ladder, "", (1600, 900));
    let bars = canvas
        .paths
        .iter()
        .filter(|(corners, ..)| corners.len() == 4)
        .map(|(corners, ..)| corners[1].0 - corners[0].0);
    let ladder = Findings::of(&results).ladder.unwrap();
    let times = ladder.climbs().flat_map(|(.., climb)| climb.rungs.map(|rung| rung.unwrap().time.value));
    let scales = Vec::from_iter(bars.zip(times).map(|(length, time)| length / time));
    assert!(
        scales.len() == 14 && scales.iter().all(|scale| (scale / scales[0] - 1.0).abs() < 1e-6),
        "{scales:?}"
    );
}
