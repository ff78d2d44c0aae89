//! Runs the first pass of an innermost loop as straight code ahead of it.
//!
//! The copy does each invariant load and check once, in the script's own order, and the other
//! passes then find the loop's own redundant. So nothing has to be hoisted past a possible error.

use cranelift_entity::SecondaryMap;
use exprc_ir::analysis::{Cfg, Effects, Loop, Loops};
use exprc_ir::ssa::{self, Variables};
use exprc_ir::{Block, Function, Inst, Op, Value, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Outcome;
use crate::edit::{copy_blocks, edge_mut, preheader, weight};

const MOST_WEIGHT: usize = 400;

pub fn run(function: &mut Function, effects: &Effects) -> Outcome {
    let cfg = Cfg::new(function);
    let loops = Loops::new(&cfg);
    let chosen: Vec<_> = (loops.all.iter())
        .filter(|each| is_suitable(function, each, effects))
        .filter_map(|each| Some((each, preheader(function, &cfg, each)?)))
        .filter(|&(each, before)| {
            repeats_work(function, &cfg, each) || settles(function, &cfg, each.header, before)
        })
        .collect();
    if chosen.is_empty() {
        return Outcome::Unchanged;
    }

    let variables = route_through_variables(function, &cfg, chosen.iter().map(|&(each, _)| each));
    let source = function.clone();
    for (each, before) in chosen {
        let copies = copy_blocks(function, &source, &each.blocks, |site| site);
        let first_pass = copies.blocks[&each.header];
        for block in &each.blocks {
            let edges = function.blocks[copies.blocks[block]].terminator.edges_mut();
            edges
                .iter_mut()
                .filter(|edge| edge.target == first_pass)
                .for_each(|edge| edge.target = each.header);
        }
        edge_mut(function, (before, 0)).target = first_pass;
    }
    ssa::construct(function, &variables);
    Outcome::Changed
}

fn is_suitable(function: &Function, each: &Loop, effects: &Effects) -> bool {
    let mut insts = each.blocks.iter().flat_map(|&block| &function.blocks[block].insts);
    let weight: usize = each.blocks.iter().map(|&block| weight(function, block)).sum();
    // A call costs more than peeling saves, and makes the loop forget what it knew.
    !each.has_inner_loops
        && weight <= MOST_WEIGHT
        && insts.all(|&inst| effects.of_call(function[inst].op).is_none())
}

/// Whether every pass does something costly with the same operands.
fn repeats_work(function: &Function, cfg: &Cfg, each: &Loop) -> bool {
    let blocks = || each.blocks.iter().map(|&block| (block, &function.blocks[block]));
    let ops: FxHashSet<_> =
        blocks().flat_map(|(_, data)| &data.insts).map(|&inst| function[inst].op).collect();
    let changes_arrays = ops.contains(&Op::ArraySet) || ops.contains(&Op::ArrayPush);
    let latch = cfg.predecessors(each.header).last().copied().unwrap_or(each.header);

    let mut varies = FxHashSet::<Value>::default();
    for (block, data) in blocks() {
        varies.extend(&data.params);
        for &value in &data.insts {
            let inst = &function[value];
            let (is_stable, is_costly) = match inst.op {
                Op::Check(_) | Op::Math(_) | Op::FRem | Op::Wrap | Op::ClassOf | Op::MethodOf => {
                    (true, true)
                }
                Op::LoadField(field) => (!ops.contains(&Op::StoreField(field)), true),
                Op::ArrayGet => (!changes_arrays, true),
                Op::ArraySize => (!changes_arrays, false),
                op => (op.is_pure(), false),
            };
            let operands =
                if let Op::Check(_) = inst.op { &inst.args[..1] } else { &inst.args[..] };
            if !is_stable || operands.iter().any(|arg| varies.contains(arg)) {
                varies.insert(value);
            } else if is_costly && cfg.dominates(block, latch) {
                return true;
            }
        }
    }
    false
}

/// Whether a variable has a form after the first pass that it lacks before: a number, an integer
/// or a new object. The loop can then keep it in that form.
fn settles(function: &Function, cfg: &Cfg, header: Block, before: Block) -> bool {
    let mut repeats = cfg.incoming(function, header).filter(|&(from, _)| from != before);
    repeats.any(|(_, edge)| {
        let forms = edge.args.iter().map(|&arg| function[arg].op);
        forms
            .into_iter()
            .any(|op| matches!(op, Op::Box | Op::IntToFloat | Op::NewInstance(_) | Op::NewArray))
    })
}

/// A value that is used after its loop will have two definitions, so it goes through a variable.
fn route_through_variables<'l>(
    function: &mut Function,
    cfg: &Cfg,
    loops: impl Iterator<Item = &'l Loop>,
) -> Variables {
    let mut loop_of_block = SecondaryMap::<Block, Option<Block>>::new();
    let mut loop_of_value = SecondaryMap::<Value, Option<Block>>::new();
    for each in loops {
        for &block in &each.blocks {
            let data = &function.blocks[block];
            loop_of_block[block] = Some(each.header);
            data.params
                .iter()
                .chain(&data.insts)
                .for_each(|&value| loop_of_value[value] = Some(each.header));
        }
    }

    let mut variables = Variables::new();
    let mut routed = FxHashMap::<Value, Variable>::default();
    for &block in &cfg.order {
        let mut route = |function: &mut Function, value: &mut Value| {
            if loop_of_value[*value].is_some_and(|home| Some(home) != loop_of_block[block]) {
                let ty = function[*value].ty;
                let variable = *routed.entry(*value).or_insert_with(|| variables.push(ty));
                *value = function.append(block, Inst::typed(Op::Get(variable), &[], ty));
            }
        };
        for inst in std::mem::take(&mut function.blocks[block].insts) {
            let mut args = std::mem::take(&mut function[inst].args);
            args.iter_mut().for_each(|arg| route(function, arg));
            function[inst].args = args;
            function.blocks[block].insts.push(inst);
        }
        let mut terminator = std::mem::take(&mut function.blocks[block].terminator);
        terminator.uses_mut(|value| route(function, value));
        function.blocks[block].terminator = terminator;
    }
    for &block in cfg.order.iter().filter(|&&block| loop_of_block[block].is_some()) {
        let data = &function.blocks[block];
        for value in [data.params.as_slice(), &data.insts].concat() {
            if let Some(&variable) = routed.get(&value) {
                function.append(block, Inst::new(Op::Set(variable), &[value]));
            }
        }
    }
    variables
}
