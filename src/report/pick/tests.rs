use std::time::Duration;

use super::*;
use crate::analysis::fixture::{cost, results, with_lookups};
use crate::env::parts::naming::{Hasher, Keys, Naming};
use crate::hosts::{Design, HOSTS, Rule};
use crate::results::pick::{Hosted, Lap, Measured, Particulars, Question, Replayed, Start, TraceQuestion};
use crate::results::{Cell, Op, Results, Samples, Time};
use crate::syntax::Globals;
use crate::trace::{Setting, Size, Values};

const MEMORY: Question = Question {
    goal: Goal::Memory,
    by_name: false,
    no_restrict: false,
    current: None,
    run_time: None,
    budget: None,
    runtime: None,
    verbose: false,
    trace: None,
};

fn programs(results: Results) -> Vec<Measured> {
    vec![Measured { results, ..Measured::default() }]
}

fn with_peaks(peaks: [u64; 3]) -> Vec<Measured> {
    let mut results = results(&[&[("vector", 200.0), ("list", 100.0), ("list+restrict", 150.0)]]);
    for (cell, peak) in results.workloads[0].cells.iter_mut().zip(peaks) {
        cell.stats.as_mut().unwrap().peak_live_bytes = peak;
    }
    programs(results)
}

/// On one line.
fn answer(settings: &[Measured], question: &Question) -> (String, serde_json::Value) {
    let (advice, mut out) = (Advice::new(settings, question).unwrap(), Vec::new());
    write(&mut out, &advice).unwrap();
    (String::from_utf8(out).unwrap().split_whitespace().collect::<Vec<_>>().join(" "), to_json(&advice))
}

fn printed(results: &[Measured]) -> String {
    answer(results, &Question::default()).0
}

/// Each workload in its setting, with times in milliseconds.
fn replays(all: &[(Setting, &[(&str, f64)])]) -> Vec<Measured> {
    // Each setting describes the strategies of all.
    let every = Vec::from_iter(all.iter().flat_map(|(_, cells)| cells.iter().copied()));
    let measured = |(setting, cells): &(Setting, &[(&str, f64)])| {
        let mut results =
            results(&[&every, &Vec::from_iter(cells.iter().map(|(name, ms)| (*name, ms * 1e6)))]);
        results.workloads.remove(0);
        for info in &mut results.representations {
            info.slot_indexed = ["frames", "flat", "cow-vector"].contains(&&*info.name);
        }
        let replayed = Some(Replayed { setting: *setting, ..Replayed::default() });
        Measured { results, particulars: Particulars { replayed, ..Particulars::default() } }
    };
    all.iter().map(measured).collect()
}

fn from(current: Option<&str>, run_ms: Option<u64>) -> Question {
    let (current, run_time) = (current.map(Into::into), run_ms.map(Duration::from_millis));
    Question { current, run_time, trace: Some(TraceQuestion::default()), ..Question::default() }
}

#[test]
fn the_goal_decides_and_the_other_goal_is_offered() {
    let results = with_peaks([300, 200, 100]);
    let text = printed(&results);
    assert!(text.starts_with("Recommendation: list Code: envbench recipe list Ranking"), "{text}");
    assert!(
        text.contains(
            "(--optimize memory): list+restrict, at 1.50 times the time and 0.50 times the memory."
        )
    );
    assert!(answer(&results, &MEMORY).0.starts_with("Recommendation: list+restrict It is"));
}

#[test]
fn equal_memory_is_a_tie_with_the_faster_first() {
    assert!(
        answer(&with_peaks([9, 9, 10]), &MEMORY).0.starts_with("Recommendation: list (tied with vector)")
    );
}

#[test]
fn a_tie_goes_to_the_current_strategy_and_then_to_the_simplest() {
    let results = replays(&[(Setting::default(), &[("flat", 10.0), ("tree", 10.05), ("list", 10.1)])]);
    assert_eq!(answer(&results, &from(None, None)).1["recommendation"], "list");
    let (text, json) = answer(&results, &from(Some("tree"), None));
    assert!(text.starts_with("Keep tree") && json["worth_changing"] == false, "{text}");
}

