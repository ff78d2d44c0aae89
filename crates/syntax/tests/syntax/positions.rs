//! Spans, lines and columns.

use exprc_syntax::{Position, Span};

use crate::support::parse_text;

#[test]
fn an_expression_spans_the_parentheses_of_its_operands() {
    let text = "x = -(a + b) ** 2 * (c).f(1);";
    let program = parse_text(text).program;
    let spans = program.exprs.values().map(|expr| &text[expr.span.range()]);
    let compound: Vec<&str> = spans.filter(|text| text.len() > 1).collect();
    let expected = [
        "a + b",
        "(a + b) ** 2",
        "-(a + b) ** 2",
        "(c).f(1)",
        "-(a + b) ** 2 * (c).f(1)",
        "x = -(a + b) ** 2 * (c).f(1)",
    ];
    assert_eq!(compound, expected);
}

#[test]
fn every_offset_has_the_position_that_counting_gives() {
    let line = format!("// {}\r\n\r", "a\té€𝄞".repeat(50));
    let sources = parse_text(&format!("\u{feff}{}", line.repeat(3))).program.sources;
    let file = sources.files().next().unwrap();
    let text = sources.text(file);
    let mut expected = Position { line: 1, column: 1 };
    for (offset, character) in text.char_indices().chain([(text.len(), ' ')]) {
        let (start, end) = (offset as u32, offset as u32);
        assert_eq!(sources.position(Span { file, start, end }), expected);
        expected.column += 1;
        if character == '\n' {
            expected.line += 1;
            expected.column = 1;
        }
    }
    assert_eq!(expected.line, 7);
}

/// This would take minutes if finding a column scanned the line.
#[test]
fn every_statement_of_a_huge_line_can_be_located() {
    let program = parse_text(&"'é';".repeat(200_000)).program;
    assert_eq!(program.statements.len(), 200_000);
    for (statement, column) in program.statements.iter().zip((1..).step_by(4)) {
        assert_eq!(program.sources.position(statement.span), Position { line: 1, column });
    }
}
