//! One random run at a time, each step of which a SAT solver finds.

use kernel::{Sort, Term, Terms};

use crate::base::trace::{Move, State};
use crate::instance::circuit::{Answer, Bit};
use crate::instance::dynamics::{Dynamics, Junction};
use crate::instance::finder::{Finder, Value};
use crate::instance::random::Random;
use crate::instance::structure::Structure;

/// How the steps of a run are chosen. By default the transition is random, and the rest is the solver's choice.
#[derive(Clone, Copy, Default)]
pub(crate) struct StepPolicy<'a> {
    /// The values of the parameters.
    pub params: &'a [u32],
    /// A formula over the parameters that each step satisfies.
    pub along: Option<Term>,
    /// An argument of one of these sorts is the least that it can be, so that a run does not use the sort up.
    pub spared: &'a [Sort],
    /// Whether each argument is drawn evenly from the values that the transition allows, at a call to the solver each.
    pub has_even_arguments: bool,
}

pub(crate) struct SolvedRun {
    /// Each move, with the state to which it leads.
    pub steps: Vec<(Move, State)>,
    /// `Found` if it has all its steps, and `Impossible` if its last state has no step.
    pub end: Answer,
}

pub(crate) struct SatSimulator {
    finder: Finder,
    params: Vec<Value>,
    junction: Junction,
    /// The moves from the second state, if there must be one.
    ahead: Option<Junction>,
    /// The sorts of each transition's arguments.
    argument_sorts: Vec<Vec<Sort>>,
    pub random: Random,
}

impl SatSimulator {
    /// Whether its formulas were too large, or the time ran out while they were made.
    pub fn is_exhausted(&self) -> bool {
        self.finder.is_exhausted()
    }

    /// The finder should be randomised. For [`SatSimulator::state`], it must have admitted the first state.
    pub fn new(
        terms: &Terms,
        dynamics: &Dynamics,
        params: &[Sort],
        mut finder: Finder,
        random: Random,
    ) -> SatSimulator {
        let params = (0..).zip(params).map(|(index, &sort)| finder.param(index, sort)).collect();
        let junction = dynamics.junction(&mut finder, terms, 0);
        let argument_sorts = dynamics.steps.iter().map(|(_, sorts)| sorts.clone()).collect();
        SatSimulator { finder, params, junction, ahead: None, argument_sorts, random }
    }

    /// Keeps to steps after which there is another. A state that guesses at its future seldom has one by chance.
    pub fn look_ahead(&mut self, terms: &Terms, dynamics: &Dynamics) {
        let next = dynamics.junction(&mut self.finder, terms, 1);
        let both = self.finder.and(vec![self.junction.moves, next.moves]);
        self.finder.require(both);
        self.ahead = Some(next);
    }

    pub fn sizes(&self) -> &[u32] {
        self.finder.sizes()
    }

    /// A random state in which the formulas hold. It uses few elements of the `spared` sorts.
    pub fn state(&mut self, terms: &Terms, holds: &[Term], spared: &[Sort]) -> Option<Structure> {
        let assumptions: Vec<Bit> =
            holds.iter().map(|&formula| self.finder.ground(terms, formula, 0, &[])).collect();
        if self.finder.sample(&assumptions, &mut self.random) != Answer::Found {
            return None;
        }
        let mut unknowns = self.finder.constants(spared, 0);
        unknowns.extend(self.junction.arguments(spared));
        self.finder.lower(assumptions, &unknowns);
        Some(self.finder.structure_with(&self.params))
    }

    /// A run of up to `length` steps.
    pub fn run(&mut self, terms: &Terms, start: &State, length: usize, policy: StepPolicy) -> SolvedRun {
        let mut assumptions: Vec<Bit> =
            self.params.iter().zip(policy.params).map(|(param, &value)| param.is(value)).collect();
        assumptions.extend(policy.along.map(|formula| self.finder.ground(terms, formula, 0, &[])));
        let mut steps: Vec<(Move, State)> = Vec::new();
        while steps.len() < length {
            let last = steps.last().map_or(start, |(_, state)| state);
            let given = [&assumptions[..], &self.finder.pin(0, last)].concat();
            let end = self.step(given, policy);
            if end != Answer::Found {
                return SolvedRun { steps, end };
            }
            steps.push((self.junction.read(&self.finder), self.finder.state(1)));
        }
        SolvedRun { steps, end: Answer::Found }
    }

    /// `given` fixes the first state.
    fn step(&mut self, mut given: Vec<Bit>, policy: StepPolicy) -> Answer {
        let mut answer = self.choose_transition(&given);
        if answer == Answer::Found && policy.has_even_arguments {
            answer = self.choose_arguments(&mut given);
        }
        if answer == Answer::Found && !policy.spared.is_empty() {
            let junctions = [&self.junction].into_iter().chain(&self.ahead);
            given.extend(junctions.clone().flat_map(|junction| junction.taken(&self.finder)));
            let arguments: Vec<Value> =
                junctions.flat_map(|junction| junction.arguments(policy.spared)).collect();
            self.finder.lower(given, &arguments);
        }
        answer
    }

    /// Tries the transitions in a random order.
    fn choose_transition(&mut self, given: &[Bit]) -> Answer {
        let mut untried: Vec<Bit> = self.junction.transitions.iter().map(|&(taken, _)| taken).collect();
        while !untried.is_empty() {
            let taken = untried.swap_remove(self.random.below(untried.len()));
            let answer = self.finder.solve(&[given, &[taken]].concat());
            if answer != Answer::Impossible {
                return answer;
            }
        }
        Answer::Impossible
    }

    /// Keeps one transition of the last model found, and tries the values of each argument in a random order.
    /// Adds those choices to `given`.
    fn choose_arguments(&mut self, given: &mut Vec<Bit>) -> Answer {
        let SatSimulator { finder, junction: Junction { transitions, .. }, random, .. } = self;
        let is_taken = |&number: &usize| finder.read(&Value::Truth(transitions[number].0)) == 1;
        let taken: Vec<usize> = (0..transitions.len()).filter(is_taken).collect();
        let number = taken[random.below(taken.len())];
        given.extend(
            transitions.iter().enumerate().map(|(other, &(bit, _))| if other == number { bit } else { !bit }),
        );
        for (arg, &sort) in transitions[number].1.iter().zip(&self.argument_sorts[number]) {
            let mut untried: Vec<u32> = (0..finder.domains()[sort].size()).collect();
            while !untried.is_empty() {
                given.push(arg.is(untried.swap_remove(random.below(untried.len()))));
                if finder.solve(given) == Answer::Found {
                    break;
                }
                given.pop();
            }
        }
        finder.sample(given, random)
    }
}
