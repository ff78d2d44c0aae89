//! Reads the templates in `grammar/`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use super::scope::Place;
use super::swarm::Feature;
use super::template::{self, Piece, Sort, Symbol};

const SOURCES: &[&str] = &[
    include_str!("../../grammar/program.txt"),
    include_str!("../../grammar/statements.txt"),
    include_str!("../../grammar/numbers.txt"),
    include_str!("../../grammar/values.txt"),
    include_str!("../../grammar/strings.txt"),
    include_str!("../../grammar/collections.txt"),
    include_str!("../../grammar/functions.txt"),
    include_str!("../../grammar/classes.txt"),
    include_str!("../../grammar/failures.txt"),
];

pub static GRAMMAR: LazyLock<BTreeMap<Symbol, Vec<Group>>> = LazyLock::new(|| {
    let mut grammar = BTreeMap::<_, Vec<_>>::new();
    for section in SOURCES.iter().flat_map(|source| source.split("\n== ").skip(1)) {
        let (symbol, group) = Group::parse(section);
        grammar.entry(symbol).or_default().push(group);
    }
    grammar
});

/// Templates of one symbol that share a weight and conditions.
#[derive(Default)]
pub struct Group {
    pub weight: u32,
    /// Whether it may be used where expressions are nested as deep as they go.
    pub is_leaf: bool,
    pub features: Vec<Feature>,
    pub places: Vec<Place>,
    /// A name of each must be in scope.
    pub sorts: Vec<Sort>,
    pub templates: Vec<Vec<Piece>>,
}

impl Group {
    fn parse(section: &'static str) -> (Symbol, Self) {
        let (heading, body) = section.split_once('\n').expect("a heading has templates");
        let [symbol, weight, ref conditions @ ..] =
            heading.split_whitespace().collect::<Vec<_>>()[..]
        else {
            panic!("`{heading}` lacks a symbol or a weight");
        };
        let mut group = Self {
            weight: weight.parse().expect("a weight is a whole number"),
            templates: entries(body).map(template::parse).collect(),
            ..Self::default()
        };
        for &condition in conditions {
            match condition {
                "leaf" => group.is_leaf = true,
                _ if let Some(sort) = condition.strip_prefix('@') => group.sorts.push(sort),
                _ if let Some(place) = Place::named(condition) => group.places.push(place),
                _ if let Some(feature) = Feature::named(condition) => group.features.push(feature),
                _ => panic!("`{condition}` is not a condition"),
            }
        }
        (symbol, group)
    }
}

/// Each line with the indented lines after it, comments aside.
fn entries(body: &str) -> impl Iterator<Item = &str> {
    let breaks = body.match_indices('\n').map(|(at, _)| at + 1);
    let mut start = 0;
    breaks
        .filter(|&next| !body[next..].starts_with(' '))
        .chain([body.len()])
        .map(move |end| body[std::mem::replace(&mut start, end)..end].trim())
        .filter(|entry| !entry.is_empty() && !entry.starts_with('#'))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::super::template::{Construct, Filler};
    use super::super::{CLOSING, OPENING};
    use super::*;

    fn groups() -> impl Iterator<Item = &'static Group> {
        GRAMMAR.values().flatten()
    }

    fn pieces() -> impl Iterator<Item = &'static Piece> {
        groups().flat_map(|group| &group.templates).flatten()
    }

    #[test]
    fn the_symbols_used_are_those_defined() {
        let in_templates = pieces().filter_map(|piece| match piece {
            Piece::Hole {
                filler: Filler::Expansion(symbol) | Filler::Repetition(symbol, _),
                ..
            }
            | Piece::Enter(
                Construct::Function { returns: symbol } | Construct::Method { returns: symbol },
            ) => Some(symbol),
            _ => None,
        });
        let in_drafts =
            OPENING.iter().map(|(symbol, _)| symbol).chain(CLOSING).chain(&["top", "failure"]);
        let used: BTreeSet<_> = in_templates.chain(in_drafts).collect();
        let defined = GRAMMAR.keys().collect();
        let odd: Vec<_> = used.symmetric_difference(&defined).collect();
        assert!(odd.is_empty(), "{odd:?}");
    }

    #[test]
    fn the_sorts_used_are_those_declared() {
        let mut used: BTreeSet<_> = groups().flat_map(|group| &group.sorts).collect();
        let mut declared = BTreeSet::new();
        for piece in pieces() {
            match piece {
                Piece::Declare { sort, .. } => declared.extend([sort]),
                Piece::Hole { filler: Filler::Declared(sort), .. } => used.extend([sort]),
                Piece::Hole { filler: Filler::EveryDeclared(sorts), .. } | Piece::Hide(sorts) => {
                    used.extend(sorts)
                }
                _ => {}
            }
        }
        let odd: Vec<_> = used.symmetric_difference(&declared).collect();
        assert!(odd.is_empty(), "{odd:?}");
    }
}
