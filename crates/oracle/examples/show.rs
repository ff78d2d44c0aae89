//! Prints the program of a seed, and on standard error what it must do.

use exprc_oracle::{evaluate, generate, parse};

fn main() {
    let seed = std::env::args().nth(1).and_then(|seed| seed.parse().ok());
    let text = generate(seed.expect("usage: show SEED"));
    print!("{text}");
    let program = parse(&text).expect("generated programs parse");
    eprintln!("{:#?}", evaluate(&program, 1_000_000));
}
