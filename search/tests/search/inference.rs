//! From a bare protocol to a certificate, a counterexample or a lead.

use kernel::{Constructor, Fact, Label, Method};
use rankcert_search::{Missing, Outcome, Persistence, Status, examine};
use syntax::{Plan, Rank};

use crate::{
    blocks, brief, bytes, counterexample, edited, in_crate, options, parse, proved, proved_and_pasted,
    ranking, run, text_of,
};

const LOCK: &str = "
    sort node
    mutable asked(node), granted(node), holds(node), returned(node), free
    init free & !asked(N) & !granted(N) & !holds(N) & !returned(N)
    transition ask(n: node) { asked(n) := true }
    transition grant(n: node) { require free & asked(n)  free := false  asked(n) := false  granted(n) := true }
    transition enter(n: node) { require granted(n)  granted(n) := false  holds(n) := true }
    transition leave(n: node) { require holds(n)  holds(n) := false  returned(n) := true }
    transition collect(n: node) { require returned(n)  returned(n) := false  free := true }
    safety [mutex] holds(A) & holds(B) -> A = B
";

fn case(name: &str) -> String {
    text_of(&format!("../corpus/published/{name}.live"))
}

#[test]
fn a_universal_invariant_is_found_and_has_no_spare_line() {
    assert_eq!(proved_and_pasted(LOCK).proof.invariants.len(), 8);
}

#[test]
fn an_invariant_may_alternate_quantifiers() {
    let text = "
        sort node, value, quorum  immutable member(node, quorum)
        axiom forall p, q. exists n. member(n, p) & member(n, q)
        mutable voted(node), vote(node, value), decided(value)
        init !voted(N) & !vote(N, V) & !decided(V)
        transition cast(n: node, v: value) { require !voted(n)  voted(n) := true  vote(n, v) := true }
        transition decide(v: value) { require exists q. forall n. member(n, q) -> vote(n, v)  decided(v) := true }
        safety decided(V) & decided(W) -> V = W";
    let found = blocks(&parse(text), &proved_and_pasted(text));
    assert!(found.lines().any(|line| line.contains("decided") && line.contains("exists")), "{found}");
}

#[test]
fn written_invariants_are_completed_and_the_additions_are_reused() {
    let model = parse(&format!("{LOCK} proof {{ invariant !(free & holds(N)) }}"));
    let first = proved(&model);
    assert_eq!(first.proof.invariants[0], model.proof.invariants[0]);
    let mut again = options();
    again.previous = kernel::match_premises(&bytes(first)).ok();
    assert!(examine(&model, &again).premises.iter().all(|(_, status)| *status == Status::Reused));
    assert_eq!(again.activity.invariants_tried.load(std::sync::atomic::Ordering::Relaxed), 0);
}

#[test]
fn a_false_written_invariant_is_blamed_however_long_the_search() {
    for persistence in [Persistence::Brief, Persistence::Long] {
        let mut options = options();
        options.persistence = Some(persistence);
        let report = examine(&parse(&format!("{LOCK} proof {{ invariant !returned(N) }}")), &options);
        let Outcome::Failed(failures) = report.outcome else { panic!("{:?}", report.outcome) };
        assert!(
            failures
                .iter()
                .any(|failure| failure.label == Label::Consecution { invariant: 1, transition: 3 })
        );
    }
}

#[test]
fn a_bare_protocol_that_is_unsafe_gets_its_shortest_run() {
    let broken = edited(LOCK, "require returned(n)  returned(n) := false", "require returned(n)");
    let lasso = counterexample(&run(&parse(&broken))).trace;
    assert_eq!((lasso.moves.len(), lasso.loops_to), (12, None));
}

#[test]
fn a_counterexample_may_need_three_nodes_and_ten_steps() {
    let lasso = counterexample(&run(&parse(&case("bracha_broken")))).trace;
    assert!(lasso.sizes[1] >= 3 && lasso.moves.len() >= 10 && lasso.loops_to.is_some(), "{lasso:?}");
}

macro_rules! bare {
    ($($name:ident)*) => {$(
        #[test]
        fn $name() {
            assert!(!proved_and_pasted(&case(stringify!($name))).proof.invariants.is_empty());
        }
    )*};
}

bare!(bakery bracha chandy_lamport german);

#[test]
fn a_written_ranking_gets_its_helpful_formulas() {
    assert_eq!(proved(&parse(&case("chandy_lamport_rank_only"))).completed, [0]);
}

#[test]
fn unbounded_queues_and_the_ticket_lock_need_no_proof_block() {
    let mut options = options();
    options.tuning.set("phases", "off").unwrap();
    for name in ["timestamped_queue", "cascading_queue", "reordering_queue", "ticket"] {
        let text = text_of(&format!("../examples/benchmarks/{name}.live"));
        let report = examine(&parse(text.split("\nproof ").next().unwrap()), &options);
        assert!(matches!(report.outcome, Outcome::Proved { .. }), "{name}: {:?}", report.outcome);
        assert_eq!(report.completed, [0], "{name}");
    }
}

