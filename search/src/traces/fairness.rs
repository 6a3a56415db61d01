//! Looks for a fair trace that reaches a property's trigger, and finds out why there is none.

use kernel::{Fairness, Meaning, Node, Op, Property, Result, Statement, System, Tense, Term, Terms};

use super::circle::fair_lasso;
use super::claim::Claim;
use super::path::Path;
use super::reach::{Reach, shortest};
use super::stall::{stalled, stalling};
use crate::base::control::{Deadline, MILLISECOND};
use crate::base::examination::Lack;
use crate::base::trace::Trace;
use crate::finite::{Dynamics, uniform_sizes};

/// The most steps of a lasso, the work for one instance, and the work for all.
#[derive(Clone, Copy)]
struct Pass(usize, u64, u64);

const QUICK: Pass = Pass(12, 20 * MILLISECOND, 60 * MILLISECOND);
const THOROUGH: Pass = Pass(40, 300 * MILLISECOND, 700 * MILLISECOND);
/// The work for random runs.
const FAR: u64 = 200 * MILLISECOND;
const TRIGGER: Reach = Reach { largest: &[1, 2, 3], steps: 16, work: 200 * MILLISECOND, tidy: false };

/// What a trace must do for a property not to be empty.
pub(crate) struct Occasion {
    /// The inits with the `assume` lines that are no fairness, if the trigger stands for those.
    pub start: Option<Term>,
    /// With the claim's own trigger.
    pub property: Property,
}

impl Occasion {
    pub fn of(terms: &mut Terms, statement: &Statement, property: &Property) -> Result<Occasion> {
        let system = System::new(terms, statement)?;
        let (start, theory) = (system.occasion(terms, property)?, terms.theory());
        let node = terms.node(start);
        let Some(whenever) = property
            .whenever
            .filter(|_| node.op == Op::And && node.args.len() == 2 && node.args[0] == system.init)
        else {
            return Ok(Occasion { start: None, property: property.clone() });
        };
        // `p ~> q` fails where, in the end, `!p | eventually q` does.
        let mut trigger = None;
        if let Some(Node { op: Op::Now(symbol), args }) =
            terms.node(whenever).args.get(2).map(|&fails| terms.node(fails).clone())
            && let Some(&Meaning::Until { right, .. }) = theory.meanings.get(&symbol)
        {
            let fails = terms.substitute(right, &args)?;
            let answered = terms.not(fails)?;
            if let (Op::Or, &[unless, later]) = (&terms.node(answered).op, &terms.node(answered).args[..])
                && terms.tense(unless) < Tense::Step
                && kernel::fulfilled(terms, later).is_ok()
            {
                trigger = Some(terms.not(unless)?);
            }
        }
        Ok(Occasion { start: Some(start), property: Property { whenever: trigger, ..property.clone() } })
    }
}

pub(crate) struct Lassos<'a> {
    pub terms: &'a mut Terms,
    pub dynamics: &'a Dynamics,
    pub deadline: &'a Deadline,
}

