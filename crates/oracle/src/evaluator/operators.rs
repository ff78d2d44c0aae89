//! What the operators compute.

use exprc_syntax::ast::{BinaryOp, UnaryOp};

use super::Evaluator;
use super::stop::{Eval, fail};
use super::value::Value;
use crate::outcome::FailureKind::{DivisionByZero, Operand};

impl Evaluator<'_> {
    pub(super) fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Eval {
        match (op, &left, &right) {
            (_, Value::Number(a), Value::Number(b)) => arithmetic(op, *a, *b).map(Value::Number),
            (BinaryOp::Equal, ..) => Ok((left == right).into()),
            (BinaryOp::NotEqual, ..) => Ok((left != right).into()),
            (_, Value::None, _) | (_, _, Value::None) => fail(Operand),
            (BinaryOp::Add, Value::String(_), _) | (BinaryOp::Add, _, Value::String(_)) => {
                Ok(self.text_of(&[left, right])?.as_str().into())
            }
            _ => fail(Operand),
        }
    }
}

pub fn unary(op: UnaryOp, operand: &Value) -> Eval {
    match (op, operand) {
        (UnaryOp::Not, _) => Ok((!operand.is_true()).into()),
        (UnaryOp::Plus, Value::Number(x)) => Ok((*x).into()),
        (UnaryOp::Negate, Value::Number(x)) => Ok((-x).into()),
        (UnaryOp::BitNot, Value::Number(x)) => Ok((!bits(*x)? as f64).into()),
        _ => fail(Operand),
    }
}

fn arithmetic(op: BinaryOp, a: f64, b: f64) -> Eval<f64> {
    Ok(match op {
        BinaryOp::Add => a + b,
        BinaryOp::Subtract => a - b,
        BinaryOp::Multiply => a * b,
        BinaryOp::Divide | BinaryOp::Remainder if b == 0.0 => return fail(DivisionByZero),
        BinaryOp::Divide => a / b,
        BinaryOp::Remainder => a % b,
        BinaryOp::Power => power(a, b)?,
        BinaryOp::Less => (a < b).into(),
        BinaryOp::LessEqual => (a <= b).into(),
        BinaryOp::Greater => (a > b).into(),
        BinaryOp::GreaterEqual => (a >= b).into(),
        BinaryOp::Equal => (a == b).into(),
        BinaryOp::NotEqual => (a != b).into(),
        BinaryOp::BitAnd => (bits(a)? & bits(b)?) as f64,
        BinaryOp::BitXor => (bits(a)? ^ bits(b)?) as f64,
        BinaryOp::BitOr => (bits(a)? | bits(b)?) as f64,
        BinaryOp::ShiftLeft => (bits(a)? << shift_count(b)?) as f64,
        BinaryOp::ShiftRight => (bits(a)? >> shift_count(b)?) as f64,
    })
}

pub fn power(base: f64, exponent: f64) -> Eval<f64> {
    if base.is_nan() || exponent.is_nan() {
        return Ok(f64::NAN);
    }
    let result = if exponent == 2.0 { base * base } else { base.powf(exponent) };
    if base.is_finite() && exponent.is_finite() && !result.is_finite() {
        return fail(Operand);
    }
    Ok(result)
}

/// The low 64 bits of a finite number's whole part.
pub fn low_bits(x: f64) -> i64 {
    // A float too large for 128 bits is a multiple of 2^64.
    if x.abs() < 1e38 { x as i128 as i64 } else { 0 }
}

fn bits(x: f64) -> Eval<i64> {
    if x.is_finite() { Ok(low_bits(x)) } else { fail(Operand) }
}

fn shift_count(x: f64) -> Eval<u32> {
    if (0.0..=63.0).contains(&x.trunc()) { Ok(x as u32) } else { fail(Operand) }
}
