//! Drops the components and strengthenings that a proof does not need.

use kernel::{Constructor, Result, Term};
use syntax::Rank;

use super::oracle::Query;
use super::samples::Pool;
use super::strengthen::Clause;
use super::{Part, Search, ranks_of};

impl Search<'_> {
    /// Returns the parts that are left, and their `helpful` formulas.
    pub(super) fn prune(&mut self, mut helpful: Vec<Term>) -> Result<(Vec<Part>, Vec<Term>)> {
        let mut parts = self.parts.clone();
        // No more strengthenings: they would cost more than the component that they save.
        let clause = std::mem::replace(&mut self.round.clause, 0);
        for index in (0..parts.len()).rev().filter(|&index| self.parts[index].found).collect::<Vec<_>>() {
            let part = parts.remove(index);
            match self.suffices(&ranks_of(&parts), &helpful)? {
                Some(simpler) => helpful = simpler,
                None => parts.insert(index, part),
            }
        }
        self.prune_clauses(&ranks_of(&parts), &helpful)?;
        self.round.clause = clause;
        self.pair_up(&mut parts);
        Ok((parts, helpful))
    }

    /// The `helpful` formulas with which this ranking is a proof: the given ones, if they will do.
    fn suffices(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<Option<Vec<Term>>> {
        if !self.samples.unreduced(self.terms, ranks).1
            || (self.written_helpful.is_none() && self.guess_helpful(ranks)?.is_none())
            || !self.is_conserved(ranks)
        {
            return Ok(None);
        }
        if self.helps(ranks, helpful)? { Ok(Some(helpful.to_vec())) } else { self.helpful(ranks) }
    }

    fn is_conserved(&mut self, ranks: &[Rank]) -> bool {
        let grows = Query { step: true, grows: ranks, ..Query::default() };
        self.ask(Pool::Waiting, &grows).is_none() && !self.deadline.passed()
    }

    fn helps(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<bool> {
        let obligations = self.helpful_obligations(ranks, helpful)?;
        Ok(obligations.iter().all(|query| self.ask(Pool::Waiting, query).is_none()))
    }

    /// Tries to do without all the clauses, and then without each.
    fn prune_clauses(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<()> {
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
            if !(self.suits(ranks, helpful)? && self.keep_inductive()? && self.stands(ranks, helpful)?) {
                (self.clauses, index) = (kept, index + 1);
            }
        }
        Ok(())
    }

    fn suits(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<bool> {
        Ok(self.helps(ranks, helpful)? && self.is_conserved(ranks))
    }

    /// Whether the clauses, if inductive, are enough for what was written and for the ranking.
    fn stands(&mut self, ranks: &[Rank], helpful: &[Term]) -> Result<bool> {
        for clause in self.needy.clone() {
            if !self.is_inductive(clause)? {
                return Ok(false);
            }
        }
        self.suits(ranks, helpful)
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
    fn pair_up(&mut self, parts: &mut Vec<Part>) {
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
