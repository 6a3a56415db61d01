//! The instantiation loop: solve the ground clauses, find the instances and Skolem steps that the
//! assignment violates, add the cheapest, and solve again.

use std::rc::Rc;

use batsat::Lit;
use kernel::{Op, Sort, Term};
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::derivation::{ClauseId, Derivation, Result, Rule};
use super::equality::{FALSE, NodeId, TRUE};
use super::ground::{Ground, GroundAnswer, Variable, WORK_PER_INTEGER};
use super::integers::{Neighbours, Numbers, SumFacts, SumWork};
use super::matcher::Assignment;
use super::model::{ModelRequest, PartialState, read_model, read_partial_state};
use super::orders::{Extension, OrderAxiom, TotalOrder};
use super::pattern::Pattern;
use super::relevance::{Class, Relevance};
use super::scan::{MadeInstance, Scan, Universal};
use super::tactic::Tactic;
use super::tuples::Tuples;
use super::violation::Violation;
use crate::base::linear::Linear;
use crate::base::tuning;
use crate::instance::Structure;

/// What it takes to build a formula and its clauses.
const WORK_PER_FORMULA: u64 = 100;

pub enum LoopOutcome {
    /// The empty clause.
    Refuted(ClauseId),
    /// No instance is left to add, so there is very likely a model of about these sizes.
    Saturated(Vec<u32>),
    /// The same, with that model, which was asked for.
    Model(Box<Structure>),
    /// Only instances beyond the tactic's last generation are left. For each probe, whether the
    /// last assignment violates it.
    TooDeep(Vec<bool>),
    /// The same, with the beginning of a model, which was asked for.
    Partial(Box<PartialState>),
    OutOfTime,
}

pub struct Instantiator<'a> {
    ground: Ground<'a>,
    tactic: Tactic,
    budget: Rc<Budget>,
    clauses: Vec<Vec<Lit>>,
    /// Terms that are always relevant: the values of enums, and one element of each empty sort.
    constants: Vec<NodeId>,
    /// By positive literal.
    universals: FxHashMap<Lit, Universal>,
    order_axioms: Vec<OrderAxiom>,
    neighbours: Neighbours,
    sum_facts: SumFacts,
}

/// What arithmetic wants added to an assignment.
#[derive(Default)]
struct Additions {
    /// Each with its generation.
    terms: Vec<(Linear, u32)>,
    sums: Vec<SumWork>,
}

impl Additions {
    fn is_empty(&self) -> bool {
        self.terms.is_empty() && self.sums.is_empty()
    }
}

