//! Small certificates whose expansion would be huge. Each is also written to `target/tmp/blow_up`,
//! so that the binary's time and memory on it can be measured.

#[path = "../../kernel/tests/support/mod.rs"]
mod support;

use kernel::evidence::{FirstStep, Refutation, Step};
use kernel::*;
use rankcert_replay::{Error as Refusal, Fault, replay};
use support::*;

const YES: Term = Term(0);
const WORK: Result<()> = Err(Error::Limit("work"));

/// The limit that was met, or `Ok` if all passed that comes before the missing evidence.
fn verdict(name: &str, certificate: &Certificate) -> Result<()> {
    let (bytes, folder) = (certificate.to_bytes(), concat!(env!("CARGO_TARGET_TMPDIR"), "/blow_up"));
    assert!(bytes.len() < 1 << 20);
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(format!("{folder}/{name}.cert"), &bytes).unwrap();
    match replay(match_premises(&bytes).map_err(cause)?).unwrap_err() {
        Refusal::NoEvidence => Ok(()),
        Refusal::FirstStep(Fault::Term(error)) | Refusal::Evidence { fault: Fault::Term(error), .. } => {
            Err(error)
        }
        other => panic!("{other}"),
    }
}

fn ranked(name: &str, make: impl FnOnce(&mut Draft) -> Vec<Constructor>) -> Result<()> {
    let mut draft = Draft::new();
    let tree = make(&mut draft);
    draft.argue(tree);
    verdict(name, &draft.bare())
}

/// Written out, it has 2 to the power `levels` copies of `leaf`.
fn doubled(draft: &mut Draft, leaf: &str, levels: usize) -> Term {
    let leaf = draft.term(leaf);
    (0..levels).fold(leaf, |term, _| draft.terms.and([term, term]).unwrap())
}

/// A certificate whose first premise has this goal, at position 1, and these steps.
fn with_steps(mut draft: Draft, goal: Term, steps: Vec<Step>) -> Certificate {
    draft.statement.safety = vec![unnamed(goal)];
    Certificate { evidence: Some(vec![Refutation { steps }, Refutation::default()]), ..draft.certificate() }
}

#[test]
fn deep_nesting() {
    let mut certificate = Draft::new().bare();
    certificate.terms.extend((0..100_000).map(|below| Node { op: Op::Or, args: vec![Term(below)] }));
    assert_eq!(verdict("deep_term", &certificate), Err(Error::Limit("the depth of a term")));
    let deep = ranked("deep_ranking", |_| vec![Constructor::Pw { parts: 1 }; 100_000]);
    assert_eq!(deep, Err(Error::Limit("the depth of a ranking")));
}

#[test]
fn nested_aggregates() {
    let nested = |outer: Constructor, levels| {
        let mut draft = Draft::new();
        let atoms: Vec<_> = (0..levels).map(|level| format!("(p ${level})")).collect();
        let formula = draft.term(&format!("(and {})", atoms.join(" ")));
        draft.argue([vec![outer; levels], vec![Constructor::Bin { formula }]].concat());
        draft
    };
    let swapping = |swaps| Constructor::DomPerm { tuple: binders(&[NODE]), swaps, hints: vec![] };
    assert_eq!(verdict("most_swaps", &nested(swapping(32), 3).certificate()), Ok(()));
    assert_eq!(verdict("too_many_swaps", &nested(swapping(u32::MAX), 1).bare()), Err(Error::Limit("swaps")));
    let lexicographic = Constructor::DomLex { tuple: binders(&[NODE]), order: YES, hints: vec![] };
    assert_eq!(verdict("nested_domlex", &nested(lexicographic, 40).bare()), WORK);
}

#[test]
fn wide_rankings() {
    let wide = |head| [vec![head], vec![Constructor::Bin { formula: YES }; 10_000]].concat();
    assert_eq!(ranked("wide_lex", |_| wide(Constructor::Lex { parts: 10_000 })), WORK);
    assert_eq!(ranked("wide_lin", |_| wide(Constructor::Lin { guards: vec![YES; 10_000] })), WORK);
}

