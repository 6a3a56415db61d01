//! Each way for a theory, or a use of it, to be wrong, with its reason.

use kernel::*;

use crate::support::*;
use crate::{verdict, with_theory, wrong_count, wrong_sort};

const VOCABULARY: Result<()> = Err(Error::Vocabulary);
const TWO_STATE: Result<()> = Err(Error::Tense(Tense::State));
const SCOPE: Result<()> = Err(Error::Scope);
const MISSING: Term = Term(1 << 20);
const NO_TERM: Result<()> = Err(Error::Unknown("term", MISSING.0));

#[track_caller]
fn assert_verdicts(table: &[(fn(&mut Draft), Result<()>)]) {
    for (number, (change, verdict)) in table.iter().enumerate() {
        assert_eq!(with_theory(change), *verdict, "case {number}");
    }
}

#[test]
fn format_1_has_no_theory() {
    let parts: [fn(&mut Draft); 4] = [
        |it| it.found("below", Founded::Well),
        |it| it.assume_finite("(held $0)"),
        |it| it.claim_finite("false", "false", &["false"]),
        |it| it.until("later", &[], "true", "flag"),
    ];
    for add in parts {
        let mut draft = Draft { format: Format::One, ..Draft::with_data(SortKind::Any) };
        add(&mut draft);
        assert_eq!(draft.premises(), Err(Error::NotCanonical("a theory in format 1")));
        assert_eq!(with_theory(add), Ok(()));
    }
}

#[test]
fn a_well_founded_relation_is_an_immutable_one_of_the_statement_on_one_sort() {
    let unfit = || Err(Error::NotCanonical("a well-founded relation"));
    for (args, result, mutable, verdict) in [
        (&[DATA, DATA][..], BOOL, false, Ok(())),
        (&[DATA, DATA], BOOL, true, unfit()),
        (&[DATA, DATA], DATA, false, unfit()),
        (&[DATA, NODE], BOOL, false, unfit()),
        (&[DATA], BOOL, false, unfit()),
        (&[DATA; 3], BOOL, false, unfit()),
    ] {
        let found = with_theory(|it| {
            it.statement_symbol(symbol("r", args, result, mutable));
            it.found("r", Founded::Natural);
        });
        assert_eq!(found, verdict, "{args:?}");
    }
    let of_the_proof = with_theory(|it| {
        it.proof_symbol(symbol("r", &[DATA; 2], BOOL, false));
        it.found("r", Founded::Well);
    });
    assert_eq!(of_the_proof, Err(Error::Unknown("symbol", 17)));
}

fn truth() -> Meaning {
    Meaning::Until { left: Term(0), right: Term(0) }
}

#[test]
fn meanings_that_do_not_fit() {
    let redefined = |name: &str| Err(Error::Redefined(name.into()));
    assert_verdicts(&[
        (|it| it.until("s", &[NODE], "(p' $0)", "(= turn' $0)"), Ok(())),
        (|it| it.until("s", &[], "s", "flag"), VOCABULARY),
        (|it| it.until("s", &[], "flag", "s'"), VOCABULARY),
        (|it| it.until("s", &[], "(p $0)", "flag"), SCOPE),
        (|it| it.until("s", &[], "flag", "turn"), wrong_sort("bool", "node")),
        (|it| _ = it.give("s", &[], NODE, truth()), wrong_sort("bool", "node")),
        (|it| _ = it.give("s", &[], BOOL, Meaning::Until { left: Term(0), right: MISSING }), NO_TERM),
        (|it| it.ghost("g", "flag", &["(= g flag')"]), Ok(())),
        (|it| it.ghost("g", "flag'", &["g"]), TWO_STATE),
        (|it| it.ghost("g", "g", &["g"]), VOCABULARY),
        (|it| it.ghost("g", "flag", &["(or flag g')"]), VOCABULARY),
        (|it| it.ghost("g", "flag", &["(p $0)"]), SCOPE),
        (|it| it.ghost("g", "turn", &["g"]), wrong_sort("node", "bool")),
        (|it| it.ghost("g", "flag", &["turn"]), wrong_sort("node", "bool")),
        (|it| it.ghost("g", "flag", &[]), wrong_count("updates", 1, 0)),
        (|it| it.ghost("g", "flag", &["g", "g"]), wrong_count("updates", 1, 2)),
        (|it| it.terms.declare_meaning(Symbol(1), truth()).unwrap(), redefined("flag")),
        (
            |it| {
                let rigid = it.proof_symbol(symbol("s", &[], BOOL, false));
                it.terms.declare_meaning(rigid, truth()).unwrap();
            },
            redefined("s"),
        ),
        (
            |it| {
                let symbol = it.give("s", &[], BOOL, truth());
                it.proof.facts.push(Fact::Define { symbol, body: Term(0) });
            },
            redefined("s"),
        ),
    ]);
}

