//! Turns the sites that a fault passed into a call chain.

use std::collections::HashMap;

use crate::error::{ErrorKind, Fault, Frame, RuntimeError};
use crate::image::{FunctionId, Place, SiteId, Tables};

/// One active call, or the failing operation itself.
type Call = (Place, Option<FunctionId>);

pub(crate) fn resolve(fault: Fault, tables: &Tables) -> RuntimeError {
    let fault = *fault.0;
    let calls = fault.sites.iter().flat_map(|&site| with_inlined_callers(site, tables));
    let counted = match fault.kind {
        ErrorKind::StackOverflow => without_repeats(&fault.sites, tables),
        _ => with_runs_counted(calls),
    };
    let frames = counted.into_iter().map(|((place, function), times)| Frame {
        file: tables.files[place.file as usize].clone(),
        place,
        function: function.map(|id| tables.functions[id.index()].name.clone()),
        times,
    });
    RuntimeError {
        kind: fault.kind,
        frames: frames.collect(),
        message: fault.message,
        hint: fault.hint,
    }
}

fn with_inlined_callers(site: SiteId, tables: &Tables) -> impl Iterator<Item = Call> {
    let lookup = |id: SiteId| &tables.sites[id.index()];
    std::iter::successors(Some(lookup(site)), move |site| site.inlined_at.map(lookup))
        .map(|site| (site.place, site.function))
}

fn with_runs_counted(calls: impl Iterator<Item = Call>) -> Vec<(Call, Option<usize>)> {
    let mut runs: Vec<(Call, Option<usize>)> = Vec::new();
    for call in calls {
        match runs.last_mut() {
            Some((last, Some(times))) if *last == call => *times += 1,
            _ => runs.push((call, Some(1))),
        }
    }
    runs
}

/// Where exactly the stack runs out depends on the machine code. So that every mode reports the
/// same chain, each call is listed once, where it first became active, up to the last one that
/// takes part in the recursion.
fn without_repeats(sites: &[SiteId], tables: &Tables) -> Vec<(Call, Option<usize>)> {
    /// Fewer repeats than this are a bounded recursion that happened to be running.
    const ENDLESS: usize = 64;

    // There may be millions of sites, but few different ones.
    let mut by_site = vec![(0, 0); tables.sites.len()];
    for (height, site) in sites.iter().enumerate() {
        let (outermost, times) = &mut by_site[site.index()];
        (*outermost, *times) = (height, *times + 1);
    }
    let mut seen: HashMap<Call, ((usize, usize), usize)> = HashMap::new();
    for (site, &(height, repeats)) in
        by_site.iter().enumerate().filter(|(_, (_, times))| *times > 0)
    {
        for (inlined, call) in with_inlined_callers(SiteId::new(site), tables).enumerate() {
            let (outermost, times) = seen.entry(call).or_default();
            (*outermost, *times) = ((height, inlined).max(*outermost), *times + repeats);
        }
    }
    let mut chain: Vec<_> = seen.into_iter().collect();
    chain.sort_by_key(|&(_, (outermost, _))| outermost);
    let innermost = chain.iter().position(|&(_, (_, times))| times >= ENDLESS);
    chain
        .drain(innermost.unwrap_or(0)..)
        .map(|(call, (_, times))| (call, (times < ENDLESS).then_some(times)))
        .collect()
}
