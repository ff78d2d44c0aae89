//! The methods of strings.

use super::{bad_argument, clipped, covered, index, position_or_minus_one};
use crate::evaluator::Evaluator;
use crate::evaluator::stop::{Eval, Stop};
use crate::evaluator::value::Value::{self, Number, String as Text};

pub const METHODS: &[&str] = &[
    "size",
    "length",
    "empty",
    "get",
    "ord",
    "contains",
    "starts_with",
    "ends_with",
    "find",
    "replace",
    "repeat",
    "split",
    "lines",
    "left",
    "right",
    "substr",
    "trim",
    "trim_left",
    "trim_right",
    "upper",
    "lower",
    "pad_left",
    "pad_right",
    "parse_num",
    "parse_hex",
    "parse_bin",
    "parse_bool",
];

impl Evaluator<'_> {
    pub(super) fn string_method(&mut self, text: &str, name: &str, args: &[Value]) -> Eval {
        self.afford_bytes(text.len())?;
        Ok(match (name, args) {
            ("size" | "length", []) => text.chars().count().into(),
            ("empty", []) => text.is_empty().into(),
            ("get", &[Number(at)]) => {
                let character = index(at)?.and_then(|at| characters(text).nth(at));
                character.map(Value::from).into()
            }
            ("ord", []) if let Some(first) = text.chars().next() => (first as usize).into(),
            ("contains", [Text(part)]) => text.contains(&**part).into(),
            ("starts_with", [Text(part)]) => text.starts_with(&**part).into(),
            ("ends_with", [Text(part)]) => text.ends_with(&**part).into(),
            ("find", [Text(part)]) => find(text, part, 0),
            ("find", [Text(part), Number(from)]) => find(text, part, clipped(*from)?),
            ("split", [Text(separator)]) if separator.is_empty() => {
                self.array_of(characters(text))?
            }
            ("split", [Text(separator)]) => self.array_of(text.split(&**separator))?,
            ("lines", []) => self.array_of(text.lines())?,
            ("parse_num", []) => parse_number(text.trim())?.into(),
            ("parse_hex", []) => parse_whole(text.trim(), "0x", 16)?.into(),
            ("parse_bin", []) => parse_whole(text.trim(), "0b", 2)?.into(),
            ("parse_bool", []) => parse_truth(text.trim())?.into(),
            _ => {
                let changed = self.transformed(text, name, args)?;
                self.new_string(&changed)?
            }
        })
    }

    fn transformed(&mut self, text: &str, name: &str, args: &[Value]) -> Eval<String> {
        let length = text.chars().count();
        Ok(match (name, args) {
            ("replace", [Text(old), Text(_)]) if old.is_empty() => text.to_owned(),
            ("replace", [Text(old), Text(new)]) => {
                self.afford_bytes(text.matches(&**old).count() * new.len())?;
                text.replace(&**old, new)
            }
            ("repeat", &[Number(count)]) => self.repeated(text, clipped(count)?)?,
            ("left", &[Number(count)]) => text.chars().take(clipped(count)?).collect(),
            ("right", &[Number(count)]) => {
                text.chars().skip(length.saturating_sub(clipped(count)?)).collect()
            }
            ("substr", _) => {
                let range = covered(args, length)?;
                text.chars().take(range.end).skip(range.start).collect()
            }
            ("trim", []) => text.trim().to_owned(),
            ("trim_left", []) => text.trim_start().to_owned(),
            ("trim_right", []) => text.trim_end().to_owned(),
            ("upper", []) => text.to_uppercase(),
            ("lower", []) => text.to_lowercase(),
            ("pad_left", _) => self.padding(length, args)? + text,
            ("pad_right", _) => text.to_owned() + &self.padding(length, args)?,
            _ => return bad_argument(),
        })
    }

    fn padding(&mut self, length: usize, args: &[Value]) -> Eval<String> {
        let (width, fill) = match args {
            [Number(width)] => (width, " "),
            [Number(width), Text(fill)] if fill.chars().count() == 1 => (width, &**fill),
            _ => return bad_argument(),
        };
        self.repeated(fill, clipped(*width)?.saturating_sub(length))
    }

    fn array_of<'a>(&mut self, parts: impl Iterator<Item = &'a str>) -> Eval {
        self.new_array(parts.map(Value::from).collect())
    }
}

fn characters(text: &str) -> impl Iterator<Item = &str> {
    text.char_indices().map(|(at, character)| &text[at..at + character.len_utf8()])
}

fn find(text: &str, part: &str, from: usize) -> Value {
    let start = text.char_indices().nth(from).map_or(text.len(), |(at, _)| at);
    let found = text[start..].find(part);
    position_or_minus_one(found.map(|at| text[..start + at].chars().count()))
}

pub fn truth_word(text: &str) -> Option<bool> {
    text.to_ascii_lowercase().parse().ok()
}

fn parse_truth(text: &str) -> Eval<f64> {
    if let Some(truth) = truth_word(text) {
        return Ok(truth.into());
    }
    let number = parse_number(text)?;
    Ok(if number.is_nan() { number } else { (number != 0.0).into() })
}

fn parse_number(text: &str) -> Eval<f64> {
    match without_sign(text).to_ascii_lowercase().get(..2) {
        Some("0x") => parse_whole(text, "0x", 16),
        Some("0b") => parse_whole(text, "0b", 2),
        _ => Ok(text.parse().ok().filter(|x: &f64| x.is_finite()).unwrap_or(f64::NAN)),
    }
}

fn parse_whole(text: &str, prefix: &str, radix: u32) -> Eval<f64> {
    let unsigned = without_sign(text).to_ascii_lowercase();
    let digits = unsigned.strip_prefix(prefix).unwrap_or(&unsigned);
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Ok(f64::NAN);
    }
    let size = u128::from_str_radix(digits, radix).map_err(|_| Stop::GiveUp)? as f64;
    Ok(if text.starts_with('-') { -size } else { size })
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}
