//! Statements, `enabled` and successors, against what they mean on a small instance.

#[allow(dead_code)]
#[path = "../../../kernel/tests/support/dice.rs"]
mod dice;
mod enabled;
mod narrow;
mod programs;
#[allow(dead_code)]
#[path = "../../../kernel/tests/support/world.rs"]
mod world;

use dice::{Dice, cases};
use kernel::{Symbol, Term};
use rankcert_syntax::Model;
use world::World;

/// With two elements, it has 256 states.
const SIGNATURE: &str = "sort s  mutable flag, c: s, f(s): s, r(s, s)";
const SYMBOLS: [Symbol; 4] = [Symbol(0), Symbol(1), Symbol(2), Symbol(3)];

type State = Vec<Vec<u32>>;

/// The step of the first transition, with its frame.
fn step(model: &mut Model) -> Term {
    let transition = &model.statement.transitions[0];
    let args = model.terms.params(0, &[kernel::Sort(1)]).unwrap();
    kernel::step(&mut model.terms, &model.statement, transition, &args).unwrap()
}

/// A random state. `World::random` would make `r` an order.
fn world(dice: &mut Dice, model: &Model) -> World {
    let mut world = World::random(dice, &model.terms, 2);
    world.now.iter_mut().flatten().for_each(|cell| *cell = dice.below(2) as u32);
    world
}
