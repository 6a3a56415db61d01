//! What is known of the reachable states: the instances, and the samples of them.

use kernel::{Result, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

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
        let mut observations =
            Observations { features, written, instances: Vec::new(), corpus: Corpus::default(), runs: 0 };
        for encoding in encodings {
            if observations.work() < limit / 3 {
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
        if let Some(known) = self.instances.iter().position(|instance| instance.encoding().sizes() == sizes) {
            return Some((known, Vec::new()));
        }
        let number = self.add(terms, problem, problem.encoding(terms, sizes)?)?;
        Some((number, self.instances[number].explore(tuning().run_blocks, tuning().run_sweeps)))
    }

    pub fn has_room(&self) -> bool {
        tuning().sample_bytes.has_room(self.corpus.bytes())
    }

    /// One more run of each instance. Every other one is longer than all before.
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
            .rev()
            .flat_map(|instance| instance.explore(tuning().run_blocks, sweeps))
            .collect()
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
