//! The formulas that the model suggests, with their variables left open.

use kernel::{Definition, Node, Op, Result, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use crate::finite::sorts_of;
use crate::traces::deadlock::guard;

/// Subformulas taken from the model, at most.
const HARVEST: usize = 1_500;
const ARITY: usize = 4;

/// A one-state formula whose open variables are the `Param`s that follow the property's.
#[derive(Clone)]
pub(super) struct Pattern {
    pub formula: Term,
    pub sorts: Vec<Sort>,
    /// Cheaper candidates are tried first.
    pub cost: u32,
}

impl Pattern {
    pub fn at(&self, terms: &mut Terms, first: usize, args: &[Term]) -> Result<Term> {
        let open = terms.params(first, &self.sorts)?;
        terms.replace(self.formula, &open, args)
    }
}

pub(super) struct Patterns {
    first: usize,
    pub all: Vec<Pattern>,
    /// The relations and the definitions: those that may be orders.
    pub named: Vec<Pattern>,
    positions: FxHashMap<Term, usize>,
    visited: FxHashSet<Term>,
}

/// The subterms whose outermost node is `wanted`, in order of first occurrence.
pub(super) fn subterms(terms: &Terms, term: Term, wanted: impl Fn(&Node) -> bool) -> Vec<Term> {
    let mut all = syntax::subterms(terms, [term]);
    all.retain(|&part| wanted(terms.node(part)));
    all
}

/// The term with `to` for each occurrence of `from`. Both are closed.
fn exchange(
    terms: &mut Terms,
    term: Term,
    from: Term,
    to: Term,
    done: &mut FxHashMap<Term, Term>,
) -> Result<Term> {
    if let Some(&result) = done.get(&term).or((term == from).then_some(&to)) {
        return Ok(result);
    }
    let Node { op, args } = terms.node(term).clone();
    let args = args.into_iter().map(|arg| exchange(terms, arg, from, to, done)).collect::<Result<_>>()?;
    let result = terms.add(op, args)?;
    done.insert(term, result);
    Ok(result)
}

impl Patterns {
    /// `written` are the formulas of the sketch, with `Param`s after the property's left open.
    pub fn new(terms: &mut Terms, problem: &Problem, written: &[Term]) -> Result<Patterns> {
        let first = problem.first();
        let (positions, visited) = Default::default();
        let mut patterns = Patterns { first, all: Vec::new(), named: Vec::new(), positions, visited };
        let basic = patterns.signature(terms)?;
        for Definition { params, body, .. } in &problem.view.definitions {
            if terms.sort(*body) == Sort::BOOL && terms.tense(*body) <= Tense::State {
                let sorts = sorts_of(params);
                let open = terms.params(first, &sorts)?;
                let Ok(formula) = terms.substitute(*body, &open) else { continue };
                patterns.named.push(Pattern { formula, sorts, cost: 2 });
                // A rigid definition with a quantifier tends to say "next to", and so to count elements.
                let quantifiers = subterms(terms, formula, |node| matches!(node.op, Op::Forall(_)));
                let is_adjacency = terms.tense(formula) == Tense::Rigid && !quantifiers.is_empty();
                patterns.add_open(terms, formula, if is_adjacency { 4 } else { 2 })?;
            }
        }
        let stated = [problem.eventually, problem.whenever].into_iter().chain(written.iter().copied());
        let fairness = problem.assumptions.iter().map(|assumption| assumption.met);
        for formula in stated.chain(problem.pending.iter().copied()).chain(fairness) {
            patterns.harvest(terms, formula)?;
        }
        for (step, sorts) in &problem.dynamics.steps {
            let args = terms.params(first, sorts)?;
            let step = terms.substitute(*step, &args)?;
            patterns.harvest(terms, step)?;
            let guard = guard(terms, step)?;
            patterns.add_open(terms, guard, 4)?;
            for kept in 0..=args.len() {
                let hidden: Vec<Term> =
                    (0..args.len()).filter(|&index| index != kept).map(|index| args[index]).collect();
                let enabled = terms.exists(&hidden, guard)?;
                patterns.add_open(terms, enabled, 5)?;
            }
        }
        for &invariant in &problem.invariants {
            patterns.harvest(terms, invariant)?;
        }
        patterns.project(terms, &basic)?;
        patterns.join(terms)?;
        Ok(patterns)
    }

    /// Adds the relations and equalities. Returns the simplest facts about the state.
    fn signature(&mut self, terms: &mut Terms) -> Result<Vec<Pattern>> {
        let mut basic = Vec::new();
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
            let args = terms.params(self.first, &decl.args)?;
            let value = terms.add(Op::Now(symbol), args.clone())?;
            let mut pattern = Pattern { formula: value, sorts: decl.args.clone(), cost: 2 };
            if decl.result == Sort::BOOL {
                self.named.push(pattern.clone());
                basic.push(pattern);
            } else if terms.values(decl.result).is_empty() {
                let result = terms.params(self.first + args.len(), &[decl.result])?[0];
                pattern.formula = terms.equal(value, result)?;
                pattern.sorts.push(decl.result);
                pattern.cost += u32::from(!decl.mutable);
                basic.push(pattern);
            } else {
                for index in 0..terms.values(decl.result).len() as u32 {
                    let result = terms.add(Op::Value(decl.result, index), Vec::new())?;
                    basic.push(Pattern { formula: terms.equal(value, result)?, ..pattern.clone() });
                }
            }
        }
        for sort in (1..terms.sorts().len() as u32).map(Sort) {
            let pair = terms.params(self.first, &[sort; 2])?;
            let equal = terms.equal(pair[0], pair[1])?;
            self.add(terms, equal, 2)?;
        }
        basic.iter().try_for_each(|pattern| self.add(terms, pattern.formula, pattern.cost))?;
        basic.extend(self.named.iter().cloned());
        basic.retain(|pattern| terms.tense(pattern.formula) == Tense::State);
        Ok(basic)
    }

    /// Adds a formula, whose `Param`s after the property's are renumbered as they occur.
    pub fn add(&mut self, terms: &mut Terms, formula: Term, cost: u32) -> Result<()> {
        let formula = if terms.node(formula).op == Op::Not { terms.node(formula).args[0] } else { formula };
        let open = subterms(
            terms,
            formula,
            |node| matches!(node.op, Op::Param(index, _) if index as usize >= self.first),
        );
        let sorts: Vec<Sort> = open.iter().map(|&variable| terms.sort(variable)).collect();
        if sorts.len() <= ARITY {
            let renumbered = terms.params(self.first, &sorts)?;
            let formula = terms.replace(formula, &open, &renumbered)?;
            let position = *self.positions.entry(formula).or_insert(self.all.len());
            match self.all.get_mut(position) {
                Some(known) => known.cost = known.cost.min(cost),
                None => self.all.push(Pattern { formula, sorts, cost }),
            }
        }
        Ok(())
    }

    /// Also adds the formula with each mutable constant, such as a scheduled process, left open.
    fn add_open(&mut self, terms: &mut Terms, formula: Term, cost: u32) -> Result<()> {
        self.add(terms, formula, cost)?;
        for constant in subterms(terms, formula, |node| matches!(node.op, Op::Now(_)) && node.args.is_empty())
        {
            let sort = terms.sort(constant);
            if terms.tense(constant) == Tense::State && sort != Sort::BOOL && terms.values(sort).is_empty() {
                let variable = terms.params(self.unused(terms, formula), &[sort])?[0];
                let opened = exchange(terms, formula, constant, variable, &mut FxHashMap::default())?;
                self.add(terms, opened, cost)?;
                // The formula as written should not come before its open form at the constant.
                if let Some(&position) = self.positions.get(&formula) {
                    self.all[position].cost = self.all[position].cost.max(cost + 1);
                }
            }
        }
        Ok(())
    }

    fn unused(&self, terms: &Terms, formula: Term) -> usize {
        self.first.max(terms.params_below(formula) as usize)
    }

    /// Adds each one-state subformula.
    fn harvest(&mut self, terms: &mut Terms, term: Term) -> Result<()> {
        if self.visited.len() >= 4 * HARVEST || self.all.len() >= HARVEST || !self.visited.insert(term) {
            return Ok(());
        }
        let Node { op, args } = terms.node(term).clone();
        if terms.sort(term) == Sort::BOOL && terms.tense(term) <= Tense::State && op != Op::Not {
            let cost = match op {
                Op::Now(_) | Op::Eq if args.iter().all(|&arg| terms.sort(arg) != Sort::BOOL) => 3,
                Op::Forall(_) => 4,
                _ => 5,
            };
            self.add_open(terms, term, cost)?;
        }
        if let Op::Forall(sorts) = op {
            let variables = terms.params(self.unused(terms, term), &sorts)?;
            let body = terms.instantiate(term, &variables)?;
            return self.harvest(terms, body);
        }
        args.into_iter().try_for_each(|arg| self.harvest(terms, arg))
    }

    /// Adds "for some value" and "for all values" of each variable, and of all at once.
    fn project(&mut self, terms: &mut Terms, basic: &[Pattern]) -> Result<()> {
        let defined = self.named.iter().filter(|pattern| terms.tense(pattern.formula) == Tense::State);
        for pattern in basic.iter().chain(defined).cloned().collect::<Vec<_>>() {
            let open = terms.params(self.first, &pattern.sorts)?;
            for hidden in open.chunks(1).chain([&open[..]]) {
                let (some, all) =
                    (terms.exists(hidden, pattern.formula)?, terms.forall(hidden, pattern.formula)?);
                self.add(terms, some, 4)?;
                self.add(terms, all, 5)?;
            }
        }
        Ok(())
    }

    /// Adds what can be said by following a binary relation to another fact.
    fn join(&mut self, terms: &mut Terms) -> Result<()> {
        let is_link = |pattern: &&Pattern| {
            pattern.sorts.len() == 2 && matches!(terms.node(pattern.formula).op, Op::Now(_))
        };
        let links: Vec<Pattern> = self.named.iter().filter(is_link).take(8).cloned().collect();
        let is_fact = |pattern: &&Pattern| pattern.cost == 2 && matches!(pattern.sorts.len(), 1 | 2);
        let facts: Vec<Pattern> = self.all.iter().filter(is_fact).take(32).cloned().collect();
        for (link, far) in links.iter().flat_map(|link| [(link, 0), (link, 1)]) {
            let ends = terms.params(self.first, &link.sorts)?;
            for fact in &facts {
                let mutable = [link, fact].map(|pattern| terms.tense(pattern.formula) == Tense::State);
                for shared in (0..fact.sorts.len()).filter(|&index| fact.sorts[index] == link.sorts[far]) {
                    let mut args = terms.params(self.first + 2, &fact.sorts)?;
                    args[shared] = ends[far];
                    let there = fact.at(terms, self.first, &args)?;
                    let cases = match (fact.sorts.len(), mutable) {
                        (1, [_, true]) => vec![there, terms.not(there)?],
                        (2, [true, _]) if terms.node(fact.formula).op != Op::Eq => vec![there],
                        _ => Vec::new(),
                    };
                    for case in cases {
                        let both = terms.and([link.formula, case])?;
                        let joined = terms.exists(&[ends[far]], both)?;
                        self.add(terms, joined, 6)?;
                    }
                }
            }
            // A relation that stands for a function: compare its values at two arguments.
            let compares =
                |other: &&Pattern| other.sorts == [link.sorts[far]; 2] && other.formula != link.formula;
            for other in links.iter().filter(compares).filter(|_| link.sorts[0] != link.sorts[1]) {
                let second = terms.params(self.first + 2, &link.sorts)?;
                let parts = [
                    link.formula,
                    link.at(terms, self.first, &second)?,
                    other.at(terms, self.first, &[ends[far], second[far]])?,
                ];
                let all = terms.and(parts)?;
                let compared = terms.exists(&[ends[far], second[far]], all)?;
                self.add(terms, compared, 4)?;
            }
        }
        Ok(())
    }
}
