//! A state in each lane, and whether a wait goes on there.

use kernel::Term;

use crate::instance::wiring::{Mask, Word};

/// A wait begins in each state with `begins`, and goes on over each step with `lasts`.
#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub begins: Term,
    pub lasts: Term,
}

/// A state in each lane.
#[derive(Clone)]
pub(crate) struct Batch {
    pub row: Vec<Mask>,
    pub waiting: Mask,
}

impl Batch {
    /// The lanes take the rows in turn.
    pub fn of(rows: &[Vec<bool>], waiting: bool) -> Batch {
        let lanes: Vec<Mask> = (0..rows.len()).map(|own| Mask::of(|lane| lane % rows.len() == own)).collect();
        let bit = |place: usize| {
            rows.iter().zip(&lanes).filter(|(row, _)| row[place]).fold(Mask::NONE, |all, (_, &own)| all | own)
        };
        Batch { row: (0..rows[0].len()).map(bit).collect(), waiting: Mask::splat(waiting) }
    }

    pub fn lane(&self, lane: usize) -> Vec<bool> {
        self.row.iter().map(|bit| bit.has(lane)).collect()
    }
}
