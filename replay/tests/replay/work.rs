//! What `replay` is charged for terms that lie far apart in a large table.

use kernel::evidence::{FirstStep, Refutation, Step};
use kernel::{Matched, Terms, match_premises};
use replay::{Fault, check_first_step, refute};

use crate::support::*;

/// Its table has four times 2,048 terms, and its init names two of them in turn, 500 times each.
fn alternating(distance: usize) -> Matched {
    let mut draft = Draft::new();
    draft.term("flag");
    let one = draft.term("(= turn turn)");
    (1..distance).for_each(|index| _ = draft.terms.params(index, &[BOOL]).unwrap());
    let other = draft.term("(= flag flag)");
    (distance..9000).for_each(|index| _ = draft.terms.params(index, &[BOOL]).unwrap());
    draft.statement.inits = vec![unnamed(draft.terms.and([one, other].repeat(500)).unwrap())];
    match_premises(&draft.certificate().to_bytes()).unwrap()
}

/// Terms that are 2,048 apart displace each other, so each of 1,000 visits costs 4 more.
fn assert_charged(run: fn(&mut Terms, &Matched)) {
    let [near, far] = [2000, 2048].map(alternating).map(|matched| {
        let mut terms = matched.terms().clone();
        run(&mut terms, &matched);
        work_left(matched.terms()) - work_left(&terms)
    });
    assert!((3900..4100).contains(&(far - near)), "{near}, {far}");
}

#[test]
fn a_literal_pays_for_a_term_not_visited_lately() {
    assert_charged(|terms, matched| {
        let premise = matched.certificate().premises[0];
        let steps = vec![Step::Define { term: 0, case: 1000 }];
        assert_eq!(
            refute(terms, premise.given, premise.goal, &Refutation { steps }),
            Err((1, Fault::Unfinished))
        );
    });
}

#[test]
fn an_evaluation_pays_for_a_term_not_visited_lately() {
    assert_charged(|terms, matched| {
        let next = [vec![vec![0]; 5], vec![vec![]; 4]].concat();
        let model =
            FirstStep { sizes: vec![1, 1, 3], now: vec![vec![0]; 9], next, transition: 0, args: vec![] };
        assert_eq!(check_first_step(terms, &matched.certificate().statement, &model), Ok(()));
    });
}
