//! Lassos, deadlocks, and the explanation of a failed ranking.

use kernel::Label;
use rankcert_search::{Outcome, Trace};

use crate::{counterexample, deadlocks, edited, parse, run, text_of};

fn lasso(text: &str) -> (usize, Trace) {
    let found = counterexample(&run(&parse(text)));
    (found.triggered, found.trace)
}

#[test]
fn the_false_cases_get_their_shortest_lassos() {
    for (name, states) in [("captured_variable", 1), ("minimal_is_not_least", 2), ("overlapping_swaps", 2)] {
        let text = text_of(&format!("../tests/cases/false/{name}.live"));
        for text in [&text[..], text.split("\nproof ").next().unwrap()] {
            let (triggered, lasso) = lasso(text);
            assert_eq!(
                (triggered, lasso.states.len(), lasso.moves.len(), lasso.loops_to),
                (0, states, states, Some(0)),
                "{name}"
            );
        }
    }
}

#[test]
fn each_fairness_assumption_of_a_barrier_is_needed() {
    let text = text_of("../corpus/small/barrier.live");
    for name in ["arrives", "leaves", "toggles"] {
        let lines: Vec<&str> =
            text.lines().filter(|line| !line.starts_with(&format!("  fair {name}"))).collect();
        let (_, lasso) = lasso(&lines.join("\n"));
        // The loop only works.
        assert!(lasso.moves[lasso.loops_to.unwrap()..].iter().all(|step| step.transition == 3), "{name}");
    }
}

#[test]
fn a_loop_meets_every_instance_of_a_fairness_assumption() {
    // A served client may ask again, and so overtake the other for ever.
    let text = text_of("../tests/cases/true/lock_handover.live");
    let (triggered, lasso) = lasso(&edited(&text, "pc(n) = idle & forall", "pc(n) != waiting & forall"));
    let start = lasso.loops_to.unwrap();
    assert_eq!(lasso.sizes[1], 2);
    assert!(triggered > 0 && triggered <= start);
    let mut transitions: Vec<u32> = lasso.moves[start..].iter().map(|step| step.transition).collect();
    transitions.sort_unstable();
    assert_eq!(transitions, [0, 1, 2]);
    assert!(lasso.moves[start..].iter().all(|step| step.args != [lasso.bindings[0].value]));
}

#[test]
fn a_long_loop_on_a_larger_instance_is_found() {
    // On four stations, the shuttle needs eight steps to come back.
    let goal = "eventually forall a: station, b: station, c: station, d: station. !distinct(a, b, c, d)";
    let (_, lasso) = lasso(&edited(&text_of("../corpus/small/shuttle.live"), "eventually at = h", goal));
    assert_eq!((lasso.sizes[1], lasso.states.len(), lasso.loops_to), (4, 8, Some(0)));
}

const COUNTDOWN: &str = "
    sort level finite level
    immutable relation lt(level, level)
    axiom !lt(X, X)
    axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)
    mutable constant at: level
    mutable relation started()
    init !started
    transition start() modifies started
      !started & new(started)
    transition fall() modifies at
      started & lt(new(at), at)
";

#[test]
fn a_deadlock_before_the_goal_is_reported_with_its_path() {
    // The guard of `fall` holds, but its update has no possible result.
    let runs = deadlocks(&parse(&format!("{COUNTDOWN} liveness never {{ eventually false }}")));
    let [path] = &runs[..] else { panic!("{runs:?}") };
    assert_eq!((path.moves.len(), path.states.len(), path.loops_to), (1, 2, None));

    let guarded =
        edited(&text_of("../tests/cases/true/lock_handover.live"), "holds(n) & forall m", "false & forall m");
    assert_eq!(deadlocks(&parse(&guarded))[0].moves.len(), 3);
}

#[test]
fn a_deadlock_after_the_goal_is_no_concern() {
    assert_eq!(deadlocks(&parse(&format!("{COUNTDOWN} liveness starts {{ eventually started }}"))), []);
    assert_eq!(deadlocks(&parse(&text_of("../tests/cases/true/lock_handover.live"))), []);
}

type Wanted = fn(&Label) -> bool;

/// The explanations of the failed premises that `wanted` picks, after an edit of an example.
fn explanation(example: &str, old: &str, new: &str, wanted: Wanted) -> String {
    let report =
        run(&parse(&edited(&text_of(&format!("../tests/released/format1/{example}.live")), old, new)));
    let Outcome::Failed(failures) = &report.outcome else { panic!("{:?}", report.outcome) };
    let failures = failures.iter().filter(|failure| wanted(&failure.label));
    failures.map(|failure| failure.explanation.join("\n") + "\n").collect()
}

#[test]
fn a_failed_ranking_is_explained() {
    let grows: Wanted = |label| matches!(label, Label::Conserved { .. } | Label::Reduced { .. });
    let stays: Wanted = |label| matches!(label, Label::Reduced { .. });
    let cases: [(_, _, _, _, &[&str]); 5] = [
        (
            "binary_counter",
            "one(i) & !lt(ptr, i)",
            "one(i)",
            grows,
            &[
                "component 1, domlex[i] grew",
                "for i = index1, bin(one(index1)) grew: false before the step, true after",
            ],
        ),
        (
            "binary_counter",
            "pos(ptr by lt)",
            "pos(lsb by lt)",
            stays,
            &["component 2, pos(lsb) did not shrink: index1 before the step, index1 after"],
        ),
        (
            "toy_stabilization",
            "domperm",
            "dompw",
            grows,
            &["dompw[i] grew", "for i = machine2, dompw[j] grew", "for i = machine1, dompw[j] shrank"],
        ),
        (
            "mutex_ring_domlin",
            "btw(h, n, m) | m = h & n != h",
            "m = n",
            grows,
            &["puts an element below itself"],
        ),
        (
            "mutex_ring_domlin",
            "btw(h, n, m) | m = h & n != h",
            "false",
            grows,
            &["domlin[m] grew: the least is machine"],
        ),
    ];
    for (example, old, new, wanted, expected) in cases {
        let text = explanation(example, old, new, wanted);
        assert!(expected.iter().all(|line| text.contains(line)), "{new}:\n{text}");
    }
}

#[test]
fn a_lasso_is_found_beyond_the_first_bounds() {
    // Five elements are more than the looks before and early in the search try.
    let model = "sort s finite s
        mutable constant at: s
        transition jump() modifies at
          new(at) != at
        liveness few {
          fair visits(x: s): at = x
          eventually forall a: s, b: s, c: s, d: s, e: s. !distinct(a, b, c, d, e)
        }";
    let (_, lasso) = lasso(model);
    assert_eq!((lasso.sizes[1], lasso.states.len()), (5, 5));
}
