//! The instances that are worth exploring.

use kernel::{Op, Sort};
use syntax::subterms;

use super::system::System;
use crate::base::control::Deadline;
use crate::base::tuning;
use crate::instance::{Answer, Domains, Finder, Sizing, Window};

/// In order of size, from the least that the model's constants allow. They keep the sizes that the user has set.
pub(crate) fn growing_instances(system: &System, deadline: &Deadline) -> Vec<Domains> {
    let sizing = system.sizing();
    let Some(least) = least_instance(system, &sizing, deadline) else { return Vec::new() };
    let tuning = tuning();
    let mut instances = vec![least.clone()];
    instances.extend(sizing.up_to(tuning.explored_size).map(|domains| at_least(domains, &least)));
    // A counter may need far more values than any other sort has elements.
    let windows: Vec<Sort> = least.windows().map(|window| window.sort).collect();
    for &numbers in tuning.explored_numbers.iter().filter(|_| !windows.is_empty()) {
        for others in sizing.up_to(2) {
            let wide = others.with_values(windows.iter().copied(), numbers);
            instances.push(sizing.constrained(at_least(wide, &least)));
        }
    }
    if let Some(int) = system.terms.int() {
        for size in numeral_windows(system).into_iter().filter(|&size| size > least[int].size()) {
            let mut wide = least.clone();
            wide.set_size(int, size);
            instances.push(sizing.constrained(wide));
        }
    }
    instances.sort_by_key(|domains| (domains.sizes().iter().sum::<u32>(), domains.sizes().to_vec()));
    instances.dedup_by(|one, other| one.sizes() == other.sizes());
    instances
}

/// The sizes of `int` in which a number can just pass each large numeral.
fn numeral_windows(system: &System) -> Vec<u32> {
    let formulas =
        system.formulas.bodies.iter().chain(&system.formulas.axioms).chain([&system.formulas.init]);
    let claims = system.statement.safety.iter().chain(&system.statement.always).map(|claim| claim.term);
    let parts = subterms(&system.terms, formulas.copied().chain(claims)).into_iter();
    let sizes = parts.filter_map(|part| match system.terms.node(part).op {
        Op::Number(number) | Op::Divide(number) if number.unsigned_abs() > tuning().window_integer => {
            Window::size_with([number.saturating_add(2 * number.signum())])
        }
        _ => None,
    });
    sizes.filter(|&size| size <= tuning().explored_window).collect()
}

/// For a user who has not set all sizes: a few elements in each sort, if the system can start so, and else the least.
pub(super) fn usual_instances(system: &System, deadline: &Deadline) -> Vec<Domains> {
    let sizing = system.sizing();
    let usual = sizing.with_largest(tuning().usual_explored_size).pop().unwrap_or_else(|| sizing.uniform(1));
    match least_instance(system, &sizing, deadline) {
        Some(least) => vec![at_least(usual, &least), least],
        None => vec![usual],
    }
}

fn at_least(mut domains: Domains, least: &Domains) -> Domains {
    for sort in least.sorts() {
        domains.set_size(sort, domains[sort].size().max(least[sort].size()));
    }
    domains
}

/// One in which the system can start, and cannot once any sort has an element less.
fn least_instance(system: &System, sizing: &Sizing, deadline: &Deadline) -> Option<Domains> {
    let starts = |domains: &Domains| {
        let mut finder = Finder::new(&system.terms, domains.sizes(), deadline);
        finder.allowance = tuning().start_work;
        system.plain.admit_first(&mut finder, &system.terms);
        finder.assert(&system.terms, system.formulas.init);
        finder.solve(&[]) == Answer::Found
    };
    let smallest = sizing.with_largest(1).into_iter().next().unwrap_or_else(|| sizing.uniform(1));
    let mut least = sizing.up_to(tuning().explored_size).find(starts)?;
    for &sort in sizing.open_sorts() {
        while least[sort].size() > smallest[sort].size() {
            let mut smaller = least.clone();
            smaller.set_size(sort, least[sort].size() - 1);
            if !starts(&smaller) {
                break;
            }
            least = smaller;
        }
    }
    Some(least)
}
