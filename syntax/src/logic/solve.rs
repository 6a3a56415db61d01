//! Eliminates the next state from a step, one symbol at a time.
//!
//! Let F be the symbol's assignments laid over its current value. If F and the other clauses at F
//! hold, the step has a next value, F. Conversely, a next value shows that the assignments agree, and
//! then F satisfies them. F also satisfies the other clauses if the assignments cover every point,
//! for then it is that value; or if those clauses are plainly true of it. Only then is the result exact.

use std::collections::{BTreeMap, BTreeSet};

use kernel::{Binder, Op, Result, Statement, Successor, Symbol, Term, Terms, limits};
use printer::kept_by;

use super::Builder;
use super::builder::{Image, Images};
use super::clauses::{Assignment, Clause, Clauses};

/// The most cases into which disjunctions are split.
const MOST_WAYS: usize = 64;

/// What the ways to take a step are for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// Only their guards matter, so a symbol may be left without an update.
    Guards,
    Updates,
}

/// One way to take a step. With these updates, the step holds just where the clauses do.
#[derive(Clone)]
struct Way {
    clauses: Clauses,
    /// At the `Param`s from [`SPARE`](super::SPARE) on.
    updates: BTreeMap<Symbol, Term>,
    /// A symbol of which another update might satisfy the step where this one does not.
    guessed: Option<Symbol>,
}

/// What eliminating a symbol would leave.
struct Elimination {
    symbol: Symbol,
    image: Image,
    /// The positions of the clauses that read it, each with what takes its place.
    replaced: Vec<(usize, Term)>,
    is_exact: bool,
}

impl Way {
    fn plan(&self, builder: &mut Builder, symbol: Symbol) -> Result<Elimination> {
        let point = builder.point(symbol)?;
        let (mut assignments, mut replaced, mut others): (Vec<Assignment>, _, _) =
            (Vec::new(), Vec::new(), Vec::new());
        builder.spend(self.clauses.all.len())?;
        for (position, clause) in
            self.clauses.all.iter().enumerate().filter(|(_, one)| one.reads.contains(&symbol))
        {
            let Some(new) = clause.assignment(builder, symbol, &point)? else {
                others.push((position, clause));
                continue;
            };
            let mut agreements = Vec::new();
            for earlier in &assignments {
                let conditions = vec![earlier.condition, new.condition];
                let formula = builder.equal(earlier.value, new.value)?;
                let agreement =
                    Clause { variables: point.clone(), conditions, formula, reads: BTreeSet::new() };
                agreements.push(agreement.closed(builder)?);
            }
            replaced.push((position, builder.and(agreements)?));
            assignments.push(new);
        }
        let covered = builder.or(assignments.iter().map(|assignment| assignment.condition))?;
        let is_total = builder.is_tautology(covered)?;
        let mut value = match assignments.pop_if(|_| is_total) {
            Some(last) => last.value,
            None => builder.terms.add(Op::Now(symbol), point.clone())?,
        };
        for assignment in assignments.iter().rev() {
            value = builder.ite(assignment.condition, assignment.value, value)?;
        }
        let image = Image { point, value };
        let mut is_exact = true;
        let images = Images::from_iter([(Op::Next(symbol), image.clone())]);
        for (position, clause) in others {
            let open = clause.open(builder)?;
            let open = builder.rewrite(open, &images)?;
            let is_true = builder.is_tautology(open)?;
            is_exact &= is_total || is_true;
            replaced.push((
                position,
                if is_true { builder.truth(true)? } else { builder.forall(&clause.variables, open)? },
            ));
        }
        Ok(Elimination { symbol, image, replaced, is_exact })
    }

    fn eliminate(&mut self, builder: &mut Builder, plan: Elimination) -> Result<()> {
        let Elimination { symbol, image, replaced, is_exact } = plan;
        self.guessed = self.guessed.or((!is_exact).then_some(symbol));
        let value = image.value;
        let images = Images::from_iter([(Op::Next(symbol), image)]);
        for update in self.updates.values_mut() {
            *update = builder.rewrite(*update, &images)?;
        }
        self.updates.insert(symbol, value);
        self.replace(builder, replaced.into_iter().collect())
    }

