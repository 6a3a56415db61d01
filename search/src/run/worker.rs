//! One job, from when it is asked for until its last finding is merged.

use std::cell::Cell;
use std::collections::VecDeque;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Weak};
use std::thread::Scope;
use std::time::{Duration, Instant};

use crate::base::control::Deadline;
use crate::base::cores::{Cores, FULL_SHARE, Share};
use crate::base::log::{Attempt, EngineKind};
use crate::base::work::{self, MILLISECOND, Meter};
use crate::base::{parallel, tuning};
use crate::engines::{Engine, Job, Task, Turn};
use crate::knowledge::{Finding, Goal, Knowledge};

pub(super) enum Message {
    Found(Finding),
    /// It is the job's last.
    Ended(kernel::Result<()>),
}

/// A message, with the number of its job and its logical time.
pub(super) struct Envelope {
    pub job: u64,
    pub time: u64,
    pub message: Message,
}

pub(super) struct Worker<'a> {
    /// Jobs are numbered in the order in which they are asked for.
    pub number: u64,
    pub engine: EngineKind,
    /// Whether it can only show claims to be false.
    pub refutes: bool,
    pub name: String,
    pub goals: Vec<Goal>,
    pub share: u32,
    /// The logical time at which it starts.
    start: u64,
    /// Until its thread is started.
    waiting: Option<Waiting<'a>>,
    /// While its thread runs.
    held: Weak<Share>,
    meter: Meter,
    /// The work that it had done when its messages were last fetched.
    metered: u64,
    pub inbox: VecDeque<(u64, Message)>,
    searching: Deadline,
    closing: Deadline,
}

struct Waiting<'a> {
    task: Task<'a>,
    knowledge: Arc<Knowledge<'a>>,
    due: Instant,
    /// From then on it starts even if the jobs that run have not done the work of its delay.
    overdue: Instant,
}

/// Where and when a job is asked for.
pub(super) struct JobOrigin<'a, 'o> {
    pub number: u64,
    pub engine: &'o dyn Engine,
    pub now: u64,
    pub knowledge: &'o Arc<Knowledge<'a>>,
    pub searching: &'o Deadline,
    pub closing: &'o Deadline,
}

impl<'a> Worker<'a> {
    pub fn new(job: Job<'a>, origin: JobOrigin<'a, '_>) -> Worker<'a> {
        let closing = origin.closing.branch();
        let delay = Duration::from_millis(job.delay / MILLISECOND);
        let due = Instant::now() + delay;
        let overdue = due + tuning().further_delays * delay;
        Worker {
            number: origin.number,
            engine: origin.engine.kind(),
            refutes: origin.engine.only_refutes(),
            name: job.name,
            goals: job.goals,
            share: job.share,
            start: origin.now + job.delay,
            waiting: Some(Waiting { task: job.task, knowledge: origin.knowledge.clone(), due, overdue }),
            held: Weak::new(),
            meter: Meter::default(),
            metered: 0,
            inbox: VecDeque::new(),
            searching: closing.within(origin.searching.left()),
            closing,
        }
    }

    /// `None` once it is started.
    pub fn due(&self) -> Option<Instant> {
        self.waiting.as_ref().map(|waiting| waiting.due)
    }

    pub fn is_overdue(&self, now: Instant) -> bool {
        self.waiting.as_ref().is_some_and(|waiting| waiting.overdue <= now)
    }

    /// Whether its first message is a proof.
    pub fn has_proof(&self) -> bool {
        matches!(
            self.inbox.front(),
            Some((_, Message::Found(Finding::Proof { .. } | Finding::Standalone { .. })))
        )
    }

    pub fn set_awaited(&self, is_awaited: bool) {
        if let Some(share) = self.held.upgrade() {
            share.set_awaited(is_awaited);
        }
    }

    /// Before messages are fetched, so that none from before that work can be missed.
    pub fn read_meter(&mut self) {
        self.metered = self.meter.read();
    }

    /// No message of this job that is yet to be merged comes before this one.
    pub fn earliest(&self) -> (u64, u64) {
        let time =
            self.inbox.front().map_or(logical_time(self.start, self.share, self.metered), |(time, _)| *time);
        (time, self.number)
    }

    /// It ends as if its time had run out, and says how far it has come.
    pub fn hurry(&self) {
        self.searching.cancel();
    }

    pub fn start<'scope>(
        &mut self,
        scope: &'scope Scope<'scope, '_>,
        cores: &Arc<Cores>,
        sender: &Sender<Envelope>,
    ) -> std::io::Result<()>
    where
        'a: 'scope,
    {
        let Some(Waiting { task, knowledge, .. }) = self.waiting.take() else { return Ok(()) };
        let outbox =
            Outbox { sender: sender.clone(), job: self.number, start: self.start, share: self.share };
        let share = cores.share(self.share);
        self.held = Arc::downgrade(&share);
        let meter = self.meter.clone();
        let deadline = self.searching.clone();
        let closing = self.closing.clone();
        let engine = self.engine;
        let name = self.name.clone();
        let run = move || {
            let _holding = share.hold(|| true);
            let mut ending = Ending { outbox: outbox.clone(), result: Err(kernel::Error::Limit("search")) };
            meter.attach();
            let attempt = Attempt::begin(engine, || name);
            let result = &Cell::new(None);
            let publisher = Box::new(move |finding| {
                result.set(Some(summary(&finding)));
                outbox.send(Message::Found(finding));
            });
            let turn = Turn { knowledge, deadline, closing, publisher };
            ending.result = if turn.is_withdrawn() { Ok(()) } else { task(&turn) };
            attempt.end(result.get().unwrap_or(if turn.is_withdrawn() {
                "withdrawn"
            } else {
                "nothing found"
            }));
        };
        parallel::spawn(scope, run).map(drop)
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.closing.cancel();
    }
}

/// For the log.
fn summary(finding: &Finding) -> &'static str {
    match finding {
        Finding::HoldsAt { .. } => "found no trace",
        Finding::Proof { .. } | Finding::Standalone { .. } => "found a proof",
        Finding::Counterexample { .. } => "found a trace",
        Finding::Stall { .. }
        | Finding::Tail { .. }
        | Finding::Phases { .. }
        | Finding::Impasse { .. }
        | Finding::Investment { .. }
        | Finding::Setback { .. } => "no proof",
    }
}

fn logical_time(start: u64, share: u32, work: u64) -> u64 {
    start.saturating_add(work.saturating_mul(FULL_SHARE.into()) / u64::from(share))
}

#[derive(Clone)]
struct Outbox {
    sender: Sender<Envelope>,
    job: u64,
    start: u64,
    share: u32,
}

impl Outbox {
    fn send(&self, message: Message) {
        let time = logical_time(self.start, self.share, work::spent());
        // Nobody listens once the search is over.
        self.sender.send(Envelope { job: self.job, time, message }).ok();
    }
}

/// Sends the last message. After a panic that is an error, so the other jobs end and the panic can be passed on.
struct Ending {
    outbox: Outbox,
    result: kernel::Result<()>,
}

impl Drop for Ending {
    fn drop(&mut self) {
        self.outbox.send(Message::Ended(std::mem::replace(&mut self.result, Ok(()))));
    }
}
