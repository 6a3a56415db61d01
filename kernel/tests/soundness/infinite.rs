//! No finite structure shows an infinite descent. So each side condition on infinite sorts has a theorem
//! here that is true where `data` is finite and false where it is not.
//!
//! With `data` declared finite, the kernel matches the proof, and its premises hold of all steps of a small
//! instance. They are first-order, and do not say that `data` is finite. Without that declaration, only the
//! side condition stands between the same certificate and a false theorem.

use std::collections::BTreeSet;

use kernel::*;

use crate::support::*;

/// `below` is a strict order. The integers are a model, and so are the natural numbers.
fn ordered() -> Draft {
    let mut draft = Draft::with_data(SortKind::Finite);
    draft.statement.transitions.clear();
    let transitive = "(all data,data,data (or (not (below #2 #1)) (not (below #1 #0)) (below #2 #0)))";
    draft.statement.axioms =
        ["(all data (not (below #0 #0)))", transitive].map(|it| unnamed(draft.data(it))).into();
    draft
}

fn transition(draft: &mut Draft, params: &[Sort], modifies: &[&str], body: &str) {
    let name = format!("t{}", draft.statement.transitions.len());
    let modifies = modifies.iter().map(|name| draft.named(name)).collect();
    let body = draft.data(body);
    draft.statement.transitions.push(Transition { name, params: binders(params), modifies, body });
}

/// Claims that there is no infinite trace, because each step reduces the rank.
fn terminates(draft: &mut Draft, ranking: Vec<Constructor>) {
    let never = draft.term("false");
    draft.argue(ranking).property.eventually = never;
    draft.statement.properties.push(draft.proof.arguments[0].property.clone());
}

fn bin(draft: &mut Draft, formula: &str) -> Constructor {
    Constructor::Bin { formula: draft.data(formula) }
}

fn dompw() -> Constructor {
    Constructor::DomPw { tuple: binders(&[DATA]), hints: vec![] }
}

fn domlex(draft: &mut Draft, order: &str) -> Constructor {
    Constructor::DomLex { tuple: binders(&[DATA]), order: draft.data(order), hints: vec![] }
}

fn read_by(terms: &Terms, term: Term, found: &mut BTreeSet<(Symbol, bool)>) {
    match terms.node(term).op {
        Op::Now(symbol) => found.insert((symbol, false)),
        Op::Next(symbol) => found.insert((symbol, true)),
        _ => false,
    };
    terms.node(term).args.iter().for_each(|&arg| read_by(terms, arg, found));
}

/// Tries all tables for the symbols that it reads, but that `below` and `other` are the usual order.
fn holds_everywhere(draft: &Draft, Premise { given, goal, .. }: Premise) -> bool {
    let terms = &draft.terms;
    let mut read = BTreeSet::new();
    [given, goal].into_iter().for_each(|term| read_by(terms, term, &mut read));
    let orders = [draft.named("below"), draft.named("other")];
    let varying = |next| -> Vec<Symbol> {
        read.iter().filter(|it| it.1 == next && !orders.contains(&it.0)).map(|it| it.0).collect()
    };
    let size = if read.len() > 5 || varying(false).contains(&draft.named("link")) { 2 } else { 3 };
    let mut world = World::random(&mut Dice::new(0), terms, size);
    for order in orders {
        world.now[order.0 as usize] = tuples(&[size; 2]).iter().map(|row| (row[0] < row[1]).into()).collect();
    }
    let args = tuples(&vec![size; terms.params_below(given).max(terms.params_below(goal)) as usize]);
    let nexts = world.states(terms, &varying(true));
    world.states(terms, &varying(false)).iter().all(|now| {
        let mut steps = nexts.iter().map(|next| world.step(now, next));
        steps.all(|step| args.iter().all(|at| !step.holds(terms, given, at) || step.holds(terms, goal, at)))
    })
}

