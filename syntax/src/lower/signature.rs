//! The kernel's sorts and symbols for the model's; structures, comparisons and numerals.

use kernel::{Binder, Derived, Founded, Op, Sort, SortDecl, SortKind, Symbol, SymbolDecl, Term};

use super::Lowering;
use crate::source::DiagnosticKind::{MissingStructure, UsedTooEarly};
use crate::source::{At, Fault, Result, Span};
use crate::typed::{self, Shape, Side, SortId, SymbolId, VariableId};

/// Each is `None` until it is declared. Temporal symbols come between the model's, so the numbers differ.
pub(super) struct Signature {
    sorts: Vec<Option<Sort>>,
    symbols: Vec<Option<Symbol>>,
}

impl Signature {
    pub fn new(model: &typed::Model) -> Signature {
        Signature { sorts: vec![None; model.sorts.len()], symbols: vec![None; model.symbols.len()] }
    }
}

fn undeclared(name: &str, span: Span) -> Fault {
    Fault::new(UsedTooEarly, span, format!("`{name}` is used before the proof introduces it"))
}

impl Lowering<'_> {
    pub fn sort(&self, sort: typed::Sort, span: Span) -> Result<Sort> {
        match sort {
            typed::Sort::Bool => Ok(Sort::BOOL),
            typed::Sort::Declared(id) => {
                self.signature.sorts[id.index()].ok_or_else(|| undeclared(&self.model[id].name.text, span))
            }
        }
    }

    pub fn sorts_of(&self, variables: &[VariableId]) -> Result<Vec<Sort>> {
        variables.iter().map(|&id| self.sort(self.model[id].sort, self.model[id].sort_span)).collect()
    }

    pub fn binders(&self, variables: &[VariableId]) -> Result<Vec<Binder>> {
        let binder =
            |(&id, sort): (&VariableId, Sort)| Binder { name: self.model[id].name.text.clone(), sort };
        Ok(variables.iter().zip(self.sorts_of(variables)?).map(binder).collect())
    }

    pub fn symbol(&self, id: SymbolId, span: Span) -> Result<Symbol> {
        self.signature.symbols[id.index()].ok_or_else(|| undeclared(&self.model[id].name.text, span))
    }

    pub fn sort_name(&self, sort: Sort) -> &str {
        &self.terms.sorts()[sort.0 as usize].name
    }

    pub fn symbol_name(&self, symbol: Symbol) -> &str {
        &self.terms.symbols()[symbol.0 as usize].name
    }

    pub fn is_derived(&self, symbol: Symbol) -> bool {
        self.statement.derived.binary_search_by_key(&symbol, |derived| derived.symbol).is_ok()
    }

    /// The statement's sorts, structures and symbols.
    pub fn declare_signature(&mut self) -> Result<()> {
        let model = self.model;
        for (id, sort) in (0..).map(SortId).zip(&model.sorts) {
            if sort.side == Side::Statement {
                let decl = self.declare_sort(id)?;
                self.statement.sorts.push(decl);
            }
        }
        for structure in &model.structures {
            self.declare_structure(structure)?;
        }
        for (id, declared) in (0..).map(SymbolId).zip(&model.symbols) {
            let is_of_structure = self.signature.symbols[id.index()].is_some();
            if declared.side != Side::Statement || is_of_structure {
                continue;
            }
            let symbol = self.declare_symbol(id)?;
            if declared.derived.is_some() {
                // Frames need to know that it is derived before its formula can be lowered.
                let formula = self.terms.and([]).at(declared.name.span)?;
                self.statement.derived.push(Derived { symbol, formula });
            }
        }
        for &id in &model.well_founded {
            let symbol = self.symbol(id, model[id].name.span)?;
            if !self.statement.founded.contains_key(&symbol) {
                self.declare_founded(symbol, Founded::Well, model[id].name.span)?;
            }
        }
        Ok(())
    }

    fn declare_founded(&mut self, symbol: Symbol, founded: Founded, span: Span) -> Result<()> {
        self.statement.founded.insert(symbol, founded);
        self.terms.declare_founded(symbol, founded).at(span)
    }

    pub fn declare_proof_sorts(&mut self) -> Result<()> {
        for (id, sort) in (0..).map(SortId).zip(&self.model.sorts) {
            if let Side::Proof(block) = sort.side {
                let decl = self.declare_sort(id)?;
                self.proof.sorts.push(decl);
                let origin = self.origin(sort.name.span, block)?;
                self.origins.sorts.push(origin);
            }
        }
        Ok(())
    }

    fn declare_sort(&mut self, id: SortId) -> Result<SortDecl> {
        let typed::SortDecl { name, kind, .. } = &self.model[id];
        let kind = match kind {
            typed::SortKind::Any => SortKind::Any,
            typed::SortKind::Finite => SortKind::Finite,
            typed::SortKind::Enum(values) => SortKind::Enum(values.clone()),
        };
        let decl = SortDecl { name: name.text.clone(), kind };
        self.signature.sorts[id.index()] = Some(self.terms.declare_sort(decl.clone()).at(name.span)?);
        Ok(decl)
    }

    pub fn declare_symbol(&mut self, id: SymbolId) -> Result<Symbol> {
        let typed::Symbol { name, args, result, mutable, side, .. } = &self.model[id];
        let decl = SymbolDecl {
            name: name.text.clone(),
            args: args.iter().map(|&sort| self.sort(sort, name.span)).collect::<Result<_>>()?,
            result: self.sort(*result, name.span)?,
            mutable: *mutable,
        };
        let symbol = self.terms.declare_symbol(decl.clone()).at(name.span)?;
        self.signature.symbols[id.index()] = Some(symbol);
        match side {
            Side::Statement => self.statement.symbols.push(decl),
            Side::Proof(_) => self.proof.symbols.push(decl),
        }
        Ok(symbol)
    }

    fn declare_structure(&mut self, structure: &typed::Structure) -> Result<()> {
        let typed::Structure { shape, span, .. } = *structure;
        let sorts = structure.sorts.iter().map(|&id| self.sort(typed::Sort::Declared(id), span));
        let sorts = sorts.collect::<Result<Vec<_>>>()?;
        let first = Symbol(self.statement.symbols.len() as u32);
        for &id in &structure.symbols {
            self.declare_symbol(id)?;
        }
        if shape.is_order() {
            self.origins.orders.insert(sorts[0], first);
        }
        if shape == Shape::Natural {
            self.declare_founded(first, Founded::Natural, span)?;
        }
        let axioms = printer::Structure { shape, sorts, first }.axioms(&mut self.terms).at(span)?;
        self.statement.axioms.extend(axioms);
        Ok(())
    }

    /// The zero and the successor of a natural sort, which follow its `<`.
    fn zero_and_successor(&self, sort: Sort, span: Span) -> Result<(Symbol, Symbol)> {
        match self.origins.orders.get(&sort) {
            Some(less) if self.statement.founded.get(less) == Some(&Founded::Natural) => {
                Ok((Symbol(less.0 + 1), Symbol(less.0 + 2)))
            }
            _ => {
                let message =
                    format!("this is a number, but `{}` is not a `natural` sort", self.sort_name(sort));
                Err(Fault::new(MissingStructure, span, message))
            }
        }
    }

    pub fn numeral(&mut self, sort: typed::Sort, value: u32, span: Span) -> Result<Term> {
        let (zero, _) = self.zero_and_successor(self.sort(sort, span)?, span)?;
        let zero = self.terms.add(Op::Now(zero), Vec::new()).at(span)?;
        self.plus(zero, value, span)
    }

    pub fn plus(&mut self, mut term: Term, added: u32, span: Span) -> Result<Term> {
        let (_, successor) = self.zero_and_successor(self.terms.sort(term), span)?;
        for _ in 0..added {
            term = self.terms.add(Op::Now(successor), vec![term]).at(span)?;
        }
        Ok(term)
    }

    pub fn less(&mut self, smaller: Term, larger: Term, span: Span) -> Result<Term> {
        let sort = self.terms.sort(smaller);
        let Some(&order) = self.origins.orders.get(&sort) else {
            let name = self.sort_name(sort);
            let message = format!("this compares values of `{name}`, which has no order");
            let fault = Fault::new(MissingStructure, span, message);
            let is_plain = sort != Sort::BOOL && self.terms.values(sort).is_empty();
            return Err(if is_plain { fault.help(format!("add `ordered {name}`")) } else { fault });
        };
        self.terms.add(Op::Now(order), vec![smaller, larger]).at(span)
    }
}
