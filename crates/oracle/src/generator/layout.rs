//! Breaks generated text into indented lines. No template has a brace, a parenthesis or a
//! semicolon inside a string, so characters are enough to go by.

/// A block shorter than this stays on its line.
const SHORT_BLOCK_BYTES: usize = 80;

pub fn lay_out(text: &str) -> String {
    let words: Vec<_> = text.split_whitespace().collect();
    let mut lines = String::new();
    write_statements(&mut lines, &words.join(" "), 0);
    lines
}

fn write_statements(lines: &mut String, mut rest: &str, nesting: usize) {
    let indent = "  ".repeat(nesting);
    let mut line = String::new();
    while let Some(at) = rest.find(['(', '{', ';']) {
        line += &rest[..at];
        let (group, after) = rest[at..].split_at(group_length(&rest[at..]));
        if group.starts_with('{') && group.len() >= SHORT_BLOCK_BYTES {
            *lines += &format!("{indent}{}{{\n", line.trim_start());
            write_statements(lines, &group[1..group.len() - 1], nesting + 1);
            line = "}".to_owned();
        } else {
            line += group;
        }
        rest = after;
        if !(group.starts_with('(') || rest.starts_with(';') || rest.starts_with(" else")) {
            *lines += &format!("{indent}{}\n", line.trim_start());
            line.clear();
        }
    }
}

/// Up to the bracket that closes the first character, or just that character if it opens nothing.
fn group_length(text: &str) -> usize {
    let mut open = 0;
    let last = text.bytes().position(|byte| {
        match byte {
            b'(' | b'{' => open += 1,
            b')' | b'}' => open -= 1,
            _ => {}
        }
        open == 0
    });
    last.expect("a template's brackets are balanced") + 1
}
