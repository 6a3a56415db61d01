//! Exactly which premises format 2 has, that they are not those of format 1, and how they grow.

use kernel::*;

use crate::support::*;
use crate::wrong_count;

fn formulas(draft: &mut Draft, texts: &[&str]) -> Vec<Formula> {
    texts.iter().map(|text| unnamed(draft.term(text))).collect()
}

fn transition(draft: &mut Draft, name: &str, modifies: &[&str], body: &str) -> Transition {
    let modifies = modifies.iter().map(|name| draft.named(name)).collect();
    Transition { name: name.into(), params: vec![], modifies, body: draft.term(body) }
}

/// One transition modifies `pc`, and the other `flag` and `turn`.
fn two_transitions() -> Draft {
    let mut draft = Draft { format: Format::Two, ..Draft::new() };
    draft.statement.transitions = vec![
        transition(&mut draft, "work", &["pc"], "(and flag' (= pc' done))"),
        transition(&mut draft, "raise", &["turn", "flag"], "(p' turn')"),
    ];
    draft.statement.safety = formulas(&mut draft, &["(or flag (= pc idle))", "(p turn)", "(p first)"]);
    draft
}

/// Checks the premises whose kinds occur in the table, in order. `K` stands for `known`.
#[track_caller]
fn assert_premises(mut draft: Draft, known: &str, table: &[(Label, &str, &str)]) {
    let mut found = draft.premises().unwrap();
    found.retain(|premise| table.iter().any(|(label, ..)| variant(label) == variant(&premise.label)));
    let expected = table.iter().map(|&(label, given, goal)| Premise {
        label,
        given: draft.term(&given.replace('K', known)),
        goal: draft.term(goal),
    });
    assert_eq!(found, expected.collect::<Vec<_>>());
}

fn consecution(invariant: u32, transition: u32) -> Label {
    Label::Consecution { invariant, transition }
}

#[test]
fn an_invariant_has_a_premise_for_each_transition_that_affects_it() {
    let mut draft = two_transitions();
    draft.statement.always = formulas(&mut draft, &["(= flag' flag)"]);
    draft.proof.invariants = formulas(&mut draft, &["(lt first first)", "(or flag (p turn))"]);
    let work = "(and K (and flag (= pc' done)))";
    let raise = "(and K (p turn'))";
    assert_premises(
        draft,
        "(and (or flag (= pc idle)) (p turn) (p first) (lt first first) (or flag (p turn)))",
        &[
            (consecution(0, 0), work, "(or flag (= pc' idle))"),
            (Label::Always { claim: 0, transition: 0 }, work, "(= flag flag)"),
            (consecution(0, 1), raise, "(or flag' (= pc idle))"),
            (consecution(1, 1), raise, "(p turn')"),
            (consecution(4, 1), raise, "(or flag' (p turn'))"),
            (Label::Always { claim: 0, transition: 1 }, raise, "(= flag' flag)"),
        ],
    );
}

#[test]
fn every_step_changes_derived_and_proof_symbols_and_knows_the_facts_that_it_affects() {
    let mut draft = two_transitions();
    draft.statement.transitions.truncate(1);
    draft.statement.axioms = formulas(&mut draft, &["(lt first first)"]);
    let formula = draft.term("(= (p first) flag)");
    draft.statement.derived = vec![Derived { symbol: draft.named("p"), formula }];
    let ghost = draft.proof_symbol(symbol("ghost", &[], BOOL, true));
    draft.proof.facts = vec![Fact::Define { symbol: ghost, body: draft.term("flag") }];
    let lemmas = formulas(&mut draft, &["flag", "(= flag' (= pc idle))", "(= flag' (= pc' idle))"]);
    draft.proof.facts.extend(lemmas.into_iter().map(Fact::Lemma));
    draft.statement.safety = formulas(&mut draft, &["(p turn)", "flag"]);
    draft.proof.invariants = formulas(&mut draft, &["ghost"]);

    let states = "(lt first first) (= (p first) flag) (= ghost flag)";
    let steps = "flag (= (p' first) flag') (= ghost' flag') flag'";
    let given = "(and (and K flag (p turn) flag ghost)
        (= (p' first) flag) (= ghost' flag) (= flag (= pc' idle)) (and flag (= pc' done)))";
    let lemma = |fact| Label::Lemma { fact };
    assert_premises(
        draft,
        states,
        &[
            (lemma(1), "(and K)", "flag"),
            (lemma(2), &format!("(and K {steps})"), "(= flag' (= pc idle))"),
            (lemma(3), &format!("(and K {steps} (= flag' (= pc idle)))"), "(= flag' (= pc' idle))"),
            (consecution(0, 0), given, "(p' turn)"),
            (consecution(2, 0), given, "ghost'"),
        ],
    );
}

