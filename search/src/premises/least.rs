//! Guesses the least-element facts that a premise may need when it holds only on finite sorts, finite
//! sets or well-founded orders.
//!
//! A guess pairs an order with a set. The orders are the model's relations, read as strict orders
//! or as rings cut open at a constant or anywhere, or as the distance from a constant in a graph. They are taken in both
//! directions, and applied to the elements or to their images under a function.
//! The sets are the premise's own formulas in one variable, what it says
//! of one constant, the places where a function has a given value or the same as at a constant,
//! and the complements of these.

use kernel::{Binder, Fact, FiniteSet, Op, Premise, Sort, Statement, Symbol, SymbolDecl, Tense, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::subterms;

use crate::base::cap::AtMost;
use crate::base::is_enum;
use crate::base::rewrite::{Visit, rewrite};
use crate::base::structures::{Role, Roles};
use crate::base::tuning;
use crate::base::{argument_of, is_countable, is_unbounded, symbols_in};

/// A least-element fact, and its formula in some states of a premise.
#[derive(Clone)]
pub(crate) struct LeastGuess {
    pub fact: Fact,
    pub formulas: Vec<Term>,
    /// That no element is a member, and that none is a least member. The fact can rule out an
    /// infinite model only if the first fails in it and the second does not. None for a known fact.
    pub probes: Vec<Term>,
    /// Whether the premise is about states, and one of its hypotheses says that the order is transitive.
    pub is_promising: bool,
    /// If the order is a ghost's or a graph's, so that the fact may be one step of an argument by several inductions.
    pub step: Option<InductionStep>,
    /// If it is wanted only at some `Param`s of the premise, their numbers.
    pub pins: Vec<u32>,
}

/// A fact shows that its set is empty, if each member has a smaller one.
#[derive(Clone, Copy)]
pub(crate) struct InductionStep {
    pub has_member: Term,
    /// Of the set and the order.
    pub size: usize,
    /// Whether the order is that of a graph.
    pub is_by_distance: bool,
}

impl LeastGuess {
    /// Whether the proof has the fact already.
    pub fn is_known(&self) -> bool {
        self.probes.is_empty()
    }
}

/// Whether the signature has a sort that such facts could be about.
pub(crate) fn applies(terms: &Terms, finite: &[FiniteSet]) -> bool {
    (1..terms.sorts().len() as u32).any(|sort| has_least_elements(terms, finite, Sort(sort)))
}

pub(super) fn has_least_elements(terms: &Terms, finite: &[FiniteSet], sort: Sort) -> bool {
    !is_enum(terms, sort) && is_countable(terms, finite, sort)
}

/// Whether a fact is known only once the finite sets are, and so cannot serve to prove invariants.
pub(crate) fn needs_finite_sets(terms: &mut Terms, fact: &Fact) -> bool {
    let Fact::Least { params, tuple, order, .. } = fact else { return false };
    terms.and([]).and_then(|all| kernel::least_element(terms, &[], params, tuple, *order, all)).is_err()
}

/// How a premise reads the next state: as a step of a transition, or as any other state.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub statement: &'a Statement,
    pub finite: &'a [FiniteSet],
    pub transition: Option<u32>,
}

