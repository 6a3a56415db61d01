//! Guesses `helpful` formulas from the samples.
//!
//! Each is a disjunction of conjunctions. A conjunction must fail wherever the assumption is met
//! without reducing the rank, and may stop holding only when the assumption is met, the rank falls or
//! an earlier conjunction holds. They are added until one holds in every waiting state.

use std::rc::Rc;

use kernel::{Result, Sort, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Rank;

use crate::base::tuning;
use crate::finite::{Lanes, World, all_lanes};
use crate::synthesis::materials::Materials;
use crate::synthesis::samples::{Pool, SampledStep, Wait};
use crate::synthesis::vocabulary::{Cube, Demands, Literal, Point, ScopeId, separate};

pub struct CubeChooser {
    /// One for each assumption.
    meetings: Vec<Meetings>,
    stuck_at: Option<usize>,
}

impl CubeChooser {
    pub fn new(terms: &Terms, wait: &Wait) -> CubeChooser {
        let meetings = wait.assumptions.iter().map(|assumption| Meetings {
            sorts: assumption.sorts.clone(),
            owed: assumption.owed,
            lanes: Lanes::new(terms, [assumption.met], wait.params.len(), &assumption.sorts),
            known: FxHashMap::default(),
        });
        CubeChooser { meetings: meetings.collect(), stuck_at: None }
    }

    pub fn stuck_at(&self) -> Option<usize> {
        self.stuck_at
    }

    /// The state that defeated the last guess is the likeliest to defeat the next one.
    pub fn get_stuck(&mut self, situation: usize) {
        self.stuck_at = Some(situation);
    }

    pub fn guess(
        &mut self,
        materials: &mut Materials,
        ranks: &[Rank],
        literals: usize,
    ) -> Result<Option<Vec<Term>>> {
        let unreduced = materials.samples.unreduced(materials.terms, ranks).0.into_iter().collect();
        let covers = self.meetings.iter_mut().map(|meetings| meetings.cover(materials, &unreduced));
        let mut covers = covers.collect::<Result<Vec<_>>>()?;
        let cube_for = |materials: &mut Materials, covers: &[Cover], situation, stable| {
            cheapest_cube(materials, covers, situation, stable, literals)
        };
        if let Some(stuck) =
            self.stuck_at.filter(|&stuck| materials.samples.pool(Pool::Waiting).contains(stuck))
            && !is_covered(materials, &covers, stuck)
            && cube_for(materials, &covers, stuck, false).is_none()
        {
            return Ok(None);
        }
        // Small instances come last, since a formula that fits them may count their elements.
        let mut open = materials.samples.pool(Pool::Waiting).list().to_vec();
        open.sort_by_cached_key(|&number| std::cmp::Reverse(materials.samples.size(number)));
        while !open.is_empty() {
            let mut put_off = Vec::new();
            let before: usize = covers.iter().map(|cover| cover.cubes.len()).sum();
            let mut cubes = before;
            for &situation in &open {
                if is_covered(materials, &covers, situation) {
                    continue;
                }
                match (put_off.len() < tuning().postponed_states)
                    .then(|| cube_for(materials, &covers, situation, true))
                    .flatten()
                {
                    Some((assumption, cube)) if tuning().helpful_conjunctions.has_room(cubes) => {
                        covers[assumption].targets.push(cube.target);
                        covers[assumption].cubes.push(cube.literals);
                        cubes += 1;
                    }
                    _ if put_off.len() < tuning().postponed_states
                        && cube_for(materials, &covers, situation, false).is_none() =>
                    {
                        self.stuck_at = Some(situation);
                        return Ok(None);
                    }
                    _ => put_off.push(situation),
                }
            }
            if let Some(&situation) = put_off.first().filter(|_| cubes == before) {
                self.stuck_at = Some(situation);
                return Ok(None);
            }
            open = put_off;
        }
        drop_spare_cubes(materials, &mut covers);
        covers.iter().map(|cover| cover.disjunction(materials)).collect::<Result<_>>().map(Some)
    }
}

/// At which tuples each step meets an assumption.
struct Meetings {
    sorts: Vec<Sort>,
    owed: Option<Term>,
    lanes: Lanes,
    known: FxHashMap<SampledStep, u64>,
}

impl Meetings {
    fn cover(&mut self, materials: &mut Materials, unreduced: &FxHashSet<SampledStep>) -> Result<Cover> {
        let Materials { terms, samples, vocabulary, .. } = materials;
        let scope = vocabulary.scope(terms, &self.sorts)?;
        let owed = self.owed.map(|formula| (formula, vocabulary[scope].literal(formula)));
        let (mut useless, mut unmet) = (FxHashSet::default(), FxHashSet::default());
        for &step in samples.steps().list().iter().filter(|step| unreduced.contains(step)) {
            let met = *self.known.entry(step).or_insert_with(|| {
                let (before, after) = (samples.situation(step.before), samples.situation(step.after));
                self.lanes.masks(World { next: &after.state, ..before.world() })[0]
            });
            let (before, after) = (
                vocabulary[scope].points(samples, step.before),
                vocabulary[scope].points(samples, step.after),
            );
            for (tuple, (&from, &to)) in before.iter().zip(&*after).enumerate() {
                if !is_owed(owed, &from) {
                    continue;
                }
                if met >> tuple & 1 == 1 {
                    useless.insert(from);
                } else if from != to {
                    unmet.insert((from, to));
                }
            }
        }
        Ok(Cover {
            scope,
            owed,
            useless: useless.into_iter().collect(),
            unmet: unmet.into_iter().collect(),
            cubes: Vec::new(),
            targets: Vec::new(),
        })
    }
}

/// The temporal formula that is awaited, if one is, and the scope's literal for it, if it has one.
type Owed = Option<(Term, Option<Literal>)>;

/// Only what is owed can be helpful.
fn is_owed(owed: Owed, point: &Point) -> bool {
    owed.is_none_or(|(_, literal)| literal.is_some_and(|literal| literal.holds(point)))
}

/// What the samples ask of one assumption's formula, and the conjunctions chosen so far.
struct Cover {
    scope: ScopeId,
    owed: Owed,
    useless: Vec<Point>,
    unmet: Vec<(Point, Point)>,
    cubes: Vec<Vec<Literal>>,
    /// The points for which they were chosen.
    targets: Vec<Point>,
}

impl Cover {
    fn covers(&self, point: &Point) -> bool {
        is_owed(self.owed, point)
            && self.cubes.iter().any(|cube| cube.iter().all(|literal| literal.holds(point)))
    }

    /// The atoms on which the last targets agree with this one.
    fn agreed(&self, target: &Point) -> Point {
        let last = self.targets.iter().rev().take(tuning().similar_conjunctions);
        std::array::from_fn(|word| {
            last.clone().fold(u64::MAX, |agreed, other| agreed & !(other[word] ^ target[word]))
        })
    }

    fn points(&self, materials: &mut Materials, situation: usize) -> Rc<[Point]> {
        materials.vocabulary[self.scope].points(&materials.samples, situation)
    }

    fn disjunction(&self, materials: &mut Materials) -> Result<Term> {
        let (terms, scope) = (&mut *materials.terms, &materials.vocabulary[self.scope]);
        let mut cases = Vec::new();
        for cube in &self.cubes {
            let literals =
                cube.iter().map(|&literal| scope.formula(terms, literal)).collect::<Result<Vec<_>>>()?;
            cases.push(terms.and(literals)?);
        }
        let (some, truth) = (terms.or(cases)?, terms.and([])?);
        match self.owed.filter(|_| !self.cubes.is_empty()) {
            Some((owed, _)) => terms.and([owed].into_iter().chain((some != truth).then_some(some))),
            None => Ok(some),
        }
    }
}

/// A situation with too many tuples to tabulate is left to the solver.
fn is_covered(materials: &mut Materials, covers: &[Cover], situation: usize) -> bool {
    covers.iter().any(|cover| {
        let points = cover.points(materials, situation);
        points.is_empty() || points.iter().any(|point| cover.covers(point))
    })
}

/// The cheapest conjunction, for any assumption, that holds in the situation. Without
/// `stable`, any that fails where it must.
fn cheapest_cube(
    materials: &mut Materials,
    covers: &[Cover],
    situation: usize,
    stable: bool,
    most: usize,
) -> Option<(usize, Cube)> {
    let mut best: Option<(usize, Cube)> = None;
    for (assumption, cover) in covers.iter().enumerate() {
        let targets = cover.points(materials, situation);
        let pairs: Vec<_> =
            cover.unmet.iter().filter(|(_, to)| stable && !cover.covers(to)).copied().collect();
        let atoms = materials.vocabulary[cover.scope].atoms();
        let demands = Demands {
            atoms,
            allowed: [all_lanes(64); 4],
            excluded: &cover.useless,
            closed_under: &pairs,
            targets: targets.len(),
        };
        let mut tried = FxHashSet::default();
        for target in targets.iter().filter(|&target| is_owed(cover.owed, target) && tried.insert(target)) {
            let below = best.as_ref().map_or(u32::MAX, |(_, cube)| cube.cost);
            if let Some(cube) = separate(&demands, target, most, below) {
                let mut broader = None;
                if cover.cubes.len() >= tuning().similar_conjunctions {
                    broader = separate(
                        &Demands { allowed: cover.agreed(target), ..demands },
                        target,
                        most,
                        cube.cost + 2,
                    );
                }
                best = Some((assumption, broader.unwrap_or(cube)));
            }
            if best.is_some() && !stable {
                return best;
            }
        }
    }
    best
}

/// Later conjunctions may have made an earlier one unnecessary.
fn drop_spare_cubes(materials: &mut Materials, covers: &mut [Cover]) {
    let situations = materials.samples.pool(Pool::Waiting).list().to_vec();
    for assumption in 0..covers.len() {
        for index in (0..covers[assumption].cubes.len()).rev() {
            let cube = covers[assumption].cubes.remove(index);
            let cover = &covers[assumption];
            let stable = cover.unmet.iter().all(|(from, to)| !cover.covers(from) || cover.covers(to));
            if !stable || !situations.iter().all(|&situation| is_covered(materials, covers, situation)) {
                covers[assumption].cubes.insert(index, cube);
            }
        }
    }
}
