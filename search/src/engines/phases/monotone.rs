//! Lemmas that need no search: a symbol moves only one way, and so stops.
//!
//! It may do so at all arguments, or within a set that has settled. The second is how a loop ends: among the processes
//! that stay at its label, the counter only advances.

use kernel::{Constructor, Op, Result, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::integers::integer_rank;
use syntax::{Rank, subterms};

use super::distances::{to_a_parameter, to_an_entry};
use super::lemma::{Lemma, aggregated};
use super::plan::Tail;
use super::steps::Steps;
use crate::base::cap::AtMost;
use crate::base::sorts::SortClass;
use crate::base::{enum_values, tuning};
use crate::synthesis::samples::Wait;
use crate::synthesis::vocabulary::{CHEAPEST, OrderKind};
use crate::synthesis::waiting::context::Context;

/// A term over variables that follow the property's parameters.
struct Measured {
    term: Term,
    sorts: Vec<Sort>,
    /// It counts only where this holds.
    within: Option<Term>,
    price: u32,
    /// That it changes at some tuple.
    changes: Term,
    /// They are made when it is first seen to change.
    lemmas: Option<Vec<Lemma>>,
    /// For a number: that it falls at some tuple; and the lemmas that it stops short of a bound, once it is seen not to.
    falls: Option<Term>,
    bounded: Option<Vec<Lemma>>,
}

pub struct Monotone {
    anywhere: Vec<Measured>,
    /// By the settled set.
    within: FxHashMap<Term, Vec<Measured>>,
    distances: FxHashMap<Term, Vec<Lemma>>,
}

impl Monotone {
    /// For each mutable symbol at variables, and with one of the property's parameters in place of one of them; and for
    /// each integer that the vocabulary has.
    pub fn new(context: &mut Context, wait: &Wait) -> Result<Monotone> {
        let first = wait.params.len();
        let terms = &mut *context.terms;
        let params = terms.params(0, &crate::instance::sorts_of(&wait.params))?;
        let mut all = Vec::new();
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()).filter(|(_, decl)| decl.mutable)
        {
            let mut applications = vec![(terms.params(first, &decl.args)?, decl.args.clone(), CHEAPEST)];
            for (place, &param) in
                (0..decl.args.len()).flat_map(|place| params.iter().map(move |param| (place, param)))
            {
                if terms.sort(param) == decl.args[place] {
                    let mut sorts = decl.args.clone();
                    sorts.remove(place);
                    let mut args = terms.params(first, &sorts)?;
                    args.insert(place, param);
                    applications.push((args, sorts, CHEAPEST + 1));
                }
            }
            for (args, sorts, price) in applications {
                let term = terms.add(Op::Now(symbol), args)?;
                if context.vocabulary.is_visible(terms, term) {
                    all.push(Measured::new(terms, first, term, sorts, None, price)?);
                }
            }
        }
        for (term, sorts) in context.vocabulary.integers() {
            if all.iter().all(|known| known.term != term) {
                all.push(Measured::new(terms, first, term, sorts.to_vec(), None, CHEAPEST)?);
            }
        }
        Ok(Monotone { anywhere: all, within: FxHashMap::default(), distances: FxHashMap::default() })
    }

    /// Those about the terms that some step of the tail changes.
    pub fn lemmas(
        &mut self,
        context: &mut Context,
        wait: &Wait,
        steps: &mut Steps,
        tail: &Tail,
    ) -> Result<Vec<Lemma>> {
        let mut all = Vec::new();
        for measured in &mut self.anywhere {
            all.extend(measured.lemmas(context, wait, steps, tail)?);
        }
        Ok(all)
    }

    /// The same within each of these settled sets that is about one element, or about none.
    pub fn lemmas_in_sets(
        &mut self,
        context: &mut Context,
        wait: &Wait,
        steps: &mut Steps,
        tail: &Tail,
        sets: Vec<(Term, Vec<Sort>)>,
    ) -> Result<Vec<Lemma>> {
        let mut all = Vec::new();
        for (member, sorts) in sets.iter().filter(|(_, sorts)| sorts.len() <= 1) {
            if !self.within.contains_key(member) {
                let first = wait.params.len();
                let mut own = Vec::new();
                // A set without a variable is mostly about a parameter, and so is what goes with it.
                let fits = |measured: &&Measured| match &sorts[..] {
                    [] => measured.sorts.len() < context.terms.node(measured.term).args.len().max(1),
                    _ => measured.sorts.starts_with(sorts) && measured.price == CHEAPEST,
                };
                for Measured { term, sorts, price, .. } in Vec::from_iter(self.anywhere.iter().filter(fits)) {
                    own.push(Measured::new(
                        context.terms,
                        first,
                        *term,
                        sorts.clone(),
                        Some(*member),
                        price + CHEAPEST,
                    )?);
                }
                self.within.insert(*member, own);
                self.distances.insert(*member, to_an_entry(context, wait, *member, sorts)?);
            }
            all.extend_from_slice(&self.distances[member]);
            for measured in self.within.get_mut(member).into_iter().flatten() {
                all.extend(measured.lemmas(context, wait, steps, tail)?);
            }
        }
        Ok(all)
    }
}

