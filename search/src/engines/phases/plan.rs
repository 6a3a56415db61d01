//! The lemmas so far, each of which holds on the samples of the tail that those before it leave.

use kernel::{Result, Tense, Term, Terms};

use super::lanes::LaneSet;
use super::lemma::Lemma;
use super::steps::Steps;

/// The samples that some lemmas leave: the lanes whose first state is in the tail, and those whose step is.
#[derive(Clone)]
pub struct Tail {
    pub states: LaneSet,
    pub steps: LaneSet,
}

impl Tail {
    fn whole(steps: &Steps) -> Tail {
        Tail { states: steps.states(), steps: steps.steps() }
    }

    fn and(&self, other: &Tail) -> Tail {
        Tail { states: self.states.and(&other.states), steps: self.steps.and(&other.steps) }
    }

    /// Those that begin where a formula holds.
    pub fn within(&self, terms: &Terms, steps: &mut Steps, case: Term) -> Tail {
        let holds = steps.holds(terms, case);
        Tail { states: self.states.and(&holds), steps: self.steps.and(&holds) }
    }

    /// The samples that agree with a lemma.
    fn of(terms: &mut Terms, steps: &mut Steps, lemma: Term) -> Result<Tail> {
        let mut tail = Tail::whole(steps);
        tail.steps = tail.steps.and(&steps.holds(terms, lemma));
        if terms.tense(lemma) < Tense::Step {
            let afterwards = terms.prime(lemma)?;
            tail.states = tail.states.and(&steps.holds(terms, lemma));
            tail.steps = tail.steps.and(&steps.holds(terms, afterwards));
        }
        Ok(tail)
    }

    fn is_apart_from(&self, other: &Tail) -> bool {
        self.states.and(&other.states).is_empty() && self.steps.and(&other.steps).is_empty()
    }
}

/// The steps of the system that are against a lemma.
pub fn objections(terms: &Terms, steps: &mut Steps, lemma: &Lemma) -> LaneSet {
    steps.holds(terms, lemma.violation).and(&steps.real())
}

/// What the samples of the tail say of a lemma.
pub enum Assessment {
    /// It takes away so many thousandths of the states, or of the steps that change something.
    Gains(usize),
    Useless,
    Refuted,
}

/// A lemma of a proof, and the earlier ones that the samples need for it.
#[derive(Clone)]
pub struct Phase {
    pub lemma: Lemma,
    pub after: Vec<usize>,
}

pub struct Plan {
    /// The lemmas of the written phases that it comes after.
    given: Vec<Term>,
    /// The lemma that it is to show, if it is for a written phase. Otherwise it is to leave no state.
    aim: Option<Term>,
    lemmas: Vec<Lemma>,
    /// The samples that the given lemmas leave, those that all do, and those that none must.
    start: Tail,
    tail: Tail,
    unwanted: Tail,
}

impl Plan {
    pub fn new(terms: &mut Terms, steps: &mut Steps, given: Vec<Term>, aim: Option<Term>) -> Result<Plan> {
        let [start, tail, unwanted] = [(); 3].map(|()| Tail::whole(steps));
        let mut plan = Plan { given, aim, lemmas: Vec::new(), start, tail, unwanted };
        plan.review(terms, steps, |_| true)?;
        Ok(plan)
    }

    /// On the samples.
    pub fn is_complete(&self) -> bool {
        self.tail.is_apart_from(&self.unwanted)
    }

    pub fn given(&self) -> &[Term] {
        &self.given
    }

    /// All that holds on the tail.
    pub fn formulas(&self) -> Vec<Term> {
        self.given.iter().copied().chain(self.lemmas.iter().map(|lemma| lemma.formula)).collect()
    }

    pub fn lemmas(&self) -> &[Lemma] {
        &self.lemmas
    }

    pub fn tail(&self) -> &Tail {
        &self.tail
    }

    pub fn assess(&self, terms: &mut Terms, steps: &mut Steps, lemma: &Lemma) -> Result<Assessment> {
        if !objections(terms, steps, lemma).and(&self.tail.steps).is_empty() {
            return Ok(Assessment::Refuted);
        }
        let samples = if lemma.is_about_states() {
            self.tail.states.clone()
        } else {
            self.tail.steps.and(&steps.moving())
        };
        let taken = samples.without(&steps.holds(terms, lemma.formula)).count();
        Ok(if taken == 0 { Assessment::Useless } else { Assessment::Gains(1000 * taken / samples.count()) })
    }

