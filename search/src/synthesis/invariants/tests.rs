//! Inference on a model that has no liveness property.

use kernel::Formula;
use syntax::Model;

use super::{Invariants, minimise};
use crate::base::control::Options;
use crate::finite::fixtures::forever;
use crate::premises::{Ledger, Patience, Request, Settled, settle};
use crate::synthesis::materials::Materials;
use crate::synthesis::samples::{Pool, WrittenSystem};
use crate::synthesis::vocabulary::Visible;

const LOCK: &str = "
    sort node
    mutable relation free()
    mutable relation granted(node)
    mutable relation holds(node)
    init free & !granted(N) & !holds(N)
    transition grant(n: node) modifies free, granted
      free & !free' & (granted'(N) <-> granted(N) | N = n)
    transition enter(n: node) modifies granted, holds
      granted(n) & (granted'(N) <-> granted(N) & N != n) & (holds'(N) <-> holds(N) | N = n)
    transition leave(n: node) modifies free, holds
      holds(n) & free' & (holds'(N) <-> holds(N) & N != n)
";
const EXCLUSION: &str = "holds(N) & holds(M) -> N = M";

fn lock(safety: &str) -> Model {
    let model = syntax::parse(&format!("{LOCK} safety {safety}")).unwrap();
    assert!(model.sketches.is_empty());
    model
}

fn materials(model: &mut Model) -> Materials<'_> {
    let system = WrittenSystem::new(&mut model.terms, &model.statement, &model.proof, None).unwrap();
    let visible = Visible::new(model, None);
    Materials::new(&mut model.terms, system, visible, 0, &forever()).unwrap()
}

#[test]
fn a_true_safety_line_is_strengthened_until_it_is_inductive() {
    let mut model = lock(EXCLUSION);
    let (mut materials, mut invariants) = (materials(&mut model), Invariants::default());
    assert!(!invariants.support_written(&mut materials).unwrap(), "it is inductive as it stands");
    assert!(!invariants.is_contradicted(&mut materials));

    invariants.allow(3);
    assert!(invariants.support_written(&mut materials).unwrap());
    assert!(minimise(&mut materials, &mut invariants, &|_, _| Ok(true)).unwrap());
    assert_eq!(invariants.found(Pool::Waiting).count(), 0);

    model.proof.invariants.extend(invariants.found(Pool::Reached).map(|term| Formula { name: None, term }));
    assert!((1..=4).contains(&model.proof.invariants.len()));
    let request = Request { wanted: &|_| true, patience: Patience::BRIEF, deadline: &forever() };
    let settled = settle(
        &mut Ledger::new(&Options::default()),
        &mut model.terms,
        &model.statement,
        &mut model.proof,
        request,
    );
    assert!(matches!(settled, Settled::Valid));
}

#[test]
fn a_false_safety_line_is_contradicted_by_a_run() {
    let mut model = lock("!holds(N)");
    let (mut materials, mut invariants) = (materials(&mut model), Invariants::default());
    invariants.allow(3);
    assert!(!invariants.support_written(&mut materials).unwrap());
    assert!(invariants.is_contradicted(&mut materials));
}
