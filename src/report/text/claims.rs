//! What `envbench reproduce` prints.

use std::io::{self, Write};

use serde_json::json;

use super::table::Column::{Figure, Name, Text};
use super::table::{HEADING, SCREEN, Table, rough, wrapped};
use crate::analysis::{Claim, Findings, Judged, SLACK, TOLERANCE, Verdict, doubts};
use crate::env::strategy::CLASSIC;
use crate::report::words::{counted, with_interval};
use crate::results::Op;
use crate::statistics::Estimate;

impl Verdict {
    fn word(self) -> &'static str {
        match self {
            Self::Held => "held",
            Self::Undecided => "undecided",
            Self::Failed => "FAILED",
        }
    }
}

impl Claim<'_> {
    fn words(&self) -> String {
        match self {
            Self::Counts { strategy, .. } => format!("{strategy} does the same operations and allocations"),
            Self::Class { representation, op, claimed, .. } => {
                format!("the {} of {representation} is O({claimed})", op.name())
            }
            Self::Ratio { strategy, base, claimed, .. } => {
                format!("{strategy} takes {claimed:.2} times as long as {base}")
            }
            Self::Order { faster, slower, .. } => format!("{slower} is slower than {faster}"),
            Self::Advice { situation, choice, .. } => {
                format!("{}: use {choice}", situation.title().to_lowercase())
            }
        }
    }

    /// The stored ratio and the new one, if it is about a ratio.
    fn ratios(&self) -> Option<(f64, Estimate)> {
        match *self {
            Self::Ratio { claimed, found, .. }
            | Self::Order { claimed, found, .. }
            | Self::Advice { claimed, found, .. } => Some((claimed, found)),
            Self::Counts { .. } | Self::Class { .. } => None,
        }
    }
}

pub(crate) fn claims_json(all: &[Judged], skipped: &[String], rerun: &Findings) -> serde_json::Value {
    let object = |Judged { claim, verdict }: &Judged| {
        let (kind, stored, found) = match claim {
            Claim::Counts { differs, .. } => ("counts", json!(null), json!({ "differs_on": differs })),
            Claim::Class { claimed, found, .. } => ("class", json!(claimed), json!(found)),
            Claim::Ratio { claimed, found, .. } => ("ratio", json!(claimed), json!(found)),
            Claim::Order { claimed, found, .. } => ("order", json!(claimed), json!(found)),
            Claim::Advice { claimed, found, .. } => ("advice", json!(claimed), json!(found)),
        };
        json!({ "claim": claim.words(), "verdict": verdict, "kind": kind, "stored": stored, "found": found })
    };
    let warnings = Vec::from_iter(doubts(rerun.results).iter().map(ToString::to_string));
    json!({ "claims": Vec::from_iter(all.iter().map(object)), "skipped": skipped, "warnings": warnings })
}

/// With ANSI styles. `stored` is what to call the results that made the claims.
pub(crate) fn write_claims(
    out: &mut dyn Write,
    all: &[Judged],
    skipped: &[String],
    stored: &'static str,
    findings: [&Findings; 2],
) -> io::Result<()> {
    let ratios = all.iter().filter_map(|Judged { claim, verdict }| {
        let (claimed, found) = claim.ratios()?;
        Some(vec![claim.words(), format!("{claimed:.2}"), with_interval(found), verdict.word().into()])
    });
    let header = [Name("claim"), Figure("expected"), Figure("here"), Text("verdict")];
    let ratios =
        Table::new("Whole programs (advice is set against the best other strategy)", &header, ratios);
    let tables = [nanoseconds(stored, findings), exact(all), ratios];
    let tolerances = format!(
        "Counts must be equal. A ratio may be {TOLERANCE} times more or less, on another processor. An order or advice \
         fails if it is reversed by {:.0}%, and a class if its curve also rises {TOLERANCE} times more or less. An interval \
         that spans such a limit is undecided.",
        100.0 * (SLACK - 1.0)
    );
    let allocator = match findings.map(|findings| &findings.results.allocation) {
        [there, here] if !there.0.is_empty() && !here.0.is_empty() => Some(format!(
            "An allocation takes {} ns here ({stored}: {}). The expected ratios allow for that.",
            rough(here.time()),
            rough(there.time())
        )),
        _ => None,
    };
    let skipped =
        (!skipped.is_empty()).then(|| format!("Skipped, and so not checked: {}.", skipped.join(", ")));
    let notes = allocator.into_iter().chain([tolerances]).chain(skipped).flat_map(|note| wrapped("", &note));
    let count = |verdict| all.iter().filter(|judged| judged.verdict == verdict).count();
    let total = format!(
        "{HEADING}Of {}, {} held, {} failed, and {} could not be decided.{HEADING:#}",
        counted(all.len(), "claim"),
        count(Verdict::Held),
        count(Verdict::Failed),
        count(Verdict::Undecided)
    );
    let warnings =
        doubts(findings[1].results).into_iter().flat_map(|doubt| wrapped("warning: ", &doubt.to_string()));
    let lines = tables.iter().flat_map(|table| table.styled(SCREEN)).chain(notes).chain(warnings);
    lines.chain([total]).try_for_each(|line| writeln!(out, "{line}"))
}

fn nanoseconds(stored: &str, findings: [&Findings; 2]) -> Table {
    let [Some(before), Some(after)] = findings.map(Findings::costs) else { return Table::default() };
    let row = |name: &str| {
        let rows = [after.row(name)?, before.row(name)?];
        let cell = |op: Op| {
            let [here, there] =
                rows.map(|row| row.costs[op as usize].map_or("-".into(), |ns| rough(ns.value)));
            format!("{here:>3} ({there})")
        };
        Some([name.into()].into_iter().chain(Op::ALL.map(cell)).collect())
    };
    let header = [Name("design")].into_iter().chain(Op::ALL.map(|op| Text(op.name())));
    let title = format!(
        "The ns of one operation here (and {stored}). They depend on the processor, and are not judged"
    );
    Table::new(title, &Vec::from_iter(header), CLASSIC.into_iter().filter_map(row))
}

/// A row for each representation, with its classes and its counts.
fn exact(all: &[Judged]) -> Table {
    let cell = |name: &str, column: Option<Op>| {
        all.iter().find_map(|Judged { claim, verdict }| match claim {
            Claim::Class { representation, op, claimed, found }
                if *representation == name && Some(*op) == column =>
            {
                let here = if *verdict == Verdict::Held { String::new() } else { format!(" ({found} here)") };
                Some(format!("{claimed}: {}{here}", verdict.word()))
            }
            Claim::Counts { strategy, differs } if *strategy == name && column.is_none() => Some(format!(
                "{}{}",
                verdict.word(),
                differs.as_ref().map(|name| format!(" on {name}")).unwrap_or_default()
            )),
            _ => None,
        })
    };
    let columns = || Op::ALL.map(Some).into_iter().chain([None]);
    let names = Vec::from_iter(
        CLASSIC.into_iter().filter(|name| columns().any(|column| cell(name, column).is_some())),
    );
    let title = "Growth with n bindings, and the exact counts of operations and allocations";
    let mut table = Table::new(title, &[Name("design")], names.iter().map(|name| vec![name.to_string()]));
    for column in columns() {
        table.push(Text(column.map_or("counts", Op::name)), names.iter().map(|name| cell(name, column)));
    }
    table
}
