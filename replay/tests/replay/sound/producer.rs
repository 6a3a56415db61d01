//! A naive producer of evidence: it applies rules at random, then searches for a propositional
//! refutation. It can be made to lie, by believing more than a step gives.

use kernel::evidence::Step;
use kernel::{Op, Term, Terms};
use replay::rules::{self, Clause};

use crate::support::Dice;

/// A position in the list, and a sign.
type Literal = (u32, bool);

struct Producer<'a> {
    dice: &'a mut Dice,
    terms: &'a mut Terms,
    /// How often it lies, in percent.
    lies: usize,
    list: Vec<Term>,
    /// For each listed term, the position that stands for its variable.
    atoms: Vec<u32>,
    clauses: Vec<Vec<Literal>>,
    steps: Vec<Step>,
    unused: u32,
}

pub fn produce(
    dice: &mut Dice,
    terms: &mut Terms,
    given: Term,
    goal: Term,
    lies: usize,
) -> Option<Vec<Step>> {
    let mut producer = Producer {
        dice,
        terms,
        lies,
        list: vec![],
        atoms: vec![],
        clauses: vec![],
        steps: vec![],
        unused: 2,
    };
    producer.believe(vec![(given, true)]);
    producer.believe(vec![(goal, false)]);
    let mut done = 0;
    while done < producer.list.len().min(40) {
        producer.expand(done as u32);
        done += 1;
    }
    producer.search(&[], &mut 60).then_some(producer.steps)
}

impl Producer<'_> {
    fn enlist(&mut self, term: Term) -> u32 {
        if let Some(position) = self.list.iter().position(|&listed| listed == term) {
            return position as u32;
        }
        let node = self.terms.node(term);
        let is_mirror = |&other: &Term| {
            let other = self.terms.node(other);
            node.op == Op::Eq && other.op == Op::Eq && other.args.iter().rev().eq(&node.args)
        };
        self.atoms.push(self.list.iter().position(is_mirror).unwrap_or(self.list.len()) as u32);
        self.list.push(term);
        self.list.len() as u32 - 1
    }

    fn build(&mut self, term: Term) -> u32 {
        if !self.list.contains(&term) {
            let node = self.terms.node(term).clone();
            let args = node.args.iter().map(|&arg| self.build(arg)).collect();
            self.steps.push(Step::Build { op: node.op, args });
        }
        self.enlist(term)
    }

    fn believe(&mut self, clause: Clause) {
        let mut literals = Vec::new();
        for (formula, positive) in clause {
            let node = self.terms.node(formula);
            let (formula, positive) =
                if node.op == Op::Not { (node.args[0], !positive) } else { (formula, positive) };
            let position = self.enlist(formula);
            literals.push((self.atoms[position as usize], positive));
        }
        if literals.len() > 1 && self.dice.chance(self.lies) {
            literals.remove(self.dice.below(literals.len()));
        }
        self.clauses.push(literals);
    }

    fn apply(&mut self, step: Step) {
        let list = &self.list;
        let terms = &mut *self.terms;
        let at = |position: &u32| list[*position as usize];
        let all = |positions: &[u32]| positions.iter().map(at).collect::<Vec<_>>();
        let clause = match &step {
            Step::Define { term, case } => rules::define(terms, at(term), *case as usize),
            Step::Instance { universal, args } => rules::instance(terms, at(universal), &all(args)),
            Step::Skolem { universal, first } => {
                self.unused = *first;
                rules::skolem(terms, at(universal), *first, &mut self.unused)
            }
            Step::Chain { path } => rules::chain(terms, &all(path)),
            Step::Congruence { left, right } => rules::congruence(terms, at(left), at(right)),
            Step::Exhaust { term } => rules::exhaust(terms, at(term)),
            Step::Distinct { left, right } => rules::distinct(terms, at(left), at(right)),
            _ => unreachable!("it makes no other step"),
        };
        if let Ok(clause) = clause {
            self.steps.push(step);
            self.believe(clause);
        }
    }

    /// Tries every rule on a listed term, with earlier terms for the other places.
    fn expand(&mut self, this: u32) {
        let term = self.list[this as usize];
        if !self.terms.is_closed(term) {
            return;
        }
        let node = self.terms.node(term).clone();
        let stale = self.dice.chance(3 * self.lies);
        self.apply(Step::Skolem {
            universal: this,
            first: if stale { self.unused.saturating_sub(1) } else { self.unused },
        });
        (0..4).for_each(|case| self.apply(Step::Define { term: this, case }));
        if !matches!(node.op, Op::Forall(_)) {
            node.args.iter().for_each(|&arg| _ = self.build(arg));
        }
        self.apply(Step::Exhaust { term: this });
        let closed: Vec<u32> = (0..this).filter(|&at| self.terms.is_closed(self.list[at as usize])).collect();
        for &other in &closed {
            self.apply(Step::Instance { universal: other, args: vec![this] });
            self.apply(Step::Instance { universal: this, args: vec![other] });
            self.apply(Step::Distinct { left: this, right: other });
            self.apply(Step::Congruence { left: this, right: other });
            self.apply(Step::Congruence { left: other, right: this });
            let via = self.dice.pick(&closed);
            if self.terms.sort(term) != kernel::Sort::BOOL {
                self.apply(Step::Chain { path: vec![this, via, other] });
            }
        }
    }

    /// Derives the negation of `decisions`, if it can with that many `rounds` of propagation.
    fn search(&mut self, decisions: &[Literal], rounds: &mut u32) -> bool {
        while *rounds > 0 {
            *rounds -= 1;
            match self.propagate(decisions) {
                Ok(reasons) => {
                    let clause = decisions.iter().map(|&(atom, value)| 2 * atom + u32::from(value)).collect();
                    self.steps.push(Step::Resolve { clause, reasons });
                    self.clauses.push(decisions.iter().map(|&(atom, value)| (atom, !value)).collect());
                    return true;
                }
                Err(Some(open)) if self.search(&[decisions, &[open]].concat(), rounds) => {}
                Err(_) => break,
            }
        }
        false
    }

    /// The reasons for a conflict; or else an open literal of a clause that is not yet true.
    fn propagate(&self, decisions: &[Literal]) -> Result<Vec<u32>, Option<Literal>> {
        let mut values = vec![None; self.list.len()];
        let units = self.clauses.iter().filter(|clause| clause.len() == 1).flatten();
        units.chain(decisions).for_each(|&(atom, value)| _ = values[atom as usize].get_or_insert(value));
        let mut reasons = Vec::new();
        loop {
            let known = reasons.len();
            let mut choice = None;
            for (number, clause) in (0..).zip(&self.clauses) {
                if clause.iter().any(|&(atom, sign)| values[atom as usize] == Some(sign)) {
                    continue;
                }
                let mut open = clause.iter().filter(|&&(atom, _)| values[atom as usize].is_none());
                let Some(&first) = open.next() else { return Ok([reasons, vec![number]].concat()) };
                if open.all(|&other| other == first) {
                    values[first.0 as usize] = Some(first.1);
                    reasons.push(number);
                } else {
                    choice.get_or_insert(first);
                }
            }
            if reasons.len() == known {
                return Err(choice);
            }
        }
    }
}
