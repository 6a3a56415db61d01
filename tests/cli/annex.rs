//! What is said of fair traces and deadlock. The annexes are built by hand.

use kernel::evidence::{Refutation, Step};
use kernel::{Annex, Certificate, FairTrace, NoDeadlock, Successor, Term};
use serde_json::json;

use crate::{Folder, Run};

const MODEL: &str = "sort node  mutable relation p  init !p
    transition idle() = true
    transition set() modifies p  p'
    liveness first { fair sets: set  whenever !p  eventually p }
    liveness second { fair sets: set  eventually p }
    proof first { rank bin(!p) }
    proof second { rank bin(!p) }";

fn fair_trace() -> FairTrace {
    let states = vec![vec![vec![0]], vec![vec![1]]];
    let moves = vec![(1, Vec::new()); 2];
    FairTrace { sizes: vec![2], params: Vec::new(), states, moves, loops_to: 1, triggered: 0 }
}

/// With both fair traces and a proof that `idle` can always be taken, and then the `change`.
fn annexed(change: impl FnOnce(&mut Certificate)) -> Folder {
    let folder = Folder::proved(MODEL);
    let matched = kernel::match_premises(&folder.read("m.cert")).unwrap();
    let mut certificate = matched.certificate().clone();
    let mut terms = matched.terms().clone();
    let guard = terms.and([]).unwrap();
    let successors = vec![Successor { transition: 0, choices: Vec::new(), guard, updates: Vec::new() }];
    let kernel::Certificate { statement, proof, .. } = matched.certificate();
    let premises = kernel::derive_no_deadlock(&mut terms, statement, proof, &successors).unwrap();
    // Each goal is its own hypothesis.
    let clash = Refutation { steps: vec![Step::Resolve { clause: Vec::new(), reasons: vec![1] }] };
    certificate.terms = (0..terms.count() as u32).map(|index| terms.node(Term(index)).clone()).collect();
    certificate.annex.fair_traces = vec![Some(fair_trace().into()); 2];
    certificate.annex.no_deadlock = Some(NoDeadlock { successors, premises, evidence: vec![clash; 2] });
    change(&mut certificate);
    folder.write("m.cert", certificate.to_bytes());
    folder
}

fn page(folder: &Folder) -> Run {
    folder.shell("rankcert show m.cert --html m.html >/dev/null && cat m.html").exits(0)
}

#[test]
fn a_full_annex_is_reported() {
    let folder = annexed(|_| {});
    for run in [folder.run("check m.cert --strict").exits(0), page(&folder)] {
        run.says("non-vacuous")
            .says("first: there is a fair trace that reaches its trigger, with |node| = 2")
            .says("second: there is a fair trace, with |node| = 2")
            .says("free of deadlock");
    }
    let found = &folder.run("check m.cert --json").json()["certificates"][0];
    assert_eq!(
        found["fair_traces"][1],
        json!({ "property": "second", "shown": true, "sizes": { "node": 2 } })
    );
    assert_eq!(found["deadlock_free"], true);
    let theorem = rankcert::check(&folder.read("m.cert")).unwrap();
    assert!(theorem.deadlock_free() && theorem.claims_without_fair_trace().is_empty());
    folder.shell("rankcert convert m.cert -o m.json && rankcert convert m.json -o back").exits(0);
    assert_eq!(folder.read("back"), folder.read("m.cert"));
}

#[test]
fn whatever_is_missing_is_said_and_fails_strict() {
    let without_second: fn(&mut Certificate) = |certificate| certificate.annex.fair_traces.truncate(1);
    for (change, gap) in [
        (without_second, "second: no fair trace was shown"),
        (
            |certificate| certificate.annex.fair_traces[0] = None,
            "first: no fair trace that reaches its trigger",
        ),
        (|certificate| certificate.first_step = None, "a first step was shown"),
    ] {
        let folder = annexed(change);
        let shown = [folder.run("check m.cert").exits(0).says(gap), page(&folder).says(gap)];
        for run in shown.into_iter().chain(["check .", "show m.cert"].map(|command| folder.run(command))) {
            assert!(!run.says("non-vacuity not shown").out.contains("non-vacuous"));
        }
        for command in ["check m.cert --strict", "check . --strict", "check m.cert --strict --json"] {
            folder.run(command).exits(1).says(gap);
        }
    }
}

#[test]
fn an_empty_annex_shows_only_a_first_step() {
    let folder = annexed(|certificate| certificate.annex = Annex::default());
    folder.run("check m.cert").exits(0).says("liveness claims say nothing of a run that stops");
    folder.run("check .").exits(0).says("freedom from deadlock not proved");
    let found = &folder.run("check m.cert --json").json()["certificates"][0];
    assert_eq!((&found["non_vacuous"], &found["deadlock_free"]), (&json!(false), &json!(false)));
    let theorem = rankcert::check(&folder.read("m.cert")).unwrap();
    assert_eq!(theorem.claims_without_fair_trace(), ["first", "second"]);
    assert!(theorem.non_vacuous() && !theorem.deadlock_free());
}

#[test]
fn a_wrong_annex_is_rejected_or_said_to_be_unchecked() {
    let untriggered: fn(&mut Certificate) = |certificate| {
        certificate.annex.fair_traces[0] = Some(FairTrace { triggered: 1, ..fair_trace() }.into())
    };
    for (change, cause) in [
        (untriggered, "in the fair trace for property 1"),
        (
            |certificate| certificate.annex.no_deadlock.as_mut().unwrap().evidence[0].steps.clear(),
            "against deadlock",
        ),
    ] {
        let folder = annexed(change);
        let solver = format!("check m.cert --solver \"'{}'\"", search::z3_program().unwrap().display());
        for command in ["check m.cert", &solver] {
            folder.run(command).exits(1).says(cause);
        }
        let unchecked = ["show m.cert", "check m.cert --match-only"];
        let unchecked = unchecked.map(|command| folder.run(command).exits(0).says("included, not checked"));
        for run in unchecked.into_iter().chain([page(&folder).says(cause)]) {
            let claims = ["non-vacuous", "free of deadlock", "there is a fair trace"];
            assert!(!claims.iter().any(|claim| run.out.contains(claim)), "{}", run.out);
        }
        let found = &folder.run("check m.cert --match-only --json").json()["certificates"][0];
        assert!(found["fair_traces"].is_null() && found["deadlock_free"] == false);
        folder.run("check m.cert --match-only --strict").exits(2);
    }
}
