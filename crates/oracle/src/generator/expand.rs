//! Turns a symbol into text by filling in its templates.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::layout::lay_out;
use super::scope::Scope;
use super::swarm::{Candidate, choose_candidates, pick_weighted};
use super::template::{Filler, Label, Piece, Symbol};

const MOST_PART_BYTES: usize = 1_100;
const MOST_PART_LINES: usize = 18;
const MOST_TRIES: usize = 20;

pub struct Expander {
    random: Rng,
    candidates: BTreeMap<Symbol, Vec<Candidate>>,
    scope: Scope,
    /// How many templates are being filled in.
    level: usize,
    /// How many more expressions may nest before only leaves are left.
    depth_left: usize,
    names_made: usize,
}

impl Expander {
    pub fn new(mut random: Rng) -> Self {
        Self {
            candidates: choose_candidates(&mut random),
            depth_left: random.usize(1..=3),
            random,
            scope: Scope::default(),
            level: 0,
            names_made: 0,
        }
    }

    /// Whole top-level lines, few enough to read.
    pub fn part(&mut self, symbol: Symbol) -> Option<String> {
        let before = self.scope.clone();
        for _ in 0..MOST_TRIES {
            let text = lay_out(&self.expand(symbol)?);
            if text.len() <= MOST_PART_BYTES && text.lines().count() <= MOST_PART_LINES {
                return Some(text);
            }
            self.scope = before.clone();
        }
        None
    }

    /// Tries templates until one finds all the names that it needs.
    fn expand(&mut self, symbol: Symbol) -> Option<String> {
        let all = &self.candidates[symbol];
        let is_expression = all.iter().any(|candidate| candidate.group.is_leaf);
        let only_leaves = is_expression && self.depth_left == 0;
        let mut untried: Vec<Candidate> = all
            .iter()
            .filter(|Candidate { group, .. }| {
                (group.is_leaf || !only_leaves)
                    && group.places.iter().all(|&place| self.scope.is(place))
                    && group.sorts.iter().all(|sort| self.scope.names_of(sort).next().is_some())
            })
            .copied()
            .collect();
        let depth_left = self.depth_left;
        self.depth_left = depth_left.saturating_sub(is_expression.into());
        let mut text = None;
        while text.is_none() && !untried.is_empty() {
            let chosen = pick_weighted(&mut self.random, &untried, |candidate| candidate.weight);
            text = self.try_template(untried.swap_remove(chosen).template);
        }
        self.depth_left = depth_left;
        text
    }

    fn try_template(&mut self, template: &[Piece]) -> Option<String> {
        let before = self.scope.clone();
        self.level += 1;
        let text = self.fill_in(template);
        match text {
            Some(_) => self.scope.end_template(self.level),
            None => self.scope = before,
        }
        self.level -= 1;
        text
    }

    fn fill_in(&mut self, template: &[Piece]) -> Option<String> {
        let mut text = String::new();
        let mut labelled = BTreeMap::<Label, String>::new();
        let mut outer_scopes = Vec::new();
        for piece in template {
            match *piece {
                Piece::Text(literal) => text += literal,
                Piece::OpenBrace => {
                    outer_scopes.push(self.scope.open_brace());
                    text.push('{');
                }
                Piece::CloseBrace => {
                    self.scope = outer_scopes.pop().expect("a template's braces are balanced");
                    text.push('}');
                }
                Piece::Hole { label, ref filler } => {
                    let filling = self.fill(filler, label)?;
                    text += &filling;
                    labelled.extend(label.map(|label| (label, filling)));
                }
                Piece::Again(label) => text += &labelled[label],
                Piece::Declare { name, sort, outlives_template } => {
                    let name = labelled.get(name).map_or(name, String::as_str);
                    self.scope.declare(name, sort, (!outlives_template).then_some(self.level));
                }
                Piece::Enter(construct) => self.scope.enter(construct),
                Piece::Hide(ref sorts) => self.scope.hide(sorts),
                Piece::HideFrom(label) => self.scope.hide_from(&labelled[label]),
            }
        }
        Some(text)
    }

    fn fill(&mut self, filler: &Filler, label: Option<Label>) -> Option<String> {
        match filler {
            Filler::Expansion(symbol) => self.expand(symbol),
            Filler::Returned => self.expand(self.scope.returns?),
            Filler::Repetition(symbol, count) => {
                let texts = (0..self.random.usize(count.clone())).map(|_| self.expand(symbol));
                Some(texts.collect::<Option<Vec<_>>>()?.join(" "))
            }
            Filler::Number(range) => Some(self.random.usize(range.clone()).to_string()),
            Filler::Word(words) => self.random.choice(words).map(|&word| word.to_owned()),
            Filler::Declared(sort) => {
                let names: Vec<_> = self.scope.names_of(sort).collect();
                // Favours recent names, so that values flow from one statement to the next.
                let first = if self.random.bool() { names.len() / 2 } else { 0 };
                self.random.choice(&names[first..]).map(|&name| name.to_owned())
            }
            Filler::EveryDeclared(sorts) => {
                let names: Vec<_> =
                    sorts.iter().flat_map(|sort| self.scope.names_of(sort)).collect();
                (!names.is_empty()).then(|| names.join(", ' ', "))
            }
            Filler::NewName => {
                self.names_made += 1;
                Some(format!("{}{}", label.unwrap_or("name"), self.names_made))
            }
        }
    }
}
