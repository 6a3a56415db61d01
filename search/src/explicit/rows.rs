//! Lists of bit vectors of one width, and their transposition into a word for each bit.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

/// How many rows go through a circuit at once: one in each bit of a word.
pub(super) const LANES: usize = 64;

pub(super) fn has_bit(row: &[u64], place: usize) -> bool {
    row[place / 64] >> (place % 64) & 1 == 1
}

pub(super) fn flip_bit(row: &mut [u64], place: usize) {
    row[place / 64] ^= 1 << (place % 64);
}

#[derive(Clone)]
pub(crate) struct Rows {
    /// In words.
    width: usize,
    count: usize,
    words: Vec<u64>,
}

impl Rows {
    pub fn new(width: usize) -> Rows {
        Rows { width, count: 0, words: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..])
    }

    #[inline]
    pub fn get(&self, number: usize) -> &[u64] {
        &self.words[number * self.width..][..self.width]
    }

    #[inline]
    pub fn push(&mut self, row: &[u64]) {
        self.words.extend(row.iter().copied());
        self.count += 1;
    }

    pub fn append(&mut self, other: &Rows) {
        self.words.extend_from_slice(&other.words);
        self.count += other.count;
    }

    /// Adds so many rows, given as a word for each bit. Bits without a word are 0.
    pub fn push_lanes(&mut self, planes: &[u64], lanes: usize) {
        let first = self.words.len();
        self.words.resize(first + lanes * self.width, 0);
        self.count += lanes;
        for (word, planes) in planes.chunks(64).enumerate() {
            let mut square = [0; 64];
            square[..planes.len()].copy_from_slice(planes);
            transpose(&mut square);
            for (lane, &bits) in square[..lanes].iter().enumerate() {
                self.words[first + lane * self.width + word] = bits;
            }
        }
    }

    /// Writes a word for each bit of a row, which has that bit of each of these rows. There are at most [`LANES`].
    pub fn planes(&self, numbers: impl Iterator<Item = usize> + Clone, planes: &mut [u64]) {
        for (word, square) in planes.as_chunks_mut().0[..self.width].iter_mut().enumerate() {
            square.fill(0);
            for (lane, number) in square.iter_mut().zip(numbers.clone()) {
                *lane = self.words[number * self.width + word];
            }
            transpose(square);
        }
    }
}

/// By exchanging ever smaller blocks (Warren, *Hacker's Delight*, section 7-3).
fn transpose(square: &mut [u64; 64]) {
    #[inline(always)]
    fn exchange<const SIDE: usize>(square: &mut [u64; 64], low_halves: u64) {
        for block in square.chunks_exact_mut(2 * SIDE) {
            let (upper, lower) = block.split_at_mut(SIDE);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper >> SIDE ^ *lower) & low_halves;
                *upper ^= difference << SIDE;
                *lower ^= difference;
            }
        }
    }
    exchange::<32>(square, 0x0000_0000_ffff_ffff);
    exchange::<16>(square, 0x0000_ffff_0000_ffff);
    exchange::<8>(square, 0x00ff_00ff_00ff_00ff);
    exchange::<4>(square, 0x0f0f_0f0f_0f0f_0f0f);
    exchange::<2>(square, 0x3333_3333_3333_3333);
    exchange::<1>(square, 0x5555_5555_5555_5555);
}

/// Distinct rows, numbered in the order in which they came. Whole rows are compared, so no state is lost to a collision.
pub(crate) struct RowSet {
    pub rows: Rows,
    numbers: HashTable<u32>,
}

#[inline]
fn hash(row: &[u64]) -> u64 {
    FxBuildHasher.hash_one(row.iter().fold(0, |hash: u64, &word| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    }))
}

/// Rows are a few words long, so this is quicker than a call to `memcmp`.
#[inline]
fn are_equal(one: &[u64], other: &[u64]) -> bool {
    one.iter().zip(other).all(|(one, other)| one == other)
}

impl RowSet {
    pub fn new(width: usize) -> RowSet {
        RowSet { rows: Rows::new(width), numbers: HashTable::new() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn bytes(&self) -> usize {
        self.rows.bytes() + self.numbers.allocation_size()
    }

    #[inline]
    pub fn find(&self, row: &[u64]) -> Option<u32> {
        self.numbers.find(hash(row), |&number| are_equal(self.rows.get(number as usize), row)).copied()
    }

    /// Returns its number.
    #[inline]
    pub fn insert(&mut self, row: &[u64]) -> u32 {
        if self.numbers.len() == self.numbers.capacity() {
            self.grow();
        }
        let rows = &mut self.rows;
        let is_same = |&number: &u32| are_equal(rows.get(number as usize), row);
        match self.numbers.entry(hash(row), is_same, |&number| hash(rows.get(number as usize))) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(free) => {
                let number = rows.len() as u32;
                free.insert(number);
                rows.push(row);
                number
            }
        }
    }

    /// The table would read the rows in a random order, and keep its old buckets meanwhile.
    #[cold]
    fn grow(&mut self) {
        let rows = &self.rows;
        let hash_of = |&number: &u32| hash(rows.get(number as usize));
        self.numbers = HashTable::new();
        self.numbers.reserve(2 * rows.len().max(LANES), hash_of);
        for number in 0..rows.len() as u32 {
            self.numbers.insert_unique(hash_of(&number), number, hash_of);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::instance::Random;

    #[test]
    fn planes_have_the_bits_of_rows_and_give_them_back() {
        let mut random = Random::new(1);
        let mut rows = Rows::new(2);
        for _ in 0..50 {
            rows.push(&[0; 2].map(|_| (random.below(1 << 32) as u64) << 32 | random.below(1 << 32) as u64));
        }
        let mut planes = [0; 128];
        rows.planes(0..50, &mut planes);
        for (lane, place) in (0..50).flat_map(|lane| (0..128).map(move |place| (lane, place))) {
            assert_eq!(planes[place] >> lane & 1 == 1, has_bit(rows.get(lane), place));
        }
        let mut again = Rows::new(2);
        again.push_lanes(&planes, 50);
        assert_eq!(again.words, rows.words);
    }

    #[test]
    fn a_row_keeps_its_number_while_the_set_grows() {
        let mut set = RowSet::new(2);
        for round in 0..2 {
            for number in 0..1000 {
                let row = [7, u64::from(number) << 40];
                assert_eq!(set.find(&row), (round == 1).then_some(number));
                assert_eq!(set.insert(&row), number);
            }
        }
    }
}
