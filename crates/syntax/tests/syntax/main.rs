//! Tests of the parser through its public API, in one binary so that they link once.

mod grammar;
mod includes;
mod limits;
mod messages;
mod positions;
mod random;
mod recovery;
mod support;
mod tokens;
