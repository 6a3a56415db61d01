//! Writes the part of a derivation that its empty clause depends on as evidence.

use kernel::evidence::{Refutation, Step};
use kernel::{Op, Term};
use replay::Fault;
use rustc_hash::FxHashMap;

use super::derivation::{ClauseId, Derivation, Literal, Result, Rule};

pub fn emit(derivation: &mut Derivation, empty: ClauseId) -> Result<Refutation> {
    let mut writer = Writer {
        values: vec![None; derivation.variable_count()],
        listed_atoms: vec![None; derivation.variable_count()],
        derivation,
        positions: FxHashMap::default(),
        numbers: FxHashMap::default(),
        steps: Vec::new(),
    };
    for id in writer.derivation.needed(empty) {
        if writer.write(id)? {
            return Ok(Refutation { steps: writer.steps });
        }
    }
    Err(Fault::Unfinished)
}

/// Keeps the same list of terms and the same unit values as `replay` will.
struct Writer<'a> {
    derivation: &'a mut Derivation,
    positions: FxHashMap<Term, u32>,
    /// For each variable, the position of a formula that it stands for.
    listed_atoms: Vec<Option<u32>>,
    numbers: FxHashMap<ClauseId, u32>,
    values: Vec<Option<bool>>,
    steps: Vec<Step>,
}

impl Writer<'_> {
    /// Returns whether the refutation is complete.
    fn write(&mut self, id: ClauseId) -> Result<bool> {
        let rule = self.derivation.rule(id).clone();
        let clause = self.derivation.clause(id).to_vec();
        let step = match rule {
            Rule::Premise(..) => None,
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
            // A clause that a unit satisfies is never a reason.
            Rule::Resolve(_) if clause.iter().any(|&literal| self.value(literal) == Some(true)) => {
                return Ok(false);
            }
            Rule::Resolve(ref reasons) => Some(self.resolution(&clause, reasons)?),
        };
        self.steps.extend(step);
        for ((formula, _), literal) in rule.formulas(&mut self.derivation.terms)?.into_iter().zip(&clause) {
            let node = self.derivation.terms.node(formula);
            let position = self.enlist(if node.op == Op::Not { node.args[0] } else { formula });
            self.listed_atoms[literal.variable()].get_or_insert(position);
        }
        self.numbers.insert(id, self.numbers.len() as u32);
        if let [unit] = clause[..] {
            self.values[unit.variable()].get_or_insert(unit.positive());
        }
        Ok(clause.is_empty())
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.variable()].map(|value| value == literal.positive())
    }

    /// Leaves out the reasons that are satisfied when their turn comes, and those after a conflict.
    fn resolution(&mut self, clause: &[Literal], reasons: &[ClauseId]) -> Result<Step> {
        let mut assigned = Vec::new();
        for &literal in clause {
            if self.value(literal).is_none() {
                self.values[literal.variable()] = Some(!literal.positive());
                assigned.push(literal);
            }
        }
        let mut cited = Vec::new();
        for id in reasons {
            let reason = self.derivation.clause(*id);
            if reason.iter().any(|&literal| self.value(literal) == Some(true)) {
                continue;
            }
            cited.push(*self.numbers.get(id).ok_or(Fault::UnderivedClause(id.0))?);
            let Some(&forced) = reason.iter().find(|&&literal| self.value(literal).is_none()) else { break };
            self.values[forced.variable()] = Some(forced.positive());
            assigned.push(forced);
        }
        for literal in assigned {
            self.values[literal.variable()] = None;
        }
        let clause = clause.iter().map(|&literal| self.code(literal)).collect();
        Ok(Step::Resolve { clause, reasons: cited })
    }

    fn code(&mut self, literal: Literal) -> u32 {
        let listed = self.listed_atoms[literal.variable()];
        let position = listed.unwrap_or_else(|| self.position(self.derivation.atom(literal)));
        2 * position + u32::from(!literal.positive())
    }

    /// The position of a term in the list, building it first if need be.
    fn position(&mut self, term: Term) -> u32 {
        if let Some(&position) = self.positions.get(&term) {
            return position;
        }
        let node = self.derivation.terms.node(term).clone();
        let args = self.all(&node.args);
        self.steps.push(Step::Build { op: node.op, args });
        self.enlist(term)
    }

    fn all(&mut self, terms: &[Term]) -> Vec<u32> {
        terms.iter().map(|&term| self.position(term)).collect()
    }

    fn enlist(&mut self, term: Term) -> u32 {
        let next = self.positions.len() as u32;
        *self.positions.entry(term).or_insert(next)
    }
}
