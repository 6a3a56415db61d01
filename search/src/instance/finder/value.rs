//! Values that depend on the solver's choices.

use std::sync::Arc;

use crate::base::trace::integer;
use crate::instance::circuit::Bit;

/// An element, or a truth value, that may depend on the solver's choices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Known(u32),
    Truth(Bit),
    /// One bit for each element; exactly one holds.
    Choice(Arc<[Bit]>),
    /// An integer that has been calculated: its possible values in increasing order, of which exactly one holds.
    Number(Arc<[(i64, Bit)]>),
}

impl Value {
    pub fn is(&self, element: u32) -> Bit {
        match self {
            Value::Known(known) => Bit::constant(*known == element),
            Value::Truth(bit) if element == 1 => *bit,
            Value::Truth(bit) => !*bit,
            Value::Choice(bits) => bits[element as usize],
            Value::Number(cases) => cases
                .binary_search_by_key(&integer(element), |&(own, _)| own)
                .map_or(Bit::FALSE, |at| cases[at].1),
        }
    }

    /// For an integer, its possible values, each with the bit that says so.
    pub fn numbers(&self) -> Vec<(i64, Bit)> {
        let elements = match self {
            Value::Known(element) => *element..element + 1,
            Value::Truth(_) => 0..2,
            Value::Choice(bits) => 0..bits.len() as u32,
            Value::Number(cases) => return cases.to_vec(),
        };
        elements
            .map(|element| (integer(element), self.is(element)))
            .filter(|&(_, bit)| bit != Bit::FALSE)
            .collect()
    }

    pub fn truth(bit: Bit) -> Value {
        match bit {
            Bit::TRUE => Value::Known(1),
            Bit::FALSE => Value::Known(0),
            _ => Value::Truth(bit),
        }
    }
}
