//! The ladder: what each of an author's decisions buys, one change at a time.

use super::ranking::{Ranking, Score};
use crate::env::strategy::StrategyName;
use crate::results::Results;
use crate::statistics::Estimate;

/// The designs in the order in which an author reaches them. The first is `chained-hash` with string keys and SipHash,
/// under a name that no strategy can have.
pub(crate) const RUNGS: [&str; 7] =
    ["+strings", "chained-hash", "chained-vector", "frames", "contexts", "contexts+restrict", "flat"];

/// Each stores its bindings in one way, whether closures restrict or not.
const EQUAL_STORAGE: [&str; 2] = ["frames", "list"];

/// Each of these is for one kind of value.
pub(crate) struct Ladder {
    /// From whole programs.
    pub words: Option<Climb>,
    /// From replays of the same workloads.
    pub large: Option<Climb>,
}

pub(crate) struct Climb {
    pub workloads: usize,
    /// In the order of [`RUNGS`].
    pub rungs: [Option<Rung>; 7],
    /// The time on each rung but the first, over that on the one before.
    pub steps: [Option<Estimate>; 6],
    pub restricting: Option<Restricting>,
}

#[derive(Clone, Copy)]
pub(crate) struct Rung {
    /// Against the fastest rung.
    pub time: Estimate,
    pub peak_live_bytes: Option<f64>,
}

/// What restricting alone does.
#[derive(Clone, Copy)]
pub(crate) struct Restricting {
    pub representation: &'static str,
    /// With it, over without it.
    pub time: Estimate,
}

impl Ladder {
    /// `None` unless one step at least was measured.
    pub(super) fn of(results: &Results, words: Option<&Ranking>, large: Option<&Ranking>) -> Option<Self> {
        let [words, large] = [words, large].map(|ranking| Climb::of(results, ranking?));
        (words.is_some() || large.is_some()).then_some(Self { words, large })
    }
}

impl Climb {
    fn of(results: &Results, ranking: &Ranking) -> Option<Self> {
        let foot = Score::of(&ranking.workloads, ranking.values, |workload| workload.string_keys.as_ref());
        let score = |name: &str| {
            let is_ours = results.representation_of(name).is_none_or(|info| !info.outside);
            let score = if name == RUNGS[0] { foot.as_ref() } else { ranking.score(name) };
            score.filter(|score| is_ours && score.unfinished.is_empty())
        };
        let measured = RUNGS.into_iter().filter_map(|name| Some((name, score(name)?.time.value())));
        let (best, _) = measured.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let versus = |name: &str, other: &str| Some(score(name)?.time.over(&score(other)?.time));
        let rung = |name: &str| {
            let time = if name == best { Estimate::exact(1.0) } else { versus(name, best)? };
            Some(Rung { time, peak_live_bytes: score(name)?.peak_live_bytes })
        };
        let restricting = EQUAL_STORAGE.into_iter().find_map(|representation| {
            let restricts = StrategyName::restricting(representation);
            Some(Restricting { representation, time: versus(&restricts, representation)? })
        });
        let steps = std::array::from_fn(|step| versus(RUNGS[step + 1], RUNGS[step]));
        let climb = Self { workloads: ranking.workloads.len(), rungs: RUNGS.map(rung), steps, restricting };
        steps.iter().any(Option::is_some).then_some(climb)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::Findings;
    use crate::analysis::fixture::results;
    use crate::results::{Cell, Replay, Samples};

    fn steps(climb: Option<Climb>) -> [Option<f64>; 6] {
        climb.unwrap().steps.map(|step| step.map(|ratio| (100.0 * ratio.value).round()))
    }

    #[test]
    fn each_kind_of_value_climbs_on_its_own_times() {
        let mut results =
            results(&[&[("chained-hash", 400.0), ("contexts+restrict", 100.0), ("flat", 80.0)]]);
        results.workloads[0].string_keys = Some(Cell::new("chained-hash", Samples(vec![1600.0; 5])));
        for (cell, ns) in results.workloads[0].cells.iter_mut().zip([30.0, 10.0, 20.0]) {
            cell.large_values = Some(Replay { ns: Samples(vec![ns; 5]), peak_live_bytes: None });
        }
        let Ladder { words, large } = Findings::of(&results).ladder.unwrap();
        assert_eq!(steps(words), [Some(25.0), None, None, None, None, Some(80.0)]);
        assert_eq!(steps(large), [None, None, None, None, None, Some(200.0)]);
    }

    #[test]
    fn an_outsider_with_the_name_of_a_rung_is_no_rung() {
        let mut results = results(&[&[("contexts+restrict", 100.0), ("flat", 80.0)]]);
        assert!(Findings::of(&results).ladder.is_some());
        results.representations[0].outside = true;
        assert!(Findings::of(&results).ladder.is_none());
    }
}
