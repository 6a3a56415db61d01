//! Temporal claims and infinite sorts, as the commands report them.

use crate::{Folder, in_project, project_text};

pub const TRUE_CASES: [&str; 4] = ["reconcile", "strong_semaphore", "stamped_queue", "two_counters"];

#[test]
fn each_true_case_is_proved_and_its_certificate_survives_json_and_source() {
    for name in TRUE_CASES {
        let folder = Folder::proved(&project_text(format!("corpus/temporal/{name}.live")));
        folder.run("convert m.cert -o m.json").exits(0);
        folder.run("convert m.json -o again.cert").exits(0);
        assert_eq!(folder.read("m.cert"), folder.read("again.cert"));
        folder.write("source.live", folder.run("show m.cert --source").exits(0).out);
        folder.run("prove source.live").exits(0);
        folder.run("check source.cert --model m.live").exits(0);
        folder.run("show m.cert --html m.html").exits(0);
    }
}

#[test]
fn no_false_case_gets_a_certificate_and_each_finite_lasso_is_shown() {
    let cases = [
        ("moving_target", 1, "the property is false"),
        ("weak_semaphore", 1, "the property is false"),
        ("drifts_upwards", 3, "no ranking was found for vanishes\n"),
        ("each_but_never_all", 3, "it holds on every finite instance"),
    ];
    for (name, exit, words) in cases {
        let folder = Folder::new();
        folder.write("m.live", project_text(format!("corpus/temporal/{name}.live")));
        let run = folder.run("prove m.live --search brief --html m.html").exits(exit).says(words);
        assert!(!folder.path("m.cert").exists() && !run.out.contains("_later"), "{}", run.out);
    }
}

#[test]
fn a_theorem_is_printed_in_its_own_words() {
    let expected = [
        ("controller", &["eventually always (forall o", "init finite[o: object](dirty(o))"][..]),
        ("benchmarks/timestamped_queue", &["claim send(h) ~> deliver(h)", "ordered stamp"]),
        ("benchmarks/paxos", &["assume eventually opened(r0)"]),
        ("benchmarks/ackermann", &["wellfounded number_lt"]),
    ];
    for (name, lines) in expected {
        let run = Folder::new()
            .run(&format!("check {}", in_project(&format!("certs/{name}.cert")).display()))
            .exits(0);
        lines.iter().fold(run, |run, line| run.says(line));
    }
}

#[test]
fn bounds_over_infinite_sorts_are_ordinals_or_finite() {
    let bound = |model: &str| {
        let shown = Folder::proved(&project_text(model)).run("show m.cert --json").json();
        shown["bounds"][0]["bound"].as_str().unwrap().to_string()
    };
    assert_eq!(bound("corpus/temporal/stamped_queue.live"), "finite");
    assert_eq!(bound("corpus/temporal/two_counters.live"), "ω^2·k, for some finite k");
    assert_eq!(
        bound("examples/benchmarks/lexicographic_array.live"),
        "(|value| ⊕ ω)^|index|·k, for some finite k"
    );
}

#[test]
fn a_counterexample_names_numbers_and_temporal_formulas() {
    let folder = Folder::new();
    folder.write(
        "m.live",
        "sort count  natural count  mutable left: count
         transition lower(n: count) { require left = n + 1  left := n }
         transition rest() = true
         liveness ends { weak fair goes: exists n. lower(n)  claim eventually always left = 0 }
         proof ends { helpful goes: true  rank bin(false) }",
    );
    let run = folder.run("prove m.live").exits(1).says("count = {0, 1").says("eventually left != 0");
    assert!(!run.out.contains("count_lt") && !run.out.contains("_later"), "{}", run.out);
}
