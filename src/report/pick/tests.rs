use super::*;
use crate::analysis::fixture::{cost, results, with_lookups};
use crate::results::{Op, Time};

fn with_peaks(peaks: [u64; 3]) -> Results {
    let mut results = results(&[&[("vector", 200.0), ("list", 100.0), ("list+restrict", 150.0)]]);
    for (cell, peak) in results.workloads[0].cells.iter_mut().zip(peaks) {
        cell.stats.as_mut().unwrap().peak_live_bytes = peak;
    }
    results
}

fn printed(results: &Results, goal: Goal) -> String {
    let mut out = Vec::new();
    Pick::new(results, Question { goal, ..Question::default() }).unwrap().write(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn the_goal_decides_and_the_other_goal_is_offered() {
    let results = with_peaks([300, 200, 100]);
    let text = printed(&results, Goal::Time);
    assert!(text.starts_with("Recommendation: list\n"), "{text}");
    assert!(
        text.contains(
            "(--optimize memory): list+restrict, at 1.50 times the time and 0.50 times the memory."
        )
    );
    assert!(printed(&results, Goal::Memory).starts_with("Recommendation: list+restrict\n"));
}

#[test]
fn equal_memory_is_a_tie_with_the_faster_first() {
    assert!(
        printed(&with_peaks([9, 9, 10]), Goal::Memory)
            .starts_with("Recommendation: list (tied with vector)\n")
    );
}

#[test]
fn only_far_more_memory_is_warned_of() {
    let warns = |peaks| printed(&with_peaks(peaks), Goal::Time).contains("retains far more memory");
    assert!(warns([0, 9 << 20, 1 << 20]));
    assert!(!warns([0, 3 << 20, 2 << 20]) && !warns([0, 900, 100]) && !warns([9 << 20, 100, 100]));
}

#[test]
fn an_unfinished_strategy_is_listed_but_never_recommended() {
    let mut results = with_peaks([1, 1, 1]);
    results.workloads[0].cells[1].time = Time::OverBudget { ns: 50.0 };
    let json = Pick::new(&results, Question::default()).unwrap().to_json();
    assert_eq!(json["recommendation"], "list+restrict");
    assert_eq!(json["ranking"][2]["finished"], false);
    results.workloads[0].cells.iter_mut().for_each(|cell| cell.time = Time::OverMemory);
    assert!(Pick::new(&results, Question::default()).is_none());
}

#[test]
fn reasons_come_from_count_times_cost() {
    let mut results = with_peaks([1, 1, 1]);
    with_lookups(&mut results, &[1.0, 6.0, 6.0]);
    let restricting = &mut results.workloads[0].cells[2];
    restricting.stats.as_mut().unwrap().counts.restrict = 5;
    restricting.operations.insert(Op::Restrict, cost(10.0));
    let text = printed(&results, Goal::Time);
    assert!(text.contains("lookup dominates: 10 calls at 6.00 ns each, 60% of the time"), "{text}");
    assert!(text.contains("It loses most on restrict"), "{text}");
    assert!(text.contains("3.0 times as many lookup calls, count × cost predicts that vector"), "{text}");
}
