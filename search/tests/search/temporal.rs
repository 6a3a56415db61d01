//! Temporal claims and infinite sorts.

use kernel::Label;
use rankcert_search::{Lack, Outcome, Simulated, Simulation, Standing, examine, simulate};
use syntax::{Plan, Rank};

use crate::{
    blocks, brief, counterexample, deadlocks, edited, in_crate, lacks, parse, proved, proved_and_pasted, run,
    text_of,
};

fn claim(name: &str) -> String {
    text_of(&format!("../corpus/temporal/{name}.live"))
}

macro_rules! claims {
    ($($name:ident)*) => {
        const NAMES: &[&str] = &[$(stringify!($name)),*];
        $(
            #[test]
            fn $name() {
                proved_and_pasted(&claim(stringify!($name)));
            }
        )*
    };
}

claims! {
    assumed_answers backoff catch_up countdown_timers descent drain either_way eventual_leader holds_until
    lossy_retry next_state numbered_tickets priority_queue recurrence_implies replicate smaller_tasks
    some_winner two_locks
}

#[test]
fn no_claim_has_a_proof() {
    assert!(NAMES.iter().all(|name| !claim(name).contains("\nproof ")));
}

#[test]
fn without_what_it_assumes_each_claim_gets_a_lasso_over_its_own_symbols() {
    let weakened = [
        ("lossy_retry", "strong fair", "weak fair"),
        ("two_locks", "strong fair", "weak fair"),
        ("holds_until", "  weak fair release\n", ""),
        ("drain", "  assume eventually always !(exists j. submit(j))\n", ""),
        ("eventual_leader", "assume eventually always", "assume always eventually"),
        ("assumed_answers", "forall r. forwarded(r) ~>", "exists r. forwarded(r) ~>"),
        ("either_way", "  weak fair notice\n", ""),
        ("some_winner", "always eventually winner", "eventually always winner"),
        ("recurrence_implies", "(always eventually produce)", "(eventually produce)"),
        ("next_state", "light' = amber", "light' = red"),
        ("descent", "wellfounded below\n", ""),
        ("backoff", "limit < longer", "limit <= longer"),
        ("catch_up", "  weak fair apply\n", "  fair rests: written' = written\n"),
        ("smaller_tasks", "b < l", "b <= l"),
    ];
    for (name, old, new) in weakened {
        let model = parse(
            &(edited(&claim(name), old, new)
                + if name == "catch_up" { "transition rest() = true" } else { "" }),
        );
        let lasso = counterexample(&run(&model)).trace;
        assert!(lasso.loops_to.is_some(), "{name}");
        assert!(
            lasso.states.iter().all(|state| state.tables.len() == model.statement.symbols.len()),
            "{name}"
        );
    }
}

const COUNTER: &str = "
    sort count  natural count
    mutable now: count, seen(count)
    init now = 0 & !seen(C)
    transition tick() { seen(now) := true  now := now + 1 }";

#[test]
fn the_end_of_a_window_is_no_deadlock_and_no_counterexample() {
    let text = format!(
        "{COUNTER} safety seen(C) <-> C < now  liveness passes(h: count) {{ claim eventually seen(h) }}"
    );
    let model = parse(&text);
    assert!(deadlocks(&model).is_empty());
    proved(&parse(&format!("{COUNTER} safety exists c. now + 2 < c")));
    let mut simulation = Simulation::default();
    simulation.steps = 100;
    let Ok(Simulated::AtEdge(run)) = simulate(&model, &simulation) else {
        panic!("the run is not cut short")
    };
    assert!((5..100).contains(&run.moves.len()));
}

#[test]
fn a_real_deadlock_and_a_real_violation_over_the_numbers_are_found() {
    let stops = edited(COUNTER, "{ seen", "{ require now < 3  seen");
    let runs = deadlocks(&parse(&format!("{stops} liveness far {{ claim eventually now = 5 }}")));
    assert_eq!(runs[0].moves.len(), 3);
    let lasso = counterexample(&run(&parse(&format!("{COUNTER} safety !seen(4)")))).trace;
    assert_eq!(lasso.moves.len(), 5);
}

#[test]
fn a_claim_that_only_an_infinite_instance_breaks_is_said_to_hold_on_finite_ones() {
    for text in [
        edited(&claim("drain"), "init finite[j: job](open(j))\n", ""),
        edited(&claim("some_winner"), "finite player\n", ""),
    ] {
        let found = examine(&parse(&text), &brief());
        assert!(matches!(found.outcome, Outcome::NoRanking { .. }), "{:?}", found.outcome);
        assert!(matches!(found.claims[..], [(_, Standing::WhenFinite(_))]));
    }
}

