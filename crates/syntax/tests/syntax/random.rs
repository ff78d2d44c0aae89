//! Nonsense never makes the parser panic, hang or point outside the text.

use exprc_syntax::print;

use crate::support::parse_files;

const PIECES: &str = r#"
    if else loop while for return break continue include as set function class true this
    if(a) loop(1) for(;;) f( f() a.b A::b a a b elseif var def not and 1 1 .5 5. 0x 0b1 1e 'a' 'main.expr'
    ( ( ) ) { { } } [ ] ; ; ; , . :: ? : = = += &&= == === + - * ** / << && ^^ ! ~ ++ --
    ' " ` """ \ \u \uD800 \x // /* */ # #! “ ” − é € 𝄞 $
"#;
const GAPS: [&str; 7] = ["", " ", " ", " ", "\n", "\r", "\u{a0}"];

#[test]
fn random_tokens_give_a_tree_or_errors() {
    let pieces: Vec<&str> = PIECES.split_whitespace().collect();
    let mut rng = fastrand::Rng::with_seed(0x5EED);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let mut text = String::new();
        for _ in 0..rng.usize(1..25) {
            text += pieces[rng.usize(..pieces.len())];
            text += GAPS[rng.usize(..GAPS.len())];
        }
        let outcome = parse_files(&text, &[("a", &text), ("main.expr", &text)]);
        let program = &outcome.program;
        let labels = outcome.errors.iter().map(|error| error.primary.span);
        for span in labels.chain(program.exprs.values().map(|expr| expr.span)) {
            let covered = program.sources.text(span.file).get(span.range());
            assert!(covered.is_some(), "{span:?} in {text:?}");
        }
        assert_eq!(outcome.rendered().is_empty(), outcome.errors.is_empty());
        assert_eq!(print(program).is_empty(), program.statements.is_empty());
        accepted += usize::from(outcome.errors.is_empty());
    }
    assert!(accepted > 100, "only {accepted} scripts were correct");
}
