//! The nine constructors of implicit rankings.
//!
//! Each yields two formulas that compare the tuples in scope after a step (`low`) with those
//! before it (`high`). The invariant: for each domain and each value of the property's
//! parameters, there is a function f from a state and tuples to a well-founded partial order,
//! such that `conserved` implies f(low) ≤ f(high) and `reduced` implies f(low) < f(high).
//!
//! A constructor also has a *support*: a formula outside which f is minimal. Over an infinite sort, the
//! support of a part must be evidently finite, and f is defined on reachable states. What is minimal can
//! neither shrink nor be conserved into anything else, so the arguments for finitely many tuples apply.
//!
//! Where a constructor has an order, f also records the order's meaning in that state, and values
//! that record different meanings are incomparable. `Order::fixed` makes both sides agree on it.

use crate::error::{Error, Result, require};
use crate::finite::check_finite_now;
use crate::format::Format;
use crate::limits;
use crate::order::{Direction, Order};
use crate::proof::{Constructor, Hint, Site};
use crate::statement::{Binder, sorts_of};
use crate::tense::Tense;
use crate::term::{Op, Sort, Term, Terms};
use crate::theory::FiniteSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ranking {
    pub conserved: Term,
    pub reduced: Term,
}

/// The formulas of a constructor tree, in prefix order, for steps of one transition. Their free
/// variables are `params`, the property's, followed by `transition_params`. `finite` are the proof's sets.
pub fn ranking(
    format: Format,
    terms: &mut Terms,
    finite: &[FiniteSet],
    tree: &[Constructor],
    params: &[Sort],
    transition: u32,
    transition_params: &[Sort],
) -> Result<Ranking> {
    let unused = params.len() + transition_params.len();
    let transition_args = terms.params(params.len(), transition_params)?;
    let params = &terms.params(0, params)?;
    let mut builder =
        Builder { format, terms, finite, rest: tree, params, transition, transition_args, unused };
    let ranking = builder.next(&Scope::default())?;
    require(builder.rest.is_empty(), Error::NotCanonical("a ranking with constructors left over"))?;
    Ok(ranking)
}

/// The variables that enclosing constructors aggregate, in two copies.
#[derive(Default)]
struct Scope {
    low: Vec<Term>,
    high: Vec<Term>,
    depth: usize,
}

impl Scope {
    fn with(&self, low: &[Term], high: &[Term]) -> Scope {
        Scope { low: [&self.low, low].concat(), high: [&self.high, high].concat(), depth: self.depth + 1 }
    }
}

/// The one part of a `Dom…` constructor. It is derived once, over the variables `low` and `high`.
struct Family<'a> {
    scope: &'a Scope,
    hints: &'a [Hint],
    sorts: Vec<Sort>,
    low: Vec<Term>,
    high: Vec<Term>,
    part: Ranking,
}

impl Family<'_> {
    /// A formula of the part, comparing tuple `low` after the step with `high` before it.
    fn at(&self, terms: &mut Terms, formula: Term, low: &[Term], high: &[Term]) -> Result<Term> {
        terms.replace(formula, &[&self.low[..], &self.high].concat(), &[low, high].concat())
    }
}

struct Builder<'a> {
    format: Format,
    terms: &'a mut Terms,
    finite: &'a [FiniteSet],
    rest: &'a [Constructor],
    params: &'a [Term],
    transition: u32,
    transition_args: Vec<Term>,
    /// No `Param` from this number on has been used.
    unused: usize,
}

