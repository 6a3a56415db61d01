//! Explores one instance, and decides claims on it.

use std::sync::atomic::Ordering;

use kernel::Term;

use super::compile::{Grounder, Labelling, Layout, Machine};
use super::formula::{Atom, Question, Temporal};
use super::graph::{Explorer, Graph, Sighting};
use super::limits::{Limit, Limited, Limits};
use super::liveness::{Product, fair_lasso, has_fair_trace};
use super::runs::Runs;
use super::system::System;
use crate::base::activity::Activity;
use crate::base::claims::{ClaimId, Counterexample};
use crate::base::trace::Trace;
use crate::base::{cores, parallel, tuning, work};
use crate::instance::{Evaluator, Params, World};

/// What an exploration is for.
pub(crate) struct Request<'a> {
    pub sizes: &'a [u32],
    pub claims: &'a [ClaimId],
    /// Whether one valuation of the constants may stand for those that differ only by the numbers of elements.
    pub up_to_renaming: bool,
    /// Whether `reaches_trigger` will be asked.
    pub seeks_fair_traces: bool,
    /// If so, a liveness claim is false just if a run stops, and is against the claim once its last state repeats.
    pub repeats_dead_ends: bool,
    pub limits: &'a Limits,
    pub activity: &'a Activity,
}

/// What is known of a claim on one instance.
#[derive(Clone, Debug)]
pub enum InstanceVerdict {
    Holds,
    False(Counterexample),
    /// Not all was explored, and what was has no trace against it.
    Open,
}

/// How a claim is decided.
enum Check {
    /// By the position of its violation among the watched atoms.
    Watch(ClaimId, usize),
    /// A question for each value of the parameters; and the same for a fair trace through the trigger.
    Lasso { property: usize, questions: Vec<Question>, occasions: Vec<Question> },
}

pub(crate) struct Instance<'a> {
    system: &'a System<'a>,
    limits: &'a Limits,
    machine: Machine,
    pub temporal: Temporal,
    checks: Vec<Check>,
    pub graph: Graph,
    /// For each claim of the request.
    pub verdicts: Vec<InstanceVerdict>,
    /// Whether the graph has all initial states.
    pub has_all_starts: bool,
    /// What has kept the graph from being complete, or a claim from being decided on it.
    pub cut: Option<Limit>,
}

