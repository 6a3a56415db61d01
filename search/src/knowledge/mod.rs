//! What is known of a model at one moment: the status of each goal, and the lemmas, arguments and evidence so far.
//!
//! Engines read it, and change it only by findings. A goal is *discharged* once its own premises are valid, and *proved*
//! once those that it rests on are too. So an argument is sought at the same time as the lemmas that it uses.
//!
//! | Module | Job |
//! | --- | --- |
//! | `goals` | What there is to prove, and which premise is whose. |
//! | `findings`, `merge` | What an engine tells the others; how that is taken in. |
//! | `workspace` | One job's copy of the terms and the evidence. |
//! | `arguments` | Keeps arguments, and puts them into proofs. |
//! | `standalone` | A proof with symbols of its own. |
//! | `cone` | The part of the model that can influence a goal. |
//! | `revision` | What an earlier certificate says of an edited model. |

pub mod arguments;
pub mod cone;
mod findings;
mod goals;
mod merge;
mod revision;
mod standalone;
mod workspace;

pub(crate) use findings::{Author, Finding, Obstacle, Setback};
pub(crate) use goals::{Goal, Goals};
pub(crate) use standalone::Standalone;
pub(crate) use workspace::{Candidate, Workspace};

use std::collections::BTreeMap;
use std::sync::Arc;

use kernel::{Fact, FiniteSet, Formula, Label, Proof, Result, Sort, Terms};
use syntax::{Model, Plan};

use crate::base::claims::{ClaimId, Counterexample};
use crate::base::control::{Deadline, Options, Persistence};
use crate::instance::Structure;
use crate::premises::Ledger;
use arguments::Arguments;
use revision::Revision;

#[derive(Clone)]
pub(crate) struct Knowledge<'a> {
    pub model: &'a Model,
    pub options: &'a Options,
    pub goals: Arc<Goals<'a>>,
    pub revision: Option<Revision>,
    /// How often search has made assertions inductive. What the written arguments lacked may then be there.
    pub strengthenings: usize,
    /// Why the kernel refuses a proof. It ends the run.
    pub refusal: Option<String>,
    /// If there is one, it is the proof of the certificate.
    pub standalone: Option<Arc<Standalone>>,
    /// It extends the model's.
    terms: Terms,
    ledger: Ledger<'a>,
    records: BTreeMap<Goal, Record>,
    /// The written facts, and the `least` facts that were found.
    facts: Vec<Fact>,
    /// The invariants that were found. They are inductive together with the discharged assertions.
    lemmas: Vec<Formula>,
    /// The written finite sets, and those that were found for an argument that is discharged.
    finite: Vec<FiniteSet>,
    arguments: Arguments,
}

/// What is known of one goal.
#[derive(Clone, Default)]
pub(crate) struct Record {
    /// Whose proof has discharged it.
    pub discharged: Option<Author>,
    pub is_proved: bool,
    pub counterexample: Option<Arc<Counterexample>>,
    /// States in which a fair run could stand still, each of another instance. They may or may not be reachable.
    pub stalls: Vec<Arc<Structure>>,
    /// What has been seen to hold from some point on, if the wait for it never ends.
    pub tail: Vec<String>,
    /// A proof with the first few of those as phases. The prover has not seen it.
    pub phases: Option<Arc<Proof>>,
    /// The sizes of the largest instance that has been explored in full, and has no trace against it.
    pub holds_at: Option<Vec<(Sort, u32)>>,
    /// Whether the model's symbols seem not to suffice for its invariants.
    pub is_at_impasse: bool,
    /// The goals of the largest job for its invariants that has come far.
    pub sought_with: Vec<Goal>,
    /// What is in the way of its written proof, and of search.
    pub written: Option<Arc<Setback>>,
    pub searched: Option<Arc<Setback>>,
}

impl Record {
    /// Whether there is work to be done on it.
    pub fn is_open(&self) -> bool {
        self.discharged.is_none() && self.counterexample.is_none()
    }

    pub fn written_obstacle(&self) -> Option<&Obstacle> {
        self.written.as_ref().map(|setback| &setback.obstacle)
    }

    pub fn searched_obstacle(&self) -> Option<&Obstacle> {
        self.searched.as_ref().map(|setback| &setback.obstacle)
    }

    /// Whether it is not discharged, and not just for want of time in the prover.
    pub fn lacks_invariants(&self) -> bool {
        self.discharged.is_none() && !matches!(self.written_obstacle(), Some(Obstacle::Undecided(_)))
    }

    pub fn fails_as_written(&self) -> bool {
        matches!(self.written_obstacle(), Some(Obstacle::Fails(_)))
    }

    /// Whether an initial state breaks the goal, so that no other invariant can help.
    pub fn fails_initially(&self, goal: Goal) -> bool {
        let (Goal::Assertion(invariant), Some(Obstacle::Fails(failures))) = (goal, self.written_obstacle())
        else {
            return false;
        };
        failures.iter().any(|(label, _)| *label == Label::Initiation { invariant })
    }
}

