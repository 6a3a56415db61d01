//! Shares a number of cores among more threads than that.
//!
//! A thread runs only while it holds a core, and offers it to the others whenever it polls its deadline. The share
//! that has used the least time goes next, as in stride scheduling (Waldspurger and Weihl, 1995). This decides when
//! work is done, and never what comes of it.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::{tuning, work};

pub(crate) const FULL_SHARE: u32 = 100;
/// How many times its usual time a share gets while it is awaited.
const AWAITED_FAVOUR: u32 = 30;
/// How long a thread keeps its core before it offers it.
const SLICE: Duration = Duration::from_millis(2);

pub(crate) struct Cores {
    count: usize,
    /// The helpers that wait for a core. Their tasks may be over within a slice, so no thread keeps its core that long.
    hurried: AtomicUsize,
    queue: Mutex<Queue>,
    changed: Condvar,
}

#[derive(Default)]
struct Queue {
    free: usize,
    /// By the number of a share: the time that it has been charged.
    used: BTreeMap<u64, Duration>,
    /// For each waiting thread, its share and its ticket.
    waiting: Vec<(u64, u64)>,
    issued: u64,
}

impl Queue {
    fn issue(&mut self) -> u64 {
        self.issued += 1;
        self.issued
    }

    /// The time and the ticket of the waiting thread that goes next.
    fn next(&self) -> Option<(Duration, u64)> {
        self.waiting.iter().map(|(share, ticket)| (self.used[share], *ticket)).min()
    }
}

/// What some threads are charged together.
pub(crate) struct Share {
    cores: Arc<Cores>,
    number: u64,
    percent: AtomicU32,
    /// Whether a proof waits for its job. It is then charged next to nothing.
    is_awaited: AtomicBool,
}

thread_local! {
    /// The share for which this thread holds a core, and since when that is not charged.
    static HELD: RefCell<Option<(Arc<Share>, Instant)>> = const { RefCell::new(None) };
}

impl Cores {
    pub fn new(count: usize) -> Arc<Cores> {
        let queue = Queue { free: count.max(1), ..Queue::default() };
        Arc::new(Cores {
            count: count.max(1),
            hurried: AtomicUsize::new(0),
            queue: Mutex::new(queue),
            changed: Condvar::new(),
        })
    }

