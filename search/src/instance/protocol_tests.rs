//! Compares the models of the self-stabilizing protocols with direct simulations of them, written
//! from the protocols' descriptions: the same initial states, steps and privileges.

use std::path::Path;
use std::time::Duration;

use kernel::{Sort, System};

use crate::base::control::Deadline;
use crate::base::trace::State;
use crate::instance::{Answer, Bit, Evaluator, Finder, Params, World, tuples, uniform_sizes};

struct Protocol {
    file: &'static str,
    /// The number of local states, given the number of machines.
    local_states: fn(u32) -> u32,
    initial: fn(&[u32]) -> bool,
    /// For each privilege that machine `i` holds, its local state after using it.
    moves: fn(&[u32], usize) -> Vec<u32>,
}

fn only_if(privileges: &[(bool, u32)]) -> Vec<u32> {
    privileges.iter().filter(|(held, _)| *held).map(|(_, after)| *after).collect()
}

const K_STATE: Protocol = Protocol {
    file: "dijkstra_k_state.live",
    local_states: |machines| machines + 1,
    initial: |_| true,
    moves: |ring, i| match i {
        0 => only_if(&[(ring[0] == ring[ring.len() - 1], (ring[0] + 1) % (ring.len() as u32 + 1))]),
        _ => only_if(&[(ring[i] != ring[i - 1], ring[i - 1])]),
    },
};

/// A local state is `x` + 2 · `up`.
const FOUR_STATE: Protocol = Protocol {
    file: "dijkstra_4_state.live",
    local_states: |_| 4,
    initial: |row| row[0] >= 2 && row[row.len() - 1] < 2,
    moves: |row, i| {
        let x = |i: usize| row[i] % 2;
        let up = |i: usize| row[i] >= 2;
        match i {
            0 => only_if(&[(x(0) == x(1) && !up(1), row[0] ^ 1)]),
            _ if i == row.len() - 1 => only_if(&[(x(i) != x(i - 1), row[i] ^ 1)]),
            _ => only_if(&[(x(i) != x(i - 1), 3 - x(i)), (x(i) == x(i + 1) && up(i) && !up(i + 1), x(i))]),
        }
    },
};

const GHOSH: Protocol = Protocol {
    file: "ghosh.live",
    local_states: |_| 4,
    initial: |row| row[0] % 2 == 1 && row[row.len() - 1] % 2 == 0,
    moves: |row, i| {
        let ahead = |j: usize| row[j] == (row[i] + 1) % 4;
        match i {
            0 => only_if(&[(ahead(1), (row[i] + 2) % 4)]),
            _ if i == row.len() - 1 => only_if(&[(ahead(i - 1), (row[i] + 2) % 4)]),
            _ => only_if(&[(ahead(i - 1), row[i - 1]), (ahead(i + 1), row[i + 1])]),
        }
    },
};

const THREE_STATE: Protocol = Protocol {
    file: "dijkstra_3_state.live",
    local_states: |_| 3,
    initial: |_| true,
    moves: |ring, i| {
        let ahead = |j: usize| ring[j] == (ring[i] + 1) % 3;
        match i {
            0 => only_if(&[(ahead(1), (ring[0] + 2) % 3)]),
            _ if i == ring.len() - 1 => {
                only_if(&[(ring[i - 1] == ring[0] && (ring[0] + 1) % 3 != ring[i], (ring[0] + 1) % 3)])
            }
            _ => only_if(&[(ahead(i - 1), ring[i - 1]), (ahead(i + 1), ring[i + 1])]),
        }
    },
};

/// The table of a symbol when the machines, numbered in ring order, have these local states.
fn table(symbol: &str, locals: &[u32], values: u32) -> Vec<u32> {
    let machines = locals.len() as u32;
    let order = |size: u32| (0..size * size).map(|cell| u32::from(cell / size < cell % size)).collect();
    let rotation = |size: u32, by: u32| (0..size).map(|element| (element + by) % size).collect();
    match symbol {
        "machine_lt" => order(machines),
        "value_lt" => order(values),
        "bot" | "zero" => vec![0],
        "top" => vec![machines - 1],
        "largest" | "spare" => vec![values - 1],
        "next" => rotation(machines, 1),
        "prev" => rotation(machines, machines - 1),
        "tag" => rotation(machines, 0),
        "succ" => rotation(values, 1),
        "val" => locals.to_vec(),
        "x" => locals.iter().map(|local| local % 2).collect(),
        "up" => locals.iter().map(|local| local / 2).collect(),
        other => panic!("the simulation has no symbol {other}"),
    }
}

