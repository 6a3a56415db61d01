//! The formats are fixed: their bytes, their hashes, their derivations and what those cost.

use std::collections::BTreeSet;

use kernel::*;

use crate::support::*;

/// The statement hash, and the work that matching takes.
fn hash_and_work(name: &str, format: Format) -> (String, usize) {
    let bytes = frozen(name);
    let matched = match_premises(&bytes).unwrap();
    assert_eq!((matched.certificate().format, matched.certificate().to_bytes()), (format, bytes.clone()));
    assert_eq!(matched.terms().count(), matched.certificate().terms.len());
    if format == Format::One {
        assert_eq!(matched.certificate().to_bytes(), bytes);
    }
    (hex(&matched.statement_hash()), 10_000_000 + 50 * bytes.len() - work_left(matched.terms()))
}

#[test]
fn frozen_certificates_match_with_their_hashes() {
    let expected = [
        ("64cf5dd2ee2603e332dd7b0fde52ffd759f6eaa56ac6e4ee19acf24f7e1e862b", 359),
        ("705c2f07947a4c579785265a99cfd7b4bf2ba3927d29124dce20c82d297098ba", 5580),
        ("1bf2ae15803785a9d4d34def630eeeade1b84961010a7a2014facb6ca52763c3", 17655),
        ("8d168830f0f65b37984b45c8e6603b3ee451a08997b8a82c952a2b29eb8d69f6", 11196),
    ];
    let found = FROZEN.map(|name| hash_and_work(name, Format::One));
    assert_eq!(found, expected.map(|(hash, work)| (hash.to_string(), work)));
}

#[test]
fn frozen_certificates_of_format_2_match_with_their_hashes() {
    let expected = [
        ("1bf2ae15803785a9d4d34def630eeeade1b84961010a7a2014facb6ca52763c3", 19782),
        ("8d168830f0f65b37984b45c8e6603b3ee451a08997b8a82c952a2b29eb8d69f6", 13059),
        ("5092c20a28cff33589c7f92ea39a1518d24d3607fd4ef2df113252946baaf88b", 28354),
        ("d330858e76a2a74c93ae36dcf895cb043bf7b795eec9d8cb284a3ae3689ac8ef", 7688),
    ];
    let found = FROZEN_2.map(|name| hash_and_work(name, Format::Two));
    assert_eq!(found, expected.map(|(hash, work)| (hash.to_string(), work)));
}

#[test]
fn frozen_certificates_of_format_3_match_with_their_hashes() {
    let expected = [
        ("afaa72098a98454e0877f3f38139e7866fc8e69695f3d9b6326d6c69dd2a6fe8", 9128),
        ("d76119c43f3e2aaf2d2c1a01789c2987ad13d05b5dad88748386e7adcd00e78c", 3960),
    ];
    let found = FROZEN_3.map(|name| hash_and_work(name, Format::Three));
    assert_eq!(found, expected.map(|(hash, work)| (hash.to_string(), work)));
}

#[test]
fn frozen_certificates_use_all_that_format_3_adds() {
    let seen = variants(&FROZEN_3);
    assert!(
        ["Settles", "Helps"].iter().all(|label| seen.contains(&("label", label.to_string()))),
        "{seen:?}"
    );
    let operators = ["Number", "Add", "Multiply", "Divide", "AtMost", "Sum"].map(|op| ("op", op));
    let others = [("sort", "Int"), ("step", "Linear"), ("step", "Sums"), ("step", "Interval")];
    for (kind, variant) in operators.into_iter().chain(others) {
        assert!(seen.contains(&(kind, variant.to_string())), "{variant}");
    }
    let mut tally = Tally::default();
    for name in FROZEN_3 {
        let matched = match_premises(&frozen(name)).unwrap();
        let mut runs = matched.certificate().annex.symbolic_runs.iter();
        tally.count("a symbolic fair trace", runs.any(|run| run.fair_loop.is_some()));
        for Argument { method, phase, .. } in &matched.certificate().proof.arguments {
            let tense = phase.lemma.map(|lemma| matched.terms().tense(lemma));
            tally.count("a one-state lemma", tense == Some(Tense::State));
            tally.count("a two-state lemma", tense == Some(Tense::Step));
            tally.count("a phase on a tail", tense.is_some() && !phase.after.is_empty());
            tally.count("a claim on a tail", tense.is_none() && !phase.after.is_empty());
            tally.count("uniform on a tail", !phase.uniform.is_empty() && !phase.after.is_empty());
            tally.count(
                "an empty ranking",
                matches!(method, Method::Ranked { ranking, .. } if ranking.is_empty()),
            );
        }
    }
    tally.at_least(1, &["a one-state lemma", "a two-state lemma", "a phase on a tail", "a claim on a tail"]);
    tally.at_least(1, &["uniform on a tail", "an empty ranking", "a symbolic fair trace"]);
}

