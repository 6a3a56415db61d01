//! The symbols and axioms of the standard structures, and how to find them in a statement.
//!
//! A structure's symbols and axioms come before all others of a statement, in the order of the
//! structures' lines. So a printer that finds them there may print the line in their place.

mod expr;
mod templates;

use kernel::{
    Formula, Founded, Node, Op, Result, Sort, SortKind, Statement, Symbol, SymbolDecl, Term, Terms,
};

/// A kind of standard structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Ordered,
    Ring,
    Tree,
    Graph,
    Quorums,
    Natural,
}

impl Shape {
    pub const ALL: [Shape; 6] =
        [Shape::Natural, Shape::Ordered, Shape::Ring, Shape::Tree, Shape::Graph, Shape::Quorums];

    pub fn keyword(self) -> &'static str {
        match self {
            Shape::Ordered => "ordered",
            Shape::Ring => "ring",
            Shape::Tree => "tree",
            Shape::Graph => "connected",
            Shape::Quorums => "quorums",
            Shape::Natural => "natural",
        }
    }

    /// Whether it makes its sort finite.
    pub fn is_finite(self) -> bool {
        matches!(self, Shape::Ring | Shape::Tree | Shape::Graph)
    }

    /// Whether its first symbol is written `<`. Its symbols are then named after the sort.
    pub fn is_order(self) -> bool {
        matches!(self, Shape::Ordered | Shape::Natural)
    }

    /// The names of its symbols in its template.
    pub fn usual_names(self) -> impl Iterator<Item = &'static str> {
        self.template().terms.symbols().iter().map(|decl| decl.name.as_str())
    }

    /// The names of its symbols on a sort, unless the line gives others.
    pub fn names(self, sort: &str) -> Vec<String> {
        self.usual_names()
            .map(|name| if self.is_order() { format!("{sort}_{name}") } else { name.into() })
            .collect()
    }
}

/// A structure of a statement.
#[derive(Clone)]
pub struct Structure {
    pub shape: Shape,
    pub sorts: Vec<Sort>,
    /// The first of its symbols.
    pub first: Symbol,
}

impl Structure {
    fn sort(&self, sort: Sort) -> Sort {
        if sort == Sort::BOOL { sort } else { self.sorts[sort.0 as usize - 1] }
    }

    fn op(&self, op: &Op) -> Op {
        match op {
            Op::Bound(index, sort) => Op::Bound(*index, self.sort(*sort)),
            Op::Now(symbol) => Op::Now(Symbol(self.first.0 + symbol.0)),
            Op::Forall(sorts) => Op::Forall(sorts.iter().map(|&sort| self.sort(sort)).collect()),
            op => op.clone(),
        }
    }

    pub fn symbols(&self, names: impl IntoIterator<Item = String>) -> Vec<SymbolDecl> {
        let declare = |(decl, name): (&SymbolDecl, String)| {
            let args = decl.args.iter().map(|&sort| self.sort(sort)).collect();
            SymbolDecl { name, args, result: self.sort(decl.result), mutable: false }
        };
        self.shape.template().terms.symbols().iter().zip(names).map(declare).collect()
    }

    /// How many symbols and axioms it has.
    pub fn extent(&self) -> (usize, usize) {
        let template = self.shape.template();
        (template.terms.symbols().len(), template.axioms.len())
    }

    pub fn axioms(&self, terms: &mut Terms) -> Result<Vec<Formula>> {
        let axioms = self.shape.template().axioms.iter();
        axioms.map(|axiom| Ok(Formula { name: None, term: self.copy(terms, *axiom)? })).collect()
    }

    fn copy(&self, terms: &mut Terms, term: Term) -> Result<Term> {
        let Node { op, args } = self.shape.template().terms.node(term);
        let args = args.iter().map(|&arg| self.copy(terms, arg)).collect::<Result<_>>()?;
        terms.add(self.op(op), args)
    }

    fn is_copy(&self, terms: &Terms, pattern: Term, term: Term) -> bool {
        let wanted = self.shape.template().terms.node(pattern);
        let found = terms.node(term);
        self.op(&wanted.op) == found.op
            && wanted.args.len() == found.args.len()
            && wanted.args.iter().zip(&found.args).all(|(&pattern, &arg)| self.is_copy(terms, pattern, arg))
    }

    /// Whether its line would declare just the first of these symbols and axioms.
    fn starts(&self, terms: &Terms, symbols: &[SymbolDecl], axioms: &[Formula]) -> bool {
        let template = self.shape.template();
        let own = &terms.sorts()[self.sorts[0].0 as usize];
        let names = match self.shape {
            shape if shape.is_order() => shape.names(&own.name),
            _ => symbols.iter().take(template.terms.symbols().len()).map(|decl| decl.name.clone()).collect(),
        };
        let is_axiom = |(wanted, found): (&Term, &Formula)| {
            found.name.is_none() && self.is_copy(terms, *wanted, found.term)
        };
        !self.sorts.contains(&Sort::BOOL)
            && self.sorts.first() != self.sorts.get(1)
            && match own.kind {
                SortKind::Enum(_) => !self.shape.is_order(),
                SortKind::Finite => self.shape != Shape::Natural,
                SortKind::Any => !self.shape.is_finite(),
                SortKind::Int => false,
            }
            && (self.shape == Shape::Natural) == (terms.founded().get(&self.first) == Some(&Founded::Natural))
            && names.len() == template.terms.symbols().len()
            && symbols.starts_with(&self.symbols(names))
            && axioms.len() >= template.axioms.len()
            && template.axioms.iter().zip(axioms).all(is_axiom)
    }
}

/// The structures with which a statement starts.
pub fn recognise(terms: &Terms, statement: &Statement) -> Vec<Structure> {
    let mut found = Vec::new();
    let mut symbols = 0;
    let mut axioms = 0;
    let first_derived =
        statement.derived.iter().map(|derived| derived.symbol.0 as usize).min().unwrap_or(usize::MAX);
    while let Some(decl) =
        statement.symbols.get(symbols).filter(|decl| !decl.mutable && axioms < statement.axioms.len())
    {
        let candidate = |shape| {
            let sorts = match (shape, &decl.args[..]) {
                (Shape::Quorums, &[member, quorum]) => vec![quorum, member],
                (Shape::Quorums, _) => return None,
                (_, args) => vec![*args.first().unwrap_or(&decl.result)],
            };
            Some(Structure { shape, sorts, first: Symbol(symbols as u32) })
        };
        let mut candidates = Shape::ALL.into_iter().filter_map(candidate);
        let rest = (&statement.symbols[symbols..], &statement.axioms[axioms..]);
        let is_derived = |one: &Structure| symbols + one.extent().0 > first_derived;
        let Some(structure) = candidates.find(|one| one.starts(terms, rest.0, rest.1) && !is_derived(one))
        else {
            break;
        };
        (symbols, axioms) = (symbols + structure.extent().0, axioms + structure.extent().1);
        found.push(structure);
    }
    found
}
