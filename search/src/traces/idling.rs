//! Assumptions that forbid more than they seem to.
//!
//! A transition's name holds of every step that its formula fits, whichever transition made the step. If `lose` fits a
//! step that changes nothing, then `assume always !lose` also forbids `rest` there, and so forces progress.

use std::collections::BTreeMap;

use kernel::{Meaning, Result, Symbol, Tense, Term, Terms, Transition};
use rustc_hash::FxHashSet;
use syntax::{Line, Model, TableCopy};

use super::claim::{Claim, unconditional};
use super::deadlock::possible_state;
use super::lasso::{self, Depth};
use super::reach::{Reach, shortest};
use crate::base::control::{Deadline, Options};
use crate::base::doubts::Idling;
use crate::base::rewrite::{Visit, rewrite};
use crate::base::{at_rest, is_instance, symbols_in, tuning};
use crate::instance::{Dynamics, smallest_model, sorts_of};

/// For a claim that has been proved. `None` shows nothing.
pub(crate) fn find(
    model: &Model,
    number: usize,
    options: &Options,
    deadline: &Deadline,
) -> Result<Option<Idling>> {
    let wording = &model.origins.wordings[number];
    let all = wording.fairness.iter().chain(&wording.assumed).chain([&wording.claim]);
    let lines: Vec<&Line> = all.filter(|line| !line.negated.is_empty()).collect();
    if lines.is_empty() {
        return Ok(None);
    }
    let negated: FxHashSet<u32> = lines.iter().flat_map(|line| line.negated.iter().copied()).collect();
    let terms = &mut model.terms.clone();
    let dynamics = &Dynamics::new(terms, &model.statement)?;
    let mut idles = Vec::new();
    for (step, sorts) in &dynamics.steps {
        let args = terms.params(0, sorts)?;
        let idle = at_rest(terms, *step)?;
        idles.push(terms.exists(&args, idle)?);
    }
    let others = (0..).zip(&idles).filter(|(other, _)| !negated.contains(other));
    let another_idles = terms.or(others.map(|(_, &idle)| idle))?;

    let mut culprits = Vec::new();
    let mut targets = Vec::new();
    for line in &lines {
        for &transition in &line.negated {
            let both = terms.and([idles[transition as usize], another_idles])?;
            if smallest_model(
                terms,
                &[&dynamics.axioms[..], &[both]].concat(),
                possible_state(tuning().idling_state_size),
                deadline,
            )
            .is_some()
            {
                culprits.push((line.origin.clone(), transition));
                targets.push((both, false));
            }
        }
    }
    if culprits.is_empty() {
        return Ok(None);
    }
    let transitions: Vec<u32> = culprits.iter().map(|&(_, transition)| transition).collect();
    let meant = without_idle_steps(model, number, &lines, &transitions)?;
    let property = &meant.statement.properties[number];
    let find = |depth| lasso::find(&meant, property, depth, options, deadline);
    let lasso = find(Depth::Quick).or_else(|| find(Depth::Medium)).map(|(_, lasso)| lasso);
    let any_run = &unconditional(terms)?;
    let tuning = tuning();
    let reach = Reach {
        largest: &tuning.idling_sizes,
        steps: tuning.idling_steps,
        work: tuning.idling_work,
        tidy: false,
    };
    let runs = shortest(&Claim { terms, dynamics, property: any_run }, &targets, reach, deadline).runs;
    let reachable = runs.iter().position(Option::is_some);
    if reachable.is_none() && lasso.is_none() {
        return Ok(None);
    }
    let (origin, transition) = culprits.swap_remove(reachable.unwrap_or(0));
    Ok(Some(Idling { origin, transition, lasso }))
}

/// The model as it was probably meant: these transitions always change something, in the system and in these lines.
fn without_idle_steps(model: &Model, number: usize, lines: &[&Line], transitions: &[u32]) -> Result<Model> {
    let mut meant = model.clone();
    let Model { terms, statement, .. } = &mut meant;
    let nothing =
        Transition { name: String::new(), params: Vec::new(), modifies: Vec::new(), body: terms.and([])? };
    let idle = kernel::step(terms, statement, &nothing, &[])?;
    let mut rewriting = MovesAdded { patterns: Vec::new(), moves: terms.not(idle)? };
    for &transition in transitions {
        let transition = &model.statement.transitions[transition as usize];
        let args = terms.params(0, &sorts_of(&transition.params))?;
        rewriting.patterns.push(kernel::step(terms, statement, transition, &args)?);
    }
    for &transition in transitions {
        let body = &mut statement.transitions[transition as usize].body;
        *body = terms.and([*body, rewriting.moves])?;
    }
    for line in &mut statement.properties[number].fairness {
        if lines.iter().any(|written| written.formula == line.formula) {
            line.formula = rewriting.apply(terms, line.formula)?;
        }
    }
    let mut pending: Vec<Symbol> = lines.iter().flat_map(|line| symbols_in(terms, line.formula)).collect();
    let mut rewritten = BTreeMap::new();
    while let Some(symbol) = pending.pop() {
        if let Some([left, right]) = terms.until(symbol)
            && !rewritten.contains_key(&symbol)
        {
            pending.extend(symbols_in(terms, left).into_iter().chain(symbols_in(terms, right)));
            let until =
                Meaning::Until { left: rewriting.apply(terms, left)?, right: rewriting.apply(terms, right)? };
            rewritten.insert(symbol, until);
        }
    }
    let mut copy = TableCopy::of(terms);
    copy.meanings.extend(rewritten);
    meant.terms = copy.build(u64::MAX)?;
    Ok(meant)
}

/// Adds `moves` to each instance of the patterns.
struct MovesAdded {
    patterns: Vec<Term>,
    moves: Term,
}

impl MovesAdded {
    fn apply(&self, terms: &mut Terms, term: Term) -> Result<Term> {
        rewrite(terms, term, |terms, part, _| {
            Ok(if terms.tense(part) < Tense::Step {
                Visit::Replace(part)
            } else if self.patterns.iter().any(|&pattern| is_instance(terms, pattern, 0, part)) {
                Visit::Replace(terms.and([part, self.moves])?)
            } else {
                Visit::descend(terms, part)
            })
        })
    }
}
