//! Values that depend on the solver's choices.

use std::sync::Arc;

use crate::instance::circuit::Bit;

/// An element, or a truth value, that may depend on the solver's choices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Known(u32),
    Truth(Bit),
    /// One bit for each element; exactly one holds.
    Choice(Arc<[Bit]>),
}

impl Value {
    pub fn is(&self, element: u32) -> Bit {
        match self {
            Value::Known(known) => Bit::constant(*known == element),
            Value::Truth(bit) if element == 1 => *bit,
            Value::Truth(bit) => !*bit,
            Value::Choice(bits) => bits[element as usize],
        }
    }

    pub fn truth(bit: Bit) -> Value {
        match bit {
            Bit::TRUE => Value::Known(1),
            Bit::FALSE => Value::Known(0),
            _ => Value::Truth(bit),
        }
    }
}
