//! Goes through the small formulas over a scope's atoms, and keeps those that could rank the steps.

use std::hash::BuildHasher;
use std::rc::Rc;

use kernel::{Op, Result, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::control::Deadline;
use crate::base::options::schedules::Breadth;
use crate::base::tuning;
use crate::synthesis::samples::{SampledStep, Samples};
use crate::synthesis::vocabulary::{CHEAPEST, Row, Scope, ScopeAtom, ScopeLiteral};

/// Literals joined from left to right: each by "and" or, where its flag is set, by "or".
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Predicate(pub Vec<(bool, ScopeLiteral)>);

impl Predicate {
    pub fn mask(&self, row: &Row) -> u64 {
        self.0.iter().fold(
            row.all,
            |mask, &(or, literal)| if or { mask | row.mask(literal) } else { mask & row.mask(literal) },
        )
    }

    /// Finite sets that hold those of the `variables` that need one, wherever the trials have this true.
    pub fn confining(&self, scope: &Scope, variables: u32, trials: &[Trial]) -> Option<Vec<Term>> {
        let rows = trials.iter().flat_map(|trial| [&*trial.before, &*trial.after]);
        scope.confining(variables, rows.map(|row| (row, self.mask(row))))
    }

    fn negated(&self) -> Predicate {
        Predicate(
            self.0
                .iter()
                .enumerate()
                .map(|(index, &(or, literal))| (index > 0 && !or, literal.negated()))
                .collect(),
        )
    }

    pub fn formula(&self, terms: &mut Terms, scope: &Scope) -> Result<Term> {
        let mut parts = Vec::new();
        let mut op = Op::And;
        for &(or, literal) in &self.0 {
            let next = if or { Op::Or } else { Op::And };
            if next != op && parts.len() > 1 {
                parts = vec![terms.add(op, parts)?];
            }
            op = next;
            parts.push(scope.formula(terms, literal)?);
        }
        if let [only] = parts[..] { Ok(only) } else { terms.add(op, parts) }
    }
}

/// Tells what a step does to a predicate under each of up to 64 shapes of ranking.
pub trait Judge {
    /// Of the `shapes`, those that the step conserves; and whether it reduces them. The masks are
    /// the tuples at which the predicate holds.
    fn judge(&mut self, step: usize, before: u64, after: u64, shapes: u64) -> (u64, bool);
}

/// A step that a candidate must conserve. Reducing it is progress if it is `wanted`.
#[derive(Clone)]
pub struct Trial {
    pub step: SampledStep,
    pub wanted: bool,
    pub before: Rc<Row>,
    pub after: Rc<Row>,
}

#[derive(Clone, Debug)]
pub struct Promising {
    pub predicate: Predicate,
    pub shapes: u64,
    /// How many wanted steps it reduces.
    pub reduces: usize,
    pub cost: u32,
}

/// The steps that change some atom, in an order that lets few of them stand for all: each kind
/// of change comes up in turn, and of one kind, those that have refuted something come first.
pub fn trials(
    scope: &mut Scope,
    samples: &Samples,
    steps: &[(SampledStep, bool)],
    keep_idle: bool,
) -> Vec<Trial> {
    let mut sorted = steps.to_vec();
    sorted.reverse();
    sorted.sort_by_key(|(step, _)| !samples.has_refuted(*step));
    let mut trials = Vec::new();
    let mut turns = FxHashMap::default();
    for (step, wanted) in sorted {
        let before = scope.row(samples, step.before);
        let after = scope.row(samples, step.after);
        if keep_idle || before.masks != after.masks {
            let simplest = scope
                .atoms()
                .iter()
                .zip(before.masks.iter().zip(&after.masks))
                .filter(|(atom, _)| atom.cost == CHEAPEST);
            let kind: Vec<_> =
                simplest.map(|(_, (before, after))| (before & !after != 0, after & !before != 0)).collect();
            let turn: &mut usize = turns.entry((wanted, kind)).or_default();
            *turn += 1;
            trials.push((*turn, Trial { step, wanted, before, after }));
        }
    }
    trials.sort_by_key(|(turn, trial)| (*turn, !trial.wanted));
    trials.into_iter().map(|(_, trial)| trial).collect()
}

/// The shapes that all trials conserve, and how many wanted ones reduce them.
pub fn assess(
    judge: &mut impl Judge,
    trials: &[Trial],
    predicate: &Predicate,
    mut shapes: u64,
) -> (u64, usize) {
    let mut reduces = 0;
    for (index, trial) in trials.iter().enumerate() {
        let (kept, reduced) =
            judge.judge(index, predicate.mask(&trial.before), predicate.mask(&trial.after), shapes);
        shapes = kept;
        reduces += usize::from(reduced && trial.wanted);
        if shapes == 0 {
            return (0, 0);
        }
    }
    (shapes, reduces)
}

/// A formula, with its masks before and after each trial of the window.
struct Column {
    predicate: Predicate,
    masks: Vec<[u64; 2]>,
    changes: bool,
    variables: u32,
    cost: u32,
}

pub struct Enumeration<'a, J> {
    pub scope: &'a Scope,
    pub trials: &'a [Trial],
    pub judge: &'a mut J,
    pub shapes: u64,
    /// The variables that a formula must mention.
    pub variables: u32,
    pub breadth: &'a Breadth,
    pub deadline: &'a Deadline,
}

