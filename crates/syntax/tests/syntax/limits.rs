//! Each limit from both sides, on a thread with very little stack.

use exprc_syntax::limits::*;
use exprc_syntax::print;

use crate::support::{Outcome, parse_text, parse_with};

/// What opens and what closes one level.
const NESTING_CONSTRUCTS: [(&str, &str); 15] = [
    ("(", ")"),
    ("{", "}"),
    ("!", ""),
    ("- ", ""),
    ("-(", ")"),
    ("f(", ")"),
    ("a.m(1, ", ")"),
    ("1 || 2 && 3 | 4 == 5 + 6 * 7 ** (", ")"),
    ("a ? ", " : 0"),
    ("if(a) {", "}"),
    ("x = if(a) {} else {", "}"),
    ("if(", ") {}"),
    ("while(a) ", ""),
    ("for(;;) {", "}"),
    ("function f() {", "}"),
];

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(192 << 10);
    thread.spawn(test).unwrap().join().unwrap();
}

#[test]
fn nesting() {
    on_small_stack(|| {
        for (open, close) in NESTING_CONSTRUCTS {
            let nest =
                |depth| parse_text(&format!("{}1{}", open.repeat(depth), close.repeat(depth)));
            assert!(nest(MAX_NESTING).tree().contains('1'), "{open}");
            for depth in [MAX_NESTING + 1, 100_000] {
                assert_eq!(nest(depth).titles(), ["code nested too deeply"], "{open}");
            }
        }
    });
}

#[test]
fn flat_chains_are_not_nesting() {
    on_small_stack(|| {
        for link in [
            "a + ",
            "a && ",
            "a ** -",
            "a = ",
            "a ? b : ",
            "a().",
            "if(a) {} else ",
            "if(a) b; else ",
            "(a); ",
        ] {
            let text = format!("{}z", link.repeat(20_000));
            let outcome = parse_text(&text);
            assert_eq!(outcome.rendered(), "", "{link}");
            assert!(print(&outcome.program).len() < 4 * text.len(), "{link}");
        }
    });
}

/// Files named by number, each including the next lower one `fan_out` times.
fn include_tree(depth: usize, fan_out: usize) -> Outcome {
    let includes = |depth: usize| match depth {
        0 => format!("{}1{}", "{".repeat(MAX_NESTING), "}".repeat(MAX_NESTING)),
        _ => format!("include '{}'\n", depth - 1).repeat(fan_out),
    };
    parse_with(&includes(depth), |path| path.parse().ok().map(includes))
}

#[test]
fn include_depth() {
    on_small_stack(|| {
        assert!(include_tree(MAX_INCLUDE_DEPTH, 1).tree().contains("{ 1 }"));
        for fan_out in [1, 2] {
            let outcome = include_tree(MAX_INCLUDE_DEPTH + 1, fan_out);
            assert_eq!(outcome.titles(), ["includes nested too deeply"]);
        }
    });
}

#[test]
fn include_count() {
    let include = |count| parse_with(&"include 'a'\n".repeat(count), |_| Some(String::new()));
    assert_eq!(include(MAX_INCLUDES).rendered(), "");
    assert_eq!(include(MAX_INCLUDES + 1).titles(), ["too many includes"]);
}

#[test]
fn includes_that_double_are_cut_short() {
    let outcome = parse_with("include '1'", |path| {
        let depth: usize = path.parse().ok()?;
        let count = if depth < MAX_INCLUDE_DEPTH { 2 } else { 0 };
        Some(format!("include '{}'\n", depth + 1).repeat(count))
    });
    assert_eq!(outcome.titles(), ["too many includes"]);
    assert_eq!(outcome.requests.len(), MAX_INCLUDES);
}

#[test]
fn source_size() {
    let main = "include 'a'";
    let room = MAX_SOURCE_BYTES - main.len();
    let include = |size: usize| parse_with(main, |_| Some("/".repeat(size)));
    assert_eq!(include(room).rendered(), "");
    assert_eq!(include(room + 1).titles(), ["script too large"]);
    let outcome = parse_text(&"/".repeat(MAX_SOURCE_BYTES + 1));
    assert_eq!(outcome.titles(), ["script too large"]);
}

#[test]
fn error_count() {
    let outcome = parse_text(&"a = ;".repeat(MAX_ERRORS));
    assert_eq!(outcome.titles(), ["expected an expression"; MAX_ERRORS]);
    for mistake in ["a = ;", "}", "$ ", "# x\n", "{ class A() {} }"] {
        let outcome = parse_text(&mistake.repeat(10_000));
        assert_eq!(outcome.titles()[MAX_ERRORS..], ["too many errors"], "{mistake}");
    }
}
