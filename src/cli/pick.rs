//! `envbench pick`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::args::{LimitArgs, MachineArgs, strategy};
use crate::error::{Error, Result};
use crate::hosts::{Design, Host, Source};
use crate::measure::plan::Evaluation;
use crate::measure::plans::{self, Program};
use crate::output::{self, Output};
use crate::pick::{self, Advice, Goal, Own, Question, Words};
use crate::trace::Input;
use crate::workload::Kind;

#[derive(clap::Args)]
pub(super) struct Args {
    /// Scheme files, run in order as one program, or one trace (gzip, or - for standard input)
    /// [default: the bundled workloads]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    question: Question,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    limits: LimitArgs,
    /// Print the advice as JSON
    #[arg(long)]
    json: bool,
    /// Also write the JSON to this file
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Arguments for the program, after `--`
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

pub(super) fn run(mut args: Args) -> Result<()> {
    args.question.limits = args.limits.limits();
    if args.files.is_empty() && !args.arguments.is_empty() {
        return Err(Error::usage("what follows `--` is for your own program: name its file before the `--`"));
    }
    // Checked first, since opening standard input a second time would wait for ever.
    if args.files.iter().filter(|path| *path == Path::new("-")).count() > 1 {
        return Err(Error::usage("standard input (-) can be read only once"));
    }
    if args.question.runtime.is_some() && args.question.foreign_host().is_none() {
        return Err(Error::usage("--runtime needs its language too: add --host python, java, go or node"));
    }
    let read: Vec<_> =
        args.files.iter().cloned().chain(args.question.current.iter().map(PathBuf::from)).collect();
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
    /// One that describes how a Rust interpreter holds its values and names.
    fn rust_option(&self) -> Option<&'static str> {
        first_given([
            ("--values", self.question.values.is_some()),
            ("--value-bytes", self.question.value_bytes.is_some()),
            ("--keys", self.question.keys.is_some()),
            ("--hasher", self.question.hasher.is_some()),
        ])
    }

    fn on_programs(&self, inputs: Vec<Input>) -> Result<Advice> {
        if let Some(option) = first_given([
            ("--run-time", self.question.run_time.is_some()),
            ("--host", self.question.foreign_host().is_some()),
        ])
        .or(self.rust_option())
        {
            return Err(Error::usage(format!(
                "{option} applies only to a trace: programs are timed whole, with word-sized values and interned \
                 names. `envbench record` makes a trace of one"
            )));
        }
        let sources = inputs.into_iter().map(Input::into_source).collect::<Result<Vec<_>>>()?;
        let programs = match self.machine.evaluation() {
            evaluation if !sources.is_empty() => vec![Program::Own { sources, evaluation, input: None }],
            Evaluation::ByNeed => plans::bundled(|workload| workload.kind == Kind::Lazy),
            Evaluation::ByValue => Vec::new(),
        };
        pick::on_programs(programs, self.arguments.clone(), &self.question)
    }

    fn on_trace(&self, input: Input) -> Result<Advice> {
        let name = input.path.display();
        if self.files.len() > 1 {
            return Err(Error::usage(format!("{name} is a trace, and a trace must be the only file")));
        } else if let Some(option) = first_given([
            ("--lazy", self.machine.evaluation() == Evaluation::ByNeed),
            ("--max-steps", self.question.limits.max_steps.is_some()),
            ("an argument after `--`", !self.arguments.is_empty()),
        ]) {
            return Err(Error::usage(format!(
                "{option} applies only to a Scheme program, and {name} is a trace"
            )));
        } else if self.question.run_time.is_some() && self.question.current.is_none() {
            return Err(Error::usage(
                "--run-time puts a saving in proportion, so give --current STRATEGY too",
            ));
        } else if self.question.values == Some(Words::Word) && self.question.value_bytes.is_some() {
            return Err(Error::usage(
                "--value-bytes means reference-counted values, so leave out --values word",
            ));
        }
        if let Some(Host { name, .. }) = self.question.foreign_host() {
            if let Some(option) = self.rust_option() {
                return Err(Error::usage(format!(
                    "{option} describes an interpreter in Rust. With --host {name}, values and hashing are that \
                     runtime's own, so leave it out"
                )));
            } else if self.question.goal == Goal::Memory {
                return Err(Error::usage(format!(
                    "--optimize memory ranks by live bytes, which only the replay in Rust can count: leave out \
                     --host {name}"
                )));
            }
        }
        pick::on_trace(input, self.own()?, &self.question)
    }

    /// The author's file, if `--current` names one and not a strategy.
    fn own(&self) -> Result<Own> {
        let Some(name) = &self.question.current else { return Ok(Own::Nothing) };
        let is_strategy = strategy(name).is_ok() || Design::named(name).is_some();
        let is_file = !is_strategy && (Path::new(name).exists() || name.contains(['.', '/']));
        match self.question.foreign_host() {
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
