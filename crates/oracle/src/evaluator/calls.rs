//! Calls of functions, constructors and methods.

use super::Evaluator;
use super::declarations::Routine;
use super::names::Frame;
use super::stop::{Eval, Stop, fail};
use super::value::{Callable, InstanceId, Value};
use crate::outcome::FailureKind;

/// A little above the depth that the language promises.
const DEEPEST_CALL: usize = 5_500;

impl<'p> Evaluator<'p> {
    pub(super) fn call(&mut self, callable: Callable, args: &[Value]) -> Eval {
        match callable {
            Callable::Function(id) => self.run(self.declarations.function(id).clone(), None, args),
            Callable::Method(this, id) => {
                self.run(self.declarations.function(id).clone(), Some(this), args)
            }
            Callable::Class(id) => {
                let this = self.heap.new_instance(id);
                self.run(self.declarations.class(id).constructor.clone(), Some(this), args)?;
                Ok(Value::Instance(this))
            }
            Callable::Builtin(name) => self.builtin_function(name, args),
        }
    }

    pub(super) fn call_by_name(&mut self, name: &str, args: &[Value]) -> Eval {
        match self.callee(name) {
            Some(callable) => self.call(callable, args),
            None => fail(FailureKind::Undefined),
        }
    }

    pub(super) fn call_method(&mut self, receiver: &Value, name: &str, args: &[Value]) -> Eval {
        match *receiver {
            Value::Instance(instance) if let Some(method) = self.method(instance, name) => {
                self.call(method, args)
            }
            Value::Reference(callable) if name == "call" => self.call(callable, args),
            _ => self.builtin_method(receiver, name, args),
        }
    }

    /// Runs something that counts against the depth of calls.
    pub(super) fn deeper<T>(&mut self, run: impl FnOnce(&mut Self) -> Eval<T>) -> Eval<T> {
        if self.call_depth == DEEPEST_CALL {
            return Err(Stop::GiveUp);
        }
        self.call_depth += 1;
        self.statistics.deepest_call = self.statistics.deepest_call.max(self.call_depth);
        let outcome = run(self);
        self.call_depth -= 1;
        outcome
    }

    fn run(&mut self, routine: Routine<'p>, this: Option<InstanceId>, args: &[Value]) -> Eval {
        let params = &routine.declaration.params;
        if params.len() != args.len() {
            return fail(FailureKind::Argument);
        }
        let frame = Frame {
            locals: params.iter().map(|param| &*param.text).zip(args.iter().cloned()).collect(),
            this,
            namespace: routine.namespace,
        };
        self.statistics.calls += 1;
        let caller = std::mem::replace(&mut self.frame, frame);
        let outcome = self.deeper(|this| this.block(&routine.declaration.body));
        self.frame = caller;
        match outcome {
            Err(Stop::Return(value)) => Ok(value),
            other => other,
        }
    }
}
