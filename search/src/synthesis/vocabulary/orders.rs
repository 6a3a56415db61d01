//! Strict orders that the model suggests: on a sort, and on tuples.

use kernel::{Op, Result, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;

use super::atom::Template;
use crate::base::is_founded_order;
use crate::base::structures::{Role, Roles};
use crate::base::tuning;
use crate::instance::{Evaluator, count};
use crate::synthesis::samples::Situation;

/// A formula over the smaller tuple and the larger tuple, which follow the property's parameters.
#[derive(Clone)]
pub struct Order {
    pub formula: Term,
    pub kind: OrderKind,
    pub cost: u32,
    /// For pairs, how the order is made of orders on their elements.
    pub nesting: Option<Nesting>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OrderKind {
    /// An immutable relation, or a rigid definition.
    Rigid,
    /// One that may change.
    Mutable,
    /// An order that depends on an element, at some term.
    Anchored,
    /// The order of a function's values.
    ByValues,
    /// An order on tuples of several elements.
    OnTuples,
}

impl Order {
    fn new(formula: Term, kind: OrderKind, cost: u32) -> Order {
        Order { formula, kind, cost, nesting: None }
    }

    fn on_tuples(formula: Term, cost: u32, nesting: Option<Nesting>) -> Order {
        Order { formula, kind: OrderKind::OnTuples, cost, nesting }
    }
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
        order: Order,
        sort: Sort,
    ) -> Result<bool> {
        let formula = order.formula;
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
                orders.push(Order { formula, ..order });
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
        let on_sort = vec![Vec::new(); terms.sorts().len()];
        let mut orders = Orders { first, on_sort, anchored: Vec::new(), on_tuples: Vec::new() };
        let mut anchors = anchors.to_vec();
        anchors.sort_by_key(|&(_, cost)| cost);
        for template in named {
            orders.add_named(terms, &mut sieve, template)?;
        }
        orders.add_anchored(terms, &mut sieve, &anchors)?;
        orders.add_by_values(terms, &mut sieve)?;
        for on_sort in &mut orders.on_sort {
            on_sort.sort_by_key(|order| order.cost);
            tuning().orders_of_sort.truncate(on_sort);
        }
        orders.add_anchored_on_tuples(terms, &anchors)?;
        Ok(orders)
    }

    /// A relation of a standard structure has a known role. Any other may be an order, or a ring, that is
    /// axiomatised by hand.
    fn add_named(&mut self, terms: &mut Terms, sieve: &mut Sieve, template: &Template) -> Result<()> {
        let variables = terms.params(self.first, &template.sorts)?;
        match (sieve.roles.applied_in(terms, template.formula, &variables), &template.sorts[..]) {
            (Some(Role::Edge | Role::Membership), _) => {}
            (Some(Role::AnchoredOrder), _) => self.anchored.push(template.clone()),
            (Some(Role::StrictOrder) | None, [sort, other]) if sort == other => {
                self.add_binary(terms, sieve, template)?
            }
            (Some(Role::Betweenness) | None, [anchor, sort, other]) if sort == other => {
                self.anchored.push(template.clone());
                if anchor == sort {
                    self.anchored.extend(cuts(terms, self.first, template)?);
                }
            }
            (_, sorts) if sorts.len() >= 4 => self.on_tuples.push(template.clone()),
            _ => {}
        }
        Ok(())
    }

    /// The relation may be a strict order, a total one that is not strict, or a partial one that is not.
    fn add_binary(&mut self, terms: &mut Terms, sieve: &mut Sieve, template: &Template) -> Result<()> {
        let sort = template.sorts[0];
        let pair = terms.params(self.first, &template.sorts)?;
        let back = template.at(terms, self.first, &[pair[1], pair[0]])?;
        let not_back = terms.not(back)?;
        let is_rigid = terms.tense(back) == Tense::Rigid;
        let (kind, cost) =
            if is_rigid { (OrderKind::Rigid, 1) } else { (OrderKind::Mutable, tuning().mutable_order_cost) };
        for less in [template.formula, not_back, terms.and([template.formula, not_back])?] {
            if sieve.offer(terms, &mut self.on_sort[sort.0 as usize], Order::new(less, kind, cost), sort)? {
                if is_rigid {
                    self.anchored.extend(rotations(terms, self.first, less, sort)?);
                }
                break;
            }
        }
        Ok(())
    }

    fn add_anchored(&mut self, terms: &mut Terms, sieve: &mut Sieve, anchors: &[(Term, u32)]) -> Result<()> {
        for &(anchor, anchor_cost) in anchors {
            let anchor_sort = terms.sort(anchor);
            let cost =
                tuning().anchored_order_cost + anchor_cost + u32::from(terms.tense(anchor) != Tense::Rigid);
            for template in self.anchored.iter().filter(|template| template.sorts[0] == anchor_sort) {
                let sort = template.sorts[1];
                let pair = terms.params(self.first, &template.sorts[1..])?;
                let formula = template.at(terms, self.first, &[anchor, pair[0], pair[1]])?;
                sieve.offer(
                    terms,
                    &mut self.on_sort[sort.0 as usize],
                    Order::new(formula, OrderKind::Anchored, cost),
                    sort,
                )?;
            }
        }
        Ok(())
    }

    /// A rigid order on a function's values orders its arguments.
    fn add_by_values(&mut self, terms: &mut Terms, sieve: &mut Sieve) -> Result<()> {
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
            let [sort] = decl.args[..] else { continue };
            let pair = terms.params(self.first, &[sort; 2])?;
            let values =
                [terms.add(Op::Now(symbol), vec![pair[0]])?, terms.add(Op::Now(symbol), vec![pair[1]])?];
            let open = terms.params(self.first, &[decl.result; 2])?;
            let cost = if decl.mutable { tuning().mutable_key_cost } else { tuning().rigid_key_cost };
            for order in self.on_sort(decl.result).to_vec() {
                if order.kind == OrderKind::Rigid && sort != decl.result {
                    let lifted =
                        Order::new(terms.replace(order.formula, &open, &values)?, OrderKind::ByValues, cost);
                    sieve.offer(terms, &mut self.on_sort[sort.0 as usize], lifted, sort)?;
                }
            }
        }
        Ok(())
    }

    /// A definition over tuples may take an anchor first.
    fn add_anchored_on_tuples(&mut self, terms: &mut Terms, anchors: &[(Term, u32)]) -> Result<()> {
        for template in self.on_tuples.clone().iter().filter(|template| template.sorts.len() % 2 == 1) {
            for &(anchor, _) in anchors {
                if terms.sort(anchor) == template.sorts[0] {
                    let rest = terms.params(self.first, &template.sorts[1..])?;
                    let formula = template.at(terms, self.first, &[&[anchor], &rest[..]].concat())?;
                    self.on_tuples.push(Template { formula, sorts: template.sorts[1..].to_vec() });
                }
            }
        }
        Ok(())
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
                orders.push(Order::on_tuples(formula, 1, None));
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
                orders.push(Order::on_tuples(lifted, order.cost + 1, None));
                if sorts.len() != 2 {
                    continue;
                }
                let same = terms.equal(smaller[outer], larger[outer])?;
                let within = terms.and([same, lifted])?;
                let nesting = Nesting { inner, inner_order: order.formula, outer_order: None };
                orders.push(Order::on_tuples(within, order.cost, Some(nesting)));
                for major in self.on_sort(sorts[outer]) {
                    let before = lift(terms, major.formula, outer)?;
                    let nesting = Some(Nesting { outer_order: Some(major.formula), ..nesting });
                    orders.push(Order::on_tuples(
                        terms.or([before, within])?,
                        1 + order.cost + major.cost,
                        nesting,
                    ));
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
                    orders.push(Order::on_tuples(terms.and([same, less])?, tuning().tuple_order_cost, None));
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
        templates.push(Template { formula, sorts: vec![sort; 3] });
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
        templates
            .push(Template { formula: terms.or([between.formula, at_end])?, sorts: between.sorts.clone() });
    }
    Ok(templates)
}
