//! Traces of a system whose axioms make a sort infinite.
//!
//! Leaving such an axiom out would give traces that the system does not have. Instead, some elements of a finite instance
//! are *blocks*: each stands for infinitely many that are alike. Search sees a relaxed system, in which those axioms
//! speak only of the other elements, and no step singles out a block. What it finds is a guess. It is reported only if all
//! that makes it a counterexample, every axiom included, is true when evaluated exactly in the infinite structure that it
//! stands for. So the trace is one of the system itself, however the guess came about.
//!
//! | Module | Job |
//! | --- | --- |
//! | `blocks` | The infinite structure, and the values of formulas in it. |

mod blocks;

use kernel::{Op, Property, Result, Sort, Statement, Symbol, SymbolDecl, Term, Terms};

use super::axioms::{Axioms, calls_for_elements};
use super::claim::recurrences;
use super::reach::Target;
use crate::base::control::Deadline;
use crate::base::trace::{Binding, Trace};
use crate::base::{has_numbers, is_unbounded};
use crate::instance::{Dynamics, sorts_of};
use blocks::{BlockOrder, Expansion};

/// A reader is told of each block among the trace's bindings, under this name.
const BLOCK: &str = "standing for infinitely many elements";

pub(super) struct Relaxation {
    /// The system in which to search.
    pub relaxed: Dynamics,
    /// The system itself. Its `init` also says that the initially finite sets have no member in a block.
    exact: Dynamics,
    markers: Markers,
}

/// For each sort that may have blocks, the relation that holds of them.
struct Markers(Vec<(Sort, Symbol)>);

impl Markers {
    /// That one of the elements is a block.
    fn any(&self, terms: &mut Terms, elements: &[Term]) -> Result<Term> {
        let mut cases = Vec::new();
        for &element in elements {
            if let Some(&(_, marker)) = self.0.iter().find(|(sort, _)| *sort == terms.sort(element)) {
                cases.push(terms.add(Op::Now(marker), vec![element])?);
            }
        }
        terms.or(cases)
    }

    /// The formula, and that none of the first `Param`s, which have these sorts, is a block.
    fn at_single_elements(&self, terms: &mut Terms, formula: Term, sorts: &[Sort]) -> Result<Term> {
        let params = terms.params(0, sorts)?;
        let some = self.any(terms, &params)?;
        let none = terms.not(some)?;
        terms.and([formula, none])
    }

    /// An axiom, for those values of its outermost variables that are no blocks.
    fn weaken(&self, terms: &mut Terms, axiom: Term) -> Result<Term> {
        let (variables, body) = opened(terms, axiom)?;
        let excused = self.any(terms, &variables)?;
        let either = terms.or([excused, body])?;
        terms.forall(&variables, either)
    }

    /// What a function is best like, for a block to stand for elements that are alike. An immutable one within a sort may
    /// lead into a block, as a successor does, and then stays there. Any other singles out no element of a block.
    fn of_function(&self, terms: &mut Terms, symbol: Symbol) -> Result<Option<Term>> {
        let decl = terms.symbols()[symbol.0 as usize].clone();
        let is_marked = self.0.iter().any(|&(sort, _)| sort == decl.result);
        let is_successor = !decl.mutable && decl.args == [decl.result];
        if !is_marked {
            return Ok(None);
        }
        let args = terms.params(0, &decl.args)?;
        let value = terms.add(Op::Now(symbol), args.clone())?;
        let from_block = self.any(terms, &args)?;
        let law = if is_successor {
            let stays = terms.equal(value, args[0])?;
            terms.implies(from_block, stays)?
        } else {
            let into_block = self.any(terms, &[value])?;
            terms.implies(into_block, from_block)?
        };
        terms.forall(&args, law).map(Some)
    }
}

/// The variables of the universal quantifiers around a formula without `Param`s, and what is inside.
fn opened(terms: &mut Terms, mut formula: Term) -> Result<(Vec<Term>, Term)> {
    let mut variables = Vec::new();
    while let Op::Forall(sorts) = terms.node(formula).op.clone() {
        let more = terms.params(variables.len(), &sorts)?;
        formula = terms.instantiate(formula, &more)?;
        variables.extend(more);
    }
    Ok((variables, formula))
}

/// Declares a marker for each sort that may be infinite, and that one of the axioms is about.
fn markers(terms: &mut Terms, axioms: &[Term]) -> Result<Markers> {
    let mut sorts = Vec::new();
    for &axiom in axioms {
        let (variables, _) = opened(terms, axiom)?;
        sorts.extend(variables.into_iter().map(|variable| terms.sort(variable)));
    }
    sorts.retain(|&sort| is_unbounded(terms, sort));
    sorts.sort_unstable();
    sorts.dedup();
    let mut markers = Vec::new();
    for sort in sorts {
        let name = (0..).map(|number| format!("is_block_{number}"));
        let mut unused = name.filter(|name| terms.symbols().iter().all(|decl| decl.name != *name));
        let name = unused.next().unwrap_or_default();
        markers.push((sort, Symbol(terms.symbols().len() as u32)));
        terms.declare_symbol(SymbolDecl { name, args: vec![sort], result: Sort::BOOL, mutable: false })?;
    }
    Ok(Markers(markers))
}

