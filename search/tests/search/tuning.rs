//! The options of search.

use std::time::Duration;

use rankcert_search::{Options, Setting, Tuning, TuningError, examine};

use crate::in_crate;

/// Between them they need a ranking, invariants and a lasso.
const MODELS: [&str; 4] =
    ["small/peterson", "small/ring_buffer", "temporal/lossy_retry", "temporal/weak_semaphore"];

fn largest(name: &str) -> u64 {
    match Tuning::default().set(name, "0") {
        Err(TuningError::OutOfRange(largest)) => largest,
        other => panic!("{name}=0: {other:?}"),
    }
}

#[test]
fn each_default_is_accepted_as_it_is_listed() {
    let mut tuning = Tuning::default();
    for Setting { name, value, .. } in Tuning::default().settings() {
        assert_eq!(tuning.set(name, &value), Ok(()), "{name}");
    }
    assert_eq!(tuning, Tuning::default());
}

#[test]
fn a_list_has_one_number_or_more() {
    let mut tuning = Tuning::default();
    for (value, listed) in [("5", "5"), ("1:2:3", "1:2:3"), ("4:2", "4:2")] {
        tuning.set("hint_sizes", value).unwrap();
        assert!(tuning.settings().iter().any(|row| row.name == "hint_sizes" && row.value == listed));
    }
    for value in ["", "1:", "1:0", "1:17", "1,2", "on"] {
        assert_eq!(tuning.set("hint_sizes", value), Err(TuningError::OutOfRange(16)), "{value}");
    }
}

#[test]
fn extreme_values_cause_no_panic() {
    let models = MODELS.map(|name| syntax::load(in_crate(&format!("../corpus/{name}.live"))).unwrap());
    let settings = Tuning::default().settings();
    for seed in 0..16 {
        let mut state: u64 = seed;
        let mut below = |bound: u64| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) % bound
        };
        let mut options = Options { timeout: Duration::from_millis(500), seed, ..Options::default() };
        let mut changed = Vec::new();
        for Setting { name, is_heuristic, .. } in &settings {
            let value = match (below(12), is_heuristic) {
                (0, true) => "off".to_string(),
                (0, false) => "1".to_string(),
                (1, false) => largest(name).to_string(),
                _ => continue,
            };
            options.tuning.set(name, &value).unwrap();
            changed.push(format!("{name}={value}"));
        }
        let model = seed as usize % MODELS.len();
        // Shown if the test fails.
        println!("{} --seed {seed} --tune {}", MODELS[model], changed.join(","));
        examine(&models[model], &options);
    }
}
