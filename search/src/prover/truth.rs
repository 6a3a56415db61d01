//! The five values that a formula has in a partial structure.

/// Twice a degree from 0 to 4, plus 1 if settling the matter would take a new element.
/// The degrees: false; false if what the assignment leaves open is false; dependent on a term that
/// does not exist; true if what is open is false; true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Truth(pub u32);

impl Truth {
    pub const FALSE: Truth = Truth(0);
    pub const OPEN: Truth = Truth(2);
    pub const NEEDS_ELEMENT: Truth = Truth(5);
    pub const UNREFUTED: Truth = Truth(7);
    pub const TRUE: Truth = Truth(8);
    /// The least degree at which an instance counts as satisfied.
    pub const SATISFIED: u32 = 3;

    pub fn degree(self) -> u32 {
        self.0 / 2
    }

    pub fn needs_new_element(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn not(self) -> Truth {
        Truth(2 * (4 - self.degree()) + self.0 % 2)
    }

    pub fn and(self, other: Truth) -> Truth {
        if self.degree() == other.degree() { Truth(self.0 | other.0) } else { Truth(self.0.min(other.0)) }
    }

    pub fn or(self, other: Truth) -> Truth {
        self.not().and(other.not()).not()
    }
}

/// The value of a term that does not exist, plus 1 if making it would add an element.
pub const MISSING: u32 = u32::MAX - 1;

pub fn dependent(missing: u32) -> Truth {
    Truth(4 + (missing - MISSING))
}
