//! The cone of influence of some goals (Clarke, Grumberg and Peled, *Model Checking*, chapter 13), as a model of its own.
//!
//! It has the transitions that can change what the goals read, and what those read in their turn. One idle transition
//! stands for all the others. Engines guess in the cone, and the prover checks each guess on the whole model, so a cone
//! that leaves out too much loses proofs and makes no wrong one. Its sorts are those of the whole model.
//!
//! | Module | Job |
//! | --- | --- |
//! | `influence` | Which symbols and transitions to keep. |
//! | `relevance` | The cone of each sketch. |
//! | `restrict` | Copies formulas into the cone's table. |
//! | `system` | Makes the cone's signature, statement and proof. |

mod influence;
mod relevance;
mod restrict;
mod system;
#[cfg(test)]
mod tests;

pub(crate) use influence::{Influence, Selection};
pub(crate) use relevance::Relevance;

use kernel::{Property, Result, Symbol, System, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::{Model, Plan, Sketch};

use super::goals::Goal;
use super::workspace::{Candidate, Workspace};
use crate::base::trace::Trace;
use crate::base::transfer::{Places, Transfer};
use crate::base::{symbols_in, tuning};
use crate::instance::{Effort, count, model_at};
use crate::traces::narrow::narrowed;
use influence::{conjuncts, mentioned};
use restrict::Restriction;

pub(crate) struct Cone {
    /// It has the assertions that are assumed or to be proved, and the `always` claims that are to be proved. If it is made
    /// for a sketch, that is its last one.
    pub model: Model,
    selection: Selection,
    /// For each fairness assumption of that sketch, whether it is kept.
    fairness: Vec<bool>,
    /// The lemmas of the phases that the sketch assumes; and its own, if it is a phase.
    pub tail: Vec<Term>,
    pub lemma: Option<Term>,
}

/// The symbols that a goal reads.
pub(crate) fn seeds(model: &Model, goal: Goal) -> Vec<Symbol> {
    let Model { terms, statement, proof, sketches, .. } = model;
    match goal {
        Goal::Facts | Goal::FiniteSets => Vec::new(),
        Goal::Assertion(number) => {
            let assertion = match (number as usize).checked_sub(statement.safety.len()) {
                Some(invariant) => &proof.invariants[invariant],
                None => &statement.safety[number as usize],
            };
            symbols_in(terms, assertion.term)
        }
        Goal::Always(number) => symbols_in(terms, statement.always[number as usize].term),
        Goal::Argument(number) => {
            let Sketch { property, uses, plan, phase } = &sketches[number as usize];
            let inits: FxHashSet<Term> =
                statement.inits.iter().flat_map(|init| conjuncts(terms, init.term)).collect();
            let mut read =
                Vec::from_iter(property.whenever.iter().flat_map(|&whenever| conjuncts(terms, whenever)));
            read.retain(|conjunct| !inits.contains(conjunct));
            read.push(property.eventually);
            read.extend(uses.iter().map(|&used| sketches[used as usize].property.eventually));
            read.extend(phase.lemma);
            read.extend(phase.after.iter().filter_map(|&earlier| sketches[earlier as usize].phase.lemma));
            let mut seeds = Vec::from_iter(read.into_iter().flat_map(|formula| mentioned(terms, formula)));
            seeds.extend(plan.clone().places().into_iter().flat_map(|term| symbols_in(terms, *term)));
            seeds
        }
    }
}

impl Cone {
    /// For the goals of a candidate that are about states.
    pub fn new(workspace: &Workspace, candidate: &Candidate, selection: Selection) -> Result<Cone> {
        let mut restriction = system::signature(&workspace.terms, &selection)?;
        let mut model = system::restricted(workspace.model, candidate, &selection, &mut restriction)?;
        model.terms = restriction.terms;
        Ok(Cone {
            model: narrowed(&model).into_owned(),
            selection,
            fairness: Vec::new(),
            tail: Vec::new(),
            lemma: None,
        })
    }

    /// For an argument that is to be added to the candidate. It assumes the candidate's phases, and those that the sketch does.
    pub fn of_sketch(
        workspace: &Workspace,
        candidate: &Candidate,
        selection: Selection,
        sketch: &Sketch,
    ) -> Result<Cone> {
        let whole = workspace.model;
        let mut restriction = system::signature(&workspace.terms, &selection)?;
        let mut model = system::restricted(whole, candidate, &selection, &mut restriction)?;
        for &used in &sketch.uses {
            let property = weakened(&mut restriction, &whole.sketches[used as usize].property)?;
            model.sketches.push(Sketch::new(property, Plan::Chain(Vec::new())));
        }
        let fairness = relevant_fairness(&workspace.terms, &selection, sketch);
        let mut property = weakened(&mut restriction, &sketch.property)?;
        let mut kept = fairness.iter();
        property.fairness.retain(|_| kept.next() == Some(&true));
        let mut plan = sketch.plan.clone();
        restriction.copy_all(plan.places()).ok_or(kernel::Error::Vocabulary)?;
        let written = sketch.phase.after.iter().map(|&earlier| whole.sketches[earlier as usize].phase.lemma);
        let found = candidate.proof.arguments.iter().map(|argument| argument.phase.lemma);
        let mut tail: Vec<Term> = written.chain(found).flatten().collect();
        let mut lemma = sketch.phase.lemma;
        restriction.copy_all(tail.iter_mut().chain(&mut lemma)).ok_or(kernel::Error::Vocabulary)?;
        if whole.statement.properties.contains(&sketch.property) {
            model.statement.properties.push(property.clone());
        }
        model
            .sketches
            .push(Sketch { uses: (0..sketch.uses.len() as u32).collect(), ..Sketch::new(property, plan) });
        model.terms = restriction.terms;
        Ok(Cone { model: narrowed(&model).into_owned(), selection, fairness, tail, lemma })
    }

    /// If so, its traces are those of the model.
    pub fn is_whole(&self) -> bool {
        self.selection.is_whole()
    }

    /// The number in the whole model of each transition that is kept.
    pub fn transitions(&self) -> impl Iterator<Item = u32> {
        (0..).zip(&self.selection.transitions).filter(|(_, is_kept)| **is_kept).map(|(number, _)| number)
    }

    /// The `helpful` formulas for all assumptions, from those for the kept ones. Those that were left out never help.
    pub fn all_helpful(&self, terms: &mut Terms, helpful: Vec<Term>) -> Result<Vec<Term>> {
        let never = terms.or([])?;
        let mut kept = helpful.into_iter();
        let mut all = Vec::new();
        for &is_kept in &self.fairness {
            all.extend(if is_kept { kept.next() } else { Some(never) });
        }
        all.extend(kept);
        Ok(all)
    }

    /// A trace of the whole model, in which what was left out stays in an initial state.
    pub fn whole_trace(&self, workspace: &mut Workspace, mut trace: Trace) -> Result<Trace> {
        if self.is_whole() {
            return Ok(trace);
        }
        let Workspace { terms, model, deadline, .. } = workspace;
        let System { mut axioms, init } = System::new(terms, &model.statement)?;
        axioms.push(init);
        let tuning = tuning();
        let effort = Effort {
            largest: 0,
            conflicts: tuning.filling_conflicts,
            work: tuning.filling_work,
            minimise: false,
        };
        let initial = model_at(terms, &axioms, &trace.sizes, effort, deadline).map(|found| found.now.tables);
        for state in &mut trace.states {
            let mut kept = std::mem::take(&mut state.tables).into_iter();
            for (symbol, decl) in terms.symbols().iter().enumerate() {
                let own = if self.selection.symbols[symbol] { kept.next() } else { None };
                let unchanged = || initial.as_ref().map(|tables| tables[symbol].clone());
                state
                    .tables
                    .push(own.or_else(unchanged).unwrap_or_else(|| vec![0; count(&trace.sizes, &decl.args)]));
            }
        }
        let numbers: Vec<u32> = self.transitions().collect();
        if trace.moves.iter().all(|taken| (taken.transition as usize) < numbers.len()) {
            trace.moves.iter_mut().for_each(|taken| taken.transition = numbers[taken.transition as usize]);
        } else {
            trace.moves.clear();
            trace.states.truncate(1);
        }
        Ok(trace)
    }
}

/// Copies terms between the table of a cone and a whole one, in either direction.
pub(crate) fn copy<'p>(
    from: &Terms,
    to: &mut Terms,
    places: impl IntoIterator<Item = &'p mut Term>,
) -> Result<()> {
    Transfer::new(from, to).all(to, places).ok_or(kernel::Error::Vocabulary)
}

fn weakened(restriction: &mut Restriction, property: &Property) -> Result<Property> {
    let mut property = property.clone();
    for place in property.places() {
        *place = restriction.weaken(*place)?;
    }
    Ok(property)
}

/// Whether each assumption says something of a mutable symbol that is kept. All count if none does, or if the proof
/// says how they help.
fn relevant_fairness(terms: &Terms, selection: &Selection, sketch: &Sketch) -> Vec<bool> {
    let is_relevant = |fairness: &kernel::Fairness| {
        let mut symbols = mentioned(terms, fairness.formula);
        symbols.retain(|symbol| terms.symbols()[symbol.0 as usize].mutable);
        symbols.is_empty() || symbols.iter().any(|symbol| selection.symbols[symbol.0 as usize])
    };
    let relevant: Vec<bool> = sketch.property.fairness.iter().map(is_relevant).collect();
    let is_written = matches!(sketch.plan, Plan::Ranked { helpful: Some(_), .. });
    if is_written || !relevant.contains(&true) { vec![true; relevant.len()] } else { relevant }
}
