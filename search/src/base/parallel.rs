//! Runs tasks on a few threads, starting them in order.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::thread::{Scope, ScopedJoinHandle};

use super::ambient::Ambient;
use super::cores::{self, Share};
use super::log::ReachedCaps;
use super::work::{self, Meter};

/// Terms are walked recursively, to the kernel's limit on depth.
const STACK: usize = 64 << 20;

/// Starts a thread that serves the same run.
pub(crate) fn spawn<'scope, R: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> R + Send + 'scope,
) -> std::io::Result<ScopedJoinHandle<'scope, R>> {
    let ambient = Ambient::current();
    let serve = move || {
        let _entered = ambient.enter();
        work()
    };
    std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, serve)
}

pub(crate) fn join<R>(thread: ScopedJoinHandle<R>) -> R {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

pub(crate) fn map<T: Sync, R: Send>(jobs: usize, tasks: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    map_with(jobs, tasks, || (), |(), task| work(task))
}

/// Like `map`, for tasks that are used up, such as a solver that is lent.
pub(crate) fn consume<T: Send, R: Send>(jobs: usize, tasks: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    let tasks: Vec<Mutex<Option<T>>> = tasks.into_iter().map(|task| Mutex::new(Some(task))).collect();
    let take = |task: &Mutex<Option<T>>| task.lock().unwrap_or_else(PoisonError::into_inner).take();
    map(jobs, &tasks, |task| take(task).map(&work)).into_iter().flatten().collect()
}

/// Each thread has a `scratch` of its own. No result may depend on what earlier tasks left in it.
pub(crate) fn map_with<T: Sync, S, R: Send>(
    jobs: usize,
    tasks: &[T],
    scratch: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &T) -> R + Sync,
) -> Vec<R> {
    let mut results = Vec::new();
    in_order(jobs, tasks, scratch, work, |_, result| {
        results.push(result);
        true
    });
    results
}

/// The results that have come, of which those up to the first gap have been accepted.
struct Arrivals<R, A> {
    early: BTreeMap<usize, (R, u64)>,
    accepted: usize,
    accept: A,
    work: u64,
}

/// `accept` gets the results in the order of the tasks, and says whether a task's work counts. That of a task which
/// another may have cancelled must not, since it depends on the load.
pub(crate) fn in_order<T: Sync, S, R: Send>(
    jobs: usize,
    tasks: &[T],
    scratch: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &T) -> R + Sync,
    accept: impl FnMut(&T, R) -> bool + Send,
) {
    let next = AtomicUsize::new(0);
    let arrivals = Mutex::new(Arrivals { early: BTreeMap::new(), accepted: 0, accept, work: 0 });
    let meter = Meter::current();
    let spent_before = work::spent();
    let discount = work::discount();
    let worker = || {
        let mut own = None;
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(task) = tasks.get(index) else { return };
            let done = work::apart(|| work(own.get_or_insert_with(&scratch), task));
            let arrivals = &mut *arrivals.lock().unwrap_or_else(PoisonError::into_inner);
            arrivals.early.insert(index, done);
            while let Some((result, work)) = arrivals.early.remove(&arrivals.accepted) {
                if (arrivals.accept)(&tasks[arrivals.accepted], result) {
                    arrivals.work += work;
                }
                arrivals.accepted += 1;
            }
            meter.iter().for_each(|meter| meter.raise(spent_before + arrivals.work / discount));
        }
    };
    let share = Share::current();
    let helper = || {
        let has_tasks = || next.load(Ordering::Relaxed) < tasks.len();
        let _holding = share.as_ref().and_then(|share| share.hold_soon(has_tasks));
        worker();
        ReachedCaps::take()
    };
    std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let helpers: Vec<_> = (1..jobs.min(tasks.len())).filter_map(|_| spawn(scope, helper).ok()).collect();
        // A helper may wait for this thread's core, so that is lent even after a panic.
        let own = std::panic::catch_unwind(std::panic::AssertUnwindSafe(worker));
        if !helpers.is_empty() {
            share.iter().for_each(|share| share.wake());
            cores::idle(|| helpers.into_iter().for_each(|helper| join(helper).add()));
        }
        own.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    });
    work::spend(arrivals.into_inner().unwrap_or_else(PoisonError::into_inner).work);
}
