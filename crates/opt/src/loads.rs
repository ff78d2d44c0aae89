//! Replaces a load by the value that was last stored there or loaded from there.

use cranelift_entity::SecondaryMap;
use exprc_ir::analysis::{Cfg, Effects, Loops};
use exprc_ir::{Block, Field, Function, Inst, Op, Value};
use exprc_runtime::Kinds;
use exprc_runtime::image::{GlobalId, StringId};
use exprc_runtime::library::{self, BuiltinId};

use crate::Outcome;

/// Keeps the pass linear, and values from being held for too long.
const MOST_REMEMBERED: usize = 48;

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Global(GlobalId),
    Field(Field, Value),
    Size(Value),
    Item {
        array: Value,
        index: Value,
    },
    /// What a built-in gave for a map.
    Entry {
        reader: BuiltinId,
        map: Value,
        key: Option<Key>,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Literal(StringId),
    Computed(Value),
}

/// Whether an instruction gives the same value again until a map changes.
pub fn reads_map(function: &Function, inst: Value) -> bool {
    let Inst { op, args, .. } = &function[inst];
    let kinds = |&arg: &Value| function[arg].ty.kinds() & Kinds::CONTAINER;
    op.runtime_effects().contains(library::Effects::ONLY_READS_MAP)
        && !kinds(&args[0]).contains(Kinds::INSTANCE)
        && args[1..].iter().all(|key| kinds(key).is_empty())
}

/// What some places hold, the latest last.
#[derive(Clone, Default)]
struct Memory(Vec<(Place, Value)>);

pub fn run(function: &mut Function, effects: &Effects) -> Outcome {
    let cfg = Cfg::new(function);
    let loops = Loops::new(&cfg);
    let mut at_end = SecondaryMap::<Block, Memory>::with_capacity(function.blocks.len());
    let mut outcome = Outcome::Unchanged;
    for &block in &cfg.order {
        let earlier =
            cfg.predecessors(block).iter().filter(|&&from| cfg.rank(from) < cfg.rank(block));
        let mut memory = Memory::common(earlier.map(|&from| &at_end[from]));
        if let Some(index) = loops.index_of(block).filter(|_| loops.is_header(block)) {
            let inside =
                loops.all[index].blocks.iter().flat_map(|&block| &function.blocks[block].insts);
            inside.for_each(|&inst| memory.forget_changed(function, effects, inst));
        }
        for index in 0..function.blocks[block].insts.len() {
            let inst = function.blocks[block].insts[index];
            outcome |= memory.step(function, effects, inst);
        }
        at_end[block] = memory;
    }
    if outcome == Outcome::Changed {
        function.resolve_aliases();
    }
    outcome
}

impl Memory {
    fn common<'m>(mut paths: impl Iterator<Item = &'m Self>) -> Self {
        let mut common = paths.next().cloned().unwrap_or_default();
        paths.for_each(|path| common.0.retain(|entry| path.0.contains(entry)));
        common
    }

    fn step(&mut self, function: &mut Function, effects: &Effects, inst: Value) -> Outcome {
        self.forget_changed(function, effects, inst);
        let (op, count) = (function[inst].op, function[inst].args.len());
        let arg = |position: usize| function.resolve(function[inst].args[position]);
        let place = match op {
            Op::LoadGlobal(global) | Op::StoreGlobal(global) => Place::Global(global),
            Op::LoadField(field) | Op::StoreField(field) => Place::Field(field, arg(0)),
            Op::ArraySize => Place::Size(arg(0)),
            Op::ArrayGet | Op::ArraySet => Place::Item { array: arg(0), index: arg(1) },
            Op::Builtin(reader, _) if reads_map(function, inst) => {
                let key = (count > 1).then(|| match function[arg(1)].op {
                    Op::String(literal) => Key::Literal(literal),
                    _ => Key::Computed(arg(1)),
                });
                Place::Entry { reader, map: arg(0), key }
            }
            Op::NewInstance(class) => {
                for slot in 0..count {
                    self.remember(
                        Place::Field(Field { class, slot: slot as u32 }, inst),
                        arg(slot),
                    );
                }
                return Outcome::Unchanged;
            }
            _ => return Outcome::Unchanged,
        };
        if matches!(op, Op::StoreGlobal(_) | Op::StoreField(_) | Op::ArraySet) {
            self.remember(place, arg(count - 1));
        } else if let Some(position) = self.0.iter().position(|&(known, _)| known == place) {
            let (_, value) = self.0.remove(position);
            self.remember(place, value);
            function.replace(inst, value);
            return Outcome::Changed;
        } else {
            self.remember(place, inst);
        }
        Outcome::Unchanged
    }

    fn remember(&mut self, place: Place, value: Value) {
        if self.0.len() == MOST_REMEMBERED {
            self.0.remove(0);
        }
        self.0.push((place, value));
    }

    fn forget_changed(&mut self, function: &Function, effects: &Effects, inst: Value) {
        let op = function[inst].op;
        let is_new = |object: Value| matches!(function[object].op, Op::NewInstance(_));
        match op {
            Op::StoreGlobal(global) => self.0.retain(|&(place, _)| place != Place::Global(global)),
            Op::StoreField(stored) => {
                let target = function.resolve(function[inst].args[0]);
                let is_other = |object| object != target && is_new(object) && is_new(target);
                self.0.retain(|&(place, _)| {
                    !matches!(place, Place::Field(field, object) if field == stored && !is_other(object))
                });
            }
            _ => {}
        }
        if op.runtime_effects().contains(library::Effects::CHANGES_ARRAY) {
            self.0.retain(|(place, _)| !matches!(place, Place::Size(_) | Place::Item { .. }));
        }
        if op.runtime_effects().contains(library::Effects::CHANGES_MAP) {
            self.0.retain(|(place, _)| !matches!(place, Place::Entry { .. }));
        }
        if let Some(summary) = effects.of_call(op) {
            self.0.retain(|&(place, value)| match place {
                // Keeping a value across a call costs more than loading it again.
                Place::Global(global) => {
                    function.is_constant(value) && !summary.writes.contains(global.index())
                }
                Place::Field(field, _) => !summary.changed_fields.contains(&field),
                Place::Size(_) | Place::Item { .. } => !summary.changes_arrays,
                Place::Entry { .. } => !summary.changes_maps,
            });
        }
    }
}
