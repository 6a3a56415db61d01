//! Faults by which another prover for implicit rankings accepted false claims. One more, a lost negation,
//! concerns the input language: see `syntax/tests/unsound.rs`.

use kernel::*;

use crate::infinite::{ENDLESS, moving, unbounded};
use crate::support::*;

/// Read as one case split, the swaps (a, b) and (b, c) would map both a and c to b.
#[test]
fn overlapping_swaps_do_not_let_a_count_grow() {
    let mut draft = Draft::new();
    let terms = ["$0", "$1", "$1", "$2"].map(|text| draft.term(text)).into();
    let hints = vec![Hint { site: Site::Swaps, transition: Some(0), terms }];
    let counted = Constructor::Bin { formula: draft.term("(p $0)") };
    let tree = [Constructor::DomPerm { tuple: binders(&[NODE]), swaps: 2, hints }, counted];
    let rank = ranking(Format::Two, &mut draft.terms, &[], &tree, &[], 0, &[NODE; 3]).unwrap();
    let world = World::random(&mut Dice::new(0), &draft.terms, 3);
    let p = draft.named("p");
    let states = world.states(&draft.terms, &[p]);
    let mut reductions = 0;
    for step in states.iter().flat_map(|now| states.iter().map(|next| world.step(now, next))) {
        let [before, after] = [&step.now, &step.next].map(|state| state[p.0 as usize].iter().sum::<u32>());
        for swapped in tuples(&[3; 3]) {
            let is_reduced = step.holds(&draft.terms, rank.reduced, &swapped);
            assert!(after <= before || !step.holds(&draft.terms, rank.conserved, &swapped));
            assert!(after < before || !is_reduced);
            reductions += usize::from(is_reduced);
        }
    }
    assert!(reductions > 100);
}

/// Each node is marked in the end, but perhaps never while it has the turn.
#[test]
fn what_is_owed_to_every_node_is_not_owed_to_a_mutable_constant() {
    for (node, verdict) in [("turn", Err(Error::Tense(Tense::Rigid))), ("first", Ok(()))] {
        let mut draft = Draft::new();
        draft.until("marked", &[NODE], "true", "(p $0)");
        let awaited = draft.term(&format!("(marked {node})"));
        let formula = draft.term("flag");
        let Method::Ranked { helpful, .. } = &mut draft.argue(vec![Constructor::Bin { formula }]).method
        else {
            unreachable!()
        };
        helpful.push(awaited);
        assert_eq!(draft.premises().map(|_| ()).map_err(cause), verdict);
    }
}

#[test]
fn what_is_known_of_the_diagonal_is_not_used_off_it() {
    let mut draft = Draft::with_data(SortKind::Any);
    let diagonal = draft.set(0, 1, "(link $0 $0)");
    let pair = draft.terms.params(0, &[DATA; 2]).unwrap();
    let infinite = Err(Error::NotEvidentlyFinite("data".into()));
    for (text, verdict) in
        [("(link $1 $1)", Ok(())), ("(link $0 $1)", infinite.clone()), ("(link $1 $0)", infinite)]
    {
        let formula = draft.data(text);
        assert_eq!(check_finite_set(&mut draft.terms, &[&diagonal], formula, &pair[1..]), verdict, "{text}");
    }

    draft.until("later", &[NODE; 2], "true", "(ahead $0 $1)");
    for args in ["$0 $0", "$0 $1", "$1 $0"] {
        let owed = draft.term(&format!("(later {args})"));
        let expected = draft.term(&format!("(or (not (later {args})) (ahead {args}))"));
        assert_eq!(fulfilled(&mut draft.terms, owed), Ok(expected));
    }
}

/// False on the integers with an empty `other`.
#[test]
fn one_well_founded_relation_does_not_make_the_others_on_its_sort_so() {
    let mut draft = moving("(below $0 $1)");
    draft.found("other", Founded::Well);
    assert_eq!(unbounded(draft), ENDLESS);
}

/// Each of these would say that a flag differs from itself, and so prove anything.
#[test]
fn no_symbol_is_defined_in_terms_of_itself() {
    let circles: [fn(&mut Draft); 6] = [
        |it| {
            let symbol = it.proof_symbol(symbol("liar", &[], BOOL, true));
            it.proof.facts = vec![Fact::Witness { symbol, such_that: it.term("(not (= $0:bool liar))") }];
        },
        |it| it.until("liar", &[], "false", "(not liar)"),
        |it| it.ghost("liar", "(not liar)", &["flag"]),
        |it| it.ghost("liar", "flag", &["(not liar')"]),
        // Through a symbol of another kind, in either order.
        |it| {
            let symbol = it.proof_symbol(symbol("liar", &[], BOOL, true));
            it.until("echo", &[], "false", "liar");
            it.proof.facts = vec![Fact::Witness { symbol, such_that: it.term("(not (= $0:bool echo))") }];
        },
        |it| {
            let echo = it.proof_symbol(symbol("echo", &[], BOOL, true));
            let symbol = it.proof_symbol(symbol("liar", &[], BOOL, true));
            it.proof.facts = vec![Fact::Witness { symbol, such_that: it.term("(not (= $0:bool echo))") }];
            let meaning = Meaning::Ghost { start: it.term("flag"), updates: vec![it.term("liar'")] };
            it.terms.declare_meaning(echo, meaning).unwrap();
        },
    ];
    for (number, circle) in circles.into_iter().enumerate() {
        let mut draft = Draft::new();
        circle(&mut draft);
        assert_eq!(draft.premises().map_err(cause), Err(Error::Vocabulary), "circle {number}");
    }
}
