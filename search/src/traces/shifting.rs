//! Looks for a fair lasso whose loop adds constants to some numbers, so that no state need come back.
//!
//! The solver sees one turn. Most such loops end, since a number reaches a bound, so each is tried far away before the
//! prover is asked about all turns.

use kernel::Symbol;

use super::claim::Claim;
use super::path::Path;
use crate::base::control::Deadline;
use crate::base::trace::{Trace, integer};
use crate::base::tuning;
use crate::instance::{Bit, Domains, Window};

/// A turn in which a loop that moves towards a small bound has passed it.
const FAR: i64 = 1000;

/// The first lasso, with the state from which it waits, that is `accepted`.
pub(crate) fn find(
    claim: &Claim,
    deadline: &Deadline,
    mut accepted: impl FnMut(usize, &Trace) -> bool,
) -> Option<(usize, Trace)> {
    let terms = claim.terms;
    let symbols = (0..).map(Symbol).zip(&terms.symbols()[..claim.dynamics.symbols]);
    let numbers = symbols.filter(|(_, decl)| decl.mutable && Window::of(terms, decl.result).is_some());
    let shifting: Vec<Symbol> = numbers.map(|(symbol, _)| symbol).collect();
    if shifting.is_empty() {
        return None;
    }
    let sizing = claim.sizing(&[]);
    for (largest, &steps) in (1..).zip(tuning().shifting_steps.iter()) {
        let Some(domains) = sizing.with_largest(largest).pop() else { continue };
        let windows: Vec<_> = domains.windows().map(|window| window.sort).collect();
        let domains = sizing.constrained(domains.with_more(windows, tuning().shifting_room));
        let mut found = None;
        let mut path = Path::new(claim, domains.sizes(), deadline);
        path.lassos(steps, tuning().shifting_work, &shifting, &mut |path, run| {
            let (lasso, same_ends) = closed(claim, path, run, &shifting, &domains);
            let triggered = waits_far_away(claim, &lasso).filter(|&triggered| accepted(triggered, &lasso));
            found = triggered.map(|triggered| (triggered, lasso));
            found.is_none().then_some(same_ends)
        });
        if found.is_some() || deadline.passed() {
            return found;
        }
    }
    None
}

/// The lasso of a path that ends where its loop begins again; and the bits which say that a loop has the same numbers
/// at both its ends.
fn closed(
    claim: &Claim,
    path: &mut Path,
    mut run: Trace,
    shifting: &[Symbol],
    domains: &Domains,
) -> (Trace, Vec<Bit>) {
    let ends = [run.loops_to.unwrap_or(0), run.moves.len()];
    let mut shifts = vec![Vec::new(); claim.terms.symbols().len()];
    let mut same_ends = Vec::new();
    for &Symbol(symbol) in shifting {
        let is_integer = domains[claim.terms.symbols()[symbol as usize].result].is_integer();
        let number = |&element: &u32| if is_integer { integer(element) } else { element.into() };
        let [before, after] = ends.map(|time| &run.states[time].tables[symbol as usize]);
        shifts[symbol as usize] =
            before.iter().zip(after).map(|(before, after)| number(after) - number(before)).collect();
        for (time, values) in ends.into_iter().zip([before, after]) {
            same_ends.extend(
                path.finder.table(symbol, time).iter().zip(values).map(|(cell, &value)| cell.is(value)),
            );
        }
    }
    run.states.pop();
    if shifts.iter().flatten().any(|&shift| shift != 0) {
        run.shifts = shifts;
    }
    (run, same_ends)
}

/// The state from which the lasso waits, if a far turn of its loop has the same steps and waits too.
fn waits_far_away(claim: &Claim, lasso: &Trace) -> Option<usize> {
    let start = lasso.loops_to?;
    let shifted = |time: usize, turns| lasso.shifted(claim.terms, &lasso.states[time], turns);
    let first_turn = lasso.states.iter().cloned().chain(shifted(start, 1)).collect();
    let triggered = claim.confirm(&Trace { states: first_turn, loops_to: None, ..lasso.clone() })?;
    let far = (start..lasso.states.len()).map(|time| shifted(time, FAR)).chain([shifted(start, FAR + 1)]);
    let far = Trace {
        states: far.collect::<Option<_>>()?,
        moves: lasso.moves[start..].to_vec(),
        loops_to: None,
        ..lasso.clone()
    };
    claim.goes_on_waiting(&far).then_some(triggered.min(lasso.states.len() - 1))
}
