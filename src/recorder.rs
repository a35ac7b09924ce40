//! Prints a trace of your interpreter's environments, for `envbench pick`. It needs no other crate.
//!
//! Put a [`Traced`] in each environment, and tell it what happens. [`Traced::new`] writes `run.trace`, and a
//! [`Recorder`] writes elsewhere. A `Traced` prints `copy` when it is cloned and `drop` when it is dropped, so the
//! copies that frames and thunks make cannot be forgotten.

// A copy of this file may have no use for some of its methods.
#![allow(dead_code)]

use std::fmt::{self, Display, Write as _};
use std::fs::File;
use std::io::{self, Write};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Writes one trace.
pub struct Recorder(Arc<Mutex<Printer>>);

/// An environment as a trace knows it. A name is anything that displays, such as a string or a de Bruijn level.
pub struct Traced {
    printer: Arc<Mutex<Printer>>,
    id: u64,
}

struct Printer {
    /// `None` once it is finished or has failed.
    out: Option<Box<dyn Write + Send>>,
    failure: Option<io::Error>,
    made: u64,
    /// The ids of dropped environments. Using them again keeps ids short and lines alike, so a trace compresses well.
    free: Vec<u64>,
}

/// Escapes what would split a name or make two alike.
struct Token<'a>(&'a mut String);

impl fmt::Write for Token<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| match c == '\\' || c.is_whitespace() || c.is_control() {
            true => write!(self.0, "{}", c.escape_unicode()),
            false => self.0.write_char(c),
        })
    }
}

fn lock(printer: &Mutex<Printer>) -> MutexGuard<'_, Printer> {
    printer.lock().unwrap_or_else(PoisonError::into_inner)
}

fn tokens(names: impl IntoIterator<Item = impl Display>) -> String {
    let mut line = String::new();
    for name in names {
        line.push(' ');
        // A name whose `Display` fails keeps what it had written.
        let _ = write!(Token(&mut line), "{name}");
        if line.ends_with(' ') {
            line.push('\\');
        }
    }
    line
}

impl Printer {
    fn print(&mut self, line: fmt::Arguments) {
        if let Some(Err(failure)) = self.out.as_mut().map(|out| out.write_all(format!("{line}\n").as_bytes()))
        {
            (self.out, self.failure) = (None, Some(failure));
        }
    }
}

impl Recorder {
    /// Starts a trace on `out`. Each line is written at once, so that none is lost if the recorder is in a static or
    /// the program exits early. If `out` has a buffer, call [`Recorder::finish`] at the end.
    pub fn new(out: impl Write + Send + 'static) -> Self {
        let mut printer = Printer { out: Some(Box::new(out)), failure: None, made: 0, free: Vec::new() };
        printer.print(format_args!("envtrace 3"));
        Self(Arc::new(Mutex::new(printer)))
    }

    /// The same as [`Recorder::new`].
    pub fn with_assignments(out: impl Write + Send + 'static) -> Self {
        Self::new(out)
    }

    /// An empty environment. If scopes are made inside it, it holds the globals.
    #[must_use]
    pub fn root(&self) -> Traced {
        Traced::make(&self.0, "new", format_args!(""))
    }

    /// Ends the trace and flushes it. Environments that are still alive print nothing more.
    ///
    /// # Errors
    ///
    /// The first failure to write.
    pub fn finish(&self) -> io::Result<()> {
        let mut printer = lock(&self.0);
        printer.failure.take().map_or(Ok(()), Err)?;
        printer.out.take().map_or(Ok(()), |mut out| out.flush())
    }
}

/// Flushes, since environments in a cycle keep the printer alive for ever.
impl Drop for Recorder {
    fn drop(&mut self) {
        if let Some(out) = &mut lock(&self.0).out {
            let _ = out.flush();
        }
    }
}

impl Traced {
    /// A scope inside `parent`, or else an outermost one, whose trace goes to `run.trace`.
    ///
    /// # Panics
    ///
    /// If that file cannot be made.
    #[must_use]
    pub fn new(parent: Option<&Self>) -> Self {
        static RECORDER: OnceLock<Recorder> = OnceLock::new();
        let start = || Recorder::new(File::create("run.trace").expect("cannot write run.trace"));
        parent.map_or_else(|| RECORDER.get_or_init(start).root(), Self::scope)
    }

    fn make(printer: &Arc<Mutex<Printer>>, verb: &str, rest: fmt::Arguments) -> Self {
        let mut locked = lock(printer);
        let id = locked.free.pop().unwrap_or_else(|| {
            locked.made += 1;
            locked.made
        });
        locked.print(format_args!("{verb} {id}{rest}"));
        Self { printer: printer.clone(), id }
    }

    fn print(&self, verb: &str, names: &str) {
        lock(&self.printer).print(format_args!("{verb} {}{names}", self.id));
    }

    /// An empty scope inside this one, which sees what is added to this one later.
    #[must_use]
    pub fn scope(&self) -> Self {
        Self::make(&self.printer, "scope", format_args!(" {}", self.id))
    }

    /// The environment of a closure or a thunk with these free variables.
    #[must_use]
    pub fn capture(&self, free: impl IntoIterator<Item = impl Display>) -> Self {
        Self::make(&self.printer, "capture", format_args!(" {}{}", self.id, tokens(free)))
    }

    /// Binds the names of one call, `let` or definition. In a root or a scope, a name already there is defined again.
    pub fn add(&self, names: impl IntoIterator<Item = impl Display>) {
        self.print("add", &tokens(names));
    }

    /// One assignment, on the scope where the search starts.
    pub fn assign(&self, name: impl Display) {
        self.print("assign", &tokens([name]));
    }

    /// One search for a name through all the enclosing scopes, whether or not it succeeds.
    pub fn lookup(&self, name: impl Display) {
        self.print("lookup", &tokens([name]));
    }
}

/// An independent copy. To share one environment, as a closure value's clone does, put it in an `Rc`.
impl Clone for Traced {
    fn clone(&self) -> Self {
        Self::make(&self.printer, "copy", format_args!(" {}", self.id))
    }
}

impl Drop for Traced {
    fn drop(&mut self) {
        let mut printer = lock(&self.printer);
        printer.print(format_args!("drop {}", self.id));
        printer.free.push(self.id);
    }
}

impl fmt::Debug for Traced {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Traced").field(&self.id).finish()
    }
}

/// All are equal, so that a derived comparison of environments gives what it gave untraced.
impl PartialEq for Traced {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Traced {}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use super::*;

    #[test]
    fn every_operation_and_any_name_makes_one_line() {
        let (mut reader, writer) = io::pipe().unwrap();
        let recorder = Recorder::new(writer);
        let root = recorder.root();
        root.add(["a b", "", "\\", "λ\n"]);
        root.scope().capture([0, 1]).clone().lookup(1);
        let _reused = root.scope();
        recorder.finish().unwrap();
        let mut text = String::new();
        reader.read_to_string(&mut text).unwrap();
        let expected = r"envtrace 3|new 1|add 1 a\u{20}b \ \u{5c} λ\u{a}|scope 2 1|capture 3 2 0 1|copy 4 3|lookup 4 1|drop 4|drop 3|drop 2|scope 2 1|";
        assert_eq!(text.replace('\n', "|"), expected);
    }

    #[test]
    fn a_failure_to_write_is_reported_at_the_end() {
        let recorder = Recorder::new(io::Cursor::new([0; 64]));
        let root = recorder.root();
        (0..10_000).for_each(|name| root.lookup(name));
        assert_eq!(recorder.finish().unwrap_err().kind(), io::ErrorKind::WriteZero);
    }
}
