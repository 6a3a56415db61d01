//! Finds hints from counterexamples.
//!
//! Every existential starts with one arbitrary hint. A small step on which the hinted formula
//! fails is then compared under the ranking itself: if the rank does fall, the witnesses show what
//! is missing, and candidate terms give them names. Where a witness has no name, its existential
//! loses its hints and is left to the prover.
//!
//! | Module | Job |
//! | --- | --- |
//! | `needs` | What a step needs of the witnesses, as `finite::measure` tells it. |
//! | `hinted` | Which of those needs the hints meet. |
//! | `learn` | Adds hints for the others. |
//! | `names`, `swaps` | Candidate terms for a hint; the fewest swaps that will do. |

mod hinted;
mod learn;
mod names;
mod needs;
mod swaps;
#[cfg(test)]
mod tests;

pub(crate) use crate::instance::measure::hints_mut;

use kernel::{Constructor, FiniteSet, Format, Hint, Label, Premise, Site, Sort, Term, Terms};

use crate::base::control::Deadline;
use crate::base::hypotheses;
use crate::base::tuning;
use crate::instance::axiomatic_finder;
use crate::instance::measure::anatomy;
use crate::instance::{Answer, Finder, Sizing, Structure, uniform_sizes};
use hinted::HintedStep;
use names::Names;

/// The hints of one ranking for one transition.
pub(crate) struct Subject<'a> {
    pub tree: &'a mut [Constructor],
    pub finite: &'a [FiniteSet],
    pub params: Vec<Sort>,
    pub transition: u32,
    pub transition_params: Vec<Sort>,
}

fn applies(hint: &Hint, site: Site, transition: u32) -> bool {
    hint.site == site && hint.transition.is_none_or(|own| own == transition)
}

/// Whether the premise is about a ranking, and if so for which argument and transition, and
/// whether the rank must fall: in premise 7 and in `Settles`, unless another alternative of the goal holds.
pub(crate) fn about_ranking(label: Label) -> Option<(u32, u32, bool)> {
    match label {
        Label::Conserved { argument, transition } => Some((argument, transition, false)),
        Label::Reduced { argument, transition, .. }
        | Label::StaysHelpful { argument, transition, .. }
        | Label::Settles { argument, transition } => Some((argument, transition, true)),
        _ => None,
    }
}

/// The alternative to a fall of the rank in the goal of premise 7: that the assumption stays helpful.
pub(crate) fn still_helpful(terms: &Terms, premise: &Premise) -> Option<Term> {
    matches!(premise.label, Label::StaysHelpful { .. }).then(|| terms.node(premise.goal).args[0])
}

/// The alternatives to a fall of the rank in the goal of a premise. The fall is the second, where there are any.
pub(crate) fn alternatives(terms: &Terms, premise: &Premise) -> Vec<Term> {
    if !matches!(premise.label, Label::StaysHelpful { .. } | Label::Settles { .. }) {
        return Vec::new();
    }
    let mut cases = terms.node(premise.goal).args.clone();
    cases.remove(1);
    cases
}

/// The prover finds by itself where a `dompw` shrinks, but seldom what the other aggregations need.
pub(crate) fn is_hard_without_hints(constructor: &Constructor) -> bool {
    matches!(
        constructor,
        Constructor::DomPerm { .. } | Constructor::DomLex { .. } | Constructor::DomLin { .. }
    )
}

/// Whether its ranking has a place for hints. Beside a uniform assumption the kernel allows none for one transition.
pub(crate) fn takes_hints(argument: &kernel::Argument) -> bool {
    let kernel::Method::Ranked { ranking, .. } = &argument.method else { return false };
    let aggregates = |constructor: &Constructor| !anatomy(constructor).tuple.is_empty();
    argument.phase.uniform.is_empty() && ranking.iter().any(aggregates)
}