/// The variants of each choice that the certificates use.
fn variants(names: &[&str]) -> BTreeSet<(&'static str, String)> {
    let mut seen = BTreeSet::new();
    for name in names {
        let certificate = Certificate::from_bytes(&frozen(name)).unwrap();
        seen.extend(certificate.terms.iter().map(|node| ("op", variant(&node.op))));
        seen.extend(certificate.statement.sorts.iter().map(|sort| ("sort", variant(&sort.kind))));
        seen.extend(certificate.proof.facts.iter().map(|fact| ("fact", variant(fact))));
        seen.extend(certificate.premises.iter().map(|premise| ("label", variant(&premise.label))));
        let steps = certificate.evidence.iter().flatten().flat_map(|refutation| &refutation.steps);
        seen.extend(steps.map(|step| ("step", variant(step))));
        for argument in &certificate.proof.arguments {
            seen.insert(("method", variant(&argument.method)));
            if let Method::Ranked { ranking, .. } = &argument.method {
                seen.extend(ranking.iter().map(|constructor| ("constructor", variant(constructor))));
                seen.extend(
                    ranking.iter().flat_map(Constructor::hints).map(|hint| ("site", variant(&hint.site))),
                );
            }
        }
        seen.extend(certificate.statement.founded.values().map(|founded| ("founded", variant(founded))));
        seen.extend(certificate.meanings.values().map(|meaning| ("meaning", variant(meaning))));
    }
    seen
}

#[test]
fn frozen_certificates_use_every_variant() {
    let shared = [("op", 11), ("sort", 3), ("fact", 5), ("label", 11), ("step", 9), ("method", 2)];
    for (names, in_theory) in [(FROZEN, 0), (FROZEN_2, 2)] {
        let seen = variants(&names);
        let more = [("constructor", 9), ("site", 5), ("founded", in_theory), ("meaning", in_theory)];
        for (kind, variants) in shared.into_iter().chain(more) {
            assert_eq!(seen.iter().filter(|(of, _)| *of == kind).count(), variants, "{kind}: {seen:?}");
        }
    }
}

#[test]
fn frozen_certificates_use_all_that_format_2_adds() {
    let mut tally = Tally::default();
    for name in FROZEN_2 {
        let matched = match_premises(&frozen(name)).unwrap();
        let certificate = matched.certificate();
        let Certificate { annex, .. } = certificate;
        let terms = matched.terms();
        let is_any = |sort: Sort| terms.sorts()[sort.0 as usize].kind == SortKind::Any;
        let is_unbounded = |tuple: &[Binder]| tuple.iter().any(|binder| is_any(binder.sort));
        tally.count("an initially finite set", !certificate.statement.initially_finite.is_empty());
        tally.count("a finite set", !certificate.proof.finite.is_empty());
        tally.count(
            "a claimable symbol",
            terms.claimable(&certificate.statement) > certificate.statement.symbols.len(),
        );
        tally.count("a fair trace", annex.fair_traces.iter().any(Option::is_some));
        tally.count("an absent fair trace", annex.fair_traces.iter().any(Option::is_none));
        if let Some(NoDeadlock { successors, premises, .. }) = &annex.no_deadlock {
            tally.count("an update", successors.iter().any(|successor| !successor.updates.is_empty()));
            tally.count("a choice", successors.iter().any(|successor| !successor.choices.is_empty()));
            // Without one, all that is known is the node N with which a consecution's `given` starts.
            let (known, _) = premises[premises.len() - 1];
            let consecution =
                certificate.premises.iter().find(|it| matches!(it.label, Label::Consecution { .. }));
            tally.count("a late fact", consecution.is_some_and(|it| terms.node(it.given).args[0] != known));
        }
        for Argument { property, uses, method, .. } in &certificate.proof.arguments {
            match method {
                Method::Chain(links) => {
                    let linked = |link: &Link| &certificate.proof.arguments[link.argument as usize].property;
                    tally.count(
                        "an open link",
                        links.iter().any(|it| it.args.len() < linked(it).params.len()),
                    );
                }
                Method::Ranked { helpful, ranking, .. } => {
                    let never = Node { op: Op::Or, args: Vec::new() };
                    tally.count(
                        "an awaited symbol",
                        helpful.len() > 1.max(property.fairness.len() + uses.len()),
                    );
                    tally.count("no help", helpful.iter().any(|&helps| *terms.node(helps) == never));
                    for constructor in ranking {
                        use Constructor::*;
                        let is_infinite = match constructor {
                            Pos { terms: place, .. } => place.iter().any(|&term| is_any(terms.sort(term))),
                            DomPw { tuple, .. } | DomPerm { tuple, .. } => is_unbounded(tuple),
                            DomLex { tuple, .. } | DomLin { tuple, .. } => is_unbounded(tuple),
                            _ => false,
                        };
                        tally.count(&format!("an infinite {}", variant(constructor)), is_infinite);
                    }
                }
            }
        }
    }
    tally.at_least(1, &["an initially finite set", "a finite set", "a claimable symbol", "a late fact"]);
    tally.at_least(1, &["a fair trace", "an absent fair trace", "an update", "a choice"]);
    tally.at_least(1, &["an open link", "an awaited symbol", "no help", "an infinite Pos"]);
    tally.at_least(
        1,
        &["an infinite DomPw", "an infinite DomPerm", "an infinite DomLex", "an infinite DomLin"],
    );
}

