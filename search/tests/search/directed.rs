//! Rankings that only the search directed by `helpful` finds.

use kernel::{Constructor, Fact};
use rankcert_search::{Outcome, examine};

use crate::{edited, options, parse, proved_and_pasted, ranking, text_of};

/// The multiset grows during the set-up, so it is a component only in the case of a state after that.
#[test]
fn a_component_need_hold_only_in_the_case_of_the_state_in_which_nothing_helps() {
    let text = text_of("../examples/benchmarks/ackermann.live");
    let report = proved_and_pasted(text.split("\nproof ").next().unwrap());
    let has_guarded_multiset = ranking(&report).windows(4).any(|nodes| {
        matches!(nodes, [Constructor::Lin { .. }, _, Constructor::DomLex { .. }, Constructor::Lex { .. }])
    });
    assert!(has_guarded_multiset, "{:?}", ranking(&report));
}

/// It takes a set that stays empty, the distances to the free values, and a count that shows one to be free.
#[test]
fn a_counter_comes_to_a_value_that_nobody_holds() {
    let text = text_of("../examples/stabilization/dijkstra_k_state.live");
    let ring = text_of("../examples/protocols/ring.live");
    let statement = text.split("\nliveness gets_privilege").next().unwrap();
    let bare = edited(statement, "include \"../protocols/ring.live\"", &ring);
    // The other searches would only take time.
    let mut options = options();
    for (name, value) in [
        ("phases", "off"),
        ("ranking_delay", "60000000"),
        ("directed_ranking_delay", "1"),
        ("ghost_delay", "1"),
        ("tried_ghosts", "1"),
    ] {
        options.tuning.set(name, value).unwrap();
    }
    let report = examine(&parse(&bare), &options);
    assert!(matches!(report.outcome, Outcome::Proved { .. }), "{:?}", report.outcome);
    assert!(report.proof.facts.iter().any(|fact| matches!(fact, Fact::Pigeonhole { .. })));
}