impl<'a> Instance<'a> {
    /// `None` if there is no initial state at these sizes.
    pub fn explore(system: &'a System<'a>, request: &Request<'a>) -> Limited<Option<Instance<'a>>> {
        let System { terms, statement, formulas, .. } = system;
        let Request { sizes, up_to_renaming, limits, .. } = *request;
        let Some(machine) = Machine::new(terms, statement, formulas, sizes, up_to_renaming, limits)? else {
            return Ok(None);
        };
        let mut grounder = Grounder::new(terms, statement, &machine.layout, limits);
        let mut watched = Vec::new();
        let checks =
            request.claims.iter().map(|&claim| check(system, request, claim, &mut grounder, &mut watched));
        let checks = checks.collect::<Limited<Vec<Check>>>()?;
        let (labelling, temporal) = grounder.finish();
        let (mut graph, cut) = Graph::start(&machine, &labelling, limits);
        graph.repeats_dead_ends = request.repeats_dead_ends;
        if graph.len() == 0 {
            return cut.map_or(Ok(None), Err);
        }
        let verdicts = vec![InstanceVerdict::Open; checks.len()];
        let has_all_starts = cut.is_none();
        let mut instance =
            Instance { system, limits, machine, temporal, checks, graph, verdicts, has_all_starts, cut };
        instance.search(&labelling, watched, request.activity);
        Ok(Some(instance))
    }

    pub fn layout(&self) -> &Layout {
        &self.machine.layout
    }

    /// Those of the claim at a position of the request. A claim about states or steps has none.
    pub fn questions(&self, position: usize) -> &[Question] {
        match &self.checks[position] {
            Check::Watch(..) => &[],
            Check::Lasso { questions, .. } => questions,
        }
    }

    /// Whether a fair trace reaches the trigger of the claim at a position of the request.
    pub fn reaches_trigger(&self, position: usize) -> Limited<bool> {
        let Check::Lasso { occasions, .. } = &self.checks[position] else { return Ok(true) };
        for question in occasions {
            if has_fair_trace(&mut Product::new(&self.graph, &self.temporal, question, self.limits))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A shortest run to a state.
    pub fn run_to(&self, state: u32) -> Trace {
        self.runs().trace(&self.graph.path_to(state as usize), None)
    }

    /// The states with no step in which a closed formula is false, over all the numbers.
    pub fn dead_ends_without(&self, formula: Term) -> Vec<u32> {
        let terms = &self.system.terms;
        let mut evaluator = Evaluator::exact(terms);
        let mut is_false = |&number: &u32| {
            let state = &self.layout().state(self.graph.row(number as usize));
            let world =
                World { sizes: self.layout().sizes(), now: state, next: state, params: &Params::new() };
            !evaluator.holds(terms, formula, world)
        };
        self.graph.dead_ends.iter().copied().filter(|number| is_false(number)).collect()
    }

    fn runs(&self) -> Runs<'_> {
        Runs { system: self.system, machine: &self.machine, graph: &self.graph }
    }

    /// A loop in a part of the graph is a loop, so they are sought now and then as it grows. Once a claim is false, the
    /// others get only so many more states.
    fn search(&mut self, labelling: &Labelling, watched: Vec<Atom>, activity: &Activity) {
        let began = work::spent();
        let keeps_steps = self.checks.iter().any(|check| matches!(check, Check::Lasso { .. }));
        let mut watched: Vec<_> = watched.into_iter().map(|atom| (atom, None)).collect();
        let mut next_look = tuning().first_loop_search;
        let mut most = usize::MAX;
        while !self.graph.is_complete() {
            let mut explorer = Explorer {
                machine: &self.machine,
                labelling,
                limits: self.limits,
                keeps_steps,
                watched: &mut watched,
            };
            if let Err(limit) = self.limits.check_time(began).and_then(|()| explorer.advance(&mut self.graph))
            {
                self.cut = Some(limit);
                break;
            }
            activity.states.store(self.graph.len(), Ordering::Relaxed);
            activity.unexpanded.store(self.graph.len() - self.graph.expanded(), Ordering::Relaxed);
            self.note_sightings(&watched);
            if self.graph.expanded() >= next_look && !self.graph.is_complete() {
                next_look = self.graph.expanded() * tuning().loop_search_growth;
                self.seek_lassos();
            }
            let is_false = |verdict: &InstanceVerdict| matches!(verdict, InstanceVerdict::False(_));
            if self.verdicts.iter().any(is_false) {
                most = most.min(self.graph.expanded() + tuning().states_after_violation);
                if self.verdicts.iter().all(is_false) || self.graph.expanded() > most {
                    break;
                }
            }
        }

        let is_exhaustive = self.graph.is_complete() && self.has_all_starts;
        let unrefuted = self.seek_lassos();
        for (position, check) in self.checks.iter().enumerate() {
            let holds = match *check {
                Check::Watch(_, atom) => watched[atom].1.is_none(),
                Check::Lasso { .. } => unrefuted.contains(&position),
            };
            if holds && is_exhaustive {
                self.verdicts[position] = InstanceVerdict::Holds;
            }
        }
    }

    fn note_sightings(&mut self, watched: &[(Atom, Option<Sighting>)]) {
        for position in 0..self.checks.len() {
            if let (&Check::Watch(claim, atom), InstanceVerdict::Open) =
                (&self.checks[position], &self.verdicts[position])
                && let Some(sighting) = watched[atom].1
            {
                self.record(position, self.runs().violation(claim, sighting));
            }
        }
    }

    /// Returns the positions of the claims that have no lasso so far.
    fn seek_lassos(&mut self) -> Vec<usize> {
        let mut asked: Vec<(usize, &Question)> = Vec::new();
        for (position, verdict) in self.verdicts.iter().enumerate() {
            if let InstanceVerdict::Open = verdict {
                asked.extend(self.questions(position).iter().map(|question| (position, question)));
            }
        }
        let Instance { graph, temporal, limits, .. } = &*self;
        let answer = |&(_, question): &(usize, &Question)| {
            fair_lasso(&mut Product::new(graph, temporal, question, limits))
        };
        let answers = parallel::map(cores::count(), &asked, answer);

        let mut unrefuted = Vec::new();
        let mut outcomes = Vec::new();
        for (position, check) in self.checks.iter().enumerate() {
            let Check::Lasso { property, .. } = *check else { continue };
            let own = || asked.iter().zip(&answers).filter(|((own, _), _)| *own == position);
            let lassos =
                own().filter_map(|((_, question), answer)| Some((question, answer.as_ref().ok()?.as_ref()?)));
            if let Some((question, lasso)) = lassos.min_by_key(|(_, lasso)| lasso.states.len()) {
                outcomes.push((
                    position,
                    self.runs().lasso(&self.system.statement.properties[property], question, lasso),
                ));
            } else if let Some(&limit) = own().find_map(|(_, answer)| answer.as_ref().err()) {
                outcomes.push((position, Err(limit)));
            } else if own().next().is_some() {
                unrefuted.push(position);
            }
        }
        outcomes.into_iter().for_each(|(position, outcome)| self.record(position, outcome));
        unrefuted
    }

    fn record(&mut self, position: usize, outcome: Limited<Counterexample>) {
        match outcome {
            Ok(counterexample) => self.verdicts[position] = InstanceVerdict::False(counterexample),
            Err(limit) => self.cut = self.cut.or(Some(limit)),
        }
    }
}

fn check(
    system: &System,
    request: &Request,
    claim: ClaimId,
    grounder: &mut Grounder,
    watched: &mut Vec<Atom>,
) -> Limited<Check> {
    let statement = system.statement;
    let violation = match claim {
        ClaimId::Safety(number) => grounder.broken_in_state(statement.safety[number as usize].term)?,
        ClaimId::Always(number) => grounder.broken_in_step(statement.always[number as usize].term)?,
        ClaimId::Liveness(number) => {
            let property = number as usize;
            let questions = grounder.questions(&statement.properties[property], system.formulas.init)?;
            let mut occasions = Vec::new();
            if request.seeks_fair_traces {
                occasions = grounder.questions(&system.occasions[property], system.formulas.init)?;
            }
            return Ok(Check::Lasso { property, questions, occasions });
        }
    };
    watched.push(violation);
    Ok(Check::Watch(claim, watched.len() - 1))
}
