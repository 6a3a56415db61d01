//! The state of one refutation, and the two things that all steps do: derive a literal, and make a reason's clause.

use std::rc::Rc;

use kernel::{Op, Term, Terms};
use rustc_hash::FxHashMap;

use super::atoms::{Atoms, Instance, Instances};
use super::plan::Plan;
use super::trail::{Reason, Trail};
use crate::prover::derivation::{ClauseId, Literal, Rule};

/// Why the work on a case ends.
pub(super) enum Stop {
    /// All literals of the clause are false.
    Conflict(ClauseId),
    /// The premise is not valid as planned, or a limit is reached.
    GaveUp,
}

pub(super) type Progress<T> = Result<T, Stop>;

impl From<kernel::Error> for Stop {
    fn from(_: kernel::Error) -> Stop {
        Stop::GaveUp
    }
}

impl From<replay::Fault> for Stop {
    fn from(_: replay::Fault) -> Stop {
        Stop::GaveUp
    }
}

pub(super) struct Clause {
    pub rule: Rule,
    pub literals: Rc<[Literal]>,
}

pub(super) struct State<'a> {
    pub terms: &'a mut Terms,
    pub plan: &'a Plan<'a>,
    pub instances: &'a mut Instances,
    pub atoms: Atoms,
    pub trail: Trail,
    pub clauses: Vec<Clause>,
    made: FxHashMap<Reason, ClauseId>,
    /// By literal: the learnt clauses that are looked at when it becomes false. Each is in one list.
    watches: Vec<Vec<ClauseId>>,
    /// The formula that defines each symbol which is unfolded, in either state.
    pub definitions: FxHashMap<Op, Term>,
    /// By universal formula: its instances; and its body at its Skolem constants, with the number of the first.
    pub bodies: FxHashMap<Term, Rc<[Instance]>>,
    pub skolems: FxHashMap<Term, (Term, u32)>,
    pub unused_param: u32,
    /// Under `Method::AtConstants`: those; and the hypotheses and the goal, which wait until it is known which are equal.
    pub constants: Vec<Term>,
    pub deferred: Option<(Vec<Term>, Term)>,
    /// What the formula that is being looked at waits for: all variables, and the first unknown to split.
    pub awaited: Vec<usize>,
    pub unknown: Option<(u32, Term)>,
    /// By variable: the last look at a formula in which it was awaited.
    awaited_in: Vec<u64>,
    looks: u64,
}

