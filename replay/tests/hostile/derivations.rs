//! Statements and proofs whose premises would be huge, or very many.

use super::*;

pub const CASES: &[Case] = &[
    ("deep_ranking", |_| ranked(vec![Constructor::Pw { parts: 1 }; 100]), "the depth of a ranking"),
    ("most_swaps", |_| matching(|draft| nest(draft, swapping(32), 3)), UNFINISHED),
    ("too_many_swaps", |_| bare(|draft| nest(draft, swapping(u32::MAX), 1)), "over the limit on swaps"),
    ("nested_domlex", nested_domlex, WORK),
    ("nested_domlex_with_a_long_name", |bytes| with_a_long_name(nested_domlex(bytes), bytes), WORK),
    ("wide_lex", |bytes| wide(bytes / 3, Constructor::Lex { parts: bytes as u32 / 3 }), WORK),
    ("wide_lin", |bytes| wide(bytes / 4, Constructor::Lin { guards: vec![YES; bytes / 4] }), WORK),
    ("thin_rankings", thin_rankings, WORK),
    ("fresh_variables", fresh_variables, WORK),
    ("thin_rankings_with_a_hint", |bytes| with_a_hint(thin_rankings(bytes)), WORK),
    ("fresh_variables_with_a_hint", |bytes| with_a_hint(fresh_variables(bytes)), WORK),
    ("empty_hints", empty_hints, WORK),
    ("consecutions", |bytes| bare(|draft| claims(draft, bytes, |it| &mut it.safety)), WORK),
    ("always_claims", |bytes| in_format_2(bare(|draft| claims(draft, bytes, |it| &mut it.always))), WORK),
    ("frames", frames, WORK),
    ("derived_relations", derived_relations, WORK),
    ("skipped_premises", skipped_premises, WORK),
    ("helpful_formulas", helpful_formulas, WORK),
    ("phases_of_a_wide_property", phases_of_a_wide_property, WORK),
    ("phases_with_a_long_name", phases_with_a_long_name, NO_PREMISES),
    (
        "long_tails",
        |bytes| edited(on_a_tail(bytes / 2), |it| it.statement.transitions = idle_transitions(bytes / 30)),
        WORK,
    ),
    ("uniform_assumptions", uniform_assumptions, WORK),
    ("readers_of_one_symbol", readers_of_one_symbol, WORK),
    ("lemmas", lemmas, WORK),
    ("wide_quantifiers", wide_quantifiers, WORK),
    ("one_term_at_many_depths", one_term_at_many_depths, WORK),
    ("scattered_invariants", scattered_invariants, WORK),
];

/// Pads with the name of a definition, which nothing reads.
pub fn with_a_long_name(certificate: Certificate, bytes: usize) -> Certificate {
    let name = "x".repeat(bytes.saturating_sub(certificate.to_bytes().len()));
    edited(certificate, |it| it.definitions.push(Definition { name, params: vec![], body: YES }))
}

fn ranked(tree: Vec<Constructor>) -> Certificate {
    bare(|draft| _ = draft.argue(tree))
}

fn swapping(swaps: u32) -> Constructor {
    Constructor::DomPerm { tuple: binders(&[NODE]), swaps, hints: vec![] }
}

fn nest(draft: &mut Draft, outer: Constructor, levels: usize) {
    let atoms: Vec<_> = (0..levels).map(|level| format!("(p ${level})")).collect();
    let formula = draft.term(&format!("(and {})", atoms.join(" ")));
    draft.argue([vec![outer; levels], vec![Constructor::Bin { formula }]].concat());
}

fn nested_domlex(_: usize) -> Certificate {
    bare(|draft| nest(draft, Constructor::DomLex { tuple: binders(&[NODE]), order: YES, hints: vec![] }, 40))
}

fn wide(parts: usize, head: Constructor) -> Certificate {
    ranked([vec![head], vec![Constructor::Bin { formula: YES }; parts]].concat())
}

/// The ranking is derived again for each transition.
fn ranked_often(bytes: usize, tree: Vec<Constructor>) -> Certificate {
    in_format_2(edited(ranked(tree), |it| it.statement.transitions = idle_transitions(bytes / 20)))
}

/// In format 3 that is so only if some hint is for one transition.
fn with_a_hint(mut certificate: Certificate) -> Certificate {
    let Method::Ranked { ranking, .. } = &mut certificate.proof.arguments[0].method else { unreachable!() };
    let hints = vec![Hint { site: Site::Shrinks, transition: Some(0), terms: vec![YES] }];
    ranking.insert(0, Constructor::DomPw { tuple: binders(&[BOOL]), hints });
    Certificate { format: Format::Three, ..certificate }
}

fn thin_rankings(bytes: usize) -> Certificate {
    let tower = [vec![Constructor::Lex { parts: 1 }; 60], vec![Constructor::Bin { formula: YES }]].concat();
    ranked_often(bytes, [vec![Constructor::Pw { parts: 70 }], vec![tower; 70].concat()].concat())
}

fn fresh_variables(bytes: usize) -> Certificate {
    let parts = (bytes / 2000).min(1000);
    let family = Constructor::DomPw { tuple: binders(&[NODE; 256]), hints: vec![] };
    let families = vec![[family, Constructor::Bin { formula: YES }]; parts].concat();
    ranked_often(bytes, [vec![Constructor::Pw { parts: parts as u32 }], families].concat())
}

