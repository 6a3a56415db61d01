//! One round's search for the cheapest instances and Skolem steps that an assignment violates.

use batsat::Lit;
use kernel::{Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::budget::Budget;
use super::equality::{NodeId, Signature};
use super::matcher::{Assignment, Matcher};
use super::pattern::Pattern;
use super::relevance::Class;
use super::tactic::Tactic;
use super::truth::Truth;
use super::violation::Violation;
use crate::base::tuning;

pub struct MadeInstance {
    pub args: Vec<NodeId>,
    pub body: Lit,
}

pub struct Universal {
    pub formula: Term,
    pub sorts: Vec<Sort>,
    pub generation: u32,
    /// The further generations of the elements that its instances make.
    pub distance: u32,
    /// Compiled when first needed.
    pub patterns: Option<Vec<Pattern>>,
    pub instances: Vec<MadeInstance>,
    /// The negated body at the Skolem constants.
    pub counterexample: Option<Lit>,
}

pub struct Scan<'a> {
    assignment: &'a Assignment<'a>,
    tactic: Tactic,
    budget: &'a Budget,
    fingerprints: &'a Fingerprints,
    found: Vec<Violation>,
    /// Candidates that cost more are of no interest.
    affordable: u32,
    /// The classes of the arguments of the present universal's instances.
    made: FxHashSet<Signature>,
    /// How many more instances of the present conjunct may be taken at the affordable cost.
    room: usize,
}

/// Tell whether the part of the assignment that a pattern reads has changed. From one round to the
/// next, most parts have not.
struct Fingerprints {
    symbols: FxHashMap<Signature, u64>,
    domains: Vec<u64>,
}

impl Fingerprints {
    fn of(assignment: &Assignment) -> Fingerprints {
        let hash = |domain: &Vec<Class>| {
            let start = Signature(assignment.numbers.map_or(0, |numbers| numbers.fingerprint));
            domain.iter().fold(start, |hash, class| hash.with(class.root).with(class.generation)).0
        };
        Fingerprints {
            symbols: assignment.equality.fingerprints(),
            domains: assignment.domains.iter().map(hash).collect(),
        }
    }

    fn read_by(&self, pattern: &Pattern) -> u64 {
        let symbols = pattern.heads.iter().filter_map(|head| self.symbols.get(head));
        symbols
            .chain(pattern.sorts.iter().map(|sort| &self.domains[sort.0 as usize]))
            .fold(1, |sum, part| sum.wrapping_add(*part))
    }
}

/// The search through one conjunct of one universal.
struct ConjunctScan<'a> {
    atom: Lit,
    instances: &'a [MadeInstance],
    distance: u32,
    pattern: &'a Pattern,
    matcher: Matcher<'a>,
    args: &'a mut [NodeId],
}

