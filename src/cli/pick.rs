//! `envbench pick`

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::args::{LimitArgs, MachineArgs, strategy};
use crate::env::parts::naming::{Hasher, Keys};
use crate::error::{Error, Result};
use crate::hosts::{Design, Host, Source};
use crate::measure::plan::Evaluation;
use crate::measure::plans::{self, Program};
use crate::output::{self, Output};
use crate::pick::{self, Advice, Goal, Held, Own, Question};
use crate::syntax::Globals;
use crate::trace::Input;
use crate::workload::Kind;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Scheme files, run in order as one program, or one trace (gzip, or - for standard input)
    /// [default: the bundled workloads]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What to rank by
    #[arg(long, value_name = "GOAL", default_value = "time")]
    optimize: Goal,
    /// The language of your interpreter: a trace is replayed on its runtime [default: rust]
    #[arg(long)]
    host: Option<Host>,
    /// The python, java, go or node to replay on [default: the one on the PATH]
    #[arg(long, value_name = "PATH")]
    runtime: Option<PathBuf>,
    /// The strategy that your interpreter has now, so that the advice is a saving and keeps the meaning
    /// of your programs: chained-hash for a chain of tables, resolved-hash if it also has a resolver, as Lox does. With --host it can also be a file
    /// that gives your own environment the operations of `envbench recipe chained-hash`
    #[arg(long, value_name = "STRATEGY|FILE")]
    current: Option<String>,
    /// How long the traced run takes untraced, such as 58ms or 1.5s, so that the saving is a share of it
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    run_time: Option<Duration>,
    /// Rule out a resolver, as dynamic scope, eval and run-time macros do
    #[arg(long)]
    by_name: bool,
    /// Rule out what needs the free variables of closures, as with eval, late definitions or run-time macros
    #[arg(long)]
    no_restrict: bool,
    /// What a trace's environments hold [default: --value-bytes 40]
    #[arg(long)]
    values: Option<Words>,
    /// A trace's values are reference-counted enums of about N bytes, and a closure is one of them
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    value_bytes: Option<u16>,
    /// How a trace's names are held [default: interned, but string if nothing is described]
    #[arg(long)]
    keys: Option<Keys>,
    /// How a trace's names are hashed [default: fast, but sip if nothing is described]
    #[arg(long)]
    hasher: Option<Hasher>,
    /// Where a program's top-level definitions, or a trace's outermost scope, live [default: table]
    #[arg(long)]
    globals: Option<Globals>,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// How long to measure for at most [default: 30s, and 60s where recipes are timed]
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    budget: Option<Duration>,
    /// Print the advice as JSON
    #[arg(long)]
    json: bool,
    /// Also write the JSON to this file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Show the whole ranking, what would change it, and how the replay was made
    #[arg(long)]
    verbose: bool,
    /// Arguments for the program, after `--`
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Words {
    /// Words that are simply copied, as under a tracing collector
    Word,
    /// Reference-counted pointers
    Rc,
}

pub(super) fn run(args: Args) -> Result<()> {
    if args.files.is_empty() && !args.arguments.is_empty() {
        return Err(Error::usage("what follows `--` is for your own program: name its file before the `--`"));
    }
    // Checked first, since opening standard input a second time would wait for ever.
    if args.files.iter().filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Error::usage("standard input (-) can be read only once"));
    }
    if args.runtime.is_some() && args.foreign_host().is_none() {
        return Err(Error::usage("--runtime needs its language too: add --host python, java, go or node"));
    }
    let read: Vec<_> = args.files.iter().cloned().chain(args.current.iter().map(PathBuf::from)).collect();
    let saved = args.save.as_ref().map(|path| Output::open(path, output::Kind::ADVICE, &read)).transpose()?;
    let mut inputs = args.files.iter().map(|path| Input::open(path)).collect::<Result<Vec<_>>>()?;
    let advice = match inputs.iter().position(|input| input.is_trace) {
        Some(position) => args.on_trace(inputs.swap_remove(position))?,
        None => args.on_programs(inputs)?,
    };
    // The file comes first, since a reader such as `head` may close standard output early.
    let saving = saved.map_or(Ok(()), |file| file.write(|out| writeln!(out, "{}", advice.json())));
    let mut out = io::stdout().lock();
    let printing = if args.json { writeln!(out, "{}", advice.json()) } else { write!(out, "{advice}") };
    saving.and(printing.map_err(Error::from))
}

