//! The three functions through which generated code calls the runtime.
//!
//! All three require what `Vm::enter` sets up: `context.vm` points to a VM that nothing else is
//! using, and `context.roots` to a valid chain of frames.

use crate::abi::{Context, MAX_OPERANDS, Request};
use crate::error::Fault;
use crate::image::SiteId;
use crate::library::{BuiltinId, Effects};
use crate::{Value, Vm};

/// Calls a built-in from a hot path. Gives [`Value::FAILED`] if it raised an error.
pub(crate) unsafe extern "C" fn call_builtin(
    context: &Context,
    builtin: u32,
    args: *const Value,
    count: usize,
) -> Value {
    // SAFETY: see the module; generated code passes the address of `count` values.
    let (vm, args) = unsafe { (&mut *context.vm.get(), std::slice::from_raw_parts(args, count)) };
    call(vm, BuiltinId(builtin as u16), args)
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
            unsafe { vm.collect() };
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

#[inline(always)]
fn call(vm: &mut Vm, builtin: BuiltinId, args: &[Value]) -> Value {
    builtin.get().call(vm, args).unwrap_or_else(|fault| {
        vm.fault = Some(fault);
        Value::FAILED
    })
}
