//! All values that the axioms allow the immutable symbols, by a SAT solver that is told of each in turn.

use kernel::{Symbol, Tense, Term, Terms};

use crate::base::sorts::Arithmetic;
use crate::base::{symbols_in, work};
use crate::explicit::limits::{Limit, Limited, Limits};
use crate::instance::{Answer, Bit, Domains, Finder, Value, break_symmetry};

/// The bytes of a valuation and its clause besides their cells: headers and watches.
const VALUATION_OVERHEAD: usize = 128;

pub(in crate::explicit) struct Constants {
    pub domains: Domains,
    /// Those that have values here. No axiom is about the other immutable symbols, so they start as a mutable one does.
    pub symbols: Vec<Symbol>,
    /// Each has the cells of all those symbols, one table after another.
    pub valuations: Vec<Vec<u32>>,
    /// Why there may be further valuations.
    pub cut: Option<Limit>,
}

impl Constants {
    /// With `up_to_renaming`, most valuations that differ from another only by the numbers of elements are left out.
    /// The `unread` symbols get just one of the values that go with those of the others.
    pub fn new(
        terms: &Terms,
        axioms: &[Term],
        unread: &[Symbol],
        sizes: &[u32],
        up_to_renaming: bool,
        limits: &Limits,
    ) -> Limited<Constants> {
        let began = work::spent();
        let mut finder = Finder::new(terms, sizes, &limits.deadline);
        let mut symbols = Vec::from_iter(terms.founded().keys().copied());
        for Arithmetic { less, zero, successor } in
            finder.domains().windows().filter_map(|window| window.symbols)
        {
            symbols.extend([less, zero, successor]);
        }
        for &axiom in axioms.iter().filter(|&&axiom| terms.tense(axiom) == Tense::Rigid) {
            finder.assert(terms, axiom);
            symbols.extend(symbols_in(terms, axiom));
        }
        if up_to_renaming {
            break_symmetry(&mut finder, terms);
            symbols.extend(number_constants(&mut finder, terms));
        }
        symbols.sort_unstable();
        symbols.dedup();
        let mut cells: Vec<Value> = Vec::new();
        let mut read_cells = Vec::new();
        for symbol in &symbols {
            let first = cells.len();
            cells.extend(finder.table(symbol.0, 0).iter().cloned());
            if !unread.contains(symbol) {
                read_cells.extend(first..cells.len());
            }
        }
        // The valuation, and the clause that the solver keeps against it in a list that doubles.
        let bytes_of_one = size_of::<u32>() * (cells.len() + 2 * read_cells.len()) + VALUATION_OVERHEAD;
        if finder.is_exhausted() {
            return limits.check_time(began).and(Err(Limit::Size));
        }

        let mut valuations: Vec<Vec<u32>> = Vec::new();
        let cut = loop {
            let bytes = valuations.len() * bytes_of_one;
            if let Err(limit) = limits.check_time(began).and(limits.check_start_memory(bytes)) {
                break Some(limit);
            }
            finder.allowance = finder.work().saturating_add(limits.work);
            match finder.solve(&[]) {
                Answer::Found => {}
                Answer::Impossible => break None,
                Answer::Unknown => break Some(Limit::Time),
            }
            let values: Vec<u32> = cells.iter().map(|cell| finder.read(cell)).collect();
            let differs: Vec<Bit> = read_cells.iter().map(|&cell| !cells[cell].is(values[cell])).collect();
            finder.require_any(&differs);
            valuations.push(values);
        };
        valuations.sort_unstable();
        Ok(Constants { domains: finder.domains().clone(), symbols, valuations, cut })
    }
}

/// In a sort whose elements are all alike, each constant is an earlier one or the least new element. Returns those constants.
fn number_constants(finder: &mut Finder, terms: &Terms) -> Vec<Symbol> {
    let mut numbered: Vec<Symbol> = Vec::new();
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols()) {
        let domain = finder.domains()[decl.result];
        if decl.mutable || !decl.args.is_empty() || !domain.is_symmetric() {
            continue;
        }
        let is_alike = |other: &&Symbol| terms.symbols()[other.0 as usize].result == decl.result;
        let mut cell = |symbol: Symbol| finder.table(symbol.0, 0).first().cloned().unwrap_or(Value::Known(0));
        let earlier: Vec<Value> = numbered.iter().filter(is_alike).map(|&other| cell(other)).collect();
        let own = cell(symbol);
        for element in 1..domain.size() {
            let mut clause: Vec<Bit> = earlier.iter().map(|other| other.is(element - 1)).collect();
            clause.push(!own.is(element));
            finder.require_any(&clause);
        }
        numbered.push(symbol);
    }
    numbered
}
