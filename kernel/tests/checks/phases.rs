//! What format 3 adds: phases, the empty ranking and uniform assumptions.

use kernel::*;

use crate::support::*;
use crate::{after, wrong_sort};

const YES: Term = Term(0);

/// Adds a phase of "whenever true, eventually flag", with the empty ranking.
fn phase<'d>(draft: &'d mut Draft, lemma: &str) -> &'d mut Argument {
    let lemma = Some(draft.term(lemma));
    let argument = draft.argue(Vec::new());
    argument.phase.lemma = lemma;
    argument
}

/// Gives the last argument three assumptions, of which the second is never helpful.
fn with_assumptions(draft: &mut Draft, uniform: &[u32]) {
    let [flag, never, own] = ["flag", "false", "(p $0)"].map(|text| draft.term(text));
    let argument = draft.proof.arguments.last_mut().unwrap();
    argument.property.fairness =
        vec![fairness("one", &[], flag), fairness("two", &[], flag), fairness("three", &[NODE], own)];
    argument.phase.uniform = uniform.into();
    let Method::Ranked { helpful, .. } = &mut argument.method else { unreachable!() };
    *helpful = vec![YES, never, own];
}

fn labels(draft: &mut Draft) -> Vec<Label> {
    let labels = draft.premises().unwrap().into_iter().map(|premise| premise.label);
    labels.filter(|label| !matches!(label, Label::Initiation { .. })).collect()
}

fn premise(draft: &mut Draft, label: Label) -> Premise {
    draft.premises().unwrap().into_iter().find(|premise| premise.label == label).unwrap()
}

#[test]
fn a_phase_does_not_prove_its_property() {
    let claiming = |lemma: Option<Term>| {
        after(|it| {
            let argument = it.argue(Vec::new());
            argument.phase.lemma = lemma;
            it.statement.properties = vec![argument.property.clone()];
        })
    };
    assert_eq!(claiming(None), Ok(()));
    assert_eq!(claiming(Some(YES)), Err(Error::Unproved("lemma0".into())));

    let users: [fn(&mut Argument); 2] = [
        |it| {
            it.uses = vec![0];
        },
        |it| it.method = Method::Chain(vec![Link { argument: 0, args: Vec::new() }]),
    ];
    for make_use in users {
        let using = |lemma: Option<Term>| {
            after(|it| {
                it.argue(Vec::new()).phase.lemma = lemma;
                make_use(it.argue(Vec::new()));
            })
        };
        assert_eq!(using(None), Ok(()));
        assert_eq!(using(Some(YES)), Err(Error::IsPhase("lemma0".into())));
    }
}

#[test]
fn an_argument_rests_only_on_earlier_phases_of_its_own_property() {
    let resting = |on: u32, change: fn(&mut Argument, Term)| {
        after(|it| {
            let other = it.term("(p first)");
            for _ in 0..2 {
                let property = &mut phase(it, "flag").property;
                property.params = binders(&[NODE]);
                property.fairness = vec![fairness("fair", &[NODE], YES)];
            }
            change(&mut it.proof.arguments[0], other);
            it.proof.arguments[1].phase.after = vec![on];
        })
    };
    assert_eq!(resting(0, |_, _| {}), Ok(()));
    assert_eq!(resting(0, |it, _| it.property.params[0].name = "other".into()), Ok(()));
    assert_eq!(resting(0, |it, _| it.property.fairness[0].name = "other".into()), Ok(()));
    assert_eq!(resting(1, |_, _| {}), Err(Error::Unknown("earlier proof", 1)));
    let changes: [fn(&mut Argument, Term); 8] = [
        |it, _| it.phase.lemma = None,
        |it, _| it.property.params = binders(&[PHASE]),
        |it, _| it.property.whenever = None,
        |it, other| it.property.whenever = Some(other),
        |it, other| it.property.eventually = other,
        |it, other| it.property.fairness[0].formula = other,
        |it, _| it.property.fairness[0].params = binders(&[PHASE]),
        |it, _| it.property.fairness.clear(),
    ];
    for change in changes {
        assert_eq!(resting(0, change), Err(Error::NotPhase("lemma0".into())));
    }
}

#[test]
fn only_a_ranked_argument_of_format_3_has_a_phase() {
    let phases = [
        Phase { lemma: Some(YES), ..Phase::default() },
        Phase { after: vec![0], ..Phase::default() },
        Phase { uniform: vec![0], ..Phase::default() },
    ];
    let chain = Method::Chain(vec![Link { argument: 0, args: Vec::new() }]);
    for phase in phases {
        for (format, method) in [(Format::One, None), (Format::Two, None), (Format::Three, Some(&chain))] {
            let mut draft = Draft { format, ..Draft::new() };
            draft.argue(vec![Constructor::Bin { formula: YES }]);
            let argument = draft.argue(vec![Constructor::Bin { formula: YES }]);
            argument.method = method.unwrap_or(&argument.method).clone();
            assert!(draft.premises().is_ok());
            draft.proof.arguments[1].phase = phase.clone();
            assert_eq!(draft.premises().map_err(cause), Err(Error::NotCanonical("a phase in this argument")));
        }
    }
}

#[test]
fn a_lemma_is_a_formula_over_the_parameters() {
    assert_eq!(after(|it| _ = phase(it, "(= turn' turn)")), Ok(()));
    assert_eq!(after(|it| _ = phase(it, "(p $0)")), Err(Error::Scope));
    assert_eq!(after(|it| _ = phase(it, "turn")), wrong_sort("bool", "node"));
    assert_eq!(
        after(|it| it.argue(Vec::new()).phase.lemma = Some(Term(99))),
        Err(Error::Unknown("term", 99))
    );
}

