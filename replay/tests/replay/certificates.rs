//! Whole certificates: the frozen ones, and forgeries of them with a correct checksum.

use kernel::evidence::{Refutation, Step};
use kernel::{Certificate, match_premises};
use replay::{Error, Fault, Proved, replay};

use crate::support::*;

fn forged(name: &str, change: impl FnOnce(&mut Certificate)) -> Result<Proved, Error> {
    let mut certificate = Certificate::from_bytes(&frozen(name)).unwrap();
    change(&mut certificate);
    replay(match_premises(&certificate.to_bytes()).unwrap())
}

fn evidence(certificate: &mut Certificate) -> &mut Vec<Refutation> {
    certificate.evidence.as_mut().unwrap()
}

#[test]
fn frozen_certificates_are_proved() {
    for name in FROZEN {
        assert!(forged(name, |_| {}).unwrap().non_vacuous());
        assert!(!forged(name, |it| it.first_step = None).unwrap().non_vacuous());
    }
    for name in FROZEN_2.into_iter().chain(FROZEN_3) {
        let proved = replay(match_premises(&frozen(name)).unwrap()).unwrap();
        assert_eq!(proved.non_vacuous(), name != "format2/naturals");
    }
}

#[test]
fn every_premise_needs_its_own_evidence() {
    let premises = Certificate::from_bytes(&frozen("toy_stabilization")).unwrap().premises;
    let with = |change: &dyn Fn(&mut Certificate)| forged("toy_stabilization", change).unwrap_err();
    let count = |refutations| Error::Count { premises: premises.len(), refutations };
    assert_eq!(with(&|it| it.evidence = None), Error::NoEvidence);
    assert_eq!(with(&|it| evidence(it).clear()), count(0));
    assert_eq!(with(&|it| _ = evidence(it).pop()), count(premises.len() - 1));
    assert_eq!(with(&|it| evidence(it).push(Refutation::default())), count(premises.len() + 1));
    for (at, premise) in premises.iter().enumerate() {
        let empty =
            Error::Evidence { premise: at + 1, label: premise.label, step: 0, fault: Fault::Unfinished };
        assert_eq!(with(&|it| evidence(it)[at].steps.clear()), empty);
        let unfinished = with(&|it| _ = evidence(it)[at].steps.pop());
        assert!(matches!(unfinished, Error::Evidence { fault: Fault::Unfinished, .. }));
    }
    let last = premises.len() - 1;
    let borrowed = with(&|it| evidence(it)[last] = evidence(it)[0].clone());
    assert!(matches!(borrowed, Error::Evidence { premise, .. } if premise == last + 1));
}

#[test]
fn a_skolem_constant_of_a_real_proof_cannot_be_reused() {
    let refusal = forged("toy_stabilization", |certificate| {
        let is_skolem = |step: &Step| matches!(step, Step::Skolem { .. });
        let steps = evidence(certificate)
            .iter_mut()
            .map(|it| &mut it.steps)
            .find(|it| it.iter().any(is_skolem))
            .unwrap();
        let at = steps.iter().position(is_skolem).unwrap();
        steps.insert(at, steps[at].clone());
    });
    assert!(matches!(refusal, Err(Error::Evidence { fault: Fault::NotFresh(_), .. })));
}

#[test]
fn a_wrong_first_step_is_refused_even_without_evidence() {
    let refusal = forged("small", |certificate| {
        certificate.first_step.as_mut().unwrap().now[0][0] = 1;
        certificate.evidence = None;
    });
    assert_eq!(refusal.unwrap_err(), Error::FirstStep(Fault::Unsatisfied("the initial condition")));
}

/// With its checksum made right, a changed file may still be a proof, of what it now says. That
/// must then be true: from a lowered flag, the one transition must raise it.
#[test]
fn one_changed_byte_with_a_right_checksum_proves_nothing_false() {
    let good = frozen("small");
    let mut tally = Tally::default();
    for (place, change) in
        (12..good.len() - 32).flat_map(|place| [1, 2, 3, 4, 7, 128, 255].map(|change| (place, change)))
    {
        let mut content = good[..good.len() - 32].to_vec();
        content[place] ^= change;
        let outcome = match_premises(&with_checksum(&content)).map(replay);
        tally.count("refused by the kernel", outcome.is_err());
        tally.count("refused by replay", matches!(outcome, Ok(Err(_))));
        if let Ok(Ok(proved)) = outcome {
            let terms = proved.matched().terms();
            let statement = &proved.matched().certificate().statement;
            let stuck = World { sizes: vec![2], now: vec![vec![0]], next: vec![vec![0]] };
            assert!(!stuck.holds(terms, statement.transitions[0].body, &[]));
            tally.count("still a proof", true);
        }
    }
    tally.at_least(10, &["refused by the kernel", "refused by replay", "still a proof"]);
}
