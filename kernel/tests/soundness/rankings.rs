//! The formulas of a ranking, against explicit ranking functions and against the graph of all steps.

mod explicit;

use kernel::*;

use crate::support::*;
use explicit::rank;

/// `$0` is the property's parameter and `$1` the transition's.
fn formulas(terms: &mut Terms, tree: &[Constructor]) -> Ranking {
    ranking(Format::One, terms, &[], tree, &[NODE], 0, &[NODE]).unwrap()
}

/// Whether the formulas say no more of this step than the explicit function does.
fn agrees(terms: &Terms, tree: &[Constructor], formulas: Ranking, world: &World, at: &[u32]) -> bool {
    let low = rank(terms, tree, &world.after(), at[0]);
    let high = rank(terms, tree, world, at[0]);
    (low.at_most(&high) || !world.holds(terms, formulas.conserved, at))
        && (low.below(&high) || !world.holds(terms, formulas.reduced, at))
}

fn compare(kind: Kind, depth: usize, size: u32, trees: u32) {
    let tally = cases(trees, &|dice, tally| {
        let mut draft = Draft::new();
        let hinted = tree(&mut draft, dice, kind, depth);
        let terms = &mut draft.terms;
        let strong = formulas(terms, &hinted);
        let weak = formulas(terms, &without_hints(&hinted));
        for _ in 0..12 {
            let world = World::random(dice, terms, size);
            let at = dice.pick(&world.tuples(&[NODE; 2]));
            assert!(agrees(terms, &hinted, weak, &world, &at), "{hinted:?} in {world:?}");
            for (name, strong, weak) in
                [("conserved", strong.conserved, weak.conserved), ("reduced", strong.reduced, weak.reduced)]
            {
                let hinted = world.holds(terms, strong, &at);
                let unhinted = world.holds(terms, weak, &at);
                assert!(!hinted || unhinted, "a hint weakens {name} in {world:?}");
                tally.count(name, unhinted);
                tally.count(&format!("not {name}"), !unhinted);
                tally.count(&format!("{name} with hints"), hinted);
                tally.count("hints mattered", hinted != unhinted);
            }
        }
    });
    let events = [
        "conserved",
        "reduced",
        "not conserved",
        "not reduced",
        "conserved with hints",
        "reduced with hints",
    ];
    tally.at_least(10, &events);
    if matches!(kind, Kind::DomPw | Kind::DomPerm(_) | Kind::DomLex | Kind::DomLin | Kind::Any) {
        tally.at_least(3, &["hints mattered"]);
    }
}

#[test]
fn the_plain_constructors_agree_with_their_functions() {
    for kind in [Kind::Bin, Kind::Pos, Kind::Pw, Kind::Lex, Kind::Lin] {
        compare(kind, 1, 3, 80);
    }
}

#[test]
fn the_aggregating_constructors_agree_with_their_functions() {
    for kind in [Kind::DomPw, Kind::DomLex, Kind::DomLin] {
        compare(kind, 1, 3, 100);
    }
}

#[test]
fn permutations_of_up_to_three_swaps_agree_with_multisets() {
    for (swaps, size, trees) in [(0, 3, 40), (1, 3, 40), (2, 3, 25), (3, 3, 10)] {
        compare(Kind::DomPerm(swaps), 1, size, trees);
    }
}

#[test]
fn random_nestings_agree_with_their_functions() {
    compare(Kind::Any, 2, 3, 150);
    compare(Kind::Any, 3, 2, 150);
}

/// Whether some cycle of conserved and reduced steps has a reduced one. Steps choose their own `$1`.
fn has_cycle(
    terms: &Terms,
    formulas: Ranking,
    world: &World,
    states: &[Vec<Vec<u32>>],
    tally: &mut Tally,
) -> bool {
    let mut reaches = vec![vec![false; states.len()]; states.len()];
    let mut reduced = Vec::new();
    for (from, now) in states.iter().enumerate() {
        for (to, next) in states.iter().enumerate() {
            let step = world.step(now, next);
            let possible = |formula| (0..2).any(|arg| step.holds(terms, formula, &[0, arg]));
            let falls = possible(formulas.reduced);
            reaches[from][to] = falls || possible(formulas.conserved);
            reduced.extend(falls.then_some((from, to)));
        }
    }
    tally.count("graphs with a reduced edge", !reduced.is_empty());
    let reaches = crate::rules::closure(reaches);
    reduced.iter().any(|&(from, to)| reaches[to][from])
}

