//! The scheduler on made-up samples.

use super::*;
use crate::analysis::fixture::Noise;

const BUDGET: Duration = Duration::from_secs(24);
const MILLION: u64 = 1_000_000;

/// A case, with the nanoseconds of a step in the set-up and after it.
type Runner = (Case, [f64; 2]);

fn by_name(ns: f64) -> Runner {
    (Case::default(), [ns; 2])
}

fn by_slot(ns: [f64; 2]) -> Runner {
    (Case { family: Family { resolver: true, ..Family::default() }, is_required: false }, ns)
}

fn current(ns: f64) -> Runner {
    (Case { is_required: true, ..Case::default() }, [ns; 2])
}

struct World {
    set_up: u64,
    steps: u64,
    noise: f64,
    may_rank_a_start: bool,
    budget: Duration,
}

const SHORT: World =
    World { set_up: 0, steps: MILLION, noise: 0.02, may_rank_a_start: false, budget: BUDGET };

impl World {
    /// Returns the finished contest, and the time that it took.
    fn hold(&self, runners: &[Runner], seed: u64) -> (Contest, Duration) {
        let cases = runners.iter().map(|runner| runner.0).collect();
        let mut contest = Contest { cases, may_rank_a_start: self.may_rank_a_start, ..Contest::default() };
        let (mut noise, mut spent) = (Noise::new(seed), Duration::ZERO);
        loop {
            let runs = contest.next(self.budget.saturating_sub(spent));
            if runs.is_empty() {
                return (contest, spent);
            }
            for run in runs {
                let factor = noise.factor(self.noise);
                let sample = self.sample(run, runners[run.case].1.map(|ns| ns * factor));
                spent += sample.cost;
                contest.samples.push(sample);
            }
        }
    }

    fn sample(&self, run: Run, [early, late]: [f64; 2]) -> Sample {
        let (goal, time) = match run.until {
            Until::Time(time) => (self.steps, time),
            Until::Step { steps, limit } => (steps.min(self.steps), limit),
        };
        let (set_up, time) = (self.set_up as f64, time.as_nanos() as f64);
        let reached = (time / early).min(set_up) + (time - set_up * early).max(0.0) / late;
        let steps = goal.min(reached.max(1024.0) as u64);
        let ns = steps.min(self.set_up) as f64 * early + steps.saturating_sub(self.set_up) as f64 * late;
        let is_stopped = steps < goal && matches!(run.until, Until::Step { .. });
        let lap = Lap { ns, steps, is_whole: steps == self.steps };
        let laps = if is_stopped { Err(Time::OverBudget { ns }) } else { Ok(vec![lap]) };
        Sample { run, laps, cost: Duration::from_nanos(ns as u64) }
    }
}

fn rounds(contest: &Contest) -> Vec<usize> {
    (0..contest.cases.len()).map(|case| contest.ranked(case).filter_map(Sample::ns).count()).collect()
}

#[test]
fn a_clear_answer_ends_early_and_the_losers_leave_by_their_lag() {
    let (contest, spent) = SHORT.hold(&[10.0, 14.0, 17.0, 30.0].map(by_name), 1);
    assert_eq!(rounds(&contest), [7, 3, 2, 1]);
    assert!(spent < BUDGET / 100);
}

#[test]
fn the_current_strategy_and_the_best_at_each_effort_have_every_round() {
    let runners = [by_slot([1.0; 2]), by_slot([5.0; 2]), by_name(9.0), by_name(30.0), current(50.0)];
    assert_eq!(rounds(&SHORT.hold(&runners, 1).0), [7, 1, 7, 1, 7]);
}

#[test]
fn a_close_race_gets_more_rounds_but_a_clear_tie_does_not() {
    let runners = [10.0, 10.3].map(by_name);
    assert_eq!(rounds(&SHORT.hold(&runners, 1).0), [7, 7]);
    assert_eq!(rounds(&World { noise: 0.6, ..SHORT }.hold(&runners, 1).0), [15, 15]);
}

#[test]
fn noise_does_not_drop_the_fastest() {
    for seed in 0..200 {
        let (contest, _) =
            World { noise: 0.5, ..SHORT }.hold(&[12.0, 10.0, 13.0, 14.0, 25.0].map(by_name), seed);
        assert_eq!(rounds(&contest).into_iter().max(), Some(rounds(&contest)[1]), "seed {seed}");
    }
}

#[test]
fn other_settings_do_not_compete() {
    let mut apart = by_name(90.0);
    apart.0.family.setting = 1;
    assert_eq!(rounds(&SHORT.hold(&[by_name(10.0), apart], 1).0), [7, 7]);
}

#[test]
fn a_long_trace_is_replayed_whole_and_a_slow_current_strategy_is_not_dropped() {
    let mut runners = vec![by_slot([10.0; 2]), by_name(20.0), current(90.0)];
    runners.extend([by_name(70.0); 26]);
    let (contest, spent) = World { steps: 20 * MILLION, ..SHORT }.hold(&runners, 1);
    assert_eq!(contest.length(contest.first_ranked()), Some(WHOLE));
    assert!(rounds(&contest)[..3].iter().all(|rounds| *rounds >= 5) && rounds(&contest)[3] == 0);
    assert!(spent <= BUDGET);
}

/// In the set-up the first two tie, and in the main loop the second is over twice as fast.
#[test]
fn a_long_program_is_ranked_by_its_main_loop_within_the_time() {
    let mut runners = vec![by_slot([3.0, 9.0]), by_slot([3.3, 4.0]), by_name(12.0)];
    runners.extend([by_name(40.0); 26]);
    let long =
        World { set_up: 30 * MILLION, steps: 5000 * MILLION, noise: 0.2, may_rank_a_start: true, ..SHORT };
    for seed in 0..50 {
        let (contest, spent) = long.hold(&runners, seed);
        let ns = |case| contest.ranked(case).filter_map(Sample::ns).fold(f64::INFINITY, f64::min);
        assert!(ns(1) < ns(0) && rounds(&contest)[1] == FEWEST_ROUNDS, "seed {seed}");
        assert!(spent <= BUDGET.mul_f64(1.01) && contest.further().count() == 2, "seed {seed}");
    }
}

#[test]
fn with_no_time_every_subject_still_gets_one_round() {
    for may_rank_a_start in [false, true] {
        let world = World { budget: Duration::ZERO, steps: 50_000, may_rank_a_start, ..SHORT };
        assert_eq!(rounds(&world.hold(&[by_name(10.0), current(30.0)], 1).0), [1, 1]);
    }
}

#[test]
fn it_ends_if_nothing_can_finish() {
    let mut contest = Contest { cases: vec![Case::default(); 3], ..Contest::default() };
    while let [run] = contest.next(BUDGET)[..] {
        contest.samples.push(Sample { run, laps: Err(Time::OverMemory), cost: Duration::ZERO });
    }
    assert_eq!((contest.samples.len(), contest.next(BUDGET).len()), (3, 0));
}
