//! All the clauses derived for one premise, each with its rule. Several solvers may add to one
//! derivation, and `emit` keeps what the empty clause depends on.

use std::collections::BTreeSet;

use kernel::{Op, Sort, Term, Terms};
use replay::rules::{self, Clause};
use replay::{Fault, arithmetic};
use rustc_hash::FxHashMap;

/// The only faults that can arise are the kernel's limits.
pub type Result<T> = std::result::Result<T, Fault>;

/// Twice a variable's number, plus 1 if negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal(pub u32);

impl Literal {
    pub fn new(variable: usize, positive: bool) -> Literal {
        Literal(2 * variable as u32 + u32::from(!positive))
    }

    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    pub fn positive(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClauseId(pub u32);

/// The steps of [`kernel::evidence::Step`], over terms in place of positions.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// A hypothesis, or the negated goal.
    Assume(Term, bool),
    Define(Term, u32),
    Instance(Term, Vec<Term>),
    Skolem(Term, u32),
    Chain(Vec<Term>),
    Congruence(Term, Term),
    Exhaust(Term),
    Distinct(Term, Term),
    Linear(Vec<(Term, i64)>),
    Sums(Vec<(Term, i64)>, Vec<Vec<Term>>),
    Interval(Term, Term),
    Injection(Term, Term, Term),
    /// The reasons, in the order of propagation. Some may turn out to be unnecessary.
    Resolve(Vec<ClauseId>),
}

impl Rule {
    /// The formulas of the rule's clause, as `replay` derives them; none for `Resolve`.
    pub fn formulas(&self, terms: &mut Terms) -> Result<Clause> {
        match *self {
            Rule::Assume(formula, positive) => Ok(vec![(formula, positive)]),
            Rule::Define(term, case) => rules::define(terms, term, case as usize),
            Rule::Instance(universal, ref args) => rules::instance(terms, universal, args),
            Rule::Skolem(universal, first) => rules::skolem(terms, universal, first, &mut 0),
            Rule::Chain(ref path) => rules::chain(terms, path),
            Rule::Congruence(left, right) => rules::congruence(terms, left, right),
            Rule::Exhaust(term) => rules::exhaust(terms, term),
            Rule::Distinct(left, right) => rules::distinct(terms, left, right),
            Rule::Linear(ref atoms) => arithmetic::linear(terms, atoms),
            Rule::Sums(ref sums, ref points) => arithmetic::sums(terms, sums, points),
            Rule::Interval(low, high) => arithmetic::interval(terms, low, high),
            Rule::Injection(from, to, relation) => arithmetic::injection(terms, from, to, relation),
            Rule::Resolve(_) => Ok(Vec::new()),
        }
    }
}

/// The propositional variables that formulas stand for.
#[derive(Default)]
pub struct Atoms {
    /// The formula of each variable.
    formulas: Vec<Term>,
    variables: FxHashMap<(Term, Option<Term>), usize>,
}

impl Atoms {
    /// As in `replay`, both ways of writing an equation have one variable.
    pub fn literal(&mut self, terms: &Terms, formula: Term, positive: bool) -> Literal {
        let node = terms.node(formula);
        let key = match (&node.op, &node.args[..]) {
            (Op::Not, &[inner]) => return self.literal(terms, inner, !positive),
            (Op::Eq, &[left, right]) => (left.min(right), Some(left.max(right))),
            _ => (formula, None),
        };
        let variable = *self.variables.entry(key).or_insert_with(|| {
            self.formulas.push(formula);
            self.formulas.len() - 1
        });
        Literal::new(variable, positive)
    }

    pub fn formula(&self, literal: Literal) -> Term {
        self.formulas[literal.variable()]
    }
}

pub struct Derivation {
    pub terms: Terms,
    atoms: Atoms,
    clauses: Vec<(Rule, Vec<Literal>)>,
    known: FxHashMap<Rule, ClauseId>,
    /// The first Skolem constant of each universal that has some.
    skolems: FxHashMap<Term, u32>,
    unused: u32,
}

impl Derivation {
    /// No formula that will be assumed has a `Param` from `unused` on.
    pub fn new(terms: Terms, unused: u32) -> Derivation {
        let (atoms, clauses, known, skolems) = Default::default();
        Derivation { terms, atoms, clauses, known, skolems, unused }
    }

    pub fn literal(&mut self, formula: Term, positive: bool) -> Literal {
        self.atoms.literal(&self.terms, formula, positive)
    }

    pub fn atom(&self, literal: Literal) -> Term {
        self.atoms.formula(literal)
    }

    pub fn rule(&self, id: ClauseId) -> &Rule {
        &self.clauses[id.0 as usize].0
    }

    pub fn clause(&self, id: ClauseId) -> &[Literal] {
        &self.clauses[id.0 as usize].1
    }

    pub fn derive(&mut self, rule: Rule) -> Result<ClauseId> {
        if let Some(&id) = self.known.get(&rule) {
            return Ok(id);
        }
        let formulas = rule.formulas(&mut self.terms)?;
        let clause =
            formulas.into_iter().map(|(formula, positive)| self.literal(formula, positive)).collect();
        let id = self.push(rule.clone(), clause);
        self.known.insert(rule, id);
        Ok(id)
    }

    pub fn resolve(&mut self, clause: Vec<Literal>, reasons: Vec<ClauseId>) -> ClauseId {
        self.push(Rule::Resolve(reasons), clause)
    }

    fn push(&mut self, rule: Rule, clause: Vec<Literal>) -> ClauseId {
        self.clauses.push((rule, clause));
        ClauseId(self.clauses.len() as u32 - 1)
    }

    /// All that `conclusion` depends on, in the order of derivation. That puts reasons first, and
    /// Skolem constants in increasing order.
    pub fn needed(&self, conclusion: ClauseId) -> BTreeSet<ClauseId> {
        let mut needed = BTreeSet::new();
        let mut pending = vec![conclusion];
        while let Some(id) = pending.pop() {
            if needed.insert(id)
                && let Rule::Resolve(reasons) = self.rule(id)
            {
                pending.extend(reasons);
            }
        }
        needed
    }

    /// The one Skolem step of a universal, and its constants.
    pub fn skolemize(&mut self, universal: Term) -> Result<(ClauseId, Vec<Term>)> {
        let Op::Forall(sorts) = self.terms.node(universal).op.clone() else {
            return Err(Fault::Needs("a universal formula"));
        };
        let first = *self.skolems.entry(universal).or_insert_with(|| {
            self.unused += sorts.len() as u32;
            self.unused - sorts.len() as u32
        });
        Ok((self.derive(Rule::Skolem(universal, first))?, self.terms.params(first as usize, &sorts)?))
    }

    /// A constant about which nothing is known.
    pub fn arbitrary(&mut self, sort: Sort) -> Result<Term> {
        self.unused += 1;
        Ok(self.terms.add(Op::Param(self.unused - 1, sort), Vec::new())?)
    }
}