    fn replace(&mut self, builder: &mut Builder, replaced: BTreeMap<usize, Term>) -> Result<()> {
        for (position, clause) in std::mem::take(&mut self.clauses.all).into_iter().enumerate() {
            match replaced.get(&position) {
                Some(&formula) if builder.constant(formula) == Some(true) => {}
                Some(&formula) => self.clauses.add(builder, formula)?,
                None => self.clauses.all.push(clause),
            }
        }
        Ok(())
    }

    /// The ways for the cases of the first clause that is a disjunction, if there are no more than `room`.
    fn split(&self, builder: &mut Builder, room: usize) -> Result<Option<Vec<Way>>> {
        for (position, clause) in self.clauses.all.iter().enumerate() {
            if clause.variables.is_empty()
                && !clause.reads.is_empty()
                && let Some(cases) =
                    builder.disjuncts(clause.formula)?.filter(|cases| (2..=room).contains(&cases.len()))
            {
                let mut ways = Vec::new();
                for formula in cases {
                    let mut way = self.clone();
                    let case = Clause { formula, ..clause.clone() }.open(builder)?;
                    builder.spend(way.clauses.all.len() + way.updates.len())?;
                    way.replace(builder, BTreeMap::from([(position, case)]))?;
                    ways.push(way);
                }
                return Ok(Some(ways));
            }
        }
        Ok(None)
    }

    /// Names a symbol's next value at one place by a new choice, so that a use becomes an assignment.
    /// The place has no quantified variable, and no next state in its arguments.
    fn name_a_value(&mut self, builder: &mut Builder) -> Result<bool> {
        for (position, clause) in self.clauses.all.clone().into_iter().enumerate() {
            let open = clause.open(builder)?;
            for (symbol, place) in builder.next_terms(open)? {
                let point = builder.point(symbol)?;
                if builder.terms.is_closed(place)
                    && builder.used(&clause.variables, place)?.is_empty()
                    && builder.next_terms(place)?.len() == 1
                    && clause.assignment(builder, symbol, &point)?.is_none()
                {
                    let choice = self.clauses.choose(builder, builder.terms.sort(place))?;
                    let named = builder.swap(open, place, choice)?;
                    let parts = [builder.equal(place, choice)?, builder.forall(&clause.variables, named)?];
                    let both = builder.and(parts)?;
                    return self.replace(builder, BTreeMap::from([(position, both)])).map(|()| true);
                }
            }
        }
        Ok(false)
    }

