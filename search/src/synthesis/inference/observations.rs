//! What is known of the reachable states: the instances, and the samples of them.

use std::collections::VecDeque;

use kernel::{Result, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::SMALL_INSTANCES;
use super::corpus::{Block, Corpus};
use super::instance::{FeatureCircuit, Instance, breadth};
use super::problem::Problem;
use crate::base::tuning;
use crate::instance::{Batch, Encoding, Mask, Random, Word, count};
use crate::synthesis::samples::{Pool, WrittenSystem};

use crate::synthesis::vocabulary::{AtomKind, Feature, Language, NEVER, Visible, features};

pub struct Observations {
    /// The written formulas come first. No cube has them.
    pub features: Vec<Feature>,
    written: Vec<Pool>,
    /// Smallest first, but for those that were added on demand.
    pub instances: Vec<Instance>,
    pub corpus: Corpus,
    runs: usize,
    /// The sizes of the usual instances that were too dear to prepare at first.
    pub put_off: VecDeque<Vec<u32>>,
    /// The sizes at which lemmas are to be checked first, once a search has grown long.
    pub revealing: Vec<Vec<u32>>,
    /// For each further instance that is to give samples, the sizes to try.
    further: VecDeque<Vec<Vec<u32>>>,
    /// The work that those have been charged.
    preparing_work: u64,
}

impl Observations {
    /// It has no samples yet. No further instance is begun once `limit` is a third spent.
    pub fn new(
        terms: &mut Terms,
        system: &WrittenSystem,
        problem: &Problem,
        visible: &Visible,
        language: Language,
        limit: u64,
    ) -> Result<Observations> {
        let encodings = problem.encodings(terms);
        let all = features(terms, system, visible, language)?;
        let written = system.assertions();
        let mut features: Vec<Feature> =
            written.iter().map(|&(formula, _)| Feature::assertion(formula)).collect();
        features.extend(
            encodings
                .get(usize::from(limit == u64::MAX))
                .or(encodings.first())
                .map_or(Vec::new(), |encoding| distinct(terms, problem, encoding, all)),
        );
        let written = written.into_iter().map(|(_, pool)| pool).collect();
        let mut observations = Observations {
            features,
            written,
            instances: Vec::new(),
            corpus: Corpus::default(),
            runs: 0,
            put_off: VecDeque::new(),
            revealing: Vec::new(),
            further: VecDeque::new(),
            preparing_work: 0,
        };
        if let Some(smallest) = encodings.first() {
            let sizing = problem.sizing(terms);
            observations.revealing = sizing.for_revealing_steps(terms, &smallest.domains, &problem.sliced);
            observations.further = sizing.for_further_runs(terms, &smallest.domains, problem.seed).into();
        }
        let may_put_off = limit == u64::MAX && problem.wait.is_none();
        for encoding in encodings {
            let has_enough = observations.instances.len() >= SMALL_INSTANCES;
            if may_put_off && has_enough && observations.work() > tuning().eager_instance_work {
                observations.put_off.push_back(encoding.sizes().to_vec());
            } else if observations.work() < limit / 3 {
                observations.add(terms, problem, encoding);
            }
        }
        Ok(observations)
    }

    pub fn work(&self) -> u64 {
        self.instances.iter().map(Instance::work).sum()
    }

    fn add(&mut self, terms: &Terms, problem: &Problem, encoding: Encoding) -> Option<usize> {
        if !tuning().sample_columns.admits(breadth(&self.features, encoding.sizes())) {
            return None;
        }
        self.instances.push(Instance::new(terms, problem, encoding, &self.features)?);
        Some(self.instances.len() - 1)
    }

    /// The number of the instance with these sizes, and the samples of it if it is new.
    pub fn instance(
        &mut self,
        terms: &Terms,
        problem: &Problem,
        sizes: &[u32],
    ) -> Option<(usize, Vec<Block>)> {
        if let Some(known) = self.number_of(sizes) {
            return Some((known, Vec::new()));
        }
        let number = self.add(terms, problem, problem.encoding_of_any_state(terms, sizes)?)?;
        Some((number, self.instances[number].explore(tuning().run_blocks, tuning().run_sweeps)))
    }

    pub fn has_room(&self) -> bool {
        tuning().sample_bytes.has_room(self.corpus.bytes())
    }

    /// One more run of each instance that `explore_further` has not taken over. Every other one is longer than all before.
    pub fn explore(&mut self) -> Vec<Block> {
        let sweeps = if self.runs.is_multiple_of(2) {
            tuning().run_sweeps << (self.runs / 2).min(4)
        } else {
            tuning().run_sweeps
        };
        self.runs += 1;
        if !self.has_room() {
            return Vec::new();
        }
        self.instances
            .iter_mut()
            .filter(|instance| instance.running_work == 0)
            .rev()
            .flat_map(|instance| instance.explore(tuning().run_blocks, sweeps))
            .collect()
    }

    /// One more run: of a further instance if those have had less work than runs, or else of the instance that has had
    /// the least. `None` if there is no room for it.
    pub fn explore_further(&mut self, terms: &Terms, problem: &Problem) -> Option<Vec<Block>> {
        if !self.has_room() {
            return None;
        }
        let running_work: u64 = self.instances.iter().map(|instance| instance.running_work).sum();
        // One that was put off takes several times as long to prepare as the one before it did.
        let dearest =
            self.instances.iter().map(|instance| instance.work() - instance.running_work).max().unwrap_or(0);
        if self.further.is_empty() && running_work >= tuning().put_off_ratio * dearest {
            let next = self.put_off.iter().find(|sizes| self.number_of(sizes).is_none()).cloned();
            self.further.extend(next.map(|sizes| vec![sizes]));
        }
        while self.preparing_work <= running_work
            && let Some(choices) = self.further.pop_front()
        {
            let before = self.work();
            for sizes in choices {
                if self.number_of(&sizes).is_some() {
                    break;
                }
                if let Some(number) =
                    problem.encoding(terms, &sizes).and_then(|own| self.add(terms, problem, own))
                {
                    self.preparing_work += (self.work() - before) / 2;
                    return Some(self.instances[number].explore_further());
                }
                self.put_off.retain(|other| *other != sizes);
            }
        }
        Some(self.instances.iter_mut().min_by_key(|instance| instance.running_work)?.explore_further())
    }

    fn number_of(&self, sizes: &[u32]) -> Option<usize> {
        self.instances.iter().position(|instance| instance.encoding().sizes() == sizes)
    }

    /// The number of a written formula that fails in a block.
    pub fn contradicted(&self, block: &Block) -> Option<usize> {
        self.written
            .iter()
            .zip(&block.values)
            .position(|(&pool, &holds)| block.lanes(pool) & !holds != Mask::NONE)
    }
}

/// Drops each feature that says nothing that cheaper ones do not, in random states.
fn distinct(
    terms: &Terms,
    problem: &Problem,
    encoding: &Encoding,
    mut features: Vec<Feature>,
) -> Vec<Feature> {
    let mut columns = 0;
    features.retain(|feature| {
        columns += count(encoding.sizes(), &feature.sorts).min(tuning().compared_columns);
        columns <= tuning().compared_columns
    });
    let (Some(FeatureCircuit { wiring, offsets, .. }), Some(batch)) =
        (FeatureCircuit::new(terms, problem, encoding, &features), scrambled(terms, problem, encoding))
    else {
        return features;
    };
    let values = wiring.run(&batch.row, &mut Vec::new());
    let mut seen = FxHashMap::default();
    let mut constants = FxHashSet::default();
    let mut offsets = offsets.into_iter();
    features.retain(|feature| {
        let offset = offsets.next().unwrap_or(0);
        let table = &values[offset..][..count(encoding.sizes(), &feature.sorts)];
        let varying: Vec<Mask> =
            table.iter().copied().filter(|&column| column != Mask::NONE && column != Mask::ALL).collect();
        if varying.is_empty() {
            let truths: Vec<bool> = table.iter().map(|&column| column == table[0]).collect();
            return truths.contains(&false) && constants.insert((feature.sorts.clone(), truths));
        }
        let usable = [false, true].into_iter().filter(|&value| feature.costs[usize::from(value)] < NEVER);
        let meanings = usable.flat_map(|value| varying.iter().map(move |column| column.negated_if(!value).0));
        // "The largest key is this one's" looks like "its key is the last element", which no lemma can say.
        let is_extreme =
            feature.is_rigid && (feature.is_existential || feature.class.kind == AtomKind::Equality);
        let mut is_new = false;
        let mut common = None::<Vec<usize>>;
        for meaning in meanings {
            let sharers: &mut Vec<usize> = seen.entry((is_extreme, meaning)).or_default();
            is_new |= sharers.iter().all(|&other| other == offset);
            common
                .get_or_insert_with(|| sharers.clone())
                .retain(|other| *other != offset && sharers.contains(other));
            sharers.extend((sharers.last() != Some(&offset)).then_some(offset));
        }
        // Along a short order, each value of one feature may be some value of another by chance.
        is_new
            || feature.sorts.iter().any(|sort| encoding.domains[*sort].is_numbered())
                && common.is_some_and(|all| all.is_empty())
    });
    features
}

/// States that have the immutable symbols of initial ones, and whose other cells are sparse or dense at random.
fn scrambled(terms: &Terms, problem: &Problem, encoding: &Encoding) -> Option<Batch> {
    let mut random = Random::new(problem.seed);
    let mut rows = Vec::new();
    let mut state_solver = encoding.solver(crate::instance::Finder::randomised(
        terms,
        encoding.sizes(),
        problem.seed,
        &problem.deadline,
    ));
    problem.dynamics.admit(&mut state_solver.finder, terms, 0);
    state_solver.finder.conflicts = tuning().arbitrary_state_conflicts;
    for _ in 0..32 {
        if state_solver.finder.sample(&[], &mut random) != crate::instance::Answer::Found {
            return None;
        }
        let mut found = state_solver.finder.structure();
        for _ in 0..4 {
            for (decl, table) in
                terms.symbols().iter().zip(&mut found.now.tables).filter(|(decl, _)| decl.mutable)
            {
                let size = encoding.domains[decl.result].size() as usize;
                let density = [1, 4, 4, 7][random.below(4)];
                let mut value =
                    || if size == 2 { usize::from(random.below(8) < density) } else { random.below(size) };
                table.iter_mut().for_each(|cell| *cell = value() as u32);
            }
            rows.push(encoding.row(terms, found.world()));
        }
    }
    Some(Batch::of(&rows, false))
}