    /// One of 50 percent gets half the time of a full one, if there are too few cores. It starts level with the least charged.
    pub fn share(self: &Arc<Cores>, percent: u32) -> Arc<Share> {
        let mut queue = self.lock();
        let number = queue.issue();
        let least = queue.used.values().min().copied().unwrap_or_default();
        queue.used.insert(number, least);
        Arc::new(Share { cores: self.clone(), number, percent: percent.into(), is_awaited: false.into() })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Gives this thread's core back.
pub(crate) struct Holding(());

impl Drop for Holding {
    fn drop(&mut self) {
        release();
    }
}

impl Share {
    /// The one for which this thread holds a core.
    pub fn current() -> Option<Arc<Share>> {
        HELD.with_borrow(|held| held.as_ref().map(|(share, _)| share.clone()))
    }

    /// Waits for a core. `None` if it ceases to be needed first, which is asked again after each `wake`.
    #[must_use]
    pub fn hold(self: &Arc<Share>, is_needed: impl Fn() -> bool) -> Option<Holding> {
        self.acquire(is_needed).then(|| Holding(()))
    }

    /// As `hold`, for a thread that helps another with its tasks.
    #[must_use]
    pub(super) fn hold_soon(self: &Arc<Share>, is_needed: impl Fn() -> bool) -> Option<Holding> {
        self.cores.hurried.fetch_add(1, Ordering::Relaxed);
        let holding = self.hold(is_needed);
        self.cores.hurried.fetch_sub(1, Ordering::Relaxed);
        holding
    }

    pub fn set_awaited(&self, is_awaited: bool) {
        self.is_awaited.store(is_awaited, Ordering::Relaxed);
    }

    pub fn cores(&self) -> Arc<Cores> {
        self.cores.clone()
    }

    pub fn wake(&self) {
        let _queue = self.cores.lock();
        self.cores.changed.notify_all();
    }

    fn acquire(self: &Arc<Share>, is_needed: impl Fn() -> bool) -> bool {
        let mut queue = self.cores.lock();
        let ticket = queue.issue();
        queue.waiting.push((self.number, ticket));
        let is_granted = loop {
            if !is_needed() {
                break false;
            }
            if queue.free > 0 && queue.next().is_some_and(|(_, next)| next == ticket) {
                break true;
            }
            queue = self.cores.changed.wait(queue).unwrap_or_else(PoisonError::into_inner);
        };
        queue.waiting.retain(|&(_, other)| other != ticket);
        if is_granted {
            queue.free -= 1;
            HELD.set(Some((self.clone(), Instant::now())));
        }
        if queue.free > 0 {
            self.cores.changed.notify_all();
        }
        is_granted
    }

    /// Returns whether a waiting thread has now been charged less.
    fn charge(&self, time: Duration) -> bool {
        let mut queue = self.cores.lock();
        let used = queue.used.entry(self.number).or_default();
        let favour = if self.is_awaited.load(Ordering::Relaxed) { AWAITED_FAVOUR } else { 1 };
        *used += time * FULL_SHARE / (favour * self.percent.load(Ordering::Relaxed));
        let used = *used;
        queue.next().is_some_and(|(least, _)| least < used)
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.cores.lock().used.remove(&self.number);
    }
}

/// How many cores this thread shares in.
pub(crate) fn count() -> usize {
    Share::current().map_or(1, |share| share.cores.count)
}

fn release() -> Option<Arc<Share>> {
    let (share, since) = HELD.take()?;
    share.charge(since.elapsed());
    share.cores.lock().free += 1;
    share.cores.changed.notify_all();
    Some(share)
}

/// Does something that is likely to end a job, at several times the job's share. Its work counts that much less, so that
/// the job's result need not wait for the others to catch up. Returns the work at its full count.
pub(crate) fn urgently<R>(task: impl FnOnce() -> R) -> (R, u64) {
    let share = Share::current();
    let usual = share.as_ref().map_or(0, |share| share.percent.load(Ordering::Relaxed));
    let set = |percent| share.iter().for_each(|share| share.percent.store(percent, Ordering::Relaxed));
    let urgency = tuning().urgency;
    set(urgency * usual);
    let before = work::spent();
    let result = work::discounted(urgency.into(), task);
    set(usual);
    (result, (work::spent() - before) * u64::from(urgency))
}

/// Lends this thread's core to others while it waits for something.
pub(crate) fn idle<R>(wait: impl FnOnce() -> R) -> R {
    let share = release();
    let result = wait();
    if let Some(share) = share {
        share.acquire(|| true);
    }
    result
}

/// Lets another thread go first, if this one has had its slice and the other is due.
pub(super) fn offer(now: Instant) {
    let is_behind = HELD.with_borrow_mut(|held| match held {
        Some((share, since))
            if now.duration_since(*since) >= SLICE || share.cores.hurried.load(Ordering::Relaxed) > 0 =>
        {
            work::update_meter();
            share.charge(now.duration_since(std::mem::replace(since, now)))
        }
        _ => false,
    });
    if is_behind {
        idle(|| ());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_more_threads_run_than_there_are_cores_and_each_gets_a_turn() {
        const THREADS: usize = 6;
        let cores = Cores::new(2);
        let [running, most, begun] = [0; 3].map(AtomicUsize::new);
        std::thread::scope(|scope| {
            for _ in 0..THREADS {
                scope.spawn(|| {
                    let _holding = cores.share(FULL_SHARE).hold(|| true);
                    begun.fetch_add(1, Ordering::SeqCst);
                    // It ends only if the others get a core meanwhile.
                    while begun.load(Ordering::SeqCst) < THREADS {
                        most.fetch_max(running.fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
                        std::thread::yield_now();
                        running.fetch_sub(1, Ordering::SeqCst);
                        offer(Instant::now());
                    }
                });
            }
        });
        assert!((1..=2).contains(&most.into_inner()));
        assert_eq!(cores.lock().free, 2);
    }
}
