//! Reads a next state off the conjuncts of a step. It is a guess, which the successor's premise tests.

use std::collections::BTreeMap;

use kernel::{Binder, Node, Op, Sort, Statement, Successor, Symbol, Tense, Term, Terms};
use rustc_hash::FxHashMap;
use syntax::subterms;

use super::alternatives::{Alternative, conjuncts, disjuncts};
use crate::base::guard;

/// Variables that are in no scope yet are numbered from here.
const SPARE: usize = 2 * kernel::limits::VARIABLES;
/// Bounds the work on a step whose subformulas are shared.
const MOST_VISITS: usize = 5000;

/// For all `variables` that meet the `conditions`, a symbol's next value at `args` is `value`.
#[derive(Clone, Default)]
struct Assignment {
    variables: Vec<Term>,
    conditions: Vec<Term>,
    args: Vec<Term>,
    value: Option<Term>,
}

struct Reader<'a> {
    terms: &'a mut Terms,
    scope: Vec<Term>,
    assignments: BTreeMap<Symbol, Vec<Assignment>>,
    /// A symbol's variables, and its next value at them. `None` while that is being worked out.
    values: BTreeMap<Symbol, Option<(Vec<Term>, Term)>>,
    resolved: FxHashMap<Term, Term>,
    spare: usize,
    visits: usize,
}

/// `None` if the next state is defined in terms of itself, or a limit is met.
pub(super) fn successor(
    terms: &mut Terms,
    statement: &Statement,
    number: u32,
    alternative: Alternative,
) -> Option<Successor> {
    let (transition, Alternative { scope, conjuncts }) =
        (&statement.transitions[number as usize], alternative);
    let (assignments, values, resolved) = Default::default();
    let mut reader = Reader { terms, scope, assignments, values, resolved, spare: SPARE, visits: 0 };
    let mut assigning = Vec::new();
    for &conjunct in &conjuncts {
        assigning.push(reader.collect(conjunct, Assignment::default())?);
    }
    for derived in &statement.derived {
        let after = reader.terms.prime(derived.formula).ok()?;
        let after = kernel::read_in_step(reader.terms, statement, transition, after).ok()?;
        let earlier = std::mem::take(&mut reader.assignments);
        reader.collect(after, Assignment::default())?;
        let own = std::mem::replace(&mut reader.assignments, earlier).remove(&derived.symbol);
        reader.assignments.entry(derived.symbol).or_default().extend(own.into_iter().flatten());
    }
    let mut guards = Vec::new();
    for (conjunct, assigns) in conjuncts.into_iter().zip(assigning) {
        guards.push(if assigns { guard(reader.terms, conjunct).ok()? } else { reader.resolve(conjunct)? });
    }
    for symbol in reader.assignments.keys().copied().collect::<Vec<_>>() {
        reader.value(symbol)?;
    }
    let Reader { terms, scope, values, .. } = reader;
    let mut updates = Vec::new();
    for (symbol, (variables, value)) in
        values.into_iter().filter_map(|(symbol, value)| Some((symbol, value?)))
    {
        let point = terms.params(scope.len(), &statement.symbols[symbol.0 as usize].args).ok()?;
        updates.push((symbol, terms.replace(value, &variables, &point).ok()?));
    }
    let choices = scope[transition.params.len()..]
        .iter()
        .map(|&choice| Binder { name: "x".into(), sort: terms.sort(choice) });
    let (choices, fits) = (choices.collect(), scope.len() <= kernel::limits::VARIABLES);
    Some(Successor { transition: number, choices, guard: terms.and(guards).ok().filter(|_| fits)?, updates })
}

