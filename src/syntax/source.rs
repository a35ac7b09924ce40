//! Source files, and errors that point into them.

use std::ops::Range;
use std::path::Path;

use codespan_reporting::diagnostic::{Diagnostic, Label};
use codespan_reporting::files::{self, Files, SimpleFile};
use codespan_reporting::term;

use super::decode::decode_checked;
use super::hints::Hints;
use crate::error::{Error, Result};
use crate::text;

/// Spans are 32-bit offsets, and a larger file is no program.
const MAX_FILE_BYTES: u64 = 256 << 20;

/// A source line is clipped to this many characters on each side of the fault.
const CONTEXT_CHARS: usize = 100;

/// Decoded text with `\n` line ends.
#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub name: String,
    pub text: String,
    /// Whether a U+FFFD in the text may stand for a bad byte.
    pub(super) has_bad_bytes: bool,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self { name: name.into(), text: text.into(), has_bad_bytes: false }
    }

    pub(super) fn from_bytes(name: String, bytes: &[u8]) -> Self {
        let (text, has_bad_bytes) = decode_checked(bytes);
        // DOS editors end a file with ^Z.
        let text = text.strip_suffix('\x1a').unwrap_or(&text).replace("\r\n", "\n").replace('\r', "\n");
        Self { name, text, has_bad_bytes }
    }

    pub(crate) fn read(path: &Path) -> Result<Self> {
        let file = std::fs::File::open(path).map_err(|cause| Error::file("read", path, &cause))?;
        Self::from_reader(path, file)
    }

    pub(crate) fn from_reader(path: &Path, reader: impl std::io::Read) -> Result<Self> {
        let mut bytes = Vec::new();
        std::io::Read::read_to_end(&mut reader.take(MAX_FILE_BYTES + 1), &mut bytes)
            .map_err(|cause| Error::file("read", path, &cause))?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(Error::input(format!(
                "{} is over the limit of 256 MiB for a program",
                path.display()
            )));
        }
        Ok(Self::from_bytes(path.display().to_string(), &bytes))
    }
}

/// Byte offsets into all of a program's files, laid end to end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

/// Every file of a program, the prelude first.
#[derive(Debug, Default)]
pub(crate) struct Sources {
    files: Vec<(u32, Source)>,
    end: u32,
    prelude_end: u32,
    pub(super) hints: Hints,
}

impl Sources {
    /// Returns the offset at which the file starts.
    pub(super) fn add(&mut self, source: Source) -> Result<u32> {
        let start = self.end;
        self.end = u32::try_from(start as usize + source.text.len() + 1)
            .map_err(|_| Error::input("the program's files are over the limit of 4 GiB"))?;
        self.files.push((start, source));
        Ok(start)
    }

    /// Marks the files so far as the prelude.
    pub(super) fn end_prelude(&mut self) {
        self.prelude_end = self.end;
    }

    pub(super) fn bytes(&self) -> usize {
        self.end as usize
    }

    /// Whether `span` is in the library's own code rather than the user's.
    pub(crate) fn is_prelude(&self, span: Span) -> bool {
        span.start < self.prelude_end
    }

    /// The user's files, with those that they load, include or import.
    pub(super) fn own(&self) -> impl Iterator<Item = &Source> {
        self.files.iter().filter(|(start, _)| *start >= self.prelude_end).map(|(_, source)| source)
    }

    /// The texts of [`Self::own`], with a line break after each.
    pub(crate) fn own_text(&self) -> String {
        self.own().flat_map(|source| [source.text.as_str(), "\n"]).collect()
    }

    /// Where `span` is in [`Self::own_text`], if it is there.
    pub(crate) fn own_range(&self, span: Span) -> Option<Range<usize>> {
        let offset = |place: u32| (place - self.prelude_end) as usize;
        (!self.is_prelude(span)).then(|| offset(span.start)..offset(span.end))
    }