    pub fn push(&mut self, terms: &mut Terms, steps: &mut Steps, lemma: Lemma) -> Result<()> {
        self.tail = self.tail.and(&Tail::of(terms, steps, lemma.formula)?);
        self.lemmas.push(lemma);
        Ok(())
    }

    /// Goes through the lemmas again, after the samples have changed. Those that a sample refutes are dropped, and so
    /// are those that are not `wanted`.
    pub fn review(
        &mut self,
        terms: &mut Terms,
        steps: &mut Steps,
        wanted: impl Fn(&Lemma) -> bool,
    ) -> Result<()> {
        self.start = Tail::whole(steps);
        for &lemma in &self.given {
            self.start = self.start.and(&Tail::of(terms, steps, lemma)?);
        }
        self.unwanted = Tail { states: steps.states(), steps: steps.steps().and(&steps.real()) };
        if let Some(aim) = self.aim {
            let holds =
                if terms.tense(aim) == Tense::Step { steps.states() } else { steps.holds(terms, aim) };
            self.unwanted.states = self.unwanted.states.without(&holds);
            self.unwanted.steps = self.unwanted.steps.without(&steps.holds(terms, aim));
        }
        self.tail = self.start.clone();
        for lemma in std::mem::take(&mut self.lemmas) {
            if wanted(&lemma) && objections(terms, steps, &lemma).and(&self.tail.steps).is_empty() {
                self.push(terms, steps, lemma)?;
            }
        }
        Ok(())
    }

    /// For a complete plan: as few of the lemmas as keep it so. Those that are `dear` are the first to go.
    pub fn pruned(
        &self,
        terms: &mut Terms,
        steps: &mut Steps,
        is_dear: impl Fn(&Lemma) -> bool,
    ) -> Result<Vec<Phase>> {
        let whole = &self.start;
        let mut kept = Vec::new();
        let mut violations = Vec::new();
        for lemma in &self.lemmas {
            kept.push(Tail::of(terms, steps, lemma.formula)?);
            violations.push(objections(terms, steps, lemma).and(&whole.steps));
        }
        let mut is_used = vec![true; self.lemmas.len()];
        let suffices = |is_used: &[bool]| {
            let mut tail = whole.clone();
            for number in (0..is_used.len()).filter(|&number| is_used[number]) {
                if !violations[number].and(&tail.steps).is_empty() {
                    return false;
                }
                tail = tail.and(&kept[number]);
            }
            tail.is_apart_from(&self.unwanted)
        };
        // Dropping a lemma may free those before it.
        let mut order: Vec<usize> = (0..self.lemmas.len()).rev().collect();
        order.sort_by_key(|&number| {
            std::cmp::Reverse((is_dear(&self.lemmas[number]), self.lemmas[number].price))
        });
        loop {
            let before = is_used.clone();
            for &number in order.iter().filter(|&&number| before[number]) {
                is_used[number] = false;
                is_used[number] = !suffices(&is_used);
            }
            if is_used == before {
                break;
            }
        }
        let used: Vec<usize> = (0..self.lemmas.len()).filter(|&number| is_used[number]).collect();
        let steps_kept: Vec<&LaneSet> = used.iter().map(|&number| &kept[number].steps).collect();
        let phase = |(place, &number): (usize, &usize)| Phase {
            lemma: self.lemmas[number].clone(),
            after: needed_against(&violations[number], &steps_kept[..place]),
        };
        Ok(used.iter().enumerate().map(phase).collect())
    }
}

/// The places of as few of these sets as have no lane in common with `violations`. Later sets are the first to go.
fn needed_against(violations: &LaneSet, sets: &[&LaneSet]) -> Vec<usize> {
    // For each set, the violations that those before it leave.
    let mut left_before = vec![violations.clone()];
    for set in sets {
        let left = &left_before[left_before.len() - 1];
        if left.is_empty() {
            break;
        }
        left_before.push(left.and(set));
    }
    let mut needed = Vec::new();
    let mut left_by_needed = violations.clone();
    for place in (0..left_before.len() - 1).rev() {
        if !left_before[place].and(&left_by_needed).is_empty() {
            needed.push(place);
            left_by_needed = left_by_needed.and(sets[place]);
        }
    }
    needed.reverse();
    needed
}