impl Subject<'_> {
    /// Adds hints under which the ranking's `premises` hold on small instances, if there are any.
    pub fn search(
        &mut self,
        terms: &mut Terms,
        premises: &[Premise],
        deadline: &Deadline,
    ) -> kernel::Result<()> {
        let written: Vec<usize> = self.tree.iter().map(|constructor| constructor.hints().len()).collect();
        let mut names = Names::new(terms, self, premises[0].given);
        learn::seed(terms, self, &mut names)?;
        let narrow =
            |premise: &Premise| Premise { given: syntax::narrowed(terms, premise.given), ..*premise };
        let premises = &Vec::from_iter(premises.iter().map(narrow));
        let mut samples: Vec<(Structure, bool)> = Vec::new();
        let tuning = tuning();
        let sizing = Sizing::new(terms, &[]);
        let mut finders: Vec<Finder> = tuning
            .hint_sizes
            .iter()
            .enumerate()
            .filter(|&(_, &size)| sizing.affords(&uniform_sizes(terms, size)))
            .map(|(number, &size)| {
                let conflicts = tuning.hint_conflicts.at(number);
                axiomatic_finder(terms, &hypotheses(terms, premises[0].given), size, conflicts, deadline)
            })
            .collect();
        if self.refine(terms, &mut names, premises, &mut finders, &mut samples)?
            && self.prune(terms, &written, &samples)
        {
            // A hint that no sample needed may be needed by a step that it had ruled out.
            self.refine(terms, &mut names, premises, &mut finders, &mut samples)?;
        }
        Ok(())
    }

    /// Learns from each step that the finders find against the hints. Returns false at a step for
    /// which no hints will do.
    fn refine(
        &mut self,
        terms: &mut Terms,
        names: &mut Names,
        premises: &[Premise],
        finders: &mut [Finder],
        samples: &mut Vec<(Structure, bool)>,
    ) -> kernel::Result<bool> {
        for finder in finders {
            for premise in premises.iter().rev() {
                let strict = !matches!(premise.label, Label::Conserved { .. });
                let given = finder.ground(terms, premise.given, 0, &[]);
                while tuning().hint_samples.has_room(samples.len()) {
                    let goal = self.formula(terms, strict)?;
                    let holds = finder.ground(terms, goal, 0, &[]);
                    if finder.solve(&[given, !holds]) != Answer::Found {
                        break;
                    }
                    let step = finder.structure();
                    if !self.learn_with(terms, names, &step, strict)? {
                        return Ok(false);
                    }
                    samples.push((step, strict));
                }
            }
        }
        Ok(true)
    }

    /// Changes the hints so that they account for a step. Returns false if no hints could.
    pub fn learn(&mut self, terms: &mut Terms, premise: &Premise, step: &Structure) -> kernel::Result<bool> {
        let mut names = Names::new(terms, self, premise.given);
        self.learn_with(terms, &mut names, step, !matches!(premise.label, Label::Conserved { .. }))
    }

    fn learn_with(
        &mut self,
        terms: &mut Terms,
        names: &mut Names,
        step: &Structure,
        strict: bool,
    ) -> kernel::Result<bool> {
        let before = self.tree.to_vec();
        learn::account_for(terms, self, names, step, strict)?;
        Ok(*self.tree != before)
    }

    fn formula(&self, terms: &mut Terms, strict: bool) -> kernel::Result<Term> {
        let ranking = kernel::ranking(
            Format::NEWEST,
            terms,
            self.finite,
            self.tree,
            &self.params,
            self.transition,
            &self.transition_params,
        )?;
        Ok(if strict { ranking.reduced } else { ranking.conserved })
    }

    /// Drops the found hints that no sample needs, oldest first. An existential keeps at least one.
    /// Returns whether any was dropped.
    fn prune(&mut self, terms: &Terms, written: &[usize], samples: &[(Structure, bool)]) -> bool {
        let before = self.tree.to_vec();
        let mut steps: Vec<_> =
            samples.iter().map(|(step, strict)| HintedStep::new(terms, self, step, *strict)).collect();
        for (node, &written) in written.iter().enumerate() {
            let mut position = written;
            while let Some(hint) = self.tree[node].hints().get(position).cloned() {
                let mut without = self.tree.to_vec();
                hints_mut(&mut without[node]).map(|hints| hints.remove(position));
                let needless =
                    without[node].hints().iter().any(|other| applies(other, hint.site, self.transition))
                        && steps.iter_mut().all(|step| step.holds(terms, &without));
                if needless {
                    self.tree[node] = without.swap_remove(node);
                } else {
                    position += 1;
                }
            }
        }
        *self.tree != before
    }
}
