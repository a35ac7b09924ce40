//! Ports.

use std::fs::File;
use std::io::{self, BufRead, BufWriter, Read};

use super::console::{Console, SharedInput};
use crate::syntax::decode_checked;

#[derive(Debug)]
pub(crate) struct Port {
    pub(super) stream: Stream,
    pub(super) textual: bool,
    pub(super) open: bool,
}

#[derive(Debug)]
pub(super) enum Stream {
    Text(TextInput),
    Bytes(io::Cursor<Vec<u8>>),
    Buffer(Vec<u8>),
    File(BufWriter<File>),
    Stdout,
    Stderr,
}

#[derive(Debug, Default)]
pub(super) struct TextInput {
    text: String,
    position: usize,
    more: Option<Supply>,
    pub fold_case: bool,
    /// Whether a U+FFFD in the text may stand for a bad byte.
    pub has_bad_bytes: bool,
    /// How many lines came before `text`.
    earlier_lines: usize,
}

#[derive(Debug)]
enum Supply {
    Stdin,
    Shared(SharedInput),
}

impl Port {
    pub(super) fn new(stream: Stream, textual: bool) -> Self {
        Self { stream, textual, open: true }
    }

    /// Standard input, output and error.
    pub(super) fn standard(console: &Console) -> [Self; 3] {
        let more = Some(match console {
            Console::Inherited => Supply::Stdin,
            Console::Captured(input) => Supply::Shared(input.clone()),
        });
        [Stream::Text(TextInput { more, ..TextInput::default() }), Stream::Stdout, Stream::Stderr]
            .map(|stream| Self::new(stream, true))
    }

    pub(super) fn is_input(&self) -> bool {
        matches!(self.stream, Stream::Text(_) | Stream::Bytes(_))
    }

    /// Its size, for the collector.
    pub(crate) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match &self.stream {
                Stream::Text(input) => input.text.len(),
                Stream::Bytes(input) => input.get_ref().len(),
                Stream::Buffer(bytes) => bytes.len(),
                Stream::File(file) => file.capacity(),
                Stream::Stdout | Stream::Stderr => 0,
            }
    }
}

impl TextInput {
    pub(super) fn of(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    pub(super) fn decoded(bytes: &[u8]) -> Self {
        let (text, has_bad_bytes) = decode_checked(bytes);
        Self { text, has_bad_bytes, ..Self::default() }
    }

    /// The line that is `ahead` bytes into the unread text.
    pub(super) fn line(&self, ahead: usize) -> usize {
        self.earlier_lines + self.text[..self.position + ahead].matches('\n').count() + 1
    }

    /// The unread text that has arrived: whole lines, except at the end.
    pub(super) fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    pub(super) fn consume(&mut self, bytes: usize) {
        self.position += bytes;
    }

    pub(super) fn may_block(&self) -> bool {
        matches!(self.more, Some(Supply::Stdin))
    }

    /// Waits for more text, and tells whether any came. A line of `most` bytes is an `OutOfMemory` error.
    pub(super) fn refill(&mut self, most: u64) -> io::Result<bool> {
        let (text, has_bad_bytes) = match self.more.take() {
            None => return Ok(false),
            Some(Supply::Shared(bytes)) => decode_checked(&bytes),
            Some(Supply::Stdin) => {
                let bytes = stdin_lines(self.rest().len(), most)?;
                self.more = (!bytes.is_empty()).then_some(Supply::Stdin);
                decode_checked(&bytes)
            }
        };
        self.has_bad_bytes |= has_bad_bytes;
        self.earlier_lines = self.line(0) - 1;
        self.text.drain(..std::mem::take(&mut self.position));
        self.text.push_str(&text);
        Ok(!text.is_empty())
    }
}

/// What has arrived, up to the end of a line.
fn stdin_lines(unread: usize, most: u64) -> io::Result<Vec<u8>> {
    let mut stdin = io::stdin().lock().take(most);
    let mut bytes = stdin.fill_buf()?.to_vec();
    stdin.consume(bytes.len());
    if matches!(bytes[..], [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) {
        // The mark of UTF-16, whose lines do not end on a byte of their own.
        stdin.read_to_end(&mut bytes)?;
    } else if unread > 64 << 10 {
        // `read` starts again after each refill, so doubling keeps it linear on a huge datum.
        stdin.by_ref().take(unread as u64).read_to_end(&mut bytes)?;
    }
    if bytes.last().is_some_and(|last| *last != b'\n') {
        stdin.read_until(b'\n', &mut bytes)?;
    }
    if stdin.limit() == 0 { Err(io::ErrorKind::OutOfMemory.into()) } else { Ok(bytes) }
}
