use crate::{Folder, LOCK, edited, files_in, in_project, project_text};

fn prove(model: &str, options: &str) -> crate::Run {
    let folder = Folder::new();
    folder.write("m.live", model);
    let run = folder.run(&format!("prove m.live {options}"));
    assert_eq!(folder.path("m.cert").exists(), run.exit == 0);
    run
}

#[test]
fn true_cases_are_proved_and_rechecked() {
    for path in files_in(&in_project("tests/cases/true")) {
        let folder = Folder::proved(&project_text(path));
        folder.run("check m.cert --model m.live").exits(0).says("eventually").says("finite");
        assert!(rankcert::check(&folder.read("m.cert")).unwrap().non_vacuous());
    }
}

#[test]
fn false_cases_get_no_certificate() {
    let cases = [
        ("captured_variable", 1, "the property is false"),
        ("contradictory_init", 1, "vacuous"),
        ("infinite_sort", 2, "`job` is not declared finite"),
        ("minimal_is_not_least", 1, "the property is false"),
        ("overlapping_swaps", 1, "the property is false"),
    ];
    assert_eq!(cases.len(), files_in(&in_project("tests/cases/false")).len());
    for (name, exit, cause) in cases {
        prove(&project_text(format!("tests/cases/false/{name}.live")), "--json").exits(exit).says(cause);
    }
}

#[test]
fn empty_systems_are_vacuous() {
    let system = "mutable relation p()  immutable relation k()  safety p";
    for (rest, cause) in [
        ("init p  init !p  transition t() = true", "no initial state"),
        ("init p  axiom k & !k  transition t() = true", "no initial state"),
        ("init p  derived relation d(): d <-> !d  transition t() = true", "no initial state"),
        ("init p  transition t() = !p", "no first step"),
    ] {
        prove(&format!("{system} {rest}"), "").exits(1).says(cause);
    }
    prove(system, "").exits(1).tells("no transition");
    prove("sort s", "").exits(2).tells("claims nothing");
}

#[test]
fn an_invariant_is_completed_or_else_named_and_shown() {
    let model = "sort node  mutable holds(node), spare(node)  init !holds(N) & !spare(N)
        transition acquire(n: node) { require spare(n)  holds(n) := true }
        invariant [never_held] !holds(N)
        transition idle {}";
    prove(model, "").exits(0).says("invariant forall n: node. !spare(n)");
    let model = &edited(model, "invariant [never_held]", "proof { invariant [never_held]")
        .replace("!holds(N)\n", "!holds(N) }\n");
    let model = &(edited(model, "& !spare(N)", "") + " safety true");
    prove(model, "")
        .exits(1)
        .says("transition acquire preserves invariant never_held (m.live:3)")
        .says("step: acquire(node0)")
        .says("holds(node0)  false   true   (changed)");
    let json = prove(model, "--json").json();
    assert_eq!((&json["outcome"], &json["failures"][0]["place"]), (&"failed".into(), &"m.live:3".into()));
    assert_eq!(json["failures"][0]["trace"]["states"][1]["holds(node0)"], true);
}

#[test]
fn a_long_search_is_announced_and_giving_up_gives_a_lead() {
    let model = project_text("corpus/unseen/dijkstra_scholten.live");
    let bare = project_text("tests/cases/verdicts/true_but_not_inductive.live");
    prove(&bare, "").exits(0).tells("searching for an inductive invariant").says("proof {\n  invariant ");
    prove(&model, "--search brief").exits(3).says("An invariant seems to be missing").says("engaged(node");
    let run = prove(&model, "--search brief --json").exits(3);
    let json = run.json();
    let is_announced = run.errors.contains("searching");
    assert!(
        json["lead"]["missing"] == "invariant" && json["lead"]["trace"]["states"].is_array() && !is_announced
    );
}

#[test]
fn a_false_property_gets_a_lasso() {
    let model = "mutable relation p()  init p  transition flip() modifies p p' <-> !p  liveness stops { eventually false }";
    prove(model, "").exits(1).says("the property is false").says("loop, for ever").says("p: true -> false");
    let json = prove(model, "--json").json();
    assert_eq!(json["lasso"]["trace"]["loops_to"], 0);
    assert_eq!(json["lasso"]["trace"]["steps"].as_array().unwrap().len(), 2);
}

