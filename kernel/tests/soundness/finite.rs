//! Evidently finite sets, in a small structure that is padded with more and more elements.
//!
//! The constants and the finite set `held` lie in the *core*, {0, 1}. `below` is the natural order,
//! `link(p, x)` is x ≤ p and so finite for each p, and `up` maps everything into the core. Nothing leads out
//! of the core but what is infinite in the limit: `seen`, `other`, a negation, or a relation read backwards.

use kernel::*;

use crate::support::*;

fn padded(dice: &mut Dice, draft: &Draft, size: u32) -> World {
    let mut world = World::random(dice, &draft.terms, size);
    let datum = dice.below(2) as u32;
    let at = dice.below(2) as u32;
    let meanings: [(&str, &dyn Fn(&[u32]) -> u32); 6] = [
        ("datum", &|_| datum),
        ("at", &|_| at),
        ("held", &|row| (row[0] < 2).into()),
        ("up", &|row| row[0] % 2),
        ("below", &|row| (row[0] < row[1]).into()),
        ("link", &|row| (row[1] <= row[0]).into()),
    ];
    for (name, meaning) in meanings {
        let symbol = draft.named(name).0 as usize;
        world.now[symbol] =
            world.tuples(&draft.terms.symbols()[symbol].args).iter().map(|row| meaning(row)).collect();
    }
    world
}

#[test]
fn what_is_accepted_has_no_solution_among_the_padding() {
    let tally = cases(6000, &|dice, tally| {
        let mut draft = Draft::with_data(SortKind::Any);
        draft.found("below", Founded::Natural);
        draft.found("other", Founded::Well);
        let sets = [&draft.set(0, 1, "(held $0)"), &draft.set(1, 1, "(link $0 $1)")];
        let text = perhaps_finite(dice, 0, 3);
        let formula = draft.data(&text);
        let both = draft.terms.params(0, &[DATA; 2]).unwrap();
        // A variable that is not asked about has one value, which is in the core.
        let fixed = dice.below(2);
        let verdict = check_finite_set(&mut draft.terms, &sets, formula, &both[fixed..]);
        for size in [3, 5] {
            let world = padded(dice, &draft, size);
            let mut solutions = world.tuples(&[DATA; 2]);
            solutions.retain(|row| (fixed == 0 || row[0] < 2) && world.holds(&draft.terms, formula, row));
            let grows = solutions.iter().flatten().any(|&element| element >= 2);
            match &verdict {
                Ok(()) => assert!(!grows, "{text} holds of {solutions:?}"),
                Err(error) => assert_eq!(*error, Error::NotEvidentlyFinite("data".into())),
            }
            tally.count("refused, and grows", grows);
            for part in ["all", "ite", "or", "below", "link"] {
                let has_part = text.contains(&format!("({part} ")) && !solutions.is_empty();
                tally.count(&format!("accepted with {part}"), verdict.is_ok() && has_part);
            }
        }
    });
    tally.at_least(50, &["refused, and grows", "accepted with all", "accepted with ite", "accepted with or"]);
    tally.at_least(50, &["accepted with below", "accepted with link"]);
}
