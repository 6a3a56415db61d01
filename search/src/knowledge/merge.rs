//! Takes a finding in. Its terms are copied into the shared table.

use std::sync::Arc;

use kernel::{Fact, Proof, Sort};

use super::findings::{Author, Finding, Setback, Source};
use super::goals::Goal;
use super::{Knowledge, Record};
use crate::base::transfer::{Places, Transfer};
use crate::premises::needs_finite_sets;

impl Knowledge<'_> {
    /// Returns the goals that it decides.
    pub fn merge(&mut self, finding: Finding) -> Vec<Goal> {
        match finding {
            Finding::Proof { goals, mut proof, author, source } => {
                if self.copy(*source, &mut proof) {
                    self.add_proof(&goals, proof, author);
                }
                self.conclude()
            }
            Finding::Counterexample { goal, counterexample } => {
                let record = self.record_mut(goal);
                if record.counterexample.is_some() {
                    return Vec::new();
                }
                record.counterexample = Some(Arc::new(counterexample));
                // Search for the others may have been lost on this one.
                if goal.is_about_states() {
                    self.forget(Goal::is_about_states, |record| record.searched = None);
                }
                vec![goal]
            }
            Finding::Stall { goal, state } => {
                let symbols = self.model.terms.symbols();
                let stalls = &mut self.record_mut(goal).stalls;
                if !stalls.iter().any(|known| known.is_of_same_instance(&state, symbols)) {
                    stalls.push(Arc::new(state));
                }
                Vec::new()
            }
            Finding::Tail { goal, lemmas } => {
                self.record_mut(goal).tail = lemmas;
                Vec::new()
            }
            Finding::Phases { goal, mut proof, source } => {
                if self.copy(*source, &mut proof) {
                    self.record_mut(goal).phases = Some(Arc::new(proof));
                }
                Vec::new()
            }
            Finding::Impasse { goals } => {
                goals.into_iter().for_each(|goal| self.record_mut(goal).is_at_impasse = true);
                Vec::new()
            }
            Finding::Investment { goals } => {
                for &goal in &goals {
                    let group = &mut self.record_mut(goal).sought_with;
                    if group.len() < goals.len() {
                        group.clone_from(&goals);
                    }
                }
                Vec::new()
            }
            Finding::Standalone { mut goals, proof } => {
                self.standalone = Some(Arc::from(proof));
                goals.retain(|&goal| !self.record(goal).is_proved);
                for &goal in &goals {
                    let record = self.record_mut(goal);
                    record.discharged.get_or_insert(Author::Search);
                    record.is_proved = true;
                }
                goals.extend(self.conclude());
                goals
            }
            Finding::HoldsAt { goals, sizes } => {
                let elements = |sizes: &[(Sort, u32)]| sizes.iter().map(|&(_, size)| size).sum::<u32>();
                for goal in goals {
                    let known = &mut self.record_mut(goal).holds_at;
                    if known.as_ref().is_none_or(|known| elements(known) <= elements(&sizes)) {
                        *known = Some(sizes.clone());
                    }
                }
                Vec::new()
            }
            Finding::Setback { goals, mut setback, author, source } => {
                if self.copy(*source, &mut setback.proof) {
                    self.add_setback(&goals, Arc::from(setback), author);
                }
                Vec::new()
            }
        }
    }

    fn record_mut(&mut self, goal: Goal) -> &mut Record {
        self.records.entry(goal).or_default()
    }

    fn forget(&mut self, is_affected: fn(Goal) -> bool, forget: fn(&mut Record)) {
        let affected =
            self.records.iter_mut().filter(|(goal, record)| is_affected(**goal) && record.is_open());
        affected.for_each(|(_, record)| forget(record));
    }

    /// Returns whether the table had room.
    fn copy(&mut self, source: Source, proof: &mut Proof) -> bool {
        let mut transfer = Transfer::new(&source.terms, &self.terms);
        self.ledger.absorb(&mut self.terms, &mut transfer, source.news);
        let has_room = transfer.all(&mut self.terms, proof.places()).is_some();
        if !has_room {
            self.refusal = Some(kernel::Error::Limit("the number of terms").to_string());
        }
        has_room
    }

    fn add_proof(&mut self, goals: &[Goal], proof: Proof, author: Author) {
        // The sets that were found are known to be finite only if an argument has been proved with them.
        let has_argument = goals.iter().any(|goal| matches!(goal, Goal::Argument(_)));
        let mut facts = proof.facts.clone();
        facts.retain(|fact| {
            has_argument || self.facts.contains(fact) || !needs_finite_sets(&mut self.terms, fact)
        });
        self.add_facts(&facts);
        for lemma in &proof.invariants[self.model.proof.invariants.len()..] {
            if !self.lemmas.contains(lemma) {
                self.lemmas.push(lemma.clone());
            }
        }
        if has_argument {
            for found in &proof.finite {
                if self.finite.iter().all(|known| known.set != found.set) {
                    self.finite.push(found.clone());
                }
            }
            for (number, argument) in proof.arguments.iter().enumerate() {
                let is_news =
                    |goal| goals.binary_search(&goal).is_ok() && self.record(goal).discharged.is_none();
                if self.goals.named(&argument.property.name).is_none_or(is_news) {
                    self.arguments.keep(&proof, number);
                }
            }
        }
        for &goal in goals {
            self.record_mut(goal).discharged.get_or_insert(author);
        }
        if author == Author::Search && goals.iter().any(|goal| goal.is_about_states()) {
            self.strengthenings += 1;
            self.forget(
                |goal| goal >= Goal::FiniteSets,
                |record| {
                    if record.written.is_some() {
                        *record = Record { holds_at: record.holds_at.take(), ..Record::default() };
                    }
                },
            );
        }
    }

    /// A new fact stays before the written lemmas that it was before, since they may need it.
    fn add_facts(&mut self, facts: &[Fact]) {
        if facts == self.facts {
            return;
        }
        for (number, fact) in facts.iter().enumerate() {
            let next_lemma = facts[number..].iter().find(|later| matches!(later, Fact::Lemma(_)));
            let limit =
                self.facts.iter().position(|known| Some(known) == next_lemma).unwrap_or(self.facts.len());
            if self.facts.get(limit) != Some(fact) && !self.facts[..limit].contains(fact) {
                self.facts.insert(limit, fact.clone());
            }
        }
    }

    fn add_setback(&mut self, goals: &[Goal], setback: Arc<Setback>, author: Author) {
        for &goal in goals {
            let record = self.record_mut(goal);
            let known = match author {
                Author::User => &mut record.written,
                Author::Search => &mut record.searched,
            };
            let is_outdone =
                |known: &Arc<Setback>| known.obstacle.precedence() <= setback.obstacle.precedence();
            if author == Author::User || known.as_ref().is_none_or(is_outdone) {
                *known = Some(setback.clone());
            }
        }
    }

    /// Marks the goals that are now proved, and returns them.
    pub(super) fn conclude(&mut self) -> Vec<Goal> {
        let mut proved = Vec::new();
        loop {
            let known = proved.len();
            let waiting =
                self.records().filter(|(_, record)| record.discharged.is_some() && !record.is_proved);
            for goal in Vec::from_iter(waiting.map(|(goal, _)| goal)) {
                if self.is_supported(goal) {
                    self.record_mut(goal).is_proved = true;
                    proved.push(goal);
                }
            }
            if proved.len() == known {
                return proved;
            }
        }
    }

    /// Whether all that a discharged goal rests on is proved.
    fn is_supported(&self, goal: Goal) -> bool {
        match goal {
            Goal::Facts => true,
            Goal::Assertion(_) | Goal::Always(_) | Goal::FiniteSets => self.record(Goal::Facts).is_proved,
            Goal::Argument(number) => {
                self.record(Goal::FiniteSets).is_proved
                    && self.rests_on_proved(&self.model.sketches[number as usize].property.name)
            }
        }
    }

    fn rests_on_proved(&self, name: &str) -> bool {
        let is_proved = |name: &String| match self.goals.named(name) {
            Some(goal) => self.record(goal).is_proved,
            None => self.rests_on_proved(name),
        };
        self.arguments.referred(name).is_some_and(|referred| referred.iter().all(is_proved))
    }
}
