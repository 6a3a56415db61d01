//! What is known of a sort. Each question here matches all classes, so a new class cannot pass for an old one.

use kernel::{FiniteSet, Founded, Op, Result, Sort, SortKind, Symbol, Term, Terms};
use printer::Shape;

use super::structures::symbol_of;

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
    Integer,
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
    /// The signature marks the order, which is the first symbol of its structure.
    fn of(terms: &Terms, sort: Sort) -> Option<Arithmetic> {
        let is_own = |&(order, founded): &(&Symbol, &Founded)| {
            *founded == Founded::Natural && terms.symbols()[order.0 as usize].args[0] == sort
        };
        let less = *terms.founded().iter().find(is_own)?.0;
        let symbol = |name| symbol_of(Shape::Natural, less, name);
        Some(Arithmetic { less, zero: symbol("zero"), successor: symbol("succ") })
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

    pub fn of(terms: &Terms, symbol: Symbol) -> Option<Builtin> {
        sorts(terms).find_map(|sort| match SortClass::of(terms, sort) {
            SortClass::Natural(arithmetic) => arithmetic.builtin(symbol),
            SortClass::Bool
            | SortClass::Enum { .. }
            | SortClass::Finite
            | SortClass::Uninterpreted
            | SortClass::Integer => None,
        })
    }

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
            SortKind::Int => SortClass::Integer,
            SortKind::Any => Arithmetic::of(terms, sort).map_or(SortClass::Uninterpreted, SortClass::Natural),
        }
    }

    /// The number of its elements, if every instance has the same.
    pub fn fixed_size(self) -> Option<u32> {
        match self {
            SortClass::Bool => Some(2),
            SortClass::Enum { values } => Some(values),
            SortClass::Finite | SortClass::Uninterpreted | SortClass::Natural(_) | SortClass::Integer => None,
        }
    }
}

/// All the sorts of a table, `bool` first.
pub fn sorts(terms: &Terms) -> impl Iterator<Item = Sort> + use<> {
    (0..terms.sorts().len() as u32).map(Sort)
}

/// Whether some sort is infinite in every instance, so that a finite structure is only a window on one.
pub fn has_numbers(terms: &Terms) -> bool {
    sorts(terms).any(|sort| match SortClass::of(terms, sort) {
        SortClass::Natural(_) | SortClass::Integer => true,
        SortClass::Bool | SortClass::Enum { .. } | SortClass::Finite | SortClass::Uninterpreted => false,
    })
}

/// The values of an enum, as terms. Any other sort has none.
pub fn enum_values(terms: &mut Terms, sort: Sort) -> Result<Vec<Term>> {
    match SortClass::of(terms, sort) {
        SortClass::Enum { values } => {
            (0..values).map(|value| terms.add(Op::Value(sort, value), Vec::new())).collect()
        }
        SortClass::Bool
        | SortClass::Finite
        | SortClass::Uninterpreted
        | SortClass::Natural(_)
        | SortClass::Integer => Ok(Vec::new()),
    }
}

/// Whether a small instance chooses the sort's size, or that of its window.
pub fn has_free_size(terms: &Terms, sort: Sort) -> bool {
    SortClass::of(terms, sort).fixed_size().is_none()
}

pub fn is_enum(terms: &Terms, sort: Sort) -> bool {
    match SortClass::of(terms, sort) {
        SortClass::Enum { .. } => true,
        SortClass::Bool
        | SortClass::Finite
        | SortClass::Uninterpreted
        | SortClass::Natural(_)
        | SortClass::Integer => false,
    }
}

/// Whether the sort may be infinite.
pub fn is_unbounded(terms: &Terms, sort: Sort) -> bool {
    match SortClass::of(terms, sort) {
        SortClass::Uninterpreted | SortClass::Natural(_) | SortClass::Integer => true,
        SortClass::Bool | SortClass::Enum { .. } | SortClass::Finite => false,
    }
}

/// Whether rankings and least elements can speak of the sort: it is finite, or has a finite set or a
/// well-founded order.
pub fn is_countable(terms: &Terms, finite: &[FiniteSet], sort: Sort) -> bool {
    match SortClass::of(terms, sort) {
        SortClass::Bool | SortClass::Enum { .. } | SortClass::Finite | SortClass::Natural(_) => true,
        SortClass::Uninterpreted | SortClass::Integer => {
            finite.iter().any(|finite| finite.set.tuple.iter().any(|own| own.sort == sort))
                || terms.founded().keys().any(|symbol| terms.symbols()[symbol.0 as usize].args[0] == sort)
        }
    }
}

/// Whether all sorts are enums, so that there is just one instance.
pub fn is_finite_state(terms: &Terms) -> bool {
    sorts(terms).all(|sort| !has_free_size(terms, sort))
}
