//! Turns a transition, which only relates two states, into a circuit that makes the next state.
//!
//! The circuit chooses arguments that the guard allows, and then each cell in turn: a value that does not
//! make the formula false whatever the later cells are. It never goes back, so it also says whether the
//! result is a step. Where updates are functional, it always is.

use kernel::{Sort, Term, Terms};

use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::circuit::{Bit, Circuit};
use crate::instance::domain::Coding;
use crate::instance::dynamics::Dynamics;
use crate::instance::encoding::Encoding;
use crate::instance::finder::{Finder, Value};
use crate::instance::open_cells::OpenCells;
use crate::instance::structure::{count, tuples};
use crate::instance::wiring::Wiring;

/// A random number below `faces`, as `faces - 1` inputs: that it is at most 0, at most 1, and so on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Die {
    pub faces: u32,
    /// Whether it chooses from an ordered supply, which a run uses up unless it prefers low numbers.
    pub is_thrifty: bool,
}

pub(super) struct StepCircuit {
    /// From a row and then the dice, to whether there is a step, whether `along` holds of it, and the
    /// bits that it may change.
    pub wiring: Wiring,
    pub dice: Vec<Die>,
    /// The places of those bits in a row.
    pub changes: Vec<usize>,
    /// What making it took.
    pub work: usize,
}

struct Chooser<'a> {
    encoding: &'a Encoding,
    dice: Vec<Die>,
    rolls: Vec<Bit>,
    /// That each choice so far had something to choose from.
    succeeds: Vec<Bit>,
}

/// Makes the circuits of one instance.
#[derive(Clone, Copy)]
pub(super) struct StepCompiler<'a> {
    pub terms: &'a Terms,
    pub encoding: &'a Encoding,
    pub dynamics: &'a Dynamics,
    /// A two-state formula, of which a circuit also says whether it holds.
    pub along: Option<Term>,
    pub deadline: &'a Deadline,
}

impl StepCompiler<'_> {
    /// `guard` follows from the transition's formula, and has its scope. `None` if the circuit is too large.
    pub fn compile(self, transition: usize, guard: Term) -> Option<StepCircuit> {
        self.guided(transition, Some(guard)).or_else(|| self.guided(transition, None))
    }

    /// With no guard, which may take too much room at all its tuples, the arguments are chosen blindly.
    fn guided(self, transition: usize, guard: Option<Term>) -> Option<StepCircuit> {
        let StepCompiler { terms, encoding, dynamics, along, deadline } = self;
        let mut state_solver = encoding.solver(Finder::new(terms, encoding.sizes(), deadline));
        dynamics.frame(&mut state_solver.finder, terms, transition);
        let mut chooser = Chooser { encoding, dice: Vec::new(), rolls: Vec::new(), succeeds: Vec::new() };
        let (formula, sorts) = &dynamics.steps[transition];
        let args = chooser.arguments(terms, &mut state_solver.finder, guard, sorts);
        let mut demands = vec![state_solver.finder.ground(terms, *formula, 0, &args)];
        demands.extend(dynamics.lasting(terms).map(|axiom| state_solver.finder.ground(terms, axiom, 1, &[])));
        let along = along.map_or(Bit::TRUE, |along| state_solver.ground(terms, along, 0, &[]));
        let before = encoding.bits(terms, &mut state_solver, 0);
        let after = encoding.bits(terms, &mut state_solver, 1);
        let old = encoding.cells(terms, &mut state_solver, 0);
        let new = encoding.cells(terms, &mut state_solver, 1);
        let open: Vec<(Value, Sort)> =
            new.into_iter().zip(old).filter(|(new, old)| new != old).map(|(new, _)| new).collect();
        let finder = &mut state_solver.finder;
        if finder.is_exhausted() {
            return None;
        }

        let mut guesses = OpenCells::default();
        open.iter().for_each(|(unknown, sort)| guesses.adopt(unknown, encoding.domains[*sort]));
        let parts = guesses.parts(&mut finder.circuit, demands);
        let mut concerns = vec![Vec::new(); open.len()];
        for part in &parts {
            part.cells.iter().for_each(|&cell| concerns[cell].push(part));
        }
        // A cell that a formula defines goes before one that is defined from it.
        let mut order: Vec<usize> = (0..open.len()).collect();
        order.sort_by_key(|&cell| concerns[cell].iter().map(|part| part.cells.len()).min());
        for cell in order {
            let allowed = guesses.allowed(&mut finder.circuit, cell, &concerns[cell]);
            guesses.assign(cell, &chooser.choose(&mut finder.circuit, open[cell].1, allowed));
            if !tuning().compiled_terms.has_room(guesses.visits) {
                return None;
            }
        }

        let circuit = &mut finder.circuit;
        chooser.succeeds.extend(parts.iter().map(|part| guesses.possible(circuit, part.bit)));
        let changes: Vec<usize> = (0..before.len()).filter(|&place| before[place] != after[place]).collect();
        let mut outputs = vec![circuit.and(chooser.succeeds), guesses.possible(circuit, along)];
        outputs.extend(changes.iter().map(|&place| guesses.possible(circuit, after[place])));
        let wiring = Wiring::new(circuit, &[before, chooser.rolls].concat(), &outputs);
        Some(StepCircuit {
            wiring,
            dice: chooser.dice,
            changes,
            work: 2 * finder.work() as usize + guesses.visits,
        })
    }
}

