//! Strict orders that the model suggests: on a sort, and on tuples.

use kernel::{Op, Result, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;

use super::templates::Template;
use crate::base::is_founded_order;
use crate::base::structures::{Role, Roles};
use crate::base::tuning;
use crate::instance::{Evaluator, count};
use crate::synthesis::samples::Situation;

/// A formula over the smaller tuple and the larger tuple, which follow the property's parameters.
#[derive(Clone)]
pub struct Order {
    pub formula: Term,
    pub cost: u32,
    /// For pairs, how the order is made of orders on their elements.
    pub nesting: Option<Nesting>,
}

/// Pairs are compared by element `inner` where the others are equal, and otherwise by `outer_order`.
#[derive(Clone, Copy)]
pub struct Nesting {
    pub inner: usize,
    pub inner_order: Term,
    pub outer_order: Option<Term>,
}

pub struct Orders {
    first: usize,
    on_sort: Vec<Vec<Order>>,
    /// Orders that depend on an element, such as a ring cut open there: its sort comes first.
    anchored: Vec<Template>,
    /// Definitions that compare two tuples.
    on_tuples: Vec<Template>,
}

/// The same order, the other way round.
pub fn reverse(terms: &mut Terms, order: Term, first: usize, sorts: &[Sort]) -> Result<Term> {
    let both = terms.params(first, &sorts.repeat(2))?;
    let (smaller, larger) = both.split_at(sorts.len());
    terms.replace(order, &both, &[larger, smaller].concat())
}

/// Keeps the formulas that are declared to be strict orders, or are so in the probes.
struct Sieve<'a> {
    first: usize,
    roles: &'a Roles,
    probes: &'a [&'a Situation],
    evaluator: Evaluator,
    seen: FxHashSet<(Sort, Vec<u32>)>,
}

impl Sieve<'_> {
    fn tables(&mut self, terms: &Terms, formula: Term, sorts: &[Sort]) -> Vec<Vec<u32>> {
        self.probes
            .iter()
            .map(|probe| self.evaluator.table(terms, formula, probe.world(), self.first, sorts))
            .collect()
    }

    /// Whether the formula is a strict order in every probe, and not empty in all.
    fn is_strict(&mut self, terms: &Terms, formula: Term, sort: Sort) -> bool {
        let mut inhabited = false;
        self.probes.iter().all(|probe| {
            let size = count(&probe.sizes, &[sort]);
            let table = self.evaluator.table(terms, formula, probe.world(), self.first, &[sort; 2]);
            let less = |x: usize, y: usize| table[x * size + y] == 1;
            inhabited |= table.contains(&1);
            let mut pairs = (0..size * size).map(|pair| (pair / size, pair % size));
            pairs.all(|(x, y)| !less(x, y) || (x != y && (0..size).all(|z| !less(y, z) || less(x, z))))
        }) && inhabited
    }

    /// Keeps a new strict order and its reverse. Returns whether the formula is a strict order.
    fn offer(
        &mut self,
        terms: &mut Terms,
        orders: &mut Vec<Order>,
        formula: Term,
        sort: Sort,
        cost: u32,
    ) -> Result<bool> {
        let reversed = reverse(terms, formula, self.first, &[sort])?;
        let pair = terms.params(self.first, &[sort; 2])?;
        let is_declared = is_founded_order(terms, formula)
            || self.roles.applied_in(terms, formula, &pair) == Some(Role::StrictOrder);
        if !is_declared && !self.is_strict(terms, formula, sort) {
            return Ok(false);
        }
        for formula in [formula, reversed] {
            let meaning = self.tables(terms, formula, &[sort; 2]).concat();
            if self.seen.insert((sort, meaning)) {
                orders.push(Order { formula, cost, nesting: None });
            }
        }
        Ok(true)
    }
}

