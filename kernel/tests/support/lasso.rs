//! Infinite sequences of states that end in a loop, and the meaning of a temporal symbol on them,
//! straight from its definition.

use kernel::{Meaning, Terms};

use super::{Dice, World};

#[derive(Clone, Debug)]
pub struct Lasso {
    /// By sort.
    pub sizes: Vec<u32>,
    /// By time and by symbol.
    pub states: Vec<Vec<Vec<u32>>>,
    pub loops_to: usize,
}

impl Lasso {
    /// Any states over one domain, in which the temporal symbols have their meanings.
    pub fn random(dice: &mut Dice, terms: &Terms, size: u32, most_states: usize) -> Lasso {
        let World { sizes, now, .. } = World::random(dice, terms, size);
        let mut states = vec![now; 1 + dice.below(most_states)];
        for state in &mut states[1..] {
            let tables = World::random(dice, terms, size).now.into_iter().enumerate();
            tables.filter(|&(at, _)| terms.symbols()[at].mutable).for_each(|(at, table)| state[at] = table);
        }
        let mut lasso = Lasso { sizes, loops_to: dice.below(states.len()), states };
        lasso.label(terms);
        lasso
    }

    /// The times from this one on, until each that will come has come.
    pub fn onwards(&self, time: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(time), |&time| Some(self.after(time))).take(self.states.len())
    }

    pub fn after(&self, time: usize) -> usize {
        if time + 1 < self.states.len() { time + 1 } else { self.loops_to }
    }

    pub fn step(&self, time: usize) -> World {
        let now = self.states[time].clone();
        let next = self.states[self.after(time)].clone();
        World { sizes: self.sizes.clone(), now, next }
    }

    fn label(&mut self, terms: &Terms) {
        for (symbol, meaning) in terms.meanings() {
            let &Meaning::Until { left, right } = meaning else { continue };
            let steps: Vec<World> = (0..self.states.len()).map(|time| self.step(time)).collect();
            let rows = steps[0].tuples(&terms.symbols()[symbol.0 as usize].args);
            for time in 0..steps.len() {
                let holds = |row: &Vec<u32>| {
                    let of = |formula, time: usize| steps[time].holds(terms, formula, row);
                    let end = self.onwards(time).find(|&time| of(right, time) || !of(left, time));
                    u32::from(end.is_some_and(|end| of(right, end)))
                };
                self.states[time][symbol.0 as usize] = rows.iter().map(holds).collect();
            }
        }
    }
}
