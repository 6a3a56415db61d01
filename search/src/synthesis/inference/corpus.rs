//! The sampled states, as the values of the features in them.

use std::rc::Rc;

use super::cube::{Columns, Cube};
use crate::instance::{Mask, Word};
use crate::synthesis::samples::Pool;

/// Where the features' tables are in an instance of these sizes.
pub struct Layout {
    pub sizes: Vec<u32>,
    pub offsets: Vec<usize>,
}

impl Layout {
    pub fn of<'a, W>(&'a self, values: &'a [W]) -> Columns<'a, W> {
        Columns { sizes: &self.sizes, offsets: &self.offsets, values }
    }
}

/// A state in each lane.
pub struct Block {
    pub layout: Rc<Layout>,
    pub values: Vec<Mask>,
    /// The states themselves.
    pub row: Vec<Mask>,
    pub waiting: Mask,
    /// Whether runs from initial states led to them. Otherwise they began in a state that no lemma ruled out.
    pub is_certain: bool,
}

/// One lane of a block.
pub struct Sample {
    pub layout: Rc<Layout>,
    pub row: Vec<bool>,
    pub is_waiting: bool,
    pub is_certain: bool,
}

impl Block {
    pub fn lanes(&self, pool: Pool) -> Mask {
        if pool == Pool::Waiting { self.waiting } else { Mask::ALL }
    }

    pub fn sample(&self, lane: usize) -> Sample {
        Sample {
            layout: self.layout.clone(),
            row: self.row.iter().map(|bit| bit.has(lane)).collect(),
            is_waiting: self.waiting.has(lane),
            is_certain: self.is_certain,
        }
    }

    pub fn find(&self, cube: &Cube, pool: Pool, work: &mut u64) -> Option<(Vec<u32>, Mask)> {
        let lanes = Some(self.lanes(pool)).filter(|&lanes| lanes != Mask::NONE)?;
        let mut literals = 0;
        let found = cube.find(self.layout.of(&self.values), lanes, &mut literals);
        *work += 2 + literals / 8;
        found
    }
}

/// A tuple at which a cube holds in some lanes of a block.
pub struct Sighting<'a> {
    pub block: &'a Block,
    pub tuple: Vec<u32>,
    pub lanes: Mask,
}

/// The block that last had what was sought comes first.
#[derive(Default)]
pub struct Corpus(Vec<Block>);

impl Corpus {
    pub fn add(&mut self, block: Block) {
        self.0.insert(0, block);
    }

    pub fn bytes(&self) -> usize {
        self.0.iter().map(|block| (block.values.len() + block.row.len()) * size_of::<Mask>()).sum()
    }

    pub fn forget_uncertain(&mut self) {
        self.0.retain(|block| block.is_certain);
    }

    pub fn find(&mut self, cube: &Cube, pool: Pool, work: &mut u64) -> Option<Sighting<'_>> {
        let (place, (tuple, lanes)) = self
            .0
            .iter()
            .enumerate()
            .find_map(|(place, block)| Some((place, block.find(cube, pool, work)?)))?;
        self.0[..=place].rotate_right(1);
        Some(Sighting { block: &self.0[0], tuple, lanes })
    }
}