#[test]
fn assumptions_that_cannot_be_met_and_a_trigger_behind_them_are_noticed() {
    let lack = |lines: &str| {
        let text = format!(
            "mutable on, lit  init !on & !lit  transition press() {{ on := true }}  transition rest() = true
             liveness lights {{ {lines} }}"
        );
        lacks(&text)
    };
    assert_eq!(lack("assume eventually lit  claim always on"), [(Lack::Assumptions, true)]);
    assert_eq!(lack("assume always !on  claim on ~> lit"), [(Lack::Trigger, true)]);
    assert_eq!(lack("assume eventually on  claim always !lit"), []);
}

#[test]
fn a_written_where_gets_its_finite_set_and_no_other() {
    let proof = "proof drains {
        definition more = eventually exists j. submit(j)
        rank lex(bin(more), dompw[j: job where open(j) & !more](bin(true)))
    }";
    let model = parse(&format!("{}\n{proof}", claim("drain")));
    let report = proved(&model);
    assert_eq!(blocks(&model, &report).matches("finite[").count(), 1, "{}", blocks(&model, &report));
}

#[test]
fn a_set_that_is_not_finite_fails_with_the_step_that_fills_it() {
    let text = edited(&claim("drain"), "transition rest() = true", "transition flood() { open(J) := true }");
    let model = parse(
        &format!("{text}\nproof {{ finite[j: job](open(j)) }}")
            .replace("claim eventually always forall j. !open(j)", "claim eventually true"),
    );
    let Outcome::Failed(failures) = run(&model).outcome else { panic!("it does not fail") };
    assert_eq!(
        Vec::from_iter(failures.iter().map(|failure| failure.label)),
        [Label::Consecution { invariant: 0, transition: 2 }]
    );
}

#[test]
fn a_value_fixed_at_the_trigger_names_what_no_parameter_does() {
    let text = "
        sort time  natural time
        mutable sent: time, acked: time, waiting, mark: time
        init sent = 0 & acked = 0 & !waiting
        transition send() { sent := sent + 1 }
        transition ack() { require acked < sent  acked := acked + 1 }
        transition flush() { require !waiting  waiting := true  mark := sent }
        transition finish() { require waiting & mark <= acked  waiting := false }
        liveness flushed { weak fair ack, finish  claim waiting ~> !waiting }
        proof flushed {
          fix goal: time = mark
          invariant waiting -> mark <= sent
          pending mark = goal
          helpful ack: acked < goal
          helpful finish: goal <= acked
          rank dompw[t: time](bin(acked <= t & t < goal))
        }";
    let report = proved(&parse(text));
    assert!(report.completed.is_empty() && report.proof.arguments.len() == 2);
    let open = text.split("          pending").next().unwrap().replace("        proof", "\nproof") + "}";
    proved_and_pasted(&open);
}

#[test]
fn a_ghost_in_the_proof_leaves_the_statement_as_it_is() {
    let [bare, helped] = ["mcs", "mcs_proof"]
        .map(|name| syntax::load(in_crate(&format!("../corpus/published/{name}.live"))).unwrap());
    let Outcome::Proved { matched, .. } = proved(&helped).outcome else { unreachable!() };
    assert_eq!(matched.statement_hash(), kernel::statement_hash(&bare.terms, &bare.statement));
}

#[test]
fn the_benchmarks_are_proved_as_written_and_the_smaller_ones_without_their_rankings() {
    let searched = [
        "ticket",
        "timestamped_queue",
        "cascading_queue",
        "broadcast_relay",
        "lexicographic_array",
        "sat_cdcl",
    ];
    for path in
        std::fs::read_dir(in_crate("../examples/benchmarks")).unwrap().map(|entry| entry.unwrap().path())
    {
        let mut model = syntax::load(&path).unwrap();
        assert!(proved(&model).completed.is_empty(), "{}", path.display());
        if searched.iter().any(|name| path.file_stem().unwrap() == *name) {
            let Plan::Ranked { helpful, rank, .. } = &mut model.sketches[0].plan else { panic!("a chain") };
            (*helpful, *rank) = (None, Rank::Hole);
            assert!(proved(&model).completed.contains(&0), "{}", path.display());
        }
    }
}
