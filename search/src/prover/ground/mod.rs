//! A solver for ground formulas with equality and linear integers, in which universal formulas are atoms.
//!
//! In a model with many labels, most premises have hypotheses that contradict each other in a few steps. So the clauses
//! that go through all the labels are postponed: the definition of such a goal, and that a term has some value.

mod refine;

use std::rc::Rc;

use batsat::{Lit, Solver, SolverInterface, SolverOpts, lbool};
use kernel::{Op, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::arithmetic::{Arithmetic, Skeleton, Theories};
use super::budget::Budget;
use super::derivation::{ClauseId, Derivation, Literal, Result, Rule};
use super::equality::{Equality, FALSE, NodeId, Signature, TRUE};
use super::justify::justify;
use super::log::{Entry, Origin, ProofLog, Recorder, add_input};
use super::tactic::Tactic;
use crate::base::{has_many_labels, tuning};

/// What it takes to work out the value of a term.
pub const WORK_PER_INTEGER: u64 = 10;

/// Clauses that are yet to be added.
enum Postponed {
    Definition(Lit),
    Exhaust(Term),
}

/// The structure of an atom or a formula.
pub enum Shape {
    And(Vec<Lit>),
    Or(Vec<Lit>),
    Iff(Lit, Lit),
    Ite(Lit, Lit, Lit),
    /// An equation, an application of a relation, or a proposition, with its arguments.
    Atom(Vec<NodeId>),
    Universal,
}

pub struct Variable {
    pub formula: Term,
    pub shape: Shape,
    /// How many instantiations it took to make the formula.
    pub generation: u32,
    pub quantified: bool,
}

pub struct Element {
    pub generation: u32,
    /// The condition and the branches of an if-then-else.
    pub choice: Option<(Lit, NodeId, NodeId)>,
}

pub enum GroundAnswer {
    /// The assignment can be read until `retract` is called.
    Satisfiable,
    Unsatisfiable,
    OutOfTime,
}

pub struct Ground<'a> {
    pub derivation: &'a mut Derivation,
    pub equality: Equality,
    pub arithmetic: Arithmetic,
    /// The nodes that are integers; and those that are sums, with their functions.
    pub integers: Vec<NodeId>,
    pub sums: Vec<(NodeId, Signature)>,
    pub variables: Vec<Variable>,
    /// By node of `equality`.
    pub elements: Vec<Element>,
    /// The generation of what is added next.
    pub generation: u32,
    trusting: bool,
    sat: Solver<Recorder>,
    log: ProofLog,
    to_solver: FxHashMap<usize, Lit>,
    from_solver: Vec<Literal>,
    nodes: FxHashMap<Term, NodeId>,
    added: FxHashSet<ClauseId>,
    /// Each with its generation. `None` once nothing more is postponed.
    postponed: Option<Vec<(Postponed, u32)>>,
    solves: usize,
}

