//! Proofs that are written out but for hints, least-element facts and evidence.

use std::collections::BTreeSet;

use kernel::{Constructor, Fact, Label, Method, Site};
use rankcert_search::{Outcome, Report, Status, examine};
use syntax::Printer;

use crate::{edited, in_crate, options, parse, proved, run, text_of};

fn example(name: &str) -> Report {
    let model = syntax::load(in_crate(&format!("../examples/{name}.live"))).unwrap();
    let report = proved(&model);
    assert!(report.completed.is_empty(), "{name} is not proved as written");
    report
}

fn constructors(report: &Report) -> impl Iterator<Item = &Constructor> {
    report.proof.arguments.iter().flat_map(|argument| match &argument.method {
        Method::Ranked { ranking, .. } => &ranking[..],
        Method::Chain(_) => &[],
    })
}

#[test]
fn hints_are_found_for_every_kind_of_existential() {
    let reports = ["toy_stabilization", "mutex_ring", "mutex_ring_domlin", "leader_ring"].map(example);
    let hints = reports.iter().flat_map(constructors).flat_map(Constructor::hints);
    let sites: BTreeSet<Site> = hints.map(|hint| hint.site).collect();
    assert_eq!(
        sites,
        BTreeSet::from([Site::Shrinks, Site::Swaps, Site::Outweighs, Site::Stays, Site::Moves])
    );
}

#[test]
fn the_weighted_sum_gets_a_hint_of_four_swaps() {
    let report = example("stabilization/dijkstra_3_state");
    let hints = constructors(&report).flat_map(Constructor::hints).filter(|hint| hint.site == Site::Swaps);
    // Four pairs of tuples of a machine and a unit.
    assert_eq!(hints.map(|hint| hint.terms.len()).max(), Some(16));
}

#[test]
fn the_other_self_stabilizing_protocols_need_no_written_least_element() {
    for name in ["dijkstra_k_state", "dijkstra_4_state", "ghosh"] {
        assert!(
            example(&format!("stabilization/{name}"))
                .proof
                .facts
                .iter()
                .any(|fact| matches!(fact, Fact::Least { .. })),
            "{name}"
        );
    }
}

#[test]
fn printed_hints_prove_the_same_statement() {
    let text = text_of("../examples/mutex_ring_domlin.live");
    let model = parse(&text);
    let report = proved(&model);
    let printer = Printer::new(&report.terms, &model.statement, &report.proof, &model.definitions);
    let block = printer.proof_blocks(&model, &[0], true).unwrap();
    assert!(block.contains("moves"), "{block}");
    let pasted = parse(&format!("{}\n{block}", text.split("\nproof enters").next().unwrap()));
    let count = |report: &Report| constructors(report).flat_map(Constructor::hints).count();
    assert_eq!(count(&proved(&pasted)), count(&report));
}

const HOPPING: &str = "
    sort cell  finite cell
    mutable relation full(cell)
    transition hop() modifies full
      exists a: cell, b: cell, c: cell. full(a) & full(b) & a != b & !full(c)
        & forall x: cell. new(full(x)) <-> full(x) & x != a & x != b | x = c
    liveness ends { eventually forall x: cell, y: cell. full(x) & full(y) -> x = y }
    proof ends { rank domperm[x: cell](bin(full(x))) }";

#[test]
fn a_witness_with_no_name_is_left_to_the_prover() {
    let report = proved(&parse(HOPPING));
    assert!(report.completed.is_empty());
    assert_eq!(constructors(&report).flat_map(Constructor::hints).count(), 0);
}

#[test]
fn no_hint_saves_a_ranking_with_too_few_swaps() {
    let report = run(&parse(&edited(HOPPING, "domperm[x: cell]", "domperm[x: cell swaps 0]")));
    let Outcome::Failed(failures) = &report.outcome else { panic!("{:?}", report.outcome) };
    assert_eq!(failures[0].label, Label::Conserved { argument: 0, transition: 0 });
    // Four cells: with three, the step would leave one full, and reach the goal.
    assert_eq!(failures[0].counterexample.sizes, [2, 4]);
}

const CHAIN: &str = "
    sort cell
    immutable relation lt(cell, cell)
    axiom !lt(X, X)  axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)
    immutable function up(cell): cell
    mutable relation on(cell)
    init on(X) -> on(up(X)) & lt(X, up(X))
    transition clear() modifies on !new(on(X))
    safety !on(X)";

#[test]
fn a_least_element_is_used_only_in_a_finite_sort() {
    proved(&parse(&format!("{CHAIN}\nfinite cell")));
    let mut brief = options();
    brief.timeout = std::time::Duration::from_secs(2);
    let report = examine(&parse(CHAIN), &brief);
    assert!(matches!(report.outcome, Outcome::Undecided { .. }), "{:?}", report.outcome);
}

#[test]
fn editing_one_lemma_solves_only_that_lemma_again() {
    let lemmas = "lemma [first] lt(X, Y) -> !lt(Y, X)\nlemma [second] lt(X, Y) -> X != Y\n";
    let text = format!("{}\n{lemmas}", text_of("../tests/released/format1/binary_counter.live"));
    let Outcome::Proved { matched, .. } = proved(&parse(&text)).outcome else { unreachable!() };
    let mut again = options();
    again.previous = Some(*matched);
    let report = examine(&parse(&edited(&text, "lt(X, Y) -> X != Y", "X = Y -> !lt(X, Y)")), &again);
    let solved: Vec<_> = report.premises.iter().filter(|(_, status)| *status != Status::Reused).collect();
    assert_eq!(solved, [&(Label::Lemma { fact: 1 }, Status::Proved)]);
}

#[test]
fn earlier_evidence_does_not_prove_a_changed_model() {
    let text = text_of("../tests/cases/true/lock_handover.live");
    let Outcome::Proved { matched, .. } = proved(&parse(&text)).outcome else { unreachable!() };
    let mut again = options();
    again.previous = Some(*matched);
    let report = examine(&parse(&edited(&text, "then served else", "then idle else")), &again);
    assert!(matches!(report.outcome, Outcome::Failed(_) | Outcome::False), "{:?}", report.outcome);
}

#[test]
fn a_ring_is_cut_open_where_nothing_names_the_place() {
    let text = "sort node  ring node  immutable on(node)  axiom exists n. on(n)  axiom on(N) -> on(next(N))
                transition rest() = true  safety on(N)";
    assert!(matches!(proved(&parse(text)).proof.facts[..], [Fact::Least { .. }]));
}