impl<'a> State<'a> {
    pub fn new(
        terms: &'a mut Terms,
        plan: &'a Plan<'a>,
        instances: &'a mut Instances,
        unused_param: u32,
    ) -> State<'a> {
        State {
            terms,
            plan,
            instances,
            atoms: Atoms::default(),
            trail: Trail::default(),
            clauses: Vec::new(),
            made: FxHashMap::default(),
            watches: Vec::new(),
            definitions: FxHashMap::default(),
            bodies: FxHashMap::default(),
            skolems: FxHashMap::default(),
            unused_param,
            constants: Vec::new(),
            deferred: None,
            awaited: Vec::new(),
            unknown: None,
            awaited_in: Vec::new(),
            looks: 0,
        }
    }

    #[inline]
    fn with_room(&mut self, literal: Literal) -> Literal {
        if literal.variable() >= self.awaited_in.len() {
            let count = self.atoms.count();
            self.trail.make_room(count);
            self.awaited_in.resize(count, 0);
            self.watches.resize(2 * count, Vec::new());
        }
        literal
    }

    /// That the formula has this value.
    #[inline]
    pub fn literal(&mut self, formula: Term, holds: bool) -> Literal {
        let literal = self.atoms.literal(self.terms, formula);
        self.with_room(if holds { literal } else { !literal })
    }

    #[inline]
    pub fn equation(&mut self, left: Term, right: Term) -> Literal {
        let literal = self.atoms.equation(left, right);
        self.with_room(literal)
    }

    /// Starts a look at one formula.
    pub fn look(&mut self) {
        self.looks += 1;
        self.awaited.clear();
        self.unknown = None;
    }

    pub fn is_awaited(&self, variable: usize) -> bool {
        self.awaited_in[variable] == self.looks
    }

    pub fn wait_for(&mut self, variable: usize) {
        if std::mem::replace(&mut self.awaited_in[variable], self.looks) != self.looks {
            self.awaited.push(variable);
        }
    }

    /// Offers a term as the next one to split.
    pub fn offer(&mut self, unknown: Term, rank: u32) {
        self.unknown = Some(self.unknown.map_or((rank, unknown), |best| best.min((rank, unknown))));
    }

    /// All other literals of the reason's clause are false. Returns whether the literal is news.
    pub fn derive(&mut self, literal: Literal, reason: Reason) -> Progress<bool> {
        match self.trail.value(literal) {
            Some(true) => return Ok(false),
            Some(false) => return Err(Stop::Conflict(self.clause_of(reason)?)),
            None => self.trail.assign(literal, reason),
        }
        let falsified = (!literal).0 as usize;
        while let Some(&id) = self.watches[falsified].last() {
            let literals = &self.clauses[id.0 as usize].literals;
            let Some(other) = literals.iter().find(|&&other| self.trail.value(other) != Some(false)) else {
                return Err(Stop::Conflict(id));
            };
            self.watches[other.0 as usize].push(id);
            self.watches[falsified].pop();
        }
        Ok(true)
    }

    /// Like `derive`, for a formula that does not evidently have the value, and so must be made to.
    pub fn impose(&mut self, formula: Term, holds: bool, reason: Reason) -> Progress<()> {
        let literal = self.literal(formula, holds);
        if self.derive(literal, reason)? {
            self.trail.agenda.push((formula, holds));
        }
        Ok(())
    }

    fn add(&mut self, rule: Rule, literals: Rc<[Literal]>) -> ClauseId {
        self.clauses.push(Clause { rule, literals });
        ClauseId(self.clauses.len() as u32 - 1)
    }

    /// Adds a clause that follows by unit propagation. If it is `watched`, it ends each later case in which it is false.
    pub fn add_resolvent(
        &mut self,
        mut literals: Vec<Literal>,
        reasons: Vec<ClauseId>,
        is_watched: bool,
    ) -> ClauseId {
        // The latest literals are the first to lose their values.
        literals.sort_unstable_by_key(|&literal| std::cmp::Reverse(self.trail.position(literal)));
        let latest = literals.first().copied();
        let id = self.add(Rule::Resolve(reasons), literals.into());
        if let (Some(latest), true) = (latest, is_watched) {
            self.watches[latest.0 as usize].push(id);
        }
        id
    }

    pub fn literals(&self, id: ClauseId) -> Rc<[Literal]> {
        self.clauses[id.0 as usize].literals.clone()
    }

    pub fn clause_of(&mut self, reason: Reason) -> Progress<ClauseId> {
        if let Some(&id) = self.made.get(&reason) {
            return Ok(id);
        }
        let rule = match reason {
            Reason::Decision => return Err(Stop::GaveUp),
            Reason::Assume(formula, holds) => Rule::Assume(formula, holds),
            Reason::Define(term, case) => Rule::Define(term, case),
            Reason::Equivalence([(left, left_holds), (right, right_holds)]) => Rule::Define(
                self.terms.equal(left, right)?,
                2 * u32::from(left_holds) + u32::from(right_holds),
            ),
            Reason::Instance(number) => {
                let (universal, args) = self.instances.universal_and_args(number);
                Rule::Instance(universal, args)
            }
            Reason::Skolem(universal) => Rule::Skolem(universal, self.skolems[&universal].1),
            Reason::Chain(path) => {
                let mut path = path.to_vec();
                path.dedup();
                Rule::Chain(path)
            }
            Reason::Congruence(left, right) => Rule::Congruence(left, right),
            Reason::Distinct(left, right) => Rule::Distinct(left, right),
            Reason::Exhaust(term) => Rule::Exhaust(term),
        };
        let formulas = rule.formulas(self.terms)?;
        let literals = formulas.into_iter().map(|(formula, holds)| self.literal(formula, holds)).collect();
        let id = self.add(rule, literals);
        self.made.insert(reason, id);
        Ok(id)
    }
}
