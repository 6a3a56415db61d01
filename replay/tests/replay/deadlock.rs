//! The evidence against deadlock, in whole certificates.

use kernel::evidence::{Refutation, Step};
use kernel::{Certificate, NoDeadlock, Successor, Term, match_premises};
use replay::{Error, Fault, replay};

use crate::sound::producer::produce;
use crate::support::*;

/// `go` flips `flag`, but only while `pc` is idle, which it always is.
fn system() -> (Draft, Vec<Successor>) {
    let mut draft = Draft::new();
    draft.statement.transitions[0].body = draft.term("(and (= pc idle) (= flag' (not flag)))");
    draft.statement.transitions[0].modifies = vec![draft.named("flag")];
    draft.statement.inits = vec![unnamed(draft.term("(= pc idle)"))];
    draft.proof.invariants = draft.statement.inits.clone();
    let successors = ["flag", "(not flag)"].map(|guard| draft.successor(guard, &[("flag", "(not flag)")]));
    (draft, successors.into())
}

/// With evidence for each premise for which there is any.
fn proved(draft: &Draft, successors: Vec<Successor>) -> Certificate {
    let mut certificate = draft.with_successors(successors);
    let terms = match_premises(&certificate.to_bytes()).unwrap().terms().clone();
    let refutation = |(given, goal): (Term, Term)| Refutation {
        steps: produce(&mut Dice::new(0), &mut terms.clone(), given, goal, 0).unwrap_or_default(),
    };
    let premises = certificate.premises.iter().map(|premise| (premise.given, premise.goal));
    certificate.evidence = Some(premises.map(refutation).collect());
    let NoDeadlock { premises, evidence, .. } = certificate.annex.no_deadlock.as_mut().unwrap();
    *evidence = premises.iter().copied().map(refutation).collect();
    certificate
}

fn verdict(certificate: &Certificate) -> Result<(), Error> {
    replay(match_premises(&certificate.to_bytes()).unwrap()).map(|_| ())
}

fn unproved(premise: usize) -> Result<(), Error> {
    Err(Error::NoDeadlock { premise, step: 0, fault: Fault::Unfinished })
}

#[test]
fn every_premise_needs_its_own_evidence() {
    let (draft, successors) = system();
    let good = proved(&draft, successors);
    let with = |change: &dyn Fn(&mut Vec<Refutation>)| {
        let mut forged = good.clone();
        change(&mut forged.annex.no_deadlock.as_mut().unwrap().evidence);
        verdict(&forged)
    };
    let count = |refutations| Err(Error::Count { premises: 3, refutations });
    assert_eq!(with(&|_| {}), Ok(()));
    assert_eq!(with(&|it| it.clear()), count(0));
    assert_eq!(with(&|it| _ = it.pop()), count(2));
    assert_eq!(with(&|it| it.push(it[0].clone())), count(4));
    for at in 0..3 {
        assert_eq!(with(&|it| it[at].steps.clear()), unproved(at + 1));
        assert_eq!(
            with(&|it| it[at].steps.insert(0, Step::Exhaust { term: 9 })),
            Err(Error::NoDeadlock { premise: at + 1, step: 1, fault: Fault::UnlistedTerm(9) })
        );
    }
    assert!(matches!(with(&|it| it[2] = it[0].clone()), Err(Error::NoDeadlock { premise: 3, .. })));
}

/// Neither new evidence nor that of the right proof will do.
#[test]
fn a_wrong_proof_fails_at_its_premise() {
    let cases: [(fn(&mut Draft, &mut Vec<Successor>), usize); 5] = [
        (|draft, it| it[1].updates[0].1 = draft.term("flag"), 2),
        (|_, it| it[0].updates.clear(), 1),
        (|draft, it| it[1].guard = draft.term("flag"), 3),
        (|draft, _| draft.proof.invariants.clear(), 1),
        (
            |draft, _| {
                let formula = draft.term("flag");
                draft.statement.derived.push(kernel::Derived { symbol: draft.named("flag"), formula });
            },
            1,
        ),
    ];
    let (draft, successors) = system();
    let right = proved(&draft, successors).annex.no_deadlock.unwrap().evidence;
    for (change, at) in cases {
        let (mut draft, mut successors) = system();
        change(&mut draft, &mut successors);
        let mut wrong = proved(&draft, successors);
        assert_eq!(verdict(&wrong), unproved(at));
        wrong.annex.no_deadlock.as_mut().unwrap().evidence[at - 1] = right[at - 1].clone();
        assert!(matches!(verdict(&wrong), Err(Error::NoDeadlock { premise, .. }) if premise == at));
    }
    assert_eq!(verdict(&proved(&draft, Vec::new())), unproved(1));
}

#[test]
fn the_invariants_that_it_assumes_must_be_proved() {
    let (mut draft, successors) = system();
    draft.statement.inits.clear();
    let mut certificate = proved(&draft, successors);
    assert!(matches!(
        verdict(&certificate),
        Err(Error::Evidence { premise: 2, fault: Fault::Unfinished, .. })
    ));
    certificate.evidence = None;
    assert_eq!(verdict(&certificate), Err(Error::NoEvidence));
}

/// The example in docs/format.md.
#[test]
fn the_documented_annex_is_accepted() {
    let middle =
        "00 00 00 00 00  01 01 74 00 00 00  01 00 00 00 00  00 00 00 00 00 00  01 01 00 00 00  00 00";
    let proof =
        "00 01  01 00 00 00 00  02 02 03 01 00  02 03 01 01 02 01 02 00 08 00 01 02  02 01 01 00 08 00 01 02";
    for (terms, annex) in [("01 06 00", "00 00"), ("04 06 00 06 01 00 06 02 01 00 06 02 00 00", proof)] {
        let bytes = [terms, middle, annex, "00 00 00 00"].into_iter().flat_map(str::split_whitespace);
        let body: Vec<u8> = bytes.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
        let content = [&b"RANKCERT\x02\0\0\0"[..], &body].concat();
        let matched = match_premises(&with_checksum(&content)).unwrap();
        assert_eq!(matched.certificate().annex.no_deadlock.is_some(), annex != "00 00");
        assert_eq!(matched.statement_hash()[..4], [0x08, 0xf3, 0x8c, 0xb1]);
        assert_eq!(replay::check_beside(&mut matched.terms().clone(), &matched), Ok(()));
    }
}
