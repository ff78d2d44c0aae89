//! Expr text with holes. Expr has no square brackets, so they mark the holes; `grammar/README.md`
//! lists the kinds.

use std::ops::RangeInclusive;

/// The name of a set of templates.
pub type Symbol = &'static str;
/// What a declared name probably holds.
pub type Sort = &'static str;
/// A template's own name for some text that it uses more than once.
pub type Label = &'static str;

pub enum Piece {
    Text(&'static str),
    OpenBrace,
    CloseBrace,
    Hole {
        label: Option<Label>,
        filler: Filler,
    },
    Again(Label),
    /// `name` is a label, or else the name itself.
    Declare {
        name: &'static str,
        sort: Sort,
        outlives_template: bool,
    },
    Enter(Construct),
    Hide(Vec<Sort>),
    /// Hides a name and all that were declared after it.
    HideFrom(Label),
}

pub enum Filler {
    Expansion(Symbol),
    Repetition(Symbol, RangeInclusive<usize>),
    Number(RangeInclusive<usize>),
    Word(Vec<&'static str>),
    Declared(Sort),
    EveryDeclared(Vec<Sort>),
    NewName,
    /// A value that the enclosing function may return.
    Returned,
}

#[derive(Clone, Copy)]
pub enum Construct {
    Loop,
    Class,
    Function { returns: Symbol },
    Method { returns: Symbol },
}

pub fn parse(mut text: &'static str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    while let Some(start) = text.find(['[', '{', '}']) {
        pieces.push(Piece::Text(&text[..start]));
        let (marker, rest) = text[start..].split_at(1);
        let piece;
        (piece, text) = match marker {
            "{" => (Piece::OpenBrace, rest),
            "}" => (Piece::CloseBrace, rest),
            _ => {
                let (inside, rest) = rest.split_once(']').expect("a hole is closed");
                (bracketed(inside, &pieces), rest)
            }
        };
        pieces.push(piece);
    }
    pieces.push(Piece::Text(text));
    pieces
}

fn bracketed(inside: &'static str, earlier: &[Piece]) -> Piece {
    let defines =
        |piece: &Piece| matches!(piece, Piece::Hole { label, .. } if *label == Some(inside));
    match inside.split_whitespace().collect::<Vec<_>>()[..] {
        [] => Piece::Text(""),
        ["in", "loop"] => Piece::Enter(Construct::Loop),
        ["in", "class"] => Piece::Enter(Construct::Class),
        ["in", "function", returns] => Piece::Enter(Construct::Function { returns }),
        ["in", "method", returns] => Piece::Enter(Construct::Method { returns }),
        ["hide", "from", label] => Piece::HideFrom(label),
        ["hide", ref sorts @ ..] => Piece::Hide(sorts.to_vec()),
        [word] if let Some((name, sort)) = word.split_once(':') => Piece::Declare {
            name,
            sort: sort.trim_start_matches(':'),
            outlives_template: sort.starts_with(':'),
        },
        _ if earlier.iter().any(defines) => Piece::Again(inside),
        _ => match inside.split_once('=').filter(|_| !inside.starts_with('?')) {
            Some((label, rest)) => Piece::Hole { label: Some(label), filler: filler(rest) },
            None => Piece::Hole { label: None, filler: filler(inside) },
        },
    }
}

fn filler(text: &'static str) -> Filler {
    match text.split_whitespace().collect::<Vec<_>>()[..] {
        ["?", ref words @ ..] => Filler::Word(words.to_vec()),
        ["every", ref sorts @ ..] => Filler::EveryDeclared(sorts.to_vec()),
        ["new"] => Filler::NewName,
        ["returned"] => Filler::Returned,
        _ if let Some(sort) = text.strip_prefix('@') => Filler::Declared(sort),
        _ if let Some((symbol, count)) = text.split_once('*') => {
            Filler::Repetition(symbol, range(count))
        }
        _ if text.contains("..") => Filler::Number(range(text)),
        _ => Filler::Expansion(text),
    }
}

fn range(text: &str) -> RangeInclusive<usize> {
    let bounds = text.split_once("..");
    let range = bounds.and_then(|(low, high)| Some(low.parse().ok()?..=high.parse().ok()?));
    range.unwrap_or_else(|| panic!("`{text}` is not a range"))
}
