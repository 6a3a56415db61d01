//! Statements that are ill-formed, or that could mislead their reader.

use kernel::*;

use crate::support::*;
use crate::{after, wrong_count, wrong_sort};

/// Claims a property and gives it a proof.
fn claim(draft: &mut Draft, change: impl FnOnce(&mut Property)) {
    let formula = draft.term("flag");
    let property = &mut draft.argue(vec![Constructor::Bin { formula }]).property;
    change(property);
    let property = property.clone();
    draft.statement.properties.push(property);
}

/// Each place of a statement that holds a formula, and what it may depend on.
const PLACES: [(fn(&mut Draft, Term), Tense); 9] = [
    (|draft, term| draft.statement.axioms.push(unnamed(term)), Tense::Rigid),
    (|draft, formula| draft.statement.derived.push(Derived { symbol: Symbol(1), formula }), Tense::State),
    (|draft, term| draft.statement.inits.push(unnamed(term)), Tense::State),
    (|draft, term| draft.statement.safety.push(unnamed(term)), Tense::State),
    (|draft, term| draft.statement.always.push(unnamed(term)), Tense::Step),
    (|draft, term| draft.statement.transitions[0].body = term, Tense::Step),
    (|draft, term| claim(draft, |it| it.whenever = Some(term)), Tense::State),
    (|draft, term| claim(draft, |it| it.eventually = term), Tense::State),
    (|draft, term| claim(draft, |it| it.fairness.push(fairness("fair", &[], term))), Tense::Step),
];

#[test]
fn each_formula_is_closed_in_tense_and_in_the_statements_vocabulary() {
    for (number, (put, most)) in PLACES.into_iter().enumerate() {
        let within = |tense| if tense <= most { Ok(()) } else { Err(Error::Tense(most)) };
        let table = [
            ("(all phase (= datum datum))", Ok(())),
            ("(p first)", within(Tense::State)),
            ("(p' first)", within(Tense::Step)),
            ("(lt turn' first)", within(Tense::Step)),
            ("first", wrong_sort("bool", "node")),
            ("(lt $0 first)", Err(Error::Scope)),
            ("(lt #0 first)", Err(Error::Scope)),
            ("(not added)", Err(Error::Vocabulary)),
            ("(not (all node,copy true))", Err(Error::Vocabulary)),
        ];
        for (text, expected) in table {
            let found = after(|draft| {
                draft.proof_sort(sort("copy", values(&["one"])));
                draft.proof_symbol(symbol("added", &[], BOOL, false));
                let term = draft.term(text);
                put(draft, term);
            });
            assert_eq!(found, expected, "{text} at place {number}");
        }
        let value_of_the_proof = after(|draft| {
            let copy = draft.proof_sort(sort("copy", values(&["one"])));
            let one = draft.terms.add(Op::Value(copy, 0), vec![]).unwrap();
            let term = draft.terms.equal(one, one).unwrap();
            put(draft, term);
        });
        assert_eq!(value_of_the_proof, Err(Error::Vocabulary));
        assert_eq!(after(|draft| put(draft, Term(999))), Err(Error::Unknown("term", 999)));
    }
}

#[test]
fn declarations_use_no_sort_of_the_proof() {
    let uses: [fn(&mut Draft, Sort); 5] = [
        |draft, sort| draft.statement.symbols[8].result = sort,
        |draft, sort| draft.statement.symbols[8].args.push(sort),
        |draft, sort| draft.statement.transitions[0].params = binders(&[sort]),
        |draft, sort| claim(draft, |it| it.params = binders(&[sort])),
        |draft, sort| claim(draft, |it| it.fairness.push(fairness("fair", &[sort], Term(0)))),
    ];
    for put in uses {
        let found = after(|draft| {
            let copy = draft.proof_sort(sort("copy", values(&["one"])));
            put(draft, copy);
        });
        assert_eq!(found, Err(Error::Vocabulary));
        assert_eq!(after(|draft| put(draft, PHASE)), Ok(()));
    }
}

