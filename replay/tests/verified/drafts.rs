//! The random proofs of the kernel's property tests. They have no evidence, so the checkers agree if
//! they refuse the same proofs and derive the same premises from the rest.

use kernel::*;

use crate::compare::compare;
use crate::support::*;

/// With the premises that the kernel derives. In format 1 it has no theory, and may be wrong for that.
fn in_format(format: Format, draft: &Draft) -> Vec<u8> {
    Draft { format, ..draft.clone() }.certificate().to_bytes()
}

fn compare_drafts(name: &str, count: u64, write: fn(&mut Dice) -> Vec<u8>) -> Tally {
    compare(name, (0..count).map(|seed| (format!("seed {seed}"), write(&mut Dice::new(seed)))))
}

#[test]
#[ignore = "needs Coq"]
fn they_agree_on_random_rankings() {
    let tally = compare_drafts("rankings", 600, |dice| {
        let mut draft = Draft::new();
        let go = Transition { params: binders(&[NODE]), ..draft.statement.transitions[0].clone() };
        let modifies = vec![draft.named("p")];
        draft.statement.transitions = vec![go.clone(), Transition { name: "other".into(), modifies, ..go }];
        let kind = dice.pick(&[Kind::Any, Kind::Any, Kind::DomPerm(2)]);
        let depth = 1 + dice.below(3);
        let ranking = tree(&mut draft, dice, kind, depth);
        let ranking = if dice.chance(30) { without_hints(&ranking) } else { ranking };
        draft.argue(ranking).property.params = binders(&[NODE]);
        in_format(dice.pick(&FORMATS), &draft)
    });
    tally.at_least(600, &["NoEvidence"]);
}

#[test]
#[ignore = "needs Coq"]
fn they_agree_on_random_systems_and_arguments() {
    let tally = compare_drafts("systems", 1000, |dice| {
        let format = dice.pick(&FORMATS);
        let writers: [fn(&mut Writer); 6] = [
            |it| it.claim_safety(),
            |it| it.ranked(),
            |it| it.using(),
            |it| it.chain(),
            |it| it.open_chain(),
            |it| it.awaiting(),
        ];
        let write = dice.pick(&writers);
        let mut writer = Writer::new(dice);
        write(&mut writer);
        in_format(format, &writer.draft)
    });
    tally.at_least(100, &["NoEvidence", "IllFormed"]);
}

#[test]
#[ignore = "needs Coq"]
fn they_agree_on_random_phases() {
    let tally = compare_drafts("phases", 1500, |dice| {
        let mut writer = Writer::new(dice);
        writer.phases();
        let mut draft = writer.draft;
        let arguments = &mut draft.proof.arguments;
        let number = dice.below(arguments.len());
        let argument = &mut arguments[number];
        match dice.below(16) {
            0 => argument.phase.lemma = None,
            1 => argument.phase.after.push(dice.below(3) as u32),
            2 => argument.phase.uniform.push(dice.below(3) as u32),
            3 => argument.property.whenever = None,
            4 => argument.property.params[0].name = "other".into(),
            5 => draft.statement.properties.push(argument.property.clone()),
            6 => argument.method = Method::Chain(vec![Link { argument: 0, args: Vec::new() }]),
            7 => {
                let Method::Ranked { ranking, .. } = &mut argument.method else { unreachable!() };
                if let Some(Constructor::DomPw { hints, .. }) = ranking.first_mut() {
                    hints[0].transition = Some(0);
                }
            }
            _ => {}
        }
        in_format(if dice.chance(5) { Format::Two } else { Format::Three }, &draft)
    });
    tally.at_least(100, &["NoEvidence", "IllFormed"]);
}

#[test]
#[ignore = "needs Coq"]
fn they_agree_on_what_is_evidently_finite() {
    let tally = compare_drafts("finite", 3000, |dice| {
        let mut draft = Draft::with_data(SortKind::Any);
        draft.found("below", Founded::Natural);
        draft.found("other", Founded::Well);
        let link = draft.named("link");
        draft.statement.transitions[0].modifies.push(link);
        for (params, member) in [(0, "(held $0)"), (1, "(link $0 $1)")] {
            let set = draft.set(params, 1, member);
            let never = draft.term("false");
            draft.proof.finite.push(FiniteSet { set, start: never, steps: vec![never] });
        }
        let bound = draft.data(&perhaps_finite(dice, 0, 3));
        let params = dice.below(2);
        let set = draft.set(params, 2 - params, "(link $1 $0)");
        let never = draft.term("false");
        draft.proof.finite.push(FiniteSet { set, start: never, steps: vec![bound] });
        in_format(Format::Two, &draft)
    });
    tally.at_least(300, &["NoEvidence", "IllFormed"]);
}

#[test]
#[ignore = "needs Coq"]
fn they_agree_on_rankings_over_infinite_sorts() {
    let tally = compare_drafts("infinite", 1500, |dice| {
        let mut draft = Draft::with_data(dice.pick(&[SortKind::Any, SortKind::Any, SortKind::Finite]));
        draft.found("below", dice.pick(&[Founded::Natural, Founded::Well]));
        draft.claim_finite("(held $0)", "false", &["(held $0)"]);
        let orders =
            ["(below $0 $1)", "(below $1 $0)", "(other $0 $1)", "(and flag (below $1 $0))", "(below $0 $0)"];
        let mut ranking = Vec::new();
        for _ in 0..2 {
            let tuple = binders(&[DATA]);
            let order = draft.data(dice.pick(&orders));
            let hints = Vec::new();
            ranking.push(match dice.below(4) {
                0 => Constructor::DomPw { tuple, hints },
                1 => Constructor::DomPerm { tuple, swaps: 1, hints },
                2 => Constructor::DomLex { tuple, order, hints },
                _ => Constructor::DomLin { tuple, order, guard: draft.data("(seen $0)"), hints },
            });
        }
        let [first, second] = [(); 2].map(|()| draft.data(&perhaps_finite(dice, 0, 1)));
        let both = draft.data("(and (held $0) (held $1))");
        let order = draft.data(dice.pick(&orders));
        let [first, second] = [first, second].map(|other| dice.pick(&[other, both]));
        let outside = draft.terms.not(first).unwrap();
        let place = Constructor::Pos { terms: vec![draft.data("(level $1)")], order };
        let [one, other] = [first, second].map(|formula| Constructor::Bin { formula });
        ranking.extend(match dice.below(4) {
            0 => vec![one],
            1 => vec![Constructor::Lex { parts: 2 }, one, other],
            2 => vec![Constructor::Lin { guards: vec![outside, first] }, other, place],
            _ => vec![Constructor::Pw { parts: 2 }, one, place],
        });
        draft.argue(ranking);
        if dice.chance(30) {
            let member = draft.data(dice.pick(&["(held $0)", "(seen $0)"]));
            draft.proof.facts.push(Fact::Least {
                params: Vec::new(),
                tuple: binders(&[DATA]),
                order,
                member,
            });
        }
        in_format(Format::Two, &draft)
    });
    tally.at_least(300, &["NoEvidence", "IllFormed"]);
}
