//! Adds the hints that one step needs.

use kernel::{Constructor, Hint, Op, Sort, Term, Terms};
use rustc_hash::FxHashMap;

use super::hinted::HintedStep;
use super::names::Names;
use super::needs::{Choice, Condition, ConditionId, Needs, Permutable};
use super::swaps::fewest_swaps;
use super::{Subject, applies, hints_mut};
use crate::base::options::schedules::WIDEST_SCOPE;
use crate::base::tuning;
use crate::instance::measure::{Existential, Logic, anatomy};
use crate::instance::{Structure, sorts_of};

/// Gives each existential that has no hint an arbitrary one, so that steps which need it fail.
pub fn seed(terms: &mut Terms, subject: &mut Subject, names: &mut Names) -> kernel::Result<()> {
    for (node, constructor) in subject.tree.iter_mut().enumerate() {
        for &(site, tuples) in anatomy(constructor).sites {
            let candidates = names.at(terms, node, site)?;
            let sorts = sorts_of(anatomy(constructor).tuple);
            // A small step cannot tell the names in a wide tuple apart, so that starts with the transition's parameters.
            let is_wide = sorts.len() > WIDEST_SCOPE && sorts == subject.transition_params;
            let name = |place: usize| {
                let sort = sorts[place];
                let earlier =
                    if is_wide { sorts[..place].iter().filter(|&&own| own == sort).count() } else { 0 };
                let fits = |term: &Term| {
                    terms.sort(*term) == sort && (!is_wide || matches!(terms.node(*term).op, Op::Param(..)))
                };
                candidates.iter().copied().filter(fits).nth(earlier)
            };
            let chosen = (0..tuples).flat_map(|_| 0..sorts.len()).map(name).collect::<Option<_>>();
            if let (Some(terms), Some(hints)) = (chosen, hints_mut(constructor))
                && !hints.iter().any(|hint| applies(hint, site, subject.transition))
            {
                hints.push(Hint { site, transition: Some(subject.transition), terms });
            }
        }
    }
    Ok(())
}

/// Changes the hints so that the ranking is conserved or, if `strict`, reduced on the step. They stay
/// as they are if the ranking itself is not.
pub fn account_for(
    terms: &mut Terms,
    subject: &mut Subject,
    names: &mut Names,
    step: &Structure,
    strict: bool,
) -> kernel::Result<()> {
    let step = HintedStep::new(terms, subject, step, strict);
    let goal = step.goal();
    Learner { terms, tree: subject.tree, transition: subject.transition, names, step }.meet(goal)
}

struct Learner<'a> {
    terms: &'a mut Terms,
    tree: &'a mut [Constructor],
    transition: u32,
    names: &'a mut Names,
    step: HintedStep,
}

/// For each element that has a name, the position of its best one among the candidates, and that name.
struct Naming(FxHashMap<(Sort, u32), (usize, Term)>);

impl Naming {
    /// The worst position among the names of the elements, and the names.
    fn of(&self, elements: impl IntoIterator<Item = (Sort, u32)>) -> Option<(usize, Vec<Term>)> {
        let named = elements.into_iter().map(|element| self.0.get(&element).copied());
        let (positions, terms): (Vec<usize>, Vec<Term>) = named.collect::<Option<_>>()?;
        Some((positions.into_iter().max().unwrap_or(0), terms))
    }
}

