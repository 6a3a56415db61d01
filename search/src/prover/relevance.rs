//! The part of a satisfying assignment that the asserted formulas depend on. Only its terms are
//! used for instantiation, so Skolem constants from other cases do not pile up.

use batsat::Lit;
use kernel::Sort;

use super::equality::{FALSE, NodeId, TRUE};
use super::ground::{Ground, Shape};

/// A class of equal terms.
#[derive(Clone, Copy)]
pub struct Class {
    pub root: NodeId,
    /// The member of the lowest generation.
    pub member: NodeId,
    pub generation: u32,
}

pub struct Relevance {
    /// The relevant literals of universal formulas, with the signs that hold.
    pub universals: Vec<Lit>,
    /// By root.
    classes: Vec<Option<Class>>,
    formulas: Vec<bool>,
    nodes: Vec<bool>,
}

impl Relevance {
    pub fn new(ground: &Ground) -> Relevance {
        let nodes = ground.equality.node_count();
        let mut classes = vec![None; nodes];
        for root in [TRUE, FALSE] {
            classes[root as usize] = Some(Class { root, member: root, generation: 0 });
        }
        let formulas = vec![false; ground.variables.len()];
        Relevance { universals: Vec::new(), classes, formulas, nodes: vec![false; nodes] }
    }

    pub fn class(&self, root: NodeId) -> Option<Class> {
        self.classes[root as usize]
    }

    pub fn has(&self, node: NodeId) -> bool {
        self.nodes[node as usize]
    }

    pub fn has_arguments(&self, ground: &Ground, node: NodeId) -> bool {
        ground.equality.args(node).iter().all(|&arg| self.has(arg))
    }

    /// The relevant classes of each sort, older ones first.
    pub fn domains(&self, ground: &Ground) -> Vec<Vec<Class>> {
        let terms = &ground.derivation.terms;
        let mut domains = vec![Vec::new(); terms.sorts().len()];
        for class in self.classes.iter().flatten() {
            let Sort(sort) = terms.sort(ground.equality.term(class.member));
            domains[sort as usize].push(*class);
        }
        for domain in &mut domains {
            domain.sort_by_key(|class| (class.generation, class.member));
        }
        domains
    }

    /// Marks a formula, and enough of its parts to account for its value.
    pub fn formula(&mut self, ground: &Ground, literal: Lit) {
        if std::mem::replace(&mut self.formulas[literal.var().idx() as usize], true) {
            return;
        }
        let atom = Lit::new(literal.var(), true);
        let holds = ground.holds(atom);
        match ground.variable(atom).shape {
            Shape::And(ref parts) if !holds => self.one_of(ground, parts, false),
            Shape::Or(ref parts) if holds => self.one_of(ground, parts, true),
            Shape::And(ref parts) | Shape::Or(ref parts) => {
                parts.iter().for_each(|&part| self.formula(ground, part))
            }
            Shape::Iff(left, right) => [left, right].into_iter().for_each(|part| self.formula(ground, part)),
            Shape::Ite(condition, then, otherwise) => {
                self.formula(ground, condition);
                self.formula(ground, if ground.holds(condition) { then } else { otherwise });
            }
            Shape::Atom(ref args) => args.iter().for_each(|&arg| self.term(ground, arg)),
            Shape::Universal => self.universals.push(atom ^ !holds),
        }
    }

    /// Marks the part with this value that brings in the least.
    pub fn one_of(&mut self, ground: &Ground, parts: &[Lit], value: bool) {
        let cost =
            |&&part: &&Lit| (!self.formulas[part.var().idx() as usize], ground.variable(part).quantified);
        if let Some(&part) = parts.iter().filter(|&&part| ground.holds(part) == value).min_by_key(cost) {
            self.formula(ground, part);
        }
    }

    pub fn term(&mut self, ground: &Ground, node: NodeId) {
        if std::mem::replace(&mut self.nodes[node as usize], true) {
            return;
        }
        let element = &ground.elements[node as usize];
        if let Some((condition, then, otherwise)) = element.choice {
            self.formula(ground, condition);
            return self.term(ground, if ground.holds(condition) { then } else { otherwise });
        }
        ground.equality.args(node).iter().for_each(|&arg| self.term(ground, arg));
        let root = ground.equality.root(node);
        let known = &mut self.classes[root as usize];
        if known.is_none_or(|class| (element.generation, node) < (class.generation, class.member)) {
            *known = Some(Class { root, member: node, generation: element.generation });
        }
    }
}
