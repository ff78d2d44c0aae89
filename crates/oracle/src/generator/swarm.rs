//! Gives each program its own subset of the features and its own odds. Programs that lean hard on
//! a few templates reach states that an even mix almost never does.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::grammar::{GRAMMAR, Group};
use super::template::{Piece, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    Bits,
    Huge,
    Fractions,
    Math,
    /// NaN, the infinities and negative zero.
    Specials,
    Strings,
    Arrays,
    Maps,
    /// Variables and items of changing type.
    Mixed,
    Functions,
    Recursion,
    Redefinition,
    References,
    Objects,
    AbsentFields,
    Links,
    ManyClasses,
    /// Assignments in the middle of expressions.
    Effects,
    /// `if` and loops as values.
    ControlValues,
    Printing,
    /// Printing the root variables at the end.
    Report,
}

use Feature::*;

/// Each feature's name in the grammar, and the chance of it where a style leaves it open.
const FEATURES: &[(&str, Feature, f64)] = &[
    ("bits", Bits, 0.6),
    ("huge", Huge, 0.45),
    ("fractions", Fractions, 0.6),
    ("math", Math, 0.4),
    ("specials", Specials, 0.4),
    ("strings", Strings, 0.5),
    ("arrays", Arrays, 0.65),
    ("maps", Maps, 0.35),
    ("mixed", Mixed, 0.55),
    ("functions", Functions, 0.7),
    ("recursion", Recursion, 0.4),
    ("redefinition", Redefinition, 0.3),
    ("references", References, 0.45),
    ("objects", Objects, 0.4),
    ("absent_fields", AbsentFields, 0.4),
    ("links", Links, 0.4),
    ("many_classes", ManyClasses, 0.08),
    ("effects", Effects, 0.6),
    ("control_values", ControlValues, 0.5),
    ("printing", Printing, 0.7),
    ("report", Report, 0.8),
];

impl Feature {
    pub fn named(name: &str) -> Option<Self> {
        FEATURES.iter().find(|(known, ..)| *known == name).map(|&(_, feature, _)| feature)
    }
}

struct Style {
    weight: u32,
    /// Always on, and more likely to be used.
    focus: &'static [Feature],
    without: &'static [Feature],
}

const STYLES: &[Style] = &[
    Style {
        weight: 18,
        focus: &[Bits],
        without: &[Fractions, Math, Strings, Maps, Mixed, References, Objects, ManyClasses],
    },
    Style {
        weight: 12,
        focus: &[Fractions],
        without: &[Strings, Maps, Mixed, References, Objects, ManyClasses],
    },
    Style { weight: 10, focus: &[Arrays], without: &[Math, Strings, ManyClasses] },
    Style { weight: 20, focus: &[Objects], without: &[Math, Maps] },
    Style { weight: 8, focus: &[Strings], without: &[Math, Bits] },
    Style { weight: 10, focus: &[Functions, References], without: &[] },
    Style { weight: 22, focus: &[], without: &[] },
];

const FOCUS_FACTOR: u32 = 2;
const RANDOM_FACTORS: [u32; 5] = [1, 6, 6, 6, 18];

#[derive(Clone, Copy)]
pub struct Candidate {
    pub group: &'static Group,
    pub template: &'static [Piece],
    pub weight: u32,
}

/// The templates that one program may use for each symbol.
pub fn choose_candidates(random: &mut Rng) -> BTreeMap<Symbol, Vec<Candidate>> {
    let style = &STYLES[pick_weighted(random, STYLES, |style| style.weight)];
    let features: Vec<_> = FEATURES
        .iter()
        .filter(|(_, feature, chance)| style.focus.contains(feature) || random.f64() < *chance)
        .map(|&(_, feature, _)| feature)
        .filter(|feature| !style.without.contains(feature))
        .collect();
    let is_on = |group: &&Group| group.features.iter().all(|feature| features.contains(feature));
    GRAMMAR
        .iter()
        .map(|(&symbol, groups)| {
            let weighed = groups.iter().filter(is_on).flat_map(|group| weigh(group, style, random));
            (symbol, weighed.collect())
        })
        .collect()
}

fn weigh(group: &'static Group, style: &Style, random: &mut Rng) -> Vec<Candidate> {
    let mut factor = || RANDOM_FACTORS[random.usize(..RANDOM_FACTORS.len())];
    let in_focus = group.features.iter().any(|feature| style.focus.contains(feature));
    let total = group.weight * factor() * if in_focus { FOCUS_FACTOR } else { 1 };
    let candidates = group.templates.iter().map(|template| Candidate {
        group,
        template,
        weight: (total * factor()).div_ceil(group.templates.len() as u32),
    });
    candidates.collect()
}

/// The index of one of `choices`, which must not be empty.
pub fn pick_weighted<T>(random: &mut Rng, choices: &[T], weight: impl Fn(&T) -> u32) -> usize {
    let target = random.u32(..choices.iter().map(&weight).sum::<u32>());
    let mut total = 0;
    let totals = choices.iter().map(|choice| {
        total += weight(choice);
        total
    });
    totals.take_while(|&total| total <= target).count()
}
