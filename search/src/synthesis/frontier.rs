//! Components that measure where the first element of a set is, whatever the rest of the set does.

use kernel::{Constructor, Fact, Result, Sort, Term};
use syntax::Rank;

use super::Search;
use super::components::Gap;
use super::predicates::trials;
use super::problem::mentions_params;
use super::scope::Literal;
use super::shapes::{aggregate, bin, binders};

/// A set whose first element moves only one way on the samples.
struct Candidate {
    member: Literal,
    order: usize,
    /// Whether it moves towards the start of the order.
    advances: bool,
    /// Whether the set always has a least element, in an order that does not change.
    has_least: bool,
    /// Whether the set always has one member.
    alone: bool,
    reduces: usize,
}

impl Search<'_> {
    /// The set is where a literal of at most this cost holds.
    pub(super) fn frontier(&mut self, gap: &Gap, dearest: u32) -> Result<Option<Rank>> {
        for sorts in self.vocabulary.aggregated.clone().iter().filter(|sorts| sorts.len() == 1) {
            let position = self.vocabulary.scope(self.terms, sorts)?;
            let mut refuting = Vec::new();
            for candidate in self.frontiers(position, gap, dearest) {
                let scope = &self.vocabulary.scopes[position];
                let (member, order) =
                    (scope.formula(self.terms, candidate.member)?, scope.orders[candidate.order].formula);
                let (preceded, reached) = self.beyond(sorts[0], member, order)?;
                let counted = if candidate.advances { self.terms.not(reached)? } else { reached };
                let mut forms = vec![aggregate(binders(0, sorts), None, bin(counted))];
                if candidate.advances && candidate.has_least {
                    let constructor = Constructor::DomLin {
                        tuple: binders(0, sorts),
                        order,
                        guard: member,
                        hints: Vec::new(),
                    };
                    let least = Rank::Node(constructor, vec![bin(self.terms.or([])?)]);
                    // The prover can follow a lone member from one state to the next.
                    forms.insert(usize::from(!candidate.alone), least);
                }
                for rank in forms {
                    let survives = self
                        .samples
                        .changes(self.terms, &rank, &refuting)
                        .iter()
                        .all(|change| change.conserved);
                    if !survives || self.is_banned(&rank) || !self.reduces_any(&rank, &gap.steps) {
                        continue;
                    }
                    if let Some(step) = self.grows(gap.earlier, &rank)? {
                        refuting.push(step);
                        continue;
                    }
                    // What happens at the first element is likely to matter to the rest of the proof.
                    let is_first = self.terms.not(preceded)?;
                    let first = self.terms.and([member, is_first])?;
                    self.vocabulary.learn(sorts, &[first, preceded]);
                    self.seen.clear();
                    let fact = self.least_fact(sorts, order, member)?;
                    self.facts.push((rank.clone(), fact));
                    return Ok(Some(rank));
                }
            }
        }
        Ok(None)
    }

    /// That the set has a first element, unless it is empty.
    fn least_fact(&mut self, sorts: &[Sort], order: Term, member: Term) -> Result<Fact> {
        let first = self.problem.first();
        let kept = if [order, member].iter().any(|&term| mentions_params(self.terms, term, first)) {
            first
        } else {
            0
        };
        let (from, to) =
            (self.terms.params(first, &sorts.repeat(2))?, self.terms.params(kept, &sorts.repeat(2))?);
        let (order, member) =
            (self.terms.replace(order, &from, &to)?, self.terms.replace(member, &from, &to)?);
        Ok(Fact::Least {
            params: self.problem.params[..kept].to_vec(),
            tuple: binders(0, sorts),
            order,
            member,
        })
    }

    /// That some member is below the variable; and that one is below it or is it.
    fn beyond(&mut self, sort: Sort, member: Term, order: Term) -> Result<(Term, Term)> {
        let pair = self.terms.params(self.problem.first(), &[sort; 2])?;
        let (x, y) = (pair[0], pair[1]);
        let parts = [self.terms.replace(order, &pair, &[y, x])?, self.terms.replace(member, &[x], &[y])?];
        let witness = self.terms.and(parts)?;
        let preceded = self.terms.exists(&[y], witness)?;
        Ok((preceded, self.terms.or([member, preceded])?))
    }

    /// Best first.
    fn frontiers(&mut self, position: usize, gap: &Gap, dearest: u32) -> Vec<Candidate> {
        let scope = &mut self.vocabulary.scopes[position];
        let all = trials(scope, &self.samples, &gap.steps, true);
        let ends = all.iter().map(|trial| [trial.step.before, trial.step.after]);
        let orderings: Vec<_> = ends.map(|ends| ends.map(|end| scope.ordering(&self.samples, end))).collect();
        let atoms = scope
            .atoms
            .iter()
            .enumerate()
            .filter(|(_, atom)| atom.variables == 1 && !atom.rigid && atom.cost <= dearest);
        let mut candidates = Vec::new();
        for member in atoms.flat_map(|(atom, _)| [true, false].map(|positive| Literal { atom, positive })) {
            for (order, advances) in (0..scope.orders.len()).flat_map(|order| [(order, true), (order, false)])
            {
                let mut candidate =
                    Candidate { member, order, advances, has_least: true, alone: true, reduces: 0 };
                let fits = all.iter().zip(&orderings).all(|(trial, [before, after])| {
                    let members = [trial.before.mask(member), trial.after.mask(member)];
                    let (from, to) = (before.upwards(order, members[0]), after.upwards(order, members[1]));
                    candidate.has_least &= before == after && before.has_least(order, members[0]);
                    candidate.alone &= members[0].is_power_of_two();
                    candidate.reduces += usize::from(from != to && trial.wanted);
                    from & to == if advances { from } else { to }
                });
                candidates.extend((fits && candidate.reduces >= gap.floor).then_some(candidate));
            }
        }
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.reduces));
        candidates
    }
}
