//! Evidence whose steps are very many, or make large terms and clauses.

use super::derivations::with_a_long_name;
use super::lists::huge_enum;
use super::*;

pub const CASES: &[Case] = &[
    ("tiny_steps", |bytes| refuting(|_| YES, vec![Step::Define { term: 0, case: 0 }; bytes / 3]), UNFINISHED),
    ("skolem_steps", |bytes| refuting(deep_universal, skolems(bytes)), WORK),
    ("wide_skolem_steps", wide_skolem_steps, WORK),
    ("instances", |bytes| refuting(deep_universal, instances(bytes / 3)), WORK),
    ("scattered_instances", |bytes| scattered_instances((bytes / 20).min(500_000), bytes), WORK),
    ("nearby_instances", |bytes| scattered_instances((bytes / 20).min(1000), bytes), WORK),
    ("long_clauses", long_clauses, WORK),
    ("long_clauses_with_a_long_name", |bytes| with_a_long_name(long_clauses(bytes), bytes), WORK),
    ("long_reasons", long_reasons, WORK),
    ("long_path", |bytes| refuting(|_| YES, vec![Step::Chain { path: vec![0; bytes] }]), UNFINISHED),
    ("huge_enum_exhausted", huge_enum_exhausted, WORK),
    ("scattered_clauses", |bytes| scattered_clauses((bytes / 14).min(700_000)), WORK),
    ("nearby_clauses", |bytes| scattered_clauses((bytes / 14).min(4000)), WORK),
    ("every_store_full", every_store_full, WORK),
];

/// The first premise is that `true`, at position 0, implies the goal, at position 1.
fn refuting(goal: impl FnOnce(&mut Draft) -> Term, steps: Vec<Step>) -> Certificate {
    let claimed = matching(|draft| draft.statement.safety = vec![unnamed(goal(draft))]);
    edited(claimed, |it| it.evidence = Some(vec![Refutation { steps }]))
}

fn universal(draft: &mut Draft, body: Term) -> Term {
    draft.terms.add(Op::Forall(vec![NODE]), vec![body]).unwrap()
}

fn deep_universal(draft: &mut Draft) -> Term {
    let body = doubled(draft, "(lt #0 #0)", 480);
    universal(draft, body)
}

fn skolems(bytes: usize) -> Vec<Step> {
    (0..(bytes as u32 / 7).min(10_000)).map(|step| Step::Skolem { universal: 1, first: 256 * step }).collect()
}

fn wide_skolem_steps(bytes: usize) -> Certificate {
    refuting(|draft| draft.terms.add(Op::Forall(vec![NODE; 256]), vec![YES]).unwrap(), skolems(bytes))
}

fn instances(count: usize) -> Vec<Step> {
    let constant = Step::Build { op: Op::Param(0, NODE), args: vec![] };
    [vec![constant], vec![Step::Instance { universal: 1, args: vec![2] }; count.min(100_000)]].concat()
}

fn scattered_instances(terms: usize, bytes: usize) -> Certificate {
    let goal = |draft: &mut Draft| {
        let body = scattered(draft, "(lt #0 #0)", terms);
        universal(draft, body)
    };
    refuting(goal, instances(bytes / 6))
}

const WIDTH: u32 = 10_000;

fn wide_disjunction(draft: &mut Draft) -> Term {
    let flag = draft.term("flag");
    draft.terms.or(vec![flag; WIDTH as usize]).unwrap()
}

fn long_clauses(_: usize) -> Certificate {
    refuting(wide_disjunction, vec![Step::Define { term: 1, case: WIDTH }; 2000])
}

/// Position 2 is `flag`, and clause 2 is ¬(flag ∨ flag ∨ …) ∨ flag ∨ flag ∨ ….
fn long_reasons(bytes: usize) -> Certificate {
    let mut steps = vec![Step::Define { term: 1, case: WIDTH }];
    steps.extend(vec![Step::Resolve { clause: vec![3, 4], reasons: vec![2] }; (bytes / 12).min(20_000)]);
    let goal = |draft: &mut Draft| {
        let wide = wide_disjunction(draft);
        draft.terms.not(wide).unwrap()
    };
    refuting(goal, steps)
}

/// Many premises `true ⊢ true`, each refuted after the same detour. So no store fills up.
fn detours(change: impl FnOnce(&mut Draft), mut steps: Vec<Step>) -> Certificate {
    steps.push(Step::Resolve { clause: vec![], reasons: vec![1] });
    let claimed = matching(|draft| {
        draft.statement.safety = vec![unnamed(YES); 40];
        change(draft);
    });
    edited(claimed, |it| it.evidence = Some(vec![Refutation { steps }; 40]))
}

fn huge_enum_exhausted(bytes: usize) -> Certificate {
    let values = (bytes / 14).min(500_000);
    let mut steps = vec![Step::Build { op: Op::Param(0, Sort(4)), args: vec![] }];
    steps.extend(vec![Step::Exhaust { term: 1 }; (15_000_000 / values).min(100)]);
    detours(|draft| _ = draft.proof_sort(huge_enum(values)), steps)
}

/// Each premise has one long conjunction of different formulas as its `given`.
fn scattered_clauses(count: usize) -> Certificate {
    let claimed = matching(|draft| {
        let before = draft.terms.count() as u32;
        let all = scattered(draft, "(lt first first)", count);
        let mut parts: Vec<Term> = (before + 1..all.0).map(Term).collect();
        parts.sort_by_key(|term| term.0.wrapping_mul(0x9e37_79b9));
        parts[0] = YES;
        draft.statement.inits = vec![unnamed(draft.terms.and(parts).unwrap())];
        draft.statement.safety = vec![unnamed(YES); 40];
    });
    edited(claimed, |it| {
        let case = it.terms[it.premises[0].given.0 as usize].args.len() as u32;
        let mut steps = vec![Step::Define { term: 0, case }; (15_000_000 / count).min(250)];
        steps.push(Step::Define { term: 1, case: 0 });
        steps.push(Step::Resolve { clause: vec![], reasons: vec![steps.len() as u32 + 1] });
        it.evidence = Some(vec![Refutation { steps }; 40]);
    })
}

/// Fills the terms with loose variables, the clauses with literals, and the table with terms.
fn every_store_full(bytes: usize) -> Certificate {
    let mut steps = vec![Step::Define { term: 1, case: WIDTH }; 1570];
    let values = 100;
    for index in 0..(bytes as u32 / 40).min(9900) {
        steps.push(Step::Build { op: Op::Param(index, Sort(4)), args: vec![] });
        steps.push(Step::Exhaust { term: 3 + index * (values as u32 + 1) });
    }
    let goal = |draft: &mut Draft| {
        draft.proof_sort(huge_enum(values));
        let wide = wide_disjunction(draft);
        add_open_terms(draft, (bytes / 100).min(27_000));
        wide
    };
    refuting(goal, steps)
}
