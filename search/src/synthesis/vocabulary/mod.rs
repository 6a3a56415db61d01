//! The atoms and orders that candidates are made of, drawn from the model, and their values in the
//! samples.
//!
//! | Module | Job |
//! | --- | --- |
//! | `visible` | What a proof block can name. |
//! | `templates`, `orders` | The formulas and the strict orders that the model suggests. |
//! | `precedences` | Which of two sets comes first in an order. |
//! | `variables`, `atoms` | The lists of variables worth trying; the atoms over one of them. |
//! | `confinements` | The finite sets within which a ranking may count over an infinite sort. |
//! | `scope` | Those atoms and orders, with their values. |
//! | `cubes` | Short conjunctions of atoms that separate points. |

mod atoms;
mod confinements;
mod cubes;
mod orders;
mod precedences;
mod scope;
mod templates;
mod variables;
mod visible;

pub(crate) use cubes::{Cube, Demands, separate};
pub(crate) use orders::{Nesting, Order, reverse};
pub(crate) use scope::{Atom, CHEAPEST, Literal, ORDERS, OrderRow, Point, Row, Scope};
pub(crate) use templates::{Template, Templates};
pub(crate) use visible::Visible;

use std::ops::{Index, IndexMut};

use kernel::{Result, Sort, Term, Terms};

use crate::base::is_countable;
use crate::base::tuning;
use crate::instance::sorts_of;
use crate::synthesis::samples::{Probes, Situation, WrittenSystem};
use atoms::{AtomSource, names};
use confinements::Confinements;
use orders::Orders;
use precedences::precedences;
use variables::variable_lists;

/// Indexes the vocabulary, until that next learns something.
#[derive(Clone, Copy)]
pub struct ScopeId(usize);

pub struct Vocabulary {
    aggregated: Vec<Vec<Sort>>,
    confinements: Confinements,
    source: AtomSource,
    orders: Orders,
    scopes: Vec<Scope>,
}

impl Vocabulary {
    /// Orders must be strict in the typical probes. The others only tell atoms apart.
    pub fn new(
        terms: &mut Terms,
        system: &WrittenSystem,
        visible: Visible,
        probes: Probes,
    ) -> Result<Vocabulary> {
        let params = terms.params(0, &sorts_of(system.params()))?;
        let schedulers = system.wait.as_ref().map_or(Vec::new(), |wait| wait.schedulers.clone());
        let mut templates = Templates::new(terms, system, visible.definitions())?;
        let mut named = templates.named().to_vec();
        named.retain(|template| visible.has(terms, template.formula));
        let mut anchors = names(terms, &params, &[], 1)?;
        anchors.retain(|&(anchor, cost)| {
            cost <= 2 && visible.has(terms, anchor) && !schedulers.contains(&anchor)
        });
        let typical: Vec<&Situation> = probes.typical.iter().map(|probe| &**probe).collect();
        let mut orders = Orders::new(terms, params.len(), &system.roles, &named, &anchors, &typical)?;
        orders.retain(|order| visible.has(terms, order.formula));
        for order in orders.on_sorts().filter(|order| order.cost <= 3) {
            templates.add(terms, order.formula, order.cost + 2)?;
        }
        let mut templates = templates.into_list();
        let precedences = if tuning().precedence_atoms {
            precedences(terms, params.len(), &named, &orders)?
        } else {
            Vec::new()
        };
        templates.retain(|template| visible.has(terms, template.formula));
        let confinements = Confinements::new(terms, params.len(), &anchors)?;
        let mut aggregated = variable_lists(terms, &|sort| is_countable(terms, sort));
        aggregated.retain(|list| list.iter().all(|&sort| visible.has_sort(sort)));
        let probes = [probes.typical, probes.others].concat();
        let assumptions = system.wait.iter().flat_map(|wait| &wait.assumptions);
        let awaited = assumptions.filter_map(|one| Some((one.owed?, one.sorts.clone()))).collect();
        let source = AtomSource { templates, precedences, visible, params, schedulers, awaited, probes };
        Ok(Vocabulary { aggregated, confinements, source, orders, scopes: Vec::new() })
    }

    /// The lists of variables that a ranking may aggregate, shortest first.
    pub fn aggregated(&self) -> &[Vec<Sort>] {
        &self.aggregated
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
        let template = |&formula| Template { formula, sorts: sorts.to_vec(), cost: 3 };
        self.source.templates.extend(formulas.iter().map(template));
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
