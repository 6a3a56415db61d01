//! Some formulas in a table of their own, over only the sorts and symbols that they use. Work on
//! an excerpt costs the same however large the model is, and does not depend on how the model's
//! terms are numbered.

use kernel::evidence::Step;
use kernel::{Op, Result, Sort, Symbol, SymbolDecl, Term, Terms};
use rustc_hash::FxHashMap;

use super::transfer::renamed;

pub(crate) struct Excerpt {
    pub terms: Terms,
    /// The copies of the formulas, in order.
    pub formulas: Vec<Term>,
    pub originals: Originals,
}

/// What the sorts and symbols of an excerpt are in the whole table.
pub(crate) struct Originals {
    pub sorts: Vec<Sort>,
    symbols: Vec<Symbol>,
}

impl Originals {
    pub fn op(&self, op: &Op) -> Option<Op> {
        renamed(
            op,
            |sort| self.sorts.get(sort.0 as usize).copied(),
            |symbol| self.symbols.get(symbol.0 as usize).copied(),
        )
    }

    /// Makes steps about the excerpt into steps about the whole table.
    pub fn restore(&self, steps: &mut [Step]) -> Option<()> {
        for step in steps {
            if let Step::Build { op, .. } = step {
                *op = self.op(op)?;
            }
        }
        Some(())
    }
}

impl Excerpt {
    pub fn new(whole: &Terms, formulas: impl IntoIterator<Item = Term>) -> Result<Excerpt> {
        let mut copier = Copier {
            whole,
            terms: Terms::new(u64::MAX),
            originals: Originals { sorts: vec![Sort::BOOL], symbols: Vec::new() },
            sorts: FxHashMap::from_iter([(Sort::BOOL, Sort::BOOL)]),
            symbols: FxHashMap::default(),
            copies: FxHashMap::default(),
        };
        let formulas = formulas.into_iter().map(|formula| copier.term(formula)).collect::<Result<_>>()?;
        Ok(Excerpt { terms: copier.terms, formulas, originals: copier.originals })
    }
}

struct Copier<'a> {
    whole: &'a Terms,
    terms: Terms,
    originals: Originals,
    sorts: FxHashMap<Sort, Sort>,
    symbols: FxHashMap<Symbol, Symbol>,
    copies: FxHashMap<Term, Term>,
}

impl Copier<'_> {
    fn sort(&mut self, sort: Sort) -> Result<Sort> {
        if !self.sorts.contains_key(&sort) {
            self.sorts.insert(sort, self.terms.declare_sort(self.whole.sorts()[sort.0 as usize].clone())?);
            self.originals.sorts.push(sort);
        }
        Ok(self.sorts[&sort])
    }

    fn sorts(&mut self, sorts: &[Sort]) -> Result<Vec<Sort>> {
        sorts.iter().map(|&sort| self.sort(sort)).collect()
    }

    fn symbol(&mut self, symbol: Symbol) -> Result<Symbol> {
        if !self.symbols.contains_key(&symbol) {
            let SymbolDecl { args, result, mutable, .. } = &self.whole.symbols()[symbol.0 as usize];
            let decl = SymbolDecl {
                name: String::new(),
                args: self.sorts(args)?,
                result: self.sort(*result)?,
                mutable: *mutable,
            };
            self.symbols.insert(symbol, self.terms.declare_symbol(decl)?);
            self.originals.symbols.push(symbol);
        }
        Ok(self.symbols[&symbol])
    }

    fn term(&mut self, term: Term) -> Result<Term> {
        if let Some(&copy) = self.copies.get(&term) {
            return Ok(copy);
        }
        let node = self.whole.node(term);
        if let Op::Number(_) | Op::Add = node.op {
            self.sort(self.whole.sort(term))?;
        }
        let args = node.args.iter().map(|&arg| self.term(arg)).collect::<Result<_>>()?;
        let op = match node.op {
            Op::Bound(index, sort) => Op::Bound(index, self.sort(sort)?),
            Op::Param(index, sort) => Op::Param(index, self.sort(sort)?),
            Op::Value(sort, index) => Op::Value(self.sort(sort)?, index),
            Op::Now(symbol) => Op::Now(self.symbol(symbol)?),
            Op::Next(symbol) => Op::Next(self.symbol(symbol)?),
            Op::Forall(ref sorts) => Op::Forall(self.sorts(sorts)?),
            Op::Sum(ref sorts) => Op::Sum(self.sorts(sorts)?),
            ref connective => connective.clone(),
        };
        let copy = self.terms.add(op, args)?;
        self.copies.insert(term, copy);
        Ok(copy)
    }
}
