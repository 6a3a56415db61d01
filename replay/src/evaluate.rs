//! Finite structures, and the values of terms in them.

use kernel::{Op, Sort, Statement, Symbol, Term, Terms};

use crate::error::{Fault, Result, require};

/// A table for each symbol of the statement.
pub(crate) type Tables = [Vec<u32>];

/// Some states over one domain. Immutable symbols have their tables in the first one only, so they
/// cannot change.
pub(crate) struct Structure<'a> {
    /// By sort, `bool` included.
    sizes: Vec<u32>,
    states: Vec<&'a Tables>,
    /// For each temporal symbol, in one list: by row, and then by state, whether it holds. A value takes one
    /// byte and two units of work, so the limit on work bounds the memory.
    temporal: Vec<Vec<bool>>,
}

impl<'a> Structure<'a> {
    /// Checks that no sort is empty, that enums have their sizes, that each table is a function, and that
    /// no well-founded relation has a cycle. All else that a statement assumes holds in a finite structure.
    pub fn new(
        terms: &mut Terms,
        statement: &Statement,
        sizes: &[u32],
        states: Vec<&'a Tables>,
    ) -> Result<Structure<'a>> {
        require(sizes.len() == statement.sorts.len(), Fault::Shape("the list of sizes"))?;
        for (sort, &size) in (1..).map(Sort).zip(sizes) {
            let values = terms.values(sort).len();
            let fits = size > 0 && (values == 0 || values == size as usize);
            require(fits, Fault::Shape("the size of a sort"))?;
        }
        let sizes = [&[2], sizes].concat();
        let size = |sort: &Sort| sizes[sort.0 as usize] as usize;
        let has_all = states.iter().all(|tables| tables.len() == statement.symbols.len());
        require(has_all, Fault::Shape("the list of tables"))?;
        for (number, decl) in statement.symbols.iter().enumerate() {
            // Each trace of a file comes here, and a table of one row may have 256 arguments.
            terms.spend(decl.args.len())?;
            let rows = decl.args.iter().map(size).fold(1, usize::saturating_mul);
            for (time, table) in states.iter().map(|tables| &tables[number]).enumerate() {
                let complete = table.len() == if decl.mutable || time == 0 { rows } else { 0 };
                let in_range = table.iter().all(|&value| value < sizes[decl.result.0 as usize]);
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
        Ok(Structure { sizes, states, temporal: Vec::new() })
    }

    /// Gives the temporal symbols that properties may use their meanings on the lasso that returns to
    /// `loops_to`. Each is the least solution of its law, which two sweeps backwards reach: from the start
    /// of the loop, the nearest step with `right` is within one round, so the first sweep is right there.
    pub fn close_loop(&mut self, terms: &mut Terms, statement: &Statement, loops_to: usize) -> Result<()> {
        let mut symbol = statement.symbols.len();
        let length = self.states.len();
        while let Some([left, right]) = terms.until(Symbol(symbol as u32)) {
            let sizes = self.sizes(&terms.symbols()[symbol].args);
            let mut table = Vec::new();
            let mut args = vec![0; sizes.len()];
            while table.is_empty() || advance(&mut args, &sizes) {
                terms.spend(args.len())?;
                let mut holds = vec![false; length];
                for time in (0..length).rev().chain((0..length).rev()) {
                    let times = [time, if time + 1 < length { time + 1 } else { loops_to }];
                    holds[time] = self.holds(terms, right, times, &args)?
                        || holds[times[1]] && self.holds(terms, left, times, &args)?;
                }
                table.extend(holds);
            }
            self.temporal.push(table);
            symbol += 1;
        }
        Ok(())
    }

    pub fn sizes(&self, sorts: &[Sort]) -> Vec<u32> {
        sorts.iter().map(|sort| self.sizes[sort.0 as usize]).collect()
    }

    pub fn has_elements(&self, sorts: &[Sort], values: &[u32]) -> bool {
        sorts.len() == values.len() && values.iter().zip(self.sizes(sorts)).all(|(&value, size)| value < size)
    }

    /// Whether a formula of the statement holds of two of the states, with `args` for its scope.
    pub fn holds(&self, terms: &mut Terms, formula: Term, times: [usize; 2], args: &[u32]) -> Result<bool> {
        Ok(Evaluator { terms, structure: self, times, args, bound: Vec::new() }.value(formula)? == 1)
    }
}

/// Counts through tuples like an odometer. Returns false after the last one.
pub(crate) fn advance(tuple: &mut [u32], sizes: &[u32]) -> bool {
    let Some(digit) = (0..sizes.len()).rfind(|&digit| tuple[digit] + 1 < sizes[digit]) else { return false };
    tuple[digit] += 1;
    tuple[digit + 1..].fill(0);
    true
}

struct Evaluator<'a> {
    terms: &'a mut Terms,
    structure: &'a Structure<'a>,
    /// The current state and the next.
    times: [usize; 2],
    args: &'a [u32],
    /// The values of the quantified variables, innermost last.
    bound: Vec<u32>,
}

