//! Which part of a state makes it a counterexample to induction.
//!
//! IC3 lifts such a state to a cube of states that all take the same step to a violation (Eén, Mishchenko and Brayton,
//! FMCAD 2011). Here the solver's model is followed back through the circuit, from the violation to the cells that it
//! rests on. The features that those cells decide are then found by ternary simulation.

use std::ops::{BitAnd, BitXor};

use rustc_hash::FxHashSet;

use crate::base::work;
use crate::instance::{Bit, Circuit, Word};

/// A truth value, if it is known.
#[derive(Clone, Copy, PartialEq)]
pub struct Ternary(pub Option<bool>);

impl BitAnd for Ternary {
    type Output = Ternary;

    fn bitand(self, other: Ternary) -> Ternary {
        match (self.0, other.0) {
            (Some(false), _) | (_, Some(false)) => Ternary(Some(false)),
            (Some(true), Some(true)) => Ternary(Some(true)),
            _ => Ternary(None),
        }
    }
}

impl BitXor for Ternary {
    type Output = Ternary;

    fn bitxor(self, other: Ternary) -> Ternary {
        Ternary(self.0.zip(other.0).map(|(own, other)| own != other))
    }
}

impl Word for Ternary {
    const NONE: Ternary = Ternary(Some(false));
    const ALL: Ternary = Ternary(Some(true));
}

/// A step to a violation, which the circuit's last model has.
pub struct Violation<'a> {
    pub step: Bit,
    pub failure: Bit,
    /// The rows of the two states.
    pub before: &'a [Bit],
    pub after: &'a [Bit],
}

#[derive(Clone, Copy, Default)]
struct GateInfo {
    value: bool,
    /// About how many cells it takes to give the gate its value.
    price: u32,
    /// Whether it reads the second state, and whether a cell of it that the failure rests on.
    reads_next: bool,
    reads_needed: bool,
    is_needed: bool,
}

struct Justification<'a> {
    circuit: &'a Circuit,
    gates: Vec<GateInfo>,
}

/// For each place of the first row, whether the violation rests on it.
pub fn causes(circuit: &Circuit, Violation { step, failure, before, after }: Violation) -> Vec<bool> {
    let cone = circuit.cone(&[step, failure]);
    let old: FxHashSet<usize> = before.iter().map(|bit| bit.gate()).collect();
    let new: FxHashSet<usize> = after.iter().map(|bit| bit.gate()).collect();
    let mut gates = vec![GateInfo::default(); circuit.size()];
    gates[Bit::TRUE.gate()].value = true;
    let mut justification = Justification { circuit, gates };
    for &bit in &cone {
        justification.gates[bit.gate()] = match circuit.parts(bit) {
            Some(parts) => justification.conjunction(parts),
            None => {
                let is_old = old.contains(&bit.gate());
                let reads_next = !is_old && new.contains(&bit.gate());
                let price = u32::from(is_old || reads_next);
                GateInfo { value: circuit.value(bit), price, reads_next, ..GateInfo::default() }
            }
        };
    }
    justification.justify(vec![failure], |_| true);
    // An update of a cell that the failure does not read can be met whatever the first state is. One that it does read may
    // read further cells of the second state.
    let mut put_off = vec![step];
    loop {
        justification.mark_readers(&cone);
        let matters = |gate: GateInfo| gate.value || !gate.reads_next || gate.reads_needed;
        if !put_off.iter().any(|bit| matters(justification.gates[bit.gate()])) {
            break;
        }
        put_off = justification.justify(put_off, matters);
    }
    before.iter().map(|bit| justification.gates[bit.gate()].is_needed).collect()
}

impl Justification<'_> {
    fn holds(&self, bit: Bit) -> bool {
        self.gates[bit.gate()].value != bit.negated()
    }

    fn conjunction(&self, parts: &[Bit]) -> GateInfo {
        let price = |part: &Bit| self.gates[part.gate()].price;
        let cheapest_failure = parts.iter().filter(|&&part| !self.holds(part)).map(price).min();
        GateInfo {
            value: cheapest_failure.is_none(),
            price: cheapest_failure.unwrap_or_else(|| parts.iter().map(price).fold(0, u32::saturating_add)),
            reads_next: parts.iter().any(|part| self.gates[part.gate()].reads_next),
            ..GateInfo::default()
        }
    }

    /// Marks the gates that read a needed cell of the second state.
    fn mark_readers(&mut self, cone: &[Bit]) {
        work::spend(cone.len() as u64 / 2);
        for &bit in cone {
            let gates = &mut self.gates;
            gates[bit.gate()].reads_needed = match self.circuit.parts(bit) {
                Some(parts) => parts.iter().any(|part| gates[part.gate()].reads_needed),
                None => gates[bit.gate()].reads_next && gates[bit.gate()].is_needed,
            };
        }
    }

    /// Marks what gives some bits their values: all parts of a conjunction that holds, and one of a conjunction that fails.
    /// Returns the bits that it has met and that do not matter.
    fn justify(&mut self, mut pending: Vec<Bit>, matters: impl Fn(GateInfo) -> bool) -> Vec<Bit> {
        let mut skipped = Vec::new();
        while let Some(bit) = pending.pop() {
            let gate = self.gates[bit.gate()];
            if gate.is_needed {
                continue;
            }
            if !matters(gate) {
                skipped.push(bit);
                continue;
            }
            self.gates[bit.gate()].is_needed = true;
            let parts = self.circuit.parts(bit).unwrap_or_default();
            if gate.value {
                pending.extend(parts);
                continue;
            }
            let price = |part: &&Bit| (!self.gates[part.gate()].is_needed, self.gates[part.gate()].price);
            pending.extend(parts.iter().filter(|&&part| !self.holds(part)).min_by_key(price));
        }
        skipped
    }
}

#[cfg(test)]
mod tests {
    use super::{Violation, causes};
    use crate::instance::fixtures::forever;
    use crate::instance::{Answer, Circuit};

    #[test]
    fn a_violation_rests_on_the_guard_and_on_the_updates_that_it_reads() {
        let mut circuit = Circuit::new(&forever(), None);
        let before = [(); 5].map(|()| circuit.input());
        let [guard, source, other_source, _, _] = before;
        let [target, other_target] = [(); 2].map(|()| circuit.input());
        let copies = circuit.ite(source, target, !target);
        let also_copies = circuit.ite(other_source, other_target, !other_target);
        let step = circuit.and(vec![guard, copies, also_copies]);
        assert_eq!(circuit.solve(&[step, target], 100), Answer::Found);
        let after = [guard, source, other_source, target, other_target];
        let found = causes(&circuit, Violation { step, failure: target, before: &before, after: &after });
        assert_eq!(found, [true, true, false, false, false]);
    }
}
