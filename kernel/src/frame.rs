//! What a transition leaves unchanged. Format 1 says so in the step's formula, and here takes every
//! symbol to change.

use foldhash::{HashMap, HashSet};

use crate::error::Result;
use crate::format::Format;
use crate::statement::{Statement, Transition};
use crate::term::{Symbol, Term, Terms};

/// The proof's symbols are all filed under `None`: any step may change them.
fn filed(statement: &Statement, symbol: Symbol) -> Option<Symbol> {
    Some(symbol).filter(|symbol| (symbol.0 as usize) < statement.symbols.len())
}

/// Formulas about a step, filed under the symbols that they read in the next state.
#[derive(Default)]
pub(crate) struct Afterwards {
    formulas: Vec<Term>,
    readers: HashMap<Option<Symbol>, Vec<u32>>,
}

impl Afterwards {
    pub fn formulas(&self) -> &[Term] {
        &self.formulas
    }

    /// A formula is filed once under a symbol, however often it reads it.
    pub fn push(&mut self, format: Format, terms: &mut Terms, of: &Statement, formula: Term) -> Result<()> {
        let position = self.formulas.len() as u32;
        self.formulas.push(formula);
        if format != Format::One {
            terms.unprime(formula, &mut |symbol| {
                let readers = self.readers.entry(filed(of, symbol)).or_default();
                if readers.last() != Some(&position) {
                    readers.push(position);
                }
                true
            })?;
        }
        Ok(())
    }
}

/// A formula about a step of the transition, as the premises of the newest format have it.
pub fn read_in_step(
    terms: &mut Terms,
    statement: &Statement,
    transition: &Transition,
    formula: Term,
) -> Result<Term> {
    Frame::new(Format::NEWEST, terms, statement, transition)?.read(terms, formula)
}

pub(crate) struct Frame<'a> {
    statement: &'a Statement,
    /// The symbols that the transition modifies, the derived ones and the proof's; or all.
    changing: Option<HashSet<Option<Symbol>>>,
}

impl<'a> Frame<'a> {
    pub fn new(
        format: Format,
        terms: &mut Terms,
        statement: &'a Statement,
        transition: &Transition,
    ) -> Result<Frame<'a>> {
        if format == Format::One {
            return Ok(Frame { statement, changing: None });
        }
        terms.spend(4 * (statement.derived.len() + transition.modifies.len()))?;
        let derived = statement.derived.iter().map(|derived| &derived.symbol);
        let changing = derived.chain(&transition.modifies).copied().map(Some).chain([None]);
        Ok(Frame { statement, changing: Some(changing.collect()) })
    }

    /// The term, with each unchanged symbol read in the current state. Sound because such a symbol
    /// means the same in both states of the step, so the term keeps its value.
    pub fn read(&self, terms: &mut Terms, term: Term) -> Result<Term> {
        let Some(changing) = &self.changing else { return Ok(term) };
        terms.unprime(term, &mut |symbol| changing.contains(&filed(self.statement, symbol)))
    }

    /// The formulas that read a changing symbol in the next state, in order: their positions, and
    /// their readings. The work does not depend on how many others there are.
    pub fn affected(&self, terms: &mut Terms, among: &Afterwards) -> Result<Vec<(u32, Term)>> {
        let Some(changing) = &self.changing else {
            return Ok((0..).zip(among.formulas.iter().copied()).collect());
        };
        let readers = changing.iter().filter_map(|symbol| among.readers.get(symbol));
        let mut positions: Vec<u32> = readers.flatten().copied().collect();
        terms.spend(positions.len())?;
        positions.sort_unstable();
        positions.dedup();
        positions.into_iter().map(|at| Ok((at, self.read(terms, among.formulas[at as usize])?))).collect()
    }
}
