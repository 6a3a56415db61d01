//! The features with a quantifier that the model does not spell out.

use kernel::{Op, Result, Sort, Tense, Term};

use super::{ARITY, Feature, MOST_OF_A_KIND, Maker, NEVER, PLAIN, USUAL_ARITY};

/// An atom, and one of its variables.
#[derive(Clone, Copy)]
struct Mention {
    feature: usize,
    place: usize,
}

impl Maker<'_> {
    /// Adds "for some value" of a quantified feature's negation, for each variable or for those of one sort.
    pub(super) fn close(&mut self, feature: usize, only: Option<Sort>) -> Result<()> {
        let Feature { formula, sorts, costs, .. } = self.made[feature].clone();
        let all = self.terms.not(formula)?;
        for variable in self.terms.params(self.first, &sorts)? {
            if costs[1] == NEVER && only.is_none_or(|sort| sort == self.terms.sort(variable)) {
                let some = self.terms.exists(&[variable], all)?;
                self.add_quantified(some, costs[0] + 1)?;
            }
        }
        Ok(())
    }

    /// "Some element has a larger key than this one", and "a smaller", where the keys never change.
    pub(super) fn extremes(&mut self, atoms: usize) -> Result<()> {
        for atom in 0..atoms {
            let Feature { formula, sorts, is_rigid, has_params, .. } = self.made[atom].clone();
            let node = self.terms.node(formula);
            let keys: Vec<&Op> = node.args.iter().map(|&arg| &self.terms.node(arg).op).collect();
            let compares = matches!(node.op, Op::Now(_))
                && matches!(keys[..], [one @ Op::Now(_), other] if one == other);
            if compares && is_rigid && !has_params && sorts.len() == 2 {
                for variable in self.terms.params(self.first, &sorts)? {
                    for case in [formula, self.terms.not(formula)?] {
                        let some = self.terms.exists(&[variable], case)?;
                        self.add_quantified(some, PLAIN + 1)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// "For some value" of each argument of a relation that has a key, such as an element's name, as another.
    pub(super) fn projections(&mut self, atoms: usize) -> Result<()> {
        for atom in 0..atoms {
            let Feature { formula, sorts, costs, is_rigid, .. } = self.made[atom].clone();
            let node = self.terms.node(formula).clone();
            let is_key =
                |&arg: &Term| self.terms.tense(arg) == Tense::Rigid && !self.terms.node(arg).args.is_empty();
            if matches!(node.op, Op::Now(_))
                && !is_rigid
                && costs[0] == PLAIN + 1
                && node.args.iter().any(is_key)
            {
                for variable in
                    self.terms.params(self.first, &sorts)?.into_iter().filter(|own| node.args.contains(own))
                {
                    let some = self.terms.exists(&[variable], formula)?;
                    self.add_quantified(some, PLAIN + 2)?;
                }
            }
        }
        Ok(())
    }

    /// "Some element is related to these, and has that property": of any two atoms, and of three if the
    /// first says that it is a member of something.
    pub(super) fn conjunctions(&mut self, atoms: usize) -> Result<()> {
        let is_simple = |feature: &Feature| feature.costs[0] <= PLAIN && !feature.has_params;
        for sort in (1..self.terms.sorts().len() as u32).map(Sort) {
            let mut mentions = Vec::new();
            for (feature, atom) in self.made[..atoms].iter().enumerate().filter(|(_, atom)| is_simple(atom)) {
                let places = (0..atom.sorts.len()).filter(|&place| atom.sorts[place] == sort);
                mentions.extend(
                    places
                        .take(if atom.costs[1] == NEVER { 1 } else { ARITY })
                        .map(|place| Mention { feature, place }),
                );
            }
            let signed: Vec<(Mention, bool)> =
                mentions.iter().flat_map(|&one| [(one, true), (one, false)]).collect();
            let start = self.made.len();
            let mut sets = Vec::new();
            for (number, &guard) in mentions.iter().enumerate() {
                let Feature { is_rigid, ref sorts, costs, formula, .. } = self.made[guard.feature];
                let is_relation = matches!(self.terms.node(formula).op, Op::Now(_));
                let set = (is_rigid && is_relation && sorts.len() == 2)
                    .then(|| sorts[1 - guard.place])
                    .filter(|&set| set != sort);
                sets.extend(set.map(|set| (guard, set)));
                if costs[1] == NEVER {
                    continue;
                }
                for (other, &second) in signed.iter().enumerate() {
                    if other / 2 != number
                        && (other / 2 > number || !second.1)
                        && self.made.len() < start + MOST_OF_A_KIND
                    {
                        self.conjoin(&[(guard, true), second], set)?;
                    }
                }
            }
            let start = self.made.len();
            for (guard, set) in sets {
                let is_other = |&(one, _): &(Mention, bool)| {
                    self.made[one.feature].costs[1] != NEVER && !self.made[one.feature].sorts.contains(&set)
                };
                let others: Vec<(Mention, bool)> = signed.iter().copied().filter(is_other).collect();
                for (number, &second) in others.iter().enumerate() {
                    for &third in &others[number / 2 * 2 + 2..] {
                        if self.made.len() < start + MOST_OF_A_KIND {
                            self.conjoin(&[(guard, true), second, third], Some(set))?;
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// The atoms share their other variables by sort, unless they have few.
    fn conjoin(&mut self, atoms: &[(Mention, bool)], set: Option<Sort>) -> Result<()> {
        let others: usize = atoms.iter().map(|(one, _)| self.made[one.feature].sorts.len() - 1).sum();
        let mut shared: Vec<Term> = Vec::new();
        let mut parts = Vec::new();
        self.fresh = self.first + ARITY;
        let element = self.variable(self.made[atoms[0].0.feature].sorts[atoms[0].0.place])?;
        for &(Mention { feature, place }, holds) in atoms {
            let Feature { formula, sorts, .. } = self.made[feature].clone();
            let mut args = Vec::new();
            for (own, &sort) in sorts.iter().enumerate() {
                let fits = |variable: &Term| {
                    others > 3 && self.terms.sort(*variable) == sort && !args.contains(variable)
                };
                let known = if own == place { Some(element) } else { shared.iter().copied().find(fits) };
                args.push(known.map_or_else(|| self.variable(sort).inspect(|&new| shared.push(new)), Ok)?);
            }
            let open = self.terms.params(self.first, &sorts)?;
            let atom = self.terms.replace(formula, &open, &args)?;
            parts.push(if holds { atom } else { self.terms.not(atom)? });
        }
        if shared.len() <= USUAL_ARITY && atoms.iter().any(|(one, _)| !self.made[one.feature].is_rigid) {
            let all = self.terms.and(parts)?;
            let before = self.made.len();
            let some = self.terms.exists(&[element], all)?;
            self.add_quantified(some, 2 * atoms.len() as u32 + if set.is_some() { 3 } else { 4 })?;
            if set.is_some() {
                for own in before..self.made.len() {
                    self.close(own, set)?;
                }
            }
        }
        Ok(())
    }
}
