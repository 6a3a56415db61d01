//! The linear equations that hold in the states of some random runs (Karr, 1976, on samples).
//!
//! They are among *quantities*: the integer symbols, their sums, and the numbers of elements at a label or in a relation.

use std::time::Duration;

use kernel::{Op, Result, Sort, Symbol, Tense, Term, Terms, check_finite_sum};

use crate::base::control::Deadline;
use crate::base::linear::{Form, Linear};
use crate::base::trace::State;
use crate::base::{enum_values, tuning, work};
use crate::instance::{Answer, Dynamics, Evaluator, Finder, Params, Random, World, tuples};
use crate::synthesis::samples::WrittenSystem;

/// The sizes of the instances, and the integers that each has besides.
const SIZES: [u32; 3] = [2, 3, 4];
const MORE_INTEGERS: u32 = 4;

/// Some have a variable, which is `Param` number `first`.
pub fn equations(terms: &mut Terms, system: &WrittenSystem, first: usize) -> Result<Vec<Term>> {
    let Some(int) = terms.int() else { return Ok(Vec::new()) };
    let sizing = system.dynamics.sizing(terms, &system.formulas());
    let mut states = Vec::new();
    for domains in SIZES.into_iter().filter_map(|largest| sizing.with_largest(largest).pop()) {
        let sizes = sizing.constrained(domains.with_more([int], MORE_INTEGERS)).into_sizes();
        states
            .extend(reached(terms, &system.dynamics, &sizes).into_iter().map(|state| (sizes.clone(), state)));
    }
    let mut equations = Vec::new();
    let open = sizing.open_sorts().iter().filter(|&&sort| sort != int).map(|&sort| vec![sort]);
    for scope in [Vec::new()].into_iter().chain(open).filter(|_| !states.is_empty()) {
        let quantities = quantities(terms, first, &scope)?;
        for amount in relations(terms, &quantities, &states, first, &scope) {
            let [left, right] = amount.sides(terms)?;
            let equation = terms.equal(right, left)?;
            let is_own = scope.is_empty() || terms.params_below(equation) as usize > first;
            equations.extend((is_own && terms.tense(equation) == Tense::State).then_some(equation));
        }
    }
    Ok(equations)
}

/// Each step is by a random transition that is enabled, so the rare ones are taken too.
fn reached(terms: &Terms, dynamics: &Dynamics, sizes: &[u32]) -> Vec<State> {
    let mut finder = Finder::randomised(terms, sizes, 0, &Deadline::after(Duration::from_secs(3600)));
    finder.allowance = tuning().conserving_work;
    dynamics.admit(&mut finder, terms, 0);
    let is_initial = finder.ground(terms, dynamics.init, 0, &[]);
    let junction = dynamics.junction(&mut finder, terms, 0);
    let mut random = Random::new(0);
    let mut states = Vec::new();
    for _ in 0..tuning().conserving_runs {
        if finder.sample(&[is_initial], &mut random) != Answer::Found {
            break;
        }
        states.push(finder.state(0));
        for _ in 0..tuning().conserving_steps {
            let here = finder.pin(0, &states[states.len() - 1]);
            let start = random.below(junction.transitions.len().max(1));
            let (earlier, later) = junction.transitions.split_at(start);
            let mut moves = |&(taken, _): &(_, _)| {
                finder.solve(&[&here[..], &[taken]].concat()) == Answer::Found
                    && finder.state(1) != finder.state(0)
            };
            if !later.iter().chain(earlier).any(&mut moves) {
                break;
            }
            states.push(finder.state(1));
        }
    }
    work::spend(finder.effort());
    states
}

