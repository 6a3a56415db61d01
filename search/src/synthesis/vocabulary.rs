//! The atoms that candidates are made of, for each list of variables.

use std::rc::Rc;

use kernel::{Op, Result, Sort, SortKind, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashSet;

use super::orders::Orders;
use super::patterns::{Pattern, Patterns, subterms};
use super::problem::Problem;
use super::samples::Situation;
use super::scope::{ATOMS, Atom, Scope};
use super::view::View;
use crate::finite::{Lanes, all_lanes, sorts_of};

/// The cost of the dearest atom, and how many atoms are evaluated to choose a scope's.
const DEAREST: u32 = 7;
const CONSIDERED: usize = 2_000;

pub(super) struct Vocabulary {
    /// The lists of variables that a strengthening may quantify, and that a ranking may aggregate.
    pub quantified: Vec<Vec<Sort>>,
    pub aggregated: Vec<Vec<Sort>>,
    view: View,
    schedulers: Vec<Term>,
    params: Vec<Term>,
    patterns: Vec<Pattern>,
    pub orders: Orders,
    /// Atoms that agree in all these situations are taken to be the same.
    probes: Vec<Rc<Situation>>,
    pub scopes: Vec<Scope>,
}

/// Terms over the variables, the property's parameters and the constants, cheapest first.
fn names(terms: &mut Terms, params: &[Term], variables: &[Term], depth: usize) -> Result<Vec<(Term, u32)>> {
    let mut names: Vec<(Term, u32)> = variables.iter().map(|&variable| (variable, 0)).collect();
    names.extend(params.iter().map(|&param| (param, 1)));
    for sort in (1..terms.sorts().len() as u32).map(Sort) {
        for index in 0..terms.values(sort).len() as u32 {
            names.push((terms.add(Op::Value(sort, index), Vec::new())?, 1));
        }
    }
    let mut known: FxHashSet<Term> = FxHashSet::default();
    for level in 0..=depth {
        let shallower = names.clone();
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
            if decl.result == Sort::BOOL || (level == 0) != decl.args.is_empty() {
                continue;
            }
            for (args, cost) in choices(terms, &shallower, &decl.args, 2) {
                let term = terms.add(Op::Now(symbol), args)?;
                // A field of a variable is no more special than a mutable relation of it.
                let is_field = level == 1 && decl.mutable && !decl.args.contains(&decl.result);
                let own = if is_field { 0 } else { level.max(1) as u32 };
                names.extend(known.insert(term).then_some((term, cost + own)));
            }
        }
    }
    names.sort_by_key(|&(_, cost)| cost);
    Ok(names)
}

/// The tuples of names of these sorts that cost at most `budget`.
fn choices(terms: &Terms, names: &[(Term, u32)], sorts: &[Sort], budget: u32) -> Vec<(Vec<Term>, u32)> {
    sorts.iter().fold(vec![(Vec::new(), 0)], |shorter, &sort| {
        let longer = shorter.iter().flat_map(|(args, spent)| {
            let fits =
                move |&&(name, cost): &&(Term, u32)| terms.sort(name) == sort && spent + cost <= budget;
            names.iter().filter(fits).map(move |&(name, cost)| ([&args[..], &[name]].concat(), spent + cost))
        });
        longer.take(CONSIDERED).collect()
    })
}

impl Vocabulary {
    /// Orders must be strict in the `waiting` situations. `others` only tell atoms apart.
    pub fn new(
        terms: &mut Terms,
        problem: &Problem,

        written: &[Term],
        waiting: Vec<Rc<Situation>>,
        others: Vec<Rc<Situation>>,
    ) -> Result<Vocabulary> {
        let params = terms.params(0, &sorts_of(&problem.params))?;
        let mut patterns = Patterns::new(terms, problem, written)?;
        patterns.named.retain(|pattern| problem.view.has(terms, pattern.formula));
        let mut anchors = names(terms, &params, &[], 1)?;
        anchors.retain(|&(anchor, cost)| {
            cost <= 2 && problem.view.has(terms, anchor) && !problem.schedulers.contains(&anchor)
        });
        let probes: Vec<&Situation> = waiting.iter().map(|probe| &**probe).collect();
        let mut orders = Orders::new(terms, params.len(), &patterns.named, &anchors, &probes)?;
        orders
            .on_sort
            .iter_mut()
            .for_each(|orders| orders.retain(|order| problem.view.has(terms, order.formula)));
        for order in orders.on_sort.iter().flatten().filter(|order| order.cost <= 3) {
            patterns.add(terms, order.formula, order.cost + 2)?;
        }
        patterns.all.retain(|pattern| problem.view.has(terms, pattern.formula));
        let lists = |finite| {
            let mut lists = variable_lists(terms, finite);
            lists.retain(|list| list.iter().all(|&sort| problem.view.has_sort(sort)));
            lists
        };
        Ok(Vocabulary {
            quantified: lists(false),
            aggregated: lists(true),
            view: problem.view.clone(),
            schedulers: problem.schedulers.clone(),
            params,
            patterns: patterns.all,
            orders,
            probes: [waiting, others].concat(),
            scopes: Vec::new(),
        })
    }

    /// Adds formulas over variables of these sorts as cheap atoms. Positions of scopes change.
    pub fn learn(&mut self, sorts: &[Sort], formulas: &[Term]) {
        self.patterns.extend(formulas.iter().map(|&formula| Pattern {
            formula,
            sorts: sorts.to_vec(),
            cost: 3,
        }));
        self.scopes.clear();
    }