/// The example in docs/format.md.
#[test]
fn the_smallest_certificate_has_the_documented_bytes() {
    let (yes, premise) = (Term(0), |label, given| Premise { label, given, goal: Term(0) });
    let certificate = Certificate {
        format: Format::One,
        terms: vec![Node { op: Op::And, args: vec![] }, Node { op: Op::And, args: vec![yes, yes] }],
        statement: Statement {
            transitions: vec![Transition { name: "t".into(), params: vec![], modifies: vec![], body: yes }],
            safety: vec![unnamed(yes)],
            ..Statement::default()
        },
        premises: vec![
            premise(Label::Initiation { invariant: 0 }, yes),
            premise(Label::Consecution { invariant: 0, transition: 0 }, Term(1)),
        ],
        ..Certificate::default()
    };
    let bytes = certificate.to_bytes();
    let body = "02 0600 06020000  00 00 00 00 00 01 0174 00 00 00 01 0000 00 00  0000000000  00  02 0100 00 00 020000 01 00  00 00";
    assert_eq!(hex(&bytes[..bytes.len() - 32]), format!("52414e4b4345525401000000{}", body.replace(' ', "")));
    assert_eq!(
        hex(&match_premises(&bytes).unwrap().statement_hash()),
        "08f38cb14234cc1399a8c08442ad822f855bac2f38a58cd99bca1a86bb690e0f"
    );
}

#[test]
fn the_statement_hash_covers_the_meaning_and_nothing_else() {
    let good = match_premises(&frozen("composition")).unwrap();
    let hash = |change: fn(&mut Statement)| {
        let mut statement = good.certificate().statement.clone();
        change(&mut statement);
        statement_hash(good.terms(), &statement)
    };
    let changes: [fn(&mut Statement); 20] = [
        |_| {},
        |it| it.sorts[0].kind = SortKind::Any,
        |it| it.sorts[0].name.push('s'),
        |it| it.symbols[0].mutable ^= true,
        |it| it.axioms[0].term = it.inits[0].term,
        |it| it.axioms[0].name = None,
        |it| it.derived[0].symbol = Symbol(0),
        |it| it.derived[0].formula = it.inits[0].term,
        |it| it.inits.clear(),
        |it| it.transitions[0].modifies.clear(),
        |it| it.transitions[0].params.clear(),
        |it| it.transitions[0].body = it.inits[0].term,
        |it| it.safety.clear(),
        |it| it.always.clear(),
        |it| it.always.append(&mut it.safety),
        |it| it.properties[0].params.clear(),
        |it| it.properties[0].whenever = Some(it.inits[0].term),
        |it| it.properties[0].eventually = it.inits[0].term,
        |it| it.properties[0].fairness[0].params.clear(),
        |it| it.properties[0].fairness[0].formula = it.inits[0].term,
    ];
    assert_eq!(BTreeSet::from(changes.map(hash)).len(), changes.len());
    assert_eq!(hash(|it| it.transitions[0].params[0].name.push('s')), good.statement_hash());
}
