//! A transition system, unrolled in a [`Finder`].

use kernel::{Binder, Laws, Op, Sort, Statement, Symbol, SymbolDecl, System, Tense, Term, Terms};

use super::circuit::Bit;
use super::domain::{Domains, uniform_sizes};
use super::evaluate::Evaluator;
use super::finder::{Finder, Value};
use super::sizes::Sizing;
use super::structure::{World, tuples};
use super::symmetry::break_symmetry;
use crate::base::control::Deadline;
use crate::base::trace::Move;
use crate::base::{is_unbounded, symbols_in};

pub(crate) fn sorts_of(binders: &[Binder]) -> Vec<Sort> {
    binders.iter().map(|binder| binder.sort).collect()
}

#[derive(Clone)]
pub(crate) struct Dynamics {
    /// True in every state.
    pub axioms: Vec<Term>,
    pub init: Term,
    /// Each transition's formula, frame included, and the sorts of its `Param`s.
    pub steps: Vec<(Term, Vec<Sort>)>,
    /// How many symbols make up a state.
    pub symbols: usize,
    /// For all values of its `Param`s, each holds of infinitely many steps of a trace.
    pub recurrences: Vec<(Term, Vec<Sort>)>,
    /// The symbols that have their temporal meanings, in order.
    pub temporal: Vec<Symbol>,
    /// The sorts whose symbols a loop need not bring back. With any, a lasso only suggests a trace.
    pub growing: Vec<Sort>,
    /// For each transition, which of the statement's symbols it may change; and how many those are.
    changes: (Vec<Vec<Symbol>>, usize),
    /// The sizes that the user has set.
    fixed: Vec<(Sort, u32)>,
}

/// The choice of a move between two states of a finder.
pub(crate) struct Junction {
    /// Assuming this bit makes the two states a step.
    pub moves: Bit,
    /// For each transition, a bit that implies it, and its arguments.
    pub transitions: Vec<(Bit, Vec<Value>)>,
    /// By sort, the arguments that the transitions share.
    unknowns: Vec<Vec<Value>>,
}

impl Dynamics {
    pub fn new(terms: &mut Terms, statement: &Statement) -> kernel::Result<Dynamics> {
        let System { axioms, init } = System::new(terms, statement)?;
        let mut steps = Vec::new();
        let mut changes = Vec::new();
        for transition in &statement.transitions {
            let derived = statement.derived.iter().map(|derived| derived.symbol);
            changes.push(derived.chain(transition.modifies.iter().copied()).collect());
            let sorts = sorts_of(&transition.params);
            let args = terms.params(0, &sorts)?;
            steps.push((kernel::step(terms, statement, transition, &args)?, sorts));
        }
        let symbols = statement.symbols.len();
        Ok(Dynamics {
            axioms,
            init,
            steps,
            symbols,
            recurrences: Vec::new(),
            temporal: Vec::new(),
            growing: Vec::new(),
            changes: (changes, symbols),
            fixed: Vec::new(),
        })
    }

    /// With the temporal symbols that claims may use. A state then also guesses at its future, and a
    /// wrong guess leaves it without a step.
    pub fn foreseeing(terms: &mut Terms, statement: &Statement) -> kernel::Result<Dynamics> {
        let mut dynamics = Dynamics::new(terms, statement)?;
        let symbols = terms.claimable(statement);
        dynamics.foresee(terms, statement, |symbol| (symbol.0 as usize) < symbols)?;
        Ok(Dynamics { symbols, ..dynamics })
    }

