//! The built-in functions and methods.
//!
//! Each module lists its names and matches on a name with its arguments. A listed name that no
//! pattern fits was given the wrong number or types of arguments.

mod arrays;
mod maps;
mod math;
mod numbers;
mod strings;

use std::ops::Range;

use super::Evaluator;
use super::stop::{Eval, Stop, fail, raise};
use super::value::{Callable, Value};
use crate::outcome::FailureKind;

const FUNCTIONS: &[&str] = &[
    "none",
    "def",
    "defnz",
    "inc",
    "dec",
    "str",
    "print",
    "error",
    "array",
    "map",
    "rand",
    "rand_seed",
    "str_spaces",
];

const COMMON_METHODS: &[&str] = &[
    "is_none",
    "is_nan",
    "is_num",
    "is_num_notnan",
    "is_num_int",
    "is_string",
    "is_bool",
    "to_string",
];

pub fn function_named(name: &str) -> Option<Callable> {
    let mut names = FUNCTIONS.iter().chain(math::FUNCTIONS);
    names.find(|&&known| known == name).map(|known| Callable::Builtin(known))
}

impl Evaluator<'_> {
    pub(super) fn builtin_function(&mut self, name: &str, args: &[Value]) -> Eval {
        use Value::Number;
        match (name, args) {
            ("none", []) => Ok(Value::None),
            ("def" | "defnz", [value, fallback]) => Ok(match value {
                Value::None => fallback.clone(),
                Number(x) if x.is_nan() || (name == "defnz" && *x == 0.0) => fallback.clone(),
                _ => value.clone(),
            }),
            ("inc" | "dec", [Value::None, Number(_), reset @ Number(_)]) => Ok(reset.clone()),
            ("str", _) => Ok(self.text_of(args)?.as_str().into()),
            ("str_spaces", [Number(count)]) => {
                Ok(self.repeated(" ", clipped(*count)?)?.as_str().into())
            }
            ("print", _) => {
                let line = self.text_of(args)? + "\n";
                self.output += &line;
                Ok(Value::None)
            }
            ("error", _) => raise(self.text_of(args)?),
            ("array", _) => self.new_array(args.to_vec()),
            ("map", _) => self.map_of_pairs(args),
            ("rand", []) => Err(Stop::GiveUp),
            ("rand_seed", [Number(seed)]) => finite(*seed).map(|_| Value::None),
            _ => match args.iter().map(Value::number).collect::<Option<Vec<_>>>() {
                Some(numbers) => math::apply(name, &numbers).map(Number),
                None => bad_argument(),
            },
        }
    }

    pub(super) fn builtin_method(&mut self, receiver: &Value, name: &str, args: &[Value]) -> Eval {
        match *receiver {
            _ if COMMON_METHODS.contains(&name) => self.common_method(receiver, name, args),
            Value::Number(x) if numbers::METHODS.contains(&name) => {
                self.number_method(x, name, args)
            }
            Value::String(ref text) if strings::METHODS.contains(&name) => {
                self.string_method(text, name, args)
            }
            Value::Array(id) if arrays::METHODS.contains(&name) => {
                self.array_method(id, name, args)
            }
            Value::Map(id) if maps::METHODS.contains(&name) => self.map_method(id, name, args),
            _ => fail(FailureKind::Undefined),
        }
    }

    fn common_method(&mut self, receiver: &Value, name: &str, args: &[Value]) -> Eval {
        Ok(match (name, receiver) {
            _ if !args.is_empty() => return bad_argument(),
            ("to_string", _) => self.text_of(std::slice::from_ref(receiver))?.as_str().into(),
            ("is_none", Value::None)
            | ("is_num", Value::Number(_))
            | ("is_string", Value::String(_)) => true.into(),
            ("is_nan", Value::Number(x)) => x.is_nan().into(),
            ("is_num_notnan" | "is_bool", Value::Number(x)) => x.is_finite().into(),
            ("is_num_int", Value::Number(x)) => (x.is_finite() && x.trunc() == *x).into(),
            ("is_bool", Value::String(text)) => strings::truth_word(text).is_some().into(),
            _ => false.into(),
        })
    }

    fn repeated(&mut self, text: &str, count: usize) -> Eval<String> {
        self.afford_bytes(text.len().saturating_mul(count))?;
        Ok(text.repeat(count))
    }
}

fn bad_argument<T>() -> Eval<T> {
    fail(FailureKind::Argument)
}

fn finite(x: f64) -> Eval<f64> {
    if x.is_finite() { Ok(x) } else { bad_argument() }
}

/// Cut toward zero; nothing if that is negative.
fn index(x: f64) -> Eval<Option<usize>> {
    Ok((finite(x)?.trunc() >= 0.0).then_some(x as usize))
}

fn not_negative(x: f64) -> Eval<usize> {
    index(x)?.map_or_else(bad_argument, Ok)
}

fn clipped(x: f64) -> Eval<usize> {
    Ok(index(x)?.unwrap_or(0))
}

/// The part of `0..length` that the arguments `start[, count]` cover.
fn covered(args: &[Value], length: usize) -> Eval<Range<usize>> {
    let (start, count) = match *args {
        [Value::Number(start)] => (finite(start)?.trunc(), f64::INFINITY),
        [Value::Number(start), Value::Number(count)] => {
            (finite(start)?.trunc(), finite(count)?.trunc())
        }
        _ => return bad_argument(),
    };
    let first = (start as usize).min(length);
    Ok(first..((start + count) as usize).clamp(first, length))
}

fn position_or_minus_one(position: Option<usize>) -> Value {
    position.map_or(Value::Number(-1.0), Value::from)
}
