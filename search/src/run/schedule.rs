//! Runs the engines' jobs on all cores, and merges their findings in an order that does not depend on the load.
//!
//! Each job has a logical clock (Olszewski, Ansel and Amarasinghe, *Kendo*, 2009): the time of the finding that called for
//! it, plus its delay, plus its work divided by its share. A finding is merged once no other job can still publish an earlier
//! one. So each job starts from the same knowledge in every run, and of two proofs of one goal the same one wins.
//!
//! A run with a false claim has no certificate. So nothing waits for a job that only refutes, but for the traces of other
//! such jobs against the same claim.

use std::cmp::Reverse;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::worker::{Envelope, JobOrigin, Message, Worker};
use crate::base::claims::Standing;
use crate::base::control::Deadline;
use crate::base::cores::Cores;
use crate::base::log::{Attempt, EngineKind};
use crate::base::tuning;
use crate::engines::Engine;
use crate::knowledge::{Goal, Knowledge};

/// How often the clocks are read: while a finding waits for one, and otherwise.
const EAGER: Duration = Duration::from_micros(500);
const LAZY: Duration = Duration::from_millis(20);

struct Scheduler<'a> {
    engines: &'a [Box<dyn Engine + 'a>],
    knowledge: Arc<Knowledge<'a>>,
    workers: Vec<Worker<'a>>,
    /// The jobs that have ended.
    done: FxHashSet<(EngineKind, String)>,
    issued: u64,
    /// The logical time of the last finding that a certificate may depend on.
    now: u64,
    searching: Deadline,
    closing: &'a Deadline,
    /// When the search for proofs ends, if that is before its time.
    grace: Option<Deadline>,
}

/// The deadline for a search, which leaves time to say what came of it.
pub(super) fn searching(deadline: &Deadline) -> Deadline {
    deadline.within(deadline.left() - tuning().report_time.min(deadline.left() / 20))
}

/// Returns when no job is left. The jobs end by themselves at the `searching` deadline.
pub(super) fn search<'a>(
    knowledge: Knowledge<'a>,
    engines: &'a [Box<dyn Engine + 'a>],
    cores: &Arc<Cores>,
    searching: &Deadline,
    closing: &'a Deadline,
) -> Knowledge<'a> {
    timed_search(knowledge, engines, cores, searching, closing, &|_| ()).0
}

/// Also returns the logical time at which it ended. Meanwhile `clock` is told times that are no later than that.
pub(super) fn timed_search<'a>(
    knowledge: Knowledge<'a>,
    engines: &'a [Box<dyn Engine + 'a>],
    cores: &Arc<Cores>,
    searching: &Deadline,
    closing: &'a Deadline,
    clock: &dyn Fn(u64),
) -> (Knowledge<'a>, u64) {
    let (sender, receiver) = channel();
    let (knowledge, time) = std::thread::scope(|scope| {
        let mut scheduler = Scheduler {
            engines,
            knowledge: Arc::new(knowledge),
            workers: Vec::new(),
            done: FxHashSet::default(),
            issued: 0,
            now: 0,
            searching: searching.clone(),
            closing,
            grace: None,
        };
        scheduler.plan();
        while !scheduler.workers.is_empty() {
            for number in scheduler.due(cores.count()) {
                if let Err(error) = scheduler.workers[number].start(scope, cores, &sender) {
                    scheduler.refuse(format!("cannot start a thread: {error}"));
                    break;
                }
                scheduler.show();
            }
            scheduler.fetch(&receiver);
            while let Some(number) = scheduler.next() {
                scheduler.merge(number);
            }
            scheduler.favour_awaited();
            scheduler.wind_down();
            clock(scheduler.workers.iter().map(|worker| worker.earliest().0).min().unwrap_or(scheduler.now));
        }
        (scheduler.knowledge, scheduler.now)
    });
    (Arc::unwrap_or_clone(knowledge), time)
}

