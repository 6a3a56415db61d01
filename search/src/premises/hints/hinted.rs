//! Which of a step's needs the hints meet.

use kernel::{Constructor, Site, Sort, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::Rank;

use super::names::{Variables, variables};
use super::needs::{Condition, ConditionId, Needs, Permutable};
use super::swaps::fewest_swaps;
use super::{Subject, applies};
use crate::instance::measure::{Existential, KnownStep, Measure, Pair, compare};
use crate::instance::{Evaluator, Structure, World, cell};

/// A ranking on one step. Its hints may change, and so are passed to each call, within its `tree`.
pub struct HintedStep {
    step: Structure,
    transition: u32,
    params: Vec<u32>,
    transition_args: Vec<u32>,
    variables: Vec<Variables>,
    needs: Needs,
    goal: ConditionId,
    evaluator: Evaluator,
    values: FxHashMap<(Term, Existential), u32>,
    met: FxHashMap<ConditionId, bool>,
}

impl HintedStep {
    /// The ranking must be conserved or, if `strict`, reduced.
    pub fn new(terms: &Terms, subject: &Subject, step: &Structure, strict: bool) -> HintedStep {
        let rank = Rank::from_flat(subject.tree);
        let first = subject.params.len();
        let mut evaluator = Evaluator::default();
        let mut needs = Needs::new();
        let measure = Measure::read(
            &mut KnownStep { evaluator: &mut evaluator, world: step.world(), first },
            terms,
            &rank,
        );
        HintedStep {
            step: step.clone(),
            transition: subject.transition,
            params: step.values(0, first),
            transition_args: step.values(first, subject.transition_params.len()),
            variables: variables(&rank),
            goal: compare(&mut needs, &measure, Pair::ROOT).select(strict),
            needs,
            evaluator,
            values: FxHashMap::default(),
            met: FxHashMap::default(),
        }
    }

    /// It is false if no hints will do.
    pub fn goal(&self) -> ConditionId {
        self.goal
    }

    pub fn needs(&mut self) -> &mut Needs {
        &mut self.needs
    }

    /// Whether the hints of this tree, whatever they were before, account for the step.
    pub fn holds(&mut self, terms: &Terms, tree: &[Constructor]) -> bool {
        self.hints_changed();
        self.is_met(terms, tree, self.goal)
    }

    pub fn hints_changed(&mut self) {
        self.met.clear();
    }

    pub fn is_met(&mut self, terms: &Terms, tree: &[Constructor], need: ConditionId) -> bool {
        if let Some(&met) = self.met.get(&need) {
            return met;
        }
        let met = match self.needs.condition(need) {
            Condition::Known(holds) => holds,
            Condition::Both(left, right) => self.is_met(terms, tree, left) && self.is_met(terms, tree, right),
            Condition::Either(left, right) => {
                self.is_met(terms, tree, left) || self.is_met(terms, tree, right)
            }
            Condition::Witness(choice) => {
                self.allows(terms, tree, choice.existential, choice.chosen)
                    && self.is_met(terms, tree, choice.body)
            }
            Condition::Permuted(permutable) => match self.hinted_permutations(terms, tree, &permutable) {
                Some(needs) => needs.into_iter().any(|need| self.is_met(terms, tree, need)),
                None => fewest_swaps(&permutable, |need| self.is_met(terms, tree, need), |_| true).is_some(),
            },
        };
        self.met.insert(need, met);
        met
    }

    /// Whether the hints let an existential take a tuple.
    pub fn allows(
        &mut self,
        terms: &Terms,
        tree: &[Constructor],
        existential: Existential,
        chosen: usize,
    ) -> bool {
        let Some(hinted) = self.hinted(terms, tree, existential) else { return true };
        let sorts = self.sorts(existential);
        hinted.iter().any(|values| cell(&self.step.sizes, &sorts, values) == chosen)
    }

    /// What is needed under each hint's swaps; `None` if any swaps will do.
    pub fn hinted_permutations(
        &mut self,
        terms: &Terms,
        tree: &[Constructor],
        permutable: &Permutable,
    ) -> Option<Vec<ConditionId>> {
        let hinted = self.hinted(terms, tree, permutable.existential)?;
        let sorts = self.sorts(permutable.existential);
        let under = |values: &Vec<u32>| {
            let swaps: Vec<usize> =
                values.chunks(sorts.len()).map(|tuple| cell(&self.step.sizes, &sorts, tuple)).collect();
            self.needs.under(permutable, &swaps)
        };
        Some(hinted.iter().map(under).collect())
    }

    /// The elements, with their sorts, of a tuple that an existential chooses.
    pub fn elements(&self, existential: Existential, chosen: usize) -> Vec<(Sort, u32)> {
        let sorts = self.sorts(existential);
        sorts.iter().copied().zip(self.tuple(&sorts, chosen)).collect()
    }

    /// The value of a term in the scope of an existential's hints.
    pub fn value(&mut self, terms: &Terms, term: Term, existential: Existential) -> u32 {
        if let Some(&value) = self.values.get(&(term, existential)) {
            return value;
        }
        let Variables { outer, own } = &self.variables[existential.node];
        let [high, low] =
            [existential.at.high, existential.at.low].map(|position| self.tuple(outer, position));
        let grew = existential.grew.map_or(Vec::new(), |position| self.tuple(own, position));
        let params =
            (0..).zip([&self.params[..], &high, &low, &grew, &self.transition_args].concat()).collect();
        let value = self.evaluator.value(terms, term, World { params: &params, ..self.step.world() });
        self.values.insert((term, existential), value);
        value
    }

    /// The values of each hint for an existential; `None` if it has no hint.
    fn hinted(
        &mut self,
        terms: &Terms,
        tree: &[Constructor],
        existential: Existential,
    ) -> Option<Vec<Vec<u32>>> {
        let transition = self.transition;
        let hints =
            tree[existential.node].hints().iter().filter(|hint| applies(hint, existential.site, transition));
        let values: Vec<Vec<u32>> = hints
            .map(|hint| hint.terms.iter().map(|&term| self.value(terms, term, existential)).collect())
            .collect();
        (!values.is_empty()).then_some(values)
    }

    fn sorts(&self, existential: Existential) -> Vec<Sort> {
        self.variables[existential.node].own.repeat(if existential.site == Site::Moves { 2 } else { 1 })
    }

    /// The inverse of `cell`.
    fn tuple(&self, sorts: &[Sort], mut position: usize) -> Vec<u32> {
        let mut tuple = vec![0; sorts.len()];
        for (element, sort) in tuple.iter_mut().zip(sorts).rev() {
            let size = self.step.sizes[sort.0 as usize] as usize;
            (*element, position) = ((position % size) as u32, position / size);
        }
        tuple
    }
}
