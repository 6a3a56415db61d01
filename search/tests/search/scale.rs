//! Proofs grow with the model, and slicing loses none.

#[allow(dead_code)]
#[path = "../../../benches/suite/growing.rs"]
mod growing;

use kernel::{Constructor, Label};
use rankcert_search::{Outcome, Status, examine};

use crate::{bytes, edited, options, parse, proved, proved_and_pasted, ranking, run};

/// Independent locks that share a sort and an order.
fn locks(count: usize) -> String {
    let lock = "
        mutable relation holds#(node)  mutable relation free#
        init free# & !holds#(N)
        transition take#(n: node) modifies holds#, free#
          free# & !lt(n, n) & !new(free#) & forall x. new(holds#(x)) <-> holds#(x) | x = n
        transition give#(n: node) modifies holds#, free#
          holds#(n) & new(free#) & forall x. new(holds#(x)) <-> holds#(x) & x != n
        safety holds#(A) & holds#(B) -> !lt(A, B)
        invariant holds#(A) & holds#(B) -> A = B
        invariant !(free# & holds#(A))";
    let locks: String = (0..count).map(|number| lock.replace('#', &number.to_string())).collect();
    format!("sort node  immutable relation lt(node, node)  axiom !lt(X, X) {locks}")
}

#[test]
fn ten_times_the_model_has_ten_times_the_premises_and_about_the_bytes() {
    let [small, large] = [10, 100].map(|count| proved(&parse(&locks(count))));
    assert_eq!([small.premises.len(), large.premises.len()], [90, 900]);
    assert!(bytes(large).len() < 12 * bytes(small).len());
}

#[test]
fn a_fault_in_one_part_is_shown_on_a_whole_step() {
    let mut model = parse(&edited(&locks(20), "free7 & !lt(n, n) & !new(free7)", "free7 & new(free7)"));
    // As claims they would get traces.
    model.proof.invariants = model.statement.safety.split_off(1);
    let report = run(&model);
    let Outcome::Failed(failures) = &report.outcome else { panic!("{:?}", report.outcome) };
    assert_eq!(failures[0].label, Label::Consecution { invariant: 23, transition: 14 });
    let [before, after] = &failures[0].counterexample.states[..] else { panic!("not a step") };
    let changed: Vec<usize> =
        (0..41).filter(|&symbol| before.tables[symbol] != after.tables[symbol]).collect();
    assert_eq!(changed, [15]);
}

#[test]
fn a_hypothesis_that_no_symbol_links_to_the_goal_is_still_used() {
    proved(&parse(
        "sort s  immutable relation big(s)  immutable constant c: s  mutable relation on(s)
        axiom big(X) & (big(X) -> X = c)
        transition t(n: s) modifies on  forall x. new(on(x)) <-> x = n
        init on(X)  safety on(X)",
    ));
}

#[test]
fn evidence_outlives_the_removal_of_another_part() {
    let mut again = options();
    again.previous = kernel::match_premises(&bytes(run(&parse(&locks(3))))).ok();
    let report = examine(&parse(&locks(2)), &again);
    assert!(matches!(report.outcome, Outcome::Proved { .. }), "{:?}", report.outcome);
    assert!(report.premises.iter().all(|(_, status)| *status == Status::Reused), "{:?}", report.premises);
}

#[test]
fn formulas_may_be_arguments() {
    proved(&parse(
        "sort s  mutable relation q(bool)  mutable function f(bool): s  mutable relation on(s)
        init (forall b: bool. q(b)) & on(f(true)) & on(f(false))
        transition t() = true
        safety forall b: bool. q(b)
        invariant on(f(true)) & on(f(false))
        invariant q(exists x. on(x)) & on(f(q(on(X))))",
    ));
}

#[test]
fn many_flags_are_ranked_together() {
    for text in [growing::flags(26), growing::transitions(14)] {
        let report = proved_and_pasted(&text);
        assert!(matches!(ranking(&report)[0], Constructor::Pw { parts: 14 | 26 }), "{:?}", ranking(&report));
    }
}

#[test]
fn a_found_proof_has_few_premises_for_each_transition() {
    let count = 32;
    for text in [growing::flags(count), growing::transitions(count)] {
        let mut options = options();
        options.tuning.set("phases", "off").unwrap();
        let report = examine(&parse(&text), &options);
        let helps = report.premises.iter().filter(|(label, _)| matches!(label, Label::Helps { .. }));
        assert!(helps.count() > 0 && report.premises.len() <= 2 * count + 2, "{:?}", report.premises);
        assert!(bytes(report).len() < 50 * count * count);
    }
}

#[test]
fn a_long_lin_is_proved_as_a_tree_with_the_same_order() {
    let text = growing::labels(25);
    let report = proved(&parse(&text));
    let is_short = |part: &Constructor| !matches!(part, Constructor::Lin { guards } if guards.len() > 3);
    assert!(ranking(&report).iter().all(is_short) && report.completed.is_empty());

    // The two arms lie in different groups.
    let (ninth, tenth) = ("pc(h) = l16 => bin(false)", "pc(h) = l15 => bin(false)");
    let swapped = parse(&edited(&text, &format!("{ninth}, {tenth}"), &format!("{tenth}, {ninth}")));
    let Outcome::Failed(failures) = run(&swapped).outcome else { panic!("the ranking grows") };
    assert_eq!(failures[0].label, Label::Conserved { argument: 0, transition: 15 });
}

#[test]
fn a_helpful_line_for_each_label_is_proved() {
    proved(&parse(&growing::helpful_lines(22)));
}

#[test]
fn evidence_for_many_labels_takes_few_bytes_for_each_pair_of_them() {
    let labels = 48;
    let whole = growing::helpful_lines(labels);
    // The goal needs no arm, and no guard holds there.
    let partial = edited(&whole, "pc(h) = l47 => bin(false), ", "");
    for text in [whole, partial] {
        let report = proved(&parse(&text));
        let Outcome::Proved { bytes, .. } = &report.outcome else { panic!("it is proved") };
        assert!(bytes.len() < 150 * labels * labels, "{} bytes", bytes.len());
        assert!(matches!(report.proof.facts[..], [kernel::Fact::Lemma(_)]) && report.completed.is_empty());
    }
}

#[test]
fn a_wide_relation_is_ranked_as_a_whole() {
    proved_and_pasted(&growing::arity(4));
}

#[test]
fn many_free_choices_leave_the_theorem_its_fair_trace() {
    use growing::Choices::{Cells, Chain, Sequence, Values};
    for form in [Values, Sequence, Chain, Cells] {
        assert!(proved(&parse(&growing::choices(30, form))).doubts.is_empty());
    }
}

#[test]
fn a_claim_about_each_worker_gets_a_small_table_for_each() {
    let mut options = options();
    for engine in ["rankings", "phases"] {
        options.tuning.set(engine, "off").unwrap();
    }
    let report = examine(&parse(&growing::workers(4)), &options);
    let Outcome::Proved { bytes, .. } = &report.outcome else { panic!("{:?}", report.outcome) };
    assert!(report.tabulated_states == Some(625) && bytes.len() < 600_000, "{} bytes", bytes.len());
}

#[test]
fn nested_statements_are_proved() {
    proved(&parse(&growing::nested_ifs(200)));
}

#[test]
fn search_does_without_axioms_that_leave_no_small_instance() {
    proved(&parse(
        "sort nat  natural nat  immutable plus(nat, nat): nat
        axiom plus(X, 0) = X  axiom plus(X, Y + 1) = plus(X, Y) + 1
        mutable done  init !done  transition finish { done := true }
        liveness ends { weak fair finish  claim !done ~> done }",
    ));
}