impl Reader<'_> {
    fn fresh(&mut self, sorts: &[Sort]) -> Option<Vec<Term>> {
        self.spare += sorts.len();
        self.terms.params(self.spare - sorts.len(), sorts).ok()
    }

    /// Notes the assignments that a formula makes in a context. Returns whether there are any.
    fn collect(&mut self, formula: Term, mut context: Assignment) -> Option<bool> {
        self.visits += 1;
        if self.terms.tense(formula) < Tense::Step || self.visits > MOST_VISITS {
            return Some(false);
        }
        if let Some(parts) = conjuncts(self.terms, formula).ok()? {
            return parts
                .into_iter()
                .try_fold(false, |any, part| Some(self.collect(part, context.clone())? | any));
        }
        if let Some(cases) = disjuncts(self.terms, formula).ok()? {
            let (stepping, others): (Vec<Term>, Vec<Term>) =
                cases.iter().partition(|&&case| self.terms.tense(case) == Tense::Step);
            let [only] = stepping[..] else { return Some(false) };
            let excused = self.terms.or(others).ok()?;
            context.conditions.push(self.terms.not(excused).ok()?);
            return self.collect(only, context);
        }
        let (Node { op, args }, truth) = (self.terms.node(formula).clone(), self.terms.and([]).ok()?);
        match op {
            Op::Forall(sorts) => {
                let variables = self.fresh(&sorts)?;
                let body = self.terms.instantiate(formula, &variables).ok()?;
                context.variables.extend(variables);
                self.collect(body, context)
            }
            Op::Ite => {
                let mut otherwise = context.clone();
                otherwise.conditions.push(self.terms.not(args[0]).ok()?);
                context.conditions.push(args[0]);
                Some(self.collect(args[1], context)? | self.collect(args[2], otherwise)?)
            }
            Op::Eq => {
                Some(self.assign(args[0], args[1], &context)? || self.assign(args[1], args[0], &context)?)
            }
            _ => self.assign(formula, truth, &context),
        }
    }

    fn assign(&mut self, place: Term, value: Term, context: &Assignment) -> Option<bool> {
        let Node { op, args } = self.terms.node(place).clone();
        match op {
            Op::Not => {
                self.terms.not(value).ok().and_then(|opposite| self.assign(args[0], opposite, context))
            }
            Op::Next(symbol) => {
                self.assignments.entry(symbol).or_default().push(Assignment {
                    args,
                    value: Some(value),
                    ..context.clone()
                });
                Some(true)
            }
            _ => Some(false),
        }
    }

    /// The term, with each symbol of the next state replaced by its value.
    fn resolve(&mut self, term: Term) -> Option<Term> {
        if let Some(&known) =
            self.resolved.get(&term).or((self.terms.tense(term) < Tense::Step).then_some(&term))
        {
            return Some(known);
        }
        let Node { op, args } = self.terms.node(term).clone();
        let result = if let Op::Forall(sorts) = op {
            let variables = self.fresh(&sorts)?;
            let body = self.terms.instantiate(term, &variables).ok()?;
            let body = self.resolve(body)?;
            self.terms.forall(&variables, body)
        } else {
            let args: Vec<Term> = args.into_iter().map(|arg| self.resolve(arg)).collect::<Option<_>>()?;
            match op {
                Op::Next(symbol) => self
                    .value(symbol)
                    .map(|(variables, value)| self.terms.replace(value, &variables, &args))?,
                op => self.terms.add(op, args),
            }
        };
        Some(*self.resolved.entry(term).or_insert(result.ok()?))
    }

    /// Where no assignment applies, a symbol keeps its value. A constant that has none is a choice.
    fn value(&mut self, symbol: Symbol) -> Option<(Vec<Term>, Term)> {
        if let Some(known) = self.values.get(&symbol) {
            return known.clone();
        }
        self.values.insert(symbol, None);
        let (decl, assignments) =
            (self.terms.symbols()[symbol.0 as usize].clone(), self.assignments.get(&symbol).cloned());
        let point = self.fresh(&decl.args)?;
        let mut value = self.terms.add(Op::Now(symbol), point.clone()).ok()?;
        if assignments.is_none() && point.is_empty() {
            value = self.terms.params(self.scope.len(), &[decl.result]).ok()?[0];
            self.scope.push(value);
        }
        for assignment in assignments.into_iter().flatten().rev() {
            value = self.overlay(assignment, &point, value).unwrap_or(value);
        }
        self.values.insert(symbol, Some((point.clone(), value)));
        Some((point, value))
    }

    /// The assignment's value at the point if it applies there, and else `otherwise`.
    fn overlay(
        &mut self,
        Assignment { mut variables, mut conditions, args, value }: Assignment,
        point: &[Term],
        otherwise: Term,
    ) -> Option<Term> {
        let (mut from, mut to) = (Vec::new(), Vec::new());
        for (arg, &place) in args.into_iter().zip(point) {
            match variables.iter().position(|&variable| variable == arg) {
                Some(position) => {
                    from.push(variables.remove(position));
                    to.push(place);
                }
                None => conditions.push(self.terms.equal(place, arg).ok()?),
            }
        }
        let (is_total, condition) = (conditions.is_empty(), self.terms.and(conditions).ok()?);
        let condition = self.terms.exists(&variables, condition).ok()?;
        let [condition, value] = [self.resolve(condition)?, self.resolve(value?)?]
            .map(|term| self.terms.replace(term, &from, &to).ok());
        let value = value
            .filter(|&value| subterms(self.terms, [value]).iter().all(|part| !variables.contains(part)))?;
        if is_total { Some(value) } else { self.terms.add(Op::Ite, vec![condition?, value, otherwise]).ok() }
    }
}
