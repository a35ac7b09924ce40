//! Opening a file that may be a trace: compressed or not, in UTF-8 or UTF-16.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::bufread::MultiGzDecoder;

use super::HEADER;
use crate::error::{Error, Result};
use crate::syntax::{Source, decode};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

/// Enough for the comments before a header.
const PEEK_BYTES: u64 = 16 << 10;

pub(crate) struct Input {
    pub path: PathBuf,
    /// Whether it has a trace's header, first line or file name.
    pub is_trace: bool,
    reader: Box<dyn BufRead>,
}

/// Repeats a fault, which a decompressor reports only once.
struct Failed(io::Error);

impl Read for Failed {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(self.0.kind(), self.0.to_string()))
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

    pub(super) fn new(path: PathBuf, reader: Box<dyn BufRead>) -> Self {
        let (mut start, mut reader) = peek(reader);
        if start.starts_with(&GZIP_MAGIC) {
            (start, reader) = peek(Box::new(BufReader::new(MultiGzDecoder::new(reader))));
        }
        let text = decode(&start);
        let first_word = text
            .lines()
            .filter_map(|line| line.split_whitespace().next())
            .find(|word| !word.starts_with('#'));
        let name = path.to_string_lossy();
        let is_trace =
            matches!(first_word, Some(HEADER | "new")) || name.trim_end_matches(".gz").ends_with(".trace");
        Self { path, is_trace, reader }
    }

    pub(crate) fn into_source(self) -> Result<Source> {
        Source::from_reader(&self.path, self.reader)
    }

    /// Its bytes, with no byte-order mark, and in UTF-8 if the mark said UTF-16.
    pub(super) fn into_text(self) -> impl BufRead {
        BufReader::with_capacity(
            64 << 10,
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(self.reader),
        )
    }
}
