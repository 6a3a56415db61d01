//! Runs the strategies of a round in parallel, with the verdicts that they would give one after
//! another. A verdict cancels only tasks that come later in the order, and then what those found
//! is dropped even if they had finished. So neither the load nor the number of threads shows.

use std::sync::atomic::Ordering;

use super::portfolio::{Arena, Attack, PremiseVerdict, Strategy};
use crate::base::control::{Deadline, Options};
use crate::base::parallel;

struct RaceTask {
    strategy: Strategy,
    attack: usize,
    deadline: Deadline,
}

/// Whether nothing more is to be done for the premise in this round.
fn is_final(verdict: &PremiseVerdict) -> bool {
    !matches!(verdict, PremiseVerdict::Claimed | PremiseVerdict::Unknown)
}

/// Other premises are likely to need the same fact, so they stop guessing and try it next round.
fn has_new_fact(verdict: &PremiseVerdict) -> bool {
    matches!(verdict, PremiseVerdict::Proved(_, Some(guess)) if !guess.is_known())
}

/// One verdict for each attack.
pub(super) fn race(
    arena: &Arena,
    attacks: &[Attack],
    options: &Options,
    deadline: &Deadline,
) -> Vec<PremiseVerdict> {
    let mut tasks = Vec::new();
    for (attack, Attack { stage, .. }) in attacks.iter().enumerate() {
        tasks.extend(stage.strategies().iter().map(|&strategy| RaceTask {
            strategy,
            attack,
            deadline: deadline.branch(),
        }));
    }
    let order = |task: &RaceTask| (task.strategy, task.attack);
    tasks.sort_by_key(order);
    let cancel_from = |strategy: Strategy, attack: usize| {
        for &later in attacks[attack].stage.strategies().iter().filter(|&&later| later >= strategy) {
            tasks
                .binary_search_by_key(&(later, attack), order)
                .into_iter()
                .for_each(|at| tasks[at].deadline.cancel());
        }
    };
    let is_guessing = |attack: &usize| attacks[*attack].stage.strategies().contains(&Strategy::Least);
    let run = |(): &mut (), task: &RaceTask| {
        if task.deadline.passed() {
            return PremiseVerdict::Unknown;
        }
        let verdict = attacks[task.attack].run(arena, task.strategy, &task.deadline);
        if is_final(&verdict) && !task.deadline.passed() {
            cancel_from(task.strategy, task.attack);
            if let PremiseVerdict::Proved(..) = verdict {
                options.activity.premises_done.fetch_add(1, Ordering::Relaxed);
            }
            if has_new_fact(&verdict) {
                (task.attack + 1..attacks.len())
                    .filter(is_guessing)
                    .for_each(|later| cancel_from(Strategy::Least, later));
            }
        }
        verdict
    };

    let mut verdicts: Vec<PremiseVerdict> = attacks.iter().map(|_| PremiseVerdict::Unknown).collect();
    let mut stop_guessing = false;
    let accept = |task: &RaceTask, result: PremiseVerdict| {
        let verdict = &mut verdicts[task.attack];
        if !is_final(verdict) && task.strategy == Strategy::Least && stop_guessing {
            *verdict = PremiseVerdict::Interrupted;
        }
        if is_final(verdict) {
            return false;
        }
        if !matches!(result, PremiseVerdict::Unknown) {
            stop_guessing |= has_new_fact(&result);
            *verdict = result;
        }
        true
    };
    parallel::in_order(options.jobs, &tasks, || (), run, accept);
    verdicts
}
