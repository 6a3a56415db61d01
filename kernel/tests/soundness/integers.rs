//! What the kernel takes for a finite set of integers, or for a well-founded order on them, is one.

use kernel::{Constructor, Format, Term, check_finite_set, ranking};

use crate::support::*;

/// A conjunction of comparisons among the operands.
fn comparisons(dice: &mut Dice, draft: &mut Draft, operands: &[&str]) -> Term {
    let comparison = |_| {
        let atom = format!("(<= {} {})", dice.pick(operands), dice.pick(operands));
        if dice.chance(50) { atom } else { format!("(not {atom})") }
    };
    draft.term(&format!("(and {})", Vec::from_iter((0..4).map(comparison)).join(" ")))
}

const OPERANDS: [&str; 8] = ["$0:int", "$0:int", "$0:int", "$1:int", "$1:int", "x", "2", "(+ $0:int 1)"];

#[test]
fn an_evidently_finite_set_has_no_member_far_away() {
    let tally = cases(4000, &|dice, tally| {
        let mut draft = Draft::with_integers();
        let member = comparisons(dice, &mut draft, &OPERANDS);
        let count = 1 + dice.below(2);
        let variables = draft.terms.params(0, &vec![DATA; count]).unwrap();
        let is_accepted = check_finite_set(&mut draft.terms, &[], member, &variables).is_ok();
        let mut numbers = Numbers::random(dice, &[-3, 0, 4]);
        let places = [-50, -49, -1, 0, 3, 49, 50];
        let pairs = places.iter().flat_map(|&one| places.map(|other| vec![one, other]));
        let mut far = pairs.filter(|pair| {
            pair.iter().any(|place: &i128| place.abs() > 40) && (count == 2 || pair[1].abs() < 40)
        });
        let has_far_member = far.any(|pair| {
            numbers.params = pair;
            numbers.holds(&draft.terms, member)
        });
        assert!(!(is_accepted && has_far_member));
        tally.count("one variable", is_accepted && count == 1);
        tally.count("two variables", is_accepted && count == 2);
        tally.count("infinite", has_far_member);
    });
    tally.at_least(15, &["one variable", "two variables", "infinite"]);
}

#[test]
fn no_descent_in_an_accepted_order_goes_far_away() {
    let tally = cases(4000, &|dice, tally| {
        let mut draft = Draft::with_integers();
        let order = comparisons(dice, &mut draft, &OPERANDS);
        let tree = [Constructor::Pos { terms: vec![draft.term("x")], order }];
        let is_accepted = ranking(Format::NEWEST, &mut draft.terms, &[], &tree, &[], 0, &[]).is_ok();
        let mut numbers = Numbers::random(dice, &[-3, 0, 4]);
        // Away from all the other operands, one such step can be repeated for ever.
        let is_endless = [[50, 50], [52, 50], [-52, -50], [0, 0]].into_iter().any(|pair| {
            numbers.params = pair.into();
            numbers.holds(&draft.terms, order)
        });
        assert!(!(is_accepted && is_endless));
        tally.count("accepted", is_accepted);
        tally.count("endless", is_endless);
    });
    tally.at_least(50, &["accepted", "endless"]);
}