/// The certificate of the finite theorem, once it is seen to be right.
#[track_caller]
fn proved(mut draft: Draft) -> Certificate {
    for premise in draft.premises().unwrap() {
        assert!(holds_everywhere(&draft, premise), "{:?}", premise.label);
    }
    let certificate = draft.certificate();
    match_premises(&certificate.to_bytes()).unwrap();
    certificate
}

#[track_caller]
pub fn unbounded(draft: Draft) -> Result<()> {
    let mut certificate = proved(draft);
    certificate.statement.sorts[DATA.0 as usize - 1].kind = SortKind::Any;
    match_premises(&certificate.to_bytes()).map(|_| ()).map_err(cause)
}

pub const ENDLESS: Result<()> = Err(Error::NotWellFounded("the order"));

fn infinite() -> Result<()> {
    Err(Error::NotEvidentlyFinite("data".into()))
}

/// `at` moves for ever, from `$1` to `$0` in the order, which also ranks it.
pub fn moving(order: &str) -> Draft {
    let mut draft = ordered();
    transition(&mut draft, &[], &["at"], &order.replace("$0", "at'").replace("$1", "at"));
    let position = Constructor::Pos { terms: vec![draft.data("at")], order: draft.data(order) };
    terminates(&mut draft, vec![position]);
    draft
}

/// False on the integers, where `at` can fall for ever.
#[test]
fn pos_needs_a_well_founded_order() {
    let mut draft = moving("(below $0 $1)");
    assert_eq!(unbounded(draft.clone()), ENDLESS);
    draft.found("below", Founded::Well);
    assert_eq!(unbounded(draft), Ok(()));
}

/// False on the natural numbers, where `at` can climb for ever.
#[test]
fn the_reverse_of_a_well_founded_order_is_not_one() {
    let mut draft = moving("(below $1 $0)");
    draft.found("below", Founded::Natural);
    assert_eq!(unbounded(draft), ENDLESS);
}

/// False on the integers with an empty `other`.
#[test]
fn an_order_that_contains_a_well_founded_one_is_not_one() {
    let mut draft = moving("(or (other $0 $1) (below $0 $1))");
    let within = draft.data("(all data,data (or (not (other #1 #0)) (below #1 #0)))");
    draft.statement.axioms.push(unnamed(within));
    draft.found("other", Founded::Well);
    assert_eq!(unbounded(draft), ENDLESS);
}

/// If `link` were well-founded at first only, the first step could make it the order of the integers.
#[test]
fn a_well_founded_relation_may_not_change() {
    let mut draft = ordered();
    let copied = "(all data,data (= (link #1 #0) (below #1 #0)))";
    transition(&mut draft, &[], &["flag", "link", "at"], "(and flag (not flag'))");
    transition(&mut draft, &[], &["at"], &format!("(and {copied} (link at' at))"));
    let position = Constructor::Pos { terms: vec![draft.data("at")], order: draft.data("(link $0 $1)") };
    let ranking = vec![Constructor::Lex { parts: 2 }, bin(&mut draft, "flag"), position];
    terminates(&mut draft, ranking);
    let link = draft.named("link");
    let mut certificate = proved(draft);
    certificate.statement.sorts[DATA.0 as usize - 1].kind = SortKind::Any;
    certificate.statement.founded.insert(link, Founded::Well);
    assert_eq!(
        match_premises(&certificate.to_bytes()).unwrap_err(),
        Error::NotCanonical("a well-founded relation")
    );
}

/// False on the integers, where `at` can fall for ever.
#[test]
fn domlin_needs_a_well_founded_order() {
    let mut draft = ordered();
    transition(&mut draft, &[], &["at"], "(below at' at)");
    let order = draft.data("(below $0 $1)");
    let guard = draft.data("(= $0 at)");
    let ranking = vec![
        Constructor::DomLin { tuple: binders(&[DATA]), order, guard, hints: vec![] },
        bin(&mut draft, "true"),
    ];
    terminates(&mut draft, ranking);
    assert_eq!(unbounded(draft.clone()), ENDLESS);
    draft.found("below", Founded::Well);
    assert_eq!(unbounded(draft), Ok(()));
}

