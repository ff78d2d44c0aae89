//! Which values are still needed after an instruction.

use cranelift_entity::SecondaryMap;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Cfg;
use crate::{Block, Function, Value};

/// For each instruction that `wanted` selects, the `tracked` values that are defined before it
/// and used after it. Constants must not be tracked.
pub fn live_across(
    function: &Function,
    cfg: &Cfg,
    tracked: impl Fn(Value) -> bool,
    wanted: impl Fn(Value) -> bool,
) -> FxHashMap<Value, Vec<Value>> {
    let mut answers = FxHashMap::default();
    if !function.insts().any(&wanted) {
        return answers;
    }
    let live_out = live_out(function, cfg, &tracked);
    for &block in &cfg.order {
        let data = &function.blocks[block];
        if !data.insts.iter().any(|&inst| wanted(inst)) {
            continue;
        }
        let mut live: IndexSet<Value, FxBuildHasher> = live_out[block].iter().copied().collect();
        live.extend(data.terminator.uses().filter(|&value| tracked(value)));
        for &inst in data.insts.iter().rev() {
            live.swap_remove(&inst);
            if wanted(inst) {
                answers.insert(inst, live.iter().copied().collect());
            }
            live.extend(function[inst].args.iter().filter(|&&arg| tracked(arg)));
        }
    }
    answers
}

/// Walks up from the uses of each value to its definition.
fn live_out(
    function: &Function,
    cfg: &Cfg,
    tracked: impl Fn(Value) -> bool,
) -> SecondaryMap<Block, Vec<Value>> {
    let mut defined_in = SecondaryMap::with_default(Function::ENTRY);
    let mut uses: Vec<(Value, Block)> = Vec::new();
    for &block in &cfg.order {
        let data = &function.blocks[block];
        for &value in data.params.iter().chain(&data.insts) {
            defined_in[value] = block;
        }
        let args = data.insts.iter().flat_map(|&inst| function[inst].args.iter().copied());
        let used = args.chain(data.terminator.uses());
        uses.extend(
            used.filter(|&value| tracked(value) && defined_in[value] != block)
                .map(|value| (value, block)),
        );
    }
    uses.sort_unstable();

    let mut live_out = SecondaryMap::<Block, Vec<Value>>::new();
    let mut last_live_in = SecondaryMap::<Block, Option<Value>>::new();
    let mut pending = Vec::new();
    for (value, block) in uses {
        pending.push(block);
        while let Some(block) = pending.pop() {
            if block == defined_in[value] || last_live_in[block].replace(value) == Some(value) {
                continue;
            }
            for &from in cfg.predecessors(block) {
                if live_out[from].last() != Some(&value) {
                    live_out[from].push(value);
                }
                pending.push(from);
            }
        }
    }
    live_out
}