#[test]
fn only_a_declared_symbol_has_a_meaning_or_is_well_founded() {
    let good = Draft::with_data(SortKind::Any).certificate();
    for symbol in [17, 99] {
        let mut with_meaning = good.clone();
        with_meaning.meanings.insert(Symbol(symbol), truth());
        assert_eq!(verdict(&with_meaning), Err(Error::Unknown("symbol", symbol)));
        let mut with_order = good.clone();
        with_order.statement.founded.insert(Symbol(symbol), Founded::Well);
        assert_eq!(verdict(&with_order), Err(Error::Unknown("symbol", symbol)));
    }
}

#[test]
fn the_terms_have_just_the_well_founded_relations_of_the_statement() {
    let kinds = [None, Some(Founded::Well), Some(Founded::Natural)];
    for in_terms in kinds {
        for in_statement in kinds {
            let mut draft = Draft::with_data(SortKind::Any);
            let below = draft.named("below");
            if let Some(founded) = in_terms {
                draft.terms.declare_founded(below, founded).unwrap();
            }
            if let Some(founded) = in_statement {
                draft.statement.founded.insert(below, founded);
            }
            if in_terms == in_statement {
                assert_eq!(draft.premises().err(), None);
                continue;
            }
            assert_eq!(draft.premises(), Err(Error::FoundedMismatch));
            let against_deadlock = derive_no_deadlock(&mut draft.terms, &draft.statement, &draft.proof, &[]);
            assert_eq!(against_deadlock, Err(Error::FoundedMismatch));
        }
    }
}

#[test]
fn what_is_declared_of_a_symbol_cannot_be_changed() {
    let mut draft = Draft::with_data(SortKind::Any);
    draft.found("below", Founded::Well);
    let below = draft.named("below");
    assert_eq!(draft.terms.declare_founded(below, Founded::Natural), Err(Error::Redefined("below".into())));
    let later = draft.give("later", &[], BOOL, truth());
    assert_eq!(draft.terms.declare_meaning(later, truth()), Err(Error::Redefined("later".into())));
}

#[test]
fn a_meaning_may_not_use_a_later_symbol() {
    let meanings: [fn(Term) -> Meaning; 4] = [
        |left| Meaning::Until { left, right: Term(0) },
        |right| Meaning::Until { left: Term(0), right },
        |start| Meaning::Ghost { start, updates: vec![Term(0)] },
        |update| Meaning::Ghost { start: Term(0), updates: vec![update] },
    ];
    for meaning in meanings {
        for (used, verdict) in [("earlier", Ok(())), ("later", VOCABULARY)] {
            let found = with_theory(|it| {
                let names = ["earlier", "own", "later"];
                let [_, own, _] = names.map(|name| it.proof_symbol(symbol(name, &[], BOOL, true)));
                let used = it.term(used);
                it.terms.declare_meaning(own, meaning(used)).unwrap();
            });
            assert_eq!(found, verdict);
        }
    }
}

fn claim(draft: &mut Draft, eventually: Term) {
    draft.claim(Property { name: "c".into(), params: vec![], fairness: vec![], whenever: None, eventually });
}