impl Orders {
    /// `anchors` are the terms without variables, with their costs.
    pub fn new(
        terms: &mut Terms,
        first: usize,
        roles: &Roles,
        named: &[Template],
        anchors: &[(Term, u32)],
        probes: &[&Situation],
    ) -> Result<Orders> {
        let mut sieve =
            Sieve { first, roles, probes, evaluator: Evaluator::default(), seen: FxHashSet::default() };
        let mut on_sort = vec![Vec::new(); terms.sorts().len()];
        let mut anchored = Vec::new();
        let mut on_tuples = Vec::new();
        for template in named {
            let variables = terms.params(first, &template.sorts)?;
            let role = roles.applied_in(terms, template.formula, &variables);
            match template.sorts[..] {
                _ if matches!(role, Some(Role::Edge | Role::Membership)) => {}

                [sort, other] if sort == other => {
                    let orders = &mut on_sort[sort.0 as usize];
                    let pair = terms.params(first, &template.sorts)?;
                    let back = template.at(terms, first, &[pair[1], pair[0]])?;
                    let not_back = terms.not(back)?;
                    let is_rigid = terms.tense(back) == Tense::Rigid;
                    let cost = if is_rigid { 1 } else { 3 };
                    for less in [template.formula, not_back, terms.and([template.formula, not_back])?] {
                        if sieve.offer(terms, orders, less, sort, cost)? {
                            if is_rigid {
                                anchored.extend(rotations(terms, first, less, sort)?);
                            }
                            break;
                        }
                    }
                }
                [anchor, sort, other] if sort == other => {
                    anchored.push(template.clone());
                    // A relation without a role may be a ring that is axiomatised by hand.
                    if anchor == sort && matches!(role, Some(Role::Betweenness) | None) {
                        anchored.extend(cuts(terms, first, template)?);
                    }
                }
                _ if template.sorts.len() >= 4 => on_tuples.push(template.clone()),
                _ => {}
            }
        }
        let mut anchors = anchors.to_vec();
        anchors.sort_by_key(|&(_, cost)| cost);
        for &(anchor, cost) in &anchors {
            for template in
                anchored.iter().filter(|template| template.sorts[0] == terms.sort(anchor)).collect::<Vec<_>>()
            {
                let sort = template.sorts[1];
                let pair = terms.params(first, &template.sorts[1..])?;
                let formula = template.at(terms, first, &[anchor, pair[0], pair[1]])?;
                let cost = template.cost + cost + u32::from(terms.tense(anchor) != Tense::Rigid);
                sieve.offer(terms, &mut on_sort[sort.0 as usize], formula, sort, cost)?;
            }
        }
        // An order on a function's values orders its arguments.
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
            let [sort] = decl.args[..] else { continue };
            let pair = terms.params(first, &[sort; 2])?;
            let values =
                [terms.add(Op::Now(symbol), vec![pair[0]])?, terms.add(Op::Now(symbol), vec![pair[1]])?];
            let open = terms.params(first, &[decl.result; 2])?;
            for order in on_sort[decl.result.0 as usize]
                .clone()
                .iter()
                .filter(|order| order.cost == 1 && sort != decl.result)
            {
                let formula = terms.replace(order.formula, &open, &values)?;
                sieve.offer(
                    terms,
                    &mut on_sort[sort.0 as usize],
                    formula,
                    sort,
                    if decl.mutable { 5 } else { 3 },
                )?;
            }
        }
        for orders in &mut on_sort {
            orders.sort_by_key(|order| order.cost);
            tuning().orders_of_sort.truncate(orders);
        }
        // A definition over tuples may take the property's parameters first.
        for template in on_tuples.clone().iter().filter(|template| template.sorts.len() % 2 == 1) {
            for &(anchor, _) in anchors
                .iter()
                .filter(|&&(anchor, _)| terms.sort(anchor) == template.sorts[0])
                .collect::<Vec<_>>()
            {
                let rest = terms.params(first, &template.sorts[1..])?;
                let formula = template.at(terms, first, &[&[anchor], &rest[..]].concat())?;
                on_tuples.push(Template { formula, sorts: template.sorts[1..].to_vec(), cost: 2 });
            }
        }
        Ok(Orders { first, on_sort, anchored, on_tuples })
    }

    /// Cheapest first.
    pub fn on_sort(&self, sort: Sort) -> &[Order] {
        &self.on_sort[sort.0 as usize]
    }

    pub fn on_sorts(&self) -> impl Iterator<Item = &Order> {
        self.on_sort.iter().flatten()
    }

    /// Keeps only some of the orders on sorts.
    pub fn retain(&mut self, wanted: impl Fn(&Order) -> bool) {
        self.on_sort.iter_mut().for_each(|orders| orders.retain(&wanted));
    }

    /// Candidate orders on tuples of these sorts, cheapest first. Some may not be strict.
    pub fn on(&self, terms: &mut Terms, sorts: &[Sort]) -> Result<Vec<Order>> {
        if let [sort] = sorts {
            return Ok(self.on_sort(*sort).to_vec());
        }
        let both = terms.params(self.first, &sorts.repeat(2))?;
        let (smaller, larger) = both.split_at(sorts.len());
        let lift = |terms: &mut Terms, order: Term, position: usize| {
            let open = terms.params(self.first, &[sorts[position]; 2])?;
            terms.replace(order, &open, &[smaller[position], larger[position]])
        };
        let mut orders = Vec::new();
        for template in self.on_tuples.iter().filter(|template| template.sorts == sorts.repeat(2)) {
            for formula in [template.formula, reverse(terms, template.formula, self.first, sorts)?] {
                orders.push(Order { formula, cost: 1, nesting: None });
            }
        }
        for inner in (0..sorts.len()).rev() {
            // Of two variables of one sort, it does not matter which is which.
            if sorts.len() == 2 && inner == 0 && sorts[0] == sorts[1] {
                break;
            }
            let outer = usize::from(inner == 0);
            for order in self.on_sort(sorts[inner]) {
                let lifted = lift(terms, order.formula, inner)?;
                orders.push(Order { formula: lifted, cost: order.cost + 1, nesting: None });
                if sorts.len() != 2 {
                    continue;
                }
                let same = terms.equal(smaller[outer], larger[outer])?;
                let within = terms.and([same, lifted])?;
                let nesting = Nesting { inner, inner_order: order.formula, outer_order: None };
                orders.push(Order { formula: within, cost: order.cost, nesting: Some(nesting) });
                for major in self.on_sort(sorts[outer]) {
                    let before = lift(terms, major.formula, outer)?;
                    let nesting = Some(Nesting { outer_order: Some(major.formula), ..nesting });
                    orders.push(Order {
                        formula: terms.or([before, within])?,
                        cost: 1 + order.cost + major.cost,
                        nesting,
                    });
                }
            }
            // Each element of one sort, such as a message's sender, has its own order on the other.
            let fits = |template: &&Template| {
                sorts.len() == 2 && template.sorts[..2] == [sorts[outer], sorts[inner]]
            };
            for template in self.anchored.iter().filter(fits) {
                let same = terms.equal(smaller[outer], larger[outer])?;
                for (one, other) in [(smaller, larger), (larger, smaller)] {
                    let less = template.at(terms, self.first, &[smaller[outer], one[inner], other[inner]])?;
                    orders.push(Order { formula: terms.and([same, less])?, cost: 3, nesting: None });
                }
            }
        }
        orders.sort_by_key(|order| order.cost);
        Ok(orders)
    }
}

