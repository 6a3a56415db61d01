//! Drops the components and strengthenings that a proof does not need.

use kernel::{Constructor, Result, Term};
use syntax::Rank;

use super::oracle::{Query, Reach};
use super::samples::Pool;
use super::strengthen::Clause;
use super::{Part, Search, ranks_of};

/// Counterexamples to pruned rankings, after which nothing is pruned.
const ATTEMPTS: usize = 16;
/// Failures on the large instance, after which it is asked everything.
const SETBACKS: usize = 4;

impl Search<'_> {
    /// Returns the parts that are left, and their `helpful` formulas; or `None` if the argument
    /// fails on the large instance.
    pub(super) fn prune(&mut self, helpful: Vec<Term>) -> Result<Option<(Vec<Part>, Vec<Term>)>> {
        // No more strengthenings: they would cost more than the component that they save.
        let clause = std::mem::replace(&mut self.round.clause, 0);
        self.oracle.reach = Reach::Large;
        let pruned = match self.fewer_parts(helpful)? {
            Some((parts, helpful)) if self.fewer_clauses(&ranks_of(&parts), &helpful)? => {
                Some((parts, helpful))
            }
            _ => None,
        };
        if pruned.is_none() {
            self.keep_inductive()?;
            self.setbacks += 1;
            if self.setbacks >= SETBACKS {
                self.oracle.widen_fully();
            }
        }
        (self.round.clause, self.oracle.reach) = (clause, Reach::Usual);
        Ok(pruned)
    }

    /// Drops parts as far as the samples allow, and starts again with each counterexample.
    fn fewer_parts(&mut self, mut helpful: Vec<Term>) -> Result<Option<(Vec<Part>, Vec<Term>)>> {
        // A proof without lemmas is easier to read.
        if std::mem::take(&mut self.round.lapses) {
            match self.helpful(&ranks_of(&self.parts))? {
                Some(steady) => helpful = steady,
                None => self.round.lapses = true,
            }
        }
        // Those that the fewest steps reduce go first.
        let mut order: Vec<usize> =
            (0..self.parts.len()).rev().filter(|&index| self.parts[index].found).collect();
        let steps = self.samples.steps.list.clone();
        order.sort_by_cached_key(|&index| {
            self.samples
                .changes(self.terms, &self.parts[index].rank, &steps)
                .iter()
                .filter(|change| change.reduced)
                .count()
        });
        for attempt in 0..=ATTEMPTS {
            let mut kept: Vec<Option<Part>> = self.parts.iter().cloned().map(Some).collect();
            for &index in order.iter().filter(|_| attempt < ATTEMPTS) {
                let part = kept[index].take();
                let ranks: Vec<Rank> = kept.iter().flatten().map(|part| part.rank.clone()).collect();
                // The first attempts may also change the formulas.
                if !self.may_suffice(&ranks, &helpful, attempt < ATTEMPTS / 4)? {
                    kept[index] = part;
                }
            }
            let parts: Vec<Part> = kept.into_iter().flatten().collect();
            let ranks = ranks_of(&parts);
            if self.refute(Pool::Waiting, &Query { step: true, grows: &ranks, ..Query::default() })?.is_none()
            {
                let unreduced = self.samples.unreduced(self.terms, &ranks).0;
                if self.fits_samples(&helpful, &unreduced)? && self.check_helpful(&ranks, &helpful)? {
                    return Ok(Some((parts, helpful)));
                }
                if let Some(other) = if attempt < ATTEMPTS / 4 && self.written_helpful.is_none() {
                    self.helpful(&ranks)?
                } else {
                    None
                } {
                    return Ok(Some((parts, other)));
                }
            }
            if parts.len() == self.parts.len() {
                break;
            }
        }
        Ok(None)
    }

    fn may_suffice(&mut self, ranks: &[Rank], helpful: &[Term], or_others: bool) -> Result<bool> {
        let (unreduced, conserved) = self.samples.unreduced(self.terms, ranks);
        let may_guess = or_others && self.written_helpful.is_none();
        Ok(conserved
            && (self.fits_samples(helpful, &unreduced)?
                || (may_guess && self.guess_helpful(ranks)?.is_some())))
    }

    fn is_conserved(&mut self, ranks: &[Rank]) -> bool {
        let grows = Query { step: true, grows: ranks, ..Query::default() };
        self.ask(Pool::Waiting, &grows).is_none() && !self.deadline.passed()
    }

    fn helps(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<bool> {
        let obligations = self.helpful_obligations(ranks, helpful)?;
        Ok(obligations.iter().all(|query| self.ask(Pool::Waiting, query).is_none()))
    }

    /// Drops the clauses that the small instances do not need, or else those that none needs.
    /// Returns whether what is left is inductive and enough on the large instance.
    fn fewer_clauses(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<bool> {
        let all = self.clauses.clone();
        for reach in [Reach::Small, Reach::Usual, Reach::Large] {
            self.oracle.reach = reach;
            self.drop_clauses(ranks, helpful)?;
            self.oracle.reach = Reach::Large;
            let left = self.clauses.len();
            self.keep_inductive()?;
            // With all the clauses, the ranking has been checked already.
            if self.clauses.len() == all.len() || self.stands(ranks, helpful)? {
                return Ok(true);
            }
            self.clauses = all.clone();
            if left == all.len() {
                break;
            }
        }
        Ok(false)
    }

    fn drop_clauses(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<()> {
        let all = std::mem::take(&mut self.clauses);
        if all.is_empty() || self.stands(ranks, helpful)? {
            return Ok(());
        }
        self.clauses = all;
        // A clause comes before those that it needs, so they are free to go once it has gone.
        let mut index = 0;
        while index < self.clauses.len() {
            let kept = self.clauses.clone();
            self.clauses.remove(index);
            if !(self.stands(ranks, helpful)? && self.are_inductive(&self.clauses.clone())?) {
                (self.clauses, index) = (kept, index + 1);
            }
        }
        Ok(())
    }

    fn are_inductive(&mut self, clauses: &[Clause]) -> Result<bool> {
        for &clause in clauses {
            if !self.is_inductive(clause)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the clauses, if inductive, are enough for what was written and for the ranking.
    fn stands(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<bool> {
        Ok(self.helps(ranks, helpful)?
            && self.is_conserved(ranks)
            && self.are_inductive(&self.needy.clone())?)
    }

    /// Drops clauses until the rest are inductive. Returns whether that was done in time.
    pub(super) fn keep_inductive(&mut self) -> Result<bool> {
        let mut index = 0;
        while let Some(&clause) = self.clauses.get(index) {
            if self.is_inductive(clause)? {
                index += 1;
            } else {
                self.clauses.remove(index);
                index = 0;
            }
        }
        Ok(!self.deadline.passed())
    }

    /// Joins neighbours in a `pw` where neither grows when the other shrinks. That turns a product
    /// in the ranking's height into a sum.
    pub(super) fn pair_up(&mut self, parts: &mut Vec<Part>) {
        let is_simple = |part: &Part| {
            let flat = part.rank.flatten().unwrap_or_default();
            part.found
                && flat.iter().all(|c| {
                    matches!(c, Constructor::Bin { .. } | Constructor::DomPw { .. } | Constructor::Pw { .. })
                })
        };
        let mut index = 1;
        while index < parts.len() {
            let ranks = ranks_of(parts);
            let grows = Query {
                step: true,
                unreduced: &ranks[..index - 1],
                grows: &ranks[index..=index],
                holds: Vec::new(),
            };
            if !is_simple(&parts[index - 1])
                || !is_simple(&parts[index])
                || self.ask(Pool::Waiting, &grows).is_some()
            {
                index += 1;
                continue;
            }
            let mut both = match &ranks[index - 1] {
                Rank::Node(Constructor::Pw { .. }, earlier) => earlier.clone(),
                earlier => vec![earlier.clone()],
            };
            both.push(parts.remove(index).rank);
            parts[index - 1].rank = Rank::Node(Constructor::Pw { parts: both.len() as u32 }, both);
        }
    }
}
