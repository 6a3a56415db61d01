//! The order in which the cells of a next state get their values. Any order is right, but in a bad one a cell is
//! guessed where it could have been computed.

use std::collections::{BTreeMap, BTreeSet};

use kernel::{Statement, Symbol, Terms};

use crate::base::symbols_in;
use crate::instance::Part;

/// Those that are less go first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dependence {
    Argument,
    Immutable,
    Mutable,
    /// With the number of derived relations that its formula rests on.
    Derived(usize),
}

impl Dependence {
    pub fn of(terms: &Terms, statement: &Statement, symbol: Symbol) -> Dependence {
        let mut read = BTreeSet::new();
        let mut pending = vec![symbol];
        while let Some(symbol) = pending.pop() {
            if let Some(derived) = statement.derived.iter().find(|derived| derived.symbol == symbol)
                && read.insert(symbol)
            {
                pending.extend(symbols_in(terms, derived.formula));
            }
        }
        match read.len() {
            0 if statement.symbols[symbol.0 as usize].mutable => Dependence::Mutable,
            0 => Dependence::Immutable,
            count => Dependence::Derived(count),
        }
    }
}

/// The unknowns, each with the parts that it is in. Among cells of one dependence, one that is the last unknown of some
/// part goes first, since that part is likely to define it. Arguments keep their order.
pub(super) fn choice_order<'p>(
    parts: &'p [Part],
    unknowns: &[usize],
    dependence: impl Fn(usize) -> Dependence,
) -> Vec<(usize, Vec<&'p Part>)> {
    let mut concerns: BTreeMap<usize, Vec<usize>> = unknowns.iter().map(|&cell| (cell, Vec::new())).collect();
    for (number, part) in parts.iter().enumerate() {
        part.cells.iter().for_each(|&cell| concerns.entry(cell).or_default().push(number));
    }
    let key = |cell: usize, is_last_of_a_part: bool| {
        let dependence = dependence(cell);
        (dependence, !is_last_of_a_part || dependence == Dependence::Argument, cell)
    };
    let mut queue: BTreeSet<_> = concerns.keys().map(|&cell| key(cell, false)).collect();
    queue.extend(parts.iter().filter(|part| part.cells.len() == 1).map(|part| key(part.cells[0], true)));
    let mut unknown_counts: Vec<usize> = parts.iter().map(|part| part.cells.len()).collect();
    let mut order = Vec::new();
    while let Some((_, _, cell)) = queue.pop_first() {
        let Some(concerned) = concerns.remove(&cell) else { continue };
        for &number in &concerned {
            unknown_counts[number] -= 1;
            if unknown_counts[number] == 1 {
                let last = parts[number].cells.iter().find(|other| concerns.contains_key(other));
                queue.extend(last.map(|&last| key(last, true)));
            }
        }
        order.push((cell, concerned.iter().map(|&number| &parts[number]).collect()));
    }
    order
}