impl Relaxation {
    /// `None` if no axiom seems to make a sort infinite, or if there is a natural sort, which blocks cannot stand for.
    pub fn new(
        terms: &mut Terms,
        statement: &Statement,
        dynamics: &Dynamics,
        deadline: &Deadline,
    ) -> Result<Option<Relaxation>> {
        let may_be_endless = crate::base::sorts::sorts(terms).any(|sort| is_unbounded(terms, sort))
            && statement.axioms.iter().any(|axiom| calls_for_elements(terms, axiom.term));
        if !may_be_endless || has_numbers(terms) {
            return Ok(None);
        }
        let Axioms { small, others } = Axioms::split(terms, &dynamics.axioms, deadline);
        let markers = markers(terms, &others)?;
        if markers.0.is_empty() {
            return Ok(None);
        }
        let mut exact = dynamics.clone();
        for set in &statement.initially_finite {
            let variables = terms.params(0, &set.sorts())?;
            let in_block = markers.any(terms, &variables[set.params.len()..])?;
            let both = terms.and([set.member, in_block])?;
            let some = terms.exists(&variables, both)?;
            let none = terms.not(some)?;
            exact.init = terms.and([exact.init, none])?;
        }
        let mut relaxed = exact.clone();
        relaxed.axioms.clear();
        // One that relates the values of a function at two elements may fail where both are one block.
        let mut weakened = others;
        for axiom in small {
            if calls_for_elements(terms, axiom) && opened(terms, axiom)?.0.len() > 1 {
                weakened.push(axiom);
            } else {
                relaxed.axioms.push(axiom);
            }
        }
        for axiom in weakened {
            relaxed.axioms.push(markers.weaken(terms, axiom)?);
        }
        for symbol in (0..statement.symbols.len() as u32).map(Symbol) {
            relaxed.axioms.extend(markers.of_function(terms, symbol)?);
        }
        for (step, sorts) in &mut relaxed.steps {
            *step = markers.at_single_elements(terms, *step, sorts)?;
        }
        Ok(Some(Relaxation { relaxed, exact, markers }))
    }

    /// The property to refute in the relaxed system: its parameters are no blocks.
    pub fn property(&self, terms: &mut Terms, property: &Property) -> Result<Property> {
        let whenever = property.whenever.unwrap_or(self.exact.init);
        let whenever = self.markers.at_single_elements(terms, whenever, &sorts_of(&property.params))?;
        Ok(Property { whenever: Some(whenever), ..property.clone() })
    }

    /// The run with its blocks named, if it stands for one of the system that ends at the target.
    pub fn confirm_run(&self, terms: &Terms, run: Trace, (formula, is_step): Target) -> Option<Trace> {
        let time = run.states.len().checked_sub(1 + usize::from(is_step))?;
        self.confirm(terms, run, |expansion| expansion.holds(formula, time, &[]))
    }

    /// The lasso with its blocks named, if it stands for a fair one of the system that waits from `triggered` on.
    pub fn confirm_lasso(
        &self,
        terms: &Terms,
        lasso: Trace,
        property: &Property,
        triggered: usize,
    ) -> Option<Trace> {
        let params: Vec<u32> = lasso.bindings.iter().map(|binding| binding.value).collect();
        let start = lasso.loops_to?;
        let end = lasso.states.len();
        self.confirm(terms, lasso, |expansion| {
            let mut refutes =
                expansion.holds(property.whenever.unwrap_or(self.exact.init), triggered, &params)?;
            for time in triggered.min(start)..end {
                refutes &= !expansion.holds(property.eventually, time, &params)?;
            }
            for (formula, first, sorts) in recurrences(&self.exact, property) {
                refutes &= expansion.recurs(formula, start..end, &params[..first], &sorts)?;
            }
            Some(refutes)
        })
    }

    fn confirm(
        &self,
        terms: &Terms,
        mut trace: Trace,
        refutes: impl Fn(&mut Expansion) -> Option<bool>,
    ) -> Option<Trace> {
        let mut blocks = Vec::new();
        for &(sort, marker) in &self.markers.0 {
            let marked =
                (0..).zip(trace.states[0].tables.get(marker.0 as usize)?).filter(|&(_, &holds)| holds == 1);
            blocks.extend(marked.map(|(element, _)| (sort, element)));
        }
        // Only in ℕ does a well-founded relation stay so.
        let is_founded = |symbol: &Symbol| {
            blocks.iter().any(|&(sort, _)| terms.symbols()[symbol.0 as usize].args[0] == sort)
        };
        let orders: &[BlockOrder] = if terms.founded().keys().any(is_founded) {
            &[BlockOrder::Naturals]
        } else {
            &[BlockOrder::Rationals, BlockOrder::Naturals, BlockOrder::Integers]
        };
        let is_real = orders.iter().any(|&order| {
            let expansion = &mut Expansion::new(terms, &trace, &blocks, order);
            self.is_run(expansion, &trace) == Some(true) && refutes(expansion) == Some(true)
        });
        if !is_real {
            return None;
        }
        let named = blocks.into_iter().map(|(sort, value)| Binding { name: BLOCK.into(), sort, value });
        trace.bindings.extend(named);
        Some(trace)
    }

    fn is_run(&self, expansion: &mut Expansion, trace: &Trace) -> Option<bool> {
        let Dynamics { axioms, init, steps, .. } = &self.exact;
        let mut is_run = expansion.holds(*init, 0, &[])?;
        for time in 0..trace.states.len() {
            for &axiom in axioms {
                is_run = is_run && expansion.holds(axiom, time, &[])?;
            }
        }
        for (time, taken) in trace.moves.iter().enumerate() {
            is_run = is_run && expansion.holds(steps[taken.transition as usize].0, time, &taken.args)?;
        }
        Some(is_run)
    }
}
