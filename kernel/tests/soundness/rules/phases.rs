//! Phases, the empty ranking and uniform assumptions, against explicit search.

use kernel::*;

use super::{Graph, argument_of, assert_needed, failing, judge};
use crate::support::*;

/// A property that is true just if the argument is right. A phase is wrong if a fair trace waits for ever, and
/// breaks its lemma again and again.
fn claimed(terms: &mut Terms, argument: &Argument) -> Property {
    let mut property = argument.property.clone();
    if let Some(lemma) = argument.phase.lemma {
        property.fairness.push(fairness("broken", &[], terms.not(lemma).unwrap()));
    }
    property
}

/// The premises of the facts and of the last argument.
fn own_premises(draft: &mut Draft) -> Vec<Premise> {
    let last = draft.proof.arguments.len() as u32 - 1;
    let mut premises = draft.premises().unwrap();
    premises.retain(|premise| argument_of(premise.label).is_none_or(|argument| argument == last));
    premises
}

#[test]
fn the_lemma_of_a_phase_holds_from_some_point_on() {
    let tally = cases(6000, &|dice, tally| {
        let mut writer = Writer::new(dice);
        writer.phases();
        let mut draft = writer.draft;
        let premises = own_premises(&mut draft);
        let last = draft.proof.arguments.last().unwrap().clone();
        draft.proof.arguments.last_mut().unwrap().phase.after.clear();
        let unaided = own_premises(&mut draft);
        let claims = Vec::from_iter(draft.proof.arguments.iter().map(|it| claimed(&mut draft.terms, it)));

        let graph = Graph::new(&draft, dice);
        let Phase { lemma, after, .. } = &last.phase;
        if after.iter().any(|&earlier| graph.has_fair_lasso(&claims[earlier as usize])) {
            return;
        }
        if judge(&failing(&graph, premises.iter()), !graph.has_fair_lasso(claims.last().unwrap()), tally) {
            let tense = lemma.map(|lemma| draft.terms.tense(lemma));
            let waits = graph.has_fair_lasso(&last.property);
            let needs_phases = !failing(&graph, unaided.iter()).is_empty();
            let needs_fairness =
                graph.has_fair_lasso(&Property { fairness: Vec::new(), ..last.property.clone() });
            let is_empty = matches!(&last.method, Method::Ranked { ranking, .. } if ranking.is_empty());
            let is_uniform = premises.iter().any(|premise| matches!(premise.label, Label::Helps { .. }));
            tally.count("a one-state lemma of a false property", waits && tense == Some(Tense::State));
            tally.count("a two-state lemma of a false property", waits && tense == Some(Tense::Step));
            tally.count("a phase thanks to phases", needs_phases && lemma.is_some());
            tally.count("a property thanks to phases", needs_phases && lemma.is_none());
            tally.count("proved with the empty ranking", needs_fairness && is_empty);
            tally.count("proved with a uniform assumption", needs_fairness && is_uniform);
        }
    });
    tally.at_least(2, &["a one-state lemma of a false property", "a two-state lemma of a false property"]);
    tally.at_least(3, &["a phase thanks to phases", "a property thanks to phases"]);
    tally.at_least(3, &["proved with the empty ranking", "proved with a uniform assumption"]);
    assert_needed(
        &tally,
        &["Trigger", "StaysPending", "Conserved", "SomeHelpful", "Settles", "Helps", "Reduced"],
    );
}
