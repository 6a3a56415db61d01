//! The states of a system over `pc`, `flag` and any symbols that it adds to a draft's, and what a
//! statement means on them. All parameters are truth values. A state labels the temporal symbols, and a
//! trace has only labels that obey their laws and are fulfilled: `temporal.rs` shows that these are the
//! true ones.

use std::ops::Range;

use kernel::{Fact, Meaning, Premise, Property, Symbol, Term, Transition};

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

/// By temporal symbol and argument: its labels before and after a step, its `left` and its `right`.
fn temporal(draft: &Draft, step: &World) -> Vec<[bool; 4]> {
    let mut rows = Vec::new();
    for (symbol, meaning) in draft.terms.meanings() {
        let &Meaning::Until { left, right } = meaning else { panic!("a ghost") };
        for row in 0..2 {
            let [now, next] = [&step.now, &step.next].map(|state| state[symbol.0 as usize][row] == 1);
            let [left, right] = [left, right].map(|part| step.holds(&draft.terms, part, &[row as u32]));
            rows.push([now, next, left, right]);
        }
    }
    rows
}

pub struct Graph<'a> {
    draft: &'a Draft,
    /// Of all states. Those come first that a trace may have: they satisfy the derived formulas, and
    /// give the proof's symbols their meaning.
    pairs: Vec<Vec<World>>,
    proper: usize,
    /// The steps from reachable states.
    steps: Vec<(usize, usize)>,
    reachable: Vec<usize>,
}

fn bits(count: usize) -> Vec<Vec<u32>> {
    tuples(&vec![2; count])
}

impl<'a> Graph<'a> {
    pub fn new(draft: &'a Draft, dice: &mut Dice) -> Graph<'a> {
        let terms = &draft.terms;
        let world = World::random(dice, &draft.terms, 1);
        let added = (draft.named("datum").0 + 1..terms.symbols().len() as u32).map(Symbol);
        let varying: Vec<_> = [draft.named("pc"), draft.named("flag")].into_iter().chain(added).collect();
        let is_proper = |state: &Vec<Vec<u32>>| {
            let at = world.step(state, state);
            let is_obeyed = |fact: &Fact| match *fact {
                Fact::Define { symbol, body } => state[symbol.0 as usize] == [at.value(terms, body, &[])],
                _ => true,
            };
            draft.statement.derived.iter().all(|derived| at.holds(terms, derived.formula, &[]))
                && draft.proof.facts.iter().all(is_obeyed)
        };
        let (mut states, others): (Vec<_>, Vec<_>) =
            world.states(terms, &varying).into_iter().partition(is_proper);
        let proper = states.len();
        states.extend(others);
        let pairs =
            states.iter().map(|now| states.iter().map(|next| world.step(now, next)).collect()).collect();
        let mut graph = Graph { draft, pairs, proper, steps: Vec::new(), reachable: Vec::new() };
        let takes = |step: &World, transition: &Transition| {
            // The added symbols are derived, or the proof's.
            let mut kept = varying[..2].iter().filter(|symbol| !transition.modifies.contains(symbol));
            kept.all(|symbol| step.now[symbol.0 as usize] == step.next[symbol.0 as usize])
                && bits(transition.params.len()).iter().any(|args| step.holds(terms, transition.body, args))
        };
        let is_step = |step| {
            temporal(draft, step).iter().all(|&[now, next, left, right]| now == (right || left && next))
                && draft.statement.transitions.iter().any(|transition| takes(step, transition))
        };
        let edges: Vec<Vec<bool>> =
            graph.pairs[..proper].iter().map(|row| row[..proper].iter().map(is_step).collect()).collect();
        let reaches = closure(edges.clone());
        let is_reached = |&to: &usize| {
            graph.states().any(|from| graph.is_initial(from) && (from == to || reaches[from][to]))
        };
        graph.reachable = graph.states().filter(is_reached).collect();
        let all = graph.reachable.iter().flat_map(|&from| graph.states().map(move |to| (from, to)));
        graph.steps = all.filter(|&(from, to)| edges[from][to]).collect();
        graph
    }

    fn states(&self) -> Range<usize> {
        0..self.proper
    }

    fn holds(&self, formula: Term, (from, to): (usize, usize), params: &[u32]) -> bool {
        self.pairs[from][to].holds(&self.draft.terms, formula, params)
    }

    fn is_initial(&self, state: usize) -> bool {
        self.draft.statement.inits.iter().all(|init| self.holds(init.term, (state, state), &[]))
    }

    pub fn is_valid(&self, premise: &Premise) -> bool {
        self.holds_among(self.pairs.len(), premise)
    }

    /// This is less than validity, quicker to see, and all that soundness may rest on.
    pub fn holds_of_proper_states(&self, premise: &Premise) -> bool {
        self.holds_among(self.proper, premise)
    }

    fn holds_among(&self, states: usize, &Premise { given, goal, .. }: &Premise) -> bool {
        let terms = &self.draft.terms;
        bits(terms.params_below(given).max(terms.params_below(goal)) as usize).iter().all(|at| {
            let mut pairs = self.pairs[..states].iter().flat_map(|row| &row[..states]);
            pairs.all(|step| !step.holds(terms, given, at) || step.holds(terms, goal, at))
        })
    }

    pub fn has_deadlock(&self) -> bool {
        self.reachable.iter().any(|&state| self.steps.iter().all(|&(from, _)| from != state))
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

    pub fn has_fair_lasso(&self, property: &Property) -> bool {
        self.has_lasso(property, true)
    }

    /// Whether steps without the goal lead from a trigger to a strongly connected set of such
    /// steps that meets every fairness assumption, and if it `fulfils`, keeps the promise of every label.
    pub fn has_lasso(&self, property: &Property, fulfils: bool) -> bool {
        bits(property.params.len()).iter().any(|at| {
            let waiting: Vec<_> =
                self.steps.iter().filter(|&&step| !self.holds(property.eventually, step, at)).collect();
            let reaches = closure(
                self.states()
                    .map(|from| self.states().map(|to| waiting.contains(&&(from, to))).collect())
                    .collect(),
            );
            let is_trigger = |state| {
                property.whenever.map_or(self.is_initial(state), |p| self.holds(p, (state, state), at))
            };
            let reaches = &reaches;
            let is_fair = |knot: usize| {
                let inside =
                    || waiting.iter().filter(move |(from, to)| reaches[knot][*from] && reaches[*to][knot]);
                let is_kept = |row: usize| {
                    let mut labels =
                        inside().map(|(from, to)| temporal(self.draft, &self.pairs[*from][*to])[row]);
                    labels.any(|[now, _, _, right]| !now || right)
                };
                let rows = if fulfils { 2 * self.draft.terms.meanings().len() } else { 0 };
                (0..rows).all(is_kept)
                    && property.fairness.iter().all(|fair| {
                        let is_met = |own: &Vec<u32>| {
                            inside().any(|&&step| self.holds(fair.formula, step, &[&at[..], own].concat()))
                        };
                        bits(fair.params.len()).iter().all(is_met)
                    })
            };
            self.states().any(|knot| {
                let is_reached =
                    self.reachable.iter().any(|&start| is_trigger(start) && reaches[start][knot]);
                is_reached && reaches[knot][knot] && is_fair(knot)
            })
        })
    }
}