#[test]
fn of_the_statement_only_a_property_may_use_a_temporal_symbol() {
    let places: [(fn(&mut Draft, Term), _); 8] = [
        (claim, Ok(())),
        (|it, s| it.proof.invariants.push(unnamed(s)), Ok(())),
        (|it, s| it.statement.inits.push(unnamed(s)), VOCABULARY),
        (|it, s| it.statement.safety.push(unnamed(s)), VOCABULARY),
        (|it, s| it.statement.always.push(unnamed(s)), VOCABULARY),
        (|it, s| it.statement.transitions[0].body = s, VOCABULARY),
        (|it, s| it.statement.derived.push(Derived { symbol: Symbol(1), formula: s }), VOCABULARY),
        (|it, _| it.assume_finite("s"), VOCABULARY),
    ];
    for (number, (place, verdict)) in places.into_iter().enumerate() {
        let found = with_theory(|it| {
            it.until("s", &[], "true", "flag");
            let s = it.term("s");
            place(it, s);
        });
        assert_eq!(found, verdict, "place {number}");
    }
}

/// The statement hash would not cover what these mean.
#[test]
fn a_property_may_use_nothing_of_the_proof_through_a_temporal_symbol() {
    let proofs: [fn(&mut Draft); 3] = [
        |it| it.ghost("s", "flag", &["s"]),
        |it| {
            it.ghost("g", "flag", &["g"]);
            it.until("s", &[], "true", "g");
        },
        |it| {
            it.proof_sort(sort("copy", values(&["one"])));
            it.until("s", &[], "true", "(all copy,copy (= #0:copy #1:copy))");
        },
    ];
    for proof in proofs {
        let found = with_theory(|it| {
            proof(it);
            let s = it.term("s");
            claim(it, s);
        });
        assert_eq!(found, VOCABULARY);
    }
}

/// The one transition leaves `held` alone, so no premise has the bound after it.
#[test]
fn finite_sets_that_do_not_fit() {
    fn steps(draft: &mut Draft, steps: &[&str]) {
        draft.claim_finite("(held $0)", "false", steps);
    }
    assert_verdicts(&[
        (|it| it.assume_finite("(held' $0)"), TWO_STATE),
        (|it| it.assume_finite("(held $1)"), SCOPE),
        (|it| it.assume_finite("at"), wrong_sort("bool", "data")),
        (|it| it.claim_finite("(held' $0)", "false", &["false"]), TWO_STATE),
        (|it| it.claim_finite("(held $1)", "false", &["false"]), SCOPE),
        (|it| it.claim_finite("(held $0)", "(= $0 at')", &["false"]), TWO_STATE),
        (|it| it.claim_finite("(held $0)", "(= $0 $1)", &["false"]), SCOPE),
        (
            |it| it.claim_finite("(held $0)", "true", &["false"]),
            Err(Error::NotEvidentlyFinite("data".into())),
        ),
        (|it| steps(it, &["true"]), Ok(())),
        (|it| steps(it, &[]), wrong_count("bounds", 1, 0)),
        (|it| steps(it, &["false"; 2]), wrong_count("bounds", 1, 2)),
        (|it| steps(it, &["(= $0 $1)"]), SCOPE),
        (|it| steps(it, &["at"]), wrong_sort("bool", "data")),
        (
            |it| {
                steps(it, &["false"]);
                it.proof.finite[0].steps[0] = MISSING;
            },
            NO_TERM,
        ),
    ]);
}

#[test]
fn an_infinite_bound_is_blamed_on_its_set() {
    for (start, step) in [("true", "false"), ("false", "true")] {
        let mut draft = Draft::with_data(SortKind::Any);
        let seen = draft.named("seen");
        draft.statement.transitions[0].modifies.push(seen);
        draft.claim_finite("(held $0)", "false", &["false"]);
        draft.claim_finite("(seen $0)", start, &[step]);
        let cause = Box::new(Error::NotEvidentlyFinite("data".into()));
        assert_eq!(draft.premises(), Err(Error::In("finite set 2".into(), cause)));
    }
}