impl Reading<'_> {
    pub fn after(self, terms: &mut Terms, formula: Term) -> kernel::Result<Term> {
        let primed = if terms.tense(formula) == Tense::Step { formula } else { terms.prime(formula)? };
        let transition = self.transition.map(|number| &self.statement.transitions[number as usize]);
        match transition {
            Some(transition) => kernel::read_in_step(terms, self.statement, transition, primed),
            None => Ok(primed),
        }
    }

    /// The formulas of a fact in the current state and, if they differ, in the next. None for any
    /// other kind of fact.
    pub fn formulas(self, terms: &mut Terms, fact: &Fact) -> kernel::Result<Vec<Term>> {
        let Fact::Least { params, tuple, order, member } = fact else { return Ok(Vec::new()) };
        let now = kernel::least_element(terms, self.finite, params, tuple, *order, *member)?;
        let mut formulas = vec![now, self.after(terms, now)?];
        formulas.dedup();
        Ok(formulas)
    }

    /// The `least` facts among these that the kernel takes, in the states that the premise is about.
    pub fn given(self, terms: &mut Terms, premise: &Premise, facts: &[Fact]) -> Vec<LeastGuess> {
        let two_states = has_two_states(terms, premise);
        let mut guesses = Vec::new();
        for fact in facts {
            let Ok(mut formulas) = self.formulas(terms, fact) else { continue };
            if formulas.is_empty() {
                continue;
            }
            if !two_states {
                formulas.truncate(1);
            }
            guesses.push(LeastGuess {
                fact: fact.clone(),
                formulas,
                probes: Vec::new(),
                is_promising: true,
                step: None,
                pins: Vec::new(),
            });
        }
        guesses
    }

    /// Each of the `known` facts, and then new ones from the goal outwards.
    pub fn guesses(
        self,
        terms: &mut Terms,
        mut hypotheses: Vec<Term>,
        premise: &Premise,
        known: &[Fact],
    ) -> kernel::Result<Vec<LeastGuess>> {
        let two_states = has_two_states(terms, premise);
        let mut guesses = self.given(terms, premise, known);
        hypotheses.retain(|hypothesis| guesses.iter().all(|guess| !guess.formulas.contains(hypothesis)));
        let roles = &Roles::new(terms, self.statement);
        let mut transitive: Vec<Symbol> =
            hypotheses.iter().filter_map(|&hypothesis| transitive_relation(terms, hypothesis)).collect();
        let mut partial = transitive.clone();
        partial
            .retain(|symbol| terms.symbols()[symbol.0 as usize].mutable || roles.routes().contains(symbol));
        if argument_of(premise.label).is_some() {
            transitive.clear();
        }
        let parts = subterms(terms, [premise.goal].into_iter().chain(hypotheses.into_iter().rev()));
        let first = terms.params_below(premise.given).max(terms.params_below(premise.goal)) as usize;
        let mut anywhere = Vec::new();
        let mut bounded = Vec::new();
        for sort in (1..terms.sorts().len() as u32).map(Sort) {
            if has_least_elements(terms, self.finite, sort) {
                let pair = terms.params(first, &[sort, sort])?;
                let mut guesser = LeastGuesser {
                    terms,
                    reading: self,
                    parts: &parts,
                    roles,
                    transitive: &transitive,
                    partial: &partial,
                    sort,
                    x: pair[0],
                    y: pair[1],
                };
                let orders = guesser.orders()?;
                let sets = guesser.sets()?;
                let (likely, others): (Vec<Term>, Vec<Term>) =
                    orders.iter().partition(|&&order| guesser.is_transitive(order));
                let pairs: Vec<_> = all_pairs(&likely, &sets)
                    .chain(all_pairs(&others, &sets))
                    .filter(|&(order, member)| guesser.is_sound(order, member))
                    .at_most(tuning().least_guesses)
                    .collect();
                for &(order, member) in &pairs {
                    guesses.extend(guesser.guesses(order, member, Extent::Whole, two_states)?);
                }
                let any = guesser.terms.params(first + 2, &[sort])?[0];
                // Nothing in the premise need name the place where a ring must be cut.
                let cuts = guesser.cuts(any)?;
                for (order, member) in all_pairs(&cuts, &sets).take(tuning().least_guesses.limit / 20) {
                    if guesser.is_sound(order, member) {
                        anywhere.extend(guesser.guesses(order, member, Extent::CutAnywhere, two_states)?);
                    }
                }
                for &(order, member) in pairs.iter().take(tuning().least_guesses.limit / 4) {
                    bounded.extend(guesser.guesses(order, member, Extent::Above(any), two_states)?);
                }
            }
        }
        guesses.extend(anywhere.into_iter().chain(bounded));
        Ok(guesses)
    }
}

fn has_two_states(terms: &Terms, premise: &Premise) -> bool {
    terms.tense(premise.given) == Tense::Step || terms.tense(premise.goal) == Tense::Step
}

/// Each set with each order.
fn all_pairs<'a>(orders: &'a [Term], sets: &'a [Term]) -> impl Iterator<Item = (Term, Term)> + use<'a> {
    sets.iter().flat_map(|&member| orders.iter().map(move |&order| (order, member)))
}

