//! Proves an implication about a few named processes, in a model with many labels.
//!
//! The SAT solver needs a conflict for each label that a term does not have, and assigns all atoms for each conflict.
//! Evaluation visits each once.

use kernel::{Op, Sort, Term};
use rustc_hash::FxHashMap;
use syntax::subterms;

use super::atoms::{Instances, is_open_sort};
use super::plan::{Method, Plan};
use super::state::{Progress, State, Stop};
use super::{search, write};
use crate::base::control::Deadline;
use crate::base::excerpt::Excerpt;
use crate::base::{tuning, work};
use crate::prover::{Evidence, Implication};

impl Implication<'_> {
    /// Takes universal formulas only at the implication's constants, and evaluates. `None` shows nothing.
    pub fn by_cases(&self, work: u64, deadline: &Deadline) -> Option<Evidence> {
        let all = self.hypotheses.iter().copied().chain([self.goal]);
        let first_fresh = all.clone().map(|formula| self.terms.params_below(formula)).max()?;
        let Excerpt { mut terms, mut formulas, originals } = Excerpt::new(self.terms, all).ok()?;
        work::spend(terms.count() as u64);
        let plan = Plan {
            method: Method::AtConstants,
            defined: 0..0,
            order: &FxHashMap::default(),
            deadline,
            work_limit: work::spent().saturating_add(work),
        };
        let mut instances = Instances::default();
        let mut state = State::new(&mut terms, &plan, &mut instances, first_fresh);
        let goal = formulas.pop()?;
        state.name_constants(&formulas, goal).ok()?;
        let empty = search(&mut state, &formulas, goal).ok()?;
        let (used, mut steps) = write::steps(state, empty, write::Hypotheses::Needed).ok()?;
        originals.restore(&mut steps)?;
        let original = |copy: &Term| Some(self.hypotheses[formulas.iter().position(|own| own == copy)?]);
        let hypotheses = used.iter().map(original).collect::<Option<_>>()?;
        Some(Evidence { hypotheses, goal: self.goal, first_fresh, steps })
    }
}

impl State<'_> {
    /// They are the `Param`s, and the Skolem constants of the universal formulas that the goal asserts.
    fn name_constants(&mut self, hypotheses: &[Term], goal: Term) -> Progress<()> {
        let mut roots = [hypotheses, &[goal]].concat();
        let mut asserted = vec![goal];
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(formula) = asserted.pop() {
            match self.terms.node(formula).op {
                _ if !seen.insert(formula) => {}
                Op::And | Op::Or => asserted.extend(&self.terms.node(formula).args),
                Op::Forall(_) => roots.push(self.skolem_body(formula)?),
                _ => {}
            }
        }
        self.constants = subterms(self.terms, roots);
        self.constants.retain(|&part| matches!(self.terms.node(part).op, Op::Param(..)));
        if tuning().case_constants.admits(self.constants.len()) { Ok(()) } else { Err(Stop::GaveUp) }
    }

    /// An equation between two constants that may hold or fail.
    pub fn undecided_pair(&mut self) -> Progress<Option<Term>> {
        for later in 0..self.constants.len() {
            for earlier in 0..later {
                let pair = [self.constants[later], self.constants[earlier]];
                let sort = self.terms.sort(pair[0]);
                if !is_open_sort(self.terms, sort) || self.terms.sort(pair[1]) != sort {
                    continue;
                }
                let equation = self.terms.equal(pair[0], pair[1])?;
                self.look();
                if self.truth(equation)?.is_none() {
                    return Ok(Some(equation));
                }
            }
        }
        Ok(None)
    }

    /// The tuples of these sorts that the constants give.
    pub fn constant_tuples(&self, sorts: &[Sort]) -> Progress<Vec<Vec<Term>>> {
        let mut tuples = vec![Vec::new()];
        for &sort in sorts {
            let column = self.constants.iter().filter(|&&constant| self.terms.sort(constant) == sort);
            let longer = |tuple: &Vec<Term>| {
                Vec::from_iter(column.clone().map(|&constant| [&tuple[..], &[constant]].concat()))
            };
            tuples = tuples.iter().flat_map(longer).collect();
            if !tuning().split_instances.admits(tuples.len()) {
                return Err(Stop::GaveUp);
            }
        }
        Ok(tuples)
    }
}
