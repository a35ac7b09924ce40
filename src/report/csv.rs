//! CSV: `results.csv`, which has the timings one a row, and the cost table.

use serde::Serialize;

use super::style::figure;
use super::text::Table;
use crate::analysis::{Estimate, Meter, OperationCosts, OperationRow, cell_time};
use crate::error::{Error, Result};
use crate::results::{Cell, Cost, Op, Replay, Results, Samples, Time, WorkloadResults};
use crate::syntax::Globals;
use crate::text::clean;

/// The first columns, which every version has.
pub(super) const COLUMNS: [&str; 10] =
    ["kind", "workload", "globals", "strategy", "op", "n", "m", "ns", "ns_low", "ns_high"];

#[derive(Clone, Default, Serialize)]
struct Row {
    kind: &'static str,
    workload: String,
    globals: Option<Globals>,
    strategy: String,
    op: &'static str,
    n: Option<u32>,
    m: Option<u32>,
    ns: String,
    ns_low: String,
    ns_high: String,
    sweep: &'static str,
    allocations: String,
    bytes: String,
    collector_ns: String,
    stopped: &'static str,
}

pub(super) fn table(results: &Results) -> Result<String> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
    let header = COLUMNS.iter().chain(&["sweep", "allocations", "bytes", "collector_ns", "stopped"]);
    writer.write_record(header).map_err(failed)?;
    rows(results).try_for_each(|row| writer.serialize(row)).map_err(failed)?;
    String::from_utf8(writer.into_inner().map_err(failed)?).map_err(failed)
}

/// A table as it is shown.
pub(super) fn plain(table: &Table) -> Result<String> {
    let row = |cells: &Vec<String>| cells.iter().map(|cell| inert(cell.trim())).collect();
    records([table.header()].into_iter().chain(table.rows.iter().map(row)))
}

/// The cost table, with a column for each figure.
pub(super) fn costs(OperationCosts { meter, rows, .. }: &OperationCosts) -> Result<String> {
    let unit = if *meter == Meter::Time { "ns" } else { "instructions" };
    let of_op = |op: Op| [unit, "low", "high", "growth"].map(|part| format!("{}_{part}", op.name()));
    let last = ["allocations_per_add", "programs", "programs_low", "programs_high"].map(String::from);
    let header = ["strategy".into()].into_iter().chain(Op::ALL.into_iter().flat_map(of_op)).chain(last);
    let three = |figure: Option<Estimate>| {
        figure.map(|own| [own.value, own.low, own.high].map(number)).unwrap_or_default()
    };
    let row = |row: &OperationRow| {
        let of_op = |op: Op| {
            let class = row.classes[op as usize].as_ref().map(|cell| cell.fitted.clone());
            three(row.costs[op as usize]).into_iter().chain([class.unwrap_or_default()])
        };
        let programs = match row.programs.value {
            least if row.is_bound => [String::new(), number(least), String::new()],
            1.0 => three(Some(Estimate::exact(1.0))),
            _ => three(Some(row.programs)),
        };
        let cells = [inert(row.strategy)].into_iter().chain(Op::ALL.into_iter().flat_map(of_op));
        cells.chain([row.allocations.map(number).unwrap_or_default()]).chain(programs).collect()
    };
    records([header.collect()].into_iter().chain(rows.iter().map(row)))
}

fn failed(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("cannot write the CSV: {cause}"))
}

fn records(mut rows: impl Iterator<Item = Vec<String>>) -> Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.try_for_each(|row| writer.write_record(row)).map_err(failed)?;
    String::from_utf8(writer.into_inner().map_err(failed)?).map_err(failed)
}

fn rows(results: &Results) -> impl Iterator<Item = Row> {
    let scaling = results.scaling.iter().flat_map(|curve| {
        curve.points.iter().map(|point| {
            let row = Row::new("scaling", &curve.representation).costing(&point.cost);
            Row {
                op: curve.sweep.op().name(),
                sweep: curve.sweep.name(),
                n: Some(point.n),
                m: point.m,
                ..row
            }
        })
    });
    let cells =
        results.workloads.iter().flat_map(|w| w.cells.iter().flat_map(move |cell| cell_rows(w, cell)));
    let substitution = results.substitution.iter().flat_map(|point| {
        [("ck", &point.ck_ns), ("cek", &point.cek_ns)].map(|(machine, ns)| Row {
            n: Some(point.body_size),
            ..Row::new("substitution", machine).timed(ns)
        })
    });
    let crossover = results.crossover.iter().flat_map(|study| {
        let points =
            study.ns.iter().flat_map(|(name, ns)| study.sizes.iter().zip(ns).map(move |point| (name, point)));
        points.map(|(name, (n, ns))| Row {
            workload: study.shape.name().into(),
            n: Some(*n),
            ..Row::new("crossover", name).timed(ns)
        })
    });
    scaling.chain(cells).chain(substitution).chain(crossover).chain(apart(results))
}

