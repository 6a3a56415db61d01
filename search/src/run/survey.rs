//! What small instances show of a model, whatever its proof. All of it is bounded by counted work,
//! since the fair traces go into the certificate.

use kernel::{FairTrace, Result, Statement, Terms};
use syntax::Model;

use crate::base::control::{Deadline, MILLISECOND};
use crate::base::examination::{Lack, Possibility};
use crate::base::trace::Trace;
use crate::finite::{Dynamics, sorts_of};
use crate::traces::claim::{Claim, unconditional};
use crate::traces::fairness::{Lassos, Occasion};
use crate::traces::queries::Queries;
use crate::traces::reach::{Reach, shortest};

const TRANSITIONS: Reach = Reach { largest: &[2, 3], steps: 8, work: 4 * MILLISECOND, tidy: false };
/// Unrolling a system takes a frame for each transition and symbol.
const MOST_FRAMES: usize = 20_000;

#[derive(Default)]
pub(super) struct Survey {
    /// By property: its fair trace, or what is lacking, if there was time to find out.
    pub fair_traces: Vec<std::result::Result<FairTrace, Option<Lack>>>,
    /// The transitions that no run was seen to take, and up to which length none does.
    pub untaken: Vec<u32>,
    pub searched: Option<usize>,
    pub queries: Vec<Possibility>,
}

impl Survey {
    pub fn of(model: &Model, deadline: &Deadline) -> Result<Survey> {
        let statement = &model.statement;
        let mut survey =
            Survey { untaken: (0..statement.transitions.len() as u32).collect(), ..Survey::default() };
        let is_small = statement.transitions.len() * statement.symbols.len() <= MOST_FRAMES;
        if !is_small && statement.properties.is_empty() && model.trace_queries().is_empty() {
            return Ok(survey);
        }
        let terms = &mut model.terms.clone();
        let (dynamics, foreseeing) =
            (&Dynamics::new(terms, statement)?, &Dynamics::foreseeing(terms, statement)?);
        for property in &statement.properties {
            let Occasion { start, property } = &Occasion::of(terms, statement, property)?;
            let mut assuming = foreseeing.clone();
            assuming.init = start.unwrap_or(dynamics.init);
            let found = match (Lassos { terms, dynamics: &assuming, deadline }).witness(property)? {
                Some((triggered, lasso)) => {
                    survey.saw(&lasso);
                    Ok(fair_trace(statement, lasso, if start.is_some() { 0 } else { triggered }))
                }
                None => {
                    let mut lack = Lassos { terms, dynamics: &assuming, deadline }.lack(property)?;
                    if start.is_some()
                        && matches!(lack, Lack::Lasso(_))
                        && (Lassos { terms, dynamics: foreseeing, deadline }).are_fair(property)?
                    {
                        lack = Lack::Assumptions;
                    }
                    Err(Some(lack).filter(|_| !deadline.passed()))
                }
            };
            survey.fair_traces.push(found);
        }
        for query in model.trace_queries() {
            let settled = Queries { terms, dynamics, deadline }.settle(query);
            survey.queries.push(match settled {
                Possibility::Possible(run) => Possibility::Possible(run.over(statement)),
                other => other,
            });
        }
        if is_small && !survey.untaken.is_empty() {
            survey.explore(terms, statement, dynamics, deadline)?;
        }
        Ok(survey)
    }

    fn saw(&mut self, run: &Trace) {
        self.untaken.retain(|&transition| run.moves.iter().all(|taken| taken.transition != transition));
    }

    fn explore(
        &mut self,
        terms: &mut Terms,
        statement: &Statement,
        dynamics: &Dynamics,
        deadline: &Deadline,
    ) -> Result<()> {
        let mut targets = Vec::new();
        for &number in &self.untaken {
            let args = terms.params(0, &sorts_of(&statement.transitions[number as usize].params))?;
            targets.push((terms.exists(&args, dynamics.steps[number as usize].0)?, true));
        }
        let property = &unconditional(terms)?;
        let reached = shortest(&Claim { terms, dynamics, property }, &targets, TRANSITIONS, deadline);
        let mut runs = reached.runs.iter();
        self.untaken.retain(|_| runs.next().is_some_and(Option::is_none));
        self.searched = reached.searched;
        Ok(())
    }
}

fn fair_trace(statement: &Statement, lasso: Trace, triggered: usize) -> FairTrace {
    let tables = |(time, state): (usize, crate::base::trace::State)| {
        let own = statement.symbols.iter().zip(state.tables);
        own.map(|(decl, table)| if decl.mutable || time == 0 { table } else { Vec::new() }).collect()
    };
    FairTrace {
        sizes: lasso.sizes[1..=statement.sorts.len()].to_vec(),
        params: lasso.bindings.iter().map(|binding| binding.value).collect(),
        states: lasso.states.into_iter().enumerate().map(tables).collect(),
        moves: lasso.moves.into_iter().map(|taken| (taken.transition, taken.args)).collect(),
        loops_to: lasso.loops_to.unwrap_or(0) as u32,
        triggered: triggered as u32,
    }
}
