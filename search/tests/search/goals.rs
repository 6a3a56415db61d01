//! Each claim has a status of its own, and rests only on what is proved.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use rankcert_search::{Log, Missing, Options, Outcome, Report, Standing, examine};

use crate::{blocks, brief, options, parse, proved};

const LOCK: &str = "
    finite sort node
    enum course { thinking, asking, eating }
    mutable at(node): course, free: bool, granted(node): bool
    init at(C) = thinking & free & !granted(C)
    transition ask(c: node) { require at(c) = thinking  at(c) := asking }
    transition grant(c: node) { require at(c) = asking & free  free := false  granted(c) := true }
    transition eat(c: node) { require granted(c)  granted(c) := false  at(c) := eating }
    transition rise(c: node) { require at(c) = eating  at(c) := thinking  free := true }";

const EASY: &str = "
    safety [alone] at(C) = eating & at(D) = eating -> C = D
    liveness fed(h: node) { weak fair grant, eat, rise  whenever at(h) = asking  eventually exists c. at(c) = eating }";

/// A pointer that goes along a chain, whenever the lock is free.
const CHAIN: &str = "
    sort cell
    immutable next(cell): cell, start: cell, lt(cell, cell): bool
    mutable pointer: cell
    init pointer = start
    transition advance() { require free  pointer := next(pointer) }";

fn words(report: &Report) -> Vec<&'static str> {
    let word = |(_, standing): &(_, Standing)| match standing {
        Standing::Proved => "proved",
        Standing::False(_) => "false",
        Standing::WhenFinite(_) | Standing::Open(_) => "open",
    };
    report.claims.iter().map(word).collect()
}

/// Cancels the run once so many claims are decided.
fn until_decided(text: &str, claims: usize) -> Report {
    let options = Options { timeout: Duration::from_secs(60), ..options() };
    let model = parse(text);
    std::thread::scope(|scope| {
        let run = scope.spawn(|| examine(&model, &options));
        while options.activity.board().decided.len() < claims && !run.is_finished() {
            std::thread::sleep(Duration::from_millis(5));
        }
        options.activity.cancel();
        run.join().unwrap()
    })
}

#[test]
fn a_claim_that_cannot_be_proved_hides_no_other() {
    // It holds on every finite instance, since there `next` is a permutation.
    let hard = "axiom next(X) = next(Y) -> X = Y  safety [onto] free | exists x. next(x) = pointer";
    let report = until_decided(&format!("{LOCK} {CHAIN} {hard} {EASY}"), 2);
    assert_eq!(words(&report), ["open", "proved", "proved"]);
    assert!(matches!(report.outcome, Outcome::Undecided { timed_out: true }), "{:?}", report.outcome);
}

#[test]
fn a_ranking_that_does_not_exist_hides_no_other_and_has_its_own_lead() {
    let hard = "sort job  mutable todo(job): bool
        transition work(j: job) { require todo(j)  todo(j) := false }
        liveness drains { weak fair work  eventually forall j. !todo(j) }";
    let report = examine(&parse(&format!("{LOCK} {hard} {EASY}")), &brief());
    assert_eq!(words(&report), ["proved", "open", "proved"]);
    let (Standing::Open(Some(lead)) | Standing::WhenFinite(lead)) = &report.claims[1].1 else {
        panic!("{:?}", report.claims[1].1)
    };
    assert_ne!(lead.missing, Missing::Fact);
    assert!(matches!(&report.outcome, Outcome::NoRanking { property } if property == "drains"));
}

#[test]
fn axioms_without_a_finite_model_do_not_stop_the_search_for_another_part() {
    let endless = "axiom !lt(X, X)  axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)  axiom lt(X, next(X))";
    assert_eq!(words(&until_decided(&format!("{LOCK} {CHAIN} {endless} {EASY}"), 2)), ["proved", "proved"]);
}

const SWITCH: &str = "
    mutable on: bool, done: bool
    init !on & !done
    transition flip() { on := !on }
    transition finish() { require !on  done := true }";

#[test]
fn a_written_argument_that_rests_on_a_false_claim_is_not_proved() {
    let claims = "safety !on  safety done | !done
        liveness ends { fair tries: finish() | on  eventually done }  proof ends { rank bin(!done) }";
    assert_eq!(
        words(&examine(&parse(&format!("{SWITCH} {claims}")), &options())),
        ["false", "proved", "false"]
    );
}

#[test]
fn nothing_is_proved_from_a_lemma_that_fails() {
    let claims =
        "lemma !on  safety !done | !on  safety on | !on  liveness stays { whenever on  eventually false }";
    let report = examine(&parse(&format!("{SWITCH} {claims}")), &options());
    assert!(!words(&report).contains(&"proved"), "{:?}", words(&report));
}

#[test]
fn a_chain_is_not_proved_before_its_links() {
    let claims = "liveness first { eventually done }
        liveness second { eventually done }  proof second { chain first }
        liveness third { weak fair flip  whenever on  eventually !on }";
    assert_eq!(
        words(&examine(&parse(&format!("{SWITCH} {claims}")), &options())),
        ["false", "false", "proved"]
    );
}

/// The report of a run, and its log.
fn logged(text: &str) -> (Report, String) {
    let lines = Arc::new(Mutex::new(String::new()));
    let shared = lines.clone();
    let log = Log::new(move |event| *shared.lock().unwrap() += &format!("{event}\n"));
    let report = examine(&parse(text), &Options { log: Some(log), ..options() });
    assert!(matches!(report.outcome, Outcome::Proved { .. }), "{:?}", report.outcome);
    (report, lines.lock().unwrap().clone())
}

#[test]
fn what_cannot_influence_a_claim_changes_nothing_in_its_proof() {
    let noise = "mutable lit(node): bool, seen(node): bool  init !lit(N)
        transition light(n: node) { lit(n) := !lit(n) }
        transition look(n: node) { require at(n) = eating  seen(n) := true }";
    let plain = format!("{LOCK} transition rest() = true {EASY}");
    let noisy = format!("{LOCK} transition rest() = true {noise} {EASY}");
    let (report, log) = logged(&noisy);
    assert_eq!(blocks(&parse(&noisy), &report), blocks(&parse(&plain), &proved(&parse(&plain))));
    assert!(!log.contains("in the whole model"), "{log}");
}

#[test]
fn the_whole_model_is_searched_if_the_cone_is_not_enough() {
    // With no fairness, the goal comes only because the other part runs out of steps.
    let (_, log) = logged(
        "finite sort node  mutable todo(node): bool, done: bool
        init !done
        transition work(n: node) { require todo(n)  todo(n) := false }
        transition finish() { done := true }
        liveness ends { eventually done }",
    );
    assert!(log.contains("ends, in the whole model"), "{log}");
}
