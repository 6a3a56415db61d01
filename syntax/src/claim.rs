//! The parts of a liveness claim: what it assumes, what it claims, and the triggers inside that.
//!
//! They are read off the property's terms, so a certificate has the same parts as its model.

use kernel::{Node, Op, Property, Result, Statement, Tense, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::walk::params;

/// All terms are in the scope of the property's parameters.
#[derive(Clone, Copy, Debug)]
pub struct ClaimParts {
    /// The `assume` lines that are no fairness. They are read in the first state.
    pub assumed: Option<Term>,
    pub claimed: Claimed,
}

#[derive(Clone, Copy, Debug)]
pub enum Claimed {
    /// "Whenever the trigger, eventually the goal". Without a trigger, from the first state.
    Response { trigger: Option<Term>, goal: Term },
    /// Any other temporal formula, which is read in the first state.
    Temporal(Term),
}

/// A condition inside a claim. Where it never holds, the part that it guards says nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trigger {
    /// It may speak of a step.
    pub formula: Term,
    /// Whether only the first state counts, as for `p` in `claim p -> eventually q`.
    pub at_start: bool,
    /// Whether it has a temporal operator. Then it may have been written as one side of a `|`.
    pub is_temporal: bool,
}

impl ClaimParts {
    /// Undoes what the reader does to a `liveness` block.
    pub fn of(terms: &mut Terms, statement: &Statement, property: &Property) -> Result<ClaimParts> {
        let init = terms.and(statement.inits.iter().map(|init| init.term))?;
        let never = terms.or([])?;
        let goal = property.eventually;
        let conjuncts = match property.whenever.map(|whenever| terms.node(whenever)) {
            Some(Node { op: Op::And, args }) => args.clone(),
            _ => Vec::new(),
        };
        Ok(match conjuncts[..] {
            [first, assumed, fails] if first == init && goal == never => {
                ClaimParts { assumed: Some(assumed), claimed: Claimed::Temporal(terms.not(fails)?) }
            }
            [first, assumed] if first == init => {
                ClaimParts { assumed: Some(assumed), claimed: Claimed::Response { trigger: None, goal } }
            }
            _ => {
                ClaimParts { assumed: None, claimed: Claimed::Response { trigger: property.whenever, goal } }
            }
        })
    }
}

/// The triggers in a claim, from the outside in, but for the one that is the property's own `whenever`.
/// A fair trace in a certificate need not reach these.
pub fn inner_triggers(terms: &mut Terms, statement: &Statement, property: &Property) -> Result<Vec<Trigger>> {
    let (formula, time) = match ClaimParts::of(terms, statement, property)?.claimed {
        Claimed::Response { goal, .. } => (goal, Time::Sometime),
        Claimed::Temporal(formula) => (formula, Time::Start),
    };
    let whole = Part { formula, is_positive: true, time, condition: None, variables: property.params.len() };
    let mut walk = Walk {
        terms,
        own_symbols: statement.symbols.len(),
        own_params: property.params.len(),
        depths: FxHashMap::default(),
        pending: vec![whole],
        triggers: Vec::new(),
    };
    let mut seen = FxHashSet::default();
    while let Some(part) = walk.pending.pop() {
        if seen.insert(part) {
            let first_new = walk.pending.len();
            walk.visit(part)?;
            walk.pending[first_new..].reverse();
        }
    }
    let mut distinct = FxHashSet::default();
    walk.triggers.retain(|trigger| distinct.insert((trigger.formula, trigger.at_start)));
    Ok(walk.triggers)
}

/// When a part of a claim is read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Time {
    Start,
    /// Directly under `always`.
    Always,
    Sometime,
}

/// How far into the future a formula looks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Depth {
    State,
    Step,
    Temporal,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    formula: Term,
    is_positive: bool,
    time: Time,
    /// The triggers around it that are read at the same time.
    condition: Option<Term>,
    /// The number of `Param`s in scope.
    variables: usize,
}

struct Walk<'a> {
    terms: &'a mut Terms,
    /// The symbols from here on are temporal.
    own_symbols: usize,
    own_params: usize,
    depths: FxHashMap<Term, Depth>,
    pending: Vec<Part>,
    triggers: Vec<Trigger>,
}