#[test]
fn a_ranked_argument_skips_only_what_stays_pending_or_helpful_unaffected() {
    let mut draft = two_transitions();
    draft.statement.safety.drain(..2);
    let [goal, fair, idle, of_turn, flag] =
        ["(= pc done)", "(= flag' (= pc' busy))", "(= pc idle)", "(p turn)", "flag"].map(|it| draft.term(it));
    let argument = draft.argue(vec![]);
    (argument.property.eventually, argument.property.fairness) = (goal, vec![fairness("f", &[], fair)]);
    let ranking = vec![Constructor::Bin { formula: idle }];
    argument.method = Method::Ranked { pending: vec![of_turn, idle], helpful: vec![flag], ranking };

    let argument = 0;
    let assumption = 0;
    let work = "K (and flag (= pc' done)) (not (= pc' done))";
    let raise = "K (p turn') (not (= pc done))";
    let falls = "(and (= pc idle) (not (= pc idle)))";
    let and = |step: &str, more: &str| format!("(and {step} {more})");
    let stays = |pending, transition| Label::StaysPending { argument, pending, transition };
    let conserved = |transition| Label::Conserved { argument, transition };
    let reduced = |transition| Label::Reduced { argument, assumption, transition };
    let helpful = Label::StaysHelpful { argument, assumption, transition: 1 };
    assert_premises(
        draft,
        "(and (p first)) (not (= pc done)) (p turn) (= pc idle)",
        &[
            (Label::SomeHelpful { argument }, "(and K)", "flag"),
            (stays(1, 0), &and(work, ""), "(= pc' idle)"),
            (conserved(0), &and(work, ""), "(or (not (= pc' idle)) (= pc idle))"),
            (reduced(0), &and(work, "flag (= flag (= pc' busy))"), "(and (= pc idle) (not (= pc' idle)))"),
            (stays(0, 1), &and(raise, ""), "(p turn')"),
            (conserved(1), &and(raise, ""), "(or (not (= pc idle)) (= pc idle))"),
            (helpful, &and(raise, "flag (not (= flag' (= pc busy)))"), &format!("(or flag' {falls})")),
            (reduced(1), &and(raise, "flag (= flag' (= pc busy))"), falls),
        ],
    );
}

fn verdict_in(format: Format, certificate: &Certificate) -> Result<()> {
    match_premises(&Certificate { format, ..certificate.clone() }.to_bytes()).map(|_| ())
}

/// Its one transition modifies all that its one claim mentions, so it has no frame in format 1 either.
fn without_frames(format: Format) -> Certificate {
    let mut draft = Draft { format, ..Draft::new() };
    draft.statement.safety = formulas(&mut draft, &["flag"]);
    draft.certificate()
}

#[test]
fn a_body_is_refused_under_the_header_of_the_other_format() {
    for [format, other] in [FORMATS, [Format::Two, Format::One]] {
        let framed = Draft { format, ..two_transitions() }.certificate();
        for (certificate, premise) in [(framed, 4), (without_frames(format), 2)] {
            assert_eq!(verdict_in(format, &certificate), Ok(()));
            assert_eq!(verdict_in(other, &certificate), Err(Error::Premise(premise, consecution(0, 0))));
        }
    }
}

#[test]
fn an_affected_invariant_needs_its_premise_and_another_may_not_have_one() {
    let good = two_transitions().certificate();
    let with = |change: &dyn Fn(&mut Vec<Premise>)| {
        let mut certificate = good.clone();
        change(&mut certificate.premises);
        verdict_in(Format::Two, &certificate)
    };
    assert_eq!(with(&|list| _ = list.remove(3)), Err(Error::Premise(4, consecution(0, 0))));
    assert_eq!(with(&|list| _ = list.pop()), wrong_count("premises", 6, 5));
    let needless = Premise { label: consecution(2, 1), goal: good.premises[2].goal, ..good.premises[5] };
    assert_eq!(with(&|list| list.push(needless)), wrong_count("premises", 6, 7));
}

#[test]
fn there_is_no_version_0_or_4() {
    for version in [0, 4] {
        let mut bytes = two_transitions().certificate().to_bytes();
        bytes[8] = version;
        assert_eq!(match_premises(&bytes).unwrap_err(), Error::Version(version.into()));
    }
}

#[test]
fn a_certificate_keeps_its_bytes_and_has_one_statement_hash_in_all_formats() {
    let hashes = FORMATS.map(|format| {
        [without_frames(format), Draft { format, ..two_transitions() }.certificate()].map(|certificate| {
            let bytes = certificate.to_bytes();
            assert_eq!(Certificate::from_bytes(&bytes).unwrap().to_bytes(), bytes);
            let matched = match_premises(&bytes).unwrap();
            assert_eq!(matched.certificate().format, format);
            matched.statement_hash()
        })
    });
    assert_eq!(hashes[0], hashes[1]);
}

/// The work of deriving the premises of so many components, each with its own symbol, axiom, init,
/// transition and claim.
fn work(format: Format, components: usize) -> usize {
    let mut draft = Draft { format, ..Draft::new() };
    draft.statement.transitions.clear();
    for name in (0..components).map(|number| format!("held{number}")) {
        draft.statement_symbol(symbol(&name, &[NODE], BOOL, true));
        let holds = unnamed(draft.term(&format!("(all node ({name} #0))")));
        let step = transition(&mut draft, &format!("to_{name}"), &[&name], &format!("({name}' turn')"));
        draft.statement.axioms.push(unnamed(Term(0)));
        draft.statement.inits.push(holds.clone());
        draft.statement.safety.push(holds);
        draft.statement.transitions.push(step);
    }
    let before = work_left(&draft.terms);
    draft.premises().unwrap();
    before - work_left(&draft.terms)
}

#[test]
fn a_frame_is_charged_for_each_changing_symbol_and_once_for_each_reader_of_it() {
    let work = |modifies: &[&str], claim| {
        let mut draft = two_transitions();
        draft.statement.transitions = vec![transition(&mut draft, "only", modifies, "true")];
        draft.statement.safety = formulas(&mut draft, &[claim]);
        draft.premises().unwrap();
        let before = work_left(&draft.terms);
        draft.premises().unwrap();
        before - work_left(&draft.terms)
    };
    let claim = "(and flag flag (= pc idle))";
    assert_eq!(work(&["pc", "turn"], claim) - work(&["pc"], claim), 4);
    assert_eq!(work(&["pc", "flag"], claim) - work(&["pc"], claim), 4 + 1);
}

#[test]
fn each_independent_component_adds_the_same_work() {
    let [small, middle, large] = [10, 20, 200].map(|components| work(Format::Two, components));
    assert_eq!(large - middle, 18 * (middle - small));
    assert!(work(Format::One, 200) > 20 * large);
}
