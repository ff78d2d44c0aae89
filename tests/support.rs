//! Runs the command and the executables that it builds.

use std::ffi::OsStr;
use std::path::Path;
use std::time::Duration;

use assert_cmd::Command;

pub const EXPRC: &str = env!("CARGO_BIN_EXE_exprc");

/// Only there so that a hang fails its test and not the whole run.
const PATIENCE: Duration = Duration::from_secs(300);

/// How a process ended.
#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// None after a signal.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn command(program: impl AsRef<OsStr>, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder).timeout(PATIENCE);
    command
}

pub fn outcome(command: &mut Command) -> Outcome {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    Outcome {
        code: output.status.code(),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}