/// An equation gives its last quantity in terms of earlier ones. So the rigid ones come first, and the counts next.
fn quantities(terms: &mut Terms, first: usize, scope: &[Sort]) -> Result<Vec<Term>> {
    let (mut counts, mut numbers) = (Vec::new(), Vec::new());
    let [zero, one] = [terms.number(0)?, terms.number(1)?];
    let (truth, mut counted) = (terms.and([])?, Vec::new());
    for (symbol, decl) in (0..).map(Symbol).zip(terms.symbols().to_vec()) {
        let kept = if decl.args.starts_with(scope) { scope.len() } else { 0 };
        if kept < scope.len() && !decl.args.is_empty() || terms.until(symbol).is_some() {
            continue;
        }
        let args = terms.params(first, &decl.args)?;
        let value = terms.add(Op::Now(symbol), args.clone())?;
        if terms.int() == Some(decl.result) {
            numbers.extend(total(terms, &args[kept..], value)?);
            continue;
        }
        let mut members = if decl.result == Sort::BOOL && decl.mutable { vec![value] } else { Vec::new() };
        // With the number of all elements, the first label would only add an equation that says nothing.
        for label in enum_values(terms, decl.result)?.into_iter().skip(1) {
            members.push(terms.equal(value, label)?);
        }
        if !members.is_empty() && args.len() == kept + 1 && !counted.contains(&decl.args[kept]) {
            counted.push(decl.args[kept]);
            members.push(truth);
        }
        for member in members {
            let indicator = terms.add(Op::Ite, vec![member, one, zero])?;
            counts.extend(total(terms, &args[kept..], indicator)?);
        }
    }
    let (rigid, changing): (Vec<Term>, Vec<Term>) =
        [numbers.clone(), counts].concat().into_iter().partition(|&term| terms.tense(term) == Tense::Rigid);
    let (changing_numbers, changing_counts): (Vec<Term>, Vec<Term>) =
        changing.iter().partition(|term| numbers.contains(term));
    let mut all = [rigid, changing_counts, changing_numbers].concat();
    all.drain(..all.len().saturating_sub(tuning().conserving_quantities));
    Ok(all)
}

/// The sum of a term over some variables, if it is evidently finite.
fn total(terms: &mut Terms, variables: &[Term], term: Term) -> Result<Option<Term>> {
    if variables.is_empty() {
        return Ok(Some(term));
    }
    let sum = terms.quantify(Op::Sum, variables, term)?;
    Ok(check_finite_sum(terms, sum).is_ok().then_some(sum))
}

/// A basis of the amounts that are 0 in all the states. Each state removes at most one from it.
fn relations(
    terms: &Terms,
    quantities: &[Term],
    states: &[(Vec<u32>, State)],
    first: usize,
    scope: &[Sort],
) -> Vec<Linear> {
    // Place 0 is for the constant.
    let mut basis: Vec<Form<usize>> = (0..=quantities.len()).map(Form::of).collect();
    let mut evaluator = Evaluator::default();
    for (sizes, state) in states {
        for tuple in tuples(sizes, scope) {
            let params: Params = (first as u32..).zip(tuple).collect();
            let world = World { sizes, now: state, next: state, params: &params };
            let values = quantities.iter().map(|&quantity| evaluator.number(terms, quantity, world));
            basis = vanishing(basis, &Vec::from_iter([1].into_iter().chain(values)));
        }
    }
    let amount = |form: &Form<usize>| {
        let mut amount = Linear { form: Form::default(), constant: form.coefficient(0) };
        let mut parts = form.parts().filter(|&(place, _)| place > 0);
        parts.try_for_each(|(place, factor)| amount.form.add_part(quantities[place - 1], factor))?;
        let (_, last) = form.parts().last()?;
        Linear::default().plus_multiple(&amount, last.signum())
    };
    basis.iter().filter_map(amount).collect()
}

/// The combinations of the forms that are 0 at these values.
fn vanishing(forms: Vec<Form<usize>>, values: &[i64]) -> Vec<Form<usize>> {
    let mut pivot: Option<(Form<usize>, i64)> = None;
    let mut reduced = |form: Form<usize>| {
        let value = form
            .parts()
            .try_fold(0i64, |sum, (place, factor)| sum.checked_add(factor.checked_mul(values[place])?))?;
        match &pivot {
            _ if value == 0 => Some(form),
            None => {
                pivot = Some((form, value));
                None
            }
            Some((other, its_value)) => {
                let mut combined = Form::default();
                combined.add_multiple(&form, *its_value)?;
                combined.add_multiple(other, value.checked_neg()?)?;
                Some(combined.primitive().1)
            }
        }
    };
    forms.into_iter().filter_map(&mut reduced).collect()
}
