//! Facts, rankings, hints and compositions that break a side condition.

use kernel::Constructor::*;
use kernel::*;

use crate::support::*;
use crate::{after, wrong_count, wrong_sort};

const TWO_STATE: Result<()> = Err(Error::Tense(Tense::State));
const SCOPE: Result<()> = Err(Error::Scope);
const YES: Term = Term(0);
const BIN: Constructor = Bin { formula: YES };

fn not_finite() -> Result<()> {
    Err(Error::NotFinite("data".into()))
}

fn fact(make: impl FnOnce(&mut Draft) -> Fact) -> Result<()> {
    after(|draft| {
        let fact = make(draft);
        draft.proof.facts.push(fact);
    })
}

fn ranked(make: impl FnOnce(&mut Draft) -> Vec<Constructor>) -> Result<()> {
    after(|draft| {
        let tree = make(draft);
        draft.argue(tree);
    })
}

#[test]
fn lemmas_and_invariants() {
    assert_eq!(fact(|it| Fact::Lemma(unnamed(it.term("(p $0)")))), SCOPE);
    assert_eq!(fact(|it| Fact::Lemma(unnamed(it.term("turn")))), wrong_sort("bool", "node"));
    for (text, expected) in [("(p $0)", SCOPE), ("flag'", TWO_STATE), ("turn", wrong_sort("bool", "node"))] {
        assert_eq!(after(|it| it.proof.invariants = vec![unnamed(it.term(text))]), expected);
    }
}

#[test]
fn finite_schemas() {
    let least = |tuple: &[Sort], order, member| {
        fact(|it| Fact::Least {
            params: vec![],
            tuple: binders(tuple),
            order: it.term(order),
            member: it.term(member),
        })
    };
    assert_eq!(least(&[NODE], "(ahead $0 $1)", "(p $0)"), Ok(()));
    assert_eq!(least(&[NODE, DATA], "true", "true"), Err(Error::NotEvidentlyFinite("data".into())));
    let in_format_1 = fact(|it| {
        it.format = Format::One;
        Fact::Least { params: vec![], tuple: binders(&[NODE, DATA]), order: YES, member: YES }
    });
    assert_eq!(in_format_1, not_finite());
    assert_eq!(least(&[], "true", "true"), Err(Error::Empty("a tuple")));
    assert_eq!(least(&[Sort(4)], "true", "true"), Err(Error::Unknown("sort", 4)));
    assert_eq!(least(&[NODE], "(lt $0 $2)", "true"), SCOPE);
    assert_eq!(least(&[NODE], "true", "(p $1)"), SCOPE);
    assert_eq!(least(&[NODE], "flag'", "true"), TWO_STATE);
    assert_eq!(least(&[NODE], "true", "flag'"), TWO_STATE);

    let pigeonhole = |sort, image| {
        fact(|it| Fact::Pigeonhole {
            params: vec![],
            element: binders(&[sort]).remove(0),
            image: it.term(image),
        })
    };
    assert_eq!(pigeonhole(NODE, "(f $0)"), Ok(()));
    assert_eq!(pigeonhole(DATA, "$0:data"), not_finite());
    assert_eq!(pigeonhole(NODE, "pc"), wrong_sort("node", "phase"));
    assert_eq!(pigeonhole(NODE, "$1"), SCOPE);
    assert_eq!(pigeonhole(NODE, "turn'"), TWO_STATE);
}

#[test]
fn a_new_symbol_gets_one_meaning_from_earlier_ones() {
    let kinds: [fn(Symbol, Term) -> Fact; 2] = [
        |symbol, body| Fact::Define { symbol, body },
        |symbol, such_that| Fact::Witness { symbol, such_that },
    ];
    let table = [
        (&[(9, "(lt first first)"), (10, "(and fixed flag)")][..], Ok(())),
        (&[(9, "(= datum datum)")], Ok(())),
        (&[(9, "(not fixed)")], Err(Error::Vocabulary)),
        (&[(10, "(not moving)")], Err(Error::Vocabulary)),
        (&[(9, "moving")], Err(Error::Vocabulary)),
        (&[(9, "true"), (9, "false")], Err(Error::Redefined("fixed".into()))),
        (&[(10, "fixed"), (9, "true")], Err(Error::Redefined("fixed".into()))),
        (&[(8, "true")], Err(Error::Redefined("datum".into()))),
        (&[(11, "true")], Err(Error::Unknown("symbol", 11))),
        (&[(9, "flag")], Err(Error::Tense(Tense::Rigid))),
        (&[(10, "flag'")], TWO_STATE),
        (&[(10, "$1:bool")], SCOPE),
    ];
    for make in kinds {
        for (facts, expected) in &table {
            let found = after(|draft| {
                draft.proof_symbol(symbol("fixed", &[], BOOL, false));
                draft.proof_symbol(symbol("moving", &[], BOOL, true));
                draft.proof.facts =
                    facts.iter().map(|&(id, text)| make(Symbol(id), draft.term(text))).collect();
            });
            assert_eq!(&found, expected, "{facts:?}");
        }
        let with = |term| fact(|it| make(it.proof_symbol(symbol("new", &[], BOOL, true)), term));
        assert_eq!(with(Term(99)), Err(Error::Unknown("term", 99)));
        let of_a_node = fact(|it| make(it.proof_symbol(symbol("new", &[], BOOL, true)), it.term("turn")));
        assert!(matches!(of_a_node, Err(Error::Sort { .. })));
    }
}

