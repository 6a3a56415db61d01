//! Tables of terms that are deep, wide, long, or much larger when written out.

use super::lists::first_step;
use super::*;

pub const CASES: &[Case] = &[
    ("deep_term", deep_term, "the depth of a term"),
    ("wide_term", wide_term, UNFINISHED),
    ("long_table", |bytes| matching(|draft| _ = scattered(draft, "flag", most_terms(bytes))), UNFINISHED),
    ("loose_variables", loose_variables, NO_PREMISES),
    ("open_terms", |bytes| matching(|draft| add_open_terms(draft, (bytes / 12).min(32_000))), UNFINISHED),
    ("shared_terms", |_| matching(share), UNFINISHED),
    ("shared_terms_evaluated", |_| evaluated(1, share), WORK),
    ("large_model", |_| for_all_data(|draft| draft.term("(= #0:data #0:data)")), WORK),
    ("scattered_terms_evaluated", |bytes| evaluated_often(most_terms(bytes)), WORK),
    ("nearby_terms_evaluated", |bytes| evaluated_often((bytes / 8).min(4000)), WORK),
];

fn evaluated_often(terms: usize) -> Certificate {
    for_all_data(|draft| scattered(draft, "(not flag)", terms))
}

fn most_terms(bytes: usize) -> usize {
    (bytes / 8).min(1_040_000)
}

fn deep_term(bytes: usize) -> Certificate {
    let nodes = (0..bytes as u32 / 7).map(|below| Node { op: Op::Or, args: vec![Term(below)] });
    edited(bare(|_| {}), |it| it.terms.extend(nodes))
}

fn wide_term(bytes: usize) -> Certificate {
    edited(matching(|_| {}), |it| it.terms.push(Node { op: Op::Or, args: vec![YES; bytes] }))
}

/// The loose variables of all of a term's arguments are gathered and sorted.
fn loose_variables(bytes: usize) -> Certificate {
    let mut argument = YES;
    edited(bare(|draft| argument = open(draft)), |it| {
        let width = (bytes / 32).min(30_000);
        it.terms.extend((0..10).map(|more| Node { op: Op::Or, args: vec![argument; width + more] }));
    })
}

fn share(draft: &mut Draft) {
    draft.statement.transitions[0].body = doubled(draft, "(= turn turn')", 400);
    draft.statement.safety[0].term = doubled(draft, "(p turn)", 400);
}

fn evaluated(data: u32, change: impl FnOnce(&mut Draft)) -> Certificate {
    edited(matching(change), |it| it.first_step = Some(first_step(1, data)))
}

fn for_all_data(body: impl FnOnce(&mut Draft) -> Term) -> Certificate {
    evaluated(u32::MAX, |draft| {
        let body = body(draft);
        draft.statement.transitions[0].body = draft.terms.add(Op::Forall(vec![DATA]), vec![body]).unwrap();
    })
}
