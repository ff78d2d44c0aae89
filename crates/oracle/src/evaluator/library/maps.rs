//! `map` and its methods.

use std::slice;

use super::bad_argument;
use crate::evaluator::Evaluator;
use crate::evaluator::stop::{Eval, Stop};
use crate::evaluator::value::{Container, Entries, MapId, Value};

pub const METHODS: &[&str] = &[
    "size", "count", "length", "empty", "clear", "clone", "get", "set", "has", "remove", "keys",
    "values",
];

impl Evaluator<'_> {
    pub(super) fn map_method(&mut self, id: MapId, name: &str, args: &[Value]) -> Eval {
        Ok(match (name, args) {
            ("size" | "count" | "length", []) => self.heap.map(id).len().into(),
            ("empty", []) => self.heap.map(id).is_empty().into(),
            ("clear", []) => {
                self.shrinkable(id)?.clear();
                Value::DONE
            }
            ("clone", []) => {
                let copy = self.entries(id)?.clone();
                Value::Map(self.heap.new_map(copy))
            }
            ("keys", []) => {
                let keys =
                    self.entries(id)?.iter().map(|(key, _)| Value::String(key.clone())).collect();
                self.new_array(keys)?
            }
            ("values", []) => {
                let values = self.entries(id)?.iter().map(|(_, value)| value.clone()).collect();
                self.new_array(values)?
            }
            ("get" | "has" | "remove", [key]) => {
                let key = self.text_of(slice::from_ref(key))?;
                match (name, self.position(id, &key)?) {
                    ("has", position) => position.is_some().into(),
                    (_, None) => Value::None,
                    ("get", Some(position)) => self.heap.map(id)[position].1.clone(),
                    (_, Some(position)) => self.shrinkable(id)?.remove(position).1,
                }
            }
            ("set", [key, value]) => self.map_set(id, key, value).map(|()| Value::DONE)?,
            _ => return bad_argument(),
        })
    }

    pub(super) fn map_of_pairs(&mut self, args: &[Value]) -> Eval {
        let (pairs, []) = args.as_chunks() else {
            return bad_argument();
        };
        let id = self.heap.new_map(Entries::new());
        for [key, value] in pairs {
            self.map_set(id, key, value)?;
        }
        Ok(Value::Map(id))
    }

    pub(in crate::evaluator) fn map_get(&mut self, id: MapId, key: &str) -> Eval<Option<Value>> {
        Ok(self.position(id, key)?.map(|position| self.heap.map(id)[position].1.clone()))
    }

    fn map_set(&mut self, id: MapId, key: &Value, value: &Value) -> Eval<()> {
        let key = self.text_of(slice::from_ref(key))?;
        match self.position(id, &key)? {
            Some(position) => self.heap.map(id)[position].1 = value.clone(),
            None => self.heap.map(id).push((key.into(), value.clone())),
        }
        Ok(())
    }

    fn position(&mut self, id: MapId, key: &str) -> Eval<Option<usize>> {
        Ok(self.entries(id)?.iter().position(|(known, _)| **known == *key))
    }

    /// Pays for going through the entries.
    fn entries(&mut self, id: MapId) -> Eval<&Entries> {
        let length = self.heap.map(id).len();
        self.afford_items(length)?;
        Ok(self.heap.map(id))
    }

    /// The language does not say how a map prints if it loses keys meanwhile.
    fn shrinkable(&mut self, id: MapId) -> Eval<&mut Entries> {
        if self.being_written.contains(&Container::Map(id)) {
            return Err(Stop::GiveUp);
        }
        Ok(self.heap.map(id))
    }
}
