//! Precedence, where statements end, and what is allowed where.

use exprc_syntax::print;

use crate::support::{assert_accepted, assert_rejected, assert_trees, parse_text, tree};

const LEFT_GROUPING_LEVELS: [&[&str]; 11] = [
    &["*", "/", "%"],
    &["+", "-"],
    &["<<", ">>"],
    &["<", "<=", ">", ">="],
    &["==", "!="],
    &["&"],
    &["^"],
    &["|"],
    &["&&"],
    &["^^"],
    &["||"],
];

#[test]
fn every_pair_of_binary_operators_groups_by_level() {
    let levels = LEFT_GROUPING_LEVELS.iter().enumerate();
    let operators = levels.flat_map(|(level, ops)| ops.iter().map(move |op| (level, op)));
    for (first_level, first) in operators.clone() {
        for (second_level, second) in operators.clone() {
            let expected = if first_level <= second_level {
                format!("({second} ({first} a b) c)")
            } else {
                format!("({first} a ({second} b c))")
            };
            assert_eq!(tree(&format!("a {first} b {second} c")), expected);
        }
    }
}

#[test]
fn power_outbinds_only_a_minus() {
    assert_trees(&[
        ("-3 ** 2", "(- (** 3 2))"),
        ("(-3) ** 2", "(** (- 3) 2)"),
        ("2 ** -1", "(** 2 (- 1))"),
        ("a ** b ** c * d", "(* (** a (** b c)) d)"),
        ("a ** -b ** c", "(** a (- (** b c)))"),
        ("!a ** ~b ** c", "(** (! a) (** (~ b) c))"),
        ("-!a ** b", "(- (** (! a) b))"),
        ("++a ** b--", "(** (pre++ a) (post-- b))"),
        ("-a.b() * +c", "(* (- (method a b)) (+ c))"),
    ]);
}

#[test]
fn conditionals_and_assignments_group_to_the_right() {
    assert_trees(&[
        ("a ? b : c ? d : e", "(?: a b (?: c d e))"),
        ("a ? b ? c : d : e", "(?: a (?: b c d) e)"),
        ("a = b || c ? d = 1 : e += 2", "(= a (?: (|| b c) (= d 1) (+= e 2)))"),
    ]);
    for op in ["", "+", "-", "*", "/", "%", "**", "&", "|", "^", "<<", ">>"] {
        assert_eq!(tree(&format!("a {op}= b {op}= 1")), format!("({op}= a ({op}= b 1))"));
    }
}

#[test]
fn a_target_leaves_no_expression_behind() {
    assert_eq!(parse_text("a = b++; --c").program.exprs.len(), 3);
}

#[test]
fn a_construct_that_starts_a_statement_ends_with_its_body() {
    assert_trees(&[
        ("if(c) {1} -x", "(if c { 1 }) (- x)"),
        ("loop(2) {} (x)", "(loop 2 {}) x"),
        ("while(c) f(); ++x", "(while c { (call f) }) (pre++ x)"),
        ("{1} -x", "{ 1 } (- x)"),
    ]);
}

#[test]
fn elsewhere_the_expression_goes_on_after_braces() {
    assert_trees(&[
        ("5 + if(c){1}else{2} * 3", "(+ 5 (* (if c { 1 } else { 2 }) 3))"),
        ("x = loop(2){1}.f()", "(= x (method (loop 2 { 1 }) f))"),
        ("x = if(c){1} y = 2;", "(= x (if c { 1 })) (= y 2)"),
        (
            "x = if(c){1} ++y; x = if(c){1} (y);",
            "(= x (if c { 1 })) (pre++ y) (= x (if c { 1 })) y",
        ),
    ]);
}

#[test]
fn the_semicolon_of_a_body_ends_the_expression_around_it() {
    assert_trees(&[
        ("x = if(c) 1; else 2; y = 3;", "(= x (if c { 1 } else { 2 })) (= y 3)"),
        ("x = 1 + -if(c) 2; -y", "(= x (+ 1 (- (if c { 2 })))) (- y)"),
        ("f(if(c) 1;, 2) + 3", "(+ (call f (if c { 1 }) 2) 3)"),
    ]);
}

#[test]
fn else_belongs_to_the_nearest_if() {
    assert_trees(&[
        ("if(a) if(b) 1; else 2;", "(if a { (if b { 1 } else { 2 }) })"),
        ("if(a) { if(b) 1; } else 2;", "(if a { (if b { 1 }) } else { 2 })"),
        ("if(a) {1}; else if(b) 2; else {3}", "(if a { 1 } else if b { 2 } else { 3 })"),
        ("if(a) loop(2) {}; else 3", "(if a { (loop 2 {}) } else { 3 })"),
    ]);
}

#[test]
fn a_lone_semicolon_is_no_statement() {
    assert_trees(&[
        (";5;;", "5"),
        ("if(a); else;", "(if a {} else {})"),
        ("for(;;);", "(for () () () {})"),
        (
            "function f() { return } function g() {};",
            "(function f () { (return) }) (function g () {})",
        ),
    ]);
}

#[test]
fn jumps_need_a_loop_body_in_the_same_function() {
    assert_accepted(&[
        "loop(1) break; while(1) { if(a) continue; } for(;;) { { break } }",
        "loop(1) { while(if(a) { break; }) {} }",
        "loop(1) { function f() {} break; }",
    ]);
    assert_rejected(
        "`break` outside a loop",
        &[
            "loop(1) {} break;",
            "loop(1) { function f() { break; } }",
            "loop(if(a) { break; }) {}",
            "for(;; if(a) { break; }) {}",
        ],
    );
}

#[test]
fn this_needs_a_constructor_or_a_method() {
    assert_accepted(&["class A() { this; { this; } function m() { loop(1) this.x; } }"]);
    assert_rejected(
        "`this` outside a class",
        &[
            "class A() {} this",
            "function f() { this }",
            "class A() { function m() { function f() { this } } }",
            "class A() { { function f() { this } } }",
            "class A() { if(a) function f() { this } }",
        ],
    );
}

#[test]
fn set_needs_any_scope() {
    assert_accepted(&[
        "{ set a = 1 } if(a) set b = 2; class A() { set c = 3; }",
        "for(set i = 0; i < 3; i++) {}",
    ]);
    assert_rejected("`set` at top level", &["{} set a = 1;"]);
}

#[test]
fn only_a_plain_name_is_a_target() {
    assert_rejected("`=` needs a variable", &["a + b = 1", "f() = 1", "(a) = 1", "true = 1"]);
    assert_rejected("`++` needs a variable", &["++1", "(a)++", "++(a)", "++a++", "++-a"]);
    assert_rejected("cannot assign to a property", &["a.b += 1", "a.b++", "--a.b"]);
    assert_rejected("a variable cannot have a qualified name", &["A::b = 1", "A::b++"]);
}

#[test]
fn printing_indents_by_block() {
    let outcome = parse_text(
        "class Drill(depth, peck) {
            function Passes() { return depth / peck; }
        }
        function Job::Run() {
            for(set i = 0; i < 2; i++) if(i) print('again\\n'); else continue;
        }",
    );
    insta::assert_snapshot!(print(&outcome.program), @r#"
    (class Drill (depth peck) {
      (function Passes () {
        (return (/ depth peck))
      })
    })
    (function Job::Run () {
      (for (set i 0) (< i 2) (post++ i) {
        (if i {
          (call print "again\n")
        } else {
          (continue)
        })
      })
    })
    "#);
}