/// The `<` of a `natural` sort, between two of its terms.
fn below(terms: &mut Terms, smaller: Term, larger: Term) -> Result<Option<Term>> {
    let SortClass::Natural(symbols) = SortClass::of(terms, terms.sort(smaller)) else { return Ok(None) };
    terms.add(Op::Now(symbols.less), vec![smaller, larger]).map(Some)
}

impl Measured {
    fn new(
        terms: &mut Terms,
        first: usize,
        term: Term,
        sorts: Vec<Sort>,
        within: Option<Term>,
        price: u32,
    ) -> Result<Measured> {
        let variables = terms.params(first, &sorts)?;
        let afterwards = terms.prime(term)?;
        let same = terms.equal(afterwards, term)?;
        let differs = terms.not(same)?;
        let differs = terms.and(within.into_iter().chain([differs]))?;
        let changes = terms.exists(&variables, differs)?;
        let falls = match below(terms, afterwards, term)? {
            Some(falls) if within.is_none() => Some(terms.exists(&variables, falls)?),
            _ => None,
        };
        Ok(Measured { term, sorts, within, price, changes, lemmas: None, falls, bounded: None })
    }

    /// None if no step of the tail changes it.
    fn lemmas(
        &mut self,
        context: &mut Context,
        wait: &Wait,
        steps: &mut Steps,
        tail: &Tail,
    ) -> Result<Vec<Lemma>> {
        let mut occurs = |terms: &Terms, formula| !steps.holds(terms, formula).and(&tail.steps).is_empty();
        if context.deadline.passed() || !occurs(context.terms, self.changes) {
            return Ok(Vec::new());
        }
        if self.lemmas.is_none() {
            self.lemmas = Some(self.unbounded(context, wait)?);
        }
        if self.bounded.is_none() && self.falls.is_some_and(|falls| !occurs(context.terms, falls)) {
            self.bounded = Some(self.short_of_bounds(context, wait, steps)?);
        }
        Ok(self.lemmas.iter().chain(&self.bounded).flatten().cloned().collect())
    }