    /// Where [`Self::own`] came from.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.own().map(|source| Path::new(&source.name))
    }

    /// The file that `span` is in, and its offset there.
    pub(super) fn locate(&self, span: Span) -> (&Source, usize) {
        let (start, source) = &self.files[self.files.partition_point(|(start, _)| *start <= span.start) - 1];
        (source, (span.start - start) as usize)
    }

    /// The first word at `span`: the keyword, if it is a form.
    pub(crate) fn first_word(&self, span: Span) -> &str {
        let (source, offset) = self.locate(span);
        let text = source.text[offset..].trim_start_matches(['(', '[', ' ', '\n']);
        text.split(super::is_delimiter).next().unwrap_or_default()
    }

    /// Whether more than a comment follows `span` on its last line.
    pub(super) fn is_followed(&self, span: Span) -> bool {
        let (source, offset) = self.locate(span);
        let rest = source.text.get(offset + (span.end - span.start) as usize..).unwrap_or_default();
        !rest.trim_start_matches([' ', '\t']).starts_with(['\n', ';']) && !rest.trim().is_empty()
    }

    /// An error that shows the file, line, column and source line. The command line puts `error: ` before it.
    pub(crate) fn error(&self, span: Span, message: &str) -> Error {
        if self.is_prelude(span) {
            return Error::input(message);
        }
        let (source, offset) = self.locate(span);
        let excerpt = Excerpt::new(source, offset, (span.end - span.start) as usize);
        let hints = message.strip_prefix("unbound variable: ").map(|name| self.hints.about(name));
        let diagnostic = Diagnostic::error()
            .with_message(message)
            .with_label(Label::primary((), excerpt.fault.clone()))
            .with_notes(hints.unwrap_or_default());
        let text = term::emit_into_string(&term::Config::default(), &excerpt, &diagnostic);
        Error::input(
            text.map_or(message.to_owned(), |text| text.replacen("error: ", "", 1).trim_end().to_owned()),
        )
    }
}

/// The part of one line around a fault, which still knows its line and column.
struct Excerpt<'a> {
    file: SimpleFile<&'a str, String>,
    fault: std::ops::Range<usize>,
    line: usize,
    column: usize,
}

impl<'a> Excerpt<'a> {
    fn new(source: &'a Source, offset: usize, len: usize) -> Self {
        let (before, after) = source.text.split_at(offset);
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count() + 1;
        let printable = |part: &str| part.split('\t').map(text::clean).collect::<Vec<_>>().join("\t");
        let before: String = before.chars().skip(column.saturating_sub(CONTEXT_CHARS)).collect();
        let after: String = after.chars().take_while(|c| *c != '\n').take(CONTEXT_CHARS).collect();
        let (marked, after) = after.split_at_checked(len).unwrap_or((&after, ""));
        let [before, marked, after] = [&*before, marked, after].map(printable);
        let (fault, text) = (before.len()..before.len() + marked.len(), before + &marked + &after);
        Self { file: SimpleFile::new(&source.name, text), fault, line, column }
    }
}

impl<'a> Files<'a> for Excerpt<'a> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> std::result::Result<&'a str, files::Error> {
        Ok(self.file.name())
    }

    fn source(&'a self, (): ()) -> std::result::Result<&'a str, files::Error> {
        Ok(self.file.source())
    }

    fn line_index(&'a self, (): (), byte: usize) -> std::result::Result<usize, files::Error> {
        self.file.line_index((), byte)
    }

    fn line_range(
        &'a self,
        (): (),
        index: usize,
    ) -> std::result::Result<std::ops::Range<usize>, files::Error> {
        self.file.line_range((), index)
    }

    fn line_number(&'a self, (): (), index: usize) -> std::result::Result<usize, files::Error> {
        Ok(self.line + index)
    }

    fn column_number(
        &'a self,
        (): (),
        _line: usize,
        _byte: usize,
    ) -> std::result::Result<usize, files::Error> {
        Ok(self.column)
    }
}
