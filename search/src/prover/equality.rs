//! Congruence closure, as a theory of the SAT solver. It logs each lemma with the chain and
//! congruence steps that justify it.

use batsat::{Lit, Theory, TheoryArg, lbool};
use kernel::{Op, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::derivation::Rule;
use super::log::{Entry, Origin, ProofLog};

pub type NodeId = u32;
pub const TRUE: NodeId = 0;
pub const FALSE: NodeId = 1;

/// A hash of a symbol and the classes of its arguments. It is wide enough to stand for them: a
/// collision could only make evidence that is then rejected.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Signature(pub u64);

impl Signature {
    pub fn of(op: &Op) -> Signature {
        let (kind, first, second) = match *op {
            Op::Now(symbol) => (1, symbol.0, 0),
            Op::Next(symbol) => (2, symbol.0, 0),
            Op::Param(index, sort) => (3, index, sort.0),
            Op::Value(sort, index) => (4, index, sort.0),
            _ => (5, 0, 0),
        };
        Signature(kind << 60).with(first).with(second)
    }

    pub fn with(self, class: NodeId) -> Signature {
        let mixed = (self.0 ^ u64::from(class)).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Signature((mixed ^ (mixed >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9).rotate_left(31))
    }
}

#[derive(Clone, Copy)]
enum Why {
    Asserted(Lit),
    Congruent,
}

struct Node {
    term: Term,
    /// `None` for a node that is equal to others only by assertion.
    head: Option<Signature>,
    args: Vec<NodeId>,
    /// The literal of an application of a relation.
    literal: Option<Lit>,
    /// Whether it differs from all other such nodes. It is the root of its class.
    is_value: bool,
    root: NodeId,
    /// The members of a class form a ring.
    next: NodeId,
    size: u32,
    /// The edge to the parent in the proof forest.
    edge: Option<(NodeId, Why)>,
    parents: Vec<NodeId>,
    /// The equations that have this node on one side, with the other side.
    equations: Vec<(Lit, NodeId)>,
}

#[derive(Clone, Copy)]
enum Meaning {
    Equation(NodeId, NodeId),
    Relation(NodeId),
}

enum Undo {
    Merge { absorbed: NodeId, edge: (NodeId, NodeId) },
    Signature(Signature),
}

#[derive(Default)]
struct Explanation {
    literals: Vec<Lit>,
    rules: Vec<Rule>,
    explained: FxHashSet<(NodeId, NodeId)>,
}

/// A conflict has been raised.
struct Conflict;

pub struct Equality {
    nodes: Vec<Node>,
    table: FxHashMap<Signature, NodeId>,
    meanings: Vec<Option<Meaning>>,
    merges: Vec<(NodeId, NodeId, Why)>,
    implied: Vec<Lit>,
    undo: Vec<Undo>,
    /// For each decision level, the lengths of `undo` and of the trail seen when it began.
    levels: Vec<(usize, usize)>,
    seen: usize,
    explanation: Explanation,
    logged: FxHashSet<Vec<Lit>>,
    log: ProofLog,
}

impl Equality {
    pub fn new(log: ProofLog, truth: Term, falsity: Term) -> Equality {
        let mut equality = Equality {
            nodes: Vec::new(),
            table: FxHashMap::default(),
            meanings: Vec::new(),
            merges: Vec::new(),
            implied: Vec::new(),
            undo: Vec::new(),
            levels: Vec::new(),
            seen: 0,
            explanation: Explanation::default(),
            logged: FxHashSet::default(),
            log,
        };
        for term in [truth, falsity] {
            let node = equality.add_node(term, None, Vec::new());
            // So that these two are always the roots of their classes.
            equality.nodes[node as usize].size = 1 << 30;
        }
        equality
    }

    /// Nodes and atoms are added only between searches.
    pub fn add_node(&mut self, term: Term, head: Option<Signature>, args: Vec<NodeId>) -> NodeId {
        let id = self.nodes.len() as NodeId;
        for &arg in &args {
            self.nodes[arg as usize].parents.push(id);
        }
        let parents = Vec::new();
        let equations = Vec::new();
        self.nodes.push(Node {
            term,
            head,
            args,
            literal: None,
            is_value: false,
            root: id,
            next: id,
            size: 1,
            edge: None,
            parents,
            equations,
        });
        self.enter(id);
        id
    }

    /// Makes a new node a value of an enum. No clause need say that two such nodes differ.
    pub fn mark_value(&mut self, node: NodeId) {
        self.nodes[node as usize].is_value = true;
        self.nodes[node as usize].size = 1 << 28;
    }

    pub fn add_relation(&mut self, literal: Lit, node: NodeId) {
        self.nodes[node as usize].literal = Some(literal);
        self.mean(literal, Meaning::Relation(node));
    }

    pub fn add_equation(&mut self, literal: Lit, left: NodeId, right: NodeId) {
        self.nodes[left as usize].equations.push((literal, right));
        self.nodes[right as usize].equations.push((literal, left));
        self.mean(literal, Meaning::Equation(left, right));
        if self.root(left) == self.root(right) {
            self.implied.push(literal);
        }
    }

    fn mean(&mut self, literal: Lit, meaning: Meaning) {
        let index = literal.var().idx() as usize;
        self.meanings.resize(self.meanings.len().max(index + 1), None);
        self.meanings[index] = Some(meaning);
    }

    fn meaning(&self, literal: Lit) -> Option<Meaning> {
        self.meanings.get(literal.var().idx() as usize).copied().flatten()
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn root(&self, node: NodeId) -> NodeId {
        self.nodes[node as usize].root
    }

    pub fn term(&self, node: NodeId) -> Term {
        self.nodes[node as usize].term
    }

    pub fn args(&self, node: NodeId) -> &[NodeId] {
        &self.nodes[node as usize].args
    }

    /// The terms that have a node as an argument.
    pub fn parents(&self, node: NodeId) -> impl Iterator<Item = Term> {
        self.nodes[node as usize].parents.iter().map(|&parent| self.term(parent))
    }

    pub fn applications(&self, head: Signature) -> impl Iterator<Item = NodeId> {
        (0..).zip(&self.nodes).filter(move |(_, node)| node.head == Some(head)).map(|(id, _)| id)
    }

    /// The class of an application to classes, if there is such a term.
    pub fn lookup(&self, signature: Signature) -> Option<NodeId> {
        self.table.get(&signature).map(|&node| self.root(node))
    }

    /// Each application of a relation that has a value, with its symbol and that value.
    pub fn relations(&self) -> impl Iterator<Item = (NodeId, Signature, bool)> {
        let decided = (0..).zip(&self.nodes).filter(|(_, node)| node.root <= FALSE);
        decided.filter_map(|(id, node)| Some((id, node.head?, node.root == TRUE)))
    }

    /// For each symbol, a hash of its table over the present classes.
    pub fn fingerprints(&self) -> FxHashMap<Signature, u64> {
        let mut fingerprints: FxHashMap<Signature, u64> = FxHashMap::default();
        for (node, head) in self.nodes.iter().filter_map(|node| Some((node, node.head?))) {
            let sum = fingerprints.entry(head).or_default();
            *sum = sum.wrapping_add(self.signature(head, &node.args).with(node.root).0);
        }
        fingerprints
    }

    pub fn signature(&self, head: Signature, args: &[NodeId]) -> Signature {
        args.iter().fold(head, |signature, &arg| signature.with(self.root(arg)))
    }

    /// Enters a node under its present signature. Old signatures stay: they mention a node that is
    /// no root, so nothing matches them until backtracking makes them right again.
    fn enter(&mut self, id: NodeId) {
        let node = &self.nodes[id as usize];
        let Some(head) = node.head else { return };
        let signature = self.signature(head, &node.args);
        match self.table.get(&signature) {
            Some(&twin) if self.root(twin) != node.root => self.merges.push((id, twin, Why::Congruent)),
            Some(_) => {}
            None => {
                self.table.insert(signature, id);
                self.undo.push(Undo::Signature(signature));
            }
        }
    }

    fn check(&mut self, solver: &mut TheoryArg) -> Result<(), Conflict> {
        loop {
            if let Some(literal) = self.implied.pop() {
                self.imply(solver, literal)?;
            } else if let Some((left, right, why)) = self.merges.pop() {
                self.merge(solver, left, right, why)?;
            } else if let Some(&literal) = solver.model().get(self.seen) {
                self.seen += 1;
                match (self.meaning(literal), literal.sign()) {
                    (Some(Meaning::Equation(left, right)), true) => {
                        self.merges.push((left, right, Why::Asserted(literal)));
                    }
                    (Some(Meaning::Relation(node)), holds) => {
                        self.merges.push((node, if holds { TRUE } else { FALSE }, Why::Asserted(literal)));
                    }
                    // An equation is implied as soon as its sides meet, so a false one needs no work.
                    _ => {}
                }
            } else {
                return Ok(());
            }
        }
    }

    fn imply(&mut self, solver: &mut TheoryArg, literal: Lit) -> Result<(), Conflict> {
        let value = solver.value(literal.var()) ^ !literal.sign();
        if value == lbool::FALSE {
            solver.raise_conflict(&self.explain_literal(literal), false);
            return Err(Conflict);
        }
        if value == lbool::UNDEF {
            if self.levels.is_empty() {
                // The solver never asks about a literal at level 0, but the evidence may.
                self.explain_literal(literal);
            }
            solver.propagate(literal);
        }
        Ok(())
    }

    fn merge(
        &mut self,
        solver: &mut TheoryArg,
        mut from: NodeId,
        mut to: NodeId,
        why: Why,
    ) -> Result<(), Conflict> {
        if self.root(from) == self.root(to) {
            return Ok(());
        }
        if self.root(from).max(self.root(to)) == FALSE {
            let (holds, fails) = if self.root(from) == TRUE { (from, to) } else { (to, from) };
            self.explanation = Explanation::default();
            self.explain(TRUE, holds);
            self.explain_edge(holds, fails, why);
            self.explain(fails, FALSE);
            solver.raise_conflict(&self.lemma(None), false);
            return Err(Conflict);
        }
        if self.nodes[self.root(from) as usize].size > self.nodes[self.root(to) as usize].size {
            (from, to) = (to, from);
        }
        let absorbed = self.root(from);
        let root = self.root(to);
        self.reroot(from);
        self.nodes[from as usize].edge = Some((to, why));
        self.undo.push(Undo::Merge { absorbed, edge: (from, to) });
        let mut member = absorbed;
        loop {
            let node = &self.nodes[member as usize];
            let met = node.equations.iter().filter(|&&(_, other)| self.nodes[other as usize].root == root);
            self.implied.extend(met.map(|&(literal, _)| literal));
            if root <= FALSE
                && let Some(literal) = node.literal
            {
                self.implied.push(literal ^ (root == FALSE));
            }
            member = node.next;
            if member == absorbed {
                break;
            }
        }
        self.relabel(absorbed, root);
        loop {
            for index in 0..self.nodes[member as usize].parents.len() {
                self.enter(self.nodes[member as usize].parents[index]);
            }
            member = self.nodes[member as usize].next;
            if member == absorbed {
                break;
            }
        }
        self.splice(absorbed, root);
        self.nodes[root as usize].size += self.nodes[absorbed as usize].size;
        if self.nodes[absorbed as usize].is_value {
            self.explanation = Explanation::default();
            self.explain(absorbed, root);
            self.explanation.rules.push(Rule::Distinct(self.term(absorbed), self.term(root)));
            solver.raise_conflict(&self.lemma(None), false);
            return Err(Conflict);
        }
        Ok(())
    }

    fn relabel(&mut self, ring: NodeId, root: NodeId) {
        let mut member = ring;
        loop {
            self.nodes[member as usize].root = root;
            member = self.nodes[member as usize].next;
            if member == ring {
                return;
            }
        }
    }

    /// Joins two rings, or parts them again.
    fn splice(&mut self, left: NodeId, right: NodeId) {
        let next = self.nodes[left as usize].next;
        self.nodes[left as usize].next = std::mem::replace(&mut self.nodes[right as usize].next, next);
    }

    /// Makes a node the top of its tree in the proof forest.
    fn reroot(&mut self, mut node: NodeId) {
        let mut back = None;
        while let Some((parent, why)) = std::mem::replace(&mut self.nodes[node as usize].edge, back) {
            back = Some((node, why));
            node = parent;
        }
    }

    fn ancestors(&self, node: NodeId) -> Vec<NodeId> {
        std::iter::successors(Some(node), |&node| self.nodes[node as usize].edge.map(|(parent, _)| parent))
            .collect()
    }

    /// For relations the steps lead from `from` to `to`, so `from` is the side that is true.
    fn explain(&mut self, from: NodeId, to: NodeId) {
        if from == to || !self.explanation.explained.insert((from.min(to), from.max(to))) {
            return;
        }
        let mut path = self.ancestors(from);
        let mut down = self.ancestors(to);
        let shared = path.iter().rev().zip(down.iter().rev()).take_while(|(up, down)| up == down).count();
        path.truncate(path.len() - shared + 1);
        down.truncate(down.len() - shared);
        let turn = path.len() - 1;
        path.extend(down.into_iter().rev());
        for (index, pair) in path.windows(2).enumerate() {
            let child = if index < turn { pair[0] } else { pair[1] };
            if let Some((_, why)) = self.nodes[child as usize].edge {
                self.explain_edge(pair[0], pair[1], why);
            }
        }
        if path.len() > 2 && from > FALSE && self.nodes[from as usize].literal.is_none() {
            let terms = path.iter().map(|&node| self.term(node)).collect();
            self.explanation.rules.push(Rule::Chain(terms));
        }
    }

    fn explain_edge(&mut self, from: NodeId, to: NodeId, why: Why) {
        match why {
            Why::Asserted(literal) => self.explanation.literals.push(literal),
            Why::Congruent => {
                for index in 0..self.args(from).len() {
                    self.explain(self.args(from)[index], self.args(to)[index]);
                }
                self.explanation.rules.push(Rule::Congruence(self.term(from), self.term(to)));
            }
        }
    }

    /// The lemma that implies a literal.
    fn explain_literal(&mut self, literal: Lit) -> Vec<Lit> {
        self.explanation = Explanation::default();
        match self.meaning(literal) {
            Some(Meaning::Equation(left, right)) => self.explain(left, right),
            Some(Meaning::Relation(node)) if literal.sign() => self.explain(TRUE, node),
            Some(Meaning::Relation(node)) => self.explain(node, FALSE),
            None => {}
        }
        self.lemma(Some(literal))
    }

    /// Logs that the explanation implies `conclusion`, or is contradictory.
    fn lemma(&mut self, conclusion: Option<Lit>) -> Vec<Lit> {
        self.explanation.literals.sort_unstable();
        self.explanation.literals.dedup();
        let negated = self.explanation.literals.iter().map(|&literal| !literal);
        let mut clause: Vec<Lit> = negated.chain(conclusion).collect();
        clause.sort_unstable();
        clause.dedup();
        if !self.logged.contains(&clause) {
            self.logged.insert(clause.clone());
            let origin = Origin::Theory(std::mem::take(&mut self.explanation.rules));
            self.log.borrow_mut().push(Entry { clause: clause.clone(), origin });
        }
        clause
    }
}

impl Theory for Equality {
    fn partial_check(&mut self, solver: &mut TheoryArg) {
        if self.check(solver).is_err() {
            self.merges.clear();
            self.implied.clear();
        }
    }

    fn final_check(&mut self, solver: &mut TheoryArg) {
        self.partial_check(solver);
    }

    fn create_level(&mut self) {
        self.levels.push((self.undo.len(), self.seen));
    }

    fn pop_levels(&mut self, count: usize) {
        let (keep, seen) = self.levels[self.levels.len() - count];
        self.levels.truncate(self.levels.len() - count);
        self.seen = seen;
        while self.undo.len() > keep {
            match self.undo.pop() {
                Some(Undo::Signature(signature)) => drop(self.table.remove(&signature)),
                Some(Undo::Merge { absorbed, edge: (from, to) }) => {
                    let root = self.root(absorbed);
                    self.nodes[root as usize].size -= self.nodes[absorbed as usize].size;
                    self.splice(absorbed, root);
                    self.relabel(absorbed, absorbed);
                    // A later `reroot` may have turned the edge round.
                    let forward = self.nodes[from as usize].edge.is_some_and(|(parent, _)| parent == to);
                    self.nodes[if forward { from } else { to } as usize].edge = None;
                }
                None => {}
            }
        }
    }

    fn n_levels(&self) -> usize {
        self.levels.len()
    }

    fn explain_propagation(&mut self, literal: Lit) -> &[Lit] {
        self.explain_literal(literal);
        &self.explanation.literals
    }
}