    /// That the set of tuples with some value only shrinks or grows, or that the value only moves along an order.
    fn unbounded(&self, context: &mut Context, wait: &Wait) -> Result<Vec<Lemma>> {
        let Context { terms, finite, vocabulary, .. } = context;
        let sort = terms.sort(self.term);
        let mut lemmas = Vec::new();
        let mut sets = Vec::new();
        if sort == Sort::BOOL {
            sets.push(self.term);
        } else if self.within.is_none() {
            for value in enum_values(terms, sort)? {
                sets.push(terms.equal(self.term, value)?);
            }
        }
        for (set, shrinks) in sets.into_iter().flat_map(|set| [(set, true), (set, false)]) {
            let Some(within) = self.within else {
                lemmas.extend(Lemma::settled(terms, finite, wait, (set, &self.sorts), shrinks, self.price)?);
                continue;
            };
            let falling = if shrinks { set } else { terms.not(set)? };
            let falling = terms.and([within, falling])?;
            let lemma = Lemma::settled(terms, finite, wait, (falling, &self.sorts), true, self.price)?;
            lemmas.extend(lemma.map(|lemma| Lemma { set: None, ..lemma }));
        }
        let orders = vocabulary.orders_on(sort).iter().filter(|order| order.kind == OrderKind::Rigid);
        let along = orders.map(|order| Constructor::Pos { terms: vec![self.term], order: order.formula });
        let mut positions: Vec<Constructor> = along.take(tuning().monotone_orders).collect();
        if terms.int() == Some(sort) {
            positions.push(integer_rank(terms, wait.params.len(), self.term)?);
        }
        for position in positions.into_iter().map(|position| Rank::Node(position, Vec::new())) {
            lemmas.extend(match self.within {
                None => Lemma::ranked(terms, finite, wait, aggregated(&self.sorts, position), self.price)?,
                Some(within) => {
                    Lemma::ranked_in(terms, finite, wait, (within, &self.sorts), position, self.price)?
                }
            });
        }
        if self.within.is_none() {
            lemmas.extend(to_a_parameter(context, wait, self.term, &self.sorts)?);
        }
        Ok(lemmas)
    }

    /// That a number which only grows either passes a bound or stops: the numbers between the two run out.
    fn short_of_bounds(&self, context: &mut Context, wait: &Wait, steps: &mut Steps) -> Result<Vec<Lemma>> {
        let Context { terms, finite, vocabulary, .. } = context;
        let sort = terms.sort(self.term);
        let first = wait.params.len();
        let sorts = [&self.sorts[..], &[sort]].concat();
        let mut variables = terms.params(first, &sorts)?;
        let Some(number) = variables.pop() else { return Ok(Vec::new()) };
        let SortClass::Natural(symbols) = SortClass::of(terms, sort) else { return Ok(Vec::new()) };
        let mut bounds = vocabulary.names(terms, &variables)?;
        // The first few numbers fill a small window, and so would seem to bound any counter.
        let has_numeral = |bound| {
            subterms(terms, [bound])
                .iter()
                .any(|&part| [symbols.zero, symbols.successor].map(Op::Now).contains(&terms.node(part).op))
        };
        bounds.retain(|&(bound, _)| terms.sort(bound) == sort && bound != self.term && !has_numeral(bound));
        // One that depends on the tuple is of interest only if no run passes it.
        let reached = steps.certain().and(&steps.states());
        let mut likely = Vec::new();
        for (bound, cost) in bounds {
            let passes = terms.add(Op::Now(symbols.less), vec![bound, self.term])?;
            let passes = terms.exists(&variables, passes)?;
            if terms.params_below(bound) as usize <= first
                || steps.holds(terms, passes).and(&reached).is_empty()
            {
                likely.push((bound, cost));
            }
        }
        let mut lemmas = Vec::new();
        for (bound, cost) in likely.into_iter().at_most(tuning().monotone_bounds) {
            let mut less = |smaller, larger| terms.add(Op::Now(symbols.less), vec![smaller, larger]);
            let [is_short, is_passed, is_within] =
                [less(self.term, bound)?, less(number, self.term)?, less(number, bound)?];
            let is_ahead = terms.not(is_passed)?;
            let between = terms.and([is_within, is_ahead])?;
            let afterwards = terms.prime(self.term)?;
            let same = terms.equal(afterwards, self.term)?;
            let stays = terms.implies(is_short, same)?;
            let formula = terms.forall(&variables, stays)?;
            let rank = aggregated(&sorts, Rank::Node(Constructor::Bin { formula: between }, Vec::new()));
            let price = self.price + cost + u32::from(terms.tense(bound) != Tense::Rigid);
            lemmas.extend(Lemma::with_ranking(terms, finite, wait, formula, rank, price)?);
        }
        Ok(lemmas)
    }
}
