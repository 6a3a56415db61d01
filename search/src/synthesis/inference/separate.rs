//! Finds a cheap cube that holds in one state and in no sample.
//!
//! The state's elements serve as the variables, and the cube is chosen from all that is true of them. So
//! there is no template. Wherever a cube turns out to hold in a sample, the
//! literals that fail there are a set that the next one must meet.

use kernel::Sort;
use rustc_hash::FxHashSet;

use super::corpus::{Corpus, Sample, Sighting};
use super::cube::{Cube, FeatureLiteral};
use super::description::Description;
use super::hitting::{HittingSearch, HittingVerdict, Items};
use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::{Mask, Word, tuples};
use crate::synthesis::samples::Pool;
use crate::synthesis::vocabulary::{AtomKind, Feature};

pub struct Separation<'a> {
    pub features: &'a [Feature],
    pub corpus: &'a mut Corpus,
    pub pool: Pool,
    /// The features of cubes that are not to be found.
    pub banned: &'a FxHashSet<Vec<(u32, bool)>>,
    pub deadline: &'a Deadline,
    /// Of the samples that the search has met, the one in which the fewest literals fail, with that number.
    pub nearest: Option<(u32, Sample)>,
}

/// What tells a banned cube.
pub fn signature(literals: &[FeatureLiteral]) -> Vec<(u32, bool)> {
    let mut signature: Vec<_> = literals.iter().map(|literal| (literal.feature, literal.value)).collect();
    signature.sort_unstable();
    signature
}

/// All that is true in a state, cheapest first.
struct Diagram {
    /// Each variable's sort, and the element that it stands for.
    sorts: Vec<Sort>,
    elements: Vec<u32>,
    literals: Vec<FeatureLiteral>,
    costs: Vec<u32>,
}

