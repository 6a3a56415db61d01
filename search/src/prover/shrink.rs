//! Shortens a refutation by solving again with only the clauses that it used. The first search
//! learnt much about instances that turned out not to matter.

use std::rc::Rc;

use batsat::{Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::derivation::{ClauseId, Derivation, Literal, Result, Rule};
use super::justify::justify;
use super::log::{Entry, Origin, ProofLog, Recorder, add_input};
use crate::base::tuning;

pub fn shrink(derivation: &mut Derivation, mut empty: ClauseId, budget: &Rc<Budget>) -> Result<ClauseId> {
    if !tuning().shrink_evidence {
        return Ok(empty);
    }
    let mut size = weight(derivation, empty);
    for _ in 0..tuning().shrinking_passes {
        let Some(again) = (size >= tuning().small_refutation)
            .then(|| solve_again(derivation, empty, budget))
            .transpose()?
            .flatten()
        else {
            break;
        };
        let smaller = weight(derivation, again);
        if smaller < size {
            empty = again;
        }
        if smaller > size - size / tuning().shrinking_gain {
            break;
        }
        size = smaller;
    }
    Ok(empty)
}

/// About half the bytes that the evidence takes.
fn weight(derivation: &Derivation, empty: ClauseId) -> usize {
    let of = |id| match derivation.rule(id) {
        Rule::Resolve(reasons) => reasons.len() + derivation.clause(id).len(),
        _ => 2,
    };
    derivation.needed(empty).into_iter().map(of).sum()
}

fn solve_again(
    derivation: &mut Derivation,
    empty: ClauseId,
    budget: &Rc<Budget>,
) -> Result<Option<ClauseId>> {
    let log = ProofLog::default();
    let options = SolverOpts { min_learnts_lim: tuning().shrinking_learnt_clauses, ..SolverOpts::default() };
    let mut sat = Solver::new(options, Recorder { log: log.clone(), budget: budget.clone() });
    let mut variables = FxHashMap::default();
    let mut literals = Vec::new();
    for id in derivation.needed(empty) {
        if !matches!(derivation.rule(id), Rule::Resolve(_)) {
            let translate = |literal: &Literal| {
                let variable = variables.entry(literal.variable()).or_insert_with(|| {
                    literals.push(Literal::new(literal.variable(), true));
                    sat.new_var_default()
                });
                Lit::new(*variable, literal.positive())
            };
            let clause = derivation.clause(id).iter().map(translate).collect();
            add_input(&mut sat, id, clause);
        }
    }
    if sat.solve_limited(&[]) != lbool::FALSE {
        return Ok(None);
    }
    log.borrow_mut().push(Entry { clause: Vec::new(), origin: Origin::Learnt });
    justify(&log.borrow(), &literals, derivation).map(Some)
}
