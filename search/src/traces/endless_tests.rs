//! Runs and lassos in a sort that the axioms make infinite.

use syntax::Model;

use crate::base::claims::ClaimId;
use crate::base::control::{Deadline, Options};
use crate::base::trace::Trace;
use crate::traces::lasso::{self, Depth};
use crate::traces::violations::shortest_runs;

const NO_LAST: &str = "axiom forall t: s. exists u. t < u";
const NO_FIRST: &str = "axiom forall t: s. exists u. u < t";
const DENSE: &str = "axiom forall a: s, b. a < b -> exists c. a < c & c < b";
const SUCCESSOR: &str = "immutable after(s): s  axiom T < after(T)  axiom T < U -> after(T) <= U";

fn model(axioms: &str, rest: &str) -> Model {
    let text =
        format!("sort s  ordered s  {axioms}  mutable now: s, used(s), done  init !done & !used(T)  {rest}");
    syntax::parse(&text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn deadline() -> Deadline {
    Deadline::of_run(&Options { timeout: std::time::Duration::from_secs(300), ..Options::default() })
}

fn run(axioms: &str, rest: &str) -> Option<Trace> {
    shortest_runs(&model(axioms, rest), &[ClaimId::Safety(0)], &[], 1, &deadline()).unwrap().remove(0)
}

fn lasso(axioms: &str, rest: &str) -> Option<Trace> {
    let model = model(axioms, rest);
    let found =
        lasso::find(&model, &model.statement.properties[0], Depth::Quick, &Options::default(), &deadline());
    found.map(|(_, lasso)| lasso)
}

#[test]
fn a_run_in_an_endless_sort_names_its_blocks() {
    let twice = "transition use(t: s) { require now < t  used(t) := true  now := t }
        safety used(A) & used(B) -> A = B";
    for axioms in [
        NO_LAST.to_string(),
        format!("{NO_LAST}  wellfounded s_lt"),
        format!("{NO_LAST}  init finite[t: s](used(t))"),
        SUCCESSOR.to_string(),
    ] {
        let run = run(&axioms, twice).unwrap_or_else(|| panic!("no run under {axioms}"));
        assert_eq!((run.moves.len(), run.bindings.len()), (2, 1), "{axioms}");
    }
    let once = "transition use(t: s) { require now < t  done := true }  safety !done";
    assert_eq!(run(DENSE, once).unwrap().bindings.len(), 1);
    assert_eq!(run(&format!("{NO_LAST}  {NO_FIRST}"), once).unwrap().bindings.len(), 2);
}

/// Each has a run if the axioms are left out, or if a block is taken for one element.
#[test]
fn a_run_that_needs_a_finite_sort_is_not_reported() {
    let finish = |guard| format!("transition t {{ require {guard}  done := true }}  safety !done");
    let no_gap = "exists a: s, b. a < b & forall c. c <= a | b <= c";
    for (axioms, guard) in [
        (NO_LAST.to_string(), "forall t. t <= now"),
        (NO_LAST.to_string(), "exists last: s. forall t. t <= last"),
        (NO_LAST.to_string(), "now < A & now < B -> A = B"),
        (NO_FIRST.to_string(), "exists first: s. forall t. first <= t"),
        (DENSE.to_string(), no_gap),
        (SUCCESSOR.to_string(), "exists t. after(after(t)) = t"),
        // These axioms have no model at all.
        (format!("{NO_FIRST}  wellfounded s_lt"), "true"),
        (format!("{NO_LAST}  finite s"), "true"),
        (format!("{NO_LAST}  axiom exists last: s. forall t. t <= last"), "true"),
        (format!("{NO_LAST}  init finite[t: s](now < t)"), "true"),
    ] {
        assert_eq!(run(&axioms, &finish(guard)), None, "{axioms}: {guard}");
    }
}

#[test]
fn a_lasso_is_fair_to_each_element_of_a_block() {
    let system =
        "transition rest {}  transition finish(t: s) { require exists u. t < u & now < t  done := true }";
    assert!(lasso(NO_LAST, &format!("{system}  liveness l {{ weak fair rest  eventually done }}")).is_some());
    // A block that is taken for one element is the last, and so excuses the step.
    assert_eq!(
        lasso(NO_LAST, &format!("{system}  liveness l {{ weak fair finish  eventually done }}")),
        None
    );
}
