//! The functions through which generated code calls the runtime.
//!
//! All require what `Vm::enter` sets up: `context.vm` points to a VM that nothing else is
//! using, and `context.roots` to a valid chain of frames.

use crate::abi::{Context, MAX_OPERANDS, Request};
use crate::error::{Fallible, Fault};
use crate::image::SiteId;
use crate::library::{BUILTINS, BuiltinId, Effects};
use crate::{Value, Vm};

/// Calls one built-in from a hot path. Gives [`Value::FAILED`] if it raised an error.
pub(crate) type BuiltinEntry = unsafe extern "C" fn(&Context, *const Value, usize) -> Value;

/// Room for every built-in.
pub(crate) const CAPACITY: usize = ROW * ROW;
const ROW: usize = 17;

macro_rules! row {
    ($function:ident $(, $fixed:ident)?) => {
        row!(@each $function [$($fixed)?] 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16)
    };
    (@each $function:ident $fixed:tt $($index:literal)*) => {
        [$(row!(@one $function $fixed $index)),*]
    };
    (@one $function:ident [] $index:literal) => { $function::<$index>() };
    (@one $function:ident [$fixed:ident] $index:literal) => { $function::<$fixed, $index> };
}

/// A function of its own for each built-in lets Rust fold the checks of its declaration.
pub(crate) static BUILTIN_ENTRIES: [BuiltinEntry; CAPACITY] = {
    const fn entries<const HIGH: usize>() -> [BuiltinEntry; ROW] {
        row!(call_builtin, HIGH)
    }
    assert!(BUILTINS.len() <= CAPACITY);
    *row!(entries).as_flattened().as_array().unwrap()
};

unsafe extern "C" fn call_builtin<const HIGH: usize, const LOW: usize>(
    context: &Context,
    args: *const Value,
    count: usize,
) -> Value {
    // SAFETY: see the module; generated code passes the address of `count` values.
    let (vm, args) = unsafe { (&mut *context.vm.get(), std::slice::from_raw_parts(args, count)) };
    let index = const { (HIGH * ROW + LOW) % BUILTINS.len() };
    let known = const { BUILTINS[(HIGH * ROW + LOW) % BUILTINS.len()] };
    finish(known.call_as(&BUILTINS[index], vm, args), vm)
}

/// Serves the context's request from a cold path. If that is for nothing or for a built-in that
/// allocates, generated code has listed its live values, and garbage is collected here.
pub(crate) unsafe extern "C" fn serve(context: &Context) {
    // SAFETY: see the module.
    let vm = unsafe { &mut *context.vm.get() };
    let (request, operands) = take_request(context);
    let operands = &operands[..request.map_or(0, |(_, count)| count)];
    let result = vm.pinning(operands, |vm| {
        if context.collection_due.get() && request.is_none_or(|(builtin, _)| allocates(builtin)) {
            // SAFETY: generated code has listed its values, and the operands are pinned.
            unsafe { vm.collect(None) };
        }
        request.map_or(Value::NONE, |(builtin, _)| call(vm, builtin, operands))
    });
    context.operands[0].set(result);
}

/// Called by every function that is about to return because of an error. A failed check leaves
/// a request too: the general form of the operation, which knows how to word the error.
pub(crate) unsafe extern "C" fn unwind(context: &Context) {
    // SAFETY: see the module.
    let vm = unsafe { &mut *context.vm.get() };
    let site = SiteId(context.site.get());
    context.is_unwinding.set(true);
    if let (Some((builtin, count)), operands) = take_request(context) {
        call(vm, builtin, &operands[..count]);
    }
    let fault = vm.fault.get_or_insert_with(|| Fault::internal("a check failed without cause"));
    if site != crate::abi::NO_SITE {
        fault.0.sites.push(site);
    }
}

fn allocates(builtin: BuiltinId) -> bool {
    builtin.get().effects.contains(Effects::ALLOCATES)
}

fn take_request(context: &Context) -> (Option<(BuiltinId, usize)>, [Value; MAX_OPERANDS]) {
    let request = context.request.replace(Request::NOTHING);
    (request.as_call(), context.operands.each_ref().map(|operand| operand.get()))
}

fn call(vm: &mut Vm, builtin: BuiltinId, args: &[Value]) -> Value {
    finish(builtin.get().call(vm, args), vm)
}

#[inline(always)]
fn finish(result: Fallible<Value>, vm: &mut Vm) -> Value {
    result.unwrap_or_else(|fault| keep(fault, vm))
}

#[cold]
#[inline(never)]
fn keep(fault: Fault, vm: &mut Vm) -> Value {
    vm.fault = Some(fault);
    Value::FAILED
}
