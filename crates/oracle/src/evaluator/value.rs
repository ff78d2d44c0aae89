//! Values, and the objects that they refer to.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Evaluator;
use super::declarations::{ClassId, FunctionId};
use super::stop::{Eval, Stop, fail};
use crate::outcome::FailureKind;

/// The derived equality is Expr's `==`.
#[derive(Clone, PartialEq)]
pub enum Value {
    None,
    Number(f64),
    String(Rc<str>),
    Array(ArrayId),
    Map(MapId),
    Instance(InstanceId),
    Reference(Callable),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Callable {
    Function(FunctionId),
    Class(ClassId),
    Method(InstanceId, FunctionId),
    Builtin(&'static str),
}

impl Value {
    /// What a method gives when it has nothing else to give.
    pub const DONE: Self = Self::Number(1.0);

    pub fn is_true(&self) -> bool {
        match self {
            Self::Number(x) => x.is_finite() && *x != 0.0,
            Self::String(text) => text.eq_ignore_ascii_case("true"),
            _ => false,
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(x) => Some(*x),
            _ => None,
        }
    }
}

impl From<f64> for Value {
    fn from(x: f64) -> Self {
        Self::Number(x)
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::Number(f64::from(truth))
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.into())
    }
}

impl From<Option<Value>> for Value {
    fn from(found: Option<Value>) -> Self {
        found.unwrap_or(Self::None)
    }
}

/// Nothing is freed before the run ends, so cycles do not leak and long chains drop flatly.
/// Fuel bounds the size.
#[derive(Default)]
pub struct Heap<'p> {
    arrays: Vec<Vec<Value>>,
    maps: Vec<Entries>,
    instances: Vec<Instance<'p>>,
}

/// A map's keys and values, in the order of insertion.
pub type Entries = Vec<(Rc<str>, Value)>;

pub struct Instance<'p> {
    pub class: ClassId,
    pub fields: BTreeMap<&'p str, Value>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ArrayId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct MapId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InstanceId(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Container {
    Array(ArrayId),
    Map(MapId),
    Instance(InstanceId),
}

impl<'p> Heap<'p> {
    pub fn array(&mut self, id: ArrayId) -> &mut Vec<Value> {
        &mut self.arrays[id.0]
    }

    pub fn map(&mut self, id: MapId) -> &mut Entries {
        &mut self.maps[id.0]
    }

    pub fn instance(&mut self, id: InstanceId) -> &mut Instance<'p> {
        &mut self.instances[id.0]
    }

    pub fn new_map(&mut self, entries: Entries) -> MapId {
        self.maps.push(entries);
        MapId(self.maps.len() - 1)
    }

    pub fn new_instance(&mut self, class: ClassId) -> InstanceId {
        self.instances.push(Instance { class, fields: BTreeMap::new() });
        InstanceId(self.instances.len() - 1)
    }
}

/// The language's limits, beyond which a program must fail.
const MAX_STRING_BYTES: usize = 1 << 30;
const MAX_ITEMS: usize = 1 << 28;

/// The evaluator gives up on longer strings and collections.
pub const MODEST_SIZE: usize = 1 << 20;

const BYTES_PER_STEP: usize = 64;
const ITEMS_PER_STEP: usize = 8;

impl Evaluator<'_> {
    pub(super) fn new_string(&mut self, text: &str) -> Eval {
        self.afford_bytes(text.len())?;
        Ok(text.into())
    }

    pub(super) fn new_array(&mut self, items: Vec<Value>) -> Eval {
        self.afford_items(items.len())?;
        self.heap.arrays.push(items);
        Ok(Value::Array(ArrayId(self.heap.arrays.len() - 1)))
    }

    /// Pays for making or reading a string of this length.
    pub(super) fn afford_bytes(&mut self, bytes: usize) -> Eval<()> {
        check_size(bytes, MAX_STRING_BYTES)?;
        self.spend(bytes / BYTES_PER_STEP)
    }

    /// Pays for making or searching a collection of this size.
    pub(super) fn afford_items(&mut self, items: usize) -> Eval<()> {
        check_size(items, MAX_ITEMS)?;
        self.spend(items / ITEMS_PER_STEP)
    }
}

fn check_size(size: usize, limit: usize) -> Eval<()> {
    if size > limit {
        fail(FailureKind::Memory)
    } else if size > MODEST_SIZE {
        Err(Stop::GiveUp)
    } else {
        Ok(())
    }
}