impl<'a> Instantiator<'a> {
    pub fn new(
        derivation: &'a mut Derivation,
        tactic: Tactic,
        budget: Rc<Budget>,
    ) -> Result<Instantiator<'a>> {
        let mut ground = Ground::new(derivation, tactic, budget.clone())?;
        let mut constants = Vec::new();
        for sort in 0..ground.derivation.terms.sorts().len() as u32 {
            for value in ground.values(Sort(sort))? {
                constants.push(ground.node(value)?);
            }
        }
        Ok(Instantiator {
            ground,
            tactic,
            budget,
            clauses: Vec::new(),
            constants,
            universals: FxHashMap::default(),
            order_axioms: Vec::new(),
            neighbours: Neighbours::default(),
            sum_facts: SumFacts::default(),
        })
    }

    /// Asserts a clause of one literal. The elements that it makes are `distance` generations later than usual.
    pub fn assert(&mut self, id: ClauseId, distance: u32) -> Result<()> {
        let derivation = &self.ground.derivation;
        let literal = derivation.clause(id)[0];
        let formula = derivation.atom(literal);
        let is_universal = literal.positive() && matches!(derivation.terms.node(formula).op, Op::Forall(_));
        self.ground.generation = if is_universal { 0 } else { distance };
        let clause = self.ground.add(id)?;
        if is_universal {
            self.register(clause[0]).distance = distance;
            if self.tactic.lazy_orders {
                self.order_axioms.extend(OrderAxiom::of(&self.ground.derivation.terms, formula, clause[0]));
            }
        }
        self.clauses.push(clause);
        Ok(())
    }

    /// Adds an instance or a Skolem step that someone else has found useful.
    pub fn suggest(&mut self, universal: Term, args: Option<&[Term]>) -> Result<()> {
        self.ground.generation = 0;
        let literal = self.ground.formula(universal)?;
        self.register(literal);
        let Some(args) = args else { return self.skolemize(literal) };
        let nodes = args.iter().map(|&arg| self.node(arg)).collect::<Result<Vec<_>>>()?;
        self.instantiate(literal, nodes)
    }

    fn node(&mut self, term: Term) -> Result<NodeId> {
        let terms = &self.ground.derivation.terms;
        match terms.node(term).op {
            Op::And => Ok(TRUE),
            _ if terms.sort(term) == Sort::BOOL => Ok(FALSE),
            _ => self.ground.node(term),
        }
    }

    /// `probes` are universal formulas in one variable.
    pub fn refute(&mut self, probes: &[Term], request: Option<ModelRequest>) -> Result<LoopOutcome> {
        self.ground.generation = 0;
        let total_orders = TotalOrder::all(&self.order_axioms);
        let mut formulas = 0;
        while !self.budget.is_exhausted() {
            let count = self.ground.variables.len() as u64;
            self.budget.spend(count + WORK_PER_FORMULA * (count - std::mem::replace(&mut formulas, count)));
            match self.ground.solve() {
                GroundAnswer::Unsatisfiable => return Ok(LoopOutcome::Refuted(self.ground.conclude()?)),
                GroundAnswer::OutOfTime => break,
                GroundAnswer::Satisfiable => {}
            }
            let relevance = self.relevance();
            let mut domains = relevance.domains(&self.ground);
            let numbers = self.ground.derivation.terms.int().map(|int| {
                let numbers = Numbers::of(&self.ground, &relevance);
                numbers.merge_equal(&self.ground, &mut domains[int.0 as usize]);
                numbers
            });
            let mut additions = Additions::default();
            let mut candidates = self.first_skolems(&relevance);
            let empty = if candidates.is_empty() { self.empty_sort(&relevance, &domains) } else { None };
            let mut orders: Vec<Extension> = Vec::new();
            for order in &total_orders {
                match order.extend(&self.ground.equality, &domains, self.tactic.batch, &self.budget) {
                    Ok(extension) => orders.push(extension),
                    Err(against_cycles) => candidates.extend(against_cycles),
                }
            }
            if candidates.is_empty() && empty.is_none() {
                let mut assignment = Assignment {
                    equality: &self.ground.equality,
                    relevance: &relevance,
                    domains: &domains,
                    tuples: Tuples::of(&self.ground.equality),
                    orders,
                    numbers: numbers.as_ref(),
                };
                candidates = Scan::cheapest(&assignment, &self.universals, self.tactic, &self.budget);
                if let Some(numbers) = &numbers {
                    let Assignment { tuples, orders, .. } = assignment;
                    additions = self.additions(&relevance, numbers, &domains, &candidates)?;
                    let (equality, numbers) = (&self.ground.equality, Some(numbers));
                    assignment = Assignment {
                        equality,
                        relevance: &relevance,
                        domains: &domains,
                        tuples,
                        orders,
                        numbers,
                    };
                }
                if additions.is_empty()
                    && let Some(outcome) = self.ending(&assignment, &candidates, probes, request)
                {
                    return Ok(outcome);
                }
            }
            self.ground.retract();
            if let Some(sort) = empty {
                self.ground.generation = 0;
                let element = self.ground.derivation.arbitrary(sort)?;
                self.constants.push(self.ground.node(element)?);
            } else if self.budget.is_exhausted() {
                break;
            } else if candidates.is_empty() && additions.is_empty() && !self.ground.complete()? {
                return Ok(LoopOutcome::Saturated(
                    domains.iter().map(|domain| domain.len().max(1) as u32).collect(),
                ));
            }
            // Cheaper instances will be needed again in each new case, and finding them a few at a time is slow.
            let highest = candidates.iter().map(|candidate| candidate.cost).min().unwrap_or(0);
            self.tactic.eager_cost = self.tactic.eager_cost.max(highest.saturating_sub(self.tactic.lag));
            for candidate in candidates {
                self.ground.generation = candidate.generation;
                match candidate.args {
                    Some(args) => self.instantiate(candidate.universal, args)?,
                    None => self.skolemize(candidate.universal)?,
                }
            }
            self.add(additions)?;
        }
        Ok(LoopOutcome::OutOfTime)
    }

    /// The model that was asked for, or that the loop has gone too deep.
    fn ending(
        &self,
        assignment: &Assignment,
        candidates: &[Violation],
        probes: &[Term],
        request: Option<ModelRequest>,
    ) -> Option<LoopOutcome> {
        let terms = &self.ground.derivation.terms;
        if candidates.is_empty() {
            let request = request.filter(|_| !self.budget.is_exhausted())?;
            return Some(LoopOutcome::Model(Box::new(read_model(assignment, terms, request)?)));
        }
        if !candidates
            .iter()
            .all(|candidate| candidate.cost > 0 && candidate.generation > self.tactic.generations)
        {
            return None;
        }
        let last = self.tactic.generations.saturating_sub(1);
        if let Some(state) = request.and_then(|request| read_partial_state(assignment, terms, request, last))
        {
            return Some(LoopOutcome::Partial(Box::new(state)));
        }
        let explored = self.tactic.generations.saturating_sub(2);
        Some(LoopOutcome::TooDeep(
            probes.iter().map(|&probe| assignment.violates(terms, probe, explored)).collect(),
        ))
    }

    /// Most wait for the cheap instances, which change the values that they would be chosen for.
    fn additions(
        &mut self,
        relevance: &Relevance,
        numbers: &Numbers,
        domains: &[Vec<Class>],
        candidates: &[Violation],
    ) -> Result<Additions> {
        let terms = &self.ground.derivation.terms;
        let mut additions = Additions::default();
        for &literal in relevance.universals.iter().filter(|literal| literal.sign()) {
            let Variable { formula, generation, .. } = *self.ground.variable(literal);
            additions
                .terms
                .extend(self.neighbours.read(terms, formula).into_iter().map(|term| (term, generation)));
        }
        self.budget.spend(WORK_PER_INTEGER * self.ground.integers.len() as u64);
        let is_early = candidates.iter().any(|candidate| candidate.cost <= tuning().sum_fact_cost);
        let Some(int) = terms.int().filter(|_| !is_early) else { return Ok(additions) };
        self.budget.spend(WORK_PER_FORMULA * self.ground.sums.len() as u64);
        let integers = &domains[int.0 as usize];
        additions.terms.extend(self.neighbours.wanted(&self.ground, relevance, numbers, integers));
        additions.sums = self.sum_facts.wanted(&mut self.ground, relevance, numbers, domains)?;
        Ok(additions)
    }

    fn add(&mut self, additions: Additions) -> Result<()> {
        for (linear, generation) in additions.terms {
            self.ground.generation = generation;
            let term = linear.term(&mut self.ground.derivation.terms)?;
            self.constants.push(self.ground.node(term)?);
        }
        for work in additions.sums {
            let has_universal = matches!(work, SumWork::Fact(Rule::Sums(..)));
            let Some(clause) = self.sum_facts.add(&mut self.ground, work)? else { continue };
            if has_universal {
                let universal = !clause[clause.len() - 2];
                let formula = self.register(universal).formula;
                self.skolemize(universal)?;
                let (_, example) = self.ground.derivation.skolemize(formula)?;
                let example = example.into_iter().map(|constant| self.ground.node(constant));
                self.sum_facts.add_example(example.collect::<Result<_>>()?);
            }
            self.clauses.push(clause);
        }
        Ok(())
    }

    fn register(&mut self, literal: Lit) -> &mut Universal {
        let ground = &self.ground;
        self.universals.entry(literal).or_insert_with(|| {
            let variable = ground.variable(literal);
            let sorts = match &ground.derivation.terms.node(variable.formula).op {
                Op::Forall(sorts) => sorts.clone(),
                _ => Vec::new(),
            };
            let formula = variable.formula;
            let generation = variable.generation;
            Universal {
                formula,
                sorts,
                generation,
                distance: 0,
                patterns: None,
                instances: Vec::new(),
                counterexample: None,
            }
        })
    }

    fn instantiate(&mut self, literal: Lit, args: Vec<NodeId>) -> Result<()> {
        let terms = args.iter().map(|&node| self.ground.equality.term(node)).collect();
        let clause = self.ground.apply(Rule::Instance(self.universals[&literal].formula, terms))?;
        self.register(literal).instances.push(MadeInstance { args, body: clause[1] });
        Ok(())
    }

    fn skolemize(&mut self, literal: Lit) -> Result<()> {
        let (id, _) = self.ground.derivation.skolemize(self.universals[&literal].formula)?;
        self.register(literal).counterexample = Some(self.ground.add(id)?[1]);
        Ok(())
    }

    /// Follows the asserted clauses, then the Skolem steps of relevant universals and their
    /// instances at relevant terms.
    fn relevance(&mut self) -> Relevance {
        let mut relevance = Relevance::new(&self.ground);
        self.constants.iter().for_each(|&node| relevance.term(&self.ground, node));
        self.clauses.iter().for_each(|clause| relevance.one_of(&self.ground, clause, true));
        let mut followed = 0;
        let mut waiting: Vec<(Lit, usize)> = Vec::new();
        loop {
            while let Some(&literal) = relevance.universals.get(followed) {
                followed += 1;
                let atom = Lit::new(literal.var(), true);
                self.register(atom);
                let Some(universal) = self.universals.get_mut(&atom) else { continue };
                let terms = &self.ground.derivation.terms;
                let patterns =
                    universal.patterns.get_or_insert_with(|| Pattern::of_conjuncts(terms, universal.formula));
                if !literal.sign() {
                    universal
                        .counterexample
                        .into_iter()
                        .for_each(|body| relevance.formula(&self.ground, body));
                } else if patterns.iter().any(|pattern| pattern.productive) {
                    waiting.extend((0..universal.instances.len()).map(|index| (atom, index)));
                }
            }
            let before = waiting.len();
            waiting.retain(|(atom, index)| {
                let MadeInstance { args, body } = &self.universals[atom].instances[*index];
                let relevant =
                    args.iter().all(|&arg| relevance.class(self.ground.equality.root(arg)).is_some());
                if relevant {
                    relevance.formula(&self.ground, *body);
                }
                !relevant
            });
            if waiting.len() == before && !self.sum_facts.mark(&self.ground, &mut relevance) {
                return relevance;
            }
        }
    }

    /// The Skolem steps of the asserted formulas themselves, which come before any instance.
    fn first_skolems(&self, relevance: &Relevance) -> Vec<Violation> {
        let failing = relevance.universals.iter().filter(|literal| !literal.sign()).map(|&literal| !literal);
        let open = failing.filter(|atom| {
            self.universals[atom].generation == 0 && self.universals[atom].counterexample.is_none()
        });
        open.map(|universal| Violation { universal, args: None, generation: 0, cost: 0 }).collect()
    }

    fn empty_sort(&self, relevance: &Relevance, domains: &[Vec<Class>]) -> Option<Sort> {
        let holding = relevance.universals.iter().filter(|literal| literal.sign());
        holding
            .flat_map(|atom| &self.universals[atom].sorts)
            .copied()
            .find(|sort| domains[sort.0 as usize].is_empty())
    }
}
