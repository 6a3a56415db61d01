//! Writes clauses as the steps of a refutation. It keeps the same list of terms and the same unit
//! values as `replay` will.

use kernel::evidence::Step;
use kernel::{Op, Term, Terms};
use replay::Fault;
use replay::rules::Clause;
use rustc_hash::FxHashMap;

use super::derivation::{Atoms, Literal, Result, Rule};

pub struct Transcript<'a> {
    pub terms: &'a mut Terms,
    pub steps: Vec<Step>,
    positions: FxHashMap<Term, u32>,
    atoms: Atoms,
    /// By variable: the position of a formula that it stands for, and the value of its unit clause.
    listed: Vec<Option<u32>>,
    values: Vec<Option<bool>>,
    clauses: Vec<Vec<Literal>>,
}

/// A formula without its leading negation, as the list of terms has it.
pub fn unsigned(terms: &Terms, formula: Term) -> Term {
    let node = terms.node(formula);
    if node.op == Op::Not { node.args[0] } else { formula }
}

impl<'a> Transcript<'a> {
    pub fn new(terms: &'a mut Terms) -> Transcript<'a> {
        let (steps, positions, atoms, listed, values, clauses) = Default::default();
        Transcript { terms, steps, positions, atoms, listed, values, clauses }
    }

    fn is_complete(&self) -> bool {
        self.clauses.last().is_some_and(Vec::is_empty)
    }

    /// Derives the empty clause if the units falsify the last one. Returns whether it is derived.
    pub fn conclude(&mut self) -> bool {
        let is_false =
            |clause: &Vec<Literal>| clause.iter().all(|&literal| self.value(literal) == Some(false));
        if !self.is_complete() && self.clauses.last().is_some_and(is_false) {
            self.steps
                .push(Step::Resolve { clause: Vec::new(), reasons: vec![self.clauses.len() as u32 - 1] });
            self.clauses.push(Vec::new());
        }
        self.is_complete()
    }

    /// Any rule but `Resolve`. Returns the number of its clause, and its formulas.
    pub fn rule(&mut self, rule: &Rule) -> Result<(u32, Clause)> {
        let step = match *rule {
            Rule::Assume(..) | Rule::Resolve(_) => None,
            Rule::Define(term, case) => Some(Step::Define { term: self.position(term), case }),
            Rule::Instance(universal, ref args) => {
                Some(Step::Instance { universal: self.position(universal), args: self.all(args) })
            }
            Rule::Skolem(universal, first) => {
                Some(Step::Skolem { universal: self.position(universal), first })
            }
            Rule::Chain(ref path) => Some(Step::Chain { path: self.all(path) }),
            Rule::Congruence(left, right) => {
                Some(Step::Congruence { left: self.position(left), right: self.position(right) })
            }
            Rule::Exhaust(term) => Some(Step::Exhaust { term: self.position(term) }),
            Rule::Distinct(left, right) => {
                Some(Step::Distinct { left: self.position(left), right: self.position(right) })
            }
            Rule::Linear(ref atoms) => Some(Step::Linear { atoms: self.multiples(atoms) }),
            Rule::Sums(ref sums, ref points) => Some(Step::Sums {
                sums: self.multiples(sums),
                points: points.iter().map(|point| self.all(point)).collect(),
            }),
            Rule::Interval(low, high) => {
                Some(Step::Interval { low: self.position(low), high: self.position(high) })
            }
            Rule::Injection(from, to, relation) => Some(Step::Injection {
                from: self.position(from),
                to: self.position(to),
                relation: self.position(relation),
            }),
        };
        self.steps.extend(step);
        let formulas = rule.formulas(self.terms)?;
        let clause = self.literals(&formulas);
        for (&(formula, _), literal) in formulas.iter().zip(&clause) {
            let position = self.enlist(unsigned(self.terms, formula));
            self.listed[literal.variable()].get_or_insert(position);
        }
        Ok((self.push(clause), formulas))
    }

    /// Leaves out the reasons that are satisfied when their turn comes, and those after a conflict.
    /// A clause that a unit satisfies is never a reason, so it is not written and has no number.
    pub fn resolve(
        &mut self,
        formulas: &[(Term, bool)],
        reasons: impl Iterator<Item = u32>,
    ) -> Result<Option<u32>> {
        let clause = self.literals(formulas);
        if clause.iter().any(|&literal| self.value(literal) == Some(true)) {
            return Ok(None);
        }
        let mut assigned: Vec<Literal> = clause.iter().map(|&literal| !literal).collect();
        assigned.retain(|&literal| self.values[literal.variable()].replace(literal.positive()).is_none());
        let mut cited = Vec::new();
        let mut conflicts = false;
        for number in reasons {
            let reason = &self.clauses[number as usize];
            if reason.iter().any(|&literal| self.value(literal) == Some(true)) {
                continue;
            }
            cited.push(number);
            let Some(&forced) = reason.iter().find(|&&literal| self.value(literal).is_none()) else {
                conflicts = true;
                break;
            };
            self.values[forced.variable()] = Some(forced.positive());
            assigned.push(forced);
        }
        assigned.iter().for_each(|literal| self.values[literal.variable()] = None);
        if !conflicts {
            return Err(Fault::NoConflict);
        }
        let codes = clause.iter().map(|&literal| self.code(literal)).collect();
        self.steps.push(Step::Resolve { clause: codes, reasons: cited });
        Ok(Some(self.push(clause)))
    }

    fn literals(&mut self, formulas: &[(Term, bool)]) -> Vec<Literal> {
        let literal = |&(formula, positive): &(Term, bool)| {
            let literal = self.atoms.literal(self.terms, formula, positive);
            if literal.variable() == self.values.len() {
                self.values.push(None);
                self.listed.push(None);
            }
            literal
        };
        formulas.iter().map(literal).collect()
    }

    fn push(&mut self, clause: Vec<Literal>) -> u32 {
        if let [unit] = clause[..] {
            self.values[unit.variable()].get_or_insert(unit.positive());
        }
        self.clauses.push(clause);
        self.clauses.len() as u32 - 1
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.variable()].map(|value| value == literal.positive())
    }

    fn code(&mut self, literal: Literal) -> u32 {
        let listed = self.listed[literal.variable()];
        let position = listed.unwrap_or_else(|| self.position(self.atoms.formula(literal)));
        2 * position + u32::from(!literal.positive())
    }

    /// The position of a term in the list, building it first if need be.
    fn position(&mut self, term: Term) -> u32 {
        if let Some(&position) = self.positions.get(&term) {
            return position;
        }
        let node = self.terms.node(term).clone();
        let args = self.all(&node.args);
        self.steps.push(Step::Build { op: node.op, args });
        self.enlist(term)
    }

    fn all(&mut self, terms: &[Term]) -> Vec<u32> {
        terms.iter().map(|&term| self.position(term)).collect()
    }

    fn multiples(&mut self, multiples: &[(Term, i64)]) -> Vec<(u32, i64)> {
        multiples.iter().map(|&(term, factor)| (self.position(term), factor)).collect()
    }

    fn enlist(&mut self, term: Term) -> u32 {
        let next = self.positions.len() as u32;
        *self.positions.entry(term).or_insert(next)
    }
}