fn agrees(protocol: &Protocol, machines: u32) {
    let model = syntax::load(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../examples/stabilization").join(protocol.file),
    )
    .unwrap();
    let mut terms = model.terms.clone();
    let statement = &model.statement;
    let system = System::new(&mut terms, statement).unwrap();
    let values = (protocol.local_states)(machines);
    let mut sizes = uniform_sizes(&terms, values);
    sizes[1] = machines;
    let state = |locals: &[u32]| State {
        tables: statement.symbols.iter().map(|decl| table(&decl.name, locals, values)).collect(),
    };

    let mut steps = Vec::new();
    for transition in &statement.transitions {
        let params =
            terms.params(0, &transition.params.iter().map(|binder| binder.sort).collect::<Vec<_>>()).unwrap();
        let step = kernel::step(&mut terms, statement, transition, &params).unwrap();
        steps.push(terms.exists(&params, step).unwrap());
    }
    let conditions = [terms.or(steps).unwrap(), terms.and(system.axioms).unwrap()];
    let new_finder = || {
        let mut finder = Finder::new(&terms, &sizes, &Deadline::after(Duration::MAX));
        conditions.into_iter().for_each(|formula| finder.assert(&terms, formula));
        finder
    };
    let mut finder = new_finder();

    let [stabilizes, gets_privilege] = &statement.properties[..] else { panic!("expected two properties") };
    let mut evaluator = Evaluator::default();
    for (number, locals) in (1..).zip(tuples(&[values], &vec![Sort(0); machines as usize])) {
        // Each state leaves gates behind, which slow the solver down.
        if number % 50 == 0 {
            finder = new_finder();
        }
        let now = state(&locals);
        let mut holds = |formula, machine| {
            let params = Params::from([(0, machine as u32)]);
            evaluator.holds(&terms, formula, World { sizes: &sizes, now: &now, next: &now, params: &params })
        };
        assert_eq!(holds(system.init, 0), (protocol.initial)(&locals), "initial: {locals:?}");
        if !(protocol.initial)(&locals) {
            continue;
        }
        let mut successors = Vec::new();
        for machine in 0..locals.len() {
            let moves = (protocol.moves)(&locals, machine);
            assert_eq!(
                holds(gets_privilege.eventually, machine),
                !moves.is_empty(),
                "machine {machine} in {locals:?}"
            );
            successors.extend(
                moves
                    .into_iter()
                    .map(|local| [&locals[..machine], &[local], &locals[machine + 1..]].concat()),
            );
        }
        assert_eq!(holds(stabilizes.eventually, 0), successors.len() == 1, "stable: {locals:?}");

        let here = finder.pin(0, &now);
        let mut elsewhere: Vec<Bit> = here.clone();
        for successor in &successors {
            let there = finder.pin(1, &state(successor));
            assert_eq!(
                finder.solve(&[&here[..], &there].concat()),
                Answer::Found,
                "no step {locals:?} to {successor:?}"
            );
            elsewhere.push(!finder.and(there));
        }
        assert_eq!(finder.solve(&elsewhere), Answer::Impossible, "an extra step from {locals:?}");
    }
}

#[test]
fn k_state_model_is_the_protocol() {
    (3..=5).for_each(|machines| agrees(&K_STATE, machines));
}

#[test]
fn four_state_model_is_the_protocol() {
    (3..=5).for_each(|machines| agrees(&FOUR_STATE, machines));
}

#[test]
fn ghosh_model_is_the_protocol() {
    (3..=5).for_each(|machines| agrees(&GHOSH, machines));
}

#[test]
fn three_state_model_is_the_protocol() {
    (3..=5).for_each(|machines| agrees(&THREE_STATE, machines));
}
