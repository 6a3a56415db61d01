//! Proposes a universally quantified clause that fails in one situation and holds in the samples.

use kernel::{Result, Term};
use rustc_hash::FxHashSet;

use super::Assertion;
use crate::finite::ones;
use crate::synthesis::materials::Materials;
use crate::synthesis::samples::Pool;
use crate::synthesis::vocabulary::{Demands, Literal, Point, ScopeId, separate};

/// The cheapest clause of at most `most` literals that fails in the situation and holds in the pool.
pub fn propose(
    materials: &mut Materials,
    pool: Pool,
    situation: usize,
    most: usize,
) -> Result<Option<Assertion>> {
    let Materials { terms, sampler, samples, vocabulary, deadline } = materials;
    if most == 0 || samples.pool(pool).contains(situation) || deadline.passed() {
        return Ok(None);
    }
    let (mut best, mut below) = (None, u32::MAX);
    for sorts in vocabulary.quantified().to_vec() {
        let scope = vocabulary.scope(terms, &sorts)?;
        let targets = vocabulary[scope].points(samples, situation);
        let (atoms, seen) = vocabulary[scope].survey(samples, pool);
        let mut allowed = Point::default();
        for (index, atom) in atoms.iter().enumerate() {
            allowed[index / 64] |= u64::from(pool == Pool::Waiting || !atom.has_params) << (index % 64);
        }
        let demands =
            Demands { atoms, allowed, excluded: seen.list(), closed_under: &[], targets: targets.len() };
        let mut tried = FxHashSet::default();
        for target in targets.iter().filter(|&target| !seen.contains(target) && tried.insert(target)) {
            if let Some(cube) = separate(&demands, target, most, below) {
                below = cube.cost;
                best = Some((scope, cube.literals));
            }
        }
    }
    let Some((scope, cube)) = best else { return Ok(None) };
    // A clause that is true of all reachable states is of more use as an invariant.
    let mut pool = pool;
    if sampler.system().wait_in(pool).is_some_and(|wait| !wait.is_self_contained) {
        let (atoms, reached) = vocabulary[scope].survey(samples, Pool::Reached);
        let has_params = cube.iter().any(|literal| atoms[literal.atom].has_params);
        if !has_params && !reached.list().iter().any(|point| cube.iter().all(|literal| literal.holds(point)))
        {
            pool = Pool::Reached;
        }
    }
    Ok(Some(Assertion { formula: forbid(materials, scope, &cube)?, pool }))
}

/// That the conjunction holds at no tuple, written as an implication.
fn forbid(materials: &mut Materials, scope: ScopeId, cube: &[Literal]) -> Result<Term> {
    let first = materials.first();
    let (terms, scope) = (&mut *materials.terms, &materials.vocabulary[scope]);
    let (mut conditions, mut conclusions) = (Vec::new(), Vec::new());
    for &literal in cube {
        if literal.positive { &mut conditions } else { &mut conclusions }
            .push(scope.atoms()[literal.atom].formula);
    }
    let (condition, conclusion) = (terms.and(conditions.clone())?, terms.or(conclusions.clone())?);
    let body = match (conditions.is_empty(), conclusions.is_empty()) {
        (true, _) => conclusion,
        (_, true) => terms.not(condition)?,
        _ => terms.implies(condition, conclusion)?,
    };
    let used = cube.iter().fold(0, |used, literal| used | scope.atoms()[literal.atom].variables);
    let variables = terms.params(first, scope.sorts())?;
    let variables: Vec<Term> = ones(used.into()).map(|index| variables[index]).collect();
    terms.forall(&variables, body)
}
