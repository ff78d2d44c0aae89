//! Numbers, strings, names, comments and white space.

use exprc_syntax::ast::ExprKind;

use crate::support::{assert_accepted, assert_rejected, assert_trees, parse_text, tree};

fn number(text: &str) -> f64 {
    tree(text).parse().unwrap()
}

fn string(text: &str) -> String {
    let outcome = parse_text(text);
    assert_eq!(outcome.rendered(), "");
    match &outcome.program.exprs.values().next().unwrap().kind {
        ExprKind::String(value) => value.to_string(),
        other => panic!("{other:?} is not a string"),
    }
}

#[test]
fn numbers_in_every_form() {
    assert_trees(&[
        ("12; 007; 1.25; 5.; .5", "12 7 1.25 5 0.5"),
        ("1e3; 1E+3; 25e-2; 5.e3; 5.e-1; .5e1", "1000 1000 0.25 5000 0.5 5"),
        ("0xFF; 0Xff; 0b101; 0B11; 0xe1", "255 255 5 3 225"),
        ("true; false; 1e-999", "1 0 0"),
        ("0x1e+3; 0xe-1", "(+ 30 3) (- 14 1)"),
    ]);
}

#[test]
fn a_dot_before_a_name_is_not_part_of_the_number() {
    assert_trees(&[
        ("7.to_hex()", "(method 7 to_hex)"),
        ("7..to_hex()", "(method 7 to_hex)"),
        ("7.exp()", "(method 7 exp)"),
        ("7.e", "(property 7 e)"),
        ("1.5.to_fixed(1)", "(method 1.5 to_fixed 1)"),
        ("1e3.to_hex()", "(method 1000 to_hex)"),
        ("0xFF.to_bin()", "(method 255 to_bin)"),
        ("c?.5:5.", "(?: c 0.5 5)"),
    ]);
}

#[test]
fn long_integers_round_to_the_nearest_float() {
    let exact = 2_f64.powi(53);
    assert_eq!(number("0x20000000000001"), exact);
    assert_eq!(number("0x20000000000003"), exact + 4.0);
    assert_eq!(number("0xFFFFFFFFFFFFFFFF"), 2_f64.powi(64));
    assert_eq!(number(&format!("0b{}", "1".repeat(200))), 2_f64.powi(200));
    assert_eq!(number(&format!("0x{}1", "0".repeat(500))), 1.0);
}

#[test]
fn the_last_of_many_digits_breaks_a_tie() {
    let (exact, scale) = (2_f64.powi(53), 2_f64.powi(160));
    let tie = format!("0x20000000000001{}", "0".repeat(39));
    assert_eq!(number(&format!("{tie}0")), exact * scale);
    assert_eq!(number(&format!("{tie}1")), (exact + 2.0) * scale);
}

#[test]
fn bad_numbers_are_one_error() {
    let malformed = ["1e", "10mm", "10µm", "1_000", "1.2.3", "0x", "0xG", "0xF.8", "0b12"];
    assert_rejected("malformed number", &malformed);
    assert_rejected("number too large", &["1e309", &format!("0x1{}", "0".repeat(256))]);
    assert_eq!(number("1.7976931348623157e308"), f64::MAX);
}

#[test]
fn escapes_work_in_all_three_quotes() {
    for quote in ['\'', '"', '`'] {
        let text = format!(r#"{quote}\n\r\t\0\\\'\"\`\x41\xe9\u20AC0{quote}"#);
        assert_eq!(string(&text), "\n\r\t\0\\'\"`Aé€0");
    }
}

#[test]
fn other_backslashes_stay() {
    assert_eq!(string(r"'C:\users\xyz\é'"), r"C:\users\xyz\é");
    assert_eq!(string(r"'\x+1 \u12é \x4'"), r"\x+1 \u12é \x4");
    assert_eq!(string(r"'end\\'"), r"end\");
}

#[test]
fn raw_strings_keep_everything_but_line_ends() {
    assert_eq!(string("\"\"\"a\\n \"b\"\r\nc\rd // e\"\"\""), "a\\n \"b\"\nc\nd // e");
    assert_eq!(string(r#""""""""#), "");
    assert_eq!(string(r#""""#), "");
}

#[test]
fn bad_strings_are_one_error() {
    assert_rejected("unclosed string", &["'", "'a\\", "`a\\\n", "\"\"\"", "{ \"\"\" }"]);
    assert_rejected("invalid escape", &[r"'\uD83D\uDE00'", r"'\uDFFF'"]);
}

#[test]
fn the_longest_operator_wins() {
    assert_trees(&[
        ("a**=b<<=c>>=d", "(**= a (<<= b (>>= c d)))"),
        ("a+++b", "(+ (post++ a) b)"),
        ("a^^b^c", "(^^ a (^ b c))"),
        ("a=-1", "(= a (- 1))"),
        ("c?A::b:A::B::c", "(?: c A::b A::B::c)"),
    ]);
}

#[test]
fn files_parse_alike_however_they_were_saved() {
    for text in [
        "a = 1; // one\nb = 2;\n",
        "\u{feff}a = 1; // one\r\nb = 2;\r\n",
        "a = 1; // one\rb = 2;",
        "a\u{a0}=\t1;\u{202f}b = 2; // two",
        "\u{feff}#!/usr/bin/env exprc\ra = 1; b = 2",
    ] {
        assert_eq!(tree(text), "(= a 1) (= b 2)", "in {text:?}");
    }
    assert_accepted(&["", "#!", "// nothing", "\u{feff}"]);
}

#[test]
fn comments_are_kept_once_each() {
    let program = parse_text("// first\nif // second\n(a) '// no'; // é").program;
    let comments: Vec<&str> = program
        .comments
        .iter()
        .map(|span| &program.sources.text(span.file)[span.range()])
        .collect();
    assert_eq!(comments, ["// first", "// second", "// é"]);
}

#[test]
fn keywords_may_follow_a_dot() {
    assert_eq!(tree("a.set(0).if.this"), "(property (property (method a set 0) if) this)");
}

#[test]
fn keywords_of_other_languages_are_ordinary_names() {
    assert_trees(&[
        ("var = let + not; def(and)", "(= var (+ let not)) (call def and)"),
        ("if(a) {} elseif(b); c", "(if a {}) (call elseif b) c"),
        ("if(a) {} elseif = 1", "(if a {}) (= elseif 1)"),
    ]);
}
