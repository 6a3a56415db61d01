use super::*;
use crate::base::control::Options;
use crate::instance::fixtures::forever;
use crate::knowledge::Knowledge;

const LOCK: &str = "
    finite sort node
    mutable relation waits(node)  mutable relation open
    init !waits(N) & !open
    transition ask(n: node) { waits(n) := true }
    transition unlock() { open := true }
    transition serve(n: node) { require waits(n) & open  waits(n) := false }";

/// The names of the symbols, the transitions and the assumptions in the cone of the last liveness claim.
fn kept(text: &str) -> [String; 3] {
    let model = syntax::parse(text).unwrap_or_else(|error| panic!("{error}"));
    let options = Options::default();
    let knowledge = Knowledge::new(&model, &options);
    let mut workspace = knowledge.workspace(&forever());
    let number = model.sketches.len() - 1;
    let goal = Goal::Argument(number as u32);
    let candidate = knowledge.candidate(&mut workspace, vec![goal]).unwrap();
    let selection = Influence::new(&model).select(seeds(&model, goal));
    let mut cone = Cone::of_sketch(&workspace, &candidate, selection, &model.sketches[number]).unwrap().model;
    System::new(&mut cone.terms, &cone.statement).unwrap();
    kernel::laws(&mut cone.terms, &cone.statement).unwrap();
    let statement = &cone.statement;
    [
        Vec::from_iter(statement.symbols.iter().map(|decl| &*decl.name)).join(" "),
        Vec::from_iter(statement.transitions.iter().map(|transition| &*transition.name)).join(" "),
        Vec::from_iter(statement.properties[0].fairness.iter().map(|fairness| &*fairness.name)).join(" "),
    ]
}

#[test]
fn what_only_reads_the_goal_or_has_nothing_to_do_with_it_is_left_out() {
    let text = format!(
        "{LOCK}
        immutable relation likes(node, node)  axiom likes(X, X)
        mutable relation seen(node)  mutable relation lit(node)
        init forall n. !seen(n) & !lit(n) & !waits(n)
        transition look(n: node) {{ require waits(n)  seen(n) := true }}
        transition light(n: node, m: node) {{ require likes(n, m)  lit(n) := true }}
        liveness served(h: node) {{ weak fair unlock, light  strong fair serve, look  whenever waits(h) eventually !waits(h) }}"
    );
    assert_eq!(kept(&text), ["waits open", "ask unlock serve idle", "unlock serve look"]);
}

#[test]
fn a_guard_draws_in_what_decides_it() {
    let text = format!(
        "{LOCK}
        mutable relation power  mutable relation coal
        transition burn() {{ require coal  power := true }}
        transition dig() {{ coal := true }}
        transition close() {{ require power  open := false }}
        liveness served(h: node) {{ weak fair serve  whenever waits(h) eventually !waits(h) }}"
    );
    assert_eq!(kept(&text), ["waits open power coal", "ask unlock serve burn dig close", "serve"]);
}

#[test]
fn a_ghost_keeps_its_value_in_the_idle_step() {
    let text = format!(
        "{LOCK}
        mutable relation lit  transition light() {{ lit := true }}
        liveness served(h: node) {{ weak fair serve, unlock  whenever waits(h) eventually !waits(h) }}
        proof served {{ ghost asked(x: node): bool {{ init false  ask(n): asked(x) | x = n }} }}"
    );
    assert_eq!(kept(&text), ["waits open", "ask unlock serve idle", "serve unlock"]);
}
