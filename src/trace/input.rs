//! Opening a file that may be a trace: compressed or not, in UTF-8 or UTF-16.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::GzDecoder;

use super::event::HEADER;
use crate::error::{Error, Result};
use crate::syntax::{Source, decode};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// Enough for the comments before a header.
const PEEK_BYTES: u64 = 16 << 10;

pub(crate) struct Input {
    pub path: PathBuf,
    /// Whether it has a trace's header, first line or file name.
    pub is_trace: bool,
    /// Whether it is known to end. A program that is piped in may run for ever.
    pub is_finite: bool,
    reader: Box<dyn BufRead>,
}

/// Repeats a fault, which a decompressor reports only once.
struct Failed(io::Error);

impl Read for Failed {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0.kind(), self.0.to_string()))
    }
}

/// The members of a gzip file, one after another. Tapes, `dd` and archivers pad the file with zeros, which `gzip` skips.
struct Members(Option<GzDecoder<Box<dyn BufRead>>>);

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}

/// Tells whether anything follows them.
fn skip_zeros(reader: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = reader.fill_buf()?;
        match bytes.iter().take_while(|byte| **byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => reader.consume(zeros),
        }
    }
}

/// The start of a stream, and the whole of it again. A fault comes back when reading gets to it.
fn peek(mut reader: Box<dyn BufRead>) -> (Vec<u8>, Box<dyn BufRead>) {
    let mut start = Vec::new();
    if let Err(cause) = reader.by_ref().take(PEEK_BYTES).read_to_end(&mut start) {
        reader = Box::new(BufReader::new(Failed(cause)));
    }
    (start.clone(), Box::new(Cursor::new(start).chain(reader)))
}

impl Input {
    /// `-` is standard input.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::new("<stdin>".into(), Box::new(io::stdin().lock())));
        }
        let file = std::fs::File::open(path).map_err(|cause| Error::file("read", path, &cause))?;
        Ok(Self::new(path.into(), Box::new(BufReader::new(file))))
    }

    pub(crate) fn new(path: PathBuf, reader: Box<dyn BufRead>) -> Self {
        let (mut start, mut reader) = peek(reader);
        if start.starts_with(&GZIP_MAGIC) {
            (start, reader) = peek(Box::new(BufReader::new(Members(Some(GzDecoder::new(reader))))));
        }
        let text = decode(&start);
        let first_word = text
            .lines()
            .filter_map(|line| line.split_whitespace().next())
            .find(|word| !word.starts_with('#'));
        let name = path.to_string_lossy();
        let is_trace =
            matches!(first_word, Some(HEADER | "new")) || name.trim_end_matches(".gz").ends_with(".trace");
        Self { is_finite: path.is_file(), path, is_trace, reader }
    }

    pub(crate) fn into_source(self) -> Result<Source> {
        Source::from_reader(&self.path, self.reader)
    }

    /// Its bytes, with no byte-order mark, and in UTF-8 if they were UTF-16.
    pub(super) fn into_text(self) -> impl BufRead {
        BufReader::with_capacity(
            64 << 10,
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(self.reader),
        )
    }
}
