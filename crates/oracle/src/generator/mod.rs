//! Writes random programs from the templates in `grammar/`.
//!
//! The templates keep track of likely types, which makes most statements succeed. A rehearsal with
//! the evaluator then replaces those that fail early or run long, so templates can take risks.

mod expand;
mod grammar;
mod layout;
mod scope;
mod swarm;
mod template;

use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::evaluator::first_obstacle;
use expand::Expander;
use template::Symbol;

/// What comes before the statements, and how many of each.
const OPENING: &[(Symbol, RangeInclusive<usize>)] = &[
    ("int_root", 2..=3),
    ("num_root", 1..=2),
    ("str_root", 1..=2),
    ("any_root", 1..=2),
    ("ints_root", 1..=2),
    ("collection_root", 1..=3),
    ("table_root", 1..=1),
    ("effect_function", 1..=1),
    ("function", 0..=2),
    ("class", 1..=2),
    ("class_family", 1..=1),
    ("obj_root", 1..=2),
    ("objs_root", 0..=1),
    ("function", 1..=3),
    ("reference_root", 1..=3),
];
const CLOSING: &[Symbol] = &["report_numbers", "report_others", "result"];

const LINES: RangeInclusive<usize> = 25..=105;
const LEAST_STATEMENTS: usize = 4;
const FUEL_FOR_EACH_STATEMENT: u64 = 6_000;
const MOST_REPAIRS: usize = 12;
const FAILING_SHARE: f64 = 0.2;

/// A program that parses and ends within some thousands of steps, the same for the same seed.
pub fn generate(seed: u64) -> String {
    let mut seeds = Rng::with_seed(seed);
    loop {
        if let Some(program) = Draft::new(seeds.fork()).repaired() {
            return program;
        }
    }
}

struct Draft {
    expander: Expander,
    parts: Vec<Part>,
    /// The parts before this one declare what the others use, so they cannot be replaced.
    first_statement: usize,
    /// A failure from this part on is kept.
    first_that_may_fail: usize,
}

struct Part {
    symbol: Symbol,
    text: String,
}

impl Draft {
    fn new(mut random: Rng) -> Self {
        let mut draft = Self {
            expander: Expander::new(random.fork()),
            parts: Vec::new(),
            first_statement: 0,
            first_that_may_fail: usize::MAX,
        };
        for (symbol, count) in OPENING {
            (0..random.usize(count.clone())).for_each(|_| draft.add(symbol));
        }
        draft.first_statement = draft.parts.len();
        (0..LEAST_STATEMENTS).for_each(|_| draft.add("top"));
        let lines = random.usize(LINES);
        while draft.text().lines().count() < lines {
            draft.add("top");
        }
        if random.f64() < FAILING_SHARE {
            draft.first_that_may_fail = (draft.first_statement + draft.parts.len()) / 2;
            draft.add("failure");
            let last = draft.parts.len() - 1;
            draft.parts.swap(random.usize(draft.first_that_may_fail..=last), last);
        }
        CLOSING.iter().for_each(|symbol| draft.add(symbol));
        draft
    }

    /// Adds nothing if the symbol needs a feature that this program lacks.
    fn add(&mut self, symbol: Symbol) {
        if let Some(text) = self.expander.part(symbol) {
            self.parts.push(Part { symbol, text });
        }
    }

    fn repaired(mut self) -> Option<String> {
        for _ in 0..MOST_REPAIRS {
            let text = self.text();
            let program = crate::parse(&text)
                .unwrap_or_else(|errors| panic!("a template is not Expr: {errors:?}\n{text}"));
            let Some(obstacle) = first_obstacle(&program, FUEL_FOR_EACH_STATEMENT) else {
                return Some(text);
            };
            let culprit = self.part_at(obstacle.statement.start as usize);
            if culprit >= self.first_that_may_fail && !obstacle.is_too_costly {
                return Some(text);
            }
            if culprit < self.first_statement {
                return None;
            }
            let part = &mut self.parts[culprit];
            part.text = self.expander.part(part.symbol)?;
        }
        None
    }

    fn part_at(&self, offset: usize) -> usize {
        let mut end = 0;
        let ends = self.parts.iter().map(|part| {
            end += part.text.len();
            end
        });
        ends.take_while(|&end| end <= offset).count()
    }

    fn text(&self) -> String {
        self.parts.iter().map(|part| part.text.as_str()).collect()
    }
}
