//! The optimiser, and the steps that every module takes before code generation.
//!
//! This crate is internal to exprc and has no stable API.

mod safepoints;

use exprc_ir::Module;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    None,
    Full,
}

/// Whether anything but the script reads its root variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Roots {
    /// They must be right when the script ends, by an error too.
    Observed,
    Private,
}

/// Makes a lowered module ready for the code generator.
pub fn prepare(module: &mut Module, _level: Level, _roots: Roots) {
    module.functions.values_mut().for_each(safepoints::insert);
}
