//! The integers of a satisfying assignment. One class stands for each value, so that patterns can compare classes.

use std::cell::RefCell;

use kernel::Op;
use rustc_hash::FxHashMap;

use crate::prover::equality::{NodeId, Signature};
use crate::prover::ground::Ground;
use crate::prover::relevance::{Class, Relevance};
use crate::prover::truth::MISSING;

#[derive(Default)]
pub struct Numbers {
    /// A value that no term has gets a class beyond the nodes, when it is first asked for.
    table: RefCell<Table>,
    /// The relevant sums, by their functions and the classes of their holes.
    sums: FxHashMap<Signature, NodeId>,
    /// A hash of all the values.
    pub fingerprint: u64,
}

#[derive(Default)]
struct Table {
    values: FxHashMap<NodeId, i64>,
    classes: FxHashMap<i64, NodeId>,
    unused: NodeId,
}

impl Numbers {
    pub fn of(ground: &Ground, relevance: &Relevance) -> Numbers {
        let (terms, equality) = (&ground.derivation.terms, &ground.equality);
        let mut table = Table { unused: equality.node_count() as NodeId, ..Table::default() };
        let mut fingerprint = Signature(0);
        for &node in &ground.integers {
            let Some(value) = ground.arithmetic.value(equality.term(node)) else { continue };
            let root = equality.root(node);
            fingerprint = fingerprint.with(root).with(value as u32).with((value >> 32) as u32);
            table.values.insert(root, value);
            // Arguments with one value are in one class, under which their applications are found.
            let class = table.classes.entry(value).or_insert(root);
            if equality.parents(node).any(|parent| matches!(terms.node(parent).op, Op::Now(_) | Op::Next(_)))
            {
                *class = root;
            }
        }
        let mut numbers =
            Numbers { table: table.into(), sums: FxHashMap::default(), fingerprint: fingerprint.0 };
        for &(sum, head) in ground.sums.iter().filter(|&&(sum, _)| relevance.has(sum)) {
            let holes = equality.args(sum).iter().map(|&hole| numbers.canonical(equality.root(hole)));
            let signature = holes.fold(head, Signature::with);
            numbers.sums.entry(signature).or_insert(equality.root(sum));
        }
        numbers
    }

    /// `None` unless it is a class of integers.
    pub fn value(&self, class: NodeId) -> Option<i64> {
        self.table.borrow().values.get(&class).copied()
    }

    /// The class that stands for a value. One that has overflowed is missing.
    pub fn class(&self, value: Option<i64>) -> NodeId {
        let Some(value) = value else { return MISSING };
        let Table { values, classes, unused } = &mut *self.table.borrow_mut();
        *classes.entry(value).or_insert_with(|| {
            values.insert(*unused, value);
            *unused += 1;
            *unused - 1
        })
    }

    /// The class that stands for a class of any sort.
    pub fn canonical(&self, class: NodeId) -> NodeId {
        self.value(class).map_or(class, |value| self.class(Some(value)))
    }

    pub fn sum(&self, signature: Signature) -> Option<NodeId> {
        self.sums.get(&signature).copied()
    }

    /// Keeps one class for each value. An instance at a variable or an argument is likely to serve in other assignments too,
    /// and one at a numeral is not.
    pub fn merge_equal(&self, ground: &Ground, domain: &mut Vec<Class>) {
        let rank = |class: &Class| match ground.derivation.terms.node(ground.equality.term(class.member)).op {
            _ if self.canonical(class.root) == class.root
                && ground.equality.parents(class.member).any(|_| true) =>
            {
                1
            }
            Op::Param(..) => 0,
            Op::Now(_) | Op::Next(_) => 2,
            _ => 3,
        };
        domain.sort_by_cached_key(|class| {
            (self.value(class.root), class.generation, rank(class), class.member)
        });
        domain.iter_mut().for_each(|class| class.root = self.canonical(class.root));
        domain.dedup_by_key(|class| class.root);
        domain.sort_by_key(|class| (class.generation, class.member));
    }
}
