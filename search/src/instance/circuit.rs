//! Boolean gates, shared by structure. A gate gets its clauses only in the polarities in which a
//! constraint or an assumption uses it.

use std::cell::Cell;
use std::ops::Not;
use std::sync::Arc;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::control::Deadline;

/// Twice the number of a gate, plus 1 if negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bit(u32);

impl Bit {
    pub const TRUE: Bit = Bit(0);
    pub const FALSE: Bit = Bit(1);

    pub fn constant(value: bool) -> Bit {
        if value { Bit::TRUE } else { Bit::FALSE }
    }

    pub fn gate(self) -> usize {
        (self.0 / 2) as usize
    }

    pub fn negated(self) -> bool {
        self.0 % 2 == 1
    }
}

impl Not for Bit {
    type Output = Bit;

    fn not(self) -> Bit {
        Bit(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Found,
    Impossible,
    /// Out of time, of conflicts or of room.
    Unknown,
}

#[derive(Default)]
struct Gate {
    /// The conjuncts; `None` for an input.
    parts: Option<Arc<[Bit]>>,
    literal: Option<Lit>,
    /// Whether the clauses for its positive and its negative uses have been added.
    defined: [bool; 2],
}

struct ConflictBudget {
    deadline: Deadline,
    conflicts_left: u64,
    polls: Cell<u32>,
    late: Cell<bool>,
}

impl Callbacks for ConflictBudget {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if matches!(kind, ClauseKind::Learnt) {
            self.conflicts_left = self.conflicts_left.saturating_sub(1);
        }
    }

    fn stop(&self) -> bool {
        self.polls.set(self.polls.get().wrapping_add(1));
        if self.polls.get().is_multiple_of(16) {
            self.late.set(self.deadline.passed());
        }
        self.conflicts_left == 0 || self.late.get()
    }
}

pub(crate) struct Circuit {
    gates: Vec<Gate>,
    shared: FxHashMap<Arc<[Bit]>, Bit>,
    solver: Solver<ConflictBudget>,
    /// The last model found. It outlives later calls that find none.
    model: Vec<lbool>,
}

impl Circuit {
    /// With a seed, the solver's free choices are random.
    pub fn new(deadline: &Deadline, seed: Option<u64>) -> Circuit {
        let mut options = SolverOpts::default();
        if let Some(seed) = seed {
            options.random_seed = (1 + seed % 2_000_000_000) as f64;
            (options.rnd_pol, options.rnd_init_act, options.random_var_freq) = (true, true, 0.05);
        }
        let budget = ConflictBudget {
            deadline: deadline.clone(),
            conflicts_left: 0,
            polls: Cell::new(0),
            late: Cell::new(false),
        };
        let truth = Gate { parts: Some(Arc::new([])), ..Gate::default() };
        let solver = Solver::new(options, budget);
        Circuit { gates: vec![truth], shared: FxHashMap::default(), solver, model: Vec::new() }
    }

    fn push(&mut self, parts: Option<Arc<[Bit]>>) -> Bit {
        self.gates.push(Gate { parts, ..Gate::default() });
        Bit(2 * (self.gates.len() as u32 - 1))
    }

    pub fn input(&mut self) -> Bit {
        let bit = self.push(None);
        self.variable(bit);
        bit
    }

    pub fn and(&mut self, mut parts: Vec<Bit>) -> Bit {
        parts.retain(|&part| part != Bit::TRUE);
        parts.sort_unstable();
        parts.dedup();
        if parts.first() == Some(&Bit::FALSE) || parts.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Bit::FALSE;
        }
        if parts.len() < 2 {
            return parts.first().copied().unwrap_or(Bit::TRUE);
        }
        if let Some(&bit) = self.shared.get(&parts[..]) {
            return bit;
        }
        let parts: Arc<[Bit]> = parts.into();
        let bit = self.push(Some(parts.clone()));
        self.shared.insert(parts, bit);
        bit
    }

    pub fn or(&mut self, mut parts: Vec<Bit>) -> Bit {
        parts.iter_mut().for_each(|part| *part = !*part);
        !self.and(parts)
    }

    pub fn ite(&mut self, condition: Bit, then: Bit, otherwise: Bit) -> Bit {
        if then == otherwise {
            return then;
        }
        let cases = vec![self.or(vec![!condition, then]), self.or(vec![condition, otherwise])];
        self.and(cases)
    }

    /// The number of gates and inputs.
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    /// Each comes after its parts.
    pub fn gates_from(&self, first: usize) -> impl Iterator<Item = Bit> + use<> {
        (first as u32..self.gates.len() as u32).map(|gate| Bit(2 * gate))
    }