#[test]
fn ill_formed_declarations() {
    assert_eq!(after(|it| it.statement.safety.clear()), Err(Error::Empty("the list of claims")));
    assert_eq!(after(|it| it.statement.always.append(&mut it.statement.safety)), Ok(()));
    assert_eq!(after(|it| it.statement.transitions.clear()), Err(Error::Empty("the list of transitions")));
    assert_eq!(after(|it| it.statement.sorts[2].kind = values(&[])), Err(Error::Empty("an enum")));
    assert_eq!(after(|it| it.statement.symbols[8].result = Sort(4)), Err(Error::Unknown("sort", 4)));
    assert_eq!(after(|it| it.statement.symbols[8].args = vec![Sort(4)]), Err(Error::Unknown("sort", 4)));
    assert_eq!(after(|it| it.statement.symbols[8].args = vec![NODE; 257]), Err(Error::Limit("variables")));
    let unknown = Err(Error::Unknown("symbol", 9));
    assert_eq!(after(|it| it.statement.transitions[0].modifies.push(Symbol(9))), unknown);
    assert_eq!(
        after(|it| it.statement.derived.push(Derived { symbol: Symbol(9), formula: Term(0) })),
        unknown
    );
    for kind in [SortKind::Any, SortKind::Finite] {
        assert_eq!(after(|it| _ = it.proof_sort(sort("copy", kind))), Err(Error::ProofSort("copy".into())));
    }
    let Draft { mut terms, statement, .. } = Draft::new();
    let too_many = step(&mut terms, &statement, &statement.transitions[0], &[Term(0)]);
    assert_eq!(too_many, wrong_count("arguments", 0, 1));
}

#[test]
fn a_definition_is_in_scope() {
    for (params, expected) in
        [(&[NODE][..], Ok(())), (&[], Err(Error::Scope)), (&[PHASE], wrong_sort("phase", "node"))]
    {
        let found = after(|draft| {
            let body = draft.term("(p' $0)");
            draft.definitions.push(Definition { name: "d".into(), params: binders(params), body });
        });
        assert_eq!(found, expected);
    }
}

#[test]
fn names_are_plain_and_distinct() {
    fn label(name: &str) -> Formula {
        Formula { name: Some(name.into()), term: Term(0) }
    }
    // With each place, a name that is taken there.
    let places: [(fn(&mut Draft, &str), &str); 14] = [
        (|it, name| it.statement.sorts[0].name = name.into(), "bool"),
        (|it, name| it.statement.sorts[0].name = name.into(), "data"),
        (|it, name| _ = it.proof_sort(sort(name, values(&["one"]))), "node"),
        (|it, name| _ = it.proof_sort(sort("copy", values(&[name]))), "idle"),
        (|it, name| it.statement.sorts[2].kind = values(&[name]), "flag"),
        (|it, name| it.statement.symbols[0].name = name.into(), "flag"),
        (|it, name| _ = it.proof_symbol(symbol(name, &[], BOOL, false)), "flag"),
        (|it, name| it.statement.transitions[0].name = name.into(), "flag"),
        (|it, name| it.statement.axioms.push(label(name)), "go"),
        (|it, name| it.statement.inits.push(label(name)), "go"),
        (|it, name| it.statement.safety.push(label(name)), "go"),
        (|it, name| it.statement.always.push(label(name)), "go"),
        (
            |it, name| ["twin", name].into_iter().for_each(|name| claim(it, |it| it.name = name.into())),
            "twin",
        ),
        (
            |it, name| {
                claim(it, |it| it.fairness = ["twin", name].map(|name| fairness(name, &[], Term(0))).into())
            },
            "twin",
        ),
    ];
    for (put, taken) in places {
        assert_eq!(after(|draft| put(draft, taken)), Err(Error::DuplicateName(taken.into())));
        for bad in ["", "1st", "a b", "a\x1b[2J", "n\u{43e}de", "../x", "a|b"] {
            assert_eq!(after(|draft| put(draft, bad)), Err(Error::BadName(bad.into())));
        }
        assert_eq!(after(|draft| put(draft, &"a".repeat(201))), Err(Error::BadName("a".repeat(200))));
    }
    assert!(is_name(&"a".repeat(200)) && is_name("_x1"));
    let claimed_twice = after(|draft| {
        claim(draft, |_| {});
        draft.statement.properties.extend_from_within(..);
    });
    assert_eq!(claimed_twice, Err(Error::DuplicateName("lemma0".into())));
}

#[test]
fn a_claim_needs_a_proof_of_exactly_that_claim() {
    let changes: [fn(&mut Property); 4] = [
        |it| it.whenever = None,
        |it| it.eventually = Term(0),
        |it| it.params = binders(&[NODE]),
        |it| it.fairness.push(fairness("more", &[], Term(0))),
    ];
    for change in changes {
        let found = after(|draft| {
            claim(draft, |_| {});
            change(&mut draft.proof.arguments[0].property);
        });
        assert_eq!(found, Err(Error::Unproved("lemma0".into())));
    }
}

#[test]
fn a_refusal_names_its_place() {
    let mut draft = Draft::new();
    let wrong = draft.term("turn");
    draft.proof.facts = vec![Fact::Lemma(unnamed(Term(0))), Fact::Lemma(unnamed(wrong))];
    assert_eq!(draft.premises().unwrap_err().to_string(), "in fact 2: expected sort bool, found node");
}
