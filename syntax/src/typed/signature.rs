//! Sorts, symbols, variables and standard structures.

use super::{Callee, Expr, Model, Name, PropertyId, Shape, SortId, SymbolId, VariableId};
use crate::source::DiagnosticKind::{InvalidStructure, WrongCount};
use crate::source::{Fault, Result, Span, counted};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    /// A model that has it must say so in [`Model::has_integers`].
    Int,
    Declared(SortId),
}

/// Who declares a sort or a symbol. The statement cannot use what the proof declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Statement,
    /// With the property in whose proof block it stands, if any.
    Proof(Option<PropertyId>),
}

#[derive(Clone, Debug)]
pub struct SortDecl {
    pub name: Name,
    pub kind: SortKind,
    /// A proof may declare only enums.
    pub side: Side,
    /// Its `<`. [`Model::add_structure`] sets it.
    pub order: Option<SymbolId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SortKind {
    Any,
    Finite,
    Enum(Vec<String>),
}

/// A symbol of the proof gets its meaning from a [`super::Fact`], and can be used only after that.
#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: Name,
    pub args: Vec<Sort>,
    pub result: Sort,
    pub mutable: bool,
    /// A closed formula that holds in every state. With one, no transition keeps the symbol unchanged.
    pub derived: Option<Expr>,
    pub side: Side,
}

impl Symbol {
    /// Whether it is an immutable relation between two values of one sort.
    pub fn could_be_order(&self) -> bool {
        !self.mutable && self.result == Sort::Bool && matches!(self.args[..], [one, other] if one == other)
    }
}

/// It is known by its id, so its name is for display, and may be that of another.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub sort: Sort,
    /// Where its sort is written, or else its name.
    pub sort_span: Span,
}

/// The symbols and axioms of `ring`, `natural` or the like. They come first in a statement.
#[derive(Clone, Debug)]
pub struct Structure {
    pub shape: Shape,
    pub sorts: Vec<SortId>,
    pub symbols: Vec<SymbolId>,
    pub span: Span,
}

impl Model {
    pub fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "bool",
            Sort::Int => "int",
            Sort::Declared(id) => &self[id].name.text,
        }
    }

    /// The names of an enum's values; none for any other sort.
    pub fn values(&self, sort: Sort) -> &[String] {
        let Sort::Declared(id) = sort else { return &[] };
        match &self[id].kind {
            SortKind::Enum(values) => values,
            SortKind::Any | SortKind::Finite => &[],
        }
    }

    pub fn sorts_of(&self, variables: &[VariableId]) -> Vec<Sort> {
        variables.iter().map(|&variable| self[variable].sort).collect()
    }

    pub fn callee_name(&self, callee: Callee) -> &str {
        match callee {
            Callee::Symbol(id) => &self[id].name.text,
            Callee::Value(sort, index) => &self.values(Sort::Declared(sort))[index as usize],
            Callee::Definition(id) => &self[id].name.text,
        }
    }

    pub fn argument_sorts(&self, callee: Callee) -> Vec<Sort> {
        match callee {
            Callee::Symbol(id) => self[id].args.clone(),
            Callee::Value(..) => Vec::new(),
            Callee::Definition(id) => self.sorts_of(&self[id].params),
        }
    }

    pub fn result_sort(&self, callee: Callee) -> Sort {
        match callee {
            Callee::Symbol(id) => self[id].result,
            Callee::Value(sort, _) => Sort::Declared(sort),
            Callee::Definition(id) => self[id].result,
        }
    }

    /// Gives sorts a standard structure, and returns its symbols. They have the usual names if `names` is empty.
    pub fn add_structure(
        &mut self,
        shape: Shape,
        sorts: &[Sort],
        names: &[Name],
        span: Span,
    ) -> Result<Vec<SymbolId>> {
        let ids = self.structure_sorts(shape, sorts, span)?;
        let names = structure_names(shape, &self[ids[0]].name.text, names, span)?;

        // In a template, the sorts of the structure are numbered from 1.
        let template_sorts = vec![kernel::Sort(1), kernel::Sort(2)];
        let template = printer::Structure { shape, sorts: template_sorts, first: kernel::Symbol(0) };
        let sort = |sort: kernel::Sort| match sort {
            kernel::Sort::BOOL => Sort::Bool,
            kernel::Sort(number) => sorts[number as usize - 1],
        };
        let mut symbols = Vec::new();
        for (decl, name) in template.symbols(shape.names("")).into_iter().zip(names) {
            let args = decl.args.into_iter().map(sort).collect();
            let result = sort(decl.result);
            let symbol = Symbol { name, args, result, mutable: false, derived: None, side: Side::Statement };
            symbols.push(self.add_symbol(symbol));
        }
        if shape.is_order() {
            self[ids[0]].order = Some(symbols[0]);
        }
        self.structures.push(Structure { shape, sorts: ids, symbols: symbols.clone(), span });
        Ok(symbols)
    }

    /// Checks that the sorts can have the structure.
    fn structure_sorts(&self, shape: Shape, sorts: &[Sort], span: Span) -> Result<Vec<SortId>> {
        let refuse = |problem: &str| {
            Err(Fault::new(InvalidStructure, span, format!("`{}` {problem}", shape.keyword())))
        };
        let undeclared = "needs a sort that is declared with `sort`";
        let mut ids = Vec::new();
        for &sort in sorts {
            let Sort::Declared(id) = sort else { return refuse(undeclared) };
            ids.push(id);
        }
        match (shape, &ids[..]) {
            (Shape::Quorums, [quorum, member]) if quorum != member => {}
            (Shape::Quorums, _) => {
                return refuse("needs two sorts: one for the quorums, and one for their members");
            }
            (_, [_]) => {}
            _ => return refuse("needs one sort"),
        }
        let SortDecl { name, kind, order, .. } = &self[ids[0]];
        if shape.is_order() && matches!(kind, SortKind::Enum(_)) {
            return refuse(undeclared);
        }
        if shape.is_order() && order.is_some() {
            return refuse(&format!("is declared twice for `{}`", name.text));
        }
        if shape == Shape::Natural && *kind != SortKind::Any {
            return refuse(&format!("makes `{}` infinite, but it is declared finite", name.text));
        }
        if shape.is_finite() && *kind == SortKind::Any {
            return refuse(&format!("needs a finite sort, but `{}` is not declared finite", name.text));
        }
        Ok(ids)
    }
}

fn structure_names(shape: Shape, sort: &str, given: &[Name], span: Span) -> Result<Vec<Name>> {
    let usual = shape.names(sort);
    if let Some(first) = given.first()
        && given.len() != usual.len()
    {
        let message = format!("`{}` declares {}", shape.keyword(), counted(usual.len(), "symbol"));
        let help = format!("name each, as in `with {}`", usual.join(", "));
        return Err(Fault::new(WrongCount, first.span, message).help(help));
    }
    if !usual.iter().all(|name| kernel::is_name(name)) {
        let message = format!("`{}` needs a sort with a shorter name", shape.keyword());
        return Err(Fault::new(InvalidStructure, span, message));
    }
    if given.is_empty() {
        return Ok(usual.into_iter().map(|text| Name { text, span }).collect());
    }
    Ok(given.to_vec())
}
