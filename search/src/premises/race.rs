//! Runs the strategies of a round in parallel, with the verdicts that they would give one after
//! another. A verdict cancels only tasks that come later in the order, and then what those found
//! is dropped even if they had finished. So neither the load nor the number of threads shows.

use std::sync::atomic::Ordering;
use std::time::Instant;

use super::attack::{Attack, StrategyRun};
use super::portfolio::{Arena, PremiseVerdict, Strategy};
use crate::base::control::{Deadline, Options};
use crate::base::parallel;
use crate::base::report::Trial;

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
    matches!(verdict, PremiseVerdict::Proved(_, guesses) if guesses.iter().any(|guess| !guess.is_known()))
}

/// For each attack, its verdict and what was tried.
pub(super) fn race(
    arena: &Arena,
    attacks: &[Attack],
    options: &Options,
    deadline: &Deadline,
) -> Vec<(PremiseVerdict, Trial)> {
    let mut tasks = Vec::new();
    for (attack, Attack { stage, .. }) in attacks.iter().enumerate() {
        tasks.extend(stage.strategies().into_iter().map(|strategy| RaceTask {
            strategy,
            attack,
            deadline: deadline.branch(),
        }));
    }
    let order = |task: &RaceTask| (task.strategy, task.attack);
    tasks.sort_by_key(order);
    let cancel_from = |strategy: Strategy, attack: usize| {
        for later in attacks[attack].stage.strategies().into_iter().filter(|&later| later >= strategy) {
            tasks
                .binary_search_by_key(&(later, attack), order)
                .into_iter()
                .for_each(|at| tasks[at].deadline.cancel());
        }
    };
    let is_guessing = |attack: &usize| attacks[*attack].stage.strategies().contains(&Strategy::Least);
    let run = |(): &mut (), task: &RaceTask| {
        if task.deadline.passed() {
            return (PremiseVerdict::Unknown, Trial::default());
        }
        let started = Instant::now();
        let mut run = StrategyRun::new(&attacks[task.attack], arena, &task.deadline);
        let verdict = run.run(task.strategy);
        let trial = Trial { attempts: 1, time: started.elapsed(), excluded: run.excluded };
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
        (verdict, trial)
    };

    let mut verdicts: Vec<_> = attacks.iter().map(|_| (PremiseVerdict::Unknown, Trial::default())).collect();
    let mut stop_guessing = false;
    let accept = |task: &RaceTask, (result, trial): (PremiseVerdict, Trial)| {
        let (verdict, tried) = &mut verdicts[task.attack];
        if !is_final(verdict) && task.strategy == Strategy::Least && stop_guessing {
            *verdict = PremiseVerdict::Interrupted;
        }
        if is_final(verdict) {
            return false;
        }
        tried.add(trial);
        if !matches!(result, PremiseVerdict::Unknown) {
            stop_guessing |= has_new_fact(&result);
            *verdict = result;
        }
        true
    };
    parallel::in_order(options.jobs, &tasks, || (), run, accept);
    verdicts
}