#[test]
fn the_shape_of_a_tree() {
    let missing = Err(Error::Empty("a part of the ranking"));
    let empty_in_format_2 = ranked(|it| {
        it.format = Format::Two;
        Vec::new()
    });
    assert_eq!(empty_in_format_2, missing);
    assert_eq!(ranked(|_| vec![Lex { parts: u32::MAX }, BIN]), missing);
    assert_eq!(ranked(|_| vec![BIN, BIN]), Err(Error::NotCanonical("a ranking with constructors left over")));
    for empty in [Pw { parts: 0 }, Lex { parts: 0 }, Lin { guards: vec![] }] {
        assert_eq!(ranked(|_| vec![empty]), Err(Error::Empty("a constructor's list of parts")));
    }
    for outer in [Pw { parts: 1 }, DomPw { tuple: binders(&[NODE]), hints: vec![] }] {
        let nested = |depth| ranked(|_| [vec![outer.clone(); depth], vec![BIN]].concat());
        assert_eq!(nested(63), Ok(()));
        assert_eq!(nested(64), Err(Error::Limit("the depth of a ranking")));
    }
    let swapping = |swaps| ranked(|_| vec![DomPerm { tuple: binders(&[NODE]), swaps, hints: vec![] }, BIN]);
    assert_eq!(swapping(32), Ok(()));
    assert_eq!(swapping(33), Err(Error::Limit("swaps")));
    assert_eq!(swapping(u32::MAX), Err(Error::Limit("swaps")));
}

fn aggregates(sorts: &[Sort], order: Term, hints: Vec<Hint>) -> [Constructor; 4] {
    [
        DomPw { tuple: binders(sorts), hints: hints.clone() },
        DomPerm { tuple: binders(sorts), swaps: 1, hints: hints.clone() },
        DomLex { tuple: binders(sorts), order, hints: hints.clone() },
        DomLin { tuple: binders(sorts), order, guard: YES, hints },
    ]
}

#[test]
fn tuples_are_not_empty_and_in_format_1_finite() {
    let ranked = |make: &dyn Fn(&mut Draft) -> Vec<Constructor>| {
        ranked(|it| {
            it.format = Format::One;
            make(it)
        })
    };
    let table =
        [(&[NODE, DATA][..], not_finite()), (&[], Err(Error::Empty("a tuple"))), (&[PHASE, BOOL], Ok(()))];
    for (sorts, expected) in table {
        for constructor in aggregates(sorts, YES, vec![]) {
            assert_eq!(ranked(&|_| vec![constructor.clone(), BIN]), expected);
        }
    }
    assert_eq!(ranked(&|it| vec![Pos { terms: vec![it.term("datum")], order: YES }]), not_finite());
    assert_eq!(ranked(&|_| vec![Pos { terms: vec![], order: YES }]), Err(Error::Empty("a tuple")));
}

#[test]
fn the_terms_of_a_ranking_are_one_state_and_in_scope() {
    // Each stands under an aggregated variable, and may use this many `Param`s. So an order,
    // which has its two tuples, does not see that variable.
    let places: [(fn(Term) -> Vec<Constructor>, u32); 7] = [
        (|formula| vec![Bin { formula }], 1),
        (|term| vec![Pos { terms: vec![term], order: YES }], 1),
        (|guard| vec![Lin { guards: vec![guard] }, BIN], 1),
        (|guard| vec![DomLin { tuple: binders(&[BOOL]), order: YES, guard, hints: vec![] }, BIN], 2),
        (|order| vec![Pos { terms: vec![YES], order }], 2),
        (|order| vec![DomLex { tuple: binders(&[BOOL]), order, hints: vec![] }, BIN], 2),
        (|order| vec![DomLin { tuple: binders(&[BOOL]), order, guard: YES, hints: vec![] }, BIN], 2),
    ];
    for (put, scope) in places {
        let outer = vec![DomPw { tuple: binders(&[BOOL]), hints: vec![] }];
        let with = |text: &str| ranked(|it| [outer.clone(), put(it.term(text))].concat());
        assert_eq!(with(&format!("${}:bool", scope - 1)), Ok(()));
        assert_eq!(with(&format!("${scope}:bool")), SCOPE);
        assert_eq!(with("#0:bool"), SCOPE);
        assert_eq!(with("(p $0)"), wrong_sort("bool", "node"));
        assert_eq!(with("flag'"), TWO_STATE);
    }
    assert_eq!(ranked(|it| vec![Bin { formula: it.term("turn") }]), wrong_sort("bool", "node"));
}

