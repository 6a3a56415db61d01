//! `explore`, and what `prove` makes of all the states of an instance.

use serde_json::json;

use crate::{Folder, project_text};

const MODEL: &str = "finite sort node  enum phase { idle, busy, done }
    mutable pc(node): phase  init pc(N) = idle
    transition start(n) { require pc(n) = idle  pc(n) := busy }
    transition finish(n) { require pc(n) = busy  pc(n) := done }
    transition again(n) { require pc(n) = done  pc(n) := idle }\n";

const SERVED: &str =
    "liveness served(h: node) { weak fair finish  whenever pc(h) = busy  eventually pc(h) = done }\n";

fn folder(text: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.write("m.live", text);
    folder
}

#[test]
fn an_instance_that_holds_has_its_states_counted_and_no_certificate() {
    let folder = folder(format!("{MODEL}{SERVED}"));
    let report = folder.run("explore m.live --size node=4 --json").exits(0).json();
    assert_eq!(
        [&report["outcome"], &report["states"], &report["steps"]],
        [&json!("holds"), &json!(81), &json!(324)]
    );
    assert_eq!([&report["sizes"], &report["depth"]], [&json!({"node": 4}), &json!(8)]);
    folder.run("explore m.live").exits(0).says("holds: served holds at node=3").says("27 states");
    assert!(!folder.path("m.cert").exists());
}

#[test]
fn each_claim_has_its_own_status_and_a_false_one_a_shortest_trace() {
    let folder = folder(format!("{MODEL}safety [some] exists n. pc(n) != done\n{SERVED}"));
    let report = folder.run("explore m.live --size 3 --json").exits(1).json();
    assert_eq!([&report["outcome"], &report["claims"][1]["status"]], ["false", "holds"]);
    assert_eq!(report["trace"]["steps"].as_array().unwrap().len(), 6);
    folder
        .run("explore m.live --size 3")
        .exits(1)
        .says("refuted: some is false at node=3")
        .says("is false after 6 steps");
}

#[test]
fn at_a_limit_it_says_what_it_has_covered() {
    let folder = folder(format!("{MODEL}{SERVED}"));
    let report = folder.run("explore m.live --size 30 --memory 2 --json").exits(3).json();
    assert_eq!(
        [&report["outcome"], &report["stopped_by"], &report["claims"][0]["status"]],
        ["timeout", "memory", "open"]
    );
    assert!(report["unvisited"].as_u64() > Some(0) && report["depth"].as_u64() > Some(0), "{report}");
    folder.run("explore m.live --size 30 --timeout 0.2").exits(3).says("the time ran out at node=30");
}

#[test]
fn what_is_empty_is_not_passed_off_as_holding() {
    folder(format!("{MODEL}axiom exists a: node, b: node. a != b\n{SERVED}"))
        .run("explore m.live --size 1")
        .exits(1)
        .says("no initial state at node=1");
    let warnings =
        |text: String| folder(text).run("explore m.live --json").exits(0).json()["warnings"].to_string();
    let unfair = SERVED.replace("weak fair finish", "fair never: false");
    assert!(warnings(format!("{MODEL}{unfair}")).contains("no fair trace"));
    let stopping = MODEL.replace("require pc(n) = done", "require false");
    assert!(warnings(format!("{stopping}{SERVED}")).contains("no step leaves 1 state"));
    let counter = "sort n  natural n  mutable c: n  init c = 0  transition up { c := c + 1 }  safety c >= 0";
    assert!(warnings(counter.into()).contains("each `n` is below"));
}

#[test]
fn the_bound_of_a_natural_sort_is_no_deadlock() {
    let report = |guard: &str| {
        let counter = format!(
            "sort n  natural n  mutable c: n  init c = 0  transition up {{ require {guard}  c := c + 1 }}"
        );
        folder(counter).run("explore m.live --size n=3 --json").exits(0).json()
    };
    let endless = report("true");
    assert!(endless["deadlocks"] == 0 && endless["deadlock"].is_null(), "{endless}");
    assert!(endless["warnings"].to_string().contains("from 1 state every step leads past that bound"));
    assert_eq!(report("c != 2")["deadlocks"], 1);
}

