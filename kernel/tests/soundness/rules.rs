//! The rules for invariants, liveness and composition, against explicit search on random tiny systems.

mod deadlock;
mod graph;
mod phases;

use std::collections::BTreeSet;

use kernel::*;

use crate::support::*;
use graph::Graph;
pub use graph::closure;

/// The kinds of premise that fail, up to two of them.
fn failing<'a>(graph: &Graph, premises: impl Iterator<Item = &'a Premise>) -> Vec<String> {
    let mut kinds = BTreeSet::new();
    for premise in premises {
        if kinds.len() < 2 && !graph.holds_of_proper_states(premise) {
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
        | Label::Settles { argument, .. }
        | Label::Helps { argument, .. }
        | Label::Link { argument, .. } => Some(argument),
    }
}

/// The counts of the same cases in format 1 and in format 2.
fn in_each_format(count: u32, write: fn(&mut Writer), test: fn(Draft, &mut Dice, &mut Tally)) -> [Tally; 2] {
    FORMATS.map(|format| {
        cases(count, &|dice, tally| {
            let mut writer = Writer::new(dice);
            write(&mut writer);
            test(Draft { format, ..writer.draft }, dice, tally);
        })
    })
}

/// Counts what a proof whose premises hold has in it, and which premises of format 1 it did without.
fn count_proved(draft: &Draft, premises: &[Premise], tally: &mut Tally) {
    tally.count("proved", true);
    tally.count("proved with added symbols", !draft.proof.symbols.is_empty());
    for fact in &draft.proof.facts {
        if let Fact::Lemma(lemma) = fact {
            tally.count(&format!("proved with a lemma of {}", draft.terms.tense(lemma.term)), true);
        }
    }
    let all = Draft { format: Format::One, ..draft.clone() }.premises().unwrap_or_default();
    let skipped = all.iter().filter(|old| premises.iter().all(|new| new.label != old.label));
    for kind in skipped.map(|premise| variant(&premise.label)).collect::<BTreeSet<_>>() {
        tally.count(&format!("proved without a {kind}"), true);
    }
}

const WITH_FACTS: [&str; 3] =
    ["proved with added symbols", "proved with a lemma of one state", "proved with a lemma of two states"];

#[test]
fn proved_safety_and_always_claims_hold_on_reachable_steps() {
    let tallies = in_each_format(
        600,
        |writer| writer.claim_safety(),
        |mut draft, dice, tally| {
            let premises = draft.premises().unwrap();
            let graph = Graph::new(&draft, dice);
            if judge(&failing(&graph, premises.iter()), graph.is_safe(), tally) {
                count_proved(&draft, &premises, tally);
            }
        },
    );
    for tally in &tallies {
        tally.at_least(30, &["proved"]);
        tally.at_least(3, &WITH_FACTS);
        assert_needed(tally, &["Lemma", "Initiation", "Consecution", "Always"]);
    }
    tallies[1].at_least(30, &["proved without a Consecution"]);
}

/// Judges the last argument, where the properties before it are true.
fn judge_last(mut draft: Draft, dice: &mut Dice, tally: &mut Tally) {
    let premises = match draft.premises() {
        Ok(premises) => premises,
        Err(error) => return tally.count(&format!("refused for {}", variant(&cause(error))), true),
    };
    let old = derive(Format::One, &mut draft.terms, &draft.statement, &draft.proof).unwrap_or_default();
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
        count_proved(&draft, &premises, tally);
        let Argument { method, .. } = &draft.proof.arguments[earlier.len()];
        let is_hinted = matches!(method, Method::Ranked { ranking, .. } if !ranking[0].hints().is_empty());
        let strictly = old.iter().filter(|it| matches!(it.label, Label::StaysHelpful { .. }));
        tally.count("proved thanks to the looser premise 7", !failing(&graph, strictly).is_empty());
        tally.count("proved thanks to an awaited symbol", graph.has_lasso(property, false));
        let is_open = matches!(method, Method::Chain(links) if links.iter().any(|link| link.args.is_empty()));
        tally.count("proved with an open link", needs_fairness && is_open);
        tally.count("proved with a hint", needs_fairness && is_hinted);
        tally.count("proved thanks to fairness", needs_fairness);
        tally.count("proved with parameterized fairness", with(&|fair| !fair.params.is_empty()));
        tally.count("proved with two-state fairness", with(&|fair| two_state(fair.formula)));
        tally.count("proved of a two-state goal", two_state(property.eventually));
    }
}

