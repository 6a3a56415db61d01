//! Steps that change only dead variables, so that no lemma is about those.

use kernel::Terms;

use super::dead_cells::Local;
use super::{Block, Steps, differences};
use crate::base::tuning;
use crate::instance::{Mask, Word};

impl Steps {
    /// The lanes of a block in which each process is at each of a variable's labels.
    fn at_labels(&mut self, terms: &Terms, local: usize, block: usize) -> Vec<Mask> {
        let Local { labels, process, .. } = &self.locals[local];
        let Block { instance, rows, .. } = &self.blocks[block];
        let wiring = self.instances[*instance].wiring(terms, labels, process, &self.deadline);
        wiring.map_or(Vec::new(), |wiring| wiring.run(rows, &mut Vec::new()))
    }

    /// Finds where the variables are dead, on the blocks so far, and scrambles those blocks.
    pub(super) fn find_dead(&mut self, terms: &Terms, locals: Vec<Local>) {
        let instance = self.instances.len().saturating_sub(1).min(1);
        let own = (0..self.blocks.len()).filter(|&block| {
            self.blocks[block].instance == instance && self.blocks[block].states == Mask::ALL
        });
        let blocks: Vec<usize> = own.take(tuning().twin_batches).collect();
        self.locals = locals;
        for local in 0..self.locals.len() {
            let mut rows = Vec::new();
            for &block in &blocks {
                let mut at_labels = self.at_labels(terms, local, block);
                at_labels.truncate(self.locals[local].labels.len());
                rows.push((self.blocks[block].rows[..self.instances[instance].width].to_vec(), at_labels));
            }
            match self.instances.get_mut(instance) {
                Some(own) => self.locals[local].keep_dead(terms, &mut own.simulator, &rows),
                None => self.locals[local].labels.clear(),
            }
        }
        self.locals.retain(|local| !local.labels.is_empty());
        (0..self.blocks.len()).step_by(2).for_each(|block| self.scramble(terms, block));
    }

    /// Adds a block of steps that change the dead variables in the states of another.
    pub(super) fn scramble(&mut self, terms: &Terms, block: usize) {
        if self.locals.is_empty() {
            return;
        }
        let Block { instance, states, is_certain, .. } = self.blocks[block];
        let width = self.instances[instance].width;
        let before = self.blocks[block].rows[..width].to_vec();
        let mut after = before.clone();
        let with_neighbour = states & Mask(states.0.map(|word| word.rotate_left(1)));
        for local in 0..self.locals.len() {
            let at_labels = self.at_labels(terms, local, block);
            let local = &self.locals[local];
            for (process, at_labels) in at_labels.chunks(local.labels.len()).enumerate() {
                let dead = at_labels.iter().fold(Mask::NONE, |lanes, &at_label| lanes | at_label);
                local.scramble(
                    terms,
                    self.instances[instance].simulator.encoding(),
                    process,
                    &mut after,
                    dead & with_neighbour,
                );
            }
        }
        let own = &mut self.instances[instance];
        let idle = before.repeat(2);
        let may_idle = own.evaluate(terms, self.may_idle, &idle, &self.deadline)
            & own.evaluate(terms, self.watch.lasts, &idle, &self.deadline);
        let steps = may_idle & differences(&before, &after);
        let rows = [before, after].concat();
        self.blocks.push(Block {
            instance,
            rows,
            states: steps,
            steps,
            moving: Mask::NONE,
            is_scrambled: true,
            is_certain,
        });
    }

    /// From now on, lemmas may be about dead variables.
    pub fn unscramble(&mut self) {
        self.locals.clear();
        for block in self.blocks.iter_mut().filter(|block| block.is_scrambled) {
            (block.states, block.steps) = (Mask::NONE, Mask::NONE);
        }
    }
}
