//! Counts instructions, by running this same program again under valgrind for each [`Job`].

mod job;

use std::fs::{self, File};
use std::process::Stdio;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use self::job::{ANSWER, Answer, FOLDER_VARIABLE, Job, ProgramJob, QUESTION};
pub(crate) use self::job::{is_counting, serve};
use super::contender::Entry;
use super::plan::ProgramCase;
use super::sampler::Sampler;
use super::stdin;
use crate::error::{Error, Result};
use crate::interrupt::{self, Guard};
use crate::meter::callgrind;
use crate::results::Results;
use crate::results::instructions::Instructions;

/// How often a wait for valgrind looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(20);

/// Counts the sweeps of `entries`, and those of `programs` that did not fail. Where `timed` has a program, the same
/// steps are counted, under the strategies that finished.
pub(super) fn count(
    programs: &[ProgramCase],
    entries: &[Entry],
    timed: &Results,
    sampler: &mut Sampler,
) -> Result<Instructions> {
    let programs = programs.iter().filter(|case| !timed.run.skipped.contains(&case.name));
    let sweeps = Entry::contenders(entries).map(|contender| Job::Sweeps(contender.info.name.into()));
    let jobs: Vec<Job> = programs.map(|case| program(case, timed)).chain(sweeps).collect();
    let mut counts = Instructions { counter: callgrind::version()?, ..Instructions::default() };
    sampler.tell("counting instructions under valgrind, which runs programs about 50 times slower");
    for answer in run_all(&jobs, sampler)? {
        match answer {
            Answer::Program(workload) => counts.workloads.push(workload),
            Answer::Sweeps(curves) => counts.scaling.extend(curves),
        }
    }
    Ok(counts)
}

fn program(case: &ProgramCase, timed: &Results) -> Job {
    let timed = timed.workloads.iter().find(|w| w.name == case.name && w.globals == case.globals);
    let has_finished =
        |name: &str| timed.is_none_or(|w| w.cell(name).is_some_and(|cell| cell.samples().is_some()));
    // What ran before shapes the allocator's free lists. With the table's rows first, `table` and `bench` agree on them.
    let mut entries = case.entries.clone();
    entries.sort_by_key(|entry| !entry.strategy.name().is_table_row());
    Job::Program(ProgramJob {
        name: case.name.clone(),
        kind: case.kind,
        globals: case.globals,
        strategies: entries
            .iter()
            .map(|entry| entry.strategy.name())
            .filter(|name| has_finished(name))
            .collect(),
        sources: case.sources.iter().map(|source| (source.name.clone(), source.text.clone())).collect(),
        input: case.input.clone().unwrap_or_else(stdin::already_read),
        command_line: case.command_line.clone(),
        limits: (case.limits.max_steps, case.limits.max_memory),
        steps: timed.and_then(|workload| workload.timed_steps),
    })
}

/// A count does not depend on what else the machine does, so every core takes jobs.
fn run_all(jobs: &[Job], sampler: &mut Sampler) -> Result<Vec<Answer>> {
    let (next, (sender, receiver)) = (&AtomicUsize::new(0), mpsc::channel());
    let (mut answers, _guard) = (Vec::new(), Guard::new());
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from).min(jobs.len()) {
            let sender = sender.clone();
            scope.spawn(move || {
                let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for (place, job) in taken.map_while(|place| Some((place, jobs.get(place)?))) {
                    let answer = run(job);
                    if answer.is_err() {
                        next.store(jobs.len(), Ordering::Relaxed);
                    }
                    let _ = sender.send((place, answer));
                }
            });
        }
        drop(sender);
        for answer in receiver {
            answers.push(answer);
            sampler.announce(&format!(
                "counting instructions: {} of {} parts done",
                answers.len(),
                jobs.len()
            ));
            sampler.advance();
        }
    });
    answers.sort_by_key(|(place, _)| *place);
    answers.into_iter().map(|(_, answer)| answer).collect()
}

fn run(job: &Job) -> Result<Answer> {
    let failed =
        |cause: &dyn std::fmt::Display| Error::input(format!("cannot count {}: {cause}", job.title()));
    let folder = tempfile::tempdir().map_err(|cause| failed(&cause))?;
    let question = serde_json::to_vec(job).map_err(|cause| failed(&cause))?;
    fs::write(folder.path().join(QUESTION), question).map_err(|cause| failed(&cause))?;
    let program = std::env::current_exe().map_err(|cause| failed(&cause))?;
    let log = folder.path().join("log");
    // A caller's own `main` may need its arguments to get as far as the suite.
    let mut child = callgrind::command(&program, folder.path())
        .args(std::env::args_os().skip(1))
        .env(FOLDER_VARIABLE, folder.path())
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(File::create(&log).map_err(|cause| failed(&cause))?)
        .spawn()
        .map_err(|cause| failed(&cause))?;
    let status = loop {
        match child.try_wait().map_err(|cause| failed(&cause))? {
            Some(status) => break status,
            None if interrupt::has_come() => drop(child.kill()),
            None => {}
        }
        std::thread::sleep(POLL);
    };
    let Ok(answer) = fs::read(folder.path().join(ANSWER)) else {
        let said = String::from_utf8_lossy(&fs::read(&log).unwrap_or_default()).into_owned();
        return Err(failed(&format!("under valgrind this program ended early ({status})\n{}", said.trim())));
    };
    let answer: std::result::Result<Answer, String> =
        serde_json::from_slice(&answer).map_err(|cause| failed(&cause))?;
    answer.map_err(|cause| failed(&cause))
}