#[test]
fn a_hint_fits_its_site() {
    use Site::*;
    let hinted = |kind: usize, site, transition, texts: &[&str]| {
        ranked(|draft| {
            let hint = Hint { site, transition, terms: texts.iter().map(|text| draft.term(text)).collect() };
            vec![aggregates(&[NODE], YES, vec![hint])[kind].clone(), BIN]
        })
    };
    let sites = [&[Shrinks][..], &[Shrinks, Swaps], &[Shrinks, Outweighs], &[Stays, Moves]];
    for (kind, allowed) in sites.into_iter().enumerate() {
        for (site, width) in [(Shrinks, 1), (Swaps, 2), (Outweighs, 1), (Stays, 1), (Moves, 2)] {
            let with = |text| hinted(kind, site, Some(0), &vec![text; width]);
            if !allowed.contains(&site) {
                assert_eq!(with("turn"), Err(Error::Hint));
                continue;
            }
            assert_eq!(with("turn'"), Ok(()));
            assert_eq!(with("idle"), wrong_sort("node", "phase"));
            assert_eq!(with("$0"), if site == Outweighs { Ok(()) } else { SCOPE });
            assert_eq!(with("$1"), SCOPE);
            assert_eq!(hinted(kind, site, None, &["turn"; 3]), wrong_count("arguments", width, 3));
            let empty = if site == Swaps { Ok(()) } else { wrong_count("arguments", width, 0) };
            assert_eq!(hinted(kind, site, None, &[]), empty);
            assert_eq!(
                hinted(kind, site, Some(1), &vec!["turn"; width]),
                Err(Error::Unknown("transition", 1))
            );
        }
    }
    assert_eq!(hinted(1, Swaps, None, &["turn"; 4]), Err(Error::Hint));
    assert_eq!(hinted(1, Swaps, None, &["turn"]), wrong_count("arguments", 2, 1));
    let half_a_pair = ranked(|draft| {
        let hints = vec![Hint { site: Swaps, transition: None, terms: vec![draft.term("turn"); 2] }];
        vec![DomPerm { tuple: binders(&[NODE, NODE]), swaps: 1, hints }, BIN]
    });
    assert_eq!(half_a_pair, wrong_count("arguments", 4, 2));
}

#[test]
fn the_formulas_of_an_argument() {
    let with = |pending: &[&str], helpful: &[&str]| {
        after(|draft| {
            let [pending, helpful] =
                [pending, helpful].map(|all| all.iter().map(|text| draft.term(text)).collect());
            draft.argue(vec![]).method = Method::Ranked { pending, helpful, ranking: vec![BIN] };
        })
    };
    assert_eq!(with(&[], &[]), wrong_count("helpful formulas", 1, 0));
    assert_eq!(with(&[], &["true", "true"]), Err(Error::NotAwaited));
    let in_format_1 = after(|it| {
        it.format = Format::One;
        it.argue(vec![]).method =
            Method::Ranked { pending: vec![], helpful: vec![YES; 2], ranking: vec![BIN] };
    });
    assert_eq!(in_format_1, wrong_count("helpful formulas", 1, 2));
    for (text, expected) in [("flag'", TWO_STATE), ("(p $0)", SCOPE), ("turn", wrong_sort("bool", "node"))] {
        assert_eq!(with(&[text], &["true"]), expected);
        assert_eq!(with(&[], &[text]), expected);
        assert_eq!(after(|it| it.argue(vec![BIN]).property.whenever = Some(it.term(text))), expected);
    }
    assert_eq!(after(|it| it.argue(vec![BIN]).property.eventually = it.term("(p $0)")), SCOPE);
    assert_eq!(
        after(|it| it.argue(vec![BIN]).property.fairness = vec![fairness("a", &[], it.term("(p $0)"))]),
        SCOPE
    );
}