impl Walk<'_> {
    fn depth(&mut self, term: Term) -> Depth {
        if let Some(&depth) = self.depths.get(&term) {
            return depth;
        }
        let Node { op, args } = self.terms.node(term).clone();
        let own = match op {
            Op::Now(symbol) | Op::Next(symbol) if symbol.0 as usize >= self.own_symbols => Depth::Temporal,
            _ if self.terms.tense(term) == Tense::Step => Depth::Step,
            _ => Depth::State,
        };
        let depth = args.into_iter().map(|arg| self.depth(arg)).fold(own, Depth::max);
        self.depths.insert(term, depth);
        depth
    }

    fn visit(&mut self, part: Part) -> Result<()> {
        let may_have_trigger = part.time == Time::Always || self.depth(part.formula) == Depth::Temporal;
        if !may_have_trigger {
            return Ok(());
        }
        let Node { op, args } = self.terms.node(part.formula).clone();
        self.terms.spend(100 + args.len())?;
        match op {
            Op::Not => self.pending.push(Part { formula: args[0], is_positive: !part.is_positive, ..part }),
            Op::Or if part.is_positive => self.visit_disjunction(part, &args)?,
            Op::And | Op::Or => self.pending.extend(args.iter().map(|&formula| Part { formula, ..part })),
            Op::Ite => self.pending.extend(args[1..].iter().map(|&formula| Part { formula, ..part })),
            Op::Forall(sorts) => {
                let variables = self.terms.params(part.variables, &sorts)?;
                let formula = self.terms.instantiate(part.formula, &variables)?;
                self.pending.push(Part { formula, variables: part.variables + sorts.len(), ..part });
            }
            Op::Now(symbol) | Op::Next(symbol) => {
                if let Some(sides) = self.terms.until(symbol) {
                    self.visit_until(part, sides, args)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn visit_until(&mut self, part: Part, sides: [Term; 2], mut args: Vec<Term>) -> Result<()> {
        // An argument that may change has its old value inside, so there it is any value.
        let mut variables = part.variables;
        for arg in &mut args {
            if self.terms.tense(*arg) > Tense::Rigid {
                *arg = self.terms.params(variables, &[self.terms.sort(*arg)])?[0];
                variables += 1;
            }
        }
        let time = if part.is_positive { Time::Sometime } else { Time::Always };
        for side in sides {
            let formula = self.terms.substitute(side, &args)?;
            self.pending.push(Part { formula, time, condition: None, variables, ..part });
        }
        Ok(())
    }

    /// `p -> q` is `!p | q`.
    fn visit_disjunction(&mut self, part: Part, disjuncts: &[Term]) -> Result<()> {
        let (excuses, demands) = self.sides(disjuncts)?;
        let mut condition = part.condition;
        if !excuses.is_empty() {
            let mut conjuncts = Vec::from_iter(condition);
            for excuse in excuses {
                conjuncts.push(self.terms.not(excuse)?);
            }
            let open = self.terms.and(conjuncts)?;
            let mut quantified = params(self.terms, &[open]);
            quantified.retain(|&(_, number)| number >= self.own_params);
            let quantified: Vec<Term> = quantified.into_iter().map(|(variable, _)| variable).collect();
            let formula = self.terms.exists(&quantified, open)?;
            let is_temporal = self.depth(open) == Depth::Temporal;
            self.triggers.push(Trigger { formula, at_start: part.time == Time::Start, is_temporal });
            // A temporal condition would make the triggers under it temporal too.
            if !is_temporal {
                condition = Some(open);
            }
        }
        for formula in demands {
            if self.depth(formula) == Depth::Temporal {
                self.pending.push(Part { formula, condition, ..part });
            }
        }
        Ok(())
    }

    /// The disjuncts that are negated triggers, and those that the triggers demand.
    fn sides(&mut self, disjuncts: &[Term]) -> Result<(Vec<Term>, Vec<Term>)> {
        let depths: Vec<Depth> = disjuncts.iter().map(|&disjunct| self.depth(disjunct)).collect();
        if let [first, second] = *disjuncts {
            // `p -> false` says outright that p never holds.
            if second == self.terms.or([])? {
                return Ok((Vec::new(), vec![first]));
            }
            if self.terms.node(first).op == Op::Not || depths == [Depth::Temporal; 2] {
                return Ok((vec![first], vec![second]));
            }
        }
        let deepest = depths.iter().max();
        let mut excuses = Vec::new();
        let mut demands = Vec::new();
        for (&disjunct, depth) in disjuncts.iter().zip(&depths) {
            if Some(depth) == deepest {
                demands.push(disjunct);
            } else {
                excuses.push(disjunct);
            }
        }
        Ok((excuses, demands))
    }
}
