//! The six states of a system over `pc` and `flag`, and what a statement means on them. All
//! parameters are truth values.

use kernel::{Premise, Property, Term, Transition};

use crate::support::*;

/// Which states lead to which, in one step or more.
pub fn closure(mut reaches: Vec<Vec<bool>>) -> Vec<Vec<bool>> {
    for via in 0..reaches.len() {
        let onwards = reaches[via].clone();
        for row in reaches.iter_mut().filter(|row| row[via]) {
            row.iter_mut().zip(&onwards).for_each(|(cell, more)| *cell |= more);
        }
    }
    reaches
}

const STATES: std::ops::Range<usize> = 0..6;

pub struct Graph<'a> {
    draft: &'a Draft,
    pairs: Vec<Vec<World>>,
    /// The steps from reachable states.
    steps: Vec<(usize, usize)>,
    reachable: Vec<usize>,
}

fn bits(count: usize) -> Vec<Vec<u32>> {
    tuples(&vec![2; count])
}

impl<'a> Graph<'a> {
    pub fn new(draft: &'a Draft, dice: &mut Dice) -> Graph<'a> {
        let (terms, world) = (&draft.terms, World::random(dice, &draft.terms, 1));
        let varying = [draft.named("pc"), draft.named("flag")];
        let states = world.states(terms, &varying);
        let pairs =
            states.iter().map(|now| states.iter().map(|next| world.step(now, next)).collect()).collect();
        let mut graph = Graph { draft, pairs, steps: Vec::new(), reachable: Vec::new() };
        let takes = |step: &World, transition: &Transition| {
            let mut kept = varying.iter().filter(|symbol| !transition.modifies.contains(symbol));
            kept.all(|symbol| step.now[symbol.0 as usize] == step.next[symbol.0 as usize])
                && bits(transition.params.len()).iter().any(|args| step.holds(terms, transition.body, args))
        };
        let is_step = |step| draft.statement.transitions.iter().any(|transition| takes(step, transition));
        let edges: Vec<Vec<bool>> = graph.pairs.iter().map(|row| row.iter().map(is_step).collect()).collect();
        let reaches = closure(edges.clone());
        let is_reached = |&to: &usize| {
            STATES.into_iter().any(|from| graph.is_initial(from) && (from == to || reaches[from][to]))
        };
        graph.reachable = STATES.filter(is_reached).collect();
        let all = graph.reachable.iter().flat_map(|&from| STATES.map(move |to| (from, to)));
        graph.steps = all.filter(|&(from, to)| edges[from][to]).collect();
        graph
    }

    fn holds(&self, formula: Term, (from, to): (usize, usize), params: &[u32]) -> bool {
        self.pairs[from][to].holds(&self.draft.terms, formula, params)
    }

    fn is_initial(&self, state: usize) -> bool {
        self.draft.statement.inits.iter().all(|init| self.holds(init.term, (state, state), &[]))
    }

    pub fn is_valid(&self, &Premise { given, goal, .. }: &Premise) -> bool {
        let terms = &self.draft.terms;
        bits(terms.params_below(given).max(terms.params_below(goal)) as usize).iter().all(|at| {
            self.pairs
                .iter()
                .flatten()
                .all(|step| !step.holds(terms, given, at) || step.holds(terms, goal, at))
        })
    }

    pub fn is_safe(&self) -> bool {
        let statement = &self.draft.statement;
        statement
            .safety
            .iter()
            .all(|claim| self.reachable.iter().all(|&at| self.holds(claim.term, (at, at), &[])))
            && statement
                .always
                .iter()
                .all(|claim| self.steps.iter().all(|&step| self.holds(claim.term, step, &[])))
    }

    /// Whether steps without the goal lead from a trigger to a strongly connected set of such
    /// steps that meets every fairness assumption.
    pub fn has_fair_lasso(&self, property: &Property) -> bool {
        bits(property.params.len()).iter().any(|at| {
            let waiting: Vec<_> =
                self.steps.iter().filter(|&&step| !self.holds(property.eventually, step, at)).collect();
            let reaches = closure(
                STATES.map(|from| STATES.map(|to| waiting.contains(&&(from, to))).collect()).collect(),
            );
            let is_trigger = |state| {
                property.whenever.map_or(self.is_initial(state), |p| self.holds(p, (state, state), at))
            };
            let reaches = &reaches;
            let is_fair = |knot: usize| {
                let inside =
                    || waiting.iter().filter(move |(from, to)| reaches[knot][*from] && reaches[*to][knot]);
                property.fairness.iter().all(|fair| {
                    let is_met = |own: &Vec<u32>| {
                        inside().any(|&&step| self.holds(fair.formula, step, &[&at[..], own].concat()))
                    };
                    bits(fair.params.len()).iter().all(is_met)
                })
            };
            STATES.into_iter().any(|knot| {
                let is_reached =
                    self.reachable.iter().any(|&start| is_trigger(start) && reaches[start][knot]);
                is_reached && reaches[knot][knot] && is_fair(knot)
            })
        })
    }
}
