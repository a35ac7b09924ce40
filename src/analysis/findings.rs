//! What the results say, and what casts doubt on them, as plain sentences.

use super::costs::{Agreement, cost_table};
use super::estimate::{deviation, median};
use super::model::{dominant, flat_losses, model_check, pick_accuracy};
use super::ranking::{Group, Ranking, rankings};
use crate::results::{Cell, Op, Results};

/// A typical scatter between rounds above which a run is called noisy.
const NOISY: f64 = 0.05;

/// The run's own notes, then what its samples and its build give away.
pub(crate) fn warnings(results: &Results) -> Vec<String> {
    let mut warnings = results.run.notes.clone();
    if results.host.debug_build {
        warnings.push("This is a debug build, so the times say little. Build with --release.".to_owned());
    }
    let programs = results.workloads.iter().flat_map(|workload| &workload.cells).filter_map(Cell::samples);
    let points = results.scaling.iter().flat_map(|curve| &curve.points).map(|point| &point.cost.ns);
    let scatters = [median(programs.clone().map(deviation)), median(points.clone().map(deviation))];
    let scatter = scatters.into_iter().flatten().fold(0.0, f64::max);
    if scatter > NOISY {
        let percent = 100.0 * scatter;
        warnings.push(format!(
            "This run was noisy: rounds typically differ by {percent:.0}%. Measure again on an idle machine."
        ));
    }
    if median(programs.chain(points).map(|ns| ns.0.len() as f64)).is_some_and(|rounds| rounds < 3.0) {
        warnings.push(
            "Most times come from fewer than three rounds, so their intervals are assumed, not measured."
                .to_owned(),
        );
    }
    warnings
}

/// The most useful first.
pub(crate) fn findings(results: &Results) -> Vec<String> {
    let rankings = rankings(results);
    let (overall, apart): (Vec<_>, Vec<_>) =
        rankings.iter().partition(|ranking| ranking.group == Group::Overall);
    let mut findings: Vec<_> = overall.iter().filter_map(|ranking| winner(ranking)).collect();
    findings.extend(overall.iter().filter_map(|ranking| contradiction(results, ranking)));
    findings.extend(overall.iter().filter_map(|ranking| restricting(ranking)));
    findings.extend(textbook(results));
    findings.extend(flat(results));
    findings.extend(space(results));
    findings.extend(apart.iter().filter_map(|ranking| winner(ranking)));
    findings.extend(model_check(results).map(|check| {
        format!(
            "Count × cost, plus the machine's own share, predicts whole-program time with a median error of {:.1}% over {} cells.",
            100.0 * check.median_error,
            check.predictions.len()
        )
    }));
    findings.extend(pick_accuracy(results).map(|accuracy| {
        format!(
            "The pick from a recorded trace alone is within 10% of the fastest strategy on {} of {} workloads ({:.0}%), \
             counting each globals mode.",
            accuracy.hits,
            accuracy.total,
            100.0 * accuracy.hits as f64 / accuracy.total as f64
        )
    }));
    findings
}

fn winner(ranking: &Ranking) -> Option<String> {
    let [best, .., last] = &ranking.entries[..] else { return None };
    let tied: Vec<_> =
        ranking.entries[1..].iter().filter(|entry| entry.rank == 1).map(|entry| entry.strategy).collect();
    let tie = if tied.is_empty() { String::new() } else { format!(", tied with {}", tied.join(", ")) };
    let doubt = if best.unfinished.is_empty() { "" } else { " by a lower bound on its time" };
    let bound = if last.unfinished.is_empty() { "" } else { "at least " };
    Some(format!(
        "On {}, {} is fastest{doubt}{tie}. The slowest, {}, takes {bound}{:.2} times as long.",
        ranking.subject(),
        best.strategy,
        last.strategy,
        last.ratio.value
    ))
}

/// The widest gap by which a strategy beats one whose textbook row is nowhere worse and somewhere better.
fn contradiction(results: &Results, ranking: &Ranking) -> Option<String> {
    let row =
        |name: &str| Some((results.strategy(name)?.capture, &results.representation_of(name)?.textbook));
    let favours = |a, b| {
        row(a).zip(row(b)).is_some_and(|((capture, a), (other, b))| {
            capture == other && a != b && Op::ALL.iter().all(|op| a.get(op) <= b.get(op))
        })
    };
    let pairs = ranking.entries.iter().flat_map(|fast| ranking.entries.iter().map(move |slow| (fast, slow)));
    let (fast, slow, gap) = pairs
        .filter(|(fast, slow)| fast.unfinished.is_empty() && slow.ratio.low > 1.1 * fast.ratio.high)
        .filter(|(fast, slow)| favours(slow.strategy, fast.strategy))
        .map(|(fast, slow)| (fast.strategy, slow.strategy, slow.ratio.value / fast.ratio.value))
        .max_by(|a, b| a.2.total_cmp(&b.2))?;
    let mut sentence = format!(
        "Real programs contradict the textbook table: it favours {slow} over {fast}, yet with globals in the {} {slow} \
         takes {gap:.2} times as long.",
        ranking.globals
    );
    let sizes = ranking
        .workloads
        .iter()
        .flat_map(|workload| &workload.shapes)
        .filter(|shape| Some(shape.capture) == row(slow).map(|row| row.0));
    if let Some(n) = median(sizes.map(|shape| f64::from(shape.n.median))) {
        sentence += &format!(" The median n is {n:.0}.");
    }
    let dearest: Vec<_> =
        ranking.workloads.iter().filter_map(|w| Some(dominant(w.cell(slow)?)?.op)).collect();
    if let Some(op) = dearest.iter().max_by_key(|op| dearest.iter().filter(|other| other == op).count()) {
        sentence += &format!(" The dearest operation of {slow} is most often {}.", op.name());
    }
    Some(sentence)
}

