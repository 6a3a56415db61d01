//! Completes an argument: its ranking, its `helpful` formulas, and the invariants they need.
//!
//! Every guess is tried on samples, then on small instances, and only the finished argument goes
//! to the prover. Each counterexample is either ruled out by a strengthening or kept as a sample.
//!
//! | Module | Job |
//! | --- | --- |
//! | `complete` | Hands finished arguments to the prover, and reacts to its verdict. |
//! | `recall` | Takes over what an earlier run found. |
//! | `problem`, `view` | The premises' hypotheses; what the proof block can name. |
//! | `oracle`, `horizon` | Questions on small instances; small instances of infinite sorts. |
//! | `samples`, `simulate` | Known states and steps; random runs that add to them. |
//! | `patterns`, `orders`, `vocabulary`, `scope` | Atoms and orders drawn from the model, and their values. |
//! | `rounds` | The order in which the search widens. |
//! | `predicates`, `shapes`, `components`, `frontier`, `holes` | Rankings. |
//! | `cubes`, `helpful`, `lapses`, `strengthen` | `helpful` formulas; invariants and `pending` formulas. |
//! | `prune` | Drops what is not needed. |

pub mod arguments;
mod complete;
mod components;
mod cubes;
mod frontier;
mod helpful;
mod holes;
mod horizon;

mod lapses;
mod oracle;
mod orders;
mod patterns;
mod predicates;
mod problem;
mod prune;
mod recall;
mod rounds;
mod samples;
mod scope;
mod shapes;
mod simulate;
mod strengthen;
mod view;
mod vocabulary;

pub(crate) use complete::{Synthesis, complete};
pub(crate) use recall::recall;

use kernel::{Constructor, Fact, Result, Term, Terms};
use rustc_hash::FxHashSet;
use syntax::Rank;

use crate::base::control::{Deadline, Options, Progress};
use crate::finite::measure::is_unwieldy;
use components::Gap;
use oracle::Oracle;
use problem::Problem;
use rounds::{LOOKAHEAD, ROUNDS, Round, TIERS};
use samples::{Pool, Samples, Step};
use simulate::Simulator;
use strengthen::Clause;
use vocabulary::Vocabulary;

/// Components that the search may add to a ranking, before pruning.
const COMPONENTS: usize = 60;

/// A component of the outermost `lex`. A hole stays one, and new components go in before it.
#[derive(Clone)]
struct Part {
    rank: Rank,
    /// Whether search added it.
    found: bool,
}

fn ranks_of(parts: &[Part]) -> Vec<Rank> {
    parts.iter().map(|part| part.rank.clone()).collect()
}

struct Search<'a> {
    terms: &'a mut Terms,
    problem: Problem,
    oracle: Oracle,
    simulators: Vec<Simulator>,
    samples: Samples,
    vocabulary: Vocabulary,
    round: Round,
    deadline: Deadline,
    progress: &'a Progress,

    parts: Vec<Part>,
    /// How many of the parts are known to be conserved where the earlier ones are not reduced.
    placed: usize,
    written_helpful: Option<Vec<Term>>,
    /// The strengthenings, and the written formulas that are not inductive without them.
    clauses: Vec<Clause>,
    needy: Vec<Clause>,
    /// The formulas of components about which the prover decided nothing.
    banned: FxHashSet<Vec<Term>>,
    /// For some components, a fact that the prover will need.
    facts: Vec<(Rank, Fact)>,
    /// How often a finished argument has failed on a larger instance.
    setbacks: usize,

    seen: strengthen::SeenPoints,
    meetings: Vec<helpful::Meetings>,
    /// The last state in which nothing was found helpful.
    stuck_at: Option<usize>,
    /// The last step that should have reduced the ranking or conserved a written part.
    stuck_step: Option<Step>,
}