/// The relation of a formula that is about three tuples of it and nothing else, as a law of transitivity is.
fn transitive_relation(terms: &Terms, formula: Term) -> Option<Symbol> {
    let mut applications = 0;
    for part in subterms(terms, [formula]) {
        match terms.node(part).op {
            Op::Now(_) => applications += 1,
            Op::Eq | Op::Next(_) => return None,
            _ => {}
        }
    }
    match symbols_in(terms, formula)[..] {
        [symbol] if applications == 3 => Some(symbol),
        _ => None,
    }
}

/// Whether the model has a graph. Its routes make so many terms that the prover never runs out of generations.
pub(crate) fn has_routes(terms: &Terms, statement: &Statement) -> bool {
    !Roles::new(terms, statement).routes().is_empty()
}

/// What a guess is about. Only of the whole set in one order can a probe tell that it has a least member.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    Whole,
    /// The order has a parameter.
    CutAnywhere,
    /// The members above any value of this parameter.
    Above(Term),
}

/// Makes formulas over `x` and `y`, which are `Param`s that the premise does not use.
struct LeastGuesser<'a> {
    terms: &'a mut Terms,
    reading: Reading<'a>,
    parts: &'a [Term],
    roles: &'a Roles,
    transitive: &'a [Symbol],
    /// The transitive relations that change, and those of graphs.
    partial: &'a [Symbol],
    sort: Sort,
    x: Term,
    y: Term,
}