impl Separation<'_> {
    /// The cube costs at most `most`, and the search about `limit`, which is added to `work`.
    pub fn cube(&mut self, state: &Description, most: u32, limit: u64, work: &mut u64) -> Option<Cube> {
        let diagram = self.diagram(state, most)?;
        let cube = |chosen: &[usize]| {
            Cube::new(
                self.features,
                &diagram.sorts,
                chosen.iter().map(|&item| diagram.literals[item]).collect(),
            )
        };
        let mask = |variables: &mut dyn Iterator<Item = usize>| {
            variables.fold(0, |mask: u64, variable| mask | 1 << (variable % 64))
        };
        let variables: Vec<u64> = diagram
            .literals
            .iter()
            .map(|literal| mask(&mut literal.args().iter().map(|&own| own.into())))
            .collect();
        let tuning = tuning();
        let allowed =
            if most > tuning.usual_lemma_cost { tuning.dear_lemma_elements } else { tuning.lemma_elements };
        let of_sort = |sort: u32| {
            mask(&mut (0..diagram.sorts.len()).filter(|&variable| diagram.sorts[variable].0 == sort))
        };
        let crowded: Vec<u64> =
            (0..state.sizes.len() as u32).map(of_sort).filter(|all| all.count_ones() > allowed).collect();
        let fits = |chosen: &[usize], item: usize| {
            let used = chosen.iter().fold(variables[item], |used, &other| used | variables[other]);
            crowded.iter().all(|all| (used & all).count_ones() <= allowed)
        };
        let mut hitting = HittingSearch::new(&diagram.costs, &fits, limit, self.deadline);
        let chosen = hitting.solve(most, &mut |chosen, work| {
            let cube = cube(chosen);
            let Some(sighting) = self.corpus.find(&cube, self.pool, work) else {
                return if self.is_admissible(&cube) {
                    HittingVerdict::Accepted
                } else {
                    HittingVerdict::Refused
                };
            };
            let (set, lane) = diagram.differences(&cube, &sighting, work);
            let distance = set.iter().map(|word| word.count_ones()).sum();
            if self.nearest.as_ref().is_none_or(|&(least, _)| distance < least) {
                self.nearest = Some((distance, sighting.block.sample(lane)));
            }
            HittingVerdict::Misses(set)
        });
        *work += hitting.work + diagram.literals.len() as u64;
        let found = cube(&chosen?);
        Some(self.generalised(found, work))
    }

    /// Whether it is not banned, and does not say of two elements only that they differ. That would merely excuse the
    /// instances with one element, which are sampled best.
    fn is_admissible(&self, cube: &Cube) -> bool {
        let is_equality = |literal: &&FeatureLiteral| {
            self.features[literal.feature as usize].class.kind == AtomKind::Equality
        };
        let is_described = |variable: &u8| {
            cube.literals.iter().any(|literal| !is_equality(&literal) && literal.args().contains(variable))
        };
        let mut equalities = cube.literals.iter().filter(is_equality);
        equalities.all(|literal| literal.args().iter().any(is_described))
            && !self.banned.contains(&signature(&cube.literals))
    }

    fn diagram(&self, state: &Description, most: u32) -> Option<Diagram> {
        let mut sorts = Vec::new();
        let mut elements = Vec::new();
        let mut firsts = Vec::new();
        for (sort, &size) in (0..).map(Sort).zip(&state.sizes) {
            firsts.push(sorts.len());
            if self.features.iter().any(|feature| feature.sorts.contains(&sort)) {
                sorts.extend(std::iter::repeat_n(sort, size as usize));
                elements.extend(0..size);
            }
        }
        u8::try_from(sorts.len()).ok()?;
        let mut literals = Vec::new();
        for (number, feature) in self.features.iter().enumerate() {
            if feature.has_params && self.pool == Pool::Reached
                || feature.costs.iter().all(|&cost| cost > most)
            {
                continue;
            }
            for (tuple, &value) in tuples(&state.sizes, &feature.sorts).zip(&state.tables[number]) {
                let Some(value) = value else { continue };
                let is_mirrored = feature.class.kind == AtomKind::Equality && tuple[0] > tuple[1];
                let variables = tuple
                    .iter()
                    .zip(&feature.sorts)
                    .map(|(&element, sort)| (firsts[sort.0 as usize] + element as usize) as u8);
                literals.extend(
                    (feature.costs[usize::from(value)] <= most && !is_mirrored)
                        .then(|| FeatureLiteral::new(number, value, variables)),
                );
            }
        }
        literals.sort_by_key(|literal| literal.cost(self.features));
        let costs = literals.iter().map(|literal| literal.cost(self.features)).collect();
        (!literals.is_empty()).then_some(Diagram { sorts, elements, literals, costs })
    }

    /// The cubes that hold in no sample, and differ from this one in the value to which they compare an enum.
    pub fn variants(&mut self, cube: &Cube, work: &mut u64) -> Vec<Cube> {
        let mut found = Vec::new();
        if !tuning().lemma_variants {
            return found;
        }
        for (place, literal) in cube.literals.iter().enumerate().filter(|(_, literal)| literal.value) {
            let Some(tested) = self.features[literal.feature as usize].tested else { continue };
            for feature in (0..self.features.len() as u32)
                .filter(|&other| {
                    other != literal.feature && self.features[other as usize].tested == Some(tested)
                })
                .collect::<Vec<_>>()
            {
                let mut literals = cube.literals.clone();
                literals[place].feature = feature;
                let variant = Cube::new(self.features, &cube.sorts, literals);
                if !self.banned.contains(&signature(&variant.literals))
                    && self.corpus.find(&variant, self.pool, work).is_none()
                {
                    found.push(self.generalised(variant, work));
                }
            }
        }
        found
    }

    /// Drops the literals that are not needed, and tells apart the variables that are one by accident.
    fn generalised(&mut self, mut cube: Cube, work: &mut u64) -> Cube {
        loop {
            let fewer = (0..cube.literals.len()).map(|spare| {
                Cube::new(
                    self.features,
                    &cube.sorts,
                    [&cube.literals[..spare], &cube.literals[spare + 1..]].concat(),
                )
            });
            let finer =
                (0..cube.sorts.len() as u8).flat_map(|variable| splits(self.features, &cube, variable));
            let stands = |wider: &Cube| {
                self.is_admissible(wider) && self.corpus.find(wider, self.pool, work).is_none()
            };
            match fewer.chain(finer).find(stands) {
                Some(wider) => cube = wider,
                None => return cube,
            }
        }
    }
}