impl<'a> Knowledge<'a> {
    pub fn new(model: &'a Model, options: &'a Options) -> Knowledge<'a> {
        let goals = Goals::new(model);
        let mut terms = model.terms.clone();
        let mut ledger = Ledger::new(options);
        let mut revision = None;
        if let Some(previous) = &options.previous {
            ledger.import(&mut terms, previous);
            revision = Revision::of(&model.statement, &mut terms, previous);
        }
        let has_no_premise = |goal| match goal {
            Goal::Facts => !model.proof.facts.iter().any(|fact| matches!(fact, Fact::Lemma(_))),
            Goal::FiniteSets => model.proof.finite.is_empty(),
            Goal::Assertion(_) | Goal::Always(_) | Goal::Argument(_) => false,
        };
        let record =
            |goal| Record { discharged: has_no_premise(goal).then_some(Author::User), ..Record::default() };
        let mut knowledge = Knowledge {
            model,
            options,
            records: goals.all().map(|goal| (goal, record(goal))).collect(),
            goals: Arc::new(goals),
            revision,
            strengthenings: 0,
            refusal: None,
            standalone: None,
            terms,
            ledger,
            facts: model.proof.facts.clone(),
            lemmas: Vec::new(),
            finite: model.proof.finite.clone(),
            arguments: Arguments::default(),
        };
        knowledge.conclude();
        knowledge
    }

    /// Takes over the evidence of a certificate about a like model.
    pub fn import(&mut self, certificate: &kernel::Matched) {
        self.ledger.import(&mut self.terms, certificate);
    }

    pub fn is_long(&self) -> bool {
        self.options.persistence_for(self.model) == Persistence::Long
    }

    pub fn record(&self, goal: Goal) -> &Record {
        &self.records[&goal]
    }

    /// In order.
    pub fn records(&self) -> impl Iterator<Item = (Goal, &Record)> {
        self.records.iter().map(|(&goal, record)| (goal, record))
    }

    /// Those that a proof could still be of use to. None is, if a lemma fails.
    pub fn open(&self) -> impl Iterator<Item = (Goal, &Record)> {
        let is_worth_it = !self.record(Goal::Facts).fails_as_written();
        self.records().filter(move |(_, record)| is_worth_it && record.is_open())
    }

    /// The claims that are neither proved nor false.
    pub fn undecided_claims(&self) -> impl Iterator<Item = (Goal, ClaimId)> {
        let records =
            self.records().filter(|(_, record)| !record.is_proved && record.counterexample.is_none());
        records.filter_map(|(goal, _)| Some((goal, self.goals.claim(goal)?)))
    }

    pub fn is_all_proved(&self) -> bool {
        self.records.values().all(|record| record.is_proved)
    }

    pub fn has_false_claim(&self) -> bool {
        self.records.values().any(|record| record.counterexample.is_some())
    }

    /// Whether a part of the written proof fails, and search cannot mend it or has given up on that.
    pub fn has_fault(&self) -> bool {
        let is_past_mending = |goal: Goal, record: &Record| match goal {
            Goal::Facts | Goal::FiniteSets => true,
            Goal::Assertion(_) | Goal::Always(_) => record.searched.is_some() || record.fails_initially(goal),
            Goal::Argument(number) => {
                let sketch = &self.model.sketches[number as usize];
                record.searched.is_some()
                    || matches!(sketch.plan, Plan::Chain(_))
                    || sketch.has_phases() && !self.goals.has_holes(goal)
            }
        };
        let awaits_invariants = self.records().any(|(goal, record)| {
            goal.is_about_states()
                && record.is_open()
                && record.fails_as_written()
                && !is_past_mending(goal, record)
        });
        self.records().filter(|(_, record)| record.is_open()).any(|(goal, record)| {
            let may_lack_invariants = goal >= Goal::FiniteSets && awaits_invariants;
            matches!(record.searched_obstacle(), Some(Obstacle::Fails(_)))
                || record.fails_as_written() && is_past_mending(goal, record) && !may_lack_invariants
        })
    }

    /// A copy for one job.
    pub fn workspace(&self, deadline: &Deadline) -> Workspace<'a> {
        Workspace {
            model: self.model,
            goals: self.goals.clone(),
            terms: self.terms.clone(),
            ledger: self.ledger.clone(),
            deadline: deadline.clone(),
        }
    }

    /// The start of a proof of some goals, which are in order. It has the facts and lemmas so far and no argument, and
    /// assumes the assertions that are discharged or among the goals.
    pub fn candidate(&self, workspace: &mut Workspace, goals: Vec<Goal>) -> Result<Candidate> {
        let mut candidate = Candidate::new(goals, self.model.statement.clone(), self.proof_of_states());
        let unassumed = self.records().filter(|&(goal, record)| {
            matches!(goal, Goal::Assertion(_)) && record.discharged.is_none() && !candidate.has_goal(goal)
        });
        let unassumed: Vec<Goal> = unassumed.map(|(goal, _)| goal).collect();
        candidate.give_up(&unassumed, workspace.terms.and([])?);
        Ok(candidate)
    }

    fn proof_of_states(&self) -> Proof {
        let written = &self.model.proof;
        Proof {
            facts: self.facts.clone(),
            invariants: [&written.invariants[..], &self.lemmas].concat(),
            arguments: Vec::new(),
            finite: self.finite.clone(),
            ..written.clone()
        }
    }

    /// The proof of all goals, but for the arguments that are not proved. Beside a standalone proof it has no argument.
    pub fn whole(&self) -> Candidate {
        let sketches = (0..).zip(&self.model.sketches);
        let is_kept = |number| self.record(Goal::Argument(number)).is_proved && self.standalone.is_none();
        let proved = sketches.filter(|&(number, _)| is_kept(number));
        let arguments = self.arguments.in_order(proved.map(|(_, sketch)| &*sketch.property.name));
        let proof = Proof { arguments, ..self.proof_of_states() };
        Candidate::new(self.records.keys().copied().collect(), self.model.statement.clone(), proof)
    }

    /// For the end of a run. The terms and the evidence are moved out, so only the records are of use afterwards.
    pub fn take_workspace(&mut self, deadline: &Deadline) -> Workspace<'a> {
        Workspace {
            model: self.model,
            goals: self.goals.clone(),
            terms: std::mem::replace(&mut self.terms, Terms::new(0)),
            ledger: std::mem::replace(&mut self.ledger, Ledger::new(self.options)),
            deadline: deadline.clone(),
        }
    }
}
