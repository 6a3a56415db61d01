//! The atoms and orders that candidates are made of, drawn from the model, and their values in the samples.
//!
//! There is one pool of atoms, each with a kind and an origin. As in predicate abstraction (Graf and Saïdi, CAV 1997),
//! most are subformulas of the model, or a quantifier away from one. Lemmas and rankings each put a price on a kind, and
//! each drop an atom that agrees with a cheaper one on samples, as enumerative synthesis does (Udupa et al., PLDI 2013).
//! A lemma joins atoms by shared variables, so it takes them as they are: its `features`. A ranking has few variables, so
//! it applies them to terms: the atoms of a `scope`.
//!
//! | Module | Job |
//! | --- | --- |
//! | `features` | The atoms of lemmas. |
//! | `conjunctions` | Short conjunctions of a scope's atoms that separate points. |
//! | `scope_atoms`, `scope` | The atoms of rankings over one list of variables; with the orders, and their values. |
//! | `variables` | The lists of variables worth trying. |
//! | `confinements` | The finite sets within which a ranking may count over an infinite sort. |
//! | `precedences`, `orders` | Which of two sets comes first in an order; the strict orders that the model suggests. |
//! | `sources`, `pool` | The atoms that the model suggests; the pool that holds them. |
//! | `comparisons`, `conserved` | The inequalities and rankings over integers; the equations that runs keep. |
//! | `prices`, `atom` | What each kind of atom costs; the kinds and the origins. |
//! | `visible` | What a proof block can name. |

mod atom;
mod comparisons;
mod confinements;
mod conjunctions;
mod conserved;
mod features;
mod orders;
mod pool;
mod precedences;
mod prices;
mod scope;
mod scope_atoms;
mod sources;
#[cfg(test)]
mod tests;
mod variables;
mod visible;

pub(crate) use atom::AtomKind;
pub(crate) use conjunctions::{Conjunction, Demands, separate};
pub(crate) use features::{FEATURE_ARITY, Feature, Language, features};
pub(crate) use orders::{Nesting, Order, OrderKind, reverse};
pub(crate) use prices::{CHEAPEST, NEVER};
pub(crate) use scope::{ORDERS, OrderRow, Point, Row, SCOPE_ATOMS, Scope, ScopeAtom, ScopeLiteral};
pub(crate) use visible::Visible;

use std::ops::{Index, IndexMut};

use kernel::{FiniteSet, Result, Sort, Term, Terms};

use crate::base::is_countable;
use crate::base::log::{Attempt, EngineKind};
use crate::base::tuning;
use crate::instance::sorts_of;
use crate::synthesis::samples::{Probes, Situation, WrittenSystem};
use atom::{Atom, AtomOrigin, Template};
use confinements::Confinements;
use orders::Orders;
use precedences::precedences;
use scope_atoms::{AtomSource, names};
use sources::{Suggestions, suggestions};
use variables::variable_lists;

/// Indexes the vocabulary, until that next learns something.
#[derive(Clone, Copy)]
pub struct ScopeId(usize);

/// The atoms and orders of rankings and `helpful` formulas.
pub struct Vocabulary {
    aggregated: Vec<Vec<Sort>>,
    confinements: Confinements,
    source: AtomSource,
    orders: Orders,
    integers: Vec<Template>,
    scopes: Vec<Scope>,
}

