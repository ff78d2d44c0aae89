//! Splicing files in.

use crate::support::{parse_files, parse_with};

#[test]
fn a_file_is_spliced_in_each_time() {
    let outcome = parse_files("include 'a' include 'a' as A; 2", &[("a", "1")]);
    assert_eq!(outcome.tree(), r#"(include "a" { 1 }) (include "a" as A { 1 }) 2"#);
    let sources = &outcome.program.sources;
    let names: Vec<&str> = sources.files().map(|file| sources.name(file)).collect();
    assert_eq!(names, ["main.expr", "a", "a"]);
}

#[test]
fn the_loader_is_told_which_file_asks() {
    let outcome = parse_files("include 'a' include 'b'", &[("a", "include 'b'"), ("b", "")]);
    assert_eq!(outcome.requests, ["main.expr -> a", "a -> b", "main.expr -> b"]);
}

#[test]
fn a_backslash_in_a_path_is_a_slash() {
    for written in [r"'lib\tools\new'", r"'lib\\tools\\new'", r#""""lib\tools/new""""#] {
        let outcome = parse_files(&format!("include {written}"), &[]);
        assert_eq!(outcome.requests, ["main.expr -> lib/tools/new"]);
    }
    let outcome = parse_files(r"include 'Jo\'s'", &[]);
    assert_eq!(outcome.requests, ["main.expr -> Jo's"]);
}

#[test]
fn an_included_file_has_a_top_level_of_its_own() {
    let outcome = parse_files("include 'a'", &[("a", "class A() {} set x = 1;")]);
    assert_eq!(outcome.titles(), ["`set` at top level"]);
}

#[test]
fn a_misplaced_include_loads_nothing() {
    let outcome = parse_files("if(a) include 'a'", &[]);
    assert_eq!(outcome.titles(), ["`include` inside a block"]);
    assert!(outcome.requests.is_empty());
}

#[test]
fn a_file_included_twice_has_its_errors_once() {
    let outcome = parse_with("include 'a' include 'a' include 'b'", |_| Some("1 +".into()));
    assert_eq!(outcome.titles(), ["expected an expression"; 2]);
}

#[test]
fn parsing_goes_on_after_a_missing_file_or_a_cycle() {
    let outcome = parse_files("include 'gone' include 'main.expr' this", &[("main.expr", "")]);
    let expected = ["cannot include this file", "include cycle", "`this` outside a class"];
    assert_eq!(outcome.titles(), expected);
}
