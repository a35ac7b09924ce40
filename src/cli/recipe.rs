//! `envbench recipe`

use std::io::{self, Write};

use super::args::strategy;
use crate::error::{Error, Result};
use crate::hosts::{Design, Host};

#[derive(clap::Args)]
pub(super) struct Args {
    /// list, chained-vector, frames or flat; or, to measure against, chained-hash or resolved-hash
    strategy: String,
    /// The language of your interpreter
    #[arg(long, default_value = "rust")]
    host: Host,
}

pub(super) fn run(Args { strategy: name, host }: Args) -> Result<()> {
    let Some(design) = Design::named(&name) else {
        let strategy =
            strategy(&name).map_err(|_| Error::unknown("recipe", &name, Design::ALL.map(Design::name)))?;
        let nearest = Design::nearest(&strategy.name());
        return Err(Error::usage(format!(
            "{name} has no recipe. The nearest is {}: {}",
            nearest.name(),
            host.recipe_command(nearest)
        )));
    };
    Ok(io::stdout().write_all(host.recipe(design).as_bytes())?)
}
