//! A native-code compiler for the Expr scripting language.
//!
//! This package provides the `exprc` command. The library has no public API.