/// The body of an existential, at the terms chosen for its variables.
type Body<'a, 'b> = dyn Fn(&mut Builder<'a>, &[Term]) -> Result<Term> + 'b;

impl<'a> Builder<'a> {
    fn next(&mut self, scope: &Scope) -> Result<Ranking> {
        require(scope.depth < limits::RANKING_DEPTH, Error::Limit("the depth of a ranking"))?;
        let (constructor, rest) = self.rest.split_first().ok_or(Error::Empty("a part of the ranking"))?;
        self.rest = rest;
        match constructor {
            Constructor::Bin { formula } => self.binary(scope, *formula),
            Constructor::Pos { terms, order } => self.position(scope, terms, *order),
            Constructor::Pw { parts } => {
                let parts = self.parts(scope, *parts as usize)?;
                pointwise(self.terms, &parts)
            }
            Constructor::Lex { parts } => {
                let parts = self.parts(scope, *parts as usize)?;
                lexicographic(self.terms, &parts)
            }
            Constructor::Lin { guards } => self.linear(scope, guards),
            Constructor::DomPw { tuple, hints } => {
                let family = self.family(scope, tuple, hints, &[Site::Shrinks])?;
                self.permuted(&family, &[])
            }
            Constructor::DomPerm { tuple, swaps, hints } => {
                let family = self.family(scope, tuple, hints, &[Site::Shrinks, Site::Swaps])?;
                self.domain_permuted(&family, *swaps)
            }
            Constructor::DomLex { tuple, order, hints } => {
                let family = self.family(scope, tuple, hints, &[Site::Shrinks, Site::Outweighs])?;
                self.domain_lexicographic(&family, *order)
            }
            Constructor::DomLin { tuple, order, guard, hints } => {
                let family = self.family(scope, tuple, hints, &[Site::Stays, Site::Moves])?;
                self.domain_linear(&family, *order, *guard)
            }
        }
    }

    fn parts(&mut self, scope: &Scope, number: usize) -> Result<Vec<Ranking>> {
        require(number > 0, Error::Empty("a constructor's list of parts"))?;
        // Over one part a constructor makes hardly any term, but takes as long as over two.
        self.terms.spend(if number == 1 { 8 } else { 0 })?;
        let inner = scope.with(&[], &[]);
        (0..number).map(|_| self.next(&inner)).collect()
    }

    fn family<'b>(
        &mut self,
        scope: &'b Scope,
        tuple: &[Binder],
        hints: &'b [Hint],
        sites: &[Site],
    ) -> Result<Family<'b>> {
        self.terms.spend(hints.len())?;
        require(hints.iter().all(|hint| sites.contains(&hint.site)), Error::Hint)?;
        let sorts = sorts_of(tuple);
        // `DomLin` looks at one tuple only.
        let needs_support = self.terms.is_unbounded(self.format, &sorts)? && !sites.contains(&Site::Stays);
        let low = self.fresh(&sorts)?;
        let high = self.fresh(&sorts)?;
        let mut tree = self.rest;
        let inner = scope.with(&low, &high);
        let part = self.next(&inner)?;
        if needs_support {
            let support = self.support(&mut tree, &inner.high)?;
            check_finite_now(self.terms, self.finite, support, &high)?;
        }
        Ok(Family { scope, hints, sorts, low, high, part })
    }

    /// The support of the first tree of a list, which `next` has accepted. It is taken off the list.
    /// A product or a family is minimal where all its parts are, and a sum where its first arm applies and
    /// is minimal. Of `Pos` and `DomLin`, nothing is claimed.
    fn support(&mut self, rest: &mut &[Constructor], tuples: &[Term]) -> Result<Term> {
        let constructor = rest.split_off_first().ok_or(Error::Empty("a part of the ranking"))?;
        let (parts, own) = match constructor {
            Constructor::Bin { formula } => return self.before(*formula, tuples),
            Constructor::Pos { .. } => return self.terms.and([]),
            Constructor::Pw { parts } | Constructor::Lex { parts } => (*parts as usize, Vec::new()),
            Constructor::Lin { guards } => (guards.len(), Vec::new()),
            Constructor::DomPw { tuple, .. }
            | Constructor::DomPerm { tuple, .. }
            | Constructor::DomLex { tuple, .. }
            | Constructor::DomLin { tuple, .. } => (1, self.fresh(&sorts_of(tuple))?),
        };
        let tuples = &[tuples, &own].concat();
        let mut cases = (0..parts).map(|_| self.support(rest, tuples)).collect::<Result<Vec<_>>>()?;
        match constructor {
            Constructor::DomLin { .. } => return self.terms.and([]),
            Constructor::Lin { guards } => {
                let first = self.before(guards[0], tuples)?;
                cases = vec![self.terms.not(first)?, cases[0]];
            }
            _ => {}
        }
        let some = self.terms.or(cases)?;
        self.terms.exists(&own, some)
    }

    /// An order that, if it is strict, has no endless chain in this direction.
    fn order(&mut self, formula: Term, sorts: Vec<Sort>, direction: Direction) -> Result<Order<'a>> {
        let is_unbounded = self.terms.is_unbounded(self.format, &sorts)?;
        let order = Order::new(self.terms, formula, self.params, sorts)?;
        let what = ["the order", "the reverse of the order"][direction as usize];
        require(!is_unbounded || order.ends(direction), Error::NotWellFounded(what)).map(|()| order)
    }

    fn fresh(&mut self, sorts: &[Sort]) -> Result<Vec<Term>> {
        let variables = self.terms.params(self.unused, sorts)?;
        self.unused += sorts.len();
        Ok(variables)
    }

    /// A term of the ranking before the step, at the `high` tuples.
    fn before(&mut self, term: Term, high: &[Term]) -> Result<Term> {
        self.terms.admit(term, &[self.params, high].concat(), Tense::State)
    }

    /// A term of the ranking after the step, at the `low` tuples.
    fn after(&mut self, term: Term, low: &[Term]) -> Result<Term> {
        let now = self.before(term, low)?;
        self.terms.prime(now)
    }

    /// ∃ x: `sorts`. `body`(x); or, where hints apply, the disjunction of `body` at each hint.
    /// Sound because each disjunct implies the existential, and existentials occur only
    /// positively in `conserved` and `reduced`. A `Swaps` hint may leave out pairs: they stand for
    /// swaps of a tuple with itself.
    fn some(
        &mut self,
        family: &Family,
        site: Site,
        grew: &[Term],
        sorts: &[Sort],
        body: &Body<'a, '_>,
    ) -> Result<Term> {
        self.terms.spend(family.hints.len())?;
        let mut choices = Vec::new();
        for hint in family.hints.iter().filter(|hint| hint.site == site) {
            let own = match hint.transition {
                None => &[],
                Some(transition) if transition == self.transition => &self.transition_args[..],
                Some(_) => continue,
            };
            let args = [self.params, &family.scope.high, &family.scope.low, grew, own].concat();
            self.terms.spend(args.len())?;
            let chosen = hint.terms.iter().map(|&term| self.terms.admit(term, &args, Tense::Step));
            let chosen = chosen.collect::<Result<Vec<_>>>()?;
            let fewer_swaps = site == Site::Swaps && chosen.len().is_multiple_of(2 * family.sorts.len());
            let expected = if fewer_swaps { sorts.get(..chosen.len()).ok_or(Error::Hint)? } else { sorts };
            self.terms.check_args(expected, &chosen)?;
            choices.push(body(self, &chosen)?);
        }
        if !choices.is_empty() {
            return self.terms.or(choices);
        }
        let variables = self.fresh(sorts)?;
        let body = body(self, &variables)?;
        self.terms.exists(&variables, body)
    }

    /// Bin: f is 1 where the formula holds and 0 elsewhere.
    fn binary(&mut self, scope: &Scope, formula: Term) -> Result<Ranking> {
        let low = self.after(formula, &scope.low)?;
        let high = self.before(formula, &scope.high)?;
        let not_low = self.terms.not(low)?;
        Ok(Ranking { conserved: self.terms.implies(low, high)?, reduced: self.terms.and([high, not_low])? })
    }

    /// Pos: f is the value of the terms. Sound because the order is well-founded.
    fn position(&mut self, scope: &Scope, tuple: &[Term], order: Term) -> Result<Ranking> {
        let low = tuple.iter().map(|&term| self.after(term, &scope.low)).collect::<Result<Vec<_>>>()?;
        let high = tuple.iter().map(|&term| self.before(term, &scope.high)).collect::<Result<Vec<_>>>()?;
        let sorts = high.iter().map(|&term| self.terms.sort(term)).collect();
        let order = self.order(order, sorts, Direction::Down)?;
        let fixed = order.fixed(self.terms)?;
        let falls = order.less(self.terms, &low, &high)?;
        let stays = self.terms.equal_tuples(&low, &high)?;
        let at_most = self.terms.or([falls, stays])?;
        Ok(Ranking { conserved: self.terms.and([fixed, at_most])?, reduced: self.terms.and([fixed, falls])? })
    }

    /// Lin: f is the first arm whose guard holds, with that arm's rank; later arms rank higher.
    /// Sound because a finite linear sum of well-founded orders is well-founded. Where no guard
    /// holds, neither formula does.
    fn linear(&mut self, scope: &Scope, guards: &[Term]) -> Result<Ranking> {
        let parts = self.parts(scope, guards.len())?;
        let lows: Vec<_> = guards.iter().map(|&it| self.after(it, &scope.low)).collect::<Result<_>>()?;
        let highs: Vec<_> = guards.iter().map(|&it| self.before(it, &scope.high)).collect::<Result<_>>()?;
        let lows = first_true(self.terms, &lows)?;
        let highs = first_true(self.terms, &highs)?;
        let mut conserved = Vec::new();
        let mut reduced = Vec::new();
        for (arm, part) in parts.iter().enumerate() {
            let low = lows[arm];
            let high = highs[arm];
            conserved.push(self.terms.and([low, high, part.conserved])?);
            reduced.push(self.terms.and([low, high, part.reduced])?);
            if arm > 0 {
                let lower = self.terms.or(lows[..arm].iter().copied())?;
                let falls = self.terms.and([lower, high])?;
                conserved.push(falls);
                reduced.push(falls);
            }
        }
        Ok(Ranking { conserved: self.terms.or(conserved)?, reduced: self.terms.or(reduced)? })
    }

    /// DomPW, when there are no `swaps`: f maps each tuple to its rank, ordered pointwise. Sound
    /// because there are finitely many tuples. With `swaps`, tuple y after the step is compared
    /// with σ(y) before it.
    fn permuted(&mut self, family: &Family, swaps: &[Term]) -> Result<Ranking> {
        let y = self.fresh(&family.sorts)?;
        let image = permute(self.terms, swaps, &y)?;
        let conserved_at = family.at(self.terms, family.part.conserved, &y, &image)?;
        let conserved = self.terms.forall(&y, conserved_at)?;
        let one_shrinks = self.some(family, Site::Shrinks, &[], &family.sorts, &|builder, y| {
            let image = permute(builder.terms, swaps, y)?;
            family.at(builder.terms, family.part.reduced, y, &image)
        })?;
        Ok(Ranking { conserved, reduced: self.terms.and([conserved, one_shrinks])? })
    }

    /// DomPerm: f is the multiset of the tuples' ranks. Sound because σ is a bijection, so the
    /// ranks are paired off with none growing, and the multiset order is well-founded.
    fn domain_permuted(&mut self, family: &Family, swaps: u32) -> Result<Ranking> {
        require(swaps <= limits::SWAPS, Error::Limit("swaps"))?;
        let pairs = family.sorts.repeat(2 * swaps as usize);
        let conserved = self.some(family, Site::Swaps, &[], &pairs, &|builder, swaps| {
            Ok(builder.permuted(family, swaps)?.conserved)
        })?;
        let reduced = self.some(family, Site::Swaps, &[], &pairs, &|builder, swaps| {
            Ok(builder.permuted(family, swaps)?.reduced)
        })?;
        Ok(Ranking { conserved, reduced })
    }

    /// DomLex: a tuple's rank may grow if that of a smaller tuple shrinks. Sound because in an
    /// infinite descent some tuples would shrink infinitely often; a minimal one of these would
    /// from some point on never grow, and so descend for ever in the part's order. Over an infinite
    /// sort it is the multiset order, on finite sets of tuples with their ranks: what grows is replaced
    /// by something at a larger tuple, so the order must have no endless chain upwards.
    fn domain_lexicographic(&mut self, family: &Family, order: Term) -> Result<Ranking> {
        let order = self.order(order, family.sorts.clone(), Direction::Up)?;
        let y = self.fresh(&family.sorts)?;
        let keeps = family.at(self.terms, family.part.conserved, &y, &y)?;
        let outweighed = self.some(family, Site::Outweighs, &y, &family.sorts, &|builder, smaller| {
            let below = order.less(builder.terms, smaller, &y)?;
            let shrinks = family.at(builder.terms, family.part.reduced, smaller, smaller)?;
            builder.terms.and([below, shrinks])
        })?;
        let allowed = self.terms.or([keeps, outweighed])?;
        let conditions = [order.fixed(self.terms)?, self.terms.forall(&y, allowed)?];
        let conserved = self.terms.and(conditions)?;
        let one_shrinks = self.some(family, Site::Shrinks, &[], &family.sorts, &|builder, y| {
            family.at(builder.terms, family.part.reduced, y, y)
        })?;
        Ok(Ranking { conserved, reduced: self.terms.and([conserved, one_shrinks])? })
    }

    /// DomLin: f is the least tuple that satisfies the guard, then that tuple's rank. Sound
    /// because a least tuple, unlike a minimal one, is unique under an asymmetric order, and a
    /// lexicographic pair of well-founded orders is well-founded.
    fn domain_linear(&mut self, family: &Family, order: Term, guard: Term) -> Result<Ranking> {
        let order = self.order(order, family.sorts.clone(), Direction::Down)?;
        let y = self.fresh(&family.sorts)?;
        let least_low = self.least(&order, guard, &family.scope.low, &y)?;
        let least_low = self.terms.prime(least_low)?;
        let least_high = self.least(&order, guard, &family.scope.high, &y)?;
        let both_least = |terms: &mut Terms, low: &[Term], high: &[Term], also: Term| {
            let parts = [terms.replace(least_low, &y, low)?, terms.replace(least_high, &y, high)?, also];
            terms.and(parts)
        };
        let moves = self.some(family, Site::Moves, &[], &family.sorts.repeat(2), &|builder, pair| {
            let (high, low) = pair.split_at(y.len());
            let falls = order.less(builder.terms, low, high)?;
            both_least(builder.terms, low, high, falls)
        })?;
        let fixed = order.fixed(self.terms)?;
        let mut lift = |formula: Term| {
            let stays = self.some(family, Site::Stays, &[], &family.sorts, &|builder, same| {
                let compared = family.at(builder.terms, formula, same, same)?;
                both_least(builder.terms, same, same, compared)
            })?;
            let either = self.terms.or([stays, moves])?;
            self.terms.and([fixed, either])
        };
        Ok(Ranking { conserved: lift(family.part.conserved)?, reduced: lift(family.part.reduced)? })
    }

    /// In the current state, `y` satisfies the guard and is below every other tuple that does.
    fn least(&mut self, order: &Order, guard: Term, outer: &[Term], y: &[Term]) -> Result<Term> {
        let sorts: Vec<Sort> = y.iter().map(|&variable| self.terms.sort(variable)).collect();
        let other = self.fresh(&sorts)?;
        let guarded = self.before(guard, &[outer, y].concat())?;
        let other_guarded = self.terms.replace(guarded, y, &other)?;
        let below = order.less(self.terms, y, &other)?;
        let same = self.terms.equal_tuples(y, &other)?;
        let unguarded = self.terms.not(other_guarded)?;
        let no_rival = self.terms.or([below, same, unguarded])?;
        let no_rivals = self.terms.forall(&other, no_rival)?;
        self.terms.and([guarded, no_rivals])
    }
}