/// A line joined into a ring and cut open again at an anchor, which comes first or last.
fn rotations(terms: &mut Terms, first: usize, less: Term, sort: Sort) -> Result<Vec<Template>> {
    let open = terms.params(first, &[sort; 2])?;
    let three = terms.params(first, &[sort; 3])?;
    let anchor = three[0];
    let x = three[1];
    let y = three[2];
    let mut below = |smaller, larger| terms.replace(less, &open, &[smaller, larger]);
    let xy = below(x, y)?;
    let under = [below(x, anchor)?, below(y, anchor)?];
    let over = [below(anchor, x)?, below(anchor, y)?];
    let mut templates = Vec::new();
    for (sides, y_later) in [(under, under[1]), (over, over[0])] {
        let same_side = terms.equal(sides[0], sides[1])?;
        let formula = terms.add(Op::Ite, vec![same_side, xy, y_later])?;
        templates.push(Template { formula, sorts: vec![sort; 3], cost: 2 });
    }
    Ok(templates)
}

/// A ring given by betweenness, cut open at an anchor, which comes first or last.
fn cuts(terms: &mut Terms, first: usize, between: &Template) -> Result<Vec<Template>> {
    let three = terms.params(first, &between.sorts)?;
    let mut templates = Vec::new();
    for (end, other) in [(three[1], three[2]), (three[2], three[1])] {
        let is_end = terms.equal(end, three[0])?;
        let is_too = terms.equal(other, three[0])?;
        let is_not = terms.not(is_too)?;
        let at_end = terms.and([is_end, is_not])?;
        templates.push(Template {
            formula: terms.or([between.formula, at_end])?,
            sorts: between.sorts.clone(),
            cost: 2,
        });
    }
    Ok(templates)
}
