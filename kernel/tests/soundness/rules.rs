//! The rules for invariants, liveness and composition, against explicit search on random tiny systems.

mod graph;
mod systems;

use std::collections::BTreeSet;

use kernel::*;

use crate::support::*;
use graph::Graph;
pub use graph::closure;
use systems::Writer;

/// The kinds of premise that fail, up to two of them.
fn failing<'a>(graph: &Graph, premises: impl Iterator<Item = &'a Premise>) -> Vec<String> {
    let mut kinds = BTreeSet::new();
    for premise in premises {
        if kinds.len() < 2 && !graph.is_valid(premise) {
            kinds.insert(variant(&premise.label));
        }
    }
    kinds.into_iter().collect()
}

/// If no premise fails, the claim must be true. A false claim with one kind of failing premise
/// shows that this test would notice if that kind were dropped.
fn judge(failing: &[String], claim_is_true: bool, tally: &mut Tally) -> bool {
    assert!(claim_is_true || !failing.is_empty(), "the premises of a false claim hold");
    if let [only] = failing {
        tally.count(&format!("only {only} stood in the way"), !claim_is_true);
    }
    failing.is_empty()
}

fn assert_needed(tally: &Tally, kinds: &[&str]) {
    kinds.iter().for_each(|kind| tally.at_least(1, &[&format!("only {kind} stood in the way")]));
}

fn argument_of(label: Label) -> Option<u32> {
    match label {
        Label::Lemma { .. } | Label::Initiation { .. } | Label::Consecution { .. } | Label::Always { .. } => {
            None
        }
        Label::Trigger { argument, .. }
        | Label::StaysPending { argument, .. }
        | Label::Conserved { argument, .. }
        | Label::SomeHelpful { argument }
        | Label::StaysHelpful { argument, .. }
        | Label::Reduced { argument, .. }
        | Label::Link { argument, .. } => Some(argument),
    }
}

#[test]
fn proved_safety_and_always_claims_hold_on_reachable_steps() {
    let tally = cases(500, &|dice, tally| {
        let mut writer = Writer::new(dice);
        writer.claim_safety();
        let mut draft = writer.draft;
        let premises = draft.premises().unwrap();
        let graph = Graph::new(&draft, dice);
        let proved = judge(&failing(&graph, premises.iter()), graph.is_safe(), tally);
        tally.count("proved", proved);
    });
    tally.at_least(30, &["proved"]);
    assert_needed(&tally, &["Initiation", "Consecution", "Always"]);
}

/// Judges the last argument, where the properties before it are true.
fn judge_last(mut draft: Draft, dice: &mut Dice, tally: &mut Tally) {
    let premises = match draft.premises() {
        Ok(premises) => premises,
        Err(error) => return tally.count(&format!("refused for {}", variant(&cause(error))), true),
    };
    let graph = Graph::new(&draft, dice);
    let (Argument { property, .. }, earlier) = draft.proof.arguments.split_last().unwrap();
    if earlier.iter().any(|argument| graph.has_fair_lasso(&argument.property)) {
        return;
    }
    let own =
        premises.iter().filter(|it| argument_of(it.label).is_none_or(|of| of as usize == earlier.len()));
    if judge(&failing(&graph, own), !graph.has_fair_lasso(property), tally) {
        let needs_fairness = graph.has_fair_lasso(&Property { fairness: Vec::new(), ..property.clone() });
        let two_state = |formula| draft.terms.tense(formula) == Tense::Step;
        let with = |kind: &dyn Fn(&Fairness) -> bool| needs_fairness && property.fairness.iter().any(kind);
        tally.count("proved", true);
        tally.count("proved thanks to fairness", needs_fairness);
        tally.count("proved with parameterized fairness", with(&|fair| !fair.params.is_empty()));
        tally.count("proved with two-state fairness", with(&|fair| two_state(fair.formula)));
        tally.count("proved of a two-state goal", two_state(property.eventually));
    }
}

#[test]
fn a_ranked_property_has_no_fair_lasso() {
    let tally = cases(2000, &|dice, tally| {
        let mut writer = Writer::new(dice);
        writer.ranked();
        judge_last(writer.draft, dice, tally);
    });
    let with = [
        "proved with parameterized fairness",
        "proved with two-state fairness",
        "proved of a two-state goal",
    ];
    tally.at_least(10, &with);
    assert_needed(
        &tally,
        &["Trigger", "StaysPending", "Conserved", "SomeHelpful", "StaysHelpful", "Reduced"],
    );
}

#[test]
fn a_property_that_uses_a_true_one_has_no_fair_lasso() {
    let tally = cases(700, &|dice, tally| {
        let mut writer = Writer::new(dice);
        writer.using();
        judge_last(writer.draft, dice, tally);
    });
    tally.at_least(3, &["proved thanks to fairness", "refused for Fairness"]);
    assert_needed(&tally, &["Reduced"]);
}

#[test]
fn a_chain_of_true_properties_has_no_fair_lasso() {
    let tally = cases(700, &|dice, tally| {
        let mut writer = Writer::new(dice);
        writer.chain();
        judge_last(writer.draft, dice, tally);
    });
    tally.at_least(3, &["proved thanks to fairness", "refused for Fairness"]);
    assert_needed(&tally, &["Link"]);
}
