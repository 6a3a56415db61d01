//! Goes through the small formulas over a scope's atoms, and keeps those that could rank the steps.

use std::rc::Rc;

use kernel::{Op, Result, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::samples::{Samples, Step};
use super::scope::{Literal, Row, Scope};
use crate::control::Deadline;

/// Promising formulas kept from one scan.
pub(super) const KEPT: usize = 300;

/// Literals joined from left to right: each by "and" or, where its flag is set, by "or".
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Predicate(pub Vec<(bool, Literal)>);

impl Predicate {
    pub fn mask(&self, row: &Row) -> u64 {
        self.0.iter().fold(
            row.all,
            |mask, &(or, literal)| if or { mask | row.mask(literal) } else { mask & row.mask(literal) },
        )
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
        let (mut parts, mut op) = (Vec::new(), Op::And);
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
pub(super) trait Judge {
    /// Of the `shapes`, those that the step conserves; and whether it reduces them. The masks are
    /// the tuples at which the predicate holds.
    fn judge(&mut self, step: usize, before: u64, after: u64, shapes: u64) -> (u64, bool);
}

/// A step that a candidate must conserve. Reducing it is progress if it is `wanted`.
#[derive(Clone)]
pub(super) struct Trial {
    pub step: Step,
    pub wanted: bool,
    pub before: Rc<Row>,
    pub after: Rc<Row>,
}

#[derive(Clone, Debug)]
pub(super) struct Promising {
    pub predicate: Predicate,
    pub shapes: u64,
    /// How many wanted steps it reduces.
    pub reduces: usize,
    pub cost: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Breadth {
    /// Literals in a formula, and how many of the cheapest to draw them from.
    pub size: usize,
    pub literals: usize,
    /// A formula is dropped unless it makes progress within this many trials.
    pub window: usize,
}

/// The steps that change some atom, in an order that lets few of them stand for all: each kind
/// of change comes up in turn, and of one kind, those that have refuted something come first.
pub(super) fn trials(
    scope: &mut Scope,
    samples: &Samples,
    steps: &[(Step, bool)],
    keep_idle: bool,
) -> Vec<Trial> {
    let mut sorted = steps.to_vec();
    sorted.reverse();
    sorted.sort_by_key(|(step, _)| !samples.refuting.contains(step));
    let (mut trials, mut turns) = (Vec::new(), FxHashMap::default());
    for (step, wanted) in sorted {
        let (before, after) = (scope.row(samples, step.before), scope.row(samples, step.after));
        if keep_idle || before.masks != after.masks {
            let simplest = scope
                .atoms
                .iter()
                .zip(before.masks.iter().zip(&after.masks))
                .filter(|(atom, _)| atom.cost == 2);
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
pub(super) fn assess(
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

/// A literal's masks before and after each trial of the window.
struct Column {
    literal: Literal,
    masks: Vec<[u64; 2]>,
    changes: bool,
    variables: u32,
}

pub(super) struct Scan<'a, J> {
    pub scope: &'a Scope,
    pub trials: &'a [Trial],
    pub judge: &'a mut J,
    pub shapes: u64,
    /// The variables that a formula must mention.
    pub variables: u32,
    pub breadth: Breadth,
    pub deadline: &'a Deadline,
}

/// A formula that is being extended.
struct Prefix {
    predicate: Predicate,
    masks: Vec<[u64; 2]>,
    changes: bool,
    variables: u32,
}

#[derive(Default)]
struct Found {
    promising: Vec<Promising>,
    /// The formulas that passed the window, by what they are on all trials.
    meanings: FxHashSet<u64>,
    tried: usize,
}

impl<J: Judge> Scan<'_, J> {
    /// The promising formulas, best first, and the number tried.
    pub fn run(mut self) -> (Vec<Promising>, usize) {
        let columns = self.columns();
        let window = &self.trials[..self.trials.len().min(self.breadth.window)];
        let masks = window.iter().map(|trial| [trial.before.all; 2]).collect();
        let mut found = Found::default();
        self.extend(
            &columns,
            0,
            &Prefix { predicate: Predicate(Vec::new()), masks, changes: false, variables: 0 },
            &mut found,
        );
        found.promising.sort_by_key(|promising| (std::cmp::Reverse(promising.reduces), promising.cost));
        found.promising.truncate(KEPT);
        (found.promising, found.tried)
    }

    /// The cheapest literals that differ on the trials.
    fn columns(&self) -> Vec<Column> {
        let constant =
            |mask: fn(&Trial) -> u64| self.trials.iter().map(|trial| [mask(trial); 2]).collect::<Vec<_>>();
        let mut meanings = FxHashSet::from_iter([constant(|_| 0), constant(|trial| trial.before.all)]);
        let literals = (0..self.scope.atoms.len())
            .flat_map(|atom| [true, false].map(|positive| Literal { atom, positive }));
        let column = |literal: Literal| {
            let mut masks: Vec<_> = self
                .trials
                .iter()
                .map(|trial| [trial.before.mask(literal), trial.after.mask(literal)])
                .collect();
            let changes = masks.iter().any(|[before, after]| before != after);
            meanings.insert(masks.clone()).then(|| {
                masks.truncate(self.breadth.window);
                Column { literal, masks, changes, variables: self.scope.atoms[literal.atom].variables }
            })
        };
        literals.filter_map(column).take(self.breadth.literals).collect()
    }

    /// Conjoins each literal from `from` on. Disjunctions arise as negations.
    fn extend(&mut self, columns: &[Column], from: usize, prefix: &Prefix, found: &mut Found) {
        if prefix.predicate.0.len() + 1 == self.breadth.size {
            return self.finish(&columns[from..], prefix, found);
        }
        for (index, column) in columns.iter().enumerate().skip(from) {
            let masks: Vec<_> =
                prefix.masks.iter().zip(&column.masks).map(|(p, c)| [p[0] & c[0], p[1] & c[1]]).collect();
            let is_first = prefix.predicate.0.is_empty();
            if masks == prefix.masks
                || (!is_first && masks == column.masks)
                || masks.iter().all(|&masks| masks == [0; 2])
            {
                continue;
            }
            if self.deadline.passed() {
                return;
            }
            let mut longer = Prefix {
                predicate: Predicate([&prefix.predicate.0[..], &[(false, column.literal)]].concat()),
                masks,
                changes: prefix.changes || column.changes,
                variables: prefix.variables | column.variables,
            };
            self.extend(columns, index + 1, &longer, found);
            if !is_first {
                longer.predicate = longer.predicate.negated();
                for (masks, trial) in longer.masks.iter_mut().zip(self.trials) {
                    *masks = masks.map(|mask| mask ^ trial.before.all);
                }
                self.extend(columns, 0, &longer, found);
            }
        }
    }

    fn finish(&mut self, columns: &[Column], prefix: &Prefix, found: &mut Found) {
        let polarities = if prefix.predicate.0.is_empty() { &[false][..] } else { &[false, true] };
        for column in columns.iter().filter(|column| prefix.changes || column.changes) {
            if (prefix.variables | column.variables) & self.variables != self.variables {
                continue;
            }
            for &negate in polarities {
                found.tried += 1;
                let (mut shapes, mut progress) = (self.shapes, false);
                for (index, ((p, c), trial)) in
                    prefix.masks.iter().zip(&column.masks).zip(self.trials).enumerate()
                {
                    let flip = if negate { trial.before.all } else { 0 };
                    let (kept, reduced) =
                        self.judge.judge(index, p[0] & c[0] ^ flip, p[1] & c[1] ^ flip, shapes);
                    (shapes, progress) = (kept, progress || (reduced && trial.wanted));
                    if shapes == 0 {
                        break;
                    }
                }
                if shapes != 0 && progress {
                    let predicate = Predicate([&prefix.predicate.0[..], &[(false, column.literal)]].concat());
                    self.keep(if negate { predicate.negated() } else { predicate }, shapes, found);
                }
            }
        }
    }

    fn keep(&mut self, predicate: Predicate, shapes: u64, found: &mut Found) {
        let (shapes, reduces) = assess(self.judge, self.trials, &predicate, shapes);
        if reduces == 0 {
            return;
        }
        let masks = self
            .trials
            .iter()
            .flat_map(|trial| [predicate.mask(&trial.before), predicate.mask(&trial.after)]);
        let meaning =
            masks.fold(0u64, |hash, mask| (hash.rotate_left(5) ^ mask).wrapping_mul(0x517c_c1b7_2722_0a95));
        if found.meanings.insert(meaning) {
            let cost = predicate.0.iter().map(|(_, literal)| self.scope.atoms[literal.atom].cost).sum();
            found.promising.push(Promising { predicate, shapes, reduces, cost });
        }
    }
}