impl Chooser<'_> {
    /// The first allowed element from a random one on, going round.
    fn choose(&mut self, circuit: &mut Circuit, sort: Sort, mut allowed: Vec<Bit>) -> Value {
        let domain = self.encoding.domains[sort];
        let size = domain.size() as usize;
        if let (2, &[low, high]) = (size, &allowed[..])
            && low == !high
        {
            return Value::Truth(high);
        }
        let faces = allowed.len();
        let first = self.rolls.len();
        self.dice.push(Die { faces: faces as u32, is_thrifty: domain.is_numbered() });
        self.rolls.extend((1..faces).map(|_| circuit.input()));
        allowed.resize(size, Bit::FALSE);
        let mut chosen = vec![Bit::FALSE; size];
        let mut done = Bit::FALSE;
        for turn in 0..2 * size {
            let may_start = self.rolls.get(first + turn).copied().unwrap_or(Bit::TRUE);
            let takes = circuit.and(vec![allowed[turn % size], may_start, !done]);
            chosen[turn % size] = circuit.or(vec![chosen[turn % size], takes]);
            done = circuit.or(vec![done, takes]);
        }
        self.succeeds.push(done);
        match domain.coding() {
            Coding::Constant => Value::Known(0),
            Coding::OneBit => Value::Truth(chosen[1]),
            Coding::OneHot => Value::Choice(chosen.into()),
        }
    }

    fn arguments(
        &mut self,
        terms: &Terms,
        finder: &mut Finder,
        guard: Option<Term>,
        sorts: &[Sort],
    ) -> Vec<Value> {
        let domains = &self.encoding.domains;
        let choices: Vec<u32> = domains.sorts().map(|sort| domains[sort].values()).collect();
        let mut at = |guard, tuple: Vec<u32>| {
            finder.ground(terms, guard, 0, &Vec::from_iter(tuple.into_iter().map(Value::Known)))
        };
        let mut enabled: Option<Vec<Bit>> = match guard {
            Some(guard) if tuning().tabulated_arguments.admits(count(&choices, sorts)) => {
                Some(tuples(&choices, sorts).map(|tuple| at(guard, tuple)).collect())
            }
            _ => None,
        };
        let circuit = &mut finder.circuit;
        let mut args = Vec::new();
        for &sort in sorts {
            let faces = choices[sort.0 as usize] as usize;
            let Some(table) = &mut enabled else {
                args.push(self.choose(circuit, sort, vec![Bit::TRUE; faces]));
                continue;
            };
            let rest = table.len() / faces;
            let allowed = table.chunks(rest).map(|cases| circuit.or(cases.to_vec())).collect();
            let arg = self.choose(circuit, sort, allowed);
            let narrowed = |tail: usize| {
                let cases = (0..faces)
                    .map(|value| circuit.and(vec![arg.is(value as u32), table[value * rest + tail]]))
                    .collect();
                circuit.or(cases)
            };
            *table = (0..rest).map(narrowed).collect();
            args.push(arg);
        }
        args
    }
}

#[cfg(test)]
mod tests {
    use super::{Dynamics, Encoding, StepCompiler};
    use crate::instance::fixtures::forever;

    #[test]
    fn a_guard_that_is_too_large_to_tabulate_is_met_by_chance() {
        let mut model = syntax::parse(
            "sort s  mutable r(s, s, s)
             transition t(a: s, b: s, c: s, d: s, e: s, f: s, g: s, h: s, i: s) {
               require r(a, b, X) | r(c, d, Y) | r(e, f, Z) | r(g, h, W) | r(i, X, Y) & r(Z, W, a)
               r(a, b, c) := true
             }
             safety true",
        )
        .unwrap();
        let terms = &mut model.terms;
        let deadline = &forever();
        let dynamics = &Dynamics::new(terms, &model.statement).unwrap();
        let guard = dynamics.guards(terms).unwrap()[0];
        let encoding = &Encoding::new(terms, dynamics, &[], &[2, 3], deadline).unwrap();
        let compiler = StepCompiler { terms, encoding, dynamics, along: None, deadline };
        assert!(compiler.guided(0, Some(guard)).is_none());
        assert!(compiler.compile(0, guard).is_some());
    }
}
