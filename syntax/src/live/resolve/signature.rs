//! Sorts, symbols and structures.

use std::collections::HashSet;

use super::Resolver;
use super::names::Meaning;
use crate::live::parse::ast::{self, Declaration};
use crate::source::DiagnosticKind::{InvalidStructure, UncheckedBlock};
use crate::source::{Fault, Result, Skipped};
use crate::typed::{Name, PropertyId, Side, Sort, SortDecl, SortId, SortKind, Symbol, SymbolId};

impl Resolver<'_> {
    /// The statement's sorts and symbols. Declarations may come in any order.
    pub fn declare_signature(&mut self, declarations: &[&Declaration]) -> Result<()> {
        self.declare_sorts(declarations)?;
        for declaration in declarations {
            if let Declaration::Structure(structure) = declaration {
                self.declare_structure(structure)?;
            }
        }
        for declaration in declarations {
            match declaration {
                Declaration::Symbol(symbol) => self.declare_symbol(symbol)?,
                Declaration::Unchecked(keyword) => self.skip(keyword),
                _ => {}
            }
        }
        for declaration in declarations {
            if let Declaration::WellFounded(names) = declaration {
                for name in names {
                    let order = self.order_symbol(name)?;
                    self.model.well_founded.push(order);
                }
            }
        }
        Ok(())
    }

    fn skip(&mut self, keyword: &Name) {
        if self.model.remarks.skipped.iter().any(|skipped| skipped.keyword == keyword.text) {
            return;
        }
        self.note(Fault::new(
            UncheckedBlock,
            keyword.span,
            format!("`{}` blocks are not checked", keyword.text),
        ));
        let origin = self.sources.origin(keyword.span);
        self.model.remarks.skipped.push(Skipped { keyword: keyword.text.clone(), origin });
    }

    fn declare_sorts(&mut self, declarations: &[&Declaration]) -> Result<()> {
        let mut finite: Vec<&Name> = Vec::new();
        for declaration in declarations {
            match declaration {
                Declaration::Finite(names) => finite.extend(names),
                Declaration::Structure(structure) if structure.shape.is_finite() => {
                    finite.push(&structure.sorts[0])
                }
                _ => {}
            }
        }
        let is_finite: HashSet<&String> = finite.iter().map(|name| &name.text).collect();
        for declaration in declarations {
            match declaration {
                Declaration::Sort(name) => {
                    let kind = if is_finite.contains(&name.text) { SortKind::Finite } else { SortKind::Any };
                    let decl = SortDecl { name: name.clone(), kind, side: Side::Statement, order: None };
                    let sort = self.model.add_sort(decl);
                    self.bind_sort(name, sort, None)?;
                }
                Declaration::Enum(declared) => self.declare_enum(declared, None)?,
                _ => {}
            }
        }
        for name in finite {
            self.names.sort(None, name)?;
        }
        Ok(())
    }

    pub fn declare_enum(&mut self, declared: &ast::Enum, block: Option<PropertyId>) -> Result<()> {
        let sort = SortId(self.model.sorts.len() as u32);
        let mut values = Vec::new();
        for (index, value) in (0..).zip(&declared.values) {
            let name = self.names.unique(value, block).text;
            let meaning = Meaning::Value(sort, index);
            self.bind(value, meaning, block)?;
            if block.is_some() {
                self.names.shared.terms.insert(name.clone(), (meaning, value.span));
            }
            values.push(name);
        }
        let name = self.names.unique(&declared.name, block);
        if block.is_some() {
            self.names.shared.sorts.insert(name.text.clone(), (sort, name.span));
        }
        let side = if self.in_statement { Side::Statement } else { Side::Proof(block) };
        self.model.add_sort(SortDecl { name, kind: SortKind::Enum(values), side, order: None });
        self.bind_sort(&declared.name, sort, block)
    }

    /// The formula of a derived relation is added once all names are declared.
    fn declare_symbol(&mut self, declared: &ast::Symbol) -> Result<()> {
        let symbol = self.model.add_symbol(Symbol {
            name: declared.name.clone(),
            args: declared.args.iter().map(|sort| self.names.sort(None, sort)).collect::<Result<_>>()?,
            result: self.names.result_sort(None, declared.result.as_ref())?,
            mutable: declared.mutable,
            derived: None,
            side: Side::Statement,
        });
        self.bind(&declared.name, Meaning::Symbol(symbol), None)
    }

    fn declare_structure(&mut self, written: &ast::Structure) -> Result<()> {
        let shape = written.shape;
        let sorts =
            written.sorts.iter().map(|name| self.names.sort(None, name)).collect::<Result<Vec<_>>>()?;
        for symbol in self.model.add_structure(shape, &sorts, &written.names, written.sorts[0].span)? {
            let name = self.model[symbol].name.clone();
            self.bind(&name, Meaning::Symbol(symbol), None).map_err(|fault| {
                if shape.is_order() {
                    return fault;
                }
                fault.help(format!(
                    "give this structure's symbols other names: `{} … with …`",
                    shape.keyword()
                ))
            })?;
        }
        Ok(())
    }

    /// A relation, or the `<` of an ordered sort.
    fn order_symbol(&self, name: &Name) -> Result<SymbolId> {
        let symbol = match (self.names.meaning(None, &name.text), self.names.globals.sorts.get(&name.text)) {
            (Some(Meaning::Symbol(symbol)), _) => Some(symbol),
            (None, Some(&(sort, _))) => self.model[sort].order,
            _ => None,
        };
        match symbol {
            Some(symbol) if self.model[symbol].could_be_order() => Ok(symbol),
            _ => {
                let message = "`wellfounded` needs an immutable relation between two values of one sort, or an `ordered` sort";
                Err(Fault::new(InvalidStructure, name.span, message))
            }
        }
    }

    /// Declares a symbol of the proof. Every block can name it, by its unique name.
    pub fn add_proof_symbol(
        &mut self,
        name: &Name,
        block: Option<PropertyId>,
        args: Vec<Sort>,
        result: Sort,
        mutable: bool,
    ) -> SymbolId {
        let name = self.names.unique(name, block);
        let key = name.text.clone();
        let span = name.span;
        let symbol = self.model.add_symbol(Symbol {
            name,
            args,
            result,
            mutable,
            derived: None,
            side: Side::Proof(block),
        });
        self.names.shared.terms.insert(key, (Meaning::Symbol(symbol), span));
        symbol
    }
}