impl Scan<'_> {
    /// Raises the cost limit step by step, since a low one prunes most tuples.
    pub fn cheapest(
        assignment: &Assignment,
        universals: &FxHashMap<Lit, Universal>,
        tactic: Tactic,
        budget: &Budget,
    ) -> Vec<Violation> {
        let oldest = assignment.domains.iter().flatten().map(|class| class.generation).max();
        let limits = (tactic.eager_cost.max(2)..tactic.cost(oldest.unwrap_or(0), true, false))
            .step_by(2)
            .chain([u32::MAX]);
        let fingerprints = &Fingerprints::of(assignment);
        let mut scans = limits.map(|affordable| {
            let scan = Scan {
                assignment,
                tactic,
                budget,
                fingerprints,
                found: Vec::new(),
                affordable,
                made: FxHashSet::default(),
                room: 0,
            };
            scan.run(universals)
        });
        scans.find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn run(mut self, universals: &FxHashMap<Lit, Universal>) -> Vec<Violation> {
        for &literal in &self.assignment.relevance.universals {
            let atom = Lit::new(literal.var(), true);
            let universal = &universals[&atom];
            if self.assignment.orders.iter().any(|order| order.axioms.contains(&literal)) {
                continue;
            }
            if literal.sign() {
                self.instances(atom, universal);
            } else if universal.counterexample.is_none() {
                let generation = universal.generation;
                let cost = self.tactic.cost(generation.saturating_sub(1), true, true);
                self.offer(Violation { universal: atom, args: None, generation, cost });
            }
        }
        self.found.retain(|candidate| candidate.cost <= self.affordable);
        self.found
    }

    fn offer(&mut self, candidate: Violation) {
        self.affordable = self.affordable.min(candidate.cost.max(self.tactic.eager_cost));
        self.found.push(candidate);
    }

    fn key(&self, args: &[NodeId]) -> Signature {
        self.assignment.equality.signature(Signature(0), args)
    }

    fn instances(&mut self, atom: Lit, universal: &Universal) {
        self.made.clear();
        let first = |sort: &Sort| self.assignment.domains[sort.0 as usize][0].member;
        let mut args: Vec<NodeId> = universal.sorts.iter().map(first).collect();
        for pattern in universal.patterns.iter().flatten() {
            let fingerprint = self.fingerprints.read_by(pattern);
            let (last, up_to) = pattern.satisfied.get();
            if fingerprint == last && self.affordable <= up_to {
                continue;
            }
            let found = self.found.len();
            self.room = self.tactic.batch;
            let matcher = Matcher::new(pattern, self.assignment);
            let mut search = ConjunctScan {
                atom,
                instances: &universal.instances,
                distance: universal.distance,
                pattern,
                matcher,
                args: &mut args,
            };
            self.extend(&mut search, 0, universal.generation.saturating_sub(1));
            self.budget.spend(search.matcher.work + 4);
            if self.found.len() == found {
                pattern.satisfied.set((fingerprint, self.affordable));
            }
        }
    }

    /// Tries all values for the slots from `slot` on. Returns whether to go on.
    fn extend(&mut self, search: &mut ConjunctScan, slot: usize, generation: u32) -> bool {
        let Some(&(position, sort)) = search.pattern.variables.get(slot) else {
            return self.consider(search, generation);
        };
        let only_conflicts = self.tactic.least_cost(generation) > self.affordable;
        if search.matcher.body_reaches(slot, if only_conflicts { 1 } else { Truth::SATISFIED }) {
            return true;
        }
        self.budget.spend(std::mem::take(&mut search.matcher.work));
        !self.budget.is_exhausted()
            && self.assignment.domains[sort.0 as usize].iter().all(|class| {
                search.matcher.assign(slot, class.root);
                search.args[position] = class.member;
                self.extend(search, slot + 1, generation.max(class.generation))
            })
    }

    /// A surcharge on new elements that would multiply. One for every pair of quorums, say, soon
    /// outnumbers all other elements. So each argument pays for its generation, and a universal
    /// pays for the instances that it has.
    fn crowding(&self, search: &ConjunctScan, generation: u32) -> u32 {
        let Assignment { equality, relevance, .. } = self.assignment;
        let classes = search
            .pattern
            .variables
            .iter()
            .filter_map(|&(at, _)| relevance.class(equality.root(search.args[at])));
        let generations: u32 = classes.map(|class| class.generation).sum();
        generations.saturating_sub(generation)
            + (1 + search.instances.len() / tuning().free_instances).ilog2()
    }

    fn consider(&mut self, search: &mut ConjunctScan, generation: u32) -> bool {
        let only_conflicts = self.tactic.least_cost(generation) > self.affordable;
        if search
            .matcher
            .body_reaches(search.pattern.variables.len(), if only_conflicts { 1 } else { Truth::SATISFIED })
        {
            return true;
        }
        let truth = search.matcher.body();
        let distance = if truth.needs_new_element() { search.distance } else { 0 };
        let cost = match truth.degree() {
            0 => 0,
            _ if self.tactic.untriggered > 0 && search.matcher.is_idle_update() => return true,
            _ => {
                let crowding = if truth.needs_new_element() { self.crowding(search, generation) } else { 0 };
                crowding
                    + self.tactic.cost(
                        generation + distance,
                        truth.needs_new_element(),
                        search.matcher.is_triggered(),
                    )
            }
        };
        if cost.max(self.tactic.eager_cost) < self.affordable {
            self.room = self.tactic.batch;
        }
        if cost <= self.affordable && self.made.is_empty() {
            self.made = search.instances.iter().map(|instance| self.key(&instance.args)).collect();
        }
        if cost <= self.affordable && self.room > 0 && self.made.insert(self.key(search.args)) {
            self.room -= 1;
            let args = Some(search.args.to_vec());
            self.offer(Violation {
                universal: search.atom,
                args,
                generation: generation + distance + 1,
                cost,
            });
        }
        self.room > 0 || self.affordable > self.tactic.eager_cost
    }
}