impl Lassos<'_> {
    /// A fair lasso and its state with the trigger. It prefers at least two elements in each sort,
    /// and a trigger at which the goal does not hold yet.
    pub fn witness(&mut self, property: &Property) -> Result<Option<(usize, Trace)>> {
        let trigger = property.whenever.unwrap_or(self.dynamics.init);
        let waiting = self.terms.not(property.eventually)?;
        let waits = Some(self.terms.and([trigger, waiting])?);
        let [waits, triggered] =
            [waits, property.whenever].map(|whenever| Property { whenever, ..property.clone() });
        for is_roomy in [true, false] {
            for property in [&waits, &triggered] {
                if let Some(found) = self.find(property, Some(is_roomy), QUICK)? {
                    return Ok(Some(found));
                }
            }
            let far = if is_roomy { self.far(&waits)? } else { None };
            if let Some(found) =
                far.map_or_else(|| self.find(&triggered, Some(is_roomy), THOROUGH), |far| Ok(Some(far)))?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A fair lasso that comes to rest or goes round, however long that takes.
    fn far(&mut self, property: &Property) -> Result<Option<(usize, Trace)>> {
        let property = &Property { eventually: self.terms.or([])?, ..property.clone() };
        let (quest, guards) =
            (stalling(self.terms, self.dynamics, property)?, self.dynamics.guards(self.terms)?);
        let claim = Claim { terms: self.terms, dynamics: self.dynamics, property };
        let confirmed = |lasso: Trace| Some((claim.confirm(&lasso)?, lasso));
        let round = fair_lasso(&claim, &guards, self.deadline).and_then(confirmed);
        Ok(round.or_else(|| stalled(&claim, &quest, (0, FAR), self.deadline).and_then(confirmed)))
    }

    /// Whether the system has a fair lasso, whatever its trigger.
    pub fn are_fair(&mut self, property: &Property) -> Result<bool> {
        Ok(self.find(&Property { whenever: None, ..property.clone() }, None, THOROUGH)?.is_some())
    }

    /// For a property without a witness.
    pub fn lack(&mut self, property: &Property) -> Result<Lack> {
        let mut needed: Vec<u32> = (0..property.fairness.len() as u32).collect();
        let has_lasso = |lassos: &mut Lassos, lines: &[u32]| {
            let fairness: Vec<Fairness> =
                lines.iter().map(|&line| property.fairness[line as usize].clone()).collect();
            Ok(lassos
                .find(&Property { fairness, whenever: None, ..property.clone() }, None, QUICK)?
                .is_some())
        };
        if !self.is_triggered(property)? {
            return Ok(Lack::Trigger);
        }
        if property.whenever.is_some() && self.are_fair(property)? {
            return Ok(Lack::LassoAfterTrigger);
        }
        for line in needed.clone().into_iter().rev() {
            let others: Vec<u32> = needed.iter().copied().filter(|&other| other != line).collect();
            if !has_lasso(self, &others)? {
                needed = others;
            }
        }
        Ok(Lack::Lasso(needed))
    }

    fn is_triggered(&mut self, property: &Property) -> Result<bool> {
        let Some(whenever) = property.whenever else { return Ok(true) };
        let params = self.terms.params(0, &crate::finite::sorts_of(&property.params))?;
        let somewhere = self.terms.exists(&params, whenever)?;
        let claim = Claim { terms: self.terms, dynamics: self.dynamics, property };
        Ok(shortest(&claim, &[(somewhere, false)], TRIGGER, self.deadline).runs[0].is_some())
    }

    /// A lasso on which the wait never ends, were the goal `false`, is just a fair one after the trigger.
    fn find(
        &mut self,
        property: &Property,
        is_roomy: Option<bool>,
        Pass(steps, each, mut left): Pass,
    ) -> Result<Option<(usize, Trace)>> {
        let property = &Property { eventually: self.terms.or([])?, ..property.clone() };
        let claim = Claim { terms: self.terms, dynamics: self.dynamics, property };
        let (ones, twos) = (uniform_sizes(self.terms, 1), uniform_sizes(self.terms, 2));
        let all: Vec<Vec<u32>> = (1..=4).flat_map(|largest| claim.sizes(largest, &[])).collect();
        // A sort that nothing mentions may as well have two elements.
        let is_used = |sort: usize| all.iter().any(|sizes| sizes[sort] > ones[sort]);
        let padded = all.iter().map(|sizes| {
            (0..sizes.len()).map(|sort| if is_used(sort) { sizes[sort] } else { twos[sort] }).collect()
        });
        let has_room = |sizes: &Vec<u32>| sizes.iter().zip(&twos).all(|(size, two)| size >= two);
        for sizes in padded.filter(|sizes| is_roomy.is_none_or(|wanted| has_room(sizes) == wanted)) {
            if left == 0 || self.deadline.passed() {
                break;
            }
            let mut path = Path::new(&claim, &sizes, self.deadline);
            (path.finder.allowance, path.tidy) = (each, false);
            if let Some(lasso) = path.lasso(steps, each)
                && let Some(triggered) = claim.confirm(&lasso)
            {
                return Ok(Some((triggered, lasso)));
            }
            left = left.saturating_sub(path.finder.work());
        }
        Ok(None)
    }
}
