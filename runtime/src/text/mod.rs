//! Values as text.

mod number;
mod value;

pub use number::number_to_text;
pub(crate) use number::{write_fixed, write_number};
pub(crate) use value::{describe, inspect, push_checked, write_value};
