//! Runs a program as a whole process: the part that `exprc run` and executables share.

use std::io::{self, BufWriter, IsTerminal, Write};

use crate::limits::STACK_BYTES;
use crate::{Collection, ErrorKind, Program, RuntimeError, Value, Vm, report};

/// Set to anything, this makes the heap collect at every opportunity.
const STRESS_VARIABLE: &str = "EXPRC_GC_STRESS";

/// How a process ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Status {
    Success = 0,
    /// The script raised an error while it ran.
    Failed = 1,
    /// Nothing ran.
    Rejected = 2,
}

impl From<Status> for std::process::ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Whether the script's final value is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShowResult {
    Never,
    UnlessNone,
    Always,
}

/// Runs `body` with a stack of the same size on every platform. A thread would start more slowly.
pub fn with_script_stack(body: impl FnOnce() -> Status) -> Status {
    // `grow` would panic where address space is capped.
    if let Err(error) = memmap2::MmapMut::map_anon(STACK_BYTES + (1 << 20)) {
        report::show_message(format_args!("cannot reserve a stack: {error}"));
        return Status::Rejected;
    }
    stacker::grow(STACK_BYTES, body)
}

/// Runs a program that prints to standard output.
pub fn run(program: Program, result: ShowResult, show_error: impl FnOnce(&RuntimeError)) -> Status {
    let collection = match std::env::var_os(STRESS_VARIABLE) {
        Some(_) => Collection::Stress,
        None => Collection::Proportional,
    };
    keep_freed_memory();
    let mut vm = Vm::new(program, standard_output(), collection);
    let outcome = vm.run().and_then(|value| match result {
        ShowResult::Never => Ok(()),
        ShowResult::UnlessNone if value == Value::NONE => Ok(()),
        ShowResult::UnlessNone | ShowResult::Always => vm.print_result(),
    });
    match outcome {
        Err(error) if error.kind != ErrorKind::OutputClosed => {
            show_error(&error);
            Status::Failed
        }
        _ => Status::Success,
    }
}

/// By default glibc would give memory back to the system after each collection, and fault it in
/// again before the next.
fn keep_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: these only tune the allocator.
    unsafe {
        libc::mallopt(libc::M_TRIM_THRESHOLD, 16 << 20);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 4 << 20);
    }
}

/// A terminal sees each line at once; a file or pipe gets large writes.
fn standard_output() -> Box<dyn Write> {
    let stdout = io::stdout().lock();
    if stdout.is_terminal() {
        Box::new(stdout)
    } else {
        Box::new(BufWriter::with_capacity(32 << 10, stdout))
    }
}
