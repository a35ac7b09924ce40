//! A trace, replayed in this process on this crate's types.

use std::time::{Duration, Instant};

use crate::env::parts::naming::Naming;
use crate::env::strategy::Capture;
use crate::error::{Error, Result};
use crate::hosts::RustValues;
use crate::measure::Entry;
use crate::meter::TimeLimit;
use crate::pick::bench::{Bench, End, Lap, Length, Marker, Subject, Weight};
use crate::pick::field::{Candidate, Field};
use crate::pick::question::Question;
use crate::trace::{self, Allowance, OwnValues, Replay, Script, Setting, Size, Unfinished, Values};

/// Keeps the replay of a trace, with the trace itself, within a gibibyte.
const MAX_REPLAY_BYTES: u64 = 400 << 20;

/// A shorter replay is repeated, and gives its mean.
const LEAST_REPLAY: Duration = Duration::from_millis(1);

/// A size of value that is rounded by more than this factor may change the order of the strategies.
const FAR: f64 = 1.25;

struct Types {
    scripts: Vec<(Capture, Script)>,
    /// How much of the trace those are.
    share: f64,
    replays: Vec<(Candidate, Replay)>,
    most_bytes: u64,
}

pub(super) fn bench(
    field: &Field,
    entries: &[Entry],
    trace::Loaded { scripts, share, .. }: trace::Loaded,
    (held, own): (RustValues, Option<OwnValues>),
    question: &Question,
    subject: &mut Subject,
) -> Box<dyn Bench> {
    let naming = field.candidates[0].naming.unwrap_or_default();
    let values = match held {
        RustValues::Word => Values::Word,
        RustValues::Rc => Values::Rc,
        RustValues::Enum(bytes) if own.is_some() => Values::Own(bytes),
        RustValues::Enum(bytes) => Values::Enum(Size::nearest(bytes)),
    };
    let values = Setting { values, naming }.compiled().values;
    let prepare = |candidate: &Candidate| {
        let entry = entries.iter().find(|entry| entry.strategy.name() == candidate.name);
        let setting = Setting { values, naming: candidate.naming.unwrap_or_default() };
        let replayer = entry.expect("the candidates are entries").contender.replayer;
        (candidate.clone(), replayer.prepare(script(&scripts, candidate.kind.capture), setting, own.as_ref()))
    };
    let replays = field.candidates.iter().map(prepare).collect();

    subject.measured.push("Timed with this crate's types.".into());
    let asked =
        std::mem::replace(&mut subject.value_bytes, values.enum_bytes()).unwrap_or(size_of::<usize>());
    if let Some(bytes) = subject.value_bytes.filter(|bytes| *bytes != asked) {
        let is_far = bytes.max(asked) as f64 > FAR * bytes.min(asked) as f64;
        let sentences = if is_far { &mut subject.warnings } else { &mut subject.method };
        sentences.push(format!(
            "Your {asked}-byte values were replayed as {bytes}-byte ones, the nearest size that is compiled. Smaller \
             values favour the designs that copy them."
        ));
    }
    if naming != Naming::default() && entries.iter().any(|entry| entry.contender.is_outside()) {
        let note = "Your own representation is given interned names, whatever the others have.";
        subject.notes.push(note.into());
    }
    let most_bytes = question.limits.max_memory.min(MAX_REPLAY_BYTES);
    Box::new(Types { scripts, share, replays, most_bytes })
}

fn script(scripts: &[(Capture, Script)], capture: Capture) -> &Script {
    let found = scripts.iter().find(|(own, _)| *own == capture);
    &found.expect("only strategies that have a script are candidates").1
}

impl Types {
    fn lap(&self, case: usize, steps: u64, limit: Duration) -> Lap {
        let (candidate, replay) = &self.replays[case];
        let script = script(&self.scripts, candidate.kind.capture);
        let (start, mut total, mut runs) = (Instant::now(), Duration::ZERO, 0.0);
        loop {
            let (limit, marker) = (TimeLimit::start(limit), Marker::start());
            let stop = |done: usize| {
                marker.pass(done as u64);
                done as u64 >= steps || limit.is_reached()
            };
            let Ok((elapsed, done)) = replay.run(script, self.most_bytes, &stop) else {
                return Lap { end: End::OverMemory, ..Lap::default() };
            };
            (total, runs) = (total + elapsed.max(Duration::from_nanos(1)), runs + 1.0);
            let end = if done == script.calls.len() { End::Whole } else { End::Early };
            if total >= LEAST_REPLAY || end == End::Early {
                let ns = vec![total.as_nanos() as f64 / runs / self.share];
                return Lap { ns, end, marks: marker.take(), cost: start.elapsed() };
            }
        }
    }
}

impl Bench for Types {
    fn run(&mut self, cases: &[usize], steps: u64, limit: Duration) -> Result<Vec<Lap>> {
        Ok(cases.iter().map(|case| self.lap(*case, steps, limit)).collect())
    }

    /// Also checks each lookup. A part of a replay is not weighed.
    fn weigh(&mut self, case: usize, _: u64, time: Duration) -> Result<Weight> {
        let (Candidate { name, kind, .. }, replay) = &self.replays[case];
        let bytes =
            replay.check(script(&self.scripts, kind.capture), Allowance { time, bytes: self.most_bytes });
        if bytes == Err(Unfinished::WrongBinding) {
            return Err(Error::input(format!("a lookup under {name} returned the wrong binding")));
        }
        let (peak, allocated) = bytes.ok().map(|bytes| (bytes.peak, bytes.allocated)).unzip();
        Ok(Weight { peak, allocated, steps: None, form: Some(replay.form) })
    }

    fn length(&self) -> Length {
        Length::Steps((self.scripts[0].1.calls.len() as f64 / self.share) as u64)
    }
}