    /// The position in `scopes` of the scope with variables of these sorts.
    pub fn scope(&mut self, terms: &mut Terms, sorts: &[Sort]) -> Result<usize> {
        if let Some(position) = self.scopes.iter().position(|scope| scope.sorts == sorts) {
            return Ok(position);
        }
        let (atoms, orders) = (self.atoms(terms, sorts)?, self.orders.on(terms, sorts)?);
        self.scopes.push(Scope::new(terms, self.params.len(), sorts, atoms, orders));
        Ok(self.scopes.len() - 1)
    }

    fn atoms(&self, terms: &mut Terms, sorts: &[Sort]) -> Result<Vec<Atom>> {
        let first = self.params.len();
        let variables = terms.params(first, sorts)?;
        let mut names = names(terms, &self.params, &variables, 2)?;
        names.retain(|&(name, _)| self.view.has(terms, name));
        let mut instances = Vec::new();
        for pattern in self.patterns.iter().filter(|pattern| pattern.cost <= DEAREST) {
            let budget = (DEAREST - pattern.cost).min(if pattern.cost == 2 { 3 } else { 2 });
            let all = choices(terms, &names, &pattern.sorts, budget);
            // The property's parameters together name one case, and are paid for once.
            let rebate = |args: &[Term]| {
                (self.params.iter().filter(|param| args.contains(param)).count() as u32).saturating_sub(1)
            };
            instances.extend(
                all.into_iter().map(|(args, cost)| (pattern.cost + cost - rebate(&args), pattern, args)),
            );
        }
        instances.sort_by_key(|&(cost, ..)| cost);
        let (mut candidates, mut built) = (Vec::new(), FxHashSet::default());
        for (cost, pattern, args) in instances.into_iter().take(CONSIDERED) {
            let formula = pattern.at(terms, first, &args)?;
            let is_scheduled =
                syntax::subterms(terms, [formula]).iter().any(|part| self.schedulers.contains(part));
            candidates.extend(
                built.insert(formula).then_some((formula, if is_scheduled { cost + 3 } else { cost })),
            );
        }
        candidates.sort_by_key(|&(_, cost)| cost);

        let mut lanes = Lanes::new(terms, candidates.iter().map(|&(formula, _)| formula), first, sorts);
        let probes: Vec<_> = self.probes.iter().filter(|probe| lanes.width(&probe.sizes) > 0).collect();
        let truth: Vec<u64> = probes.iter().map(|probe| all_lanes(lanes.width(&probe.sizes))).collect();
        let rows: Vec<Vec<u64>> = probes.iter().map(|probe| lanes.masks(probe.world())).collect();
        let mut meanings = FxHashSet::from_iter([vec![0; truth.len()]]);
        let mut atoms = Vec::new();
        for (index, &(formula, cost)) in candidates.iter().enumerate() {
            let negate = rows.first().is_some_and(|row| row[index] & 1 == 1);
            let meaning =
                rows.iter().zip(&truth).map(|(row, all)| if negate { row[index] ^ all } else { row[index] });
            if atoms.len() < ATOMS && meanings.insert(meaning.collect()) {
                let used = subterms(terms, formula, |node| matches!(node.op, Op::Param(..)));
                atoms.push(Atom {
                    formula,
                    cost,
                    variables: (0..32)
                        .zip(&variables)
                        .map(|(bit, v)| u32::from(used.contains(v)) << bit)
                        .sum(),
                    has_params: self.params.iter().any(|param| used.contains(param)),
                    rigid: terms.tense(formula) == Tense::Rigid,
                });
            }
        }
        Ok(atoms)
    }
}

/// The lists of variables worth trying, shortest first: none, one, two, and as many as a mutable
/// symbol relates. With `finite`, only those that a ranking may aggregate.
fn variable_lists(terms: &Terms, finite: bool) -> Vec<Vec<Sort>> {
    let indexes = |sort: Sort| terms.symbols().iter().any(|decl| decl.args.contains(&sort));
    let is_stored = |sort: Sort| terms.symbols().iter().any(|decl| decl.result == sort);
    let wanted = |&sort: &Sort| match terms.sorts()[sort.0 as usize].kind {
        SortKind::Any if finite => false,
        SortKind::Enum(_) => indexes(sort),
        _ => sort != Sort::BOOL && (indexes(sort) || is_stored(sort)),
    };
    let sorts: Vec<Sort> = (0..terms.sorts().len() as u32).map(Sort).filter(wanted).collect();
    let mut related: Vec<Vec<Sort>> = Vec::new();
    for decl in terms.symbols().iter().filter(|decl| decl.mutable) {
        let mut list: Vec<Sort> = decl
            .args
            .iter()
            .chain([&decl.result])
            .copied()
            .filter(|&sort| {
                wanted(&sort) || (sort == Sort::BOOL && decl.args.contains(&sort) && decl.result != sort)
            })
            .collect();
        list.sort_unstable();
        related.push(list);
    }
    let mut lists = vec![Vec::new()];
    lists.extend(sorts.iter().map(|&sort| vec![sort]));
    lists.extend(related.iter().filter(|list| list.len() <= 3).cloned());
    for (index, &one) in sorts.iter().enumerate() {
        lists.extend(
            sorts[index..]
                .iter()
                .filter(|&&other| other == one || sorts.len() <= 3)
                .map(|&other| vec![one, other]),
        );
    }
    let mut seen = FxHashSet::default();
    lists.retain(|list| seen.insert(list.clone()));
    lists.sort_by_key(Vec::len);
    lists
}