/// Two arguments with a parameter and a fairness assumption each; `join` makes one rest on the other.
fn composed(fair: [(&[Sort], &str); 2], join: impl FnOnce(&mut Draft)) -> Result<()> {
    after(|draft| {
        for (params, text) in fair {
            let assumption = fairness("fair", params, draft.term(text));
            let property = &mut draft.argue(vec![BIN]).property;
            (property.params, property.fairness) = (binders(&[NODE]), vec![assumption]);
        }
        join(draft);
    })
}

fn using(draft: &mut Draft, used: u32) {
    draft.proof.arguments[1].uses = vec![used];
    draft.proof.arguments[1].method =
        Method::Ranked { pending: vec![], helpful: vec![YES; 2], ranking: vec![BIN] };
}

fn chaining(draft: &mut Draft, argument: u32, args: &[&str]) {
    let args = args.iter().map(|text| draft.term(text)).collect();
    draft.proof.arguments[1].method = Method::Chain(vec![Link { argument, args }]);
}

#[test]
fn fairness_is_tracked() {
    let unfair = || Err(Error::Fairness { property: "lemma0".into(), fairness: "fair".into() });
    // What the lemma assumes, what its user does, and the verdicts on a use and on a chain at `first`.
    let table: [([(&[Sort], &str); 2], _, _); 6] = [
        ([(&[NODE], "(p $1)"), (&[NODE], "(p $1)")], Ok(()), Ok(())),
        ([(&[], "flag"), (&[], "flag'")], unfair(), unfair()),
        ([(&[NODE], "flag"), (&[PHASE], "flag")], unfair(), unfair()),
        ([(&[NODE], "(p $1)"), (&[NODE], "(p $0)")], unfair(), unfair()),
        ([(&[], "(p $0)"), (&[], "(p $0)")], unfair(), unfair()),
        ([(&[], "(p $0)"), (&[], "(p first)")], unfair(), Ok(())),
    ];
    for (fair, used, chained) in table {
        assert_eq!(composed(fair, |it| using(it, 0)), used, "{fair:?}");
        assert_eq!(composed(fair, |it| chaining(it, 0, &["first"])), chained, "{fair:?}");
    }
    // The lemma needs its own parameter to be fair with all others; its user has only the diagonal.
    for last in [1, 2, 128, 255] {
        let found = after(|draft| {
            let own = vec![NODE; 256];
            let user = vec![NODE; 256];
            let lemma = fairness("fair", &own, draft.term(&format!("(lt $0 ${})", 1 + last)));
            let diagonal = fairness("fair", &own, draft.term(&format!("(lt ${0} ${0})", 256 + last)));
            for (params, assumption) in [(&[NODE][..], lemma), (&user, diagonal)] {
                let property = &mut draft.argue(vec![BIN]).property;
                (property.params, property.fairness) = (binders(params), vec![assumption]);
            }
            using(draft, 0);
        });
        assert_eq!(found, unfair());
    }
}

#[test]
fn compositions_that_do_not_fit() {
    let with = |join: &dyn Fn(&mut Draft)| composed([(&[], "flag"); 2], join);
    for later in [1, 2] {
        assert_eq!(with(&|it| using(it, later)), Err(Error::Unknown("earlier proof", later)));
        assert_eq!(with(&|it| chaining(it, later, &["$0"])), Err(Error::Unknown("earlier proof", later)));
    }
    for whenever in [None, Some("flag")] {
        let found = with(&|it| {
            it.proof.arguments[0].property.whenever = whenever.map(|text| it.term(text));
            using(it, 0);
        });
        assert_eq!(found, Err(Error::NotRecurrent("lemma0".into())));
    }
    assert_eq!(
        with(&|it| it.proof.arguments[1].method = Method::Chain(vec![])),
        Err(Error::Empty("a chain"))
    );
    assert_eq!(with(&|it| chaining(it, 0, &["turn"])), Err(Error::Tense(Tense::Rigid)));
    assert_eq!(with(&|it| chaining(it, 0, &["$1"])), SCOPE);
    assert_eq!(with(&|it| chaining(it, 0, &["idle"])), wrong_sort("node", "phase"));
    let open_in_format_1 = with(&|it| {
        it.format = Format::One;
        chaining(it, 0, &[]);
    });
    assert_eq!(open_in_format_1, wrong_count("arguments", 1, 0));
    for two_state in [0, 1] {
        let found = with(&|it| {
            it.proof.arguments[two_state].property.eventually = it.term("flag'");
            chaining(it, 0, &["$0"]);
        });
        assert_eq!(found, TWO_STATE);
    }
}