#[test]
fn no_cycle_goes_through_a_reduced_edge() {
    let tally = cases(120, &|dice, tally| {
        let mut draft = Draft::new();
        let tree = tree(&mut draft, dice, Kind::Any, 2);
        let formulas = formulas(&mut draft.terms, &tree);
        let (size, varying) =
            dice.pick(&[(3, &["p"][..]), (2, &["p", "turn", "flag"]), (2, &["ahead", "turn"])]);
        let world = World::random(dice, &draft.terms, size);
        let states =
            world.states(&draft.terms, &varying.iter().map(|name| draft.named(name)).collect::<Vec<_>>());
        assert!(!has_cycle(&draft.terms, formulas, &world, &states, tally), "{tree:?}");
    });
    tally.at_least(30, &["graphs with a reduced edge"]);
}

/// Both kinds of test must fail on `unsound`, and pass on what the kernel makes of `tree`.
fn assert_caught(draft: &mut Draft, tree: &[Constructor], unsound: [String; 2]) {
    let [conserved, reduced] = unsound.map(|text| draft.term(&text));
    let sound = formulas(&mut draft.terms, tree);
    let terms = &draft.terms;
    let p = draft.named("p");
    let lt = draft.named("lt");
    cases(1, &|dice, tally| {
        let mut world = World::random(dice, terms, 3);
        world.now[lt.0 as usize] = vec![0, 0, 1, 0, 0, 1, 0, 0, 0];
        let states = world.states(terms, &[p]);
        for (formulas, is_sound) in [(sound, true), (Ranking { conserved, reduced }, false)] {
            let agree = |now| {
                states.iter().all(|next| agrees(terms, tree, formulas, &world.step(now, next), &[0, 0]))
            };
            assert_eq!(states.iter().map(Vec::as_slice).all(agree), is_sound);
            assert_eq!(has_cycle(terms, formulas, &world, &states, tally), !is_sound);
        }
    });
}

#[test]
fn overlapping_swaps_read_as_one_case_split_are_caught() {
    // The pairs are (#4, #3) and (#2, #1), under the paper's side conditions; #0 is compared.
    let image = "(ite (= #0 #4) #3 (ite (= #0 #3) #4 (ite (= #0 #2) #1 (ite (= #0 #1) #2 #0))))";
    let none_grows = format!("(all node (or (not (p' #0)) (p {image})))");
    let one_shrinks = format!("(not (all node (or (p' #0) (not (p {image})))))");
    let for_some_swaps = |body: &str| {
        format!("(not (all node,node,node,node (or (= #3 #1) (= #2 #0) (= #3 #0) (not {body}))))")
    };
    let unsound = [for_some_swaps(&none_grows), for_some_swaps(&format!("(and {none_grows} {one_shrinks})"))];
    let mut draft = Draft::new();
    let tree = [
        Constructor::DomPerm { tuple: binders(&[NODE]), swaps: 2, hints: vec![] },
        Constructor::Bin { formula: draft.term("(p $1)") },
    ];
    assert_caught(&mut draft, &tree, unsound);
}

#[test]
fn a_minimal_element_in_place_of_the_least_is_caught() {
    let for_some_minimal = |body| format!("(not (all node (not (and (all node (not (lt #0 #1))) {body}))))");
    let unsound = [for_some_minimal("(or (not (p' #0)) (p #0))"), for_some_minimal("(p #0) (not (p' #0))")];
    let mut draft = Draft::new();
    let order = draft.term("(lt $1 $2)");
    let guard = draft.term("true");
    let tree = [
        Constructor::DomLin { tuple: binders(&[NODE]), order, guard, hints: vec![] },
        Constructor::Bin { formula: draft.term("(p $1)") },
    ];
    assert_caught(&mut draft, &tree, unsound);
}