impl<'a> Search<'a> {
    fn new(
        terms: &'a mut Terms,
        mut problem: Problem,
        (rank, helpful): (&Rank, Option<Vec<Term>>),

        options: &'a Options,
        deadline: &Deadline,
    ) -> Result<Search<'a>> {
        let mut oracle = Oracle::new(terms, &problem, deadline);
        if oracle.samples.is_empty() {
            for axioms in
                [1, 2].map(|elements| horizon::with_horizon(terms, &problem.dynamics.axioms, elements))
            {
                if oracle.samples.is_empty() {
                    problem.dynamics.axioms = axioms?;
                    oracle = Oracle::new(terms, &problem, deadline);
                }
            }
        }
        let simulator = |(sizes, share): &(Vec<u32>, usize)| {
            Simulator::new(terms, &problem, sizes, *share, options.seed, deadline)
        };
        let mut simulators: Vec<Simulator> = oracle
            .samples
            .iter()
            .filter(|(sizes, _)| !is_unwieldy(terms, rank, sizes))
            .map(simulator)
            .collect();
        let mut samples = Samples::new();
        let (mut waiting, mut others) = (Vec::new(), Vec::new());
        let pending =
            [&problem.invariants[..], &problem.pending, &[problem.whenever, problem.waits_now]].concat();
        for simulator in &mut simulators {
            simulator.explore(terms, &problem, ROUNDS[0].steps, &mut samples);
            for _ in 0..simulator.share {
                others.extend(simulator.state(terms, &problem.invariants, &mut samples));
            }
            if samples.pool(Pool::Waiting).list.is_empty() {
                waiting.extend(simulator.state(terms, &pending, &mut samples));
            }
        }
        let spread = |list: &[usize]| list.iter().copied().step_by(list.len() / 40 + 1).collect::<Vec<_>>();
        waiting.extend(spread(&samples.pool(Pool::Waiting).list));
        others.extend(spread(&samples.pool(Pool::Reached).list));
        let [waiting, others] =
            [waiting, others].map(|list| list.iter().map(|&number| samples.situation(number)).collect());
        let written = [helpful.clone().unwrap_or_default(), formulas_of(rank)].concat();
        let vocabulary = Vocabulary::new(terms, &problem, &written, waiting, others)?;
        Ok(Search {
            terms,
            problem,
            oracle,
            simulators,
            samples,
            vocabulary,
            round: ROUNDS[0],
            deadline: deadline.clone(),
            progress: &options.progress,
            parts: holes::components(rank.clone())
                .into_iter()
                .map(|rank| Part { rank, found: false })
                .collect(),
            placed: 0,
            written_helpful: helpful,
            clauses: Vec::new(),
            needy: Vec::new(),
            banned: FxHashSet::default(),
            facts: Vec::new(),
            setbacks: 0,
            seen: Default::default(),
            meetings: Vec::new(),
            stuck_at: None,
            stuck_step: None,
        })
    }

    fn enter(&mut self, round: Round) {
        if round.clause > self.round.clause {
            self.samples.forget_uncertain();
            self.seen.clear();
        }
        self.round = round;
        for simulator in &mut self.simulators {
            simulator.explore(self.terms, &self.problem, round.steps, &mut self.samples);
        }
    }

    /// Adds a short run from a new sample to its pool, and returns the run.
    fn run_on(&mut self, pool: Pool, from: usize) -> Vec<usize> {
        let situation = self.samples.situation(from);
        match self.simulators.iter_mut().find(|simulator| simulator.sizes() == situation.sizes) {
            Some(simulator) => simulator.run(self.terms, &self.problem, pool, from, 6, &mut self.samples),
            None => vec![from],
        }
    }

    /// Whether the written invariants and `pending` formulas are inductive, with strengthenings if need be.
    fn support_written(&mut self) -> Result<bool> {
        let invariants =
            self.problem.invariants.iter().map(|&formula| Clause { formula, pool: Pool::Reached });
        let pending = self.problem.pending.iter().map(|&formula| Clause { formula, pool: Pool::Waiting });
        for clause in invariants.chain(pending).collect::<Vec<_>>() {
            let clauses = std::mem::take(&mut self.clauses);
            let alone = self.is_inductive(clause)?;
            self.clauses = clauses;
            if !alone && !self.needy.contains(&clause) {
                self.needy.push(clause);
            }
            if !alone && !self.support(clause)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Grows the ranking, within the limits of the round, until it has `helpful` formulas.
    fn run(&mut self) -> Result<Option<Vec<Term>>> {
        while !self.deadline.passed() {
            self.place()?;
            if self.placed == self.parts.len()
                && let Some(helpful) = self.helpful(&ranks_of(&self.parts))?
            {
                return Ok(Some(helpful));
            }
            if self.parts.len() > COMPONENTS || !self.improve()? {
                break;
            }
        }
        Ok(None)
    }

    /// Checks further parts, up to a written one that fails. A found one that fails is dropped.
    fn place(&mut self) -> Result<()> {
        while let Some(part) = self.parts.get(self.placed).cloned() {
            let earlier = ranks_of(&self.parts[..self.placed]);
            let steps = self.samples.unreduced(self.terms, &earlier).0;
            let known = self
                .samples
                .changes(self.terms, &part.rank, &steps)
                .iter()
                .position(|change| !change.conserved);
            let grows = match known {
                Some(index) => Some(steps[index]),
                None => self.grows(&earlier, &part.rank)?,
            };
            match grows {
                None if !(part.found && self.is_banned(&part.rank)) => self.placed += 1,
                _ if part.found => drop(self.parts.remove(self.placed)),
                step => {
                    self.stuck_step = step;
                    break;
                }
            }
        }
        Ok(())
    }

    /// Puts something into a hole, at the cheapest tier that has anything to offer. A slightly
    /// dearer component wins if it reduces clearly more steps: the cheap one may be a special case.
    fn improve(&mut self) -> Result<bool> {
        let ranks = ranks_of(&self.parts);
        let open =
            (0..ranks.len().min(self.placed + 1)).rev().filter(|&index| ranks[index].flatten().is_none());
        let open: Vec<usize> = open.collect();
        for (number, tier) in TIERS[..self.round.tiers].iter().enumerate() {
            for &index in &open {
                let gap = self.gap(&ranks, index, 1);
                if ranks[index] != Rank::Hole {
                    if let Some(rank) = self.fill(&ranks[index], &gap, tier)? {
                        self.parts[index].rank = rank;
                        return Ok(true);
                    }
                } else if let Some((mut rank, mut reduces)) = self.component(&gap, tier)? {
                    let is_plain = number <= 1 || self.completes(&ranks, index, &rank)?;
                    for dearer in TIERS[..LOOKAHEAD].iter().skip(number + 1).filter(|_| !is_plain) {
                        let gap = self.gap(&ranks, index, components::worth_more_than(reduces));
                        (rank, reduces) = self.component(&gap, dearer)?.unwrap_or((rank, reduces));
                    }
                    self.parts.insert(index, Part { rank, found: true });
                    self.placed += 1;
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Whether, on the samples, a component is all that the ranking lacks.
    fn completes(&mut self, ranks: &[Rank], index: usize, rank: &Rank) -> Result<bool> {
        let mut ranks = ranks.to_vec();
        ranks.insert(index, rank.clone());
        let (unreduced, conserved) = self.samples.unreduced(self.terms, &ranks);
        Ok(conserved
            && match self.written_helpful.clone() {
                Some(helpful) => self.fits_samples(&helpful, &unreduced)?,
                None => self.guess_helpful(&ranks)?.is_some(),
            })
    }

    fn is_banned(&self, rank: &Rank) -> bool {
        self.banned.contains(&formulas_of(rank))
    }

    fn gap<'r>(&mut self, ranks: &'r [Rank], index: usize, floor: usize) -> Gap<'r> {
        let unreduced = self.samples.unreduced(self.terms, &ranks[..self.placed]).0.into_iter();
        let wanted: FxHashSet<Step> = unreduced
            .filter(|&step| {
                !self.round.reached_only || self.setbacks > 0 || self.samples.steps.is_certain(step)
            })
            .collect();
        let steps = self.samples.unreduced(self.terms, &ranks[..index]).0;
        Gap {
            earlier: &ranks[..index],
            steps: steps.into_iter().map(|step| (step, wanted.contains(&step))).collect(),
            floor,
        }
    }
}

/// The terms that a ranking measures, without its orders.
fn formulas_of(rank: &Rank) -> Vec<Term> {
    let Rank::Node(constructor, parts) = rank else { return Vec::new() };
    let own = match constructor {
        Constructor::Bin { formula } | Constructor::DomLin { guard: formula, .. } => {
            std::slice::from_ref(formula)
        }
        Constructor::Lin { guards: terms } | Constructor::Pos { terms, .. } => terms,
        _ => &[],
    };
    own.iter().copied().chain(parts.iter().flat_map(formulas_of)).collect()
}
