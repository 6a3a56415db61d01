//! The instantiation loop: solve the ground clauses, find the instances and Skolem steps that the
//! assignment violates, add the cheapest, and solve again.
//!
//! The cost of an instance is 0 if the assignment contradicts it. Otherwise it grows with the
//! generation of its arguments, and by one more if it would make a new element.

use batsat::Lit;
use kernel::{Op, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::derivation::{ClauseId, Derivation, Literal, Result, Rule};
use super::equality::{FALSE, NodeId, Signature, TRUE};
use super::ground::{Answer, Ground};
use super::pattern::{Assignment, Evaluator, Pattern, Truth};
use super::relevance::{Class, Relevance};
use crate::control::Deadline;

#[derive(Clone, Copy, Debug)]
pub struct Tactic {
    pub seed: u64,
    /// Instances up to this cost are added even when there are cheaper ones.
    pub eager_cost: u32,
    /// The most instances of one conjunct in one round.
    pub batch: usize,
}

impl Tactic {
    /// The tactics of a portfolio, best first.
    pub fn numbered(number: u32, seed: u64) -> Tactic {
        let env = |name: &str, default: u64| std::env::var(name).map_or(default, |v| v.parse().unwrap());
        let (eager_cost, batch) =
            [(env("RC_EAGER", 1) as u32, env("RC_BATCH", 30) as usize), (2, 100), (0, 10)]
                [number as usize % 3];
        Tactic { seed: seed.wrapping_mul(1009).wrapping_add(u64::from(number)), eager_cost, batch }
    }
}

pub enum Outcome {
    /// A clause of negated assumptions.
    Refuted(ClauseId),
    /// No instance is left to add, so there is very likely a model of about these sizes.
    Saturated(Vec<u32>),
    OutOfTime,
}

struct Instance {
    args: Vec<NodeId>,
    body: Lit,
}

struct Universal {
    formula: Term,
    sorts: Vec<Sort>,
    generation: u32,
    /// Compiled when first needed.
    patterns: Option<Vec<Pattern>>,
    instances: Vec<Instance>,
    /// The negated body at the Skolem constants.
    counterexample: Option<Lit>,
}

struct Candidate {
    universal: Lit,
    /// `None` for a Skolem step.
    args: Option<Vec<NodeId>>,
    generation: u32,
    cost: u32,
}

pub struct Instantiator<'a> {
    pub ground: Ground<'a>,
    tactic: Tactic,
    deadline: Deadline,
    clauses: Vec<Vec<Lit>>,
    /// Terms that are always relevant: the values of enums, and one element of each empty sort.
    constants: Vec<NodeId>,
    /// By positive literal.
    universals: FxHashMap<Lit, Universal>,
    pub rounds: u64,
}

