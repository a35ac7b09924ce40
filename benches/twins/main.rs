//! The same code must tie with itself: `cargo bench --bench twins`
//!
//! It fails if a twin's time is more than 3% from the built-in one's, as a geometric mean over the workloads. A twin
//! is the source of a built-in representation, compiled again in another crate. Single workloads still differ by up to
//! about 10%, from noise and layout.

mod env;

use std::error::Error;
use std::process::ExitCode;

use envbench::Representation;
use envbench::env::Info;
use envbench::suite::Suite;
use serde_json::Value;

const NAMES: [&str; 4] = ["flat", "frames", "list", "mut-hash"];
const TOLERANCE: f64 = 0.03;

macro_rules! twin {
    ($twin:ident, $name:literal, $copy:ty) => {
        struct $twin;

        impl Representation for $twin {
            type Env<V: Clone + 'static> = <$copy as Representation>::Env<V>;

            const INFO: Info = {
                let mut info = <$copy>::INFO;
                info.name = $name;
                info
            };
        }
    };
}

twin!(Flat, "outside-flat", env::representations::flat::Flat);
twin!(Frames, "outside-frames", env::representations::frames::Frames);
twin!(List, "outside-list", env::representations::list::List);
twin!(MutHash, "outside-mut-hash", env::representations::mut_hash::MutHash);

fn samples(workload: &Value, strategy: &str) -> Option<Vec<f64>> {
    let cell = workload["cells"].as_array()?.iter().find(|cell| cell["strategy"] == strategy)?;
    cell["time"]["measured"]["ns"].as_array()?.iter().map(Value::as_f64).collect()
}

/// The twin's time over the built-in one's, as the median of the rounds.
fn ratio(workload: &Value, name: &str) -> Option<f64> {
    let (twin, builtin) = (samples(workload, &format!("outside-{name}"))?, samples(workload, name)?);
    let mut ratios: Vec<f64> = twin.iter().zip(builtin).map(|(twin, builtin)| twin / builtin).collect();
    ratios.sort_by(f64::total_cmp);
    ratios.get(ratios.len() / 2).copied()
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let out = std::env::current_exe()?.with_file_name("twins-report");
    let suite = Suite::quick().with::<Flat>().with::<Frames>().with::<List>().with::<MutHash>();
    let strategies = NAMES.into_iter().flat_map(|name| [name.to_owned(), format!("outside-{name}")]);
    suite.strategies(strategies).out(&out).run()?;

    let results: Value = serde_json::from_slice(&std::fs::read(out.join("results.json"))?)?;
    let workloads = results["workloads"].as_array().ok_or("the results have no workloads")?;
    let mut all_tie = true;
    for name in NAMES {
        let ratios: Vec<f64> = workloads.iter().filter_map(|workload| ratio(workload, name)).collect();
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!("{name:9} outside ÷ built in: {mean:.3}, of {ratios:.2?}");
        all_tie &= (mean - 1.0).abs() <= TOLERANCE;
    }
    Ok(if all_tie { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
