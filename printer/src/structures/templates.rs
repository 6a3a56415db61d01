//! The symbols and axioms of each standard structure, over sorts of its own.
//!
//! The reader copies these terms into statements, so they are frozen with the statement hashes of
//! released models, down to the order of variables and operands.

use std::sync::LazyLock;

use kernel::{Result, Sort, SortDecl, SortKind, SymbolDecl, Term, Terms};

use super::Shape;
use super::expr::{Expr, and, apply, equal, exists, forall, implies, not, or};

/// The first sort that a structure's line names.
const FIRST: Sort = Sort(1);
/// The second, which only `quorums` has: that of the members.
const SECOND: Sort = Sort(2);

const D: Expr = Expr::Variable(0, FIRST);
const W: Expr = Expr::Variable(1, FIRST);
const X: Expr = Expr::Variable(2, FIRST);
const Y: Expr = Expr::Variable(3, FIRST);
const Z: Expr = Expr::Variable(4, FIRST);
const MEMBER: Expr = Expr::Variable(5, SECOND);

pub(super) struct Template {
    /// It has the structure's symbols, and no others.
    pub terms: Terms,
    pub axioms: Vec<Term>,
}

impl Shape {
    pub(super) fn template(self) -> &'static Template {
        static ORDERED: LazyLock<Template> = LazyLock::new(ordered);
        static NATURAL: LazyLock<Template> = LazyLock::new(natural);
        static RING: LazyLock<Template> = LazyLock::new(ring);
        static TREE: LazyLock<Template> = LazyLock::new(tree);
        static GRAPH: LazyLock<Template> = LazyLock::new(graph);
        static QUORUMS: LazyLock<Template> = LazyLock::new(quorums);
        match self {
            Shape::Ordered => &ORDERED,
            Shape::Natural => &NATURAL,
            Shape::Ring => &RING,
            Shape::Tree => &TREE,
            Shape::Graph => &GRAPH,
            Shape::Quorums => &QUORUMS,
        }
    }
}

impl Template {
    fn new(symbols: &[SymbolDecl], axioms: &[Expr]) -> Template {
        Template::try_new(symbols, axioms).expect("a template is well sorted")
    }

    fn try_new(symbols: &[SymbolDecl], axioms: &[Expr]) -> Result<Template> {
        let mut terms = Terms::new(u64::MAX);
        for name in ["first", "second"] {
            terms.declare_sort(SortDecl { name: name.into(), kind: SortKind::Any })?;
        }
        for symbol in symbols {
            terms.declare_symbol(symbol.clone())?;
        }
        let axioms = axioms.iter().map(|axiom| axiom.add_to(&mut terms)).collect::<Result<_>>()?;
        Ok(Template { terms, axioms })
    }
}

fn relation(name: &str, args: &[Sort]) -> SymbolDecl {
    SymbolDecl { name: name.into(), args: args.into(), result: Sort::BOOL, mutable: false }
}

fn function(name: &str, args: &[Sort]) -> SymbolDecl {
    SymbolDecl { name: name.into(), args: args.into(), result: FIRST, mutable: false }
}

fn lt(smaller: Expr, larger: Expr) -> Expr {
    apply("lt", [smaller, larger])
}

fn strict_total_order() -> Vec<Expr> {
    vec![
        forall([X], not(lt(X, X))),
        forall([X, Y, Z], implies(and([lt(X, Y), lt(Y, Z)]), lt(X, Z))),
        forall([X, Y], or([lt(X, Y), equal(X, Y), lt(Y, X)])),
    ]
}

fn ordered() -> Template {
    Template::new(&[relation("lt", &[FIRST, FIRST])], &strict_total_order())
}

/// With [`kernel::Founded::Natural`], this is ℕ.
fn natural() -> Template {
    let symbols = [relation("lt", &[FIRST, FIRST]), function("zero", &[]), function("succ", &[FIRST])];
    let zero = || apply("zero", []);
    let succ = |x| apply("succ", [x]);
    let mut axioms = strict_total_order();
    axioms.extend([
        forall([X], not(lt(X, zero()))),
        forall([X], lt(X, succ(X))),
        forall([X, Y], not(and([lt(X, Y), lt(Y, succ(X))]))),
        forall([X], or([equal(X, zero()), exists([Y], equal(X, succ(Y)))])),
    ]);
    Template::new(&symbols, &axioms)
}