/// PW: no part grows, and one shrinks. Sound because a finite product of well-founded orders is
/// well-founded.
fn pointwise(terms: &mut Terms, parts: &[Ranking]) -> Result<Ranking> {
    let conserved = terms.and(parts.iter().map(|part| part.conserved))?;
    let one_shrinks = terms.or(parts.iter().map(|part| part.reduced))?;
    Ok(Ranking { conserved, reduced: terms.and([conserved, one_shrinks])? })
}

/// Lex: one part shrinks, and none before it grows. Sound because a finite lexicographic product
/// of well-founded orders is well-founded.
fn lexicographic(terms: &mut Terms, parts: &[Ranking]) -> Result<Ranking> {
    let mut cases = Vec::new();
    for (index, part) in parts.iter().enumerate() {
        let earlier = parts[..index].iter().map(|earlier| earlier.conserved);
        cases.push(terms.and(earlier.chain([part.reduced]))?);
    }
    let reduced = terms.or(cases)?;
    let none_grows = terms.and(parts.iter().map(|part| part.conserved))?;
    Ok(Ranking { conserved: terms.or([reduced, none_grows])?, reduced })
}

/// For each guard, that it is the first to hold.
fn first_true(terms: &mut Terms, guards: &[Term]) -> Result<Vec<Term>> {
    let fails = guards.iter().map(|&guard| terms.not(guard)).collect::<Result<Vec<_>>>()?;
    let numbered = guards.iter().enumerate();
    numbered.map(|(index, &guard)| terms.and(fails[..index].iter().copied().chain([guard]))).collect()
}

/// σ(`tuple`), where σ exchanges each pair of tuples in `swaps` in turn. A composition of
/// transpositions is a bijection even when the pairs overlap.
fn permute(terms: &mut Terms, swaps: &[Term], tuple: &[Term]) -> Result<Vec<Term>> {
    let mut image = tuple.to_vec();
    for pair in swaps.chunks(2 * tuple.len()) {
        let (left, right) = pair.split_at(tuple.len());
        let is_left = terms.equal_tuples(&image, left)?;
        let is_right = terms.equal_tuples(&image, right)?;
        for (index, element) in image.iter_mut().enumerate() {
            let otherwise = terms.add(Op::Ite, vec![is_right, left[index], *element])?;
            *element = terms.add(Op::Ite, vec![is_left, right[index], otherwise])?;
        }
    }
    Ok(image)
}