#[test]
fn only_the_premises_about_the_tail_assume_a_phase() {
    let mut draft = Draft::new();
    phase(&mut draft, "(p turn)");
    phase(&mut draft, "(= pc' pc)");
    let [now, next, step, pending] =
        ["(p turn)", "(p' turn')", "(= pc' pc)", "(p first)"].map(|text| draft.term(text));
    let argument = draft.argue(vec![Constructor::Bin { formula: pending }]);
    argument.phase.after = vec![0, 1];
    let Method::Ranked { pending: lines, helpful, .. } = &mut argument.method else { unreachable!() };
    *lines = vec![pending];
    *helpful = vec![pending];

    let (argument, assumption, transition) = (2, 0, 0);
    let expected = [
        (Label::Trigger { argument, pending: 0 }, [false; 3]),
        (Label::StaysPending { argument, pending: 0, transition }, [false; 3]),
        (Label::SomeHelpful { argument }, [true, false, false]),
        (Label::Conserved { argument, transition }, [true; 3]),
        (Label::StaysHelpful { argument, assumption, transition }, [true; 3]),
        (Label::Reduced { argument, assumption, transition }, [true; 3]),
    ];
    for (label, assumed) in expected {
        let given = premise(&mut draft, label).given;
        let hypotheses = &draft.terms.node(given).args;
        assert_eq!([now, next, step].map(|lemma| hypotheses.contains(&lemma)), assumed, "{label:?}");
    }
}

#[test]
fn premise_6_is_about_each_transition_if_the_lemma_is_two_state() {
    let (argument, transition) = (0, 0);
    let reduced = Label::Reduced { argument, assumption: 0, transition };
    for (lemma, sixth) in
        [("flag", Label::SomeHelpful { argument }), ("flag'", Label::Settles { argument, transition })]
    {
        let mut draft = Draft::new();
        phase(&mut draft, lemma);
        assert_eq!(labels(&mut draft), [sixth, reduced]);
        assert_eq!(premise(&mut draft, reduced).goal, draft.term("false"));
    }
}

#[test]
fn a_uniform_assumption_has_one_premise() {
    let argument = 0;
    let mut draft = Draft::new();
    let formula = draft.term("(p turn)");
    draft.argue(vec![Constructor::Bin { formula }]);
    with_assumptions(&mut draft, &[1, 2]);
    let helps = Label::Helps { argument, assumption: 2 };
    let expected = [
        Label::SomeHelpful { argument },
        helps,
        Label::Conserved { argument, transition: 0 },
        Label::Reduced { argument, assumption: 0, transition: 0 },
    ];
    assert_eq!(labels(&mut draft), expected);
    let Premise { given, goal, .. } = premise(&mut draft, helps);
    assert_eq!(
        given,
        draft.term("(and (and true) (not flag) (not flag') (or (not (p' turn')) (p turn)) (p $0))")
    );
    assert_eq!(goal, draft.term("(or (and (p turn) (not (p' turn'))) (and (not (p $0)) (p' $0)))"));
}

#[test]
fn the_uniform_assumptions_exist_and_rise() {
    let with = |uniform: &[u32]| {
        after(|it| {
            it.argue(Vec::new());
            with_assumptions(it, uniform);
        })
    };
    let disordered = Err(Error::NotCanonical("the uniform assumptions"));
    assert_eq!(with(&[0, 1, 2]), Ok(()));
    assert_eq!(with(&[2, 0]), disordered);
    assert_eq!(with(&[0, 0]), disordered);
    assert_eq!(with(&[0, 3]), Err(Error::Unknown("assumption", 3)));
}

#[test]
fn beside_a_uniform_assumption_no_hint_is_for_one_transition() {
    let with = |transition: Option<u32>, uniform: &[u32]| {
        after(|it| {
            let hints = vec![Hint { site: Site::Shrinks, transition, terms: vec![it.term("turn")] }];
            let part = Constructor::Bin { formula: it.term("(p $0)") };
            it.argue(vec![Constructor::DomPw { tuple: binders(&[NODE]), hints }, part]).phase.uniform =
                uniform.into();
        })
    };
    assert_eq!(with(Some(0), &[]), Ok(()));
    assert_eq!(with(None, &[0]), Ok(()));
    assert_eq!(
        with(Some(0), &[0]),
        Err(Error::NotCanonical("a hint for one transition beside a uniform assumption"))
    );
}

#[test]
fn the_body_has_one_phase_for_each_argument_before_its_symbolic_runs() {
    let mut draft = Draft::new();
    draft.argue(Vec::new()).phase = Phase { lemma: Some(Term(10)), after: vec![11], uniform: vec![12, 13] };
    let bytes = draft.bare().to_bytes();
    let phase = [1, 10, 1, 11, 2, 12, 13];
    let (common, phases) = bytes[..bytes.len() - 32].split_at(bytes.len() - 32 - 2 - phase.len());
    assert_eq!(phases, [&[1], &phase[..], &[0]].concat());
    assert_eq!(Certificate::from_bytes(&bytes), Ok(draft.bare()));
    for wrong in [vec![0], [&[2], &phase[..], &phase].concat()] {
        let decoded = Certificate::from_bytes(&with_checksum(&[common, &wrong, &[0]].concat()));
        assert_eq!(decoded, Err(Error::NotCanonical("the body")));
    }
    assert!(size_of::<Phase>() <= 30 * 3, "a list of phases takes too much memory for its bytes");
}

#[test]
fn without_phases_the_premises_are_those_of_format_2() {
    for name in FROZEN_2 {
        let old = match_premises(&frozen(name)).unwrap();
        let new =
            match_premises(&Certificate { format: Format::Three, ..old.certificate().clone() }.to_bytes());
        assert_eq!(new.unwrap().statement_hash(), old.statement_hash());
    }
}