#[test]
fn the_saving_leads_unless_it_is_a_small_share_of_the_run() {
    let results = replays(&[(Setting::default(), &[("mut-hash", 30.0), ("list", 10.0)])]);
    let (text, json) = answer(&results, &from(Some("mut-hash"), Some(80)));
    assert!(
        text.starts_with("Changing from mut-hash to list saves 20.0 ms on this trace, 25% of the run."),
        "{text}"
    );
    assert_eq!([0, 1].map(|row| json["ranking"][row]["saving_ns"].as_f64().unwrap().round()), [2e7, 0.0]);
    let text = answer(&results, &from(Some("mut-hash"), Some(1000))).0;
    assert!(text.contains("is not worth it") && text.contains("Recommendation: keep mut-hash"), "{text}");
    assert!(text.contains("of the run, so the time is elsewhere. A profiler"), "{text}");
    for run_ms in [5, 21, 32] {
        let (text, json) = answer(&results, &from(Some("mut-hash"), Some(run_ms)));
        assert!(
            text.starts_with("These figures cannot be right") && !text.contains("% of the run"),
            "{text}"
        );
        assert!(json["options"][0]["share_of_run"].is_null());
    }
    let json = answer(&results, &from(None, None)).1;
    assert!(json["current"].is_null() && json["ranking"][0]["saving_ns"].is_null());
}

#[test]
fn options_come_cheapest_first_with_what_each_needs() {
    let named = |keys, hasher| Setting { naming: Naming { keys, hasher }, ..Setting::default() };
    let results = replays(&[
        (named(Keys::String, Hasher::Sip), &[("chained-hash", 50.0), ("list", 40.0)]),
        (named(Keys::String, Hasher::Fast), &[("chained-hash", 20.0), ("list", 15.0)]),
        (Setting::default(), &[("chained-hash", 10.0), ("frames", 2.0)]),
    ]);
    let (text, json) = answer(&results, &from(Some("chained-hash"), None));
    let option = |option: &serde_json::Value| {
        format!(
            "{} {} {:.0}",
            option["needs"],
            option["strategy"],
            option["saving_ns"].as_f64().unwrap() / 1e6
        )
    };
    let options: Vec<_> = json["options"].as_array().unwrap().iter().map(option).collect();
    let expected = [
        r#"[] "list" 10"#,
        r#"["a fast hasher"] "chained-hash" 30"#,
        r#"["a fast hasher"] "list" 35"#,
        r#"["a fast hasher","interning"] "chained-hash" 40"#,
        r#"["a resolver"] "frames" 48"#,
    ];
    assert_eq!(options, expected);
    assert!(
        text.starts_with("Changing from chained-hash to frames, with a resolver, saves 48.0 ms"),
        "{text}"
    );
    let steps =
        ["1. Give your tables a fast hasher", "2. Intern names", "3. Write a resolver", "recipe frames"];
    assert!(steps.map(|step| text.find(step).expect(&text)).is_sorted());
}

#[test]
fn a_step_must_add_three_percent_of_the_run() {
    let plan = |list_ms, frames_ms| {
        let cells = [("chained-hash", 50.0), ("list", list_ms), ("frames", frames_ms)];
        let results = replays(&[(Setting::default(), &cells)]);
        let (text, json) = answer(&results, &from(Some("chained-hash"), Some(200)));
        let steps = json["plan"].as_array().unwrap().iter().map(|step| step["strategy"].as_str().unwrap());
        (steps.collect::<Vec<_>>().join(" "), text.contains("not clearly more"))
    };
    assert_eq!(plan(20.0, 10.0), ("list frames".into(), false));
    assert_eq!(plan(45.0, 10.0), ("frames".into(), false));
    assert_eq!(plan(15.0, 10.0), ("list".into(), true));
}

#[test]
fn no_resolver_is_advised_for_a_tie_with_an_easier_design() {
    let cells = [("chained-hash", 500.0), ("list", 110.0), ("frames", 90.0)];
    let mut results = replays(&[(Setting::default(), &cells)]);
    let choice =
        |results: &[Measured]| answer(results, &from(Some("chained-hash"), Some(600))).1["choice"].clone();
    assert_eq!(choice(&results), "frames");
    results[0].results.workloads[0].cells[2].time =
        crate::analysis::fixture::measured([7e7, 8e7, 9e7, 10e7, 11e7]);
    assert_eq!(choice(&results), "list");
}

#[test]
fn each_step_says_what_its_scoping_rule_asks_for() {
    let text = |current: &str| {
        let cells = [(current, 90.0), ("list", 50.0), ("cow-vector", 10.0), ("frames", 20.0)];
        let (rule, current_design) = (Some(Rule::of(&current.into())), Design::named(current));
        let trace = Some(TraceQuestion {
            rule,
            current_design,
            globals: Some(Globals::Table),
            ..TraceQuestion::default()
        });
        answer(&replays(&[(Setting::default(), &cells)]), &Question { trace, ..from(Some(current), None) }).0
    };
    let (runs, written) = (text("chained-hash"), text("resolved-hash"));
    assert!(runs.contains("nothing else list") && runs.contains("must first list all the names"), "{runs}");
    assert!(!written.contains("nothing else") && written.contains("with extend, not define"), "{written}");
    assert!(written.contains("Change your resolver") && !written.contains("Write a resolver"), "{written}");
    for text in [runs, written] {
        assert!(text.contains("Recommendation: frames") && text.contains("cow-vector is no step"), "{text}");
    }
}

