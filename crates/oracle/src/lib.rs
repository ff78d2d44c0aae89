//! The compiler's safety net: [`generate`] writes a program and [`evaluate`] says what it must do.
//!
//! Only the parser is shared with the compiler, so a mistake in any later stage or in the runtime
//! shows up as a disagreement.

#![forbid(unsafe_code)]

mod evaluator;
mod generator;
mod outcome;
mod source;

pub use evaluator::evaluate;
pub use generator::generate;
pub use outcome::{Failure, FailureKind, Observed, Outcome, Statistics};
pub use source::parse;