/// The cube with a new variable for some of the occurrences of one.
fn splits(features: &[Feature], cube: &Cube, variable: u8) -> Vec<Cube> {
    let occurrences =
        cube.literals.iter().flat_map(FeatureLiteral::args).filter(|&&own| own == variable).count();
    if occurrences > tuning().split_occurrences || cube.sorts.len() >= tuning().lemma_variables {
        return Vec::new();
    }
    let sorts = [&cube.sorts[..], &[cube.sorts[variable as usize]]].concat();
    let split = |renamed: u32| {
        let mut literals = cube.literals.clone();
        let places = literals.iter_mut().flat_map(FeatureLiteral::args_mut).filter(|own| **own == variable);
        places
            .enumerate()
            .filter(|(number, _)| renamed >> number & 1 == 1)
            .for_each(|(_, own)| *own = cube.sorts.len() as u8);
        Cube::new(features, &sorts, literals)
    };
    (1..1 << (occurrences - 1)).map(split).collect()
}

/// A count in each lane, as binary digits.
#[derive(Clone, Copy)]
struct LaneCounts([Mask; 7]);

impl LaneCounts {
    fn add(&mut self, mut carry: Mask) {
        for digit in &mut self.0 {
            if carry == Mask::NONE {
                return;
            }
            (*digit, carry) = (*digit ^ carry, *digit & carry);
        }
        self.0.iter_mut().for_each(|digit| *digit = *digit | carry);
    }

    /// The least count among some lanes, and those that have it.
    fn least(&self, lanes: Mask) -> (u32, Mask) {
        self.0.iter().rev().fold((0, lanes), |(count, lanes), &digit| match lanes & !digit {
            lower if lower == Mask::NONE => (2 * count + 1, lanes),
            lower => (2 * count, lower),
        })
    }
}

impl Diagram {
    /// The literals that fail in a sample in which the cube holds. The sample and the values of the other
    /// variables are chosen greedily, so that they are few. Also returns the sample's lane.
    fn differences(&self, cube: &Cube, sighting: &Sighting, work: &mut u64) -> (Items, usize) {
        let Sighting { block, tuple, lanes } = sighting;
        let columns = block.layout.of(&block.values);
        let bounds: Vec<u32> = self.sorts.iter().map(|sort| columns.sizes[sort.0 as usize]).collect();
        let mut values = vec![0; self.sorts.len()];
        let mut turns = vec![usize::MAX; self.sorts.len()];
        for (&variable, &value) in cube.origins.iter().zip(tuple) {
            (values[variable as usize], turns[variable as usize]) = (value, 0);
        }
        let others: Vec<usize> = (0..turns.len()).filter(|&variable| turns[variable] != 0).collect();
        (1..).zip(&others).for_each(|(turn, &variable)| turns[variable] = turn);
        let mut due = vec![Vec::new(); others.len() + 1];
        let telling = self.costs.partition_point(|&cost| cost <= tuning().telling_cost);
        for literal in &self.literals[..telling.max(tuning().telling_literals).min(self.literals.len())] {
            due[literal.args().iter().map(|&variable| turns[variable as usize]).max().unwrap_or(0)]
                .push(literal);
        }
        let failures = |literal: &FeatureLiteral, values: &[u32]| {
            columns.values[literal.column(columns.offsets, &bounds, values)].negated_if(literal.value)
        };
        let mut tally = LaneCounts([Mask::NONE; 7]);
        due[0].iter().for_each(|literal| tally.add(failures(literal, &values) & *lanes));
        for (&variable, due) in others.iter().zip(&due[1..]) {
            let at = |shift: u32| {
                values[variable] = (self.elements[variable] + shift) % bounds[variable];
                let mut tally = tally;
                due.iter().for_each(|literal| tally.add(failures(literal, &values) & *lanes));
                (tally.least(*lanes).0, values[variable], tally)
            };
            if let Some((_, value, best)) = (0..bounds[variable]).map(at).min_by_key(|&(count, ..)| count) {
                (values[variable], tally) = (value, best);
            }
            *work += u64::from(bounds[variable]) * due.len() as u64 / 3;
        }
        let lane = tally.least(*lanes).1.first().unwrap_or(0);
        let mut set = vec![0; self.literals.len().div_ceil(64)];
        for (item, literal) in self.literals.iter().enumerate() {
            let holds =
                columns.values[literal.column(columns.offsets, &bounds, &values)].has(lane) == literal.value;
            set[item / 64] |= u64::from(!holds) << (item % 64);
        }
        *work += self.literals.len() as u64 / 5;
        (set, lane)
    }
}
