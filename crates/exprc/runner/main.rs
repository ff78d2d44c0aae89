//! The runner: `exprc build` appends a compiled script to this program.

// The standard library's unwinder would otherwise come from libgcc_s, which not every system has.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "+whole-archive")]
unsafe extern "C" {}

fn main() -> std::process::ExitCode {
    exprc_runtime::executable::run_appended(std::env::args_os().collect()).into()
}
