//! CSV: `results.csv`, which has the timings one a row, and the cost table.

use serde::Serialize;

use super::style::figure;
use super::text::Table;
use crate::analysis::{Meter, OperationCosts, OperationRow, cost_table};
use crate::error::{Error, Result};
use crate::results::{Cell, Cost, Op, Replay, Results, Samples, Time, WorkloadResults};
use crate::statistics::Estimate;
use crate::syntax::Globals;
use crate::text::clean;

/// The first columns, which every version has.
pub(super) const COLUMNS: [&str; 10] =
    ["kind", "workload", "globals", "strategy", "op", "n", "m", "ns", "ns_low", "ns_high"];

#[derive(Clone, Default, Serialize)]
struct Row {
    kind: String,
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

/// The cost table, with a column for each figure. The second of `all`, if there is one, is without the allocator.
pub(super) fn costs(results: &Results, all: &[OperationCosts]) -> Result<String> {
    let (OperationCosts { counted, rows, .. }, outside) = (&all[0], all.get(1));
    let classes = cost_table(results, Meter::of_classes(results));
    let unit = if counted.is_none() { "ns" } else { "instructions" };
    let of_op = |op: Op| [unit, "low", "high", "growth"].map(|part| format!("{}_{part}", op.name()));
    let last = ["allocations_per_add", "programs", "programs_low", "programs_high"].map(String::from);
    let header = ["strategy".into()].into_iter().chain(Op::ALL.into_iter().flat_map(of_op)).chain(last);
    let more = outside.iter().flat_map(|_| Op::ALL.map(Op::name).into_iter().chain(["programs"]));
    let header = header.chain(more.map(|name| format!("{name}_without_allocator")));
    let three = |figure: Option<Estimate>| {
        figure.map(|own| [own.value, own.low, own.high].map(number)).unwrap_or_default()
    };
    let row = |row: &OperationRow| {
        let of_op = |op: Op| {
            let mut own = classes.iter().filter(|cell| cell.representation == row.strategy.representation());
            let class = own.find(|cell| cell.sweep.op() == op).map(|cell| cell.fitted.clone());
            three(row.costs[op as usize]).into_iter().chain([class.unwrap_or_default()])
        };
        let programs = match row.is_bound {
            true => [String::new(), number(row.programs.value), String::new()],
            false => three(Some(row.programs)),
        };
        let more = outside.and_then(|outside| outside.row(row.strategy)).into_iter();
        let more = more.flat_map(|row| row.costs.into_iter().chain([Some(row.programs)]));
        let more = more.map(|figure| figure.map(|figure| number(figure.value)).unwrap_or_default());
        let cells = [inert(row.strategy)].into_iter().chain(Op::ALL.into_iter().flat_map(of_op));
        cells.chain([row.allocations.map(number).unwrap_or_default()]).chain(programs).chain(more).collect()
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
    let strings = strings.filter_map(|row| match &*row.kind {
        "program" => Some(Row { kind: "string-keys".into(), ..row }),
        "large-value-replay" => Some(Row { kind: "string-keys-large-value-replay".into(), ..row }),
        _ => None,
    });
    let others = results.workloads.iter().flat_map(|w| {
        w.other_times.iter().map(|other| Row {
            workload: inert(&w.name),
            globals: Some(w.globals),
            ..Row::new(&other.kind, &other.strategy).timed(&other.ns)
        })
    });
    growth.map(|row| Row { kind: "growth".into(), ..row }).chain(strings).chain(others)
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
            vec![Row { collector_ns: number(collector_ns.time()), ..program.timed(ns) }]
        }
        Time::OverBudget { ns } => vec![Row { ns_low: number(*ns), stopped: "time", ..program }],
        Time::OverMemory => vec![Row { stopped: "memory", ..program }],
    };
    rows.extend(
        cell.operations.iter().map(|(op, cost)| Row { op: op.name(), ..row("operation").costing(cost) }),
    );
    rows.extend(cell.large_values.iter().map(|Replay { ns, peak_live_bytes }| Row {
        bytes: peak_live_bytes.map(|bytes| bytes.to_string()).unwrap_or_default(),
        ..row("large-value-replay").timed(ns)
    }));
    rows
}

impl Row {
    fn new(kind: &str, strategy: &str) -> Self {
        Self { kind: inert(kind), strategy: inert(strategy), ..Self::default() }
    }

    fn timed(self, samples: &Samples) -> Self {
        let Estimate { value, low, high } = samples.estimate();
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
