//! `envbench plot`

use std::path::PathBuf;

use super::args::SelectionArgs;
use crate::error::{Error, Result};
use crate::output::{self, Output};
use crate::report::{Kind, Picture};
use crate::results::{PUBLISHED, Results};

/// In pixels.
const SIDES: std::ops::RangeInclusive<u32> = 200..=4096;

#[derive(clap::Args)]
pub(super) struct Args {
    /// ranking, operations, workloads, crossover, memory, allocator, ladder, space, growth, substitution, or a sweep such as copy, add-shared, lookup-hot or restrict-hot
    #[arg(value_parser = kind)]
    kind: Kind,
    /// A results.json, its folder, or `published` for the figures in the README
    #[arg(default_value = PUBLISHED)]
    results: PathBuf,
    /// The file to write, which ends in .svg or .png
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    #[command(flatten)]
    selection: SelectionArgs,
    /// Give ratios against this strategy, and not against the fastest
    #[arg(long, value_name = "STRATEGY")]
    against: Option<String>,
    /// In pixels
    #[arg(long, value_name = "WxH", default_value = "1600x900", value_parser = size)]
    size: (u32, u32),
}

fn kind(name: &str) -> Result<Kind> {
    let found = Kind::all().find(|(_, own)| *own == name).map(|(kind, _)| kind);
    found.ok_or_else(|| Error::unknown("figure", name, Kind::all().map(|(_, name)| name)))
}

fn size(text: &str) -> Result<(u32, u32)> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| SIDES.contains(side));
    text.split_once(['x', 'X', '×']).and_then(|(width, height)| side(width).zip(side(height))).ok_or_else(
        || {
            Error::usage(format!(
                "expected a width and a height from {} to {}, such as 1600x900",
                SIDES.start(),
                SIDES.end()
            ))
        },
    )
}

pub(super) fn run(args: Args) -> Result<()> {
    let (picture, format) = match args.out.extension().map(|ending| ending.to_ascii_lowercase()) {
        Some(ending) if ending == "svg" => (Picture::Svg, output::Kind::SVG),
        Some(ending) if ending == "png" => (Picture::Png, output::Kind::PNG),
        _ => {
            return Err(Error::usage(format!(
                "cannot tell the format of {}: end its name in .svg or .png",
                args.out.display()
            )));
        }
    };
    let results = Results::read(&args.results)?;
    let bytes = args.kind.draw(
        &results,
        &args.selection.of(&results),
        args.against.as_deref(),
        args.size,
        picture,
    )?;
    Output::open(&args.out, format, &[args.results])?.write(|out| out.write_all(&bytes))?;
    super::note(format_args!("wrote {}", args.out.display()));
    Ok(())
}
