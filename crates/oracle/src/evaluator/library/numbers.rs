//! The methods of numbers.

use super::{bad_argument, clipped, finite, not_negative};
use crate::evaluator::Evaluator;
use crate::evaluator::operators::low_bits;
use crate::evaluator::stop::Eval;
use crate::evaluator::text::fixed_text;
use crate::evaluator::value::Value::{self, Number};

pub const METHODS: &[&str] = &[
    "to_bool", "to_int", "to_uint", "to_s8", "to_u8", "to_s16", "to_u16", "to_s32", "to_u32",
    "to_s64", "to_u64", "to_hex", "to_bin", "chr", "bit", "to_fixed",
];

const MOST_DECIMALS: usize = 1100;

impl Evaluator<'_> {
    pub(super) fn number_method(&mut self, x: f64, name: &str, args: &[Value]) -> Eval {
        match (name, args) {
            ("to_bool", []) => Ok(Number(x).is_true().into()),
            ("to_fixed", &[Number(decimals)]) => match not_negative(decimals)? {
                decimals @ ..=MOST_DECIMALS => self.new_string(&fixed_text(x, decimals)),
                _ => bad_argument(),
            },
            ("chr", []) => match u32::try_from(not_negative(x)?).ok().and_then(char::from_u32) {
                Some(character) => self.new_string(&character.to_string()),
                None => bad_argument(),
            },
            _ => self.integer_method(low_bits(finite(x)?), name, args),
        }
    }

    fn integer_method(&mut self, bits: i64, name: &str, args: &[Value]) -> Eval {
        Ok(match (name, args) {
            ("to_s8", []) => Number((bits as i8).into()),
            ("to_u8", []) => Number((bits as u8).into()),
            ("to_s16", []) => Number((bits as i16).into()),
            ("to_u16", []) => Number((bits as u16).into()),
            ("to_s32", []) => Number((bits as i32).into()),
            ("to_u32", []) => Number((bits as u32).into()),
            ("to_s64" | "to_int", []) => Number(bits as f64),
            ("to_u64" | "to_uint", []) => Number(bits as u64 as f64),
            ("to_hex", _) => self.zero_padded(&format!("{bits:X}"), args)?,
            ("to_bin", _) => self.zero_padded(&format!("{bits:b}"), args)?,
            ("bit", &[Number(index)]) => match not_negative(index)? {
                index @ ..64 => (bits & (1 << index) != 0).into(),
                _ => return bad_argument(),
            },
            _ => return bad_argument(),
        })
    }

    fn zero_padded(&mut self, digits: &str, args: &[Value]) -> Eval {
        let width = match *args {
            [] => 0,
            [Number(width)] => clipped(width)?,
            _ => return bad_argument(),
        };
        let zeros = self.repeated("0", width.saturating_sub(digits.len()))?;
        self.new_string(&(zeros + digits))
    }
}
