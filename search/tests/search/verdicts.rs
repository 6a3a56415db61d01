//! What a run says beside its outcome: fair traces, their lack, and the standing of each claim.

use kernel::Annex;
use rankcert_search::{ClaimId, Lack, Outcome, Possibility, Report, Standing, examine};

use crate::{edited, lacks, options, parse, text_of};

fn examined(text: &str) -> Report {
    examine(&parse(text), &options())
}

fn case(name: &str) -> String {
    text_of(&format!("../tests/cases/verdicts/{name}.live"))
}

fn annex(found: &Report) -> &Annex {
    let Outcome::Proved { matched, .. } = &found.outcome else { panic!("{:?}", found.outcome) };
    &matched.certificate().annex
}

/// `p` for proved, `?` for open, and the number of steps of a trace against it.
fn standings(text: &str) -> Vec<String> {
    let word = |(_, standing): (ClaimId, Standing)| match standing {
        Standing::Proved => "p".into(),
        Standing::False(found) if found.trace.loops_to.is_some() => "lasso".into(),
        Standing::False(found) => found.trace.moves.len().to_string(),
        _ => "?".to_string(),
    };
    examined(text).claims.into_iter().map(word).collect()
}

#[test]
fn a_fair_trace_has_two_elements_where_it_can_and_waits_at_its_trigger() {
    let lock = "sort node  mutable relation waits(node)  init !waits(N)
        transition ask(n: node) modifies waits  forall m. new(waits(m)) <-> waits(m) | m = n
        transition serve(n: node) modifies waits  waits(n) & forall m. new(waits(m)) <-> waits(m) & m != n
        liveness p(h: node) { fair serves(n: node): serve(n)  whenever true  eventually !waits(h) }"
        .to_string();
    for (text, nodes) in [(lock.clone(), 2), (format!("{lock}\naxiom forall a: node, b: node. a = b"), 1)] {
        let found = examined(&text);
        let trace = annex(&found).fair_traces[0].as_ref().unwrap();
        assert_eq!(trace.sizes[0], nodes);
        assert_eq!(trace.states[trace.triggered as usize][0][trace.params[0] as usize], 1);
        assert!(found.doubts.is_empty() && found.dead_transitions.is_empty());
    }
}

#[test]
fn the_fair_line_that_cannot_be_met_is_named_and_proved_so() {
    let text = edited(&case("fair_action_runs_out"), "fair acks", "fair rests: idle()\n fair acks");
    assert_eq!(lacks(&text), [(Lack::Lasso(vec![1]), true)]);
}

#[test]
fn fair_lines_may_exclude_each_other() {
    let text = "mutable relation a  mutable relation b  init !a & !b
        transition left() modifies a  !b & new(a)  transition right() modifies b  !a & new(b)
        liveness p { fair l: a  fair free: true  fair r: b  eventually a | b }";
    assert_eq!(lacks(text)[0].0, Lack::Lasso(vec![0, 2]));
}

#[test]
fn a_system_that_stops_and_a_trigger_that_never_holds_are_told_apart() {
    assert_eq!(lacks(&case("stops_after_one_step")), []);
    assert_eq!(lacks(&case("trigger_never_holds")), [(Lack::Trigger, true)]);
    let doomed = "mutable relation hit  init !hit  transition idle() = true  transition strike() modifies hit !hit & new(hit)
        liveness p { fair unhurt: !hit  whenever hit eventually false }";
    assert_eq!(lacks(doomed), [(Lack::LassoAfterTrigger, true)]);
}

#[test]
fn what_only_large_instances_have_is_not_called_impossible() {
    let text = "sort s  mutable relation on(s)  init !on(X)  transition idle() = true
        transition set(x: s) modifies on  forall y. new(on(y)) <-> on(y) | y = x
        transition crowd() = exists a, b, c, d, e. on(a) & on(b) & on(c) & on(d) & on(e) & distinct(a, b, c, d, e)
        definition many() = exists a, b, c, d, e. on(a) & on(b) & on(c) & on(d) & on(e) & distinct(a, b, c, d, e)
        liveness p { whenever many eventually many }";
    assert_eq!(lacks(text), []);
    assert!(examined(text).dead_transitions.iter().all(|dead| dead.searched.is_some()));
}

#[test]
fn transitions_that_wait_for_each_other_are_dead() {
    let text = "mutable relation a  mutable relation b  mutable relation c  init !a & !b & !c
        transition first() modifies a  b & new(a)  transition second() modifies b  a & new(b)
        transition third() modifies c  new(c)  transition fourth() = c  safety c | !c";
    let dead: Vec<_> =
        examined(text).dead_transitions.iter().map(|dead| (dead.transition, dead.searched)).collect();
    assert_eq!(dead, [(0, None), (1, None)]);
}

#[test]
fn each_claim_is_false_by_a_shortest_trace_or_proved_or_open() {
    assert_eq!(standings(&case("unsafe_at_the_start")), ["0"]);
    assert_eq!(standings(&case("true_but_not_inductive")), ["p"]);
    assert_eq!(standings(&case("two_false_properties")), ["p", "lasso", "lasso"]);
    let more = "safety on -> was_on  safety !was_on  always was_on -> new(was_on)  always on -> new(on)  always !went_off";
    assert_eq!(
        standings(&format!("{} {more}", case("unsafe_after_three_steps"))),
        ["3", "p", "1", "p", "2", "3"]
    );
}

#[test]
fn a_claim_that_rests_on_a_false_one_is_not_proved() {
    let text = "mutable relation a  mutable relation b  init !a & !b
        transition one() modifies a new(a)  transition two() modifies b  a & new(b)  safety !a  safety !b";
    assert_eq!(standings(text), ["1", "2"]);
}

#[test]
fn trace_queries_are_settled_whichever_way_they_are_written() {
    let model = "sort s  mutable relation on(s)  init !on(X)  safety on(X) | !on(X)
        transition set(x: s) modifies on  !on(x) & forall y. new(on(y)) <-> on(y) | y = x
        transition clear(x: s) modifies on  on(x) & forall y. new(on(y)) <-> on(y) & y != x";
    for (body, steps) in
        [("set set clear", Some(3)), ("set clear clear", None), ("any transition assert !on(X)", Some(0))]
    {
        let queries = examined(&format!("{model} sat trace {{ {body} }} unsat trace {{ {body} }}")).queries;
        assert_eq!(queries.len(), 2);
        for settled in queries {
            match settled {
                Possibility::Possible(run) => assert_eq!(Some(run.moves.len()), steps, "{body}"),
                other => {
                    assert!(matches!(other, Possibility::Impossible) && steps.is_none(), "{body}: {other:?}")
                }
            }
        }
    }
}
