//! The guard through which every output is written.
//!
//! An output replaces a file only if that is of its own kind and is no input, and only once the new one is whole.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::UTF_8;
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use same_file::Handle;
use tempfile::TempDir;

use crate::error::{Error, Result};
use crate::interrupt::Guard;

/// A name that ends in one of these promises a format, so no other is written under it.
const ENDINGS: [&str; 14] =
    ["html", "htm", "svg", "png", "jpg", "jpeg", "gif", "pdf", "json", "trace", "scm", "ss", "sld", "rkt"];

/// As much of a file as is read to tell its kind.
const TELLING_BYTES: u64 = 1 << 20;

/// What an output is.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
    pub noun: &'static str,
    pub endings: &'static [&'static str],
    /// Whether a file that starts with this text is one.
    pub is_one: fn(&str) -> bool,
}

impl Kind {
    pub(crate) const HTML: Self = Self {
        noun: "an HTML page",
        endings: &["html", "htm"],
        is_one: |text| text.trim_start().to_ascii_lowercase().starts_with("<!doctype html"),
    };
    pub(crate) const SVG: Self = Self {
        noun: "an SVG figure",
        endings: &["svg"],
        is_one: |text| {
            let mut tags = text.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!']));
            text.trim_start().starts_with('<') && tags.next().is_some_and(|tag| tag.starts_with("svg"))
        },
    };
    pub(crate) const PNG: Self =
        Self { noun: "a PNG figure", endings: &["png"], is_one: |text| text.starts_with("\u{fffd}PNG\r\n") };
    pub(crate) const TRACE: Self = Self {
        noun: "a trace",
        endings: &["trace"],
        is_one: |text| {
            let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
            lines.find(|line| !line.starts_with('#')).is_some_and(|line| line.starts_with("envtrace "))
        },
    };
    pub(crate) const ADVICE: Self = Self {
        noun: "the advice of `pick`",
        endings: &["json"],
        is_one: |text| {
            let json = serde_json::from_str::<serde_json::Value>(text).unwrap_or_default();
            json.get("ranking").and(json.get("optimize")).is_some()
        },
    };

    /// Whether there is a file at `path`. It is an error if that has anything in it, and is of another kind.
    pub(crate) fn is_at(self, path: &Path) -> Result<bool> {
        let start = match start_of(path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(false),
            start => start.map_err(|cause| Error::file("read", path, &cause))?,
        };
        if start.is_empty() || (self.is_one)(&UTF_8.decode(&start).0) {
            return Ok(true);
        }
        Err(Error::usage(format!(
            "the output would replace {}, which is not {}. Give the output another name, or move that file",
            path.display(),
            self.noun
        )))
    }

    fn check_ending(self, path: &Path) -> Result<()> {
        let plain = if is_compressed(path) { path.with_extension("") } else { path.into() };
        let ending = plain.extension().and_then(OsStr::to_str).unwrap_or_default().to_ascii_lowercase();
        if ENDINGS.contains(&&*ending) && !self.endings.contains(&&*ending) {
            return Err(Error::usage(format!(
                "the output is {}, so it cannot be {}. Follow the option with a name that ends in .{}",
                self.noun,
                path.display(),
                self.endings[0]
            )));
        }
        Ok(())
    }
}

fn is_compressed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

fn start_of(path: &Path) -> io::Result<Vec<u8>> {
    let (file, mut start) = (File::open(path)?, Vec::new());
    let is_packed = is_compressed(path) && file.metadata()?.len() > 0;
    let file: Box<dyn Read> = if is_packed { Box::new(GzDecoder::new(file)) } else { Box::new(file) };
    file.take(TELLING_BYTES).read_to_end(&mut start)?;
    Ok(start)
}

/// A hidden folder in which files are made whole. It lies where they go, since a rename cannot cross file systems.
pub(crate) struct Drafts {
    folder: TempDir,
    /// Last, so that Ctrl-C takes its effect only when the folder is gone.
    _guard: Guard,
}

