//! `simulate`, and the sizes that it shares with `prove`.

use crate::Folder;

const MODEL: &str = "sort node  enum phase { idle, busy, done }
    mutable pc(node): phase  init pc(N) = idle
    transition start(n) { require pc(n) = idle  pc(n) := busy }
    transition finish(n) { require pc(n) = busy  pc(n) := done }\n";

fn folder(more: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.live", format!("{MODEL}{more}"));
    folder
}

#[test]
fn a_random_run_depends_on_its_seed_alone() {
    let folder = folder("");
    let run = |seed: u32| {
        folder.run(&format!("simulate m.live --size 4 --steps 5 --seed {seed} --json")).exits(0).json()["trace"].clone()
    };
    assert_eq!(run(1), run(1));
    assert!((2..6).any(|seed| run(seed)["steps"] != run(1)["steps"]));
    assert_eq!(
        (run(1)["steps"].as_array().unwrap().len(), run(1)["sorts"]["node"].as_array().unwrap().len()),
        (5, 4)
    );
}

#[test]
fn a_run_ends_at_a_deadlock_or_a_broken_claim() {
    folder("")
        .run("simulate m.live --size node=2")
        .exits(0)
        .says("deadlock after 4 steps")
        .says("no transition can be taken");
    folder("safety [never] pc(N) != done")
        .run("simulate m.live --size 1")
        .exits(1)
        .says("never is false after 2 steps");
    folder("always [rests] pc'(N) = pc(N)")
        .run("simulate m.live")
        .exits(1)
        .says("rests is false after 1 step");
    folder("init forall n: node. exists m. m != n")
        .run("simulate m.live --size 1")
        .exits(1)
        .says("no initial state");
}

#[test]
fn a_run_to_a_formula_is_shortest() {
    let folder = folder("definition over() = forall n. pc(n) = done");
    folder.run("simulate m.live --to over").exits(0).says("has 2 steps");
    folder.run("simulate m.live --to over --size node=3 --html m.html").exits(0).says("has 6 steps");
    assert!(String::from_utf8(folder.read("m.html")).unwrap().contains("state 6"));
    assert_eq!(
        folder.run("simulate m.live --to over --size 3 --steps 5 --json").exits(1).json()["outcome"],
        "unreached"
    );
}

#[test]
fn bad_options_name_their_cause() {
    let folder = folder("");
    folder
        .run("simulate m.live --to 'pc(N) = dnoe'")
        .exits(2)
        .tells("--to:1:9")
        .tells("did you mean `done`?");
    folder.run("simulate m.live --to 'true true'").exits(2).tells("the end of the formula");
    folder.run("simulate m.live --size phase=2").exits(2).tells("those are node");
    folder.run("simulate m.live --size node=0").exits(2).tells("from 1 to 64");
    folder.run("simulate m.live --timeout 0").exits(3);
}

#[test]
fn prove_looks_for_traces_at_the_sizes_that_are_given() {
    let seven = "(exists a: node. pc(a) = done & exists b. a < b & exists c. b < c & exists d. c < d & exists e. d < e & exists f. e < f & exists g. f < g)";
    for claim in [
        format!("ordered node safety !{seven}"),
        format!("ordered node transition rest {{}} liveness p {{ whenever {seven} eventually false }}"),
    ] {
        let report = folder(&claim).run("prove m.live --size node=7 --timeout 60 --json").exits(1).json();
        assert_eq!(report["outcome"], "false");
        assert_eq!(report["lasso"]["trace"]["sorts"]["node"].as_array().unwrap().len(), 7);
    }
}

#[test]
fn an_instance_that_is_too_large_is_told_with_the_limit_and_its_largest_symbol() {
    let folder = Folder::new();
    folder.write("m.live", "sort node  mutable flag, seen(node, node, node, node)  transition rest {}");
    let run = folder.run("simulate m.live --size node=50").exits(3);
    run.says("over the limit of 3000000 ground terms").says("`seen`, has 6250000 cells");
}