#[test]
fn a_ranked_property_has_no_fair_lasso() {
    let tallies = in_each_format(2000, |writer| writer.ranked(), judge_last);
    let with = [
        "proved with parameterized fairness",
        "proved with two-state fairness",
        "proved of a two-state goal",
    ];
    for tally in &tallies {
        tally.at_least(10, &with);
        tally.at_least(3, &[&WITH_FACTS[..], &["proved with a hint"]].concat());
        assert_needed(
            tally,
            &["Trigger", "StaysPending", "Conserved", "SomeHelpful", "StaysHelpful", "Reduced"],
        );
    }
    tallies[1].at_least(30, &["proved without a StaysPending", "proved without a StaysHelpful"]);
    tallies[1].at_least(3, &["proved thanks to the looser premise 7"]);
}

#[test]
fn a_property_that_awaits_a_temporal_symbol_has_no_fair_lasso() {
    let tally = cases(1500, &|dice, tally| {
        let mut writer = Writer::with(dice, false);
        writer.awaiting();
        judge_last(writer.draft, dice, tally);
    });
    tally.at_least(10, &["proved thanks to an awaited symbol", "refused for Tense"]);
    assert_needed(&tally, &["StaysPending", "SomeHelpful", "Reduced"]);
}

#[test]
fn a_chain_with_open_links_has_no_fair_lasso() {
    let tally = cases(1200, &|dice, tally| {
        let mut writer = Writer::new(dice);
        writer.open_chain();
        judge_last(writer.draft, dice, tally);
    });
    tally.at_least(3, &["proved with an open link", "refused for Fairness"]);
    assert_needed(&tally, &["Link"]);
}

#[test]
fn a_property_that_uses_a_true_one_has_no_fair_lasso() {
    for tally in in_each_format(700, |writer| writer.using(), judge_last) {
        tally.at_least(3, &["proved thanks to fairness", "refused for Fairness"]);
        assert_needed(&tally, &["Reduced"]);
    }
}

#[test]
fn a_chain_of_true_properties_has_no_fair_lasso() {
    for tally in in_each_format(700, |writer| writer.chain(), judge_last) {
        tally.at_least(3, &["proved thanks to fairness", "refused for Fairness"]);
        assert_needed(&tally, &["Link"]);
    }
}

/// The formats have the same premises for lemmas. If those are valid, the same others fail in both,
/// and none that format 2 skips; but its premise 7 asks less. A false lemma can make a premise valid in
/// format 1 alone, since format 2 leaves a lemma out of the steps that do not affect it.
#[test]
fn the_same_premises_fail_in_both_formats_but_for_the_looser_one() {
    let tally = cases(500, &|dice, tally| {
        let is_safety = dice.pick(&[true, false]);
        let mut writer = Writer::new(dice);
        if is_safety {
            writer.claim_safety();
        } else {
            writer.ranked();
        }
        let mut draft = writer.draft;
        let premises = FORMATS.map(|format| {
            draft.format = format;
            draft.premises().unwrap()
        });
        let graph = Graph::new(&draft, dice);
        let [mut old, new] = premises.map(|list| {
            list.iter().filter(|premise| !graph.is_valid(premise)).map(|it| it.label).collect::<Vec<_>>()
        });
        old.retain(|label| !matches!(label, Label::StaysHelpful { .. }) || new.contains(label));
        let false_lemma = matches!(old.first(), Some(Label::Lemma { .. }));
        if false_lemma {
            assert!(old.iter().all(|label| new.contains(label)), "{old:?}, {new:?}");
        } else {
            assert_eq!(old, new);
        }
        tally.count("all valid", old.is_empty());
        tally.count("some invalid, but no lemma", !old.is_empty() && !false_lemma);
        tally.count("a false lemma helps in format 1 alone", old != new);
    });
    tally.at_least(30, &["all valid", "some invalid, but no lemma"]);
    tally.at_least(1, &["a false lemma helps in format 1 alone"]);
}
