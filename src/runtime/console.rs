//! The process's standard streams, or stand-ins for them.

use std::cell::LazyCell;
use std::io::{self, IsTerminal, Read, Write};
use std::rc::Rc;

const BUFFER_BYTES: usize = 8 << 10;

/// Bytes that are fetched when a program first reads them, so that one which never reads never waits.
pub(crate) type SharedInput = Rc<LazyCell<Vec<u8>, Box<dyn FnOnce() -> Vec<u8>>>>;

/// Where the standard ports lead.
#[derive(Clone, Debug, Default)]
pub(crate) enum Console {
    /// To the process's own.
    #[default]
    Inherited,
    /// Output is kept, error output is discarded, and the clock is simulated, so that runs can be compared.
    Captured(SharedInput),
}

impl Console {
    pub(crate) fn without_input() -> Self {
        Self::with_input(Vec::new())
    }

    pub(crate) fn with_input(bytes: Vec<u8>) -> Self {
        Self::Captured(Rc::new(LazyCell::new(Box::new(|| bytes))))
    }

    /// Reads the process's standard input once, and gives it to every run.
    pub(crate) fn replaying_stdin() -> Self {
        Self::Captured(Rc::new(LazyCell::new(Box::new(|| {
            let mut bytes = Vec::new();
            // An unreadable input ends there, as it would for the program itself.
            let _ = io::stdin().take(1 << 30).read_to_end(&mut bytes);
            bytes
        }))))
    }
}

#[derive(Debug)]
pub(crate) struct Stdout {
    pending: Vec<u8>,
    pub(super) captured: bool,
    by_line: bool,
}

impl Stdout {
    pub(crate) fn new(console: &Console) -> Self {
        let captured = matches!(console, Console::Captured(_));
        Self { pending: Vec::new(), captured, by_line: !captured && io::stdout().is_terminal() }
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= BUFFER_BYTES || self.by_line && bytes.contains(&b'\n') {
            self.flush()
        } else {
            Ok(())
        }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        if self.captured {
            return Ok(());
        }
        let mut out = io::stdout().lock();
        let written = out.write_all(&self.pending).and_then(|()| out.flush());
        self.pending.clear();
        written
    }

    /// All that has been written, if it is captured.
    pub(crate) fn so_far(&self) -> &[u8] {
        &self.pending
    }

    /// Flushes, and returns what was captured.
    pub(crate) fn finish(&mut self) -> io::Result<Vec<u8>> {
        self.flush().map(|()| std::mem::take(&mut self.pending))
    }
}
