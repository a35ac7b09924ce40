//! A file that the user asked for, which replaces an earlier one only once it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use same_file::Handle;
use tempfile::NamedTempFile;

use crate::error::{Error, Result};

pub(crate) struct Output {
    /// As the user gave it.
    path: PathBuf,
    target: Target,
}

enum Target {
    Stdout,
    /// A pipe or a device, which must not be replaced.
    Stream(File),
    /// Replaced in one step, once all is written. Symbolic links are already followed.
    File(PathBuf),
}

impl Output {
    /// Refuses a path that cannot be written, or that is one of `inputs` or standard input. `-` is standard output.
    pub(crate) fn open(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self { path: path.into(), target: Target::Stdout });
        }
        let real = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let is_stdin =
            || Handle::stdin().ok().zip(Handle::from_path(&real).ok()).is_some_and(|(a, b)| a == b);
        // Opening a named pipe to compare it would wait for its other end.
        if inputs.iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == real))
            || real.is_file() && is_stdin()
        {
            return Err(Error::usage(format!("the output would overwrite the input {}", path.display())));
        }
        let target = Target::at(real).map_err(|cause| Error::file("write", path, &cause))?;
        Ok(Self { path: path.into(), target })
    }

    pub(crate) fn is_stdout(&self) -> bool {
        matches!(self.target, Target::Stdout)
    }

    /// Compresses it if the file's name ends in `.gz`.
    pub(crate) fn write(self, contents: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let compressed = self.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let plain = |out: &mut dyn Write| {
            let mut out = BufWriter::new(out);
            contents(&mut out)?;
            out.flush()
        };
        let encode = |out: &mut dyn Write| {
            if !compressed {
                return plain(out);
            }
            let mut out = GzEncoder::new(out, Compression::fast());
            plain(&mut out)?;
            out.try_finish()
        };
        let written = match self.target {
            Target::Stdout => return Ok(encode(&mut io::stdout().lock())?),
            Target::Stream(mut stream) => encode(&mut stream),
            Target::File(path) => draft_beside(&path).and_then(|mut draft| {
                if let Ok(earlier) = fs::metadata(&path) {
                    // A file system without modes refuses this, and then there is none to keep.
                    let _ = draft.as_file().set_permissions(earlier.permissions());
                }
                encode(draft.as_file_mut())?;
                draft.persist(&path).map(drop).map_err(|failure| failure.error)
            }),
        };
        written.map_err(|cause| Error::file("write", &self.path, &cause))
    }
}

impl Target {
    fn at(path: PathBuf) -> io::Result<Self> {
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        match File::options().append(true).open(&path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Stream(file)),
            Err(cause) if cause.kind() != io::ErrorKind::NotFound || names_folder => return Err(cause),
            _ => {}
        }
        // Removed at once, so that an interrupted run leaves nothing behind.
        draft_beside(&path)?;
        Ok(Self::File(path))
    }
}

/// Unlike a plain temporary file, it has the permissions of any other new file.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().unwrap_or(Path::new("."));
    tempfile::Builder::new().prefix(".envbench-").make_in(folder, |draft| File::create_new(draft))
}
