//! The atoms of lemmas: those of the pool at each value of an enum, and some that only lemmas need.
//!
//! A lemma is universal over its features, and a feature may hide a quantifier. That gives a bounded alternation of
//! quantifiers, as in DuoAI (Yao et al., OSDI 2022).
//!
//! | Module | Job |
//! | --- | --- |
//! | `quantified` | The features with a quantifier that the model does not spell out. |
//! | `symbols` | Relations and equalities, with functions in their arguments. |
//! | `list` | A feature, and the list to which those add. |

mod list;
mod quantified;
mod symbols;

pub(crate) use list::{FEATURE_ARITY, Feature};

use kernel::{Result, Symbol, Terms};

use super::atom::{Atom, AtomClass, AtomKind};
use super::pool::has_quantifier;
use super::prices::NEVER;
use super::sources::suggestions;
use super::visible::Visible;
use crate::base::log::{Attempt, EngineKind};
use crate::base::{symbols_in, tuning};
use crate::instance::Window;
use crate::synthesis::samples::WrittenSystem;
use list::FeatureList;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Universal,
    /// Also features with quantifiers.
    Alternating,
}

/// Cheapest first. Many mean the same.
pub fn features(
    terms: &mut Terms,
    system: &WrittenSystem,
    visible: &Visible,
    language: Language,
) -> Result<Vec<Feature>> {
    let attempt = Attempt::begin(EngineKind::Invariants, || "the pool of atoms".into());
    let pool = suggestions(terms, system, visible.definitions())?.pool;
    attempt.end(&pool);
    let mut list = FeatureList::new(terms, visible, system.params().len());
    symbols::add_parameters(&mut list, system.params())?;
    symbols::add_equalities(&mut list)?;
    symbols::add_relations(&mut list)?;
    let of_symbols = list.made.clone();
    for atom in pool.atoms() {
        if !has_quantifier(list.terms, atom.template.formula) {
            list.add_unquantified(atom.template.formula, atom.class)?;
        } else if language == Language::Alternating {
            add_quantified_atom(&mut list, atom)?;
        }
    }
    if language == Language::Alternating {
        if tuning().extreme_atoms {
            quantified::add_extremes(&mut list, &of_symbols)?;
        }
        if tuning().conjoined_atoms {
            quantified::add_witnesses(&mut list, &of_symbols, &system.roles)?;
        }
    }
    let mut features = list.made;
    let zeros = system.idle_zeros(terms);
    if !zeros.is_empty() {
        for Feature { formula, costs, .. } in &mut features {
            if symbols_in(terms, *formula).iter().any(|symbol| zeros.contains(symbol)) {
                *costs = costs.map(|cost| NEVER.min(cost + tuning().idle_zero_surcharge));
            }
        }
    }
    if system.wait.is_none() {
        let routes = system.roles.routes();
        let steps = system.dynamics.steps.iter().map(|step| step.0);
        let written: Vec<Symbol> = steps
            .chain(system.invariants.iter().copied())
            .flat_map(|formula| symbols_in(terms, formula))
            .collect();
        let is_idle_route = |symbol: &Symbol| routes.contains(symbol) && !written.contains(symbol);
        for feature in &mut features {
            if counts_steps(terms, feature) || symbols_in(terms, feature.formula).iter().any(is_idle_route) {
                feature.costs = feature.costs.map(|cost| NEVER.min(cost + tuning().distance_surcharge));
            }
        }
    }
    features.sort_by_key(|feature| feature.costs[0].min(feature.costs[1]));
    Ok(features)
}

/// Whether it has the successor of a number, and nothing that changes. Chains of those measure the distances that a small
/// window leaves room for.
fn counts_steps(terms: &Terms, feature: &Feature) -> bool {
    let symbols = symbols_in(terms, feature.formula);
    feature.is_rigid
        && Window::all(terms)
            .iter()
            .filter_map(|window| window.symbols)
            .any(|own| symbols.contains(&own.successor))
}

fn add_quantified_atom(list: &mut FeatureList, Atom { template, class }: &Atom) -> Result<()> {
    let before = list.made.len();
    // What the author has named is worth having as it stands, whether true or false.
    if class.is_basic() {
        list.add_as_written(template.formula, *class)?;
    }
    list.add_quantified(template.formula, *class)?;
    if takes_further_quantifier(*class) {
        list.quantify_further(before, None)?;
    }
    Ok(())
}

fn takes_further_quantifier(class: AtomClass) -> bool {
    use AtomKind::*;
    match class.kind {
        Adjacency | QuantifiedPart | Guard | ForSome | ComparedValues => !class.names_constant,
        AtomicPart => class.names_constant,
        _ => false,
    }
}
