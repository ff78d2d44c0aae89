//! The values of number and string tokens.

use crate::diagnostic::Diagnostic;
use crate::errors::lexical as errors;
use crate::lexer::RAW_QUOTE;
use crate::source::Span;

pub(crate) fn number(text: &str, span: Span) -> Result<f64, Box<Diagnostic>> {
    let value = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => integer(&text[2..], 16),
        [b'0', b'b' | b'B', ..] => integer(&text[2..], 2),
        _ => text.parse().ok(),
    };
    match value {
        Some(value) if value.is_finite() => Ok(value),
        Some(_) => Err(errors::number_too_large(span).into()),
        None => Err(errors::malformed_number(span, text).into()),
    }
}

/// The nearest float to any number of `digits`. `radix` is a power of two, at most 16.
fn integer(digits: &str, radix: u32) -> Option<f64> {
    let mut leading = 0_u128;
    let mut scale = 1.0;
    for digit in digits.chars() {
        let digit = digit.to_digit(radix)?;
        if leading.leading_zeros() >= 4 {
            leading = leading * u128::from(radix) + u128::from(digit);
        } else {
            // A digit this far down can only break a tie, for which one low bit is enough.
            leading |= u128::from(digit != 0);
            scale *= f64::from(radix);
        }
    }
    (!digits.is_empty()).then_some(leading as f64 * scale)
}

/// `text` is a whole string token, with its quotes.
pub(crate) fn string(text: &str, span: Span) -> Result<Box<str>, Box<Diagnostic>> {
    let mut rest = unquote(text);
    if text.starts_with(RAW_QUOTE) {
        return Ok(rest.into());
    }
    let mut value = String::with_capacity(text.len());
    while let Some(backslash) = rest.find('\\') {
        value.push_str(&rest[..backslash]);
        rest = &rest[backslash..];
        let (code, len) = escape(rest).unwrap_or(('\\'.into(), 1));
        let Some(character) = char::from_u32(code) else {
            let start = span.end as usize - 1 - rest.len();
            return Err(errors::surrogate_escape(Span::new(span.file, start..start + len)).into());
        };
        value.push(character);
        rest = &rest[len..];
    }
    value.push_str(rest);
    Ok(value.into())
}

/// The file that a string token names, with `/` for `\` and for `\\`.
///
/// Its own quote is the only other escape: the `\t` in `lib\tools.expr` is never meant as a tab.
pub(crate) fn path(text: &str) -> Box<str> {
    let path = unquote(text);
    if text.starts_with(RAW_QUOTE) {
        return path.replace('\\', "/").into();
    }
    let escaped_quote = format!("\\{}", &text[..1]);
    path.replace("\\\\", "/").replace(&escaped_quote, &text[..1]).replace('\\', "/").into()
}

fn unquote(text: &str) -> &str {
    let quote_len = if text.starts_with(RAW_QUOTE) { RAW_QUOTE.len() } else { 1 };
    &text[quote_len..text.len() - quote_len]
}

/// The code point and the length of the escape that starts `text`, if it is one.
fn escape(text: &str) -> Option<(u32, usize)> {
    let hex = |digit_count: usize| {
        let mut digits = text.get(2..2 + digit_count)?.chars();
        let code = digits.try_fold(0, |code, digit| Some(code * 16 + digit.to_digit(16)?))?;
        Some((code, 2 + digit_count))
    };
    let byte = match *text.as_bytes().get(1)? {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'0' => 0,
        itself @ (b'\\' | b'\'' | b'"' | b'`') => itself,
        b'x' => return hex(2),
        b'u' => return hex(4),
        _ => return None,
    };
    Some((byte.into(), 2))
}
