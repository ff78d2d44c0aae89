//! Runs programs in turn, so that a slow spell of the machine falls on all of them alike.

use std::process::Command;

use anyhow::{Result, ensure};

use crate::process::{self, Cost};

pub struct Entrant {
    pub name: String,
    pub command: Command,
    /// At least 1.
    pub rounds: usize,
}

/// Whose output an entrant's has to equal.
#[derive(Clone, Copy)]
pub enum Agreement {
    Everyone,
    Itself,
}

/// The shortest time and the highest peak of each entrant.
pub fn race(entrants: &mut [Entrant], agreement: Agreement) -> Result<Vec<Cost>> {
    let mut firsts: Vec<(String, process::Run)> = Vec::new();
    let mut costs: Vec<Cost> = Vec::new();
    for round in 0..entrants.iter().map(|entrant| entrant.rounds).max().unwrap_or(0) {
        for (index, entrant) in entrants.iter_mut().enumerate() {
            if round >= entrant.rounds {
                continue;
            }
            let run = process::run(&mut entrant.command)?;
            let witness = match agreement {
                Agreement::Everyone => firsts.first(),
                Agreement::Itself => firsts.get(index),
            };
            if let Some((name, first)) = witness {
                check_outputs((name, &first.output), (&entrant.name, &run.output))?;
            }
            if round == 0 {
                costs.push(run.cost);
                firsts.push((entrant.name.clone(), run));
            } else {
                costs[index].time = costs[index].time.min(run.cost.time);
                costs[index].peak_bytes = costs[index].peak_bytes.max(run.cost.peak_bytes);
            }
        }
    }
    Ok(costs)
}

fn check_outputs((first, expected): (&str, &str), (name, actual): (&str, &str)) -> Result<()> {
    ensure!(!actual.is_empty(), "{name} printed nothing");
    ensure!(actual == expected, "{first} printed {expected:?}, but {name} printed {actual:?}");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Cargo is the one program that is sure to be there.
    fn cargo(argument: &str, rounds: usize) -> Entrant {
        let mut command = Command::new(env!("CARGO"));
        command.arg(argument).stderr(std::process::Stdio::null());
        Entrant { name: argument.to_owned(), command, rounds }
    }

    #[test]
    fn every_entrant_is_measured() {
        let costs =
            race(&mut [cargo("-V", 1), cargo("--version", 2)], Agreement::Everyone).unwrap();
        assert_eq!(costs.len(), 2);
        assert!(costs.iter().all(|cost| cost.peak_bytes > 1 << 20));
    }

    #[test]
    fn different_outputs_are_an_error_where_they_must_agree() {
        let mut entrants = [cargo("--version", 2), cargo("--help", 2)];
        let message = race(&mut entrants, Agreement::Everyone).unwrap_err().to_string();
        assert!(message.contains("but --help printed"), "{message}");
        assert!(race(&mut entrants, Agreement::Itself).is_ok());
    }

    #[test]
    fn a_failure_is_not_timed() {
        let error = race(&mut [cargo("--no-such-option", 1)], Agreement::Itself).unwrap_err();
        assert!(error.to_string().contains("failed with"), "{error}");
    }
}
