//! The symbols and axioms of the standard structures, and how to find them in a statement.
//!
//! A structure's symbols and axioms come before all others of a statement, in the order of the
//! structures' lines. So a printer that finds them there may print the line in their place.

use std::sync::OnceLock;

use kernel::{
    Formula, Founded, Node, Op, Result, Sort, SortKind, Statement, Symbol, SymbolDecl, Term, Terms,
};

use crate::model::Model;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Ordered,
    Ring,
    Tree,
    Graph,
    Quorums,
    Natural,
}

/// A strict total order.
const ORDERED: &str = "
    sort s
    immutable relation lt(s, s)
    axiom !lt(X, X)
    axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)
    axiom lt(X, Y) | X = Y | lt(Y, X)";

/// With the theory's [`Founded::Natural`], this is ℕ.
const NATURAL: &str = "
    sort s
    immutable relation lt(s, s)
    immutable constant zero: s
    immutable function succ(s): s
    axiom !lt(X, X)
    axiom lt(X, Y) & lt(Y, Z) -> lt(X, Z)
    axiom lt(X, Y) | X = Y | lt(Y, X)
    axiom !lt(X, zero)
    axiom lt(X, succ(X))
    axiom !(lt(X, Y) & lt(Y, succ(X)))
    axiom X = zero | exists y. X = succ(y)";

/// `btw(x, y, z)`: they are distinct, and going round from `x` one meets `y` before `z`.
const RING: &str = "
    sort s  finite s
    immutable function next(s): s
    immutable function prev(s): s
    immutable relation btw(s, s, s)
    axiom btw(W, X, Y) & btw(W, Y, Z) -> btw(W, X, Z)
    axiom btw(W, X, Y) -> !btw(W, Y, X)
    axiom btw(W, X, Y) | btw(W, Y, X) | W = X | W = Y | X = Y
    axiom btw(X, Y, Z) -> btw(Y, Z, X)
    axiom Y = X | Y = next(X) | btw(X, next(X), Y)
    axiom prev(next(X)) = X
    axiom next(prev(X)) = X";

/// `above(x, y)`: `x` is a proper ancestor of `y`. A finite sort has no endless chain of parents.
const TREE: &str = "
    sort s  finite s
    immutable constant root: s
    immutable function parent(s): s
    immutable relation above(s, s)
    axiom !above(X, X)
    axiom above(X, Y) & above(Y, Z) -> above(X, Z)
    axiom above(X, Z) & above(Y, Z) -> above(X, Y) | X = Y | above(Y, X)
    axiom X = root | above(root, X) & above(parent(X), X)
    axiom above(X, Y) -> X = parent(Y) | above(X, parent(Y))
    axiom parent(root) = root";

/// Connectedness is not first-order, so it comes with routes: `toward(x, d)` is a neighbour of `x`
/// that is `nearer` to `d`. Every finite connected graph has such routes, and no other has.
const GRAPH: &str = "
    sort s  finite s
    immutable relation edge(s, s)
    immutable function toward(s, s): s
    immutable relation nearer(s, s, s)
    axiom !edge(X, X)
    axiom edge(X, Y) -> edge(Y, X)
    axiom !nearer(D, X, X)
    axiom nearer(D, X, Y) & nearer(D, Y, Z) -> nearer(D, X, Z)
    axiom X = D | edge(X, toward(X, D)) & nearer(D, toward(X, D), X)";

/// Any two quorums have a member in common.
const QUORUMS: &str = "
    sort q  sort s
    immutable relation member(s, q)
    axiom exists n. member(n, P) & member(n, Q)";

impl Shape {
    pub const ALL: [Shape; 6] =
        [Shape::Natural, Shape::Ordered, Shape::Ring, Shape::Tree, Shape::Graph, Shape::Quorums];

