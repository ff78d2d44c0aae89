//! The `exprc` command and its executables, as a user meets them.

mod build;
mod executables;
mod generated;
mod messages;
mod objects;
mod run;
mod scratch;
#[path = "../support.rs"]
mod support;