#[test]
fn one_claim_is_proved_by_way_of_another() {
    let ghosh = text_of("../examples/protocols/ghosh.live");
    let ring = text_of("../examples/protocols/ring.live");
    let bare = edited(ghosh.split("\nproof ").next().unwrap(), "include \"ring.live\"", &ring);
    let arguments = proved_and_pasted(&bare).proof.arguments;
    let names: Vec<&str> = arguments.iter().map(|argument| &*argument.property.name).collect();
    assert_eq!(names, ["stabilizes", "gets_privilege_after_stabilizes", "gets_privilege"]);
    assert!(matches!(arguments[2].method, Method::Chain(_)));
}

#[test]
fn a_long_pipeline_gets_one_component_and_a_fair_trace() {
    let found = examine(&parse(&case("pipeline_40_stages")), &options());
    assert!(matches!(&ranking(&found)[0], Constructor::Lin { guards } if guards.len() == 40));
    assert!(matches!(found.outcome, Outcome::Proved { .. }));
    assert!(found.doubts.is_empty() && found.dead_transitions.is_empty());
}

#[test]
fn a_written_argument_gets_the_fact_that_someone_is_first() {
    let report = proved(&parse(
        "finite sort node  ordered node  sort time  ordered time
        immutable stamp(node): time  mutable waits(node)
        definition prior(a: node, b: node) = stamp(a) < stamp(b) | stamp(a) = stamp(b) & a < b
        transition serve(n: node) { require waits(n) & (waits(M) -> !prior(M, n))  waits(n) := false }
        transition rest {}
        liveness served(h: node) { weak fair serve  eventually !waits(h) }
        proof served { helpful serve(n: node): enabled(serve(n))  rank dompw[x: node](bin(waits(x))) }",
    ));
    assert!(matches!(report.proof.facts[..], [Fact::Least { .. }]), "{:?}", report.proof.facts);
}

#[test]
fn giving_up_on_an_invariant_shows_a_state_that_no_run_reached() {
    let mut options = brief();
    options.tuning.set("brief_inference_work", "1").unwrap();
    let text = text_of("../corpus/published/german.live");
    let found = examine(&parse(text.split("\nliveness").next().unwrap()), &options);
    assert!(matches!(found.outcome, Outcome::Undecided { timed_out: false }), "{:?}", found.outcome);
    let lead = found.lead.unwrap();
    assert!(lead.missing == Missing::Invariant && lead.example.is_some());
}

#[test]
fn giving_up_on_fairness_shows_a_state_in_which_nothing_fair_can_move() {
    // A run that only counts has no lasso but one that shifts.
    let mut options = brief();
    options.tuning.set("shifting_work", "1").unwrap();
    let found = examine(
        &parse(
            "sort number  natural number  mutable count: number, done  init !done
            transition tick { count := count + 1 }
            transition finish { done := true }
            liveness ends { fair goes: true  eventually done }",
        ),
        &options,
    );
    assert_eq!(found.lead.map(|lead| lead.missing), Some(Missing::Fairness), "{:?}", found.outcome);
}

#[test]
fn the_published_protocols_are_bare() {
    let paths = in_crate("../corpus/unseen").read_dir().unwrap();
    let models: Vec<_> = paths.map(|entry| syntax::load(entry.unwrap().path()).unwrap()).collect();
    assert_eq!(models.len(), 12);
    for model in models {
        let is_open = |plan: &Plan| matches!(plan, Plan::Ranked { rank: Rank::Hole, helpful: None, pending } if pending.is_empty());
        assert!(!model.has_invariants() && model.sketches.iter().all(|sketch| is_open(&sketch.plan)));
    }
}

const SNAPSHOTS: &str = "
    sort key, value, map
    immutable at(map, key): value
    mutable store(key): value, copy(key): value, sent(map), copied, locked
    init !copied & !locked & !sent(M)
    transition put(k: key, v: value) { require !locked  store(k) := v }
    transition take(m: map) { require at(m, K) = store(K)  copy(K) := at(m, K)  sent(m) := true  copied := true  locked := true }
    transition unlock { copied := false  locked := false }
    safety copied -> copy(K) = store(K)
";

#[test]
fn a_step_may_take_a_function_as_an_element_of_a_sort() {
    assert_eq!(proved_and_pasted(SNAPSHOTS).proof.invariants.len(), 1);
    let faulty = parse(&edited(SNAPSHOTS, "require !locked", ""));
    assert_eq!(run(&faulty).counterexamples().count(), 1);
}

#[test]
fn a_job_that_has_come_far_outlasts_the_proof_of_one_of_its_goals() {
    let model =
        parse(&format!("{LOCK} safety [taken] holds(A) -> !free  safety [sent] !(holds(A) & granted(B))"));
    let [one, many] = [1, 7].map(|jobs| {
        let mut options = options();
        options.jobs = jobs;
        options.tuning.set("invested_work", "1").unwrap();
        bytes(examine(&model, &options))
    });
    assert!(one == many);
}
