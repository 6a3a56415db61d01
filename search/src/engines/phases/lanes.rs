//! Sets of sampled steps.

use crate::base::work;
use crate::instance::{Mask, Word};

/// Some lanes of each block. Sets that meet in an operation are over the same blocks.
#[derive(Clone)]
pub struct LaneSet(Vec<Mask>);

pub fn count_lanes(lanes: Mask) -> usize {
    lanes.0.iter().map(|word| word.count_ones() as usize).sum()
}

impl FromIterator<Mask> for LaneSet {
    fn from_iter<I: IntoIterator<Item = Mask>>(masks: I) -> LaneSet {
        LaneSet(masks.into_iter().collect())
    }
}

impl LaneSet {
    pub fn masks(&self) -> impl Iterator<Item = Mask> {
        work::spend(self.0.len() as u64 / 16);
        self.0.iter().copied()
    }

    pub fn is_empty(&self) -> bool {
        self.first().is_none()
    }

    /// A block, and a lane of it.
    pub fn first(&self) -> Option<(usize, usize)> {
        self.masks()
            .enumerate()
            .find(|&(_, lanes)| lanes != Mask::NONE)
            .and_then(|(block, lanes)| Some((block, lanes.first()?)))
    }

    pub fn count(&self) -> usize {
        self.masks().map(count_lanes).sum()
    }

    pub fn and(&self, other: &LaneSet) -> LaneSet {
        self.masks().zip(other.masks()).map(|(own, other)| own & other).collect()
    }

    pub fn without(&self, other: &LaneSet) -> LaneSet {
        self.masks().zip(other.masks()).map(|(own, other)| own & !other).collect()
    }
}
