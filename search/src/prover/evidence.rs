//! A refutation from just the hypotheses that it uses. It serves any premise that has these
//! somewhere in its `given`, and its goal as the goal or as one alternative of the goal.

use kernel::evidence::{Refutation, Step};
use kernel::{Op, Term, Terms};
use replay::Fault;
use rustc_hash::{FxHashMap, FxHashSet};

use super::derivation::{Result, Rule};
use super::transcript::{Transcript, unsigned};

#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    pub hypotheses: Vec<Term>,
    pub goal: Term,
    /// The `Param`s from this number on are the refutation's own.
    pub first_fresh: u32,
    /// The first clauses are the hypotheses and then the negated goal. All else is as in a
    /// [`Refutation`].
    pub steps: Vec<Step>,
}

/// For a formula among the nested conjuncts of a `given`: a conjunction that has it, and where.
pub(crate) type ConjunctLocator<'a> = &'a dyn Fn(Term) -> Option<(Term, u32)>;

impl Evidence {
    /// The refutation for a premise. Adds no term to `terms`.
    pub fn fitted(
        &self,
        terms: &mut Terms,
        given: Term,
        goal: Term,
        route: ConjunctLocator,
    ) -> Option<Refutation> {
        let count = terms.count();
        let unused = terms.params_below(given).max(terms.params_below(goal));
        let fitting = Fitting {
            evidence: self,
            transcript: Transcript::new(terms),
            route,
            shift: unused.saturating_sub(self.first_fresh),
            units: FxHashMap::from_iter([(given, Some(0))]),
            absent: FxHashSet::default(),
            list: Vec::new(),
            listed: FxHashSet::default(),
            numbers: Vec::new(),
        };
        let steps = fitting.run(given, goal);
        terms.truncate(count);
        steps.ok().map(|steps| Refutation { steps })
    }
}

/// Reads the steps of the evidence, and writes each again for the premise.
struct Fitting<'a> {
    evidence: &'a Evidence,
    transcript: Transcript<'a>,
    route: ConjunctLocator<'a>,
    /// How far the refutation's own `Param`s move up, to stay clear of the premise's.
    shift: u32,
    /// The conjuncts of `given` that are known, with their clauses if they needed any.
    units: FxHashMap<Term, Option<u32>>,
    /// Conjunctions that the evidence assumes and the premise lacks. They can only be taken apart.
    absent: FxHashSet<Term>,
    /// The evidence's list of terms, and the new number of each of its clauses that is kept.
    list: Vec<Term>,
    listed: FxHashSet<Term>,
    numbers: Vec<Option<u32>>,
}