#[derive(Default)]
struct Shortlist {
    promising: Vec<Promising>,
    /// Hashes of what the promising formulas are on all trials.
    meanings: FxHashSet<u64>,
    tried: usize,
    limit: usize,
}

impl<J: Judge> Enumeration<'_, J> {
    /// The promising formulas, best first, and the number tried.
    pub fn run(mut self) -> (Vec<Promising>, usize) {
        let literals = self.literals();
        let mut shortlist = Shortlist::default();
        let windows = &tuning().trial_steps;
        for size in self.breadth.sizes.clone() {
            // The literals are evaluated on the first window only.
            let window = self.trials.iter().take(windows.at(size - 1).min(windows.at(0)));
            let masks = window.map(|trial| [trial.before.all; 2]).collect();
            let empty =
                Column { predicate: Predicate(Vec::new()), masks, changes: false, variables: 0, cost: 0 };
            shortlist.limit = shortlist.tried + self.breadth.tries;
            self.extend(&literals, 0, &empty, size, &mut shortlist);
        }
        shortlist.promising.sort_by_key(|promising| (std::cmp::Reverse(promising.reduces), promising.cost));
        shortlist.promising.truncate(tuning().promising_formulas);
        (shortlist.promising, shortlist.tried)
    }

    /// The literals that differ on the trials, cheapest first.
    fn literals(&self) -> Vec<Column> {
        let window = &self.trials[..self.trials.len().min(tuning().trial_steps.at(0))];
        let constant = |mask: fn(&Trial) -> u64| {
            FxBuildHasher.hash_one(window.iter().map(|trial| [mask(trial); 2]).collect::<Vec<_>>())
        };
        let mut meanings = FxHashSet::from_iter([constant(|_| 0), constant(|trial| trial.before.all)]);
        let dearest =
            self.breadth.costs.end().saturating_sub(CHEAPEST * (*self.breadth.sizes.start() as u32 - 1));
        let atoms = self
            .scope
            .atoms()
            .iter()
            .take_while(|atom| atom.cost <= dearest.min(self.breadth.dearest))
            .count();
        let column = |literal: ScopeLiteral| {
            let masks: Vec<_> =
                window.iter().map(|trial| [trial.before.mask(literal), trial.after.mask(literal)]).collect();
            let ScopeAtom { variables, cost, .. } = self.scope.atoms()[literal.atom];
            let changes = masks.iter().any(|[before, after]| before != after);
            let is_new = meanings.insert(FxBuildHasher.hash_one(&masks));
            is_new.then(|| Column {
                predicate: Predicate(vec![(false, literal)]),
                masks,
                changes,
                variables,
                cost,
            })
        };
        (0..atoms)
            .flat_map(|atom| [true, false].map(|positive| ScopeLiteral { atom, positive }))
            .filter_map(column)
            .collect()
    }

    /// Conjoins `more` literals, the first of them from `from` on. Disjunctions arise as negations.
    fn extend(
        &mut self,
        literals: &[Column],
        from: usize,
        prefix: &Column,
        more: usize,
        shortlist: &mut Shortlist,
    ) {
        let room = self.breadth.costs.end().saturating_sub(prefix.cost + CHEAPEST * (more as u32 - 1));
        let affordable = literals.partition_point(|literal| literal.cost <= room);
        if more == 1 {
            let too_cheap =
                literals.partition_point(|literal| prefix.cost + literal.cost < *self.breadth.costs.start());
            return self.finish(
                literals.get(from.max(too_cheap)..affordable).unwrap_or_default(),
                prefix,
                shortlist,
            );
        }
        for (index, literal) in literals[..affordable].iter().enumerate().skip(from) {
            if shortlist.tried >= shortlist.limit || self.deadline.passed() {
                return;
            }
            let masks: Vec<_> =
                prefix.masks.iter().zip(&literal.masks).map(|(p, l)| [p[0] & l[0], p[1] & l[1]]).collect();
            let is_first = prefix.predicate.0.is_empty();
            if masks == prefix.masks
                || (!is_first && literal.masks.starts_with(&masks))
                || masks.iter().all(|&masks| masks == [0; 2])
            {
                continue;
            }
            let mut longer = Column {
                predicate: Predicate([&prefix.predicate.0[..], &literal.predicate.0].concat()),
                masks,
                changes: prefix.changes || literal.changes,
                variables: prefix.variables | literal.variables,
                cost: prefix.cost + literal.cost,
            };
            self.extend(literals, index + 1, &longer, more - 1, shortlist);
            if !is_first {
                longer.predicate = longer.predicate.negated();
                for (masks, trial) in longer.masks.iter_mut().zip(self.trials) {
                    *masks = masks.map(|mask| mask ^ trial.before.all);
                }
                self.extend(literals, 0, &longer, more - 1, shortlist);
            }
        }
    }

    fn finish(&mut self, literals: &[Column], prefix: &Column, shortlist: &mut Shortlist) {
        let polarities = if prefix.predicate.0.is_empty() { &[false][..] } else { &[false, true] };
        for literal in literals.iter().filter(|literal| prefix.changes || literal.changes) {
            if (prefix.variables | literal.variables) & self.variables != self.variables {
                continue;
            }
            for &negate in polarities {
                shortlist.tried += 1;
                let mut shapes = self.shapes;
                let mut progress = false;
                for (index, ((p, l), trial)) in
                    prefix.masks.iter().zip(&literal.masks).zip(self.trials).enumerate()
                {
                    let flip = if negate { trial.before.all } else { 0 };
                    let (kept, reduced) =
                        self.judge.judge(index, (p[0] & l[0]) ^ flip, (p[1] & l[1]) ^ flip, shapes);
                    (shapes, progress) = (kept, progress || (reduced && trial.wanted));
                    if shapes == 0 {
                        break;
                    }
                }
                if shapes != 0 && progress {
                    let predicate = Predicate([&prefix.predicate.0[..], &literal.predicate.0].concat());
                    let predicate = if negate { predicate.negated() } else { predicate };
                    self.keep(
                        Promising { predicate, shapes, reduces: 0, cost: prefix.cost + literal.cost },
                        shortlist,
                    );
                }
            }
        }
    }

    fn keep(&mut self, candidate: Promising, shortlist: &mut Shortlist) {
        // A single literal may be an equation, and so stand for a position.
        let predicate = &candidate.predicate;
        if predicate.0.len() > 1 && predicate.confining(self.scope, self.variables, self.trials).is_none() {
            return;
        }
        let (shapes, reduces) = assess(self.judge, self.trials, &candidate.predicate, candidate.shapes);
        let masks = self
            .trials
            .iter()
            .map(|trial| [&trial.before, &trial.after].map(|row| candidate.predicate.mask(row)));
        if reduces > 0 && shortlist.meanings.insert(FxBuildHasher.hash_one(masks.collect::<Vec<_>>())) {
            shortlist.promising.push(Promising { shapes, reduces, ..candidate });
        }
    }
}
