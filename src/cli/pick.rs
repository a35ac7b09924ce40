//! `envbench pick`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::args::{LimitArgs, MachineArgs, strategy};
use crate::error::{Error, Result};
use crate::hosts::{Design, Host, Source};
use crate::measure::plan::Evaluation;
use crate::measure::plans::{self, Program};
use crate::output::{self, Output};
use crate::pick::load::{self, Own};
use crate::pick::{self, Advice, Goal, Question, Words};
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
    let Args { files, question, arguments, .. } = &args;
    let pipes = files.iter().filter(|path| *path == Path::new("-")).count();
    let faults = [
        (
            files.is_empty() && !arguments.is_empty(),
            "what follows `--` is for your own program: name its file before the `--`",
        ),
        // Opening standard input a second time would wait for ever.
        (pipes > 1, "standard input (-) can be read only once"),
        (
            question.runtime.is_some() && question.host.is_none(),
            "--runtime needs its language too: add --host",
        ),
        (
            question.values == Some(Words::Word) && question.value_bytes.is_some(),
            "--value-bytes means reference-counted values, so leave out --values word",
        ),
    ];
    refuse(&faults, "")?;
    let read: Vec<_> = files.iter().cloned().chain(question.current.iter().map(PathBuf::from)).collect();
    let saved = args.save.as_ref().map(|path| Output::open(path, output::Kind::ADVICE, &read)).transpose()?;
    let mut inputs = files.iter().map(|path| Input::open(path)).collect::<Result<Vec<_>>>()?;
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

/// Fails with the first of `faults` that holds, followed by `reason`.
fn refuse(faults: &[(bool, &str)], reason: &str) -> Result<()> {
    let fault = faults.iter().find(|(holds, _)| *holds);
    fault.map_or(Ok(()), |(_, fault)| Err(Error::usage(format!("{fault}{reason}"))))
}

/// Those that describe how an interpreter in Rust holds its values and names.
fn rust_options(question: &Question) -> [(bool, &'static str); 4] {
    [
        (question.values.is_some(), "--values"),
        (question.value_bytes.is_some(), "--value-bytes"),
        (question.keys.is_some(), "--keys"),
        (question.hasher.is_some(), "--hasher"),
    ]
}

impl Args {
    fn on_programs(&self, inputs: Vec<Input>) -> Result<Advice> {
        let (question, reason) =
            (&self.question, " applies only to a trace, which `envbench record` makes of a program");
        refuse(
            &[(question.run_time.is_some(), "--run-time"), (question.foreign_host().is_some(), "--host")],
            reason,
        )?;
        refuse(&rust_options(question), reason)?;
        let sources = inputs.into_iter().map(Input::into_source).collect::<Result<Vec<_>>>()?;
        let programs = match self.machine.evaluation() {
            evaluation if !sources.is_empty() => vec![Program::Own { sources, evaluation, input: None }],
            Evaluation::ByNeed => plans::bundled(|workload| workload.kind == Kind::Lazy),
            Evaluation::ByValue => Vec::new(),
        };
        pick::answer(load::programs(programs, self.arguments.clone(), question)?, question)
    }

    fn on_trace(&self, input: Input) -> Result<Advice> {
        let (question, name) = (&self.question, input.path.display());
        refuse(&[(self.files.len() > 1, "a trace must be the only file")], &format!(", and {name} is one"))?;
        let for_programs = [
            (self.machine.evaluation() == Evaluation::ByNeed, "--lazy"),
            (question.limits.max_steps.is_some(), "--max-steps"),
            (!self.arguments.is_empty(), "an argument after `--`"),
        ];
        refuse(&for_programs, &format!(" applies only to a Scheme program, and {name} is a trace"))?;
        let lacks_current = question.run_time.is_some() && question.current.is_none();
        refuse(
            &[(lacks_current, "--run-time")],
            " puts a saving in proportion, so give --current STRATEGY too",
        )?;
        if let Some(Host { name, .. }) = question.foreign_host() {
            let reason = format!(" applies only to an interpreter in Rust, and not with --host {name}");
            refuse(&rust_options(question), &reason)?;
            refuse(&[(question.goal == Goal::Memory, "--optimize memory")], &reason)?;
        }
        pick::answer(load::trace(input, self.own()?, question)?, question)
    }

    /// The author's file, if `--current` names one and not a strategy.
    fn own(&self) -> Result<Own> {
        let Question { current: Some(name), host, goal, .. } = &self.question else {
            return Ok(Own::Nothing);
        };
        let (is_strategy, is_design) = (strategy(name).is_ok(), Design::named(name).is_some());
        if is_strategy && !is_design && self.question.foreign_host().is_some() {
            let nearest = Design::nearest(&name.as_str().into()).name();
            return Err(Error::usage(format!(
                "{name} has no recipe. The nearest is --current {nearest}, or give your own code as --current FILE"
            )));
        } else if is_strategy || is_design || !(Path::new(name).exists() || name.contains(['.', '/'])) {
            return Ok(Own::Nothing);
        }
        let faults = [
            (
                host.is_none_or(|host| host.is_native()) && !name.ends_with(".rs"),
                "name its language with --host",
            ),
            (*goal == Goal::Memory, "leave out --optimize memory"),
        ];
        refuse(&faults, &format!(", since --current {name} is no strategy but a file"))?;
        Source::read(Path::new(name)).map(Own::File)
    }
}
