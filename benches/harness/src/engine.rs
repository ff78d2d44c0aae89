//! The ways of running a workload.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Engine {
    Jit,
    #[value(name = "exe")]
    Executable,
    #[value(name = "luajit")]
    LuaJit,
    Node,
    C,
    Lua54,
    Rhai,
}

impl Engine {
    pub const OURS: [Self; 2] = [Self::Jit, Self::Executable];

    /// How its source files end, the preferred one first.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Jit | Self::Executable => &["expr"],
            Self::LuaJit => &["lua"],
            Self::Node => &["js"],
            Self::C => &["c"],
            Self::Lua54 => &["54.lua", "lua"],
            Self::Rhai => &["rhai"],
        }
    }

    /// Interpreters are too slow to run a workload more than once.
    pub fn is_interpreter(self) -> bool {
        matches!(self, Self::Lua54 | Self::Rhai)
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Jit => "exprc run",
            Self::Executable => "exprc build",
            Self::LuaJit => "LuaJIT",
            Self::Node => "Node",
            Self::C => "gcc -O2",
            Self::Lua54 => "Lua 5.4",
            Self::Rhai => "Rhai",
        })
    }
}