impl Evaluator<'_> {
    fn value(&mut self, term: Term) -> Result<u32> {
        self.terms.spend(1)?;
        self.terms.visit(term)?;
        Ok(match self.terms.node(term).op {
            Op::Bound(index, _) => self.bound[self.bound.len() - 1 - index as usize],
            Op::Param(index, _) => self.args[index as usize],
            Op::Value(_, index) => index,
            Op::Now(symbol) | Op::Next(symbol) => {
                let time = self.times[usize::from(self.terms.node(term).op == Op::Next(symbol))];
                let time = if self.terms.symbols()[symbol.0 as usize].mutable { time } else { 0 };
                let Structure { states, temporal, .. } = self.structure;
                let symbol = symbol.0 as usize;
                match symbol.checked_sub(states[0].len()) {
                    None => states[time][symbol][self.row(term)?],
                    Some(number) => temporal[number][self.row(term)? * states.len() + time].into(),
                }
            }
            Op::Not => 1 - self.arg(term, 0)?,
            Op::And => u32::from(!self.some_arg_is(term, 0)?),
            Op::Or => u32::from(self.some_arg_is(term, 1)?),
            Op::Eq => u32::from(self.arg(term, 0)? == self.arg(term, 1)?),
            Op::Ite => {
                let branch = if self.arg(term, 0)? == 1 { 1 } else { 2 };
                self.arg(term, branch)?
            }
            Op::Forall(ref sorts) => {
                let sizes = self.structure.sizes(sorts);
                u32::from(self.holds_for_all(term, &sizes)?)
            }
        })
    }

    fn arg(&mut self, term: Term, index: usize) -> Result<u32> {
        self.value(self.terms.node(term).args[index])
    }

    fn some_arg_is(&mut self, term: Term, wanted: u32) -> Result<bool> {
        for index in 0..self.terms.node(term).args.len() {
            if self.arg(term, index)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn row(&mut self, application: Term) -> Result<usize> {
        let mut row = 0;
        for index in 0..self.terms.node(application).args.len() {
            let arg = self.terms.node(application).args[index];
            let size = self.structure.sizes[self.terms.sort(arg).0 as usize];
            row = row * size as usize + self.value(arg)? as usize;
        }
        Ok(row)
    }

    /// Loops over the tuples, so that recursion follows only the term.
    fn holds_for_all(&mut self, universal: Term, sizes: &[u32]) -> Result<bool> {
        let outer = self.bound.len();
        self.bound.resize(outer + sizes.len(), 0);
        let holds = loop {
            self.terms.spend(sizes.len())?;
            if self.arg(universal, 0)? == 0 {
                break false;
            }
            if !advance(&mut self.bound[outer..], sizes) {
                break true;
            }
        };
        self.bound.truncate(outer);
        Ok(holds)
    }
}
