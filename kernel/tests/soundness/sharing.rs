//! Format 3 derives a ranking's formulas once for all transitions where it can, and format 2 for each of them.

use kernel::*;

use crate::support::*;

/// Keeps the hints for one transition only if they are `wanted`. Returns whether any is left.
fn keep_own_hints(tree: &mut [Constructor], wanted: bool) -> bool {
    use Constructor::*;
    for constructor in &mut *tree {
        if let DomPw { hints, .. } | DomPerm { hints, .. } | DomLex { hints, .. } | DomLin { hints, .. } =
            constructor
        {
            hints.retain(|hint| wanted || hint.transition.is_none());
        }
    }
    tree.iter().flat_map(Constructor::hints).any(|hint| hint.transition.is_some())
}

#[test]
fn sharing_a_ranking_between_transitions_changes_no_premise() {
    let tally = cases(200, &|dice, tally| {
        let mut draft = Draft::new();
        let mut ranking = tree(&mut draft, dice, Kind::Any, 2);
        let has_own_hints = keep_own_hints(&mut ranking, dice.chance(50));
        let has_hints = ranking.iter().any(|constructor| !constructor.hints().is_empty());
        draft.argue(ranking).property.params = binders(&[NODE]);

        // The parameters of the last one take the numbers that the ranking's variables have for the others.
        let go = draft.statement.transitions.remove(0);
        for (number, params) in [&[NODE][..], &[NODE], &[], &[NODE, NODE, BOOL]].into_iter().enumerate() {
            let mut modifies = go.modifies.clone();
            modifies.retain(|_| dice.chance(70));
            let name = format!("go{number}");
            draft.statement.transitions.push(Transition { name, params: binders(params), modifies, ..go });
        }

        let mut premises = |format| {
            draft.format = format;
            draft.premises().unwrap()
        };
        assert_eq!(premises(Format::Three), premises(Format::Two));
        tally.count("shared, with hints", has_hints && !has_own_hints);
        tally.count("not shared", has_own_hints);
    });
    tally.at_least(20, &["shared, with hints", "not shared"]);
}
