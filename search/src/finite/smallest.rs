//! Looks for a small model, trying sizes in increasing order.

use kernel::evidence::FirstStep;
use kernel::{Op, Sort, SortKind, System, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::Model;

use super::circuit::Answer;
use super::finder::Finder;
use super::structure::{Structure, tuples};
use super::symmetry::break_symmetry;
use crate::base::control::Deadline;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    /// The most elements in a sort.
    pub largest: u32,
    /// The conflicts that the solver may spend at one choice of sizes.
    pub conflicts: u64,
    /// Whether to make as few tuples true as possible, for a reader's sake.
    pub minimise: bool,
}

/// Sizes at which every sort but `bool` and the enums has `size` elements.
pub(crate) fn uniform_sizes(terms: &Terms, size: u32) -> Vec<u32> {
    let of = |(index, decl): (usize, &kernel::SortDecl)| match &decl.kind {
        _ if index == 0 => 2,
        SortKind::Enum(values) => values.len() as u32,
        SortKind::Any | SortKind::Finite => size,
    };
    terms.sorts().iter().enumerate().map(of).collect()
}

/// The sorts of free size that the formulas mention.
pub(crate) fn open_sorts(terms: &Terms, formulas: &[Term]) -> Vec<Sort> {
    let (mut open, mut seen, mut sorts) = (formulas.to_vec(), FxHashSet::default(), Vec::new());
    while let Some(term) = open.pop() {
        let node = terms.node(term);
        open.extend(node.args.iter().filter(|&&arg| seen.insert(arg)));
        sorts.push(terms.sort(term));
        if let Op::Forall(bound) = &node.op {
            sorts.extend(bound);
        }
    }
    sorts.retain(|&sort| sort != Sort::BOOL && terms.values(sort).is_empty());
    sorts.sort_unstable();
    sorts.dedup();
    sorts
}

/// Sizes worth trying for the formulas whose largest sort has `largest` elements, smallest
/// first. With many sorts, these are only the ones close to uniform.
pub(crate) fn size_vectors(terms: &Terms, formulas: &[Term], largest: u32) -> Vec<Vec<u32>> {
    let sorts = open_sorts(terms, formulas);
    let mut choices: Vec<Vec<u32>> = Vec::new();
    if u64::from(largest).saturating_pow(sorts.len() as u32) <= 36 {
        let below = tuples(&[largest], &vec![Sort(0); sorts.len()]);
        choices.extend(below.map(|tuple| tuple.iter().map(|size| size + 1).collect()));
    } else {
        choices.push(vec![largest; sorts.len()]);
        for odd in 0..sorts.len() {
            for (usual, other) in [(largest - 1, largest), (largest, largest - 1)] {
                choices
                    .push((0..sorts.len()).map(|index| if index == odd { other } else { usual }).collect());
            }
        }
    }
    choices.retain(|choice| choice.iter().copied().max().unwrap_or(1) == largest);
    choices.sort_by_key(|choice| (choice.iter().sum::<u32>(), choice.clone()));
    choices.dedup();
    let complete = |choice: Vec<u32>| {
        let mut sizes = uniform_sizes(terms, 1);
        sorts.iter().zip(choice).for_each(|(sort, size)| sizes[sort.0 as usize] = size);
        sizes
    };
    choices.into_iter().map(complete).collect()
}

fn solved(
    terms: &Terms,
    formulas: &[Term],
    sizes: &[u32],
    effort: Effort,
    deadline: &Deadline,
) -> Option<Finder> {
    let mut finder = Finder::new(terms, sizes, deadline);
    finder.conflicts = effort.conflicts;
    formulas.iter().for_each(|&formula| finder.assert(terms, formula));
    break_symmetry(&mut finder, terms);
    (finder.solve(&[]) == Answer::Found).then_some(finder)
}

fn finish(mut finder: Finder, effort: Effort) -> Structure {
    if effort.minimise {
        finder.minimise(&[]);
    }
    finder.structure()
}

/// A model of the closed formulas with exactly these sizes.
pub(crate) fn model_at(
    terms: &Terms,
    formulas: &[Term],
    sizes: &[u32],
    effort: Effort,
    deadline: &Deadline,
) -> Option<Structure> {
    solved(terms, formulas, sizes, effort, deadline).map(|finder| finish(finder, effort))
}

/// A model of the closed formulas in which no one sort can lose an element. `None` shows nothing.
pub(crate) fn smallest_model(
    terms: &Terms,
    formulas: &[Term],
    effort: Effort,
    deadline: &Deadline,
) -> Option<Structure> {
    let mut tried = FxHashSet::default();
    let mut attempt = |sizes: Vec<u32>| {
        let fresh = !deadline.passed() && tried.insert(sizes.clone());
        fresh.then(|| solved(terms, formulas, &sizes, effort, deadline)).flatten()
    };
    let mut candidates = (1..=effort.largest).flat_map(|largest| size_vectors(terms, formulas, largest));
    let mut best = candidates.find_map(&mut attempt)?;
    for sort in open_sorts(terms, formulas) {
        let mut smaller = (1..best.sizes()[sort.0 as usize]).map(|size| {
            let mut sizes = best.sizes().to_vec();
            sizes[sort.0 as usize] = size;
            sizes
        });
        if let Some(finder) = smaller.find_map(&mut attempt) {
            best = finder;
        }
    }
    Some(finish(best, effort))
}

/// An initial state with a step from it; with two elements in each sort, if that is possible.
pub(crate) fn first_step(model: &Model, deadline: &Deadline) -> Option<FirstStep> {
    let (mut terms, statement) = (model.terms.clone(), &model.statement);
    let system = System::new(&mut terms, statement).ok()?;
    let mut formulas = vec![system.init];
    for &axiom in &system.axioms {
        formulas.extend([axiom, terms.prime(axiom).ok()?]);
    }
    // The transitions take their arguments from disjoint ranges of `Param`s.
    let (mut steps, mut firsts, mut first) = (Vec::new(), Vec::new(), 0);
    for transition in &statement.transitions {
        let sorts: Vec<Sort> = transition.params.iter().map(|binder| binder.sort).collect();
        let args = terms.params(first, &sorts).ok()?;
        steps.push(kernel::step(&mut terms, statement, transition, &args).ok()?);
        firsts.push(first);
        first += sorts.len();
    }
    formulas.push(terms.or(steps.iter().copied()).ok()?);

    let effort = Effort { largest: 8, conflicts: 20_000, minimise: false };
    let found = model_at(&terms, &formulas, &uniform_sizes(&terms, 2), effort, deadline)
        .or_else(|| smallest_model(&terms, &formulas, effort, deadline))?;
    let mut evaluator = super::Evaluator::default();
    let taken = steps.iter().position(|&step| evaluator.holds(&terms, step, found.world()))?;
    let changed = statement.symbols.iter().zip(&found.next.tables);
    Some(FirstStep {
        sizes: found.sizes[1..=statement.sorts.len()].to_vec(),
        now: found.now.tables[..statement.symbols.len()].to_vec(),
        next: changed.map(|(decl, table)| if decl.mutable { table.clone() } else { Vec::new() }).collect(),
        transition: taken as u32,
        args: found.values(firsts[taken], statement.transitions[taken].params.len()),
    })
}
