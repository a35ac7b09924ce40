//! R7RS 6.14: the system interface, and the procedures that are left out.

use std::time::{SystemTime, UNIX_EPOCH};

use super::numbers::NO_COMPLEX;
use super::primitive::{MANY, Primitive, function};
use crate::runtime::fault::error;
use crate::runtime::{FaultKind, Outcome, Runtime, Value};
use crate::syntax::{COMPUTED_PATH, FEATURES};

const JIFFIES_PER_SECOND: usize = 1_000_000;

/// How far the simulated clock moves each time it is read.
const SIMULATED_TICK: u64 = 1000;

pub(super) static TABLE: &[Primitive] = &[
    function("emergency-exit", 0, 1, |_, a| {
        Err(Box::new(FaultKind::Exit(match a.first() {
            Some(&Value::FALSE) => 1,
            status => status.and_then(|status| status.as_fixnum()).unwrap_or(0) as u8,
        })))
    }),
    function("command-line", 0, 0, |rt, _| list_of(rt, rt.command_line.clone(), |rt, word| rt.string(&word))),
    function("features", 0, 0, |rt, _| list_of(rt, FEATURES, |rt, name| rt.symbols.intern(name).into())),
    function("get-environment-variable", 1, 1, |rt, a| {
        let name = rt.text(a[0])?;
        Ok(environment()
            .find(|(known, _)| *known == name)
            .map_or(Value::FALSE, |(_, value)| rt.string(&value)))
    }),
    function("get-environment-variables", 0, 0, |rt, _| {
        list_of(rt, environment(), |rt, (name, value)| {
            let (name, value) = (rt.string(&name), rt.string(&value));
            rt.heap.cons(name, value)
        })
    }),
    function("jiffies-per-second", 0, 0, |_, _| Ok(Value::count(JIFFIES_PER_SECOND))),
    function("current-jiffy", 0, 0, |rt, _| {
        Ok(Value::count(
            simulated_jiffies(rt).unwrap_or_else(|| rt.started.elapsed().as_micros() as u64) as usize
        ))
    }),
    function("current-second", 0, 0, |rt, _| {
        let real = || SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64();
        let seconds =
            simulated_jiffies(rt).map_or_else(real, |jiffies| jiffies as f64 / JIFFIES_PER_SECOND as f64);
        Ok(rt.heap.float(seconds))
    }),
    function("make-rectangular", 0, MANY, no_complex),
    function("make-polar", 0, MANY, no_complex),
    function("angle", 0, MANY, no_complex),
    function("eval", 0, MANY, no_eval),
    function("environment", 0, MANY, no_eval),
    function("interaction-environment", 0, MANY, no_eval),
    function("scheme-report-environment", 0, MANY, no_eval),
    function("null-environment", 0, MANY, no_eval),
    // The expander carries out every other `load`.
    function("load", 0, MANY, |_, _| Err(error(COMPUTED_PATH, &[]))),
];

fn no_complex(_: &mut Runtime, _: &[Value]) -> Outcome {
    Err(error(NO_COMPLEX, &[]))
}

fn no_eval(_: &mut Runtime, _: &[Value]) -> Outcome {
    Err(error("not supported: envbench leaves out `eval` and the REPL library", &[]))
}

fn list_of<T>(
    rt: &mut Runtime,
    items: impl IntoIterator<Item = T>,
    value: fn(&mut Runtime, T) -> Value,
) -> Outcome {
    let values: Vec<Value> = items.into_iter().map(|item| value(rt, item)).collect();
    Ok(rt.heap.list(&values))
}

fn environment() -> impl Iterator<Item = (String, String)> {
    std::env::vars_os().map(|(name, value)| (name.to_string_lossy().into(), value.to_string_lossy().into()))
}

/// A measured program that prints its own timings must still print the same under every strategy.
fn simulated_jiffies(rt: &mut Runtime) -> Option<u64> {
    rt.clock_readings += 1;
    rt.stdout.captured.then_some(rt.clock_readings * SIMULATED_TICK)
}
