//! Sorts arrays. It works on a copy, so an error leaves the array as it was, and a comparator
//! that changes the array cannot confuse it.

use super::Args;
use super::dispatch::call_reference;
use crate::error::{ErrorKind, Fallible, Fault};
use crate::text::describe;
use crate::{Kinds, Value, Vm};

pub(super) fn sort(vm: &mut Vm, args: Args) -> Fallible<()> {
    let array = args.array();
    let mut items = Vec::new();
    items.try_reserve(array.len()).map_err(|_| Fault::out_of_memory())?;
    items.extend(array.iter());
    if args.has(1) {
        let compare = args.value(1);
        let mut spare = items.clone();
        vm.pinning(&[], |vm| {
            vm.pinned.extend_from_slice(&items);
            merge_sort(&mut items, &mut spare, &mut |a, b| goes_after(vm, compare, a, b))
        })?;
    } else {
        sort_naturally(vm, &mut items)?;
    }
    array.resize(&mut vm.heap, 0, Value::NONE)?;
    items.into_iter().try_for_each(|item| array.push(&mut vm.heap, item))
}

fn sort_naturally(vm: &Vm, items: &mut [Value]) -> Fallible<()> {
    let Some(&first) = items.first() else {
        return Ok(());
    };
    let kind = first.kind() & (Kinds::NUMBER | Kinds::STRING);
    if let Some(&odd) = items.iter().find(|item| item.kind() != kind) {
        let odd = describe(vm.tables(), odd);
        let message =
            format!("invalid argument: `sort` needs all numbers or all strings, but found {odd}");
        return Err(Fault::new(ErrorKind::Argument, message)
            .hint("pass it a function that compares two items"));
    }
    if kind == Kinds::NUMBER {
        // Adding zero makes the two zeros equal; a NaN made by `Value::number` sorts last.
        let key =
            |item: &Value| f64::from_bits(Value::number(f64::from_bits(item.bits()) + 0.0).bits());
        items.sort_by(|a, b| key(a).total_cmp(&key(b)));
    } else {
        items.sort_by(|a, b| match (a.as_string(), b.as_string()) {
            (Some(a), Some(b)) => a.as_str().cmp(b.as_str()),
            _ => std::cmp::Ordering::Equal,
        });
    }
    Ok(())
}

fn goes_after(vm: &mut Vm, compare: Value, a: Value, b: Value) -> Fallible<bool> {
    let answer = call_reference(vm, compare, &[a, b])?;
    answer.as_number().map(|order| order > 0.0).ok_or_else(|| {
        let answer = describe(vm.tables(), answer);
        let message = format!(
            "invalid argument: `sort` needs `compare` to give a number, but it gave {answer}"
        );
        Fault::new(ErrorKind::Argument, message)
    })
}

/// Sorts `items`, of which `spare` starts as a copy. The standard sort cannot stop at an error,
/// and may panic if the answers contradict each other.
fn merge_sort(
    items: &mut [Value],
    spare: &mut [Value],
    goes_after: &mut impl FnMut(Value, Value) -> Fallible<bool>,
) -> Fallible<()> {
    if items.len() < 2 {
        return Ok(());
    }
    let middle = items.len() / 2;
    let (left, right) = spare.split_at_mut(middle);
    merge_sort(left, &mut items[..middle], goes_after)?;
    merge_sort(right, &mut items[middle..], goes_after)?;
    let (mut left, mut right) = (&*left, &*right);
    for slot in items {
        let from_right = match (left.first(), right.first()) {
            (Some(&a), Some(&b)) => goes_after(a, b)?,
            (first, _) => first.is_none(),
        };
        let side = if from_right { &mut right } else { &mut left };
        (*slot, *side) = (side[0], &side[1..]);
    }
    Ok(())
}
