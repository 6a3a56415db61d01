//! The edges of a tail, with a column of bits for each atom.

use crate::base::work;
use crate::explicit::Rows;
use crate::synthesis::vocabulary::ScopeLiteral;

/// The values of the atoms at one end of each edge.
pub struct Ends {
    /// By atom, and then by edge.
    columns: Vec<Vec<u64>>,
}

pub struct Edges {
    pub from: Ends,
    pub to: Ends,
    /// A bit for each edge.
    pub all: Vec<u64>,
}

impl Ends {
    fn new(points: &Rows, numbers: impl Iterator<Item = usize>, atoms: usize) -> Ends {
        let numbers: Vec<usize> = numbers.collect();
        let mut columns = vec![Vec::with_capacity(numbers.len().div_ceil(64)); atoms];
        let mut planes = vec![0; 64 * points.width()];
        for numbers in numbers.chunks(64) {
            points.planes(numbers.iter().copied(), &mut planes);
            columns.iter_mut().zip(&planes).for_each(|(column, &plane)| column.push(plane));
        }
        work::spend(numbers.len() as u64 / 4);
        Ends { columns }
    }

    /// The edges at whose end a literal holds, among those of one word. Bits beyond the last edge are arbitrary.
    #[inline]
    pub fn word(&self, literal: ScopeLiteral, word: usize) -> u64 {
        self.columns[literal.atom][word] ^ negation(literal)
    }

    /// The same for all words.
    #[inline]
    pub fn words(&self, literal: ScopeLiteral) -> impl Iterator<Item = u64> {
        let negation = negation(literal);
        self.columns[literal.atom].iter().map(move |&bits| bits ^ negation)
    }
}

#[inline]
fn negation(literal: ScopeLiteral) -> u64 {
    if literal.positive { 0 } else { u64::MAX }
}

/// A bit for each item, in order.
pub fn bits(items: impl Iterator<Item = bool>) -> Vec<u64> {
    let items: Vec<bool> = items.collect();
    items
        .chunks(64)
        .map(|chunk| chunk.iter().rev().fold(0, |word, &bit| word << 1 | u64::from(bit)))
        .collect()
}

impl Edges {
    /// The pairs are numbers of points.
    pub fn new(points: &Rows, pairs: &[(u32, u32)], atoms: usize) -> Edges {
        Edges {
            from: Ends::new(points, pairs.iter().map(|&(from, _)| from as usize), atoms),
            to: Ends::new(points, pairs.iter().map(|&(_, to)| to as usize), atoms),
            all: bits(pairs.iter().map(|_| true)),
        }
    }

    pub fn reverse(&mut self) {
        std::mem::swap(&mut self.from, &mut self.to);
    }
}
