//! A formula that holds from some point on, with the reason why.

use kernel::{Constructor, FiniteSet, Format, Op, Result, Sort, Tense, Term, Terms};
use syntax::{Rank, subterms};

use crate::instance::measure::{Anatomy, anatomy};
use crate::instance::sorts_of;
use crate::synthesis::components::{aggregate, bin, binders};
use crate::synthesis::samples::Wait;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// No step of the tail lets this ranking grow, and each that breaks the lemma reduces it.
    Settles(Rank),
    /// No step of the tail leads out of these states, or meets the assumption in them. The lemma denies them.
    Starves { assumption: usize, set: (Term, Vec<Sort>), helpful: Term },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lemma {
    /// It is one-state if it starves an assumption, and otherwise two-state.
    pub formula: Term,
    pub reason: Reason,
    /// The steps that are against the reason. The tail before the lemma must have none.
    pub violation: Term,
    pub price: u32,
    /// If it says that a set stops changing, perhaps only in one case: that set, and the sorts of its variables.
    pub set: Option<(Term, Vec<Sort>)>,
}

/// The formula over those of the variables from `first` on that it has, renumbered; and their sorts.
fn compacted(terms: &mut Terms, formula: Term, first: usize, sorts: &[Sort]) -> Result<(Term, Vec<Sort>)> {
    let parts = subterms(terms, [formula]);
    let mut used = terms.params(first, sorts)?;
    used.retain(|variable| parts.contains(variable));
    let sorts: Vec<Sort> = used.iter().map(|&variable| terms.sort(variable)).collect();
    let renumbered = terms.params(first, &sorts)?;
    Ok((terms.replace(formula, &used, &renumbered)?, sorts))
}

/// Whether it is an application of a temporal symbol.
pub fn is_temporal(terms: &Terms, formula: Term) -> bool {
    matches!(terms.node(formula).op, Op::Now(symbol) if terms.until(symbol).is_some())
}

/// The universal formula that this one is or denies, with the sorts that it binds.
pub fn universal_in(terms: &Terms, formula: Term) -> Option<(Term, Vec<Sort>)> {
    let node = terms.node(formula);
    let universal = if node.op == Op::Not { node.args[0] } else { formula };
    match &terms.node(universal).op {
        Op::Forall(bound) => Some((universal, bound.to_vec())),
        _ => None,
    }
}

/// The sets that these lemmas say have settled, each with the sorts of its variables. The plainest come first.
pub fn plainest_sets(lemmas: &[Lemma]) -> Vec<(Term, Vec<Sort>)> {
    let mut lemmas = Vec::from_iter(lemmas);
    lemmas.sort_by_key(|lemma| lemma.price);
    lemmas.into_iter().filter_map(|lemma| lemma.set.clone()).collect()
}

/// A ranking at all tuples, pointwise.
pub fn aggregated(sorts: &[Sort], part: Rank) -> Rank {
    aggregate(binders(0, sorts), None, part)
}

/// The ranking that counts the tuples in a set.
pub fn count_of(member: Term, sorts: &[Sort]) -> Rank {
    aggregated(sorts, bin(member))
}

/// The ranking where the guard holds, and a constant below it elsewhere.
fn guarded(terms: &mut Terms, guard: Term, rank: Rank) -> Result<Rank> {
    let guards = vec![terms.not(guard)?, guard];
    let constant = bin(terms.or([])?);
    Ok(Rank::Node(Constructor::Lin { guards }, vec![constant, rank]))
}

/// That a step changes nothing that a ranking measures, whose variables are numbered from `first`. `None` if a step
/// that conserves it and does not reduce it may do so.
fn unchanged(terms: &mut Terms, rank: &Rank, first: usize) -> Result<Option<Term>> {
    let Rank::Node(constructor, parts) = rank else { return Ok(None) };
    if matches!(constructor, Constructor::DomPerm { .. } | Constructor::DomLin { .. }) {
        return Ok(None);
    }
    let Anatomy { tuple, measured, .. } = anatomy(constructor);
    let is_by_cases = matches!(constructor, Constructor::Lin { .. });
    let mut measured = measured.to_vec();
    if is_by_cases {
        // Only the first guard that holds counts.
        for arm in (1..measured.len()).rev() {
            let earlier = terms.or(measured[..arm].to_vec())?;
            let parts = [terms.not(earlier)?, measured[arm]];
            measured[arm] = terms.and(parts)?;
        }
    }
    let mut all = Vec::new();
    for &term in measured.iter().filter(|&&term| terms.tense(term) != Tense::Rigid).collect::<Vec<_>>() {
        let afterwards = terms.prime(term)?;
        all.push(terms.equal(afterwards, term)?);
    }
    let truth = terms.and([])?;
    for (number, part) in parts.iter().enumerate() {
        let Some(same) = unchanged(terms, part, first + tuple.len())? else { return Ok(None) };
        if same != truth {
            all.push(if is_by_cases { terms.implies(measured[number], same)? } else { same });
        }
    }
    let variables = terms.params(first, &sorts_of(tuple))?;
    let all = terms.and(all)?;
    terms.forall(&variables, all).map(Some)
}

/// The formulas of a ranking. `None` if the kernel does not see that it is well-founded.
pub fn comparison(
    terms: &mut Terms,
    finite: &[FiniteSet],
    wait: &Wait,
    rank: &Rank,
) -> Option<kernel::Ranking> {
    kernel::ranking(Format::NEWEST, terms, finite, &rank.flatten()?, &sorts_of(&wait.params), u32::MAX, &[])
        .ok()
}

