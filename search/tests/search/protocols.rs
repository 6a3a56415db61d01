//! Protocols with no ranking and no `helpful` line.

use kernel::Constructor;
use syntax::{Model, Plan, Rank};

use crate::{blocks, in_crate, options, parse, proved, proved_and_pasted, ranking, text_of};

fn protocol(name: &str) -> String {
    text_of(&format!("../corpus/small/{name}.live"))
}

macro_rules! protocols {
    ($($name:ident)*) => {
        const NAMES: &[&str] = &[$(stringify!($name)),*];
        $(
            #[test]
            fn $name() {
                proved_and_pasted(&protocol(stringify!($name)));
            }
        )*
    };
}

protocols! {
    aging alternating_bit backtracking barrier binary_search bubble_passes
    bully closing_bounds coalescing colouring depth_first distance_vectors
    drifting_bits elevator exchange_sort fifo_queue flooding gossip_maximum
    insertion_sort invalidation inversions linked_list marking matching
    matrix_loops nested_loops odometer peterson pipeline readers
    request_reply retries ring_buffer round_robin rounds selection_sort
    shuffled_rows shuttle sift_down sliding_window spawning splitting stop_and_wait
    termination_detection ticket_lock tree_echo tree_token two_laps two_phase_commit
    two_rings
}

#[test]
fn every_protocol_is_tested_and_has_no_ranking() {
    assert_eq!(std::fs::read_dir(in_crate("../corpus/small")).unwrap().count(), NAMES.len());
    for name in NAMES {
        let is_open = |plan: &Plan| matches!(plan, Plan::Ranked { rank: Rank::Hole, helpful: None, .. });
        assert!(parse(&protocol(name)).sketches.iter().all(|sketch| is_open(&sketch.plan)), "{name}");
    }
}

/// An example without the `rank` and `helpful` lines of the properties that `wanted` picks.
fn stripped(name: &str, wanted: impl Fn(&str) -> bool) -> Model {
    let mut model = syntax::load(in_crate(&format!("../examples/{name}.live"))).unwrap();
    for sketch in model.sketches.iter_mut().filter(|sketch| wanted(&sketch.property.name)) {
        if let Plan::Ranked { helpful, rank, .. } = &mut sketch.plan {
            (*helpful, *rank) = (None, Rank::Hole);
        }
    }
    model
}

#[test]
fn the_small_examples_need_no_ranking() {
    for name in ["toy_stabilization", "binary_counter", "mutex_ring", "leader_ring"] {
        assert_eq!(proved(&stripped(name, |_| true)).completed, [0], "{name}");
    }
}

#[test]
fn a_count_is_found_where_nothing_orders_the_elements() {
    let report = proved(&parse(&protocol("coalescing")));
    assert!(matches!(ranking(&report), [Constructor::DomPerm { .. }, Constructor::Bin { .. }]));
}

#[test]
fn no_lemma_is_needed_where_one_thread_disables_another() {
    assert_eq!(proved(&parse(&protocol("peterson"))).proof.arguments.len(), 1);
}

#[test]
fn a_seed_fixes_the_result_and_any_seed_will_do() {
    let model = parse(&protocol("stop_and_wait"));
    for seed in [1, u64::MAX] {
        let mut options = options();
        options.seed = seed;
        let [one, other] = [(); 2].map(|()| rankcert_search::examine(&model, &options));
        assert!(matches!(one.outcome, rankcert_search::Outcome::Proved { .. }), "seed {seed}");
        assert_eq!(blocks(&model, &one), blocks(&model, &other));
    }
}