fn least(draft: &mut Draft, member: &str) {
    let order = draft.data("(below $0 $1)");
    let member = draft.data(member);
    draft.proof.facts.push(Fact::Least { params: vec![], tuple: binders(&[DATA]), order, member });
}

/// False on the integers, which have no minimal element.
#[test]
fn least_needs_a_well_founded_order_or_a_finite_set() {
    let mut draft = ordered();
    transition(&mut draft, &[], &[], "true");
    draft.statement.safety =
        vec![unnamed(draft.data("(not (all data (not (all data (not (below #0 #1))))))"))];
    least(&mut draft, "true");
    assert_eq!(unbounded(draft.clone()), infinite());
    draft.found("below", Founded::Well);
    assert_eq!(unbounded(draft), Ok(()));
}

/// False on the integers: a step may hold them all, since they have no minimal element. The proof is a
/// circle: `held` has a minimal element because it is finite, and so it is empty, and so finite.
#[test]
fn a_least_element_of_a_finite_set_does_not_help_to_prove_invariance() {
    let mut draft = ordered();
    let no_minimal = "(all data (not (and (held' #0) (all data (not (and (below #0 #1) (held' #0)))))))";
    transition(&mut draft, &[], &["held"], no_minimal);
    draft.statement.inits = vec![unnamed(draft.data("(all data (not (held #0)))"))];
    draft.statement.safety = draft.statement.inits.clone();
    draft.claim_finite("(held $0)", "false", &["false"]);
    least(&mut draft, "(held $0)");
    assert_eq!(unbounded(draft), Err(Error::Premise(1, Label::Initiation { invariant: 0 })));
}

/// False on the natural numbers, whose successor is one-to-one and misses 0.
#[test]
fn pigeonhole_needs_a_finite_sort() {
    let mut draft = ordered();
    transition(&mut draft, &[], &[], "true");
    let one_to_one = draft.data("(all data,data (or (not (= (up #1) (up #0))) (= #1 #0)))");
    draft.statement.axioms.push(unnamed(one_to_one));
    draft.statement.safety = vec![unnamed(draft.data("(not (all data (not (= (up #0) datum))))"))];
    let element = binders(&[DATA]).remove(0);
    let image = draft.data("(up $0)");
    draft.proof.facts.push(Fact::Pigeonhole { params: vec![], element, image });
    draft.found("below", Founded::Natural);
    assert_eq!(unbounded(draft), Err(Error::NotFinite("data".into())));
}

const DROPS: &str = "(and (held $0) (all data (= (held' #0) (and (held #0) (not (= #0 $0))))))";

/// False on the natural numbers: all are held at first, and are dropped one by one.
#[test]
fn each_family_needs_a_finite_support() {
    let trees: [fn(&mut Draft) -> Vec<Constructor>; 8] = [
        |it| vec![dompw(), bin(it, "(held $0)")],
        |it| {
            vec![
                Constructor::DomPerm { tuple: binders(&[DATA]), swaps: 1, hints: vec![] },
                bin(it, "(held $0)"),
            ]
        },
        |it| vec![domlex(it, "(below $1 $0)"), bin(it, "(held $0)")],
        |it| vec![dompw(), Constructor::Lin { guards: vec![it.data("true")] }, bin(it, "(held $0)")],
        // One part with a finite support is not enough, wherever it stands.
        |it| vec![dompw(), Constructor::Lex { parts: 2 }, bin(it, "(= $0 datum)"), bin(it, "(held $0)")],
        |it| vec![dompw(), Constructor::Pw { parts: 2 }, bin(it, "(held $0)"), bin(it, "(= $0 datum)")],
        // The inner family is finite for each outer tuple.
        |it| vec![dompw(), dompw(), bin(it, "(and (held $0) (= $1 $0))")],
        // The outer family is finite, and the inner one is not.
        |it| vec![dompw(), dompw(), bin(it, "(and (= $0 datum) (held $1))")],
    ];
    for (number, tree) in trees.into_iter().enumerate() {
        let mut draft = ordered();
        draft.found("below", Founded::Natural);
        transition(&mut draft, &[DATA], &["held"], DROPS);
        let ranking = tree(&mut draft);
        terminates(&mut draft, ranking);
        assert_eq!(unbounded(draft), infinite(), "tree {number}");
    }
}