impl LeastGuesser<'_> {
    /// The premise's closed terms of a sort, in the current state.
    fn constants(&mut self, sort: Sort) -> Vec<Term> {
        let mut constants = Vec::new();
        for &part in self.parts {
            let is_choice = self.terms.node(part).op == Op::Ite;
            if self.terms.sort(part) == sort && self.terms.is_closed(part) && !is_choice {
                constants.extend(self.at_x(part));
            }
        }
        constants
    }

    fn orders(&mut self) -> kernel::Result<Vec<Term>> {
        let x = self.x;
        let y = self.y;
        let mut orders = Vec::new();
        let mut symbols: Vec<_> = (0..).map(Symbol).zip(self.terms.symbols().to_vec()).collect();
        symbols.sort_by_key(|(_, decl)| decl.mutable);
        let mut keys = vec![(x, y)];
        for (symbol, _) in
            symbols.iter().filter(|(_, decl)| decl.args == [self.sort] && decl.result != self.sort)
        {
            keys.push((
                self.terms.add(Op::Now(*symbol), vec![x])?,
                self.terms.add(Op::Now(*symbol), vec![y])?,
            ));
        }
        for (x, y) in keys {
            let sort = self.terms.sort(x);
            let same = self.terms.equal(x, y)?;
            let different = self.terms.not(same)?;
            for (symbol, decl) in symbols.iter().filter(|(_, decl)| decl.result == Sort::BOOL) {
                if decl.args == [sort; 2] {
                    let related = self.terms.add(Op::Now(*symbol), vec![x, y])?;
                    let is_strict = self.transitive.contains(symbol)
                        && decl.mutable
                        && self.is_irreflexive(*symbol, x)?;
                    orders.push(if is_strict { related } else { self.terms.and([related, different])? });
                }
                let starts =
                    if decl.args == [sort; 3] && !decl.mutable { self.constants(sort) } else { Vec::new() };
                for start in starts.into_iter().at_most(tuning().ring_cuts) {
                    orders.push(match self.roles.of(*symbol) {
                        Some(Role::AnchoredOrder) => self.terms.add(Op::Now(*symbol), vec![start, x, y])?,
                        _ => self.cut(*symbol, start, x, y)?,
                    });
                }
            }
        }
        let reversed = orders.iter().map(|&order| self.terms.replace(order, &[x, y], &[y, x]));
        Ok([orders.clone(), reversed.collect::<kernel::Result<_>>()?].concat())
    }

    /// Whether the premise says so.
    fn is_irreflexive(&mut self, relation: Symbol, variable: Term) -> kernel::Result<bool> {
        if variable != self.x {
            return Ok(false);
        }
        let reflexive = self.terms.add(Op::Now(relation), vec![variable; 2])?;
        let denied = self.terms.not(reflexive)?;
        Ok(self.parts.contains(&self.terms.forall(&[variable], denied)?))
    }

    fn is_transitive(&self, order: Term) -> bool {
        symbols_in(self.terms, order).iter().any(|symbol| self.transitive.contains(symbol))
    }

    /// The order of a ring, from `start` on.
    fn cut(&mut self, between: Symbol, start: Term, x: Term, y: Term) -> kernel::Result<Term> {
        let cases = [self.terms.add(Op::Now(between), vec![start, x, y])?, self.terms.equal(x, start)?];
        let sooner = self.terms.or(cases)?;
        let same = self.terms.equal(x, y)?;
        let different = self.terms.not(same)?;
        self.terms.and([sooner, different])
    }

    /// Each ring of the sort, cut open at one place.
    fn cuts(&mut self, start: Term) -> kernel::Result<Vec<Term>> {
        let is_ring =
            |decl: &SymbolDecl| decl.args == [self.sort; 3] && decl.result == Sort::BOOL && !decl.mutable;
        let symbols = (0..).map(Symbol).zip(self.terms.symbols());
        let rings: Vec<Symbol> =
            symbols.filter(|(_, decl)| is_ring(decl)).map(|(symbol, _)| symbol).collect();
        rings.into_iter().map(|ring| self.cut(ring, start, self.x, self.y)).collect()
    }

    fn sets(&mut self) -> kernel::Result<Vec<Term>> {
        let mut open: Vec<Term> = self.parts.iter().filter_map(|&part| self.open_at_x(part)).collect();
        open.retain(|&term| self.terms.node(term).op != Op::Not && term != self.x);
        let mut simple = Vec::new();
        let mut compound = Vec::new();
        for term in open {
            let node = self.terms.node(term);
            let applied = matches!(node.op, Op::Now(_)) && node.args.contains(&self.x);
            match self.terms.sort(term) {
                Sort::BOOL if applied => simple.push(term),
                Sort::BOOL => compound.push(term),
                sort if applied => {
                    let x = self.x;
                    let places = self.constants(self.sort);
                    let taken = places.iter().map(|&place| self.terms.replace(term, &[x], &[place]));
                    for value in [taken.collect::<kernel::Result<_>>()?, self.constants(sort)].concat() {
                        simple.push(self.terms.equal(term, value)?);
                    }
                }
                _ => {}
            }
        }

        let mut sets = [self.generalisations(), simple, compound].concat();
        let mut seen = FxHashSet::default();
        sets.retain(|&set| seen.insert(set));
        // A set that never changes seldom matters to a protocol.
        sets.sort_by_key(|&set| self.terms.tense(set) == Tense::Rigid);
        let with_complements = sets.into_iter().map(|set| Ok([self.terms.not(set)?, set]));
        Ok(with_complements.collect::<kernel::Result<Vec<_>>>()?.concat())
    }

    /// The facts that the premise states of one constant alone, said of `x`.
    fn generalisations(&mut self) -> Vec<Term> {
        let mut found = Vec::new();
        for &part in self.parts {
            let is_atom_or_choice = !matches!(self.terms.node(part).op, Op::Not | Op::And);
            if !is_atom_or_choice || self.terms.sort(part) != Sort::BOOL || !self.terms.is_closed(part) {
                continue;
            }
            let mut inside = subterms(self.terms, [part]);
            inside.retain(|&inner| self.terms.sort(inner) == self.sort);
            if let [constant] = inside[..]
                && self.terms.is_closed(constant)
            {
                found.extend(self.with_x(part, Some(constant)));
            }
        }
        found
    }

    fn open_at_x(&mut self, term: Term) -> Option<Term> {
        if self.terms.is_closed(term) { None } else { self.at_x(term) }
    }

    /// The term in the current state, with `x` for its loose variable; `None` if it has several.
    fn at_x(&mut self, term: Term) -> Option<Term> {
        self.with_x(term, None)
    }

    /// The same, and with `x` for a constant too, outside quantifiers.
    fn with_x(&mut self, term: Term, constant: Option<Term>) -> Option<Term> {
        let x = self.x;
        let own_sort = self.sort;
        let mut loose = None;
        let rewritten = rewrite(self.terms, term, |terms, part, depth| match terms.node(part).op {
            _ if Some(part) == constant && depth == 0 => Ok(Visit::Replace(x)),
            Op::Bound(index, sort) if index >= depth => {
                let is_the_one = sort == own_sort && *loose.get_or_insert(index - depth) == index - depth;
                if is_the_one { Ok(Visit::Replace(x)) } else { Err(kernel::Error::Scope) }
            }
            Op::Next(symbol) => Ok(Visit::Rebuild(Op::Now(symbol))),
            _ => Ok(Visit::descend(terms, part)),
        });
        rewritten.ok()
    }

    /// Whether the kernel takes the fact: in an infinite sort, not every set has a least member.
    fn is_sound(&mut self, order: Term, member: Term) -> bool {
        !is_unbounded(self.terms, self.sort)
            || fact_over(self.terms, [self.x, self.y], order, member)
                .and_then(|(fact, _)| self.reading.formulas(self.terms, &fact))
                .is_ok()
    }

    /// One guess for each state.
    fn guesses(
        &mut self,
        order: Term,
        member: Term,
        extent: Extent,
        two_states: bool,
    ) -> kernel::Result<Vec<LeastGuess>> {
        let x = self.x;
        let y = self.y;
        let mut conditions = Vec::new();
        if let Extent::Above(bound) = extent {
            conditions.push(self.terms.replace(order, &[x, y], &[bound, x])?);
        }
        conditions.push(member);
        let members = self.terms.and(conditions)?;
        let (fact, _) = fact_over(self.terms, [x, y], order, members)?;
        let below = [self.terms.replace(order, &[x, y], &[y, x])?, self.terms.replace(member, &[x], &[y])?];
        let outside = self.terms.not(member)?;
        let below = self.terms.and(below)?;
        let cases = [outside, self.terms.exists(&[y], below)?];
        let not_least = if extent == Extent::Whole { self.terms.or(cases)? } else { self.terms.and([])? };
        let mut probes = vec![self.terms.forall(&[x], outside)?, self.terms.forall(&[x], not_least)?];
        let is_promising = extent == Extent::Whole && self.is_transitive(order);
        let symbols = symbols_in(self.terms, order);
        let is_step = extent == Extent::Whole && symbols.iter().any(|symbol| self.partial.contains(symbol));
        let is_by_distance = symbols.iter().any(|symbol| self.roles.routes().contains(symbol));
        let size = subterms(self.terms, [member, order]).len();
        let mut guesses = Vec::new();
        let mut formulas = self.reading.formulas(self.terms, &fact)?;
        if !two_states {
            formulas.truncate(1);
        }
        for formula in formulas {
            let is_of_next_state = !guesses.is_empty();
            if is_of_next_state {
                for probe in &mut probes {
                    *probe = self.reading.after(self.terms, *probe)?;
                }
            }
            let step = if is_step {
                Some(InductionStep { has_member: self.terms.not(probes[0])?, size, is_by_distance })
            } else {
                None
            };
            guesses.push(LeastGuess {
                fact: fact.clone(),
                formulas: vec![formula],
                probes: probes.clone(),
                is_promising,
                step,
                pins: Vec::new(),
            });
        }
        Ok(guesses)
    }
}

/// The fact for an order on a pair of `Param`s and a set of the first. The other `Param`s become its parameters, and are
/// returned with it.
pub(super) fn fact_over(
    terms: &mut Terms,
    pair: [Term; 2],
    order: Term,
    member: Term,
) -> kernel::Result<(Fact, Vec<Term>)> {
    let mut from = subterms(terms, [order, member]);
    from.retain(|part| matches!(terms.node(*part).op, Op::Param(..)) && !pair.contains(part));
    let binder = |name: String, param: Term| Binder { name, sort: terms.sort(param) };
    let params = from.iter().zip(1..).map(|(&param, number)| binder(format!("P{number}"), param)).collect();
    let tuple = vec![binder("x".into(), pair[0])];
    from.extend(pair);
    let sorts: Vec<Sort> = from.iter().map(|&param| terms.sort(param)).collect();
    let to = terms.params(0, &sorts)?;
    let order = terms.replace(order, &from, &to)?;
    let member = terms.replace(member, &from, &to)?;
    from.truncate(from.len() - pair.len());
    Ok((Fact::Least { params, tuple, order, member }, from))
}