    /// Eliminates the first of the symbols that is chosen at each point by itself, and gives it no update.
    fn drop_pointwise(&mut self, builder: &mut Builder, symbols: &BTreeSet<Symbol>) -> Result<bool> {
        for &symbol in symbols {
            builder.spend(self.clauses.all.len())?;
            let numbered = self.clauses.all.iter().enumerate();
            let (positions, readers): (Vec<usize>, Vec<&Clause>) =
                numbered.filter(|(_, clause)| clause.reads.contains(&symbol)).unzip();
            if let Some(possible) = builder.pointwise(symbol, &readers)? {
                let truth = builder.truth(true)?;
                let mut replaced: BTreeMap<usize, Term> = positions.iter().map(|&at| (at, truth)).collect();
                replaced.insert(positions[0], possible);
                self.replace(builder, replaced)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn guard(&self, builder: &mut Builder) -> Result<Vec<Term>> {
        self.clauses.all.iter().map(|clause| clause.closed(builder)).collect()
    }
}

impl Builder<'_> {
    /// The term with a closed subterm that reads the next state replaced by another closed term.
    pub(super) fn swap(&mut self, term: Term, from: Term, to: Term) -> Result<Term> {
        let mut parts = self.spend_on(term, |terms, part| terms.tense(part) == kernel::Tense::Step)?;
        parts.sort_unstable();
        let mut done = BTreeMap::from([(from, to)]);
        for part in parts.into_iter().filter(|&part| part != from) {
            let node = self.terms.node(part);
            let op = node.op.clone();
            let args = node.args.iter().map(|arg| *done.get(arg).unwrap_or(arg)).collect();
            done.insert(part, self.terms.add(op, args)?);
        }
        Ok(*done.get(&term).unwrap_or(&term))
    }

    /// Without its frames, and with the symbols that they keep read in the current state.
    fn unframed(&mut self, step: Term) -> Result<Term> {
        let mut rest = Vec::new();
        let mut pending = vec![step];
        let mut images = Images::default();
        while let Some(part) = pending.pop() {
            self.spend(1)?;
            let node = self.terms.node(part);
            if let Some(symbol) = kept_by(self.terms, part) {
                let point = self.point(symbol)?;
                let value = self.terms.add(Op::Now(symbol), point.clone())?;
                images.insert(Op::Next(symbol), Image { point, value });
            } else if node.op == Op::And && self.terms.tense(part) == kernel::Tense::Step {
                pending.extend(node.args.iter().rev());
            } else {
                rest.push(part);
            }
        }
        let rest = self.terms.and(rest)?;
        self.rewrite(rest, &images)
    }

    /// The ways to take a step whose `Param`s are below `first`.
    fn ways(&mut self, step: Term, first: usize, purpose: Purpose) -> Result<Vec<Way>> {
        let mut clauses = Clauses { first, choices: Vec::new(), all: Vec::new() };
        clauses.add(self, step)?;
        let mut open = vec![Way { clauses, updates: BTreeMap::new(), guessed: None }];
        let mut done = Vec::new();
        'ways: while let Some(mut way) = open.pop() {
            loop {
                self.spend(way.clauses.all.len())?;
                let symbols: BTreeSet<Symbol> =
                    way.clauses.all.iter().flat_map(|clause| &clause.reads).copied().collect();
                let Some(&least) = symbols.first() else { break };
                let mut plans = symbols.iter().map(|&symbol| way.plan(self, symbol));
                if let Some(plan) = plans.find(|plan| plan.as_ref().map_or(true, |plan| plan.is_exact)) {
                    way.eliminate(self, plan?)?;
                } else if let Some(ways) =
                    way.split(self, MOST_WAYS.saturating_sub(open.len() + done.len()))?
                {
                    open.extend(ways.into_iter().rev());
                    continue 'ways;
                } else if !way.name_a_value(self)? {
                    if purpose == Purpose::Guards && way.drop_pointwise(self, &symbols)? {
                        continue;
                    }
                    let guess = way.plan(self, least)?;
                    way.eliminate(self, guess)?;
                }
            }
            done.push(way);
        }
        Ok(done)
    }

    fn enabled(
        &mut self,
        step: Term,
        after: Term,
        first: usize,
        purpose: Purpose,
    ) -> Result<std::result::Result<Term, Symbol>> {
        // Each transition of a disjunction has frames of its own.
        let negation = self.not(step)?;
        if let Some(cases) = self.disjuncts(step)? {
            let each = cases
                .into_iter()
                .map(|case| self.enabled(case, after, first, purpose))
                .collect::<Result<Vec<_>>>()?;
            return match each.into_iter().collect::<std::result::Result<Vec<_>, _>>() {
                Ok(cases) => self.or(cases).map(Ok),
                Err(symbol) => Ok(Err(symbol)),
            };
        }
        if let Op::Forall(sorts) = self.terms.node(negation).op.clone() {
            let variables = self.terms.params(first, &sorts)?;
            let fails = self.terms.instantiate(negation, &variables)?;
            let body = self.not(fails)?;
            return match self.enabled(body, after, first + sorts.len(), purpose)? {
                Ok(guard) => self.exists(&variables, guard).map(Ok),
                refusal => Ok(refusal),
            };
        }
        let whole = self.terms.and([step, after])?;
        let whole = self.unframed(whole)?;
        let mut guards = Vec::new();
        for way in self.ways(whole, first, purpose)? {
            if let Some(symbol) = way.guessed {
                return Ok(Err(symbol));
            }
            guards.push((way.guard(self)?, way.clauses.choices));
        }
        // What every way asks is said once.
        let mut common = Vec::new();
        let candidates = if guards.len() > 1 { &guards[0].0[..] } else { &[] };
        for &part in candidates {
            self.spend(guards.iter().map(|(guard, _)| guard.len()).sum())?;
            if self.terms.params_below(part) as usize <= first
                && guards.iter().all(|(guard, _)| guard.contains(&part))
            {
                common.push(part);
            }
        }
        let mut cases = Vec::new();
        for (guard, choices) in guards {
            let own = self.and(guard.into_iter().filter(|part| !common.contains(part)))?;
            cases.push(self.exists(&choices, own)?);
        }
        let some = self.or(cases)?;
        common.extend((!self.is_tautology(some)?).then_some(some));
        self.and(common).map(Ok)
    }
}

/// The formulas of the derived relations, in the next state.
fn derived_afterwards(terms: &mut Terms, statement: &Statement) -> Result<Term> {
    let derived = terms.and(statement.derived.iter().map(|derived| derived.formula))?;
    terms.prime(derived)
}

/// The one-state formula that is equivalent to "some next state satisfies `step`"; or a symbol that
/// cannot be eliminated exactly.
pub(crate) fn enabled(
    terms: &mut Terms,
    statement: &Statement,
    step: Term,
) -> Result<std::result::Result<Term, Symbol>> {
    let after = derived_afterwards(terms, statement)?;
    let first = terms.params_below(step) as usize;
    // What updates alone can give is frozen.
    if let Ok(guard) = Builder::new(terms).enabled(step, after, first, Purpose::Updates)? {
        return Ok(Ok(guard));
    }
    Builder::new(terms).enabled(step, after, first, Purpose::Guards)
}

/// What a formula says of a step that changes nothing, without the frames and whatever else is then plainly true.
pub fn when_idle(terms: &mut Terms, formula: Term) -> Result<Term> {
    let builder = &mut Builder::new(terms);
    let mut images = Images::default();
    for (symbol, _) in builder.next_terms(formula)? {
        let point = builder.point(symbol)?;
        let value = builder.terms.add(Op::Now(symbol), point.clone())?;
        images.insert(Op::Next(symbol), Image { point, value });
    }
    builder.rewrite(formula, &images)
}

/// Ways to take a transition. Each is a step wherever its guard holds. Where the transition's updates
/// are functional, some guard holds wherever there is a step.
pub fn successors(terms: &mut Terms, statement: &Statement, number: u32) -> Result<Vec<Successor>> {
    let transition = &statement.transitions[number as usize];
    let parts = [transition.body, derived_afterwards(terms, statement)?];
    let step = terms.and(parts)?;
    let step = kernel::read_in_step(terms, statement, transition, step)?;
    let builder = &mut Builder::new(terms);
    let mut found = Vec::new();
    for way in builder.ways(step, transition.params.len(), Purpose::Updates)? {
        let scope = transition.params.len() + way.clauses.choices.len();
        let mut updates = Vec::new();
        // A symbol that only updates read may keep its value.
        let mut kept = Images::default();
        for &value in way.updates.values() {
            for (symbol, _) in builder.next_terms(value)? {
                let point = builder.point(symbol)?;
                let value = builder.terms.add(Op::Now(symbol), point.clone())?;
                kept.insert(Op::Next(symbol), Image { point, value });
            }
        }
        let unchanged = kept.iter().filter_map(|(op, image)| match op {
            Op::Next(symbol) => Some((*symbol, image.value)),
            _ => None,
        });
        for (symbol, value) in unchanged.chain(way.updates.clone()).collect::<BTreeMap<_, _>>() {
            let from = builder.point(symbol)?;
            let value = builder.rewrite(value, &kept)?;
            let to = builder.terms.params(scope, &statement.symbols[symbol.0 as usize].args)?;
            updates.push((symbol, builder.terms.replace(value, &from, &to)?));
        }
        let guard = way.guard(builder)?;
        let guard = builder.and(guard)?;
        let choices = way
            .clauses
            .choices
            .iter()
            .map(|&choice| Binder { name: "x".into(), sort: builder.terms.sort(choice) });
        if scope <= limits::VARIABLES && builder.constant(guard) != Some(false) {
            found.push(Successor { transition: number, choices: choices.collect(), guard, updates });
        }
    }
    Ok(found)
}