impl<'a> Ground<'a> {
    pub fn new(derivation: &'a mut Derivation, tactic: Tactic, budget: Rc<Budget>) -> Result<Ground<'a>> {
        let log = ProofLog::default();
        let options = SolverOpts {
            random_seed: (tactic.seed % 1_000_003 + 1) as f64,
            rnd_init_act: tactic.seed != 0,
            min_learnts_lim: tuning().learnt_clauses,
            ..SolverOpts::default()
        };
        let truth = derivation.terms.and([])?;
        let falsity = derivation.terms.or([])?;
        Ok(Ground {
            derivation,
            equality: Equality::new(log.clone(), truth, falsity),
            arithmetic: Arithmetic::new(log.clone(), budget.clone()),
            integers: Vec::new(),
            sums: Vec::new(),
            variables: Vec::new(),
            elements: (0..2).map(|_| Element { generation: 0, choice: None }).collect(),
            generation: 0,
            trusting: tactic.trusting,
            sat: Solver::new(options, Recorder { log: log.clone(), budget }),
            log,
            to_solver: FxHashMap::default(),
            from_solver: Vec::new(),
            nodes: FxHashMap::from_iter([(truth, TRUE), (falsity, FALSE)]),
            added: FxHashSet::default(),
            postponed: Some(Vec::new()),
            solves: 0,
        })
    }

    /// Adds a clause of the derivation, and the definitions of its formulas.
    pub fn add(&mut self, id: ClauseId) -> Result<Vec<Lit>> {
        let literals = self.derivation.clause(id).to_vec();
        if let Rule::Assume(goal, false) = *self.derivation.rule(id) {
            self.postpone_goal(goal, literals[0]);
        }
        let clause = literals.into_iter().map(|literal| self.import(literal)).collect::<Result<Vec<_>>>()?;
        if self.added.insert(id) {
            add_input(&mut self.sat, id, clause.clone());
        }
        Ok(clause)
    }

    fn postpone_goal(&mut self, goal: Term, literal: Literal) {
        let is_long = has_many_labels(&self.derivation.terms, goal);
        if is_long && self.postponed.is_some() && !self.to_solver.contains_key(&literal.variable()) {
            let atom = self.declare(Literal::new(literal.variable(), true));
            self.variables[atom.var().idx() as usize].shape = Shape::Atom(Vec::new());
            self.postpone(Postponed::Definition(atom));
        }
    }

    /// Returns whether clauses are still being postponed.
    fn postpone(&mut self, clauses: Postponed) -> bool {
        let Some(postponed) = &mut self.postponed else { return false };
        postponed.push((clauses, self.generation));
        true
    }

    /// Adds the postponed clauses, and returns whether there were any. Until then, an assignment need not be a model.
    pub fn complete(&mut self) -> Result<bool> {
        let postponed = self.postponed.take().unwrap_or_default();
        let is_news = !postponed.is_empty();
        for (clauses, generation) in postponed {
            self.generation = generation;
            match clauses {
                Postponed::Definition(atom) => self.define(atom)?,
                Postponed::Exhaust(term) => drop(self.apply(Rule::Exhaust(term))?),
            }
        }
        Ok(is_news)
    }

    pub fn apply(&mut self, rule: Rule) -> Result<Vec<Lit>> {
        let id = self.derivation.derive(rule)?;
        self.add(id)
    }

    pub fn formula(&mut self, formula: Term) -> Result<Lit> {
        let literal = self.derivation.literal(formula, true);
        self.import(literal)
    }

    pub fn import(&mut self, literal: Literal) -> Result<Lit> {
        let atom = match self.to_solver.get(&literal.variable()) {
            Some(&atom) => atom,
            None => {
                let atom = self.declare(Literal::new(literal.variable(), true));
                self.define(atom)?;
                atom
            }
        };
        Ok(atom ^ !literal.positive())
    }

    fn declare(&mut self, atom: Literal) -> Lit {
        let formula = self.derivation.atom(atom);
        let trusted = self.trusting && matches!(self.derivation.terms.node(formula).op, Op::Forall(_));
        let literal =
            Lit::new(self.sat.new_var(if trusted { lbool::TRUE } else { lbool::UNDEF }, true), true);
        self.to_solver.insert(atom.variable(), literal);
        self.from_solver.push(atom);
        self.variables.push(Variable {
            formula,
            shape: Shape::Universal,
            generation: self.generation,
            quantified: true,
        });
        literal
    }

    fn define(&mut self, literal: Lit) -> Result<()> {
        let index = literal.var().idx() as usize;
        let formula = self.variables[index].formula;
        let node = self.derivation.terms.node(formula).clone();
        let on_formulas = node.args.last().is_some_and(|&arg| self.derivation.terms.sort(arg) == Sort::BOOL);
        let cases = match node.op {
            Op::Forall(_) => {
                self.variables[index].shape = Shape::Universal;
                return Ok(());
            }
            Op::And | Op::Or => node.args.len() + 1,
            Op::Eq if on_formulas => 4,
            Op::Ite => 2,
            _ => {
                self.variables[index].shape = Shape::Atom(self.atom(literal, formula, &node)?);
                self.variables[index].quantified = false;
                return Ok(());
            }
        };
        // A formula's rules come before those of its parts, so that evidence lists the parts for free.
        let rules = (0..cases as u32).map(|case| self.derivation.derive(Rule::Define(formula, case)));
        for id in rules.collect::<Result<Vec<_>>>()? {
            self.add(id)?;
        }
        let parts = node.args.iter().map(|&arg| self.formula(arg)).collect::<Result<Vec<_>>>()?;
        self.variables[index].quantified = parts.iter().any(|&part| self.variable(part).quantified);
        self.variables[index].shape = match node.op {
            Op::And => Shape::And(parts),
            Op::Or => Shape::Or(parts),
            Op::Eq => Shape::Iff(parts[0], parts[1]),
            _ => Shape::Ite(parts[0], parts[1], parts[2]),
        };
        Ok(())
    }

    fn atom(&mut self, literal: Lit, formula: Term, node: &kernel::Node) -> Result<Vec<NodeId>> {
        let args = node.args.iter().map(|&arg| self.node(arg)).collect::<Result<Vec<_>>>()?;
        match (&node.op, &args[..]) {
            (Op::Eq, &[left, right]) if left == right => drop(self.apply(Rule::Chain(vec![node.args[0]]))?),
            (Op::Eq, &[left, right]) => {
                self.equality.add_equation(literal, left, right);
                if self.is_integer(node.args[0]) {
                    self.comparison(literal, formula)?;
                }
            }
            (Op::AtMost, _) => self.comparison(literal, formula)?,
            (op, _) => {
                let relation = self.new_node(formula, Some(Signature::of(op)), args.clone());
                self.equality.add_relation(literal, relation);
            }
        }
        Ok(args)
    }

    fn new_node(&mut self, term: Term, head: Option<Signature>, args: Vec<NodeId>) -> NodeId {
        self.elements.push(Element { generation: self.generation, choice: None });
        let node = self.equality.add_node(term, head, args);
        if self.is_integer(term) {
            self.integers.push(node);
            self.arithmetic.add_term(&self.derivation.terms, term);
        }
        node
    }

    fn is_integer(&self, term: Term) -> bool {
        self.derivation.terms.int() == Some(self.derivation.terms.sort(term))
    }

    fn comparison(&mut self, literal: Lit, formula: Term) -> Result<()> {
        if let Some(rule) = self.arithmetic.add_comparison(&self.derivation.terms, literal, formula)? {
            self.apply(rule)?;
        }
        Ok(())
    }

    /// No rule gives congruence for an operator of arithmetic, so such a node has no head.
    fn number(&mut self, term: Term, op: &Op, mut args: Vec<Term>) -> Result<NodeId> {
        let skeleton = matches!(op, Op::Sum(_)).then(|| Skeleton::of(&self.derivation.terms, term));
        if let Some(skeleton) = &skeleton {
            args = skeleton.holes.iter().map(|&(hole, _)| hole).collect();
        }
        let args = args.iter().map(|&arg| self.node(arg)).collect::<Result<_>>()?;
        let node = self.new_node(term, None, args);
        self.nodes.insert(term, node);
        self.sums.extend(skeleton.map(|skeleton| (node, skeleton.head)));
        if let Op::Divide(_) = op {
            self.apply(Rule::Define(term, 0))?;
            self.apply(Rule::Define(term, 1))?;
        }
        Ok(node)
    }

    /// The node of a term. That of a formula is its value as an argument.
    pub fn node(&mut self, term: Term) -> Result<NodeId> {
        if let Some(&node) = self.nodes.get(&term) {
            return Ok(node);
        }
        let kernel::Node { op, args } = self.derivation.terms.node(term).clone();
        if self.derivation.terms.sort(term) == Sort::BOOL {
            return self.truth_value(term);
        }
        if let Op::Number(_) | Op::Add | Op::Multiply(_) | Op::Divide(_) | Op::Sum(_) = op {
            return self.number(term, &op, args);
        }
        if op == Op::Ite {
            let node = self.new_node(term, None, Vec::new());
            self.nodes.insert(term, node);
            let choice = (self.formula(args[0])?, self.node(args[1])?, self.node(args[2])?);
            self.elements[node as usize].choice = Some(choice);
            self.apply(Rule::Define(term, 0))?;
            self.apply(Rule::Define(term, 1))?;
            return Ok(node);
        }
        let args = args.iter().map(|&arg| self.node(arg)).collect::<Result<_>>()?;
        let node = self.new_node(term, Some(Signature::of(&op)), args);
        self.nodes.insert(term, node);
        self.enum_rules(node, term, &op)?;
        Ok(node)
    }

    /// The connective's clauses make the formula equal to `true` or to `false`. Congruence closure
    /// sees these two as equations.
    fn truth_value(&mut self, formula: Term) -> Result<NodeId> {
        let node = self.new_node(formula, None, Vec::new());
        self.nodes.insert(formula, node);
        self.elements[node as usize].choice = Some((self.formula(formula)?, TRUE, FALSE));
        for value in [TRUE, FALSE] {
            let equation = self.derivation.terms.equal(formula, self.equality.term(value))?;
            let holds = self.formula(equation)?;
            self.equality.add_equation(holds, node, value);
        }
        Ok(node)
    }

    fn enum_rules(&mut self, node: NodeId, term: Term, op: &Op) -> Result<()> {
        let sort = self.derivation.terms.sort(term);
        // A large enum has too many pairs of values for a clause each.
        if matches!(op, Op::Value(..)) && self.derivation.terms.values(sort).len() > tuning().small_enum {
            self.equality.mark_value(node);
            return Ok(());
        }
        if self.derivation.terms.values(sort).len() > tuning().long_enum
            && !matches!(op, Op::Value(..))
            && self.postpone(Postponed::Exhaust(term))
        {
            return Ok(());
        }
        let values = self.values(sort)?;
        if let Op::Value(_, index) = *op {
            for &earlier in &values[..index as usize] {
                self.apply(Rule::Distinct(earlier, term))?;
            }
        } else if !values.is_empty() {
            self.apply(Rule::Exhaust(term))?;
            if values.len() <= tuning().small_enum {
                for (index, &value) in values.iter().enumerate() {
                    for &earlier in &values[..index] {
                        self.apply(Rule::Chain(vec![earlier, term, value]))?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The values of an enum; none for another sort.
    pub fn values(&mut self, sort: Sort) -> Result<Vec<Term>> {
        let terms = &mut self.derivation.terms;
        (0..terms.values(sort).len() as u32)
            .map(|index| Ok(terms.add(Op::Value(sort, index), Vec::new())?))
            .collect()
    }

    pub fn variable(&self, literal: Lit) -> &Variable {
        &self.variables[literal.var().idx() as usize]
    }

    pub fn solve(&mut self) -> GroundAnswer {
        self.solves += 1;
        if self.solves > tuning().postponed_solves && self.complete().is_err() {
            return GroundAnswer::OutOfTime;
        }
        self.solve_in_integers().unwrap_or(GroundAnswer::OutOfTime)
    }

    fn solve_in_integers(&mut self) -> Result<GroundAnswer> {
        loop {
            let mut theories = Theories { equality: &mut self.equality, arithmetic: &mut self.arithmetic };
            let result = self.sat.solve_limited_preserving_trail_th(&mut theories, &[]);
            if result != lbool::TRUE {
                self.retract();
                return Ok(if result == lbool::FALSE {
                    GroundAnswer::Unsatisfiable
                } else {
                    GroundAnswer::OutOfTime
                });
            }
            let refinements = self.refinements()?;
            if refinements.is_empty() {
                return Ok(GroundAnswer::Satisfiable);
            }
            self.retract();
            let budget = &self.sat.cb().budget;
            budget.spend(self.variables.len() as u64 + WORK_PER_INTEGER * self.integers.len() as u64);
            if budget.is_exhausted() {
                return Ok(GroundAnswer::OutOfTime);
            }
            refinements.into_iter().try_for_each(|refinement| self.refine(refinement))?;
        }
    }

    pub fn holds(&self, literal: Lit) -> bool {
        self.sat.raw_value_lit(literal) == lbool::TRUE
    }

    pub fn retract(&mut self) {
        self.sat.pop_model(&mut Theories { equality: &mut self.equality, arithmetic: &mut self.arithmetic });
    }

    /// After `Unsatisfiable`: derives the empty clause.
    pub fn conclude(&mut self) -> Result<ClauseId> {
        let mut log = self.log.borrow_mut();
        log.push(Entry { clause: Vec::new(), origin: Origin::Learnt });
        let conclusion = justify(&log, &self.from_solver, self.derivation);
        log.pop();
        conclusion
    }
}
