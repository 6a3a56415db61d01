//! Runs the steps of one refutation.

use foldhash::{HashMap, HashSet};
use kernel::evidence::{Refutation, Step};
use kernel::{Op, Sort, Term, Terms};

use crate::arithmetic;
use crate::clauses::{Clauses, Literal};
use crate::error::{Fault, Result, require};
use crate::rules::{self, Clause};

/// Checks that the closed formula `given` implies the closed formula `goal`: were `given` true
/// and `goal` false, values for the Skolem constants would make every derived clause true, and
/// the last one is empty. An error has the number of its step, from 1. Adds no term to `terms`.
pub fn refute(
    terms: &mut Terms,
    given: Term,
    goal: Term,
    refutation: &Refutation,
) -> std::result::Result<(), (usize, Fault)> {
    let count = terms.count();
    let mut state = State {
        unused: terms.params_below(given).max(terms.params_below(goal)),
        terms,
        list: Vec::new(),
        listed: HashSet::default(),
        variables: HashMap::default(),
        clauses: Clauses::default(),
    };
    let outcome = state.run(given, goal, &refutation.steps);
    terms.truncate(count);
    outcome
}

/// What a propositional variable stands for. Both ways of writing an equation share one, which
/// is sound because equality is symmetric.
#[derive(PartialEq, Eq, Hash)]
enum Atom {
    Equation(Term, Term),
    Other(Term),
}

struct State<'a> {
    terms: &'a mut Terms,
    /// The terms that steps may name, by position.
    list: Vec<Term>,
    listed: HashSet<Term>,
    variables: HashMap<Atom, u32>,
    clauses: Clauses,
    /// No `Param` from this number on is in the premise or is a Skolem constant.
    unused: u32,
}

impl State<'_> {
    fn run(&mut self, given: Term, goal: Term, steps: &[Step]) -> std::result::Result<(), (usize, Fault)> {
        for start in [(given, true), (goal, false)] {
            self.add(vec![start]).map_err(|fault| (0, fault))?;
        }
        for (number, step) in (1..).zip(steps) {
            self.step(step).map_err(|fault| (number, fault))?;
        }
        require(self.clauses.ends_empty(), Fault::Unfinished).map_err(|fault| (steps.len(), fault))
    }

    fn step(&mut self, step: &Step) -> Result<()> {
        let clause = match *step {
            Step::Build { ref op, ref args } => {
                let args = args.iter().map(|&position| self.any(position)).collect::<Result<_>>()?;
                let term = self.terms.add(op.clone(), args)?;
                self.enlist(term);
                return Ok(());
            }
            Step::Resolve { ref clause, ref reasons } => return self.resolve(clause, reasons),
            Step::Define { term, case } => {
                let term = self.closed(term)?;
                rules::define(self.terms, term, case as usize)
            }
            Step::Instance { universal, ref args } => {
                let universal = self.closed(universal)?;
                let args = self.all(args)?;
                rules::instance(self.terms, universal, &args)
            }
            Step::Skolem { universal, first } => {
                let universal = self.closed(universal)?;
                rules::skolem(self.terms, universal, first, &mut self.unused)
            }
            Step::Chain { ref path } => {
                let path = self.all(path)?;
                rules::chain(self.terms, &path)
            }
            Step::Congruence { left, right } => {
                let left = self.closed(left)?;
                let right = self.closed(right)?;
                rules::congruence(self.terms, left, right)
            }
            Step::Exhaust { term } => {
                let term = self.closed(term)?;
                rules::exhaust(self.terms, term)
            }
            Step::Distinct { left, right } => {
                let left = self.closed(left)?;
                let right = self.closed(right)?;
                rules::distinct(self.terms, left, right)
            }
            Step::Linear { ref atoms } => {
                let atoms = self.weighted(atoms)?;
                arithmetic::linear(self.terms, &atoms)
            }
            Step::Sums { ref sums, ref points } => {
                let sums = self.weighted(sums)?;
                let points = points.iter().map(|point| self.all(point)).collect::<Result<Vec<_>>>()?;
                arithmetic::sums(self.terms, &sums, &points)
            }
            Step::Interval { low, high } => {
                let ends = self.all(&[low, high])?;
                arithmetic::interval(self.terms, ends[0], ends[1])
            }
            Step::Injection { from, to, relation } => {
                let named = self.all(&[from, to, relation])?;
                arithmetic::injection(self.terms, named[0], named[1], named[2])
            }
        };
        self.add(clause?)
    }

    fn resolve(&mut self, clause: &[u32], reasons: &[u32]) -> Result<()> {
        let literals = clause.iter().map(|code| self.literal(self.any(code / 2)?, code % 2 == 0));
        let clause = literals.collect::<Result<Vec<_>>>()?;
        self.clauses.check(self.terms, &clause, reasons)?;
        self.clauses.push(clause)
    }

    fn add(&mut self, clause: Clause) -> Result<()> {
        self.terms.spend(clause.len())?;
        let literals = clause.into_iter().map(|(formula, positive)| self.literal(formula, positive));
        let clause = literals.collect::<Result<_>>()?;
        self.clauses.push(clause)
    }

    fn literal(&mut self, formula: Term, positive: bool) -> Result<Literal> {
        self.terms.visit(formula)?;
        let proper = self.terms.sort(formula) == Sort::BOOL && self.terms.is_closed(formula);
        require(proper, Fault::Needs("a closed formula"))?;
        let node = self.terms.node(formula);
        let atom = match (&node.op, &node.args[..]) {
            (Op::Not, &[inner]) => return self.literal(inner, !positive),
            (Op::Eq, &[left, right]) => Atom::Equation(left.min(right), left.max(right)),
            _ => Atom::Other(formula),
        };
        self.enlist(formula);
        let variable = *self.variables.entry(atom).or_insert_with(|| self.clauses.new_variable());
        Ok(Literal { variable, positive })
    }

    fn enlist(&mut self, term: Term) {
        if self.listed.insert(term) {
            self.list.push(term);
        }
    }

    fn any(&self, position: u32) -> Result<Term> {
        self.list.get(position as usize).copied().ok_or(Fault::UnlistedTerm(position))
    }

    fn closed(&self, position: u32) -> Result<Term> {
        let term = self.any(position)?;
        require(self.terms.is_closed(term), Fault::Needs("a closed term"))?;
        Ok(term)
    }

    fn all(&self, positions: &[u32]) -> Result<Vec<Term>> {
        positions.iter().map(|&position| self.closed(position)).collect()
    }

    fn weighted(&self, pairs: &[(u32, i64)]) -> Result<Vec<(Term, i64)>> {
        pairs.iter().map(|&(position, weight)| Ok((self.closed(position)?, weight))).collect()
    }
}