/// False on the natural numbers: each has a `level` of 1 at first, and one after another is lowered.
#[test]
fn a_position_has_no_finite_support() {
    for is_domlin in [false, true] {
        let mut draft = ordered();
        draft.found("below", Founded::Natural);
        let lowers = "(all data (ite (= #0 $0) (below (level' #0) (level #0)) (= (level' #0) (level #0))))";
        transition(&mut draft, &[DATA], &["level"], lowers);
        let order = draft.data("(below $0 $1)");
        let guard = draft.data("(= $1 (level $0))");
        let part = match is_domlin {
            true => vec![
                Constructor::DomLin { tuple: binders(&[DATA]), order, guard, hints: vec![] },
                bin(&mut draft, "false"),
            ],
            false => vec![Constructor::Pos { terms: vec![draft.data("(level $0)")], order }],
        };
        terminates(&mut draft, [vec![dompw()], part].concat());
        assert_eq!(unbounded(draft), infinite());
    }
}

/// False on any infinite sort. Each part is minimal everywhere, but the second arm is not.
#[test]
fn a_later_arm_is_in_the_support() {
    let mut draft = ordered();
    transition(&mut draft, &[DATA], &["held"], DROPS);
    let guards = vec![draft.data("(not (held $0))"), draft.data("true")];
    let ranking =
        vec![dompw(), Constructor::Lin { guards }, bin(&mut draft, "false"), bin(&mut draft, "false")];
    terminates(&mut draft, ranking);
    assert_eq!(unbounded(draft), infinite());
}

/// False on the ordinal ω + 1, where infinitely many lie below `datum`.
#[test]
fn only_a_natural_order_bounds_a_set() {
    let mut draft = ordered();
    transition(&mut draft, &[DATA], &["held"], &format!("(and (below $0 datum) {DROPS})"));
    let ranking = vec![dompw(), bin(&mut draft, "(and (held $0) (below $0 datum))")];
    terminates(&mut draft, ranking);
    for (founded, verdict) in [(Founded::Well, infinite()), (Founded::Natural, Ok(()))] {
        let mut draft = draft.clone();
        draft.found("below", founded);
        assert_eq!(unbounded(draft), verdict);
    }
}

/// False on the natural numbers: one token drifts upwards for ever, each time to a less dominant place.
#[test]
fn domlex_needs_the_reverse_of_its_order_to_be_well_founded() {
    let endless = Err(Error::NotWellFounded("the reverse of the order"));
    for (step, order, verdict) in
        [("(below at at')", "(below $0 $1)", endless), ("(below at' at)", "(below $1 $0)", Ok(()))]
    {
        let mut draft = ordered();
        draft.found("below", Founded::Natural);
        transition(&mut draft, &[], &["at"], step);
        let ranking = vec![domlex(&mut draft, order), bin(&mut draft, "(= $0 at)")];
        terminates(&mut draft, ranking);
        assert_eq!(unbounded(draft), verdict);
    }
}

