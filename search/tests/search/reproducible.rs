//! A model and a seed give one certificate.

use rankcert_search::{Options, examine};

use crate::{bytes, in_crate, options};

/// Between them they race several strategies, guess least-element facts, infer invariants, search for a ranking and
/// invent a ghost.
const MODELS: [&str; 6] = [
    "../examples/stabilization/dijkstra_4_state.live",
    "../examples/leader_ring.live",
    "../corpus/small/bully.live",
    "../corpus/ghosts/waits_for.live",
    "../corpus/published/german.live",
    "../corpus/steps/bounded_entries_settle.live",
];

#[test]
fn the_number_of_threads_does_not_show() {
    for path in MODELS {
        let model = syntax::load(in_crate(path)).unwrap();
        let [one, many] = [1, 7].map(|jobs| {
            let mut options = options();
            (options.jobs, options.seed) = (jobs, 3);
            bytes(examine(&model, &options))
        });
        assert!(one == many, "{path}");
    }
}

#[test]
fn queries_that_are_asked_at_the_same_time_have_the_same_answers() {
    for name in ["two_laps", "elevator", "tree_echo", "invalidation"] {
        let model = syntax::load(in_crate(&format!("../corpus/small/{name}.live"))).unwrap();
        let [one, two, many] = [1, 2, 7].map(|jobs| {
            let mut options = Options { jobs, ..options() };
            options.tuning.set("parallel_query_work", "1").unwrap();
            bytes(examine(&model, &options))
        });
        assert!(one == two && one == many, "{name}");
    }
}

#[test]
fn proving_again_over_the_certificate_leaves_it_as_it_is() {
    for path in MODELS {
        let model = syntax::load(in_crate(path)).unwrap();
        let mut options = options();
        let first = bytes(examine(&model, &options));
        options.previous = Some(kernel::match_premises(&first).unwrap());
        assert!(bytes(examine(&model, &options)) == first, "{path}");
    }
}
