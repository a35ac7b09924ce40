//! `envbench step`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::args::{self, ProgramArgs};
use super::note;
use crate::env::erased::Kind;
use crate::env::parts::key::Keyed;
use crate::env::registry;
use crate::env::strategy::{Capture, Strategy};
use crate::error::{Error, Result};
use crate::output::{self, Output};
use crate::report::steps;
use crate::syntax::core::Program;
use crate::syntax::{self, Globals};
use crate::textbook::{self, End, Film, LONGEST_FILM, Machine, Mistake, Stored, Transcript};

/// The characters in a line, where there is no terminal to ask.
const DEFAULT_WIDTH: usize = 120;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    program: ProgramArgs,
    /// The machine [default: the first of cek, cesk and cesk-star that can run the program]
    #[arg(long)]
    machine: Option<Machine>,
    /// The strategy, or several to see side by side. Under `flat` or one with `+restrict`, closures keep only their free
    /// variables
    #[arg(long, value_name = "STRATEGY,…", default_value = "list", value_delimiter = ',', value_parser = args::strategy)]
    env: Vec<Strategy>,
    /// Also run a cek machine with this mistake, and show where it goes wrong
    #[arg(long)]
    mistake: Option<Mistake>,
    /// Write a page that steps through the run, with memory as boxes and arrows
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the boxes and arrows of one state as a figure
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The state for --svg, after this many transitions [default: the last]
    #[arg(long, value_name = "STEP", requires = "svg")]
    at: Option<u64>,
    /// Print each state whole, and do not cut it to the width of the terminal
    #[arg(long)]
    whole: bool,
    /// Where top-level definitions live
    #[arg(long, default_value = "table")]
    globals: Globals,
    /// Stop after this many transitions
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_steps: u64,
}

pub(super) fn run(args: Args) -> Result<()> {
    let sources = args.program.sources()?;
    let (machine, program) = match args.machine.or(args.mistake.map(|_| Machine::Cek)) {
        Some(machine) => {
            args::check_mistake(args.mistake, machine)?;
            (machine, textbook::load(machine, &sources)?)
        }
        None => textbook::load_on_simplest(&sources)?,
    };
    if args.machine.is_none() && machine != Machine::Cek {
        let need = if machine == Machine::Cesk { "a store" } else { "call/cc" };
        note(format_args!("note: the program needs {need}, so it runs on the {machine} machine"));
    }
    let has_ended = if args.html.is_some() || args.svg.is_some() {
        draw(&args, machine, &program)
    } else {
        print(&args, machine, &program)
    }?;
    if !has_ended {
        note(format_args!("note: stopped after {} steps (raise that with --max-steps)", args.max_steps));
    }
    Ok(())
}

fn terminal_width() -> usize {
    let stated = std::env::var("COLUMNS").ok().and_then(|columns| columns.parse().ok());
    let measured = || console::Term::stdout().size_checked().map(|(_, columns)| usize::from(columns));
    stated.or_else(measured).unwrap_or(DEFAULT_WIDTH).max(40)
}

/// Tells whether every run ended.
fn print(args: &Args, machine: Machine, program: &Program) -> Result<bool> {
    let (out, width, max_steps) =
        (&mut io::stdout().lock(), (!args.whole).then(terminal_width), args.max_steps);
    if let Some(mistake) = args.mistake {
        let program = &syntax::resolve(program, Capture::Linked, args.globals);
        return Transcript { program, max_steps, width, out }.beside(mistake);
    }
    let mut has_ended = true;
    for (place, strategy) in args.env.iter().enumerate() {
        if args.env.len() > 1 {
            writeln!(out, "{}{strategy}:", if place > 0 { "\n" } else { "" })?;
        }
        let program = &syntax::resolve(program, strategy.capture, args.globals);
        has_ended &= Transcript { program, max_steps, width, out }.of(machine)?;
    }
    Ok(has_ended)
}

/// Tells whether the run ended, or got as far as was asked.
fn draw(args: &Args, machine: Machine, program: &Program) -> Result<bool> {
    if matches!(machine, Machine::Ck | Machine::Abstract) {
        let message = "has no environments to draw: use cek, cesk, lazy-cesk or cesk-star, or leave out --html and --svg";
        return Err(Error::usage(format!("the {machine} machine {message}")));
    }
    let max_steps = match args.at {
        Some(at) if args.html.is_none() => at,
        at => args.max_steps.max(at.unwrap_or_default()),
    };
    if max_steps > LONGEST_FILM {
        return Err(Error::usage(format!(
            "pictures are drawn for at most {LONGEST_FILM} steps, not {max_steps}"
        )));
    }
    let inputs: Vec<_> = program.context.sources.paths().map(Path::to_owned).collect();
    let open = |path: &Option<PathBuf>, kind| {
        path.as_deref().map(|path| Output::open(path, kind, &inputs)).transpose()
    };
    let (html, svg) = (open(&args.html, output::Kind::HTML)?, open(&args.svg, output::Kind::SVG)?);
    if let (Some(html), Some(svg)) = (&html, &svg) {
        html.check_apart(svg)?;
    }

    let resolved = |capture| syntax::resolve(program, capture, args.globals);
    // A figure that was asked for by its step is not one of a run that met its limit.
    let is_one_state = args.html.is_none() && args.at.is_some();
    let mut film = Film::new(machine, &resolved(args.env[0].capture), max_steps + u64::from(is_one_state))?;
    let kinds = registry::visit_all(Kinds);
    for strategy in &args.env {
        let (_, kind) =
            kinds.iter().find(|(name, _)| *name == strategy.info.name).expect("it is from the registry");
        film.shoot(&resolved(strategy.capture), *strategy, kind.clone())?;
    }
    if let Some(mistake) = args.mistake {
        film.add_mistake(&resolved(Capture::Linked), mistake)?;
    }
    let last = film.moments.len() - 1;
    let at = args.at.map_or(last, |at| at as usize);
    if at > last {
        return Err(Error::usage(format!("there is no step {at}: this run has steps 0 to {last}")));
    }
    let documents =
        [html.map(|file| (file, steps::page(&film))), svg.map(|file| (file, steps::figure(&film, at)))];
    for ((file, text), path) in documents.into_iter().flatten().zip(args.html.iter().chain(&args.svg)) {
        file.write(|out| out.write_all(text.as_bytes()))?;
        note(format_args!("wrote {}", path.display()));
    }
    // A program that goes wrong is worth watching too, so its pictures are written first.
    match film.end {
        Some(End::Stuck { error, .. }) if args.mistake.is_none() && args.at.is_none() => Err(error),
        end => Ok(end.is_some() || is_one_state),
    }
}

/// The name of a representation, and how to make its environments.
struct Kinds;

impl registry::Visitor for Kinds {
    type Output = (&'static str, Kind<Stored>);

    fn visit<R: Keyed>(&mut self) -> Self::Output {
        (R::INFO.name, Kind::of::<R::Env<Stored>>())
    }
}
