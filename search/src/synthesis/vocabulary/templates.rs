//! The formulas that the model suggests, with their variables left open.

use kernel::{Definition, Node, Op, Result, Sort, Symbol, Tense, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::subterms;

use crate::base::cap::AtMost;
use crate::base::has_free_size;
use crate::base::is_enum;
use crate::base::rewrite::{Visit, rewrite};
use crate::base::tuning;
use crate::base::{enum_values, guard};
use crate::instance::measure::measured_terms;
use crate::instance::sorts_of;
use crate::synthesis::samples::WrittenSystem;

const ARITY: usize = 4;

/// A one-state formula whose open variables are the `Param`s that follow the property's.
#[derive(Clone)]
pub struct Template {
    pub formula: Term,
    pub sorts: Vec<Sort>,
    /// Cheaper candidates are tried first.
    pub cost: u32,
}

impl Template {
    pub fn at(&self, terms: &mut Terms, first: usize, args: &[Term]) -> Result<Term> {
        let open = terms.params(first, &self.sorts)?;
        terms.replace(self.formula, &open, args)
    }
}

pub struct Templates {
    first: usize,
    all: Vec<Template>,
    named: Vec<Template>,
    positions: FxHashMap<Term, usize>,
    visited: FxHashSet<Term>,
}

/// The term with `to` for each occurrence of `from`. Both are closed.
fn exchange(terms: &mut Terms, term: Term, from: Term, to: Term) -> Result<Term> {
    rewrite(terms, term, |terms, part, _| {
        Ok(if part == from { Visit::Replace(to) } else { Visit::descend(terms, part) })
    })
}

impl Templates {
    pub fn new(terms: &mut Terms, system: &WrittenSystem, definitions: &[Definition]) -> Result<Templates> {
        let first = system.params().len();
        let (positions, visited) = Default::default();
        let mut templates = Templates { first, all: Vec::new(), named: Vec::new(), positions, visited };
        let basic = templates.signature(terms)?;
        for Definition { params, body, .. } in definitions {
            if terms.sort(*body) == Sort::BOOL && terms.tense(*body) <= Tense::State {
                let sorts = sorts_of(params);
                let open = terms.params(first, &sorts)?;
                let Ok(formula) = terms.substitute(*body, &open) else { continue };
                templates.named.push(Template { formula, sorts, cost: 2 });
                // A rigid definition with a quantifier tends to say "next to", and so to count elements.
                let is_quantifier = |part| matches!(terms.node(part).op, Op::Forall(_));
                let is_adjacency = tuning().dear_adjacency
                    && terms.tense(formula) == Tense::Rigid
                    && subterms(terms, [formula]).into_iter().any(is_quantifier);
                templates.add_open(terms, formula, if is_adjacency { 4 } else { 2 })?;
            }
        }
        if let Some(wait) = &system.wait {
            let sketched = wait.helpful.iter().flatten().copied().chain(measured_terms(&wait.rank));
            let stated = [wait.eventually, wait.whenever].into_iter().chain(sketched);
            let fairness = wait.assumptions.iter().map(|assumption| assumption.met);
            for formula in stated.chain(wait.pending.iter().copied()).chain(fairness) {
                templates.harvest(terms, formula)?;
            }
        }
        for (step, sorts) in &system.dynamics.steps {
            let args = terms.params(first, sorts)?;
            let step = terms.substitute(*step, &args)?;
            templates.harvest(terms, step)?;
            let guard = guard(terms, step)?;
            templates.add_open(terms, guard, 4)?;
            let used = subterms(terms, [guard]);
            for kept in 0..=args.len() {
                let hidden = (0..args.len()).filter(|&index| index != kept).map(|index| args[index]);
                let hidden: Vec<Term> = hidden.filter(|arg| used.contains(arg)).collect();
                let enabled = terms.exists(&hidden, guard)?;
                templates.add_open(terms, enabled, 5)?;
            }
        }
        for &invariant in &system.invariants {
            templates.harvest(terms, invariant)?;
        }
        templates.project(terms, &basic)?;
        templates.join(terms)?;
        Ok(templates)
    }

    /// The relations and the definitions: those that may be orders.
    pub fn named(&self) -> &[Template] {
        &self.named
    }

    pub fn into_list(self) -> Vec<Template> {
        self.all
    }

    /// Adds the relations and equalities. Returns the simplest facts about the state.
    fn signature(&mut self, terms: &mut Terms) -> Result<Vec<Template>> {
        let mut basic = Vec::new();
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
            let args = terms.params(self.first, &decl.args)?;
            let value = terms.add(Op::Now(symbol), args.clone())?;
            let mut template = Template { formula: value, sorts: decl.args.clone(), cost: 2 };
            if decl.result == Sort::BOOL {
                self.named.push(template.clone());
                basic.push(template);
            } else if !is_enum(terms, decl.result) {
                let result = terms.params(self.first + args.len(), &[decl.result])?[0];
                template.formula = terms.equal(value, result)?;
                template.sorts.push(decl.result);
                template.cost += u32::from(!decl.mutable);
                basic.push(template);
            } else {
                for result in enum_values(terms, decl.result)? {
                    basic.push(Template { formula: terms.equal(value, result)?, ..template.clone() });
                }
            }
        }
        for sort in (1..terms.sorts().len() as u32).map(Sort) {
            let pair = terms.params(self.first, &[sort; 2])?;
            let equal = terms.equal(pair[0], pair[1])?;
            self.add(terms, equal, 2)?;
        }
        basic.iter().try_for_each(|template| self.add(terms, template.formula, template.cost))?;
        basic.extend(self.named.iter().cloned());
        basic.retain(|template| terms.tense(template.formula) == Tense::State);
        Ok(basic)
    }

    /// Adds a formula, whose `Param`s after the property's are renumbered as they occur.
    pub fn add(&mut self, terms: &mut Terms, formula: Term, cost: u32) -> Result<()> {
        let formula = if terms.node(formula).op == Op::Not { terms.node(formula).args[0] } else { formula };
        let mut open = subterms(terms, [formula]);
        open.retain(
            |&part| matches!(terms.node(part).op, Op::Param(index, _) if index as usize >= self.first),
        );
        let sorts: Vec<Sort> = open.iter().map(|&variable| terms.sort(variable)).collect();
        if sorts.len() <= ARITY {
            let renumbered = terms.params(self.first, &sorts)?;
            let formula = terms.replace(formula, &open, &renumbered)?;
            let position = *self.positions.entry(formula).or_insert(self.all.len());
            match self.all.get_mut(position) {
                Some(known) => known.cost = known.cost.min(cost),
                None => self.all.push(Template { formula, sorts, cost }),
            }
        }
        Ok(())
    }

    /// Also adds the formula with each mutable constant, such as a scheduled process, left open.
    fn add_open(&mut self, terms: &mut Terms, formula: Term, cost: u32) -> Result<()> {
        self.add(terms, formula, cost)?;
        let mut constants = subterms(terms, [formula]);
        constants
            .retain(|&part| matches!(terms.node(part), Node { op: Op::Now(_), args } if args.is_empty()));
        for constant in constants {
            let sort = terms.sort(constant);
            if terms.tense(constant) == Tense::State && has_free_size(terms, sort) {
                let variable = terms.params(self.unused(terms, formula), &[sort])?[0];
                let opened = exchange(terms, formula, constant, variable)?;
                self.add(terms, opened, cost)?;
                // The formula as written should not come before its open form at the constant.
                if let Some(&position) = self.positions.get(&formula) {
                    self.all[position].cost = self.all[position].cost.max(cost + 1);
                }
            }
        }
        Ok(())
    }

    fn unused(&self, terms: &Terms, formula: Term) -> usize {
        self.first.max(terms.params_below(formula) as usize)
    }

    /// Adds each one-state subformula.
    fn harvest(&mut self, terms: &mut Terms, term: Term) -> Result<()> {
        if self.visited.len() >= 4 * tuning().harvested_formulas.limit
            || !tuning().harvested_formulas.has_room(self.all.len())
            || !self.visited.insert(term)
        {
            return Ok(());
        }
        let Node { op, args } = terms.node(term).clone();
        if terms.sort(term) == Sort::BOOL && terms.tense(term) <= Tense::State && op != Op::Not {
            let cost = match op {
                Op::Now(_) | Op::Eq if args.iter().all(|&arg| terms.sort(arg) != Sort::BOOL) => 3,
                Op::Forall(_) => 4,
                _ => 5,
            };
            self.add_open(terms, term, cost)?;
        }
        if let Op::Forall(sorts) = op {
            let variables = terms.params(self.unused(terms, term), &sorts)?;
            let body = terms.instantiate(term, &variables)?;
            return self.harvest(terms, body);
        }
        args.into_iter().try_for_each(|arg| self.harvest(terms, arg))
    }

    /// Adds "for some value" and "for all values" of each variable, and of all at once.
    fn project(&mut self, terms: &mut Terms, basic: &[Template]) -> Result<()> {
        let defined = self.named.iter().filter(|template| terms.tense(template.formula) == Tense::State);
        for template in basic.iter().chain(defined).cloned().collect::<Vec<_>>() {
            let open = terms.params(self.first, &template.sorts)?;
            for hidden in open.chunks(1).chain([&open[..]]) {
                let some = terms.exists(hidden, template.formula)?;
                let all = terms.forall(hidden, template.formula)?;
                self.add(terms, some, 4)?;
                self.add(terms, all, 5)?;
            }
        }
        Ok(())
    }

    /// Adds what can be said by following a binary relation to another fact.
    fn join(&mut self, terms: &mut Terms) -> Result<()> {
        if !tuning().joined_atoms {
            return Ok(());
        }
        let is_link = |template: &&Template| {
            template.sorts.len() == 2 && matches!(terms.node(template.formula).op, Op::Now(_))
        };
        let links: Vec<Template> =
            self.named.iter().filter(is_link).at_most(tuning().linking_relations).cloned().collect();
        let is_fact = |template: &&Template| template.cost == 2 && matches!(template.sorts.len(), 1 | 2);
        let facts: Vec<Template> =
            self.all.iter().filter(is_fact).at_most(tuning().joined_facts).cloned().collect();
        for (link, far) in links.iter().flat_map(|link| [(link, 0), (link, 1)]) {
            let ends = terms.params(self.first, &link.sorts)?;
            for fact in &facts {
                let mutable = [link, fact].map(|template| terms.tense(template.formula) == Tense::State);
                for shared in (0..fact.sorts.len()).filter(|&index| fact.sorts[index] == link.sorts[far]) {
                    let mut args = terms.params(self.first + 2, &fact.sorts)?;
                    args[shared] = ends[far];
                    let there = fact.at(terms, self.first, &args)?;
                    let cases = match (fact.sorts.len(), mutable) {
                        (1, [_, true]) => vec![there, terms.not(there)?],
                        (2, [true, _]) if terms.node(fact.formula).op != Op::Eq => vec![there],
                        _ => Vec::new(),
                    };
                    for case in cases {
                        let both = terms.and([link.formula, case])?;
                        let joined = terms.exists(&[ends[far]], both)?;
                        self.add(terms, joined, 6)?;
                    }
                }
            }
            if link.sorts[0] == link.sorts[1] {
                continue;
            }
            // A relation that stands for a function: compare its values at two arguments.
            let compares =
                |other: &&Template| other.sorts == [link.sorts[far]; 2] && other.formula != link.formula;
            for other in links.iter().filter(compares) {
                let second = terms.params(self.first + 2, &link.sorts)?;
                let parts = [
                    link.formula,
                    link.at(terms, self.first, &second)?,
                    other.at(terms, self.first, &[ends[far], second[far]])?,
                ];
                let all = terms.and(parts)?;
                let compared = terms.exists(&[ends[far], second[far]], all)?;
                self.add(terms, compared, 4)?;
            }
        }
        Ok(())
    }
}
