//! Evaluates part of a circuit on many assignments at once, one in each lane of a word.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use rustc_hash::FxHashMap;

use super::circuit::{Bit, Circuit};
use crate::base::work;

/// The wires that a unit of work goes through.
pub(crate) const WIRES: usize = 20;

/// A truth value in each of several lanes.
pub(crate) trait Word: Copy + PartialEq + BitAnd<Output = Self> + BitXor<Output = Self> {
    const NONE: Self;
    const ALL: Self;

    fn splat(truth: bool) -> Self {
        if truth { Self::ALL } else { Self::NONE }
    }

    fn negated_if(self, negate: bool) -> Self {
        self ^ Self::splat(negate)
    }
}

impl Word for bool {
    const NONE: bool = false;
    const ALL: bool = true;
}

impl Word for u64 {
    const NONE: u64 = 0;
    const ALL: u64 = u64::MAX;

    #[inline]
    fn negated_if(self, negate: bool) -> u64 {
        self ^ u64::from(negate).wrapping_neg()
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Mask(pub [u64; Mask::WORDS]);

impl Mask {
    pub const WORDS: usize = 8;
    pub const LANES: usize = 64 * Mask::WORDS;

    pub fn of(mut holds: impl FnMut(usize) -> bool) -> Mask {
        Mask(std::array::from_fn(|word| {
            (0..64).fold(0, |bits, bit| bits | u64::from(holds(64 * word + bit)) << bit)
        }))
    }

    pub fn has(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    pub fn first(&self) -> Option<usize> {
        let word = self.0.iter().position(|&bits| bits != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }

    /// `then` in these lanes, and `otherwise` in the rest.
    pub fn select(self, then: Mask, otherwise: Mask) -> Mask {
        otherwise ^ (self & (then ^ otherwise))
    }
}

impl PartialEq for Mask {
    #[inline]
    fn eq(&self, other: &Mask) -> bool {
        (*self ^ *other).0.iter().fold(0, |any, bits| any | bits) == 0
    }
}

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Mask {
            type Output = Mask;

            #[inline]
            fn $method(mut self, other: Mask) -> Mask {
                for word in 0..Mask::WORDS {
                    self.0[word] = self.0[word].$method(other.0[word]);
                }
                self
            }
        }
    )*};
}

lane_by_lane!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Mask {
    type Output = Mask;

    #[inline]
    fn not(self) -> Mask {
        self ^ Mask::ALL
    }
}

impl Word for Mask {
    const NONE: Mask = Mask([0; Mask::WORDS]);
    const ALL: Mask = Mask([u64::MAX; Mask::WORDS]);

    #[inline]
    fn negated_if(self, negate: bool) -> Mask {
        self ^ Mask([u64::from(negate).wrapping_neg(); Mask::WORDS])
    }
}

/// Where the inputs of a circuit are in a list: by gate, as wires.
pub(crate) struct Places(FxHashMap<usize, u32>);

impl Places {
    /// Constants among the inputs are passed over.
    pub fn of(inputs: &[Bit]) -> Places {
        let mut places = Places(FxHashMap::default());
        inputs.iter().enumerate().for_each(|(place, &input)| places.add(input, place));
        places
    }

    pub fn add(&mut self, input: Bit, place: usize) {
        self.0.insert(input.gate(), 2 * place as u32 + u32::from(input.negated()));
    }
}

/// The gates that some outputs depend on. A wire is twice the number of a slot, plus 1 if negated. Slot 0
/// is true; the inputs that are used come next, and then the gates.
pub(crate) struct Wiring {
    /// As wires into the list of inputs.
    loads: Vec<u32>,
    /// For each gate, the number of its parts, and then their wires.
    gates: Vec<u32>,
    outputs: Vec<u32>,
}

#[inline]
fn read<W: Word>(slots: &[W], wire: u32) -> W {
    slots[wire as usize / 2].negated_if(wire % 2 == 1)
}

impl Wiring {
    /// The outputs must depend on no other inputs than these.
    pub fn new(circuit: &Circuit, inputs: &[Bit], outputs: &[Bit]) -> Wiring {
        Wiring::at(circuit, &Places::of(inputs), outputs)
    }

    /// Takes time only for the gates that the outputs depend on.
    pub fn at(circuit: &Circuit, places: &Places, outputs: &[Bit]) -> Wiring {
        let (free, gates): (Vec<Bit>, Vec<Bit>) =
            circuit.cone(outputs).into_iter().partition(|&bit| circuit.parts(bit).is_none());
        let in_order = [&Bit::TRUE].into_iter().chain(&free).chain(&gates);
        let slots: FxHashMap<usize, u32> = in_order.map(|bit| bit.gate()).zip(0..).collect();
        let wire = |bit: &Bit| 2 * slots[&bit.gate()] + u32::from(bit.negated());
        let gate = |&bit: &Bit| {
            let parts = circuit.parts(bit).unwrap_or(&[]);
            [parts.len() as u32].into_iter().chain(parts.iter().map(wire))
        };
        Wiring {
            loads: free.iter().map(|bit| places.0.get(&bit.gate()).copied().unwrap_or(0)).collect(),
            gates: gates.iter().flat_map(gate).collect(),
            outputs: outputs.iter().map(wire).collect(),
        }
    }

    /// The number of wires.
    pub fn size(&self) -> usize {
        self.loads.len() + self.gates.len() + self.outputs.len()
    }

    pub fn output_count(&self) -> usize {
        self.outputs.len()
    }

    /// The outputs. `slots` is room to work in.
    pub fn run<W: Word>(&self, inputs: &[W], slots: &mut Vec<W>) -> Vec<W> {
        self.outputs(inputs, slots).collect()
    }

    pub fn outputs<'a, W: Word>(
        &'a self,
        inputs: &[W],
        slots: &'a mut Vec<W>,
    ) -> impl Iterator<Item = W> + use<'a, W> {
        work::spend(self.size() as u64 / 32);
        slots.clear();
        slots.push(W::ALL);
        slots.extend(self.loads.iter().map(|&wire| read(inputs, wire)));
        let mut rest = &self.gates[..];
        while let [count, others @ ..] = rest {
            let (parts, later) = others.split_at(*count as usize);
            slots.push(parts.iter().fold(W::ALL, |all, &wire| all & read(slots, wire)));
            rest = later;
        }
        self.outputs.iter().map(|&wire| read(slots, wire))
    }
}