impl<'a> Instantiator<'a> {
    pub fn new(
        derivation: &'a mut Derivation,
        tactic: Tactic,
        deadline: &Deadline,
    ) -> Result<Instantiator<'a>> {
        let mut ground = Ground::new(derivation, tactic.seed, deadline)?;
        let mut constants = Vec::new();
        for sort in 0..ground.derivation.terms.sorts().len() as u32 {
            for value in ground.values(Sort(sort))? {
                constants.push(ground.node(value)?);
            }
        }
        let (deadline, universals) = (deadline.clone(), FxHashMap::default());
        Ok(Instantiator { ground, tactic, deadline, clauses: Vec::new(), constants, universals, rounds: 0 })
    }

    pub fn assert(&mut self, id: ClauseId) -> Result<()> {
        self.ground.generation = 0;
        let clause = self.ground.add(id)?;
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

    pub fn refute(&mut self, assumptions: &[Literal]) -> Result<Outcome> {
        self.ground.generation = 0;
        let assumptions =
            assumptions.iter().map(|&literal| self.ground.import(literal)).collect::<Result<Vec<_>>>()?;
        while !self.deadline.passed() {
            self.rounds += 1;
            match self.ground.solve(&assumptions) {
                Answer::Unsatisfiable => return Ok(Outcome::Refuted(self.ground.conclude()?)),
                Answer::OutOfTime => break,
                Answer::Satisfiable => {}
            }
            let relevance = self.relevance(&assumptions);
            let domains = relevance.domains(&self.ground);
            let mut candidates = self.first_skolems(&relevance);
            let empty = self.empty_sort(&relevance, &domains).filter(|_| candidates.is_empty());
            if candidates.is_empty() && empty.is_none() {
                candidates = self.candidates(&relevance, &domains);
            }
            self.ground.retract();
            if let Some(sort) = empty {
                self.ground.generation = 0;
                let element = self.ground.derivation.arbitrary(sort)?;
                self.constants.push(self.ground.node(element)?);
            } else if candidates.is_empty() && !self.deadline.passed() {
                return Ok(Outcome::Saturated(
                    domains.iter().map(|domain| domain.len().max(1) as u32).collect(),
                ));
            }
            if std::env::var_os("RC_ROUNDS").is_some() {
                eprintln!(
                    "round {} dom {:?} vars {} conflicts {} active {} cands {} costs {:?}",
                    self.rounds,
                    domains.iter().map(Vec::len).collect::<Vec<_>>(),
                    self.ground.variables.len(),
                    self.ground.conflicts(),
                    relevance.universals.len(),
                    candidates.len(),
                    candidates.iter().map(|c| c.cost).collect::<std::collections::BTreeSet<_>>()
                );
            }
            for candidate in candidates {
                self.ground.generation = candidate.generation;
                match candidate.args {
                    Some(args) => self.instantiate(candidate.universal, args)?,
                    None => self.skolemize(candidate.universal)?,
                }
            }
        }
        Ok(Outcome::OutOfTime)
    }

    fn register(&mut self, literal: Lit) -> &mut Universal {
        let ground = &self.ground;
        self.universals.entry(literal).or_insert_with(|| {
            let variable = ground.variable(literal);
            let sorts = match &ground.derivation.terms.node(variable.formula).op {
                Op::Forall(sorts) => sorts.clone(),
                _ => Vec::new(),
            };
            let (formula, generation) = (variable.formula, variable.generation);
            Universal {
                formula,
                sorts,
                generation,
                patterns: None,
                instances: Vec::new(),
                counterexample: None,
            }
        })
    }

    fn instantiate(&mut self, literal: Lit, args: Vec<NodeId>) -> Result<()> {
        let terms = args.iter().map(|&node| self.ground.equality.term(node)).collect();
        let clause = self.ground.apply(Rule::Instance(self.universals[&literal].formula, terms))?;
        self.register(literal).instances.push(Instance { args, body: clause[1] });
        Ok(())
    }

    fn skolemize(&mut self, literal: Lit) -> Result<()> {
        let (id, _) = self.ground.derivation.skolemize(self.universals[&literal].formula)?;
        self.register(literal).counterexample = Some(self.ground.add(id)?[1]);
        Ok(())
    }

    /// Follows the asserted clauses, then the Skolem steps of relevant universals and their
    /// instances at relevant terms.
    fn relevance(&mut self, assumptions: &[Lit]) -> Relevance {
        let mut relevance = Relevance::new(&self.ground);
        self.constants.iter().for_each(|&node| relevance.term(&self.ground, node));
        assumptions.iter().for_each(|&literal| relevance.formula(&self.ground, literal));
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
                let Instance { args, body } = &self.universals[atom].instances[*index];
                let relevant =
                    args.iter().all(|&arg| relevance.class(self.ground.equality.root(arg)).is_some());
                if relevant {
                    relevance.formula(&self.ground, *body);
                }
                !relevant
            });
            if waiting.len() == before {
                return relevance;
            }
        }
    }

    /// The Skolem steps of the asserted formulas themselves, which come before any instance.
    fn first_skolems(&self, relevance: &Relevance) -> Vec<Candidate> {
        let failing = relevance.universals.iter().filter(|literal| !literal.sign()).map(|&literal| !literal);
        let open = failing.filter(|atom| {
            self.universals[atom].generation == 0 && self.universals[atom].counterexample.is_none()
        });
        open.map(|universal| Candidate { universal, args: None, generation: 0, cost: 0 }).collect()
    }

    fn empty_sort(&self, relevance: &Relevance, domains: &[Vec<Class>]) -> Option<Sort> {
        let holding = relevance.universals.iter().filter(|literal| literal.sign());
        holding
            .flat_map(|atom| &self.universals[atom].sorts)
            .copied()
            .find(|sort| domains[sort.0 as usize].is_empty())
    }

    fn candidates(&self, relevance: &Relevance, domains: &[Vec<Class>]) -> Vec<Candidate> {
        let assignment = Assignment { equality: &self.ground.equality, relevance, domains };
        let mut scan = Scan {
            assignment: &assignment,
            tactic: self.tactic,
            deadline: &self.deadline,
            found: Vec::new(),
            affordable: u32::MAX,
            made: FxHashSet::default(),
            room: 0,
        };
        for &literal in &relevance.universals {
            let atom = Lit::new(literal.var(), true);
            let universal = &self.universals[&atom];
            if literal.sign() {
                scan.instances(atom, universal);
            } else if universal.counterexample.is_none() {
                let generation = universal.generation;
                scan.offer(Candidate { universal: atom, args: None, generation, cost: 2 * generation });
            }
        }
        let affordable = scan.affordable;
        scan.found.retain(|candidate| candidate.cost <= affordable);
        scan.found
    }
}