impl Scheduler<'_> {
    /// Asks the engines what is worth doing.
    fn plan(&mut self) {
        if self.searching.passed() {
            return;
        }
        let mut jobs = Vec::new();
        for engine in self.engines {
            jobs.extend(engine.jobs(&self.knowledge).into_iter().map(|job| (&**engine, job)));
        }
        let wanted: FxHashSet<_> =
            jobs.iter().map(|(engine, job)| (engine.kind(), job.name.as_str())).collect();
        self.workers.retain(|worker| wanted.contains(&(worker.engine, worker.name.as_str())));
        let is_over = self.grace.as_ref().is_some_and(Deadline::passed);
        for (engine, job) in jobs {
            let refutes = engine.only_refutes();
            let running = self.workers.iter().filter(|worker| worker.refutes == refutes).count();
            let is_wanted = running < tuning().running_jobs
                && (refutes || !is_over)
                && !self
                    .workers
                    .iter()
                    .any(|worker| worker.engine == engine.kind() && worker.name == job.name)
                && !self.done.contains(&(engine.kind(), job.name.clone()));
            if is_wanted {
                self.issued += 1;
                let Scheduler { knowledge, searching, closing, .. } = &*self;
                let origin =
                    JobOrigin { number: self.issued, engine, now: self.now, knowledge, searching, closing };
                self.workers.push(Worker::new(job, origin));
            }
        }
        self.show();
    }

    /// The jobs to start: those whose delay is over or that a finding waits for, and the next one if none runs.
    ///
    /// While all cores seek proofs, a delay is counted on their logical clocks. What a job found before then would have
    /// to wait for them anyway.
    fn due(&self, cores: usize) -> Vec<usize> {
        let now = Instant::now();
        let provers = || self.workers.iter().filter(|worker| !worker.refutes && worker.due().is_none());
        let is_timely = |worker: &Worker| {
            worker.refutes
                || worker.is_overdue(now)
                || provers().count() < cores
                || provers().all(|other| other.earliest() > worker.earliest())
        };
        let is_idle = self.workers.iter().all(|worker| worker.due().is_some());
        let first = self.workers.iter().filter_map(Worker::due).min();
        let is_due = |worker: &Worker| {
            worker.due().is_some_and(|due| {
                due <= now && is_timely(worker)
                    || is_idle && Some(due) == first
                    || self.workers.iter().any(|other| !other.inbox.is_empty() && holds_up(worker, other))
            })
        };
        (0..self.workers.len()).filter(|&number| is_due(&self.workers[number])).collect()
    }

    /// Waits a moment for a message, and files all that have come.
    fn fetch(&mut self, receiver: &Receiver<Envelope>) {
        if self.workers.is_empty() {
            return;
        }
        let longest = if self.workers.iter().all(|worker| worker.inbox.is_empty()) { LAZY } else { EAGER };
        let now = Instant::now();
        let delays = self.workers.iter().filter_map(|worker| worker.due()?.checked_duration_since(now));
        let wait = delays.fold(longest, Duration::min);
        let first = receiver.recv_timeout(wait).ok();
        self.workers.iter_mut().for_each(Worker::read_meter);
        for Envelope { job, time, message } in first.into_iter().chain(receiver.try_iter()) {
            if let Some(worker) = self.workers.iter_mut().find(|worker| worker.number == job) {
                worker.inbox.push_back((time, message));
            }
        }
    }

    /// The job whose first message may be merged.
    fn next(&self) -> Option<usize> {
        self.workers.iter().position(|worker| {
            !worker.inbox.is_empty() && !self.workers.iter().any(|other| holds_up(other, worker))
        })
    }

    fn merge(&mut self, number: usize) {
        let worker = &mut self.workers[number];
        let Some((time, message)) = worker.inbox.pop_front() else { return };
        let engine = worker.engine;
        if !worker.refutes {
            self.now = time;
        }
        match message {
            Message::Found(finding) => {
                for goal in Arc::make_mut(&mut self.knowledge).merge(finding) {
                    self.announce(goal, engine);
                }
            }
            Message::Ended(Ok(())) => {
                self.done.insert((engine, std::mem::take(&mut self.workers.remove(number).name)));
            }
            Message::Ended(Err(error)) => self.refuse(error.to_string()),
        }
        if self.knowledge.refusal.is_some() {
            self.workers.clear();
            return;
        }
        if self.grace.is_none() && (self.knowledge.has_false_claim() || self.knowledge.has_fault()) {
            self.grace = Some(self.searching.within(tuning().grace_time.min(self.searching.left() / 2)));
        }
        self.plan();
    }

    fn refuse(&mut self, why: String) {
        Arc::make_mut(&mut self.knowledge).refusal = Some(why);
        self.workers.clear();
    }

    /// Gives the cores to the jobs that a proof waits for.
    fn favour_awaited(&self) {
        for worker in &self.workers {
            worker.set_awaited(self.workers.iter().any(|other| other.has_proof() && holds_up(worker, other)));
        }
    }

    /// Ends the jobs whose time is over.
    fn wind_down(&mut self) {
        if self.searching.passed() {
            self.workers.retain(|worker| worker.due().is_none());
        } else if self.grace.as_ref().is_some_and(Deadline::passed) {
            self.workers.retain(|worker| worker.refutes || worker.due().is_none());
            self.workers.iter().filter(|worker| !worker.refutes).for_each(Worker::hurry);
        }
    }

    /// Tells the log and the observer of a goal that is decided.
    fn announce(&self, goal: Goal, engine: EngineKind) {
        let Knowledge { goals, options, .. } = &*self.knowledge;
        let Some(claim) = goals.claim(goal) else { return };
        let (word, standing) = match &self.knowledge.record(goal).counterexample {
            Some(counterexample) => ("false", Standing::False((**counterexample).clone())),
            None => ("proved", Standing::Proved),
        };
        Attempt::note(engine, || format!("the claim {}", goals.name(goal)), word);
        options.activity.board().decided.push((claim, standing));
    }

    fn show(&self) {
        let mut running: Vec<&Worker> = self.workers.iter().filter(|worker| worker.due().is_none()).collect();
        running.sort_by_key(|worker| (worker.refutes, Reverse(worker.share)));
        let claim = |worker: &Worker| {
            let mut claims = worker.goals.iter().filter_map(|&goal| self.knowledge.goals.claim(goal));
            let first = claims.next();
            if claims.next().is_none() { first } else { None }
        };
        if !running.is_empty() {
            let working = running.into_iter().map(|worker| (worker.engine, claim(worker)));
            self.knowledge.options.activity.board().working = working.collect();
        }
    }
}

/// Whether the first message of `waiting` must wait for what `other` may yet publish.
fn holds_up(other: &Worker, waiting: &Worker) -> bool {
    let is_trace = waiting.refutes && matches!(waiting.inbox.front(), Some((_, Message::Found(_))));
    let matters = match (other.refutes, waiting.refutes) {
        (false, false) => true,
        (true, true) => is_trace && other.goals.iter().any(|goal| waiting.goals.contains(goal)),
        (true, false) | (false, true) => false,
    };
    matters && other.earliest() < waiting.earliest()
}