    /// Gives the `wanted` temporal symbols their meanings.
    pub fn foresee(
        &mut self,
        terms: &mut Terms,
        statement: &Statement,
        wanted: impl Fn(Symbol) -> bool,
    ) -> kernel::Result<()> {
        let Laws { mut states, steps: mut laws, .. } = kernel::laws(terms, statement)?;
        // A meaning has only earlier symbols.
        let subject =
            |terms: &Terms, law: Term| symbols_in(terms, law).into_iter().fold(Symbol(0), Symbol::max);
        for list in [&mut states, &mut laws] {
            list.retain(|&law| wanted(subject(terms, law)));
        }
        self.axioms.extend(states);
        for &law in &laws {
            let symbol = subject(terms, law);
            let sorts = terms.symbols()[symbol.0 as usize].args.clone();
            let args = terms.params(0, &sorts)?;
            let owed = terms.add(Op::Now(symbol), args)?;
            self.temporal.push(symbol);
            self.recurrences.push((kernel::fulfilled(terms, owed)?, sorts));
        }
        for (step, _) in &mut self.steps {
            *step = terms.and([&[*step], &laws[..]].concat())?;
        }
        Ok(())
    }

    /// Gives the ghosts their meanings.
    pub fn remember(&mut self, terms: &mut Terms, statement: &Statement) -> kernel::Result<()> {
        let laws = kernel::laws(terms, statement)?;
        self.init = terms.and([&[self.init], &laws.start[..]].concat())?;
        for (transition, updates) in laws.updates {
            let step = &mut self.steps[transition as usize].0;
            *step = terms.and([vec![*step], updates].concat())?;
        }
        Ok(())
    }

    pub fn sized(self, terms: &Terms, values: &[(Sort, u32)]) -> Dynamics {
        let domains = Domains::uniform(terms, 1);
        let fixed = values.iter().map(|&(sort, values)| (sort, domains[sort].size_for(values))).collect();
        Dynamics { fixed, ..self }
    }

    pub fn sized_like(self, other: &Dynamics) -> Dynamics {
        Dynamics { fixed: other.fixed.clone(), ..self }
    }

    /// With loops that need not bring the counters back: the sorts that are ordered, and need not be finite.
    /// `None` if no such sort changes.
    pub fn with_growing_counters(&self, terms: &Terms, deadline: &Deadline) -> Option<Dynamics> {
        let mut finder = Finder::new(terms, &uniform_sizes(terms, 3), deadline);
        self.admit_first(&mut finder, terms);
        let growing = finder.domains().numbered().filter(|&sort| is_unbounded(terms, sort)).collect();
        let dynamics = Dynamics { growing, ..self.clone() };
        (dynamics.repeated(terms) != self.repeated(terms)).then_some(dynamics)
    }

    /// The symbols that are the same at the end of a loop as at its start.
    pub fn repeated(&self, terms: &Terms) -> Vec<Symbol> {
        let grows = |decl: &SymbolDecl| {
            decl.mutable && self.growing.iter().any(|sort| decl.result == *sort || decl.args.contains(sort))
        };
        let symbols = (0..).map(Symbol).zip(&terms.symbols()[..self.symbols]);
        symbols.filter(|(_, decl)| !grows(decl)).map(|(symbol, _)| symbol).collect()
    }

    /// For each transition, what it asks of the state that it leaves.
    pub fn guards(&self, terms: &mut Terms) -> kernel::Result<Vec<Term>> {
        self.steps.iter().map(|&(step, _)| crate::base::guard(terms, step)).collect()
    }

    /// The sizes to try for formulas about the system. They keep those that the user has set.
    pub fn sizing(&self, terms: &Terms, formulas: &[Term]) -> Sizing {
        Sizing::new(terms, formulas).keeping(&self.fixed)
    }

    /// A move that leads from the first state of a step to the second.
    pub fn move_between(&self, terms: &Terms, step: World, evaluator: &mut Evaluator) -> Option<Move> {
        (0..self.steps.len()).find_map(|transition| self.move_by(transition, terms, step, evaluator))
    }