#[test]
fn a_saving_that_rests_on_one_round_says_so() {
    let mut results = replays(&[(Setting::default(), &[("mut-hash", 30.0), ("list", 10.0)])]);
    let warns = |results: &[Measured]| {
        answer(results, &from(Some("mut-hash"), None)).0.contains("rests on only 1 round")
    };
    assert!(!warns(&results));
    results[0].results.workloads[0].cells[0] = Cell::new("mut-hash", Samples(vec![3e7]));
    assert!(warns(&results));
    let json = answer(&results, &from(None, None)).1;
    assert_eq!([0, 1].map(|row| json["ranking"][row]["rounds"].clone()), [5, 1]);
}

#[test]
fn a_small_saving_that_spares_a_collector_leaves_the_verdict_open() {
    let answer = |values, peak| {
        let setting = Setting { values, ..Setting::default() };
        let mut results = replays(&[(setting, &[("chained-hash", 6.0), ("list", 3.0)])]);
        for (cell, peak) in results[0].results.workloads[0].cells.iter_mut().zip([12 << 20, peak]) {
            cell.stats.as_mut().unwrap().peak_live_bytes = peak;
        }
        answer(&results, &from(Some("chained-hash"), Some(100)))
    };
    let (text, json) = answer(Values::Word, 4 << 20);
    assert!(text.contains("at least 3.00 ms") && text.contains("4.0 MiB instead of 12 MiB"), "{text}");
    assert!(text.contains("verdict is open") && !text.contains("not worth it"), "{text}");
    assert_eq!((&json["saving_is_lower_bound"], &json["worth_changing"]), (&true.into(), &false.into()));
    for (text, json) in [answer(Values::Word, 11 << 20), answer(Values::Rc, 4 << 20)] {
        assert!(text.contains("not worth it") && json["saving_is_lower_bound"] == false, "{text}");
    }
}

#[test]
fn another_winner_with_large_values_is_said_first() {
    let large = Setting { values: Values::Enum(Size::Medium), ..Setting::default() };
    let text = |flat| {
        let words = (Setting::default(), &[("flat", 1.0), ("list", 2.0)][..]);
        answer(&replays(&[words, (large, &[("flat", flat), ("list", 3.0)])]), &from(None, None)).0
    };
    assert!(text(6.0).starts_with("The answer depends on your values."));
    assert!(text(6.0).contains("40-byte values it is list, and flat takes 2.0 times as long"));
    assert!(text(2.0).starts_with("Recommendation: flat"));
}

#[test]
fn far_more_memory_is_warned_of_with_the_cause_that_a_control_shows() {
    let warns = |peaks| printed(&with_peaks(peaks)).contains("retains far more memory");
    assert!(!warns([3 << 20, 3 << 20, 2 << 20]) && !warns([100, 900, 100]) && !warns([9 << 20, 100, 100]));
    assert!(
        printed(&with_peaks([9 << 20, 9 << 20, 1 << 20]))
            .contains("alive that they never use: list+restrict")
    );
    assert!(
        printed(&with_peaks([1 << 20, 9 << 20, 9 << 20])).contains("the room that its environments take")
    );
    let mut copies = with_peaks([2 << 20, 1 << 20, 9 << 20]);
    copies[0].results.workloads[0].cells[2].time = crate::analysis::fixture::measured([10.0; 5]);
    assert!(printed(&copies).contains("a copy of its captures, which list shares"));
}

#[test]
fn the_start_of_a_program_is_said_to_be_a_part() {
    let mut results = with_peaks([100, 900, 800]);
    let further = [("list", 9e9), ("list+restrict", 2e9)];
    let further = further.map(|(name, ns)| (name.into(), Lap { ns, steps: 50, is_whole: true })).into();
    results[0].particulars.start = Some(Start { steps: 1, further, is_changing: false });
    results[0].particulars.partial_peaks = ["vector".into()].into();
    let text = printed(&results);
    assert!(
        text.contains("≥100 B") && !text.contains("≥900 B") && text.contains("unlike the rest"),
        "{text}"
    );
    let json = answer(&results, &MEMORY).1;
    assert_eq!((&json["recommendation"], &json["partial"]), (&"list+restrict".into(), &true.into()));
    assert_eq!(json["ranking"][2]["peak_is_lower_bound"], true);
    results[0].particulars.start = Some(Start { steps: 1, is_changing: true, ..Start::default() });
    assert!(printed(&results).split("Ranking").next().unwrap().contains("still changing"));
}

