//! A child process that cannot hang envbench or outlive it.

use std::collections::VecDeque;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::{interrupt, text};

/// It starts a replayer's reply, which tells that from whatever an author's code prints.
const REPLY: &str = "envbench-time ";

/// How often a wait looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(20);

/// Compilers put the cause first and tracebacks put it last, so a long message keeps this many lines of each end.
const KEPT_LINES: usize = 20;
const LONGEST_LINE: u64 = 4096;

pub(super) struct Process {
    child: Child,
    /// Its standard output and standard error together.
    lines: Receiver<String>,
    said: Transcript,
}

/// It displays as the rest of a sentence about the process, with what the process said.
#[derive(Debug)]
pub(super) enum Failure {
    NotStarted(io::Error),
    Ended(ExitStatus, String),
    Hung(Duration, String),
    Interrupted,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let said = match self {
            Self::NotStarted(cause) => return write!(f, "could not be started: {cause}"),
            Self::Interrupted => return f.write_str("was interrupted"),
            Self::Ended(status, said) if status.success() => write!(f, "ended too soon").map(|()| said),
            Self::Ended(status, said) => write!(f, "failed ({status})").map(|()| said),
            Self::Hung(limit, said) => {
                write!(f, "gave no answer in {} s, and was stopped", limit.as_secs()).map(|()| said)
            }
        }?;
        if said.is_empty() { Ok(()) } else { write!(f, ":\n{said}") }
    }
}

enum Event {
    Reply(String),
    Ended(ExitStatus),
}

impl Process {
    pub(super) fn start(command: &mut Command) -> Result<Self, Failure> {
        Self::spawn(command).map_err(Failure::NotStarted)
    }

    fn spawn(command: &mut Command) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        // In a group of its own, it can be killed together with any processes that it starts.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let child = command.stdin(Stdio::piped()).stdout(writer.try_clone()?).stderr(writer).spawn();
        // The command holds the pipe open until it is given something else, and the reader would never see its end.
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let (sender, lines) = mpsc::sync_channel(1024);
        let process = Self { child: child?, lines, said: Transcript::default() };
        std::thread::Builder::new().spawn(move || {
            let (mut reader, mut line) = (BufReader::new(reader), Vec::new());
            while matches!(reader.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line), Ok(1..))
                && sender.send(String::from_utf8_lossy(&line).trim_end().to_owned()).is_ok()
            {
                line.clear();
            }
        })?;
        Ok(process)
    }

    /// Runs a command that must succeed, and returns what it said.
    pub(super) fn run(command: &mut Command, limit: Duration) -> Result<String, Failure> {
        let (mut process, start) = (Self::start(command)?, Instant::now());
        drop(process.child.stdin.take());
        loop {
            match process.next_event(start, limit)? {
                Event::Reply(_) => {}
                Event::Ended(status) if status.success() => return Ok(process.said.to_string()),
                Event::Ended(status) => return Err(Failure::Ended(status, process.said.to_string())),
            }
        }
    }

    /// Sends a line, and returns the reply.
    pub(super) fn ask(&mut self, request: &str, limit: Duration) -> Result<String, Failure> {
        if let Some(input) = &mut self.child.stdin {
            // This fails only if the process has ended, and the wait then tells how.
            let _ = input.write_all(format!("{request}\n").as_bytes());
        }
        match self.next_event(Instant::now(), limit)? {
            Event::Reply(reply) => Ok(reply),
            Event::Ended(status) => Err(Failure::Ended(status, self.said.to_string())),
        }
    }

    /// How many lines it has printed beside its replies, and the last of them.
    pub(super) fn printed(&self) -> (usize, &str) {
        (self.said.lines.len() + self.said.left_out, self.said.lines.back().map_or("", String::as_str))
    }

    fn next_event(&mut self, start: Instant, limit: Duration) -> Result<Event, Failure> {
        loop {
            if interrupt::has_come() {
                return Err(Failure::Interrupted);
            } else if start.elapsed() > limit {
                return Err(Failure::Hung(limit, self.said.to_string()));
            }
            match self.lines.recv_timeout(POLL) {
                Ok(line) => match line.strip_prefix(REPLY) {
                    Some(reply) => return Ok(Event::Reply(reply.into())),
                    None => self.said.add(line),
                },
                Err(silence) => match self.child.try_wait().map_err(Failure::NotStarted)? {
                    Some(status) if silence == RecvTimeoutError::Disconnected => {
                        return Ok(Event::Ended(status));
                    }
                    // A process that it started may still hold the pipe open.
                    Some(_) => self.kill(),
                    None if silence == RecvTimeoutError::Disconnected => std::thread::sleep(POLL / 10),
                    None => {}
                },
            }
        }
    }

    /// An error means that nothing is left to kill.
    fn kill(&mut self) {
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
        }
        let _ = self.child.kill();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        let _ = self.child.wait();
    }
}

/// The start and the end of what a process has said.
#[derive(Default)]
struct Transcript {
    lines: VecDeque<String>,
    left_out: usize,
}

impl Transcript {
    fn add(&mut self, line: String) {
        if line.is_empty() {
            return;
        } else if self.lines.len() == 2 * KEPT_LINES {
            self.lines.remove(KEPT_LINES);
            self.left_out += 1;
        }
        self.lines.push_back(text::clean(&line.replace('\t', "    ")));
    }
}

impl fmt::Display for Transcript {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().enumerate().try_for_each(|(position, line)| {
            if position == KEPT_LINES && self.left_out > 0 {
                writeln!(f, "  … {} more lines …", self.left_out)?;
            }
            writeln!(f, "  {line}")
        })
    }
}