#[test]
fn constants_that_only_axioms_mention_make_no_further_states() {
    let states = |claim: &str, size: u32| {
        let model = format!(
            "sort node  connected node  mutable flag  init !flag  transition rest {{}}  safety {claim}"
        );
        folder(model).run(&format!("explore m.live --size {size} --json")).exits(0).json()["states"].clone()
    };
    assert_eq!(states("!flag", 4), 1);
    // The connected graphs.
    assert_eq!([3, 4].map(|size| states("edge(A, B) -> edge(B, A)", size)), [4, 38]);
}

#[test]
fn the_values_of_the_constants_may_take_the_memory_that_is_allowed() {
    let folder = folder(
        "sort node  immutable r(node, node)  axiom !r(N, N)  transition rest {}  safety r(A, B) -> A != B",
    );
    assert_eq!(folder.run("explore m.live --size 4 --memory 16 --json").exits(0).json()["states"], 4096);
    folder.run("explore m.live --size 5 --memory 1").exits(3).says("need more memory");
}

#[test]
fn a_size_that_the_constants_demand_is_found() {
    let text = project_text("corpus/finite/named_nodes_lasso.live");
    folder(&text).run("explore m.live --symmetry").exits(1).says("at replica=7");
    folder(&text).run("prove m.live").exits(1).says("is false");
    let counter = "sort n  natural n  mutable c: n  init c = 0  transition up { c := c + 1 }  safety c < 40";
    let report = folder(counter).run("prove m.live --json").exits(1).json();
    assert_eq!(report["lasso"]["trace"]["steps"].as_array().unwrap().len(), 40);
}

#[test]
fn an_undecided_claim_says_up_to_which_sizes_it_holds() {
    let folder = folder(project_text("tests/cli/unranked.live"));
    let report = folder.run("prove m.live --search brief --json").exits(3).json();
    let sizes = report["claims"][1]["holds_up_to"].as_object().unwrap_or_else(|| panic!("{report}"));
    assert!(sizes.values().any(|size| size.as_u64() > Some(1)), "{sizes:?}");
}

const TABLES_FIRST: &str = "--tune finite_state_delay=1,ranking_delay=60000000";

#[test]
fn a_proof_by_tables_is_checked_like_any_other_and_stays_out_of_the_model() {
    let text = project_text("corpus/finite/cycle_of_26_labels.live");
    let folder = folder(&text);
    let proved = folder.run(&format!("prove m.live --write --strict --html m.html {TABLES_FIRST}"));
    proved.exits(0).says("a table of 26 reachable states").says("free of deadlock");
    assert_eq!(std::fs::read_to_string(folder.path("m.live")).unwrap(), text);
    folder.run("check m.cert --model m.live --strict").exits(0);
    folder.run("show m.cert").exits(0).says("defined");
    let first = std::fs::read(folder.path("m.cert")).unwrap();
    folder.run(&format!("prove m.live --jobs 1 {TABLES_FIRST}")).exits(0);
    assert!(std::fs::read(folder.path("m.cert")).unwrap() == first);
}

#[test]
fn a_run_that_stops_far_from_the_start_makes_the_theorem_suspect() {
    let text = project_text("corpus/finite/cycle_of_26_labels.live")
        .replace(
            "transition idle {}",
            "mutable lost: bool  init !lost\ntransition lose { require pc = l24 & !lost  lost := true }",
        )
        .replace("require pc = l24  pc", "require pc = l24 & !lost  pc");
    folder(text).run(&format!("prove m.live {TABLES_FIRST}")).exits(1).says("suspect").says("deadlock");
}
