//! Proofs in phases, found with the search for one ranking switched off.

use rankcert_search::{Outcome, Report, Standing, examine};

use crate::{blocks, brief, edited, options, parse, proved, text_of};

fn corpus(name: &str) -> String {
    text_of(&format!("../corpus/{name}.live"))
}

fn in_phases(text: &str, settings: &[(&str, &str)]) -> Report {
    let mut options = options();
    for (name, value) in [("rankings", "off"), ("tail_rankings", "off")].iter().chain(settings) {
        options.tuning.set(name, value).unwrap();
    }
    examine(&parse(text), &options)
}

/// The printed proof, which must prove the model again.
fn found(text: &str, settings: &[(&str, &str)]) -> String {
    let report = in_phases(text, settings);
    assert!(matches!(report.outcome, Outcome::Proved { .. }), "{:?}", report.outcome);
    let printed = blocks(&parse(text), &report);
    assert!(proved(&parse(&format!("{text}\n{printed}"))).completed.is_empty(), "{printed}");
    printed
}

#[test]
fn labels_orders_strong_fairness_and_assumptions_are_argued_in_phases() {
    for name in
        ["small/peterson", "small/nested_loops", "temporal/strong_semaphore", "temporal/assumed_answers"]
    {
        let printed = found(&corpus(name), &[]);
        assert!(printed.contains("\n  phase "), "{name}: {printed}");
    }
}

#[test]
fn numbers_that_only_grow_stop_below_their_bounds() {
    let printed = found(&corpus("steps/bounded_entries_settle"), &[]);
    assert!(printed.contains("entry'(") && printed.contains("top("), "{printed}");
}

#[test]
fn a_proof_has_only_the_phases_that_it_needs() {
    let text = "finite sort node  mutable done(node), noticed(node)  init !done(N) & !noticed(N)
        transition work(n: node) { done(n) := true }
        transition notice(n: node) { require done(n)  noticed(n) := true }
        liveness all { weak fair work, notice  eventually forall n. done(n) | noticed(n) & !noticed(n) }";
    let printed = found(text, &[]);
    assert_eq!(printed.matches("phase ").count(), 1, "{printed}");
    assert!(!printed.contains("noticed"), "{printed}");
}

#[test]
fn a_prophecy_gives_an_induction_along_an_order() {
    let printed =
        found(&corpus("steps/independent_set"), &[("ghost_delay", "2000000"), ("ghost_share", "100")]);
    assert!(printed.contains("eventually") && printed.contains("least"), "{printed}");
}

const ELECTION: &str = "finite sort node
    mutable joined(node), leader: node, claimed(node), announced
    init !joined(N) & !claimed(N) & !announced
    transition join(n: node) { require !joined(n)  joined(n) := true  leader := n  claimed(N) := false }
    transition stand(n: node) { require n = leader  claimed(n) := true }
    transition announce { require claimed(leader)  announced := true }
    liveness elects { weak fair stand, announce  eventually announced }";

#[test]
fn search_goes_on_from_written_phases_and_fills_in_blank_ones() {
    for phases in [
        "phase !join(N) { rank dompw[n: node](bin(!joined(n))) }",
        "phase leader' = leader",
        "phase leader' = leader  phase claimed(leader)",
    ] {
        let text = format!("{ELECTION}\nproof elects {{ {phases} }}");
        let report = in_phases(&text, &[]);
        assert!(matches!(report.outcome, Outcome::Proved { .. }), "{phases}: {:?}", report.outcome);
        let printed = blocks(&parse(&text), &report);
        assert!(proved(&parse(&format!("{ELECTION}\n{printed}"))).completed.is_empty(), "{printed}");
    }
}

#[test]
fn a_ranking_finishes_what_the_first_phases_leave() {
    let text = edited(ELECTION, "liveness", "transition rest {} liveness");
    let printed = found(&text, &[("tail_rankings", "on"), ("phase_lemmas", "1")]);
    assert_eq!(printed.matches("phase ").count(), 1, "{printed}");
    assert!(printed.contains("\n  rank ") && !printed.contains("lex("), "{printed}");
}

#[test]
fn a_wait_list_gets_the_laws_of_its_order_and_a_first_element() {
    let text = "finite sort node
        mutable waits(node), before(node, node)  init !waits(N) & !before(M, N)
        transition join(n: node) { require !waits(n)  before(M, n) := waits(M)  before(n, M) := false  waits(n) := true }
        transition wake { waits(N) := waits(N) & exists m. waits(m) & before(m, N) }
        liveness woken(h: node) { weak fair wake  claim waits(h) ~> !waits(h) }";
    let printed = found(text, &[("ghosts", "off")]);
    assert!(printed.contains("least") && printed.contains("before(n2, n3) -> before(n, n3)"), "{printed}");
}

#[test]
fn the_head_of_a_queue_stops_short_of_an_entry() {
    let text = "finite sort node  sort place  natural place
        mutable head: place, tail: place, who(place): node  init head = 0 & tail = 0
        definition queued(n: node) = exists i. head <= i & i < tail & who(i) = n
        transition join(n: node) { require !queued(n)  who(tail) := n  tail := tail + 1 }
        transition serve { require head < tail  head := head + 1 }
        liveness served(h: node) { weak fair serve  claim queued(h) ~> !queued(h) }";
    assert!(found(text, &[]).contains("head'"));
}

#[test]
fn samples_come_from_sizes_at_which_the_system_can_start() {
    let text = "finite sort node, seat
        mutable at(node): seat, free: seat, done(node)
        init !done(N) & at(N) != free & (at(M) = at(N) -> M = N)
        transition move(n: node) { require !done(n)  let old = at(n)  at(n) := free  free := old  done(n) := true }
        transition rest {}
        safety at(N) != free
        liveness moves(h: node) { weak fair move  eventually done(h) }";
    assert!(found(text, &[("ghosts", "off")]).contains("helpful move"));
}

#[test]
fn a_false_claim_gets_its_lasso_and_no_phases() {
    let text = edited(&corpus("steps/cyclic_epochs"), "weak fair see, advance", "weak fair advance");
    assert!(matches!(in_phases(&text, &[]).outcome, Outcome::False));
}

#[test]
fn a_search_that_gives_up_says_what_settles() {
    let text = "finite sort node
        mutable asks(node), behind: int, ahead: int  init 0 < behind & behind < ahead
        transition answer(n: node) { asks(n) := false }
        transition chase { require !asks(N)  behind := 2 * behind  ahead := 2 * ahead }
        liveness catches_up { weak fair answer, chase  eventually behind = ahead }";
    let mut options = brief();
    options.tuning.set("deep_lasso_work", "100000").unwrap();
    let report = examine(&parse(text), &options);
    let Standing::Open(Some(lead)) = &report.claims[0].1 else { panic!("{:?}", report.claims) };
    assert!(lead.tail.iter().any(|formula| formula.contains("!asks(")), "{:?}", lead.tail);
}