/// `btw(x, y, z)`: they are distinct, and going round from `x` one meets `y` before `z`.
fn ring() -> Template {
    let symbols = [function("next", &[FIRST]), function("prev", &[FIRST]), relation("btw", &[FIRST; 3])];
    let next = |x| apply("next", [x]);
    let prev = |x| apply("prev", [x]);
    let btw = |x, y, z| apply("btw", [x, y, z]);
    let axioms = [
        forall([W, X, Y, Z], implies(and([btw(W, X, Y), btw(W, Y, Z)]), btw(W, X, Z))),
        forall([W, X, Y], implies(btw(W, X, Y), not(btw(W, Y, X)))),
        forall([W, X, Y], or([btw(W, X, Y), btw(W, Y, X), equal(W, X), equal(W, Y), equal(X, Y)])),
        forall([X, Y, Z], implies(btw(X, Y, Z), btw(Y, Z, X))),
        forall([Y, X], or([equal(Y, X), equal(Y, next(X)), btw(X, next(X), Y)])),
        forall([X], equal(prev(next(X)), X)),
        forall([X], equal(next(prev(X)), X)),
    ];
    Template::new(&symbols, &axioms)
}

/// `above(x, y)`: `x` is a proper ancestor of `y`. A finite sort has no endless chain of parents.
fn tree() -> Template {
    let symbols = [function("root", &[]), function("parent", &[FIRST]), relation("above", &[FIRST, FIRST])];
    let root = || apply("root", []);
    let parent = |x| apply("parent", [x]);
    let above = |x, y| apply("above", [x, y]);
    let comparable = or([above(X, Y), equal(X, Y), above(Y, X)]);
    let axioms = [
        forall([X], not(above(X, X))),
        forall([X, Y, Z], implies(and([above(X, Y), above(Y, Z)]), above(X, Z))),
        forall([X, Z, Y], implies(and([above(X, Z), above(Y, Z)]), comparable)),
        forall([X], or([equal(X, root()), and([above(root(), X), above(parent(X), X)])])),
        forall([X, Y], implies(above(X, Y), or([equal(X, parent(Y)), above(X, parent(Y))]))),
        equal(parent(root()), root()),
    ];
    Template::new(&symbols, &axioms)
}

/// Connectedness is not first-order, so it comes with routes: `toward(x, d)` is a neighbour of `x`
/// that is `nearer` to `d`. Every finite connected graph has such routes, and no other has.
fn graph() -> Template {
    let symbols = [
        relation("edge", &[FIRST, FIRST]),
        function("toward", &[FIRST, FIRST]),
        relation("nearer", &[FIRST; 3]),
    ];
    let edge = |x, y| apply("edge", [x, y]);
    let toward = |x, d| apply("toward", [x, d]);
    let nearer = |d, x, y| apply("nearer", [d, x, y]);
    let axioms = [
        forall([X], not(edge(X, X))),
        forall([X, Y], implies(edge(X, Y), edge(Y, X))),
        forall([D, X], not(nearer(D, X, X))),
        forall([D, X, Y, Z], implies(and([nearer(D, X, Y), nearer(D, Y, Z)]), nearer(D, X, Z))),
        forall([X, D], or([equal(X, D), and([edge(X, toward(X, D)), nearer(D, toward(X, D), X)])])),
    ];
    Template::new(&symbols, &axioms)
}

/// Any two quorums have a member in common.
fn quorums() -> Template {
    let is_in = |quorum| apply("member", [MEMBER, quorum]);
    let intersect = forall([X, Y], exists([MEMBER], and([is_in(X), is_in(Y)])));
    Template::new(&[relation("member", &[SECOND, FIRST])], &[intersect])
}
