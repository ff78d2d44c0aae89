//! The methods of arrays.

use std::cmp::Ordering;

use super::{bad_argument, covered, index, not_negative, position_or_minus_one};
use crate::evaluator::Evaluator;
use crate::evaluator::stop::Eval;
use crate::evaluator::value::Value::{self, Number};
use crate::evaluator::value::{ArrayId, Callable};

pub const METHODS: &[&str] = &[
    "size", "count", "length", "empty", "clear", "clone", "add", "get", "set", "insert", "remove",
    "pop", "resize", "join", "find", "contains", "slice", "reverse", "sort",
];

impl Evaluator<'_> {
    pub(super) fn array_method(&mut self, id: ArrayId, name: &str, args: &[Value]) -> Eval {
        let items = self.heap.array(id);
        let length = items.len();
        Ok(match (name, args) {
            ("size" | "count" | "length", []) => length.into(),
            ("empty", []) => items.is_empty().into(),
            ("get", &[Number(at)]) => index(at)?.and_then(|at| items.get(at)).cloned().into(),
            ("pop", []) => items.pop().into(),
            ("remove", &[Number(at)]) => {
                index(at)?.filter(|&at| at < length).map(|at| items.remove(at)).into()
            }
            ("find", [wanted]) => position_or_minus_one(self.search(id, wanted)?),
            ("contains", [wanted]) => self.search(id, wanted)?.is_some().into(),
            ("clone", []) => {
                let copy = items.clone();
                self.new_array(copy)?
            }
            ("slice", _) => {
                let part = items[covered(args, length)?].to_vec();
                self.new_array(part)?
            }
            ("join", [Value::String(separator)]) => self.join(id, separator)?,
            _ => self.change_array(id, name, args).map(|()| Value::DONE)?,
        })
    }

    fn change_array(&mut self, id: ArrayId, name: &str, args: &[Value]) -> Eval<()> {
        let items = self.heap.array(id);
        match (name, args) {
            ("clear", []) => items.clear(),
            ("reverse", []) => items.reverse(),
            ("add", [item]) => items.push(item.clone()),
            ("set" | "insert", [Number(at), item]) => {
                let at = not_negative(*at)?;
                if at >= items.len() {
                    self.resize(id, at.saturating_add(1), &Value::None)?;
                } else if name == "insert" {
                    items.insert(at, Value::None);
                }
                self.heap.array(id)[at] = item.clone();
            }
            ("resize", [Number(size)]) => self.resize(id, not_negative(*size)?, &Value::None)?,
            ("resize", [Number(size), fill]) => self.resize(id, not_negative(*size)?, fill)?,
            ("sort", []) => sort_naturally(items)?,
            ("sort", &[Value::Reference(compare)]) => {
                let copy = items.clone();
                *self.heap.array(id) = self.merge_sorted(&copy, compare)?;
            }
            _ => return bad_argument(),
        }
        Ok(())
    }

    fn resize(&mut self, id: ArrayId, size: usize, fill: &Value) -> Eval<()> {
        self.afford_items(size)?;
        self.heap.array(id).resize(size, fill.clone());
        Ok(())
    }

    fn search(&mut self, id: ArrayId, wanted: &Value) -> Eval<Option<usize>> {
        let length = self.heap.array(id).len();
        self.afford_items(length)?;
        Ok(self.heap.array(id).iter().position(|item| item == wanted))
    }

    /// Each item is fetched when its turn comes, since a `to_string` may change the array.
    fn join(&mut self, id: ArrayId, separator: &str) -> Eval {
        let mut parts = Vec::new();
        while let Some(item) = self.heap.array(id).get(parts.len()).cloned() {
            self.spend(1)?;
            self.afford_bytes(separator.len())?;
            parts.push(self.text_of(&[item])?);
        }
        self.new_string(&parts.join(separator))
    }

    /// A script can see which pairs are compared, so this is the same sort as the runtime's.
    fn merge_sorted(&mut self, items: &[Value], compare: Callable) -> Eval<Vec<Value>> {
        if items.len() < 2 {
            return Ok(items.to_vec());
        }
        let (left, right) = items.split_at(items.len() / 2);
        let mut left = self.merge_sorted(left, compare)?.into_iter().peekable();
        let mut right = self.merge_sorted(right, compare)?.into_iter().peekable();
        let mut merged = Vec::new();
        while let (Some(a), Some(b)) = (left.peek(), right.peek()) {
            let Number(order) = self.call(compare, &[a.clone(), b.clone()])? else {
                return bad_argument();
            };
            merged.extend(if order > 0.0 { right.next() } else { left.next() });
        }
        merged.extend(left.chain(right));
        Ok(merged)
    }
}

fn sort_naturally(items: &mut [Value]) -> Eval<()> {
    if items.iter().any(|item| natural_order(&items[0], item).is_none()) {
        return bad_argument();
    }
    items.sort_by(|a, b| natural_order(a, b).expect("all are of one type"));
    Ok(())
}

/// NaN goes last.
fn natural_order(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Number(a), Number(b)) => Some(a.partial_cmp(b).unwrap_or(a.is_nan().cmp(&b.is_nan()))),
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        _ => None,
    }
}
