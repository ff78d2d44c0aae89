//! The `exprc` command.

mod cli;

// Loading libgcc_s for its unwinder would add to the time of every short run.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "+whole-archive")]
#[expect(unsafe_code)]
unsafe extern "C" {}

fn main() -> std::process::ExitCode {
    cli::main().into()
}