#[test]
fn an_unfinished_strategy_is_listed_but_never_recommended() {
    let (mut results, question) = (with_peaks([1, 1, 1]), Question::default());
    results[0].results.workloads[0].cells[1].time = Time::OverBudget { ns: 50.0 };
    let json = answer(&results, &question).1;
    assert_eq!(json["recommendation"], "list+restrict");
    assert_eq!(json["ranking"][2]["finished"], false);
    results[0].results.workloads[0].cells.iter_mut().for_each(|cell| cell.time = Time::OverMemory);
    assert!(Advice::new(&results, &question).is_none());
}

#[test]
fn reasons_come_from_count_times_cost() {
    let mut results = with_peaks([1, 1, 1]);
    with_lookups(&mut results[0].results, &[1.0, 6.0, 6.0]);
    let restricting = &mut results[0].results.workloads[0].cells[2];
    restricting.stats.as_mut().unwrap().counts.restrict = 5;
    restricting.operations.insert(Op::Restrict, cost(10.0));
    let text = printed(&results);
    assert!(text.contains("lookup dominates: 10 calls at 6.00 ns each, 60% of the time"), "{text}");
    assert!(text.contains("It loses most on restrict"), "{text}");
    assert!(text.contains("3.0 times as many lookup calls, count × cost predicts that vector"), "{text}");
    with_lookups(&mut results[0].results, &[0.0, 0.0, 0.0]);
    assert!(!printed(&results).contains("0.00 ns"));
}

/// After a change that is meant, `INSTA_UPDATE=always cargo test snapshots` stores the new output for review.
#[test]
fn snapshots() {
    let snapshot = |name: &str, settings: Vec<Measured>, question: Question| {
        let mut out = Vec::new();
        let advice = Advice::new(&settings, &question).unwrap();
        write(&mut out, &advice).unwrap();
        insta::assert_snapshot!(name, format!("{}\n{:#}", String::from_utf8(out).unwrap(), to_json(&advice)));
    };
    let stored: Results =
        serde_json::from_str(include_str!("../../../tests/fixtures/results-v2.json")).unwrap();
    let one = programs(Results { workloads: stored.workloads[..1].to_vec(), ..stored.clone() });
    snapshot("programs", programs(stored), Question::default());
    snapshot("program", one.clone(), Question { current: Some("list".into()), ..Question::default() });
    snapshot("memory", one, MEMORY);

    let strings =
        Setting { naming: Naming { keys: Keys::String, hasher: Hasher::Sip }, ..Setting::default() };
    let by_name = [("chained-hash", 50.0), ("list", 30.0)];
    let resolved = [("chained-hash", 25.0), ("cow-vector", 9.0), ("frames", 10.5)];
    let results = replays(&[(strings, &by_name), (Setting::default(), &resolved)]);
    snapshot("strings", results, Question { by_name: true, ..from(Some("chained-hash"), Some(100)) });

    let cells = [("chained-hash", 50.0), ("list", 35.0), ("frames", 28.0), ("flat", 27.0)];
    let mut results = replays(&[(Setting::default(), &cells)]);
    let hosted = Hosted { host: HOSTS[1], runtime: "Python 3.11".into(), loop_ns: 1e7, share: 1.0 };
    results[0].particulars.replayed.as_mut().unwrap().hosted = Some(hosted);
    snapshot("host", results.clone(), from(Some("chained-hash"), Some(120)));
    snapshot("keep", results.clone(), from(Some("chained-hash"), Some(2000)));
    snapshot("overrun", results, from(Some("chained-hash"), Some(30)));
}

#[test]
fn a_baseline_that_loses_every_round_is_left_however_much_its_times_vary() {
    let verdict = |baseline: [f64; 5]| {
        let mut results = replays(&[(Setting::default(), &[("chained-hash", 3.0), ("list", 1.0)])]);
        for (cell, ms) in
            results[0].results.workloads[0].cells.iter_mut().zip([baseline, [1.0, 1.1, 0.9, 1.0, 1.0]])
        {
            cell.time = crate::analysis::fixture::measured(ms.map(|ms| ms * 1e6));
        }
        answer(&results, &from(Some("chained-hash"), None)).1["verdict"].clone()
    };
    assert_eq!(verdict([2.5, 600.0, 2.6, 550.0, 2.7]), "change");
    assert_eq!(verdict([0.8, 600.0, 2.6, 550.0, 2.7]), "keep");
}