    pub fn keyword(self) -> &'static str {
        ["ordered", "ring", "tree", "connected", "quorums", "natural"][self as usize]
    }

    fn text(self) -> &'static str {
        [ORDERED, RING, TREE, GRAPH, QUORUMS, NATURAL][self as usize]
    }

    fn template(self) -> &'static Model {
        static TEMPLATES: [OnceLock<Model>; 6] = [const { OnceLock::new() }; 6];
        TEMPLATES[self as usize]
            .get_or_init(|| crate::parse(self.text()).expect("the text of a structure is a model"))
    }

    /// The lines that it stands for, on these sorts and with these names for its symbols.
    pub fn spelled_out(self, sorts: &[&str], names: &[String]) -> String {
        let own = &self.template().statement;
        let usual =
            own.sorts.iter().map(|sort| &sort.name).chain(own.symbols.iter().map(|symbol| &symbol.name));
        let given: Vec<_> =
            usual.zip(sorts.iter().copied().chain(names.iter().map(String::as_str))).collect();
        let rename = |piece: &str| {
            let word = piece.trim_end_matches(|last: char| !last.is_ascii_alphabetic());
            given.iter().find(|(usual, _)| *usual == word).map_or(word, |(_, name)| name).to_string()
                + &piece[word.len()..]
        };
        let lines = self.text().lines().skip(2).map(str::trim).chain(self.is_finite().then_some("finite s"));
        let lines = lines
            .map(|line| line.split_inclusive(|next: char| !next.is_ascii_alphabetic()).map(rename).collect());
        lines.collect::<Vec<String>>().join("\n")
    }

    /// Whether it makes its sort finite.
    pub fn is_finite(self) -> bool {
        matches!(self, Shape::Ring | Shape::Tree | Shape::Graph)
    }

    /// Whether its first symbol is written `<`. Its symbols are then named after the sort.
    pub fn is_order(self) -> bool {
        matches!(self, Shape::Ordered | Shape::Natural)
    }

    /// The names of its symbols on a sort, unless the line gives others.
    pub fn names(self, sort: &str) -> Vec<String> {
        let names = self.template().statement.symbols.iter().map(|decl| &decl.name);
        names.map(|name| if self.is_order() { format!("{sort}_{name}") } else { name.clone() }).collect()
    }
}

/// A structure of a statement.
#[derive(Clone)]
pub(crate) struct Structure {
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
        self.shape.template().statement.symbols.iter().zip(names).map(declare).collect()
    }

    /// How many symbols and axioms it has.
    pub fn extent(&self) -> (usize, usize) {
        let template = &self.shape.template().statement;
        (template.symbols.len(), template.axioms.len())
    }

    pub fn axioms(&self, terms: &mut Terms) -> Result<Vec<Formula>> {
        let axioms = self.shape.template().statement.axioms.iter();
        axioms.map(|axiom| Ok(Formula { name: None, term: self.copy(terms, axiom.term)? })).collect()
    }

    fn copy(&self, terms: &mut Terms, term: Term) -> Result<Term> {
        let Node { op, args } = self.shape.template().terms.node(term);
        let args = args.iter().map(|&arg| self.copy(terms, arg)).collect::<Result<_>>()?;
        terms.add(self.op(op), args)
    }

    fn is_copy(&self, terms: &Terms, pattern: Term, term: Term) -> bool {
        let (wanted, found) = (self.shape.template().terms.node(pattern), terms.node(term));
        self.op(&wanted.op) == found.op
            && wanted.args.len() == found.args.len()
            && wanted.args.iter().zip(&found.args).all(|(&pattern, &arg)| self.is_copy(terms, pattern, arg))
    }

    /// Whether its line would declare just the first of these symbols and axioms.
    fn starts(&self, terms: &Terms, symbols: &[SymbolDecl], axioms: &[Formula]) -> bool {
        let (template, own) = (&self.shape.template().statement, &terms.sorts()[self.sorts[0].0 as usize]);
        let names = match self.shape {
            shape if shape.is_order() => shape.names(&own.name),
            _ => symbols.iter().take(template.symbols.len()).map(|decl| decl.name.clone()).collect(),
        };
        let is_axiom = |(wanted, found): (&Formula, &Formula)| {
            found.name.is_none() && self.is_copy(terms, wanted.term, found.term)
        };
        !self.sorts.contains(&Sort::BOOL)
            && self.sorts.first() != self.sorts.get(1)
            && match own.kind {
                SortKind::Enum(_) => !self.shape.is_order(),
                SortKind::Finite => self.shape != Shape::Natural,
                SortKind::Any => !self.shape.is_finite(),
            }
            && (self.shape == Shape::Natural)
                == (terms.theory().founded.get(&self.first) == Some(&Founded::Natural))
            && names.len() == template.symbols.len()
            && symbols.starts_with(&self.symbols(names))
            && axioms.len() >= template.axioms.len()
            && template.axioms.iter().zip(axioms).all(is_axiom)
    }
}

/// The structures with which a statement starts.
pub(crate) fn recognise(terms: &Terms, statement: &Statement) -> Vec<Structure> {
    let (mut found, mut symbols, mut axioms) = (Vec::new(), 0, 0);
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
