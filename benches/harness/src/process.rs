//! Runs and times one process.

use std::io;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    pub time: Duration,
    pub peak_bytes: u64,
}

pub struct Run {
    pub cost: Cost,
    /// With `\n` line ends on every platform.
    pub output: String,
}

/// Fails unless the process succeeds. Its standard error is left on ours.
pub fn run(command: &mut Command) -> Result<Run> {
    command.stdin(Stdio::null()).stdout(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot start {command:?}"))?;
    let output = io::read_to_string(child.stdout.take().expect("the output is piped"));
    let end = child.wait4()?;
    let cost = Cost { time: start.elapsed(), peak_bytes: end.rusage.maxrss };
    ensure!(end.status.success(), "{command:?} failed with {}", end.status);
    Ok(Run { cost, output: output?.replace("\r\n", "\n") })
}