    /// The same, by one transition.
    pub fn move_by(
        &self,
        transition: usize,
        terms: &Terms,
        step: World,
        evaluator: &mut Evaluator,
    ) -> Option<Move> {
        let (formula, sorts) = &self.steps[transition];
        let fits = |args: &Vec<u32>| {
            let params = &(0..).zip(args.iter().copied()).collect();
            evaluator.holds(terms, *formula, World { params, ..step })
        };
        Some(Move { transition: transition as u32, args: tuples(step.sizes, sorts).find(fits)? })
    }

    /// Makes the state at `time`, and requires the axioms of it.
    pub fn admit(&self, finder: &mut Finder, terms: &Terms, time: usize) {
        // A symbol that no formula mentions must still be free to take any value.
        (0..terms.symbols().len() as u32).for_each(|symbol| drop(finder.table(symbol, time)));
        for &axiom in &self.axioms {
            let holds = finder.ground(terms, axiom, time, &[]);
            finder.require(holds);
        }
    }

    /// Makes the first state of a new finder, up to a renumbering of its elements.
    pub fn admit_first(&self, finder: &mut Finder, terms: &Terms) {
        self.admit(finder, terms, 0);
        break_symmetry(finder, terms);
    }

    /// The axioms that a step could break.
    pub fn lasting(&self, terms: &Terms) -> impl Iterator<Item = Term> {
        self.axioms.iter().copied().filter(|&axiom| terms.tense(axiom) > Tense::Rigid)
    }

    /// Lets the second state of a finder share with the first all that one transition leaves alone.
    pub fn frame(&self, finder: &mut Finder, terms: &Terms, transition: usize) {
        let (changes, own) = &self.changes;
        for (symbol, decl) in (0..).zip(&terms.symbols()[..*own]) {
            if decl.mutable && !changes[transition].contains(&Symbol(symbol)) {
                finder.keep(symbol);
            }
        }
    }

    /// The moves from the state at `time` to the next one, which it admits.
    pub fn junction(&self, finder: &mut Finder, terms: &Terms, time: usize) -> Junction {
        self.admit(finder, terms, time + 1);
        // Transitions share their unknowns, and so the gates of what they have in common.
        let mut unknowns: Vec<Vec<Value>> = vec![Vec::new(); terms.sorts().len()];
        let mut transitions = Vec::new();
        for (formula, sorts) in &self.steps {
            let mut args = Vec::new();
            for (position, &sort) in sorts.iter().enumerate() {
                let earlier = sorts[..position].iter().filter(|&&other| other == sort).count();
                let of_sort = &mut unknowns[sort.0 as usize];
                if of_sort.len() == earlier {
                    of_sort.push(finder.unknown(sort));
                }
                args.push(of_sort[earlier].clone());
            }
            let taken = finder.unknown(Sort::BOOL).is(1);
            let holds = finder.ground(terms, *formula, time, &args);
            let only_if = finder.or(vec![!taken, holds]);
            finder.require(only_if);
            transitions.push((taken, args));
        }
        Junction {
            moves: finder.or(transitions.iter().map(|&(taken, _)| taken).collect()),
            transitions,
            unknowns,
        }
    }
}

impl Junction {
    /// The move of the last model found, in which `moves` holds.
    pub fn read(&self, finder: &Finder) -> Move {
        let is_taken = |(taken, _): &(Bit, _)| finder.read(&Value::Truth(*taken)) == 1;
        let transition = self.transitions.iter().position(is_taken).unwrap_or(0);
        let args = self.transitions[transition].1.iter().map(|arg| finder.read(arg)).collect();
        Move { transition: transition as u32, args }
    }

    /// The bits of the transitions that the last model found takes.
    pub fn taken(&self, finder: &Finder) -> impl Iterator<Item = Bit> {
        self.transitions
            .iter()
            .map(|&(taken, _)| taken)
            .filter(|&taken| finder.read(&Value::Truth(taken)) == 1)
    }

    pub fn arguments(&self, sorts: &[Sort]) -> impl Iterator<Item = Value> {
        sorts.iter().flat_map(|sort| self.unknowns[sort.0 as usize].iter().cloned())
    }
}
