//! Truth values, and what a step does to a ranking in terms of them.

/// It has no negation: a comparison negates only what it reads from tables.
pub(crate) trait Logic {
    type Truth: Copy + PartialEq;
    const TRUE: Self::Truth;
    const FALSE: Self::Truth;

    const GROWS: Change<Self::Truth> = Change { conserved: Self::FALSE, reduced: Self::FALSE };
    const STAYS: Change<Self::Truth> = Change { conserved: Self::TRUE, reduced: Self::FALSE };
    const FALLS: Change<Self::Truth> = Change { conserved: Self::TRUE, reduced: Self::TRUE };

    fn and(&mut self, left: Self::Truth, right: Self::Truth) -> Self::Truth;
    fn or(&mut self, left: Self::Truth, right: Self::Truth) -> Self::Truth;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change<T> {
    pub conserved: T,
    pub reduced: T,
}

impl<T: Copy> Change<T> {
    /// That the rank is reduced if `strict`, and otherwise that it is conserved.
    pub fn select(self, strict: bool) -> T {
        if strict { self.reduced } else { self.conserved }
    }

    pub fn map<U>(self, mut each: impl FnMut(T) -> U) -> Change<U> {
        Change { conserved: each(self.conserved), reduced: each(self.reduced) }
    }

    pub fn given<L: Logic<Truth = T>>(self, logic: &mut L, condition: T) -> Change<T> {
        Change {
            conserved: logic.and(condition, self.conserved),
            reduced: logic.and(condition, self.reduced),
        }
    }

    /// This change or, under a condition, another.
    pub fn or_given<L: Logic<Truth = T>>(self, logic: &mut L, condition: T, other: Change<T>) -> Change<T> {
        let other = other.given(logic, condition);
        Change {
            conserved: logic.or(self.conserved, other.conserved),
            reduced: logic.or(self.reduced, other.reduced),
        }
    }

    /// The pointwise product.
    pub fn beside<L: Logic<Truth = T>>(self, logic: &mut L, other: Change<T>) -> Change<T> {
        let conserved = logic.and(self.conserved, other.conserved);
        let one_shrinks = logic.or(self.reduced, other.reduced);
        Change { conserved, reduced: logic.and(conserved, one_shrinks) }
    }
}
