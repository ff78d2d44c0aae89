//! Values as text.

mod copy;
mod number;
mod value;

pub(crate) use copy::{copy_text, push_text};
pub use number::number_to_text;
pub(crate) use number::{write_fixed, write_number};
pub(crate) use value::{describe, inspect, push_checked, write_value};
