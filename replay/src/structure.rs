//! Some states over one domain, as a certificate gives them.

use std::iter::zip;

use kernel::{Sort, SortKind, Statement, SymbolicRun, Tense, Term, Terms};

use crate::error::{Fault, Result, require};

/// A table for each symbol of the statement.
pub(crate) type Tables = [Vec<u32>];

/// Immutable symbols are read in the first state only, so they cannot change.
pub(crate) enum States<'a> {
    Tables(Vec<&'a Tables>),
    /// Those of a [`SymbolicRun`].
    Terms(&'a [Vec<Term>]),
}

pub(crate) struct Structure<'a> {
    /// For `bool` and the statement's sorts. An infinite one has 0.
    sizes: Vec<u32>,
    pub states: States<'a>,
    /// Beside tables, for each temporal symbol, in one list: by row, and then by state, whether it holds. A value takes one
    /// byte and two units of work, so the limit on work bounds the memory.
    pub temporal: Vec<Vec<bool>>,
}

impl<'a> Structure<'a> {
    /// Checks that each sort has a size that its kind allows.
    fn new(statement: &Statement, sizes: &[u32], states: States<'a>) -> Result<Structure<'a>> {
        require(sizes.len() == statement.sorts.len(), Fault::Shape("the list of sizes"))?;
        let may_be_infinite = matches!(states, States::Terms(_));
        for (sort, &size) in zip(&statement.sorts, sizes) {
            let fits = match &sort.kind {
                SortKind::Any => size > 0 || may_be_infinite,
                SortKind::Finite => size > 0,
                SortKind::Enum(values) => size as usize == values.len(),
                SortKind::Int => size == 0 && may_be_infinite,
            };
            require(fits, Fault::Shape("the size of a sort"))?;
        }
        Ok(Structure { sizes: [&[2], sizes].concat(), states, temporal: Vec::new() })
    }

    /// Checks that each table is a function, and that no well-founded relation has a cycle. All else that a statement
    /// assumes holds in a finite structure.
    pub fn finite(
        terms: &mut Terms,
        statement: &Statement,
        sizes: &[u32],
        states: Vec<&'a Tables>,
    ) -> Result<Self> {
        let structure = Structure::new(statement, sizes, States::Tables(states.clone()))?;
        let size = |sort: &Sort| structure.sizes[sort.0 as usize] as usize;
        let has_all = states.iter().all(|tables| tables.len() == statement.symbols.len());
        require(has_all, Fault::Shape("the list of tables"))?;
        for (number, decl) in statement.symbols.iter().enumerate() {
            // Each trace of a file comes here, and a table of one row may have 256 arguments.
            terms.spend(decl.args.len())?;
            let rows = decl.args.iter().map(size).fold(1, usize::saturating_mul);
            for (time, table) in states.iter().map(|tables| &tables[number]).enumerate() {
                let complete = table.len() == if decl.mutable || time == 0 { rows } else { 0 };
                let in_range = table.iter().all(|&value| (value as usize) < size(&decl.result));
                require(complete && in_range, Fault::Shape("the table of a symbol"))?;
            }
        }
        for symbol in statement.founded.keys().map(|symbol| symbol.0 as usize) {
            let table = &states[0][symbol];
            let size = size(&statement.symbols[symbol].args[0]);
            let mut left: Vec<usize> = (0..size).collect();
            while !left.is_empty() {
                terms.spend(left.len() * left.len())?;
                let minimal = left.iter().position(|y| left.iter().all(|x| table[x * size + y] == 0));
                left.swap_remove(minimal.ok_or(Fault::Unsatisfied("well-foundedness"))?);
            }
        }
        Ok(structure)
    }

    pub fn symbolic(terms: &mut Terms, statement: &Statement, run: &'a SymbolicRun) -> Result<Self> {
        let symbols = terms.symbols()[..terms.claimable(statement)].to_vec();
        for state in &run.states {
            require(state.len() == symbols.len(), Fault::Shape("the list of values"))?;
            zip(state, &symbols)
                .try_for_each(|(&value, it)| check_value(terms, value, &it.args, it.result))?;
        }
        Structure::new(statement, &run.sizes, States::Terms(&run.states))
    }

    /// A sort of the proof is an enum or the integers.
    pub fn size(&self, terms: &Terms, sort: Sort) -> u32 {
        self.sizes.get(sort.0 as usize).copied().unwrap_or_else(|| terms.values(sort).len() as u32)
    }
}

/// The sort in which a symbolic run writes the elements of this one.
pub(crate) fn written_in(terms: &Terms, sort: Sort) -> Result<Sort> {
    Ok(if sort == Sort::BOOL { sort } else { terms.int().ok_or(kernel::Error::NoIntegers)? })
}

/// Checks a value of a symbolic run, for a function with these sorts.
pub(crate) fn check_value(terms: &mut Terms, value: Term, args: &[Sort], result: Sort) -> Result<()> {
    let turn = terms.int().ok_or(kernel::Error::NoIntegers)?;
    let scope = [turn].iter().chain(args).map(|&sort| written_in(terms, sort)).collect::<Result<Vec<_>>>()?;
    let scope = terms.params(0, &scope)?;
    terms.admit(value, &scope, Tense::Rigid)?;
    let fits = terms.symbols_below(value) == 0 && terms.sort(value) == written_in(terms, result)?;
    require(fits, Fault::Shape("a value"))
}
