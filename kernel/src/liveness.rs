//! What an argument for liveness may assume, and the composition of properties proved earlier.
//!
//! Throughout, the property's parameters are the `Param`s numbered from 0, at arbitrary values.

use std::collections::HashSet;

use crate::error::{Error, Result, count, lookup, require};
use crate::format::Format;
use crate::label::Label;
use crate::limits;
use crate::premises::Derivation;
use crate::proof::{Argument, Link, Method, Phase};
use crate::statement::{Fairness, Property, sorts_of};
use crate::tense::Tense;
use crate::term::{Node, Op, Sort, Term};
use crate::theory::fulfilled;

/// For all values of `sorts`, `formula` holds of infinitely many steps. Its scope is the
/// parameters of the property being proved, then `sorts`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Assumption {
    pub sorts: Vec<Sort>,
    pub formula: Term,
}

/// The property being proved.
pub(crate) struct Goal {
    pub argument: u32,
    pub sorts: Vec<Sort>,
    pub params: Vec<Term>,
    pub assumptions: Vec<Assumption>,
    pub whenever: Term,
    pub eventually: Term,
    /// The lemmas of earlier phases, and this argument's own.
    pub tail: Vec<Term>,
    pub lemma: Option<Term>,
}

impl Derivation<'_> {
    /// An argument sees only those before it, so none is circular.
    pub fn liveness(&mut self, arguments: &[Argument]) -> Result<()> {
        for (number, argument) in arguments.iter().enumerate() {
            let in_proof = |cause| Error::InProof(argument.property.name.clone(), Box::new(cause));
            self.argument(argument, &arguments[..number]).map_err(in_proof)?;
        }
        let whole = arguments.iter().filter(|argument| argument.phase.lemma.is_none());
        let proved: HashSet<&Property> = whole.map(|argument| &argument.property).collect();
        let unproved = self.statement.properties.iter().find(|claim| !proved.contains(claim));
        unproved.map_or(Ok(()), |claim| Err(Error::Unproved(claim.name.clone())))
    }

    fn argument(&mut self, argument: &Argument, earlier: &[Argument]) -> Result<()> {
        let Argument { property, phase, .. } = argument;
        let has_phases = self.format >= Format::Three && matches!(argument.method, Method::Ranked { .. });
        require(has_phases || *phase == Phase::default(), Error::NotCanonical("a phase in this argument"))?;
        let sorts = sorts_of(&property.params);
        let params = self.terms.params(0, &sorts)?;
        let fairness =
            property.fairness.iter().map(|fairness| self.assumption(fairness, &params, params.len()));
        let mut goal = Goal {
            argument: earlier.len() as u32,
            assumptions: fairness.collect::<Result<_>>()?,
            whenever: self.whenever(property, &params)?,
            eventually: self.terms.admit_formula(property.eventually, &params, Tense::Step)?,
            tail: self.tail(argument, earlier, &params)?,
            lemma: phase.lemma.map(|it| self.terms.admit_formula(it, &params, Tense::Step)).transpose()?,
            sorts,
            params,
        };
        for &used in &argument.uses {
            let recurrence = self.recurrence(&goal, proved(earlier, used)?)?;
            goal.assumptions.push(recurrence);
        }
        if goal.assumptions.is_empty() {
            goal.assumptions.push(Assumption { sorts: Vec::new(), formula: self.terms.and([])? });
        }
        match &argument.method {
            Method::Ranked { pending, helpful, ranking } => {
                let helpful = self.helpful(&mut goal, helpful)?;
                self.ranked(&goal, pending, &helpful, ranking, &phase.uniform)
            }
            Method::Chain(links) => self.chain(&goal, links, earlier),
        }
    }

    /// Sound because those phases are about the same traces, and finitely many lemmas that each hold from some
    /// point on all hold from the last of those points.
    fn tail(&mut self, argument: &Argument, earlier: &[Argument], params: &[Term]) -> Result<Vec<Term>> {
        let mut tail = Vec::new();
        for &number in &argument.phase.after {
            let Argument { property, phase, .. } = lookup("earlier proof", earlier, number)?;
            let no_phase = || Error::NotPhase(property.name.clone());
            require(self.is_alike(property, &argument.property)?, no_phase())?;
            let lemma = phase.lemma.ok_or_else(no_phase)?;
            tail.push(self.terms.admit_formula(lemma, params, Tense::Step)?);
        }
        Ok(tail)
    }

    /// Whether two properties differ only in names. Those of binders may be of any length, so none is read.
    fn is_alike(&mut self, earlier: &Property, own: &Property) -> Result<bool> {
        let fairness_sizes = own.fairness.iter().map(|fairness| 1 + fairness.params.len());
        self.terms.spend(1 + own.params.len() + fairness_sizes.sum::<usize>())?;
        let is_same = |(a, b): (&Fairness, &Fairness)| {
            a.formula == b.formula && sorts_of(&a.params) == sorts_of(&b.params)
        };
        Ok(sorts_of(&earlier.params) == sorts_of(&own.params)
            && earlier.whenever == own.whenever
            && earlier.eventually == own.eventually
            && earlier.fairness.len() == own.fairness.len()
            && earlier.fairness.iter().zip(&own.fairness).all(is_same))
    }

    /// In format 2 there may be more formulas than assumptions. Each further one is ∀x. s(t) ∧ ψ for a
    /// temporal symbol s. It adds the assumption that for all x, s(t) is [`fulfilled`] again and again,
    /// which is true of every trace.
    fn helpful(&mut self, goal: &mut Goal, written: &[Term]) -> Result<Vec<Term>> {
        let most = if self.format == Format::One { usize::MAX } else { goal.assumptions.len() };
        let (own, further) = written.split_at(written.len().min(most));
        count("helpful formulas", goal.assumptions.len(), own.len())?;
        let mut helpful = Vec::new();
        for (fair, &helps) in goal.assumptions.iter().zip(own) {
            let scope = [&goal.params[..], &self.terms.params(goal.params.len(), &fair.sorts)?].concat();
            helpful.push(self.terms.admit_formula(helps, &scope, Tense::State)?);
        }
        for &awaited in further {
            let mut helps = self.terms.admit_formula(awaited, &goal.params, Tense::State)?;
            let mut sorts = Vec::new();
            if let Op::Forall(bound) = self.terms.node(helps).op.clone() {
                let own = self.terms.params(goal.params.len(), &bound)?;
                (helps, sorts) = (self.terms.instantiate(helps, &own)?, bound);
            }
            let Node { op, args } = self.terms.node(helps);
            let owed = match (op, args.first()) {
                (Op::And, Some(&first)) => first,
                _ => helps,
            };
            goal.assumptions.push(Assumption { sorts, formula: fulfilled(self.terms, owed)? });
            helpful.push(helps);
        }
        Ok(helpful)
    }

    fn whenever(&mut self, property: &Property, args: &[Term]) -> Result<Term> {
        let Some(formula) = property.whenever else { return Ok(self.init) };
        self.terms.admit_formula(formula, args, Tense::State)
    }

    /// A fairness assumption at `args` for its property, with its own parameters from `first`.
    fn assumption(&mut self, fairness: &Fairness, args: &[Term], first: usize) -> Result<Assumption> {
        let sorts = sorts_of(&fairness.params);
        let own = self.terms.params(first, &sorts)?;
        let formula = self.terms.admit_formula(fairness.formula, &[args, &own].concat(), Tense::Step)?;
        Ok(Assumption { sorts, formula })
    }

    /// Checks that the traces that `goal` is about are fair enough for `used` at `args`.
    fn covers(&mut self, goal: &Goal, used: &Property, args: &[Term]) -> Result<()> {
        for fairness in &used.fairness {
            let needed = self.assumption(fairness, args, goal.params.len())?;
            self.terms.spend(goal.assumptions.len() * (1 + needed.sorts.len()))?;
            if !goal.assumptions.contains(&needed) {
                return Err(Error::Fairness { property: used.name.clone(), fairness: fairness.name.clone() });
            }
        }
        Ok(())
    }

    /// Sound because □(true → ◇r) says that r holds infinitely often. It is needed for all values
    /// of the used property's parameters, so its fairness is compared at variables that are out
    /// of every scope: an assumption that depends on them matches nothing.
    fn recurrence(&mut self, goal: &Goal, used: &Property) -> Result<Assumption> {
        require(used.whenever == Some(self.terms.and([])?), Error::NotRecurrent(used.name.clone()))?;
        let sorts = sorts_of(&used.params);
        let arbitrary = self.terms.params(2 * limits::VARIABLES, &sorts)?;
        self.covers(goal, used, &arbitrary)?;
        let own = self.terms.params(goal.params.len(), &sorts)?;
        Ok(Assumption { sorts, formula: self.terms.admit_formula(used.eventually, &own, Tense::Step)? })
    }

    /// Sound because response is transitive: from a state that triggers a link, a fair trace
    /// reaches one that satisfies the link's goal, and that state is the end of the wait or
    /// triggers the next link. Rigid arguments keep their values along the way. In format 2 a link may
    /// leave its last parameters open: they get values that trigger it, and keep them while it waits.
    /// Its fairness is then compared at variables that are out of every scope, so it holds at any values.
    fn chain(&mut self, goal: &Goal, links: &[Link], earlier: &[Argument]) -> Result<()> {
        require(!links.is_empty(), Error::Empty("a chain"))?;
        require(self.terms.tense(goal.eventually) <= Tense::State, Error::Tense(Tense::State))?;
        let argument = goal.argument;
        let waiting = self.terms.not(goal.eventually)?;
        let mut reached = goal.whenever;
        for (number, link) in (0..).zip(links) {
            let used = proved(earlier, link.argument)?;
            let args = link.args.iter().map(|&arg| self.terms.admit(arg, &goal.params, Tense::Rigid));
            let mut args = args.collect::<Result<Vec<_>>>()?;
            let sorts = sorts_of(&used.params);
            let open = match sorts.get(args.len()..) {
                Some(open) if self.format != Format::One => open,
                _ => &[],
            };
            let open = self.terms.params(2 * limits::VARIABLES, open)?;
            args.extend(&open);
            self.terms.check_args(&sorts, &args)?;
            self.covers(goal, used, &args)?;
            let given = self.in_state(&[reached, waiting])?;
            let trigger = self.whenever(used, &args)?;
            let trigger = self.terms.exists(&open, trigger)?;
            self.require(Label::Link { argument, link: number }, given, trigger)?;
            reached = self.terms.admit_formula(used.eventually, &args, Tense::State)?;
            reached = self.terms.exists(&open, reached)?;
        }
        let given = self.in_state(&[reached])?;
        self.require(Label::Link { argument, link: links.len() as u32 }, given, goal.eventually)
    }
}

/// The property that an earlier argument proves.
fn proved(earlier: &[Argument], number: u32) -> Result<&Property> {
    let Argument { property, phase, .. } = lookup("earlier proof", earlier, number)?;
    require(phase.lemma.is_none(), Error::IsPhase(property.name.clone()))?;
    Ok(property)
}
