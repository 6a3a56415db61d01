//! Which sets are evidently finite, and which orders evidently well-founded.

use kernel::*;

use crate::support::*;
use crate::with_theory;

/// Of `$1` and `$2`, for each `$0`. `below` is natural and `other` well-founded. `held` is finite, and so
/// are `link(p, ·)` for each p, and the pairs of an element that is `seen` and its `level`.
fn is_finite(text: &str) -> Result<()> {
    let mut draft = Draft::with_data(SortKind::Any);
    draft.found("below", Founded::Natural);
    draft.found("other", Founded::Well);
    let levels = draft.set(0, 2, "(and (seen $0) (= (level $0) $1))");
    let sets = [&draft.set(0, 1, "(held $0)"), &draft.set(1, 1, "(link $0 $1)"), &levels];
    let formula = draft.data(text);
    let variables = draft.terms.params(1, &[DATA; 2]).unwrap();
    let width = if text.contains("$2") { 2 } else { 1 };
    check_finite_set(&mut draft.terms, &sets, formula, &variables[..width])
}

#[test]
fn evidently_finite_sets() {
    for text in [
        "false",
        "(not true)",
        "(= $1 $0)",
        "(= (up at') $1)",
        "(below $1 at)",
        "(not (below $0 $1))",
        "(held $1)",
        "(link (up $0) $1)",
        "(and (seen $2) (= (level $2) $1))",
        "(and (seen $1) (held $1))",
        "(or (held $1) (= $1 at))",
        "(not (or (seen $1) (not (held $1))))",
        "(not (and (below at $1) (not (held $1))))",
        "(ite (held $1) true (= $1 at))",
        "(ite (below at $1) false true)",
        "(not (ite flag true (not (held $1))))",
        "(and (= $2 (up $1)) (held $1))",
        "(and (link $1 $2) (below $1 at))",
        "(not (all data (not (and (link #0 $1) (held #0)))))",
        "(not (all node (not (= $1 (ite (p #0:node) at datum)))))",
    ] {
        assert_eq!(is_finite(text), Ok(()), "{text}");
    }
}

#[test]
fn sets_that_are_not_evidently_finite() {
    for text in [
        "true",
        "(= $1 $1)",
        "(= $1 (up $1))",
        "(= (up $1) at)",
        "(not (= $1 at))",
        "(= $1 $2)",
        "(below at $1)",
        "(not (below $1 at))",
        "(below $1 (up $1))",
        "(other $1 at)",
        "(not (other at $1))",
        "(seen $1)",
        "(held' $1)",
        "(held (up $1))",
        "(not (held $1))",
        "(= (held $1) flag)",
        "(link $1 at)",
        "(link $1 $1)",
        "(or (held $1) flag)",
        "(or (held $1) (held $2))",
        "(not (and (seen $1) (not (held $1))))",
        "(ite (held $1) false true)",
        "(ite flag true (held $1))",
        "(not (ite flag (held $1) (held $1)))",
        "(and (link $1 $2) (link $2 $1))",
        "(not (all data (not (link #0 $1))))",
        "(not (all data (not (= #0 $1))))",
        "(not (all data (not (and (= #0 $1) (not (all data (not (= #0 at))))))))",
        "(not (all data (held $1)))",
        "(all data (not (held $1)))",
    ] {
        assert_eq!(is_finite(text), Err(Error::NotEvidentlyFinite("data".into())), "{text}");
    }
}

/// Nor is it an error, so the other conjunct still counts.
#[test]
fn a_sets_formula_is_not_matched_at_a_bound_variable_or_another_sort() {
    for (member, near) in
        [("(all data (link #0 $0))", "(all data (link #0 #0))"), ("(= $0 $0)", "(= first first)")]
    {
        let mut draft = Draft::with_data(SortKind::Any);
        let set = draft.set(0, 1, member);
        let variable = draft.data("$0");
        let [alone, beside] = [near.into(), format!("(and {near} (= $0 at))")].map(|text: String| {
            let formula = draft.data(&text);
            check_finite_set(&mut draft.terms, &[&set], formula, &[variable])
        });
        assert_eq!((alone, beside), (Err(Error::NotEvidentlyFinite("data".into())), Ok(())), "{near}");
    }
}

/// The orders compare the pairs (`$1`, `$2`) and (`$3`, `$4`), for a parameter `$0`.
#[test]
fn evidently_well_founded_orders() {
    for (order, downwards, upwards) in [
        ("(below $1 $3)", true, false),
        ("(and flag (below $2 $4) (link $0 $1))", true, false),
        ("(below $4 $2)", false, true),
        ("(and (below $1 $3) (below $4 $2))", true, true),
        ("(below $1 $4)", false, false),
        ("(below $1 $2)", false, false),
        ("(below $1 $0)", false, false),
        ("(not (below $3 $1))", false, false),
        ("(or (below $1 $3) (below $2 $4))", false, false),
        ("(other $1 $3)", false, false),
    ] {
        let verdict = |tree: fn(Term, Term) -> Vec<Constructor>| {
            with_theory(|it| {
                it.found("below", Founded::Well);
                let tree = tree(it.data(order), it.data("false"));
                it.argue(tree).property.params = binders(&[DATA]);
            })
        };
        let linear = verdict(|order, guard| {
            let head = Constructor::DomLin { tuple: binders(&[DATA; 2]), order, guard, hints: vec![] };
            vec![head, Constructor::Bin { formula: guard }]
        });
        let lexicographic = verdict(|order, formula| {
            vec![
                Constructor::DomLex { tuple: binders(&[DATA; 2]), order, hints: vec![] },
                Constructor::Bin { formula },
            ]
        });
        assert_eq!(linear.err(), (!downwards).then_some(Error::NotWellFounded("the order")), "{order}");
        assert_eq!(
            lexicographic.err(),
            (!upwards).then_some(Error::NotWellFounded("the reverse of the order"))
        );
    }
}

/// Nests `held($0)` in so many levels, and checks it as a bound.
fn nested(levels: usize, level: fn(&mut Terms, Term, Term) -> Result<Term>) -> Result<()> {
    with_theory(|it| {
        it.assume_finite("(held $0)");
        it.claim_finite("(held $0)", "(held $0)", &["false"]);
        let held = it.data("(held $0)");
        let flag = it.term("flag");
        let bound = (0..levels).fold(held, |inner, _| level(&mut it.terms, inner, flag).unwrap());
        it.proof.finite[0].start = bound;
        // The draft itself derives the premises with little work to spare.
        it.terms.spend(work_left(&it.terms) - 20_000_000).unwrap();
    })
}

#[test]
fn a_deep_bound_fits_the_stack_and_a_shared_one_runs_out_of_work() {
    let deep = |terms: &mut Terms, inner, flag| {
        let never = terms.or([])?;
        terms.add(Op::Ite, vec![flag, never, inner])
    };
    assert_eq!(nested(490, deep), Ok(()));
    assert_eq!(nested(60, |terms, inner, _| terms.or([inner, inner])), Err(Error::Work));
}
