//! What the `ordered`, `natural`, `ring`, `tree`, `connected` and `quorums` lines of a model declare.
//!
//! A statement has only their symbols and axioms, in which the printer recognises them. A relation that a model
//! axiomatises by hand has no role here, and search has to test it on small instances.

use kernel::{Op, Sort, Statement, Symbol, Term, Terms};
use printer::Shape;

/// What a relation of a standard structure is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The `<` of a sort, or the `above` of a tree.
    StrictOrder,
    /// The `btw` of a ring.
    Betweenness,
    /// The `nearer` of a graph: a strict order for each value of its first argument.
    AnchoredOrder,
    /// The `edge` of a graph, which is symmetric.
    Edge,
    /// The `member` of quorums. The set is its second argument.
    Membership,
}

/// The relations of a statement's standard structures.
#[derive(Clone)]
pub struct Roles {
    relations: Vec<(Symbol, Role)>,
    /// The `toward` and `nearer` of each graph.
    routes: Vec<Symbol>,
}

/// The symbol that a shape's template calls `name`, in a structure whose symbols begin with `first`.
pub(super) fn symbol_of(shape: Shape, first: Symbol, name: &str) -> Symbol {
    let position = shape.usual_names().position(|own| own == name).expect("the template has this symbol");
    Symbol(first.0 + position as u32)
}

fn relations(shape: Shape) -> &'static [(&'static str, Role)] {
    match shape {
        Shape::Ordered | Shape::Natural => &[("lt", Role::StrictOrder)],
        Shape::Ring => &[("btw", Role::Betweenness)],
        Shape::Tree => &[("above", Role::StrictOrder)],
        Shape::Graph => &[("edge", Role::Edge), ("nearer", Role::AnchoredOrder)],
        Shape::Quorums => &[("member", Role::Membership)],
    }
}

impl Roles {
    pub fn new(terms: &Terms, statement: &Statement) -> Roles {
        let mut roles = Vec::new();
        let mut routes = Vec::new();
        for structure in printer::recognise(terms, statement) {
            for &(name, role) in relations(structure.shape) {
                roles.push((symbol_of(structure.shape, structure.first, name), role));
            }
            if matches!(structure.shape, Shape::Graph) {
                routes.extend(
                    ["toward", "nearer"].map(|name| symbol_of(structure.shape, structure.first, name)),
                );
            }
        }
        Roles { relations: roles, routes }
    }

    /// The symbols that only serve to say that a graph is connected.
    pub fn routes(&self) -> &[Symbol] {
        &self.routes
    }

    pub fn of(&self, symbol: Symbol) -> Option<Role> {
        self.relations.iter().find(|&&(own, _)| own == symbol).map(|&(_, role)| role)
    }

    /// That of the relation which a formula applies to just these arguments.
    pub fn applied_in(&self, terms: &Terms, formula: Term, args: &[Term]) -> Option<Role> {
        let node = terms.node(formula);
        match node.op {
            Op::Now(symbol) if node.args == args => self.of(symbol),
            _ => None,
        }
    }

    /// The sorts that have a declared order, or an immutable relation that axioms might make one.
    pub fn orderable_sorts(&self, terms: &Terms) -> Vec<Sort> {
        let mut sorts = Vec::new();
        for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols()) {
            let may_be_order = match self.of(symbol) {
                Some(role) => role == Role::StrictOrder,
                None => {
                    !decl.mutable && decl.result == Sort::BOOL && matches!(decl.args[..], [x, y] if x == y)
                }
            };
            if may_be_order && !sorts.contains(&decl.args[0]) {
                sorts.push(decl.args[0]);
            }
        }
        sorts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::sorts::Builtin;

    #[test]
    fn only_declared_structures_have_roles() {
        let model = syntax::parse(
            "sort a, b, c, d, n, q, h  ordered a  ring b  tree c  connected d  natural n  quorums q of a
             immutable le(h, h)  axiom le(X, X)",
        )
        .unwrap();
        let terms = &model.terms;
        let roles = Roles::new(terms, &model.statement);
        let symbol = |name| Symbol(terms.symbols().iter().position(|decl| decl.name == name).unwrap() as u32);
        for (name, role) in [
            ("a_lt", Some(Role::StrictOrder)),
            ("btw", Some(Role::Betweenness)),
            ("above", Some(Role::StrictOrder)),
            ("edge", Some(Role::Edge)),
            ("nearer", Some(Role::AnchoredOrder)),
            ("member", Some(Role::Membership)),
            ("next", None),
            ("le", None),
        ] {
            assert_eq!(roles.of(symbol(name)), role, "{name}");
        }
        assert_eq!(roles.orderable_sorts(terms), [1, 3, 5, 7].map(Sort));
        assert_eq!(
            ["n_lt", "n_zero", "n_succ", "a_lt"].map(|name| Builtin::of(terms, symbol(name))),
            [Some(Builtin::Less), Some(Builtin::Zero), Some(Builtin::Successor), None]
        );
    }
}