/// Two steps that are taken once, each modifying what is given, and a third that drops an element of `held`.
/// After the second, `held` is a copy of `seen`. Each theorem below lets `held` become infinite.
fn copying(modifies: [&[&str]; 2], inits: &[&str]) -> Draft {
    let mut draft = ordered();
    let copies = "(and (= pc busy) (= pc' idle) (all data (= (held' #0) (seen' #0))))";
    transition(&mut draft, &[], &[&["pc"], modifies[0]].concat(), "(and (= pc done) (= pc' busy))");
    transition(&mut draft, &[], &[&["pc"], modifies[1]].concat(), copies);
    transition(&mut draft, &[DATA], &["held"], DROPS);
    draft.statement.inits =
        inits.iter().map(|name| unnamed(draft.data(&format!("(all data (not ({name} #0)))")))).collect();
    let [done, busy, held] = ["(= pc done)", "(= pc busy)", "(held $0)"].map(|it| bin(&mut draft, it));
    terminates(&mut draft, vec![Constructor::Lex { parts: 3 }, done, busy, dompw(), held]);
    draft
}

/// `seen` is infinite from the start, unless it is assumed not to be.
#[test]
fn a_bound_must_be_evidently_finite_without_the_set_itself() {
    for bound in ["true", "(seen $0)", "(held' $0)"] {
        let mut draft = copying([&[], &["held"]], &["held"]);
        draft.claim_finite("(held $0)", "false", &["false", bound, "(held $1)"]);
        assert_eq!(unbounded(draft), infinite(), "{bound}");
    }
    let mut draft = copying([&[], &["held"]], &["held"]);
    draft.assume_finite("(seen $0)");
    draft.claim_finite("(seen $0)", "(seen $0)", &["false"; 3]);
    draft.claim_finite("(held $0)", "false", &["false", "(seen $0)", "(held $1)"]);
    assert_eq!(unbounded(draft), Ok(()));
}

/// `held` is infinite from the start, and `seen` too. A set is its own bound, or each is the other's.
#[test]
fn the_first_bound_may_use_neither_the_set_itself_nor_a_later_one() {
    for start in ["true", "(held $0)", "(seen $0)"] {
        let mut draft = copying([&[], &[]], &[]);
        draft.statement.inits = vec![unnamed(draft.data("(all data (= (held #0) (seen #0)))"))];
        draft.claim_finite("(held $0)", start, &["false", "false", "(held $1)"]);
        draft.claim_finite("(seen $0)", "(held $0)", &["false"; 3]);
        assert_eq!(unbounded(draft), infinite(), "{start}");
    }
}

/// The second step makes both sets infinite at once, and each is the other's bound.
#[test]
fn a_bound_after_a_step_may_not_use_a_later_set() {
    let mut draft = copying([&[], &["held", "seen"]], &["held", "seen"]);
    draft.claim_finite("(held $0)", "false", &["false", "(seen' $0)", "(held $1)"]);
    draft.claim_finite("(seen $0)", "false", &["false", "(held' $0)", "false"]);
    assert_eq!(unbounded(draft), infinite());
}

/// Both sets are finite at first. Then the first step makes `seen` infinite, and the second `held`.
#[test]
fn what_is_initially_finite_is_not_known_to_stay_so() {
    let mut draft = copying([&["seen"], &["held"]], &[]);
    draft.assume_finite("(held $0)");
    draft.assume_finite("(seen $0)");
    assert_eq!(unbounded(draft.clone()), infinite(), "in a ranking");
    draft.claim_finite("(held $0)", "(held $0)", &["false", "(seen $0)", "(held $1)"]);
    assert_eq!(unbounded(draft), infinite(), "in a bound");
}

/// The premise is what stops this one: the bound is finite, but the second step leaves it.
#[test]
fn a_set_must_lie_within_its_bounds() {
    let mut draft = copying([&[], &["held"]], &[]);
    draft.claim_finite("(held $0)", "false", &["false", "(held $0)", "(held $1)"]);
    let mut failing = draft.premises().unwrap();
    failing.retain(|&premise| !holds_everywhere(&draft, premise));
    let labels: Vec<Label> = failing.iter().map(|premise| premise.label).collect();
    assert_eq!(
        labels,
        [Label::Initiation { invariant: 1 }, Label::Consecution { invariant: 1, transition: 1 }]
    );
}
