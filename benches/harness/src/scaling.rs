//! Long top-level scripts, for timing the compiler.

use fastrand::Rng;

pub const SHORT: usize = 3_000;
pub const MEDIUM: usize = 10_000;
pub const LONG: usize = 30_000;

const VARIABLES: usize = 40;

/// Every variable starts from `rand()`, so no branch or call can be folded, and is printed at the
/// end. No line can fail or make a value grow without bound.
pub fn script(lines: usize) -> String {
    let mut script = vec![
        "rand_seed(1);".to_owned(),
        "function Blend(a, b, share) { return a * share + b * (1 - share); }".to_owned(),
        "function Fold(x, limit) { if (x > limit) return limit - x / 2; return x; }".to_owned(),
        "function Move(x, y) { travel += sqrt(x * x + y * y); moves++; }".to_owned(),
        "travel = 0; moves = 0;".to_owned(),
    ];
    let names: Vec<_> = (0..VARIABLES).map(|index| format!("p{index}")).collect();
    script.extend(names.iter().map(|name| format!("{name} = 100 * rand();")));
    let mut random = Rng::with_seed(1);
    while script.len() + 1 < lines {
        script.push(statement(&mut random, &names));
    }
    script.push(format!("print(moves, ' ', travel, ' ', {});\n", names.join(" + ")));
    script.join("\n")
}

fn statement(random: &mut Rng, names: &[String]) -> String {
    let [a, b, c] = [(); 3].map(|()| &names[random.usize(..names.len())]);
    let (limit, share) = (random.u32(10..90), random.u32(10..90));
    match random.u8(..5) {
        0 => format!("{a} = Blend({a}, {b} + {limit}, 0.{share});"),
        1 => format!("if ({a} > {limit}) {b} = Fold({b}, {share}); else Move({b}, {c});"),
        2 => format!("if ({a} < {b} && {c} > {limit}) {{ Move({a}, {c}); {c} -= 0.{share}; }}"),
        3 => format!("{a} = {a} * 0.{share} + {limit} * sin({b});"),
        _ => format!("Move({a} > {b} ? {a} - {b} : {limit}, {c});"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_script_has_the_lines_asked_for_and_is_always_the_same() {
        assert_eq!(script(SHORT).lines().count(), SHORT);
        assert_eq!(script(SHORT), script(SHORT));
    }
}