impl Vocabulary {
    /// Orders must be strict in the typical probes. The others only tell atoms apart.
    pub fn new(
        terms: &mut Terms,
        system: &WrittenSystem,
        finite: &[FiniteSet],
        visible: Visible,
        probes: Probes,
    ) -> Result<Vocabulary> {
        let params = terms.params(0, &sorts_of(system.params()))?;
        let schedulers = system.wait.as_ref().map_or(Vec::new(), |wait| wait.schedulers.clone());
        let attempt = Attempt::begin(EngineKind::Rankings, || "the pool of atoms".into());
        let Suggestions { mut pool, mut named } = suggestions(terms, system, visible.definitions())?;
        named.retain(|template| visible.has(terms, template.formula));
        let mut anchors = names(terms, &params, &[], 1)?;
        anchors.retain(|&(anchor, cost)| {
            cost <= 2 && visible.has(terms, anchor) && !schedulers.contains(&anchor)
        });
        let typical: Vec<&Situation> = probes.typical.iter().map(|probe| &**probe).collect();
        let mut orders = Orders::new(terms, params.len(), &system.roles, &named, &anchors, &typical)?;
        orders.retain(|order| visible.has(terms, order.formula));
        for order in orders.on_sorts().filter(|order| order.cost <= tuning().order_atom_cost) {
            let kind =
                if order.kind == OrderKind::Rigid { AtomKind::RigidOrder } else { AtomKind::OtherOrder };
            pool.add(terms, order.formula, kind.found_in(AtomOrigin::Search))?;
        }
        attempt.end(&pool);
        let mut pool = pool.into_atoms();
        let precedences = if tuning().precedence_atoms {
            precedences(terms, params.len(), &named, &orders)?
        } else {
            Vec::new()
        };
        pool.retain(|atom| visible.has(terms, atom.template.formula));
        let mut integers = comparisons::measures(terms, params.len(), &pool)?;
        integers.retain(|integer| visible.has(terms, integer.formula));
        let confinements = Confinements::new(terms, finite, params.len(), &anchors)?;
        let mut aggregated = variable_lists(terms, &|sort| is_countable(terms, finite, sort));
        aggregated.retain(|list| list.iter().all(|&sort| visible.has_sort(sort)));
        let probes = [probes.typical, probes.others].concat();
        let assumptions = system.wait.iter().flat_map(|wait| &wait.assumptions);
        let awaited = assumptions.filter_map(|one| Some((one.owed?, one.sorts.clone()))).collect();
        let source = AtomSource { pool, precedences, visible, params, schedulers, awaited, probes };
        Ok(Vocabulary { aggregated, confinements, source, orders, integers, scopes: Vec::new() })
    }

    /// The lists of variables that a ranking may aggregate, shortest first.
    pub fn aggregated(&self) -> &[Vec<Sort>] {
        &self.aggregated
    }

    /// The integers that may serve as rankings, each with the sorts of its variables.
    pub fn integers(&self) -> impl Iterator<Item = (Term, &[Sort])> {
        self.integers.iter().map(|integer| (integer.formula, &integer.sorts[..]))
    }

    /// Whether a proof can name the term.
    pub fn is_visible(&self, terms: &Terms, term: Term) -> bool {
        self.source.visible.has(terms, term)
    }

    /// Terms over some variables, the property's parameters and the constants, each with its cost. Cheapest first.
    pub fn names(&self, terms: &mut Terms, variables: &[Term]) -> Result<Vec<(Term, u32)>> {
        let mut names = names(terms, &self.source.params, variables, 1)?;
        names.retain(|&(name, _)| self.is_visible(terms, name));
        Ok(names)
    }

    /// Evidently finite sets of one variable, which follows the property's parameters.
    pub fn confinements(&self, sort: Sort) -> &[Term] {
        self.confinements.of(sort)
    }

    /// Cheapest first.
    pub fn orders_on(&self, sort: Sort) -> &[Order] {
        self.orders.on_sort(sort)
    }

    /// Adds formulas over variables of these sorts as cheap atoms.
    pub fn learn(&mut self, sorts: &[Sort], formulas: &[Term]) {
        let class = AtomKind::Learned.found_in(AtomOrigin::Search);
        let atom = |&formula| Atom { template: Template { formula, sorts: sorts.to_vec() }, class };
        self.source.pool.extend(formulas.iter().map(atom));
        self.scopes.clear();
    }

    /// The scope with variables of these sorts.
    pub fn scope(&mut self, terms: &mut Terms, sorts: &[Sort]) -> Result<ScopeId> {
        if let Some(position) = self.scopes.iter().position(|scope| scope.sorts() == sorts) {
            return Ok(ScopeId(position));
        }
        let atoms = self.source.atoms(terms, sorts)?;
        let orders = self.orders.on(terms, sorts)?;
        let confinements = self.confinements.on(terms, sorts)?;
        self.scopes.push(Scope::new(terms, self.source.params.len(), sorts, atoms, orders, confinements));
        Ok(ScopeId(self.scopes.len() - 1))
    }
}

impl Index<ScopeId> for Vocabulary {
    type Output = Scope;

    fn index(&self, id: ScopeId) -> &Scope {
        &self.scopes[id.0]
    }
}

impl IndexMut<ScopeId> for Vocabulary {
    fn index_mut(&mut self, id: ScopeId) -> &mut Scope {
        &mut self.scopes[id.0]
    }
}
