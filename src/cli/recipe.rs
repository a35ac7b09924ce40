//! `envbench recipe`

use std::io::{self, Write};

use clap::ValueEnum;

use super::args::strategy;
use crate::env::parts::naming::{Hasher, Keys};
use crate::error::{Error, Result};
use crate::hosts::{Design, HOSTS, Host, Rule, RustTypes};

/// They have a recorder, and take the recipes in Rust.
const C_NAMES: [&str; 3] = ["c", "c++", "cpp"];

#[derive(clap::Args)]
pub(super) struct Args {
    /// A design: list, chained-vector, frames, flat, depth-in-node, chained-hash or resolved-hash. Or `recorder`, which
    /// writes a trace, or `wrapper`, which lets pick time your own class
    name: String,
    /// The language of your interpreter: rust, python, java, go or node, and for the recorder also c or c++
    #[arg(long, default_value = "rust")]
    host: String,
    /// For the wrapper: what your class is, chained-hash (the default) or resolved-hash
    #[arg(long, value_name = "STRATEGY")]
    current: Option<String>,
    /// For Rust: adds the type of name that the plan timed
    #[arg(long)]
    keys: Option<Keys>,
    /// For Rust: adds the hasher that the plan timed
    #[arg(long)]
    hasher: Option<Hasher>,
}

pub(super) fn run(args: Args) -> Result<()> {
    Ok(io::stdout().write_all(text(&args)?.as_bytes())?)
}

fn text(Args { name, host, current, keys, hasher }: &Args) -> Result<String> {
    if current.is_some() && name != "wrapper" {
        return Err(Error::usage("--current is only for `envbench recipe wrapper`"));
    } else if C_NAMES.contains(&host.as_str()) {
        let recorder =
            (name == "recorder").then(|| include_str!("../../examples/recorders/recorder.h").into());
        return recorder.ok_or_else(|| {
            Error::usage("C and C++ have only a recorder. Leave out --host for the recipe in Rust")
        });
    }
    let names = HOSTS.map(|host| host.name);
    let unknown = |_| Error::usage(format!("unknown host {host:?}: use one of {}", names.join(", ")));
    let host = Host::from_str(host, true).map_err(unknown)?;
    match (name.as_str(), Design::named(name)) {
        (_, design) if keys.is_some() || hasher.is_some() => {
            let unfit =
                || Error::usage("--keys and --hasher are for the Rust recipes that have names as they run");
            let design =
                design.filter(|design| host.is_native() && !design.needs_resolver()).ok_or_else(unfit)?;
            let (string_keys, siphash) = (*keys != Some(Keys::Interned), *hasher != Some(Hasher::Fast));
            Ok(host.recipe(design) + &RustTypes { string_keys, siphash, ..RustTypes::default() }.code())
        }
        (_, Some(design)) => Ok(host.recipe(design)),
        // Rust's ends with its tests, which the copy does not need.
        ("recorder", _) => Ok(host.recorder.split("\n#[cfg(test)]").take(1).collect()),
        ("wrapper", _) => {
            let current = current.as_deref().unwrap_or("chained-hash");
            let design = Design::named(current)
                .ok_or_else(|| Error::unknown("design", current, Design::ALL.map(Design::name)))?;
            Ok(host.wrapper(Rule::of(&design.name().into()))?.1.into())
        }
        _ => {
            let known = Design::ALL.map(Design::name).into_iter().chain(["recorder", "wrapper"]);
            let nearest =
                Design::nearest(&strategy(name).map_err(|_| Error::unknown("recipe", name, known))?.name());
            let (design, command) = (nearest.name(), host.recipe_command(nearest, RustTypes::default()));
            Err(Error::usage(format!("{name} has no recipe. The nearest is {design}: {command}")))
        }
    }
}