fn first_given<const N: usize>(options: [(&'static str, bool); N]) -> Option<&'static str> {
    options.into_iter().find(|(_, given)| *given).map(|(option, _)| option)
}

impl Args {
    fn question(&self) -> Result<Question> {
        let values = match (self.values, self.value_bytes) {
            (Some(Words::Word), Some(_)) => {
                return Err(Error::usage(
                    "--value-bytes means reference-counted values, so leave out --values word",
                ));
            }
            (_, Some(bytes)) => Some(Held::Enum(bytes.into())),
            (words, None) => words.map(|words| if words == Words::Rc { Held::Rc } else { Held::Word }),
        };
        Ok(Question {
            goal: self.optimize,
            by_name: self.by_name,
            no_restrict: self.no_restrict,
            current: self.current.clone(),
            run_time: self.run_time,
            budget: self.budget,
            limits: self.limits.limits(),
            globals: self.globals,
            host: self.host,
            runtime: self.runtime.clone(),
            values,
            keys: self.keys,
            hasher: self.hasher,
            verbose: self.verbose,
        })
    }

    fn foreign_host(&self) -> Option<Host> {
        self.host.filter(|host| !host.is_native())
    }

    /// One that describes how a Rust interpreter holds its values and names.
    fn rust_option(&self) -> Option<&'static str> {
        first_given([
            ("--values", self.values.is_some()),
            ("--value-bytes", self.value_bytes.is_some()),
            ("--keys", self.keys.is_some()),
            ("--hasher", self.hasher.is_some()),
        ])
    }

    fn on_programs(&self, inputs: Vec<Input>) -> Result<Advice> {
        if let Some(option) =
            first_given([("--run-time", self.run_time.is_some()), ("--host", self.foreign_host().is_some())])
                .or(self.rust_option())
        {
            return Err(Error::usage(format!(
                "{option} applies only to a trace: programs are timed whole, with word-sized values and interned \
                 names. `envbench record` makes a trace of one"
            )));
        }
        if self.current.as_deref() == Some(Design::ResolvedHash.name()) {
            return Err(Error::usage(
                "--current resolved-hash applies only to a trace. `envbench record` makes one of a program",
            ));
        }
        let sources = inputs.into_iter().map(Input::into_source).collect::<Result<Vec<_>>>()?;
        let programs = match self.machine.evaluation() {
            evaluation if !sources.is_empty() => vec![Program::Own { sources, evaluation, input: None }],
            Evaluation::ByNeed => plans::bundled(|workload| workload.kind == Kind::Lazy),
            Evaluation::ByValue => Vec::new(),
        };
        pick::on_programs(programs, self.arguments.clone(), &self.question()?)
    }

    fn on_trace(&self, input: Input) -> Result<Advice> {
        let name = input.path.display();
        if self.files.len() > 1 {
            return Err(Error::usage(format!("{name} is a trace, and a trace must be the only file")));
        } else if let Some(option) = first_given([
            ("--lazy", self.machine.evaluation() == Evaluation::ByNeed),
            ("--max-steps", self.limits.limits().max_steps.is_some()),
            ("an argument after `--`", !self.arguments.is_empty()),
        ]) {
            return Err(Error::usage(format!(
                "{option} applies only to a Scheme program, and {name} is a trace"
            )));
        } else if self.run_time.is_some() && self.current.is_none() {
            return Err(Error::usage(
                "--run-time puts a saving in proportion, so give --current STRATEGY too",
            ));
        }
        if let Some(Host { name, .. }) = self.foreign_host() {
            if let Some(option) = self.rust_option() {
                return Err(Error::usage(format!(
                    "{option} describes an interpreter in Rust. With --host {name}, values and hashing are that \
                     runtime's own, so leave it out"
                )));
            } else if self.optimize == Goal::Memory {
                return Err(Error::usage(format!(
                    "--optimize memory ranks by live bytes, which only the replay in Rust can count: leave out \
                     --host {name}"
                )));
            }
        }
        pick::on_trace(input, self.own()?, &self.question()?)
    }

    /// The author's file, if `--current` names one and not a strategy.
    fn own(&self) -> Result<Own> {
        let Some(name) = &self.current else { return Ok(Own::Nothing) };
        let is_strategy = strategy(name).is_ok() || Design::named(name).is_some();
        let is_file = !is_strategy && (Path::new(name).exists() || name.contains(['.', '/']));
        match self.foreign_host() {
            Some(_) if is_file => Source::read(Path::new(name)).map(Own::File),
            None if is_file => Err(Error::usage(format!(
                "--current {name} is no strategy. If it is a file, name its language with --host: python, java, go or \
                 node"
            ))),
            Some(_) if is_strategy && Design::named(name).is_none() => Err(Error::usage(format!(
                "{name} has no recipe to time on a host. The nearest is --current {}, or give your own code as \
                 --current FILE",
                Design::nearest(&name.as_str().into()).name()
            ))),
            _ => Ok(Own::Nothing),
        }
    }
}

fn duration(text: &str) -> Result<Duration> {
    humantime::parse_duration(text).ok().filter(|time| !time.is_zero()).ok_or_else(|| {
        Error::usage("expected a time above zero with its unit, such as 300us, 58ms, 1.5s or 2min")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations() {
        for (text, micros) in [("300us", 300), ("58ms", 58_000), ("1.5 s", 1_500_000), ("2min", 120_000_000)]
        {
            assert_eq!(duration(text).unwrap(), Duration::from_micros(micros));
        }
        for text in ["", "58", "0s", "-1s", "s", "5 laps", "inf s", "1e99s"] {
            assert!(duration(text).is_err(), "{text}");
        }
    }
}
