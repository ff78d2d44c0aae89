//! Arithmetic on numbers is machine arithmetic, with or without the optimiser.

use exprc_driver::{Optimisation, Roots};
use exprc_ir::analysis::{Cfg, Loops};
use exprc_ir::{Block, Function, Module, Op};

fn in_both_modes(script: &str) -> [Module; 2] {
    [Optimisation::None, Optimisation::Full]
        .map(|mode| exprc_driver::to_ir(&crate::parse(script), mode, Roots::Private))
}

/// Every operation that runs inside a loop, in the functions called from there too.
fn ops_in_loops(module: &Module) -> Vec<Op> {
    let mut pending: Vec<(&Function, Vec<Block>)> = Vec::new();
    for function in module.functions.values() {
        let loops = Loops::new(&Cfg::new(function));
        pending.extend(loops.all.into_iter().map(|found| (function, found.blocks)));
    }
    let mut ops = Vec::new();
    while let Some((function, blocks)) = pending.pop() {
        for &value in blocks.iter().flat_map(|&block| &function.blocks[block].insts) {
            let op = function[value].op;
            if let Op::Call(id) = op
                && !ops.contains(&op)
            {
                let callee = &module.functions[id];
                pending.push((callee, Cfg::new(callee).order));
            }
            ops.push(op);
        }
    }
    ops
}

fn calls_runtime(op: Op) -> bool {
    matches!(op, Op::Builtin(..) | Op::Add(_) | Op::Safepoint)
}

/// A number may be boxed, to word an error or as a loop's value. If none is ever taken out of a
/// box, then none passed through one on its way to the arithmetic.
fn opens_a_box(op: Op) -> bool {
    matches!(op, Op::Unbox | Op::AsNumber | Op::Is(_))
}

/// `arithmetic` must be there, which shows that the loop was not just removed.
#[track_caller]
fn assert_unboxed(script: &str, arithmetic: &[Op]) {
    for module in in_both_modes(script) {
        let ops = ops_in_loops(&module);
        for wanted in arithmetic {
            assert!(ops.contains(wanted), "no {wanted:?} in\n{module}");
        }
        for op in ops {
            assert!(!calls_runtime(op) && !opens_a_box(op), "{op:?} in\n{module}");
        }
    }
}

#[test]
fn in_a_loop() {
    assert_unboxed(
        "function Length(steps) {
           set length = 0;
           for (set t = 0.5; t < steps; t++) length += sqrt(t * t + 0.3) / (t - 0.25);
           length;
         }
         Length(rand() * 100);",
        &[Op::FAdd, Op::FSub, Op::FMul, Op::FDiv, Op::Sqrt],
    );
}

#[test]
fn across_calls() {
    assert_unboxed(
        "function Square(x) { x * x; }
         function Distance(x, y) { return sqrt(Square(x) + Square(y)); }
         function Path(x) { set total = 0; loop (1000) total += Distance(x, total); total; }
         Path(rand());",
        &[Op::FAdd, Op::FMul, Op::Sqrt],
    );
}

#[test]
fn through_recursion() {
    assert_unboxed(
        "function Halve(x) { x < 0.001 ? x : Halve(x * 0.3) + Halve(x * 0.4); }
         function Sum(x) { set sum = 0; loop (1000) sum += Halve(x + sum); sum; }
         Sum(rand());",
        &[Op::FAdd, Op::FMul],
    );
}

#[test]
fn in_a_function_that_is_also_given_strings() {
    assert_unboxed(
        "function Twice(x) { x + x; }
         function Grow(x) { loop (1000) x = Twice(x) * 0.3; x; }
         print(Twice('ab'), Grow(rand()));",
        &[Op::FAdd, Op::FMul],
    );
}

#[test]
fn root_variables_need_no_runtime_call() {
    let script = "x = rand(); for (i = 0; i < 1000; i++) x = x * 0.3 + i; x;";
    for module in in_both_modes(script) {
        let ops = ops_in_loops(&module);
        assert!(ops.contains(&Op::FMul) && ops.contains(&Op::FAdd), "{module}");
        assert!(!ops.into_iter().any(calls_runtime), "{module}");
    }
}

#[test]
fn joining_text_does_call_the_runtime() {
    for module in in_both_modes("text = ''; loop (1000) text += rand(); text;") {
        assert!(ops_in_loops(&module).into_iter().any(calls_runtime), "{module}");
    }
}
