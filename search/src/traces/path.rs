//! A run of one instance, unrolled in a SAT solver.

use kernel::{Sort, Symbol, Tense, Term};

use super::claim::{Claim, recurrences};
use crate::base::control::Deadline;
use crate::base::trace::{Binding, Trace};
use crate::base::tuning;
use crate::instance::{Answer, Bit, Finder, Junction, Value, tuples};

type Offer<'o> = dyn FnMut(&mut Path, Trace) -> Option<Vec<Bit>> + 'o;

/// A path from an initial state that grows one step at a time.
pub(crate) struct Path<'a> {
    claim: &'a Claim<'a>,
    pub finder: Finder,
    pub params: Vec<Value>,

    pub junctions: Vec<Junction>,
    /// For each state, that the property has been triggered and its goal not reached since.
    pub waiting: Vec<Bit>,
    /// Whether what is found is for a reader, and so has as few true tuples as can be.
    pub tidy: bool,
}

impl<'a> Path<'a> {
    pub fn new(claim: &'a Claim<'a>, sizes: &[u32], deadline: &Deadline) -> Path<'a> {
        let Claim { terms, dynamics, property, .. } = claim;
        debug_assert!(terms.tense(property.eventually) <= Tense::State);
        let mut finder = Finder::new(terms, sizes, deadline);
        finder.conflicts = tuning().path_conflicts;
        dynamics.admit_first(&mut finder, terms);
        finder.assert(terms, dynamics.init);
        let params =
            (0..).zip(&property.params).map(|(index, binder)| finder.param(index, binder.sort)).collect();
        let mut path = Path { claim, finder, params, junctions: Vec::new(), waiting: Vec::new(), tidy: true };
        path.watch();
        path
    }

    fn watch(&mut self) {
        let Claim { terms, property, .. } = self.claim;
        let time = self.waiting.len();
        // The rest of a trace from a later initial state is a trace too, so the first will do.
        let triggered = match property.whenever {
            Some(whenever) => self.finder.ground(terms, whenever, time, &self.params),
            None => Bit::constant(time == 0),
        };
        let began = self.finder.or(self.waiting.last().copied().into_iter().chain([triggered]).collect());
        let reached = self.finder.ground(terms, property.eventually, time, &self.params);
        self.waiting.push(self.finder.and(vec![began, !reached]));
    }

    pub fn extend(&mut self) {
        let junction = self.claim.dynamics.junction(&mut self.finder, self.claim.terms, self.junctions.len());
        self.finder.require(junction.moves);
        self.junctions.push(junction);
        self.watch();
    }

    /// Solves within a total amount of work.
    pub fn solve(&mut self, goal: Bit, work: u64) -> Answer {
        self.finder.conflicts = work.saturating_sub(self.finder.work()) / Finder::CONFLICT;
        let answer = self.finder.solve(&[goal]);
        if answer == Answer::Found && self.tidy {
            self.finder.minimise(&[goal]);
        }
        answer
    }

    /// The path in the last model found.
    pub fn read(&self) -> Trace {
        let binders = self.claim.property.params.iter().zip(&self.params);
        let bindings = binders.map(|(binder, value)| Binding {
            name: binder.name.clone(),
            sort: binder.sort,
            value: self.finder.read(value),
        });
        Trace {
            sizes: self.finder.sizes().to_vec(),
            bindings: bindings.collect(),
            states: (0..self.waiting.len()).map(|time| self.finder.state(time)).collect(),
            moves: self.junctions.iter().map(|junction| junction.read(&self.finder)).collect(),
            loops_to: None,
            shifts: Vec::new(),
        }
    }

    pub fn lasso(&mut self, steps: usize, work: u64) -> Option<Trace> {
        let mut found = None;
        self.lassos(steps, work, &[], &mut |_, mut lasso| {
            lasso.states.pop();
            found = Some(lasso);
            None
        });
        found
    }

    /// Offers paths that end where their loops begin again, but that the `shifting` symbols may have moved away from 0,
    /// as they do in any late turn. The shortest come first. To get another, `offer` returns bits that it must not have all of.
    pub fn lassos(&mut self, steps: usize, work: u64, shifting: &[Symbol], offer: &mut Offer) {
        // For each step, whether the loop has begun; and for each instance of each fairness
        // assumption, whether a step of the loop has met it.
        let mut in_loop: Vec<Bit> = Vec::new();
        let mut met: Vec<(Term, Vec<Value>, Bit)> = Vec::new();
        for (formula, first, sorts) in recurrences(self.claim.dynamics, self.claim.property) {
            for own in tuples(self.finder.sizes(), &sorts).take(work as usize) {
                let args = self.params[..first].iter().cloned().chain(own.into_iter().map(Value::Known));
                met.push((formula, args.collect(), Bit::FALSE));
            }
        }
        let mut repeated = self.claim.dynamics.repeated(self.claim.terms);
        repeated.retain(|symbol| !shifting.contains(symbol));
        for time in 0..steps {
            self.extend();
            let inside = self.finder.unknown(Sort::BOOL).is(1);
            let earlier = in_loop.last().copied().unwrap_or(Bit::FALSE);
            for rule in [vec![!earlier, inside], vec![!inside, self.waiting[time]]] {
                let rule = self.finder.or(rule);
                self.finder.require(rule);
            }
            in_loop.push(inside);
            for (formula, args, so_far) in &mut met {
                let holds = self.finder.ground(self.claim.terms, *formula, time, args);
                let now = self.finder.and(vec![inside, holds]);
                *so_far = self.finder.or(vec![*so_far, now]);
            }
            // A short lasso is also a longer one with more stem, so lengths may be skipped.
            if time >= 12 && (time + 1) % 4 != 0 {
                continue;
            }
            let mut goal: Vec<Bit> = met.iter().map(|&(.., so_far)| so_far).chain([inside]).collect();
            for start in 0..=time {
                let mut returns = vec![self.finder.same_states(start, time + 1, &repeated)];
                returns.extend(
                    shifting.iter().map(|&symbol| self.finder.moves_outwards(symbol, start, time + 1)),
                );
                let returns = self.finder.and(returns);
                let began_earlier = if start == 0 { Bit::FALSE } else { in_loop[start - 1] };
                goal.push(self.finder.or(vec![!in_loop[start], began_earlier, returns]));
            }
            for _ in 0..tuning().shifting_tries {
                let whole = self.finder.and(goal.clone());
                match self.solve(whole, work) {
                    Answer::Impossible => break,
                    Answer::Unknown => return,
                    Answer::Found => {}
                }
                let loops_to =
                    in_loop.iter().position(|&inside| self.finder.read(&Value::Truth(inside)) == 1);
                let Some(bits) = offer(self, Trace { loops_to, ..self.read() }) else { return };
                goal.push(!self.finder.and(bits));
            }
        }
    }
}
