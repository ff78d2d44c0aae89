//! A tree-walking evaluator that follows the language manual as literally as it can.

mod calls;
mod declarations;
mod expressions;
mod field_order;
mod library;
mod names;
mod operators;
mod statements;
mod stop;
mod text;
mod value;

use std::collections::{BTreeMap, HashSet};

use exprc_syntax::Span;
use exprc_syntax::ast::Program;

use crate::outcome::{Failure, Outcome, Statistics};
use declarations::Declarations;
use names::Frame;
use stop::{Eval, Fault, Stop};
use value::{Container, Heap, Value};

/// Runs a program that parsed without diagnostics.
///
/// Gives `None` when it cannot say what must happen: the program uses more than `fuel` steps,
/// nests more than 5,500 calls, builds a huge string or collection, calls `rand`, or removes keys
/// from a map while that map is being turned into text.
pub fn evaluate(program: &Program, fuel: u64) -> Option<Outcome> {
    let mut evaluator = Evaluator::new(program, fuel);
    let last = program.statements.iter().try_fold(Value::None, |_, statement| {
        evaluator.statistics.statements_reached += 1;
        evaluator.statement(statement)
    });
    let result = match last {
        Ok(value) | Err(Stop::Return(value)) => Ok(evaluator.observe(&value)),
        Err(Stop::Fault(fault)) => Err(failure(program, *fault)),
        Err(Stop::GiveUp | Stop::Break | Stop::Continue) => return None,
    };
    let roots = std::mem::take(&mut evaluator.roots)
        .into_iter()
        .map(|(name, value)| (name.to_owned(), evaluator.observe(&value)))
        .collect();
    Some(Outcome { output: evaluator.output, result, roots, statistics: evaluator.statistics })
}

/// The top-level statement that keeps a program from reaching its end.
pub(crate) struct Obstacle {
    pub statement: Span,
    /// The evaluator gave up; otherwise the statement fails.
    pub is_too_costly: bool,
}

/// Runs a program with fresh fuel for each top-level statement, so that the blame for running
/// out falls on the right one.
pub(crate) fn first_obstacle(program: &Program, fuel_each: u64) -> Option<Obstacle> {
    let mut evaluator = Evaluator::new(program, 0);
    for statement in &program.statements {
        evaluator.fuel = evaluator.statistics.steps + fuel_each;
        let is_too_costly = match evaluator.statement(statement) {
            Ok(_) => continue,
            Err(Stop::Return(_)) => break,
            Err(stop) => matches!(stop, Stop::GiveUp),
        };
        return Some(Obstacle { statement: statement.span, is_too_costly });
    }
    None
}

struct Evaluator<'p> {
    program: &'p Program,
    declarations: Declarations<'p>,
    /// Never holds none.
    roots: BTreeMap<&'p str, Value>,
    frame: Frame<'p>,
    call_depth: usize,
    heap: Heap<'p>,
    /// The containers that are being turned into text, further out calls included.
    being_written: HashSet<Container>,
    output: String,
    fuel: u64,
    statistics: Statistics,
}

impl<'p> Evaluator<'p> {
    fn new(program: &'p Program, fuel: u64) -> Self {
        Self {
            program,
            declarations: Declarations::hoisted_from(program),
            roots: BTreeMap::new(),
            frame: Frame::default(),
            call_depth: 0,
            heap: Heap::default(),
            being_written: HashSet::new(),
            output: String::new(),
            fuel,
            statistics: Statistics {
                statements: program.statements.len(),
                ..Statistics::default()
            },
        }
    }

    fn spend(&mut self, steps: usize) -> Eval<()> {
        self.statistics.steps += steps as u64;
        if self.statistics.steps > self.fuel { Err(Stop::GiveUp) } else { Ok(()) }
    }
}

fn failure(program: &Program, fault: Fault) -> Failure {
    let positions = fault.sites.iter().map(|&site| program.sources.position(site));
    Failure {
        kind: fault.kind,
        message: fault.message,
        positions: positions.map(|at| (at.line, at.column)).collect(),
    }
}
