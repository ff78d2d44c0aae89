//! Generated programs must parse, end soon, and mostly run deep.

use std::collections::BTreeSet;

use exprc_oracle::{Outcome, evaluate, generate, parse};

const SEEDS: u64 = 400;
const FUEL: u64 = 500_000;

#[test]
fn a_seed_always_gives_the_same_program() {
    assert_eq!(generate(7), generate(7));
    assert_ne!(generate(7), generate(8));
}

/// `--nocapture` shows the figures.
#[test]
fn most_programs_run_to_the_end_and_the_rest_fail_late() {
    let programs: Vec<_> = (0..SEEDS).map(generate).collect();
    let outcomes: Vec<_> = programs.iter().map(|text| run(text)).collect();
    let failed: Vec<_> = outcomes.iter().filter(|outcome| outcome.result.is_err()).collect();
    let finished = 100 - failed.len() * 100 / outcomes.len();
    let lines = Spread::of(programs.iter().map(|text| text.lines().count()));
    let steps = Spread::of(outcomes.iter().map(|outcome| outcome.statistics.steps as usize));
    let reached = Spread::of(failed.iter().map(|outcome| {
        outcome.statistics.statements_reached * 100 / outcome.statistics.statements
    }));
    let failures = failed.iter().filter_map(|outcome| outcome.result.as_ref().err());
    let kinds: BTreeSet<_> = failures.map(|failure| failure.kind).collect();
    println!("{finished}% run to the end; the others fail with {kinds:?}");
    println!("percentage of statements reached before failing: {reached:?}");
    println!("lines: {lines:?}\nsteps: {steps:?}");

    assert!((70..=90).contains(&finished));
    assert!(reached.low >= 50);
    assert!(kinds.len() >= 5);
    assert!(lines.low >= 20 && lines.high <= 130);
    assert!(steps.median >= 500 && steps.high <= 20_000);
}

fn run(text: &str) -> Outcome {
    let program = parse(text).unwrap_or_else(|errors| panic!("{errors:?}\n{text}"));
    evaluate(&program, FUEL).unwrap_or_else(|| panic!("the evaluator gave up on\n{text}"))
}

/// The 5th, 50th and 95th percentiles.
#[derive(Debug)]
struct Spread {
    low: usize,
    median: usize,
    high: usize,
}

impl Spread {
    fn of(samples: impl Iterator<Item = usize>) -> Self {
        let mut samples: Vec<_> = samples.collect();
        samples.sort_unstable();
        let [low, median, high] = [5, 50, 95].map(|percent| samples[samples.len() * percent / 100]);
        Self { low, median, high }
    }
}
