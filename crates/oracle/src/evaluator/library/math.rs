//! The built-in functions from numbers to a number.

use std::f64::consts::{E, PI};
use std::hint::black_box;

use super::bad_argument;
use crate::evaluator::operators::power;
use crate::evaluator::stop::Eval;

pub const FUNCTIONS: &[&str] = &[
    "nan", "pi", "e", "abs", "sign", "min", "max", "clamp", "sqr", "sqrt", "pow", "hypot", "exp",
    "exp2", "exp10", "log", "log2", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "atan2",
    "sinh", "cosh", "tanh", "asinh", "acosh", "atanh", "deg2rad", "rad2deg", "floor", "ceil",
    "trunc", "roundup", "round", "center", "centerex",
];

pub fn apply(name: &str, args: &[f64]) -> Eval<f64> {
    Ok(match (name, args) {
        ("nan", []) => f64::NAN,
        ("pi", []) => PI,
        ("e", []) => E,
        ("abs", [x]) => x.abs(),
        ("sign", &[x]) => sign(x),
        ("min", [first, rest @ ..]) => rest.iter().copied().fold(*first, smaller),
        ("max", [first, rest @ ..]) => rest.iter().copied().fold(*first, larger),
        ("clamp", [_, low, high]) if low > high => return bad_argument(),
        ("clamp", &[x, low, high]) => smaller(larger(x, low), high),
        ("sqr", [x]) => x * x,
        ("pow", &[base, exponent]) => power(base, exponent)?,
        ("inc" | "dec", [_, limit, _]) | ("center", [_, limit]) if limit.is_nan() => f64::NAN,
        ("inc", &[x, limit, reset]) => {
            if !x.is_finite() || x + 1.0 > limit {
                reset
            } else {
                x + 1.0
            }
        }
        ("dec", &[x, limit, reset]) => {
            if !x.is_finite() || x - 1.0 < limit {
                reset
            } else {
                x - 1.0
            }
        }
        ("deg2rad", [x]) => x * (PI / 180.0),
        ("rad2deg", [x]) => x * (180.0 / PI),
        ("floor", [x]) => x.floor(),
        ("ceil", [x]) => x.ceil(),
        ("trunc", [x]) => x.trunc(),
        ("roundup", &[x]) => {
            if x < 0.0 {
                x.floor()
            } else {
                x.ceil()
            }
        }
        ("round", [x]) => x.round(),
        ("round", &[x, decimals]) => round_to(x, decimals),
        ("center", &[x, least]) => {
            if x.abs() < least {
                0.0
            } else {
                x
            }
        }
        ("centerex", &[x, least, most, middle]) => centerex(x, least, most, middle)?,
        _ => partial(name, args)?,
    })
}

/// The functions that fail where they would make a NaN, or an infinity from finite numbers.
fn partial(name: &str, args: &[f64]) -> Eval<f64> {
    let result = match (name, args) {
        ("sqrt", [x]) => x.sqrt(),
        ("hypot", [x, y]) => x.hypot(*y),
        ("exp", [x]) => x.exp(),
        ("exp2", [x]) => x.exp2(),
        // Hidden, or the optimiser calls C's `exp10`, which rounds differently.
        ("exp10", [x]) => black_box(10f64).powf(*x),
        ("log", [x]) => x.ln(),
        ("log2", [x]) => x.log2(),
        ("log10", [x]) => x.log10(),
        ("sin", [x]) => x.sin(),
        ("cos", [x]) => x.cos(),
        ("tan", [x]) => x.tan(),
        ("asin", [x]) => x.asin(),
        ("acos", [x]) => x.acos(),
        ("atan", [x]) => x.atan(),
        ("atan2", [y, x]) => y.atan2(*x),
        ("sinh", [x]) => x.sinh(),
        ("cosh", [x]) => x.cosh(),
        ("tanh", [x]) => x.tanh(),
        // These three may differ from C's in the last digits, so no generated program has them.
        ("asinh", [x]) => x.asinh(),
        ("acosh", [x]) => x.acosh(),
        ("atanh", [x]) => x.atanh(),
        _ => return bad_argument(),
    };
    if args.iter().any(|x| x.is_nan()) {
        Ok(f64::NAN)
    } else if result.is_nan() || (result.is_infinite() && args.iter().all(|x| x.is_finite())) {
        bad_argument()
    } else {
        Ok(result)
    }
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

fn smaller(a: f64, b: f64) -> f64 {
    if a.is_nan() || a < b || (a == b && a.is_sign_negative()) { a } else { b }
}

fn larger(a: f64, b: f64) -> f64 {
    if a.is_nan() || a > b || (a == b && a.is_sign_positive()) { a } else { b }
}

fn round_to(x: f64, decimals: f64) -> f64 {
    const LEAST_WITHOUT_FRACTION: f64 = (1u64 << 52) as f64;
    let scale = black_box(10f64).powf(decimals.trunc().abs());
    if decimals.is_nan() {
        f64::NAN
    } else if !x.is_finite() {
        x
    } else if decimals <= -1.0 {
        let units = (x / scale).round();
        if units == 0.0 { units } else { units * scale }
    } else if (x * scale).abs() < LEAST_WITHOUT_FRACTION {
        (x * scale).round() / scale
    } else {
        x
    }
}

fn centerex(x: f64, least: f64, most: f64, middle: f64) -> Eval<f64> {
    if [x, least, most, middle].iter().any(|x| x.is_nan()) {
        return Ok(f64::NAN);
    }
    let least = least.max(0.0);
    if x.abs() < least {
        return Ok(0.0);
    }
    if x.abs() >= most {
        return Ok(sign(x));
    }
    let t = (x.abs() - least) / (most - least);
    let ratio = (most - middle) / middle;
    let b = ratio * ratio;
    let curve = if b == 1.0 { t } else { (t * (b - 1.0)).ln_1p() / b.ln() };
    if b == 0.0 || !curve.is_finite() { bad_argument() } else { Ok(sign(x) * curve) }
}
