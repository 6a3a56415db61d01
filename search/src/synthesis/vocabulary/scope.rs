//! The atoms and orders over one list of variables, and their values in the samples.

use std::rc::Rc;

use kernel::{Result, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::orders::Order;
use crate::base::cap::Cap;
use crate::base::{is_founded_order, is_unbounded};
use crate::instance::{Lanes, World, all_lanes, ones, tuples};
use crate::synthesis::samples::Samples;

/// Atoms and orders in a scope, at most.
pub const ATOMS: usize = 256;
pub const ORDERS: usize = 61;
/// They are the bits of a few words, so they cannot be tuned.
pub const SCOPE_ATOMS: Cap = Cap { name: "scope_atoms", limit: ATOMS };
const SCOPE_ORDERS: Cap = Cap { name: "scope_orders", limit: ORDERS };

/// A set of atoms; as a point, those true at one tuple of one situation.
pub type Point = [u64; ATOMS / 64];

/// An atom of the pool, applied to terms over the variables of a scope.
#[derive(Clone)]
pub struct ScopeAtom {
    pub formula: Term,
    pub cost: u32,
    /// A bit for each variable that it mentions.
    pub variables: u32,
    pub rigid: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeLiteral {
    pub atom: usize,
    pub positive: bool,
}

impl ScopeLiteral {
    pub fn negated(self) -> ScopeLiteral {
        ScopeLiteral { positive: !self.positive, ..self }
    }

    pub fn holds(self, point: &Point) -> bool {
        (point[self.atom / 64] >> (self.atom % 64) & 1 == 1) == self.positive
    }
}

/// A scope's atoms in one situation.
pub struct Row {
    /// A bit for each tuple. There are none if they do not fit in a word.
    pub all: u64,
    pub masks: Vec<u64>,
    /// The same for the scope's confinements.
    pub confinements: Vec<u64>,
}

impl Row {
    pub fn mask(&self, literal: ScopeLiteral) -> u64 {
        self.masks[literal.atom] ^ if literal.positive { 0 } else { self.all }
    }
}

/// A scope's orders in one situation. Sets of orders have a bit for each.
#[derive(PartialEq, Eq, Hash)]
pub struct OrderRow {
    pub strict: u64,
    /// At `larger * width + smaller`, the orders that put them so.
    pub less: Vec<u64>,
}

impl OrderRow {
    /// The members, and the tuples above one.
    pub fn upwards(&self, order: usize, members: u64) -> u64 {
        let width = self.less.len().isqrt();
        let is_above = |&larger: &usize| {
            ones(members).any(|member| self.less[larger * width + member] >> order & 1 == 1)
        };
        (0..width).filter(is_above).fold(members, |closure, larger| closure | 1 << larger)
    }

    pub fn has_least(&self, order: usize, members: u64) -> bool {
        ones(members).any(|least| members & !self.upwards(order, 1 << least) == 0)
    }
}

pub struct Scope {
    sorts: Vec<Sort>,
    atoms: Vec<ScopeAtom>,
    orders: Vec<Order>,
    /// Finite sets, each with the position of the variable that it confines.
    confinements: Vec<(usize, Term)>,
    /// A bit for each variable of a sort that may be infinite.
    unbounded: u32,
    /// A bit for each order that is well-founded, or whose reverse is.
    founded: u64,
    first: usize,
    atom_lanes: Lanes,
    order_lanes: Lanes,
    rows: FxHashMap<usize, Rc<Row>>,
    points: FxHashMap<usize, Rc<[Point]>>,
    order_rows: FxHashMap<usize, Rc<OrderRow>>,
    distinct_order_rows: FxHashSet<Rc<OrderRow>>,
}

impl Scope {
    pub fn new(
        terms: &Terms,
        first: usize,
        sorts: &[Sort],
        atoms: Vec<ScopeAtom>,
        mut orders: Vec<Order>,
        confinements: Vec<(usize, Term)>,
    ) -> Scope {
        SCOPE_ORDERS.truncate(&mut orders);
        let formulas = atoms.iter().map(|atom| atom.formula).chain(confinements.iter().map(|&(_, set)| set));
        Scope {
            founded: (0..)
                .zip(&orders)
                .map(|(bit, order)| u64::from(is_founded_order(terms, order.formula)) << bit)
                .sum(),
            unbounded: (0..32)
                .zip(sorts)
                .map(|(bit, &sort)| u32::from(is_unbounded(terms, sort)) << bit)
                .sum(),
            atom_lanes: Lanes::new(terms, formulas, first, sorts),
            confinements,
            order_lanes: Lanes::new(terms, orders.iter().map(|order| order.formula), first, sorts),
            sorts: sorts.to_vec(),
            atoms,
            orders,
            first,
            rows: FxHashMap::default(),
            points: FxHashMap::default(),
            order_rows: FxHashMap::default(),
            distinct_order_rows: Default::default(),
        }
    }

    pub fn sorts(&self) -> &[Sort] {
        &self.sorts
    }

    /// Cheapest first.
    pub fn atoms(&self) -> &[ScopeAtom] {
        &self.atoms
    }

    pub fn orders(&self) -> &[Order] {
        &self.orders
    }

    /// For each of these `variables` whose sort may be infinite, a finite set that holds it wherever the rows
    /// have a formula true. `None` if there is one without.
    pub fn confining<'r>(
        &self,
        variables: u32,
        rows: impl Iterator<Item = (&'r Row, u64)> + Clone,
    ) -> Option<Vec<Term>> {
        let holds = |number: usize| rows.clone().all(|(row, mask)| mask & !row.confinements[number] == 0);
        let set = |variable| {
            let mut own =
                self.confinements.iter().enumerate().filter(|(_, (confined, _))| *confined == variable);
            own.find(|&(number, _)| holds(number)).map(|(_, &(_, set))| set)
        };
        ones((variables & self.unbounded).into()).map(set).collect()
    }

    /// The literal that is this very atom.
    pub fn literal(&self, formula: Term) -> Option<ScopeLiteral> {
        self.atoms
            .iter()
            .position(|atom| atom.formula == formula)
            .map(|atom| ScopeLiteral { atom, positive: true })
    }

    pub fn formula(&self, terms: &mut Terms, literal: ScopeLiteral) -> Result<Term> {
        let atom = self.atoms[literal.atom].formula;
        if literal.positive { Ok(atom) } else { terms.not(atom) }
    }

    pub fn row(&mut self, samples: &Samples, number: usize) -> Rc<Row> {
        let row = self.rows.entry(number).or_insert_with(|| {
            let situation = samples.situation(number);
            let all = all_lanes(self.atom_lanes.width(&situation.sizes));
            let mut masks = self.atom_lanes.masks(situation.world());
            Rc::new(Row { all, confinements: masks.split_off(self.atoms.len()), masks })
        });
        row.clone()
    }

    /// One for each tuple.
    pub fn points(&mut self, samples: &Samples, number: usize) -> Rc<[Point]> {
        if let Some(points) = self.points.get(&number) {
            return points.clone();
        }
        let row = self.row(samples, number);
        let mut points = vec![Point::default(); row.all.count_ones() as usize];
        for (atom, &mask) in row.masks.iter().enumerate() {
            ones(mask).for_each(|tuple| points[tuple][atom / 64] |= 1 << (atom % 64));
        }
        self.points.entry(number).or_insert(points.into()).clone()
    }

    pub fn order_row(&mut self, samples: &Samples, number: usize) -> Rc<OrderRow> {
        if let Some(order_row) = self.order_rows.get(&number) {
            return order_row.clone();
        }
        let situation = samples.situation(number);
        let width = self.order_lanes.width(&situation.sizes);
        let mut params = situation.params.clone();
        let mut less = vec![0; width * width];
        for (larger, tuple) in tuples(&situation.sizes, &self.sorts).take(width).enumerate() {
            params.extend(((self.first + self.sorts.len()) as u32..).zip(tuple));
            for (order, below) in
                self.order_lanes.masks(World { params: &params, ..situation.world() }).into_iter().enumerate()
            {
                ones(below).for_each(|smaller| less[larger * width + smaller] |= 1 << order);
            }
        }
        let mut broken = 0;
        for (z, y) in (0..width * width).map(|pair| (pair / width, pair % width)) {
            let upper = less[z * width + y];
            broken |= if y == z { upper } else { 0 };
            broken |=
                (0..width).fold(0, |broken, x| broken | upper & less[y * width + x] & !less[z * width + x]);
        }
        let mut order_row =
            Rc::new(OrderRow { strict: all_lanes(self.orders.len()) & (self.founded | !broken), less });
        match self.distinct_order_rows.get(&order_row) {
            Some(known) => order_row = known.clone(),
            None => drop(self.distinct_order_rows.insert(order_row.clone())),
        }
        self.order_rows.insert(number, order_row.clone());
        order_row
    }
}