impl Lemma {
    /// That a set which only shrinks, or only grows, stops changing. `None` if it need not be finite.
    pub fn settled(
        terms: &mut Terms,
        finite: &[FiniteSet],
        wait: &Wait,
        set: (Term, &[Sort]),
        shrinks: bool,
        price: u32,
    ) -> Result<Option<Lemma>> {
        let first = wait.params.len();
        let (member, sorts) = compacted(terms, set.0, first, set.1)?;
        let falling = if shrinks { member } else { terms.not(member)? };
        let rank = count_of(falling, &sorts);
        let Some(formula) = unchanged(terms, &count_of(member, &sorts), first)? else { return Ok(None) };
        let lemma = Lemma::with_ranking(terms, finite, wait, formula, rank, price)?;
        Ok(lemma.map(|lemma| Lemma { set: Some((member, sorts)), ..lemma }))
    }

    /// That what a ranking measures stops changing. `None` if that does not follow.
    pub fn ranked(
        terms: &mut Terms,
        finite: &[FiniteSet],
        wait: &Wait,
        rank: Rank,
        price: u32,
    ) -> Result<Option<Lemma>> {
        let Some(formula) = unchanged(terms, &rank, wait.params.len())? else { return Ok(None) };
        Lemma::with_ranking(terms, finite, wait, formula, rank, price)
    }

    /// The same at each tuple of a set that no step of the tail changes. The ranking may have the set's variables.
    pub fn ranked_in(
        terms: &mut Terms,
        finite: &[FiniteSet],
        wait: &Wait,
        (member, sorts): (Term, &[Sort]),
        rank: Rank,
        price: u32,
    ) -> Result<Option<Lemma>> {
        let first = wait.params.len();
        let Some(formula) = unchanged(terms, &rank, first + sorts.len())? else { return Ok(None) };
        let formula = terms.implies(member, formula)?;
        let variables = terms.params(first, sorts)?;
        let formula = terms.forall(&variables, formula)?;
        let rank = guarded(terms, member, rank)?;
        Lemma::with_ranking(terms, finite, wait, formula, aggregated(sorts, rank), price)
    }

    /// The formula must hold of each step that conserves the ranking and does not reduce it.
    pub fn with_ranking(
        terms: &mut Terms,
        finite: &[FiniteSet],
        wait: &Wait,
        formula: Term,
        rank: Rank,
        price: u32,
    ) -> Result<Option<Lemma>> {
        let Some(comparison) = comparison(terms, finite, wait, &rank) else { return Ok(None) };
        if terms.tense(formula) != Tense::Step {
            return Ok(None);
        }
        Ok(Some(Lemma {
            formula,
            reason: Reason::Settles(rank),
            violation: terms.not(comparison.conserved)?,
            price,
            set: None,
        }))
    }

    /// That a set is empty, since an assumption would starve in it. Its first variables are the assumption's.
    pub fn starved(
        terms: &mut Terms,
        wait: &Wait,
        (member, sorts): (Term, &[Sort]),
        assumption: usize,
        price: u32,
    ) -> Result<Lemma> {
        let first = wait.params.len();
        let own = &wait.assumptions[assumption];
        let set = (member, sorts.to_vec());
        let (member_alone, used) = compacted(terms, member, first, sorts)?;
        let variables = terms.params(first, &used)?;
        let outside = terms.not(member_alone)?;
        let formula = terms.forall(&variables, outside)?;

        let (member, further) = compacted(terms, member, first + own.sorts.len(), &sorts[own.sorts.len()..])?;
        let further = terms.params(first + own.sorts.len(), &further)?;
        let helpful = terms.exists(&further, member)?;
        let afterwards = terms.prime(helpful)?;
        let ends = [own.met, terms.not(afterwards)?];
        let ends = terms.or(ends)?;
        let violated = terms.and([helpful, ends])?;
        let variables = terms.params(first, &own.sorts)?;
        let violation = terms.exists(&variables, violated)?;
        // The kernel wants to see what is awaited. The set has that among its conjuncts.
        let helpful = terms.and(own.owed.into_iter().chain([helpful]))?;
        Ok(Lemma {
            formula,
            reason: Reason::Starves { assumption, set, helpful },
            violation,
            price,
            set: None,
        })
    }

    /// The same, on the runs on which a formula holds that no step of the tail changes.
    pub fn in_case(
        &self,
        terms: &mut Terms,
        finite: &[FiniteSet],
        wait: &Wait,
        case: Term,
    ) -> Result<Option<Lemma>> {
        let rank = match &self.reason {
            Reason::Settles(rank) => rank.clone(),
            Reason::Starves { assumption, set: (member, sorts), .. } => {
                let member = terms.and([case, *member])?;
                return Lemma::starved(terms, wait, (member, sorts), *assumption, self.price).map(Some);
            }
        };
        let formula = terms.implies(case, self.formula)?;
        let rank = guarded(terms, case, rank)?;
        let lemma = Lemma::with_ranking(terms, finite, wait, formula, rank, self.price)?;
        Ok(lemma.map(|lemma| Lemma { set: self.set.clone(), ..lemma }))
    }

    /// Whether it starves an assumption, and has no variables but that one's.
    pub fn has_only_its_assumption(&self, wait: &Wait) -> bool {
        matches!(&self.reason, Reason::Starves { assumption, set, .. } if set.1 == wait.assumptions[*assumption].sorts)
    }

    pub fn is_about_states(&self) -> bool {
        matches!(self.reason, Reason::Starves { .. })
    }
}