impl Fitting<'_> {
    fn run(mut self, given: Term, goal: Term) -> Result<Vec<Step>> {
        self.transcript.rule(&Rule::Assume(given, true))?;
        self.transcript.rule(&Rule::Assume(goal, false))?;
        let mut hypotheses = self.evidence.hypotheses.iter();
        let mut denied = false;
        let mut steps = self.evidence.steps.iter();
        // The units come in another order than in the evidence, so a conflict may show earlier.
        while !self.transcript.conclude() {
            match hypotheses.next() {
                Some(&hypothesis) => self.assume(hypothesis)?,
                None if !std::mem::replace(&mut denied, true) => self.deny(goal)?,
                None => self.step(steps.next().ok_or(Fault::Unfinished)?)?,
            }
        }
        Ok(self.transcript.steps)
    }

    fn assume(&mut self, hypothesis: Term) -> Result<()> {
        self.enlist(unsigned(self.transcript.terms, hypothesis));
        let is_there = self.units.contains_key(&hypothesis) || (self.route)(hypothesis).is_some();
        let number = if is_there || self.transcript.terms.node(hypothesis).op != Op::And {
            self.unit(hypothesis)?
        } else {
            self.absent.insert(hypothesis);
            None
        };
        self.numbers.push(number);
        Ok(())
    }

    fn unit(&mut self, conjunct: Term) -> Result<Option<u32>> {
        if let Some(&number) = self.units.get(&conjunct) {
            return Ok(number);
        }
        let (whole, case) = (self.route)(conjunct).ok_or(Fault::Needs("a hypothesis of the premise"))?;
        self.unit(whole)?;
        let number = self.take_apart(whole, case, (conjunct, true))?;
        self.units.insert(conjunct, number);
        Ok(number)
    }

    fn deny(&mut self, goal: Term) -> Result<()> {
        let own = self.evidence.goal;
        let node = self.transcript.terms.node(goal);
        let number = match node.args.iter().position(|&alternative| alternative == own) {
            _ if own == goal => Some(1),
            Some(case) if node.op == Op::Or => self.take_apart(goal, case as u32, (own, false))?,
            _ => return Err(Fault::Needs("the goal of the premise")),
        };
        self.enlist(unsigned(self.transcript.terms, own));
        self.numbers.push(number);
        Ok(())
    }

    /// Derives a part of a true conjunction or of a false disjunction.
    fn take_apart(&mut self, whole: Term, case: u32, part: (Term, bool)) -> Result<Option<u32>> {
        if self.transcript.conclude() {
            return Ok(None);
        }
        let (definition, _) = self.transcript.rule(&Rule::Define(whole, case))?;
        self.transcript.resolve(&[part], [definition].into_iter())
    }

    fn step(&mut self, step: &Step) -> Result<()> {
        let rule = match *step {
            Step::Build { ref op, ref args } => {
                let op = if let Op::Param(index, sort) = *op {
                    Op::Param(self.shifted(index), sort)
                } else {
                    op.clone()
                };
                let args = self.all(args)?;
                let term = self.transcript.terms.add(op, args)?;
                self.enlist(term);
                return Ok(());
            }
            Step::Resolve { ref clause, ref reasons } => return self.resolve(clause, reasons),
            Step::Define { term, case } => {
                let whole = self.term(term)?;
                match self.transcript.terms.node(whole).args.get(case as usize) {
                    Some(&conjunct) if self.absent.contains(&whole) => return self.assume(conjunct),
                    _ => Rule::Define(whole, case),
                }
            }
            Step::Instance { universal, ref args } => Rule::Instance(self.term(universal)?, self.all(args)?),
            Step::Skolem { universal, first } => Rule::Skolem(self.term(universal)?, self.shifted(first)),
            Step::Chain { ref path } => Rule::Chain(self.all(path)?),
            Step::Congruence { left, right } => Rule::Congruence(self.term(left)?, self.term(right)?),
            Step::Exhaust { term } => Rule::Exhaust(self.term(term)?),
            Step::Distinct { left, right } => Rule::Distinct(self.term(left)?, self.term(right)?),
            Step::Linear { ref atoms } => Rule::Linear(self.multiples(atoms)?),
            Step::Sums { ref sums, ref points } => {
                let points = points.iter().map(|point| self.all(point));
                Rule::Sums(self.multiples(sums)?, points.collect::<Result<_>>()?)
            }
            Step::Interval { low, high } => Rule::Interval(self.term(low)?, self.term(high)?),
            Step::Injection { from, to, relation } => {
                Rule::Injection(self.term(from)?, self.term(to)?, self.term(relation)?)
            }
        };
        let (number, formulas) = self.transcript.rule(&rule)?;
        formulas.into_iter().for_each(|(formula, _)| self.enlist(unsigned(self.transcript.terms, formula)));
        self.numbers.push(Some(number));
        Ok(())
    }

    fn resolve(&mut self, codes: &[u32], reasons: &[u32]) -> Result<()> {
        let literals = codes.iter().map(|code| Ok((self.term(code / 2)?, code % 2 == 0)));
        let clause = literals.collect::<Result<Vec<_>>>()?;
        let reasons = reasons.iter().filter_map(|&reason| *self.numbers.get(reason as usize)?);
        let number = match clause[..] {
            [(conjunction, true)] if self.absent.contains(&conjunction) => None,
            _ => self.transcript.resolve(&clause, reasons)?,
        };
        self.numbers.push(number);
        Ok(())
    }

    fn shifted(&self, param: u32) -> u32 {
        if param >= self.evidence.first_fresh { param.saturating_add(self.shift) } else { param }
    }

    fn enlist(&mut self, term: Term) {
        if self.listed.insert(term) {
            self.list.push(term);
        }
    }

    fn term(&self, position: u32) -> Result<Term> {
        self.list.get(position as usize).copied().ok_or(Fault::UnlistedTerm(position))
    }

    fn multiples(&self, multiples: &[(u32, i64)]) -> Result<Vec<(Term, i64)>> {
        multiples.iter().map(|&(position, factor)| Ok((self.term(position)?, factor))).collect()
    }

    fn all(&self, positions: &[u32]) -> Result<Vec<Term>> {
        positions.iter().map(|&position| self.term(position)).collect()
    }
}