fn restricting(ranking: &Ranking) -> Option<String> {
    let pairs: Vec<_> = (ranking.entries.iter())
        .filter_map(|entry| {
            let name = entry.strategy.strip_suffix("+restrict")?;
            Some((entry, ranking.entries.iter().find(|linked| linked.strategy == name)?))
        })
        .collect();
    let faster = pairs
        .iter()
        .filter(|(own, linked)| own.unfinished.is_empty() && own.ratio.high < linked.ratio.low)
        .count();
    let slower = pairs
        .iter()
        .filter(|(own, linked)| linked.unfinished.is_empty() && own.ratio.low > linked.ratio.high)
        .count();
    (!pairs.is_empty()).then(|| {
        format!(
            "With globals in the {}, restricting closures speeds up {faster} of {} representations and slows down {slower}.",
            ranking.globals,
            pairs.len()
        )
    })
}

fn textbook(results: &Results) -> Option<String> {
    let table = cost_table(results);
    let with = |agreement| table.iter().filter(move |cell| cell.agreement == agreement);
    let fitted = table.len() - with(Agreement::Unknown).count();
    let mut sentence = format!(
        "The fitted class is the textbook's in {} of {fitted} cells",
        with(Agreement::Agrees).count()
    );
    if let unsure @ 1.. = with(Agreement::Compatible).count() {
        sentence += &format!("; in {unsure} more the data cannot separate 1 from log n");
    }
    let different: Vec<_> = with(Agreement::Disagrees)
        .map(|cell| {
            format!(
                "{} {} ({}, not {})",
                cell.representation,
                cell.sweep.op().name(),
                cell.fitted,
                cell.textbook
            )
        })
        .collect();
    if !different.is_empty() {
        sentence += &format!(". It differs for {}: see docs/cost-table.md", different.join(", "));
    }
    (fitted > 0).then(|| sentence + ".")
}

fn flat(results: &Results) -> Option<String> {
    let all = flat_losses(results);
    let compared = results.workloads.iter().filter(|w| w.cells.len() > 1 && w.cell("flat").is_some());
    if all.is_empty() {
        return (compared.count() > 0)
            .then(|| "flat is within 1.25 times the best strategy on every workload.".into());
    }
    let losses: Vec<_> = (all.iter().take(3))
        .map(|loss| {
            let size =
                loss.ratio.map_or("unfinished, unlike".to_owned(), |ratio| format!("{ratio:.2} times"));
            let cause = loss.op.map(|op| format!(", mostly in {}", op.name())).unwrap_or_default();
            format!(
                "{} with globals in the {} ({size} {}{cause})",
                loss.workload.name, loss.workload.globals, loss.best
            )
        })
        .collect();
    let which = if all.len() > losses.len() {
        format!("in {} cases, the worst being", all.len())
    } else {
        "on".to_owned()
    };
    Some(format!("flat takes over 1.25 times as long as the best {which} {}.", losses.join("; ")))
}

fn space(results: &Results) -> impl Iterator<Item = String> {
    results.space.iter().filter_map(|program| {
        let last = program.sizes.len().checked_sub(1)?;
        // The textbook's linked and flat closures, if both were measured.
        let pair = ["list", "flat"];
        let has_pair = pair.iter().all(|name| program.peak_live_bytes.contains_key(*name));
        let compared =
            program.peak_live_bytes.iter().filter(|(name, _)| !has_pair || pair.contains(&name.as_str()));
        let peaks = compared.filter_map(|(name, bytes)| Some((*bytes.get(last)?, name)));
        let ((least, lean), (most, heavy)) = (peaks.clone().min()?, peaks.max()?);
        let gap = most as f64 / least.max(1) as f64;
        let (name, size) = (&program.name, program.sizes[last]);
        (gap >= 2.0).then(|| {
            format!("On {name} at size {size}, {heavy} keeps {gap:.1} times as many bytes alive as {lean}.")
        })
    })
}

impl Ranking<'_> {
    /// What was ranked, as a noun phrase.
    pub(crate) fn subject(&self) -> String {
        let noun = match self.group {
            Group::Overall => "workloads",
            Group::Stress => "stress shapes",
            Group::Lazy => "lazy workloads",
        };
        let what = match self.workloads[..] {
            [only] => only.name.clone(),
            _ => format!("{} {noun}", self.workloads.len()),
        };
        format!("{what} with globals in the {}", self.globals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::fixture::{measured, results};
    use crate::env::Growth;

    #[test]
    fn findings_follow_the_results() {
        let mut results = results(&[&[("hash", 30.0), ("list", 10.0)]]);
        assert_eq!(
            findings(&results),
            [
                "On w0 with globals in the table, list is fastest. The slowest, hash, takes 3.00 times as long."
            ]
        );
        results.representations[1].textbook.insert(Op::Lookup, Growth::Linear);
        assert!(findings(&results)[1].contains("it favours hash over list"));
    }

    #[test]
    fn noise_and_debug_builds_are_warned_of() {
        let mut results = results(&[&[("a", 10.0)]]);
        assert!(warnings(&results).is_empty());
        results.host.debug_build = true;
        results.workloads[0].cells[0].time = measured([10.0, 12.0, 14.0, 16.0, 18.0]);
        let warnings = warnings(&results);
        assert!(warnings[0].contains("debug build") && warnings[1].contains("noisy"), "{warnings:?}");
    }
}
