//! Runs tasks on a few threads, starting them in order.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{Scope, ScopedJoinHandle};
use std::time::Duration;

use super::ambient::Ambient;
use super::control::Deadline;
use super::log::Tally;

/// How long watched work has the machine to itself.
const DELAY: Duration = Duration::from_secs(1);
/// Terms are walked recursively, to the kernel's limit on depth.
const STACK: usize = 64 << 20;

/// Starts a thread that serves the same run, unless the system refuses one.
fn spawn<'scope, R: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> R + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, R>> {
    let ambient = Ambient::current();
    let serve = move || {
        let _entered = ambient.enter();
        work()
    };
    std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, serve).ok()
}

fn join<R>(thread: ScopedJoinHandle<R>) -> R {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

pub(crate) fn map<T: Sync, R: Send>(jobs: usize, tasks: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    map_with(jobs, tasks, || (), |(), task| work(task))
}

/// Each thread has a `scratch` of its own. No result may depend on what earlier tasks left in it.
pub(crate) fn map_with<T: Sync, S, R: Send>(
    jobs: usize,
    tasks: &[T],
    scratch: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, &T) -> R + Sync,
) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let results = Mutex::new(Vec::new());
    let worker = || {
        let mut own = None;
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(task) = tasks.get(index) else { return };
            let result = work(own.get_or_insert_with(&scratch), task);
            results.lock().unwrap_or_else(|poisoned| poisoned.into_inner()).push((index, result));
        }
    };
    std::thread::scope(|scope| {
        let helper = || {
            worker();
            Tally::take()
        };
        // If the system refuses a thread, the others do its share.
        let helpers: Vec<_> = (1..jobs.min(tasks.len())).filter_map(|_| spawn(scope, helper)).collect();
        worker();
        helpers.into_iter().for_each(|helper| join(helper).add());
    });
    let mut results = results.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Does both: at once if there is more than one job, and otherwise `aside` first.
pub(crate) fn both<A: Send, B>(
    jobs: usize,
    aside: impl Fn() -> A + Sync,
    main: impl FnOnce() -> B,
) -> (A, B) {
    std::thread::scope(|scope| {
        let thread = if jobs > 1 { spawn(scope, &aside) } else { None };
        let Some(thread) = thread else { return (aside(), main()) };
        let result = main();
        (join(thread), result)
    })
}

/// Does some work and, if it drags on and there is a job to spare, `watch` on another thread. Whichever has
/// a result first ends the other's deadline.
pub(crate) fn watched<T, W: Send>(
    jobs: usize,
    deadline: &Deadline,
    watch: impl Fn(&Deadline) -> Option<W> + Sync,
    work: impl FnOnce(&Deadline) -> T,
) -> (T, Option<W>) {
    let shared = deadline.branch();
    let watch = || {
        let delay = shared.within(DELAY);
        while !delay.passed() {
            std::thread::park_timeout(delay.left());
        }
        (!shared.passed()).then(|| watch(&shared)).flatten().inspect(|_| shared.cancel())
    };
    std::thread::scope(|scope| {
        let watcher = if jobs > 1 { spawn(scope, watch) } else { None };
        let result = work(&shared);
        shared.cancel();
        watcher.iter().for_each(|watcher| watcher.thread().unpark());
        (result, watcher.and_then(join))
    })
}
