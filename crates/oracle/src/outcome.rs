//! What a run leaves behind.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub output: String,
    pub result: Result<Observed, Failure>,
    /// The root variables that are not none, after a failure too.
    pub roots: BTreeMap<String, Observed>,
    pub statistics: Statistics,
}

/// A value in a form that can be compared between implementations.
#[derive(Clone, PartialEq, Eq)]
pub enum Observed {
    /// The float's bits. Every NaN is `f64::NAN`.
    Number(u64),
    /// Any other value as it appears inside a collection, without calling `to_string`.
    /// Text longer than [`Observed::MOST_TEXT_BYTES`] is cut there and ends in `...`.
    Text(String),
}

impl Observed {
    pub const MOST_TEXT_BYTES: usize = 65_535;

    pub fn number(x: f64) -> Self {
        Self::Number(if x.is_nan() { f64::NAN } else { x }.to_bits())
    }
}

impl fmt::Debug for Observed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(bits) => write!(f, "Number({:?})", f64::from_bits(*bits)),
            Self::Text(text) => write!(f, "Text({text})"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub kind: FailureKind,
    /// The joined arguments of `error`. Other failures have no message.
    pub message: Option<String>,
    /// The line and column where it happened, then those of each active call, innermost first.
    pub positions: Vec<(u32, u32)>,
}

/// Named as the runtime's kinds of error are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FailureKind {
    Operand,
    DivisionByZero,
    Argument,
    Undefined,
    Protected,
    Raised,
    Memory,
}

/// How deep a run went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// The top-level statements that were started.
    pub statements_reached: usize,
    pub statements: usize,
    /// The fuel used: one for each expression or block, and more for long strings and collections.
    pub steps: u64,
    pub calls: u64,
    pub deepest_call: usize,
}