    /// The conjuncts of a bit's gate; `None` for an input.
    pub fn parts(&self, bit: Bit) -> Option<&[Bit]> {
        self.gates[bit.gate()].parts.as_deref()
    }

    /// The gates and inputs that some bits depend on, each after its parts.
    pub fn cone(&self, bits: &[Bit]) -> Vec<Bit> {
        let mut pending = bits.to_vec();
        let mut seen = FxHashSet::from_iter([0]);
        let mut cone = Vec::new();
        while let Some(bit) = pending.pop() {
            if seen.insert(bit.gate()) {
                cone.push(Bit(2 * bit.gate() as u32));
                pending.extend(self.parts(bit).unwrap_or_default());
            }
        }
        cone.sort_unstable();
        cone
    }

    fn variable(&mut self, bit: Bit) -> Lit {
        let solver = &mut self.solver;
        let literal =
            self.gates[bit.gate()].literal.get_or_insert_with(|| Lit::new(solver.new_var_default(), true));
        if bit.negated() { !*literal } else { *literal }
    }

    /// A literal that implies the bit.
    fn literal(&mut self, bit: Bit) -> Lit {
        let mut open = vec![bit];
        while let Some(bit) = open.pop() {
            let gate = &mut self.gates[bit.gate()];
            if std::mem::replace(&mut gate.defined[usize::from(bit.negated())], true) {
                continue;
            }
            if gate.parts.is_some() {
                let unless = !self.variable(bit);
                for clause in self.clauses(bit) {
                    let mut literals: Vec<Lit> = clause.iter().map(|&part| self.variable(part)).collect();
                    literals.push(unless);
                    self.solver.add_clause_reuse(&mut literals);
                    open.extend(clause);
                }
            }
        }
        self.variable(bit)
    }

    /// Clauses over the inputs of a gate that together say `bit`. A short disjunction under a
    /// conjunction is written out, which saves its variable.
    fn clauses(&self, bit: Bit) -> Vec<Vec<Bit>> {
        let disjuncts = |bit: Bit, most: usize| match &self.gates[bit.gate()].parts {
            Some(parts) if bit.negated() && parts.len() <= most => parts.iter().map(|&part| !part).collect(),
            _ => vec![bit],
        };
        match &self.gates[bit.gate()].parts {
            Some(parts) if !bit.negated() => parts.iter().map(|&part| disjuncts(part, 4)).collect(),
            _ => vec![disjuncts(bit, usize::MAX)],
        }
    }

    pub fn require(&mut self, bit: Bit) {
        let mut open = vec![bit];
        let mut seen = FxHashSet::default();
        while let Some(bit) = open.pop() {
            match &self.gates[bit.gate()].parts {
                Some(parts) if !bit.negated() => open.extend(parts.iter().filter(|&&part| seen.insert(part))),
                _ => self.clauses(bit).iter().for_each(|clause| self.require_any(clause)),
            }
        }
    }

    pub fn require_any(&mut self, bits: &[Bit]) {
        let mut literals: Vec<Lit> = bits.iter().map(|&bit| self.literal(bit)).collect();
        self.solver.add_clause_reuse(&mut literals);
    }

    pub fn solve(&mut self, assumptions: &[Bit], conflicts: u64) -> Answer {
        let literals: Vec<Lit> = assumptions.iter().map(|&bit| self.literal(bit)).collect();
        self.solver.cb_mut().conflicts_left = conflicts;
        let answer = self.solver.solve_limited(&literals);
        if answer == lbool::TRUE {
            self.model = self.solver.get_model().to_vec();
            Answer::Found
        } else if answer == lbool::FALSE {
            Answer::Impossible
        } else {
            Answer::Unknown
        }
    }

    pub fn conflicts(&self) -> u64 {
        self.solver.num_conflicts()
    }

    pub fn propagations(&self) -> u64 {
        self.solver.num_propagations()
    }

    /// Whether the last answer, which was `Impossible`, rests on an assumption.
    pub fn is_blamed(&self, bit: Bit) -> bool {
        self.gates[bit.gate()]
            .literal
            .is_some_and(|literal| self.solver.unsat_core_contains_var(literal.var()))
    }

    /// The value of a constant or an input in the last model.
    pub fn value(&self, bit: Bit) -> bool {
        let literal = self.gates[bit.gate()].literal;
        let assigned = literal.and_then(|literal| self.model.get(literal.var().idx() as usize));
        (bit.gate() == 0 || assigned == Some(&lbool::TRUE)) != bit.negated()
    }
}