impl Learner<'_> {
    fn is_met(&mut self, need: ConditionId) -> bool {
        self.step.is_met(self.terms, self.tree, need)
    }

    /// Meets a need in the first way that it can be met.
    fn meet(&mut self, need: ConditionId) -> kernel::Result<()> {
        if self.is_met(need) {
            return Ok(());
        }
        let ways = self.ways(need);
        let rest = match &ways[0] {
            Condition::Known(_) | Condition::Either(..) => return Ok(()),
            &Condition::Both(left, right) => {
                self.meet(left)?;
                right
            }
            Condition::Witness(first) => {
                let rivals = ways.iter().filter_map(|way| match way {
                    Condition::Witness(choice) if choice.existential == first.existential => Some(*choice),
                    _ => None,
                });
                self.witness(&rivals.collect::<Vec<_>>())?
            }
            Condition::Permuted(permutable) => self.permutation(permutable)?,
        };
        self.meet(rest)
    }

    /// The conditions that would each meet an open need, with disjunctions taken apart and what is
    /// met already left out.
    fn ways(&mut self, need: ConditionId) -> Vec<Condition> {
        let mut ways = Vec::new();
        let mut open = vec![need];
        while let Some(need) = open.pop() {
            match self.step.needs().condition(need) {
                Condition::Either(left, right) => open.extend([right, left]),
                Condition::Both(left, right) if self.is_met(left) => open.push(right),
                way => ways.push(way),
            }
        }
        ways
    }

    /// Makes one of an existential's choices available, and returns what that choice needs.
    fn witness(&mut self, choices: &[Choice]) -> kernel::Result<ConditionId> {
        let existential = choices[0].existential;
        let is_allowed =
            |choice: &&Choice| self.step.allows(self.terms, self.tree, existential, choice.chosen);
        if let Some(choice) = choices.iter().find(is_allowed) {
            return Ok(choice.body);
        }
        let naming = self.naming(existential)?;
        let named = choices
            .iter()
            .filter_map(|choice| Some((naming.of(self.step.elements(existential, choice.chosen))?, choice)));
        let best = named.min_by_key(|((position, _), _)| *position);
        let chosen = best.as_ref().map_or(&choices[0], |(_, choice)| choice);
        self.add(existential, best.map(|((_, terms), _)| terms));
        Ok(chosen.body)
    }

    /// Makes some good swaps available, and returns what is needed under them.
    fn permutation(&mut self, permutable: &Permutable) -> kernel::Result<ConditionId> {
        let existential = permutable.existential;
        let is_possible = |need: ConditionId| need != Needs::FALSE;
        let naming = self.naming(existential)?;
        let hinted = self.step.hinted_permutations(self.terms, self.tree, permutable);
        if let Some(&need) = hinted.iter().flatten().find(|&&need| is_possible(need)) {
            return Ok(need);
        }
        let name = |tuples: &[usize]| {
            naming.of(tuples.iter().flat_map(|&tuple| self.step.elements(existential, tuple)))
        };
        let swaps = fewest_swaps(permutable, is_possible, |tuple| name(&[tuple]).is_some())
            .or_else(|| fewest_swaps(permutable, is_possible, |_| true))
            .unwrap_or_default();
        if hinted.is_some() {
            self.add(existential, name(&swaps).map(|(_, terms)| terms));
        }
        Ok(self.step.needs().under(permutable, &swaps))
    }

    fn naming(&mut self, existential: Existential) -> kernel::Result<Naming> {
        let mut names = FxHashMap::default();
        for (position, term) in
            self.names.at(self.terms, existential.node, existential.site)?.into_iter().enumerate()
        {
            let element = (self.terms.sort(term), self.step.value(self.terms, term, existential));
            names.entry(element).or_insert((position, term));
        }
        Ok(Naming(names))
    }

    /// Adds a hint; with none to add, or too many, frees the existential for this transition.
    fn add(&mut self, Existential { node, site, .. }: Existential, terms: Option<Vec<Term>>) {
        let transition = Some(self.transition);
        let Some(hints) = hints_mut(&mut self.tree[node]) else { return };
        let own = |hint: &Hint| hint.site == site && hint.transition == transition;
        match terms {
            Some(terms) if tuning().hints.has_room(hints.iter().filter(|hint| own(hint)).count()) => {
                hints.push(Hint { site, transition, terms });
            }
            _ => hints.retain(|hint| !own(hint)),
        }
        self.step.hints_changed();
    }
}
