//! The hypotheses that an implication needs on one small instance. Its proof for all sizes seldom needs others.

use kernel::{Tense, Term, Terms};
use syntax::subterms;

use super::circuit::{Answer, Bit};
use super::finder::Finder;
use super::sizes::Sizing;
use super::smallest::Effort;
use super::symmetry::break_symmetry;
use crate::base::control::Deadline;

/// The rigid ones, and as few of the others as contradict `fails`. `None` unless they all do, within the effort.
pub(crate) fn needed_hypotheses(
    terms: &Terms,
    hypotheses: &[Term],
    fails: Term,
    effort: Effort,
    deadline: &Deadline,
) -> Option<Vec<Term>> {
    let sizing = Sizing::new(terms, &[hypotheses, &[fails]].concat());
    let domains = sizing.up_to(effort.largest).filter(|domains| sizing.affords(domains.sizes())).last()?;
    let mut finder = Finder::new(terms, domains.sizes(), deadline);
    finder.conflicts = effort.conflicts;
    finder.allowance = effort.work;
    let (rigid, mut others): (Vec<Term>, Vec<Term>) =
        hypotheses.iter().partition(|&&hypothesis| terms.tense(hypothesis) == Tense::Rigid);
    rigid.iter().chain([&fails]).for_each(|&formula| finder.assert(terms, formula));
    break_symmetry(&mut finder, terms);
    others.sort_by_cached_key(|&hypothesis| subterms(terms, [hypothesis]).len());
    let mut needed: Vec<(Term, Bit)> =
        others.into_iter().map(|hypothesis| (hypothesis, finder.ground(terms, hypothesis, 0, &[]))).collect();
    let mut blamed = |mut assumed: Vec<(Term, Bit)>| {
        let answer = finder.solve(&Vec::from_iter(assumed.iter().map(|&(_, bit)| bit)));
        assumed.retain(|&(_, bit)| answer == Answer::Impossible && finder.is_blamed(bit));
        (answer == Answer::Impossible).then_some(assumed)
    };
    needed = blamed(needed)?;
    for spare in needed.clone().into_iter().rev() {
        let fewer = Vec::from_iter(needed.iter().copied().filter(|&other| other != spare));
        if fewer.len() < needed.len() {
            needed = blamed(fewer).unwrap_or(needed);
        }
    }
    Some(rigid.into_iter().chain(needed.into_iter().map(|(hypothesis, _)| hypothesis)).collect())
}