fn empty_hints(bytes: usize) -> Certificate {
    let mut tree = vec![Constructor::DomPw { tuple: binders(&[NODE; 256]), hints: vec![] }; 10];
    let hints = vec![Hint { site: Site::Swaps, transition: None, terms: vec![] }; bytes / 5];
    tree.push(Constructor::DomPerm { tuple: binders(&[NODE]), swaps: 0, hints });
    tree.push(Constructor::Bin { formula: YES });
    ranked(tree)
}

fn claims(draft: &mut Draft, bytes: usize, list: fn(&mut Statement) -> &mut Vec<Formula>) {
    draft.statement.transitions = idle_transitions(1000);
    *list(&mut draft.statement) = vec![unnamed(YES); (bytes / 5).min(10_000)];
}

fn frames(bytes: usize) -> Certificate {
    edited(bare(|_| {}), |it| {
        it.statement.transitions = idle_transitions(1200);
        it.statement
            .symbols
            .extend(names(bytes / 32 + 1000).map(|name| symbol(&(name + "_"), &[], BOOL, true)));
    })
}

fn derived_relations(bytes: usize) -> Certificate {
    in_format_2(edited(frames(bytes), |it| {
        let symbols = (0..it.statement.symbols.len() as u32).map(Symbol);
        it.statement.derived = symbols.map(|symbol| Derived { symbol, formula: YES }).collect();
        it.statement.transitions = idle_transitions(2000);
    }))
}

fn skipped_premises(bytes: usize) -> Certificate {
    let ranking = vec![Constructor::Bin { formula: YES }];
    let pending = vec![YES; (bytes * 3 / 5).min(100_000)];
    edited(ranked_often(bytes, ranking.clone()), |it| {
        it.proof.arguments[0].method = Method::Ranked { pending, helpful: vec![YES], ranking }
    })
}

fn helpful_formulas(bytes: usize) -> Certificate {
    let ranking = vec![Constructor::Bin { formula: YES }];
    edited(ranked_often(bytes, ranking.clone()), |it| {
        let argument = &mut it.proof.arguments[0];
        argument.property.fairness = names(1000).map(|name| fairness(&name, &[], YES)).collect();
        argument.method = Method::Ranked { pending: vec![], helpful: vec![YES; 1000], ranking }
    })
}

fn readers_of_one_symbol(bytes: usize) -> Certificate {
    in_format_2(bare(|draft| {
        let flag = draft.term("flag");
        let often = draft.terms.and(vec![flag; 5000]).unwrap();
        draft.proof.invariants = vec![unnamed(often); (bytes / 4).min(10_000)];
    }))
}

fn lemmas(bytes: usize) -> Certificate {
    bare(|draft| draft.proof.facts = vec![Fact::Lemma(unnamed(YES)); bytes / 3])
}

fn wide_quantifiers(bytes: usize) -> Certificate {
    bare(|draft| {
        let flag = draft.term("flag");
        let all = draft.terms.add(Op::Forall(vec![NODE; 256]), vec![flag]).unwrap();
        let often = draft.terms.and(vec![all; 5000]).unwrap();
        draft.proof.invariants = vec![unnamed(often); (bytes / 4).min(50_000)];
    })
}

/// A rewrite visits a term once for each number of variables that it lies under.
fn one_term_at_many_depths(bytes: usize) -> Certificate {
    bare(|draft| {
        let mut term = scattered(draft, "flag", 1000);
        for width in (0..10).map(|bit| (1 << bit).min(250)) {
            let deeper = draft.terms.add(Op::Forall(vec![NODE; width]), vec![term]).unwrap();
            term = draft.terms.and([term, deeper]).unwrap();
        }
        draft.proof.invariants = vec![unnamed(term); bytes / 1000];
    })
}

fn scattered_invariants(bytes: usize) -> Certificate {
    bare(|draft| {
        let formula = scattered(draft, "flag", (bytes / 20).min(500_000));
        draft.proof.invariants = vec![unnamed(formula); 3000];
    })
}

/// A phase, and an argument that lists it so many times.
fn on_a_tail(times: usize) -> Certificate {
    let certificate = bare(|draft| {
        draft.argue(Vec::new()).phase.lemma = Some(YES);
        draft.argue(Vec::new()).phase.after = vec![0; times];
    });
    Certificate { format: Format::Three, ..certificate }
}

/// Gives an argument so many assumptions, each helpful everywhere.
fn assume_all(argument: &mut Argument, count: usize, params: &[Sort]) {
    argument.property.fairness = names(count).map(|name| fairness(&name, params, YES)).collect();
    argument.method = Method::Ranked { pending: Vec::new(), helpful: vec![YES; count], ranking: Vec::new() };
}

fn phases_of_a_wide_property(bytes: usize) -> Certificate {
    edited(on_a_tail(bytes / 2), |it| {
        it.proof.arguments.iter_mut().for_each(|argument| assume_all(argument, bytes / 2500, &[BOOL; 200]));
    })
}

/// No work is charged for the name, so it must not be read each time.
fn phases_with_a_long_name(bytes: usize) -> Certificate {
    edited(on_a_tail(bytes / 100), |it| {
        for argument in &mut it.proof.arguments {
            argument.property.params = vec![Binder { name: "x".repeat(bytes / 3), sort: BOOL }];
        }
    })
}

fn uniform_assumptions(bytes: usize) -> Certificate {
    edited(on_a_tail(bytes / 3), |it| {
        it.proof.arguments.iter_mut().for_each(|argument| assume_all(argument, bytes / 20, &[]));
        it.proof.arguments[1].phase.uniform = (0..bytes as u32 / 20).collect();
    })
}
