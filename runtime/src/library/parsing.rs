//! Reads numbers from text. Anything that is not wholly a number gives NaN.

use super::string::on_string;
use super::{Args, Group};
use crate::Value;
use crate::error::Fallible;

pub(super) const PARSING: Group = Group {
    title: "String parsing methods",
    builtins: &[
        on_string("parse_num", &[], |_, args| parse(args, any_number)).v4(
            "The decimal, `0x` or `0b` number in the text. Outer spaces are ignored; anything else gives NaN.",
        ),
        on_string("parse_hex", &[], |_, args| parse(args, |text| signed(text, hexadecimal)))
            .v4("The same for hexadecimal, with or without `0x`."),
        on_string("parse_bin", &[], |_, args| parse(args, |text| signed(text, binary)))
            .v4("The same for binary, with or without `0b`."),
        on_string("parse_bool", &[], |_, args| parse(args, truth))
            .v4("1 or 0 for `true` or `false` in any case, or for a number; else NaN."),
    ],
};

fn parse(args: Args, read: impl Fn(&str) -> Option<f64>) -> Fallible<Value> {
    let number = read(args.string(0).as_str().trim()).filter(|number| number.is_finite());
    Ok(number.unwrap_or(f64::NAN).into())
}

/// The standard parser also reads `inf` and `nan`, which `parse` drops as not finite.
fn any_number(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| {
        signed(text, |text| match text.as_bytes() {
            [b'0', b'x' | b'X', ..] => hexadecimal(text),
            [b'0', b'b' | b'B', ..] => binary(text),
            _ => None,
        })
    })
}

fn truth(text: &str) -> Option<f64> {
    let truth = if text.eq_ignore_ascii_case("true") {
        true
    } else if text.eq_ignore_ascii_case("false") {
        false
    } else {
        any_number(text).filter(|number| number.is_finite())? != 0.0
    };
    Some(truth.into())
}

fn signed(text: &str, read: fn(&str) -> Option<f64>) -> Option<f64> {
    match text.strip_prefix('-') {
        Some(rest) => read(rest).map(|number| -number),
        None => read(text.strip_prefix('+').unwrap_or(text)),
    }
}

fn hexadecimal(text: &str) -> Option<f64> {
    whole_number(text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text), 16)
}

fn binary(text: &str) -> Option<f64> {
    whole_number(text.strip_prefix("0b").or(text.strip_prefix("0B")).unwrap_or(text), 2)
}

/// Rounds once: digits beyond 120 bits only scale the number and break ties.
fn whole_number(digits: &str, radix: u32) -> Option<f64> {
    let (mut leading, mut scale) = (0u128, 1.0);
    for digit in digits.chars() {
        let digit = digit.to_digit(radix)?;
        if leading >> 120 == 0 {
            leading = leading * u128::from(radix) + u128::from(digit);
        } else {
            leading |= u128::from(digit != 0);
            scale *= f64::from(radix);
        }
    }
    (!digits.is_empty()).then_some(leading as f64 * scale)
}