/// Each has a kind of its own, so that no reader takes it for a cell of the ranking.
fn apart(results: &Results) -> impl Iterator<Item = Row> {
    let growth = results.growth.iter().flat_map(|w| w.cells.iter().flat_map(move |cell| cell_rows(w, cell)));
    let strings =
        results.workloads.iter().flat_map(|w| w.string_keys.iter().flat_map(move |cell| cell_rows(w, cell)));
    let strings = strings.filter_map(|row| match row.kind {
        "program" => Some(Row { kind: "string-keys", ..row }),
        "large-value-replay" => Some(Row { kind: "string-keys-large-value-replay", ..row }),
        _ => None,
    });
    let control =
        results.workloads.iter().flat_map(|w| w.control.iter().map(move |twins| (w, twins))).flat_map(
            |(w, twins)| {
                [("control-original", &twins.original), ("control-twin", &twins.twin)].map(|(kind, ns)| Row {
                    workload: inert(&w.name),
                    globals: Some(w.globals),
                    ..Row::new(kind, &twins.strategy).timed(ns)
                })
            },
        );
    growth.map(|row| Row { kind: "growth", ..row }).chain(strings).chain(control)
}

fn cell_rows(workload: &WorkloadResults, cell: &Cell) -> Vec<Row> {
    let row = |kind| Row {
        workload: inert(&workload.name),
        globals: Some(workload.globals),
        ..Row::new(kind, &cell.strategy)
    };
    let program = Row {
        allocations: cell.stats.map(|stats| stats.env_allocations.to_string()).unwrap_or_default(),
        bytes: cell.stats.map(|stats| stats.peak_live_bytes.to_string()).unwrap_or_default(),
        ..row("program")
    };
    let mut rows = match &cell.time {
        Time::Measured { ns, collector_ns } => {
            vec![Row {
                collector_ns: number(Estimate::of(collector_ns).value),
                ..program.estimated(cell_time(workload, ns))
            }]
        }
        Time::OverBudget { ns } => vec![Row { ns_low: number(*ns), stopped: "time", ..program }],
        Time::OverMemory => vec![Row { stopped: "memory", ..program }],
    };
    rows.extend(
        cell.operations.iter().map(|(op, cost)| Row { op: op.name(), ..row("operation").costing(cost) }),
    );
    rows.extend(cell.replay.iter().map(|ns| row("replay").timed(ns)));
    rows.extend(cell.large_values.iter().map(|Replay { ns, peak_live_bytes }| Row {
        bytes: peak_live_bytes.map(|bytes| bytes.to_string()).unwrap_or_default(),
        ..row("large-value-replay").timed(ns)
    }));
    rows
}

impl Row {
    fn new(kind: &'static str, strategy: &str) -> Self {
        Self { kind, strategy: inert(strategy), ..Self::default() }
    }

    fn timed(self, samples: &Samples) -> Self {
        self.estimated(Estimate::of(samples))
    }

    fn estimated(self, Estimate { value, low, high }: Estimate) -> Self {
        Self { ns: number(value), ns_low: number(low), ns_high: number(high), ..self }
    }

    fn costing(self, cost: &Cost) -> Self {
        Self { allocations: number(cost.allocations), bytes: number(cost.bytes), ..self.timed(&cost.ns) }
    }
}

fn number(value: f64) -> String {
    let text = figure(value);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// Keeps a spreadsheet from reading a name as a formula, also where it splits fields at semicolons.
fn inert(name: &str) -> String {
    let is_formula = |part: &str| {
        part.trim_start_matches(|c: char| c == '"' || c.is_whitespace()).starts_with(['=', '+', '-', '@'])
    };
    let quote = |part| format!("{}{part}", if is_formula(part) { "'" } else { "" });
    clean(name).split(';').map(quote).collect::<Vec<_>>().join(";")
}
