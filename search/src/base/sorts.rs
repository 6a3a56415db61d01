//! What is known of a sort. Each question here matches all classes, so a new class cannot pass for an old one.

use kernel::{Founded, Sort, SortKind, Symbol, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortClass {
    Bool,
    Enum {
        values: u32,
    },
    /// Of any finite size.
    Finite,
    /// Of any size, perhaps infinite.
    Uninterpreted,
    Natural(Arithmetic),
}

/// The symbols that a `natural` line declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arithmetic {
    pub less: Symbol,
    pub zero: Symbol,
    pub successor: Symbol,
}

/// A symbol whose meaning is fixed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Less,
    Zero,
    Successor,
}

impl Arithmetic {
    /// Those of all natural sorts. A statement names only the order, and has the other two after it.
    pub fn all(terms: &Terms) -> Vec<(Sort, Arithmetic)> {
        let theory = terms.theory();
        let orders = theory.founded.iter().filter(|(_, founded)| **founded == Founded::Natural);
        let with_sort = |(&less, _): (&Symbol, _)| {
            let sort = terms.symbols()[less.0 as usize].args[0];
            (sort, Arithmetic { less, zero: Symbol(less.0 + 1), successor: Symbol(less.0 + 2) })
        };
        orders.map(with_sort).collect()
    }

    pub fn builtin(self, symbol: Symbol) -> Option<Builtin> {
        if symbol == self.less {
            Some(Builtin::Less)
        } else if symbol == self.zero {
            Some(Builtin::Zero)
        } else if symbol == self.successor {
            Some(Builtin::Successor)
        } else {
            None
        }
    }
}

impl Builtin {
    pub const MOST_ARGS: usize = 2;

    pub fn value(self, args: &[u32]) -> u32 {
        match self {
            Builtin::Less => (args[0] < args[1]).into(),
            Builtin::Zero => 0,
            Builtin::Successor => args[0] + 1,
        }
    }
}

impl SortClass {
    pub fn of(terms: &Terms, sort: Sort) -> SortClass {
        if sort == Sort::BOOL {
            return SortClass::Bool;
        }
        match &terms.sorts()[sort.0 as usize].kind {
            SortKind::Enum(values) => SortClass::Enum { values: values.len() as u32 },
            SortKind::Finite => SortClass::Finite,
            SortKind::Any => match Arithmetic::all(terms).into_iter().find(|(natural, _)| *natural == sort) {
                Some((_, arithmetic)) => SortClass::Natural(arithmetic),
                None => SortClass::Uninterpreted,
            },
        }
    }

    /// The number of its elements, if every instance has the same.
    pub fn fixed_size(self) -> Option<u32> {
        match self {
            SortClass::Bool => Some(2),
            SortClass::Enum { values } => Some(values),
            SortClass::Finite | SortClass::Uninterpreted | SortClass::Natural(_) => None,
        }
    }
}

/// Whether a small instance chooses the sort's size, or that of its window.
pub fn has_free_size(terms: &Terms, sort: Sort) -> bool {
    SortClass::of(terms, sort).fixed_size().is_none()
}

pub fn is_enum(terms: &Terms, sort: Sort) -> bool {
    match SortClass::of(terms, sort) {
        SortClass::Enum { .. } => true,
        SortClass::Bool | SortClass::Finite | SortClass::Uninterpreted | SortClass::Natural(_) => false,
    }
}

/// Whether the sort may be infinite.
pub fn is_unbounded(terms: &Terms, sort: Sort) -> bool {
    match SortClass::of(terms, sort) {
        SortClass::Uninterpreted | SortClass::Natural(_) => true,
        SortClass::Bool | SortClass::Enum { .. } | SortClass::Finite => false,
    }
}

/// Whether rankings and least elements can speak of the sort: it is finite, or has a finite set or a
/// well-founded order.
pub fn is_countable(terms: &Terms, sort: Sort) -> bool {
    match SortClass::of(terms, sort) {
        SortClass::Bool | SortClass::Enum { .. } | SortClass::Finite | SortClass::Natural(_) => true,
        SortClass::Uninterpreted => {
            let theory = terms.theory();
            theory.finite.iter().any(|finite| finite.set.tuple.iter().any(|own| own.sort == sort))
                || theory.founded.keys().any(|symbol| terms.symbols()[symbol.0 as usize].args[0] == sort)
        }
    }
}
