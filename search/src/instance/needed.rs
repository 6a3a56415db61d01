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
    for &formula in &rigid {
        finder.assert(terms, formula);
    }
    finder.assert(terms, fails);
    break_symmetry(&mut finder, terms);
    others.sort_by_cached_key(|&hypothesis| subterms(terms, [hypothesis]).len());
    let mut assumed = Vec::new();
    for hypothesis in others {
        assumed.push((hypothesis, finder.ground(terms, hypothesis, 0, &[])));
    }
    let mut needed = unsatisfiable_core(&mut finder, assumed)?;
    for spare in needed.clone().into_iter().rev() {
        if !needed.contains(&spare) {
            continue;
        }
        let mut fewer = needed.clone();
        fewer.retain(|&other| other != spare);
        if let Some(core) = unsatisfiable_core(&mut finder, fewer) {
            needed = core;
        }
    }
    let needed = needed.into_iter().map(|(hypothesis, _)| hypothesis);
    Some(rigid.into_iter().chain(needed).collect())
}

/// The assumptions that the solver blames. `None` unless it shows that they cannot all hold.
fn unsatisfiable_core(finder: &mut Finder, mut assumed: Vec<(Term, Bit)>) -> Option<Vec<(Term, Bit)>> {
    let bits: Vec<Bit> = assumed.iter().map(|&(_, bit)| bit).collect();
    if finder.solve(&bits) != Answer::Impossible {
        return None;
    }
    assumed.retain(|&(_, bit)| finder.is_blamed(bit));
    Some(assumed)
}
