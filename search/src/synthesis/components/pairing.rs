//! Joins independent neighbours of a `lex` in a `pw`. That turns a product in the ranking's height
//! into a sum.

use kernel::Constructor;
use syntax::Rank;

use super::{Component, ranks_of};
use crate::synthesis::samples::Query;
use crate::synthesis::waiting::context::Context;
use crate::synthesis::waiting::support::Invariants;

/// The components' ranks, with found neighbours joined where neither grows when the other shrinks.
pub fn paired(
    context: &mut Context,
    invariants: &Invariants,
    components: &[Component],
) -> kernel::Result<Vec<Rank>> {
    let mut components = components.to_vec();
    let mut index = 1;
    while index < components.len() {
        let ranks = ranks_of(&components);
        let grows = Query::growth(&ranks[..index - 1], &ranks[index..=index]);
        if !components[index - 1..=index].iter().all(is_simple) || invariants.ask(context, &grows)?.is_some()
        {
            index += 1;
            continue;
        }
        let mut both = match &ranks[index - 1] {
            Rank::Node(Constructor::Pw { .. }, earlier) => earlier.clone(),
            earlier => vec![earlier.clone()],
        };
        both.push(components.remove(index).rank);
        components[index - 1].rank = Rank::Node(Constructor::Pw { parts: both.len() as u32 }, both);
    }
    Ok(ranks_of(&components))
}

fn is_simple(component: &Component) -> bool {
    let is_pointwise = |constructor: &Constructor| {
        matches!(constructor, Constructor::Bin { .. } | Constructor::DomPw { .. } | Constructor::Pw { .. })
    };
    component.found && component.rank.flatten().iter().flatten().all(is_pointwise)
}