#[test]
fn hints_without_terms_under_a_wide_scope() {
    let outcome = ranked("empty_hints", |_| {
        let mut tree = vec![Constructor::DomPw { tuple: binders(&[NODE; 256]), hints: vec![] }; 40];
        let hints = vec![Hint { site: Site::Swaps, transition: None, terms: vec![] }; 1000];
        tree.push(Constructor::DomPerm { tuple: binders(&[NODE]), swaps: 0, hints });
        tree.push(Constructor::Bin { formula: YES });
        tree
    });
    assert_eq!(outcome, WORK);
}

#[test]
fn many_premises() {
    let mut draft = Draft::new();
    let go = draft.statement.transitions.remove(0);
    draft.statement.transitions =
        (0..2000).map(|n| Transition { name: format!("t{n}"), ..go.clone() }).collect();
    draft.statement.safety = vec![unnamed(YES); 2000];
    assert_eq!(verdict("many_premises", &draft.bare()), WORK);
}

#[test]
fn many_loose_variables() {
    let mut draft = Draft::new();
    let atoms: Vec<_> = (0..256).map(|index| format!("#{index}:bool")).collect();
    let open = draft.term(&format!("(and {})", atoms.join(" ")));
    let mut certificate = draft.bare();
    certificate.terms.push(Node { op: Op::Or, args: vec![open; 50_000] });
    certificate.terms.push(Node { op: Op::And, args: vec![open; 60_000] });
    assert_eq!(verdict("loose_variables", &certificate), WORK);
}

#[test]
fn shared_terms_are_visited_once_except_by_the_finite_model() {
    let mut draft = Draft::new();
    draft.statement.transitions[0].params = binders(&[NODE]);
    draft.statement.transitions[0].body = doubled(&mut draft, "(= $0 turn')", 400);
    draft.statement.safety[0].term = doubled(&mut draft, "(p turn)", 400);
    let mut certificate = draft.certificate();
    assert_eq!(verdict("shared_terms", &certificate), Ok(()));
    let next = [vec![vec![0]; 5], vec![vec![]; 4]].concat();
    certificate.first_step =
        Some(FirstStep { sizes: vec![1, 1, 3], now: vec![vec![0]; 9], next, transition: 0, args: vec![0] });
    assert_eq!(verdict("shared_terms_evaluated", &certificate), WORK);

    draft.statement.transitions[0].body = draft.term("(all data,data,data (= #0:data #0:data))");
    let mut first_step = certificate.first_step;
    first_step.as_mut().unwrap().sizes[1] = u32::MAX;
    assert_eq!(verdict("large_model", &Certificate { first_step, ..draft.certificate() }), WORK);
}

#[test]
fn evidence_that_expands() {
    let mut draft = Draft::new();
    let body = doubled(&mut draft, "(p #0)", 480);
    let all = draft.terms.add(Op::Forall(vec![NODE]), vec![body]).unwrap();
    let fresh = (0..3000).map(|first| Step::Skolem { universal: 1, first }).collect();
    assert_eq!(verdict("many_terms", &with_steps(draft.clone(), all, fresh)), WORK);

    let again = [
        vec![Step::Build { op: Op::Param(0, NODE), args: vec![] }],
        vec![Step::Instance { universal: 1, args: vec![2] }; 10_000],
    ];
    assert_eq!(verdict("many_instances", &with_steps(draft, all, again.concat())), WORK);

    let mut draft = Draft::new();
    let flag = draft.term("flag");
    let wide = draft.terms.or(vec![flag; 10_000]).unwrap();
    let long = vec![Step::Define { term: 1, case: 10_000 }; 3000];
    assert_eq!(verdict("long_clauses", &with_steps(draft.clone(), wide, long)), WORK);

    // Position 2 is `flag`, and clause 2 is ¬(flag ∨ flag ∨ …) ∨ flag ∨ flag ∨ ….
    let not_wide = draft.terms.not(wide).unwrap();
    let mut reread = vec![Step::Define { term: 1, case: 10_000 }];
    reread.extend(vec![Step::Resolve { clause: vec![3, 4], reasons: vec![2] }; 3000]);
    assert_eq!(verdict("long_reasons", &with_steps(draft, not_wide, reread)), WORK);
}
