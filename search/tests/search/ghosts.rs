//! Proofs that need a ghost or a fact which the model does not suggest.

use kernel::Fact;

use crate::{blocks, parse, proved, proved_and_pasted, text_of};

fn case(name: &str) -> String {
    text_of(&format!("../corpus/ghosts/{name}.live"))
}

#[test]
fn an_order_of_arrival_shows_that_waiting_has_no_cycle() {
    let text = case("waits_for");
    let found = blocks(&parse(&text), &proved_and_pasted(&text));
    assert!(found.contains("ghost before(") && found.contains("least"), "{found}");
}

#[test]
fn an_invented_ghost_takes_no_name_of_the_model() {
    let text = case("waits_for").replace("target", "before");
    let found = blocks(&parse(&text), &proved_and_pasted(&text));
    assert!(found.contains("ghost before2("), "{found}");
}

#[test]
fn a_free_place_is_shown_by_the_pigeonhole_principle() {
    let report = proved_and_pasted(&case("free_seat"));
    assert!(report.proof.facts.iter().any(|fact| matches!(fact, Fact::Pigeonhole { .. })));
}

#[test]
fn what_passes_along_each_edge_holds_everywhere() {
    let report = proved_and_pasted(&case("along_edges"));
    assert!(report.proof.facts.iter().any(|fact| matches!(fact, Fact::Least { .. })));
}

#[test]
fn one_premise_may_take_two_inductions() {
    let text = "
        sort node  connected node
        immutable source: node
        mutable knows(node), sure(node), earlier(node, node)
        init !earlier(A, A)
        init earlier(A, B) & earlier(B, C) -> earlier(A, C)
        init knows(source)
        init edge(A, B) & sure(A) -> knows(B)
        init knows(A) & !sure(A) -> exists b. earlier(b, A) & knows(b) & !sure(b)
        transition rest {}
        safety knows(N)";
    let report = proved(&parse(text));
    assert!(report.proof.facts.iter().filter(|fact| matches!(fact, Fact::Least { .. })).count() >= 2);
}
