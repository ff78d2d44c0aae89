//! Reads scripts and their includes from disk.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::{fmt, fs};

use exprc_syntax::limits::MAX_SOURCE_BYTES;
use exprc_syntax::{IncludeLoader, Position, SourceFile};

/// Finds includes beside the including file, and `./` ones in the working directory.
#[derive(Debug, Default)]
pub struct DiskLoader {
    /// The path by which each file was reached, keyed by its identity. Messages use the former,
    /// so that they stay short and an executable does not record where it was built.
    reached_by: HashMap<PathBuf, PathBuf>,
}

#[derive(Debug)]
#[non_exhaustive]
pub enum ReadError {
    Io(io::Error),
    TooLarge,
    Utf16,
    NotUtf8(Position),
}

impl DiskLoader {
    /// Reads a script. Its includes must be loaded by the same loader.
    pub fn open(&mut self, path: &Path) -> Result<SourceFile, ReadError> {
        let text = read_text(File::open(path)?)?;
        // A pipe can be opened by name, but has no canonical path.
        let identity = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        self.reached_by.insert(identity.clone(), path.to_owned());
        Ok(SourceFile { name: shown(path), path: Some(identity), text })
    }

    fn locate(&self, written: &str, from: Option<&Path>) -> PathBuf {
        if let Some(in_working_directory) = written.strip_prefix("./") {
            return in_working_directory.trim_start_matches('/').into();
        }
        let folder = from.and_then(|file| self.reached_by.get(file)?.parent());
        folder.unwrap_or(Path::new("")).join(written.strip_prefix("~/").unwrap_or(written))
    }
}

impl IncludeLoader for DiskLoader {
    fn load(&mut self, path: &str, from: Option<&Path>) -> Result<SourceFile, String> {
        let path = self.locate(path, from);
        self.open(&path).map_err(|error| format!("cannot read {}: {error}", shown(&path)))
    }
}

/// Reads source text, stopping at the size limit even if the input never ends.
pub fn read_text(input: impl Read) -> Result<String, ReadError> {
    let mut bytes = Vec::with_capacity(8 << 10);
    input.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    match bytes[..] {
        _ if bytes.len() > MAX_SOURCE_BYTES => Err(ReadError::TooLarge),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Err(ReadError::Utf16),
        _ => String::from_utf8(bytes).map_err(|error| {
            let valid = error.as_bytes().utf8_chunks().next().map_or("", |chunk| chunk.valid());
            ReadError::NotUtf8(position_after(valid))
        }),
    }
}

fn position_after(text: &str) -> Position {
    let last_line = text.rsplit('\n').next().unwrap_or(text);
    Position {
        line: text.matches('\n').count() as u32 + 1,
        column: last_line.trim_start_matches('\u{feff}').chars().count() as u32 + 1,
    }
}

/// With `/` on every platform, as includes are written.
fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::TooLarge => write!(f, "it is larger than {} MiB", MAX_SOURCE_BYTES >> 20),
            Self::Utf16 => write!(f, "it is UTF-16; save it as UTF-8"),
            Self::NotUtf8(Position { line, column }) => {
                write!(f, "invalid UTF-8 at line {line}, column {column}; save it as UTF-8")
            }
        }
    }
}

impl std::error::Error for ReadError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endless_input_is_refused() {
        assert!(matches!(read_text(io::repeat(b' ')), Err(ReadError::TooLarge)));
    }

    #[test]
    fn input_at_the_limit_is_read() {
        let text = read_text(io::repeat(b' ').take(MAX_SOURCE_BYTES as u64)).unwrap();
        assert_eq!(text.len(), MAX_SOURCE_BYTES);
    }

    #[test]
    fn a_bad_byte_is_placed_by_characters() {
        let error = read_text(&b"a;\r\n\xC3\x98 \xD8"[..]).unwrap_err();
        assert!(matches!(error, ReadError::NotUtf8(Position { line: 2, column: 3 })));
    }
}
