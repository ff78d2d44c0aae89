//! Writes what `exprc build` makes, so that a failure leaves any old file whole.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use exprc_syntax::SourceMap;

use super::Refusal;

pub enum Destination {
    StandardOutput,
    File(PathBuf),
}

#[derive(Clone, Copy)]
pub enum FileMode {
    Data,
    Executable,
}

impl Destination {
    pub fn check_is_not_among(&self, sources: &SourceMap) -> Result<(), Refusal> {
        if let Self::File(path) = self
            && let Ok(identity) = fs::canonicalize(path)
            && let Some(file) = sources.files().find(|&file| sources.path(file) == Some(&identity))
        {
            return Err(Refusal::new(format_args!(
                "the output would overwrite the source file {}; choose another name with -o",
                sources.name(file),
            )));
        }
        Ok(())
    }

    pub fn write(&self, bytes: &[u8], mode: FileMode) -> Result<(), Refusal> {
        let (written, name) = match self {
            Self::StandardOutput => {
                let mut stdout = io::stdout().lock();
                (stdout.write_all(bytes).and_then(|()| stdout.flush()), "the output".into())
            }
            Self::File(path) => (replace(path, bytes, mode), path.to_string_lossy()),
        };
        match written {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => {
                Err(Refusal::new(format_args!("cannot write {name}: {error}")))
            }
            _ => Ok(()),
        }
    }
}

fn replace(path: &Path, bytes: &[u8], mode: FileMode) -> io::Result<()> {
    // Renaming over a device or a pipe would remove it.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return fs::write(path, bytes);
    }
    // Likewise a symbolic link, so the file behind it is replaced.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(ErrorKind::IsADirectory)?;
    let mut temporary =
        tempfile::Builder::new().prefix(".exprc-").make_in(folder, |path| create(path, mode))?;
    temporary.as_file_mut().write_all(bytes)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&path)?;
    Ok(())
}

#[cfg(unix)]
fn create(path: &Path, mode: FileMode) -> io::Result<fs::File> {
    use std::os::unix::fs::OpenOptionsExt;
    let before_umask = match mode {
        FileMode::Data => 0o666,
        FileMode::Executable => 0o777,
    };
    fs::File::options().write(true).create_new(true).mode(before_umask).open(path)
}

#[cfg(not(unix))]
fn create(path: &Path, _: FileMode) -> io::Result<fs::File> {
    fs::File::create_new(path)
}
