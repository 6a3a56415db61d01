//! The kernel's sorts and symbols for the model's, and its structures.

use kernel::{Binder, Derived, Founded, Sort, SortDecl, SortKind, Symbol, SymbolDecl};

use super::Lowering;
use crate::source::DiagnosticKind::{Duplicate, UsedTooEarly};
use crate::source::{At, Fault, Result, Span};
use crate::typed::{self, Shape, Side, SortId, SymbolId, VariableId};
use crate::walk::mentions_sort;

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
            typed::Sort::Int => self.terms.int().ok_or(kernel::Error::NoIntegers).at(span),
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
        self.declare_integers()?;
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

    /// Declares the integers after the statement's other sorts, if the model has them. They may yet turn out to be the proof's.
    fn declare_integers(&mut self) -> Result<()> {
        if !self.model.has_integers {
            return Ok(());
        }
        if let Some(rival) = self.model.sorts.iter().find(|sort| sort.name.text == "int") {
            let message = "a model with integers cannot have another sort called `int`";
            return Err(Fault::new(Duplicate, rival.name.span, message));
        }
        let decl = SortDecl { name: "int".into(), kind: SortKind::Int };
        self.terms.declare_sort(decl.clone()).at(Span::default())?;
        self.statement.sorts.push(decl);
        Ok(())
    }

    /// Moves the integers to the proof if the statement does not use them, so that its hash does not depend on the proof.
    pub fn settle_integers(&mut self) -> Result<()> {
        let Some(int) = self.terms.int() else { return Ok(()) };
        if !mentions_sort(&self.terms, &self.statement, int) {
            self.proof.sorts.extend(self.statement.sorts.pop());
            let origin = self.origin(Span::default(), None)?;
            self.origins.sorts.push(origin);
        }
        Ok(())
    }
}