/// One round's search for candidates.
struct Scan<'a> {
    assignment: &'a Assignment<'a>,
    tactic: Tactic,
    deadline: &'a Deadline,
    found: Vec<Candidate>,
    /// Candidates that cost more are of no interest.
    affordable: u32,
    /// The classes of the arguments of the present universal's instances.
    made: FxHashSet<Signature>,
    /// How many more instances of the present conjunct may be taken at the affordable cost.
    room: usize,
}

impl Scan<'_> {
    fn offer(&mut self, candidate: Candidate) {
        self.affordable = self.affordable.min(candidate.cost.max(self.tactic.eager_cost));
        self.found.push(candidate);
    }

    fn key(&self, args: &[NodeId]) -> Signature {
        args.iter().fold(Signature::of(&Op::And), |key, &arg| key.with(self.assignment.equality.root(arg)))
    }

    fn instances(&mut self, atom: Lit, universal: &Universal) {
        self.made = universal.instances.iter().map(|instance| self.key(&instance.args)).collect();
        let first = |sort: &Sort| self.assignment.domains[sort.0 as usize][0].member;
        let mut args: Vec<NodeId> = universal.sorts.iter().map(first).collect();
        for pattern in universal.patterns.iter().flatten() {
            self.room = self.tactic.batch;
            let mut search = Search {
                atom,
                pattern,
                evaluator: Evaluator::new(pattern, self.assignment),
                args: &mut args,
            };
            self.extend(&mut search, 0, universal.generation.saturating_sub(1));
        }
    }

    /// Tries all values for the slots from `slot` on. Returns whether to go on.
    fn extend(&mut self, search: &mut Search, slot: usize, generation: u32) -> bool {
        let Some(&(position, sort)) = search.pattern.variables.get(slot) else {
            return self.consider(search, generation);
        };
        let only_conflicts = 1 + 2 * generation > self.affordable;
        if search.evaluator.body_reaches(slot, if only_conflicts { 1 } else { Truth::SATISFIED }) {
            return true;
        }
        if search.evaluator.clock > 10_000
            && slot + 2 <= search.pattern.variables.len()
            && self.deadline.passed()
        {
            return false;
        }
        self.assignment.domains[sort.0 as usize].iter().all(|class| {
            search.evaluator.assign(slot, class.root);
            search.args[position] = class.member;
            self.extend(search, slot + 1, generation.max(class.generation))
        })
    }

    fn consider(&mut self, search: &mut Search, generation: u32) -> bool {
        let truth = search.evaluator.body();
        let cost = match truth.degree() {
            0 => 0,
            Truth::SATISFIED.. => return true,
            _ => 1 + 2 * generation + u32::from(truth.needs_new_element()),
        };
        if cost.max(self.tactic.eager_cost) < self.affordable {
            self.room = self.tactic.batch;
        }
        if cost <= self.affordable && self.room > 0 && self.made.insert(self.key(search.args)) {
            self.room -= 1;
            self.offer(Candidate {
                universal: search.atom,
                args: Some(search.args.to_vec()),
                generation: generation + 1,
                cost,
            });
        }
        self.room > 0 || self.affordable > self.tactic.eager_cost
    }
}

struct Search<'a> {
    atom: Lit,
    pattern: &'a Pattern,
    evaluator: Evaluator<'a>,
    args: &'a mut [NodeId],
}
