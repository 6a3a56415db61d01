//! Turns a transition, which only relates two states, into a circuit that makes the next state.
//!
//! The circuit chooses arguments that the guard allows, and then each cell in turn: a value that does not
//! make the formula false whatever the later cells are. It never goes back, so it also says whether the
//! result is a step. Where updates are functional, it always is.

use kernel::{Sort, Term, Terms};
use rustc_hash::FxHashMap;

use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::circuit::{Bit, Circuit};
use crate::instance::domain::{Coding, Domain};
use crate::instance::dynamics::Dynamics;
use crate::instance::encoding::{Encoding, bits_of};
use crate::instance::finder::{Finder, Value};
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

        let mut guesses = Guesses::new(&finder.circuit, encoding, &open);
        let parts = guesses.conjuncts(&mut finder.circuit, demands);
        let mut concerns = vec![Vec::new(); open.len()];
        for &part in &parts {
            let cells = guesses.cells_in(&finder.circuit, part);
            cells.iter().for_each(|&cell| concerns[cell].push((cells.len(), part)));
        }
        // A cell that a formula defines goes before one that is defined from it.
        let mut order: Vec<usize> = (0..open.len()).collect();
        order.sort_by_key(|&cell| concerns[cell].iter().map(|&(width, _)| width).min());
        for cell in order {
            let (unknown, sort) = &open[cell];
            let mut allowed = Vec::new();
            let domain = encoding.domains[*sort];
            for value in 0..domain.values() {
                guesses.assign(unknown, &Value::Known(value), domain);
                let each = concerns[cell]
                    .iter()
                    .map(|&(_, part)| guesses.possible(&mut finder.circuit, part))
                    .collect();
                allowed.push(finder.circuit.and(each));
            }
            guesses.assign(unknown, &chooser.choose(&mut finder.circuit, *sort, allowed), domain);
            if !tuning().compiled_terms.has_room(guesses.visits) {
                return None;
            }
        }

        let circuit = &mut finder.circuit;
        chooser.succeeds.extend(parts.into_iter().map(|part| guesses.possible(circuit, part)));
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

/// The cells of the next state, as far as they have been chosen.
struct Guesses {
    /// By gate, whether it depends on such a cell; and for the inputs, which.
    is_open: Vec<bool>,
    cells: FxHashMap<usize, usize>,
    chosen: FxHashMap<Bit, Bit>,
    known: FxHashMap<Bit, Bit>,
    visits: usize,
}

impl Guesses {
    fn new(circuit: &Circuit, encoding: &Encoding, open: &[(Value, Sort)]) -> Guesses {
        let mut cells = FxHashMap::default();
        for (number, (cell, sort)) in open.iter().enumerate() {
            cells.extend(bits_of(cell, encoding.domains[*sort]).map(|bit| (bit.gate(), number)));
        }
        let mut is_open: Vec<bool> = Vec::new();
        for bit in circuit.gates() {
            let depends = |parts: &[Bit]| parts.iter().any(|part| is_open[part.gate()]);
            is_open.push(circuit.parts(bit).map_or_else(|| cells.contains_key(&bit.gate()), depends));
        }
        Guesses { is_open, cells, chosen: FxHashMap::default(), known: FxHashMap::default(), visits: 0 }
    }

    fn depends(&self, bit: Bit) -> bool {
        self.is_open.get(bit.gate()) == Some(&true)
    }

    /// Splits conjunctions, also under conditions on the current state.
    fn conjuncts(&mut self, circuit: &mut Circuit, demands: Vec<Bit>) -> Vec<Bit> {
        let mut pending: Vec<(Bit, Bit)> = demands.into_iter().map(|bit| (Bit::FALSE, bit)).collect();
        let mut found = Vec::new();
        while let Some((unless, bit)) = pending.pop() {
            let parts = match circuit.parts(bit) {
                Some(parts) if self.depends(bit) => parts.to_vec(),
                _ => Vec::new(),
            };
            let (open, closed): (Vec<Bit>, Vec<Bit>) =
                parts.iter().map(|&part| !part).partition(|&part| self.depends(part));
            self.visits += parts.len();
            match (bit.negated(), &open[..]) {
                (false, [_, ..]) if tuning().compiled_terms.has_room(self.visits) => {
                    pending.extend(parts.iter().map(|&part| (unless, part)))
                }
                (true, &[only]) => pending.push((circuit.or([closed, vec![unless]].concat()), only)),
                _ => {
                    let whole = circuit.or(vec![unless, bit]);
                    self.is_open.resize(self.is_open.len().max(whole.gate() + 1), false);
                    self.is_open[whole.gate()] |= whole != Bit::TRUE && self.depends(bit);
                    found.push(whole);
                }
            }
        }
        found
    }

    fn cells_in(&self, circuit: &Circuit, bit: Bit) -> Vec<usize> {
        let mut pending = vec![bit];
        let mut seen = rustc_hash::FxHashSet::default();
        let mut cells = Vec::new();
        while let Some(bit) = pending.pop() {
            if self.depends(bit) && seen.insert(bit.gate()) {
                cells.extend(self.cells.get(&bit.gate()));
                pending.extend(circuit.parts(bit).unwrap_or(&[]));
            }
        }
        cells.sort_unstable();
        cells.dedup();
        cells
    }

    fn assign(&mut self, unknown: &Value, value: &Value, domain: Domain) {
        for (from, to) in bits_of(unknown, domain).zip(bits_of(value, domain)) {
            self.chosen.extend([(from, to), (!from, !to)]);
        }
        self.known.clear();
    }

    /// That the bit may hold, for all that has been chosen. Once all is, that it holds.
    fn possible(&mut self, circuit: &mut Circuit, bit: Bit) -> Bit {
        if !self.depends(bit) {
            return bit;
        }
        let Some(parts) = circuit.parts(bit) else {
            return self.chosen.get(&bit).copied().unwrap_or(Bit::TRUE);
        };
        if let Some(&result) = self.known.get(&bit) {
            return result;
        }
        self.visits += parts.len();
        let mut parts = parts.to_vec();
        for part in &mut parts {
            *part = self.possible(circuit, if bit.negated() { !*part } else { *part });
        }
        let result = if bit.negated() { circuit.or(parts) } else { circuit.and(parts) };
        self.known.insert(bit, result);
        result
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
