//! `envbench list`

use std::io::{self, Write};

use clap::ValueEnum;

use crate::env::strategy::Strategy;
use crate::error::Result;
use crate::textbook::Machine;
use crate::workload::{self, Kind};

pub(super) fn run() -> Result<()> {
    let mut out = io::stdout().lock();
    let mut line = |kind: &str, name: &str, about: &str| writeln!(out, "{kind:<9} {name:<22} {about}");
    for strategy in Strategy::builtin() {
        let about = match strategy.name().is_variant() {
            true => &format!("{}, with closures that keep only their free variables", strategy.info.name),
            false => strategy.info.summary,
        };
        line("strategy", &strategy.to_string(), about)?;
    }
    for workload in workload::all() {
        let mark = match workload.kind {
            Kind::Classic | Kind::Program => "",
            Kind::Stress => "(stress shape) ",
            Kind::Lazy => "(call by need) ",
            Kind::Large => "(large heap) ",
        };
        line("workload", workload.name, &format!("{mark}{}", workload.summary))?;
    }
    for machine in Machine::value_variants().iter().filter_map(Machine::to_possible_value) {
        line(
            "machine",
            machine.get_name(),
            &machine.get_help().map(ToString::to_string).unwrap_or_default(),
        )?;
    }
    Ok(())
}
