//! Adds the hints that one step needs.

use kernel::{Constructor, Hint, Site, Sort, Term, Terms};

use super::compare::{Comparer, Mode, Need, Place, Tuple, View, tuple_sorts};
use super::names::Names;
use super::{Subject, applies, hints_mut};
use crate::finite::measure::anatomy;

/// An existential that needs more hints than this is better left to the prover.
const MOST_HINTS: usize = 24;

/// Gives each existential that has no hint an arbitrary one, so that steps which need it fail.
pub fn seed(terms: &mut Terms, subject: &mut Subject, names: &mut Names) -> kernel::Result<()> {
    for (node, constructor) in subject.tree.iter_mut().enumerate() {
        for &(site, tuples) in anatomy(constructor).sites {
            let candidates = names.at(terms, node, site)?;
            let first = |sort: Sort| candidates.iter().copied().find(|&term| terms.sort(term) == sort);
            let chosen =
                tuple_sorts(constructor).repeat(tuples).into_iter().map(first).collect::<Option<_>>();
            if let (Some(terms), Some(hints)) = (chosen, hints_mut(constructor))
                && !hints.iter().any(|hint| applies(hint, site, subject.transition))
            {
                hints.push(Hint { site, transition: Some(subject.transition), terms });
            }
        }
    }
    Ok(())
}

pub struct Learner<'a> {
    pub terms: &'a mut Terms,
    pub tree: &'a mut [Constructor],
    pub names: &'a mut Names,
    pub comparer: Comparer,
}

/// For each element of each sort, the best candidate that denotes it and that candidate's rank.
struct Naming(Vec<Vec<Option<(usize, Term)>>>);

impl Naming {
    /// The worst rank among the names of the elements, and the names.
    fn of(&self, sorts: &[Sort], values: &[u32]) -> Option<(usize, Vec<Term>)> {
        let named =
            sorts.iter().cycle().zip(values).map(|(sort, &value)| self.0[sort.0 as usize][value as usize]);
        let (ranks, terms): (Vec<usize>, Vec<Term>) = named.collect::<Option<Vec<_>>>()?.into_iter().unzip();
        Some((ranks.into_iter().max().unwrap_or(0), terms))
    }
}

impl Learner<'_> {
    /// The ranking must be conserved or reduced on the step when hints are ignored.
    pub fn account_for(&mut self, strict: bool) -> kernel::Result<()> {
        self.need(&Place::ROOT, &Need::Part(Place::ROOT, strict))
    }

    fn holds(&mut self, mode: Mode, place: &Place, needs: &[Need]) -> bool {
        self.comparer.all(View { terms: self.terms, tree: self.tree, mode }, place, needs)
    }

    fn need(&mut self, place: &Place, need: &Need) -> kernel::Result<()> {
        if self.holds(Mode::Hinted, place, std::slice::from_ref(need)) {
            return Ok(());
        }
        let (place, needs) = match need {
            Need::Part(part, strict) => {
                let view = View { terms: self.terms, tree: self.tree, mode: Mode::Unhinted };
                let mut ways = self.comparer.ways(view, part, *strict).into_iter();
                (part, ways.find(|way| self.holds(Mode::Unhinted, part, way)).unwrap_or_default())
            }
            Need::Witness { site, grew, choices } => (place, self.witness(place, *site, grew, choices)?),
            Need::Permutation(strict) => (place, self.permutation(place, *strict)?),
        };
        needs.iter().try_for_each(|need| self.need(place, need))
    }

    /// Makes some good choice available, and returns what that choice needs.
    fn witness(
        &mut self,
        place: &Place,
        site: Site,
        grew: &[u32],
        choices: &[(Tuple, Vec<Need>)],
    ) -> kernel::Result<Vec<Need>> {
        let good: Vec<_> =
            choices.iter().filter(|(_, needs)| self.holds(Mode::Unhinted, place, needs)).collect();
        let hinted = self.hinted(place, site, grew);
        if let Some((_, needs)) =
            good.iter().find(|(value, _)| hinted.as_ref().is_none_or(|hinted| hinted.contains(value)))
        {
            return Ok(needs.clone());
        }
        let (naming, sorts) = (self.naming(place, site, grew)?, tuple_sorts(&self.tree[place.node]));
        let named = good.iter().filter_map(|choice| Some((naming.of(&sorts, &choice.0)?, choice)));
        let best = named.min_by_key(|((rank, _), _)| *rank);
        let chosen = best.as_ref().map(|(_, choice)| *choice).or(good.first());
        self.add(place.node, site, best.map(|((_, terms), _)| terms));
        Ok(chosen.map(|(_, needs)| needs.clone()).unwrap_or_default())
    }

    fn permutation(&mut self, place: &Place, strict: bool) -> kernel::Result<Vec<Need>> {
        let hinted = self.hinted(place, Site::Swaps, &[]);
        let (naming, sorts) = (self.naming(place, Site::Swaps, &[])?, tuple_sorts(&self.tree[place.node]));
        let view = View { terms: self.terms, tree: self.tree, mode: Mode::Unhinted };
        for swaps in hinted.iter().flatten() {
            let needs = self.comparer.permuted(view, place, swaps, strict);
            if self.comparer.all(view, place, &needs) {
                return Ok(needs);
            }
        }
        let named = self.comparer.swaps(view, place, strict, &|tuple| naming.of(&sorts, tuple).is_some());
        let swaps = named.or_else(|| self.comparer.swaps(view, place, strict, &|_| true)).unwrap_or_default();
        let needs = self.comparer.permuted(view, place, &swaps, strict);
        if hinted.is_some() {
            self.add(place.node, Site::Swaps, naming.of(&sorts, &swaps).map(|(_, terms)| terms));
        }
        Ok(needs)
    }

    fn hinted(&mut self, place: &Place, site: Site, grew: &[u32]) -> Option<Vec<Tuple>> {
        self.comparer.hinted(
            View { terms: self.terms, tree: self.tree, mode: Mode::Hinted },
            place,
            site,
            grew,
        )
    }

    fn naming(&mut self, place: &Place, site: Site, grew: &[u32]) -> kernel::Result<Naming> {
        let mut names: Vec<_> =
            self.comparer.step.sizes.iter().map(|&size| vec![None; size as usize]).collect();
        for (rank, term) in self.names.at(self.terms, place.node, site)?.into_iter().enumerate() {
            let value = self.comparer.hint_value(self.terms, term, place, grew);
            names[self.terms.sort(term).0 as usize][value as usize].get_or_insert((rank, term));
        }
        Ok(Naming(names))
    }

    /// Adds a hint; with none to add, or too many, frees the existential for this transition.
    fn add(&mut self, node: usize, site: Site, terms: Option<Vec<Term>>) {
        let transition = Some(self.comparer.transition);
        let Some(hints) = hints_mut(&mut self.tree[node]) else { return };
        let own = |hint: &Hint| hint.site == site && hint.transition == transition;
        match terms {
            Some(terms) if hints.iter().filter(|hint| own(hint)).count() < MOST_HINTS => {
                hints.push(Hint { site, transition, terms });
            }
            _ => hints.retain(|hint| !own(hint)),
        }
        self.comparer.hints_changed();
    }
}