#[test]
fn only_a_temporal_symbol_at_rigid_arguments_can_be_awaited() {
    let not_awaited = || Err(Error::NotAwaited);
    for (text, verdict) in [
        ("(s first)", Ok(())),
        ("(and (s (f $0)) flag)", Ok(())),
        ("(all node (and (s #0) (= #0 turn)))", Ok(())),
        ("(s turn)", Err(Error::Tense(Tense::Rigid))),
        ("(all node (s (ite flag #0 $0)))", Err(Error::Tense(Tense::Rigid))),
        ("(s' first)", TWO_STATE),
        ("(and (s first) flag')", TWO_STATE),
        ("(s $1)", SCOPE),
        ("true", not_awaited()),
        ("flag", not_awaited()),
        ("g", not_awaited()),
        ("(not (s first))", not_awaited()),
        ("(or (s first) flag)", not_awaited()),
        ("(and flag (s first))", not_awaited()),
        ("(all node (all node (s #0)))", not_awaited()),
    ] {
        let found = with_theory(|it| {
            it.until("s", &[NODE], "true", "(p $0)");
            it.ghost("g", "flag", &["g"]);
            let helpful = vec![Term(0), it.term(text)];
            let ranking = vec![Constructor::Bin { formula: Term(0) }];
            let argument = it.argue(vec![]);
            argument.property.params = binders(&[NODE]);
            argument.method = Method::Ranked { pending: vec![], helpful, ranking };
        });
        assert_eq!(found, verdict, "{text}");
    }
}

/// The lemma has two parameters. Its user assumes that `p` recurs of `first`, and of its own two.
#[test]
fn an_open_argument_of_a_link_has_no_fairness() {
    let unfair = || Err(Error::Fairness { property: "lemma0".into(), fairness: "fair".into() });
    for (needed, args, verdict) in [
        ("(p $0)", &["first"][..], Ok(())),
        ("(p first)", &[], Ok(())),
        ("(p $0)", &[], unfair()),
        ("(p $1)", &["first"], unfair()),
        ("(p $0)", &["first"; 3], wrong_count("arguments", 2, 3)),
    ] {
        let found = with_theory(|it| {
            let args = args.iter().map(|text| it.term(text)).collect();
            for texts in [&[needed][..], &["(p first)", "(p $0)", "(p $1)"]] {
                let line = |(name, text): (_, &&str)| fairness(name, &[], it.term(text));
                let lines = ["fair", "second", "third"].into_iter().zip(texts).map(line).collect();
                let property = &mut it.argue(vec![Constructor::Bin { formula: Term(0) }]).property;
                (property.params, property.fairness) = (binders(&[NODE; 2]), lines);
            }
            it.proof.arguments[1].method = Method::Chain(vec![Link { argument: 0, args }]);
        });
        assert_eq!(found, verdict, "{needed} at {args:?}");
    }
}

/// The lemma needs its open parameter to be fair with all others. Its user has only the diagonal.
#[test]
fn an_open_argument_of_a_link_is_no_variable_of_the_widest_assumption() {
    for last in [0, 1, 2, 128, 255] {
        let found = with_theory(|it| {
            let widest = vec![NODE; 256];
            let lemma = fairness("fair", &widest, it.term(&format!("(lt $0 ${})", 1 + last)));
            let diagonal = fairness("fair", &widest, it.term(&format!("(lt ${0} ${0})", 256 + last)));
            for (params, assumption) in [(&[NODE][..], lemma), (&widest, diagonal)] {
                let property = &mut it.argue(vec![Constructor::Bin { formula: Term(0) }]).property;
                (property.params, property.fairness) = (binders(params), vec![assumption]);
            }
            it.proof.arguments[1].method = Method::Chain(vec![Link { argument: 0, args: vec![] }]);
        });
        assert_eq!(found, Err(Error::Fairness { property: "lemma0".into(), fairness: "fair".into() }));
    }
}
