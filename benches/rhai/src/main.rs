//! Runs a Rhai script as a host with default settings would.

use std::process::ExitCode;

use rhai::{Engine, FLOAT, INT};

/// As pinned in Cargo.toml. Rhai does not tell its own.
const RHAI_VERSION: &str = "1.27.0";

fn main() -> ExitCode {
    let Some(script) = std::env::args_os().nth(1) else {
        eprintln!("usage: rhai-runner SCRIPT");
        return ExitCode::from(2);
    };
    if script == "--version" {
        println!("Rhai {RHAI_VERSION}");
        return ExitCode::SUCCESS;
    }
    let mut engine = Engine::new();
    // Rhai has no fixed-point formatting of its own.
    engine.register_fn("to_fixed", |number: FLOAT, decimals: INT| {
        format!("{number:.*}", usize::try_from(decimals).unwrap_or(0))
    });
    match engine.run_file(script.into()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