#[test]
fn a_deadlock_is_a_warning_only_if_the_user_is_lenient() {
    let model = "mutable relation p()  init p  transition drop() modifies p p & !p'
                 liveness never { eventually false }  proof never { rank bin(p) }";
    prove(model, "").exits(1).says("suspect: never").says("p: true -> false");
    prove(model, "--lenient").exits(0).tells("deadlock").tells("p: true -> false");
}

#[test]
fn a_found_proof_can_be_pasted() {
    for path in [
        "tests/cases/true/lock_handover.live",
        "tests/cases/true/toy_stabilization.live",
        "examples/binary_counter.live",
    ] {
        let text = project_text(path);
        let (bare, _) = text.split_once("\nproof ").unwrap();
        for options in ["--json", "--json --hints"] {
            let found = prove(bare, options).exits(0).json();
            let pasted =
                prove(&format!("{bare}\n{}", found["proof"].as_str().unwrap()), "--json").exits(0).json();
            assert_eq!(pasted["statement_hash"], found["statement_hash"]);
        }
    }
}

#[test]
fn a_failed_run_leaves_files_intact() {
    let folder = Folder::proved(LOCK);
    let certificate = folder.read("m.cert");
    folder.write("other.live", "# precious");
    folder.run("prove m.live -o m.live").exits(2).tells("it is the input");
    folder.run("prove m.live -o other.live").exits(2).tells("overwrite a model");
    folder.run("prove m.live -o nowhere/m.cert").exits(2).tells("folder does not exist");
    folder.run("prove m.live --fresh --timeout 0").exits(3);
    folder.write("m.live", edited(LOCK, "eventually pc(h) = served", "eventually false"));
    folder.run("prove m.live").exits(1);
    assert_eq!(folder.read("m.cert"), certificate);
    assert_eq!(folder.names("."), ["m.cert", "m.live", "other.live"]);
}

#[test]
fn the_existing_certificate_is_reused() {
    let folder = Folder::proved(LOCK);
    let reused = |options: &str| {
        let json = folder.run(&format!("prove m.live --json {options}")).exits(0).json();
        json["premises"].as_array().unwrap().iter().filter(|premise| premise["status"] == "reused").count()
    };
    assert!(reused("") > 0);
    assert_eq!(reused("--fresh"), 0);
    folder.write("m.cert", "damaged");
    assert_eq!(reused(""), 0);
}

#[test]
fn an_earlier_certificate_hides_no_false_claim() {
    let model = "mutable p(), q(), r()  init !p & !q & !r  transition a { p := true }  transition b { require p  q := true }
        safety [calm] !r  invariant [order] q -> p";
    for (old, new, statuses) in [
        ("q -> p", "!q", ["proved", "false"]),
        ("q -> p", "q", ["proved", "false"]),
        ("q := true", "r := true", ["false", "proved"]),
        ("!q & !r", "!q", ["false", "proved"]),
    ] {
        let folder = Folder::proved(model);
        folder.write("m.live", edited(model, old, new));
        let json = folder.run("prove m.live --json").exits(1).json();
        assert_eq!([0, 1].map(|number| json["claims"][number]["status"].clone()), statuses, "{new}");
    }
}

#[test]
fn seeds_and_names_do_not_matter() {
    let renamed =
        LOCK.replace("holds", "and").replace("pc", "x_1").replace("node", "Int").replace("idle", "`assert`");
    for seed in 0..10 {
        prove(if seed % 2 == 0 { LOCK } else { &renamed }, &format!("--seed {seed} --jobs {}", 1 + seed % 3))
            .exits(0);
    }
}

#[test]
fn errors_in_the_text_have_a_place() {
    let misspelt = edited(LOCK, "whenever pc(h) = waiting", "whenever pc(h) = wating");
    prove(&misspelt, "").exits(2).tells("m.live:26:20").tells("did you mean `waiting`?");
    assert_eq!(prove(&misspelt, "--json").exits(2).json()["place"]["line"], 26);
    prove(&format!("{LOCK} init {}true", "!".repeat(100_000)), "").exits(2).tells("nested more than");
}