impl Drafts {
    pub(crate) fn inside(folder: &Path) -> io::Result<Self> {
        let _guard = Guard::new();
        // The error would name the hidden folder, which means nothing to the user.
        let folder = tempfile::Builder::new().prefix(".envbench-").tempdir_in(folder);
        Ok(Self { folder: folder.map_err(|cause| cause.kind())?, _guard })
    }

    /// Returns the draft, to be renamed to `path`. It has the permissions of the file that is there now.
    pub(crate) fn write(
        &self,
        path: &Path,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<PathBuf> {
        let draft = self.folder.path().join(path.file_name().unwrap_or_default());
        let mut file = File::create_new(&draft)?;
        if let Ok(earlier) = fs::metadata(path) {
            // A file system without modes refuses this, and then there is none to keep.
            let _ = file.set_permissions(earlier.permissions());
        }
        contents(&mut file)?;
        file.sync_all().map(|()| draft)
    }
}

/// One file that the user asked for.
pub(crate) struct Output {
    /// As the user gave it.
    path: PathBuf,
    kind: Kind,
    target: Target,
}

enum Target {
    Stdout,
    /// A pipe or a device, which must not be replaced.
    Stream(File),
    /// With symbolic links followed.
    File(PathBuf),
}

impl Output {
    /// Call this before the work, so that a refusal wastes no time. `-` is standard output.
    pub(crate) fn open(path: &Path, kind: Kind, inputs: &[PathBuf]) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self { path: path.into(), kind, target: Target::Stdout });
        }
        let target = Target::at(path).map_err(|cause| Error::file("write", path, &cause))?;
        if let Target::File(real) = &target {
            let is_it = |input: &PathBuf| fs::canonicalize(input).is_ok_and(|input| input == *real);
            let is_stdin =
                Handle::stdin().ok().zip(Handle::from_path(real).ok()).is_some_and(|(a, b)| a == b);
            if is_stdin || inputs.iter().any(is_it) {
                return Err(Error::usage(format!("the output would overwrite the input {}", path.display())));
            }
            kind.is_at(path)?;
            kind.check_ending(path)?;
        }
        Ok(Self { path: path.into(), kind, target })
    }

    pub(crate) fn is_stdout(&self) -> bool {
        matches!(self.target, Target::Stdout)
    }

    /// Refuses a second output of the same command that would replace this one.
    pub(crate) fn check_apart(&self, other: &Self) -> Result<()> {
        match (&self.target, &other.target) {
            (Target::File(one), Target::File(another)) if one == another => {
                Err(Error::usage(format!("two outputs have the one name {}", self.path.display())))
            }
            _ => Ok(()),
        }
    }

    /// Compresses it if the file's name ends in `.gz`.
    pub(crate) fn write(self, contents: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let plain = |out: &mut dyn Write| {
            let mut out = BufWriter::new(out);
            contents(&mut out)?;
            out.flush()
        };
        let encode = |out: &mut dyn Write| {
            if !is_compressed(&self.path) {
                return plain(out);
            }
            let mut out = GzEncoder::new(out, Compression::fast());
            plain(&mut out)?;
            out.try_finish()
        };
        let written = match self.target {
            Target::Stdout => return Ok(encode(&mut io::stdout().lock())?),
            Target::Stream(mut stream) => encode(&mut stream),
            Target::File(real) => {
                // Minutes may have passed since it was opened.
                self.kind.is_at(&self.path)?;
                Drafts::inside(folder_of(&real))
                    .and_then(|drafts| fs::rename(drafts.write(&real, encode)?, &real))
            }
        };
        written.map_err(|cause| Error::file("write", &self.path, &cause))
    }
}

impl Target {
    fn at(path: &Path) -> io::Result<Self> {
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let real = match File::options().append(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Stream(file)),
            Ok(_) => fs::canonicalize(path)?,
            Err(cause) if cause.kind() != io::ErrorKind::NotFound || names_folder => return Err(cause),
            Err(cause) => {
                fs::canonicalize(folder_of(&std::path::absolute(path)?))?.join(path.file_name().ok_or(cause)?)
            }
        };
        Drafts::inside(folder_of(&real))?;
        Ok(Self::File(real))
    }
}

fn folder_of(absolute: &Path) -> &Path {
    absolute.parent().unwrap_or(absolute)
}
