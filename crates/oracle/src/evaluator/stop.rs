//! The ways in which evaluation leaves a construct early.

use exprc_syntax::Span;

use super::value::Value;
use crate::outcome::FailureKind;

pub type Eval<T = Value> = Result<T, Stop>;

pub enum Stop {
    Break,
    Continue,
    Return(Value),
    Fault(Box<Fault>),
    /// The evaluator cannot say what the program must do.
    GiveUp,
}

pub struct Fault {
    pub kind: FailureKind,
    pub message: Option<String>,
    /// Each operation that the fault passes through adds its own.
    pub sites: Vec<Span>,
}

pub fn fail<T>(kind: FailureKind) -> Eval<T> {
    fault(kind, None)
}

pub fn raise(message: String) -> Eval {
    fault(FailureKind::Raised, Some(message))
}

fn fault<T>(kind: FailureKind, message: Option<String>) -> Eval<T> {
    Err(Stop::Fault(Box::new(Fault { kind, message, sites: Vec::new() })))
}

/// Notes that an operation is at `site`, should it have failed or called something that did.
pub fn at<T>(site: Span, mut outcome: Eval<T>) -> Eval<T> {
    if let Err(Stop::Fault(fault)) = &mut outcome {
        fault.sites.push(site);
    }
    outcome
}
