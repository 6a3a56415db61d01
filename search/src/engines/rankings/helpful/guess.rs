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
use crate::instance::{Lanes, World, all_lanes};
use crate::synthesis::samples::{Pool, SampledStep, Wait};
use crate::synthesis::vocabulary::{Conjunction, Demands, Point, ScopeId, ScopeLiteral, separate};
use crate::synthesis::waiting::context::Context;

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

    /// Whether a conjunction holds in the state that fails wherever its assumption is met without reducing the rank.
    pub fn has_conjunction(
        &mut self,
        context: &mut Context,
        ranks: &[Rank],
        literals: usize,
        situation: usize,
    ) -> Result<bool> {
        let covers = self.covers(context, ranks)?;
        Ok(cheapest_cube(context, &covers, situation, false, literals).is_some())
    }

    fn covers(&mut self, context: &mut Context, ranks: &[Rank]) -> Result<Vec<Cover>> {
        let unreduced = context.samples.unreduced(context.terms, ranks).0.into_iter().collect();
        self.meetings.iter_mut().map(|meetings| meetings.cover(context, &unreduced)).collect()
    }

    pub fn guess(
        &mut self,
        context: &mut Context,
        ranks: &[Rank],
        literals: usize,
    ) -> Result<Option<Vec<Term>>> {
        let mut covers = self.covers(context, ranks)?;
        let cube_for = |context: &mut Context, covers: &[Cover], situation, stable| {
            cheapest_cube(context, covers, situation, stable, literals)
        };
        if let Some(stuck) =
            self.stuck_at.filter(|&stuck| context.samples.pool(Pool::Waiting).contains(stuck))
            && !is_covered(context, &covers, stuck)
            && cube_for(context, &covers, stuck, false).is_none()
        {
            return Ok(None);
        }
        // Small instances come last, since a formula that fits them may count their elements.
        let mut open = context.samples.pool(Pool::Waiting).list().to_vec();
        open.sort_by_cached_key(|&number| std::cmp::Reverse(context.samples.size(number)));
        while !open.is_empty() {
            let mut put_off = Vec::new();
            let before: usize = covers.iter().map(|cover| cover.cubes.len()).sum();
            let mut cubes = before;
            for &situation in &open {
                if is_covered(context, &covers, situation) {
                    continue;
                }
                match (put_off.len() < tuning().postponed_states)
                    .then(|| cube_for(context, &covers, situation, true))
                    .flatten()
                {
                    Some((assumption, cube)) if has_room(&covers, assumption) => {
                        covers[assumption].targets.push(cube.target);
                        covers[assumption].cubes.push(cube.literals);
                        cubes += 1;
                    }
                    _ if put_off.len() < tuning().postponed_states
                        && cube_for(context, &covers, situation, false).is_none() =>
                    {
                        self.stuck_at = Some(situation);
                        return Ok(None);
                    }
                    _ => put_off.push(situation),
                }
            }
            if cubes == before
                && let Some(&situation) = put_off.first()
            {
                self.stuck_at = Some(situation);
                return Ok(None);
            }
            open = put_off;
        }
        drop_spare_cubes(context, &mut covers);
        covers.iter().map(|cover| cover.disjunction(context)).collect::<Result<_>>().map(Some)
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
    fn cover(&mut self, context: &mut Context, unreduced: &FxHashSet<SampledStep>) -> Result<Cover> {
        let Context { terms, samples, vocabulary, .. } = context;
        let scope = vocabulary.scope(terms, &self.sorts)?;
        let owed = self.owed.map(|formula| (formula, vocabulary[scope].literal(formula)));
        let mut useless = FxHashSet::default();
        let mut unmet = FxHashSet::default();
        for &step in samples.steps().list().iter().filter(|step| unreduced.contains(step)) {
            let met = *self.known.entry(step).or_insert_with(|| {
                let before = samples.situation(step.before);
                let after = samples.situation(step.after);
                self.lanes.masks(World { next: &after.state, ..before.world() })[0]
            });
            let before = vocabulary[scope].points(samples, step.before);
            let after = vocabulary[scope].points(samples, step.after);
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
type Owed = Option<(Term, Option<ScopeLiteral>)>;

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
    cubes: Vec<Vec<ScopeLiteral>>,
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

    fn points(&self, context: &mut Context, situation: usize) -> Rc<[Point]> {
        context.vocabulary[self.scope].points(&context.samples, situation)
    }

    fn disjunction(&self, context: &mut Context) -> Result<Term> {
        let terms = &mut *context.terms;
        let scope = &context.vocabulary[self.scope];
        let mut cases = Vec::new();
        for cube in &self.cubes {
            let literals =
                cube.iter().map(|&literal| scope.formula(terms, literal)).collect::<Result<Vec<_>>>()?;
            cases.push(terms.and(literals)?);
        }
        let some = terms.or(cases)?;
        let truth = terms.and([])?;
        match self.owed {
            Some(_) if self.cubes.is_empty() => Ok(some),
            Some((owed, _)) if some == truth => terms.and([owed]),
            Some((owed, _)) => terms.and([owed, some]),
            None => Ok(some),
        }
    }
}

/// Each assumption may have one conjunction, however many assumptions there are. The limit is on the further ones.
fn has_room(covers: &[Cover], assumption: usize) -> bool {
    let further = covers.iter().map(|cover| cover.cubes.len().saturating_sub(1)).sum();
    covers[assumption].cubes.is_empty() || tuning().helpful_conjunctions.has_room(further)
}

/// A situation with too many tuples to tabulate is left to the solver.
fn is_covered(context: &mut Context, covers: &[Cover], situation: usize) -> bool {
    covers.iter().any(|cover| {
        let points = cover.points(context, situation);
        points.is_empty() || points.iter().any(|point| cover.covers(point))
    })
}

/// The cheapest conjunction, for any assumption, that holds in the situation. Without
/// `stable`, any that fails where it must.
fn cheapest_cube(
    context: &mut Context,
    covers: &[Cover],
    situation: usize,
    stable: bool,
    most: usize,
) -> Option<(usize, Conjunction)> {
    let mut best: Option<(usize, Conjunction)> = None;
    for (assumption, cover) in covers.iter().enumerate() {
        let targets = cover.points(context, situation);
        let pairs: Vec<_> =
            cover.unmet.iter().filter(|(_, to)| stable && !cover.covers(to)).copied().collect();
        let atoms = context.vocabulary[cover.scope].atoms();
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
fn drop_spare_cubes(context: &mut Context, covers: &mut [Cover]) {
    let situations = context.samples.pool(Pool::Waiting).list().to_vec();
    for assumption in 0..covers.len() {
        for index in (0..covers[assumption].cubes.len()).rev() {
            let cube = covers[assumption].cubes.remove(index);
            let cover = &covers[assumption];
            let stable = cover.unmet.iter().all(|(from, to)| !cover.covers(from) || cover.covers(to));
            if !stable || !situations.iter().all(|&situation| is_covered(context, covers, situation)) {
                covers[assumption].cubes.insert(index, cube);
            }
        }
    }
}
