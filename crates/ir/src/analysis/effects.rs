//! What each function may do, with everything that it calls.

use cranelift_entity::SecondaryMap;
use exprc_runtime::library;
use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::{Field, FuncId, Function, Module, Op, Terminator};

pub struct Effects {
    summaries: SecondaryMap<FuncId, Summary>,
    /// What the module's entries may do between them.
    reentry: Summary,
    /// The functions that can be reached, each after its callees as far as recursion allows.
    pub bottom_up: Vec<FuncId>,
}

#[derive(Clone, Default, PartialEq)]
pub struct Summary {
    /// By the index of each root variable.
    pub reads: FixedBitSet,
    pub writes: FixedBitSet,
    pub changed_fields: FxHashSet<Field>,
    pub changes_arrays: bool,
    pub changes_maps: bool,
    pub collects: bool,
    pub fails: bool,
    /// It does anything at all but compute from its arguments, and perhaps fail.
    pub impure: bool,
}

impl Effects {
    pub fn new(module: &Module) -> Self {
        let mut effects = Self {
            summaries: SecondaryMap::new(),
            reentry: Summary::default(),
            bottom_up: Vec::new(),
        };
        let mut callees = SecondaryMap::<FuncId, Callees>::new();
        let mut seen = SecondaryMap::<FuncId, bool>::new();
        let mut pending: Vec<_> = module.roots().map(|root| (root, false)).collect();
        while let Some((id, callees_done)) = pending.pop() {
            if callees_done {
                effects.bottom_up.push(id);
            } else if !std::mem::replace(&mut seen[id], true) {
                (effects.summaries[id], callees[id]) = own_effects(&module.functions[id]);
                pending.push((id, true));
                pending.extend(callees[id].direct.iter().map(|&callee| (callee, false)));
            }
        }
        while effects.propagate(module, &callees) {}
        effects
    }

    pub fn of(&self, function: FuncId) -> &Summary {
        &self.summaries[function]
    }

    /// The effects of the script code that an instruction runs, if it runs any.
    pub fn of_call(&self, op: Op) -> Option<&Summary> {
        match op {
            Op::Call(callee) => Some(self.of(callee)),
            _ => op.reenters().then_some(&self.reentry),
        }
    }

    /// Whether garbage may be collected during an instruction.
    pub fn collects(&self, op: Op) -> bool {
        collects_itself(op) || self.of_call(op).is_some_and(|summary| summary.collects)
    }

    fn propagate(&mut self, module: &Module, callees: &SecondaryMap<FuncId, Callees>) -> bool {
        let mut changed = false;
        for &id in &self.bottom_up {
            let mut summary = std::mem::take(&mut self.summaries[id]);
            for &callee in &callees[id].direct {
                changed |= summary.absorb(&self.summaries[callee]);
            }
            if callees[id].entries {
                changed |= summary.absorb(&self.reentry);
            }
            self.summaries[id] = summary;
        }
        for &(_, entry) in &module.entries {
            changed |= self.reentry.absorb(&self.summaries[entry]);
        }
        changed
    }
}

#[derive(Clone, Default)]
struct Callees {
    direct: IndexSet<FuncId, FxBuildHasher>,
    entries: bool,
}

fn own_effects(function: &Function) -> (Summary, Callees) {
    let (mut summary, mut callees) = (Summary::default(), Callees::default());
    for inst in function.insts() {
        let op = function[inst].op;
        match op {
            Op::LoadGlobal(global) => summary.reads.grow_and_insert(global.index()),
            Op::StoreGlobal(global) => summary.writes.grow_and_insert(global.index()),
            Op::StoreField(field) => _ = summary.changed_fields.insert(field),
            Op::Call(callee) => _ = callees.direct.insert(callee),
            _ => callees.entries |= op.reenters(),
        }
        summary.changes_arrays |= op.runtime_effects().contains(library::Effects::CHANGES_ARRAY);
        summary.changes_maps |= op.runtime_effects().contains(library::Effects::CHANGES_MAP);
        summary.collects |= collects_itself(op);
        summary.fails |= function.may_fail(inst);
        summary.impure |= !op.is_pure() && !matches!(op, Op::Check(_) | Op::Call(_) | Op::Poll);
    }
    let edges = function.blocks.values().flat_map(|block| block.terminator.edges());
    let mut entered = edges.map(|edge| edge.target).chain([Function::ENTRY]);
    summary.fails |=
        entered.any(|block| matches!(function.blocks[block].terminator, Terminator::Unreachable));
    (summary, callees)
}

/// Inline allocation collects on its slow path. A built-in never does; a safepoint follows it.
fn collects_itself(op: Op) -> bool {
    match op {
        Op::Builtin(..) => false,
        _ => op == Op::Safepoint || op.runtime_effects().contains(library::Effects::ALLOCATES),
    }
}

impl Summary {
    /// Tells whether that added anything.
    fn absorb(&mut self, other: &Self) -> bool {
        let fields = self.changed_fields.len();
        self.changed_fields.extend(&other.changed_fields);
        let mut changed = self.changed_fields.len() != fields;
        for (ours, theirs) in [(&mut self.reads, &other.reads), (&mut self.writes, &other.writes)] {
            changed |= !theirs.is_subset(ours);
            ours.union_with(theirs);
        }
        for (ours, theirs) in [
            (&mut self.changes_arrays, other.changes_arrays),
            (&mut self.changes_maps, other.changes_maps),
            (&mut self.collects, other.collects),
            (&mut self.fails, other.fails),
            (&mut self.impure, other.impure),
        ] {
            changed |= theirs && !*ours;
            *ours |= theirs;
        }
        changed
    }
}
