//! The elements that one instance has of each sort: how many, which of them an unknown may take, how one is
//! written in bits, and whether they may be renumbered.
//!
//! Each of these questions matches all classes of sorts, so a new class has to answer each.

use std::ops::{Index, Range};

use kernel::{Sort, Terms};

use super::window::Window;
use crate::base::sorts::{SortClass, sorts};

/// The elements of one sort, which are the numbers below its size.
#[derive(Clone, Copy)]
pub(crate) struct Domain {
    class: SortClass,
    size: u32,
    window: Option<Window>,
    /// Whether the axioms order the elements, and their numbers follow that order.
    follows_order: bool,
}

/// How an element is written in bits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Coding {
    /// There is only one.
    Constant,
    /// Whether it is 1.
    OneBit,
    /// A bit for each element.
    OneHot,
}

impl Coding {
    pub fn for_size(size: u32) -> Coding {
        match size {
            1 => Coding::Constant,
            2 => Coding::OneBit,
            _ => Coding::OneHot,
        }
    }
}

impl Domain {
    pub fn size(&self) -> u32 {
        self.size
    }

    pub fn window(&self) -> Option<Window> {
        self.window
    }

    pub fn is_integer(&self) -> bool {
        self.class == SortClass::Integer
    }

    fn headroom(&self) -> u32 {
        self.window.map_or(0, |window| window.headroom)
    }

    /// How many of the first elements an unknown may take. This is the size that a user sets.
    pub fn values(&self) -> u32 {
        self.size.saturating_sub(self.headroom())
    }

    /// The size at which an unknown has so many values, unless the sort has the same size in every instance.
    pub fn size_for(&self, values: u32) -> u32 {
        self.class.fixed_size().unwrap_or(values + self.headroom())
    }

    /// Whether the elements are numbered along an order. A run tends to use them up from below.
    pub fn is_numbered(&self) -> bool {
        match self.class {
            SortClass::Bool | SortClass::Enum { .. } => false,
            SortClass::Finite | SortClass::Uninterpreted => self.follows_order,
            SortClass::Natural(_) | SortClass::Integer => true,
        }
    }

    /// Whether renumbering the elements changes nothing.
    pub fn is_symmetric(&self) -> bool {
        match self.class {
            SortClass::Finite | SortClass::Uninterpreted => !self.follows_order,
            SortClass::Bool | SortClass::Enum { .. } | SortClass::Natural(_) | SortClass::Integer => false,
        }
    }

    pub(super) fn coding(&self) -> Coding {
        match self.class {
            SortClass::Bool => Coding::OneBit,
            SortClass::Enum { .. }
            | SortClass::Finite
            | SortClass::Uninterpreted
            | SortClass::Natural(_)
            | SortClass::Integer => Coding::for_size(self.size),
        }
    }

    /// The elements that have a bit in a row. The bit says whether the cell holds that element.
    pub(super) fn row_elements(&self) -> Range<u32> {
        match self.coding() {
            Coding::Constant | Coding::OneBit => 1..2,
            Coding::OneHot => 0..self.size,
        }
    }

    /// The element that the bits of one cell of a row stand for.
    pub(super) fn decode(&self, bits: &[bool]) -> u32 {
        self.row_elements().zip(bits).find(|&(_, &bit)| bit).map_or(0, |(element, _)| element)
    }
}

/// A domain for each sort.
#[derive(Clone)]
pub(crate) struct Domains {
    all: Vec<Domain>,
    /// Those of `all`, as tables and traces take them.
    sizes: Vec<u32>,
}

impl Domains {
    /// `sizes` is indexed by [`Sort`], and must be right for `bool` and the enums.
    pub fn new(terms: &Terms, sizes: &[u32]) -> Domains {
        let domain = |(sort, &size): (Sort, &u32)| Domain {
            class: SortClass::of(terms, sort),
            size,
            window: Window::of(terms, sort),
            follows_order: false,
        };
        Domains { all: sorts(terms).zip(sizes).map(domain).collect(), sizes: sizes.to_vec() }
    }

    /// An unknown of any sort but `bool` and the enums has so many values.
    pub fn uniform(terms: &Terms, values: u32) -> Domains {
        Domains::new(terms, &vec![1; terms.sorts().len()]).with_values(sorts(terms), values)
    }

    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    pub fn into_sizes(self) -> Vec<u32> {
        self.sizes
    }

    pub fn sorts(&self) -> impl Iterator<Item = Sort> + use<> {
        (0..self.all.len() as u32).map(Sort)
    }

    pub fn windows(&self) -> impl Iterator<Item = Window> {
        self.all.iter().filter_map(Domain::window)
    }

    pub fn numbered(&self) -> impl Iterator<Item = Sort> {
        self.sorts().filter(|&sort| self[sort].is_numbered())
    }

    pub(super) fn set_numbered(&mut self, sort: Sort) {
        self.all[sort.0 as usize].follows_order = true;
    }

    pub fn set_size(&mut self, sort: Sort, size: u32) {
        self.all[sort.0 as usize].size = size;
        self.sizes[sort.0 as usize] = size;
    }

    /// With so many values in each of these sorts whose size is free.
    pub fn with_values(mut self, sorts: impl IntoIterator<Item = Sort>, values: u32) -> Domains {
        for sort in sorts {
            self.set_size(sort, self[sort].size_for(values));
        }
        self
    }

    /// With so many more elements in each of these sorts, whose sizes must be free.
    pub fn with_more(mut self, sorts: impl IntoIterator<Item = Sort>, more: u32) -> Domains {
        for sort in sorts {
            self.set_size(sort, self[sort].size + more);
        }
        self
    }
}

impl Index<Sort> for Domains {
    type Output = Domain;

    #[inline]
    fn index(&self, sort: Sort) -> &Domain {
        &self.all[sort.0 as usize]
    }
}

/// The sizes of [`Domains::uniform`].
pub(crate) fn uniform_sizes(terms: &Terms, values: u32) -> Vec<u32> {
    Domains::uniform(terms, values).into_sizes()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn terms() -> Terms {
        syntax::parse("sort node, n  natural n  enum e { a, b, c }  mutable on(n)").unwrap().terms
    }

    #[test]
    fn only_a_window_is_larger_than_its_values() {
        let domains = Domains::uniform(&terms(), 4);
        assert_eq!(domains.sizes(), [2, 4, 6, 3]);
        assert_eq!(Vec::from_iter(domains.sorts().map(|sort| domains[sort].values())), [2, 4, 4, 3]);
        assert_eq!(Vec::from_iter(domains.sorts().filter(|&sort| domains[sort].is_symmetric())), [Sort(1)]);
        assert_eq!(Vec::from_iter(domains.numbered()), [Sort(2)]);
    }

    #[test]
    fn an_element_is_read_back_from_its_bits() {
        for values in 1..=4 {
            let domains = Domains::uniform(&terms(), values);
            for domain in &domains.all {
                for element in 0..domain.size() {
                    let bits: Vec<bool> = domain.row_elements().map(|own| own == element).collect();
                    assert_eq!(domain.decode(&bits), element);
                }
            }
        }
    }
}
