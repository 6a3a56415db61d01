//! Proofs of which some part is written.

use std::sync::atomic::Ordering;

use kernel::{Constructor, Label};
use rankcert_search::{Outcome, Status, examine};

use crate::{
    blocks, brief, edited, in_crate, options, parse, proved, proved_and_pasted, ranking, run, text_of,
};

/// An example with another ranking, which is its last line.
fn with_rank(example: &str, rank: &str) -> String {
    let text = text_of(&format!("../tests/released/format1/{example}.live"));
    format!("{}\n  rank {rank}\n}}\n", text.split("\n  rank ").next().unwrap())
}

#[test]
fn holes_are_filled_and_the_rest_is_kept() {
    let sketches = [
        ("binary_counter", "lex(?, pos(ptr by lt))", "pos(ptr by lt)"),
        ("binary_counter", "lex(domlex[i: index by lt](?), ?)", "lex(domlex[i: index by lt]("),
        ("toy_stabilization", "domperm[i: machine](?)", "rank domperm[i: machine]("),
        ("mutex_ring", "domlex[m: machine by further](?)", "rank domlex[m: machine by further"),
        (
            "mutex_ring_domlin",
            "domlin[m: machine by nearer where token(m)](?)",
            "rank domlin[m: machine by nearer",
        ),
    ];
    for (example, sketch, kept) in sketches {
        let text = with_rank(example, sketch);
        let printed = blocks(&parse(&text), &proved_and_pasted(&text)).replace("(\n    ", "(");
        assert!(printed.contains(kept) && !printed.contains('?'), "{sketch} became\n{printed}");
    }
}

#[test]
fn the_arms_of_a_lin_are_filled() {
    let sketch = "proof terminates { rank lin(pc = draining => ?, pc = scanning => ?, pc = filling => ?) }";
    let report = proved_and_pasted(&format!("{}\n{sketch}", text_of("../corpus/small/matrix_loops.live")));
    assert!(matches!(ranking(&report)[0], Constructor::Lin { .. }));
}

#[test]
fn four_state_stabilization_is_completed_from_a_sketch() {
    let model = syntax::load(in_crate("../corpus/published/dijkstra_4_state_sketch.live")).unwrap();
    assert_eq!(proved(&model).completed.len(), 1);
}

#[test]
fn what_a_written_ranking_lacks_is_found() {
    let handover = text_of("../tests/cases/true/lock_handover.live");
    for omitted in ["  helpful", "  pending"] {
        let lines: Vec<&str> = handover.lines().filter(|line| !line.starts_with(omitted)).collect();
        assert_eq!(proved_and_pasted(&lines.join("\n")).completed, [0], "{omitted}");
    }
    let toy = edited(&text_of("../examples/toy_stabilization.live"), "  invariant priv(skd)\n", "");
    assert!(blocks(&parse(&toy), &proved_and_pasted(&toy)).contains("priv(skd)"));
}

#[test]
fn a_sketch_that_cannot_be_completed_yields_a_step() {
    let report = examine(&parse(&with_rank("binary_counter", "lex(pos(ptr by lt), ?)")), &brief());
    let Outcome::NoRanking { property } = &report.outcome else { panic!("{:?}", report.outcome) };
    let step = report.lead.as_ref().and_then(|lead| lead.example.as_ref()).unwrap();
    // Only `clear` moves the pointer back.
    assert_eq!((&property[..], step.moves[0].transition, step.states.len()), ("reaches_zero", 1, 2));
    assert!(matches!(ranking(&report), [Constructor::Pos { .. }]));
}

#[test]
fn a_sort_that_may_be_infinite_is_never_counted() {
    let text = text_of("../tests/cases/false/infinite_sort.live");
    let report = examine(&parse(text.split("\nproof ").next().unwrap()), &brief());
    assert!(matches!(report.outcome, Outcome::NoRanking { .. }), "{:?}", report.outcome);
    assert_eq!(report.lead.unwrap().example.unwrap().moves.len(), 1);
}

#[test]
fn a_false_invariant_is_blamed_before_the_missing_ranking() {
    let report = run(&parse(&with_rank("binary_counter", "?\n  invariant one(I)")));
    let Outcome::Failed(failures) = &report.outcome else { panic!("{:?}", report.outcome) };
    assert_eq!(failures[0].label, Label::Consecution { invariant: 0, transition: 1 });
}

#[test]
fn a_found_proof_is_taken_over_from_the_previous_certificate() {
    for name in ["two_phase_commit", "peterson"] {
        let model = parse(&text_of(&format!("../corpus/small/{name}.live")));
        let first = proved(&model);
        let Outcome::Proved { matched, .. } = &first.outcome else { unreachable!() };
        let mut options = options();
        options.previous = Some((**matched).clone());
        let again = examine(&model, &options);
        assert_eq!(options.activity.shapes_tried.load(Ordering::Relaxed), 0, "{name}");
        assert!(again.premises.iter().all(|&(_, status)| status == Status::Reused), "{name}");
        assert_eq!(blocks(&model, &again), blocks(&model, &first));
    }
}

#[test]
fn a_written_chain_may_rest_on_an_argument_that_search_found() {
    let text = text_of("../corpus/small/peterson.live");
    let again = "liveness again(h: thread) {
        fair scheduled(t: thread): skd = t
        whenever pc(h) = flagged
        eventually pc(h) = critical
    }
    proof again { chain enters(h) }";
    assert_eq!(proved(&parse(&format!("{text}\n{again}"))).completed, [0]);
}

#[test]
fn axioms_with_no_finite_model_still_allow_a_search() {
    proved_and_pasted(
        "sort time sort job finite job
         immutable relation lt(time, time)
         immutable function tick(time): time
         axiom !lt(X, X)
         axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)
         axiom lt(X, tick(X))
         mutable constant now: time
         mutable relation todo(job)
         transition work(j: job) modifies todo, now
           todo(j) & new(now) = tick(now) & (new(todo(J)) <-> todo(J) & J != j)
         liveness drains { eventually forall j: job. !todo(j) }",
    );
}
