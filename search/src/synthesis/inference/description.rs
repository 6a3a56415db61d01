//! What is known of one state, as the values of the features in it.

use kernel::{Op, Term, Terms};
use syntax::subterms;

use super::corpus::Layout;
use crate::base::{tuning, work};
use crate::instance::{cell, count, tuples};
use crate::prover::PartialState;
use crate::synthesis::vocabulary::Feature;

pub struct Description {
    pub sizes: Vec<u32>,
    /// For each feature, its values at all tuples, or none of them.
    pub tables: Vec<Vec<Option<bool>>>,
}

impl Description {
    /// `values` has one for each column of the layout.
    pub fn new(layout: &Layout, mut values: impl Iterator<Item = Option<bool>>) -> Description {
        let lengths = layout.offsets.windows(2).map(|pair| pair[1] - pair[0]).chain([usize::MAX]);
        let tables = lengths.map(|length| values.by_ref().take(length).collect()).collect();
        Description { sizes: layout.sizes.clone(), tables }
    }

    /// Of the explored elements of a state, by the features that have no quantifier.
    pub fn of_partial(terms: &Terms, features: &[Feature], state: &PartialState) -> Description {
        let table = |feature: &Feature| {
            let is_quantifier = |part: &Term| matches!(terms.node(*part).op, Op::Forall(_));
            let length = count(&state.explored, &feature.sorts);
            if length > tuning().partial_feature_cells
                || subterms(terms, [feature.formula]).iter().any(is_quantifier)
            {
                return Vec::new();
            }
            work::spend(length as u64);
            let holds = |tuple: Vec<u32>| Some(value(terms, state, feature.formula, &tuple)? == 1);
            tuples(&state.explored, &feature.sorts).map(holds).collect()
        };
        Description { sizes: state.explored.clone(), tables: features.iter().map(table).collect() }
    }
}

/// `None` if the state lacks a cell that the term reads.
fn value(terms: &Terms, state: &PartialState, term: Term, params: &[u32]) -> Option<u32> {
    let node = terms.node(term);
    let args = node.args.iter().map(|&arg| value(terms, state, arg, params)).collect::<Option<Vec<u32>>>()?;
    match node.op {
        Op::Param(index, _) => params.get(index as usize).copied(),
        Op::Value(_, element) => Some(element),
        Op::Now(symbol) => {
            let sorts = &terms.symbols()[symbol.0 as usize].args;
            *state.tables[symbol.0 as usize].get(cell(&state.sizes, sorts, &args))?
        }
        Op::Not => Some(1 - args[0]),
        Op::And => Some((!args.contains(&0)).into()),
        Op::Or => Some(args.contains(&1).into()),
        Op::Eq => Some((args[0] == args[1]).into()),
        Op::Ite => Some(if args[0] == 1 { args[1] } else { args[2] }),
        Op::Bound(..) | Op::Next(_) | Op::Forall(_) => None,
        Op::Number(_) | Op::Add | Op::Multiply(_) | Op::Divide(_) | Op::AtMost | Op::Sum(_) => None,
    }
}
