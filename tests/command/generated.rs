//! Executables of generated programs must do what the reference evaluator does.

use exprc_oracle::{evaluate, generate, parse};

use crate::scratch::Scratch;

#[test]
fn executables_agree_with_the_evaluator() {
    let seeds = std::env::var("EXPRC_SEEDS").unwrap_or_else(|_| "1000..1030".to_owned());
    let (from, to) = seeds.split_once("..").expect("EXPRC_SEEDS is FROM..TO");
    let mut compared = 0;
    for seed in from.parse().unwrap()..to.parse().unwrap() {
        let source = generate(seed);
        let Some(expected) = evaluate(&parse(&source).unwrap(), 500_000) else { continue };
        let folder = Scratch::with_job(&source);
        let outcome = folder.run(&folder.build_job(&[]), &[]);
        assert_eq!(outcome.stdout, expected.output, "seed {seed}");
        assert_eq!(outcome.code, Some(expected.result.is_err().into()), "seed {seed}");
        if let Err(failure) = expected.result {
            let (line, column) = failure.positions[0];
            let place = format!("at job.expr:{line}:{column}");
            assert!(outcome.stderr.contains(&place), "seed {seed}: {place}\n{}", outcome.stderr);
        }
        compared += 1;
    }
    assert!(compared > 0);
}
