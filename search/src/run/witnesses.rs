//! The runs that the survey has found, as a certificate carries them.

use kernel::evidence::FirstStep;
use kernel::{Certificate, FairTrace, Result, Sort, Statement, Terms};

use super::survey::Survey;
use crate::base::control::Deadline;
use crate::base::trace::{Move, State, Trace};
use crate::instance::Window;
use crate::traces::symbolic::{add_integers, proved_run};

/// They are tables if every sort of the statement can be finite, and otherwise symbolic runs over `terms`.
pub(super) fn add(
    certificate: &mut Certificate,
    terms: &mut Terms,
    survey: &Survey,
    deadline: &Deadline,
) -> Result<()> {
    let Certificate { statement, proof, annex, first_step, .. } = certificate;
    let lassos = survey.claims.iter().map(|found| found.fair_trace.as_ref());
    if (1..=statement.sorts.len() as u32).all(|sort| Window::of(terms, Sort(sort)).is_none()) {
        let tables = |(triggered, lasso): &(usize, Trace)| Box::new(fair_trace(statement, lasso, *triggered));
        annex.fair_traces = lassos.map(|lasso| lasso.map(tables)).collect();
        first_step.clone_from(&survey.first_step);
        return Ok(());
    }
    let integers = add_integers(terms)?;
    annex.fair_traces = vec![None; survey.claims.len()];
    for (number, (triggered, lasso)) in (0..).zip(lassos).filter_map(|(number, lasso)| Some((number, lasso?)))
    {
        annex.symbolic_runs.extend(proved_run(terms, statement, lasso, Some((number, *triggered)), deadline));
    }
    if let Some(step) = survey.first_step.as_ref().filter(|_| annex.symbolic_runs.is_empty()) {
        annex.symbolic_runs.extend(proved_run(terms, statement, &path(step), None, deadline));
    }
    proof.sorts.extend(integers);
    Ok(())
}

fn path(FirstStep { sizes, now, next, transition, args }: &FirstStep) -> Trace {
    Trace {
        sizes: [&[2], &sizes[..]].concat(),
        bindings: Vec::new(),
        states: [now, next].map(|tables| State { tables: tables.clone() }).into(),
        moves: vec![Move { transition: *transition, args: args.clone() }],
        loops_to: None,
        shifts: Vec::new(),
    }
}

fn fair_trace(statement: &Statement, lasso: &Trace, triggered: usize) -> FairTrace {
    let tables = |(time, state): (usize, &State)| {
        let own = statement.symbols.iter().zip(&state.tables);
        own.map(|(decl, table)| if decl.mutable || time == 0 { table.clone() } else { Vec::new() }).collect()
    };
    FairTrace {
        sizes: lasso.sizes[1..=statement.sorts.len()].to_vec(),
        params: lasso.bindings.iter().map(|binding| binding.value).collect(),
        states: lasso.states.iter().enumerate().map(tables).collect(),
        moves: lasso.moves.iter().map(|taken| (taken.transition, taken.args.clone())).collect(),
        loops_to: lasso.loops_to.unwrap_or(0) as u32,
        triggered: triggered as u32,
    }
}
