//! Models with integers, from the text to the check of their certificates.

use serde_json::json;

use crate::Folder;

fn with(model: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.live", model);
    folder
}

const LATCH: &str = "finite sort worker
    mutable done(worker), left: int
    init !done(W) & left = count[w: worker](true)
    transition finish(w: worker) { require !done(w)  done(w) := true  left := left - 1 }
    transition rest {}
    safety [all_done] left = 0 -> done(W)
    liveness opens { weak fair finish  eventually left = 0 }";

#[test]
fn search_finds_the_equation_between_a_counter_and_a_count() {
    let folder = with(LATCH);
    folder.run("prove m.live --write").exits(0);
    assert!(String::from_utf8(folder.read("m.live")).unwrap().contains("invariant left + count["));
    folder
        .run("check m.cert --model m.live --strict")
        .exits(0)
        .says("there is a fair trace, with |worker| =");
    folder.run("prove m.live --fresh").exits(0);
    folder.shell("rankcert convert m.cert -o m.json && rankcert convert m.json -o back").exits(0);
    assert_eq!(folder.read("back"), folder.read("m.cert"));
}

#[test]
fn a_written_proof_may_have_numerals_of_any_size() {
    let model = "mutable x: int  init x = -5000000000
        transition up { require x < 7000000000  x := x + 1 }  transition rest {}
        safety x <= 7000000000
        liveness arrives { weak fair up  eventually x = 7000000000 }
        proof arrives { rank 7000000000 - x  helpful up: true }";
    with(model).run("prove m.live").exits(0);
}

#[test]
fn a_loop_that_moves_a_number_for_ever_refutes_a_claim() {
    let folder = with(
        "mutable x: int  init x = 1
        transition down { require x != 0  x := x - 2 }
        liveness lands { eventually x = 0 }",
    );
    folder.run("prove m.live").exits(1).says("x: -1 -> -3").says("each turn adds -2 to x");
    let report = folder.run("prove m.live --json").exits(1).json();
    let trace = &report["lasso"]["trace"];
    assert_eq!((&trace["states"][0], &trace["shifts"]), (&json!({ "x": 1 }), &json!({ "x": -2 })));
}

#[test]
fn a_loop_that_would_end_far_away_refutes_nothing() {
    let model = "mutable x: int  init x = 0
        transition up { require x < 100000  x := x + 1 }  transition rest { require x = 100000 }
        liveness arrives { eventually x >= 100000 }";
    let report = with(model).run("prove m.live --json --timeout 3").json();
    assert!(["proved", "undecided"].contains(&report["outcome"].as_str().unwrap()), "{report}");
}

#[test]
fn a_clock_of_either_kind_passes_strict() {
    for sort in ["mutable clock: int", "sort time  natural time  mutable clock: time"] {
        let folder = Folder::proved(&format!(
            "{sort}  mutable over  init clock = 0 & !over
            transition tick {{ clock := clock + 1 }}  transition end {{ over := true }}
            liveness ends {{ weak fair tick, end  eventually over }}"
        ));
        folder.run("check m.cert --strict").exits(0);
    }
}

#[test]
fn a_bug_at_a_bound_of_1000_is_found() {
    let model = "mutable tries: int  init tries = 0
        transition fail { require tries <= 1000  tries := tries + 1 }
        safety [limited] tries <= 1000";
    with(model).run("prove m.live").exits(1).says("state 1001, in full:").says("tries = 1001");
}

#[test]
fn a_table_over_the_integers_lists_only_what_differs() {
    let model = "mutable seen(int), next: int  init !seen(K) & next = 0
        transition mark { seen(next) := true  next := next + 1 }
        safety !seen(1)";
    let report = with(model).run("prove m.live --json").exits(1).json();
    let expected = json!({ "next": 2, "seen(0)": true, "seen(1)": true, "seen(any other)": false });
    assert_eq!(report["claims"][0]["trace"]["states"][2], expected);
}

#[test]
fn explore_and_simulate_keep_to_the_integers_that_they_name() {
    let folder = with(
        "mutable x: int  init x = 0
        transition up { x := x + 1 }  transition down { x := x - 1 }
        safety x != 100",
    );
    folder.run("explore m.live --size int=8").exits(0).says("8 states").tells("each `int` is from -2 to 5");
    folder.run("simulate m.live --to x=-1").exits(0).says("x: 0 -> -1");
}

#[test]
fn real_z3_confirms_linear_premises_and_cannot_refute_those_with_sums() {
    let z3 = search::z3_program().unwrap().display().to_string();
    let check = |folder: Folder| folder.run(&format!("check m.cert --solver {z3}"));
    let linear = "mutable x: int  init x = -4  transition t { x := 3 * x + 2 }  safety x % 2 = 0";
    check(Folder::proved(linear)).exits(0);
    check(Folder::proved(LATCH)).exits(3).says("cannot tell it what a sum is");
}
